#include "mesh/gltf_survey.h"

#include <cJSON.h>

enum { GLB_JSON_AT = 20, COMPONENT_FLOAT = 5126 };

static const cJSON *member(const cJSON *object, const char *name) {
    return cJSON_GetObjectItemCaseSensitive(object, name);
}

static const char *text_of(const cJSON *value) {
    return cJSON_IsString(value) ? value->valuestring : "";
}

/* `count` if it is no index into so many. */
static size_t index_of(const cJSON *value, size_t count) {
    bool is_valid =
        cJSON_IsNumber(value) && value->valueint >= 0 && (size_t)value->valueint < count;
    return is_valid ? (size_t)value->valueint : count;
}

static bool check_extensions(const model_source *source, const cJSON *root, diagnostic *why) {
    /* These bear on no vertex, or Assimp reads them, or check_attribute judges them. */
    static const char *const known[] = {
        "KHR_materials_", "KHR_texture_",  "EXT_texture_",          "MSFT_texture_",
        "KHR_lights_",    "KHR_technique", "KHR_mesh_quantization", "KHR_draco_mesh_compression"};
    const cJSON *name;
    cJSON_ArrayForEach(name, member(root, "extensionsRequired")) {
        if (!starts_with_any(text_of(name), known, COUNT_OF(known)))
            return fail_as(why, WEFT_ERROR_UNSUPPORTED,
                           "the model requires %.80s, which Weft does not read", text_of(name));
    }
    cJSON_ArrayForEach(name, member(root, "extensionsUsed")) {
        if (strcmp(text_of(name), "EXT_mesh_gpu_instancing") == 0)
            warn(source->host, source->path, "EXT_mesh_gpu_instancing is not applied");
    }
    return true;
}

/* Assimp would copy a node for each path to it, of which there may be billions. */
static bool check_nodes(const cJSON *nodes, diagnostic *why) {
    size_t count = (size_t)cJSON_GetArraySize(nodes), shared = count;
    bool *has_parent = calloc(count + 1, sizeof *has_parent);
    if (!has_parent)
        return fail_memory(why);
    const cJSON *node, *child;
    cJSON_ArrayForEach(node, nodes) {
        cJSON_ArrayForEach(child, member(node, "children")) {
            size_t index = index_of(child, count);
            shared = has_parent[index] ? MIN(shared, index) : shared;
            has_parent[index] = true;
        }
    }
    free(has_parent);
    return shared == count ||
           fail_as(why, WEFT_ERROR_INVALID, "node %zu is a child more than once", shared);
}

/* Assimp takes the bytes of integers for floats, except in a colour. `accessor` may be NULL. */
static bool check_attribute(model_source *source, const char *name, const cJSON *accessor,
                            diagnostic *why) {
    static const char *const floats[] = {"POSITION", "NORMAL", "TANGENT", "TEXCOORD"};
    const cJSON *component = member(accessor, "componentType");
    source->gltf.has_rgb_colors |= strncmp(name, "COLOR", strlen("COLOR")) == 0 &&
                                   strcmp(text_of(member(accessor, "type")), "VEC3") == 0;
    if (!component || component->valueint == COMPONENT_FLOAT ||
        !starts_with_any(name, floats, COUNT_OF(floats)))
        return true;
    return fail_as(why, WEFT_ERROR_UNSUPPORTED,
                   "%.40s is stored as integers, which Assimp misreads; export the model without "
                   "quantization",
                   name);
}

static bool check_meshes(model_source *source, const cJSON *root, diagnostic *why) {
    size_t count = (size_t)cJSON_GetArraySize(member(root, "accessors")), filled = 0;
    const cJSON **accessors = calloc(count + 1, sizeof(cJSON *)), *each, *primitive, *attribute;
    if (!accessors)
        return fail_memory(why);
    cJSON_ArrayForEach(each, member(root, "accessors")) {
        accessors[filled++] = each;
    }
    bool ok = true;
    cJSON_ArrayForEach(each, member(root, "meshes")) {
        uint32_t primitives = 0;
        cJSON_ArrayForEach(primitive, member(each, "primitives")) {
            primitives++;
            cJSON_ArrayForEach(attribute, member(primitive, "attributes")) {
                ok = ok && check_attribute(source, attribute->string ? attribute->string : "",
                                           accessors[index_of(attribute, count)], why);
            }
        }
        if (source->part && primitives > 1 &&
            strcmp(text_of(member(each, "name")), source->part) == 0)
            source->gltf.named_primitives = MAX(source->gltf.named_primitives, primitives);
    }
    free(accessors);
    return ok;
}

bool survey_gltf(model_source *source, diagnostic *why) {
    text_span text = source->contents;
    if (source->type == MODEL_GLB) /* The parser stops where the outermost object does. */
        text = span_after(text, MIN(text.length, GLB_JSON_AT));
    cJSON *root = cJSON_ParseWithLength(text.start, text.length);
    bool ok = check_extensions(source, root, why) && check_nodes(member(root, "nodes"), why) &&
              check_meshes(source, root, why);
    cJSON_Delete(root);
    return ok;
}
