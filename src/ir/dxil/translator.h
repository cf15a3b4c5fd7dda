/* What the parts of lowering for model 6 share. All of it relies on checking.
 *
 * A value is one or more words. An i1 is a mask, other narrow integers have zeros above them, and
 * a 64-bit scalar has its low word first. A half is its 16 bits if the shader has native 16-bit
 * types, and else a float. A pointer is a word's number in its object, and a handle is a slot. */
#ifndef WEFT_IR_DXIL_TRANSLATOR_H
#define WEFT_IR_DXIL_TRANSLATOR_H

#include "ir/arithmetic.h"
#include "ir/dxil/int64.h"
#include "ir/integer.h"
#include "ir/lowering.h"
#include "ir/program.h"
#include "shader/dxil/program.h"

typedef struct lowered_result {
    ir_value words[DXIL_MAX_VALUE_WORDS];
    bool leaves_loop; /* it is used after the loop that makes it, and so is kept in `kept` too */
    bool feeds_phi;   /* `kept` is the `incoming` of a phi that takes nothing else from its loop */
    ir_variable kept;
    ir_variable incoming; /* a phi's, which the blocks before it set */
} lowered_result;

/* Where a global or an alloca is kept. */
typedef struct memory_object {
    enum { UNUSED, IN_VARIABLES, IN_ARRAY, IN_TABLE, IN_SHARED } place;
    bool is_indexed;    /* some pointer into it is not constant */
    uint32_t location;  /* the first variable, the array's or table's slot, or the first word */
    uint32_t component; /* of the array's registers, which several objects share */
    uint32_t words;
} memory_object;

typedef struct dxil_translator {
    lowering *state;
    ir_builder *b;
    const dxil_program *program;
    const dxil_module *module;
    const dxil_flow *flow;               /* of the function being lowered */
    const dxil_instruction *instruction; /* the one being lowered */
    lowered_result *results;             /* by instruction */
    memory_object *objects;              /* by value */
    ir_value (*inputs)[4];               /* by vertex * ports + port */
} dxil_translator;

/* A scalar. Its high word is IR_NONE unless its type has 64 bits. */
typedef ir_pair scalar;

/* Fills in as many words as the value's type has. */
void weft_dxil_read(dxil_translator *t, uint32_t index, ir_value *words);
scalar weft_dxil_operand(dxil_translator *t, uint32_t n);

/* The words of a scalar constant. */
void weft_dxil_literal_words(const dxil_translator *t, const dxil_type *type, uint64_t bits,
                             uint32_t words[2]);

/* Sets the instruction's result. */
void weft_dxil_give(dxil_translator *t, const ir_value *words);

static inline void give_scalar(dxil_translator *t, scalar value) {
    weft_dxil_give(t, (ir_value[]){value.low, value.high});
}

static inline void give_word(dxil_translator *t, ir_value word) {
    give_scalar(t, (scalar){word});
}

static inline const dxil_type *operand_type(const dxil_translator *t, uint32_t n) {
    return dxil_operand(t->module, t->instruction, n)->type;
}

static inline const dxil_type *result_type(const dxil_translator *t) {
    return t->module->values.items[t->instruction->result].type;
}

/* An operation's arguments count from 0, after its number. */
static inline const dxil_value *argument_value(const dxil_translator *t, uint32_t n) {
    return dxil_operand(t->module, t->instruction, 1 + n);
}

static inline ir_value argument(dxil_translator *t, uint32_t n) {
    return weft_dxil_operand(t, 1 + n).low;
}

static inline uint32_t literal_argument(const dxil_translator *t, uint32_t n) {
    return (uint32_t)argument_value(t, n)->bits;
}

/* Whether values of the type take 16 bits in memory. */
static inline bool is_native_16(const dxil_translator *t, const dxil_type *type) {
    return dxil_width(type) == 16 && t->program->has_native_16_bits;
}

/* Between a scalar of up to 32 bits and the 32-bit float or integer of the same value. Narrowing
 * rounds a float to nearest even, and drops an integer's upper bits. */
ir_value weft_dxil_widen(dxil_translator *t, const dxil_type *type, ir_value x, bool is_signed);
ir_value weft_dxil_narrow(dxil_translator *t, const dxil_type *type, ir_value x);

/* Between any integer and 64 bits. */
scalar weft_dxil_truncate(dxil_translator *t, const dxil_type *type, scalar x);
scalar weft_dxil_extend(dxil_translator *t, const dxil_type *type, scalar x, bool is_signed);

scalar weft_dxil_binary(dxil_translator *t, const dxil_type *type, dxil_binary op, scalar x,
                        scalar y);
ir_value weft_dxil_compare(dxil_translator *t, const dxil_type *type, uint32_t predicate, scalar x,
                           scalar y);
scalar weft_dxil_cast(dxil_translator *t, dxil_cast op, const dxil_type *from, const dxil_type *to,
                      scalar x);

/* Each makes room for what the function uses, before it is lowered. */
weft_status weft_dxil_place_objects(dxil_translator *t, weft_error *error);
void weft_dxil_gather_inputs(dxil_translator *t);

/* Each lowers the current instruction, which is not a terminator. */
void weft_dxil_lower_instruction(dxil_translator *t);
void weft_dxil_lower_memory(dxil_translator *t);
void weft_dxil_lower_arithmetic(dxil_translator *t, dxil_op op);
void weft_dxil_lower_stage(dxil_translator *t, dxil_op op);
void weft_dxil_lower_handle(dxil_translator *t, dxil_op op);
void weft_dxil_lower_texture(dxil_translator *t, dxil_op op);
void weft_dxil_lower_buffer(dxil_translator *t, dxil_op op);
void weft_dxil_lower_wave(dxil_translator *t, dxil_op op);

static inline void set_atomic_operands(ir_call *call, scalar value, scalar expected) {
    call->arguments[ARGUMENT_VALUE] = value.low;
    call->arguments[ARGUMENT_VALUE_HIGH] = value.high;
    call->arguments[ARGUMENT_EXPECTED] = expected.low;
    call->arguments[ARGUMENT_EXPECTED_HIGH] = expected.high;
}

/* The range of the handle that is argument `n`. */
static inline const dxil_range *argument_range(const dxil_translator *t, uint32_t n) {
    return &t->program->ranges.items[t->program->origins[t->instruction->operands[1 + n]]];
}

/* Each starts a call on the resource that is the first argument. */
ir_call weft_dxil_start_fetch(dxil_translator *t, weft_fetch_op op);
ir_call weft_dxil_start_access(dxil_translator *t, ir_service service);

/* Makes a fetch, and tells the observer. */
void weft_dxil_fetch(dxil_translator *t, const ir_call *call, ir_value results[4]);

/* Sets a result of four elements and a status from the 32-bit channels of a texel. */
void weft_dxil_give_texel(dxil_translator *t, const ir_value channels[4]);

/* Puts the arguments from `first` on where a typed u# has its address. */
void weft_dxil_typed_address(dxil_translator *t, uint32_t first, ir_call *call);

#endif
