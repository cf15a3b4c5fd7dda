#include "shader/sm4/reflection.h"

#include "base/memory.h"

weft_status weft_sm4_count_bytes(reflector *r, size_t bytes) {
    if (bytes > MAX_REFLECTION_BYTES - r->spent)
        return weft_fail(r->error, WEFT_ERROR_LIMIT,
                         "the shader's variables take more than the limit of %d MiB to describe",
                         MAX_REFLECTION_BYTES >> 20);
    r->spent += bytes;
    return WEFT_OK;
}

weft_status weft_sm4_copy_name(reflector *r, span name, const char **copy) {
    if (name.size > MAX_NAME_SIZE)
        return weft_fail(r->error, WEFT_ERROR_LIMIT,
                         "a name is longer than the limit of %d characters", MAX_NAME_SIZE);
    if (!name.size)
        name = span_of("?");
    WEFT_TRY(weft_sm4_count_bytes(r, name.size));
    char *text = weft_arena_copy(&r->shader->memory, name.start, name.size);
    if (!text)
        return weft_out_of_memory(r->shader->context, "the shader", r->error);
    for (size_t i = 0; i < name.size; i++)
        if (text[i] <= ' ' || text[i] > '~' || text[i] == ';')
            text[i] = '?';
    *copy = text;
    return WEFT_OK;
}

weft_status weft_sm4_read_name(reflector *r, const byte_reader *chunk, uint32_t offset,
                               const char **name) {
    const char *text = reader_string_at(chunk, offset);
    if (!text)
        return weft_fail_at(r->error, WEFT_ERROR_MALFORMED, chunk->origin,
                            "expected a name at byte %u of this chunk, which has %zu", offset,
                            chunk->size);
    return weft_sm4_copy_name(r, span_of(text), name);
}

static weft_status check_room(reflector *r, uint32_t count, uint32_t limit, const char *what) {
    if (count < limit)
        return WEFT_OK;
    return weft_fail(r->error, WEFT_ERROR_LIMIT, "the shader has more than the limit of %u %s",
                     limit, what);
}

static weft_status fill(reflector *r, void *destination, const void *item, size_t size) {
    if (!destination)
        return weft_out_of_memory(r->shader->context, "the shader", r->error);
    memcpy(destination, item, size);
    return weft_sm4_count_bytes(r, size);
}

#define APPEND(r, array, item) \
    fill(r, ARRAY_PUSH(&(r)->shader->memory, array), item, sizeof *(item))

weft_status weft_sm4_add_element(reflector *r, signature_kind kind, const sm4_element *element) {
    sm4_signature *signature = &r->reflection->signatures[kind];
    WEFT_TRY(check_room(r, signature->count, MAX_SIGNATURE_ELEMENTS, "elements in a signature"));
    return APPEND(r, *signature, element);
}

weft_status weft_sm4_add_binding(reflector *r, const sm4_binding *binding) {
    WEFT_TRY(check_room(r, r->reflection->bindings.count, MAX_BINDINGS, "bindings"));
    return APPEND(r, r->reflection->bindings, binding);
}

weft_status weft_sm4_add_buffer(reflector *r, const sm4_buffer *buffer) {
    WEFT_TRY(check_room(r, r->reflection->buffers.count, MAX_BINDINGS, "buffers"));
    return APPEND(r, r->reflection->buffers, buffer);
}

weft_status weft_sm4_add_variable(reflector *r, sm4_variables *list, const sm4_variable *variable) {
    return APPEND(r, *list, variable);
}

weft_status weft_sm4_add_resource(reflector *r, const weft_resource *resource) {
    WEFT_TRY(check_room(r, r->shader->resources.count, MAX_BINDINGS, "resources"));
    return APPEND(r, r->shader->resources, resource);
}

weft_status weft_sm4_add_constant(reflector *r, const weft_constant *constant) {
    return APPEND(r, r->shader->constants, constant);
}

weft_status weft_sm4_add_port(reflector *r, bool is_output, const weft_port *port) {
    if (is_output) {
        WEFT_TRY(check_room(r, r->shader->outputs.count, WEFT_MAX_PORTS, "outputs"));
        return APPEND(r, r->shader->outputs, port);
    }
    WEFT_TRY(check_room(r, r->shader->inputs.count, WEFT_MAX_PORTS, "inputs"));
    return APPEND(r, r->shader->inputs, port);
}
