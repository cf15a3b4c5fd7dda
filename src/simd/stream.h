/* Stores that bypass the cache, so that memory which is wholly overwritten is not read first. They
 * pay only if they fill whole cache lines. */
#ifndef WEFT_SIMD_STREAM_H
#define WEFT_SIMD_STREAM_H

#include "simd/lookup.h"

/* `to` is aligned to 16 bytes. */
ALWAYS_INLINE void stream_quad(void *to, quad value) {
#if defined(SIMD_AVX2) || defined(SIMD_AVX512)
    _mm_stream_si128(to, (__m128i)value);
#else
    memcpy(to, &value, sizeof value);
#endif
}

/* `to` is aligned to the vector's size. */
ALWAYS_INLINE void stream_vector(void *to, vu value) {
#if defined(SIMD_AVX512)
    _mm512_stream_si512(to, (__m512i)value);
#elif defined(SIMD_AVX2)
    _mm256_stream_si256(to, (__m256i)value);
#else
    vu_store(to, value);
#endif
}

/* Must come before another thread may read what was streamed. */
ALWAYS_INLINE void end_streaming(void) {
#if defined(SIMD_AVX2) || defined(SIMD_AVX512)
    _mm_sfence();
#endif
}

#endif
