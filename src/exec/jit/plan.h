/* What the JIT works out before it emits anything. A block is a run of arithmetic steps: values
 * stay in registers within one, and are in the frame between them. */
#ifndef WEFT_EXEC_JIT_PLAN_H
#define WEFT_EXEC_JIT_PLAN_H

#include "exec/jit/emitter.h"

/* As a next use: none in this block. It compares as later than any step. */
#define NO_NEXT_USE UINT32_MAX

/* When an arithmetic step's values are needed after it. */
typedef struct liveness {
    uint32_t source_next_use[3], result_next_use; /* indices of steps */
    bool is_live_out;       /* the result is needed after the block, and so must be stored */
    bool feeds_next_select; /* the result's one use is as the mask of the next step, a SELECT */
} liveness;

typedef struct step_plan {
    bool is_interpreted;
    liveness live;
} step_plan;

/* One for each step of the body, for weft_free; NULL when out of memory. */
step_plan *weft_plan_steps(const executable *compiled);

enum { MAX_INTERLEAVE = 4 };

#endif
