#include "job/bind.h"
#include "job/numbers.h"
#include "mesh/mesh.h"

static bool mark_bound(stage *self, const weft_resource *buffer, uint64_t offset, size_t size,
                       diagnostic *why) {
    if (offset + size > WEFT_MAX_CONSTANT_BYTES)
        return fail(why, "the values pass the end of the largest constant buffer, %d bytes",
                    WEFT_MAX_CONSTANT_BYTES);
    stage_slot *slot = stage_open_slot(self, buffer, why);
    if (!slot)
        return false;
    if (!slot->bound_words && !(slot->bound_words = calloc(WEFT_MAX_CONSTANT_BYTES / 4, 1)))
        return fail_memory(why);
    memset(slot->bound_words + offset / 4, 1, (size + 3) / 4);
    return true;
}

bool stage_has_constant(const stage_slot *buffer, uint32_t offset) {
    return buffer && buffer->bound_words && offset < WEFT_MAX_CONSTANT_BYTES &&
           buffer->bound_words[offset / 4];
}

bool stage_write_constants(stage *self, const weft_resource *buffer, uint64_t offset,
                           const void *data, size_t size, diagnostic *why) {
    return mark_bound(self, buffer, offset, size, why) &&
           !weft_bind_constants_in_space(self->bindings, buffer->space, buffer->slot, offset, data,
                                         size, &why->error);
}

static bool bind_constant_file(stage *self, const weft_resource *buffer, binding *bound,
                               diagnostic *why) {
    char *path = path_beside(bound->relative_to, span_of(bound->value));
    if (!path)
        return fail_memory(why);
    note_input(self->host, path, FILE_BUFFER);
    blob *contents = &bound->constants;
    bool ok =
        (contents->data || read_file(self->host, path, WEFT_MAX_CONSTANT_BYTES, contents, why)) &&
        stage_write_constants(self, buffer, 0, contents->data, contents->size, why);
    free(path);
    return ok;
}

bool bind_registers(stage *self, const weft_resource *buffer, binding *bound, diagnostic *why) {
    bool is_buffer = bound->kind == BINDING_CONSTANTS || bound->kind == BINDING_NAME;
    uint32_t first = is_buffer ? bound->first_register : bound->slot;
    uint32_t registers_each = bound->kind == BINDING_BUMP ? 2 : 1; /* a matrix, then luminance */
    uint64_t offset = (uint64_t)first * registers_each * REGISTER_BYTES;
    if (offset && buffer->size && offset >= buffer->size)
        return true;
    bound->is_used = true;
    if (is_buffer && !bound->has_register && binding_is_text(bound) && !binding_has_numbers(bound))
        return bind_constant_file(self, buffer, bound, why);
    bool is_boolean = bound->kind == BINDING_BOOLEANS;
    weft_type type =
        is_boolean || bound->kind == BINDING_INTEGERS ? WEFT_TYPE_SINT : WEFT_TYPE_FLOAT;
    size_t stride = is_boolean ? REGISTER_BYTES : sizeof(uint32_t);
    number_list list;
    bool ok = read_numbers(bound, type, &list, why);
    for (size_t n = 0; ok && n < list.count; n++)
        ok = stage_write_constants(self, buffer, offset + n * stride, &list.words[n],
                                   sizeof(uint32_t), why);
    free(list.words);
    return ok;
}

static bool write_elements(stage *self, const weft_constant *constant, uint32_t first_element,
                           const weft_values *values, diagnostic *why) {
    if (weft_bind_elements(self->bindings, self->shader, constant, first_element, values,
                           &why->error))
        return false;
    const weft_resource buffer = {"", WEFT_RESOURCE_CONSTANTS, constant->slot,
                                  .space = constant->space};
    uint32_t first = first_element * constant->rows * constant->columns;
    for (uint32_t n = 0; n < values->count; n++) {
        uint64_t offset = weft_constant_offset(constant, first + n);
        /* The compiler may have dropped registers that the shader never reads. */
        if (offset < constant->size &&
            !mark_bound(self, &buffer, constant->offset + offset,
                        constant_scalar_words(self->info, constant) * sizeof(uint32_t), why))
            return false;
    }
    return true;
}

static bool bind_constant(stage *self, const weft_constant *constant, uint32_t first_element,
                          const binding *bound, diagnostic *why) {
    if (bound->desc.values.data)
        return write_elements(self, constant, first_element, &bound->desc.values, why);
    number_list list;
    /* The library converts to 16 bits and to 64-bit integers. */
    bool needs_converting =
        constant->scalar_size != 4 && !constant->is_double && binding_is_text(bound);
    bool ok =
        (constant->scalar_size != 4 && binding_is_text(bound)
             ? read_doubles(bound, &list, why)
             : read_numbers(bound, constant->type, &list, why)) &&
        write_elements(self, constant, first_element,
                       &(weft_values){list.words, list.count,
                                      needs_converting ? WEFT_VALUE_DOUBLE : WEFT_VALUE_STORED},
                       why);
    free(list.words);
    return ok;
}

/* "Materials[2].colour" is "Materials.colour" in that buffer of a range of them. */
static bool bind_constant_in_range(stage *self, binding *bound, diagnostic *why) {
    const weft_resource *range;
    for (uint32_t i = 0; (range = weft_shader_resource(self->shader, i)); i++) {
        text_span member = span_of(bound->name);
        uint32_t index, element;
        if (range->kind != WEFT_RESOURCE_CONSTANTS ||
            !take_subscripted(&member, span_of(range->name), &index) ||
            !range_has_slot(range, range->space, range->slot + index))
            continue;
        short_string name = string_printf("%s%.*s", range->name, (int)member.length, member.start);
        const weft_constant *found =
            weft_shader_find_constant(self->shader, name.text, NULL, &element);
        if (!found || found->space != range->space || found->slot != range->slot)
            continue;
        weft_constant moved = *found;
        moved.slot += index;
        bound->is_used = true;
        return bind_constant(self, &moved, element, bound, why);
    }
    return true;
}

bool bind_named_constant(stage *self, binding *bound, diagnostic *why) {
    const weft_constant *constant = NULL;
    uint32_t element;
    /* Direct3D 9 may keep one name in several kinds of register, so every match counts. */
    while ((constant = weft_shader_find_constant(self->shader, bound->name, constant, &element))) {
        bound->is_used = true;
        if (!bind_constant(self, constant, element, bound, why))
            return false;
    }
    return bound->is_used || bind_constant_in_range(self, bound, why);
}

/* Fills the components from `first` on. Those left over are as in a short vertex element. */
static bool read_input(const binding *bound, uint32_t first, weft_type type, weft_vec4 *value,
                       diagnostic *why) {
    number_list list;
    bool ok = read_numbers(bound, type, &list, why) &&
              (first + list.count <= COUNT_OF(value->u) ||
               fail(why, "there are more values than the input has components"));
    *value = default_vertex_value(type);
    if (ok)
        memcpy(&value->u[first], list.words, list.count * sizeof *list.words);
    free(list.words);
    return ok;
}

bool bind_input(stage *self, binding *bound, diagnostic *why) {
    const weft_port *port;
    text_span name = span_of(bound->name);
    const char *attribute = binding_attribute(bound);
    if (attribute && !self->reads_mesh)
        return true;
    for (uint32_t i = 0; i < WEFT_MAX_PORTS && (port = weft_shader_input(self->shader, i)); i++) {
        bool by_register = span_is_any_case(name, port->register_name);
        if (!by_register && !port_has_semantic(port, name))
            continue;
        bound->is_used = true;
        self->attributes[i] = attribute;
        self->has_input[i] = !attribute;
        if (attribute)
            continue;
        /* A semantic's first value goes to its first component, wherever that was packed. */
        uint32_t first = by_register || !port->mask ? 0 : (uint32_t)__builtin_ctz(port->mask);
        if (!read_input(bound, first, port->type, &self->inputs[i], why) ||
            weft_bind_input(self->bindings, i, &self->inputs[i], &why->error))
            return false;
    }
    return true;
}
