/* Running the geometry shader, and cutting its strips into primitives. */
#include "base/error.h"
#include "base/memory.h"
#include "base/threads.h"
#include "pipeline/geometry/stage.h"
#include "pipeline/trace/trace.h"

/* Word w of corner c is input INPUT_WORDS + c * the layout's count + w. */
enum { INPUT_PRIMITIVE_ID, INPUT_INSTANCE, INPUT_WORDS };

/* A host call's `op`. A call has few arguments, so an emit is several STORE_WORDS, each of the
 * words from its `index` on, and then an END_VERTEX. The `index` of the other two is a stream. */
enum { STORE_WORDS, END_VERTEX, END_STRIP };

/* Where a batch's vertices go: from `first` on, each lane has room for dcl_maxout of them. */
typedef struct emit_buffer {
    const dynamic_array *vertices;
    uint32_t first, lane_capacity;
    uint32_t emitted[MAX_LANES];
    uint8_t open_strips[MAX_LANES]; /* bit n: stream n's next vertex adds to a strip */
} emit_buffer;

/* All that the program is built from, and so its key in the cache of variants. */
typedef struct geometry_key {
    const weft_shader *shader;
    uint32_t kept_streams; /* bits of those that are drawn, written or counted */
    vertex_layout input, output;
} geometry_key;

typedef struct geometry_stage {
    draw_stage base;
    geometry_key key;
    emit_buffer *buffers[WEFT_MAX_THREADS]; /* each worker's, while it runs a batch */
} geometry_stage;

typedef struct geometry_builder {
    const weft_program *program;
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

static void store_vertex(ir_builder *b, const vertex_layout *layout, uint32_t stream,
                         port_values *outputs) {
    for (uint32_t first = 0; first < layout->count; first += IR_MAX_ARGUMENTS) {
        ir_call call = {.service = IR_SERVICE_HOST, .op = STORE_WORDS, .index = first};
        for (uint32_t i = 0; i < IR_MAX_ARGUMENTS && first + i < layout->count; i++)
            call.arguments[i] = word_value(b, layout->words[first + i], outputs);
        weft_ir_call(b, &call, NULL);
    }
    weft_ir_call(b, &(ir_call){.service = IR_SERVICE_HOST, .op = END_VERTEX, .index = stream},
                 NULL);
}

/* An invocation ends at its dcl_maxout vertices, whichever streams they went to (§22.3.5). */
static void emit(void *user, ir_builder *b, uint32_t stream, port_values *outputs) {
    const geometry_builder *builder = user;
    weft_trace_emit(builder->program, b, stream, outputs);
    if (builder->key->kept_streams >> stream & 1)
        store_vertex(b, &builder->key->output, stream, outputs);
    ir_value emits = ir_by_bits(b, IR_IADD, ir_get(b, builder->emits), 1);
    ir_set(b, builder->emits, emits);
    ir_exit_if(b, builder->invocation,
               ir_by_bits(b, IR_IEQ, emits, builder->key->shader->info.output_vertices));
}

static void cut(void *user, ir_builder *b, uint32_t stream) {
    if (((const geometry_builder *)user)->key->kept_streams >> stream & 1)
        weft_ir_call(b, &(ir_call){.service = IR_SERVICE_HOST, .op = END_STRIP, .index = stream},
                     NULL);
}

static weft_status build(void *user, ir_builder *b, weft_error *error) {
    const geometry_stage *stage = user;
    const weft_program *program = stage->base.program;
    geometry_builder builder = {program, &stage->key, .emits = weft_ir_variables(b, 1)};
    shader_host host = {.user = &builder, .input = geometry_input, .emit = emit, .cut = cut};
    shader_results results;
    const ir_value coords[3] = {ir_input(b, INPUT_PRIMITIVE_ID), ir_input(b, INPUT_INSTANCE)};
    builder.invocation = weft_ir_block(b);
    WEFT_TRY(weft_lower_traceable(program, &host, coords, b, &results, error));
    weft_ir_end(b);
    weft_trace_end(program, b, IR_NONE);
    return WEFT_OK;
}

static vertex *emitted_vertex(const emit_buffer *buffer, uint32_t lane, uint32_t n) {
    return vertex_at(buffer->vertices, buffer->first + lane * buffer->lane_capacity + n);
}

static void serve(void *user, const service_call *call) {
    emit_buffer *buffer = ((const geometry_stage *)user)->buffers[call->worker];
    uint32_t op = call->call->op, index = call->call->index;
    for (uint32_t lane = 0; lane < call->count; lane++) {
        uint32_t n = buffer->emitted[lane];
        if (call->active && !call->active[lane])
            continue;
        if (op == END_STRIP) {
            buffer->open_strips[lane] &= ~(1u << index);
        } else if (op == END_VERTEX && n < buffer->lane_capacity) {
            vertex *made = emitted_vertex(buffer, lane, buffer->emitted[lane]++);
            made->stream = (uint8_t)index;
            made->starts_strip = !(buffer->open_strips[lane] >> index & 1);
            buffer->open_strips[lane] |= 1u << index;
        } else if (op == STORE_WORDS && n < buffer->lane_capacity) {
            uint32_t *words = emitted_vertex(buffer, lane, n)->words + index;
            for (uint32_t i = 0; i < IR_MAX_ARGUMENTS && call->arguments[i]; i++)
                words[i] = call->arguments[i][lane];
        }
    }
}

static weft_status link_stage(draw_stage *base, weft_error *error) {
    const weft_shader *shader = base->program->shader;
    const weft_shader_info *info = &shader->info;
    if (info->input_vertices != base->input_topology->corners)
        return weft_fail(
            error, WEFT_ERROR_ARGUMENT,
            "the geometry shader takes primitives of %u vertices, but the %s's have %u",
            info->input_vertices, base->desc->domain.shader ? "tessellator" : "topology",
            base->input_topology->corners);
    base->output_topology = list_topology(info->output_primitive);
    base->max_vertices = base->max_primitives = info->geometry_instances * info->output_vertices;
    return weft_link(base->desc, shader, base->consumer, &base->output_layout, error);
}

static uint32_t kept_streams(const weft_draw_desc *desc) {
    const weft_stream_output *output = desc->stream_output;
    uint32_t streams = desc->statistics ? (1u << WEFT_MAX_STREAMS) - 1 : 1u << linked_stream(desc);
    for (uint32_t i = 0; output && i < output->element_count; i++)
        streams |= 1u << output->elements[i].stream;
    return streams;
}

static weft_status compile(draw_stage *base, weft_error *error) {
    geometry_key *key = &((geometry_stage *)base)->key;
    key->shader = base->program->shader;
    key->kept_streams = kept_streams(base->desc);
    memcpy(&key->input, base->input_layout, sizeof key->input);
    memcpy(&key->output, &base->output_layout, sizeof key->output);
    execution_desc run = stage_execution(base, build, key, sizeof *key);
    run.host = (execution_host){serve, base};
    return weft_execution_begin(&run, &base->running, error);
}

/* Invocation n is instance n % instances of primitive n / instances, which is the output order. */
static void fill_inputs(const geometry_stage *stage, const primitive_list *in, uint32_t first,
                        uint32_t count, const batch *lanes) {
    const weft_shader_info *info = &stage->key.shader->info;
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

/* Where the corners of a stream's primitives go. */
static dynamic_array *corners_of(const draw_stage *base, const stage_output *out, uint32_t stream) {
    return stream == linked_stream(base->desc) ? out->corners : &out->streams[stream];
}

/* Moves one invocation's vertices down to the end of `out`, and lists the primitives of its strips.
 * Every other triangle swaps the two corners after its leading one, to keep the winding. */
static void append_strips(const draw_stage *base, const stage_output *out, const vertex *emitted,
                          uint32_t count, uint32_t id) {
    struct strip {
        uint32_t length, latest[3];
    } strips[WEFT_MAX_STREAMS] = {0};
    uint32_t first = out->vertices->count, corners = base->output_topology->corners;
    memmove(vertex_at(out->vertices, first), emitted, (size_t)count * out->vertices->item_size);
    out->vertices->count += count;
    for (uint32_t v = first; v < first + count; v++) {
        const vertex *added = vertex_at(out->vertices, v);
        struct strip *strip = &strips[added->stream];
        *strip = (struct strip){added->starts_strip ? 1 : strip->length + 1,
                                {strip->latest[1], strip->latest[2], v}};
        if (strip->length < corners)
            continue;
        dynamic_array *to = corners_of(base, out, added->stream);
        bool is_swapped = corners == 3 && strip->length % 2 == 0;
        for (uint32_t c = 0; c < corners; c++)
            append(to, strip->latest[3 - corners + (is_swapped && c > 0 ? corners - c : c)]);
        if (to == out->corners)
            append(out->ids, id);
    }
}

static bool reserve_output(const geometry_stage *stage, const stage_output *out, uint32_t count) {
    weft_context *context = stage->key.shader->context;
    for (uint32_t stream = 0; stream < WEFT_MAX_STREAMS; stream++)
        if (stage->key.kept_streams >> stream & 1 &&
            !dynamic_array_reserve(context, corners_of(&stage->base, out, stream),
                                   count * stage->base.output_topology->corners))
            return false;
    return dynamic_array_reserve(context, out->vertices, count) &&
           dynamic_array_reserve(context, out->ids, count);
}

static weft_status shade_primitives(draw_stage *base, uint32_t worker, primitive_list *list,
                                    const stage_output *out, weft_error *error) {
    geometry_stage *stage = (geometry_stage *)base;
    weft_context *context = stage->key.shader->context;
    const weft_shader_info *info = &stage->key.shader->info;
    batch *lanes = weft_execution_batch(base->running, worker);
    uint32_t invocations = list->count * info->geometry_instances;
    for (uint32_t stream = 0; stream < WEFT_MAX_STREAMS; stream++)
        dynamic_array_reset(&out->streams[stream], sizeof(uint32_t));
    for (uint32_t first = 0; first < invocations; first += lanes->lanes) {
        uint32_t count = MIN(lanes->lanes, invocations - first);
        if (!reserve_output(stage, out, count * info->output_vertices))
            return weft_out_of_memory(context, "the geometry shader's vertices", error);
        emit_buffer buffer = {out->vertices, out->vertices->count, info->output_vertices};
        fill_inputs(stage, list, first, count, lanes);
        stage->buffers[worker] = &buffer;
        weft_status status = weft_batch_run(lanes, count, error);
        stage->buffers[worker] = NULL;
        WEFT_TRY(status);
        for (uint32_t lane = 0; lane < count; lane++)
            if (buffer.emitted[lane])
                append_strips(base, out, emitted_vertex(&buffer, lane, 0), buffer.emitted[lane],
                              list->ids[(first + lane) / info->geometry_instances]);
    }
    take_output(list, base, out);
    list->streams = out->streams;
    ADD_STATISTIC(base->desc, geometry_invocations, invocations);
    for (uint32_t stream = 0; stream < WEFT_MAX_STREAMS; stream++)
        ADD_STATISTIC(base->desc, geometry_primitives,
                      corners_of(base, out, stream)->count / list->topology->corners);
    return WEFT_OK;
}

static const weft_program *program_of(const weft_draw_desc *desc) {
    return &desc->geometry;
}

const stage_kind weft_geometry_stage = {.name = "geometry",
                                        .size = sizeof(geometry_stage),

                                        .program = program_of,
                                        .shader_stage = WEFT_STAGE_GEOMETRY,
                                        .link = link_stage,
                                        .compile = compile,
                                        .run = shade_primitives};
