/* Loading shaders, and what they declare. */
#include "native.h"

static void release_shader(PyObject *capsule) {
    weft_shader_destroy(PyCapsule_GetPointer(capsule, SHADER_CAPSULE));
}

/* It also gives what loads the same shader again, with no file and no compiler. */
NATIVE_FUNCTION(load_shader) {
    call self = {0};
    shader_source source = {0};
    shader_file file = {0};
    weft_shader *shader = NULL;
    uint32_t entry = 0;
    bool ok = PyArg_ParseTuple(arguments, "O&O&", call_argument, &self, source_argument, &source);
    if (ok) {
        call_begin(&self, INTERRUPT_AFTERWARDS);
        ok = shader_file_open(&file, &self.host, &source, &self.why) &&
             (!file.container || choose_entry(&file.selected, source.profile, &entry, &self.why)) &&
             shader_file_load(&file, entry, &shader, &self.why);
        ok = call_end(&self, ok || fail_in(&self.why, source.path));
    }
    PyObject *capsule = ok ? PyCapsule_New(shader, SHADER_CAPSULE, release_shader) : NULL;
    PyObject *result =
        capsule ? Py_BuildValue("Nyy#L", capsule, file.path, file.contents.data,
                                (Py_ssize_t)file.contents.size, file.container ? entry : -1LL)
                : NULL;
    if (!capsule)
        weft_shader_destroy(shader);
    shader_file_close(&file);
    release_source(&source);
    return result;
}

static void describe_port(json ports, const weft_port *port) {
    json object = json_object(ports, NULL);
    json_string(object, "name", semantic_text(port).text);
    json_string(object, "register", port->register_name);
    json_string(object, "components", mask_text(port->mask).text);
    json_string(object, "type", type_name(port->type));
    json_bool(object, "is_used", port->is_used);
}

static void describe_resource(json resources, const weft_shader_info *info,
                              const weft_resource *resource) {
    static const char *const kinds[] = {[WEFT_RESOURCE_CONSTANTS] = "constants",
                                        [WEFT_RESOURCE_TEXTURE] = "texture",
                                        [WEFT_RESOURCE_SAMPLER] = "sampler",
                                        [WEFT_RESOURCE_UAV] = "uav"};
    json object = json_object(resources, NULL);
    json_string(object, "name", resource->name);
    json_string(object, "register", resource_register(info, resource).text);
    json_string(object, "kind", kinds[resource->kind]);
    json_number(object, "dimension", resource->shape);
    json_string(object, "type", type_name(resource->type));
    json_number(object, "stride", resource->stride);
    json_bool(object, "is_raw", resource->is_raw);
}

static void describe_constant(json constants, const weft_shader_info *info,
                              const weft_constant *constant) {
    json object = json_object(constants, NULL);
    json_string(object, "name", constant->name);
    json_string(object, "register", constant_register(info, constant).text);
    json_string(object, "type", constant->type_name);
    json_number(object, "rows", constant->rows);
    json_number(object, "columns", constant->columns);
    json_number(object, "elements", constant->elements);
}

NATIVE_FUNCTION(describe_shader) {
    call self = {0};
    shader_source source = {0};
    if (!PyArg_ParseTuple(arguments, "O&O&", call_argument, &self, loaded_shader_argument, &source))
        return NULL;
    call_begin(&self, INTERRUPT_AFTERWARDS);
    const weft_shader *shader = source.shader;
    const weft_shader_info *info = weft_shader_describe(shader);
    bool has_failed;
    json root = json_root(&has_failed);
    json_string(root, "profile", info->profile);
    json_string(root, "stage", stage_row_of(info->stage)->name);
    json_components(root, "group_size", info->group_size, 3, WEFT_TYPE_UINT);
    json inputs = json_array(root, "inputs"), outputs = json_array(root, "outputs");
    json resources = json_array(root, "resources"), constants = json_array(root, "constants");
    for (uint32_t i = 0; i < info->inputs; i++)
        describe_port(inputs, weft_shader_input(shader, i));
    for (uint32_t i = 0; i < info->outputs; i++)
        describe_port(outputs, weft_shader_output(shader, i));
    for (uint32_t i = 0; i < info->resources; i++)
        describe_resource(resources, info, weft_shader_resource(shader, i));
    for (uint32_t i = 0; i < info->constants; i++)
        describe_constant(constants, info, weft_shader_constant(shader, i));
    bool ok = true;
    char *text = print_json(root, &ok, &self.why);
    PyObject *result = call_end(&self, ok) ? PyBytes_FromString(text) : NULL;
    cJSON_free(text);
    return result;
}

static bool is_in_register(const binding *bound, const weft_resource *range) {
    static const binding_kind kinds[] = {[WEFT_RESOURCE_CONSTANTS] = BINDING_CONSTANTS,
                                         [WEFT_RESOURCE_TEXTURE] = BINDING_TEXTURE,
                                         [WEFT_RESOURCE_SAMPLER] = BINDING_SAMPLER,
                                         [WEFT_RESOURCE_UAV] = BINDING_UAV};
    return bound->kind == kinds[range->kind] && range_has_slot(range, bound->space, bound->slot);
}

/* An array's meaning depends on what it is bound to, so this looks where stage_bind will. A sampler
 * takes no array, and may have its texture's name. */
NATIVE_FUNCTION(find_binding) {
    shader_source source = {0};
    binding_desc desc = {.values = {""}};
    if (!PyArg_ParseTuple(arguments, "O&y", loaded_shader_argument, &source, &desc.text))
        return NULL;
    const weft_shader *shader = source.shader;
    binding bound;
    if (!parse_binding(&desc, &bound, &(diagnostic){0}) ||
        !(bound.stages >> weft_shader_describe(shader)->stage & 1))
        Py_RETURN_NONE;
    const weft_resource *range;
    for (uint32_t i = 0; (range = weft_shader_resource(shader, i)); i++)
        if (is_in_register(&bound, range))
            return Py_BuildValue("sI", "resources", i);
    const weft_constant *named =
        weft_shader_find_constant(shader, bound.name, NULL, &(uint32_t){0});
    for (uint32_t i = 0; named && weft_shader_constant(shader, i); i++)
        if (weft_shader_constant(shader, i) == named)
            return Py_BuildValue("sI", "constants", i);
    for (uint32_t i = 0; (range = weft_shader_resource(shader, i)); i++)
        if (range->kind != WEFT_RESOURCE_SAMPLER &&
            is_named_slot(range, bound.name, &(weft_resource){0}))
            return Py_BuildValue("sI", "resources", i);
    Py_RETURN_NONE;
}
