/* EXR's ZIP compression. A chunk's even bytes are put before its odd ones, and each byte is
 * replaced by its difference from the one before, plus 128. The result is a zlib stream. Sizes are
 * even. */
#ifndef WEFT_IMAGE_EXR_ZIP_H
#define WEFT_IMAGE_EXR_ZIP_H

#include "image/deflate.h"

static inline size_t exr_zip_bound(size_t size) {
    return ZLIB_HEADER_SIZE + deflate_bound(size) + ADLER_SIZE;
}

/* Gives the size in `target`, or 0 if memory ran out. A chunk that does not shrink is copied as it
 * is, which readers know by its size. `scratch` has `size` bytes. */
size_t weft_exr_zip(weft_context *context, const uint8_t *chunk, size_t size, uint8_t *scratch,
                    uint8_t *target);

/* False as for weft_inflate. */
bool weft_exr_unzip(const uint8_t *packed, size_t packed_size, uint8_t *scratch, uint8_t *chunk,
                    size_t size);

#endif
