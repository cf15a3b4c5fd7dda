/* The quick way through a region of a direct tile that a triangle wholly covers. Its depth is
 * tested along the rows of the depth-stencil view, with no shuffling into quads, and usually all
 * passes or all fails. */
#ifndef WEFT_PIPELINE_RASTER_COVERED_REGION_H
#define WEFT_PIPELINE_RASTER_COVERED_REGION_H

#include "pipeline/pixel/tile_vectors.h"
#include "pipeline/raster/edges.h"

typedef enum visibility { ALL_HIDDEN, SOME_VISIBLE, ALL_VISIBLE } visibility;

/* Whether the region at (left, top) is within `area` and inside every edge. */
ALWAYS_INLINE bool covers_region(const edge edges[3], box area, int32_t left, int32_t top) {
    const int32_t right = left + REGION_SIZE - 1, bottom = top + REGION_SIZE - 1;
    int32_t signs = (left - area.left) | (top - area.top) | (area.right - 1 - right) |
                    (area.bottom - 1 - bottom);
    for (const edge *e = edges; e < edges + 3; e++)
        signs |= e->c + MIN(e->a * left, e->a * right) + MIN(e->b * top, e->b * bottom);
    return signs >= 0;
}

/* `bits` is the test's depth_bits. */
ALWAYS_INLINE visibility test_rows(const tile *t, const queued_primitive *queued, uint32_t left,
                                   uint32_t top, uint32_t bits) {
    enum { ROW_VECTORS = REGION_SIZE / SIMD_WIDTH };
    const depth_stencil_test *test = &t->stage->test;
    const size_t pitch = t->rows[DEPTH_ATTACHMENT].pitch;
    uint8_t *const first = t->rows[DEPTH_ATTACHMENT].data + top * pitch + left * sizeof(uint32_t);
    const uint32_t depth_mask = test->depth_mask;
    float row_depths[REGION_SIZE]; /* the two terms of plane_at */
    vf column_depths[ROW_VECTORS];
    UNROLLED_FOR (uint32_t v = 0; v < ROW_VECTORS; v++) {
        vu n = vu_lane_numbers() + v * SIMD_WIDTH;
        plane_position at = plane_position_of(queued, left + n, top + n);
        vu_store(row_depths + v * SIMD_WIDTH,
                 (vu)(queued->value[PLANE_Z] + queued->dy[PLANE_Z] * at.y));
        column_depths[v] = queued->dx[PLANE_Z] * at.x;
    }
    vu texels[REGION_SIZE][ROW_VECTORS], least = vu_splat(UINT32_MAX), most = vu_splat(0);
    for (size_t y = 0; y < REGION_SIZE; y++)
        UNROLLED_FOR (size_t v = 0; v < ROW_VECTORS; v++) {
            vu depth = quantize_depth(row_depths[y] + column_depths[v], queued->min_depth,
                                      queued->max_depth, bits);
            vu old = vu_load(first + y * pitch + v * sizeof(vu)), stored = old & depth_mask;
            vu difference = difference_from_low(test->depth, depth, stored);
            least = vu_min(least, difference);
            most = vu_max(most, difference);
            texels[y][v] = old ^ stored ^ depth;
        }
    if (vmask_all(vu_lt(vu_splat(test->depth.extent), least)))
        return ALL_HIDDEN;
    if (vmask_any(vu_lt(vu_splat(test->depth.extent), most)))
        return SOME_VISIBLE;
    if (t->stage->writes_early)
        for (size_t y = 0; y < REGION_SIZE; y++)
            UNROLLED_FOR (size_t v = 0; v < ROW_VECTORS; v++) {
                vu_store(first + y * pitch + v * sizeof(vu), texels[y][v]);
            }
    return ALL_VISIBLE;
}

/* Makes the early test of a covered region. SOME_VISIBLE means that it has changed nothing, and
 * that the region is still to be scanned. */
ALWAYS_INLINE visibility test_covered_region(const tile *t, const queued_primitive *queued,
                                             uint32_t left, uint32_t top) {
    const depth_stencil_test *test = &t->stage->test;
    if (!tests_early(t->stage))
        return ALL_VISIBLE;
    if (test->has_stencil || test->has_bounds || t->rows[DEPTH_ATTACHMENT].texel_bytes != 4)
        return SOME_VISIBLE;
    return test->depth_bits == 32 ? test_rows(t, queued, left, top, 32)
                                  : test_rows(t, queued, left, top, 24);
}

#endif
