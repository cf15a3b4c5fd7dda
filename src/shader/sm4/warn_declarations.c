/* Restrictions on declarations (D3D11.3 §22.3) that a shader can break and still be run. */
#include "base/float_math.h"
#include "shader/sm4/keywords.h"
#include "shader/sm4/validator.h"

enum { MAX_EMITTED_SCALARS = 1024 };

/* What has been declared of one v# or o#. The masks are of components. */
typedef struct io_register {
    uint8_t mask, system_value_mask, indexed_mask;
    uint8_t interpolation;
} io_register;

/* In a hull shader, of the current phase. */
typedef struct phase_declarations {
    io_register inputs[SM4_IO_REGISTERS], outputs[SM4_STREAMS][SM4_IO_REGISTERS];
    uint32_t stream, stream_mask; /* the latest dcl_stream, and all of them */
    bool has_output, has_topology, has_thread_group, has_statement;
    const sm4_instruction *max_output;
} phase_declarations;

/* The register file that an operand is in; NULL if it is neither v# nor o#. */
static io_register *file_of(phase_declarations *d, const sm4_operand *operand, uint32_t stream) {
    return operand->type == SM4_REG_INPUT    ? d->inputs
           : operand->type == SM4_REG_OUTPUT ? d->outputs[stream]
                                             : NULL;
}

static bool is_generated(uint32_t system_value) {
    return system_value >= WEFT_SV_VERTEX_ID && system_value <= WEFT_SV_SAMPLE_INDEX;
}

static void check_system_value(sm4_validator *v, uint32_t value) {
    const sm4_operand *operand = v->instruction->operands;
    if (is_generated(value) && __builtin_popcount(operand->mask) > 1)
        weft_sm4_warn(v, "%s has only one component", weft_sm4_system_value_names[value]);
    if (is_generated(value) && operand->type == SM4_REG_OUTPUT &&
        v->shader->info.stage != WEFT_STAGE_GEOMETRY)
        weft_sm4_warn(v, "%s cannot output %s", v->shader->info.profile,
                      weft_sm4_system_value_names[value]);
}

static void check_interpolation(sm4_validator *v, io_register *r, uint32_t system_value) {
    uint32_t mode = sm4_mode(v->instruction);
    if (is_generated(system_value) || v->shader->info.stage != WEFT_STAGE_PIXEL)
        return;
    if (mode == WEFT_INTERPOLATION_UNDEFINED)
        mode = WEFT_INTERPOLATION_LINEAR;
    if (r->interpolation && r->interpolation != mode)
        weft_sm4_warn(v, "v%u has two interpolation modes; a register may have only one",
                      sm4_register_number(v->instruction->operands));
    r->interpolation = (uint8_t)mode;
}

static void check_port(sm4_validator *v, phase_declarations *d) {
    const sm4_operand *operand = v->instruction->operands;
    uint32_t system_value = v->instruction->word_count ? v->instruction->words[0] : WEFT_SV_NONE;
    io_register *file = file_of(d, operand, d->stream);
    if (!file)
        return;
    uint32_t number = sm4_register_number(operand), vertices = v->shader->info.input_vertices;
    const char *name = sm4_register_name(operand);
    io_register *r = &file[number];
    if (r->mask & operand->mask)
        weft_sm4_warn(v, "a component of %s%u is declared twice", name, number);
    r->mask |= operand->mask;
    if (system_value && system_value < SM4_NAME_FIRST_TESS_FACTOR)
        r->system_value_mask |= operand->mask;
    uint32_t ordinary = r->mask & ~r->system_value_mask;
    uint32_t first_system_value = r->system_value_mask & -r->system_value_mask;
    if (first_system_value && ordinary > first_system_value)
        weft_sm4_warn(v, "a system value must come after the other components of %s%u", name,
                      number);
    check_system_value(v, system_value);
    d->has_output |= operand->type == SM4_REG_OUTPUT;
    if (operand->type != SM4_REG_INPUT)
        return;
    check_interpolation(v, r, system_value);
    if (v->shader->info.stage == WEFT_STAGE_GEOMETRY && operand->index[0].offset != vertices)
        weft_sm4_warn(v, "this declares %u vertices, but the input primitive has %u",
                      operand->index[0].offset, vertices);
}

/* An index range holds only ordinary values, and overlaps no other (§22.3.30). Compilers let
 * ranges share registers if they have different components. */
static void check_index_range(sm4_validator *v, phase_declarations *d) {
    const sm4_operand *operand = v->instruction->operands;
    io_register *file = file_of(d, operand, d->stream);
    if (!file)
        return;
    io_register *range = file + sm4_register_number(operand);
    uint32_t overlap = 0, system_values = 0, modes = 0;
    for (io_register *r = range; r < range + v->instruction->words[0]; r++) {
        overlap |= r->indexed_mask & operand->mask;
        system_values |= r->system_value_mask & operand->mask;
        modes |= r->interpolation ? 1u << r->interpolation : 0;
        r->indexed_mask |= operand->mask;
    }
    if (overlap)
        weft_sm4_warn(v, "this index range overlaps another");
    if (system_values)
        weft_sm4_warn(v, "an index range cannot hold a system value");
    if (__builtin_popcount(modes) > 1)
        weft_sm4_warn(v, "the registers of an index range must have one interpolation mode");
}

static void check_stream(sm4_validator *v, phase_declarations *d) {
    d->stream = v->instruction->operands->index[0].offset;
    if (d->stream_mask >> d->stream & 1)
        weft_sm4_warn(v, "m%u is declared twice", d->stream);
    if (!d->stream_mask && (d->has_output || d->has_topology) && sm4_is_listing_or_pedantic(v))
        weft_sm4_warn(v, "the first dcl_stream must come before dcl_output and dcl_outputtopology");
    d->stream_mask |= 1u << d->stream;
}

static void check_declaration(sm4_validator *v, phase_declarations *d) {
    const sm4_instruction *declaration = v->instruction;
    if (d->has_statement && declaration->opcode != SM4_OP_CUSTOM_DATA)
        weft_sm4_warn(v, "%s must come before the first instruction", sm4_checked_name(v));
    if (declaration->opcode >= SM4_OP_DCL_INPUT && declaration->opcode <= SM4_OP_DCL_OUTPUT_SIV)
        check_port(v, d);
    switch (declaration->opcode) {
    case SM4_OP_DCL_STREAM:
        check_stream(v, d);
        break;
    case SM4_OP_DCL_OUTPUT_TOPOLOGY:
        d->has_topology = true;
        break;
    case SM4_OP_DCL_MAX_OUTPUT:
        d->max_output = declaration;
        break;
    case SM4_OP_DCL_THREAD_GROUP:
        if (d->has_thread_group)
            weft_sm4_warn(v, "a shader has only one dcl_thread_group");
        d->has_thread_group = true;
        break;
    case SM4_OP_DCL_SAMPLER:
        if (sm4_mode(declaration) == SM4_SAMPLER_MONO)
            weft_sm4_warn(v, "Direct3D 11 has no mode_mono");
        break;
    case SM4_OP_DCL_HS_MAX_TESSFACTOR:
        /* Positive floats are ordered as their bits are. */
        if (declaration->words[0] < float_bits(1) ||
            declaration->words[0] > float_bits(WEFT_MAX_TESS_FACTOR))
            weft_sm4_warn(v, "%s must be from 1 to %d", sm4_checked_name(v), WEFT_MAX_TESS_FACTOR);
        break;
    case SM4_OP_DCL_HS_FORK_INSTANCES:
    case SM4_OP_DCL_HS_JOIN_INSTANCES:
        if (!declaration->words[0])
            weft_sm4_warn(v, "a phase needs at least one instance");
        break;
    default:
        break;
    }
}

/* How much a geometry shader may emit, and that it must say what (§22.3.5 to §22.3.8). */
static void check_geometry_output(sm4_validator *v, const phase_declarations *d) {
    const weft_shader_info *info = &v->shader->info;
    uint32_t scalars = 0; /* in a vertex of the widest stream */
    for (uint32_t stream = 0; stream < SM4_STREAMS; stream++) {
        uint32_t count = 0;
        for (uint32_t r = 0; r < SM4_IO_REGISTERS; r++)
            count += (uint32_t)__builtin_popcount(d->outputs[stream][r].mask);
        scalars = MAX(scalars, count);
    }
    v->instruction = d->max_output;
    if (scalars * info->output_vertices > MAX_EMITTED_SCALARS)
        weft_sm4_warn(v, "%u vertices of %u scalars are more than the limit of %d scalars",
                      info->output_vertices, scalars, MAX_EMITTED_SCALARS);
    if (info->geometry_instances * info->output_vertices > SM4_MAX_EMITTED_VERTICES)
        weft_sm4_warn(v, "%u instances of %u vertices are more than the limit of %d vertices",
                      info->geometry_instances, info->output_vertices, SM4_MAX_EMITTED_VERTICES);
    if (!d->has_topology && d->has_output)
        weft_sm4_warn(v, "%s needs dcl_outputtopology", info->profile);
}

/* Where there are streams, the forms of emit and cut that name one must be used (§22.8). */
static void check_stream_use(sm4_validator *v, const phase_declarations *d) {
    sm4_opcode opcode = v->instruction->opcode;
    if (d->stream_mask &&
        (opcode == SM4_OP_EMIT || opcode == SM4_OP_CUT || opcode == SM4_OP_EMIT_THEN_CUT))
        weft_sm4_warn(v, "a shader with dcl_stream must use %s_stream", sm4_checked_name(v));
    const sm4_operand *stream = v->instruction->operands;
    if (sm4_operand_letter(opcode, 0) == 'e' && !(d->stream_mask >> stream->index[0].offset & 1))
        weft_sm4_warn(v, "m%u is not declared", stream->index[0].offset);
}

/* The literal part of a relative address tells which index range is meant (§22.3.30). */
static void check_indexing(sm4_validator *v, phase_declarations *d, const sm4_operand *operand) {
    if (!file_of(d, operand, 0) || !operand->index[operand->index_count - 1].relative ||
        sm4_is_tessellation(v))
        return;
    uint32_t base = sm4_register_number(operand);
    for (uint32_t stream = 0; stream < SM4_STREAMS && base < SM4_IO_REGISTERS; stream++)
        if (file_of(d, operand, stream)[base].indexed_mask)
            return;
    weft_sm4_warn(v, "the base of this address, %s%u, is in no index range",
                  sm4_register_name(operand), base);
}

/* Once all of a phase's declarations are known, which may come in any order. */
static void check_against_declarations(sm4_validator *v, phase_declarations *d,
                                       const sm4_instruction *first, const sm4_instruction *end) {
    for (v->instruction = first; v->instruction < end; v->instruction++)
        if (v->instruction->opcode == SM4_OP_DCL_INDEX_RANGE)
            check_index_range(v, d);
    for (v->instruction = first; v->instruction < end; v->instruction++) {
        if (sm4_is_declaration(v->instruction))
            continue;
        check_stream_use(v, d);
        for (uint32_t n = 0; n < v->instruction->operand_count; n++)
            check_indexing(v, d, &v->instruction->operands[n]);
    }
    if (v->shader->info.stage == WEFT_STAGE_GEOMETRY)
        check_geometry_output(v, d);
}

void weft_sm4_warn_of_declarations(sm4_validator *v) {
    const sm4_instruction *at = v->program->instructions.items;
    for (uint32_t left = v->program->instructions.count; left;) {
        const sm4_instruction *first = at;
        phase_declarations d = {0};
        do {
            v->instruction = at++;
            if (sm4_is_declaration(v->instruction))
                check_declaration(v, &d);
            else
                d.has_statement = true;
        } while (--left && !sm4_starts_phase(at->opcode));
        check_against_declarations(v, &d, first, at);
    }
}
