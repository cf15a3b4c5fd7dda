/* The vector layer on AVX-512 (F, DQ, BW, VL, CD); simd.h says what each operation does. */
#ifndef WEFT_SIMD_AVX512_H
#define WEFT_SIMD_AVX512_H

#include <immintrin.h>

typedef __mmask16 vmask;

ALWAYS_INLINE vf vf_fma(vf a, vf b, vf c) {
    return _mm512_fmadd_ps(a, b, c);
}

ALWAYS_INLINE vf vf_sqrt(vf a) {
    return _mm512_sqrt_ps(a);
}

ALWAYS_INLINE vf vf_floor(vf a) {
    return _mm512_roundscale_ps(a, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC);
}

ALWAYS_INLINE vf vf_ceil(vf a) {
    return _mm512_roundscale_ps(a, _MM_FROUND_TO_POS_INF | _MM_FROUND_NO_EXC);
}

ALWAYS_INLINE vf vf_trunc(vf a) {
    return _mm512_roundscale_ps(a, _MM_FROUND_TO_ZERO | _MM_FROUND_NO_EXC);
}

ALWAYS_INLINE vf vf_round(vf a) {
    return _mm512_roundscale_ps(a, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC);
}

ALWAYS_INLINE vf vf_min(vf a, vf b) {
    return _mm512_min_ps(a, b);
}

ALWAYS_INLINE vf vf_max(vf a, vf b) {
    return _mm512_max_ps(a, b);
}

ALWAYS_INLINE vi vi_min(vi a, vi b) {
    return (vi)_mm512_min_epi32((__m512i)a, (__m512i)b);
}

ALWAYS_INLINE vi vi_max(vi a, vi b) {
    return (vi)_mm512_max_epi32((__m512i)a, (__m512i)b);
}

ALWAYS_INLINE vu vu_min(vu a, vu b) {
    return (vu)_mm512_min_epu32((__m512i)a, (__m512i)b);
}

ALWAYS_INLINE vu vu_max(vu a, vu b) {
    return (vu)_mm512_max_epu32((__m512i)a, (__m512i)b);
}

ALWAYS_INLINE vi vi_truncate(vf a) {
    return (vi)_mm512_cvttps_epi32(a);
}

ALWAYS_INLINE vi vi_nearest(vf a) {
    return (vi)_mm512_cvtps_epi32(a);
}

ALWAYS_INLINE vf vf_from_half(vu a) {
    return _mm512_cvtph_ps(_mm512_cvtepi32_epi16((__m512i)a));
}

ALWAYS_INLINE vu vu_to_half(vf a) {
    return (vu)_mm512_cvtepu16_epi32(_mm512_maskz_cvtps_ph(0xffff, a, _MM_FROUND_TO_ZERO));
}

ALWAYS_INLINE vmask vf_eq(vf a, vf b) {
    return _mm512_cmp_ps_mask(a, b, _CMP_EQ_OQ);
}

ALWAYS_INLINE vmask vf_ne(vf a, vf b) {
    return _mm512_cmp_ps_mask(a, b, _CMP_NEQ_UQ);
}

ALWAYS_INLINE vmask vf_lt(vf a, vf b) {
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
}

ALWAYS_INLINE vmask vf_le(vf a, vf b) {
    return _mm512_cmp_ps_mask(a, b, _CMP_LE_OQ);
}

ALWAYS_INLINE vmask vi_lt(vi a, vi b) {
    return _mm512_cmplt_epi32_mask((__m512i)a, (__m512i)b);
}

ALWAYS_INLINE vmask vu_lt(vu a, vu b) {
    return _mm512_cmplt_epu32_mask((__m512i)a, (__m512i)b);
}

ALWAYS_INLINE vmask vu_eq(vu a, vu b) {
    return _mm512_cmpeq_epi32_mask((__m512i)a, (__m512i)b);
}

ALWAYS_INLINE vmask vu_ne(vu a, vu b) {
    return _mm512_cmpneq_epi32_mask((__m512i)a, (__m512i)b);
}

ALWAYS_INLINE vmask vmask_and(vmask a, vmask b) {
    return a & b;
}

ALWAYS_INLINE vmask vmask_or(vmask a, vmask b) {
    return a | b;
}

ALWAYS_INLINE vmask vmask_not(vmask a) {
    return (vmask)~a;
}

ALWAYS_INLINE uint32_t vmask_bits(vmask a) {
    /* GCC 12 would fuse the widening with the comparison, then spill 16 bits and reload 32. */
    __asm__("" : "+k"(a));
    return a;
}

ALWAYS_INLINE vu vu_from_mask(vmask a) {
    return (vu)_mm512_movm_epi32(a);
}

ALWAYS_INLINE vmask vmask_from_vu(vu a) {
    return _mm512_movepi32_mask((__m512i)a);
}

ALWAYS_INLINE vu vu_select(vmask mask, vu if_set, vu if_clear) {
    return (vu)_mm512_mask_blend_epi32(mask, (__m512i)if_clear, (__m512i)if_set);
}

ALWAYS_INLINE vu vu_shuffle_quads(vu a, vu order) {
    return (vu)_mm512_permutevar_ps((vf)a, (__m512i)order);
}

ALWAYS_INLINE vu vu_pack_quads(vu a, uint32_t lanes) {
    return (vu)_mm512_mask_compress_epi32((__m512i)a, (vmask)lanes, (__m512i)a);
}

#endif
