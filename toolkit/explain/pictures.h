/* Small pictures of textures, for the page. */
#ifndef WEFT_TOOLKIT_EXPLAIN_PICTURES_H
#define WEFT_TOOLKIT_EXPLAIN_PICTURES_H

#include "common/json_tree.h"
#include "explain/fetch_info.h"

typedef struct colour {
    uint8_t r, g, b, a;
} colour;

/* One two-dimensional image within a view. */
typedef struct subresource {
    const weft_view *view;
    const weft_sampler *sampler; /* whose address modes show what is beyond it; may be NULL */
    bool is_direct3d9;
    uint32_t mip, slice, sample;
    int32_t depth;
    uint32_t size[3];
} subresource;

/* How a value read from the subresource is shown: opaque, clamped, and in sRGB if it was stored so.
 */
colour value_colour(const subresource *source, weft_vec4 value);
colour texel_colour(const subresource *source, int32_t x, int32_t y);

/* Each adds a PNG in base64 and returns its length. */
size_t add_window(json parent, const char *name, weft_context *context, const subresource *source,
                  const int32_t origin[2], const uint32_t size[2]);
size_t add_reduced(json parent, const char *name, weft_context *context, const subresource *source,
                   uint32_t longest_side);

/* Writes base64_size(size) bytes, the last a NUL. */
void encode_base64(const uint8_t *data, size_t size, char *text);

#define base64_size(size) (((size) + 2) / 3 * 4 + 1)

#endif
