/* Scalar float operations with the same bits on every platform. The vector layer matches them. */
#ifndef WEFT_BASE_FLOAT_MATH_H
#define WEFT_BASE_FLOAT_MATH_H

#include "base/util.h"

#define FLOAT_SIGN 0x80000000u
#define FLOAT_MAGNITUDE 0x7fffffffu
#define FLOAT_EXPONENT 0x7f800000u
#define FLOAT_FRACTION 0x007fffffu

enum {
    HALF_SIGN = 0x8000,
    HALF_MAGNITUDE = 0x7fff,
    HALF_EXPONENT = 0x7c00,
    HALF_FRACTION = 0x03ff,
    HALF_QUIET_BIT = 0x0200,
    HALF_LARGEST = 0x7bff,
    HALF_TO_FLOAT_SHIFT = 23 - 10,        /* the difference in fraction bits */
    HALF_TO_FLOAT_BIAS = (127 - 15) << 23 /* and in exponent bias, as a float's bits */
};

static inline float flush_denormal(float value) {
    uint32_t bits = float_bits(value);
    return bits_float(bits & FLOAT_EXPONENT ? bits : bits & FLOAT_SIGN);
}

/* a * b + c, rounded once. Some C libraries get fmaf wrong, so it is not used. */
static inline float fused_multiply_add(float a, float b, float c) {
#ifdef __FP_FAST_FMAF
    return __builtin_fmaf(a, b, c);
#else
    double product = (double)a * b, sum = product + c; /* The product is exact. */
    uint64_t bits;
    memcpy(&bits, &sum, sizeof bits);
    /* Rounding twice only errs when the first rounding lands half way between two floats. */
    const uint64_t float_ulp = UINT64_C(1) << (52 - 23);
    if (bits % float_ulp == float_ulp / 2) {
        double part = sum - product, lost = (product - (sum - part)) + (c - part);
        if (lost != 0)
            bits = (lost > 0) == (sum > 0) ? bits + 1 : bits - 1;
        memcpy(&sum, &bits, sizeof sum);
    }
    return (float)sum;
#endif
}

/* Exact, denormals included. Bits above the low 16 are ignored; a NaN comes out quiet. */
static inline float half_to_float(uint32_t half) {
    uint32_t sign = (half & HALF_SIGN) << 16, magnitude = half & HALF_MAGNITUDE;
    if (!(half & HALF_EXPONENT)) /* A denormal counts in units of 2^-24. */
        return bits_float(sign | float_bits((float)magnitude * 0x1p-24f));
    uint32_t widened = magnitude << HALF_TO_FLOAT_SHIFT;
    if (magnitude < HALF_EXPONENT)
        return bits_float(sign | (widened + HALF_TO_FLOAT_BIAS));
    uint32_t quiet = magnitude > HALF_EXPONENT ? HALF_QUIET_BIT << HALF_TO_FLOAT_SHIFT : 0;
    return bits_float(sign | FLOAT_EXPONENT | widened | quiet);
}

/* Rounds toward zero, so that a finite value stays finite (D3D11.3 §3.2.2). */
static inline uint32_t float_to_half(float value) {
    uint32_t sign = float_bits(value) >> 16 & HALF_SIGN;
    uint32_t magnitude = float_bits(value) & FLOAT_MAGNITUDE;
    if (magnitude >= FLOAT_EXPONENT)
        return sign | HALF_EXPONENT | (magnitude >> HALF_TO_FLOAT_SHIFT & HALF_FRACTION) |
               (magnitude > FLOAT_EXPONENT ? HALF_QUIET_BIT : 0);
    if (magnitude >= float_bits(0x1p16f))
        return sign | HALF_LARGEST;
    if (magnitude >= float_bits(0x1p-14f)) /* the least normal half */
        return sign | (magnitude - HALF_TO_FLOAT_BIAS) >> HALF_TO_FLOAT_SHIFT;
    return sign | (uint32_t)(bits_float(magnitude) * 0x1p24f);
}

#endif
