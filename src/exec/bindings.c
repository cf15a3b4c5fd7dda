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
    for (size_t slot = 0; slot < COUNT_OF(bindings->textures); slot++)
        weft_view_release(bindings->textures[slot]);
    for (size_t slot = 0; slot < COUNT_OF(bindings->uavs); slot++)
        weft_view_release(bindings->uavs[slot].view);
    for (size_t slot = 0; slot < COUNT_OF(bindings->constants); slot++)
        weft_free(context, bindings->constants[slot].registers);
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

weft_status weft_bind_texture(weft_bindings *bindings, uint32_t slot, const weft_view *view,
                              weft_error *error) {
    WEFT_TRY(check_slot("t", slot, MAX_TEXTURE_SLOTS, error));
    weft_view_retain(view);
    weft_view_release(bindings->textures[slot]);
    bindings->textures[slot] = view;
    return WEFT_OK;
}

weft_status weft_bind_sampler(weft_bindings *bindings, uint32_t slot, const weft_sampler *sampler,
                              weft_error *error) {
    WEFT_TRY(check_slot("s", slot, MAX_SAMPLER_SLOTS, error));
    if (sampler) {
        WEFT_TRY(weft_check_sampler(sampler, error));
        bindings->samplers[slot] = *sampler;
    }
    bindings->has_sampler[slot] = sampler != NULL;
    return WEFT_OK;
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

weft_status weft_bind_uav(weft_bindings *bindings, uint32_t slot, weft_view *view,
                          uint32_t *counter, weft_error *error) {
    WEFT_TRY(check_slot("u", slot, MAX_UAV_SLOTS, error));
    if (view)
        WEFT_TRY(check_uav(view, error));
    weft_view_retain(view);
    weft_view_release(bindings->uavs[slot].view);
    bindings->uavs[slot] = (uav_binding){view, view ? counter : NULL};
    return WEFT_OK;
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

weft_status weft_bind_constants(weft_bindings *bindings, uint32_t slot, size_t offset,
                                const void *data, size_t size, weft_error *error) {
    WEFT_TRY(check_slot("cb", slot, MAX_CONSTANT_SLOTS, error));
    if (offset > MAX_CONSTANT_BYTES || size > MAX_CONSTANT_BYTES - offset)
        return weft_fail(error, WEFT_ERROR_LIMIT,
                         "%zu bytes at offset %zu do not fit in a constant buffer, whose limit is "
                         "%d bytes",
                         size, offset, MAX_CONSTANT_BYTES);
    constant_buffer *buffer = &bindings->constants[slot];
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

weft_status weft_bind_defaults(weft_bindings *bindings, const weft_shader *shader,
                               weft_error *error) {
    const weft_constant *constant;
    for (uint32_t i = 0; (constant = weft_shader_constant(shader, i)); i++)
        if (constant->default_value)
            WEFT_TRY(weft_bind_constants(bindings, constant->slot, constant->offset,
                                         constant->default_value, constant->size, error));
    return WEFT_OK;
}

weft_status weft_bind_input(weft_bindings *bindings, uint32_t index, const weft_vec4 *value,
                            weft_error *error) {
    WEFT_TRY(check_slot("input ", index, MAX_PORTS, error));
    bindings->inputs[index] = value ? *value : (weft_vec4){0};
    bindings->has_input[index] = value != NULL;
    return WEFT_OK;
}

const weft_bindings *weft_bindings_of(const weft_program *program) {
    static const weft_bindings empty;
    return program->bindings ? program->bindings : &empty;
}

const weft_view *weft_bound_view(const weft_bindings *bindings, bool is_uav, uint32_t slot) {
    if (is_uav)
        return slot < MAX_UAV_SLOTS ? bindings->uavs[slot].view : NULL;
    return slot < MAX_TEXTURE_SLOTS ? bindings->textures[slot] : NULL;
}

const weft_sampler *weft_bound_sampler(const weft_bindings *bindings, uint32_t slot) {
    return slot < MAX_SAMPLER_SLOTS && bindings->has_sampler[slot] ? &bindings->samplers[slot]
                                                                   : NULL;
}
