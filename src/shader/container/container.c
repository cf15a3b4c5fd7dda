/* The public functions of containers. */
#include "shader/container/container.h"

#include <weft/text.h>

#include "base/context.h"
#include "base/cpu.h"

/* Text is kept as UTF-8 with LF line ends. */
static weft_status read_file(weft_container *container, const weft_container_desc *desc,
                             weft_error *error) {
    container_reader r = {container, &container->memory, desc, error, .prefix = ""};
    size_t text_size = weft_text_to_utf8(desc->data, desc->size, NULL, 0);
    char *copy = text_size ? weft_arena_alloc(r.memory, text_size, 1)
                           : weft_arena_copy(r.memory, desc->data, desc->size);
    if (!copy)
        return container_out_of_memory(&r);
    if (text_size)
        weft_text_to_utf8(desc->data, desc->size, copy, text_size);
    r.counted = copy;
    return weft_read_container(&r, reader_of(copy, text_size ? text_size - 1 : desc->size));
}

weft_status weft_container_open(weft_context *context, const weft_container_desc *desc,
                                weft_container **container, weft_error *error) {
    if (container)
        *container = NULL;
    if (!context || !desc || !container || (!desc->data && desc->size))
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "weft_container_open needs a context, data and a place for the container");
    WEFT_CHECK_RESERVED(desc, "weft_container_desc", error);
    if (desc->size > WEFT_MAX_SHADER_BYTES)
        return weft_fail(error, WEFT_ERROR_LIMIT, "the file is larger than the limit of %d MiB",
                         WEFT_MAX_SHADER_BYTES >> 20);
    weft_container *made = weft_alloc(context, 1, sizeof *made);
    if (!made)
        return weft_out_of_memory(context, "the container", error);
    made->context = made->memory.context = weft_context_retain(context);
    made->info.format = "";
    weft_error cause = {0}; /* Readers may fail and recover, and success leaves `error` alone. */
    weft_status status = desc->size ? read_file(made, desc, &cause) : WEFT_OK;
    if (status != WEFT_OK) {
        if (error)
            *error = cause;
        weft_container_destroy(made);
        return status;
    }
    made->info.entries = made->entries.count;
    made->info.is_bare = !made->entries.count;
    *container = made;
    return WEFT_OK;
}

void weft_container_destroy(weft_container *container) {
    if (!container)
        return;
    weft_context *context = container->context;
    weft_arena_release(&container->memory);
    weft_free(context, container);
    weft_context_destroy(context);
}

const weft_container_info *weft_container_describe(const weft_container *container) {
    return &container->info;
}

const weft_container_entry *weft_container_entry_at(const weft_container *container,
                                                    uint32_t index) {
    return index < container->entries.count ? &container->entries.items[index].described : NULL;
}

/* Empty lines go before a listing, so that messages and traces give the lines of the whole file. */
static weft_status load_code(weft_context *context, const container_entry *entry,
                             weft_shader_desc desc, weft_shader **shader, weft_error *error) {
    desc.size = entry->lines_before + entry->described.size;
    char *padded = weft_alloc_dirty(context, desc.size, 1);
    if (!padded)
        return weft_out_of_memory(context, "the shader", error);
    memset(padded, '\n', entry->lines_before);
    memcpy(padded + entry->lines_before, entry->described.data, entry->described.size);
    desc.data = padded;
    desc.skip_validation = true; /* until it has its preshader */
    weft_status status = weft_shader_load(context, &desc, shader, error);
    weft_free(context, padded);
    return status;
}

weft_status weft_container_load(const weft_container *container, uint32_t index,
                                const weft_shader_desc *options, weft_shader **shader,
                                weft_error *error) {
    if (shader)
        *shader = NULL;
    if (!container || !shader || index >= container->entries.count)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "weft_container_load needs a container, the index of one of its entries "
                         "and a place for the shader");
    const container_entry *entry = &container->entries.items[index];
    weft_shader_desc desc = options ? *options : (weft_shader_desc){0};
    WEFT_TRY(load_code(container->context, entry, desc, shader, error));
    float_mode mode = weft_float_mode_enter(DENORMALS_KEEP); /* It rounds literals and defaults. */
    weft_status status = entry->extras ? weft_apply_extras(*shader, entry->extras, error) : WEFT_OK;
    weft_float_mode_leave(mode);
    if (status == WEFT_OK && !desc.skip_validation) {
        status = (*shader)->family->validate(*shader, &desc, error);
        (*shader)->is_validated = true;
        if (status == WEFT_OK && desc.warn)
            weft_warn_of_states(entry, *shader, &desc);
    }
    if (status != WEFT_OK) {
        weft_shader_destroy(*shader);
        *shader = NULL;
    }
    return status;
}
