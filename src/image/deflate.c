#include "image/deflate.h"

#ifdef WEFT_HAVE_ZLIB
#define ZLIB_CONST
#include <zlib.h>

#include "base/memory.h"
#include "base/util.h"

enum { FASTEST_LEVEL = 1, RAW_WINDOW_BITS = -15, DEFAULT_MEMORY_LEVEL = 8 };

static void *allocate(void *context, unsigned count, unsigned size) {
    return weft_alloc_dirty(context, count, size);
}

static void release(void *context, void *memory) {
    weft_free(context, memory);
}

/* Gives `capacity` if the result would not be smaller than that. */
static size_t deflate_by_zlib(weft_context *context, const deflate_segment *segment,
                              uint8_t *target, size_t capacity) {
    z_stream stream = {.zalloc = allocate, .zfree = release, .opaque = context};
    if (deflateInit2(&stream, FASTEST_LEVEL, Z_DEFLATED, RAW_WINDOW_BITS, DEFAULT_MEMORY_LEVEL,
                     Z_DEFAULT_STRATEGY) != Z_OK)
        return 0;
    deflateSetDictionary(&stream, segment->data - segment->history, (uInt)segment->history);
    stream.next_in = segment->data;
    stream.avail_in = (uInt)segment->size;
    stream.next_out = target;
    stream.avail_out = (uInt)capacity;
    deflate(&stream, segment->is_last ? Z_FINISH : Z_SYNC_FLUSH);
    deflateEnd(&stream);
    return capacity - stream.avail_out;
}

#ifdef WEFT_HAVE_LIBDEFLATE
#include <libdeflate.h>

enum {
    SMALL_SEGMENT = 16 << 10, /* is not worth libdeflate's start */
    REGULAR_RATIO = 8,        /* Data that shrinks so much is called regular. */
    REGULAR_FLOAT_RATIO = 4,
    ZLIB_BEST_RATIO = 240 /* at its fastest level */
};

/* Finds whether zlib does 3% better on slices from all over the segment; false if memory ran out.
 * They are spread by the golden ratio, so that they do not keep to one channel or column. */
static bool compare_on_sample(weft_context *context, struct libdeflate_compressor *compressor,
                              const deflate_segment *segment, bool *is_zlib_better) {
    enum { SLICES = 16, SLICE_BYTES = 512, GOLDEN_FRACTION = 40503 /* of 2^16 */ };
    uint8_t sample[SLICES * SLICE_BYTES], packed[2 * sizeof sample];
    for (uint64_t n = 0; n < SLICES; n++) {
        uint64_t at = (uint16_t)(n * GOLDEN_FRACTION) * (segment->size - SLICE_BYTES) >> 16;
        memcpy(sample + n * SLICE_BYTES, segment->data + at, SLICE_BYTES);
    }
    size_t size =
        libdeflate_deflate_compress(compressor, sample, sizeof sample, packed, sizeof packed);
    size -= size / 32;
    size_t zlib_size = deflate_by_zlib(
        context, &(deflate_segment){sample, sizeof sample, .is_last = true}, packed, size);
    *is_zlib_better = zlib_size < size;
    return zlib_size != 0;
}

/* libdeflate is some three times as fast as zlib, and on most pictures as tight. But it has no
 * matches of three bytes, which magnified pictures are full of; a sample shows that. And on regular
 * ones, such as checkers and ramps, its result can be several times as large; there zlib is fast
 * too, so both are tried. */
static size_t deflate_by_either(weft_context *context, struct libdeflate_compressor *compressor,
                                const deflate_segment *segment, uint8_t *target) {
    size_t capacity = deflate_bound(segment->size);
    bool is_zlib_better;
    if (!compare_on_sample(context, compressor, segment, &is_zlib_better))
        return 0;
    if (is_zlib_better)
        return deflate_by_zlib(context, segment, target, capacity);
    size_t size =
        libdeflate_deflate_compress(compressor, segment->data, segment->size, target, capacity);
    if (size && !segment->is_last)
        size = weft_reopen_deflate_stream(context, target);
    size_t regular_ratio = segment->has_floats ? REGULAR_FLOAT_RATIO : REGULAR_RATIO;
    if (size > segment->size / regular_ratio || size < segment->size / ZLIB_BEST_RATIO)
        return size;
    size_t zlib_size = deflate_by_zlib(context, segment, target + size, size);
    if (zlib_size < size)
        memcpy(target, target + size, zlib_size);
    return zlib_size;
}

size_t weft_deflate(weft_context *context, const deflate_segment *segment, uint8_t *target) {
    if (segment->size < SMALL_SEGMENT)
        return deflate_by_zlib(context, segment, target, deflate_bound(segment->size));
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(FASTEST_LEVEL);
    size_t size = compressor ? deflate_by_either(context, compressor, segment, target) : 0;
    libdeflate_free_compressor(compressor);
    return size;
}

bool weft_inflate(const uint8_t *stream, size_t stream_size, uint8_t *target, size_t size) {
    struct libdeflate_decompressor *decompressor = libdeflate_alloc_decompressor();
    bool is_valid =
        decompressor && libdeflate_zlib_decompress(decompressor, stream, stream_size, target, size,
                                                   NULL) == LIBDEFLATE_SUCCESS;
    libdeflate_free_decompressor(decompressor);
    return is_valid;
}

uint32_t weft_adler32(const uint8_t *data, size_t size) {
    return libdeflate_adler32(1, data, size);
}

uint32_t weft_crc32(uint32_t crc, const void *data, size_t size) {
    return libdeflate_crc32(crc, data, size);
}

#else

size_t weft_deflate(weft_context *context, const deflate_segment *segment, uint8_t *target) {
    return deflate_by_zlib(context, segment, target, deflate_bound(segment->size));
}

bool weft_inflate(const uint8_t *stream, size_t stream_size, uint8_t *target, size_t size) {
    uLongf inflated = (uLongf)size;
    return uncompress(target, &inflated, stream, (uLong)stream_size) == Z_OK && inflated == size;
}

uint32_t weft_adler32(const uint8_t *data, size_t size) {
    return (uint32_t)adler32_z(1, data, size);
}

uint32_t weft_crc32(uint32_t crc, const void *data, size_t size) {
    return (uint32_t)crc32_z(crc, data, size);
}

#endif
#endif
