/* The calls that trace_lower.c adds to a program, and that trace.c serves. */
#ifndef WEFT_PIPELINE_TRACE_TRACE_HOOKS_H
#define WEFT_PIPELINE_TRACE_TRACE_HOOKS_H

#include <stdatomic.h>

#include "base/threads.h"
#include "exec/execution.h"
#include "pipeline/trace/trace.h"

/* A trace call's `op`. Its `index` is an instruction's, or one into the tracer's events. */
typedef enum hook_kind {
    HOOK_SELECT, /* starts each batch: (mask of the wanted place) -> mask: the batch lacks it */
    HOOK_INSTRUCTION,
    HOOK_VALUE, /* (x, y, z, w) */
    HOOK_FETCH, /* the fetch's own arguments */
    HOOK_END    /* (discarded) */
} hook_kind;

enum { NO_LANE = -1 };

typedef struct tracer {
    const weft_trace_desc *desc;
    arena memory;
    /* What lowering knows of each event, to be completed when it happens. */
    ARRAY_OF(weft_trace_event) events;
    bool is_out_of_memory;
    bool skips_other_batches;
    uint32_t instruction;   /* the traced invocation's latest */
    atomic_uint found;      /* invocations at the place, so far */
    int lanes[MAX_THREADS]; /* the traced one in each worker's batch, or NO_LANE */
} tracer;

#endif
