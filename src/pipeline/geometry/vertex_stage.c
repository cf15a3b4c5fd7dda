/* Fetching vertices and running the vertex shader on them. */
#include "base/error.h"
#include "base/memory.h"
#include "ir/arithmetic.h"
#include "ir/unpacking.h"
#include "pipeline/direct3d9.h"
#include "pipeline/geometry/direct3d9_vertex.h"
#include "pipeline/geometry/stage.h"
#include "pipeline/trace/trace.h"

/* The program unpacks elements itself: input port p has four stored words from INPUT_WORDS + 4p.
 * A bake's coordinates count as a port after the shader's last. Its outputs are the vertex's words.
 */
enum { INPUT_VERTEX_ID, INPUT_INSTANCE_ID, INPUT_WORDS };

/* All that the program is built from, and so its key in the cache of variants. */
typedef struct vertex_key {
    const weft_shader *shader;
    const format_info *formats[WEFT_MAX_PORTS + 1];
    vertex_layout layout;
    bool has_float_attributes;
} vertex_key;

typedef struct vertex_stage {
    draw_stage base;
    vertex_key key;
    const weft_vertex_element *elements[WEFT_MAX_PORTS + 1]; /* by port; NULL where there is none */
} vertex_stage;

static void unpack_element(ir_builder *b, const vertex_key *key, uint32_t port, ir_value value[4]) {
    ir_value words[4];
    for (uint32_t w = 0; w < 4; w++)
        words[w] = ir_input(b, INPUT_WORDS + 4 * port + w);
    weft_ir_unpack_texel(b, key->formats[port], words, value);
}

static ir_value vertex_input(void *user, ir_builder *b, uint32_t port, uint32_t vertex_index,
                             uint32_t component) {
    (void)vertex_index;
    const vertex_key *key = &((const vertex_stage *)user)->key;
    weft_system_value system_value = key->shader->inputs.items[port].system_value;
    if (system_value == WEFT_SV_VERTEX_ID || system_value == WEFT_SV_INSTANCE_ID)
        return ir_input(b, system_value == WEFT_SV_VERTEX_ID ? INPUT_VERTEX_ID : INPUT_INSTANCE_ID);
    const format_info *format = key->formats[port];
    if (!format)
        return fixed_input(b, port, component);
    ir_value value[4];
    unpack_element(b, key, port, value);
    weft_type type = weft_format_type(format->format);
    if (!key->has_float_attributes || type == WEFT_TYPE_FLOAT)
        return value[component];
    return type == WEFT_TYPE_SINT ? ir_op1(b, IR_ITOF, value[component])
                                  : weft_ir_uint_to_float(b, value[component]);
}

/* (2u - 1, 1 - 2v, 0, 1) */
static void output_baked_position(ir_builder *b, const vertex_key *key) {
    ir_value uv[4];
    unpack_element(b, key, key->shader->inputs.count, uv);
    ir_output(b, 0, ir_op3(b, IR_FMA, uv[0], ir_float(b, 2), ir_float(b, -1)));
    ir_output(b, 1, ir_op3(b, IR_FMA, uv[1], ir_float(b, -2), ir_float(b, 1)));
    ir_output(b, 2, ir_float(b, 0));
    ir_output(b, 3, ir_float(b, 1));
}

static weft_status build(void *user, ir_builder *b, weft_error *error) {
    const vertex_stage *stage = user;
    const vertex_key *key = &stage->key;
    shader_host host = {.user = user, .input = vertex_input};
    const ir_value coords[3] = {ir_input(b, INPUT_VERTEX_ID), ir_input(b, INPUT_INSTANCE_ID)};
    shader_results results;
    WEFT_TRY(weft_lower_traceable(stage->base.program, &host, coords, b, &results, error));
    bool is_baking = key->formats[key->shader->inputs.count] != NULL;
    if (is_baking)
        output_baked_position(b, key);
    for (uint32_t i = is_baking ? POSITION_WORDS : 0; i < key->layout.count; i++)
        ir_output(b, i, weft_vertex_word(b, &key->layout, i, &results.outputs));
    return WEFT_OK;
}

static const weft_vertex_element *find_element(const weft_mesh *mesh, const weft_port *input) {
    for (uint32_t i = 0; i < mesh->element_count; i++)
        if (mesh->elements[i].semantic_index == input->semantic_index &&
            weft_same_semantic(mesh->elements[i].semantic, input->semantic))
            return &mesh->elements[i];
    return NULL;
}

static weft_status link_stage(draw_stage *base, weft_error *error) {
    base->max_vertices = base->input_topology->corners;
    base->max_primitives = 1;
    return weft_link(base->desc, base->program->shader, base->consumer, &base->output_layout,
                     error);
}

static weft_status compile(draw_stage *base, weft_error *error) {
    vertex_stage *stage = (vertex_stage *)base;
    const weft_draw_desc *desc = base->desc;
    vertex_key *key = &stage->key;
    const weft_shader *shader = key->shader = desc->vertex.shader;
    key->has_float_attributes = direct3d9_rules_of(desc).has_float_attributes;
    memcpy(&key->layout, &base->output_layout, sizeof key->layout);
    for (uint32_t p = 0; p <= shader->inputs.count; p++) {
        stage->elements[p] = p < shader->inputs.count
                                 ? find_element(&desc->mesh, &shader->inputs.items[p])
                                 : desc->bake_coordinates;
        if (stage->elements[p])
            key->formats[p] = weft_format_info(stage->elements[p]->format);
    }
    execution_desc run = stage_execution(base, build, key, sizeof *key);
    uint32_t parameters[VERTEX_PARAMETER_COUNT];
    weft_vertex_parameters(desc, parameters);
    run.parameters = parameters;
    return weft_execution_begin(&run, &base->running, error);
}

/* Loads `size` bytes, from word `word` on, of the value at each of `indices`. A value that is not
 * wholly inside the buffer gives 0. */
ALWAYS_INLINE void fetch_word(const weft_vertex_element *element, uint32_t value_bytes,
                              uint32_t word, uint32_t size, const uint32_t *indices, uint32_t count,
                              uint32_t *lanes) {
    const uint8_t *data = element->data;
    uint64_t offset = element->offset, stride = element->stride, limit = element->size;
    for (uint32_t i = 0; i < count; i++) {
        uint64_t at = offset + indices[i] * stride;
        uint32_t bits = 0;
        if (at + value_bytes <= limit)
            memcpy(&bits, data + at + 4 * word, size);
        lanes[i] = bits;
    }
}

static void fetch_element(const vertex_stage *stage, uint32_t port, const assembled_primitives *in,
                          uint32_t first, uint32_t count, const batch *lanes) {
    const weft_vertex_element *element = stage->elements[port];
    const weft_mesh *mesh = &stage->base.desc->mesh;
    uint32_t indices[MAX_LANES];
    uint32_t base = mesh->indices ? (uint32_t)mesh->base_vertex : mesh->first;
    for (uint32_t i = 0; i < count; i++)
        indices[i] = element->instance_step ? mesh->first_instance + in->instance_ids[first + i] /
                                                                         element->instance_step
                                            : base + in->vertex_ids[first + i];
    uint32_t bytes = weft_format_info(element->format)->block_bytes;
    for (uint32_t word = 0; 4 * word < bytes; word++) {
        uint32_t *to = batch_input(lanes, INPUT_WORDS + 4 * port + word);
        if (to && bytes >= 4)
            fetch_word(element, bytes, word, 4, indices, count, to);
        else if (to)
            fetch_word(element, bytes, word, bytes, indices, count, to);
    }
}

static void fill_inputs(const vertex_stage *stage, const assembled_primitives *in, uint32_t first,
                        uint32_t count, const batch *lanes) {
    const uint32_t *ids[] = {[INPUT_VERTEX_ID] = in->vertex_ids, in->instance_ids};
    for (uint32_t i = 0; i < COUNT_OF(ids); i++) {
        uint32_t *to = batch_input(lanes, i);
        if (to)
            memcpy(to, ids[i] + first, count * sizeof *to);
    }
    for (uint32_t p = 0; p <= stage->key.shader->inputs.count; p++)
        if (stage->elements[p])
            fetch_element(stage, p, in, first, count, lanes);
}

/* The primitives stay as they are, and gain their vertices. */
static weft_status shade_vertices(draw_stage *base, uint32_t worker, primitive_list *list,
                                  const stage_output *out, weft_error *error) {
    const vertex_stage *stage = (const vertex_stage *)base;
    weft_context *context = stage->key.shader->context;
    const assembled_primitives *in = list->source;
    dynamic_array *vertices = out->vertices;
    if (!dynamic_array_reserve(context, vertices, in->vertex_count))
        return weft_out_of_memory(context, "the vertices", error);
    batch *lanes = weft_execution_batch(base->running, worker);
    while (vertices->count < in->vertex_count) {
        uint32_t count = MIN(lanes->lanes, in->vertex_count - vertices->count);
        fill_inputs(stage, in, vertices->count, count, lanes);
        WEFT_TRY(weft_batch_run(lanes, count, error));
        weft_append_vertices(vertices, lanes, count);
    }
    ADD_STATISTIC(base->desc, vertex_invocations, vertices->count);
    list->vertices = vertices;
    return WEFT_OK;
}

static const weft_program *program_of(const weft_draw_desc *desc) {
    return &desc->vertex;
}

const stage_kind weft_vertex_stage = {.name = "vertex",
                                      .size = sizeof(vertex_stage),

                                      .program = program_of,
                                      .shader_stage = WEFT_STAGE_VERTEX,
                                      .link = link_stage,
                                      .compile = compile,
                                      .run = shade_vertices};
