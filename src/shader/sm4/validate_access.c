/* The restrictions on instructions that reach a texture, a buffer or shared memory. */
#include "shader/sm4/validator.h"

/* Sets of sm4_dimension. */
enum {
    BUFFER = 1 << SM4_DIM_BUFFER,
    RAW = 1 << SM4_DIM_RAW,
    STRUCTURED = 1 << SM4_DIM_STRUCTURED,
    BUFFERS = BUFFER | RAW | STRUCTURED,
    LINES = 1 << SM4_DIM_1D | 1 << SM4_DIM_1D_ARRAY,
    PLANES = 1 << SM4_DIM_2D | 1 << SM4_DIM_2D_ARRAY,
    VOLUME = 1 << SM4_DIM_3D,
    CUBES = 1 << SM4_DIM_CUBE | 1 << SM4_DIM_CUBE_ARRAY,
    MULTISAMPLED = 1 << SM4_DIM_2DMS | 1 << SM4_DIM_2DMS_ARRAY
};

/* Sets of weft_fetch_op. */
#define OP(name) (1u << WEFT_FETCH_##name)
enum {
    COMPARING = OP(SAMPLE_C) | OP(SAMPLE_C_LZ) | OP(GATHER4_C) | OP(GATHER4_PO_C),
    GATHERING = OP(GATHER4) | OP(GATHER4_C) | OP(GATHER4_PO) | OP(GATHER4_PO_C),
    SAMPLING =
        OP(SAMPLE) | OP(SAMPLE_B) | OP(SAMPLE_L) | OP(SAMPLE_D) | OP(LOD) | COMPARING | GATHERING
};

static const struct restriction {
    uint32_t ops, forbidden;
    const char *rule, *reason;
} restrictions[] = {
    {SAMPLING, BUFFERS, "S2", "a buffer is read with ld, ld_raw or ld_structured"},
    {SAMPLING, MULTISAMPLED, "S2", "samples are read with ld2dms"},
    {COMPARING, VOLUME, "Q1", "comparison is not defined for volumes"},
    {GATHERING, LINES | VOLUME, "Q4", "it needs a 2D texture, a cube or an array of them"},
    {OP(GATHER4_PO) | OP(GATHER4_PO_C), CUBES, "Q5", "offsets have no meaning on a cube"},
    {OP(LD), CUBES, "L2", "a cube can only be sampled"},
    {OP(LD), MULTISAMPLED, "L3", "samples are read with ld2dms"},
    {OP(LD), RAW | STRUCTURED, "L14", "it is read with ld_raw or ld_structured"},
    {OP(LD2DMS), CUBES | LINES, "M13", "it needs texture2dms or texture2dmsarray"},
    {OP(LD2DMS), ~MULTISAMPLED, "M10", "what is not multisampled is read with ld"},
    {OP(LD_RAW), ~RAW, NULL, "it needs a raw buffer"},
    {OP(LD_STRUCTURED), ~STRUCTURED, NULL, "it needs a structured buffer"},
    {OP(RESINFO), BUFFERS, "Q6", "a buffer's size comes from bufinfo"},
    {OP(SAMPLEINFO) | OP(SAMPLEPOS), ~MULTISAMPLED, "Q9",
     "it needs texture2dms, texture2dmsarray or rasterizer"},
    {OP(BUFINFO), ~BUFFERS, NULL, "a texture's size comes from resinfo"},
};

const sm4_rules *weft_sm4_rules(sm4_opcode opcode) {
    static const sm4_rules none, sample = {"S4", "S17", "S18", "S6", "S19"},
                                 ld = {"L14", "L14", "L15", "L9", "L16"},
                                 ld2dms = {"M13", "M13", "M14", "M8", "M15"};
    weft_fetch_op op;
    if (!weft_sm4_fetch_op(opcode, &op))
        return &none;
    if (SAMPLING >> op & 1)
        return &sample;
    return op == WEFT_FETCH_LD ? &ld : op == WEFT_FETCH_LD2DMS ? &ld2dms : &none;
}

static weft_status refuse_resource(sm4_validator *v, const sm4_operand *resource,
                                   sm4_dimension dimension, const char *rule, const char *reason) {
    const char *kind = dimension == SM4_DIM_RAW ? "raw buffer"
                       : dimension == SM4_DIM_STRUCTURED
                           ? "structured buffer"
                           : weft_shape_name(weft_sm4_shape(dimension));
    return sm4_refuse(v, rule, "%s cannot use %s%u, a %s: %s", sm4_checked_name(v),
                      sm4_register_name(resource), resource->index[0].offset, kind, reason);
}

/* Their four bits hold nothing outside -8 to 7, so only the assembler checks that. */
static weft_status check_offsets(sm4_validator *v, sm4_dimension dimension) {
    const char *rule = weft_sm4_rules(v->instruction->opcode)->offsets;
    if (v->instruction->has_offsets && CUBES >> dimension & 1)
        return sm4_refuse(v, "S9", "%s cannot take offsets on a cube", sm4_checked_name(v));
    if (v->instruction->has_offsets && BUFFERS >> dimension & 1)
        return sm4_refuse(v, rule, "%s cannot take offsets on a buffer", sm4_checked_name(v));
    return WEFT_OK;
}

static weft_status check_sampler(sm4_validator *v, weft_fetch_op op, const sm4_operand *sampler) {
    if (op == WEFT_FETCH_GATHER4 && v->program->model < SM4_MODEL_5_0 && sampler->swizzle[0])
        return sm4_refuse(v, "Q4", "gather4 reads only red before shader model 5.0");
    if (op == WEFT_FETCH_LOD || sampler->index[0].relative)
        return WEFT_OK;
    bool compares = COMPARING >> op & 1;
    if (compares != (sm4_mode(sm4_declaration_of(&v->symbols, sampler)) == SM4_SAMPLER_COMPARISON))
        return sm4_refuse(v, "Q2", "%s needs s%u to be declared with %s", sm4_checked_name(v),
                          sampler->index[0].offset, compares ? "mode_comparison" : "mode_default");
    return WEFT_OK;
}

static void warn_if_pedantic(const sm4_validator *v, const char *rule, const char *message) {
    weft_error warning = {0};
    if (!v->desc || !v->desc->pedantic || !v->desc->warn)
        return;
    weft_sm4_report(v, &warning, WEFT_ERROR_INVALID, rule,
                    "Microsoft's page does not allow %s %s, though its compiler emits it",
                    sm4_checked_name(v), message);
    v->desc->warn(v->desc->user, &warning);
}

static weft_status check_ld2dms_in_4_0(sm4_validator *v, const sm4_instruction *declaration,
                                       const sm4_operand *sample) {
    if (v->shader->info.stage != WEFT_STAGE_PIXEL)
        return sm4_refuse(v, "M15", "in shader model 4.0 only a pixel shader may use ld2dms");
    if (!sm4_declared_samples(declaration))
        return sm4_refuse(v, "M15", "in shader model 4.0 ld2dms needs a declared sample count");
    if (sample->type != SM4_REG_IMMEDIATE32)
        return sm4_refuse(v, "M15", "in shader model 4.0 ld2dms needs a literal sample index");
    warn_if_pedantic(v, "M15", "in shader model 4.0");
    return WEFT_OK;
}

/* `declaration` is NULL where the slot is only known when the shader runs. */
static weft_status check_fetch(sm4_validator *v, weft_fetch_op op, const sm4_operand *resource,
                               const sm4_instruction *declaration) {
    sm4_dimension dimension = declaration ? weft_sm4_declared_dimension(declaration) : 0;
    for (uint32_t row = 0; declaration && row < COUNT_OF(restrictions); row++) {
        const struct restriction *limit = &restrictions[row];
        if (limit->ops >> op & limit->forbidden >> dimension & 1)
            return refuse_resource(v, resource, dimension, limit->rule, limit->reason);
    }
    WEFT_TRY(check_offsets(v, dimension));
    if (SAMPLING >> op & 1)
        return check_sampler(v, op, resource + 1);
    if (op == WEFT_FETCH_BUFINFO && resource->type == SM4_REG_SHARED)
        return refuse_resource(v, resource, dimension, NULL, "it needs t# or u#");
    if (op == WEFT_FETCH_RESINFO && sm4_mode(v->instruction) > SM4_RESINFO_UINT)
        return sm4_refuse(v, "Q7", "resinfo has an unknown result type");
    if (op == WEFT_FETCH_LD2DMS && declaration && v->program->model == SM4_MODEL_4_0)
        WEFT_TRY(check_ld2dms_in_4_0(v, declaration, resource + 1));
    if ((op == WEFT_FETCH_LD || op == WEFT_FETCH_LD2DMS) &&
        resource[-1].type == SM4_REG_IMMEDIATE32)
        warn_if_pedantic(v, op == WEFT_FETCH_LD ? "L15" : "M14", "with an immediate address");
    if (op == WEFT_FETCH_LD2DMS && resource[1].type == SM4_REG_IMMEDIATE32)
        warn_if_pedantic(v, "M14", "with an immediate sample index");
    return WEFT_OK;
}

static weft_status check_memory_access(sm4_validator *v, const sm4_operand *memory,
                                       sm4_dimension dimension) {
    bool is_typed_uav = memory->type == SM4_REG_UAV && dimension < SM4_DIM_RAW;
    sm4_opcode opcode = v->instruction->opcode;
    const char *need = NULL;
    if (opcode == SM4_OP_STORE_RAW && dimension != SM4_DIM_RAW)
        need = "it needs a raw buffer";
    if (opcode == SM4_OP_STORE_STRUCTURED && dimension != SM4_DIM_STRUCTURED)
        need = "it needs a structured buffer";
    if ((opcode == SM4_OP_LD_UAV_TYPED || opcode == SM4_OP_LD_UAV_TYPED_S ||
         opcode == SM4_OP_STORE_UAV_TYPED) &&
        !is_typed_uav)
        need = "it needs a typed u#";
    if ((opcode == SM4_OP_IMM_ATOMIC_ALLOC || opcode == SM4_OP_IMM_ATOMIC_CONSUME) &&
        (memory->type != SM4_REG_UAV || dimension != SM4_DIM_STRUCTURED))
        need = "only a structured u# has a counter";
    if (need)
        return refuse_resource(v, memory, dimension, NULL, need);
    bool stores_words = opcode == SM4_OP_STORE_RAW || opcode == SM4_OP_STORE_STRUCTURED;
    if (stores_words && (!memory->mask || memory->mask & (memory->mask + 1)))
        return sm4_refuse(v, NULL, "%s writes .x, .xy, .xyz or .xyzw", sm4_checked_name(v));
    return WEFT_OK;
}

weft_status weft_sm4_check_access(sm4_validator *v) {
    uint32_t n = weft_sm4_resource_operand(v->instruction);
    if (n == v->instruction->operand_count)
        return WEFT_OK;
    const sm4_operand *resource = &v->instruction->operands[n];
    const sm4_instruction *declaration =
        resource->index[0].relative ? NULL : sm4_declaration_of(&v->symbols, resource);
    weft_fetch_op op;
    if (weft_sm4_fetch_op(v->instruction->opcode, &op))
        return check_fetch(v, op, resource, declaration);
    if (!declaration)
        return sm4_refuse(v, NULL, "%s needs a typed u#", sm4_checked_name(v));
    return check_memory_access(v, resource, weft_sm4_declared_dimension(declaration));
}
