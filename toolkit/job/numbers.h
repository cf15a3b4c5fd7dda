/* A binding's numbers, from its text or from memory, as the bits that a shader reads. */
#ifndef WEFT_TOOLKIT_JOB_NUMBERS_H
#define WEFT_TOOLKIT_JOB_NUMBERS_H

#include "job/binding.h"

/* Release `words` with free, whatever the result. */
typedef struct number_list {
    uint32_t *words; /* two for each double */
    size_t count;    /* of numbers */
} number_list;

bool read_numbers(const binding *bound, weft_type type, number_list *list, diagnostic *why);

/* From the text alone. */
bool read_doubles(const binding *bound, number_list *list, diagnostic *why);

#endif
