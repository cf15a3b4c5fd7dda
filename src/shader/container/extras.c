/* Names and default values that a container keeps outside its shaders. */
#include <stdlib.h>
#include <weft/bindings.h>

#include "shader/container/container.h"
#include "shader/sm3/preshader.h"

enum { REGISTER_SIZE = sizeof(weft_vec4) };

weft_status weft_new_extras(container_reader *r, shader_extras **extras) {
    *extras = weft_arena_alloc(r->memory, 1, sizeof **extras);
    return *extras ? weft_count_records(r, 1) : container_out_of_memory(r);
}

static const char *keep_name(arena *memory, span name) {
    return weft_arena_copy(memory, name.start, MIN(name.size, MAX_ENTRY_NAME));
}

weft_status weft_name_constant(container_reader *r, shader_extras *extras, span name,
                               weft_constant layout) {
    WEFT_TRY(weft_count_records(r, 1));
    uint32_t lines = layout.is_column_major ? layout.columns : layout.rows;
    uint32_t line_size = 4 * (layout.is_column_major ? layout.rows : layout.columns);
    uint64_t size = ((uint64_t)MAX(layout.elements, 1) * lines - 1) * REGISTER_SIZE + line_size;
    if (layout.rows - 1 > 3 || layout.columns - 1 > 3 || layout.offset % 4 ||
        layout.offset + size > WEFT_MAX_CONSTANT_BYTES)
        return weft_fail(r->error, WEFT_ERROR_MALFORMED,
                         "the constant '%.*s' does not fit in a constant buffer", SPAN_ARGS(name));
    const char *base = layout.type == WEFT_TYPE_FLOAT  ? "float"
                       : layout.type == WEFT_TYPE_SINT ? "int"
                                                       : "bool";
    entry_name type = layout.rows > 1
                          ? weft_entry_name("%s%ux%u", base, layout.rows, layout.columns)
                      : layout.columns > 1 ? weft_entry_name("%s%u", base, layout.columns)
                                           : weft_entry_name("%s", base);
    layout.name = keep_name(r->memory, name);
    layout.type_name = keep_name(r->memory, span_of(type.text));
    layout.size = (uint32_t)size;
    layout.scalar_size = 4;
    weft_constant *added = ARRAY_PUSH(r->memory, extras->constants);
    if (!added || !layout.name || !layout.type_name)
        return container_out_of_memory(r);
    *added = layout;
    return WEFT_OK;
}

weft_status weft_name_slot(container_reader *r, shader_extras *extras, span name,
                           weft_resource_kind kind, uint32_t slot) {
    WEFT_TRY(weft_count_records(r, 1));
    const char *kept = keep_name(r->memory, name);
    slot_name *added = ARRAY_PUSH(r->memory, extras->slots);
    if (!added || !kept)
        return container_out_of_memory(r);
    *added = (slot_name){kept, kind, slot};
    return WEFT_OK;
}

static int compare_parameters(const void *a, const void *b) {
    return strcmp(((const effect_parameter *)a)->name, ((const effect_parameter *)b)->name);
}

void weft_sort_parameters(shader_extras *extras) {
    if (extras->parameters.count)
        qsort(extras->parameters.items, extras->parameters.count, sizeof(effect_parameter),
              compare_parameters);
}

/* The functions below give false when out of memory. */

static weft_resource *find_resource(weft_shader *shader, weft_resource_kind kind, uint32_t slot) {
    for (uint32_t i = 0; i < shader->resources.count; i++)
        if (shader->resources.items[i].kind == kind && shader->resources.items[i].slot == slot)
            return &shader->resources.items[i];
    return NULL;
}

static bool apply_slot_name(weft_shader *shader, const slot_name *given) {
    weft_resource *resource = find_resource(shader, given->kind, given->slot);
    if (!resource || resource->name[0])
        return true;
    resource->name = keep_name(&shader->memory, span_of(given->name));
    return resource->name;
}

static bool apply_constant(weft_shader *shader, const weft_constant *given) {
    if (!find_resource(shader, WEFT_RESOURCE_CONSTANTS, given->slot))
        return true;
    weft_constant *added = ARRAY_PUSH(&shader->memory, shader->constants);
    if (!added)
        return false;
    *added = *given;
    added->name = keep_name(&shader->memory, span_of(given->name));
    added->type_name = keep_name(&shader->memory, span_of(given->type_name));
    if (given->default_value)
        added->default_value = weft_arena_copy(&shader->memory, given->default_value, given->size);
    return added->name && added->type_name && !added->default_value == !given->default_value;
}

static uint32_t convert(uint32_t bits, bool is_float, weft_type type) {
    if (type == WEFT_TYPE_FLOAT)
        return is_float ? bits : float_bits((float)(int32_t)bits);
    if (!is_float)
        return bits;
    float value = bits_float(bits);
    if (type == WEFT_TYPE_UINT)
        return value != 0;
    return value > -0x1p31f && value < 0x1p31f ? (uint32_t)(int32_t)value : 0;
}

static bool apply_parameter(weft_shader *shader, const shader_extras *extras,
                            weft_constant *constant) {
    const effect_parameter *parameter =
        bsearch(&(effect_parameter){constant->name}, extras->parameters.items,
                extras->parameters.count, sizeof *parameter, compare_parameters);
    /* b# lists a matrix in its stored order, which only the shader's own default has. */
    if (!parameter || (constant->slot == WEFT_SLOT_BOOLEANS && constant->default_value))
        return true;
    uint8_t *value = weft_arena_alloc(&shader->memory, constant->size, 1);
    if (!value)
        return false;
    byte_reader given = reader_of(parameter->values, 4 * (size_t)parameter->count);
    uint32_t any_bits = 0;
    for (uint32_t i = 0; i < MIN(parameter->count, 4 * constant->size); i++) {
        uint32_t bits = convert(reader_u32(&given), parameter->is_float, constant->type);
        uint64_t offset = weft_constant_offset(constant, i);
        if (offset + sizeof bits <= constant->size) /* Unused registers may have been dropped. */
            memcpy(value + offset, &bits, sizeof bits);
        any_bits |= bits;
    }
    constant->default_value = any_bits ? value : NULL;
    return true;
}

/* In models 1 to 3, the size of each file of constants covers all that is named in it. */
static bool cover_constant(weft_shader *shader, const weft_constant *constant) {
    weft_resource *file = find_resource(shader, WEFT_RESOURCE_CONSTANTS, constant->slot);
    if (!file && (file = ARRAY_PUSH(&shader->memory, shader->resources)))
        *file = (weft_resource){"", WEFT_RESOURCE_CONSTANTS, constant->slot, .count = 1};
    if (file)
        file->size =
            MAX(file->size, (uint32_t)round_up(constant->offset + constant->size, REGISTER_SIZE));
    return file;
}

weft_status weft_apply_extras(weft_shader *shader, const shader_extras *extras, weft_error *error) {
    if (extras->runs_preshader && shader->sm3)
        WEFT_TRY(weft_sm3_attach_preshader(shader, error));
    bool ok = true, has_own_names = shader->constants.count;
    for (uint32_t i = 0; ok && i < extras->slots.count; i++)
        ok = apply_slot_name(shader, &extras->slots.items[i]);
    for (uint32_t i = 0; ok && !has_own_names && i < extras->constants.count; i++)
        ok = apply_constant(shader, &extras->constants.items[i]);
    for (uint32_t i = 0; ok && shader->sm3 && i < shader->constants.count; i++) {
        weft_constant *constant = &shader->constants.items[i];
        ok = cover_constant(shader, constant) &&
             (!extras->parameters.count || apply_parameter(shader, extras, constant));
    }
    shader->info.resources = shader->resources.count;
    shader->info.constants = shader->constants.count;
    return ok ? WEFT_OK : weft_out_of_memory(shader->context, "the shader's names", error);
}
