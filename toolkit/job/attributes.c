#include "job/attributes.h"

typedef struct source_attribute {
    short_string name;
    weft_vertex_element element;
    bool is_partial, is_taken;
} source_attribute;

typedef struct connector {
    const attribute_reader *reader;
    vertex_feed *input;
    bool is_model;
    uint32_t count;
    source_attribute sources[MAX_ATTRIBUTES];
} connector;

weft_vertex_element element_of(const mesh_data *data, const mesh_attribute *attribute) {
    return (weft_vertex_element){.format = rgba32_format(attribute->type),
                                 .data = attribute->values,
                                 .size = data->vertex_count * sizeof(weft_vec4),
                                 .stride = sizeof(weft_vec4)};
}

void feed_port(vertex_feed *input, const weft_port *port, weft_vertex_element element) {
    element.semantic = port->semantic;
    element.semantic_index = port->semantic_index;
    input->ports[input->count] = port;
    input->elements[input->count++] = element;
}

static bool is_pixel_shader(const stage *shader) {
    return shader->info->stage == WEFT_STAGE_PIXEL;
}

/* Whether its value has to come from outside the pipeline. */
static bool takes_attribute(const stage *shader, const weft_port *port) {
    return is_pixel_shader(shader)
               ? port->system_value == WEFT_SV_NONE && port->is_used && port->mask
               : port->system_value != WEFT_SV_VERTEX_ID &&
                     port->system_value != WEFT_SV_INSTANCE_ID;
}

static bool is_synonym(const weft_port *port, const char *name) {
    static const char *const pairs[][2] = {{"POSITION", "SV_Position"}, {"BINORMAL", "BITANGENT"}};
    for (size_t i = 0; i < 2 * COUNT_OF(pairs); i++)
        if (is_same_attribute(name, pairs[i / 2][i % 2]) &&
            port_has_semantic(port, span_of(pairs[i / 2][!(i % 2)])))
            return true;
    return false;
}

typedef enum match { MATCH_NONE, MATCH_SYNONYM, MATCH_EXACT } match;

static match match_input(const stage *shader, uint32_t index, const char *name) {
    const weft_port *port = weft_shader_input(shader->shader, index);
    if (!takes_attribute(shader, port))
        return MATCH_NONE;
    if (shader->attributes[index])
        return is_same_attribute(name, shader->attributes[index]) ? MATCH_EXACT : MATCH_NONE;
    if (port_has_semantic(port, span_of(name)) ||
        span_is_any_case(span_of(name), port->register_name))
        return MATCH_EXACT;
    return is_synonym(port, name) && !shader->has_input[index] ? MATCH_SYNONYM : MATCH_NONE;
}

bool reads_attribute(const void *reader, const char *name, weft_type *type) {
    const attribute_reader *self = reader;
    const stage *shader = self->shader;
    *type = WEFT_TYPE_FLOAT;
    if (self->bake_uv && is_same_attribute(name, self->bake_uv))
        return true;
    for (uint32_t i = 0; i < shader->info->inputs; i++) {
        if (match_input(shader, i, name)) {
            *type = weft_shader_input(shader->shader, i)->type;
            return true;
        }
    }
    return false;
}

static short_string list_names(const connector *self) {
    short_string names = {0};
    for (uint32_t i = 0; i < self->count; i++)
        string_append(&names, "%s%s", i ? ", " : "", self->sources[i].name.text);
    return names;
}

static bool refuse_missing(const connector *self, const char *name, const char *use,
                           diagnostic *why) {
    set_error(why, "the mesh has no %.40s %s; it has %.120s", name, use,
              self->count ? list_names(self).text : "nothing");
    return self->reader->path && fail_in(why, self->reader->path);
}

static weft_vertex_element take(const connector *self, source_attribute *source) {
    if (source->is_partial && !source->is_taken)
        warn(self->reader->shader->host, self->reader->path,
             "some parts of the model have no %s, and get zeros; FILE#NAME picks a part",
             source->name.text);
    source->is_taken = true;
    return source->element;
}

static bool connect_bake(connector *self, diagnostic *why) {
    for (source_attribute *each = self->sources; each < self->sources + self->count; each++) {
        if (is_same_attribute(each->name.text, self->reader->bake_uv)) {
            self->input->bake_coordinates = take(self, each);
            return true;
        }
    }
    return refuse_missing(self, self->reader->bake_uv, "to bake by", why);
}

/* A pixel shader gets what it would with no mesh. */
static void feed_default(const connector *self, const weft_port *port) {
    static const float white[] = {1, 1, 1, 1};
    const stage *shader = self->reader->shader;
    bool is_float = port->type == WEFT_TYPE_FLOAT;
    if (is_float && span_is_any_case(span_of(port->semantic), "COLOR") &&
        (self->is_model || is_pixel_shader(shader))) {
        feed_port(self->input, port,
                  (weft_vertex_element){
                      .format = rgba32_format(port->type), .data = white, .size = sizeof white});
        /* White leaves a tint alone, but later colours are often added, as fog or highlights. */
        if (port->semantic_index && port->is_used && port->mask)
            warn(shader->host, shader->path,
                 "the mesh has no %s, so %s gets white; bind it to numbers",
                 semantic_text(port).text, port->register_name);
        return;
    }
    bool gets_uv = is_float && is_pixel_shader(shader);
    short_string semantic = semantic_text(port);
    weft_vertex_element zeros = {.format = rgba32_format(port->type)};
    if (is_pixel_shader(shader))
        feed_port(self->input, port, gets_uv ? self->input->bake_coordinates : zeros);
    if (port->is_used && port->mask)
        warn(shader->host, shader->path,
             "the mesh has no %s, so %s gets %s; bind it to numbers, or to an attribute as in "
             "%s=mesh:NAME",
             semantic.text, port->register_name, gets_uv ? self->reader->bake_uv : "zeros",
             semantic.text);
}

/* A bound value wins, except over a table's column or an element that is meant for this input. */
static bool connect_input(connector *self, uint32_t index, diagnostic *why) {
    const stage *shader = self->reader->shader;
    const weft_port *port = weft_shader_input(shader->shader, index);
    source_attribute *found = NULL;
    match best = MATCH_NONE;
    for (source_attribute *each = self->sources; each < self->sources + self->count; each++) {
        match quality = match_input(shader, index, each->name.text);
        found = quality > best ? each : found;
        best = MAX(best, quality);
    }
    if (shader->has_input[index] && (!found || self->is_model || is_pixel_shader(shader)))
        return true;
    if (!found && shader->attributes[index])
        return refuse_missing(self, shader->attributes[index],
                              string_printf("for %s", semantic_text(port).text).text, why);
    if (!found) {
        feed_default(self, port);
        return true;
    }
    if (weft_format_type(found->element.format) != port->type)
        return fail(why,
                    "the input %s is of type %s, but the mesh's %.40s is not; bind the input to "
                    "numbers",
                    semantic_text(port).text, type_name(port->type), found->name.text) ||
               fail_in(why, shader->path);
    feed_port(self->input, port, take(self, found));
    return true;
}

/* A model has more than most shaders want, but none of them can do without its positions. */
static void warn_of_unread(const connector *self) {
    const stage *shader = self->reader->shader;
    for (const source_attribute *each = self->sources; each < self->sources + self->count; each++) {
        if (each->is_taken || is_pixel_shader(shader))
            continue;
        if (!self->is_model)
            warn(shader->host, shader->path, "the shader has no input %s", each->name.text);
        else if (!self->reader->bake_uv && is_same_attribute(each->name.text, "POSITION"))
            warn(shader->host, shader->path,
                 "no input takes the mesh's positions; bind one as in v0=mesh:POSITION");
    }
}

static bool connect_all(connector *self, diagnostic *why) {
    const stage *shader = self->reader->shader;
    if (self->reader->bake_uv && !connect_bake(self, why))
        return false;
    for (uint32_t i = 0; i < shader->info->inputs; i++)
        if (takes_attribute(shader, weft_shader_input(shader->shader, i)) &&
            !connect_input(self, i, why))
            return false;
    warn_of_unread(self);
    return true;
}

bool connect_attributes(const attribute_reader *reader, vertex_feed *input, diagnostic *why) {
    const mesh_data *data = &input->data;
    connector self = {reader, input, data->corners != 0, data->attribute_count};
    for (uint32_t i = 0; i < self.count; i++) {
        const mesh_attribute *each = &data->attributes[i];
        self.sources[i] = (source_attribute){each->name, element_of(data, each), each->is_partial};
        if (each->is_repeated)
            warn(reader->shader->host, reader->path,
                 "two headings name the same component of %.64s, and the later one is not read",
                 each->name.text);
    }
    return connect_all(&self, why);
}

bool connect_elements(const attribute_reader *reader, const weft_mesh *mesh, vertex_feed *input,
                      diagnostic *why) {
    if (mesh->element_count > MAX_ATTRIBUTES)
        return fail(why, "the mesh has more than %d elements", MAX_ATTRIBUTES);
    connector self = {reader, input, false, mesh->element_count};
    for (uint32_t i = 0; i < self.count; i++) {
        const weft_vertex_element *each = &mesh->elements[i];
        if (!each->semantic)
            return fail(why, "vertex element %" PRIu32 " has no semantic", i);
        self.sources[i] = (source_attribute){
            string_printf("%s%" PRIu32, each->semantic, each->semantic_index), *each};
    }
    return connect_all(&self, why);
}
