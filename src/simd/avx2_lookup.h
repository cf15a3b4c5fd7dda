/* lookup.h on AVX2. */
#ifndef WEFT_SIMD_AVX2_LOOKUP_H
#define WEFT_SIMD_AVX2_LOOKUP_H

ALWAYS_INLINE vu vu_from_quads(const quad *quads) {
    return (vu)_mm256_set_m128i((__m128i)quads[1], (__m128i)quads[0]);
}

ALWAYS_INLINE vu vu_evens(vu a, vu b) {
    return (vu)_mm256_shuffle_ps((vf)a, (vf)b, 0x88);
}

ALWAYS_INLINE vu vu_odds(vu a, vu b) {
    return (vu)_mm256_shuffle_ps((vf)a, (vf)b, 0xdd);
}

ALWAYS_INLINE vu vu_permute(vu a, vu order) {
    return (vu)_mm256_permutevar8x32_epi32((__m256i)a, (__m256i)order);
}

ALWAYS_INLINE vu vu_permute_rows(vu top, vu bottom, vu order) {
    return (vu)_mm256_blend_epi32((__m256i)vu_permute(top, order),
                                  (__m256i)vu_permute(bottom, order), 0xcc);
}

ALWAYS_INLINE vu vu_lookup_16(const uint32_t *table, vu index) {
    return vu_select((vmask)(index << 28), vu_permute(vu_load(table + 8), index),
                     vu_permute(vu_load(table), index));
}

ALWAYS_INLINE vu vu_load_bytes(const void *from) {
    return (vu)_mm256_cvtepu8_epi32(_mm_loadl_epi64(from));
}

ALWAYS_INLINE vu vu_load_shorts(const void *from) {
    return (vu)_mm256_cvtepu16_epi32(_mm_loadu_si128(from));
}

ALWAYS_INLINE vu vu_low_halves(vu a, vu b) {
    return (vu)_mm256_blend_epi16((__m256i)a, (__m256i)(b << 16), 0xaa);
}

ALWAYS_INLINE vu vu_high_halves(vu a, vu b) {
    return (vu)_mm256_blend_epi16((__m256i)(a >> 16), (__m256i)b, 0xaa);
}

ALWAYS_INLINE void vf_from_halves(vu a, vf values[2]) {
    const quad order = {0x05040100, 0x0d0c0908, 0x07060302, 0x0f0e0b0a};
    __m256i in_quads =
        _mm256_shuffle_epi8((__m256i)a, (__m256i)vu_from_quads((quad[]){order, order}));
    __m256i sorted = _mm256_permute4x64_epi64(in_quads, 0xd8);
    values[0] = _mm256_cvtph_ps(_mm256_castsi256_si128(sorted));
    values[1] = _mm256_cvtph_ps(_mm256_extracti128_si256(sorted, 1));
}

ALWAYS_INLINE vf vf_less_product(vf a, vf b, vf c) {
    return _mm256_fnmadd_ps(a, b, c);
}

ALWAYS_INLINE vf vf_less_product_where(vmask mask, vf a, vf b, vf c) {
    return vf_select(mask, vf_less_product(a, b, c), c);
}

ALWAYS_INLINE vi vi_dot_pairs(vu a, vu b) {
    return (vi)_mm256_madd_epi16((__m256i)a, (__m256i)b);
}

/* Plain loads outrun a gather instruction. */
ALWAYS_INLINE void vf_lookup_pairs(const byte_table *table, vu pairs, vf values[2]) {
    uint16_t stored[2 * SIMD_WIDTH];
    vu_store(stored, pairs);
    __asm__("" : "+m"(stored));
    UNROLLED_FOR (int half = 0; half < 2; half++) {
#define ENTRY(lane) _mm256_broadcast_ss(&table->values[stored[2 * (lane) + half]])
#define TWO(lane) _mm256_blend_ps(ENTRY(lane), ENTRY((lane) + 1), 0xaa)
        values[half] = _mm256_blend_ps(_mm256_blend_ps(TWO(0), TWO(2), 0xcc),
                                       _mm256_blend_ps(TWO(4), TWO(6), 0xcc), 0xf0);
#undef TWO
#undef ENTRY
    }
}

#endif
