/* What a program uses, in the form that all models share. This runs before validation, so it
 * passes over registers that do not exist. */
#include <stdio.h>

#include "base/error.h"
#include "base/memory.h"
#include "shader/sm3/program.h"

enum {
    CONSTANT_SLOTS = WEFT_SLOT_BUMP + 1,
    RELATIVE_ADDRESS_REACH = 256 /* in c# registers, when nothing says more */
};

typedef struct describer {
    weft_shader *shader;
    sm3_program *program;
    uint8_t used[SM3_FILE_COUNT][SM3_MAX_PORT_REGISTERS]; /* masks, as are the next */
    uint8_t declared[SM3_FILE_COUNT][SM3_MAX_PORT_REGISTERS];
    bool is_defined[WEFT_SLOT_BUMP][WEFT_MAX_CONSTANT_BYTES / 16];
    uint32_t extents[CONSTANT_SLOTS]; /* in registers */
    bool has_sampler[WEFT_MAX_SAMPLER_SLOTS];
    weft_shape shapes[WEFT_MAX_SAMPLER_SLOTS];
    weft_error *error;
} describer;

typedef struct semantic {
    const char *name;
    uint32_t index;
    weft_system_value system_value;
} semantic;

static bool exists(const sm3_operand *operand) {
    return operand->index < weft_sm3_files[operand->file].count;
}

static bool is_output(sm3_file file) {
    return (weft_sm3_files[file].flags & SM3_OUT) == SM3_OUT;
}

static bool is_port(sm3_file file) {
    return is_output(file) || weft_sm3_files[file].flags & SM3_IN;
}

static weft_status out_of_memory(const describer *s) {
    return weft_out_of_memory(s->shader->context, "the shader", s->error);
}

static void note_use(describer *s, const sm3_operand *operand, uint32_t mask) {
    if (!exists(operand))
        return;
    /* A relative address reaches only ports that are declared, so it adds none. */
    if (is_port(operand->file) && !operand->is_relative)
        s->used[operand->file][operand->index] |= (uint8_t)mask;
    uint32_t slot, end = operand->index + 1u;
    if (!sm3_constant_slot(operand->file, &slot))
        return;
    if (operand->is_relative)
        end = MAX(end, RELATIVE_ADDRESS_REACH);
    if (operand->is_relative || !s->is_defined[slot][operand->index])
        s->extents[slot] = MAX(s->extents[slot], end);
}

static void note_destination(describer *s, const sm3_instruction *instruction) {
    const sm3_operand *destination = &instruction->destination;
    uint32_t flags = sm3_info(instruction)->flags;
    if (destination->file != SM3_T || flags & SM3_COORDS || instruction->op == SM3_OP_TEXKILL)
        note_use(s, destination, destination->mask);
    if (flags & SM3_BUMP && exists(destination))
        s->extents[WEFT_SLOT_BUMP] = MAX(s->extents[WEFT_SLOT_BUMP], 2u * destination->index + 2);
    if (flags & SM3_SAMPLES && sm3_sampler_slot(instruction) < WEFT_MAX_SAMPLER_SLOTS)
        s->has_sampler[sm3_sampler_slot(instruction)] = true;
    if (instruction->op == SM3_OP_TEXDEPTH || instruction->op == SM3_OP_TEXM3X2DEPTH)
        s->used[SM3_ODEPTH][0] = 1;
}

static void note_uses(describer *s, const sm3_instruction *instruction) {
    const sm3_op_info *info = sm3_info(instruction);
    if (info->flags & SM3_WRITES)
        note_destination(s, instruction);
    for (uint32_t i = 0; i < info->source_count; i++) {
        sm3_operand source = instruction->sources[i];
        if (source.file == SM3_T && sm3_is(s->program, PS_STAGED))
            continue;
        for (uint32_t row = 0; row < sm3_source_rows(instruction->op, i); row++, source.index++)
            note_use(s, &source, SM3_ALL);
    }
}

static semantic declared_semantic(uint32_t usage, uint32_t index, bool is_for_output) {
    static const char *const names[SM3_USAGE_COUNT] = {
#define X(id, word) #id,
        SM3_USAGES(X)
#undef X
    };
    semantic result = {names[usage], index, WEFT_SV_NONE};
    if (is_for_output && index == 0 && usage == SM3_USAGE_POSITION)
        result.system_value = WEFT_SV_POSITION;
    if (is_for_output && index == 0 && usage == SM3_USAGE_PSIZE)
        result.system_value = WEFT_SV_POINT_SIZE;
    return result;
}

/* Direct3D 8's vertex shaders declare nothing; these are its customary D3DVSDE_ registers. */
static semantic direct3d8_vertex_input(uint32_t index) {
    enum { DIFFUSE = 5, TEXCOORD0 = 7, POSITION2 = 15 };
    if (index < DIFFUSE) /* These are numbered as their usages are. */
        return declared_semantic(index, 0, false);
    if (index < TEXCOORD0)
        return declared_semantic(SM3_USAGE_COLOR, index - DIFFUSE, false);
    if (index < POSITION2)
        return declared_semantic(SM3_USAGE_TEXCOORD, index - TEXCOORD0, false);
    return declared_semantic(index == POSITION2 ? SM3_USAGE_POSITION : SM3_USAGE_NORMAL, 1, false);
}

/* What a register means by its name alone. */
static semantic implied_semantic(const describer *s, const sm3_operand *operand) {
    static const semantic by_file[SM3_FILE_COUNT] = {
        [SM3_R] = {"COLOR", 0, WEFT_SV_TARGET},
        [SM3_V] = {"COLOR", 0, WEFT_SV_NONE},
        [SM3_T] = {"TEXCOORD", 0, WEFT_SV_NONE},
        [SM3_OPOS] = {"POSITION", 0, WEFT_SV_POSITION},
        [SM3_OFOG] = {"FOG", 0, WEFT_SV_NONE},
        [SM3_OPTS] = {"PSIZE", 0, WEFT_SV_POINT_SIZE},
        [SM3_OD] = {"COLOR", 0, WEFT_SV_NONE},
        [SM3_OT] = {"TEXCOORD", 0, WEFT_SV_NONE},
        [SM3_O] = {"TEXCOORD", 0, WEFT_SV_NONE},
        [SM3_OC] = {"COLOR", 0, WEFT_SV_TARGET},
        [SM3_ODEPTH] = {"DEPTH", 0, WEFT_SV_DEPTH},
        [SM3_VPOS] = {"VPOS", 0, WEFT_SV_POSITION},
        [SM3_VFACE] = {"VFACE", 0, WEFT_SV_IS_FRONT_FACE},
    };
    if (operand->file == SM3_V && sm3_is(s->program, VS_ANY))
        return direct3d8_vertex_input(operand->index);
    semantic result = by_file[operand->file];
    result.index = operand->index;
    return result;
}

static weft_interpolation interpolation_of(sm3_file file, semantic meaning, bool is_centroid) {
    if (file == SM3_VPOS)
        return WEFT_INTERPOLATION_NOPERSPECTIVE;
    if (file == SM3_VFACE)
        return WEFT_INTERPOLATION_CONSTANT;
    /* Direct3D 9 takes colours at the centroid without being asked. */
    bool is_colour = meaning.name && strcmp(meaning.name, "COLOR") == 0;
    return is_centroid || is_colour ? WEFT_INTERPOLATION_LINEAR_CENTROID
                                    : WEFT_INTERPOLATION_LINEAR;
}

static weft_status add_port(describer *s, sm3_operand operand, semantic meaning, bool is_centroid) {
    weft_shader *shader = s->shader;
    bool is_input = weft_sm3_files[operand.file].flags & SM3_IN;
    if ((is_input ? shader->inputs.count : shader->outputs.count) == WEFT_MAX_PORTS)
        return weft_fail(s->error, WEFT_ERROR_LIMIT,
                         "the shader has more than %d inputs or outputs", WEFT_MAX_PORTS);
    if (is_input)
        s->program->input_registers[shader->inputs.count] = operand;
    else
        s->program->output_registers[shader->outputs.count] = operand;

    char register_name[SM3_NAME_SIZE];
    weft_sm3_register_name(&operand, register_name);
    const char *kept_name = weft_arena_copy(&shader->memory, register_name, strlen(register_name));
    weft_port *port = is_input ? ARRAY_PUSH(&shader->memory, shader->inputs)
                               : ARRAY_PUSH(&shader->memory, shader->outputs);
    if (!port || !kept_name)
        return out_of_memory(s);
    *port = (weft_port){
        .semantic = meaning.name,
        .semantic_index = meaning.index,
        .register_name = kept_name,
        .mask = sm3_is_scalar_file(operand.file) ? 1 : operand.mask,
        .is_used = true,
        .type = operand.file == SM3_VFACE ? WEFT_TYPE_UINT : WEFT_TYPE_FLOAT,
        .system_value = meaning.system_value,
    };
    if (is_input && sm3_is(s->program, PS_ANY))
        port->interpolation = interpolation_of(operand.file, meaning, is_centroid);
    return WEFT_OK;
}

static weft_status note_declaration(describer *s, const sm3_instruction *instruction) {
    static const weft_shape shapes[] = {WEFT_SHAPE_UNKNOWN, WEFT_SHAPE_1D, WEFT_SHAPE_2D,
                                        WEFT_SHAPE_CUBE, WEFT_SHAPE_3D};
    const sm3_operand *operand = &instruction->destination;
    uint32_t slot;
    if (!exists(operand))
        return WEFT_OK;
    if (sm3_constant_slot(operand->file, &slot))
        s->is_defined[slot][operand->index] = true;
    if (operand->file == SM3_S) {
        s->has_sampler[operand->index] = true;
        s->shapes[operand->index] = shapes[instruction->texture_type];
    }
    if (!is_port(operand->file) || operand->mask & s->declared[operand->file][operand->index])
        return WEFT_OK;
    s->declared[operand->file][operand->index] |= operand->mask;
    semantic meaning = implied_semantic(s, operand);
    if (sm3_takes_usage(s->program, operand->file))
        meaning = declared_semantic(instruction->usage, instruction->usage_index,
                                    is_output(operand->file));
    return add_port(s, *operand, meaning, instruction->result_modifiers & SM3_CENTROID);
}

static weft_status add_undeclared_ports(describer *s) {
    if (sm3_is(s->program, PS_1))
        s->used[SM3_R][0] = SM3_ALL;
    for (sm3_file file = 0; file < SM3_FILE_COUNT; file++)
        for (uint32_t index = 0; index < SM3_MAX_PORT_REGISTERS; index++) {
            uint8_t used = s->used[file][index];
            sm3_operand operand = {.file = (uint8_t)file,
                                   .index = (uint16_t)index,
                                   .mask = file == SM3_OT ? used : SM3_ALL};
            if (used && !s->declared[file][index])
                WEFT_TRY(add_port(s, operand, implied_semantic(s, &operand), false));
        }
    return WEFT_OK;
}

static weft_status add_resource(describer *s, weft_resource resource) {
    weft_resource *added = ARRAY_PUSH(&s->shader->memory, s->shader->resources);
    if (!added || !resource.name)
        return out_of_memory(s);
    *added = resource;
    added->count = 1;
    return WEFT_OK;
}

/* NULL when out of memory. */
static const char *sampler_name(describer *s, uint32_t slot) {
    for (uint32_t i = 0; i < s->program->symbols.count; i++) {
        const sm3_symbol *symbol = &s->program->symbols.items[i];
        if (symbol->set != SM3_SET_SAMPLER || slot - symbol->first >= symbol->count)
            continue;
        if (symbol->variable.elements == 1 && symbol->count == 1)
            return symbol->variable.name;
        char name[SM3_MAX_SYMBOL_NAME + 16];
        snprintf(name, sizeof name, "%s[%u]", symbol->variable.name, slot - symbol->first);
        return weft_arena_copy(&s->shader->memory, name, strlen(name));
    }
    return "";
}

static weft_status add_resources(describer *s) {
    for (uint32_t i = 0; i < s->shader->constants.count; i++) {
        const weft_constant *constant = &s->shader->constants.items[i];
        uint32_t end = (uint32_t)divide_up(constant->offset + constant->size, 16);
        s->extents[constant->slot] = MAX(s->extents[constant->slot], end);
    }
    static const weft_type types[CONSTANT_SLOTS] = {
        [WEFT_SLOT_INTEGERS] = WEFT_TYPE_SINT, [WEFT_SLOT_BOOLEANS] = WEFT_TYPE_UINT};
    for (uint32_t slot = 0; slot < CONSTANT_SLOTS; slot++)
        if (s->extents[slot])
            WEFT_TRY(add_resource(s, (weft_resource){.name = "",
                                                     .kind = WEFT_RESOURCE_CONSTANTS,
                                                     .slot = slot,
                                                     .type = types[slot],
                                                     .size = 16 * s->extents[slot]}));
    for (uint32_t slot = 0; slot < WEFT_MAX_SAMPLER_SLOTS; slot++) {
        if (!s->has_sampler[slot])
            continue;
        weft_resource sampler = {
            .name = sampler_name(s, slot), .kind = WEFT_RESOURCE_SAMPLER, .slot = slot};
        weft_resource texture = sampler;
        texture.kind = WEFT_RESOURCE_TEXTURE;
        texture.shape = s->shapes[slot];
        WEFT_TRY(add_resource(s, texture));
        WEFT_TRY(add_resource(s, sampler));
    }
    return WEFT_OK;
}

weft_status weft_sm3_describe(weft_shader *shader, sm3_program *program, weft_error *error) {
    describer s = {.shader = shader, .program = program, .error = error};
    const sm3_instruction *instructions = program->instructions.items;
    for (uint32_t i = 0; i < program->instructions.count; i++)
        if (sm3_info(&instructions[i])->flags & SM3_DECLARES)
            WEFT_TRY(note_declaration(&s, &instructions[i]));
    for (uint32_t i = 0; i < program->instructions.count; i++)
        if (!(sm3_info(&instructions[i])->flags & SM3_DECLARES))
            note_uses(&s, &instructions[i]);
    WEFT_TRY(add_undeclared_ports(&s));
    WEFT_TRY(weft_sm3_list_constants(shader, &program->symbols, error));
    WEFT_TRY(add_resources(&s));
    shader->info = (weft_shader_info){
        .stage = sm3_is(program, PS_ANY) ? WEFT_STAGE_PIXEL : WEFT_STAGE_VERTEX,
        .major = program->profile->token >> 8 & 0xff,
        .minor = program->profile->token & 0xff,
        .profile = program->profile->name,
    };
    return WEFT_OK;
}
