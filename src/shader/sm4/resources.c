/* What the declarations say of a shader as a whole, and of the slots that it uses. */
#include <stdio.h>

#include "shader/sm4/symbols.h"
#include "shader/sm4/tokens.h"
#include "shader/sm4/vocabulary.h"

/* `id` is the number of the register, which in model 5.1 stands for a range. */
static weft_status name_resource(reflector *r, uint32_t id, weft_resource *resource) {
    bool has_ranges = r->shader->sm4->model >= SM4_MODEL_5_1;
    for (uint32_t i = 0; i < r->reflection->bindings.count; i++) {
        const sm4_binding *binding = &r->reflection->bindings.items[i];
        uint32_t element = resource->slot - binding->slot;
        if (weft_sm4_binding_forms[binding->type].kind != resource->kind ||
            (has_ranges ? binding->id != id : element >= MAX(binding->count, 1)))
            continue;
        resource->name = binding->name;
        if (binding->count <= 1 || has_ranges)
            return WEFT_OK;
        char name[MAX_NAME_SIZE + 16];
        snprintf(name, sizeof name, "%s[%u]", binding->name, element);
        return weft_sm4_copy_name(r, span_of(name), &resource->name);
    }
    return WEFT_OK;
}

static weft_resource describe_view(const sm4_instruction *declaration, weft_resource_kind kind) {
    sm4_dimension dimension = weft_sm4_declared_dimension(declaration);
    bool has_samples = declaration->opcode == SM4_OP_DCL_RESOURCE;
    return (weft_resource){.kind = kind,
                           .shape = weft_sm4_shape(dimension),
                           .type = weft_sm4_resource_type(declaration),
                           .samples = has_samples ? sm4_declared_samples(declaration) : 0,
                           .stride = dimension == SM4_DIM_STRUCTURED ? declaration->words[0] : 0,
                           .is_raw = dimension == SM4_DIM_RAW};
}

/* False if the instruction declares no resource. */
static bool describe_resource(const sm4_instruction *instruction, uint32_t model,
                              weft_resource *resource) {
    switch (instruction->opcode) {
    case SM4_OP_DCL_CONSTANT_BUFFER: {
        uint32_t registers =
            model >= SM4_MODEL_5_1 ? instruction->words[0] : instruction->operands->index[1].offset;
        /* A size of 0 means that it is not known. */
        bool is_whole = !registers || registers > WEFT_MAX_CONSTANT_BYTES / 16;
        *resource = (weft_resource){.kind = WEFT_RESOURCE_CONSTANTS,
                                    .size = is_whole ? WEFT_MAX_CONSTANT_BYTES : 16 * registers};
        return true;
    }
    case SM4_OP_DCL_SAMPLER:
        *resource =
            (weft_resource){.kind = WEFT_RESOURCE_SAMPLER,
                            .is_comparison = sm4_mode(instruction) == SM4_SAMPLER_COMPARISON};
        return true;
    case SM4_OP_DCL_RESOURCE:
    case SM4_OP_DCL_RESOURCE_RAW:
    case SM4_OP_DCL_RESOURCE_STRUCTURED:
        *resource = describe_view(instruction, WEFT_RESOURCE_TEXTURE);
        return true;
    case SM4_OP_DCL_UAV_TYPED:
    case SM4_OP_DCL_UAV_RAW:
    case SM4_OP_DCL_UAV_STRUCTURED:
        *resource = describe_view(instruction, WEFT_RESOURCE_UAV);
        return true;
    default:
        return false;
    }
}

static void note_global_flags(reflector *r, uint32_t flags) {
    static const uint32_t features[][2] = {
        {SM4_GLOBAL_DOUBLES, FEATURE_DOUBLES},
        {SM4_GLOBAL_RAW_BUFFERS, FEATURE_RAW_BUFFERS},
        {SM4_GLOBAL_MIN_PRECISION, FEATURE_MIN_PRECISION},
        {SM4_GLOBAL_DOUBLE_EXTENSIONS, FEATURE_DOUBLE_EXTENSIONS},
        {SM4_GLOBAL_SHADER_EXTENSIONS, FEATURE_SHADER_EXTENSIONS}};
    r->shader->info.early_depth_stencil |= (flags & SM4_GLOBAL_EARLY_DEPTH) != 0;
    for (size_t i = 0; i < COUNT_OF(features); i++)
        r->reflection->features |= flags & features[i][0] ? features[i][1] : 0;
}

uint32_t weft_sm4_primitive_vertices(uint32_t primitive) {
    /* None, point, line, triangle, two unused numbers, then line and triangle with adjacency. */
    static const uint8_t vertices[PRIMITIVE_BEFORE_PATCHES + 1] = {0, 1, 2, 3, 0, 0, 4, 6};
    if (primitive <= PRIMITIVE_BEFORE_PATCHES)
        return vertices[primitive];
    uint32_t patch_size = primitive - PRIMITIVE_BEFORE_PATCHES;
    return patch_size <= WEFT_MAX_CONTROL_POINTS ? patch_size : 0;
}

uint32_t weft_sm4_topology_vertices(uint32_t topology) {
    /* None, points, line list and strip, triangle list and strip. */
    static const uint8_t vertices[] = {0, 1, 2, 2, 3, 3};
    return topology < COUNT_OF(vertices) ? vertices[topology] : 0;
}

static void note_declaration(reflector *r, const sm4_instruction *instruction) {
    weft_shader_info *info = &r->shader->info;
    uint32_t mode = sm4_mode(instruction);
    switch (instruction->opcode) {
    case SM4_OP_DCL_GLOBAL_FLAGS:
        note_global_flags(r, instruction->controls);
        break;
    case SM4_OP_DCL_THREAD_GROUP:
        memcpy(info->group_size, instruction->words, sizeof info->group_size);
        break;
    case SM4_OP_DCL_INPUT_PRIMITIVE:
        info->input_vertices = weft_sm4_primitive_vertices(mode);
        break;
    case SM4_OP_DCL_OUTPUT_TOPOLOGY:
        info->output_primitive = weft_sm4_topology_vertices(mode);
        break;
    case SM4_OP_DCL_MAX_OUTPUT:
        info->output_vertices = instruction->words[0];
        break;
    case SM4_OP_DCL_INPUT_CONTROL_POINT_COUNT:
        info->input_control_points = mode;
        break;
    case SM4_OP_DCL_OUTPUT_CONTROL_POINT_COUNT:
        info->output_control_points = mode;
        break;
    case SM4_OP_DCL_TESSELLATOR_DOMAIN:
        info->domain = mode <= WEFT_DOMAIN_QUAD ? mode : 0;
        break;
    case SM4_OP_DCL_TESSELLATOR_PARTITIONING:
        info->partitioning = mode <= WEFT_PARTITIONING_FRACTIONAL_EVEN ? mode : 0;
        break;
    case SM4_OP_DCL_TESSELLATOR_OUTPUT_PRIMITIVE:
        info->tessellator_output = mode <= WEFT_TESSELLATOR_TRIANGLE_CCW ? mode : 0;
        break;
    case SM4_OP_DCL_HS_MAX_TESSFACTOR:
        memcpy(&info->max_tess_factor, instruction->words, sizeof info->max_tess_factor);
        break;
    case SM4_OP_DCL_GS_INSTANCES:
        info->geometry_instances = instruction->words[0];
        break;
    default:
        break;
    }
}

/* By slot, or in model 5.1 by the range's ID. */
static void find_atomic_uavs(const sm4_program *program, bool has_atomics[MAX_BINDINGS]) {
    for (uint32_t i = 0; i < program->instructions.count; i++) {
        const sm4_instruction *instruction = &program->instructions.items[i];
        sm4_opcode opcode = instruction->opcode;
        if (opcode < SM4_OP_ATOMIC_AND || opcode > SM4_OP_IMM_ATOMIC_UMIN ||
            opcode == SM4_OP_IMM_ATOMIC_ALLOC || opcode == SM4_OP_IMM_ATOMIC_CONSUME)
            continue;
        const sm4_operand *target = &instruction->operands[weft_sm4_resource_operand(instruction)];
        if (target->type == SM4_REG_UAV && target->index[0].offset < MAX_BINDINGS)
            has_atomics[target->index[0].offset] = true;
    }
}

weft_status weft_sm4_list_resources(reflector *r) {
    const sm4_program *program = r->shader->sm4;
    bool has_atomics[MAX_BINDINGS] = {0};
    find_atomic_uavs(program, has_atomics);
    r->shader->info.geometry_instances = r->shader->info.stage == WEFT_STAGE_GEOMETRY;
    for (uint32_t i = 0; i < program->instructions.count; i++) {
        const sm4_instruction *instruction = &program->instructions.items[i];
        weft_resource resource;
        note_declaration(r, instruction);
        if (!describe_resource(instruction, program->model, &resource))
            continue;
        const sm4_index *index = instruction->operands->index;
        resource.name = "";
        resource.slot = index[sm4_slot_axis(program)].offset;
        resource.count = 1;
        if (resource.kind == WEFT_RESOURCE_UAV && index[0].offset < MAX_BINDINGS &&
            has_atomics[index[0].offset])
            resource.atomic_size = sizeof(uint32_t);
        if (program->model >= SM4_MODEL_5_1) {
            resource.space = sm4_declared_space(instruction);
            resource.count = index[2].offset == UINT32_MAX
                                 ? WEFT_UNBOUNDED
                                 : MAX(index[2].offset, resource.slot) - resource.slot + 1;
        }
        WEFT_TRY(name_resource(r, index[0].offset, &resource));
        WEFT_TRY(weft_sm4_add_resource(r, &resource));
    }
    return WEFT_OK;
}
