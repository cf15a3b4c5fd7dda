/* Reading a vector's taps from its window: eight row loads and a few permutes, in place of two
 * loads for each lane. One permute reaches 64 halves, so the window is split into a table for each
 * 16-bit half of a texel. `size`, the texel's bytes, must be a constant of 1, 2 or 4. */
#ifndef WEFT_TEXTURE_KERNELS_WINDOW_H
#define WEFT_TEXTURE_KERNELS_WINDOW_H

#include "texture/kernels/kernels.h"

#if HAS_WINDOWS
/* For vu_permute_halves: the first half of each lane's `texel` and of the next, where a texel has
 * `halves` of them. */
ALWAYS_INLINE vu pair_order(vu texel, uint32_t halves) {
    return texel * vu_multiplier(as_halves(halves, halves)) + as_halves(0, halves);
}

/* Loads a window as four parts, or two if its texels have under four bytes. It has eight runs of
 * eight texels: the second is `second_run` bytes after the first, and each pair `next_part` bytes
 * after the one before. It also asks for four runs from `ahead`, as far apart. */
ALWAYS_INLINE void load_window(const uint8_t *first, size_t second_run, size_t next_part,
                               const uint8_t *ahead, int size, vu parts[4]) {
    const uint8_t *second = first + second_run, *runs[8];
    size_t last_part = 3 * next_part;
    /* With these four in registers, no run's address needs any arithmetic. */
    __asm__("" : "+r"(first), "+r"(second), "+r"(ahead), "+r"(last_part));
    UNROLLED_FOR (size_t part = 0; part < 4; part++) {
        size_t at = part < 3 ? part * next_part : last_part;
        runs[2 * part] = first + at;
        runs[2 * part + 1] = second + at;
        __builtin_prefetch(ahead + at);
    }
    const int part_count = size < 4 ? 2 : 4;
    UNROLLED_FOR (int part = 0; part < part_count; part++) {
        parts[part] = size < 4 ? vu_load_four_rows(runs + 4 * part, size)
                               : vu_load_two_rows(runs[2 * part], runs[2 * part + 1], size);
    }
}

/* One 16-bit half of each of a window's texels: as many as one permute reaches. */
typedef struct half_table {
    vu upper, lower;
} half_table;

/* For texels of four bytes. */
ALWAYS_INLINE half_table table_of_half(const vu parts[4], uint32_t half) {
    vu every_other = vu_lane_numbers() * as_halves(4, 4) + as_halves(half, half + 2);
    return (half_table){vu_permute_halves(parts[0], parts[1], every_other),
                        vu_permute_halves(parts[2], parts[3], every_other)};
}

ALWAYS_INLINE vu pick_halves(half_table table, vu order) {
    return vu_permute_halves(table.upper, table.lower, order);
}

/* Loads the window of vector `v`, and gives the number of each lane's first tap in it. */
ALWAYS_INLINE vu load_own_window(const uint8_t *texels, const footprints *taps, size_t v, int size,
                                 vu parts[4]) {
    const size_t pitch = (size_t)taps->row_pitch * size;
    const uint8_t *first = texels + (size_t)taps->window_index[v] * size;
    const uint8_t *ahead = first + (ptrdiff_t)(taps->to_next_packet + WINDOW_SIDE / 2) * size;
    /* Neighbours overlap, so they take turns to ask for the even and the odd rows. */
    load_window(first, pitch, 2 * pitch, ahead + v % 2 * pitch, size, parts);
    return (vu)vi_dot_pairs(taps->address[v] - taps->window_corner[v],
                            vu_splat(as_halves(1, WINDOW_SIDE)));
}

/* words[t] is tap t of vector `v`. */
ALWAYS_INLINE void pick_from_window(const uint8_t *texels, const footprints *taps, size_t v,
                                    int size, vu words[4]) {
    vu parts[4], first = load_own_window(texels, taps, v, size, parts);
    UNROLLED_FOR (int row = 0; row < 2; row++) {
        vu left = first + row * WINDOW_SIDE, *pair = words + 2 * row;
        if (size < 4) {
            pair[0] = pick_halves((half_table){parts[0], parts[1]}, pair_order(left, 1));
            pair[1] = pair[0] >> 16;
        } else {
            vmask is_lower = vu_lt(vu_splat(WINDOW_TEXELS / 2 - 1), left);
            pair[0] = vu_permute_64(parts, left, is_lower);
            pair[1] = vu_permute_64(parts, left + 1, is_lower);
        }
    }
}
#endif

#endif
