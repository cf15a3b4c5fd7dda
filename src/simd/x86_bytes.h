/* bytes.h on AVX2 and AVX-512, whose instructions here differ only in width. */
#ifndef WEFT_SIMD_X86_BYTES_H
#define WEFT_SIMD_X86_BYTES_H

#if SIMD_WIDTH == 16
#define X86(name, a, b) (vu) _mm512_##name((__m512i)(a), (__m512i)(b))
#else
#define X86(name, a, b) (vu) _mm256_##name((__m256i)(a), (__m256i)(b))
#endif

/* For a byte shuffle: the same `bytes` of each lane. A byte of 0x80 stands for zero. */
ALWAYS_INLINE vu order_in_lanes(uint32_t bytes) {
    return vu_lane_numbers() % 4 * 0x04040404 + bytes;
}

/* As vu_splat, but hidden from the compiler, which would multiply by several shifts and adds. */
ALWAYS_INLINE vu vu_multiplier(uint32_t value) {
    vu multiplier = vu_splat(value);
    __asm__("" : "+v"(multiplier));
    return multiplier;
}

ALWAYS_INLINE vu vu_byte(vu a, int byte) {
    return byte == 0   ? a & 0xff
           : byte == 3 ? a >> 24
                       : X86(shuffle_epi8, a, order_in_lanes(0x80808000 + (uint32_t)byte));
}

ALWAYS_INLINE vu vu_min_halves(vu a, vu b) {
    return X86(min_epu16, a, b);
}

ALWAYS_INLINE vu vu_max_halves(vu a, vu b) {
    return X86(max_epu16, a, b);
}

ALWAYS_INLINE vu vu_middle_halves(vu a, vu b) {
#if SIMD_WIDTH == 16
    return (vu)_mm512_mask_shuffle_epi8((__m512i)(a >> 8), 0xcccccccccccccccc, (__m512i)b,
                                        (__m512i)order_in_lanes(0x02010000));
#else
    return (vu)_mm256_blend_epi16((__m256i)(a >> 8), (__m256i)(b << 8), 0xaa);
#endif
}

ALWAYS_INLINE void vu_bytes_from_pairs(const vu top[2], const vu bottom[2], vu taps[4]) {
    const vu transpose = vu_lane_numbers() % 4 * 0x01010101 + 0x0c080400;
    vu rows[2][2]; /* bytes 0 and 1 of each quad's eight texels, then bytes 2 and 3 */
    UNROLLED_FOR (int row = 0; row < 2; row++) {
        vu first = X86(shuffle_epi8, (row ? bottom : top)[0], transpose);
        vu second = X86(shuffle_epi8, (row ? bottom : top)[1], transpose);
        rows[row][0] = X86(unpacklo_epi32, first, second);
        rows[row][1] = X86(unpackhi_epi32, first, second);
    }
    UNROLLED_FOR (int half = 0; half < 2; half++) {
        taps[2 * half] = X86(unpacklo_epi8, rows[0][half], rows[1][half]);
        taps[2 * half + 1] = X86(unpackhi_epi8, rows[0][half], rows[1][half]);
    }
}

/* That byte of each lane, as both of its halves. */
ALWAYS_INLINE vu vu_byte_twice(vu a, uint32_t byte) {
    return X86(shuffle_epi8, a, order_in_lanes(0x80008000 + byte * 0x10001));
}

/* The halves (256 - f, f), where f is the low byte. */
ALWAYS_INLINE vu across_weights(vu fraction) {
    return (vu)(((vhalves)vu_byte_twice(fraction, 0) ^ (vhalves)vu_splat(0xffff)) +
                (vhalves)vu_splat(257));
}

/* 1 where the low byte of `down` is zero, and otherwise 0. */
ALWAYS_INLINE vu across_doublings(vu down) {
    return X86(subs_epu16, vu_splat(1), vu_byte_twice(down, 0));
}

/* `down` is the bytes (256 - f, f) twice. A byte cannot hold 256, so where it would need that, it
 * is halved and `across` is doubled. */
ALWAYS_INLINE byte_weights byte_weights_of(vu across, vu down) {
    vu bytes = X86(mullo_epi16, vu_byte_twice(down, 0), vu_multiplier(0x00ff00ff)) + 0x01000100;
    return (byte_weights){across_weights(across) << across_doublings(down),
                          bytes >> across_doublings(down)};
}

/* A quicker `down`, to go with across_weights. Outside `has_down`, where f is 0, it weighs both
 * rows alike, so there the bottom taps must repeat the top ones. */
ALWAYS_INLINE vu repeated_down_weights(vu fraction, vmask has_down) {
    vu bytes = (X86(shuffle_epi8, fraction, order_in_lanes(0)) ^ 0x00ff00ff) + 0x00010001;
    return vu_select(has_down, bytes, vu_splat(0x80808080));
}

/* The multiplier takes signed texels, so 128 is taken from each and given back to the sum. */
ALWAYS_INLINE vf vf_weigh_bytes(vu taps, byte_weights weights) {
    vu columns = X86(maddubs_epi16, weights.down, taps ^ 0x80808080);
    return vf_from_int(vi_dot_pairs(columns, weights.across) + (128 << 16));
}

#if SIMD_WIDTH == 16
/* Only AVX-512 can permute halves across two vectors. Half n of the result is half order[n] % 64
 * of `low` followed by `high`. */
ALWAYS_INLINE vu vu_permute_halves(vu low, vu high, vu order) {
    return (vu)_mm512_permutex2var_epi16((__m512i)low, (__m512i)order, (__m512i)high);
}

/* As vu_bytes_from_pairs for two bytes, from a half of the left and of the right texel in each
 * lane of `top` and `bottom`. */
ALWAYS_INLINE void vu_bytes_from_halves(vu top, vu bottom, vu taps[2]) {
    const __m512i swap = (__m512i)order_in_lanes(0x02030001);
    __mmask64 odd = 0xaaaaaaaaaaaaaaaa, even = 0x5555555555555555;
    /* Hidden from the compiler, which would make them again in each round of a loop. */
    __asm__("" : "+k"(odd));
    __asm__("" : "+k"(even));
    taps[0] = (vu)_mm512_mask_shuffle_epi8((__m512i)top, odd, (__m512i)bottom, swap);
    taps[1] = (vu)_mm512_mask_shuffle_epi8((__m512i)bottom, even, (__m512i)top, swap);
}
#endif

#undef X86
#endif
