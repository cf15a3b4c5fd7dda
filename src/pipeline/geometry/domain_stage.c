/* Tessellating patches, and running the domain shader on their points (D3D11.3 §12). A batch holds
 * the points of as many patches as fit. */
#include "base/context.h"
#include "base/error.h"
#include "base/memory.h"
#include "ir/program.h"
#include "pipeline/geometry/stage.h"
#include "pipeline/trace/trace.h"

/* Word w of the lane's patch is input INPUT_WORDS + w. The outputs are the vertex's words. */
enum { INPUT_U, INPUT_V, INPUT_POINT, INPUT_PRIMITIVE_ID, INPUT_WORDS };

/* All that the program is built from, and so its key in the cache of variants. */
typedef struct domain_key {
    patch_layout patches;
    vertex_layout output;
} domain_key;

typedef struct domain_stage {
    draw_stage base;
    domain_key key;
    patch_reader reader;
    broadcast_fn *broadcast;
    ir_value *words; /* while it is built: the input for each word, made outside all scopes */
} domain_stage;

static ir_value domain_input(void *user, ir_builder *b, uint32_t port, uint32_t vertex_index,
                             uint32_t component) {
    (void)vertex_index;
    const domain_stage *stage = user;
    const weft_shader *shader = stage->base.program->shader;
    weft_system_value system_value = shader->inputs.items[port].system_value;
    if (system_value == WEFT_SV_PRIMITIVE_ID)
        return ir_input(b, INPUT_PRIMITIVE_ID);
    if (system_value == WEFT_SV_DOMAIN_LOCATION) {
        ir_value u = ir_input(b, INPUT_U), v = ir_input(b, INPUT_V);
        if (component < 2)
            return component ? v : u;
        return shader->info.domain == WEFT_DOMAIN_TRIANGLE /* exact, with 16 bits of fraction */
                   ? ir_op2(b, IR_FSUB, ir_op2(b, IR_FSUB, ir_float(b, 1), u), v)
                   : ir_bits(b, 0);
    }
    uint32_t word = stage->key.patches.domain_inputs[port][component];
    return word == NO_WORD || !shader->inputs.items[port].is_patch_constant
               ? fixed_input(b, port, component)
               : stage->words[stage->key.patches.first_constant + word];
}

static void read_control_point(void *user, ir_builder *b, bool is_output, uint32_t port,
                               ir_value index, ir_value values[4]) {
    (void)is_output;
    const domain_stage *stage = user;
    const uint16_t *words = stage->key.patches.domain_inputs[port];
    patch_section from = stage->key.patches.outputs;
    bool is_literal = ir_at(b, index)->op == IR_CONSTANT;
    uint32_t point = ir_at(b, index)->immediate;
    if (!is_literal)
        weft_load_control_point(b, true, words, index, values);
    for (uint32_t c = 0; c < 4; c++) {
        if (words[c] == NO_WORD && stage->base.program->shader->inputs.items[port].mask >> c & 1)
            values[c] = fixed_input(b, port, c);
        else if (is_literal)
            values[c] = words[c] != NO_WORD && point < from.count
                            ? stage->words[from.first + point * from.stride + words[c]]
                            : ir_bits(b, 0);
    }
}

static weft_status build(void *user, ir_builder *b, weft_error *error) {
    domain_stage *stage = user;
    uint32_t count = stage->key.patches.word_count;
    stage->words = weft_ir_allocate(b, count, sizeof *stage->words);
    WEFT_TRY(weft_ir_status(b, error));
    for (uint32_t w = 0; w < count; w++)
        stage->words[w] = ir_input(b, INPUT_WORDS + w);
    shader_host host = {.user = user, .input = domain_input, .control_point = read_control_point};
    const ir_value coords[3] = {ir_input(b, INPUT_PRIMITIVE_ID), ir_input(b, INPUT_POINT)};
    shader_results results;
    WEFT_TRY(weft_lower_traceable(stage->base.program, &host, coords, b, &results, error));
    output_words(b, &stage->key.output, &results);
    return WEFT_OK;
}

static weft_status link_stage(draw_stage *base, weft_error *error) {
    const weft_shader *shader = base->program->shader;
    const weft_shader_info *hull = &base->desc->hull.shader->info;
    if (shader->info.domain != hull->domain)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "the hull and domain shaders must declare the same domain (D3D11.3 "
                         "§22.3.16)");
    if (shader->info.input_control_points > hull->output_control_points)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "the domain shader takes %u control points, but the hull shader gives %u",
                         shader->info.input_control_points, hull->output_control_points);
    base->output_topology = list_topology(tess_corners(hull));
    base->max_vertices = base->max_primitives = 1; /* about, for each that the tessellator makes */
    return weft_link(base->desc, shader, base->consumer, &base->output_layout, error);
}

static weft_status compile(draw_stage *base, weft_error *error) {
    domain_stage *stage = (domain_stage *)base;
    memcpy(&stage->key.patches, base->input_patches, sizeof stage->key.patches);
    memcpy(&stage->key.output, &base->output_layout, sizeof stage->key.output);
    stage->reader.layout = &stage->key.patches;
    stage->broadcast = ISA_PICK(base->program->shader->context->settings.isa, weft_broadcast_words);
    execution_desc run = stage_execution(base, build, &stage->key, sizeof stage->key);
    run.host = (execution_host){weft_serve_control_point, &stage->reader};
    return weft_execution_begin(&run, &base->running, error);
}

/* The points that wait in a batch. */
typedef struct point_queue {
    domain_stage *stage;
    uint32_t worker, count;
    batch *lanes;
    dynamic_array *vertices;
    const patch *owners[MAX_LANES];
} point_queue;

static weft_status shade_queue(point_queue *queue, weft_error *error) {
    queue->stage->reader.lanes[queue->worker] = queue->owners;
    weft_status status = weft_batch_run(queue->lanes, queue->count, error);
    queue->stage->reader.lanes[queue->worker] = NULL;
    WEFT_TRY(status);
    weft_append_vertices(queue->vertices, queue->lanes, queue->count);
    queue->count = 0;
    return WEFT_OK;
}

/* Queues points `first` to before `end` of a patch. */
static weft_status queue_points(point_queue *queue, const patch *owner, const tess_pattern *pattern,
                                uint32_t first, uint32_t end, weft_error *error) {
    const batch *lanes = queue->lanes;
    uint32_t *u = batch_input(lanes, INPUT_U), *v = batch_input(lanes, INPUT_V);
    uint32_t *points = batch_input(lanes, INPUT_POINT);
    uint32_t *ids = batch_input(lanes, INPUT_PRIMITIVE_ID);
    while (first < end) {
        uint32_t at = queue->count, count = MIN(end - first, lanes->lanes - at);
        if (u)
            memcpy(u + at, pattern->u + first, count * sizeof *u);
        if (v)
            memcpy(v + at, pattern->v + first, count * sizeof *v);
        for (uint32_t i = 0; points && i < count; i++)
            points[at + i] = first + i;
        queue->stage->broadcast(&ids, &owner->id, 1, at, count);
        if (lanes->input_count > INPUT_WORDS)
            queue->stage->broadcast(lanes->inputs + INPUT_WORDS, owner->words,
                                    lanes->input_count - INPUT_WORDS, at, count);
        for (uint32_t i = 0; i < count; i++)
            queue->owners[at + i] = owner;
        first += count;
        queue->count += count;
        if (queue->count == lanes->lanes)
            WEFT_TRY(shade_queue(queue, error));
    }
    return WEFT_OK;
}

/* For part of a patch: queues only the points that `corners` use, and renumbers them. */
static weft_status queue_used_points(point_queue *queue, const patch *owner,
                                     const tess_pattern *pattern, uint32_t *corners, uint32_t count,
                                     weft_error *error) {
    uint16_t numbers[MAX_TESS_POINTS] = {0}; /* of their vertices, plus 1 */
    for (uint32_t i = 0, used = 0; i < count; i++) {
        uint32_t point = corners[i];
        if (!numbers[point]) {
            numbers[point] = (uint16_t)++used;
            WEFT_TRY(queue_points(queue, owner, pattern, point, point + 1, error));
        }
        corners[i] = numbers[point] - 1u;
    }
    return WEFT_OK;
}

static weft_status add_patch(point_queue *queue, const patch *owner, const tess_pattern *pattern,
                             const patch_span *span, const stage_output *out, weft_error *error) {
    const draw_stage *base = &queue->stage->base;
    weft_context *context = base->program->shader->context;
    uint32_t count = span->primitive_count ? span->primitive_count : owner->factors.primitive_count;
    uint32_t corners = base->output_topology->corners, points = owner->factors.point_count;
    if (!dynamic_array_reserve(context, out->vertices,
                               queue->count + MIN(points, count * corners)) ||
        !dynamic_array_reserve(context, out->corners, count * corners) ||
        !dynamic_array_reserve(context, out->ids, count))
        return weft_out_of_memory(context, "the tessellated primitives", error);
    uint32_t *ids = (uint32_t *)out->ids->items + out->ids->count;
    uint32_t *to = (uint32_t *)out->corners->items + out->corners->count;
    const uint16_t *from = pattern->corners + span->first_primitive * corners;
    uint32_t first_vertex = out->vertices->count + queue->count, id = owner->id;
    for (uint32_t i = 0; i < count; i++)
        ids[i] = id;
    for (uint32_t i = 0; i < count * corners; i++)
        to[i] = first_vertex + from[i];
    out->ids->count += count;
    out->corners->count += count * corners;
    return span->primitive_count
               ? queue_used_points(queue, owner, pattern, to, count * corners, error)
               : queue_points(queue, owner, pattern, 0, points, error);
}

static weft_status shade_points(draw_stage *base, uint32_t worker, primitive_list *list,
                                const stage_output *out, weft_error *error) {
    const weft_shader *hull = base->desc->hull.shader;
    const patch_span *span = &list->patches;
    dynamic_array_reset(out->pattern, sizeof(tess_pattern));
    if (!dynamic_array_reserve(hull->context, out->pattern, 1))
        return weft_out_of_memory(hull->context, "the tessellator", error);
    point_queue queue = {(domain_stage *)base, worker, 0,
                         weft_execution_batch(base->running, worker), out->vertices};
    const tess_factors *latest = NULL; /* Neighbours often have the same pattern. */
    for (uint32_t p = span->first; p < span->first + span->count; p++) {
        const patch *owner = patch_at(span->patches, p);
        if (!owner->factors.primitive_count)
            continue;
        if (!latest || memcmp(latest, &owner->factors, sizeof *latest) != 0)
            weft_tessellate(&hull->info, &owner->factors, out->pattern->items);
        latest = &owner->factors;
        WEFT_TRY(add_patch(&queue, owner, out->pattern->items, span, out, error));
    }
    if (queue.count)
        WEFT_TRY(shade_queue(&queue, error));
    ADD_STATISTIC(base->desc, domain_invocations, out->vertices->count);
    take_output(list, base, out);
    return WEFT_OK;
}

static const weft_program *program_of(const weft_draw_desc *desc) {
    return &desc->domain;
}

const stage_kind weft_domain_stage = {.name = "domain",
                                      .size = sizeof(domain_stage),
                                      .program = program_of,
                                      .shader_stage = WEFT_STAGE_DOMAIN,
                                      .link = link_stage,
                                      .compile = compile,
                                      .run = shade_points};
