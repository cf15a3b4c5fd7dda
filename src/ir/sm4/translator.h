/* What the parts of lowering for models 4 and 5 share. All of it relies on validation. */
#ifndef WEFT_IR_SM4_TRANSLATOR_H
#define WEFT_IR_SM4_TRANSLATOR_H

#include "ir/arithmetic.h"
#include "ir/integer.h"
#include "ir/lowering.h"
#include "shader/sm4/symbols.h"

enum { MASK_X = 0x1, MASK_XY = 0x3, MASK_YW = 0xa, MASK_XYZW = 0xf };

/* Where an x# is kept. */
typedef struct indexable_temporary {
    uint32_t count;
    bool is_array;     /* an array of the program, rather than variables */
    uint32_t location; /* the array's slot, or the first variable */
} indexable_temporary;

typedef struct sm4_translator {
    lowering *state;
    ir_builder *b;
    const sm4_program *program;
    sm4_symbols symbols;
    const sm4_instruction *instruction; /* the one being lowered */

    ir_variable temporaries;
    indexable_temporary *indexables;          /* by number */
    uint32_t *shared_words;                   /* where each g# starts */
    uint32_t immediate_buffer;                /* a table */
    uint32_t slot_tables[SM4_REGISTER_COUNT]; /* the same, for weft_sm4_slot_dimension */
    ir_value (*inputs)[4];                    /* by vertex * ports + port */
    uint32_t indexed_inputs, indexed_outputs; /* bit n: register n is in a dcl_indexrange */
    uint32_t phase_instance;                  /* of a hull shader's fork or join phase */
} sm4_translator;

/* Refuses what cannot be run, and makes room for what the shader declares. */
weft_status weft_sm4_prepare(sm4_translator *t, weft_error *error);

ir_value weft_sm4_index(sm4_translator *t, const sm4_index *index);

/* Components `mask` of operand `n`, after its swizzle and modifiers; IR_NONE in the others. */
void weft_sm4_read(sm4_translator *t, uint32_t n, uint32_t mask, ir_value values[4]);

/* Its first component. */
ir_value weft_sm4_scalar(sm4_translator *t, uint32_t n);

/* As weft_sm4_read, for an input evaluated elsewhere in the pixel. */
void weft_sm4_read_at(sm4_translator *t, uint32_t n, uint32_t mask, const input_location *where,
                      ir_value values[4]);

/* The `wanted` components of a control point's register or of vpc#. They start as zero. */
void weft_sm4_read_patch(sm4_translator *t, const sm4_operand *operand, uint32_t wanted,
                         ir_value components[4]);

/* The components that destination `n` takes. */
static inline uint32_t sm4_written(const sm4_translator *t, uint32_t n) {
    const sm4_operand *destination = &t->instruction->operands[n];
    return destination->type == SM4_REG_NULL ? 0 : destination->mask;
}

/* Saturates and writes the instruction's destination, or both of them. `type` is for observers. */
void weft_sm4_write(sm4_translator *t, weft_type type, const ir_value values[4]);
void weft_sm4_write_two(sm4_translator *t, weft_type type, const ir_value first[4],
                        const ir_value second[4]);

/* The type of the first destination, as far as the opcode says. */
weft_type weft_sm4_result_type(const sm4_translator *t);

/* The slots that a t#, s#, u# or cb# operand may name. `*slot` is each lane's, as ARGUMENT_SLOT
 * takes it. */
ir_range weft_sm4_range(sm4_translator *t, const sm4_operand *operand, ir_value *slot);

/* For model 5.0's relative addressing: the sm4_dimension with which each lane's slot is declared,
 * or SM4_DIM_UNKNOWN if it is not. */
ir_value weft_sm4_slot_dimension(sm4_translator *t, const sm4_operand *operand);

/* A t#, u# or g# operand, and how it is declared. */
typedef struct sm4_resource {
    const sm4_operand *operand;
    sm4_dimension dimension;
    weft_type type;
} sm4_resource;

static inline address_form sm4_address_form(sm4_dimension dimension) {
    return weft_address_form(weft_sm4_shape(dimension));
}

/* Each lowers the current instruction. weft_sm4_lower_access calls the last two. */
void weft_sm4_lower_arithmetic(sm4_translator *t);
void weft_sm4_lower_double(sm4_translator *t);
void weft_sm4_lower_access(sm4_translator *t);
void weft_sm4_lower_fetch(sm4_translator *t, weft_fetch_op op, const sm4_resource *resource);
void weft_sm4_lower_memory(sm4_translator *t, const sm4_resource *memory);

/* Writes what an instruction read through `resource`: swizzled by it, and always resident. */
void weft_sm4_write_loaded(sm4_translator *t, const sm4_operand *resource, weft_type type,
                           const ir_value loaded[4]);

/* Class linkage: this[], and the ft# that the current fcall finds, which is all ones if its index
 * is outside the interface's array. */
void weft_sm4_read_this(sm4_translator *t, const sm4_operand *operand, ir_value components[4]);
ir_value weft_sm4_bound_table(sm4_translator *t, const weft_interface *called);

/* Instructions that are not flow control. */
void weft_sm4_lower_statement(sm4_translator *t);

/* A mask of the lanes that pass the instruction's _z or _nz; all of them if it has none. */
ir_value weft_sm4_condition(sm4_translator *t);

#endif
