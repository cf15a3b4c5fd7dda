/* A shader's text, and the line of each instruction in it. */
#include <weft/trace.h>

#include "base/error.h"
#include "base/memory.h"
#include "shader/shader.h"

struct weft_listing {
    weft_shader *shader; /* is held, since `text` may be its own */
    arena memory;
    const char *text;
    weft_instruction *instructions;
    uint32_t count;
};

static const char *keep(weft_listing *listing, byte_buffer *text) {
    const char *kept =
        text->failed ? NULL : weft_arena_copy(&listing->memory, text->data, text->size);
    text->size = 0;
    return kept;
}

/* A listing may outlive its shader. Neighbours mostly share a line, and then its copy too. */
static bool keep_source_lines(weft_listing *listing, const source_line *lines) {
    source_line latest = {0};
    weft_instruction kept = {0};
    for (uint32_t index = 0; lines && index < listing->count; index++) {
        const source_line *source = &lines[index];
        if (!source->line)
            continue;
        if (source->file != latest.file &&
            !(kept.source_file =
                  weft_arena_copy(&listing->memory, source->file, strlen(source->file))))
            return false;
        if (source->text != latest.text) {
            kept.source_text =
                source->text ? weft_arena_copy(&listing->memory, source->text, strlen(source->text))
                             : NULL;
            if (source->text && !kept.source_text)
                return false;
        }
        latest = *source;
        kept.source_line = source->line;
        listing->instructions[index] = kept;
    }
    return true;
}

static weft_status fill(weft_listing *listing, const weft_shader *shader, byte_buffer *scratch,
                        weft_error *error) {
    listing->count = shader->info.instructions;
    listing->instructions =
        weft_arena_alloc(&listing->memory, listing->count, sizeof(weft_instruction));
    size_t *offsets = weft_arena_alloc(&listing->memory, listing->count, sizeof *offsets);
    if (!listing->instructions || !offsets || !keep_source_lines(listing, shader->source_lines))
        return weft_out_of_memory(shader->context, "the listing", error);
    if (!shader->text)
        WEFT_TRY(shader->family->print_listing(shader, scratch, offsets, error));
    listing->text = shader->text ? shader->text : keep(listing, scratch);
    if (!listing->text)
        return weft_out_of_memory(shader->context, "the listing", error);

    const char *at = listing->text;
    for (uint32_t index = 0, line = 1; index < listing->count; index++) {
        size_t offset = shader->text ? shader->source_offsets.items[index] : offsets[index];
        for (; at < listing->text + offset; at++)
            line += *at == '\n';
        shader->family->print_instruction(shader, index, scratch);
        listing->instructions[index].line = line;
        listing->instructions[index].text = keep(listing, scratch);
        if (!listing->instructions[index].text)
            return weft_out_of_memory(shader->context, "the listing", error);
    }
    return WEFT_OK;
}

weft_status weft_listing_create(const weft_shader *shader, weft_listing **listing,
                                weft_error *error) {
    weft_context *context = shader->context;
    *listing = NULL;
    weft_listing *made = weft_alloc(context, 1, sizeof *made);
    if (!made)
        return weft_out_of_memory(context, "the listing", error);
    refcount_add(&shader->references);
    made->shader = (weft_shader *)shader;
    made->memory.context = context;
    byte_buffer scratch = {.context = context};
    weft_status status = fill(made, shader, &scratch, error);
    weft_buffer_release(&scratch);
    if (status == WEFT_OK)
        *listing = made;
    else
        weft_listing_destroy(made);
    return status;
}

void weft_listing_destroy(weft_listing *listing) {
    if (!listing)
        return;
    weft_shader *shader = listing->shader;
    weft_arena_release(&listing->memory);
    weft_free(shader->context, listing);
    weft_shader_destroy(shader);
}

const char *weft_listing_text(const weft_listing *listing) {
    return listing->text;
}

const weft_instruction *weft_listing_instruction(const weft_listing *listing, uint32_t index) {
    return index < listing->count ? &listing->instructions[index] : NULL;
}
