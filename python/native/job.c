/* Running and explaining a job. */
#include "native.h"

#include "explain/explain.h"
#include "explain/json.h"
#include "explain/page.h"

/* Starts zeroed. */
typedef struct python_job {
    job_desc desc;
    binding_descs bindings;
    storage *targets[WEFT_MAX_TARGETS];
    const char *format, *topology, *link, *state_lines;
    render_state state;
    weft_mesh mesh;
    job work;
} python_job;

static int elements_argument(PyObject *tuple, void *address) {
    weft_mesh *mesh = address;
    size_t count = 0;
    weft_vertex_element *elements = allocate_for_tuple(tuple, sizeof *elements, &count);
    mesh->elements = elements;
    mesh->element_count = (uint32_t)count;
    for (size_t i = 0; elements && i < count; i++) {
        weft_vertex_element *element = &elements[i];
        const char *format, *data;
        Py_ssize_t size;
        if (!PyArg_ParseTuple(PyTuple_GetItem(tuple, (Py_ssize_t)i), "sIsy#I", &element->semantic,
                              &element->semantic_index, &format, &data, &size, &element->stride))
            return 0;
        element->format = weft_format_from_name(format);
        element->data = data;
        element->size = (size_t)size;
    }
    return elements != NULL;
}

/* None, a path, a count, or (elements, count, 32-bit indices or None). */
static int vertices_argument(PyObject *object, void *address) {
    python_job *self = address;
    vertex_source *source = &self->desc.vertices;
    if (!PyTuple_Check(object))
        return object == Py_None ||
               (PyLong_Check(object) ? PyArg_Parse(object, "I", &source->count)
                                     : PyArg_Parse(object, "y", &source->path));
    const char *indices;
    Py_ssize_t size;
    if (!PyArg_ParseTuple(object, "O&Iz#", elements_argument, &self->mesh, &self->mesh.count,
                          &indices, &size))
        return 0;
    self->mesh.indices = indices;
    self->mesh.index_size = indices ? sizeof(uint32_t) : 0;
    source->mesh = &self->mesh;
    return 1;
}

static int targets_argument(PyObject *tuple, void *address) {
    python_job *self = address;
    for (Py_ssize_t i = 0; i < MIN(PyTuple_Size(tuple), WEFT_MAX_TARGETS); i++) {
        if (!storage_argument(PyTuple_GetItem(tuple, i), &self->targets[i]))
            return 0;
        self->desc.targets[i] = texture_of(self->targets[i]);
    }
    return !PyErr_Occurred();
}

static int groups_argument(PyObject *object, void *address) {
    job_desc *desc = address;
    desc->has_groups = object != Py_None;
    return !desc->has_groups ||
           PyArg_ParseTuple(object, "III", &desc->groups[0], &desc->groups[1], &desc->groups[2]);
}

/* From Job.arguments in _job.py. */
static int job_argument(PyObject *tuple, void *address) {
    python_job *self = address;
    job_desc *desc = &self->desc;
    shader_source *earlier = desc->earlier;
    int bakes = false;
    int ok = PyArg_ParseTuple(
        tuple, "O&(O&O&O&O&)O&(II)zIO&O&zzzO&(pzI)", loaded_shader_argument, &desc->main,
        loaded_shader_argument, &earlier[WEFT_STAGE_VERTEX], loaded_shader_argument,
        &earlier[WEFT_STAGE_HULL], loaded_shader_argument, &earlier[WEFT_STAGE_DOMAIN],
        loaded_shader_argument, &earlier[WEFT_STAGE_GEOMETRY], bindings_argument, &self->bindings,
        &desc->size[0], &desc->size[1], &self->format, &desc->samples, targets_argument, self,
        vertices_argument, self, &self->topology, &self->link, &self->state_lines, groups_argument,
        desc, &bakes, &desc->bake.uv, &desc->bake.padding);
    desc->bake.is_on = bakes;
    return ok;
}

static bool open_job(python_job *self, call *caller) {
    job_desc *desc = &self->desc;
    diagnostic *why = &caller->why;
    if (!parse_optional_format(self->format, &desc->format, why) ||
        !parse_optional_link(self->link, &desc->link, why) ||
        !parse_state_lines(caller, self->state_lines, &self->state) ||
        (self->topology && !parse_topology(span_of(self->topology), &desc->vertices.topology, why)))
        return false;
    desc->state = self->state_lines ? &self->state : NULL;
    desc->bindings = self->bindings.items;
    desc->binding_count = self->bindings.count;
    return job_open(&self->work, &caller->host, desc, why);
}

static void close_job(python_job *self) {
    job_close(&self->work);
    free(self->bindings.items);
    free((void *)self->mesh.elements);
}

static bool disown_target(render_target *target, const weft_texture *texture) {
    bool is_owner = target->texture == texture;
    if (is_owner)
        target->texture = NULL;
    return is_owner;
}

/* Makes the job leave an output's texture alone when it closes. False if it was never the job's. */
static bool disown(job *work, const weft_texture *texture) {
    bool was_owned = disown_target(&work->depth, texture);
    for (size_t i = 0; i < WEFT_MAX_TARGETS; i++)
        was_owned |= disown_target(&work->targets[i], texture);
    for (stage_slot *slot = work->main->slots; slot; slot = slot->next)
        if (slot->texture == texture && slot->is_made_up) {
            slot->is_made_up = false;
            was_owned = true;
        }
    for (size_t i = 0; i < work->bindings.count; i++) {
        binding *bound = &work->bindings.items[i];
        if (bound->texture == texture && bound->owns_texture) {
            bound->owns_texture = false;
            was_owned = true;
        }
    }
    return was_owned;
}

static PyObject *take_output(job *work, const job_output *output) {
    const weft_view_desc *view = weft_view_describe(output->view);
    weft_surface surface = {0};
    weft_texture_surface(output->texture, 0, 0, &surface, NULL);
    return Py_BuildValue("NzI",
                         disown(work, output->texture) ? storage_new(output->texture)
                                                       : PyLong_FromVoidPtr(surface.data),
                         view->format ? weft_format_name(view->format) : NULL, view->stride);
}

NATIVE_FUNCTION(run) {
    call self = {0};
    python_job opened = {0};
    job *work = &opened.work;
    bool ok = PyArg_ParseTuple(arguments, "O&O&", call_argument, &self, job_argument, &opened);
    if (ok) {
        call_begin(&self, INTERRUPT_BY_CANCELLING);
        ok = open_job(&opened, &self) && job_prepare(work, &self.why) &&
             job_execute(work, &self.why);
        ok = call_end(&self, ok);
    }
    PyObject *outputs = ok ? PyList_New((Py_ssize_t)work->output_count) : NULL;
    for (size_t i = 0; outputs && i < work->output_count; i++) {
        PyObject *output = take_output(work, &work->outputs[i]);
        if (!output || PyList_SetItem(outputs, (Py_ssize_t)i, output) != 0)
            Py_CLEAR(outputs);
    }
    close_job(&opened);
    return outputs;
}

static bool trace_job(python_job *opened, call *self, const explain_desc *desc, json root,
                      blob *page) {
    trace_record trace = {0};
    bool ok = open_job(opened, self) && explain_prepare(&opened->work, desc, &self->why) &&
              explain_run(&opened->work, desc, &trace, &self->why) &&
              write_page(&trace, blob_append, page, &self->why);
    if (ok)
        describe_trace(&trace, root, NULL, NULL);
    if (ok && trace.failure.error.status)
        forward_warning(&self->host, trace.failure.source, &trace.failure.error);
    record_close(&trace);
    return ok;
}

NATIVE_FUNCTION(explain) {
    call self = {0};
    python_job opened = {0};
    explain_desc desc = {0};
    trace_filter *filter = &desc.filter;
    uint32_t *coords = desc.at.coords;
    int kind, has_index, fetches_only;
    if (!PyArg_ParseTuple(arguments, "O&O&i(III)pIp(II)(II)", call_argument, &self, job_argument,
                          &opened, &kind, &coords[0], &coords[1], &coords[2], &has_index,
                          &desc.index, &fetches_only, &filter->lines[0], &filter->lines[1],
                          &filter->steps[0], &filter->steps[1])) {
        close_job(&opened);
        return NULL;
    }
    desc.at.kind = (invocation_kind)kind;
    desc.has_index = has_index;
    filter->fetches_only = fetches_only;
    bool has_failed;
    json root = json_root(&has_failed);
    blob page = {0};
    call_begin(&self, INTERRUPT_BY_CANCELLING);
    bool ok = trace_job(&opened, &self, &desc, root, &page);
    char *text = print_json(root, &ok, &self.why);
    close_job(&opened);
    PyObject *result =
        call_end(&self, ok) ? Py_BuildValue("yy#", text, page.data, (Py_ssize_t)page.size) : NULL;
    cJSON_free(text);
    free(page.data);
    return result;
}
