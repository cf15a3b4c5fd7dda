/* The passes, in the order that they run. Those with `out` write a started, empty program. */
#ifndef WEFT_IR_PASSES_H
#define WEFT_IR_PASSES_H

#include "ir/program.h"

/* Afterwards no value is computed twice in a scope or from constants alone, a variable is read
 * only where its value is not at hand, and no block is without an exit. Denormals must flush. */
void weft_ir_simplify(const ir_program *in, ir_program *out);

/* Afterwards each short nest of loops that constants bring to an end is straight code, to be
 * simplified again. Gives false, with `out` still empty, if there is none. Denormals must flush. */
bool weft_ir_unroll(const ir_program *in, ir_program *out);

/* Afterwards whatever cannot affect an output or memory is a NOP, and each SET says if it needs a
 * mask. Gives, for each variable, whether it must start as zero; NULL if out of memory. */
const bool *weft_ir_prune(ir_program *program);

/* Afterwards the program is flat (program.h) and has no NOPs but the first. */
void weft_ir_predicate(const ir_program *in, const bool *starts_as_zero, ir_program *out);

/* Afterwards calls that have no effects are side by side, and fewer values are live at once. */
void weft_ir_reorder(ir_program *program);

/* Afterwards fetches with the same operands and mask are linked into groups. */
void weft_ir_group_fetches(ir_program *program);

/* All of the above, replacing a structured program by its flat form. */
weft_status weft_ir_optimize(ir_program *program, weft_error *error);

/* Whether it is a derivative, or a fetch that takes one. */
bool weft_ir_reads_other_lanes(const ir_program *program, const ir_instruction *instruction);

/* Whether a structured program may take a derivative while part of a quad is inactive. */
bool weft_ir_has_divergent_derivative(const ir_program *program);

/* What a pure instruction comes to, if that is simpler than it is. */
typedef struct ir_rewrite {
    ir_value same_as; /* if not IR_NONE, the rest is moot */
    ir_instruction instruction;
} ir_rewrite;

/* A rewrite may need this constant, so `program` must begin with it. */
enum { IR_ALL_ONES = 1 };

ir_rewrite weft_ir_fold(const ir_program *program, ir_instruction instruction);

/* An instruction or a call with each operand v replaced by renamed[v]. */
static inline ir_instruction ir_renamed(const ir_instruction *old, const ir_value *renamed) {
    ir_instruction fresh = {.op = old->op, .immediate = old->immediate};
    for (int n = 0; n < 3; n++)
        fresh.sources[n] = renamed[old->sources[n]];
    return fresh;
}

static inline ir_call ir_renamed_call(const ir_call *old, const ir_value *renamed) {
    ir_call fresh = *old;
    for (int n = 0; n < IR_MAX_ARGUMENTS; n++)
        fresh.arguments[n] = renamed[old->arguments[n]];
    return fresh;
}

static inline ir_value ir_append(ir_program *program, ir_instruction made) {
    return weft_ir_emit(program, made.op, made.sources[0], made.sources[1], made.sources[2],
                        made.immediate);
}

#endif
