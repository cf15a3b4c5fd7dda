/* Running the hull shader (D3D11.3 §10). It is two programs: the control point phase has a lane for
 * each output control point, and the fork and join phases together have one for each patch. */
#include "base/error.h"
#include "base/memory.h"
#include "pipeline/geometry/stage.h"
#include "pipeline/trace/trace.h"

/* Both programs read control points with calls. Their outputs are the words of their layouts. */
enum { INPUT_PRIMITIVE_ID, INPUT_CONTROL_POINT_ID };

/* All that a program is built from, and so its key in the cache of variants. */
typedef struct hull_key {
    bool is_patch_constant_phase;
    uint16_t inputs[WEFT_MAX_PORTS][4];     /* as in the vertex shader's layout */
    vertex_layout control_point, constants; /* The constants start with the factors. */
} hull_key;

typedef struct hull_stage {
    draw_stage base; /* runs the fork and join phases */
    execution *control_point_phase;
    hull_key key;
    patch_layout patches;
    patch_reader reader;
} hull_stage;

static ir_value hull_input(void *user, ir_builder *b, uint32_t port, uint32_t vertex_index,
                           uint32_t component) {
    (void)vertex_index, (void)component;
    const weft_shader *shader = ((const hull_stage *)user)->base.program->shader;
    bool is_primitive_id = shader->inputs.items[port].system_value == WEFT_SV_PRIMITIVE_ID;
    return ir_input(b, is_primitive_id ? INPUT_PRIMITIVE_ID : INPUT_CONTROL_POINT_ID);
}

static void read_control_point(void *user, ir_builder *b, bool is_output, uint32_t port,
                               ir_value index, ir_value values[4]) {
    const hull_stage *stage = user;
    const hull_key *key = &stage->key;
    uint16_t words[4];
    for (uint32_t c = 0; c < 4; c++)
        words[c] = !is_output                     ? key->inputs[port][c]
                   : key->is_patch_constant_phase ? weft_find_word(&key->control_point, port, c)
                                                  : NO_WORD; /* It is yet to be written. */
    weft_load_control_point(b, is_output, words, index, values);
    for (uint32_t c = 0; c < 4 && !is_output; c++)
        if (words[c] == NO_WORD && stage->base.program->shader->inputs.items[port].mask >> c & 1)
            values[c] = fixed_input(b, port, c);
}

static weft_status build(void *user, ir_builder *b, weft_error *error) {
    const hull_stage *stage = user;
    bool is_constants = stage->key.is_patch_constant_phase;
    shader_host host = {.user = user,
                        .input = hull_input,
                        .control_point = read_control_point,
                        .is_patch_constant_phase = is_constants};
    const ir_value coords[3] = {ir_input(b, INPUT_PRIMITIVE_ID),
                                ir_input(b, INPUT_CONTROL_POINT_ID)};
    shader_results results;
    WEFT_TRY(weft_lower_traceable(stage->base.program, &host, coords, b, &results, error));
    output_words(b, is_constants ? &stage->key.constants : &stage->key.control_point, &results);
    return WEFT_OK;
}

/* Where a system value comes among the factors of a domain; MAX_TESS_FACTORS if it is none. */
static uint32_t factor_of(weft_domain domain, const weft_port *output) {
    static const struct {
        weft_domain domain;
        weft_system_value value;
        uint32_t first, count;
    } kinds[] = {{WEFT_DOMAIN_QUAD, WEFT_SV_QUAD_EDGE_FACTOR, 0, 4},
                 {WEFT_DOMAIN_QUAD, WEFT_SV_QUAD_INSIDE_FACTOR, FACTOR_INSIDE, 2},
                 {WEFT_DOMAIN_TRIANGLE, WEFT_SV_TRIANGLE_EDGE_FACTOR, 0, 3},
                 {WEFT_DOMAIN_TRIANGLE, WEFT_SV_TRIANGLE_INSIDE_FACTOR, FACTOR_INSIDE, 1},
                 {WEFT_DOMAIN_ISOLINE, WEFT_SV_LINE_DENSITY_FACTOR, FACTOR_DENSITY, 1},
                 {WEFT_DOMAIN_ISOLINE, WEFT_SV_LINE_DETAIL_FACTOR, FACTOR_DETAIL, 1}};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        uint32_t index = kinds[i].count > 1 ? output->semantic_index : 0;
        if (kinds[i].domain == domain && kinds[i].value == output->system_value &&
            output->is_patch_constant && index < kinds[i].count)
            return kinds[i].first + index;
    }
    return MAX_TESS_FACTORS;
}

/* The fork and join phases may read any output control point, so all their words are kept. */
static weft_status lay_out_outputs(const weft_shader *shader, hull_key *key, weft_error *error) {
    static const uint32_t factor_counts[] = {
        [WEFT_DOMAIN_ISOLINE] = 2, [WEFT_DOMAIN_TRIANGLE] = 4, [WEFT_DOMAIN_QUAD] = 6};
    uint32_t found = 0;
    for (uint32_t i = 0; i < MAX_TESS_FACTORS; i++)
        key->constants.words[key->constants.count++].port = NO_PORT;
    for (uint32_t p = 0; p < shader->outputs.count; p++) {
        const weft_port *output = &shader->outputs.items[p];
        uint32_t factor = factor_of(shader->info.domain, output);
        if (factor < MAX_TESS_FACTORS && output->mask) {
            key->constants.words[factor] = (vertex_word){p, __builtin_ctz(output->mask)};
            found |= 1u << factor;
        }
        for (uint32_t c = 0; c < 4 && shader->info.has_control_point_phase; c++)
            if (!output->is_patch_constant && output->is_used && output->mask >> c & 1)
                weft_require_word(&key->control_point, p, c);
    }
    if ((uint32_t)__builtin_popcount(found) != factor_counts[shader->info.domain])
        return weft_fail(error, WEFT_ERROR_INVALID,
                         "the hull shader outputs %d of its domain's %u tessellation factors "
                         "(D3D11.3 §10.10)",
                         __builtin_popcount(found), factor_counts[shader->info.domain]);
    return WEFT_OK;
}

static weft_status check_state(const draw_stage *base, weft_error *error) {
    const weft_shader_info *info = &base->program->shader->info;
    weft_tessellator_output output = info->tessellator_output;
    if (!info->domain || !info->partitioning || !output)
        return weft_fail(error, WEFT_ERROR_INVALID,
                         "a hull shader must declare the tessellator's domain, partitioning and "
                         "output primitive (D3D11.3 §11.7.15)");
    if (output != WEFT_TESSELLATOR_POINT &&
        (output == WEFT_TESSELLATOR_LINE) != (info->domain == WEFT_DOMAIN_ISOLINE))
        return weft_fail(
            error, WEFT_ERROR_INVALID,
            "the hull shader's domain cannot be tessellated into %s (D3D11.3 §11.7.15)",
            output == WEFT_TESSELLATOR_LINE ? "lines" : "triangles");
    if (info->output_control_points > WEFT_MAX_CONTROL_POINTS)
        return weft_fail(error, WEFT_ERROR_LIMIT,
                         "the hull shader outputs %u control points; the limit is %d",
                         info->output_control_points, WEFT_MAX_CONTROL_POINTS);
    if (!info->has_control_point_phase && info->output_control_points &&
        info->output_control_points != info->input_control_points)
        return weft_fail(error, WEFT_ERROR_INVALID,
                         "a hull shader with no control point phase cannot make %u control points "
                         "of %u (D3D11.3 §10.6)",
                         info->output_control_points, info->input_control_points);
    if (!base->input_topology->is_patch)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "a hull shader needs a patch topology (D3D11.3 §11.8.1)");
    if (info->input_control_points != base->input_topology->corners)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "the hull shader takes patches of %u control points, but the topology's "
                         "have %u",
                         info->input_control_points, base->input_topology->corners);
    return WEFT_OK;
}

static weft_status link_stage(draw_stage *base, weft_error *error) {
    hull_stage *stage = (hull_stage *)base;
    const weft_shader *shader = base->program->shader;
    hull_key *key = &stage->key;
    patch_layout *layout = &stage->patches;
    WEFT_TRY(check_state(base, error));
    WEFT_TRY(lay_out_outputs(shader, key, error));
    memcpy(key->inputs, base->input_layout->inputs, sizeof key->inputs);
    memset(layout->domain_inputs, 0xff, sizeof layout->domain_inputs); /* NO_WORD */
    bool passes_through = !shader->info.has_control_point_phase;
    weft_link_patch(base->desc, passes_through ? base->desc->vertex.shader : shader, false,
                    passes_through ? base->input_layout : &key->control_point,
                    layout->domain_inputs);
    weft_link_patch(base->desc, shader, true, &key->constants, layout->domain_inputs);

    layout->inputs = (patch_section){0, base->input_layout->count, base->input_topology->corners};
    uint32_t input_words = layout->inputs.stride * layout->inputs.count;
    uint32_t outputs = shader->info.output_control_points;
    layout->outputs = passes_through
                          ? (patch_section){0, layout->inputs.stride, outputs}
                          : (patch_section){input_words, key->control_point.count, outputs};
    layout->first_constant = input_words + key->control_point.count * outputs;
    layout->word_count = layout->first_constant + key->constants.count;
    stage->reader.layout = base->patches = layout;
    base->max_vertices = base->max_primitives = 1;
    return WEFT_OK;
}

static weft_status compile(draw_stage *base, weft_error *error) {
    hull_stage *stage = (hull_stage *)base;
    execution_desc run = stage_execution(base, build, &stage->key, sizeof stage->key);
    run.host = (execution_host){weft_serve_control_point, &stage->reader};
    if (base->program->shader->info.has_control_point_phase)
        WEFT_TRY(weft_execution_begin(&run, &stage->control_point_phase, error));
    stage->key.is_patch_constant_phase = true;
    return weft_execution_begin(&run, &base->running, error);
}

static void end(draw_stage *base) {
    weft_execution_end(((hull_stage *)base)->control_point_phase);
}

/* Each patch has `to.count` invocations, and their outputs become that section's words. */
static weft_status run_phase(hull_stage *stage, execution *running, uint32_t worker,
                             const dynamic_array *patches, patch_section to, weft_error *error) {
    batch *lanes = weft_execution_batch(running, worker);
    uint32_t *ids = batch_input(lanes, INPUT_PRIMITIVE_ID);
    uint32_t *points = batch_input(lanes, INPUT_CONTROL_POINT_ID);
    const patch *owners[MAX_LANES];
    uint32_t *destinations[MAX_LANES];
    uint32_t invocations = patches->count * to.count, index = 0, point = 0;
    for (uint32_t first = 0; first < invocations; first += lanes->lanes) {
        uint32_t count = MIN(lanes->lanes, invocations - first);
        for (uint32_t lane = 0; lane < count; lane++) {
            patch *owner = patch_at(patches, index);
            owners[lane] = owner;
            destinations[lane] = owner->words + to.first + point * to.stride;
            if (ids)
                ids[lane] = owner->id;
            if (points)
                points[lane] = running == stage->base.running ? WEFT_TRACE_PATCH_CONSTANTS : point;
            point = point + 1 < to.count ? point + 1 : 0;
            index += point == 0;
        }
        stage->reader.lanes[worker] = owners;
        weft_status status = weft_batch_run(lanes, count, error);
        stage->reader.lanes[worker] = NULL;
        WEFT_TRY(status);
        for (uint32_t w = 0; w < to.stride; w++)
            for (uint32_t lane = 0; lane < count; lane++)
                destinations[lane][w] = lanes->outputs[w][lane];
    }
    return WEFT_OK;
}

/* Leaves a patch in place of a vertex for each primitive. */
static weft_status shade_patches(draw_stage *base, uint32_t worker, primitive_list *list,
                                 const stage_output *out, weft_error *error) {
    hull_stage *stage = (hull_stage *)base;
    const weft_shader *shader = base->program->shader;
    const patch_layout *layout = &stage->patches;
    dynamic_array *patches = out->vertices;
    if (!dynamic_array_reserve(shader->context, patches, list->count))
        return weft_out_of_memory(shader->context, "the patches", error);
    patches->count = list->count;
    const uint32_t *corner = list->corners;
    for (uint32_t p = 0; p < list->count; p++) {
        patch *made = patch_at(patches, p);
        made->id = list->ids[p];
        for (uint32_t c = 0; c < layout->inputs.count; c++)
            memcpy(made->words + c * layout->inputs.stride,
                   vertex_at(list->vertices, *corner++)->words,
                   layout->inputs.stride * sizeof *made->words);
    }
    if (stage->control_point_phase)
        WEFT_TRY(
            run_phase(stage, stage->control_point_phase, worker, patches, layout->outputs, error));
    patch_section constants = {layout->first_constant, stage->key.constants.count, 1};
    WEFT_TRY(run_phase(stage, base->running, worker, patches, constants, error));
    for (uint32_t p = 0; p < list->count; p++) {
        patch *made = patch_at(patches, p);
        float given[MAX_TESS_FACTORS];
        memcpy(given, made->words + layout->first_constant, sizeof given);
        made->factors = weft_process_factors(&shader->info, given);
    }
    ADD_STATISTIC(base->desc, hull_invocations, list->count);
    return WEFT_OK;
}

static const weft_program *program_of(const weft_draw_desc *desc) {
    return &desc->hull;
}

const stage_kind weft_hull_stage = {.name = "hull",
                                    .size = sizeof(hull_stage),
                                    .program = program_of,
                                    .shader_stage = WEFT_STAGE_HULL,
                                    .link = link_stage,
                                    .compile = compile,
                                    .run = shade_patches,
                                    .end = end};
