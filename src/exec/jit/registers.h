/* Register allocation within a block. Registers are a cache of the frame's slots; when they run
 * out, the value whose next use is furthest away is evicted (Belady's rule). */
#ifndef WEFT_EXEC_JIT_REGISTERS_H
#define WEFT_EXEC_JIT_REGISTERS_H

#include "exec/jit/plan.h"

enum { MAX_REGISTER_GROUPS = 16 };

/* Consecutive vector registers that hold one value, one for each interleaved vector. */
typedef struct register_group {
    operand slot; /* whose value it holds; NO_OPERAND if it is free */
    uint32_t next_use;
    bool is_dirty; /* the frame lacks the value, so evicting must spill it */
} register_group;

typedef struct register_allocator {
    emitter *out;
    uint32_t interleave, group_count;
    uint32_t
        first_vector; /* of the interleaved ones, among those that the function is working on */
    register_group groups[MAX_REGISTER_GROUPS];
    operand in_mask_registers; /* the previous step's result, if it was left there */
    bool is_dry_run;           /* nothing is emitted */
    uint32_t stores;           /* to the frame so far, for each vector */
} register_allocator;

/* Starts a block with nothing in registers: whatever it needs was stored when it was made. */
register_allocator weft_begin_block(emitter *out, uint32_t first_vector, uint32_t interleave);

/* Emits an arithmetic step for each interleaved vector, with the loads and stores that it needs. */
void weft_compile_step(register_allocator *registers, const step *now, const liveness *live);

#endif
