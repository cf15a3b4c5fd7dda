/* Emits a machine_code_fn for each run of steps that are not interpreted:
 *
 *   top:   the run's blocks, jumps and loops, on the next few vectors of lanes
 *          advance, and go back to the top until the batch is done
 *          return NO_LOOP
 *
 * So a loop ends as soon as those few vectors are done with it, not the whole batch. */
#ifndef WEFT_EXEC_JIT_GENERATE_H
#define WEFT_EXEC_JIT_GENERATE_H

#include "exec/jit/emitter.h"

/* The code at `offset` does the steps from `first` to before `end`. */
typedef struct generated_function {
    uint32_t first, end, offset;
    uint32_t lanes; /* that it takes at a time */
} generated_function;

/* The code from `offset` to the next annotation's is for this step; or with END_OF_STEPS, it is
 * the end of a function. A step of an unrolled block has one for each copy. */
typedef struct code_annotation {
    uint32_t offset, step;
} code_annotation;

#define END_OF_STEPS UINT32_MAX

typedef struct generated_code {
    emitter out;
    arena memory;
    ARRAY_OF(generated_function) functions;
    bool wants_annotations;
    ARRAY_OF(code_annotation) annotations;
} generated_code;

/* `code` comes with its emitter and arena started. False when out of memory. */
bool weft_generate_code(const executable *compiled, generated_code *code);

#endif
