/* Short pieces of text that are passed by value. */
#ifndef WEFT_CLI_PHRASE_H
#define WEFT_CLI_PHRASE_H

#include "util.h"

/* Starts zeroed. What does not fit is cut off. */
typedef struct phrase {
    char text[320];
} phrase;

void phrase_add(phrase *words, const char *format, ...) PRINTF_LIKE(2, 3);
phrase phrase_of(const char *format, ...) PRINTF_LIKE(1, 2);

phrase spell_size(const uint32_t size[3], uint32_t axes); /* "64x32" */
phrase spell_mask(uint32_t mask);                         /* "xz" */
phrase spell_semantic(const weft_port *port);             /* "TEXCOORD0" or "SV_Position" */

#endif
