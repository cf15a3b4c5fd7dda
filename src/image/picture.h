/* The first image of a texture, a row at a time, for the files that hold only one. */
#ifndef WEFT_IMAGE_PICTURE_H
#define WEFT_IMAGE_PICTURE_H

#include "image/texture.h"

typedef struct picture {
    const weft_texture *texture;
    const format_info *stored; /* never typeless */
    /* Plain, and with sRGB called UNORM so that it stays encoded. A writer may relabel it too. */
    format_info source;
} picture;

weft_status weft_picture_open(const weft_texture *texture, picture *image, weft_error *error);

/* The width of the widest channel. */
uint32_t weft_picture_bits(const picture *image);

/* The first `channels` of RGBA, in order, each of `type` and `bits`. */
format_info weft_interleaved_format(field_type type, uint32_t bits, uint32_t channels);

/* One thread's way to the rows. Starts as {image, format, scratch}. */
typedef struct row_reader {
    const picture *image;
    const format_info *format; /* to convert to */
    uint8_t *scratch;          /* of weft_row_reader_scratch bytes */
    size_t decoded_end;        /* `scratch` has the row of blocks that ends above this row */
} row_reader;

/* A multiple of MEMORY_ALIGNMENT. */
size_t weft_row_reader_scratch(const picture *image);

void weft_read_row(row_reader *reader, size_t y, uint8_t *target);

#endif
