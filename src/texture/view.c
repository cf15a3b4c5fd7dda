/* Views: which texels a fetch can reach, and where they lie. */
#include "texture/view.h"

#include "base/error.h"
#include "base/memory.h"
#include "format/srgb.h"
#include "texture/decoded.h"
#include "texture/view_desc.h"

static void lay_out_buffer(weft_view *view) {
    const weft_view_desc *desc = &view->desc;
    view->texels = view->texture->data + (size_t)desc->first_element * view->texel_bytes;
    view->grid = (texel_grid){{desc->elements, 1, 1}, .mips = 1, .slices = 1, .samples = 1};
}

static uint32_t view_planes(const weft_view *view) {
    return view->grid.slices * view->grid.samples;
}

static mip_layout mip_of(const weft_view *view, uint32_t mip) {
    return mip ? weft_viewed_mip(view->texture, view->format, view->desc.first_mip + mip)
               : view->top;
}

/* It does not finish a fast clear. */
static uint8_t *stored_texels(const weft_view *view, const mip_layout *mip, uint32_t plane) {
    uint32_t first_plane = view->desc.first_slice * view->grid.samples;
    return texture_memory(view->texture, 0, first_plane + plane) + mip->offset;
}

static bool is_fetched_in_place(const weft_view *view) {
    const weft_texture *texture = view->texture;
    bool is_guarded = !texture->external.data || texture->external.guard_bytes >= WEFT_GUARD_BYTES;
    return view->format->layout == LAYOUT_PLAIN && is_guarded && weft_texture_is_packed(texture);
}

static weft_status lay_out_texture(weft_view *view, weft_error *error) {
    const weft_texture *texture = view->texture;
    const weft_view_desc *desc = &view->desc;
    view->grid = (texel_grid){{view->top.width, view->top.height, view->top.depth},
                              .mips = desc->mips,
                              .slices = desc->slices,
                              .samples = texture->desc.samples};
    uint64_t pitch = 0;
    for (uint32_t mip = 0; mip < desc->mips; mip++) {
        view->grid.mip_offsets[mip] = (uint32_t)pitch;
        mip_layout layout = mip_of(view, mip);
        pitch += (uint64_t)layout.width * layout.height * layout.depth;
    }
    if (is_fetched_in_place(view))
        pitch = texture->plane_pitch / view->texel_bytes;
    if (pitch * view_planes(view) > MAX_VIEW_TEXELS)
        return weft_fail(error, WEFT_ERROR_LIMIT,
                         "the view spans more than 4,000,000,000 texels: view fewer slices");
    if (!is_fetched_in_place(view))
        return weft_attach_decoded_copy(view, error);
    view->grid.plane_pitch = (uint32_t)pitch;
    view->texels = stored_texels(view, &view->top, 0);
    return WEFT_OK;
}

static weft_status build_view(weft_view *view, weft_error *error) {
    WEFT_TRY(weft_complete_view_desc(view, error));
    fill_byte_table(&view->srgb, weft_srgb_to_linear);
    if (view->desc.shape != WEFT_SHAPE_BUFFER)
        return lay_out_texture(view, error);
    lay_out_buffer(view);
    return WEFT_OK;
}

weft_status weft_view_create(weft_texture *texture, const weft_view_desc *desc, weft_view **view,
                             weft_error *error) {
    if (!texture || !view)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "a view needs a texture, and a pointer to set");
    *view = NULL;
    weft_view *made = weft_alloc(texture->context, 1, sizeof *made);
    if (!made)
        return weft_out_of_memory(texture->context, "the view", error);
    made->texture = texture;
    if (desc)
        made->desc = *desc;
    weft_status status = build_view(made, error);
    if (status != WEFT_OK) {
        weft_free(texture->context, made);
        return status;
    }
    refcount_init(&made->references);
    refcount_add(&texture->references);
    atomic_fetch_add(&texture->view_count, 1);
    *view = made;
    return WEFT_OK;
}

void weft_view_retain(const weft_view *view) {
    if (view)
        refcount_add(&view->references);
}

void weft_view_release(const weft_view *view) {
    if (!view || !refcount_drop(&view->references))
        return;
    weft_view *last = (weft_view *)view;
    weft_texture *texture = last->texture;
    if (last->decoded)
        weft_detach_decoded_copy(last);
    weft_free(texture->context, last);
    weft_texture_destroy(texture);
}

void weft_view_destroy(weft_view *view) {
    if (view)
        atomic_fetch_sub(&view->texture->view_count, 1);
    weft_view_release(view);
}

const weft_view_desc *weft_view_describe(const weft_view *view) {
    return &view->desc;
}

weft_surface weft_view_memory(const weft_view *view, uint32_t plane) {
    const weft_view_desc *desc = &view->desc;
    if (desc->shape == WEFT_SHAPE_BUFFER) {
        size_t size = (size_t)desc->elements * view->texel_bytes;
        uint8_t *first = view->texture->data + (size_t)desc->first_element * view->texel_bytes;
        return (weft_surface){first, desc->elements, 1, 1, size, size};
    }
    const mip_layout *mip = &view->top;
    return (weft_surface){stored_texels(view, mip, plane),
                          mip->width,
                          mip->height,
                          mip->depth,
                          mip->row_pitch,
                          mip->depth_pitch};
}

weft_surface weft_view_surface(const weft_view *view, uint32_t plane) {
    weft_finish_clear(view->texture);
    return weft_view_memory(view, plane);
}

const uint8_t *weft_view_stored_block(const weft_view *view, uint32_t mip, uint32_t plane,
                                      const int32_t address[3]) {
    if (view->desc.shape == WEFT_SHAPE_BUFFER)
        return view->texels + (size_t)address[0] * view->texel_bytes;
    const format_info *format = view->format;
    mip_layout layout = mip_of(view, mip);
    weft_finish_clear(view->texture);
    return stored_texels(view, &layout, plane) + (size_t)address[2] * layout.depth_pitch +
           (size_t)address[1] / format->block_height * layout.row_pitch +
           (size_t)address[0] / format->block_width * format->block_bytes;
}

const uint8_t *weft_view_fetched_texel(const weft_view *view, uint32_t mip, uint32_t plane,
                                       const int32_t address[3]) {
    const texel_grid *grid = &view->grid;
    size_t width = mip_size(grid->size[0], mip), height = mip_size(grid->size[1], mip);
    size_t index = (size_t)plane * grid->plane_pitch + grid->mip_offsets[mip] +
                   ((size_t)address[2] * height + (size_t)address[1]) * width + (size_t)address[0];
    return view->texels + index * view->texel_bytes;
}
