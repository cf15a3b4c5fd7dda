/* DEFLATE (RFC 1951) for PNG and EXR: by libdeflate if the build has it, and otherwise by zlib.
 * libdeflate's working memory comes from malloc, because its hooks take no context. */
#ifndef WEFT_IMAGE_DEFLATE_H
#define WEFT_IMAGE_DEFLATE_H

#include <weft/core.h>

enum { DEFLATE_WINDOW = 32 << 10, BEST_DEFLATE_RATIO = 1032 };

/* A zlib stream (RFC 1950) is this, the DEFLATE data, and a big-endian Adler-32 of the input. */
#define ZLIB_HEADER "\x78\x01"
enum { ZLIB_HEADER_SIZE = 2, ADLER_SIZE = 4 };

/* A segment of a stream's input. Segments are compressed apart, and the results concatenated. */
typedef struct deflate_segment {
    const uint8_t *data;
    size_t size;
    size_t history; /* how much of the input before it lies in front of `data` */
    bool is_last;
    bool has_floats; /* whose repeats libdeflate finds less well than those of bytes */
} deflate_segment;

static inline size_t deflate_bound(size_t size) {
    return size + size / 64 + 256;
}

/* Gives the compressed size, or 0 if memory ran out. `target` has deflate_bound(size) bytes. */
size_t weft_deflate(weft_context *context, const deflate_segment *segment, uint8_t *target);

/* The same, but stores the stretches that look like noise. That is far faster, but misses noise
 * that repeats and all matches across it, so compare the two on a sample first. */
size_t weft_deflate_around_noise(weft_context *context, const deflate_segment *segment,
                                 uint8_t *target);

/* Whether `stream` is a valid zlib stream of just `size` bytes. False also if malloc fails. */
bool weft_inflate(const uint8_t *stream, size_t stream_size, uint8_t *target, size_t size);

uint32_t weft_adler32(const uint8_t *data, size_t size);
uint32_t weft_crc32(uint32_t crc, const void *data, size_t size);

/* Makes a finished DEFLATE stream of our own one that others may follow, as zlib's Z_SYNC_FLUSH
 * leaves it, and gives the new size, or 0 if memory ran out. There must be room for 8 more bytes.
 */
size_t weft_reopen_deflate_stream(weft_context *context, uint8_t *stream);

#endif
