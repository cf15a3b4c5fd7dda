/* Descriptors that several functions take. */
#include "native.h"

#include "script/script.h"

void *allocate_for_tuple(PyObject *tuple, size_t size, size_t *count) {
    Py_ssize_t length = PyTuple_Size(tuple);
    if (length < 0)
        return NULL;
    *count = (size_t)length;
    void *items = calloc(*count + 1, size);
    return items ? items : PyErr_NoMemory();
}

bool parse_optional_format(const char *name, weft_format *format, diagnostic *why) {
    return !name || parse_format(span_of(name), format, why);
}

bool parse_optional_link(const char *name, weft_link_mode *link, diagnostic *why) {
    static const char *const names[] = {
        [WEFT_LINK_REGISTER] = "register", [WEFT_LINK_SEMANTIC] = "semantic"};
    uint32_t index = *link;
    bool ok = !name || parse_choice(span_of(name), names, COUNT_OF(names), "link", &index, why);
    *link = (weft_link_mode)index;
    return ok;
}

bool parse_state_lines(call *self, const char *lines, render_state *state) {
    for (text_span rest = span_of(lines ? lines : ""), line; span_split(&rest, '\n', &line);)
        if (span_trim(line).length && !parse_render_state(line, state, &self->why))
            return fail_in(&self->why, "state");
    return true;
}

int loaded_shader_argument(PyObject *object, void *address) {
    shader_source *source = address;
    PyObject *capsule;
    return object == Py_None ||
           (PyArg_ParseTuple(object, "yO", &source->path, &capsule) &&
            (source->shader = PyCapsule_GetPointer(capsule, SHADER_CAPSULE)) != NULL);
}

int strings_argument(PyObject *tuple, void *address) {
    string_list *list = address;
    const char **items = allocate_for_tuple(tuple, sizeof *items, &list->count);
    list->items = items;
    for (size_t i = 0; items && i < list->count; i++)
        if (!PyArg_Parse(PyTuple_GetItem(tuple, (Py_ssize_t)i), "y", &items[i]))
            return 0;
    return items != NULL;
}

int source_argument(PyObject *object, void *address) {
    shader_source *source = address;
    compiler_options *options = &source->options;
    Py_ssize_t size = 0;
    int ok = PyArg_ParseTuple(object, "yz#zzO&O&O&", &source->path, &source->contents.start, &size,
                              &source->profile, &source->entry, strings_argument, &options->defines,
                              strings_argument, &options->include_folders, strings_argument,
                              &options->arguments);
    source->contents.length = (size_t)size;
    source->wants_source_lines = true; /* Any shader may come to be explained. */
    return ok;
}

void release_source(shader_source *source) {
    free((void *)source->options.defines.items);
    free((void *)source->options.include_folders.items);
    free((void *)source->options.arguments.items);
}

int bindings_argument(PyObject *tuple, void *address) {
    binding_descs *descs = address;
    if (!(descs->items = allocate_for_tuple(tuple, sizeof *descs->items, &descs->count)))
        return 0;
    for (size_t i = 0; i < descs->count; i++) {
        binding_desc *desc = &descs->items[i];
        storage *held;
        const char *values;
        Py_ssize_t size, count;
        int type;
        if (!PyArg_ParseTuple(PyTuple_GetItem(tuple, (Py_ssize_t)i), "yO&z#ni", &desc->text,
                              storage_argument, &held, &values, &size, &count, &type))
            return 0;
        desc->texture = texture_of(held);
        desc->values = (weft_values){values, (size_t)count, (weft_value_type)type};
    }
    return 1;
}
