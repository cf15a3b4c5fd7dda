/* The JIT compiles each run of steps that has no call in it, loops and all, into a function that
 * takes a batch a few vectors at a time, with values in registers. The interpreter runs whatever
 * lies between, so the texture unit still sees whole batches.
 *
 *   plan.h        which steps are compiled, and when each value is next used
 *   generate.h    a function for each run: its blocks, jumps and loops, and how far to unroll
 *   registers.h   register allocation within a block
 *   emitter.h     all that those know of the processor; x86/ implements it */
#ifndef WEFT_EXEC_JIT_JIT_H
#define WEFT_EXEC_JIT_JIT_H

#include "base/buffer.h"
#include "exec/interpreter.h"

/* Whether this build has a JIT at all. */
extern const bool weft_has_jit;

/* Gives the executable machine code, or else sets its `why_interpreted`; only running out of memory
 * is an error. The code is appended to `disassembly`, with its steps, unless that is NULL. */
weft_status weft_jit_compile(executable *compiled, byte_buffer *disassembly, weft_error *error);
void weft_jit_release(executable *compiled);

#ifdef _WIN64
#define JIT_CONVENTION __attribute__((sysv_abi))
#else
#define JIT_CONVENTION
#endif

/* A compiled run of steps. It does the lanes whose elements of slot 0 lie from `frame` to
 * `frame_end`, and gives the loop that outran the budget or was cancelled, or NO_LOOP. */
typedef JIT_CONVENTION uint32_t machine_code_fn(uint8_t *frame, const uint8_t *uniforms,
                                                uint64_t *repeats_left, const uint8_t *frame_end,
                                                const atomic_uint *stop);

/* Calls the function that starts at the step `first`. */
static inline uint32_t run_machine_code(batch_state *state, const step *first, uint32_t lanes) {
    const uint8_t *start = state->compiled->machine_code + first->native_offset;
    machine_code_fn *function;
    memcpy(&function, &start, sizeof function);
    return function(state->frame, state->uniforms, state->repeats_left,
                    state->frame + lanes * sizeof(uint32_t), state->stop);
}

#endif
