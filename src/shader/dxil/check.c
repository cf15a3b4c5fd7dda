/* Checks the stage's properties, and that each value is defined wherever it is used. Afterwards the
 * program is safe to lower. Blocks that nothing reaches are not looked at. */
#include "shader/dxil/checker.h"

enum {
    MAX_GROUP_THREADS = 1024,
    MAX_GROUP_DEPTH = 64,
    MAX_GEOMETRY_VERTICES = 1024,
    MAX_GEOMETRY_INSTANCES = 32,
    LEAST_WAVE_SIZE = 4,
    MOST_WAVE_SIZE = 128
};

static bool can_tessellate(const weft_shader_info *info) {
    if (info->domain - 1u >= WEFT_DOMAIN_QUAD ||
        MAX(info->input_control_points, info->output_control_points) > WEFT_MAX_CONTROL_POINTS)
        return false;
    bool gives_lines = info->tessellator_output == WEFT_TESSELLATOR_LINE;
    return info->stage == WEFT_STAGE_DOMAIN ||
           (info->input_control_points &&
            info->partitioning - 1u < WEFT_PARTITIONING_FRACTIONAL_EVEN &&
            info->tessellator_output - 1u < WEFT_TESSELLATOR_TRIANGLE_CCW &&
            (info->tessellator_output == WEFT_TESSELLATOR_POINT ||
             gives_lines == (info->domain == WEFT_DOMAIN_ISOLINE)) &&
            info->max_tess_factor >= 1 && info->max_tess_factor <= WEFT_MAX_TESS_FACTOR);
}

static weft_status check_stage(const checker *c) {
    const weft_shader_info *info = &c->shader->info;
    const uint32_t *size = info->group_size, wave = c->program->wave_size;
    if (info->stage == WEFT_STAGE_COMPUTE &&
        (size[0] - 1 >= MAX_GROUP_THREADS || size[1] - 1 >= MAX_GROUP_THREADS ||
         size[2] - 1 >= MAX_GROUP_DEPTH || shader_group_size(c->shader) > MAX_GROUP_THREADS))
        return check_invalid(c, "a group of %ux%ux%u threads is empty or too large", size[0],
                             size[1], size[2]);
    if (info->stage == WEFT_STAGE_GEOMETRY &&
        (!info->input_vertices || !info->output_primitive ||
         info->output_vertices > MAX_GEOMETRY_VERTICES ||
         info->geometry_instances - 1 >= MAX_GEOMETRY_INSTANCES))
        return check_invalid(c, "the geometry shader's primitives or counts are out of range");
    if ((info->stage == WEFT_STAGE_HULL || info->stage == WEFT_STAGE_DOMAIN) &&
        !can_tessellate(info))
        return check_invalid(c,
                             "the tessellator's settings or the control points are out of range");
    if (wave < LEAST_WAVE_SIZE || wave > MOST_WAVE_SIZE || wave & (wave - 1))
        return check_invalid(c, "the wave size %u is not a power of two from %d to %d", wave,
                             LEAST_WAVE_SIZE, MOST_WAVE_SIZE);
    return WEFT_OK;
}

/* Whether the result of instruction `made` exists at instruction `at`. */
static bool is_defined(const checker *c, uint32_t made, uint32_t at) {
    const dxil_function *function = c->flow->function;
    const dxil_instruction *instructions = c->module->instructions.items;
    if (made < function->starts.items[0] ||
        made >= function->starts.items[dxil_block_count(function)])
        return false;
    uint32_t block = instructions[made].block;
    if (block == instructions[at].block)
        return made < at;
    return c->flow->blocks[block].rank != DXIL_NONE &&
           weft_dxil_dominates(c->flow, block, instructions[at].block);
}

static weft_status check_operands(const checker *c, uint32_t at) {
    const dxil_instruction *instruction = c->instruction;
    for (uint32_t n = 0; n < instruction->operand_count; n++) {
        const dxil_value *operand = checked_operand(c, n);
        uint32_t used_at = at;
        if (instruction->opcode == DXIL_PHI) {
            if (c->flow->blocks[instruction->blocks[n]].rank == DXIL_NONE)
                continue;
            used_at = c->flow->function->starts.items[instruction->blocks[n] + 1] - 1;
        }
        if (operand->kind == DXIL_RESULT && !is_defined(c, operand->index, used_at))
            return check_invalid(c, "%%%u is not defined on every path to this use",
                                 operand->index);
        if (operand->kind == DXIL_GLOBAL || operand->kind == DXIL_ADDRESS)
            c->program->origins[instruction->operands[n]] =
                weft_dxil_constant_address(c->module, instruction->operands[n]).object;
    }
    return WEFT_OK;
}

/* A phi's origin is taken from its first input, before those from later in a loop are known. */
static weft_status check_phi_origins(const checker *c) {
    const uint32_t *origins = c->program->origins;
    for (uint32_t n = 0; n < c->instruction->operand_count; n++)
        if (checked_operand(c, n)->kind != DXIL_UNDEFINED &&
            c->flow->blocks[c->instruction->blocks[n]].rank != DXIL_NONE &&
            origins[c->instruction->operands[n]] != origins[c->instruction->result])
            return check_refuse(c, "a choice among different resources or arrays");
    return WEFT_OK;
}

static weft_status check_block(checker *c, uint32_t block, bool is_last_pass) {
    const uint32_t *starts = &c->flow->function->starts.items[block];
    for (uint32_t at = starts[0]; at < starts[1]; at++) {
        c->instruction = &c->module->instructions.items[at];
        c->program->culprit = at;
        bool is_phi = c->instruction->opcode == DXIL_PHI;
        if (is_last_pass) {
            WEFT_TRY(is_phi ? check_phi_origins(c) : WEFT_OK);
            continue;
        }
        if (is_phi && at > starts[0] && c->instruction[-1].opcode != DXIL_PHI)
            return check_invalid(c, "a phi must be at the start of its block");
        WEFT_TRY(check_operands(c, at));
        WEFT_TRY(c->instruction->opcode == DXIL_CALL ? weft_dxil_check_call(c)
                                                     : weft_dxil_check_types(c));
    }
    return WEFT_OK;
}

static weft_status check_function(checker *c, const dxil_function *function, dxil_flow *flow) {
    WEFT_TRY(weft_dxil_arrange_flow(c->module, function, &c->shader->memory, flow,
                                    &c->program->culprit, c->error));
    c->flow = flow;
    for (int pass = 0; pass < 2; pass++)
        for (uint32_t rank = 0; rank < flow->reached; rank++)
            WEFT_TRY(check_block(c, flow->order[rank], pass));
    return WEFT_OK;
}

/* Counts each object that is used once, at the value that stands for it. */
static weft_status check_memory(const checker *c) {
    uint64_t words[3] = {0}; /* private, constant and shared */
    bool *is_counted = weft_arena_alloc(&c->shader->memory, c->module->values.count, sizeof(bool));
    if (!is_counted)
        return weft_out_of_memory(c->shader->context, "the shader", c->error);
    for (uint32_t i = 0; i < c->module->values.count; i++) {
        uint32_t origin = c->program->origins[i];
        if (c->module->values.items[i].type->kind != DXIL_POINTER || origin == DXIL_NONE ||
            is_counted[origin])
            continue;
        const dxil_value *object = &c->module->values.items[origin];
        is_counted[origin] = true;
        words[object->type->address_space == DXIL_GROUP_SHARED ? 2 : object->is_constant] +=
            object->type->element->words;
    }
    if (words[2] && c->shader->info.stage != WEFT_STAGE_COMPUTE)
        return check_invalid(c, "only a compute shader may have groupshared variables");
    if (words[2] > DXIL_MAX_SHARED_WORDS)
        return weft_fail(c->error, WEFT_ERROR_LIMIT,
                         "the groupshared variables pass the limit of %d scalars",
                         DXIL_MAX_SHARED_WORDS);
    if (MAX(words[0], words[1]) > DXIL_MAX_PRIVATE_WORDS)
        return weft_fail(c->error, WEFT_ERROR_LIMIT, "the arrays pass the limit of %d scalars",
                         DXIL_MAX_PRIVATE_WORDS);
    return WEFT_OK;
}

weft_status weft_dxil_check(weft_shader *shader, dxil_program *program, weft_error *error) {
    checker c = {shader, program, &program->module, .error = error};
    program->culprit = DXIL_NONE;
    program->origins = weft_arena_alloc(&shader->memory, c.module->values.count, sizeof(uint32_t));
    if (!program->origins)
        return weft_out_of_memory(shader->context, "the shader", error);
    memset(program->origins, 0xff, c.module->values.count * sizeof(uint32_t));
    WEFT_TRY(check_stage(&c));
    WEFT_TRY(weft_dxil_sort_ranges(&c));
    for (int routine = 0; routine < DXIL_ROUTINES; routine++)
        if (program->functions[routine])
            WEFT_TRY(check_function(&c, program->functions[routine], &program->flows[routine]));
    program->culprit = DXIL_NONE;
    return check_memory(&c);
}
