/* Finding the instruction that declares a register or starts a subroutine. */
#ifndef WEFT_SHADER_SM4_SYMBOLS_H
#define WEFT_SHADER_SM4_SYMBOLS_H

#include <weft/texture.h>

#include "shader/sm4/program.h"

enum { SM4_MAX_SYMBOLS = 65536 }; /* the numbers of each kind of register stay below this */

/* Covers t#, s#, u#, cb#, g#, x#, l#, fb# and ft#. In model 5.1 the number is that of a range of
 * slots. */
typedef struct sm4_symbols {
    const sm4_instruction **declarations[SM4_REGISTER_COUNT];
    uint32_t counts[SM4_REGISTER_COUNT]; /* one more than the highest number */
} sm4_symbols;

/* Safe before validation. The tables live in `memory`. */
weft_status weft_sm4_find_symbols(const weft_shader *shader, arena *memory, sm4_symbols *symbols,
                                  weft_error *error);

/* The first declaration, or NULL. */
static inline const sm4_instruction *sm4_lookup(const sm4_symbols *symbols, sm4_register type,
                                                uint32_t index) {
    return index < symbols->counts[type] ? symbols->declarations[type][index] : NULL;
}

static inline const sm4_instruction *sm4_declaration_of(const sm4_symbols *symbols,
                                                        const sm4_operand *operand) {
    return sm4_lookup(symbols, operand->type, operand->index[0].offset);
}

/* The kind of register that an instruction declares by number; SM4_REG_NULL for any other. */
sm4_register weft_sm4_declared_type(sm4_opcode opcode);

/* How many slots a kind of register can be bound to; 0 if it is not bound. */
uint32_t weft_sm4_slot_count(sm4_register type);

/* Of a declaration of t#, u# or g#: how it is addressed, and what it gives. */
sm4_dimension weft_sm4_declared_dimension(const sm4_instruction *declaration);
weft_type weft_sm4_resource_type(const sm4_instruction *declaration);

/* Of the first of four sm4_return_type, four bits each. */
weft_type weft_sm4_returned_type(uint32_t return_types);

/* The index that picks the slot of t#, s#, u# or cb#. */
static inline uint32_t sm4_slot_axis(const sm4_program *program) {
    return program->model >= SM4_MODEL_5_1;
}

/* Of a declaration of a range in model 5.1, whose indices are [id][first][last]. */
static inline uint32_t sm4_declared_space(const sm4_instruction *declaration) {
    return declaration->words[declaration->word_count - 1];
}

/* The operand through which an instruction reaches t#, u# or g#; `operand_count` if none does. */
uint32_t weft_sm4_resource_operand(const sm4_instruction *instruction);

/* The fetch that an opcode makes, with or without feedback. False if it makes none. */
bool weft_sm4_fetch_op(sm4_opcode opcode, weft_fetch_op *op);

#endif
