/* The variables of constant buffers, flattened into scalars, vectors and matrices with names. */
#include <stdio.h>

#include "shader/sm4/vocabulary.h"

enum { REGISTER_SIZE = 16 };

typedef struct flattener {
    reflector *r;
    uint32_t space, slot;
    const sm4_variable *root;
    size_t measured; /* variables whose size was worked out, and not yet counted as spent */
    char name[MAX_NAME_SIZE + 2]; /* a name that fills this is refused as too long */
} flattener;

/* `count` things of `size` bytes, each at the start of a register. Anything beyond the largest
 * buffer counts as just beyond it. */
static uint64_t padded_run(uint64_t size, uint32_t count) {
    size = MIN(size, WEFT_MAX_CONSTANT_BYTES + 1);
    return (uint64_t)round_up((size_t)size, REGISTER_SIZE) * (MAX(count, 1) - 1) + size;
}

/* Of one element, up to the end of its last component. */
static uint64_t element_size(flattener *f, const sm4_variable *variable) {
    f->measured++;
    if (weft_sm4_numeric_type(variable)) {
        bool is_column_major = variable->type_class == CLASS_COLUMN_MAJOR;
        uint32_t scalar = weft_sm4_numeric_type(variable)->size;
        return padded_run((uint64_t)scalar * (is_column_major ? variable->rows : variable->columns),
                          is_column_major ? variable->columns : variable->rows);
    }
    uint64_t end = 0;
    for (uint32_t i = 0; i < variable->members.count; i++) {
        const sm4_variable *member = &variable->members.items[i];
        uint64_t size = padded_run(element_size(f, member), member->elements);
        if (size)
            end = MAX(end, member->offset - variable->offset + size);
    }
    return MIN(end, WEFT_MAX_CONSTANT_BYTES + 1);
}

static weft_status add_constant(flattener *f, const sm4_variable *variable, uint64_t offset) {
    uint64_t size = padded_run(element_size(f, variable), variable->elements);
    if (offset + size > WEFT_MAX_CONSTANT_BYTES)
        return WEFT_OK;
    weft_constant constant = {.space = f->space,
                              .slot = f->slot,
                              .offset = (uint32_t)offset,
                              .size = (uint32_t)size,
                              .type = weft_sm4_numeric_type(variable)->type,
                              .scalar_size = weft_sm4_numeric_type(variable)->size,
                              .is_double = variable->scalar == SCALAR_DOUBLE,
                              .rows = variable->rows,
                              .columns = variable->columns,
                              .elements = variable->elements,
                              .is_column_major = variable->type_class == CLASS_COLUMN_MAJOR};
    const sm4_variable *root = f->root;
    if (root->default_value && offset >= root->offset && offset - root->offset + size <= root->size)
        constant.default_value = root->default_value + (offset - root->offset);
    WEFT_TRY(weft_sm4_copy_name(f->r, span_of(f->name), &constant.name));
    WEFT_TRY(weft_sm4_copy_name(f->r, span_of(weft_sm4_numeric_name(variable).text),
                                &constant.type_name));
    constant.is_used = root->is_used;
    return weft_sm4_add_constant(f->r, &constant);
}

/* The name so far has `length` characters. `shift` moves from the first element of each array
 * around the variable to the present one. */
static weft_status flatten(flattener *f, const sm4_variable *variable, size_t length,
                           uint64_t shift) {
    WEFT_TRY(weft_sm4_count_bytes(f->r, sizeof(uint64_t) * f->measured));
    f->measured = 0;
    snprintf(f->name + length, sizeof f->name - length, "%s%s", length ? "." : "", variable->name);
    if (weft_sm4_numeric_type(variable))
        return add_constant(f, variable, variable->offset + shift);
    length = strlen(f->name);
    size_t stride = round_up((size_t)element_size(f, variable), REGISTER_SIZE);
    size_t fitting = stride ? divide_up(WEFT_MAX_CONSTANT_BYTES, stride) : 0;
    for (uint32_t element = 0; element < MIN(MAX(variable->elements, 1u), fitting); element++) {
        if (variable->elements)
            snprintf(f->name + length, sizeof f->name - length, "[%u]", element);
        else
            f->name[length] = 0;
        size_t prefix = strlen(f->name);
        for (uint32_t i = 0; i < variable->members.count; i++)
            WEFT_TRY(flatten(f, &variable->members.items[i], prefix,
                             shift + (uint64_t)element * stride));
    }
    return WEFT_OK;
}

static const sm4_binding *find_binding(const sm4_reflection *reflection, const char *name) {
    for (uint32_t i = 0; i < reflection->bindings.count; i++) {
        const sm4_binding *binding = &reflection->bindings.items[i];
        if (binding->type == BINDING_CBUFFER && strcmp(binding->name, name) == 0)
            return binding;
    }
    return NULL;
}

weft_status weft_sm4_list_constants(reflector *r) {
    flattener f = {r};
    for (uint32_t i = 0; i < r->reflection->buffers.count; i++) {
        const sm4_buffer *buffer = &r->reflection->buffers.items[i];
        const sm4_binding *binding = find_binding(r->reflection, buffer->name);
        if (buffer->type != BUFFER_CONSTANTS || !binding ||
            (binding->slot >= WEFT_MAX_CONSTANT_SLOTS &&
             (r->shader->info.major << 4 | r->shader->info.minor) < SM4_MODEL_5_1))
            continue;
        f.space = binding->space;
        f.slot = binding->slot;
        for (uint32_t v = 0; v < buffer->variables.count; v++) {
            f.root = &buffer->variables.items[v];
            WEFT_TRY(flatten(&f, f.root, 0, 0));
        }
    }
    return WEFT_OK;
}
