#include "exec/bindings.h"

#include "base/context.h"
#include "base/error.h"
#include "base/memory.h"
#include "texture/view.h"

weft_status weft_bindings_create(weft_context *context, weft_bindings **bindings,
                                 weft_error *error) {
    *bindings = weft_alloc(context, 1, sizeof **bindings);
    if (!*bindings)
        return weft_out_of_memory(context, "bindings", error);
    (*bindings)->context = weft_context_retain(context);
    return WEFT_OK;
}

void weft_bindings_destroy(weft_bindings *bindings) {
    if (!bindings)
        return;
    weft_context *context = bindings->context;
    for (uint32_t i = 0; i < bindings->descriptors.capacity; i++) {
        const descriptor *bound = &bindings->descriptors.entries[i];
        if (bound->kind == WEFT_RESOURCE_CONSTANTS)
            weft_free(context, bound->constants.registers);
        else if (bound->kind == WEFT_RESOURCE_SAMPLER)
            weft_free(context, bound->sampler);
        else
            weft_view_release(bound->view);
    }
    weft_free(context, bindings->descriptors.entries);
    weft_free(context, bindings);
    weft_context_destroy(context);
}

static weft_status check_slot(const char *prefix, uint32_t slot, uint32_t count,
                              weft_error *error) {
    if (slot >= count)
        return weft_fail(error, WEFT_ERROR_LIMIT, "there is no %s%u: the last is %s%u", prefix,
                         slot, prefix, count - 1);
    return WEFT_OK;
}

/* The descriptor to change. Emptying a slot adds none, and so may give NULL. */
static weft_status open_slot(weft_bindings *bindings, weft_resource_kind kind, uint32_t space,
                             uint32_t slot, bool is_emptied, descriptor **bound,
                             weft_error *error) {
    descriptor_table *table = &bindings->descriptors;
    *bound = is_emptied ? weft_descriptor_find(table, kind, space, slot)
                        : weft_descriptor_add(bindings->context, table, kind, space, slot);
    return *bound || is_emptied ? WEFT_OK
                                : weft_out_of_memory(bindings->context, "bindings", error);
}

static weft_status bind_view(weft_bindings *bindings, weft_resource_kind kind, uint32_t space,
                             uint32_t slot, const weft_view *view, uint32_t *counter,
                             weft_error *error) {
    descriptor *bound;
    WEFT_TRY(open_slot(bindings, kind, space, slot, !view, &bound, error));
    if (!bound)
        return WEFT_OK;
    weft_view_retain(view);
    weft_view_release(bound->view);
    bound->view = view;
    bound->counter = view ? counter : NULL;
    return WEFT_OK;
}

weft_status weft_bind_texture_in_space(weft_bindings *bindings, uint32_t space, uint32_t slot,
                                       const weft_view *view, weft_error *error) {
    return bind_view(bindings, WEFT_RESOURCE_TEXTURE, space, slot, view, NULL, error);
}

weft_status weft_bind_texture(weft_bindings *bindings, uint32_t slot, const weft_view *view,
                              weft_error *error) {
    WEFT_TRY(check_slot("t", slot, WEFT_MAX_TEXTURE_SLOTS, error));
    return weft_bind_texture_in_space(bindings, 0, slot, view, error);
}

weft_status weft_bind_sampler_in_space(weft_bindings *bindings, uint32_t space, uint32_t slot,
                                       const weft_sampler *sampler, weft_error *error) {
    descriptor *bound;
    if (sampler)
        WEFT_TRY(weft_check_sampler(sampler, error));
    WEFT_TRY(open_slot(bindings, WEFT_RESOURCE_SAMPLER, space, slot, !sampler, &bound, error));
    if (!bound)
        return WEFT_OK;
    if (!sampler) {
        weft_free(bindings->context, bound->sampler);
        bound->sampler = NULL;
        return WEFT_OK;
    }
    if (!bound->sampler && !(bound->sampler = weft_alloc(bindings->context, 1, sizeof *sampler)))
        return weft_out_of_memory(bindings->context, "bindings", error);
    *bound->sampler = *sampler;
    return WEFT_OK;
}

weft_status weft_bind_sampler(weft_bindings *bindings, uint32_t slot, const weft_sampler *sampler,
                              weft_error *error) {
    WEFT_TRY(check_slot("s", slot, WEFT_MAX_SAMPLER_SLOTS, error));
    return weft_bind_sampler_in_space(bindings, 0, slot, sampler, error);
}

static weft_status check_uav(const weft_view *view, weft_error *error) {
    if (view->format && view->format->layout != LAYOUT_PLAIN)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "a shader cannot write %s, so it cannot be an unordered-access view",
                         view->format->name);
    if (view->texture->desc.samples > 1)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "a multisampled texture cannot be an unordered-access view");
    return WEFT_OK;
}

weft_status weft_bind_uav_in_space(weft_bindings *bindings, uint32_t space, uint32_t slot,
                                   weft_view *view, uint32_t *counter, weft_error *error) {
    if (view)
        WEFT_TRY(check_uav(view, error));
    return bind_view(bindings, WEFT_RESOURCE_UAV, space, slot, view, counter, error);
}

weft_status weft_bind_uav(weft_bindings *bindings, uint32_t slot, weft_view *view,
                          uint32_t *counter, weft_error *error) {
    WEFT_TRY(check_slot("u", slot, WEFT_MAX_UAV_SLOTS, error));
    return weft_bind_uav_in_space(bindings, 0, slot, view, counter, error);
}

/* Buffers grow by doubling, since callers often fill them a register at a time. */
static bool reserve_registers(weft_context *context, constant_buffer *buffer, uint32_t count) {
    if (count <= buffer->count)
        return true;
    count = MAX(count, 2 * buffer->count);
    weft_vec4 *registers = weft_alloc(context, count, sizeof *registers);
    if (!registers)
        return false;
    if (buffer->count)
        memcpy(registers, buffer->registers, buffer->count * sizeof *registers);
    weft_free(context, buffer->registers);
    *buffer = (constant_buffer){registers, count};
    return true;
}

weft_status weft_write_constants(weft_bindings *bindings, uint32_t space, uint32_t slot,
                                 size_t offset, const void *data, size_t size, weft_error *error) {
    if (offset > WEFT_MAX_CONSTANT_BYTES || size > WEFT_MAX_CONSTANT_BYTES - offset)
        return weft_fail(error, WEFT_ERROR_LIMIT,
                         "%zu bytes at offset %zu do not fit in a constant buffer, whose limit is "
                         "%d bytes",
                         size, offset, WEFT_MAX_CONSTANT_BYTES);
    descriptor *bound;
    WEFT_TRY(open_slot(bindings, WEFT_RESOURCE_CONSTANTS, space, slot, !data, &bound, error));
    if (!bound)
        return WEFT_OK;
    constant_buffer *buffer = &bound->constants;
    if (!data) {
        weft_free(bindings->context, buffer->registers);
        *buffer = (constant_buffer){0};
    }
    if (!data || !size)
        return WEFT_OK;
    if (!reserve_registers(bindings->context, buffer,
                           (uint32_t)divide_up(offset + size, sizeof(weft_vec4))))
        return weft_out_of_memory(bindings->context, "constants", error);
    memcpy((uint8_t *)buffer->registers + offset, data, size);
    return WEFT_OK;
}

weft_status weft_bind_constants_in_space(weft_bindings *bindings, uint32_t space, uint32_t slot,
                                         size_t offset, const void *data, size_t size,
                                         weft_error *error) {
    if (space == LINKAGE_SPACE)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "register space %#x is reserved", space);
    return weft_write_constants(bindings, space, slot, offset, data, size, error);
}

weft_status weft_bind_constants(weft_bindings *bindings, uint32_t slot, size_t offset,
                                const void *data, size_t size, weft_error *error) {
    WEFT_TRY(check_slot("cb", slot, WEFT_MAX_CONSTANT_SLOTS, error));
    return weft_write_constants(bindings, 0, slot, offset, data, size, error);
}

weft_status weft_bind_input(weft_bindings *bindings, uint32_t index, const weft_vec4 *value,
                            weft_error *error) {
    WEFT_TRY(check_slot("input ", index, WEFT_MAX_PORTS, error));
    bindings->inputs[index] = value ? *value : (weft_vec4){0};
    bindings->has_input[index] = value != NULL;
    return WEFT_OK;
}

const weft_bindings *weft_bindings_of(const weft_program *program) {
    static const weft_bindings empty;
    return program->bindings ? program->bindings : &empty;
}

static const descriptor empty_slot;

const descriptor *weft_descriptor_at(const weft_bindings *bindings, weft_resource_kind kind,
                                     uint32_t space, uint32_t slot) {
    const descriptor *found = weft_descriptor_find(&bindings->descriptors, kind, space, slot);
    return found ? found : &empty_slot;
}

const descriptor *weft_descriptor_of_lane(const weft_bindings *bindings, weft_resource_kind kind,
                                          ir_range range, const uint32_t *slots, uint32_t lane) {
    if (slots && !ir_range_has(range, slots[lane]))
        return &empty_slot;
    return weft_descriptor_at(bindings, kind, range.space, slots ? slots[lane] : range.first);
}

void weft_bind_member(const weft_bindings *bindings, const ir_fetch *fetch, bool is_uav,
                      const uint32_t *const *arguments, uint32_t lane, fetch_member *member) {
    const uint32_t *slots = arguments ? arguments[ARGUMENT_SLOT] : NULL;
    const uint32_t *samplers = arguments ? arguments[ARGUMENT_SAMPLER_SLOT] : NULL;
    weft_resource_kind kind = is_uav ? WEFT_RESOURCE_UAV : WEFT_RESOURCE_TEXTURE;
    member->view = samplers && !ir_range_has(fetch->sampler, samplers[lane])
                       ? NULL
                       : weft_descriptor_of_lane(bindings, kind, fetch->texture, slots, lane)->view;
    member->sampler =
        weft_descriptor_of_lane(bindings, WEFT_RESOURCE_SAMPLER, fetch->sampler, samplers, lane)
            ->sampler;
}
