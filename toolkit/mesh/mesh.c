#include "mesh/mesh.h"

#include <ctype.h>

#include "mesh/obj_text.h"
#include "mesh/table.h"

enum { MESH_FILE_LIMIT = 256 << 20 };

weft_vec4 default_vertex_value(weft_type type) {
    return type == WEFT_TYPE_FLOAT ? (weft_vec4){.f = {0, 0, 0, 1}}
                                   : (weft_vec4){.u = {0, 0, 0, 1}};
}

static short_string without_index_0(const char *name) {
    size_t length = strlen(name);
    bool has_0 = length > 1 && name[length - 1] == '0' && !isdigit((unsigned char)name[length - 2]);
    return string_printf("%.*s", (int)length - has_0, name);
}

bool is_same_attribute(const char *a, const char *b) {
    return span_is_any_case(span_of(without_index_0(a).text), without_index_0(b).text);
}

mesh_attribute *mesh_find(mesh_data *mesh, const char *name) {
    for (uint32_t i = 0; i < mesh->attribute_count; i++)
        if (is_same_attribute(mesh->attributes[i].name.text, name))
            return &mesh->attributes[i];
    return NULL;
}

mesh_attribute *mesh_add(mesh_data *mesh, const char *name, size_t capacity, diagnostic *why) {
    if (mesh->attribute_count == MAX_ATTRIBUTES) {
        set_error(why, "there are more than %d attributes", MAX_ATTRIBUTES);
        return NULL;
    }
    weft_vec4 *values = calloc(MAX(capacity, 1), sizeof *values);
    if (!values) {
        (void)fail_memory(why);
        return NULL;
    }
    mesh_attribute *added = &mesh->attributes[mesh->attribute_count++];
    *added = (mesh_attribute){string_printf("%s", name), WEFT_TYPE_FLOAT, values};
    return added;
}

bool mesh_reserve(mesh_data *mesh, size_t capacity, diagnostic *why) {
    for (uint32_t i = 0; i < mesh->attribute_count; i++) {
        weft_vec4 *values = realloc(mesh->attributes[i].values, MAX(capacity, 1) * sizeof *values);
        if (!values)
            return fail_memory(why);
        mesh->attributes[i].values = values;
    }
    return true;
}

void mesh_release(mesh_data *mesh) {
    for (uint32_t i = 0; i < mesh->attribute_count; i++)
        free(mesh->attributes[i].values);
    free(mesh->indices);
    *mesh = (mesh_data){0};
}

static bool import_obj(model_source source, mesh_data *mesh, diagnostic *why) {
    blob plain;
    bool ok = respell_obj(&source, &plain, why);
    source.contents = (text_span){plain.data, plain.size};
    source.part = NULL; /* It has been picked. */
    ok = ok && import_model(&source, mesh, why);
    free(plain.data);
    return ok;
}

static bool read_mesh(model_source *source, blob contents, mesh_data *mesh, diagnostic *why) {
    text_span text = source->contents = (text_span){contents.data, contents.size};
    text_span start = span_trim(text);
    if (!start.length)
        return fail(why, "the file is empty, so it has no vertices");
    if (!is_text(contents) && !span_take_prefix(&start, "glTF"))
        return fail_as(why, WEFT_ERROR_UNSUPPORTED,
                       "this is not a table of vertices, nor an OBJ or glTF file");
    source->type = !is_text(contents)              ? MODEL_GLB
                   : span_take_prefix(&start, "{") ? MODEL_GLTF
                                                   : MODEL_OBJ;
    if (source->type != MODEL_OBJ)
        return import_model(source, mesh, why);
    if (is_obj(text))
        return import_obj(*source, mesh, why);
    if (source->part)
        return fail(why, "a table has no parts, so #%s picks nothing", source->part);
    return parse_table(text, source->consumer, mesh, why);
}

bool mesh_load(const toolkit_host *host, const char *path, const mesh_consumer *consumer,
               mesh_data *mesh, diagnostic *why) {
    char *file = span_copy(span_of(path));
    if (!file)
        return fail_memory(why);
    model_source source = {host, file, split_file_part(file), consumer};
    blob contents;
    bool ok = read_text_file(host, file, MESH_FILE_LIMIT, &contents, why) &&
              (read_mesh(&source, contents, mesh, why) || fail_in(why, file));
    if (ok)
        note_input(host, file, mesh->corners ? FILE_MODEL : FILE_VERTICES);
    free(contents.data);
    free(file);
    return ok;
}
