/* The decompressors that games' files need. Each fills exactly `size` bytes or fails, and is
 * refused by name if its library was missing from the build. */
#ifndef WEFT_IMAGE_LZ_H
#define WEFT_IMAGE_LZ_H

#include "base/error.h"
#include "base/reader.h"

/* A raw LZMA1 stream, with its five bytes of properties apart. */
weft_status weft_unpack_lzma(weft_context *context, const uint8_t *properties, byte_reader packed,
                             uint8_t *unpacked, size_t size, weft_error *error);

/* One LZ4 block. */
weft_status weft_unpack_lz4(byte_reader packed, uint8_t *unpacked, size_t size, weft_error *error);

/* LZX with a window of 64 KiB, in XNA's frames. */
weft_status weft_unpack_lzx(weft_context *context, byte_reader packed, uint8_t *unpacked,
                            size_t size, weft_error *error);

#define weft_fail_to_unpack(packed, method, error)             \
    weft_fail_at(error, WEFT_ERROR_MALFORMED, (packed).origin, \
                 "this " method " data is truncated or damaged")

#endif
