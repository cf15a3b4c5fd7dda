/* Streams whose decompressed size is known beforehand, each through an optional library. */
#ifndef WEFT_IMAGE_DECOMPRESS_H
#define WEFT_IMAGE_DECOMPRESS_H

#include <weft/core.h>

typedef enum compression { COMPRESSION_ZLIB, COMPRESSION_ZSTANDARD } compression;

/* No stream grows by more than this, so a header that says otherwise is refused unread. */
uint32_t weft_best_ratio(compression method);

/* Fails unless the stream gives just `size` bytes. */
weft_status weft_decompress(compression method, const uint8_t *stream, size_t stream_size,
                            uint8_t *target, size_t size, weft_error *error);

#endif
