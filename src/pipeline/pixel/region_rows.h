/* From the lanes of a whole region, which are in Morton order, to rows as wide as a vector. */
#ifndef WEFT_PIPELINE_PIXEL_REGION_ROWS_H
#define WEFT_PIPELINE_PIXEL_REGION_ROWS_H

#include "pipeline/pixel/tile_vectors.h"

/* The lane of the pixel at (x, y) in a block; or the number of a block in a region. */
#define morton_index(x, y) (((x)&1) | ((y)&1) << 1 | ((x)&2) << 1 | ((y)&2) << 2)

ALWAYS_INLINE size_t lane_in_region(size_t x, size_t y) {
    return morton_index(x / BLOCK_SIZE, y / BLOCK_SIZE) * BLOCK_PIXELS + morton_index(x, y);
}

/* Takes `a` and then `b` as runs of `length` lanes. `a` gets the even runs, and `b` the odd. */
ALWAYS_INLINE void deinterleave(vu *a, vu *b, uint32_t length) {
    vu lane = vu_lane_numbers(), even = lane + (lane & -length), odd = even + length;
    vmask is_of_a = vu_lt(lane, vu_splat(SIMD_WIDTH / 2));
    vu evens = vu_select(is_of_a, vu_permute(*a, even), vu_permute(*b, even));
    *b = vu_select(is_of_a, vu_permute(*a, odd), vu_permute(*b, odd));
    *a = evens;
}

/* The rows of SIMD_WIDTH pixels from (x, y) down, where a vector starts. */
ALWAYS_INLINE void load_region_rows(const uint32_t *lanes, size_t x, size_t y,
                                    vu rows[VECTOR_ROWS]) {
    UNROLLED_FOR (size_t i = 0; i < VECTOR_ROWS; i++) {
        rows[i] = vu_load(lanes + lane_in_region(x + i * VECTOR_COLUMNS, y));
    }
    UNROLLED_FOR (size_t i = 0; i < VECTOR_ROWS; i += 2) {
        deinterleave(&rows[i], &rows[i + 1], 2);
    }
    UNROLLED_FOR (size_t i = 2; i < VECTOR_ROWS; i++) {
        deinterleave(&rows[i - 2], &rows[i], BLOCK_SIZE);
    }
}

#endif
