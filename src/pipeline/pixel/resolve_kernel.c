#include "pipeline/pixel/resolve.h"

#include "simd/simd.h"

/* The bytes of 16 samples, and the half that rounds them, sum to less than 2^16, so a lane holds
 * two sums at once. */
ALWAYS_INLINE vu average(const uint8_t *from, size_t pitch, uint32_t samples) {
    const uint32_t low_bytes = 0x00ff00ff, shift = (uint32_t)__builtin_ctz(samples);
    vu even = vu_splat(samples / 2 * 0x00010001), odd = even;
    for (uint32_t s = 0; s < samples; s++) {
        vu bytes = vu_load(from + s * pitch);
        even += bytes & low_bytes;
        odd += bytes >> 8 & low_bytes;
    }
    return (even >> shift & low_bytes) | (odd >> shift & low_bytes) << 8;
}

void SIMD_NAME(weft_average_bytes)(uint8_t *to, const uint8_t *from, size_t pitch, uint32_t samples,
                                   size_t size) {
    size_t at = 0;
    for (; at + sizeof(vu) <= size; at += sizeof(vu))
        vu_store(to + at, average(from + at, pitch, samples));
    vu last = average(from + at, pitch, samples); /* It may read guard bytes. */
    memcpy(to + at, &last, size - at);
}
