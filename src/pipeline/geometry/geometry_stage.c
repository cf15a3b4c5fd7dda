#include "pipeline/geometry/geometry_stage.h"

#include "base/error.h"
#include "base/memory.h"

/* Word w of corner c is input INPUT_WORDS + c * the layout's count + w. */
enum { INPUT_PRIMITIVE_ID, INPUT_INSTANCE, INPUT_WORDS };

/* A host call's `op`. An emit is some stores, of the words from its `index`, and an advance. */
enum { STORE_WORDS, ADVANCE, CUT };

/* Where a batch's vertices go: each lane has room for the most that the shader declares. Until a
 * vertex is projected, its `outside` says whether it ends a strip. */
typedef struct emitter {
    const item_store *vertices;
    uint32_t first, room;
    uint32_t emitted[MAX_LANES];
} emitter;

typedef struct geometry_recipe {
    const weft_shader *shader;
    vertex_layout input, output;
} geometry_recipe;

typedef struct geometry_builder {
    const geometry_recipe *recipe;
    ir_scope invocation; /* leaving it ends the invocation */
    ir_variable emits;   /* executed so far, to any stream */
} geometry_builder;

static ir_value geometry_input(void *user, ir_builder *b, uint32_t port, uint32_t corner,
                               uint32_t component) {
    const geometry_recipe *recipe = ((const geometry_builder *)user)->recipe;
    weft_system_value system_value = recipe->shader->inputs.items[port].system_value;
    if (system_value == WEFT_SV_PRIMITIVE_ID || system_value == WEFT_SV_GS_INSTANCE_ID)
        return ir_input(b,
                        system_value == WEFT_SV_PRIMITIVE_ID ? INPUT_PRIMITIVE_ID : INPUT_INSTANCE);
    uint32_t word = recipe->input.inputs[port][component];
    if (word == NO_WORD)
        return fixed_input(b, port, component);
    return ir_input(b, INPUT_WORDS + corner * recipe->input.count + word);
}

static void store_vertex(ir_builder *b, const vertex_layout *layout, port_values *outputs) {
    for (uint32_t first = 0; first < layout->count; first += IR_MAX_ARGUMENTS) {
        ir_call call = {.service = IR_SERVICE_HOST, .op = STORE_WORDS, .index = first};
        for (uint32_t i = 0; i < IR_MAX_ARGUMENTS && first + i < layout->count; i++)
            call.arguments[i] = word_value(b, layout->words[first + i], outputs);
        weft_ir_call(b, &call, NULL);
    }
    weft_ir_call(b, &(ir_call){.service = IR_SERVICE_HOST, .op = ADVANCE}, NULL);
}

/* An invocation ends at its dcl_maxout vertices, whichever streams they went to (§22.3.5). */
static void emit(void *user, ir_builder *b, uint32_t stream, port_values *outputs) {
    const geometry_builder *builder = user;
    if (stream == 0)
        store_vertex(b, &builder->recipe->output, outputs);
    ir_value emits = ir_by_bits(b, IR_IADD, ir_get(b, builder->emits), 1);
    ir_set(b, builder->emits, emits);
    ir_exit_if(b, builder->invocation,
               ir_by_bits(b, IR_IEQ, emits, builder->recipe->shader->info.output_vertices));
}

static void cut(void *user, ir_builder *b, uint32_t stream) {
    (void)user;
    if (stream == 0)
        weft_ir_call(b, &(ir_call){.service = IR_SERVICE_HOST, .op = CUT}, NULL);
}

static weft_status build(void *user, ir_builder *b, weft_error *error) {
    const geometry_recipe *recipe = user;
    geometry_builder builder = {recipe, .emits = weft_ir_variables(b, 1)};
    shader_host host = {.user = &builder, .input = geometry_input, .emit = emit, .cut = cut};
    shader_results results;
    builder.invocation = weft_ir_block(b);
    WEFT_TRY(weft_lower(recipe->shader, &host, b, &results, error));
    weft_ir_end(b);
    return WEFT_OK;
}

static vertex *emitted_vertex(const emitter *out, uint32_t lane, uint32_t n) {
    return vertex_at(out->vertices, out->first + lane * out->room + n);
}

/* Vertices beyond the declared count are dropped. */
static void serve(void *user, const service_call *call) {
    emitter *out = ((const geometry_stage *)user)->emitters[call->worker];
    uint32_t action = call->call->op;
    for (uint32_t lane = 0; lane < call->count; lane++) {
        uint32_t n = out->emitted[lane];
        if (call->active && !call->active[lane])
            continue;
        if (action == CUT && n > 0) {
            emitted_vertex(out, lane, n - 1)->outside = true;
        } else if (action == ADVANCE && n < out->room) {
            emitted_vertex(out, lane, out->emitted[lane]++)->outside = false;
        } else if (action == STORE_WORDS && n < out->room) {
            uint32_t *words = emitted_vertex(out, lane, n)->words + call->call->index;
            for (uint32_t i = 0; i < IR_MAX_ARGUMENTS && call->arguments[i]; i++)
                words[i] = call->arguments[i][lane];
        }
    }
}

weft_status weft_geometry_stage_begin(geometry_stage *stage, const weft_program *program,
                                      const vertex_layout *input_layout, const setup_state *setup,
                                      weft_error *error) {
    *stage =
        (geometry_stage){.shader = program->shader, .input_layout = input_layout, .setup = setup};
    geometry_recipe recipe;
    memset(&recipe, 0, sizeof recipe);
    recipe.shader = program->shader;
    memcpy(&recipe.input, input_layout, sizeof recipe.input);
    memcpy(&recipe.output, setup->clipping.layout, sizeof recipe.output);
    execution_desc run = {.program = *program,
                          .build = build,
                          .user = &recipe,
                          .key = &recipe,
                          .key_size = sizeof recipe,
                          .parameters = (const uint32_t *)weft_bindings_of(program)->inputs,
                          .host = {serve, stage}};
    return weft_execution_begin(&run, &stage->running, error);
}

/* Invocation n is instance n % instances of primitive n / instances, which is the output order. */
static void fill_inputs(const geometry_stage *stage, const assembly *in, const item_store *vertices,
                        uint32_t first, uint32_t count, const batch *lanes) {
    const weft_shader_info *info = &stage->shader->info;
    uint32_t words = stage->input_layout->count;
    uint32_t *ids = batch_input(lanes, INPUT_PRIMITIVE_ID);
    uint32_t *instances = batch_input(lanes, INPUT_INSTANCE);
    for (uint32_t lane = 0; lane < count; lane++) {
        uint32_t p = (first + lane) / info->geometry_instances;
        if (ids)
            ids[lane] = in->primitive_ids[p];
        if (instances)
            instances[lane] = (first + lane) % info->geometry_instances;
        for (uint32_t c = 0; c < info->input_vertices; c++) {
            const vertex *corner = vertex_at(vertices, in->corners[p * info->input_vertices + c]);
            for (uint32_t w = 0; w < words; w++) {
                uint32_t *to = batch_input(lanes, INPUT_WORDS + c * words + w);
                if (to)
                    to[lane] = corner->words[w];
            }
        }
    }
}

static bool add_strips(const geometry_stage *stage, chunk *out, uint32_t first, uint32_t count,
                       uint32_t id) {
    uint32_t size = stage->shader->info.output_primitive, length = 0;
    for (uint32_t v = first; v < first + count; v++) {
        bool ends_strip = vertex_at(&out->vertices, v)->outside;
        weft_project(&stage->setup->clipping, 0, &out->vertices, v, 1);
        if (++length >= size) {
            uint32_t leading = v + 1 - size, turn = size == 3 && length % 2 == 0;
            uint32_t corners[] = {leading, leading + 1 + turn, leading + 2 - turn};
            if (!weft_setup_primitive(stage->setup, out, corners, size, id))
                return false;
        }
        if (ends_strip)
            length = 0;
    }
    return true;
}

weft_status weft_shade_geometry(geometry_stage *stage, const assembly *in,
                                const item_store *vertices, uint32_t worker, chunk *out,
                                weft_error *error) {
    weft_context *context = stage->shader->context;
    const weft_shader_info *info = &stage->shader->info;
    batch *lanes = weft_execution_batch(stage->running, worker);
    uint32_t invocations = in->primitive_count * info->geometry_instances;
    for (uint32_t first = 0; first < invocations; first += lanes->lanes) {
        uint32_t count = MIN(lanes->lanes, invocations - first);
        emitter made = {&out->vertices, out->vertices.count, info->output_vertices};
        if (!store_reserve(context, &out->vertices, count * made.room))
            return weft_out_of_memory(context, "the geometry shader's vertices", error);
        out->vertices.count += count * made.room;
        fill_inputs(stage, in, vertices, first, count, lanes);
        stage->emitters[worker] = &made;
        weft_status status = weft_batch_run(lanes, count, error);
        stage->emitters[worker] = NULL;
        WEFT_TRY(status);
        for (uint32_t lane = 0; lane < count; lane++)
            if (!add_strips(stage, out, made.first + lane * made.room, made.emitted[lane],
                            in->primitive_ids[(first + lane) / info->geometry_instances]))
                return weft_out_of_memory(context, "the primitives", error);
    }
    return WEFT_OK;
}
