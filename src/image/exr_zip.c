#include "image/exr_zip.h"

#ifdef WEFT_HAVE_ZLIB
#include "base/util.h"

enum { BIAS = 128 };

enum {
    SAMPLE_BYTES = 2 * DEFLATE_WINDOW, /* so that it shows any repeat that DEFLATE could use */
    LEAST_SAMPLED_CHUNK = 6 * SAMPLE_BYTES,
    GROWTH_DIVISOR = 16 /* Storing noise may cost a sixteenth more room. */
};

static void split_and_difference(const uint8_t *restrict chunk, size_t size,
                                 uint8_t *restrict target) {
    uint8_t *even = target, *odd = target + size / 2;
    even[0] = chunk[0];
    odd[0] = (uint8_t)(chunk[1] - chunk[size - 2] + BIAS);
    for (size_t i = 1; i < size / 2; i++) {
        even[i] = (uint8_t)(chunk[2 * i] - chunk[2 * i - 2] + BIAS);
        odd[i] = (uint8_t)(chunk[2 * i + 1] - chunk[2 * i - 1] + BIAS);
    }
}

/* How much of the data to compress with its noise stored: none, the even bytes, which hold the
 * lowest bits, or all. A sample of each half decides. `target` is only borrowed. */
static weft_status choose_noisy_part(weft_context *context, const uint8_t *data, size_t size,
                                     uint8_t *target, size_t *noisy) {
    *noisy = 0;
    if (size < LEAST_SAMPLED_CHUNK)
        return WEFT_OK;
    size_t stored[2], deflated[2];
    for (size_t half = 0; half < 2; half++) {
        deflate_segment sample = {data + half * (size / 2), SAMPLE_BYTES, .is_last = true};
        stored[half] = weft_deflate_around_noise(context, &sample, target);
        if (half == 0 && stored[0] && stored[0] < SAMPLE_BYTES / 2)
            return WEFT_OK; /* There is too little noise to matter. */
        deflated[half] = weft_deflate(context, &sample, target);
        if (!stored[half] || !deflated[half])
            return WEFT_ERROR_MEMORY;
    }
    size_t most = (deflated[0] + deflated[1]) * (GROWTH_DIVISOR + 1) / GROWTH_DIVISOR;
    *noisy = stored[0] + stored[1] <= most ? size : stored[0] + deflated[1] <= most ? size / 2 : 0;
    return WEFT_OK;
}

static size_t deflate_chunk(weft_context *context, const uint8_t *data, size_t size,
                            uint8_t *target) {
    size_t noisy;
    if (choose_noisy_part(context, data, size, target, &noisy) != WEFT_OK)
        return 0;
    size_t first = weft_deflate_around_noise(
        context, &(deflate_segment){data, noisy, .is_last = noisy == size}, target);
    if (noisy == size || (noisy && !first))
        return first;
    deflate_segment segment = {data + noisy, size - noisy, .is_last = true, .has_floats = true};
    size_t rest = weft_deflate(context, &segment, target + first);
    return rest ? first + rest : 0;
}

size_t weft_exr_zip(weft_context *context, const uint8_t *chunk, size_t size, uint8_t *scratch,
                    uint8_t *target) {
    split_and_difference(chunk, size, scratch);
    size_t deflated = deflate_chunk(context, scratch, size, target + ZLIB_HEADER_SIZE);
    size_t packed_size = ZLIB_HEADER_SIZE + deflated + ADLER_SIZE;
    if (!deflated)
        return 0;
    if (packed_size >= size) {
        memcpy(target, chunk, size);
        return size;
    }
    uint32_t checksum = __builtin_bswap32(weft_adler32(scratch, size));
    memcpy(target, ZLIB_HEADER, ZLIB_HEADER_SIZE);
    memcpy(target + ZLIB_HEADER_SIZE + deflated, &checksum, ADLER_SIZE);
    return packed_size;
}

/* The odd bytes go on from the last even one, which is the sum of all the even differences. */
static void sum_and_interleave(const uint8_t *restrict differences, size_t size,
                               uint8_t *restrict chunk) {
    uint8_t even = BIAS, odd = BIAS;
    for (size_t i = 0; i < size / 2; i++)
        odd = (uint8_t)(odd + differences[i] - BIAS);
    for (size_t i = 0; i < size / 2; i++) {
        chunk[2 * i] = even = (uint8_t)(even + (uint8_t)(differences[i] ^ BIAS));
        chunk[2 * i + 1] = odd = (uint8_t)(odd + (uint8_t)(differences[size / 2 + i] ^ BIAS));
    }
}

bool weft_exr_unzip(const uint8_t *packed, size_t packed_size, uint8_t *scratch, uint8_t *chunk,
                    size_t size) {
    if (!weft_inflate(packed, packed_size, scratch, size))
        return false;
    sum_and_interleave(scratch, size, chunk);
    return true;
}

#endif
