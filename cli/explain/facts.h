/* A fetch told in words, from its operands to its result. */
#ifndef WEFT_CLI_EXPLAIN_FACTS_H
#define WEFT_CLI_EXPLAIN_FACTS_H

#include "explain/anatomy.h"
#include "explain/words.h"

typedef struct fact {
    const char *label;
    phrase words;
} fact;

typedef struct fact_list {
    fact items[16];
    size_t count;
    size_t before_texels; /* how many lead up to reading the texels */
} fact_list;

void tell_fetch(const record *trace, const traced_fetch *fetch, fact_list *facts);

#endif
