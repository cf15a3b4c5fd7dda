/* Checks a program against Direct3D's rules. One that passes is safe to lower. */
#include "shader/sm4/validator.h"

PRINTF_LIKE(5, 0)
static void describe_fault(const sm4_validator *v, weft_error *error, weft_status status,
                           const char *rule, const char *format, va_list arguments) {
    weft_error_set_list(error, status, format, arguments);
    if (v->instruction)
        weft_shader_locate(v->shader, (uint32_t)(v->instruction - v->program->instructions.items),
                           error);
    if (rule)
        weft_error_set_rule(error, rule);
}

void weft_sm4_report(const sm4_validator *v, weft_error *error, weft_status status,
                     const char *rule, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    describe_fault(v, error, status, rule, format, arguments);
    va_end(arguments);
}

void weft_sm4_warn(const sm4_validator *v, const char *format, ...) {
    weft_error warning = {0};
    va_list arguments;
    va_start(arguments, format);
    describe_fault(v, &warning, WEFT_ERROR_INVALID, NULL, format, arguments);
    va_end(arguments);
    v->desc->warn(v->desc->user, &warning);
}

void weft_sm4_tolerate(const sm4_validator *v, const char *rule, const char *format, ...) {
    if (!v->desc->warn)
        return;
    weft_error warning = {0};
    va_list arguments;
    va_start(arguments, format);
    describe_fault(v, &warning, WEFT_ERROR_INVALID, rule, format, arguments);
    va_end(arguments);
    v->desc->warn(v->desc->user, &warning);
}

static weft_status check_availability(sm4_validator *v) {
    const sm4_opcode_info *info = &weft_sm4_opcodes[v->instruction->opcode];
    weft_stage stage = v->shader->info.stage;
    if (!(info->stages >> stage & 1)) {
        const char *rule = weft_sm4_rules(v->instruction->opcode)->stage;
        return sm4_refuse(v, rule, "%s is not allowed in %s%s", info->mnemonic,
                          v->shader->info.profile,
                          rule ? ": only a pixel shader has the derivatives that it needs" : "");
    }
    bool is_early = stage == WEFT_STAGE_COMPUTE && info->flags & SM4_IN_CS4;
    if (v->program->model >= info->first_model || is_early)
        return WEFT_OK;
    if (v->instruction->opcode != SM4_OP_RCP)
        return sm4_refuse(v, NULL, "%s needs shader model %u.%u, but this is %s", info->mnemonic,
                          info->first_model >> 4, info->first_model & 15, v->shader->info.profile);
    weft_sm4_tolerate(v, "RCP", "rcp needs shader model 5.0, but this is %s",
                      v->shader->info.profile);
    return WEFT_OK;
}

static weft_status check_statement(sm4_validator *v) {
    const sm4_opcode_info *info = &weft_sm4_opcodes[v->instruction->opcode];
    if (v->shader->info.stage == WEFT_STAGE_HULL && !v->phase)
        return sm4_refuse(v, NULL, "%s is in no phase of the hull shader", info->mnemonic);
    if (sm4_saturates(v->instruction) && !(info->flags & SM4_SAT))
        return sm4_refuse(v, NULL, "%s cannot take _sat", info->mnemonic);
    if (v->instruction->has_offsets && !(info->flags & SM4_OFFSET))
        return sm4_refuse(v, NULL, "%s cannot take immediate offsets", info->mnemonic);
    WEFT_TRY(weft_sm4_check_operands(v));
    return weft_sm4_check_access(v);
}

static weft_status check_program(sm4_validator *v) {
    WEFT_TRY(weft_sm4_find_symbols(v->shader, &v->memory, &v->symbols, v->error));
    for (uint32_t at = 0; at < v->program->instructions.count; at++) {
        v->instruction = &v->program->instructions.items[at];
        WEFT_TRY(check_availability(v));
        WEFT_TRY(sm4_is_declaration(v->instruction) ? weft_sm4_check_declaration(v)
                                                    : check_statement(v));
        WEFT_TRY(weft_sm4_check_linkage(v));
    }
    WEFT_TRY(weft_sm4_check_required_declarations(v));
    WEFT_TRY(weft_sm4_check_flow(v));
    if (!v->desc->warn)
        return WEFT_OK;
    weft_sm4_warn_of_declarations(v);
    return weft_sm4_warn_of_statements(v);
}

weft_status weft_sm4_validate(const weft_shader *shader, const weft_shader_desc *desc,
                              weft_error *error) {
    sm4_validator v = {.shader = shader,
                       .program = shader->sm4,
                       .desc = desc,
                       .error = error,
                       .memory = {.context = shader->context}};
    weft_status status = check_program(&v);
    weft_arena_release(&v.memory);
    return status;
}
