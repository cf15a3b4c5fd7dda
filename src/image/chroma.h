/* EXR's luminance-chroma images: Y, RY = (R - Y) / Y and BY = (B - Y) / Y. */
#ifndef WEFT_IMAGE_CHROMA_H
#define WEFT_IMAGE_CHROMA_H

#include "image/texture.h"

/* CIE x and y of the red, green and blue primaries, and of white. */
typedef struct chromaticities {
    float red[2], green[2], blue[2], white[2];
} chromaticities;

/* Converts an R32G32B32A32_FLOAT picture of (RY, Y, BY, A) in place. If it is subsampled, its size
 * is even, and only texels at even x and y have chroma. NULL `primaries` are Rec. 709's. */
weft_status weft_luminance_chroma_to_rgb(weft_texture *texture, const chromaticities *primaries,
                                         bool is_subsampled, weft_error *error);

#endif
