/* Regions of a texture, and the bytes that they cover. */
#ifndef WEFT_IMAGE_REGION_H
#define WEFT_IMAGE_REGION_H

#include "image/texture.h"

/* Rows of texels, or of blocks, in a texture or in the caller's memory. */
typedef struct block_box {
    uint8_t *data;
    size_t row_bytes, rows, depth;
    size_t row_pitch, depth_pitch;
    size_t chroma_row; /* not 0: a planar format, whose last third of the rows starts at this one */
} block_box;

/* Puts a box, whose size is set, in `size` bytes of the caller's. A pitch of 0 is tight. */
weft_status weft_wrap_box(block_box *box, const void *data, size_t size, size_t row_pitch,
                          size_t depth_pitch, weft_error *error);

/* The size is that of `from`. Boxes that overlap must have the same pitches. */
void weft_copy_box(const block_box *to, const block_box *from);

/* Fills in a region's zero counts, and refuses one that leaves `extent`. NULL is all of it. */
weft_status weft_fit_region(const weft_region *given, const uint32_t extent[3], weft_region *region,
                            weft_error *error);

/* The whole of one mip of one plane. */
block_box weft_subresource_box(const weft_texture *texture, uint32_t mip, uint32_t plane);

#endif
