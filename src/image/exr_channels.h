/* Which of an EXR file's channels make a texture's R, G, B and A, and how. */
#ifndef WEFT_IMAGE_EXR_CHANNELS_H
#define WEFT_IMAGE_EXR_CHANNELS_H

#include <openexr.h>

#include "image/codecs.h"

typedef struct exr_channels {
    int sources[4];        /* the file's channel for R, G, B and A, or -1 */
    exr_pixel_type_t type; /* of the texture */
    /* R, G and B are at first RY, Y and BY, for weft_luminance_chroma_to_rgb. */
    bool has_chroma, is_subsampled;
} exr_channels;

weft_status weft_exr_choose_channels(const file_input *input, const exr_attr_chlist_t *list,
                                     exr_channels *channels, weft_error *error);

/* Writes a decompressed chunk, whose corner is at (x, y) of `texture`; false if it does not fit.
 * The library's own unpacking cannot repeat a channel or fill one in. */
bool weft_exr_store_chunk(const exr_channels *channels, const exr_decode_pipeline_t *pipeline,
                          uint32_t x, uint32_t y, weft_texture *texture);

#endif
