#include "common/texels.h"

enum { BATCH = 256 };

void view_extent(const weft_texture *texture, const weft_view *view, uint32_t extent[3]) {
    const weft_texture_desc *whole = weft_texture_describe(texture);
    const weft_view_desc *shown = weft_view_describe(view);
    uint32_t mip = shown->first_mip;
    extent[0] = whole->shape == WEFT_SHAPE_BUFFER ? shown->elements : MAX(whole->width >> mip, 1);
    extent[1] = MAX(shown->shape == WEFT_SHAPE_1D_ARRAY ? shown->slices : whole->height >> mip, 1);
    extent[2] = MAX(shown->shape == WEFT_SHAPE_3D ? whole->depth >> mip : shown->slices, 1);
}

bool read_texels(const weft_view *view, const uint32_t coords[3], uint32_t sample, uint32_t count,
                 weft_vec4 *texels, diagnostic *why) {
    weft_shape shape = weft_view_describe(view)->shape;
    weft_fetch_desc desc = {.op = is_multisampled(shape) ? WEFT_FETCH_LD2DMS : WEFT_FETCH_LD,
                            .view = view};
    uint32_t operands[BATCH][4];
    for (uint32_t done = 0; done < count; done += BATCH) {
        weft_fetch_arrays arrays = {.count = MIN(count - done, BATCH),
                                    .address = {&operands[0][0], &operands[0][1], &operands[0][2]},
                                    .scalar = &operands[0][3],
                                    .operand_stride = sizeof operands[0],
                                    .result_stride = sizeof *texels};
        for (uint32_t i = 0; i < arrays.count; i++)
            memcpy(operands[i], (uint32_t[]){coords[0] + done + i, coords[1], coords[2], sample},
                   sizeof operands[i]);
        for (int i = 0; i < 4; i++)
            arrays.result[i] = &texels[done].u[i];
        if (weft_fetch_batch(&desc, &arrays, &why->error))
            return false;
    }
    return true;
}

bool format_texel_size(weft_context *context, weft_format format, uint32_t *size, diagnostic *why) {
    weft_texture *texel = NULL;
    weft_surface surface = {0};
    bool ok = !weft_texture_create(context, &(weft_texture_desc){.format = format, .width = 1},
                                   &texel, &why->error) &&
              !weft_texture_surface(texel, 0, 0, &surface, &why->error);
    weft_texture_destroy(texel);
    *size = (uint32_t)surface.row_pitch;
    return ok;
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
