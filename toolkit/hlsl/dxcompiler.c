/* DXC as a library, loaded at run time. Its header is C++, so its COM methods are called by their
 * numbers. */
#include <wchar.h>

#include "common/system.h"
#include "hlsl/compilers.h"

typedef struct guid {
    uint32_t first;
    uint16_t second, third;
    uint8_t rest[8];
} guid;

// clang-format off
static const guid compiler_class = {0x73e22d93, 0xe6ce, 0x47f3, {0xb5, 0xbf, 0xf0, 0x66, 0x4f, 0x39, 0xc1, 0xb0}};
static const guid utils_class = {0x6245d6af, 0x66e0, 0x48fd, {0x80, 0xb4, 0x4d, 0x27, 0x17, 0x96, 0x74, 0x8c}};
static const guid compiler3_interface = {0x228b4687, 0x5a6a, 0x4730, {0x90, 0x0c, 0x97, 0x02, 0xb2, 0x20, 0x3f, 0x54}};
static const guid utils_interface = {0x4605c4cb, 0x2019, 0x492a, {0xad, 0xa4, 0x65, 0xf2, 0x0b, 0xb7, 0xd6, 0x7f}};
static const guid result_interface = {0x58346cda, 0xdde7, 0x4497, {0x94, 0x61, 0x6f, 0x87, 0xaf, 0x5e, 0x06, 0x59}};
static const guid version2_interface = {0xfb6904c4, 0x42f0, 0x4b62, {0x9c, 0x46, 0x98, 0x3a, 0xf7, 0xda, 0x7c, 0x83}};
// clang-format on

typedef int32_t hresult; /* negative on failure */

typedef struct com_object {
    any_function *const *methods;
} com_object;

/* IUnknown's methods come first. Old Linux builds have two destructors after them. */
enum { UNKNOWN_RELEASE = 2, UNKNOWN_METHODS = 3, OLD_DESTRUCTORS = 2 };

/* Each interface's own methods, counted from its first. */
enum { COMPILER3_COMPILE = 0 };
enum { UTILS_CREATE_DEFAULT_INCLUDE_HANDLER = 6 };
enum { RESULT_GET_STATUS = 0, RESULT_GET_RESULT = 1, RESULT_GET_ERROR_BUFFER = 2 };
enum { BLOB_GET_BUFFER_POINTER = 0, BLOB_GET_BUFFER_SIZE = 1 };
enum { VERSION2_GET_COMMIT_INFO = 2 };

enum { UTF8_CODE_PAGE = 65001 };

typedef struct dxc_buffer {
    const void *data;
    size_t size;
    uint32_t code_page;
} dxc_buffer;

typedef hresult create_fn(const guid *class_id, const guid *interface_id, com_object **made);
typedef hresult compile_fn(com_object *self, const dxc_buffer *source, wchar_t **arguments,
                           uint32_t count, com_object *includer, const guid *interface_id,
                           com_object **result);
typedef hresult get_fn(com_object *self, void *value);
typedef hresult get_two_fn(com_object *self, uint32_t *first, void *second);
typedef const char *get_pointer_fn(com_object *self);
typedef size_t get_size_fn(com_object *self);
typedef uint32_t release_fn(com_object *self);

typedef struct dxc_library {
    create_fn *create;
    size_t first_method; /* of an interface's own */
} dxc_library;

#define METHOD(library, object, type, number) \
    ((type *)(object)->methods[(library)->first_method + (number)])

static void release(com_object *object) {
    if (object)
        ((release_fn *)object->methods[UNKNOWN_RELEASE])(object);
}

/* Where a new build has GetCommitInfo, whose second result is a string, an old one has GetVersion,
 * whose second result is the minor version. */
static bool find_method_numbers(dxc_library *library) {
    com_object *version = NULL;
    if (library->create(&compiler_class, &version2_interface, &version) < 0)
        return false;
    uint32_t first;
    uintptr_t second = 0;
    library->first_method = UNKNOWN_METHODS;
    hresult status =
        METHOD(library, version, get_two_fn, VERSION2_GET_COMMIT_INFO)(version, &first, &second);
    release(version);
    if (second <= UINT8_MAX)
        library->first_method += OLD_DESTRUCTORS;
#ifndef _WIN32 /* There it is CoTaskMemAlloc's, and its few bytes are left. */
    else
        free((void *)second);
#endif
    return status >= 0;
}

static bool open_library(const char *name, dxc_library *library, diagnostic *why) {
    any_function *create;
    if (!load_function(name, "DxcCreateInstance", &create, why))
        return false;
    library->create = (create_fn *)create;
    return find_method_numbers(library) || fail(why, "%s does not tell its version", name);
}

bool dxcompiler_check(const char *name, diagnostic *why) {
    dxc_library library;
    return open_library(name, &library, why);
}

/* To UTF-32, or on Windows to UTF-16. A byte that is not UTF-8 is taken as Latin-1. */
static wchar_t *widen(const char *text) {
    wchar_t *wide = calloc(strlen(text) + 1, sizeof *wide), *at = wide;
    for (size_t length; wide && *text; text += MAX(length, 1)) {
        uint32_t code;
        if (!(length = weft_utf8_decode(text, &code)))
            code = (unsigned char)*text;
        if (code > WCHAR_MAX) {
            *at++ = (wchar_t)(0xd800 + ((code - 0x10000) >> 10));
            code = 0xdc00 + (code & 0x3ff);
        }
        *at++ = (wchar_t)code;
    }
    return wide;
}

/* A blob that is absent is empty. False if memory ran out. */
static bool copy_blob(const dxc_library *library, com_object *result, size_t getter, blob *copy) {
    com_object *source = NULL;
    text_span bytes = span_of("");
    if (METHOD(library, result, get_fn, getter)(result, &source) >= 0 && source) {
        bytes.start = METHOD(library, source, get_pointer_fn, BLOB_GET_BUFFER_POINTER)(source);
        bytes.length = METHOD(library, source, get_size_fn, BLOB_GET_BUFFER_SIZE)(source);
    }
    *copy = (blob){calloc(bytes.length + 1, 1), bytes.length};
    if (copy->data && bytes.length)
        memcpy(copy->data, bytes.start, bytes.length);
    release(source);
    return copy->data != NULL;
}

static bool copy_outputs(const dxc_library *library, com_object *made, hlsl_result *result) {
    hresult status = -1;
    METHOD(library, made, get_fn, RESULT_GET_STATUS)(made, &status);
    if (!copy_blob(library, made, RESULT_GET_ERROR_BUFFER, &result->messages))
        return false;
    result->messages.size = strlen(result->messages.data);
    return status < 0 || copy_blob(library, made, RESULT_GET_RESULT, &result->bytecode);
}

static bool compile(const dxc_library *library, wchar_t **arguments, uint32_t count, blob source,
                    hlsl_result *result, diagnostic *why) {
    com_object *compiler = NULL, *utils = NULL, *includer = NULL, *made = NULL;
    dxc_buffer buffer = {source.data, source.size, UTF8_CODE_PAGE};
    hresult status = library->create(&compiler_class, &compiler3_interface, &compiler);
    if (status >= 0)
        status = library->create(&utils_class, &utils_interface, &utils);
    if (status >= 0)
        status =
            METHOD(library, utils, get_fn, UTILS_CREATE_DEFAULT_INCLUDE_HANDLER)(utils, &includer);
    if (status >= 0)
        status = METHOD(library, compiler, compile_fn, COMPILER3_COMPILE)(
            compiler, &buffer, arguments, count, includer, &result_interface, &made);
    bool ok = status >= 0
                  ? copy_outputs(library, made, result) || fail_memory(why)
                  : fail(why, "libdxcompiler failed with HRESULT %#" PRIx32, (uint32_t)status);
    release(made);
    release(includer);
    release(utils);
    release(compiler);
    return ok;
}

bool dxcompiler_compile(const char *name, string_list arguments, blob source, hlsl_result *result,
                        diagnostic *why) {
    dxc_library library;
    wchar_t **wide = calloc(arguments.count, sizeof *wide);
    size_t count = 0;
    while (wide && count < arguments.count && (wide[count] = widen(arguments.items[count])))
        count++;
    bool ok = (count == arguments.count || fail_memory(why)) && open_library(name, &library, why) &&
              compile(&library, wide, (uint32_t)count, source, result, why);
    while (count)
        free(wide[--count]);
    free(wide);
    return ok;
}
