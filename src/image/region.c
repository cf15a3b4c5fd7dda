#include "image/region.h"

#include "base/error.h"

weft_status weft_wrap_box(block_box *box, const void *data, size_t size, size_t row_pitch,
                          size_t depth_pitch, weft_error *error) {
    box->data = (uint8_t *)data;
    box->row_pitch = row_pitch ? row_pitch : box->row_bytes;
    if (box->row_pitch < box->row_bytes)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "a row pitch of %zu is less than a row of %zu",
                         row_pitch, box->row_bytes);
    size_t tight_pitch, end;
    bool overflows = __builtin_mul_overflow(box->row_pitch, box->rows, &tight_pitch);
    size_t image = tight_pitch - box->row_pitch + box->row_bytes; /* The last row is not padded. */
    box->depth_pitch = depth_pitch ? depth_pitch : tight_pitch;
    overflows |= __builtin_mul_overflow(box->depth_pitch, box->depth - 1, &end) ||
                 __builtin_add_overflow(end, image, &end);
    if (overflows)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "the pitches do not fit the address space");
    if (box->depth_pitch < image)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "a depth pitch of %zu is less than an image of %zu", depth_pitch, image);
    if (end > size)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "the texels take %zu bytes, but the memory has %zu", end, size);
    return WEFT_OK;
}

static size_t luma_rows(const block_box *box) {
    return box->chroma_row ? box->rows - box->rows / PLANAR_ROWS : box->rows;
}

static uint8_t *row_of(const block_box *box, size_t y, size_t z, size_t rows_before_chroma) {
    size_t row = y < rows_before_chroma ? y : box->chroma_row + y - rows_before_chroma;
    return box->data + z * box->depth_pitch + row * box->row_pitch;
}

/* Towards higher addresses it goes backwards, so that no row is overwritten before it is read. */
void weft_copy_box(const block_box *to, const block_box *from) {
    bool is_backwards = (uintptr_t)to->data > (uintptr_t)from->data;
    size_t count = from->rows * from->depth, luma = luma_rows(from);
    for (size_t n = 0; n < count; n++) {
        size_t row = is_backwards ? count - 1 - n : n, y = row % from->rows, z = row / from->rows;
        memmove(row_of(to, y, z, luma), row_of(from, y, z, luma), from->row_bytes);
    }
}

weft_status weft_fit_region(const weft_region *given, const uint32_t extent[3], weft_region *region,
                            weft_error *error) {
    *region = given ? *given : (weft_region){0};
    WEFT_CHECK_RESERVED(region, "weft_region", error);
    const uint32_t origin[3] = {region->x, region->y, region->z};
    uint32_t *const counts[3] = {&region->width, &region->height, &region->depth};
    for (int axis = 0; axis < 3; axis++) {
        if (origin[axis] >= extent[axis] || *counts[axis] > extent[axis] - origin[axis])
            return weft_fail(error, WEFT_ERROR_ARGUMENT,
                             "the region reaches %c = %llu, outside a mip of %ux%ux%u", "xyz"[axis],
                             (unsigned long long)origin[axis] + MAX(*counts[axis], 1) - 1,
                             extent[0], extent[1], extent[2]);
        if (!*counts[axis])
            *counts[axis] = extent[axis] - origin[axis];
    }
    return WEFT_OK;
}

static block_box box_of(const weft_texture *texture, const weft_region *region) {
    const format_info *block = weft_block_format(texture);
    const mip_layout *mip = &texture->mips[region->mip];
    bool is_planar = format_is_planar(block);
    size_t top = is_planar ? region->y : format_rows(block, region->y);
    return (block_box){
        .data = texture_texels(texture, region->mip, region->plane) + region->z * mip->depth_pitch +
                top * mip->row_pitch + format_row_bytes(block, region->x),
        .row_bytes = format_row_bytes(block, region->width),
        .rows = format_rows(block, region->height),
        .chroma_row = is_planar ? mip->height - top / 2 : 0,
        .depth = region->depth,
        .row_pitch = mip->row_pitch,
        .depth_pitch = mip->depth_pitch,
    };
}

block_box weft_subresource_box(const weft_texture *texture, uint32_t mip, uint32_t plane) {
    const mip_layout *layout = &texture->mips[mip];
    return box_of(texture, &(weft_region){mip, plane, .width = layout->width,
                                          .height = layout->height, .depth = layout->depth});
}

static bool splits_block(uint32_t start, uint32_t count, uint32_t extent, uint32_t block) {
    return start % block || (count % block && start + count != extent);
}

static weft_status find_box(const weft_texture *texture, const weft_region *given, block_box *box,
                            weft_error *error) {
    uint32_t level = given ? given->mip : 0;
    WEFT_TRY(weft_check_subresource(texture, level, given ? given->plane : 0, error));
    const mip_layout mip = texture->mips[level];
    weft_region region;
    WEFT_TRY(
        weft_fit_region(given, (uint32_t[]){mip.width, mip.height, mip.depth}, &region, error));
    const format_info *block = weft_block_format(texture);
    if (splits_block(region.x, region.width, mip.width, block->block_width) ||
        splits_block(region.y, region.height, mip.height, block->block_height))
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "the region splits the %ux%u blocks of %s",
                         block->block_width, block->block_height, block->name);
    *box = box_of(texture, &region);
    return WEFT_OK;
}

weft_status weft_texture_update(weft_texture *texture, const weft_region *region, const void *data,
                                size_t size, size_t row_pitch, size_t depth_pitch,
                                weft_error *error) {
    if (!texture || !data)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "an update needs a texture and data");
    block_box to;
    WEFT_TRY(find_box(texture, region, &to, error));
    block_box from = to;
    from.chroma_row = to.chroma_row ? luma_rows(&to) : 0;
    WEFT_TRY(weft_wrap_box(&from, data, size, row_pitch, depth_pitch, error));
    weft_copy_box(&to, &from);
    weft_texture_changed(texture);
    return WEFT_OK;
}

static weft_status check_block_sizes(const weft_texture *destination, const weft_texture *source,
                                     weft_error *error) {
    if (!destination || !source)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "a copy needs two textures");
    const format_info *to = weft_block_format(destination), *from = weft_block_format(source);
    if (format_is_planar(to) != format_is_planar(from))
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "%s cannot be copied to %s: only one of them is planar", from->name,
                         to->name);
    if (to->block_bytes != from->block_bytes)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "%s cannot be copied to %s: their texels or blocks have %u and %u bytes",
                         from->name, to->name, from->block_bytes, to->block_bytes);
    return WEFT_OK;
}

weft_status weft_texture_copy_region(weft_texture *destination, const weft_region *to_region,
                                     const weft_texture *source, const weft_region *from_region,
                                     weft_error *error) {
    WEFT_TRY(check_block_sizes(destination, source, error));
    block_box to, from;
    WEFT_TRY(find_box(destination, to_region, &to, error));
    WEFT_TRY(find_box(source, from_region, &from, error));
    if (from.row_bytes > to.row_bytes || from.rows > to.rows || from.depth > to.depth) {
        const format_info *block = weft_block_format(source);
        size_t bytes = format_row_bytes(block, 1), rows = format_rows(block, 1);
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "the source has %zux%zux%zu texels or blocks, but the destination has "
                         "room for %zux%zux%zu",
                         from.row_bytes / bytes, from.rows / rows, from.depth, to.row_bytes / bytes,
                         to.rows / rows, to.depth);
    }
    weft_copy_box(&to, &from);
    weft_texture_changed(destination);
    return WEFT_OK;
}

weft_status weft_texture_copy(weft_texture *destination, const weft_texture *source,
                              weft_error *error) {
    WEFT_TRY(check_block_sizes(destination, source, error));
    const weft_texture_desc *a = &destination->desc, *b = &source->desc;
    if (a->width != b->width || a->height != b->height || a->depth != b->depth ||
        a->slices != b->slices || a->mips != b->mips || a->samples != b->samples ||
        a->size != b->size)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "the two resources differ in size, mips, samples or block size");
    for (uint32_t plane = 0; plane < texture_planes(source); plane++)
        for (uint32_t mip = 0; mip < b->mips; mip++) {
            block_box to = weft_subresource_box(destination, mip, plane);
            block_box from = weft_subresource_box(source, mip, plane);
            weft_copy_box(&to, &from);
        }
    weft_texture_changed(destination);
    return WEFT_OK;
}
