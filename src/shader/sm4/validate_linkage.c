/* The rules of class linkage (D3D11.3 §22.3.49 to §22.3.51, and §22.7.19). */
#include "shader/sm4/linkage.h"
#include "shader/sm4/validator.h"

static weft_status check_table(sm4_validator *v) {
    uint32_t number = v->instruction->words[0], count;
    if (sm4_lookup(&v->symbols, SM4_REG_FUNCTION_TABLE, number) != v->instruction)
        return sm4_refuse(v, NULL, "ft%u is declared twice", number);
    const uint32_t *bodies = sm4_table_bodies(v->instruction, &count);
    for (uint32_t i = 0; i < count; i++)
        if (!sm4_lookup(&v->symbols, SM4_REG_FUNCTION_BODY, bodies[i]))
            return sm4_refuse(v, NULL, "ft%u lists fb%u, which has no label", number, bodies[i]);
    return WEFT_OK;
}

static weft_status check_interface(sm4_validator *v) {
    sm4_interface declared = sm4_declared_interface(v->instruction);
    if (!declared.count)
        return sm4_refuse(v, NULL, "fp%u needs at least one element", declared.slot);
    if ((uint64_t)declared.slot + declared.count > WEFT_MAX_INTERFACE_SLOTS)
        return sm4_exceed(v, "interfaces are limited to %u slots", WEFT_MAX_INTERFACE_SLOTS);
    for (uint32_t slot = declared.slot; slot < declared.slot + declared.count; slot++) {
        const weft_interface *first = weft_interface_at(v->shader, slot);
        if (!first || first->tables != declared.tables)
            return sm4_refuse(v, NULL, "fp%u is declared twice", slot);
    }
    for (uint32_t i = 0; i < declared.table_count; i++) {
        uint32_t number = declared.tables[i], count;
        const sm4_instruction *table = sm4_lookup(&v->symbols, SM4_REG_FUNCTION_TABLE, number);
        if (!table)
            return sm4_refuse(v, NULL, "ft%u is not declared", number);
        sm4_table_bodies(table, &count);
        if (count != declared.call_sites)
            return sm4_refuse(v, NULL,
                              "fp%u has %u call sites, so ft%u needs as many bodies, not %u",
                              declared.slot, declared.call_sites, number, count);
    }
    return WEFT_OK;
}

static weft_status check_call(sm4_validator *v) {
    const sm4_index *index = v->instruction->operands->index;
    if (index[0].relative)
        return sm4_refuse(v, NULL, "only the second index of fp# may be relative");
    const weft_interface *called = weft_sm4_called_interface(v->shader, v->instruction);
    if (!called)
        return sm4_refuse(v, NULL, "no dcl_interface declares fp%u[%u]", index[0].offset,
                          index[1].relative ? 0 : index[1].offset);
    /* The interface's declaration sees to it that its tables are all of one length. */
    const sm4_instruction *table =
        called->class_count ? sm4_lookup(&v->symbols, SM4_REG_FUNCTION_TABLE, called->tables[0])
                            : NULL;
    uint32_t call_sites = UINT32_MAX;
    if (table)
        sm4_table_bodies(table, &call_sites);
    if (v->instruction->words[0] >= call_sites)
        return sm4_refuse(v, NULL, "fp%u has no call site %u", called->slot,
                          v->instruction->words[0]);
    return WEFT_OK;
}

weft_status weft_sm4_check_linkage(sm4_validator *v) {
    const sm4_operand *label = v->instruction->operands;
    switch (v->instruction->opcode) {
    case SM4_OP_DCL_FUNCTION_TABLE:
        return check_table(v);
    case SM4_OP_DCL_INTERFACE:
        return check_interface(v);
    case SM4_OP_FCALL:
        return check_call(v);
    case SM4_OP_LABEL:
        if (label->type == SM4_REG_FUNCTION_BODY &&
            sm4_declaration_of(&v->symbols, label) != v->instruction)
            return sm4_refuse(v, NULL, "fb%u is defined twice", label->index[0].offset);
        return WEFT_OK;
    default:
        return WEFT_OK;
    }
}
