/* Saying which invocation is meant. */
#ifndef WEFT_TOOLKIT_EXPLAIN_INVOCATION_H
#define WEFT_TOOLKIT_EXPLAIN_INVOCATION_H

#include "common/short_string.h"

typedef enum invocation_kind {
    AT_NONE,
    AT_PIXEL,
    AT_VERTEX,
    AT_THREAD,
    AT_PRIMITIVE
} invocation_kind;

typedef struct invocation_id {
    invocation_kind kind;
    uint32_t coords[3]; /* as weft_trace_desc.place, but only a vertex's number. The rest are 0. */
} invocation_id;

invocation_kind invocation_kind_of(weft_stage which);

/* "pixel", "vertex", "thread" or "primitive", which is also the setting that picks one. */
const char *invocation_name(invocation_kind kind);

/* How many of `coords` count. */
uint32_t invocation_dimensions(invocation_kind kind);

short_string invocation_text(invocation_id at); /* "pixel (3, 4)" */

#endif
