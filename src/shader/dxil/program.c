/* What checking, lowering and printing all ask of a program. */
#include "shader/dxil/program.h"

uint32_t weft_dxil_called_op(const dxil_module *module, const dxil_instruction *instruction) {
    static const char prefix[] = "dx.op.";
    if (instruction->opcode != DXIL_CALL || !instruction->operand_count)
        return DXIL_NONE;
    const char *name = module->values.items[instruction->detail].name;
    const dxil_value *opcode = dxil_operand(module, instruction, 0);
    if (!name || strncmp(name, prefix, strlen(prefix)) != 0 || opcode->kind != DXIL_LITERAL)
        return DXIL_NONE;
    return (uint32_t)opcode->bits;
}

static const dxil_type *first_scalar(const dxil_type *type) {
    while (dxil_member_of(type, 0).type)
        type = dxil_member_of(type, 0).type;
    return type;
}

bool weft_dxil_can_alias(const dxil_type *pointer, const dxil_type *other) {
    uint32_t width = dxil_width(first_scalar(pointer->element));
    return MIN(width, 32) == MIN(dxil_width(first_scalar(other->element)), 32);
}

/* Adds a constant getelementptr's offset to `word`. False if it is malformed. */
static bool add_offset(const dxil_module *module, const dxil_value *expression,
                       const dxil_type *base, uint32_t *word) {
    const dxil_type *reached = &(dxil_type){DXIL_ARRAY, .element = base->element};
    for (uint32_t n = 1; n < expression->count; n++) {
        const dxil_value *index = &module->values.items[expression->parts[n]];
        dxil_member member = dxil_member_of(reached, index->bits);
        if (index->kind != DXIL_LITERAL || !member.type)
            return false;
        *word += member.word;
        reached = member.type;
    }
    return true;
}

dxil_address weft_dxil_constant_address(const dxil_module *module, uint32_t pointer) {
    enum { MAX_EXPRESSION_DEPTH = 8 };
    uint32_t word = 0;
    for (int depth = 0; depth < MAX_EXPRESSION_DEPTH; depth++) {
        const dxil_value *value = &module->values.items[pointer];
        if (value->kind == DXIL_GLOBAL)
            return (dxil_address){pointer, word};
        if (value->kind != DXIL_ADDRESS || value->type->kind != DXIL_POINTER)
            break;
        pointer = (uint32_t)value->parts[0];
        const dxil_type *base = module->values.items[pointer].type;
        if (base->kind != DXIL_POINTER || !add_offset(module, value, base, &word) ||
            (value->count == 1 && !weft_dxil_can_alias(base, value->type)))
            break;
    }
    return (dxil_address){DXIL_NONE};
}

weft_system_value weft_dxil_system_value(dxil_op op) {
    static const uint16_t values[][2] = {{DXOP_SAMPLE_INDEX, WEFT_SV_SAMPLE_INDEX},
                                         {DXOP_COVERAGE, WEFT_SV_COVERAGE},
                                         {DXOP_INNER_COVERAGE, WEFT_SV_INNER_COVERAGE},
                                         {DXOP_THREAD_ID, WEFT_SV_DISPATCH_THREAD_ID},
                                         {DXOP_GROUP_ID, WEFT_SV_GROUP_ID},
                                         {DXOP_THREAD_IN_GROUP, WEFT_SV_GROUP_THREAD_ID},
                                         {DXOP_GROUP_INDEX, WEFT_SV_GROUP_INDEX},
                                         {DXOP_GS_INSTANCE_ID, WEFT_SV_GS_INSTANCE_ID},
                                         {DXOP_CONTROL_POINT_ID, WEFT_SV_OUTPUT_CONTROL_POINT_ID},
                                         {DXOP_DOMAIN_LOCATION, WEFT_SV_DOMAIN_LOCATION},
                                         {DXOP_PRIMITIVE_ID, WEFT_SV_PRIMITIVE_ID}};
    for (size_t i = 0; i < COUNT_OF(values); i++)
        if (values[i][0] == op)
            return (weft_system_value)values[i][1];
    return WEFT_SV_NONE;
}
