/* The restrictions on texture instructions. Rules T1 to T17 are texldl's. */
#include "shader/sm3/validator.h"

#define break_rule(v, rule, ...) sm3_refuse(v, WEFT_ERROR_INVALID, rule, __VA_ARGS__)

static weft_status check_sampler(sm3_validator *v, const sm3_instruction *instruction) {
    const sm3_operand *sampler = &instruction->sources[1];
    const char *mnemonic = sm3_info(instruction)->mnemonic;
    uint32_t count = weft_sm3_register_count(v->program->profile, SM3_S);
    char name[SM3_NAME_SIZE];
    weft_sm3_register_name(sampler, name);
    if (sampler->file != SM3_S)
        return break_rule(v, "T11", "the second source of %s must be a sampler s#, not %s",
                          mnemonic, name);
    if (sampler->is_relative)
        return break_rule(v, "T11", "the sampler of %s cannot have a relative address", mnemonic);
    if (sampler->index >= count)
        return break_rule(v, "T11", "the sampler %s is out of range: the last in %s is s%u", name,
                          v->program->profile->name, count - 1);
    if (sampler->modifier != SM3_PLAIN)
        return break_rule(v, "T11", "the sampler %s cannot be negated or otherwise modified", name);
    if (!v->texture_types[sampler->index])
        return break_rule(v, "T11",
                          "the sampler %s must first be declared with dcl_2d, dcl_cube or "
                          "dcl_volume",
                          name);
    return WEFT_OK;
}

static weft_status check_result(sm3_validator *v, const sm3_instruction *instruction) {
    sm3_file file = instruction->destination.file;
    const char *mnemonic = sm3_info(instruction)->mnemonic;
    char name[SM3_NAME_SIZE];
    weft_sm3_register_name(&instruction->destination, name);
    if (file == SM3_R)
        return WEFT_OK;
    if ((weft_sm3_files[file].flags & SM3_OUT) != SM3_OUT)
        return break_rule(v, "T9", "the destination of %s must be an r# or an output, not %s",
                          mnemonic, name);
    weft_sm3_warn_if_pedantic(v, "T9",
                              "Microsoft's page for %s allows only an r# as destination, not %s",
                              mnemonic, name);
    return WEFT_OK;
}

/* The first component of the address register that the lookup needs but `present` lacks, as its
 * letter; 0 if there is none. */
static char missing_component(const sm3_operand *address, uint32_t needed, uint32_t present) {
    for (uint32_t c = 0; c < 4; c++)
        if (needed >> c & 1 && !(present >> sm3_swizzle_component(address->swizzle, c) & 1))
            return "xyzw"[sm3_swizzle_component(address->swizzle, c)];
    return 0;
}

static weft_status check_coordinates(sm3_validator *v, const sm3_instruction *instruction) {
    static const uint8_t dimensions[] = {[SM3_TEXTURE_1D] = 1,
                                         [SM3_TEXTURE_2D] = 2,
                                         [SM3_TEXTURE_CUBE] = 3,
                                         [SM3_TEXTURE_VOLUME] = 3};
    static const char *const names[] = {"", "x", "xy", "xyz"};
    const sm3_operand *address = &instruction->sources[0];
    uint32_t type = v->texture_types[instruction->sources[1].index];
    uint32_t needed = ((1u << dimensions[type]) - 1) | 8;
    if (address->is_relative ||
        address->index >= weft_sm3_register_count(v->program->profile, address->file))
        return WEFT_OK;
    bool is_temporary = address->file == SM3_R;
    if (!is_temporary && (address->file != SM3_V || !v->declared[SM3_V][address->index]))
        return WEFT_OK;

    uint32_t present = (is_temporary ? v->written : v->declared[SM3_V])[address->index];
    char missing = missing_component(address, needed, present);
    if (!missing)
        return WEFT_OK;
    return break_rule(v, is_temporary ? "T14" : "T12",
                      "texldl on a %s sampler needs the coordinates .%s and a LOD in .w, but "
                      "%s%u.%c %s",
                      weft_sm3_texture_types[type], names[dimensions[type]],
                      weft_sm3_files[address->file].name, address->index, missing,
                      is_temporary ? "has not been written" : "is not declared");
}

weft_status weft_sm3_check_fetch(sm3_validator *v, const sm3_instruction *instruction) {
    WEFT_TRY(check_sampler(v, instruction));
    WEFT_TRY(check_result(v, instruction));
    if (instruction->op != SM3_OP_TEXLDL)
        return WEFT_OK;
    if (sm3_is(v->program, VS_3))
        weft_sm3_warn_if_pedantic(
            v, "T2",
            "Microsoft's page for texldl lists only pixel shaders; vs_3_0 has it on "
            "devices with vertex textures");
    return check_coordinates(v, instruction);
}

/* The instruction that ends a texture matrix follows one pad for each earlier row. */
static weft_status check_pads(sm3_validator *v, const sm3_instruction *last, sm3_op pad,
                              uint32_t count) {
    for (uint32_t back = 1; back <= count; back++)
        if (back > v->at || (last - back)->op != pad ||
            (last - back)->destination.index + back != last->destination.index)
            return sm3_invalid(v, "%s must come straight after %s %s on the stage%s before it",
                               sm3_info(last)->mnemonic, count == 1 ? "a" : "two",
                               weft_sm3_ops[pad].mnemonic, count == 1 ? "" : "s");
    return WEFT_OK;
}

weft_status weft_sm3_check_stage(sm3_validator *v, const sm3_instruction *instruction) {
    const sm3_op_info *info = sm3_info(instruction);
    const sm3_operand *source = &instruction->sources[0];
    if (info->flags & SM3_STAGE && info->source_count &&
        (source->file != SM3_T || source->index >= instruction->destination.index))
        return sm3_invalid(v, "%s must read the t# of an earlier stage", info->mnemonic);
    switch (instruction->op) {
    case SM3_OP_TEXM3X2TEX:
    case SM3_OP_TEXM3X2DEPTH:
        return check_pads(v, instruction, SM3_OP_TEXM3X2PAD, 1);
    case SM3_OP_TEXM3X3:
    case SM3_OP_TEXM3X3TEX:
    case SM3_OP_TEXM3X3SPEC:
    case SM3_OP_TEXM3X3VSPEC:
        return check_pads(v, instruction, SM3_OP_TEXM3X3PAD, 2);
    case SM3_OP_TEXDEPTH:
        return instruction->destination.index == 5 ? WEFT_OK
                                                   : sm3_invalid(v, "texdepth works on r5 alone");
    default:
        return WEFT_OK;
    }
}
