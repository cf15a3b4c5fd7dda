/* Views: which texels a fetch can reach, and where they lie. */
#include "texture/view.h"

#include "base/error.h"
#include "base/memory.h"
#include "format/decode.h"
#include "format/srgb.h"
#include "texture/decoded.h"

enum { RAW_ELEMENT_BYTES = 4 };

/* Fills in a count of 0, and refuses a range that leaves the `total` that exist. */
static weft_status fit_range(const char *unit, uint32_t first, uint32_t *count, uint32_t total,
                             weft_error *error) {
    if (first >= total)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "the view starts at %s %u, but the resource has only %u", unit, first,
                         total);
    if (*count > total - first)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "the view takes %u %ss from number %u, but the resource has only %u",
                         *count, unit, first, total);
    *count = *count ? *count : total - first;
    return WEFT_OK;
}

static weft_status choose_shape(weft_view *view, weft_error *error) {
    const weft_texture_desc *resource = &view->texture->desc;
    const shape_info *stored = weft_shape_info(resource->shape);
    weft_view_desc *desc = &view->desc;
    if (desc->shape == WEFT_SHAPE_UNKNOWN) {
        bool splits_cube = stored->is_cube &&
                           (desc->first_slice % CUBE_FACES != 0 || desc->slices % CUBE_FACES != 0);
        desc->shape = splits_cube ? WEFT_SHAPE_2D_ARRAY : resource->shape;
    }
    const shape_info *shape = weft_shape_info(desc->shape);
    if (!shape)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "%u is not a shape", (unsigned)desc->shape);
    if (shape->axes != stored->axes || (resource->samples > 1 && !shape->is_multisampled) ||
        (desc->shape == WEFT_SHAPE_BUFFER) != (resource->shape == WEFT_SHAPE_BUFFER))
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "a %s cannot be viewed as a %s", stored->name,
                         shape->name);
    if (shape->is_cube && resource->width != resource->height)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "a cube needs square faces, not %ux%u",
                         resource->width, resource->height);
    return WEFT_OK;
}

static weft_status choose_subresources(weft_view *view, weft_error *error) {
    const weft_texture_desc *resource = &view->texture->desc;
    weft_view_desc *desc = &view->desc;
    const shape_info *shape = weft_shape_info(desc->shape);
    uint32_t unit = shape->is_cube ? CUBE_FACES : 1;
    if (!desc->slices && !shape->is_array)
        desc->slices = unit;
    if (!desc->mips && shape->is_multisampled)
        desc->mips = 1;
    WEFT_TRY(fit_range("mip", desc->first_mip, &desc->mips, resource->mips, error));
    WEFT_TRY(fit_range("slice", desc->first_slice, &desc->slices, resource->slices, error));
    if (shape->is_array ? desc->slices % unit != 0 : desc->slices != unit)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "a %s view cannot have %u slices", shape->name,
                         desc->slices);
    if (shape->is_multisampled && desc->mips > 1)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "a %s view has only one mip", shape->name);
    if (!(desc->min_lod >= 0))
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "a view's min_lod must be 0 or more");
    return WEFT_OK;
}

static weft_status choose_element(weft_view *view, weft_error *error) {
    weft_view_desc *desc = &view->desc;
    if (desc->stride && desc->format)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "a buffer's view has a format or a stride, not both");
    if (desc->stride % 4 || desc->stride > WEFT_MAX_STRUCTURE_BYTES)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "a stride must be a multiple of 4 up to %d, not %u",
                         WEFT_MAX_STRUCTURE_BYTES, desc->stride);
    view->texel_bytes = desc->stride ? desc->stride : RAW_ELEMENT_BYTES;
    const format_info *stored = desc->stride ? NULL : view->texture->format;
    if (desc->format) /* A buffer's bytes may be given any format. */
        WEFT_TRY(weft_find_format(desc->format, &stored, error));
    if (!stored)
        return WEFT_OK;
    WEFT_TRY(weft_cast_format(stored, desc->format, &view->format, error));
    if (view->format->layout != LAYOUT_PLAIN)
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED, "a buffer cannot be viewed as %s",
                         view->format->name);
    desc->format = view->format->format;
    view->texel_bytes = view->format->block_bytes;
    return WEFT_OK;
}

static weft_status lay_out_buffer(weft_view *view, weft_error *error) {
    weft_view_desc *desc = &view->desc;
    WEFT_TRY(choose_element(view, error));
    uint32_t total = view->texture->desc.width / view->texel_bytes;
    WEFT_TRY(fit_range("element", desc->first_element, &desc->elements, total, error));
    view->texels = view->texture->data + (size_t)desc->first_element * view->texel_bytes;
    view->grid = (texel_grid){{desc->elements, 1, 1}, .mips = 1, .slices = 1, .samples = 1};
    return WEFT_OK;
}

static uint32_t view_planes(const weft_view *view) {
    return view->grid.slices * view->grid.samples;
}

static uint8_t *stored_texels(const weft_view *view, uint32_t mip, uint32_t plane) {
    return texture_texels(view->texture, view->desc.first_mip + mip,
                          view->desc.first_slice * view->grid.samples + plane);
}

static bool is_fetched_in_place(const weft_view *view) {
    const weft_texture *texture = view->texture;
    bool is_guarded = !texture->external.data || texture->external.guard_bytes >= WEFT_GUARD_BYTES;
    return view->format->layout == LAYOUT_PLAIN && is_guarded && weft_texture_is_packed(texture);
}

static weft_status lay_out_texture(weft_view *view, weft_error *error) {
    const weft_texture *texture = view->texture;
    weft_view_desc *desc = &view->desc;
    if (desc->first_element || desc->elements || desc->stride)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "only a buffer's view has elements and a stride");
    WEFT_TRY(weft_cast_format(texture->format, desc->format, &view->format, error));
    desc->format = view->format->format;
    view->texel_bytes = weft_decoded_format(view->format)->block_bytes;

    const mip_layout *mips = &texture->mips[desc->first_mip];
    view->grid = (texel_grid){{mips->width, mips->height, mips->depth},
                              .mips = desc->mips,
                              .slices = desc->slices,
                              .samples = texture->desc.samples};
    uint64_t pitch = 0;
    for (uint32_t mip = 0; mip < desc->mips; mip++) {
        view->grid.mip_offsets[mip] = (uint32_t)pitch;
        pitch += (uint64_t)mips[mip].width * mips[mip].height * mips[mip].depth;
    }
    if (is_fetched_in_place(view))
        pitch = texture->plane_pitch / view->texel_bytes;
    if (pitch * view_planes(view) > MAX_VIEW_TEXELS)
        return weft_fail(error, WEFT_ERROR_LIMIT,
                         "the view spans more than 4,000,000,000 texels: view fewer slices");
    if (!is_fetched_in_place(view))
        return weft_attach_decoded_copy(view, error);
    view->grid.plane_pitch = (uint32_t)pitch;
    view->texels = stored_texels(view, 0, 0);
    return WEFT_OK;
}

static weft_status build_view(weft_view *view, weft_error *error) {
    WEFT_CHECK_RESERVED(&view->desc, "weft_view_desc", error);
    WEFT_TRY(choose_shape(view, error));
    WEFT_TRY(choose_subresources(view, error));
    fill_byte_table(&view->srgb, weft_srgb_to_linear);
    return view->desc.shape == WEFT_SHAPE_BUFFER ? lay_out_buffer(view, error)
                                                 : lay_out_texture(view, error);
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
    const mip_layout *mip = &view->texture->mips[desc->first_mip];
    uint32_t first_plane = desc->first_slice * view->grid.samples;
    return (weft_surface){texture_memory(view->texture, desc->first_mip, first_plane + plane),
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
    const mip_layout *layout = &view->texture->mips[view->desc.first_mip + mip];
    return stored_texels(view, mip, plane) + (size_t)address[2] * layout->depth_pitch +
           (size_t)address[1] / format->block_height * layout->row_pitch +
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
