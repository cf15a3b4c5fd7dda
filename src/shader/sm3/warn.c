/* Restrictions on modifiers and declarations, from Microsoft's pages for each profile, that a
 * shader can break and still be run. */
#include "shader/sm3/validator.h"

static bool is_texture_instruction(const sm3_instruction *instruction) {
    return strncmp(sm3_info(instruction)->mnemonic, "tex", 3) == 0;
}

static void check_modifier(sm3_validator *v, const sm3_instruction *instruction, const char *suffix,
                           uint32_t profiles, bool suits_instruction) {
    const char *profile = v->program->profile->name;
    if (!sm3_is(v->program, profiles))
        weft_sm3_warn(v, "%s has no modifier _%s", profile, suffix);
    else if (!suits_instruction)
        weft_sm3_warn(v, "%s cannot take _%s in %s", sm3_info(instruction)->mnemonic, suffix,
                      profile);
}

static void check_result_modifiers(sm3_validator *v, const sm3_instruction *instruction) {
    uint32_t flags = sm3_info(instruction)->flags, modifiers = instruction->result_modifiers;
    sm3_op op = instruction->op;
    sm3_file file = instruction->destination.file;
    bool is_arithmetic = !(flags & SM3_DECLARES) && !is_texture_instruction(instruction);
    bool declares_input = op == SM3_OP_DCL && weft_sm3_files[file].flags & SM3_IN;
    if (modifiers & SM3_SATURATE)
        check_modifier(v, instruction, "sat", PS_ANY | VS_3,
                       is_arithmetic && op != SM3_OP_FRC && op != SM3_OP_SINCOS &&
                           op != SM3_OP_SINCOS_2);
    if (modifiers & SM3_SATURATE && sm3_is(v->program, PS_2) &&
        (file == SM3_OC || file == SM3_ODEPTH))
        weft_sm3_warn(v, "%s cannot write an output with _sat", v->program->profile->name);
    if (modifiers & SM3_PARTIAL_PRECISION)
        check_modifier(v, instruction, "pp", PS_2_UP, !sm3_literal_count(op));
    if (modifiers & SM3_CENTROID)
        check_modifier(v, instruction, "centroid", PS_2_UP, declares_input || flags & SM3_SAMPLES);
    const char *scale = weft_sm3_shifts[instruction->shift];
    if (scale) {
        bool is_in_all_ps_1 = !strcmp(scale, "x2") || !strcmp(scale, "x4") || !strcmp(scale, "d2");
        check_modifier(v, instruction, scale, is_in_all_ps_1 ? PS_1 : PS_1_4, is_arithmetic);
    }
}

static void check_source_modifiers(sm3_validator *v, const sm3_instruction *instruction) {
    bool has_abs = false;
    for (uint32_t i = 0; i < sm3_info(instruction)->source_count; i++)
        has_abs |= instruction->sources[i].modifier == SM3_ABS ||
                   instruction->sources[i].modifier == SM3_NEGATE_ABS;
    if (has_abs)
        check_modifier(v, instruction, "abs", SM_3, true);
}

/* `indices` has, for each usage, the set of usage indices declared so far in this register file. */
static void check_semantic(sm3_validator *v, const sm3_instruction *dcl, uint16_t *indices) {
    const char *usage = weft_sm3_usages[dcl->usage];
    bool is_position = dcl->usage == SM3_USAGE_POSITION && !dcl->usage_index;
    bool is_point_size = dcl->usage == SM3_USAGE_PSIZE && !dcl->usage_index;
    if (indices[dcl->usage] >> dcl->usage_index & 1)
        weft_sm3_warn(v, "the semantic %s%u is declared twice", usage, dcl->usage_index);
    indices[dcl->usage] |= (uint16_t)(1 << dcl->usage_index);
    if (is_position && sm3_is(v->program, PS_3))
        weft_sm3_warn(v, "a pixel shader cannot have position0 as an input; it has vPos");
    if ((is_position || is_point_size) && dcl->destination.file == SM3_O &&
        dcl->destination.mask != SM3_ALL)
        weft_sm3_warn(v, "the output %s must be declared with all four components", usage);
}

void weft_sm3_warn_of_restrictions(sm3_validator *v) {
    uint16_t input_indices[SM3_USAGE_COUNT] = {0}, output_indices[SM3_USAGE_COUNT] = {0};
    bool has_statement = false;
    for (v->at = 0; v->at < v->program->instructions.count; v->at++) {
        const sm3_instruction *instruction = &v->program->instructions.items[v->at];
        sm3_file file = instruction->destination.file;
        check_result_modifiers(v, instruction);
        check_source_modifiers(v, instruction);
        has_statement |= !(sm3_info(instruction)->flags & SM3_DECLARES);
        if (instruction->op != SM3_OP_DCL)
            continue;
        if (has_statement)
            weft_sm3_warn(v, "dcl must come before the first instruction");
        if (sm3_takes_usage(v->program, file))
            check_semantic(v, instruction, file == SM3_O ? output_indices : input_indices);
    }
}
