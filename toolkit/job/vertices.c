#include "job/vertices.h"

#include "job/attributes.h"
#include "job/passthrough.h"

bool parse_topology(text_span text, weft_topology *topology, diagnostic *why) {
    static const char *const names[] = {[WEFT_TOPOLOGY_POINT_LIST] = "point_list",
                                        [WEFT_TOPOLOGY_LINE_LIST] = "line_list",
                                        [WEFT_TOPOLOGY_LINE_STRIP] = "line_strip",
                                        [WEFT_TOPOLOGY_TRIANGLE_LIST] = "triangle_list",
                                        [WEFT_TOPOLOGY_TRIANGLE_STRIP] = "triangle_strip",
                                        [WEFT_TOPOLOGY_TRIANGLE_FAN] = "triangle_fan",
                                        [WEFT_TOPOLOGY_LINE_LIST_ADJ] = "line_list_adj",
                                        [WEFT_TOPOLOGY_LINE_STRIP_ADJ] = "line_strip_adj",
                                        [WEFT_TOPOLOGY_TRIANGLE_LIST_ADJ] = "triangle_list_adj",
                                        [WEFT_TOPOLOGY_TRIANGLE_STRIP_ADJ] = "triangle_strip_adj"};
    uint32_t index;
    if (span_take_prefix(&text, "patch_list_")) {
        if (!parse_u32(text, 1, WEFT_MAX_CONTROL_POINTS, &index, why))
            return false;
        *topology = WEFT_TOPOLOGY_PATCH_LIST(index);
        return true;
    }
    if (!parse_choice(text, names, COUNT_OF(names), "topology", &index, why))
        return false;
    *topology = (weft_topology)index;
    return true;
}

static weft_vec4 quad_value(const char *semantic, uint32_t corner) {
    float u = (float)(corner & 1), v = (float)(corner >> 1);
    text_span name = span_of(semantic);
    if (span_is_any_case(name, "position") || span_is_any_case(name, "sv_position"))
        return (weft_vec4){.f = {2 * u - 1, 1 - 2 * v, 0, 1}};
    if (span_is_any_case(name, "color"))
        return (weft_vec4){.f = {1, 1, 1, 1}};
    return (weft_vec4){.f = {u, v, 0, 1}};
}

/* Two triangles over the target. A shader with no inputs to fill gets three vertices, from whose
 * numbers such shaders make one large triangle. */
static bool make_quad(const stage *vertex, vertex_feed *input, diagnostic *why) {
    static const uint32_t corners[] = {0, 1, 2, 2, 1, 3};
    mesh_data *data = &input->data;
    const weft_port *port;
    data->vertex_count = 3;
    for (uint32_t i = 0; i < MAX_ATTRIBUTES && (port = weft_shader_input(vertex->shader, i)); i++) {
        if (port->type != WEFT_TYPE_FLOAT || vertex->has_input[i])
            continue;
        data->vertex_count = COUNT_OF(corners);
        mesh_attribute *added = mesh_add(data, port->semantic, data->vertex_count, why);
        if (!added)
            return false;
        for (uint32_t n = 0; n < data->vertex_count; n++)
            added->values[n] = quad_value(port->semantic, corners[n]);
        feed_port(input, port, element_of(data, added));
    }
    return true;
}

/* A model says what its primitives are. They may be taken as patches, or its vertices as points. */
static bool choose_topology(const mesh_data *data, weft_mesh *mesh, diagnostic *why) {
    static const weft_topology lists[] = {WEFT_TOPOLOGY_POINT_LIST, WEFT_TOPOLOGY_LINE_LIST,
                                          WEFT_TOPOLOGY_TRIANGLE_LIST};
    static const char *const names[] = {"points", "lines", "triangles"};
    weft_topology own = lists[data->corners - 1];
    if (!mesh->topology)
        mesh->topology = own;
    if (mesh->topology == own || mesh->topology == WEFT_TOPOLOGY_PATCH_LIST(data->corners))
        return true;
    mesh->indices = NULL;
    mesh->count = data->vertex_count;
    return mesh->topology == WEFT_TOPOLOGY_POINT_LIST ||
           fail(why,
                "the model is a list of %s, which can be drawn only as that, as point_list or "
                "as patch_list_%" PRIu32,
                names[data->corners - 1], data->corners);
}

static bool describe_mesh(const vertex_source *source, const mesh_data *data, weft_mesh *mesh,
                          diagnostic *why) {
    *mesh = (weft_mesh){.topology = source->topology,
                        .count = data->indices ? data->index_count : data->vertex_count,
                        .indices = data->indices,
                        .index_size = sizeof *data->indices};
    return !data->corners || choose_topology(data, mesh, why) || fail_in(why, source->path);
}

static bool feed_stage(const vertex_source *source, const attribute_reader *reader,
                       vertex_feed *input, weft_mesh *mesh, diagnostic *why) {
    mesh_data *data = &input->data;
    if (source->count && !source->mesh) {
        data->vertex_count = source->count;
    } else if (source->mesh) {
        *mesh = *source->mesh;
        mesh->topology = mesh->topology ? mesh->topology : source->topology;
        return connect_elements(reader, source->mesh, input, why);
    } else if (source->path) {
        if (!mesh_load(reader->shader->host, source->path,
                       &(mesh_consumer){reader, reads_attribute}, data, why) ||
            !connect_attributes(reader, input, why))
            return false;
    } else if (!make_quad(reader->shader, input, why)) {
        return false;
    }
    return describe_mesh(source, data, mesh, why);
}

bool feed_draw(const vertex_source *source, const char *bake_uv, stage stages[STAGE_COUNT],
               vertex_feed *input, weft_draw_desc *draw, diagnostic *why) {
    stage *vertex = &stages[WEFT_STAGE_VERTEX];
    attribute_reader reader = {vertex->shader ? vertex : &stages[WEFT_STAGE_PIXEL], source->path,
                               bake_uv};
    if (bake_uv && (stages[WEFT_STAGE_HULL].shader || stages[WEFT_STAGE_GEOMETRY].shader))
        return fail(why, "a bake cannot have a hull or a geometry shader");
    vertex_source settled = *source;
    const weft_shader_info *hull = stages[WEFT_STAGE_HULL].info;
    if (hull && !source->topology) /* It says what its patches are. */
        settled.topology = WEFT_TOPOLOGY_PATCH_LIST(
            MIN(MAX(hull->input_control_points, 1), WEFT_MAX_CONTROL_POINTS));
    if (!feed_stage(&settled, &reader, input, &draw->mesh, why))
        return false;
    draw->mesh.elements = input->elements;
    draw->mesh.element_count = input->count;
    draw->bake_coordinates = bake_uv ? &input->bake_coordinates : NULL;
    return vertex->shader || open_passthrough(reader.shader, input, vertex, why);
}
