/* Rasterizing large triangles into a direct tile.
 *
 * Most regions are wholly covered. Their depth is tested along the rows of the depth-stencil view,
 * with no shuffling into quads, and usually all passes or all fails. */
#include "pipeline/raster/scan.h"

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

enum { ROW_VECTORS = REGION_SIZE / SIMD_WIDTH };

ALWAYS_INLINE void store_rows(uint8_t *first, size_t pitch, vu texels[REGION_SIZE][ROW_VECTORS],
                              bool streams) {
#pragma GCC unroll 16
    for (size_t y = 0; y < REGION_SIZE; y++)
        UNROLLED_FOR (size_t v = 0; v < ROW_VECTORS; v++) {
            if (streams)
                stream_vector(first + y * pitch + v * sizeof(vu), texels[y][v]);
            else
                vu_store(first + y * pitch + v * sizeof(vu), texels[y][v]);
        }
}

/* `bits` is the test's depth_bits. A region that `is_unfilled` is tested against the texel of its
 * fast clear, and needs no filling if all of it is then written. */
ALWAYS_INLINE visibility test_rows(tile *t, const queued_primitive *queued, uint32_t left,
                                   uint32_t top, uint32_t bits, bool is_unfilled) {
    const comparison test = t->stage->test.depth;
    const size_t pitch = t->rows[DEPTH_ATTACHMENT].pitch;
    uint8_t *const first = t->rows[DEPTH_ATTACHMENT].data + top * pitch + left * sizeof(uint32_t);
    const uint32_t depth_mask = bits == 32 ? UINT32_MAX : t->stage->test.depth_mask;
    const float min_depth = queued->min_depth, max_depth = queued->max_depth;
    const vu cleared = vu_load(cleared_texels(t, DEPTH_ATTACHMENT));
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
#pragma GCC unroll 16
    for (size_t y = 0; y < REGION_SIZE; y++)
        UNROLLED_FOR (size_t v = 0; v < ROW_VECTORS; v++) {
            vu depth = quantize_depth(row_depths[y] + column_depths[v], min_depth, max_depth, bits);
            uint8_t *at = first + y * pitch + v * sizeof(vu);
            vu old = is_unfilled ? cleared : vu_load(at), stored = old & depth_mask;
            vu difference = difference_from_low(test, depth, stored);
            least = vu_min(least, difference);
            most = vu_max(most, difference);
            texels[y][v] = old ^ stored ^ depth;
        }
    if (vmask_all(vu_lt(vu_splat(test.extent), least)))
        return ALL_HIDDEN;
    if (vmask_any(vu_lt(vu_splat(test.extent), most)))
        return SOME_VISIBLE;
    if (is_unfilled)
        t->unfilled_regions[DEPTH_ATTACHMENT] &= ~region_bit(left, top);
    if (is_unfilled && t->streamed_slots >> DEPTH_ATTACHMENT & 1)
        store_rows(first, pitch, texels, true);
    else if (t->stage->writes_early)
        store_rows(first, pitch, texels, false);
    return ALL_VISIBLE;
}

ALWAYS_INLINE void fill_if_unfilled(tile *t, uint32_t slot, uint32_t left, uint32_t top) {
    if (t->unfilled_regions[slot] & region_bit(left, top))
        fill_region(t, slot, left, top);
    t->unfilled_regions[slot] &= ~region_bit(left, top);
}

/* Makes the early test of a covered region. SOME_VISIBLE means that it has changed nothing, and
 * that the region is still to be scanned. */
ALWAYS_INLINE visibility test_covered_region(tile *t, const queued_primitive *queued, uint32_t left,
                                             uint32_t top) {
    const depth_stencil_test *test = &t->stage->test;
    if (!tests_early(t->stage))
        return ALL_VISIBLE;
    if (test->has_stencil || test->has_bounds || t->rows[DEPTH_ATTACHMENT].texel_bytes != 4)
        return SOME_VISIBLE;
    if (t->stage->writes_early && t->unfilled_regions[DEPTH_ATTACHMENT] & region_bit(left, top))
        return test->depth_bits == 32 ? test_rows(t, queued, left, top, 32, true)
                                      : test_rows(t, queued, left, top, 24, true);
    fill_if_unfilled(t, DEPTH_ATTACHMENT, left, top);
    return test->depth_bits == 32 ? test_rows(t, queued, left, top, 32, false)
                                  : test_rows(t, queued, left, top, 24, false);
}

/* Asks for the memory of the region after the one at (left, top). */
ALWAYS_INLINE void prefetch_next_region(const tile *t, box area, int32_t left, int32_t top) {
    bool ends_row = left + REGION_SIZE >= area.right;
    left = ends_row ? area.left & -REGION_SIZE : left + REGION_SIZE;
    top += ends_row ? REGION_SIZE : 0;
    box next = {left, top, left + REGION_SIZE, MIN(top + REGION_SIZE, area.bottom)};
    FOR_EACH_SLOT (slot, t->stage->used_slots & ~t->streamed_slots)
        prefetch_rows(t->rows[slot], next);
}

/* Queues every pixel of the region at (left, top). The queue is empty, or has room for them. */
ALWAYS_INLINE queue_end queue_region(tile *t, queue_end end, uint32_t left, uint32_t top) {
    const uint32_t corner = fragment_position(left, top) | 1, batch_lanes = t->lanes->lanes;
#pragma GCC unroll 16
    for (uint32_t block = 0; block < REGION_BLOCKS; block++) {
        uint32_t offset = fragment_position(lane_x(block), lane_y(block)) * BLOCK_SIZE;
        UNROLLED_FOR (uint32_t v = 0; v < BLOCK_VECTORS; v++) {
            vu_store(t->fragments + end.lanes, corner + (offset + block_positions(v)));
            end.lanes += SIMD_WIDTH;
        }
        if ((block + 1) * BLOCK_PIXELS % MIN_LANES == 0 && end.lanes == batch_lanes)
            end = flush(t, end);
    }
    return end;
}

ALWAYS_INLINE queue_end rasterize_region(tile *t, queue_end end, const coverage_setup *shape,
                                         const queued_primitive *queued, int32_t left,
                                         int32_t top) {
    prefetch_next_region(t, shape->area, left, top);
    visibility seen = covers_region(shape->edges, shape->area, left, top)
                          ? test_covered_region(t, queued, left, top)
                          : SOME_VISIBLE;
    bool is_queued_whole = seen == ALL_VISIBLE && t->lanes;
    if (is_queued_whole && end.lanes && end.lanes + REGION_PIXELS > t->lanes->lanes)
        end = flush(t, end);
    uint32_t filled_now = t->stage->used_slots;
    if (is_queued_whole && end.lanes == t->region_lanes && t->lanes->lanes >= REGION_PIXELS) {
        t->region_lanes += REGION_PIXELS;
        filled_now &= ~t->stage->replaced_slots; /* Merging fills those. */
    }
    FOR_EACH_SLOT (slot, filled_now)
        fill_if_unfilled(t, slot, left, top);
    if (seen == SOME_VISIBLE)
        return scan_region(t, end, (scan_form){SCAN_DIRECT, 1}, shape, queued, left, top);
    t->covered_regions++;
    return is_queued_whole ? queue_region(t, end, left, top) : end;
}

static void rasterize(tile *t, const bin_set *bins, const primitive *p) {
    /* A direct tile does not track which pixels wait to be blended. */
    if (t->stage->reads_targets && t->lane_count)
        SIMD_NAME(weft_shade_queue)(t);
    queued_primitive queued;
    coverage_setup shape;
    set_up_primitive(t, bins, p, &queued, &shape, 1);
    t->primitives[t->primitive_count] = queued;
    queue_end end = queue_end_of(t);
    for (int32_t top = shape.area.top & -REGION_SIZE; top < shape.area.bottom; top += REGION_SIZE)
        for (int32_t left = shape.area.left & -REGION_SIZE; left < shape.area.right;
             left += REGION_SIZE)
            end = rasterize_region(t, end, &shape, &queued, left, top);
    end_primitive(t, end);
}

void SIMD_NAME(weft_rasterize_direct)(tile *t, const bin_set *bins, bin_iterator walk,
                                      uint32_t layer) {
    for (const primitive *p; t->status == WEFT_OK && (p = bin_iterator_next(&walk));)
        if (p->traits.layer == layer)
            rasterize(t, bins, p);
}
