/* Calls, against the table of operations. */
#include "shader/dxil/checker.h"

static const char scalar_letters[] = "18wilhfd"; /* by dxil_type_kind */

typedef struct call_checker {
    checker *c;
    const dxil_operation *operation;
    const dxil_type *overload; /* once it has been met */
} call_checker;

static bool is_scalar_of(call_checker *call, char letter, const dxil_type *type) {
    if (!type || !dxil_is_scalar(type) || type->odd_width)
        return false;
    if (letter != 'o')
        return scalar_letters[type->kind] == letter;
    if (!call->overload)
        call->overload = type;
    return type == call->overload && strchr(call->operation->overloads, scalar_letters[type->kind]);
}

static bool is_struct_of(call_checker *call, const char *letters, const dxil_type *type) {
    if (!type || type->kind != DXIL_STRUCT || type->count != strlen(letters) ||
        type->words > DXIL_MAX_VALUE_WORDS)
        return false;
    for (uint32_t i = 0; i < type->count; i++)
        if (!is_scalar_of(call, letters[i], type->members[i].type))
            return false;
    return true;
}

static bool is_valid_result(call_checker *call, const dxil_type *type) {
    switch (call->operation->result) {
    case 'v':
        return !type;
    case 'H':
        return type && dxil_is_handle(type);
    case 'R':
        return is_struct_of(call, "ooooi", type);
    case 'Q':
        return is_struct_of(call, "oo", type) || is_struct_of(call, "oooo", type) ||
               is_struct_of(call, "oooooooo", type);
    case 'P':
        return is_struct_of(call, "ff", type);
    case '2':
        return is_struct_of(call, "ii", type);
    case '4':
        return is_struct_of(call, "iiii", type);
    case 'C':
        return is_struct_of(call, "i1", type);
    default:
        return is_scalar_of(call, call->operation->result, type);
    }
}

static bool is_handle_of(const checker *c, char letter, uint32_t n) {
    uint32_t origin = c->program->origins[c->instruction->operands[n]];
    if (!dxil_is_handle(checked_operand(c, n)->type) || origin == DXIL_NONE)
        return false;
    if (letter == 'H' || origin == DXIL_UNTYPED_HEAP)
        return letter == 'H';
    const dxil_range *range = &c->program->ranges.items[origin];
    weft_resource_kind kind = range->resource.kind;
    if (letter == 'B')
        return kind == WEFT_RESOURCE_CONSTANTS ||
               (kind == WEFT_RESOURCE_TEXTURE && range->shape == DXIL_TBUFFER);
    if (letter == 'S')
        return kind == WEFT_RESOURCE_SAMPLER;
    return range->resource.shape != WEFT_SHAPE_UNKNOWN &&
           (kind == WEFT_RESOURCE_UAV
                ? !strchr(weft_dxil_operation(checked_operand(c, 0)->bits)->arguments, 'S')
                : letter == 'T');
}

static bool is_valid_argument(call_checker *call, char letter, uint32_t n) {
    const dxil_value *value = checked_operand(call->c, n);
    if (strchr("TUSBH", letter))
        return is_handle_of(call->c, letter, n);
    if (letter == 'k')
        return value->kind == DXIL_LITERAL || value->kind == DXIL_AGGREGATE;
    if (letter == 'c')
        return value->kind <= DXIL_LITERAL && dxil_is_integer(value->type);
    return (value->kind <= DXIL_LITERAL || value->kind == DXIL_RESULT) &&
           is_scalar_of(call, letter, value->type);
}

static uint64_t literal(const checker *c, uint32_t argument) {
    return checked_operand(c, 1 + argument)->bits;
}

/* The arguments start with the element, its row and its column. */
static weft_status use_element(const checker *c, signature_kind kind) {
    const dxil_signature *signature = &c->program->signatures[kind];
    if (literal(c, 0) >= signature->count ||
        literal(c, 2) >= signature->items[literal(c, 0)].columns)
        return check_invalid(c, "the signature has no such element or column");
    weft_port *port = &signature->items[literal(c, 0)].port;
    if (weft_span_is(span_of(port->semantic), "SV_Barycentrics"))
        return check_refuse(c, "SV_Barycentrics");
    port->is_used = true;
    return WEFT_OK;
}

static weft_status check_below(const checker *c, uint32_t argument, uint32_t end) {
    if (literal(c, argument) < end)
        return WEFT_OK;
    return check_invalid(c, "argument %u must be below %u", argument + 1, end);
}

static weft_status check_offsets(const checker *c) {
    enum { FIRST_OFFSET = 7 };
    for (uint32_t n = FIRST_OFFSET; n < FIRST_OFFSET + 3; n++) {
        if (checked_operand(c, n)->kind == DXIL_RESULT)
            return check_refuse(c, "the variable texel offsets of shader model 6.7");
        if ((uint32_t)checked_operand(c, n)->bits + 8 >= 16)
            return check_invalid(c, "a texel offset must be from -8 to 7");
    }
    return WEFT_OK;
}

static void note_atomic(const checker *c) {
    uint32_t range = c->program->origins[c->instruction->operands[1]];
    weft_resource *uav = &c->program->ranges.items[range].resource;
    uav->atomic_size = MAX(uav->atomic_size, 4 * checked_result(c)->words);
}

static weft_status check_literals(checker *c, dxil_op op) {
    switch (op) {
    case DXOP_LOAD_INPUT:
    case DXOP_EVAL_SNAPPED:
    case DXOP_EVAL_SAMPLE:
    case DXOP_EVAL_CENTROID:
        return use_element(c, SIGNATURE_INPUT);
    case DXOP_LOAD_CONTROL_POINT:
        if (!c->shader->info.has_control_point_phase)
            return use_element(c, SIGNATURE_INPUT);
        return use_element(c, SIGNATURE_OUTPUT);
    case DXOP_STORE_OUTPUT:
        return use_element(c, SIGNATURE_OUTPUT);
    case DXOP_LOAD_PATCH_CONSTANT:
    case DXOP_STORE_PATCH_CONSTANT:
        return use_element(c, SIGNATURE_PATCH);
    case DXOP_THREAD_ID:
    case DXOP_GROUP_ID:
    case DXOP_THREAD_IN_GROUP:
    case DXOP_DOMAIN_LOCATION:
    case DXOP_PACK:
        return check_below(c, 0, 3);
    case DXOP_EMIT:
    case DXOP_CUT:
    case DXOP_EMIT_THEN_CUT:
        return check_below(c, 0, SM4_STREAMS);
    case DXOP_WAVE_OP:
    case DXOP_PREFIX_OP:
        return check_below(c, 1, 4);
    case DXOP_WAVE_BIT:
    case DXOP_QUAD_OP:
        return check_below(c, 1, 3);
    case DXOP_MULTI_PREFIX_OP:
        return check_below(c, 5, 5);
    case DXOP_ATOMIC:
        return check_below(c, 1, 9);
    case DXOP_GATHER:
    case DXOP_GATHER_CMP:
        return check_below(c, 8, 4);
    case DXOP_SAMPLE:
    case DXOP_SAMPLE_BIAS:
    case DXOP_SAMPLE_LEVEL:
    case DXOP_SAMPLE_GRAD:
    case DXOP_SAMPLE_CMP:
    case DXOP_SAMPLE_CMP_ZERO:
    case DXOP_SAMPLE_CMP_GRAD:
        return check_offsets(c);
    default:
        return weft_dxil_operation(op)->result == 'H' ? weft_dxil_check_new_handle(c, op) : WEFT_OK;
    }
}

static weft_status check_other_call(const checker *c) {
    static const char lifetime[] = "llvm.lifetime.";
    const char *name = c->module->values.items[c->instruction->detail].name;
    if (name && strncmp(name, lifetime, strlen(lifetime)) == 0 && !checked_result(c))
        return WEFT_OK;
    return check_refuse(c, "a function that was not inlined");
}

static weft_status check_quads(const checker *c, const dxil_operation *operation) {
    const weft_shader *shader = c->shader;
    bool is_wave_operation = !strncmp(operation->name, "Quad", strlen("Quad"));
    if (operation->stages != DXIL_QUADS || shader->info.stage != WEFT_STAGE_COMPUTE)
        return WEFT_OK;
    const uint32_t *size = shader->info.group_size;
    c->shader->has_square_quads = shader->info.minor >= 6 && size[0] % 2 == 0 && size[1] % 2 == 0;
    if (!is_wave_operation && shader_group_size(shader) % 4)
        return check_invalid(c, "derivatives need a group that is made of whole quads");
    return WEFT_OK;
}

static bool is_in_its_phase(const checker *c, dxil_op op) {
    if (c->flow == &c->program->flows[DXIL_PATCH_CONSTANTS])
        return op != DXOP_STORE_OUTPUT && op != DXOP_CONTROL_POINT_ID;
    return op != DXOP_STORE_PATCH_CONSTANT && op != DXOP_LOAD_CONTROL_POINT;
}

weft_status weft_dxil_check_call(checker *c) {
    uint32_t op = weft_dxil_called_op(c->module, c->instruction);
    call_checker call = {c, weft_dxil_operation(op)};
    const dxil_operation *operation = call.operation;
    if (op == DXIL_NONE)
        return check_other_call(c);
    if (weft_dxil_missing_feature(op) && !operation)
        return check_refuse(c, weft_dxil_missing_feature(op));
    if (!operation)
        return weft_fail(c->error, WEFT_ERROR_UNSUPPORTED, "Weft does not know DXIL operation %u",
                         op);
    if (!(operation->stages >> c->shader->info.stage & 1))
        return check_invalid(c, "%s has no %s", c->shader->info.profile, operation->name);
    if (!is_in_its_phase(c, op))
        return check_invalid(c, "this part of a hull shader has no %s", operation->name);
    if (c->instruction->operand_count != 1 + strlen(operation->arguments))
        return check_invalid(c, "%s takes %zu arguments", operation->name,
                             strlen(operation->arguments));
    if (!is_valid_result(&call, checked_result(c)))
        return check_invalid(c, "%s cannot give this type", operation->name);
    for (uint32_t n = 1; n < c->instruction->operand_count; n++)
        if (!is_valid_argument(&call, operation->arguments[n - 1], n))
            return check_invalid(c, "argument %u of %s is of the wrong kind", n, operation->name);
    c->program->uses[op] = true;
    if (op == DXOP_ATOMIC || op == DXOP_COMPARE_EXCHANGE)
        note_atomic(c);
    WEFT_TRY(check_quads(c, operation));
    return check_literals(c, op);
}
