/* Writing a program. Code is scalar: a value is one component of one invocation. There is no
 * need to be frugal, as the passes fold constants, merge repeats and drop what is unused.
 *
 * A value may be used until the end of the scope in which it was made; anything that must last
 * longer, or change, goes in a variable. Running out of memory or past a limit is remembered in
 * the builder, after which every function does nothing and gives IR_NONE. */
#ifndef WEFT_IR_BUILDER_H
#define WEFT_IR_BUILDER_H

#include "base/util.h"
#include "ir/calls.h"
#include "ir/ops.h"

typedef struct ir_builder ir_builder;
typedef uint32_t ir_variable;
typedef uint32_t ir_scope;

/* WEFT_OK, or why building has stopped. Lowering checks it where it could run long. */
weft_status weft_ir_status(const ir_builder *b, weft_error *error);

/* For the builder's user to keep things in; it lasts until the program is compiled. */
arena *weft_ir_scratch(ir_builder *b);

ir_value weft_ir_emit(ir_builder *b, ir_op op, ir_value x, ir_value y, ir_value z,
                      uint32_t immediate);

static inline ir_value ir_op1(ir_builder *b, ir_op op, ir_value x) {
    return weft_ir_emit(b, op, x, IR_NONE, IR_NONE, 0);
}

static inline ir_value ir_op2(ir_builder *b, ir_op op, ir_value x, ir_value y) {
    return weft_ir_emit(b, op, x, y, IR_NONE, 0);
}

static inline ir_value ir_op3(ir_builder *b, ir_op op, ir_value x, ir_value y, ir_value z) {
    return weft_ir_emit(b, op, x, y, z, 0);
}

static inline ir_value ir_bits(ir_builder *b, uint32_t bits) {
    return weft_ir_emit(b, IR_CONSTANT, IR_NONE, IR_NONE, IR_NONE, bits);
}

static inline ir_value ir_float(ir_builder *b, float value) {
    return ir_bits(b, float_bits(value));
}

/* An operation whose second source is a literal. */
static inline ir_value ir_by_bits(ir_builder *b, ir_op op, ir_value x, uint32_t bits) {
    return ir_op2(b, op, x, ir_bits(b, bits));
}

static inline ir_value ir_by_float(ir_builder *b, ir_op op, ir_value x, float value) {
    return ir_op2(b, op, x, ir_float(b, value));
}

/* Lane n of each quad takes the value of its lane `from_n`. */
static inline ir_value ir_quad(ir_builder *b, ir_value x, uint32_t from_0, uint32_t from_1,
                               uint32_t from_2, uint32_t from_3) {
    return weft_ir_emit(b, IR_QUAD, x, IR_NONE, IR_NONE,
                        from_0 | from_1 << 2 | from_2 << 4 | from_3 << 6);
}

/* A BUFFER's immediate is number * IR_BUFFER_WORDS + word. Further words read zero, like the rest
 * past a buffer's end. A number below IR_PLAIN_BUFFERS is a slot of space 0; the simplifier hands
 * out the rest, up to IR_MAX_BUFFERS, as it folds loads from other slots. */
enum { IR_BUFFER_WORDS = 1 << 24, IR_PLAIN_BUFFERS = 16, IR_MAX_BUFFERS = 256 };

/* A 32-bit word of one of the plain constant buffers, at a constant index. */
static inline ir_value ir_buffer(ir_builder *b, uint32_t slot, uint32_t word) {
    if (word >= IR_BUFFER_WORDS)
        return ir_bits(b, 0);
    return weft_ir_emit(b, IR_BUFFER, IR_NONE, IR_NONE, IR_NONE, slot * IR_BUFFER_WORDS + word);
}

/* What the pipeline exchanges with the program, numbered as it likes, densely from 0. It sets a
 * parameter once for each draw, fills an input's lanes before each batch, and reads an output's
 * after it. An output is written once, outside all scopes. */
static inline ir_value ir_parameter(ir_builder *b, uint32_t index) {
    return weft_ir_emit(b, IR_PARAMETER, IR_NONE, IR_NONE, IR_NONE, index);
}

static inline ir_value ir_input(ir_builder *b, uint32_t index) {
    return weft_ir_emit(b, IR_INPUT, IR_NONE, IR_NONE, IR_NONE, index);
}

static inline void ir_output(ir_builder *b, uint32_t index, ir_value value) {
    weft_ir_emit(b, IR_OUTPUT, value, IR_NONE, IR_NONE, index);
}

/* Makes `count` variables, numbered on from the result. They start as zero. */
ir_variable weft_ir_variables(ir_builder *b, uint32_t count);

enum { IR_LOCAL_VARIABLES = 2 };

/* The first of IR_LOCAL_VARIABLES for a construct whose scope opens next, which must set them
 * before it reads them. Constructs at one depth share them: pruning takes time for each variable
 * at each scope, so new ones for every construct would make it quadratic. */
ir_variable weft_ir_local_variables(ir_builder *b);

static inline ir_value ir_get(ir_builder *b, ir_variable variable) {
    return weft_ir_emit(b, IR_GET, IR_NONE, IR_NONE, IR_NONE, variable);
}

static inline void ir_set(ir_builder *b, ir_variable variable, ir_value value) {
    weft_ir_emit(b, IR_SET, value, IR_NONE, IR_NONE, variable);
}

/* All control flow is blocks, loops and exits. A block runs once; a loop repeats until it is
 * left. `origin` is the shader instruction that an error about the loop should name.
 *
 *   if c {A}            block; exit unless c; A; end
 *   if c {A} else {B}   block; block; exit the inner unless c; A; exit the outer; end; B; end
 *   continue, ret       exit a block that wraps the loop's body, or the routine's */
ir_scope weft_ir_block(ir_builder *b);
ir_scope weft_ir_loop(ir_builder *b, uint32_t origin);

/* Closes the innermost scope. */
void weft_ir_end(ir_builder *b);

/* Lanes where `mask` is set go on after the end of `scope`, which must be open. */
static inline void ir_exit_if(ir_builder *b, ir_scope scope, ir_value mask) {
    weft_ir_emit(b, IR_EXIT, mask, IR_NONE, IR_NONE, scope);
}

static inline void ir_exit(ir_builder *b, ir_scope scope) {
    ir_exit_if(b, scope, ir_bits(b, UINT32_MAX));
}

/* Opens a block that only the lanes of `mask` enter. */
ir_scope weft_ir_if(ir_builder *b, ir_value mask);

/* `results` may be NULL for a call that gives none. */
void weft_ir_call(ir_builder *b, const ir_call *call, ir_value results[IR_MAX_RESULTS]);

/* Each gives the `slot` for its services. A table is constant and is copied; an array belongs to
 * each invocation and starts as zeros. Both count four-component registers. */
uint32_t weft_ir_table(ir_builder *b, const weft_vec4 *registers, uint32_t count);
uint32_t weft_ir_array(ir_builder *b, uint32_t count);

/* Asks for `bytes` of memory, starting as zeros, for each `group_size` consecutive lanes. */
void weft_ir_share_memory(ir_builder *b, uint32_t bytes, uint32_t group_size);

#endif
