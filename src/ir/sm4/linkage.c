/* Class linkage. What is bound is read as constants are, so one program serves every choice of
 * instances, and the branch of an fcall is the same for a whole draw. */
#include "ir/sm4/translator.h"

static void load_linkage(sm4_translator *t, ir_value index, ir_value components[4]) {
    ir_call call = {IR_SERVICE_BUFFER_LOAD, .range = ir_one_slot(LINKAGE_SPACE, 0),
                    .arguments = {index}};
    weft_ir_call(t->b, &call, components);
}

/* `first` + `index` if `index` is below `count`; otherwise a register that reads as zeros. */
static ir_value bounded(sm4_translator *t, uint32_t first, ir_value index, uint32_t count) {
    return ir_op3(t->b, IR_SELECT, weft_ir_unsigned_less(t->b, index, ir_bits(t->b, count)),
                  ir_by_bits(t->b, IR_IADD, index, first), ir_bits(t->b, UINT32_MAX));
}

void weft_sm4_read_this(sm4_translator *t, const sm4_operand *operand, ir_value components[4]) {
    load_linkage(t, bounded(t, 0, weft_sm4_index(t, operand->index), WEFT_MAX_INTERFACE_SLOTS),
                 components);
}

ir_value weft_sm4_bound_table(sm4_translator *t, const weft_interface *called) {
    const sm4_index *index = t->instruction->operands->index;
    ir_value element =
        ir_by_bits(t->b, IR_IADD, weft_sm4_index(t, &index[1]), index[0].offset - called->slot);
    ir_value loaded[4];
    load_linkage(t, bounded(t, LINKAGE_TABLES + called->slot, element, called->count), loaded);
    return ir_by_bits(t->b, IR_ISUB, loaded[0], 1);
}
