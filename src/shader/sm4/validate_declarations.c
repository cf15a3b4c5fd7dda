/* What declarations may say, and Direct3D 11's limits on them. */
#include "shader/sm4/validator.h"

enum {
    MAX_TEMPORARIES = 4096, /* r# and x# together */
    MAX_BUFFER_REGISTERS = WEFT_MAX_CONSTANT_BYTES / 16,
    MAX_SHARED_BYTES = 32768,
    MAX_GROUP_THREADS = 1024,
    MAX_GROUP_DEPTH = 64,
    MAX_GEOMETRY_INSTANCES = 32,
    MAX_PHASE_INSTANCES = 128,
    MAX_DECLARED_SAMPLES = 32
};

#define FIRST_RESERVED_SPACE 0xfffffff0u

static weft_status check_range(sm4_validator *v, const char *what, uint32_t value, uint32_t least,
                               uint32_t most) {
    if (value < least || value > most)
        return sm4_refuse(v, NULL, "%s must be from %u to %u, not %u", what, least, most, value);
    return WEFT_OK;
}

static weft_status check_indices(sm4_validator *v, uint32_t least, uint32_t most) {
    const sm4_operand *declared = v->instruction->operands;
    for (uint32_t n = 0; n < declared->index_count; n++)
        if (declared->index[n].relative)
            return sm4_refuse(v, NULL, "%s needs literal indices", sm4_checked_name(v));
    if (declared->index_count < least || declared->index_count > most)
        return sm4_refuse(v, NULL, "%s needs %u %s on %s here, not %u", sm4_checked_name(v), least,
                          least == 1 ? "index" : "indices", sm4_register_name(declared),
                          declared->index_count);
    return WEFT_OK;
}

static weft_status refuse_register(sm4_validator *v) {
    return sm4_refuse(v, NULL, "%s cannot declare %s in %s", sm4_checked_name(v),
                      sm4_register_name(v->instruction->operands), v->shader->info.profile);
}

/* Patched listings often repeat a binding's declaration, which is harmless if the two agree. */
static weft_status check_repetition(sm4_validator *v, sm4_register type, uint32_t number) {
    const sm4_instruction *first = sm4_lookup(&v->symbols, type, number), *again = v->instruction;
    bool agrees = first->opcode == again->opcode &&
                  (type == SM4_REG_CONSTANT_BUFFER || first->controls == again->controls) &&
                  (!first->word_count || first->words[0] == again->words[0]); /* type or stride */
    if (first == again ||
        (agrees && weft_sm4_slot_count(type) && v->program->model < SM4_MODEL_5_1))
        return WEFT_OK;
    return sm4_refuse(v, NULL, "%s%u is declared twice", weft_sm4_registers[type].name, number);
}

static weft_status check_symbol(sm4_validator *v) {
    const sm4_operand *declared = v->instruction->operands;
    sm4_register type = weft_sm4_declared_type(v->instruction->opcode);
    uint32_t slots = weft_sm4_slot_count(type), number = declared->index[0].offset;
    bool is_range = slots && v->program->model >= SM4_MODEL_5_1;
    uint32_t indices = is_range ? 3 : weft_sm4_registers[type].indices;
    if (declared->type != type)
        return refuse_register(v);
    WEFT_TRY(check_indices(v, indices, indices));
    if (is_range && declared->index[1].offset > declared->index[2].offset)
        return sm4_refuse(v, NULL, "the range of slots ends before it starts");
    if (is_range && sm4_declared_space(v->instruction) >= FIRST_RESERVED_SPACE)
        return sm4_refuse(v, NULL, "register spaces from %#x on are reserved",
                          FIRST_RESERVED_SPACE);
    if (!is_range && slots && number >= slots)
        return sm4_exceed(v, "%s%u is past the last slot, %s%u", sm4_register_name(declared),
                          number, sm4_register_name(declared), slots - 1);
    return check_repetition(v, type, number);
}

static weft_status check_typed(sm4_validator *v) {
    sm4_dimension dimension = weft_sm4_declared_dimension(v->instruction);
    if (dimension == SM4_DIM_UNKNOWN)
        return sm4_refuse(v, NULL, "%u is not a kind of typed resource", sm4_mode(v->instruction));
    bool is_multisampled = dimension == SM4_DIM_2DMS || dimension == SM4_DIM_2DMS_ARRAY;
    bool is_cube = dimension == SM4_DIM_CUBE || dimension == SM4_DIM_CUBE_ARRAY;
    if (v->instruction->opcode == SM4_OP_DCL_UAV_TYPED && (is_multisampled || is_cube))
        return sm4_refuse(v, NULL, "an unordered-access view cannot be a %s",
                          weft_shape_name(weft_sm4_shape(dimension)));
    if (dimension == SM4_DIM_CUBE_ARRAY && v->program->model < SM4_MODEL_4_1)
        return sm4_refuse(v, "E13", "cube arrays need shader model 4.1");
    uint32_t samples = is_multisampled ? sm4_declared_samples(v->instruction) : 0;
    return check_range(v, "the sample count", samples, 0, MAX_DECLARED_SAMPLES);
}

static weft_status check_words(sm4_validator *v, const char *what, uint32_t bytes, uint32_t most) {
    if (bytes % 4)
        return sm4_refuse(v, NULL, "%s must be a multiple of 4 bytes, not %u", what, bytes);
    return check_range(v, what, bytes, 4, most);
}

static weft_status check_shared(sm4_validator *v) {
    const uint32_t *words = v->instruction->words;
    bool is_raw = v->instruction->opcode == SM4_OP_DCL_TGSM_RAW;
    uint64_t total = v->shared_bytes + (uint64_t)words[0] * (is_raw ? 1 : words[1]);
    if (total > MAX_SHARED_BYTES)
        return sm4_exceed(v, "shared memory is limited to %u bytes", MAX_SHARED_BYTES);
    v->shared_bytes = (uint32_t)total;
    WEFT_TRY(check_words(v, is_raw ? "the size" : "the stride", words[0], MAX_SHARED_BYTES));
    return is_raw ? WEFT_OK : check_range(v, "the count", words[1], 1, MAX_SHARED_BYTES / 4);
}

static weft_status count_temporaries(sm4_validator *v, uint32_t *total, uint32_t more) {
    if ((uint64_t)v->temporaries + v->indexable_temporaries + more > MAX_TEMPORARIES)
        return sm4_exceed(v, "r# and x# together are limited to %u registers", MAX_TEMPORARIES);
    *total += more;
    return WEFT_OK;
}

weft_status weft_sm4_add_temporary(sm4_validator *v, uint32_t number) {
    WEFT_TRY(
        count_temporaries(v, &v->temporaries, MIN(number, MAX_TEMPORARIES) + 1 - v->temporaries));
    weft_sm4_tolerate(v, "TEMPS", "r%u is not declared: it needs dcl_temps %u", number, number + 1);
    return WEFT_OK;
}

static weft_status check_indexable_temporary(sm4_validator *v) {
    const uint32_t *words = v->instruction->words;
    if (v->shader->info.stage == WEFT_STAGE_HULL) /* There each phase has its own. */
        v->symbols.declarations[SM4_REG_INDEXABLE_TEMP][words[0]] = v->instruction;
    WEFT_TRY(check_repetition(v, SM4_REG_INDEXABLE_TEMP, words[0]));
    WEFT_TRY(count_temporaries(v, &v->indexable_temporaries, words[1]));
    WEFT_TRY(check_range(v, "the array's size", words[1], 1, MAX_TEMPORARIES));
    return check_range(v, "the number of components", words[2], 1, 4);
}

static weft_status check_custom_data(sm4_validator *v) {
    if (sm4_mode(v->instruction) != SM4_DATA_IMMEDIATE_BUFFER)
        return WEFT_OK;
    if (v->has_immediate_buffer)
        return sm4_refuse(v, NULL, "a shader has only one immediate constant buffer");
    v->has_immediate_buffer = true;
    if (v->instruction->word_count % 4)
        return sm4_refuse(v, NULL, "the immediate constant buffer ends inside a register");
    if (v->instruction->word_count / 4 > MAX_BUFFER_REGISTERS)
        return sm4_exceed(v, "the immediate constant buffer is limited to %u registers",
                          MAX_BUFFER_REGISTERS);
    return WEFT_OK;
}

/* `count` registers, from the one that the operand names. */
static weft_status check_port(sm4_validator *v, bool is_input, uint32_t count) {
    const sm4_operand *declared = v->instruction->operands;
    weft_stage stage = v->shader->info.stage;
    if (!(is_input ? weft_sm4_has_input : weft_sm4_has_output)(v, declared->type))
        return refuse_register(v);
    bool is_v = declared->type == SM4_REG_INPUT;
    uint32_t indices =
        weft_sm4_registers[declared->type].indices + (is_v && stage == WEFT_STAGE_GEOMETRY);
    WEFT_TRY(check_indices(v, indices, indices + (is_v && stage == WEFT_STAGE_HULL)));
    if (!declared->index_count)
        return WEFT_OK;
    uint32_t limit = !is_input && stage == WEFT_STAGE_PIXEL ? SM4_PIXEL_TARGETS : SM4_IO_REGISTERS;
    if ((uint64_t)sm4_register_number(declared) + count > limit)
        return sm4_exceed(v, "%s has no register past %s%u", v->shader->info.profile,
                          sm4_register_name(declared), limit - 1);
    return WEFT_OK;
}

static weft_status check_index_range(sm4_validator *v) {
    const sm4_operand *first = v->instruction->operands;
    bool is_output = first->type == SM4_REG_OUTPUT;
    if (!first->index_count || (is_output && v->shader->info.stage == WEFT_STAGE_PIXEL))
        return refuse_register(v);
    v->has_index_range[first->type] = true;
    return check_port(v, !is_output, MAX(v->instruction->words[0], 1));
}

static weft_status check_thread_group(sm4_validator *v) {
    const uint32_t *size = v->instruction->words;
    for (uint32_t axis = 0; axis < 3; axis++)
        WEFT_TRY(check_range(v, axis < 2 ? "a group's width and height" : "a group's depth",
                             size[axis], 1, axis < 2 ? MAX_GROUP_THREADS : MAX_GROUP_DEPTH));
    if (size[0] * size[1] * size[2] > MAX_GROUP_THREADS)
        return sm4_exceed(v, "a group is limited to %u threads", MAX_GROUP_THREADS);
    return WEFT_OK;
}

static weft_status check_stream(sm4_validator *v) {
    if (v->instruction->operands->type != SM4_REG_STREAM)
        return refuse_register(v);
    WEFT_TRY(check_indices(v, 1, 1));
    return check_range(v, "a stream's number", v->instruction->operands->index[0].offset, 0,
                       SM4_STREAMS - 1);
}

weft_status weft_sm4_check_declaration(sm4_validator *v) {
    const sm4_instruction *declaration = v->instruction;
    const uint32_t *words = declaration->words;
    if (declaration->operand_count && weft_sm4_declared_type(declaration->opcode) != SM4_REG_NULL)
        WEFT_TRY(check_symbol(v));
    switch (declaration->opcode) {
    case SM4_OP_DCL_RESOURCE:
    case SM4_OP_DCL_UAV_TYPED:
        return check_typed(v);
    case SM4_OP_DCL_RESOURCE_STRUCTURED:
    case SM4_OP_DCL_UAV_STRUCTURED:
        return check_words(v, "the stride", words[0], WEFT_MAX_STRUCTURE_BYTES);
    case SM4_OP_DCL_TGSM_RAW:
    case SM4_OP_DCL_TGSM_STRUCTURED:
        return check_shared(v);
    case SM4_OP_DCL_SAMPLER:
        return check_range(v, "a sampler's mode", sm4_mode(declaration), 0, SM4_SAMPLER_MONO);
    case SM4_OP_DCL_CONSTANT_BUFFER:
        return check_range(
            v, "a constant buffer's size",
            v->program->model >= SM4_MODEL_5_1 ? words[0] : declaration->operands->index[1].offset,
            0, MAX_BUFFER_REGISTERS);
    case SM4_OP_DCL_TEMPS:
        return count_temporaries(v, &v->temporaries, words[0] - MIN(words[0], v->temporaries));
    case SM4_OP_DCL_INDEXABLE_TEMP:
        return check_indexable_temporary(v);
    case SM4_OP_CUSTOM_DATA:
        return check_custom_data(v);
    case SM4_OP_DCL_INPUT_PS:
    case SM4_OP_DCL_INPUT_PS_SGV:
    case SM4_OP_DCL_INPUT_PS_SIV:
        WEFT_TRY(check_range(v, "the interpolation mode", sm4_mode(declaration), 0,
                             WEFT_INTERPOLATION_NOPERSPECTIVE_SAMPLE));
        return check_port(v, true, 1);
    case SM4_OP_DCL_INPUT:
    case SM4_OP_DCL_INPUT_SGV:
    case SM4_OP_DCL_INPUT_SIV:
        return check_port(v, true, 1);
    case SM4_OP_DCL_OUTPUT:
    case SM4_OP_DCL_OUTPUT_SGV:
    case SM4_OP_DCL_OUTPUT_SIV:
        return check_port(v, false, 1);
    case SM4_OP_DCL_INDEX_RANGE:
        return check_index_range(v);
    case SM4_OP_DCL_THREAD_GROUP:
        return check_thread_group(v);
    case SM4_OP_DCL_STREAM:
        return check_stream(v);
    case SM4_OP_DCL_MAX_OUTPUT:
        return check_range(v, "dcl_maxout", words[0], 1, SM4_MAX_EMITTED_VERTICES);
    case SM4_OP_DCL_GS_INSTANCES:
        return check_range(v, "dcl_gsinstances", words[0], 1, MAX_GEOMETRY_INSTANCES);
    case SM4_OP_DCL_HS_FORK_INSTANCES:
    case SM4_OP_DCL_HS_JOIN_INSTANCES:
        return check_range(v, "a phase's instance count", words[0], 0, MAX_PHASE_INSTANCES);
    case SM4_OP_HS_CONTROL_POINT_PHASE:
    case SM4_OP_HS_FORK_PHASE:
    case SM4_OP_HS_JOIN_PHASE:
        v->phase = declaration->opcode;
        v->temporaries = v->indexable_temporaries = 0;
        return WEFT_OK;
    default:
        return WEFT_OK;
    }
}

/* The first instruction with that opcode, or NULL. */
static const sm4_instruction *find(const sm4_validator *v, sm4_opcode opcode) {
    for (uint32_t at = 0; at < v->program->instructions.count; at++)
        if (v->program->instructions.items[at].opcode == opcode)
            return &v->program->instructions.items[at];
    return NULL;
}

static weft_status require(sm4_validator *v, sm4_opcode opcode, bool is_known) {
    const char *name = weft_sm4_opcodes[opcode].mnemonic;
    v->instruction = find(v, opcode);
    if (!v->instruction)
        return sm4_refuse(v, NULL, "%s needs %s", v->shader->info.profile, name);
    return is_known ? WEFT_OK : sm4_refuse(v, NULL, "%s has an unknown value", name);
}

weft_status weft_sm4_check_required_declarations(sm4_validator *v) {
    const weft_shader_info *info = &v->shader->info;
    if (info->stage == WEFT_STAGE_COMPUTE)
        return require(v, SM4_OP_DCL_THREAD_GROUP, true);
    if (info->stage != WEFT_STAGE_GEOMETRY)
        return WEFT_OK;
    WEFT_TRY(require(v, SM4_OP_DCL_INPUT_PRIMITIVE, info->input_vertices));
    if (find(v, SM4_OP_EMIT) || find(v, SM4_OP_EMIT_THEN_CUT) || find(v, SM4_OP_EMIT_STREAM) ||
        find(v, SM4_OP_EMIT_THEN_CUT_STREAM))
        WEFT_TRY(require(v, SM4_OP_DCL_OUTPUT_TOPOLOGY, info->output_primitive));
    return require(v, SM4_OP_DCL_MAX_OUTPUT, true);
}
