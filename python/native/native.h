/* The extension weft._native, on Python's stable ABI. It turns tuples into the toolkit's
 * descriptors; the modules in ../weft check and convert the user's values first. */
#ifndef WEFT_PYTHON_NATIVE_H
#define WEFT_PYTHON_NATIVE_H

#define PY_SSIZE_T_CLEAN
#include <Python.h> /* It must come before any system header, and so must this file. */
#include <locale.h>

#include "common/json_tree.h"
#include "job/job.h"

/* What Ctrl-C does to a call. */
typedef enum interruption {
    INTERRUPT_AFTERWARDS,
    INTERRUPT_BY_POLLING,   /* the work asks call_is_interrupted, or the host's `progress` */
    INTERRUPT_BY_CANCELLING /* that too, and the context is cancelled: no other job may be on it */
} interruption;

/* One call into the toolkit. Starts zeroed. */
typedef struct call {
    toolkit_host host;
    diagnostic why;
    bool may_catch_interrupt, is_catching_interrupt;
    PyThreadState *thread;
    locale_t callers_locale;
    PyObject *reports; /* a list of warnings and of the compiler's lines, or NULL */
} call;

/* Those named *_argument are converters for PyArg_ParseTuple's "O&". What they give is borrowed. */

/* To a call, from (context, whether SIGINT may be caught). */
int call_argument(PyObject *call_context, void *address);

/* Between these two, the GIL is released and the locale is C's. call_end issues the warnings, and
 * gives false with an exception set if the call failed or a warning was made an error. */
void call_begin(call *self, interruption mode);
bool call_end(call *self, bool ok);

/* From any thread. */
bool call_is_interrupted(const call *self);

/* Inside a call. Releases the tree, and while `*ok` gives its text, to release with cJSON_free. */
char *print_json(json root, bool *ok, diagnostic *why);

/* For weft_context_desc. */
void *allocate_block(void *user, size_t size);
void release_block(void *user, void *memory);

bool add_block_type(PyObject *module);

/* A type that only the extension makes, with the buffer protocol. NULL with an exception set. */
PyObject *add_buffer_type(PyObject *module, const char *name, int size, destructor release,
                          int (*export)(PyObject *, Py_buffer *, int));

/* A texture. Through the buffer protocol, it is its texels as they are stored. */
typedef struct storage {
    PyObject_HEAD weft_texture *texture;
    weft_view *view;   /* of all of it; see storage_view */
    Py_buffer wrapped; /* the array that it lies in, if `obj` is not NULL */
} storage;

bool add_storage_type(PyObject *module);

/* Takes the texture over, even on failure. */
PyObject *storage_new(weft_texture *texture);

/* Before call_begin. NULL with an exception set. */
const weft_view *storage_view(storage *self, call *caller);

/* To a storage *, which None makes NULL. */
int storage_argument(PyObject *object, void *address);

static inline weft_texture *texture_of(const storage *held) {
    return held ? held->texture : NULL;
}

/* A NULL name leaves the default. */
bool parse_optional_format(const char *name, weft_format *format, diagnostic *why);
bool parse_optional_link(const char *name, weft_link_mode *link, diagnostic *why);

/* `lines` may be NULL. */
bool parse_state_lines(call *self, const char *lines, render_state *state);

/* To a string_list, from a tuple of bytes. Release `items` with free, whatever the result. */
int strings_argument(PyObject *tuple, void *address);

/* To a shader_source, from (path, shader) or None. */
int loaded_shader_argument(PyObject *object, void *address);

/* To a shader_source, from (path, contents or None, profile, entry, defines, folders, arguments).
 * Starts zeroed; call release_source whatever the result. */
int source_argument(PyObject *object, void *address);
void release_source(shader_source *source);

/* Starts zeroed. Release `items` with free, whatever the result. */
typedef struct binding_descs {
    binding_desc *items;
    size_t count;
} binding_descs;

/* From a tuple of (text, storage or None, values or None, count, weft_value_type). */
int bindings_argument(PyObject *tuple, void *address);

/* Zeroed room for an item of `size` bytes for each of a tuple's; NULL with an exception set. */
void *allocate_for_tuple(PyObject *tuple, size_t size, size_t *count);

/* The module's functions, which _native.pyi describes. */
#define NATIVE_FUNCTIONS(X) \
    X(allocate)             \
    X(create_context)       \
    X(describe_context)     \
    X(describe_format)      \
    X(create_texture)       \
    X(load_texture)         \
    X(derive_texture)       \
    X(describe_texture)     \
    X(read_texture)         \
    X(save_texture)         \
    X(encode_png)           \
    X(fetch)                \
    X(load_shader)          \
    X(describe_shader)      \
    X(find_binding)         \
    X(run)                  \
    X(explain)              \
    X(invoke)               \
    X(diff)

#define DECLARE_FUNCTION(name) PyObject *native_##name(PyObject *module, PyObject *arguments);
NATIVE_FUNCTIONS(DECLARE_FUNCTION)
#undef DECLARE_FUNCTION

#define NATIVE_FUNCTION(name) \
    PyObject *native_##name(PyObject *module __attribute__((unused)), PyObject *arguments)

#define CONTEXT_CAPSULE "weft_context"
#define SHADER_CAPSULE "weft_shader"

#endif
