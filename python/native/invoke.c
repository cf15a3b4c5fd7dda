/* Running a shader on rows of input registers. */
#include "native.h"

/* Fills in the inputs that have a binding in place of an array, and warns of those with neither. */
static void complete_inputs(const stage *shader, const char *is_given, size_t count,
                            weft_vec4 *inputs) {
    uint32_t ports = shader->info->inputs;
    for (uint32_t i = 0; i < ports; i++) {
        const weft_port *port = weft_shader_input(shader->shader, i);
        if (is_given[i])
            continue;
        for (size_t n = 0; shader->has_input[i] && n < count; n++)
            inputs[n * ports + i] = shader->inputs[i];
        if (!shader->has_input[i] && port->is_used)
            warn(shader->host, shader->path, "the input %s is not given, so it reads as zeros",
                 semantic_text(port).text);
    }
}

NATIVE_FUNCTION(invoke) {
    call self = {0};
    binding_descs bindings = {0};
    job_desc desc = {0};
    const char *is_given;
    Py_ssize_t ports;
    Py_buffer inputs, outputs, discarded;
    if (!PyArg_ParseTuple(arguments, "O&O&O&y#w*w*w*", call_argument, &self, loaded_shader_argument,
                          &desc.main, bindings_argument, &bindings, &is_given, &ports, &inputs,
                          &outputs, &discarded)) {
        free(bindings.items);
        return NULL;
    }
    desc.bindings = bindings.items;
    desc.binding_count = bindings.count;
    job work = {0};
    call_begin(&self, INTERRUPT_BY_CANCELLING);
    bool ok = job_open(&work, &self.host, &desc, &self.why);
    if (ok) {
        weft_invoke_desc invoke = {stage_program(work.main), (size_t)discarded.len, inputs.buf,
                                   outputs.buf, discarded.buf};
        complete_inputs(work.main, is_given, invoke.count, inputs.buf);
        ok = report_progress(&self.host, 0, &self.why) &&
             (!weft_invoke(&invoke, &self.why.error) || fail_in(&self.why, desc.main.path));
    }
    job_close(&work);
    free(bindings.items);
    ok = call_end(&self, ok);
    PyBuffer_Release(&inputs);
    PyBuffer_Release(&outputs);
    PyBuffer_Release(&discarded);
    return ok ? Py_NewRef(Py_None) : NULL;
}
