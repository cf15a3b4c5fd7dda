/* Reading a view's texels back as values. */
#include "base/cpu.h"
#include "base/error.h"
#include "format/rows.h"
#include "image/region.h"
#include "texture/view.h"

static weft_status fit_to_view(const weft_view *view, const weft_region *given, weft_region *region,
                               weft_error *error) {
    const texel_grid *grid = &view->grid;
    uint32_t mip = given ? given->mip : 0, plane = given ? given->plane : 0;
    uint32_t planes = grid->slices * grid->samples, extent[3];
    if (mip >= grid->mips || plane >= planes)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "there is no mip %u of plane %u in a view with %u mips and %u planes", mip,
                         plane, grid->mips, planes);
    for (int axis = 0; axis < 3; axis++)
        extent[axis] = mip_size(grid->size[axis], mip);
    return weft_fit_region(given, extent, region, error);
}

/* Plain texels are read where they are stored, which spares the caller's memory a copy. */
static const uint8_t *first_texel(const weft_view *view, const weft_region *region, uint32_t y,
                                  uint32_t z) {
    const int32_t address[3] = {(int32_t)region->x, (int32_t)(region->y + y),
                                (int32_t)(region->z + z)};
    return view->format->layout == LAYOUT_ENCODED
               ? weft_view_fetched_texel(view, region->mip, region->plane, address)
               : weft_view_stored_block(view, region->mip, region->plane, address);
}

weft_status weft_view_read(const weft_view *view, const weft_region *region, weft_vec4 *texels,
                           size_t capacity, weft_error *error) {
    if (!view || !texels)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "reading needs a view and room for its texels");
    if (!view->format)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "a raw or structured buffer has no texels: read the bytes of its surface");
    weft_region box;
    WEFT_TRY(fit_to_view(view, region, &box, error));
    if ((uint64_t)box.width * box.height * box.depth > capacity)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "the region has %ux%ux%u texels, but there is room for %zu", box.width,
                         box.height, box.depth, capacity);
    if (view->format->layout == LAYOUT_ENCODED)
        WEFT_TRY(weft_view_prepare(view, error));
    format_info format = *view->format;
    format.block_bytes = (uint8_t)view->texel_bytes;
    float_mode mode = weft_float_mode_enter(DENORMALS_FLUSH);
    for (uint32_t z = 0; z < box.depth; z++)
        for (uint32_t y = 0; y < box.height; y++, texels += box.width)
            weft_unpack_row(&format, first_texel(view, &box, y, z), box.width, texels);
    weft_float_mode_leave(mode);
    return WEFT_OK;
}
