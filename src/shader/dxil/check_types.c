/* The types of LLVM's own instructions, and the objects that their pointers are in. */
#include "shader/dxil/checker.h"

static const dxil_type *type_of(const checker *c, uint32_t n) {
    return checked_operand(c, n)->type;
}

/* A scalar, a pointer, a handle, or a small struct of scalars. */
static bool can_be_value(const dxil_type *type) {
    if (type->kind != DXIL_STRUCT || dxil_is_handle(type))
        return dxil_is_scalar(type) || type->kind == DXIL_POINTER || type->kind == DXIL_STRUCT;
    bool is_flat = type->count && type->count <= type->words && type->words <= DXIL_MAX_VALUE_WORDS;
    for (uint32_t i = 0; is_flat && i < type->count; i++)
        is_flat = dxil_is_scalar(type->members[i].type);
    return is_flat;
}

static bool can_be_operand(const dxil_value *value) {
    bool is_address = value->kind == DXIL_GLOBAL || value->kind == DXIL_ADDRESS;
    return is_address ? value->type->kind == DXIL_POINTER
                      : can_be_value(value->type) &&
                            (value->kind <= DXIL_LITERAL || value->kind == DXIL_RESULT);
}

static bool is_valid_binary(const dxil_type *type, uint32_t op) {
    if (!dxil_is_float(type))
        return dxil_is_integer(type) && op < DXIL_BINARY_COUNT;
    return op <= DXIL_MUL || op == DXIL_SDIV || (op == DXIL_SREM && type->kind != DXIL_DOUBLE);
}

static bool is_valid_cast(const dxil_type *from, const dxil_type *to, uint32_t op) {
    bool are_integers = dxil_is_integer(from) && dxil_is_integer(to);
    bool are_pointers = from->kind == DXIL_POINTER && to->kind == DXIL_POINTER;
    switch (op) {
    case DXIL_TRUNC:
        return are_integers && dxil_width(to) < dxil_width(from);
    case DXIL_ZEXT:
    case DXIL_SEXT:
        return are_integers && dxil_width(to) > dxil_width(from);
    case DXIL_FPTOUI:
    case DXIL_FPTOSI:
        return dxil_is_float(from) && dxil_is_integer(to);
    case DXIL_UITOFP:
    case DXIL_SITOFP:
        return dxil_is_integer(from) && dxil_is_float(to);
    case DXIL_FPTRUNC:
    case DXIL_FPEXT:
        return dxil_is_float(from) && dxil_is_float(to) && from->kind != to->kind;
    case DXIL_BITCAST:
        return are_pointers || (dxil_is_scalar(from) && dxil_width(from) == dxil_width(to));
    default:
        return op == DXIL_ADDRSPACECAST && are_pointers;
    }
}

static bool is_valid_element_pointer(const checker *c) {
    if (type_of(c, 0)->kind != DXIL_POINTER)
        return false;
    const dxil_type *reached = &(dxil_type){DXIL_ARRAY, .element = type_of(c, 0)->element};
    for (uint32_t n = 1; reached && n < c->instruction->operand_count; n++) {
        const dxil_value *index = checked_operand(c, n);
        if (!dxil_is_integer(index->type) ||
            (reached->kind == DXIL_STRUCT && index->kind != DXIL_LITERAL))
            return false;
        reached = dxil_member_of(reached, index->bits).type;
    }
    return reached != NULL;
}

/* Whether the operands from `first` on all have `type`. */
static bool all_are(const checker *c, uint32_t first, const dxil_type *type) {
    for (uint32_t n = first; n < c->instruction->operand_count; n++)
        if (type_of(c, n) != type)
            return false;
    return true;
}

static bool is_valid_access(const checker *c) {
    const dxil_type *pointer = type_of(c, 0), *type = pointer->element;
    dxil_opcode opcode = c->instruction->opcode;
    if (pointer->kind != DXIL_POINTER || !dxil_is_scalar(type) || !all_are(c, 1, type))
        return false;
    if (opcode == DXIL_LOAD || opcode == DXIL_STORE)
        return opcode == DXIL_STORE || checked_result(c) == type;
    uint32_t op = opcode == DXIL_ATOMIC ? c->instruction->detail : DXIL_ATOMIC_XCHG;
    return dxil_is_integer(type) && dxil_width(type) % 32 == 0 && op < DXIL_ATOMIC_COUNT &&
           op != DXIL_ATOMIC_NAND && (opcode != DXIL_ATOMIC || checked_result(c) == type);
}

static bool is_valid_switch(const checker *c) {
    for (uint32_t n = 1; n < c->instruction->operand_count; n++)
        if (checked_operand(c, n)->kind != DXIL_LITERAL)
            return false;
    return dxil_is_integer(type_of(c, 0)) && all_are(c, 1, type_of(c, 0));
}

static bool has_valid_types(const checker *c) {
    const dxil_type *result = checked_result(c);
    uint32_t detail = c->instruction->detail;
    switch (c->instruction->opcode) {
    case DXIL_BINARY:
        return all_are(c, 0, result) && is_valid_binary(result, detail);
    case DXIL_CAST:
        return is_valid_cast(type_of(c, 0), result, detail);
    case DXIL_COMPARE:
        return all_are(c, 1, type_of(c, 0)) &&
               (dxil_is_float(type_of(c, 0))
                    ? detail < DXIL_FLOAT_PREDICATES
                    : dxil_is_integer(type_of(c, 0)) && detail >= DXIL_EQ && detail <= DXIL_SLE);
    case DXIL_SELECT:
        return type_of(c, 0)->kind == DXIL_I1 && all_are(c, 1, result);
    case DXIL_EXTRACT:
        return dxil_is_scalar(result) && dxil_member_of(type_of(c, 0), detail).type == result;
    case DXIL_INSERT:
        return type_of(c, 0) == result && dxil_is_scalar(type_of(c, 1)) &&
               dxil_member_of(result, detail).type == type_of(c, 1);
    case DXIL_PHI:
        return all_are(c, 0, result);
    case DXIL_ALLOCA:
        return result->kind == DXIL_POINTER && !result->address_space &&
               checked_operand(c, 0)->bits == 1;
    case DXIL_ELEMENT_POINTER:
        return is_valid_element_pointer(c);
    case DXIL_BRANCH:
        return !c->instruction->operand_count || type_of(c, 0)->kind == DXIL_I1;
    case DXIL_SWITCH:
        return is_valid_switch(c);
    case DXIL_RETURN:
    case DXIL_UNREACHABLE:
        return !c->instruction->operand_count;
    default:
        return is_valid_access(c);
    }
}

static weft_status check_object(const checker *c) {
    uint32_t origin = c->program->origins[c->instruction->operands[0]];
    dxil_opcode opcode = c->instruction->opcode;
    if (origin == DXIL_NONE)
        return check_refuse(c, "a pointer that is to no variable, or is cast to another width");
    const dxil_value *object = &c->module->values.items[origin];
    if (opcode != DXIL_LOAD && object->is_constant)
        return check_invalid(c, "a constant cannot be written");
    if (opcode > DXIL_STORE && object->type->address_space != DXIL_GROUP_SHARED)
        return check_invalid(c, "an atomic instruction needs a groupshared variable");
    return WEFT_OK;
}

/* The origin of the operands from `first` on. */
static weft_status merge_origins(const checker *c, uint32_t first, uint32_t *origin) {
    for (uint32_t n = first; n < c->instruction->operand_count; n++) {
        uint32_t other = c->program->origins[c->instruction->operands[n]];
        if (*origin != DXIL_NONE && other != DXIL_NONE && other != *origin)
            return check_refuse(c, "a choice among different resources or arrays");
        *origin = MIN(*origin, other);
    }
    return WEFT_OK;
}

static weft_status follow_origin(const checker *c) {
    const dxil_instruction *instruction = c->instruction;
    uint32_t *origins = c->program->origins;
    switch (instruction->opcode) {
    case DXIL_ALLOCA:
        origins[instruction->result] = instruction->result;
        return WEFT_OK;
    case DXIL_CAST:
    case DXIL_ELEMENT_POINTER:
        if (type_of(c, 0)->kind == DXIL_POINTER &&
            (instruction->opcode != DXIL_CAST ||
             weft_dxil_can_alias(type_of(c, 0), checked_result(c))))
            origins[instruction->result] = origins[instruction->operands[0]];
        return WEFT_OK;
    case DXIL_PHI:
    case DXIL_SELECT:
        return merge_origins(c, instruction->opcode == DXIL_SELECT, &origins[instruction->result]);
    case DXIL_LOAD:
    case DXIL_STORE:
    case DXIL_ATOMIC:
    case DXIL_COMPARE_EXCHANGE:
        return check_object(c);
    default:
        return WEFT_OK;
    }
}

weft_status weft_dxil_check_types(checker *c) {
    bool is_valid = !checked_result(c) || can_be_value(checked_result(c));
    for (uint32_t n = 0; n < c->instruction->operand_count; n++)
        is_valid &= can_be_operand(checked_operand(c, n));
    if (!is_valid || !has_valid_types(c))
        return check_invalid(c, "DXIL does not allow this instruction with these types");
    return follow_origin(c);
}
