/* A shader's text, and the line of each instruction in it. */
#include <weft/trace.h>

#include "base/error.h"
#include "base/memory.h"
#include "shader/shader.h"

struct weft_listing {
    arena memory;
    const char *text;
    weft_instruction *instructions;
    uint32_t count;
};

/* A place in the text, which only moves on. */
typedef struct cursor {
    const char *at;
    uint32_t line;
} cursor;

static void advance_to(cursor *place, const char *target) {
    for (; place->at < target; place->at++)
        place->line += *place->at == '\n';
}

/* Finds the next line of a printed listing that begins as `text` does, and moves past it. */
static uint32_t find_line(cursor *place, const char *text) {
    size_t length = strcspn(text, "\n");
    while (*place->at) {
        const char *start = place->at + strspn(place->at, " ");
        size_t line_length = strcspn(start, "\n");
        uint32_t line = place->line;
        advance_to(place, start + line_length + (start[line_length] != '\0'));
        if (line_length >= length && memcmp(start, text, length) == 0)
            return line;
    }
    return place->line;
}

static const char *keep(weft_listing *listing, byte_buffer *text) {
    const char *kept =
        text->failed ? NULL : weft_arena_copy(&listing->memory, text->data, text->size);
    text->size = 0;
    return kept;
}

static weft_status fill(weft_listing *listing, const weft_shader *shader, byte_buffer *scratch,
                        weft_error *error) {
    weft_buffer_append(scratch, "", 0);
    if (!shader->text)
        WEFT_TRY(shader->family->print_listing(shader, scratch, error));
    listing->text = shader->text ? shader->text : keep(listing, scratch);
    listing->count = shader->info.instructions;
    listing->instructions =
        weft_arena_alloc(&listing->memory, listing->count, sizeof(weft_instruction));
    if (!listing->text || !listing->instructions)
        return weft_out_of_memory(shader->context, "the listing", error);

    cursor place = {listing->text, 1};
    for (uint32_t index = 0; index < listing->count; index++) {
        weft_instruction *instruction = &listing->instructions[index];
        shader->family->print_instruction(shader, index, scratch);
        instruction->text = keep(listing, scratch);
        if (!instruction->text)
            return weft_out_of_memory(shader->context, "the listing", error);
        if (shader->text)
            advance_to(&place, shader->text + shader->places.items[index].offset);
        instruction->line = shader->text ? place.line : find_line(&place, instruction->text);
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
    weft_arena_release(&listing->memory);
    weft_free(listing->memory.context, listing);
}

const char *weft_listing_text(const weft_listing *listing) {
    return listing->text;
}

const weft_instruction *weft_listing_instruction(const weft_listing *listing, uint32_t index) {
    return index < listing->count ? &listing->instructions[index] : NULL;
}
