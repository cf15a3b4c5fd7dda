/* bytes.h in plain C, which also serves NEON. */
#ifndef WEFT_SIMD_PORTABLE_BYTES_H
#define WEFT_SIMD_PORTABLE_BYTES_H

ALWAYS_INLINE vu vu_byte(vu a, int byte) {
    return a >> 8 * byte & 0xff;
}

ALWAYS_INLINE vu vu_min_halves(vu a, vu b) {
    return a ^ ((a ^ b) & (vu)((vhalves)a > (vhalves)b));
}

ALWAYS_INLINE vu vu_max_halves(vu a, vu b) {
    return a ^ b ^ vu_min_halves(a, b);
}

ALWAYS_INLINE vu vu_middle_halves(vu a, vu b) {
    return vu_low_halves(a >> 8, b >> 8);
}

ALWAYS_INLINE void vu_bytes_from_pairs(const vu top[2], const vu bottom[2], vu taps[4]) {
    const uint32_t even = 0x00ff00ff;
    vu even_bytes[2], odd_bytes[2]; /* of the top and bottom tap, on the left and on the right */
    UNROLLED_FOR (int side = 0; side < 2; side++) {
        vu upper = side ? vu_odds(top[0], top[1]) : vu_evens(top[0], top[1]);
        vu lower = side ? vu_odds(bottom[0], bottom[1]) : vu_evens(bottom[0], bottom[1]);
        even_bytes[side] = (upper & even) | (vu)((vhalves)lower << 8);
        odd_bytes[side] = (vu)((vhalves)upper >> 8) | (lower & ~even);
    }
    taps[0] = vu_low_halves(even_bytes[0], even_bytes[1]);
    taps[1] = vu_low_halves(odd_bytes[0], odd_bytes[1]);
    taps[2] = vu_high_halves(even_bytes[0], even_bytes[1]);
    taps[3] = vu_high_halves(odd_bytes[0], odd_bytes[1]);
}

ALWAYS_INLINE byte_weights byte_weights_of(vu across, vu down) {
    return (byte_weights){(vu)vf_from_int((vi)(across & 0xff)),
                          vu_low_halves(down & 0xff, down & 0xff)};
}

/* Each column's sum fits in 16 bits, and the whole in a float's 24. */
ALWAYS_INLINE vf vf_weigh_bytes(vu taps, byte_weights weights) {
    vhalves down = (vhalves)weights.down;
    vu columns = (vu)(((vhalves)taps & 0xff) * (256 - down) + ((vhalves)taps >> 8) * down);
    vf left = vf_from_int((vi)(columns & 0xffff)), right = vf_from_int((vi)(columns >> 16));
    return left * 256 + (right - left) * (vf)weights.across;
}

#endif
