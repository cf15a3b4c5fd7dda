/* The vector layer's reads from scattered memory, and its moves between lanes. They have a header
 * of their own because only kernels that read texels need them.
 *
 * Each instruction set's *_lookup.h defines these. A quad is four lanes, and a `quad` holds one.
 *
 *   vu_from_quads(quads)              joins SIMD_QUADS of them
 *   vu_evens(a, b), vu_odds(a, b)     in each quad: a0 a2 b0 b2, and a1 a3 b1 b3
 *   vu_permute(a, order)              lane n takes lane order[n] % SIMD_WIDTH
 *   vu_permute_rows(top, bottom, order)
 *                                     the same within each ROW_LANES lanes, for orders below that,
 *                                     but the last two lanes of each quad take from `bottom`
 *   vu_lookup_16(table, index)        from 16 words; every index is below 16
 *   vu_load_bytes, vu_load_shorts     SIMD_WIDTH unsigned integers of 8 or 16 bits, widened
 *   vu_low_halves(a, b), vu_high_halves(a, b)
 *                                     that half of a's lane, with b's above it
 *   vf_from_halves(a, values)         vf_from_half of each lane's low and high half
 *   vf_less_product(a, b, c)          c - a * b, rounded once
 *   vf_less_product_where(mask, a, b, c)
 *                                     the same, or c's own bits
 *   vi_dot_pairs(a, b)                low * low + high * high, of each lane's signed halves
 *   vf_lookup_pairs(table, pairs, values)
 *                                     the entries for each lane's low and high half, both below 256
 */
#ifndef WEFT_SIMD_LOOKUP_H
#define WEFT_SIMD_LOOKUP_H

#include "simd/byte_table.h"
#include "simd/simd.h"

/* A loop of a few steps whose vectors should stay in registers. */
#if defined(WEFT_SANITIZED) /* With checks in it, unrolled code takes minutes to compile. */
#define UNROLLED_FOR for
#elif defined(__clang__) /* It would take GCC's limit as a count, before it knows the loop's. */
#define UNROLLED_FOR _Pragma("clang loop unroll(full)") for
#else
#define UNROLLED_FOR _Pragma("GCC unroll 8") for
#endif

/* Two quads side by side have two rows of four pixels, whatever the shape of a whole vector. So
 * rows of texels are loaded and permuted within groups of so many lanes. */
enum { SIMD_QUADS = SIMD_WIDTH / 4, ROW_LANES = SIMD_WIDTH < 8 ? SIMD_WIDTH : 8 };

typedef uint32_t quad __attribute__((vector_size(16)));

#if defined(SIMD_AVX512)
#include "simd/avx512_lookup.h"
#elif defined(SIMD_AVX2)
#include "simd/avx2_lookup.h"
#elif defined(SIMD_NEON)
#include "simd/neon_lookup.h"
#else
#include "simd/portable_lookup.h"
#endif

/* Bytes 0 and 2 of each lane, or bytes 1 and 3, as its halves. */
ALWAYS_INLINE vu vu_alternate_bytes(vu a, bool takes_odd) {
    typedef uint16_t halves __attribute__((vector_size(sizeof(vu))));
    return takes_odd ? (vu)((halves)a >> 8) : a & 0x00ff00ff;
}

/* In each quad, out[0] is a0 b0 a1 b1, and out[1] is a2 b2 a3 b3. */
ALWAYS_INLINE void vu_zip(vu a, vu b, vu out[2]) {
#if SIMD_WIDTH == 16
    out[0] = (vu)_mm512_unpacklo_epi32((__m512i)a, (__m512i)b);
    out[1] = (vu)_mm512_unpackhi_epi32((__m512i)a, (__m512i)b);
#elif SIMD_WIDTH == 8
    out[0] = (vu)_mm256_unpacklo_epi32((__m256i)a, (__m256i)b);
    out[1] = (vu)_mm256_unpackhi_epi32((__m256i)a, (__m256i)b);
#else
    out[0] = (vu){a[0], b[0], a[1], b[1]};
    out[1] = (vu){a[2], b[2], a[3], b[3]};
#endif
}

/* In each quad, lane j of out[i] is lane i of in[j]. */
ALWAYS_INLINE void vu_transpose_quads(const vu in[4], vu out[4]) {
    vu evens_01 = vu_evens(in[0], in[1]), evens_23 = vu_evens(in[2], in[3]);
    vu odds_01 = vu_odds(in[0], in[1]), odds_23 = vu_odds(in[2], in[3]);
    out[0] = vu_evens(evens_01, evens_23);
    out[1] = vu_evens(odds_01, odds_23);
    out[2] = vu_odds(evens_01, evens_23);
    out[3] = vu_odds(odds_01, odds_23);
}

/* Makes `count` vectors, of 1, 2 or 4 words a lane, into one for each word. */
ALWAYS_INLINE void vu_split_words(const vu *in, int count, vu *words) {
    if (count == 4) {
        vu_transpose_quads(in, words);
    } else if (count == 2) {
        words[0] = vu_evens(in[0], in[1]);
        words[1] = vu_odds(in[0], in[1]);
    } else {
        words[0] = in[0];
    }
}

/* The `count` words at each of the first 4 / count indices. */
ALWAYS_INLINE quad quad_gather(const uint8_t *base, const uint32_t *index, size_t stride,
                               int count) {
    typedef uint64_t quad_of_pairs __attribute__((vector_size(16)));
    if (count == 4) {
        quad whole;
        memcpy(&whole, base + index[0] * stride, sizeof whole);
        return whole;
    }
    if (count == 2) {
        uint64_t low, high;
        memcpy(&low, base + index[0] * stride, sizeof low);
        memcpy(&high, base + index[1] * stride, sizeof high);
        return (quad)(quad_of_pairs){low, high};
    }
    uint32_t words[4];
    UNROLLED_FOR (int n = 0; n < 4; n++) {
        memcpy(&words[n], base + index[n] * stride, sizeof words[n]);
    }
    return (quad){words[0], words[1], words[2], words[3]};
}

/* Loads `count` words, 1, 2 or 4, at each base + indices[n] * stride, and leaves each lane's words
 * together, as vu_split_words takes them. Plain loads outrun the processors' gather instructions,
 * and bring several words each. */
ALWAYS_INLINE void vu_gather_parts(const void *base, const vu *indices, size_t stride, int count,
                                   vu *parts) {
    const uint32_t *index = (const uint32_t *)indices;
    /* Reading the indices from memory is quicker than taking them out of a register. */
    __asm__("" : "+r"(index) : "m"(*indices));
    UNROLLED_FOR (int part = 0; part < count; part++) {
        quad quads[SIMD_QUADS];
        UNROLLED_FOR (int q = 0; q < SIMD_QUADS; q++) {
            quads[q] = quad_gather(base, index + 4 * q + 4 / count * part, stride, count);
        }
        parts[part] = vu_from_quads(quads);
    }
}

/* Lane n of words[w] is word w at base + indices[n] * stride; `count` is 1, 2 or 4. */
ALWAYS_INLINE void vu_gather(const void *base, const vu *indices, size_t stride, int count,
                             vu *words) {
    vu parts[4];
    vu_gather_parts(base, indices, stride, count, parts);
    vu_split_words(parts, count, words);
}

/* Gives each ROW_LANES lanes as many consecutive items of `size` bytes, a power of two up to 16,
 * as a vector for each word: from `first`, and then from `second`. Item n is in lane
 * vu_row_order(size)[n] of its group. */
ALWAYS_INLINE void vu_load_rows(const uint8_t *first, const uint8_t *second, int size, vu *words) {
    const int count = (size + 3) / 4;
    vu parts[4];
    UNROLLED_FOR (int part = 0; part < count; part++) {
        size_t at = (size_t)part * ROW_LANES * 4;
#if SIMD_WIDTH == 16
        parts[part] = vu_load_two_rows(first + at, second + at, size);
#else
        (void)second;
        parts[part] = size == 1   ? vu_load_bytes(first)
                      : size == 2 ? vu_load_shorts(first)
                                  : vu_load(first + at);
#endif
    }
    vu_split_words(parts, count, words);
}

ALWAYS_INLINE vu vu_row_order(int size) {
    uint32_t per_quad = 16 / (uint32_t)MAX(size, 4), per_part = per_quad * ROW_LANES / 4;
    vu item = vu_lane_numbers() % ROW_LANES;
    return item % per_part / per_quad * 4 + item / per_part * per_quad + item % per_quad;
}

#endif
