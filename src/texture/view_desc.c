#include "texture/view_desc.h"

#include "base/error.h"
#include "format/decode.h"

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

/* The formats whose texels an R32 view may take as they are (D3D11.3 §5.3.9.5). */
static bool has_r32_views(weft_format stored) {
    return stored == WEFT_FORMAT_R10G10B10A2_TYPELESS || stored == WEFT_FORMAT_R8G8B8A8_TYPELESS ||
           stored == WEFT_FORMAT_B8G8R8A8_TYPELESS || stored == WEFT_FORMAT_B8G8R8X8_TYPELESS ||
           stored == WEFT_FORMAT_R16G16_TYPELESS;
}

static weft_status choose_format(weft_view *view, weft_error *error) {
    const format_info *stored = view->texture->format;
    weft_format wanted = view->desc.format;
    bool is_r32 = wanted == WEFT_FORMAT_R32_FLOAT || wanted == WEFT_FORMAT_R32_UINT ||
                  wanted == WEFT_FORMAT_R32_SINT;
    if (is_r32 && has_r32_views(stored->format))
        view->format = weft_format_info(wanted);
    else if (is_r32 && has_r32_views(stored->family))
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "texels stored as %s cannot be viewed as %s; they could if stored as %s "
                         "(D3D11.3 section 5.3.9.5)",
                         stored->name, weft_format_name(wanted), weft_format_name(stored->family));
    else
        WEFT_TRY(weft_cast_format(stored, wanted, &view->format, error));
    view->desc.format = view->format->format;
    view->texel_bytes = weft_decoded_format(view->format)->block_bytes;
    return WEFT_OK;
}

static weft_status choose_shape(weft_view *view, weft_error *error) {
    const weft_texture_desc *resource = &view->texture->desc;
    const shape_info *stored = weft_shape_info(resource->shape);
    weft_view_desc *desc = &view->desc;
    mip_layout top =
        view->format ? weft_viewed_mip(view->texture, view->format, 0) : (mip_layout){0};
    if (desc->shape == WEFT_SHAPE_UNKNOWN) {
        bool splits_cube =
            stored->is_cube && (desc->first_slice % CUBE_FACES != 0 ||
                                desc->slices % CUBE_FACES != 0 || top.width != top.height);
        desc->shape = splits_cube ? WEFT_SHAPE_2D_ARRAY : resource->shape;
    }
    const shape_info *shape = weft_shape_info(desc->shape);
    if (!shape)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "%u is not a shape", (unsigned)desc->shape);
    if (shape->axes != stored->axes || (resource->samples > 1 && !shape->is_multisampled) ||
        (desc->shape == WEFT_SHAPE_BUFFER) != (resource->shape == WEFT_SHAPE_BUFFER))
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "a %s cannot be viewed as a %s", stored->name,
                         shape->name);
    if (shape->is_cube && top.width != top.height)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "a cube needs square faces, not %ux%u",
                         top.width, top.height);
    return WEFT_OK;
}

static bool has_depth_range(const weft_view_desc *desc) {
    return desc->first_depth_slice || desc->depth_slices;
}

static weft_status check_kind_of_slices(const weft_view_desc *desc, weft_error *error) {
    bool is_volume = desc->shape == WEFT_SHAPE_3D;
    if (is_volume && (desc->first_slice || desc->slices > 1))
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "a volume has no array slices, only depth slices, which a target or a UAV "
                         "may choose among");
    if (!is_volume && has_depth_range(desc))
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "only a volume has depth slices, not a %s",
                         weft_shape_name(desc->shape));
    if (has_depth_range(desc) && desc->mips > 1)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "a view of depth slices has only one mip (D3D11.3 section 5.2.1)");
    return WEFT_OK;
}

/* Fetches take each mip to be half the one above, rounded down. Where a texel is a pair of 4:2:2
 * ones, an odd width rounds up instead, so a view cannot reach past it. */
static weft_status fit_mips_to_pairs(weft_view *view, bool is_count_given, weft_error *error) {
    weft_view_desc *desc = &view->desc;
    uint32_t width = weft_viewed_mip(view->texture, view->format, desc->first_mip).width;
    for (uint32_t mip = 1; mip < desc->mips; mip++) {
        uint32_t level = desc->first_mip + mip;
        uint32_t found = weft_viewed_mip(view->texture, view->format, level).width;
        if (found != mip_size(width, mip) && is_count_given)
            return weft_fail(error, WEFT_ERROR_ARGUMENT,
                             "as %s, mip %u is %u texels wide, which is not half of the mip above: "
                             "give it a view of its own",
                             view->format->name, level, found);
        if (found != mip_size(width, mip))
            desc->mips = mip;
    }
    return WEFT_OK;
}

static weft_status choose_subresources(weft_view *view, weft_error *error) {
    const weft_texture_desc *resource = &view->texture->desc;
    weft_view_desc *desc = &view->desc;
    const shape_info *shape = weft_shape_info(desc->shape);
    uint32_t unit = shape->is_cube ? CUBE_FACES : 1;
    bool has_mip_count = desc->mips != 0;
    WEFT_TRY(check_kind_of_slices(desc, error));
    if (!desc->slices && !shape->is_array)
        desc->slices = unit;
    if (!desc->mips && (shape->is_multisampled || has_depth_range(desc)))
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
    return view->format ? fit_mips_to_pairs(view, has_mip_count, error) : WEFT_OK;
}

static weft_status choose_top_mip(weft_view *view, weft_error *error) {
    weft_view_desc *desc = &view->desc;
    mip_layout *top = &view->top;
    *top = weft_viewed_mip(view->texture, view->format, desc->first_mip);
    if (!has_depth_range(desc))
        return WEFT_OK;
    WEFT_TRY(
        fit_range("depth slice", desc->first_depth_slice, &desc->depth_slices, top->depth, error));
    top->offset += desc->first_depth_slice * top->depth_pitch;
    top->depth = desc->depth_slices;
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
    view->format = stored;
    if (stored->layout != LAYOUT_VIDEO)
        WEFT_TRY(weft_cast_format(stored, desc->format, &view->format, error));
    if (view->format->layout != LAYOUT_PLAIN)
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED, "a buffer cannot be viewed as %s",
                         view->format->name);
    desc->format = view->format->format;
    view->texel_bytes = view->format->block_bytes;
    return WEFT_OK;
}

weft_status weft_complete_view_desc(weft_view *view, weft_error *error) {
    weft_view_desc *desc = &view->desc;
    bool is_buffer = view->texture->desc.shape == WEFT_SHAPE_BUFFER;
    WEFT_CHECK_RESERVED(desc, "weft_view_desc", error);
    if (!is_buffer)
        WEFT_TRY(choose_format(view, error));
    WEFT_TRY(choose_shape(view, error));
    WEFT_TRY(choose_subresources(view, error));
    if (is_buffer) {
        WEFT_TRY(choose_element(view, error));
        uint32_t total = view->texture->desc.width / view->texel_bytes;
        return fit_range("element", desc->first_element, &desc->elements, total, error);
    }
    if (desc->first_element || desc->elements || desc->stride)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "only a buffer's view has elements and a stride");
    return choose_top_mip(view, error);
}
