#include "files.h"
#include "job/bind.h"

static bool write_constants(stage *self, uint32_t slot, uint64_t offset, const void *data,
                            size_t size, problem *why) {
    if (slot >= CONSTANT_SLOTS || offset + size > CONSTANT_BYTES)
        return fail(why, "the values pass the end of the largest constant buffer, %d bytes",
                    CONSTANT_BYTES);
    if (!self->bound_words[slot] && !(self->bound_words[slot] = calloc(CONSTANT_BYTES / 4, 1)))
        return fail_memory(why);
    memset(self->bound_words[slot] + offset / 4, 1, (size + 3) / 4);
    return !weft_bind_constants(self->bindings, slot, offset, data, size, &why->error);
}

bool stage_has_constant(const stage *self, uint32_t slot, uint32_t offset) {
    return slot < CONSTANT_SLOTS && offset < CONSTANT_BYTES && self->bound_words[slot] &&
           self->bound_words[slot][offset / 4];
}

static bool bind_constant_file(stage *self, uint32_t slot, binding *bound, problem *why) {
    note_named_file(bound->relative_to, span_of(bound->value), FILE_BUFFER);
    char *path = path_beside(bound->relative_to, span_of(bound->value));
    blob *contents = &bound->constants;
    bool ok = (path || fail_memory(why)) &&
              (contents->data || read_file(path, CONSTANT_BYTES, contents, why)) &&
              write_constants(self, slot, 0, contents->data, contents->size, why);
    free(path);
    return ok;
}

bool bind_registers(stage *self, uint32_t slot, binding *bound, problem *why) {
    const weft_resource *buffer = stage_resource(self, WEFT_RESOURCE_CONSTANTS, slot);
    bool is_buffer = bound->kind == BINDING_CONSTANTS || bound->kind == BINDING_NAME;
    uint32_t first = is_buffer ? bound->first_register : bound->slot;
    uint64_t offset = (uint64_t)first * REGISTER_BYTES * (bound->kind == BINDING_BUMP ? 2 : 1);
    if (!buffer || (offset && buffer->size && offset >= buffer->size))
        return true;
    bound->is_used = true;
    if (is_buffer && !bound->has_register && !is_number_list(bound->value))
        return bind_constant_file(self, slot, bound, why);
    bool is_boolean = bound->kind == BINDING_BOOLEANS;
    weft_type type =
        is_boolean || bound->kind == BINDING_INTEGERS ? WEFT_TYPE_SINT : WEFT_TYPE_FLOAT;
    for (span rest = span_of(bound->value), piece; span_split(&rest, ',', &piece);) {
        uint32_t bits;
        if (!parse_component(piece, type, &bits, why) ||
            !write_constants(self, slot, offset, &bits, sizeof bits, why))
            return false;
        offset += is_boolean ? REGISTER_BYTES : sizeof bits;
    }
    return true;
}

static size_t count_values(const char *text) {
    size_t count = 1;
    for (; *text; text++)
        count += *text == ',';
    return count;
}

static bool write_value(stage *self, const weft_constant *constant, uint64_t n, span text,
                        problem *why) {
    /* Direct3D 9 keeps a loop's int in i# as its count, start and step. */
    bool is_loop_count =
        self->info->major < 4 && constant->slot == WEFT_SLOT_INTEGERS && constant->columns == 1;
    union {
        uint32_t words[3];
        double wide;
    } value = {{0, 0, 1}};
    if (constant->is_double ? !parse_double(text, &value.wide, why)
                            : !parse_component(text, constant->type, &value.words[0], why))
        return false;
    size_t size = constant->is_double ? 8 : is_loop_count ? 12 : 4;
    uint64_t offset = constant_value_offset(self->info, constant, n);
    /* The compiler may have dropped registers that the shader never reads. */
    return offset >= constant->size ||
           write_constants(self, constant->slot, constant->offset + offset, &value, size, why);
}

static bool write_values(stage *self, const weft_constant *constant, uint32_t first_element,
                         const char *text, problem *why) {
    uint64_t each = (uint64_t)constant->rows * constant->columns, count = count_values(text);
    uint32_t elements = MAX(constant->elements, 1);
    if (!constant->elements && count != each)
        return fail(why, "%s is a %s and takes %" PRIu64 " values, not %" PRIu64, constant->name,
                    constant->type_name, each, count);
    if (!each || count % each || first_element + count / each > elements)
        return fail(why,
                    "%s is a %s[%" PRIu32 "]: give %" PRIu64 " values for each element, and "
                    "none past the last",
                    constant->name, constant->type_name, elements, each);
    uint64_t n = first_element * each;
    for (span rest = span_of(text), piece; span_split(&rest, ',', &piece); n++)
        if (!write_value(self, constant, n, piece, why))
            return false;
    return true;
}

/* Whether `target` is the constant's name, or that of one of its elements. */
static bool names_constant(const char *target, const weft_constant *constant, uint32_t *element) {
    span rest = span_of(target), index;
    problem ignored;
    *element = 0;
    if (!span_take_prefix(&rest, constant->name))
        return false;
    return !rest.length ||
           (constant->elements && span_take_prefix(&rest, "[") && span_split(&rest, ']', &index) &&
            rest.start && !rest.length && parse_u32(index, 0, UINT32_MAX, element, &ignored));
}

bool bind_named_constant(stage *self, binding *bound, problem *why) {
    const weft_constant *constant;
    /* Direct3D 9 may keep one name in several kinds of register, so every match counts. */
    for (uint32_t i = 0, element; (constant = weft_shader_constant(self->shader, i)); i++) {
        if (!names_constant(bound->target, constant, &element))
            continue;
        bound->is_used = true;
        if (!write_values(self, constant, element, bound->value, why))
            return false;
    }
    return true;
}

/* Fills the components in `mask`, in order. Those left over are as in a short vertex element. */
static bool parse_input(const char *text, uint32_t mask, weft_type type, weft_vec4 *value,
                        problem *why) {
    *value = default_vertex_value(type);
    span rest = span_of(text), piece;
    for (uint32_t i = 0; i < 4; i++)
        if (mask >> i & 1 && span_split(&rest, ',', &piece) &&
            !parse_component(piece, type, &value->u[i], why))
            return false;
    return !rest.start || fail(why, "there are more values than the input has components");
}

bool bind_input(stage *self, binding *bound, problem *why) {
    const weft_port *port;
    span name = span_of(bound->target);
    for (uint32_t i = 0; i < INPUT_PORTS && (port = weft_shader_input(self->shader, i)); i++) {
        bool by_register = span_is_any_case(name, port->register_name);
        if (!by_register && !port_has_semantic(port, name))
            continue;
        bound->is_used = self->has_input[i] = true;
        /* A semantic's first value goes to its first component, wherever that was packed. */
        uint32_t mask = by_register ? 0xf : 0xf & (port->mask | (0 - port->mask));
        if (!parse_input(bound->value, mask, port->type, &self->inputs[i], why) ||
            weft_bind_input(self->bindings, i, &self->inputs[i], &why->error))
            return false;
    }
    return true;
}
