/* Comparing two shaders. */
#include "native.h"

#include "diff/diff.h"
#include "diff/json.h"

/* Gives the description, and the heat map. */
static PyObject *compare(call *self, diff_desc *desc, const char *link, const char *state_lines) {
    render_state state = {0};
    shader_diff *compared = NULL;
    weft_texture *map = NULL;
    bool has_failed;
    json root = json_root(&has_failed);
    diagnostic *why = &self->why;
    desc->state = state_lines ? &state : NULL;
    call_begin(self, INTERRUPT_BY_POLLING);
    bool ok = parse_optional_link(link, &desc->link, why) &&
              parse_state_lines(self, state_lines, &state) &&
              diff_open(&self->host, desc, &compared, why) && diff_run(compared, why) &&
              (!desc->wants_heat_map || diff_heat_map(compared, self->host.context, &map, why));
    if (ok)
        describe_diff(diff_describe(compared), NULL, root);
    char *text = print_json(root, &ok, why);
    diff_close(compared);
    PyObject *result = NULL;
    if (call_end(self, ok))
        result = Py_BuildValue("yN", text, map ? storage_new(map) : Py_NewRef(Py_None));
    else
        weft_texture_destroy(map);
    cJSON_free(text);
    return result;
}

NATIVE_FUNCTION(diff) {
    call self = {0};
    diff_desc desc = {0};
    binding_descs bindings = {0};
    const char *link, *state_lines;
    unsigned long long seed, step_budget;
    int wants_heat_map;
    PyObject *result = NULL;
    if (PyArg_ParseTuple(arguments, "O&O&O&O&(II)dO&KIKzzp", call_argument, &self, source_argument,
                         &desc.shaders[0], source_argument, &desc.shaders[1], bindings_argument,
                         &bindings, &desc.size[0], &desc.size[1], &desc.tolerance, strings_argument,
                         &desc.ignored, &seed, &desc.rounds, &step_budget, &link, &state_lines,
                         &wants_heat_map)) {
        desc.bindings = bindings.items;
        desc.binding_count = bindings.count;
        desc.seed = seed;
        desc.step_budget = step_budget;
        desc.wants_heat_map = wants_heat_map;
        result = compare(&self, &desc, link, state_lines);
    }
    for (size_t i = 0; i < SIDES; i++)
        release_source(&desc.shaders[i]);
    free((void *)desc.ignored.items);
    free(bindings.items);
    return result;
}
