/* Each instruction's opcode, modifiers and operands. */
#include "shader/sm3/preshader.h"
#include "shader/sm3/validator.h"

PRINTF_LIKE(5, 0)
static void describe_fault(const sm3_validator *v, weft_error *error, weft_status status,
                           const char *rule, const char *format, va_list args) {
    weft_error_set_list(error, status, format, args);
    weft_error_set_rule(error, rule);
    weft_shader_locate(v->shader, v->at, error);
}

void weft_sm3_report(const sm3_validator *v, weft_status status, const char *rule,
                     const char *format, ...) {
    va_list args;
    va_start(args, format);
    describe_fault(v, v->error, status, rule, format, args);
    va_end(args);
}

PRINTF_LIKE(3, 0)
static void warn(const sm3_validator *v, const char *rule, const char *format, va_list args) {
    weft_error warning = {0};
    describe_fault(v, &warning, WEFT_ERROR_INVALID, rule, format, args);
    if (v->desc->warn)
        v->desc->warn(v->desc->user, &warning);
}

void weft_sm3_warn(const sm3_validator *v, const char *format, ...) {
    va_list args;
    va_start(args, format);
    warn(v, "", format, args);
    va_end(args);
}

void weft_sm3_warn_if_pedantic(const sm3_validator *v, const char *rule, const char *format, ...) {
    va_list args;
    va_start(args, format);
    if (v->desc->pedantic)
        warn(v, rule, format, args);
    va_end(args);
}

static const char *profile_name(const sm3_validator *v) {
    return v->program->profile->name;
}

static weft_status check_address(sm3_validator *v, const sm3_operand *operand) {
    bool can_be_relative =
        operand->file == SM3_C
            ? sm3_is(v->program, VS_ANY | PS_3)
            : (operand->file == SM3_V || operand->file == SM3_O) && sm3_is(v->program, SM_3);
    if (!can_be_relative)
        return sm3_invalid(v, "%s cannot address %s# relatively", profile_name(v),
                           weft_sm3_files[operand->file].name);
    if (!weft_sm3_register_count(v->program->profile, operand->address_file))
        return sm3_invalid(v, "%s has no address register a0", profile_name(v));
    return WEFT_OK;
}

/* That the register exists, and so do the `rows` - 1 after it. */
static weft_status check_register(sm3_validator *v, const sm3_operand *operand, uint32_t rows) {
    char name[SM3_NAME_SIZE];
    uint32_t count = weft_sm3_register_count(v->program->profile, operand->file);
    if (!count)
        return sm3_invalid(v, "%s has no register %s", profile_name(v),
                           weft_sm3_register_name(operand, name));
    if (operand->index + rows > count) {
        sm3_operand last = {.file = operand->file, .index = (uint16_t)(count - 1)};
        return sm3_invalid(v, "register %s%u is out of range: the last in %s is %s",
                           weft_sm3_files[operand->file].name, MAX(operand->index, count),
                           profile_name(v), weft_sm3_register_name(&last, name));
    }
    return operand->is_relative ? check_address(v, operand) : WEFT_OK;
}

static bool needs_declaration(const sm3_validator *v, sm3_file file) {
    return file == SM3_O || file == SM3_S ||
           (weft_sm3_files[file].flags & SM3_IN && sm3_is(v->program, SM_2_UP));
}

static weft_status check_use(sm3_validator *v, const sm3_operand *operand, uint32_t rows) {
    WEFT_TRY(check_register(v, operand, rows));
    if (!needs_declaration(v, operand->file) || operand->is_relative)
        return WEFT_OK;
    char name[SM3_NAME_SIZE];
    for (sm3_operand row = *operand; row.index < operand->index + rows; row.index++)
        if (!v->declared[row.file][row.index])
            return sm3_invalid(v, "%s is used without a dcl", weft_sm3_register_name(&row, name));
    return WEFT_OK;
}

static weft_status check_dcl(sm3_validator *v, const sm3_instruction *instruction) {
    const sm3_operand *destination = &instruction->destination;
    char name[SM3_NAME_SIZE];
    weft_sm3_register_name(destination, name);
    if (!needs_declaration(v, destination->file) && destination->file != SM3_V)
        return sm3_invalid(v, "%s cannot be declared: dcl is for inputs, o# and s#", name);
    if (destination->file == SM3_S && !instruction->texture_type)
        return sm3_refuse(v, WEFT_ERROR_INVALID, "T11",
                          "declare the sampler %s with dcl_2d, dcl_cube or dcl_volume", name);
    if (destination->file != SM3_S && instruction->texture_type)
        return sm3_invalid(v, "%s is not a sampler, so it has no texture type", name);
    if (v->declared[destination->file][destination->index] & destination->mask)
        return sm3_invalid(v, "%s is declared twice", name);
    v->declared[destination->file][destination->index] |= destination->mask;
    if (destination->file == SM3_S)
        v->texture_types[destination->index] = instruction->texture_type;
    return WEFT_OK;
}

static weft_status check_declaration(sm3_validator *v, const sm3_instruction *instruction) {
    const sm3_operand *destination = &instruction->destination;
    const char *mnemonic = sm3_info(instruction)->mnemonic;
    WEFT_TRY(check_register(v, destination, 1));
    if (destination->is_relative)
        return sm3_invalid(v, "%s cannot have a relative address", mnemonic);
    if (instruction->op == SM3_OP_DCL)
        return check_dcl(v, instruction);
    sm3_file file = instruction->op == SM3_OP_DEF    ? SM3_C
                    : instruction->op == SM3_OP_DEFI ? SM3_I
                                                     : SM3_B;
    if (destination->file != file)
        return sm3_invalid(v, "%s can define only %s# registers", mnemonic,
                           weft_sm3_files[file].name);
    return WEFT_OK;
}

/* What the instruction's destination must be, or NULL if it is that. */
static const char *expected_destination(const sm3_validator *v,
                                        const sm3_instruction *instruction) {
    sm3_file file = instruction->destination.file;
    uint32_t flags = weft_sm3_files[file].flags;
    if (sm3_info(instruction)->flags & SM3_STAGE)
        return file == SM3_T ? NULL : "a t# register";
    switch (instruction->op) {
    case SM3_OP_TEXKILL:
        return file == SM3_R || file == SM3_T || file == SM3_V ? NULL : "an r#, t# or v# register";
    case SM3_OP_MOVA:
        return file == SM3_A ? NULL : "a0";
    case SM3_OP_SETP:
        return file == SM3_P ? NULL : "p0";
    default:
        break;
    }
    if (file == SM3_A && instruction->op == SM3_OP_MOV)
        return NULL;
    if (file == SM3_T && sm3_is(v->program, PS_STAGED))
        return NULL;
    return flags & SM3_WRITABLE && file != SM3_A && file != SM3_P ? NULL
                                                                  : "a temporary or an output";
}

static weft_status check_destination(sm3_validator *v, const sm3_instruction *instruction) {
    char name[SM3_NAME_SIZE];
    WEFT_TRY(check_use(v, &instruction->destination, 1));
    const char *wanted = expected_destination(v, instruction);
    if (wanted)
        return sm3_invalid(v, "the destination of %s must be %s, not %s",
                           sm3_info(instruction)->mnemonic, wanted,
                           weft_sm3_register_name(&instruction->destination, name));
    if (instruction->shift && !sm3_is(v->program, PS_1))
        return sm3_invalid(v, "only ps_1_x has the modifier _%s",
                           weft_sm3_shifts[instruction->shift]);
    return WEFT_OK;
}

/* What a source of this kind, a letter of the opcode table, must be; NULL if it is that. */
static const char *expected_source(char kind, sm3_file file) {
    switch (kind) {
    case 's':
        return file == SM3_S ? NULL : "a sampler";
    case 'c':
        return file == SM3_B || file == SM3_P ? NULL : "b# or p0";
    case 'p':
        return file == SM3_P ? NULL : "p0";
    case 'i':
        return file == SM3_I ? NULL : "an i# register";
    case 'a':
        return file == SM3_AL ? NULL : "aL";
    case 'l':
        return file == SM3_L ? NULL : "a label";
    default:
        return weft_sm3_files[file].flags & SM3_READABLE ? NULL
                                                         : "a temporary, an input or a c# constant";
    }
}

static bool takes_modifier(const sm3_instruction *instruction, char kind, sm3_modifier modifier) {
    if (modifier == SM3_NOT)
        return kind == 'c' || kind == 'p';
    if (modifier == SM3_DZ || modifier == SM3_DW)
        return instruction->op == SM3_OP_TEXCRD || instruction->op == SM3_OP_TEXLD_1;
    return kind == 'v' || modifier == SM3_PLAIN;
}

static weft_status check_source(sm3_validator *v, const sm3_instruction *instruction,
                                const sm3_operand *source, char kind, uint32_t rows) {
    char name[SM3_NAME_SIZE];
    const char *mnemonic = sm3_info(instruction)->mnemonic;
    const char *wanted = expected_source(kind, source->file);
    if (wanted)
        return sm3_invalid(v, "%s needs %s where it has %s", mnemonic, wanted,
                           weft_sm3_register_name(source, name));
    WEFT_TRY(check_use(v, source, rows));
    const sm3_modifier_info *modifier = &weft_sm3_modifiers[source->modifier];
    if (!sm3_is(v->program, modifier->profiles) ||
        !takes_modifier(instruction, kind, source->modifier))
        return sm3_invalid(v, "%s cannot read %s%s%s in %s", mnemonic, modifier->prefix,
                           weft_sm3_register_name(source, name), modifier->suffix, profile_name(v));
    return WEFT_OK;
}

static bool is_colour_arithmetic(const sm3_instruction *instruction) {
    return sm3_info(instruction)->flags == SM3_WRITES && instruction->op != SM3_OP_TEXCRD &&
           instruction->op != SM3_OP_TEXKILL && instruction->op != SM3_OP_TEXDEPTH;
}

static weft_status check_coissue(sm3_validator *v, const sm3_instruction *second) {
    if (!sm3_is(v->program, PS_1))
        return sm3_invalid(v, "only ps_1_x can co-issue instructions with '+'");
    if (v->at == 0 || second[-1].is_coissued || !is_colour_arithmetic(&second[-1]) ||
        !is_colour_arithmetic(second))
        return sm3_invalid(v, "'+' must join exactly two arithmetic instructions");
    return WEFT_OK;
}

static weft_status check_opcode(sm3_validator *v, const sm3_instruction *instruction) {
    const sm3_op_info *info = sm3_info(instruction);
    if (instruction->op == SM3_OP_TEXLDL && !sm3_is(v->program, info->profiles))
        return sm3_refuse(v, WEFT_ERROR_INVALID, "T2",
                          "texldl needs shader model 3, and this shader is %s", profile_name(v));
    if (!sm3_is(v->program, info->profiles))
        return sm3_invalid(v, "%s has no instruction %s%s%s", profile_name(v), info->mnemonic,
                           instruction->comparison ? "_" : "",
                           instruction->comparison ? weft_sm3_comparisons[instruction->comparison]
                                                   : "");
    if (instruction->is_predicated && (info->flags & (SM3_WRITES | SM3_DECLARES)) != SM3_WRITES)
        return sm3_invalid(v, "%s cannot be predicated", info->mnemonic);
    return instruction->is_coissued ? check_coissue(v, instruction) : WEFT_OK;
}

static weft_status check_instruction(sm3_validator *v, const sm3_instruction *instruction) {
    const sm3_op_info *info = sm3_info(instruction);
    WEFT_TRY(check_opcode(v, instruction));
    if (info->flags & SM3_DECLARES)
        return check_declaration(v, instruction);
    if (strchr(info->sources, 's'))
        WEFT_TRY(weft_sm3_check_fetch(v, instruction));
    if (instruction->is_predicated)
        WEFT_TRY(check_source(v, instruction, &instruction->predicate, 'p', 1));
    if (info->flags & SM3_WRITES)
        WEFT_TRY(check_destination(v, instruction));
    for (uint32_t i = 0; i < info->source_count; i++)
        WEFT_TRY(check_source(v, instruction, &instruction->sources[i], info->sources[i],
                              sm3_source_rows(instruction->op, i)));
    return sm3_is(v->program, PS_1) ? weft_sm3_check_stage(v, instruction) : WEFT_OK;
}

static void note_write(uint8_t *written, const sm3_instruction *instruction) {
    const sm3_operand *destination = &instruction->destination;
    if (destination->file == SM3_R && destination->index < SM3_MAX_TEMPORARIES &&
        instruction->op != SM3_OP_TEXKILL)
        written[destination->index] |= destination->mask;
}

/* Subroutines follow the main routine, but run in its midst. */
static void note_subroutine_writes(sm3_validator *v) {
    bool is_in_subroutine = false;
    for (uint32_t i = v->at; i < v->program->instructions.count; i++) {
        const sm3_instruction *instruction = &v->program->instructions.items[i];
        is_in_subroutine |= instruction->op == SM3_OP_LABEL;
        if (is_in_subroutine)
            note_write(v->written, instruction);
    }
}

static void warn_of_file(const weft_shader_desc *desc, weft_status status, const char *message) {
    weft_error warning = {0};
    weft_error_set(&warning, status, "%s", message);
    if (desc->warn)
        desc->warn(desc->user, &warning);
}

weft_status weft_sm3_validate(const weft_shader *shader, const weft_shader_desc *desc,
                              weft_error *error) {
    const sm3_program *program = shader->sm3;
    sm3_validator v = {.shader = shader, .program = program, .desc = desc, .error = error};
    bool has_called = false;
    for (v.at = 0; v.at < program->instructions.count; v.at++) {
        const sm3_instruction *instruction = &program->instructions.items[v.at];
        WEFT_TRY(check_instruction(&v, instruction));
        note_write(v.written, instruction);
        if (!has_called && (instruction->op == SM3_OP_CALL || instruction->op == SM3_OP_CALLNZ)) {
            has_called = true;
            note_subroutine_writes(&v);
        }
    }
    if (program->has_damaged_symbols)
        warn_of_file(desc, WEFT_ERROR_MALFORMED,
                     "the table of parameters is damaged or too large, so constants have no names");
    if (!program->preshader && weft_sm3_has_preshader(shader))
        warn_of_file(
            desc, WEFT_ERROR_UNSUPPORTED,
            "a preshader runs only inside its effect; bind the constants that it computes");
    WEFT_TRY(weft_sm3_check_flow(&v));
    if (desc->warn)
        weft_sm3_warn_of_restrictions(&v);
    return WEFT_OK;
}
