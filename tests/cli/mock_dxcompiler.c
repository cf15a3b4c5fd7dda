/* Stands in for a libdxcompiler whose IUnknown has three methods, as today's has. It refuses every
 * source, with a message that repeats the arguments and the source. The word "crash" aborts it. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

typedef void method(void);
typedef struct object {
    method *const *methods;
} object;

typedef struct source_buffer {
    const char *data;
    size_t size;
} source_buffer;

static char message[1024];

static uint32_t release(object *self) {
    (void)self;
    return 1;
}

/* An object whose methods after IUnknown's are these. */
#define OBJECT(...)                                    \
    {                                                  \
        (method *const[]) {                            \
            NULL, NULL, (method *)release, __VA_ARGS__ \
        }                                              \
    }

static const char *get_pointer(object *self) {
    (void)self;
    return message;
}

static size_t get_size(object *self) {
    (void)self;
    return strlen(message);
}

static object blob = OBJECT((method *)get_pointer, (method *)get_size);

static int32_t get_status(object *self, int32_t *status) {
    (void)self;
    *status = -1;
    return 0;
}

static int32_t get_blob(object *self, object **made) {
    (void)self;
    *made = &blob;
    return 0;
}

static object result = OBJECT((method *)get_status, NULL, (method *)get_blob);

static int32_t compile(object *self, const source_buffer *source, const wchar_t **arguments,
                       uint32_t count, object *includer, const void *interface_id, object **made) {
    (void)self, (void)includer, (void)interface_id;
    if (strstr(source->data, "crash"))
        abort();
    FILE *stream = fmemopen(message, sizeof message - 1, "w");
    for (uint32_t i = 0; i < count; i++) {
        for (const wchar_t *at = arguments[i]; *at; at++)
            fprintf(stream, *at < 0x80 ? "%c" : "<%x>", *at);
        fputc(' ', stream);
    }
    fwrite(source->data, 1, source->size, stream);
    fclose(stream);
    *made = &result;
    return 0;
}

static int32_t get_commit_info(object *self, uint32_t *count, char **hash) {
    (void)self;
    *count = 0;
    *hash = strdup("0123abcd");
    return 0;
}

static object compiler = OBJECT((method *)compile);
static object utils = OBJECT(NULL, NULL, NULL, NULL, NULL, NULL, (method *)get_blob);
static object version = OBJECT(NULL, NULL, (method *)get_commit_info);

/* The first word of each interface's GUID, in dxcapi.h. */
#define COMPILER3 0x228b4687
#define UTILS 0x4605c4cb

__attribute__((visibility("default"))) int32_t
DxcCreateInstance(const void *class_id, const uint32_t *interface_id, object **made);

int32_t DxcCreateInstance(const void *class_id, const uint32_t *interface_id, object **made) {
    (void)class_id;
    *made = *interface_id == COMPILER3 ? &compiler : *interface_id == UTILS ? &utils : &version;
    return 0;
}
