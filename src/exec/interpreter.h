/* Runs an executable's steps, one at a time over all the lanes of a batch, and hands runs of them
 * to machine code where the JIT made some. */
#ifndef WEFT_EXEC_INTERPRETER_H
#define WEFT_EXEC_INTERPRETER_H

#include <stdatomic.h>

#include "exec/executable.h"

/* What one worker's steps read and write. */
typedef struct batch_state {
    const executable *compiled;
    uint8_t *frame, *uniforms;
    service_call *calls;     /* for each of the executable's */
    uint64_t *repeats_left;  /* for each loop, counting down from its max_repeats */
    const atomic_uint *stop; /* the context's */
} batch_state;

#define NO_LOOP UINT32_MAX

typedef struct interpreter {
    void (*set_up)(batch_state *state, const weft_bindings *bindings, const uint32_t *parameters);
    /* Gives the loop that was stopped, or NO_LOOP. */
    uint32_t (*run)(batch_state *state, uint32_t count);
} interpreter;

ISA_DECLARE(const interpreter, weft_interpreter);

static inline uint32_t *lanes_in(const batch_state *state, operand where, bool is_uniform) {
    return (uint32_t *)(is_uniform ? state->uniforms + (where - IN_UNIFORMS)
                                   : state->frame + where);
}

static inline uint32_t *operand_lanes(const batch_state *state, operand where) {
    return lanes_in(state, where, where & IN_UNIFORMS);
}

#endif
