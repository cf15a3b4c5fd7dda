/* The sizes and values of texels. */
#ifndef WEFT_TOOLKIT_COMMON_TEXELS_H
#define WEFT_TOOLKIT_COMMON_TEXELS_H

#include "common/diagnostic.h"

enum { CUBE_FACES = 6 };

/* Zeroed for WEFT_FORMAT_UNKNOWN. */
weft_format_desc format_desc_of(weft_format format);

/* In bytes; of a block, if the format is compressed. It refuses one that cannot be stored. */
bool format_texel_size(weft_format format, uint32_t *size, diagnostic *why);

/* Whether it has float or signed channels, which a PNG clamps to between 0 and 1. */
bool exceeds_unorm_range(weft_format format);

/* Describes a buffer of zeros, unless it is too large. The size is real so that it cannot wrap. */
bool describe_buffer(double bytes, weft_texture_desc *desc, diagnostic *why);

static inline bool is_multisampled(weft_shape shape) {
    return shape == WEFT_SHAPE_2DMS || shape == WEFT_SHAPE_2DMS_ARRAY;
}

/* Makes a texture like `source` with one sample. Destroy it whatever the result. */
bool resolve_texture(weft_context *context, weft_texture *source, weft_texture **resolved,
                     diagnostic *why);

/* The first mip's texels across, down, and in depth or slices; a buffer's elements across. */
void view_extent(const weft_texture *texture, const weft_view *view, uint32_t extent[3]);

/* Reads `count` texels of a row as ld would, from `coords` rightwards; they count as in
 * view_extent. The view has a format. */
bool read_texels(const weft_texture *texture, const weft_view *view, const uint32_t coords[3],
                 uint32_t sample, uint32_t count, weft_vec4 *texels, diagnostic *why);

/* Whether each channel is a 32-bit float. */
bool is_float32_format(weft_format format);

#endif
