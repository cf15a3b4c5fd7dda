#include "explain/pictures.h"

#include <math.h>

#include "common/files.h"
#include "common/texels.h"

void encode_base64(const uint8_t *data, size_t size, char *text) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < size; at += 3) {
        uint8_t bytes[3] = {0};
        size_t count = MIN(size - at, 3);
        memcpy(bytes, data + at, count);
        uint32_t group = bytes[0] << 16 | bytes[1] << 8 | bytes[2];
        for (size_t n = 0; n < 4; n++)
            *text++ = n <= count ? digits[group >> (18 - 6 * n) & 63] : '=';
    }
    *text = '\0';
}

static uint8_t channel_to_byte(float value, bool is_srgb) {
    value = fminf(fmaxf(value, 0), 1);
    if (is_srgb)
        value = value <= 0.0031308f ? 12.92f * value : 1.055f * powf(value, 1 / 2.4f) - 0.055f;
    return (uint8_t)lroundf(255 * value);
}

colour value_colour(const subresource *source, weft_vec4 value) {
    weft_format format = weft_view_describe(source->view)->format;
    bool is_srgb = format_desc_of(format).is_srgb || (source->sampler && source->sampler->srgb);
    uint8_t shown[3];
    for (int c = 0; c < 3; c++)
        shown[c] = weft_format_type(format) == WEFT_TYPE_FLOAT
                       ? channel_to_byte(value.f[c], is_srgb)
                       : MIN(value.u[c], UINT8_MAX);
    return (colour){shown[0], shown[1], shown[2], UINT8_MAX};
}

/* The direction of a point in the plane of a face, where the face spans 0 to 1. */
static weft_vec4 cube_direction(uint32_t slice, float u, float v) {
    float s = 2 * u - 1, t = 2 * v - 1;
    uint32_t cube = slice / CUBE_FACES;
    const float faces[CUBE_FACES][3] = {{1, -t, -s}, {-1, -t, s}, {s, 1, t},
                                        {s, -1, -t}, {s, -t, 1},  {-s, -t, -1}};
    const float *face = faces[slice % CUBE_FACES];
    return (weft_vec4){.f = {face[0], face[1], face[2], (float)cube}};
}

/* Reads the texel's centre with the sampler's addressing, but no filter, bias or limit. */
static weft_vec4 sample_texel(const subresource *source, weft_shape shape, int32_t x, int32_t y) {
    weft_sampler point = {.srgb = source->sampler->srgb};
    memcpy(point.address, source->sampler->address, sizeof point.address);
    memcpy(point.border, source->sampler->border, sizeof point.border);
    float u = (x + 0.5f) / source->size[0], v = (y + 0.5f) / source->size[1];
    weft_fetch_input input = {.address.f = {u, v, (float)source->slice}, .lod = (float)source->mip};
    if (shape == WEFT_SHAPE_CUBE || shape == WEFT_SHAPE_CUBE_ARRAY)
        input.address = cube_direction(source->slice, u, v);
    else if (shape == WEFT_SHAPE_1D_ARRAY)
        input.address.f[1] = (float)source->slice;
    else if (shape == WEFT_SHAPE_3D)
        input.address.f[2] = (source->depth + 0.5f) / source->size[2];
    return fetch_or_zero(&(weft_fetch_desc){WEFT_FETCH_SAMPLE_L, source->view, &point,
                                            .direct3d9 = source->is_direct3d9},
                         &input);
}

static weft_vec4 load_texel(const subresource *source, weft_shape shape, int32_t x, int32_t y) {
    weft_fetch_input input = {
        .address.u = {x, shape == WEFT_SHAPE_1D_ARRAY ? source->slice : (uint32_t)y,
                      shape == WEFT_SHAPE_3D ? (uint32_t)source->depth : source->slice,
                      source->mip},
        .sample = source->sample};
    return fetch_or_zero(
        &(weft_fetch_desc){is_multisampled(shape) ? WEFT_FETCH_LD2DMS : WEFT_FETCH_LD,
                           source->view},
        &input);
}

colour texel_colour(const subresource *source, int32_t x, int32_t y) {
    weft_shape shape = weft_view_describe(source->view)->shape;
    return value_colour(source, source->sampler ? sample_texel(source, shape, x, y)
                                                : load_texel(source, shape, x, y));
}

static bool encode_png(weft_context *context, const colour *pixels, const uint32_t size[2],
                       blob *png) {
    weft_texture_desc desc = {.format = WEFT_FORMAT_R8G8B8A8_UNORM,
                              .width = size[0],
                              .height = size[1],
                              .data = pixels,
                              .size = sizeof *pixels * size[0] * size[1]};
    weft_texture *texture = NULL;
    bool ok = !weft_texture_create(context, &desc, &texture, NULL) &&
              !weft_texture_save(texture, WEFT_FILE_PNG, blob_append, png, NULL);
    weft_texture_destroy(texture);
    return ok;
}

/* Shows `extent` texels from `origin` in `size` pixels. */
static size_t add_png(json parent, const char *name, weft_context *context,
                      const subresource *source, const int32_t origin[2], const uint32_t extent[2],
                      const uint32_t size[2]) {
    colour *pixels = malloc(sizeof *pixels * size[0] * size[1]);
    for (uint64_t y = 0; pixels && y < size[1]; y++)
        for (uint64_t x = 0; x < size[0]; x++)
            pixels[y * size[0] + x] =
                texel_colour(source, origin[0] + (int32_t)((2 * x + 1) * extent[0] / size[0] / 2),
                             origin[1] + (int32_t)((2 * y + 1) * extent[1] / size[1] / 2));
    blob png = {0};
    char *text =
        pixels && encode_png(context, pixels, size, &png) ? malloc(base64_size(png.size)) : NULL;
    if (text) {
        encode_base64((const uint8_t *)png.data, png.size, text);
        json_string(parent, name, text);
    } else {
        *parent.has_failed = true;
    }
    free(text);
    free(png.data);
    free(pixels);
    return base64_size(png.size);
}

size_t add_window(json parent, const char *name, weft_context *context, const subresource *source,
                  const int32_t origin[2], const uint32_t size[2]) {
    return add_png(parent, name, context, source, origin, size, size);
}

size_t add_reduced(json parent, const char *name, weft_context *context, const subresource *source,
                   uint32_t longest_side) {
    uint32_t size[2] = {MIN(source->size[0], longest_side), MIN(source->size[1], longest_side)};
    return add_png(parent, name, context, source, (int32_t[2]){0}, source->size, size);
}
