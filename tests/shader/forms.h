/* Moving shaders between their forms, in tests. */
#ifndef WEFT_TESTS_SHADER_FORMS_H
#define WEFT_TESTS_SHADER_FORMS_H

#include "base/buffer.h"
#include "support/shader.h"

static inline int open_shared_context(void **state) {
    *state = open_context(NULL);
    return 0;
}

static inline int close_shared_context(void **state) {
    close_context(*state);
    return 0;
}

/* A test whose state is a context, which it must leave without leaks. */
#define CONTEXT_TEST(test) \
    cmocka_unit_test_setup_teardown(test, open_shared_context, close_shared_context)

static inline bool collect(void *buffer, const void *data, size_t size) {
    weft_buffer_append(buffer, data, size);
    return true;
}

static inline weft_status try_parse(weft_context *context, const void *data, size_t size,
                                    weft_shader **shader, weft_error *error) {
    const weft_shader_desc desc = {.data = data, .size = size, .skip_validation = true};
    return weft_shader_load(context, &desc, shader, error);
}

/* Loads without validating. */
static inline weft_shader *parse(weft_context *context, const void *data, size_t size) {
    weft_shader *shader;
    weft_error error;
    if (try_parse(context, data, size, &shader, &error) != WEFT_OK)
        fail_test("line %u: %s: %s", (unsigned)error.line, error.message, error.excerpt);
    return shader;
}

typedef struct warnings {
    int count;
    weft_error last;
} warnings;

static inline void note_warning(void *seen, const weft_error *warning) {
    *(warnings *)seen = (warnings){((warnings *)seen)->count + 1, *warning};
}

static inline weft_shader *load_with_warnings(weft_context *context, const byte_buffer *file,
                                              bool pedantic, warnings *seen) {
    weft_shader *shader;
    weft_shader_desc desc = {file->data, file->size, pedantic, .warn = note_warning, .user = seen};
    assert_ok(weft_shader_load(context, &desc, &shader, &error));
    return shader;
}

/* The caller releases the result. */
static inline byte_buffer convert(weft_context *context, const void *data, size_t size,
                                  weft_shader_form form) {
    byte_buffer out = {.context = context};
    weft_shader *shader = parse(context, data, size);
    assert_ok(weft_shader_save(shader, form, collect, &out, &error));
    weft_shader_destroy(shader);
    return out;
}

static inline byte_buffer assemble(weft_context *context, const char *listing) {
    return convert(context, listing, strlen(listing), WEFT_SHADER_BYTECODE);
}

/* Fails the test unless loading fails with `status` and a message that contains `cause`. */
static inline weft_error refusal(weft_context *context, const void *data, size_t size,
                                 weft_status status, const char *cause) {
    weft_shader *shader;
    weft_error error = {0};
    if (try_parse(context, data, size, &shader, &error) != status || !strstr(error.message, cause))
        fail_test("expected \"%s\", got status %d, \"%s\"", cause, error.status, error.message);
    assert_null(shader);
    return error;
}

static inline bool is_same_port(const weft_port *a, const weft_port *b) {
    return a && b && strcmp(a->semantic, b->semantic) == 0 &&
           a->semantic_index == b->semantic_index &&
           strcmp(a->register_name, b->register_name) == 0 && a->mask == b->mask &&
           a->is_used == b->is_used && a->type == b->type && a->system_value == b->system_value &&
           a->interpolation == b->interpolation && a->stream == b->stream;
}

static inline bool have_same_ports(const weft_shader *a, const weft_shader *b) {
    for (uint32_t i = 0; weft_shader_input(a, i) || weft_shader_input(b, i); i++)
        if (!is_same_port(weft_shader_input(a, i), weft_shader_input(b, i)))
            return false;
    for (uint32_t i = 0; weft_shader_output(a, i) || weft_shader_output(b, i); i++)
        if (!is_same_port(weft_shader_output(a, i), weft_shader_output(b, i)))
            return false;
    return true;
}

static inline uint32_t word_at(const byte_buffer *bytes, size_t offset) {
    uint32_t word;
    assert_true(offset + sizeof word <= bytes->size);
    memcpy(&word, bytes->data + offset, sizeof word);
    return word;
}

/* Where a container's chunk has its data; 0 if it has no such chunk. */
static inline size_t chunk_at(const byte_buffer *container, const char *tag) {
    for (uint32_t i = 0; i < word_at(container, 28); i++) {
        size_t offset = word_at(container, 32 + 4 * i);
        if (memcmp(container->data + offset, tag, 4) == 0)
            return offset + 8;
    }
    return 0;
}

#endif
