#include "common/texels.h"

void view_extent(const weft_texture *texture, const weft_view *view, uint32_t extent[3]) {
    const weft_texture_desc *whole = weft_texture_describe(texture);
    const weft_view_desc *shown = weft_view_describe(view);
    weft_vec4 size = {.u = {shown->elements}};
    if (whole->shape != WEFT_SHAPE_BUFFER) /* It reads no texels, so it cannot fail. */
        weft_fetch(&(weft_fetch_desc){WEFT_FETCH_RESINFO, view}, &(weft_fetch_input){0}, &size,
                   NULL);
    extent[0] = size.u[0];
    extent[1] = MAX(size.u[1], 1);
    extent[2] = shown->shape == WEFT_SHAPE_3D ? size.u[2] : shown->slices;
}

bool read_texels(const weft_texture *texture, const weft_view *view, const uint32_t coords[3],
                 uint32_t sample, uint32_t count, weft_vec4 *texels, diagnostic *why) {
    weft_shape shape = weft_view_describe(view)->shape;
    uint32_t slice = shape == WEFT_SHAPE_3D ? 0 : coords[shape == WEFT_SHAPE_1D_ARRAY ? 1 : 2];
    weft_region row = {.plane = slice * weft_texture_describe(texture)->samples + sample,
                       .x = coords[0],
                       .y = shape == WEFT_SHAPE_1D_ARRAY ? 0 : coords[1],
                       .z = shape == WEFT_SHAPE_3D ? coords[2] : 0,
                       .width = count,
                       .height = 1,
                       .depth = 1};
    return !weft_view_read(view, &row, texels, count, &why->error);
}

bool is_float32_format(weft_format format) {
    weft_format_channel red = format_desc_of(format).channels[0];
    return red.type == WEFT_CHANNEL_FLOAT && red.bits == 32;
}

weft_format_desc format_desc_of(weft_format format) {
    weft_format_desc desc;
    return weft_format_describe(format, &desc, NULL) ? (weft_format_desc){0} : desc;
}

bool format_texel_size(weft_format format, uint32_t *size, diagnostic *why) {
    weft_format_desc desc;
    if (weft_format_describe(format, &desc, &why->error))
        return false;
    *size = desc.block_bytes;
    return desc.usage & WEFT_USAGE_TEXTURE ||
           fail_as(why, WEFT_ERROR_UNSUPPORTED, "the format %s is not supported", desc.name);
}

bool exceeds_unorm_range(weft_format format) {
    weft_format_desc desc = format_desc_of(format_desc_of(format).reads_as);
    bool exceeds = false;
    for (size_t c = 0; c < COUNT_OF(desc.channels); c++)
        exceeds |= desc.channels[c].type == WEFT_CHANNEL_FLOAT ||
                   desc.channels[c].type == WEFT_CHANNEL_SNORM;
    return exceeds;
}

bool describe_buffer(double bytes, weft_texture_desc *desc, diagnostic *why) {
    if (bytes > WEFT_MAX_BUFFER_BYTES)
        return fail(why, "a buffer of %.0f bytes is over the limit of 2 GiB", bytes);
    *desc = (weft_texture_desc){.shape = WEFT_SHAPE_BUFFER, .width = (uint32_t)bytes};
    return true;
}

bool resolve_texture(weft_context *context, weft_texture *source, weft_texture **resolved,
                     diagnostic *why) {
    weft_texture_desc desc = *weft_texture_describe(source);
    desc.shape = WEFT_SHAPE_UNKNOWN;
    desc.samples = 1;
    desc.size = 0;
    weft_view *from = NULL, *to = NULL;
    bool ok = !weft_texture_create(context, &desc, resolved, &why->error) &&
              !weft_view_create(source, NULL, &from, &why->error) &&
              !weft_view_create(*resolved, NULL, &to, &why->error) &&
              !weft_resolve(to, from, &why->error);
    weft_view_destroy(from);
    weft_view_destroy(to);
    return ok;
}
