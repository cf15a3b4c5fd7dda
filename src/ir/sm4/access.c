/* What all instructions that reach t#, u# or g# have in common. */
#include "ir/sm4/translator.h"

address_form weft_sm4_address_form(sm4_dimension dimension) {
    static const address_form forms[SM4_DIM_COUNT] = {
        [SM4_DIM_BUFFER] = {1},
        [SM4_DIM_RAW] = {1},
        [SM4_DIM_STRUCTURED] = {1},
        [SM4_DIM_1D] = {1},
        [SM4_DIM_1D_ARRAY] = {1, true},
        [SM4_DIM_2D] = {2},
        [SM4_DIM_2D_ARRAY] = {2, true},
        [SM4_DIM_2DMS] = {2},
        [SM4_DIM_2DMS_ARRAY] = {2, true},
        [SM4_DIM_3D] = {3},
        [SM4_DIM_CUBE] = {3},
        [SM4_DIM_CUBE_ARRAY] = {3, true},
    };
    return forms[dimension];
}

void weft_sm4_write_loaded(sm4_translator *t, const sm4_operand *resource, weft_type type,
                           const ir_value loaded[4]) {
    ir_value values[4];
    for (uint32_t c = 0; c < 4; c++)
        values[c] = loaded[resource->swizzle[c]];
    if (weft_sm4_opcodes[t->instruction->opcode].flags & SM4_FEEDBACK) {
        ir_value mapped = ir_bits(t->b, UINT32_MAX);
        weft_sm4_write_two(t, type, values, (ir_value[4]){mapped, mapped, mapped, mapped});
    } else {
        weft_sm4_write(t, type, values);
    }
}

/* Lowers the instruction once for each slot that operand `n` could pick, and once more for the
 * lanes that pick none and so find an empty slot (E11). */
static void lower_for_each_slot(sm4_translator *t, uint32_t n) {
    const sm4_instruction *original = t->instruction;
    sm4_instruction fixed = *original;
    sm4_operand operands[SM4_MAX_OPERANDS], *picker = &operands[n];
    memcpy(operands, original->operands, original->operand_count * sizeof *operands);
    fixed.operands = operands;
    ir_value slot = weft_sm4_index(t, sm4_slot(t, picker));
    ir_scope done = weft_ir_block(t->b);
    for (uint32_t candidate = 0; candidate < weft_sm4_slot_count(picker->type); candidate++) {
        if (!weft_sm4_slot_declaration(t, picker, candidate))
            continue;
        picker->index[sm4_slot_axis(t->program)] = (sm4_index){.offset = candidate};
        t->instruction = &fixed;
        weft_ir_if(t->b, ir_by_bits(t->b, IR_IEQ, slot, candidate));
        weft_sm4_lower_access(t);
        ir_exit(t->b, done);
        weft_ir_end(t->b);
    }
    t->instruction = original;
    if (sm4_operand_letter(original->opcode, 0) != 'M') {
        ir_value zero = ir_bits(t->b, 0);
        weft_sm4_write_loaded(t, picker, weft_sm4_result_type(t),
                              (ir_value[4]){zero, zero, zero, zero});
    }
    weft_ir_end(t->b);
}

void weft_sm4_lower_access(sm4_translator *t) {
    const sm4_instruction *instruction = t->instruction;
    for (uint32_t n = 0; n < instruction->operand_count; n++) {
        const sm4_operand *operand = &instruction->operands[n];
        if (!weft_sm4_slot_count(operand->type) || operand->type == SM4_REG_CONSTANT_BUFFER)
            continue;
        const sm4_index *slot = sm4_slot(t, operand);
        if (slot->relative || !weft_sm4_slot_declaration(t, operand, slot->offset)) {
            lower_for_each_slot(t, n);
            return;
        }
    }
    const sm4_operand *resource = &instruction->operands[weft_sm4_resource_operand(instruction)];
    weft_fetch_op op;
    if (resource->type != SM4_REG_SHARED && weft_sm4_fetch_op(instruction->opcode, &op))
        weft_sm4_lower_fetch(t, op, resource);
    else
        weft_sm4_lower_memory(t, resource);
}
