/* Textures over the caller's memory. */
#include "base/error.h"
#include "image/region.h"

/* Texels are read and written in words of their own size, up to 4 bytes. */
static size_t alignment_of(const weft_texture *layout) {
    size_t bytes = layout->desc.shape == WEFT_SHAPE_BUFFER ? 4 : layout->format->block_bytes;
    return bytes % 4 == 0 ? 4 : bytes % 2 == 0 ? 2 : 1;
}

static weft_status check_kind(const weft_texture *layout, const weft_external_memory *memory,
                              weft_error *error) {
    bool is_buffer = layout->desc.shape == WEFT_SHAPE_BUFFER;
    if (!memory->data)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "the memory to wrap is NULL");
    if (layout->desc.samples > 1)
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED,
                         "a multisampled texture cannot lie in the caller's memory");
    if ((memory->row_pitch || memory->depth_pitch) && (is_buffer || layout->desc.mips > 1))
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "a buffer, or a texture with mips, must be tightly packed");
    /* A shader may fetch from a buffer what it has just written, so a copy will not do. */
    if (is_buffer && memory->guard_bytes < WEFT_GUARD_BYTES)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "a buffer in the caller's memory needs %d guard bytes after it",
                         WEFT_GUARD_BYTES);
    size_t alignment = alignment_of(layout);
    if (((uintptr_t)memory->data | memory->row_pitch | memory->depth_pitch) % alignment)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "the memory's address and pitches must be multiples of %zu", alignment);
    return WEFT_OK;
}

/* Gives a texture with one mip the caller's pitches. */
static weft_status apply_pitches(weft_texture *layout, const weft_external_memory *memory,
                                 weft_error *error) {
    mip_layout *mip = &layout->mips[0];
    block_box blocks = {.row_bytes = mip->row_pitch,
                        .rows = mip->depth_pitch / mip->row_pitch,
                        .depth = (size_t)mip->depth * layout->desc.slices};
    WEFT_TRY(weft_wrap_box(&blocks, memory->data, memory->size, memory->row_pitch,
                           memory->depth_pitch, error));
    mip->row_pitch = blocks.row_pitch;
    mip->depth_pitch = blocks.depth_pitch;
    layout->plane_pitch = blocks.depth_pitch * mip->depth;
    return WEFT_OK;
}

weft_status weft_texture_wrap(weft_context *context, const weft_texture_desc *desc,
                              const weft_external_memory *memory, weft_texture **texture,
                              weft_error *error) {
    *texture = NULL;
    WEFT_CHECK_RESERVED(memory, "weft_external_memory", error);
    if (desc->data)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "a wrapped texture has the memory's contents, so `data` must be NULL");
    weft_texture layout;
    WEFT_TRY(weft_texture_lay_out(desc, &layout, error));
    WEFT_TRY(check_kind(&layout, memory, error));
    if (memory->row_pitch || memory->depth_pitch)
        WEFT_TRY(apply_pitches(&layout, memory, error));
    else if (memory->size < layout.size)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "the texture takes %zu bytes, but the memory has %zu", layout.size,
                         memory->size);
    layout.external = *memory;
    return weft_texture_allocate(context, &layout, texture, error);
}

bool weft_texture_is_packed(const weft_texture *texture) {
    if (!texture->external.data) /* A box would finish a fast clear. */
        return true;
    block_box top = weft_subresource_box(texture, 0, 0);
    return top.row_pitch == top.row_bytes && top.depth_pitch == top.row_bytes * top.rows;
}
