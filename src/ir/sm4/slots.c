/* Which slot a t#, s#, u# or cb# operand names. One that is not declared is empty (E11). */
#include "ir/sm4/translator.h"

ir_value weft_sm4_slot_dimension(sm4_translator *t, const sm4_operand *operand) {
    uint32_t *table = &t->slot_tables[operand->type];
    if (!*table) {
        weft_vec4 dimensions[WEFT_MAX_TEXTURE_SLOTS] = {0};
        uint32_t count = weft_sm4_slot_count(operand->type);
        for (uint32_t slot = 0; slot < count; slot++) {
            const sm4_instruction *declaration = sm4_lookup(&t->symbols, operand->type, slot);
            if (declaration)
                dimensions[slot].u[0] = weft_sm4_declared_dimension(declaration);
        }
        *table = weft_ir_table(t->b, dimensions, count) + 1;
    }
    ir_call call = {IR_SERVICE_TABLE_LOAD, *table - 1,
                    .arguments = {weft_sm4_index(t, operand->index)}};
    ir_value loaded[IR_MAX_RESULTS];
    weft_ir_call(t->b, &call, loaded);
    return loaded[0];
}

/* The members of a class instance may be in any slot, declared or not (§7.19.6). */
static ir_range relative_range(sm4_translator *t, const sm4_operand *operand, ir_value *slot) {
    *slot = weft_sm4_index(t, operand->index);
    if (!t->state->shader->interfaces.count)
        *slot =
            ir_op2(t->b, IR_OR, *slot,
                   ir_by_bits(t->b, IR_IEQ, weft_sm4_slot_dimension(t, operand), SM4_DIM_UNKNOWN));
    return (ir_range){0, 0, weft_sm4_slot_count(operand->type) - 1};
}

ir_range weft_sm4_range(sm4_translator *t, const sm4_operand *operand, ir_value *slot) {
    const sm4_index *index = &operand->index[sm4_slot_axis(t->program)];
    *slot = IR_NONE;
    if (!sm4_slot_axis(t->program))
        return index->relative ? relative_range(t, operand, slot) : ir_one_slot(0, index->offset);
    const sm4_instruction *declaration = sm4_declaration_of(&t->symbols, operand);
    const sm4_index *declared = declaration->operands->index;
    ir_range range = {sm4_declared_space(declaration), declared[1].offset, declared[2].offset};
    if (!index->relative && ir_range_has(range, index->offset))
        return ir_one_slot(range.space, index->offset);
    *slot = weft_sm4_index(t, index);
    return range;
}
