/* A fetch described in words, from its operands to its result. */
#ifndef WEFT_TOOLKIT_EXPLAIN_FACTS_H
#define WEFT_TOOLKIT_EXPLAIN_FACTS_H

#include "explain/fetch_info.h"
#include "explain/names.h"

typedef struct fact {
    const char *label;
    short_string string;
} fact;

typedef struct fact_list {
    fact items[16]; /* a fetch has at most 13 */
    size_t count;
    size_t before_texels; /* how many lead up to reading the texels */
} fact_list;

void list_fetch_facts(const trace_record *trace, const traced_fetch *fetch, fact_list *facts);

#endif
