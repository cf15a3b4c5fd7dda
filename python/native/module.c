/* The module itself, and contexts. */
#include "native.h"

PyObject *add_buffer_type(PyObject *module, const char *name, int size, destructor release,
                          int (*export)(PyObject *, Py_buffer *, int)) {
    PyType_Slot slots[] = {{Py_tp_dealloc, __extension__(void *) release},
                           {Py_bf_getbuffer, __extension__(void *) export},
                           {0}};
    PyType_Spec spec = {name, size, 0, Py_TPFLAGS_DEFAULT | Py_TPFLAGS_DISALLOW_INSTANTIATION,
                        slots};
    PyObject *type = PyType_FromSpec(&spec);
    if (type && PyModule_AddType(module, (PyTypeObject *)type) != 0)
        Py_CLEAR(type);
    return type;
}

static void release_context(PyObject *capsule) {
    weft_context_destroy(PyCapsule_GetPointer(capsule, CONTEXT_CAPSULE));
}

static bool parse_isa(const char *name, weft_isa *isa, diagnostic *why) {
    const char *names[WEFT_ISA_NEON + 1];
    uint32_t index;
    for (size_t i = 0; i < COUNT_OF(names); i++)
        names[i] = weft_isa_name((weft_isa)i);
    if (!parse_choice(span_of(name), names, COUNT_OF(names), "instruction set", &index, why))
        return false;
    *isa = (weft_isa)index;
    return true;
}

NATIVE_FUNCTION(create_context) {
    call self = {0};
    weft_context_desc desc = {.allocate = allocate_block, .release = release_block};
    const char *isa;
    int wants_jit;
    unsigned long long step_budget, memory_limit;
    if (!PyArg_ParseTuple(arguments, "O&IspKK", call_argument, &self, &desc.threads, &isa,
                          &wants_jit, &step_budget, &memory_limit))
        return NULL;
    desc.no_jit = !wants_jit;
    desc.step_budget = step_budget;
    desc.memory_limit = memory_limit;
    weft_context *context = NULL;
    call_begin(&self, INTERRUPT_AFTERWARDS);
    bool ok = parse_isa(isa, &desc.isa, &self.why) &&
              !weft_context_create(&desc, &context, &self.why.error);
    PyObject *capsule =
        call_end(&self, ok) ? PyCapsule_New(context, CONTEXT_CAPSULE, release_context) : NULL;
    if (!capsule)
        weft_context_destroy(context);
    return capsule;
}

NATIVE_FUNCTION(describe_context) {
    call self = {0};
    if (!PyArg_ParseTuple(arguments, "O&", call_argument, &self))
        return NULL;
    const weft_context_desc *desc = weft_context_describe(self.host.context);
    return Py_BuildValue("{sIsssNsKsK}", "threads", desc->threads, "isa", weft_isa_name(desc->isa),
                         "jit", PyBool_FromLong(!desc->no_jit), "step_budget",
                         (unsigned long long)desc->step_budget, "memory_limit",
                         (unsigned long long)desc->memory_limit);
}

#define METHOD(name) {#name, native_##name, METH_VARARGS, NULL},
static PyMethodDef methods[] = {NATIVE_FUNCTIONS(METHOD){0}};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "weft._native", NULL, -1, methods};

PyMODINIT_FUNC PyInit__native(void);

PyMODINIT_FUNC PyInit__native(void) {
    PyObject *module = PyModule_Create(&definition);
    if (module && (!add_storage_type(module) || !add_block_type(module) ||
                   PyModule_AddStringConstant(module, "VERSION", weft_version()) != 0 ||
                   PyModule_AddStringConstant(module, "MISSING", WEFT_MISSING_FEATURES) != 0 ||
                   PyModule_AddIntMacro(module, WEFT_GUARD_BYTES) != 0))
        Py_CLEAR(module);
    return module;
}
