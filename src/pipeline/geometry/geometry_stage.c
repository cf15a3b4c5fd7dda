/* Running the geometry shader, and cutting its strips into primitives. */
#include "base/error.h"
#include "base/memory.h"
#include "base/threads.h"
#include "pipeline/geometry/stage.h"

/* Word w of corner c is input INPUT_WORDS + c * the layout's count + w. */
enum { INPUT_PRIMITIVE_ID, INPUT_INSTANCE, INPUT_WORDS };

/* A host call's `op`. A call has few arguments, so an emit is several STORE_WORDS, each of the
 * words from its `index` on, and then an END_VERTEX. */
enum { STORE_WORDS, END_VERTEX, END_STRIP };

/* Where a batch's vertices go: from `first` on, each lane has room for dcl_maxout of them. */
typedef struct emit_buffer {
    const dynamic_array *vertices;
    uint32_t first, lane_capacity;
    uint32_t emitted[MAX_LANES];
} emit_buffer;

typedef struct geometry_stage {
    draw_stage base;
    const weft_shader *shader;
    emit_buffer *buffers[MAX_THREADS]; /* each worker's, while it runs a batch */
} geometry_stage;

/* All that the program is built from, and so its key in the cache of variants. */
typedef struct geometry_key {
    const weft_shader *shader;
    vertex_layout input, output;
} geometry_key;

typedef struct geometry_builder {
    const geometry_key *key;
    ir_scope invocation; /* leaving it ends the invocation */
    ir_variable emits;   /* executed so far, to any stream */
} geometry_builder;

static ir_value geometry_input(void *user, ir_builder *b, uint32_t port, uint32_t corner,
                               uint32_t component) {
    const geometry_key *key = ((const geometry_builder *)user)->key;
    weft_system_value system_value = key->shader->inputs.items[port].system_value;
    if (system_value == WEFT_SV_PRIMITIVE_ID || system_value == WEFT_SV_GS_INSTANCE_ID)
        return ir_input(b,
                        system_value == WEFT_SV_PRIMITIVE_ID ? INPUT_PRIMITIVE_ID : INPUT_INSTANCE);
    uint32_t word = key->input.inputs[port][component];
    if (word == NO_WORD)
        return fixed_input(b, port, component);
    return ir_input(b, INPUT_WORDS + corner * key->input.count + word);
}

static void store_vertex(ir_builder *b, const vertex_layout *layout, port_values *outputs) {
    for (uint32_t first = 0; first < layout->count; first += IR_MAX_ARGUMENTS) {
        ir_call call = {.service = IR_SERVICE_HOST, .op = STORE_WORDS, .index = first};
        for (uint32_t i = 0; i < IR_MAX_ARGUMENTS && first + i < layout->count; i++)
            call.arguments[i] = word_value(b, layout->words[first + i], outputs);
        weft_ir_call(b, &call, NULL);
    }
    weft_ir_call(b, &(ir_call){.service = IR_SERVICE_HOST, .op = END_VERTEX}, NULL);
}

/* An invocation ends at its dcl_maxout vertices, whichever streams they went to (§22.3.5). */
static void emit(void *user, ir_builder *b, uint32_t stream, port_values *outputs) {
    const geometry_builder *builder = user;
    if (stream == 0)
        store_vertex(b, &builder->key->output, outputs);
    ir_value emits = ir_by_bits(b, IR_IADD, ir_get(b, builder->emits), 1);
    ir_set(b, builder->emits, emits);
    ir_exit_if(b, builder->invocation,
               ir_by_bits(b, IR_IEQ, emits, builder->key->shader->info.output_vertices));
}

static void cut(void *user, ir_builder *b, uint32_t stream) {
    (void)user;
    if (stream == 0)
        weft_ir_call(b, &(ir_call){.service = IR_SERVICE_HOST, .op = END_STRIP}, NULL);
}

static weft_status build(void *user, ir_builder *b, weft_error *error) {
    const geometry_key *key = user;
    geometry_builder builder = {key, .emits = weft_ir_variables(b, 1)};
    shader_host host = {.user = &builder, .input = geometry_input, .emit = emit, .cut = cut};
    shader_results results;
    builder.invocation = weft_ir_block(b);
    WEFT_TRY(weft_lower(key->shader, &host, b, &results, error));
    weft_ir_end(b);
    return WEFT_OK;
}

static vertex *emitted_vertex(const emit_buffer *buffer, uint32_t lane, uint32_t n) {
    return vertex_at(buffer->vertices, buffer->first + lane * buffer->lane_capacity + n);
}

static void serve(void *user, const service_call *call) {
    emit_buffer *buffer = ((const geometry_stage *)user)->buffers[call->worker];
    uint32_t op = call->call->op;
    for (uint32_t lane = 0; lane < call->count; lane++) {
        uint32_t n = buffer->emitted[lane];
        if (call->active && !call->active[lane])
            continue;
        if (op == END_STRIP && n > 0) {
            emitted_vertex(buffer, lane, n - 1)->ends_strip = true;
        } else if (op == END_VERTEX && n < buffer->lane_capacity) {
            emitted_vertex(buffer, lane, buffer->emitted[lane]++)->ends_strip = false;
        } else if (op == STORE_WORDS && n < buffer->lane_capacity) {
            uint32_t *words = emitted_vertex(buffer, lane, n)->words + call->call->index;
            for (uint32_t i = 0; i < IR_MAX_ARGUMENTS && call->arguments[i]; i++)
                words[i] = call->arguments[i][lane];
        }
    }
}

static weft_status begin(draw_stage *base, weft_error *error) {
    static const weft_topology lists_by_corners[] = {[1] = WEFT_TOPOLOGY_POINT_LIST,
                                                     [2] = WEFT_TOPOLOGY_LINE_LIST,
                                                     [3] = WEFT_TOPOLOGY_TRIANGLE_LIST};
    geometry_stage *stage = (geometry_stage *)base;
    const weft_program *program = &base->desc->geometry;
    const weft_shader_info *info = &program->shader->info;
    if (info->input_vertices != base->input_topology->corners)
        return weft_fail(
            error, WEFT_ERROR_ARGUMENT,
            "the geometry shader takes primitives of %u vertices, but the topology's have %u",
            info->input_vertices, base->input_topology->corners);
    stage->shader = program->shader;
    base->output_topology = weft_topology_info(lists_by_corners[info->output_primitive]);
    base->max_vertices = base->max_primitives = info->geometry_instances * info->output_vertices;
    WEFT_TRY(weft_link(base->desc, program->shader, base->consumer, &base->output_layout, error));

    geometry_key key;
    memset(&key, 0, sizeof key);
    key.shader = program->shader;
    memcpy(&key.input, base->input_layout, sizeof key.input);
    memcpy(&key.output, &base->output_layout, sizeof key.output);
    execution_desc run = {.program = *program,
                          .build = build,
                          .user = &key,
                          .key = &key,
                          .key_size = sizeof key,
                          .parameters = (const uint32_t *)weft_bindings_of(program)->inputs,
                          .host = {serve, stage}};
    return weft_execution_begin(&run, &base->running, error);
}

/* Invocation n is instance n % instances of primitive n / instances, which is the output order. */
static void fill_inputs(const geometry_stage *stage, const primitive_list *in, uint32_t first,
                        uint32_t count, const batch *lanes) {
    const weft_shader_info *info = &stage->shader->info;
    uint32_t words = stage->base.input_layout->count;
    uint32_t *ids = batch_input(lanes, INPUT_PRIMITIVE_ID);
    uint32_t *instances = batch_input(lanes, INPUT_INSTANCE);
    for (uint32_t lane = 0; lane < count; lane++) {
        uint32_t p = (first + lane) / info->geometry_instances;
        if (ids)
            ids[lane] = in->ids[p];
        if (instances)
            instances[lane] = (first + lane) % info->geometry_instances;
        for (uint32_t c = 0; c < info->input_vertices; c++) {
            const vertex *corner =
                vertex_at(in->vertices, in->corners[p * info->input_vertices + c]);
            for (uint32_t w = 0; w < words; w++) {
                uint32_t *to = batch_input(lanes, INPUT_WORDS + c * words + w);
                if (to)
                    to[lane] = corner->words[w];
            }
        }
    }
}

static void append(dynamic_array *array, uint32_t value) {
    ((uint32_t *)array->items)[array->count++] = value;
}

/* Moves one invocation's vertices down to the end of `out`, and lists the primitives of its strips.
 * Every other triangle swaps the two corners after its leading one, to keep the winding. */
static void append_strips(const stage_output *out, uint32_t corners, const vertex *emitted,
                          uint32_t count, uint32_t id) {
    uint32_t first = out->vertices->count, strip_length = 0;
    memmove(vertex_at(out->vertices, first), emitted, (size_t)count * out->vertices->item_size);
    out->vertices->count += count;
    for (uint32_t v = first; v < first + count; v++) {
        if (++strip_length >= corners) {
            uint32_t leading = v + 1 - corners;
            bool is_swapped = corners == 3 && strip_length % 2 == 0;
            for (uint32_t c = 0; c < corners; c++)
                append(out->corners, leading + (is_swapped && c > 0 ? corners - c : c));
            append(out->ids, id);
        }
        if (vertex_at(out->vertices, v)->ends_strip)
            strip_length = 0;
    }
}

static weft_status shade_primitives(draw_stage *base, uint32_t worker, primitive_list *list,
                                    const stage_output *out, weft_error *error) {
    geometry_stage *stage = (geometry_stage *)base;
    weft_context *context = stage->shader->context;
    const weft_shader_info *info = &stage->shader->info;
    batch *lanes = weft_execution_batch(base->running, worker);
    uint32_t invocations = list->count * info->geometry_instances;
    uint32_t corners = base->output_topology->corners;
    for (uint32_t first = 0; first < invocations; first += lanes->lanes) {
        uint32_t count = MIN(lanes->lanes, invocations - first);
        uint32_t capacity = count * info->output_vertices;
        if (!dynamic_array_reserve(context, out->vertices, capacity) ||
            !dynamic_array_reserve(context, out->corners, capacity * corners) ||
            !dynamic_array_reserve(context, out->ids, capacity))
            return weft_out_of_memory(context, "the geometry shader's vertices", error);
        emit_buffer buffer = {out->vertices, out->vertices->count, info->output_vertices};
        fill_inputs(stage, list, first, count, lanes);
        stage->buffers[worker] = &buffer;
        weft_status status = weft_batch_run(lanes, count, error);
        stage->buffers[worker] = NULL;
        WEFT_TRY(status);
        for (uint32_t lane = 0; lane < count; lane++)
            if (buffer.emitted[lane])
                append_strips(out, corners, emitted_vertex(&buffer, lane, 0), buffer.emitted[lane],
                              list->ids[(first + lane) / info->geometry_instances]);
    }
    list->topology = base->output_topology;
    list->count = out->ids->count;
    list->ids = out->ids->items;
    list->corners = out->corners->items;
    list->vertices = out->vertices;
    return WEFT_OK;
}

static bool is_used(const weft_draw_desc *desc) {
    return desc->geometry.shader != NULL;
}

static const weft_program *program_of(const weft_draw_desc *desc) {
    return &desc->geometry;
}

const stage_kind weft_geometry_stage = {.name = "geometry",
                                        .size = sizeof(geometry_stage),
                                        .is_used = is_used,
                                        .program = program_of,
                                        .shader_stage = WEFT_STAGE_GEOMETRY,
                                        .begin = begin,
                                        .run = shade_primitives};
