/* Which register may stand where in a statement, and whether it has been declared. */
#include "shader/sm4/validator.h"

/* The stages that have each input and each output. */
static const uint8_t input_stages[SM4_REGISTER_COUNT] = {
    [SM4_REG_INPUT] = SM4_ALL & ~SM4_CS,
    [SM4_REG_PRIMITIVE_ID] = SM4_GS | SM4_HS | SM4_DS | SM4_PS,
    [SM4_REG_OUTPUT_CONTROL_POINT_ID] = SM4_HS,
    [SM4_REG_FORK_INSTANCE_ID] = SM4_HS,
    [SM4_REG_JOIN_INSTANCE_ID] = SM4_HS,
    [SM4_REG_INPUT_CONTROL_POINT] = SM4_HS | SM4_DS,
    [SM4_REG_OUTPUT_CONTROL_POINT] = SM4_HS | SM4_DS,
    [SM4_REG_PATCH_CONSTANT] = SM4_HS | SM4_DS,
    [SM4_REG_DOMAIN_POINT] = SM4_DS,
    [SM4_REG_THREAD_ID] = SM4_CS,
    [SM4_REG_GROUP_ID] = SM4_CS,
    [SM4_REG_THREAD_ID_IN_GROUP] = SM4_CS,
    [SM4_REG_THREAD_INDEX_IN_GROUP] = SM4_CS,
    [SM4_REG_INPUT_COVERAGE] = SM4_PS,
    [SM4_REG_INNER_COVERAGE] = SM4_PS,
    [SM4_REG_GS_INSTANCE_ID] = SM4_GS,
    [SM4_REG_CYCLE_COUNTER] = SM4_ALL,
};

static const uint8_t output_stages[SM4_REGISTER_COUNT] = {
    [SM4_REG_OUTPUT] = SM4_ALL & ~SM4_CS,   [SM4_REG_DEPTH] = SM4_PS,
    [SM4_REG_DEPTH_GREATER_EQUAL] = SM4_PS, [SM4_REG_DEPTH_LESS_EQUAL] = SM4_PS,
    [SM4_REG_OUTPUT_COVERAGE] = SM4_PS,     [SM4_REG_STENCIL_REF] = SM4_PS,
};

bool weft_sm4_has_input(const sm4_validator *v, sm4_register type) {
    return input_stages[type] >> v->shader->info.stage & 1;
}

bool weft_sm4_has_output(const sm4_validator *v, sm4_register type) {
    return output_stages[type] >> v->shader->info.stage & 1;
}

static bool is_temporary(sm4_register type) {
    return type == SM4_REG_TEMP || type == SM4_REG_INDEXABLE_TEMP;
}

static bool is_readable(const sm4_validator *v, sm4_register type) {
    return is_temporary(type) || weft_sm4_has_input(v, type) || type == SM4_REG_IMMEDIATE32 ||
           type == SM4_REG_IMMEDIATE64 || type == SM4_REG_CONSTANT_BUFFER ||
           type == SM4_REG_IMMEDIATE_BUFFER || type == SM4_REG_THIS;
}

/* NULL if a register of `type` suits the layout's `letter`; otherwise, what would. */
static const char *expected_register(const sm4_validator *v, char letter, sm4_register type) {
    sm4_opcode opcode = v->instruction->opcode;
    bool is_memory = type == SM4_REG_UAV || type == SM4_REG_SHARED;
    switch (letter) {
    case 't':
        if (opcode == SM4_OP_RESINFO)
            return type == SM4_REG_RESOURCE || type == SM4_REG_UAV ? NULL : "t# or u#";
        if (opcode == SM4_OP_SAMPLE_INFO || opcode == SM4_OP_SAMPLE_POS)
            return type == SM4_REG_RESOURCE || type == SM4_REG_RASTERIZER ? NULL
                                                                          : "t# or rasterizer";
        return type == SM4_REG_RESOURCE ? NULL : "a resource, t#";
    case 's':
        return type == SM4_REG_SAMPLER ? NULL : "a sampler, s#";
    case 'm':
        return is_memory || type == SM4_REG_RESOURCE ? NULL : "t#, u# or g#";
    case 'M':
        return is_memory ? NULL : "u# or g#";
    case 'l':
        return type == SM4_REG_LABEL || (type == SM4_REG_FUNCTION_BODY && opcode == SM4_OP_LABEL)
                   ? NULL
                   : "a label, l#";
    case 'e':
        return type == SM4_REG_STREAM ? NULL : "a stream, m#";
    case 'p':
        return type == SM4_REG_INTERFACE ? NULL : "an interface, fp#";
    default:
        if (!sm4_is_destination(letter))
            return is_readable(v, type) ? NULL : "r#, x#, cb#, icb, an input or an immediate";
        return is_temporary(type) || weft_sm4_has_output(v, type) || type == SM4_REG_NULL
                   ? NULL
                   : "r#, x#, an output or null";
    }
}

static weft_status check_index_count(sm4_validator *v, const sm4_operand *operand) {
    uint32_t count = weft_sm4_registers[operand->type].indices;
    weft_stage stage = v->shader->info.stage;
    if (operand->type == SM4_REG_INPUT)
        count +=
            stage == WEFT_STAGE_GEOMETRY || (stage == WEFT_STAGE_HULL && operand->index_count == 2);
    else if (weft_sm4_slot_count(operand->type))
        count += sm4_slot_axis(v->program);
    if (operand->index_count != count)
        return sm4_refuse(v, NULL, "%s takes %u %s in %s, not %u", sm4_register_name(operand),
                          count, count == 1 ? "index" : "indices", v->shader->info.profile,
                          operand->index_count);
    return WEFT_OK;
}

/* For t#, s#, u#, cb#, g#, x# and l#. */
static weft_status check_declared(sm4_validator *v, const sm4_operand *operand, const char *rule) {
    const sm4_instruction *declaration = sm4_declaration_of(&v->symbols, operand);
    if (!declaration || (declaration > v->instruction && operand->type != SM4_REG_LABEL))
        return sm4_refuse(v, rule, "%s%u is %s", sm4_register_name(operand),
                          operand->index[0].offset,
                          declaration ? "used before it is declared" : "not declared");
    return WEFT_OK;
}

static weft_status check_slot(sm4_validator *v, const sm4_operand *operand) {
    const sm4_rules *rules = weft_sm4_rules(v->instruction->opcode);
    const char *name = sm4_register_name(operand);
    bool is_constants = operand->type == SM4_REG_CONSTANT_BUFFER;
    if (operand->index[0].relative) {
        if (v->program->model == SM4_MODEL_5_0 && operand->type != SM4_REG_UAV)
            return WEFT_OK; /* E11: a slot that turns out not to be declared is empty. */
        return sm4_refuse(v, is_constants ? NULL : rules->resource,
                          "%s# cannot be relatively addressed in %s", name,
                          v->shader->info.profile);
    }
    /* fxc lets a literal stray outside a range of model 5.1; it too finds an empty slot. */
    return check_declared(v, operand, is_constants ? NULL : rules->declared);
}

/* A row of a signature is not enough: stages are linked by what they declare. */
static bool is_declared_port(const sm4_validator *v, sm4_register type, uint32_t index) {
    if (type == SM4_REG_OUTPUT && v->phase > SM4_OP_HS_CONTROL_POINT_PHASE)
        type = SM4_REG_PATCH_CONSTANT;
    bool is_output = output_stages[type] || sm4_is_output_port(v->shader, type);
    const weft_port *ports = is_output ? v->shader->outputs.items : v->shader->inputs.items;
    for (uint32_t stream = 0; stream < SM4_STREAMS; stream++) {
        for (uint32_t c = 0; c < 4; c++) {
            uint32_t port = sm4_port(v->program, type, index, c, stream);
            if (port != SM4_NO_PORT && ports[port].is_used)
                return true;
        }
    }
    return false;
}

static const char *declaration_for(const sm4_validator *v, sm4_register type) {
    if (type == SM4_REG_OUTPUT)
        return "dcl_output";
    return v->shader->info.stage == WEFT_STAGE_PIXEL ? "dcl_input_ps" : "dcl_input";
}

/* Compilers name undeclared components in swizzles, so only the register has to be declared. */
static weft_status check_port(sm4_validator *v, const sm4_operand *operand) {
    const char *name = sm4_register_name(operand);
    if (operand->type == SM4_REG_CYCLE_COUNTER || operand->type == SM4_REG_FORK_INSTANCE_ID ||
        operand->type == SM4_REG_JOIN_INSTANCE_ID)
        return WEFT_OK; /* These are not ports. */
    if (!operand->index_count)
        return is_declared_port(v, operand->type, 0)
                   ? WEFT_OK
                   : sm4_refuse(v, NULL, "%s is not declared", name);
    const sm4_index *vertex = operand->index, *index = vertex + operand->index_count - 1;
    uint32_t vertices = v->shader->info.input_vertices;
    if (vertex != index && !vertex->relative && vertices && vertex->offset >= vertices)
        return sm4_refuse(v, NULL, "the input primitive has no vertex %u", vertex->offset);
    if (index->relative && !v->has_index_range[operand->type] && !sm4_is_tessellation(v))
        return sm4_refuse(v, NULL, "indexing %s# needs dcl_indexrange", name);
    if (!index->relative && !is_declared_port(v, operand->type, index->offset))
        return sm4_refuse(v, NULL, "%s%u is not declared: it needs %s", name, index->offset,
                          declaration_for(v, operand->type));
    return WEFT_OK;
}

static weft_status check_array_element(sm4_validator *v, const sm4_operand *operand) {
    WEFT_TRY(check_declared(v, operand, NULL));
    uint32_t size = sm4_declaration_of(&v->symbols, operand)->words[1];
    const sm4_index *element = &operand->index[1];
    if (!element->relative && element->offset >= size)
        return sm4_refuse(v, NULL, "x%u has %u registers, so it has no register %u",
                          operand->index[0].offset, size, element->offset);
    return WEFT_OK;
}

/* For the registers that only a literal can name. */
static weft_status check_numbered(sm4_validator *v, const sm4_operand *operand) {
    uint32_t number = operand->index[0].offset;
    if (operand->index[0].relative)
        return sm4_refuse(v, NULL, "%s# cannot be relatively addressed",
                          sm4_register_name(operand));
    switch (operand->type) {
    case SM4_REG_TEMP:
        return number < v->temporaries ? WEFT_OK : weft_sm4_add_temporary(v, number);
    case SM4_REG_STREAM:
        if (number >= SM4_STREAMS)
            return sm4_refuse(v, NULL, "there is no stream past m%u", SM4_STREAMS - 1);
        return WEFT_OK;
    case SM4_REG_INDEXABLE_TEMP:
        return check_array_element(v, operand);
    default:
        return check_declared(v, operand, NULL);
    }
}

static weft_status check_register(sm4_validator *v, const sm4_operand *operand) {
    sm4_register type = operand->type;
    WEFT_TRY(check_index_count(v, operand));
    for (uint32_t n = 0; n < operand->index_count; n++) {
        const sm4_operand *relative = operand->index[n].relative;
        if (!relative)
            continue;
        if (!is_readable(v, relative->type) || relative->negate || relative->absolute)
            return sm4_refuse(v, NULL, "an index must be a readable register with no modifier");
        WEFT_TRY(check_register(v, relative));
    }
    if (weft_sm4_slot_count(type))
        return check_slot(v, operand);
    if (input_stages[type] || output_stages[type])
        return check_port(v, operand);
    if (is_temporary(type) || type == SM4_REG_SHARED || type == SM4_REG_LABEL ||
        type == SM4_REG_STREAM)
        return check_numbered(v, operand);
    if (type == SM4_REG_IMMEDIATE_BUFFER && !v->has_immediate_buffer)
        return sm4_refuse(v, NULL, "icb is not declared");
    return WEFT_OK;
}

static weft_status check_modifiers(sm4_validator *v, const sm4_operand *operand, char letter,
                                   const char *rule) {
    bool is_float = strchr("fdx", letter), is_integer = strchr("iubc", letter);
    if ((operand->negate && !is_float && !is_integer) || (operand->absolute && !is_float))
        return sm4_refuse(v, rule, "%s cannot take %s its %s operand", sm4_checked_name(v),
                          operand->absolute ? "the absolute value of" : "the negative of",
                          sm4_register_name(operand));
    return WEFT_OK;
}

static weft_status check_double_mask(sm4_validator *v) {
    const sm4_operand *destination = v->instruction->operands;
    const char *layout = weft_sm4_opcodes[v->instruction->opcode].layout;
    uint32_t mask = destination->mask;
    if (destination->type == SM4_REG_NULL)
        return WEFT_OK;
    if (layout[0] == 'D' && mask != 0x3 && mask != 0xc && mask != 0xf)
        return sm4_refuse(v, NULL, "a double is written to .xy, .zw or .xyzw");
    if (layout[0] != 'D' && layout[1] == 'd' && __builtin_popcount(mask) > 2)
        return sm4_refuse(v, NULL, "%s writes one or two components", sm4_checked_name(v));
    return WEFT_OK;
}

weft_status weft_sm4_check_operands(sm4_validator *v) {
    const sm4_instruction *instruction = v->instruction;
    const sm4_rules *rules = weft_sm4_rules(instruction->opcode);
    for (uint32_t n = 0; n < instruction->operand_count; n++) {
        const sm4_operand *operand = &instruction->operands[n];
        char letter = sm4_operand_letter(instruction->opcode, n);
        const char *rule = letter == 't' || letter == 's' ? rules->resource : rules->operands;
        const char *need = expected_register(v, letter, operand->type);
        if (need)
            return sm4_refuse(v, rule, "operand %u of %s must be %s, not %s", n + 1,
                              sm4_checked_name(v), need, sm4_register_name(operand));
        WEFT_TRY(check_modifiers(v, operand, letter, rule));
        WEFT_TRY(check_register(v, operand));
    }
    if (sm4_evaluates_input(instruction->opcode) && instruction->operands[1].type != SM4_REG_INPUT)
        return sm4_refuse(v, NULL, "%s evaluates an input, v#", sm4_checked_name(v));
    return instruction->operand_count ? check_double_mask(v) : WEFT_OK;
}
