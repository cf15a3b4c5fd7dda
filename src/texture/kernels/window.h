/* Reading a vector's taps from its window: eight row loads and a few permutes, in place of two
 * loads for each lane. One permute reaches 64 halves, so the window is split into a table for each
 * 16-bit half of a texel. `size`, the texel's bytes, must be a constant of 1, 2 or 4. */
#ifndef WEFT_TEXTURE_KERNELS_WINDOW_H
#define WEFT_TEXTURE_KERNELS_WINDOW_H

#include "texture/kernels/kernels.h"

#if HAS_WINDOWS
/* One half of a vector's taps. Each lane has the left tap's in its low half, and the right's in its
 * high half. A texel of one byte is widened to a half. */
typedef struct tap_halves {
    vu top, bottom;
} tap_halves;

/* For vu_permute_halves: the first half of each lane's `texel` and of the next, where a texel has
 * `halves` of them. */
ALWAYS_INLINE vu pair_order(vu texel, uint32_t halves) {
    return texel * vu_multiplier(as_halves(halves, halves)) + as_halves(0, halves);
}

/* tables[h] is half h of the window's upper 32 texels, and of its lower ones. It also asks for the
 * rows that are `ahead` bytes on. */
ALWAYS_INLINE void load_window(const uint8_t *row, size_t pitch, ptrdiff_t ahead, int size,
                               vu tables[2][2]) {
    UNROLLED_FOR (int part = 0; part < 2; part++) {
        const uint8_t *rows[WINDOW_SIDE / 2];
        UNROLLED_FOR (int i = 0; i < WINDOW_SIDE / 2; i++) {
            rows[i] = row;
            __builtin_prefetch(row + ahead);
            row += pitch;
            __asm__("" : "+r"(row)); /* Otherwise each row's offset would take a register. */
        }
        if (size < 4) {
            tables[0][part] = vu_load_four_rows(rows, size);
            continue;
        }
        vu upper = vu_load_two_rows(rows[0], rows[1], size),
           lower = vu_load_two_rows(rows[2], rows[3], size);
        UNROLLED_FOR (uint32_t half = 0; half < 2; half++) {
            vu every_other = vu_lane_numbers() * as_halves(4, 4) + as_halves(half, half + 2);
            tables[half][part] = vu_permute_halves(upper, lower, every_other);
        }
    }
}

/* `pitch` is in bytes. */
ALWAYS_INLINE void pick_from_window(const uint8_t *texels, size_t pitch, const footprints *taps,
                                    size_t v, int size, tap_halves halves[2]) {
    vu tables[2][2], from_corner = taps->address[v] - taps->window_corner[v];
    load_window(texels + (size_t)taps->window_index[v] * size, pitch,
                (ptrdiff_t)(taps->to_next_packet + WINDOW_SIDE / 2) * size, size, tables);
    vu top = pair_order((vu)vi_dot_pairs(from_corner, vu_splat(as_halves(1, WINDOW_SIDE))), 1);
    vu bottom = top + as_halves(WINDOW_SIDE, WINDOW_SIDE);
    UNROLLED_FOR (int h = 0; h < (size + 1) / 2; h++) {
        halves[h] = (tap_halves){vu_permute_halves(tables[h][0], tables[h][1], top),
                                 vu_permute_halves(tables[h][0], tables[h][1], bottom)};
    }
}
#endif

#endif
