/* The calls that trace_lower.c adds to a program, and that trace.c serves. */
#ifndef WEFT_PIPELINE_TRACE_TRACE_HOOKS_H
#define WEFT_PIPELINE_TRACE_TRACE_HOOKS_H

#include <stdatomic.h>

#include "base/threads.h"
#include "exec/execution.h"
#include "pipeline/trace/trace.h"

/* A trace call's `op`. Its `index` is an instruction's, or one into the tracer's events. */
typedef enum hook_kind {
    /* Starts each batch. Takes a mask of the lanes with the wanted coordinates, and gives all ones
     * if the traced invocation is not among them. */
    HOOK_SELECT,
    HOOK_INSTRUCTION, /* takes nothing */
    HOOK_VALUE,       /* takes x, y, z and w */
    HOOK_FETCH,       /* takes the fetch's own arguments */
    HOOK_END          /* takes the mask of discarded lanes */
} hook_kind;

enum { NO_LANE = -1 };

typedef struct tracer {
    const weft_trace_desc *desc;
    arena memory;
    /* What lowering knows of each event, to be completed when it happens. */
    ARRAY_OF(weft_trace_event) events;
    bool is_out_of_memory;
    bool skips_other_batches;    /* in a second run, after the first ran out of budget */
    uint32_t instruction;        /* the traced invocation's latest */
    atomic_uint found;           /* invocations with the wanted coordinates, so far */
    int lanes[WEFT_MAX_THREADS]; /* the traced one in each worker's batch, or NO_LANE */
} tracer;

#endif
