#include "mesh/table.h"

#include "mesh/cells.h"

/* Four for each attribute, and RenderDoc's two. */
enum { MAX_COLUMNS = 4 * MAX_ATTRIBUTES + 2 };

typedef struct column {
    enum { COLUMN_VALUE, COLUMN_INDEX, COLUMN_IGNORED } kind;
    mesh_attribute *attribute;
    uint32_t component;
} column;

typedef struct table {
    cell_reader cells;
    const mesh_consumer *consumer;
    mesh_data *mesh;
    column columns[MAX_COLUMNS];
    uint32_t column_count;
    uint8_t named[MAX_ATTRIBUTES]; /* the components of each that have a column */
    bool has_indices;
    uint32_t capacity; /* in rows */
} table;

static bool add_column(table *self, column added, diagnostic *why) {
    if (self->column_count == MAX_COLUMNS)
        return fail(why, "there are more than %d columns", MAX_COLUMNS);
    self->columns[self->column_count++] = added;
    return true;
}

/* Of two headings for one component, the first counts. */
static bool add_value_columns(table *self, text_span name, uint32_t first, uint32_t count,
                              diagnostic *why) {
    short_string text = string_printf("%.*s", (int)MIN(name.length, sizeof text), name.start);
    mesh_attribute *attribute = mesh_find(self->mesh, text.text);
    if (!attribute && !(attribute = mesh_add(self->mesh, text.text, 1, why)))
        return false;
    self->consumer->reads(self->consumer->user, text.text, &attribute->type);
    uint8_t *named = &self->named[attribute - self->mesh->attributes];
    bool is_repeated = *named >> first & 1;
    attribute->is_repeated |= is_repeated;
    for (uint32_t c = first; c < first + count; c++) {
        if (!add_column(self, (column){is_repeated ? COLUMN_IGNORED : COLUMN_VALUE, attribute, c},
                        why))
            return false;
        *named |= !is_repeated << c;
    }
    return true;
}

/* POSITION.xyz or POSITION.y. In CSV a scalar has its name alone, as have RenderDoc's VTX, which
 * numbers the rows, and IDX. */
static bool parse_heading(table *self, text_span heading, diagnostic *why) {
    if (span_is_any_case(heading, "VTX"))
        return add_column(self, (column){COLUMN_IGNORED}, why);
    if (span_is_any_case(heading, "IDX") && !self->has_indices)
        return self->has_indices = add_column(self, (column){COLUMN_INDEX}, why);
    size_t dot = heading.length;
    while (dot && heading.start[dot - 1] != '.')
        dot--;
    text_span suffix = span_after(heading, dot);
    uint32_t first;
    if (dot > 1 && is_component_run(suffix, &first))
        return add_value_columns(self, (text_span){heading.start, dot - 1}, first,
                                 (uint32_t)suffix.length, why);
    bool is_scalar = !dot && heading.length &&
                     (self->cells.separator != ' ' || self->has_indices) &&
                     !strchr("+-0123456789", heading.start[0]);
    return is_scalar
               ? add_value_columns(self, heading, 0, 1, why)
               : fail(why,
                      "expected headings such as POSITION.xyz or TEXCOORD0.x, not '" SPAN_FORMAT
                      "'",
                      SPAN_ARGUMENTS(heading));
}

static bool parse_headings(table *self, diagnostic *why) {
    for (text_span cell; next_cell(&self->cells, &cell);)
        if (!parse_heading(self, cell, why))
            return false;
    return true;
}

static bool make_room(table *self, diagnostic *why) {
    mesh_data *mesh = self->mesh;
    if (mesh->vertex_count < self->capacity)
        return true;
    self->capacity = 2 * self->capacity + 64;
    if (self->has_indices) {
        uint32_t *indices = realloc(mesh->indices, self->capacity * sizeof *indices);
        if (!indices)
            return fail_memory(why);
        mesh->indices = indices;
    }
    return mesh_reserve(mesh, self->capacity, why);
}

/* RenderDoc has "--" for the index that cuts a strip, and "---" for what lies outside its buffer,
 * which Direct3D reads as 0. */
static bool parse_value(table *self, const column *at, text_span cell, diagnostic *why) {
    mesh_data *mesh = self->mesh;
    uint32_t row = mesh->vertex_count;
    if (at->kind == COLUMN_IGNORED || (self->has_indices && mesh->indices[row] == STRIP_CUT))
        return true;
    if (span_is(cell, "---"))
        cell = span_of("0");
    if (at->kind == COLUMN_VALUE)
        return parse_cell(&self->cells, cell, at->attribute->type,
                          &at->attribute->values[row].u[at->component], why);
    mesh->indices[row] = STRIP_CUT;
    return span_is(cell, "--") ||
           parse_u32(cell, 0, MAX_INDEXED_VERTICES - 1, &mesh->indices[row], why) ||
           fail(why, "IDX: %s", why->error.message);
}

static bool parse_row(table *self, diagnostic *why) {
    mesh_data *mesh = self->mesh;
    if (!make_room(self, why))
        return false;
    for (mesh_attribute *each = mesh->attributes; each < mesh->attributes + mesh->attribute_count;
         each++)
        each->values[mesh->vertex_count] = default_vertex_value(each->type);
    if (self->has_indices)
        mesh->indices[mesh->vertex_count] = 0;
    text_span cell;
    for (uint32_t i = 0; i < self->column_count; i++) {
        if (!next_cell(&self->cells, &cell))
            return fail(why, "the row has fewer values than the headings name");
        if (!parse_value(self, &self->columns[i], cell, why))
            return false;
    }
    mesh->vertex_count++;
    return !next_cell(&self->cells, &cell) ||
           fail(why, "the row has more values than the headings name");
}

static bool scatter(const mesh_data *mesh, mesh_attribute *attribute, uint32_t vertices,
                    diagnostic *why) {
    weft_vec4 *rows = attribute->values, *values = calloc(vertices, sizeof *values);
    if (!values)
        return fail_memory(why);
    attribute->values = values;
    for (uint32_t row = 0; row < mesh->index_count; row++)
        if (mesh->indices[row] != STRIP_CUT)
            values[mesh->indices[row]] = rows[row];
    bool ok = true;
    for (uint32_t row = 0; ok && row < mesh->index_count; row++)
        if (mesh->indices[row] != STRIP_CUT &&
            memcmp(values[mesh->indices[row]].u, rows[row].u, sizeof rows->u) != 0)
            ok = fail(why,
                      "two rows have IDX %" PRIu32 " but differ in %.64s; without that "
                      "column, each row is a vertex of its own",
                      mesh->indices[row], attribute->name.text);
    free(rows);
    return ok;
}

/* Moves each row to the vertex that its IDX names, so that SV_VertexID is as it was captured. */
static bool apply_indices(mesh_data *mesh, diagnostic *why) {
    uint32_t vertices = 1;
    mesh->index_count = mesh->vertex_count;
    for (uint32_t row = 0; row < mesh->index_count; row++)
        if (mesh->indices[row] != STRIP_CUT)
            vertices = MAX(vertices, mesh->indices[row] + 1);
    mesh->vertex_count = vertices;
    for (uint32_t i = 0; i < mesh->attribute_count; i++)
        if (!scatter(mesh, &mesh->attributes[i], vertices, why))
            return false;
    return true;
}

bool parse_table(text_span text, const mesh_consumer *consumer, mesh_data *mesh, diagnostic *why) {
    table self = {.cells.rest = text, .consumer = consumer, .mesh = mesh};
    bool ok = !next_row(&self.cells) || parse_headings(&self, why);
    while (ok && next_row(&self.cells))
        ok = parse_row(&self, why);
    if (!ok || !check_decimal_mark(&self.cells, why)) {
        why->error.line = self.cells.line;
        return false;
    }
    if (!mesh->vertex_count)
        return fail(why, "the table has no vertices");
    return !self.has_indices || apply_indices(mesh, why);
}
