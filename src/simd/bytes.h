/* The vector layer's work on bytes and 16-bit halves, for addressing and filtering 8-bit texels.
 * x86_bytes.h and portable_bytes.h define these:
 *
 *   vu_byte(a, n)                     byte n of each lane, for a constant n
 *   vu_min_halves, vu_max_halves      of each lane's unsigned halves
 *   vu_middle_halves(a, b)            bytes 1 and 2 of a's lane, with those of b's above them
 *   vu_bytes_from_pairs(top, bottom, taps)
 *                                     byte c of four texels becomes taps[c], in the order top left,
 *                                     bottom left, top right, bottom right. Each quad of top[h] has
 *                                     the left and right texel of its lanes 2h and 2h + 1
 *   byte_weights_of(across, down)     from the low byte of each: the right and bottom taps' weights
 *                                     in 256ths
 *   vf_weigh_bytes(taps, weights)     the bilinear sum of each lane's four bytes, in 65536ths
 */
#ifndef WEFT_SIMD_BYTES_H
#define WEFT_SIMD_BYTES_H

#include "simd/lookup.h"

typedef uint16_t vhalves __attribute__((vector_size(sizeof(vu))));

/* Each instruction set keeps them in the form that it multiplies by. */
typedef struct byte_weights {
    vu across, down;
} byte_weights;

#if SIMD_WIDTH > 4
#include "simd/x86_bytes.h"
#else
#include "simd/portable_bytes.h"
#endif

/* Whether neither half of a lane of `a` is above that of `limit`. */
ALWAYS_INLINE vmask vu_halves_within(vu a, vu limit) {
    return vu_eq(vu_max_halves(a, limit), limit);
}

#endif
