/* lookup.h on AVX-512. */
#ifndef WEFT_SIMD_AVX512_LOOKUP_H
#define WEFT_SIMD_AVX512_LOOKUP_H

ALWAYS_INLINE vu vu_from_quads(const quad *quads) {
    __m256i low = _mm256_set_m128i((__m128i)quads[1], (__m128i)quads[0]);
    __m256i high = _mm256_set_m128i((__m128i)quads[3], (__m128i)quads[2]);
    return (vu)_mm512_inserti64x4(_mm512_castsi256_si512(low), high, 1);
}

ALWAYS_INLINE vu vu_evens(vu a, vu b) {
    return (vu)_mm512_shuffle_ps((vf)a, (vf)b, 0x88);
}

ALWAYS_INLINE vu vu_odds(vu a, vu b) {
    return (vu)_mm512_shuffle_ps((vf)a, (vf)b, 0xdd);
}

ALWAYS_INLINE vu vu_permute(vu a, vu order) {
    return (vu)_mm512_permutexvar_epi32((__m512i)order, (__m512i)a);
}

ALWAYS_INLINE vu vu_permute_rows(vu top, vu bottom, vu order) {
    vu from_either = order | (vu_lane_numbers() & ROW_LANES) | (vu_lane_numbers() & 2) << 3;
    return (vu)_mm512_permutex2var_epi32((__m512i)top, (__m512i)from_either, (__m512i)bottom);
}

ALWAYS_INLINE vu vu_lookup_16(const uint32_t *table, vu index) {
    return vu_permute(vu_load(table), index);
}

ALWAYS_INLINE vu vu_load_bytes(const void *from) {
    return (vu)_mm512_cvtepu8_epi32(_mm_loadu_si128(from));
}

ALWAYS_INLINE vu vu_load_shorts(const void *from) {
    return (vu)_mm512_cvtepu16_epi32(_mm256_loadu_si256(from));
}

/* Eight lanes from each address. Items of a `size` under four bytes are widened. */
ALWAYS_INLINE vu vu_load_two_rows(const void *low, const void *high, int size) {
    if (size == 1)
        return (vu)_mm512_cvtepu8_epi32(
            _mm_unpacklo_epi64(_mm_loadl_epi64(low), _mm_loadl_epi64(high)));
    if (size == 2)
        return (vu)_mm512_cvtepu16_epi32(
            _mm256_set_m128i(_mm_loadu_si128(high), _mm_loadu_si128(low)));
    return (vu)_mm512_inserti64x4(_mm512_castsi256_si512(_mm256_loadu_si256(low)),
                                  _mm256_loadu_si256(high), 1);
}

/* Eight halves from each address. Items of one byte are widened. */
ALWAYS_INLINE vu vu_load_four_rows(const uint8_t *const rows[4], int size) {
    __m128i parts[4];
    UNROLLED_FOR (int i = 0; i < 4; i++) {
        parts[i] = size == 1 ? _mm_loadl_epi64((const void *)rows[i])
                             : _mm_loadu_si128((const void *)rows[i]);
    }
    if (size == 1)
        return (vu)_mm512_cvtepu8_epi16(_mm256_set_m128i(_mm_unpacklo_epi64(parts[2], parts[3]),
                                                         _mm_unpacklo_epi64(parts[0], parts[1])));
    return vu_from_quads((quad[]){(quad)parts[0], (quad)parts[1], (quad)parts[2], (quad)parts[3]});
}

/* Every other lane of `a` and then of `b`, from the `first`, which is 0 or 1. */
ALWAYS_INLINE vu vu_deinterleave(vu a, vu b, uint32_t first) {
    return (vu)_mm512_permutex2var_epi32((__m512i)a, (__m512i)(2 * vu_lane_numbers() + first),
                                         (__m512i)b);
}

/* Lane n takes lane order[n] % 32 of the first two `parts`, or where `is_later` of the last two.
 * The first permute keeps the order in the lanes that it leaves to the second. */
ALWAYS_INLINE vu vu_permute_64(const vu parts[4], vu order, vmask is_later) {
    __m512i later = _mm512_mask2_permutex2var_epi32((__m512i)parts[2], (__m512i)order, is_later,
                                                    (__m512i)parts[3]);
    return (vu)_mm512_mask2_permutex2var_epi32((__m512i)parts[0], later, _knot_mask16(is_later),
                                               (__m512i)parts[1]);
}

/* Quads 0 and 2 of `a`, and then of `b`. */
ALWAYS_INLINE vf vf_even_quads(vf a, vf b) {
    return _mm512_shuffle_f32x4(a, b, 0x88);
}

ALWAYS_INLINE vf vf_odd_quads(vf a, vf b) {
    return _mm512_shuffle_f32x4(a, b, 0xdd);
}

ALWAYS_INLINE vu vu_low_halves(vu a, vu b) {
    vu order = vu_lane_numbers() * 0x20002 + (32 << 16);
    return (vu)_mm512_permutex2var_epi16((__m512i)a, (__m512i)order, (__m512i)b);
}

ALWAYS_INLINE vu vu_high_halves(vu a, vu b) {
    vu order = vu_lane_numbers() * 0x20002 + (33 << 16 | 1);
    return (vu)_mm512_permutex2var_epi16((__m512i)a, (__m512i)order, (__m512i)b);
}

ALWAYS_INLINE void vf_from_halves(vu a, vf values[2]) {
    vu order = (vu_lane_numbers() % 8 * 4 + vu_lane_numbers() / 8) * 0x10001 + (2 << 16);
    __m512i sorted = _mm512_permutexvar_epi16((__m512i)order, (__m512i)a);
    values[0] = _mm512_cvtph_ps(_mm512_castsi512_si256(sorted));
    values[1] = _mm512_cvtph_ps(_mm512_extracti64x4_epi64(sorted, 1));
}

ALWAYS_INLINE vf vf_less_product(vf a, vf b, vf c) {
    return _mm512_fnmadd_ps(a, b, c);
}

ALWAYS_INLINE vf vf_less_product_where(vmask mask, vf a, vf b, vf c) {
    return _mm512_mask3_fnmadd_ps(a, b, c, mask);
}

ALWAYS_INLINE vi vi_dot_pairs(vu a, vu b) {
    return (vi)_mm512_madd_epi16((__m512i)a, (__m512i)b);
}

/* One permute covers 64 entries. The first of each two keeps the index in the lanes that it leaves
 * to the second. */
ALWAYS_INLINE vu lookup_256_shorts(const uint16_t *table, __m512i index, __mmask32 bit_6,
                                   __mmask32 bit_7) {
    __m512i halves[2];
    UNROLLED_FOR (int half = 0; half < 2; half++) {
        const __m512i *rows = (const __m512i *)table + 4 * half;
        __m512i upper = _mm512_mask2_permutex2var_epi16(rows[2], index, bit_6, rows[3]);
        halves[half] = _mm512_mask2_permutex2var_epi16(rows[0], upper, ~bit_6, rows[1]);
    }
    return (vu)_mm512_mask_blend_epi16(bit_7, halves[0], halves[1]);
}

ALWAYS_INLINE void vf_lookup_pairs(const byte_table *table, vu pairs, vf values[2]) {
    __m512i index = (__m512i)pairs;
    __mmask32 bit_6 = _mm512_test_epi16_mask(index, _mm512_set1_epi16(0x40));
    __mmask32 bit_7 = _mm512_test_epi16_mask(index, _mm512_set1_epi16(0x80));
    vu low = lookup_256_shorts(table->low_halves, index, bit_6, bit_7);
    vu high = lookup_256_shorts(table->high_halves, index, bit_6, bit_7);
    values[0] = (vf)vu_low_halves(low, high);
    values[1] = (vf)vu_high_halves(low, high);
}

#endif
