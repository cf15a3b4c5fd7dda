/* The x86-64 JIT. It compiles each run of steps that has no call in it, loops and all, into a
 * function that takes a batch a few vectors at a time, with values in registers. The interpreter
 * runs whatever lies between, so the texture unit still sees whole batches. */
#ifndef WEFT_EXEC_JIT_JIT_H
#define WEFT_EXEC_JIT_JIT_H

#include "exec/interpreter.h"

/* Whether this build has a JIT at all. */
extern const bool weft_has_jit;

/* Leaves the executable as it is if the instruction set has no JIT, or if the system refuses
 * executable memory. */
weft_status weft_jit_compile(executable *compiled, weft_error *error);
void weft_jit_release(executable *compiled);

#ifdef _WIN64
#define JIT_CONVENTION __attribute__((sysv_abi))
#else
#define JIT_CONVENTION
#endif

/* Gives the loop that was stopped, or NO_LOOP. `end` is `frame` plus 4 bytes for each lane. */
typedef JIT_CONVENTION uint32_t machine_code_fn(uint8_t *frame, const uint8_t *uniforms,
                                                uint64_t *repeats_left, const uint8_t *end,
                                                const atomic_uint *stop);

static inline uint32_t run_machine_code(batch_state *state, const step *first, uint32_t lanes) {
    const uint8_t *start = state->compiled->machine_code + first->native_offset;
    machine_code_fn *function;
    memcpy(&function, &start, sizeof function);
    return function(state->frame, state->uniforms, state->repeats_left, state->frame + 4 * lanes,
                    state->stop);
}

#endif
