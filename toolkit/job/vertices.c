#include "job/vertices.h"

#include "common/files.h"

enum { TABLE_FILE_LIMIT = 256 << 20 };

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

static void add_column(vertex_table *table, const weft_port *port, weft_type type) {
    table->elements[table->columns++] =
        (weft_vertex_element){.semantic = port->semantic,
                              .semantic_index = port->semantic_index,
                              .format = rgba32_format(type)};
}

static bool allocate_rows(vertex_table *table, size_t rows, diagnostic *why) {
    weft_vec4 *values = realloc(table->values, (rows * table->columns + 1) * sizeof *values);
    if (!values)
        return fail_memory(why);
    table->values = values;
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
static bool make_quad(const stage *vertex, vertex_table *table, diagnostic *why) {
    static const uint32_t corners[] = {0, 1, 2, 2, 1, 3};
    const weft_port *port;
    for (uint32_t i = 0; i < VERTEX_COLUMNS && (port = weft_shader_input(vertex->shader, i)); i++)
        if (port->type == WEFT_TYPE_FLOAT && !vertex->has_input[i])
            add_column(table, port, WEFT_TYPE_FLOAT);
    table->count = table->columns ? COUNT_OF(corners) : 3;
    if (!allocate_rows(table, table->count, why))
        return false;
    for (uint32_t i = 0; i < table->count * table->columns; i++)
        table->values[i] =
            quad_value(table->elements[i % table->columns].semantic, corners[i / table->columns]);
    return true;
}

/* Each heading is an input's semantic or register, and its components: POSITION.xyz. */
static bool parse_headings(text_span line, const stage *vertex, vertex_table *table, size_t *widths,
                           diagnostic *why) {
    static const weft_port unread = {.semantic = "WEFT_UNREAD"};
    for (text_span word, name; span_next_word(&line, &word);) {
        span_split(&word, '.', &name);
        if (!word.length || word.length > 4 || memcmp(word.start, "xyzw", word.length) != 0)
            return fail(why, "expected headings such as POSITION.xyz TEXCOORD0.xy");
        if (table->columns == VERTEX_COLUMNS)
            return fail(why, "there are more than %d headings", VERTEX_COLUMNS);
        const weft_port *port = find_input(vertex->shader, name);
        if (!port)
            warn(vertex->host, vertex->path, "the shader has no input " SPAN_FORMAT,
                 SPAN_ARGUMENTS(name));
        widths[table->columns] = word.length;
        port = port ? port : &unread;
        add_column(table, port, port->type);
    }
    return true;
}

static bool parse_row(text_span line, const size_t *widths, vertex_table *table, diagnostic *why) {
    /* The room doubles whenever the count reaches a power of two. */
    if (!(table->count & (table->count - 1)) && !allocate_rows(table, 2 * table->count + 1, why))
        return false;
    text_span word;
    for (uint32_t column = 0; column < table->columns; column++) {
        weft_type type = weft_format_type(table->elements[column].format);
        weft_vec4 *value = &table->values[(size_t)table->count * table->columns + column];
        *value = default_vertex_value(type);
        for (size_t i = 0; i < widths[column]; i++) {
            if (!span_next_word(&line, &word))
                return fail(why, "the row has fewer values than the headings name");
            if (!parse_component(word, type, &value->u[i], why))
                return false;
        }
    }
    table->count++;
    return !span_next_word(&line, &word) ||
           fail(why, "the row has more values than the headings name");
}

static bool read_table(const char *path, const stage *vertex, vertex_table *table,
                       diagnostic *why) {
    blob contents;
    note_input(vertex->host, path, FILE_VERTICES);
    if (!read_text_file(vertex->host, path, TABLE_FILE_LIMIT, &contents, why))
        return false;
    size_t widths[VERTEX_COLUMNS] = {0};
    text_span rest = {contents.data, contents.size}, line, code;
    uint32_t number = 0;
    bool ok = true;
    while (ok && span_split(&rest, '\n', &line)) {
        number++;
        span_split(&line, '#', &code);
        if (span_trim(code).length)
            ok = table->columns ? parse_row(code, widths, table, why)
                                : parse_headings(code, vertex, table, widths, why);
    }
    free(contents.data);
    if (!ok)
        why->error.line = number;
    return (ok && (table->count || fail(why, "the table has no vertices"))) || fail_in(why, path);
}

bool make_mesh(const vertex_source *source, const stage *vertex, vertex_table *table,
               weft_mesh *mesh, diagnostic *why) {
    if (source->mesh) {
        *mesh = *source->mesh;
        return true;
    }
    mesh->topology = source->topology;
    table->count = source->count;
    if (!table->count && !(source->path ? read_table(source->path, vertex, table, why)
                                        : make_quad(vertex, table, why)))
        return false;
    for (uint32_t i = 0; i < table->columns; i++) {
        weft_vertex_element *element = &table->elements[i];
        element->data = table->values;
        element->offset = i * (uint32_t)sizeof(weft_vec4);
        element->stride = table->columns * (uint32_t)sizeof(weft_vec4);
        element->size = (size_t)table->count * element->stride;
    }
    mesh->count = table->count;
    mesh->elements = table->elements;
    mesh->element_count = table->columns;
    return true;
}
