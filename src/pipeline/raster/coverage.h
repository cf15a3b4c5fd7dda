/* What a primitive covers in a tile. Coverage descends from its bounds to regions of 16x16 pixels,
 * and to the blocks of 4x4 that it touches in each; scan.h goes on to their samples. */
#ifndef WEFT_PIPELINE_RASTER_COVERAGE_H
#define WEFT_PIPELINE_RASTER_COVERAGE_H

#include "pipeline/pixel/tile_vectors.h"
#include "pipeline/raster/edges.h"

enum { REGION_BLOCKS = BLOCK_PIXELS };

/* What stays the same over one primitive in one tile. */
typedef struct coverage_setup {
    box area;    /* its bounds, in the tile's pixels */
    bool is_cut; /* its edges alone may let in pixels that are outside the area */
    edge edges[3];
    /* What is added to each edge function at a block's first pixel: for each of its pixels, */
    vu pixel_offsets[BLOCK_VECTORS][3];
    uint32_t largest_offsets[3];             /* at most, for any sample of any of them, */
    uint32_t sample_offsets[3][MAX_SAMPLES]; /* and from a pixel's centre to each sample. */
    float sample_depth_offsets[MAX_SAMPLES];
} coverage_setup;

/* What holds at the first pixel of each block of a region. */
typedef struct region {
    uint32_t edges[3][REGION_BLOCKS];
    uint32_t positions[REGION_BLOCKS];                    /* as in a fragment */
    float plane_x[REGION_BLOCKS], plane_y[REGION_BLOCKS]; /* see plane_position */
} region;

/* The lanes of one of a block's vectors, numbered within the block. */
ALWAYS_INLINE vu block_lanes(uint32_t vector) {
    return vu_lane_numbers() + vector * SIMD_WIDTH;
}

/* Their positions, as in a fragment, from the block's first pixel. */
ALWAYS_INLINE vu block_positions(uint32_t vector) {
    return fragment_position(lane_x(block_lanes(vector)), lane_y(block_lanes(vector)));
}

ALWAYS_INLINE vmask is_not_negative(vu x) {
    return vi_lt(vi_splat(-1), (vi)x);
}

ALWAYS_INLINE void find_pixel_offsets(coverage_setup *shape, uint32_t samples) {
    UNROLLED_FOR (uint32_t i = 0; i < 3; i++) {
        edge e = shape->edges[i];
        UNROLLED_FOR (uint32_t v = 0; v < BLOCK_VECTORS; v++) {
            shape->pixel_offsets[v][i] =
                lane_x(block_lanes(v)) * (uint32_t)e.a + lane_y(block_lanes(v)) * (uint32_t)e.b;
        }
        int32_t half_pixel = samples > 1 ? (abs(e.a) + abs(e.b)) / 2 + 1 : 0;
        shape->largest_offsets[i] =
            (uint32_t)((MAX(e.a, 0) + MAX(e.b, 0)) * (BLOCK_SIZE - 1) + half_pixel);
    }
}

ALWAYS_INLINE void find_sample_offsets(const tile_stage *stage, const queued_primitive *queued,
                                       coverage_setup *shape, uint32_t samples) {
    /* An aliased line covers all of a pixel or none of it. */
    uint32_t moves = queued->traits->is_line ? 0 : UINT32_MAX;
    for (uint32_t first = 0; first < samples; first += SIMD_WIDTH) {
        vu x = vu_load(stage->sample_positions[0] + first);
        vu y = vu_load(stage->sample_positions[1] + first);
        UNROLLED_FOR (uint32_t i = 0; i < 3; i++) {
            edge e = shape->edges[i];
            vi sixteenths = (vi)(x * (e.a & moves) + y * (e.b & moves)) + e.c_fraction;
            vu_store(shape->sample_offsets[i] + first, (vu)(sixteenths >> SAMPLE_BITS));
        }
        vu_store(shape->sample_depth_offsets + first, (vu)sample_depth_offset(queued, x, y));
    }
}

/* Whether the bounds are anything but what the edges imply, in whole blocks. */
ALWAYS_INLINE bool is_cut(const primitive *p, box scissor) {
    box b = p->bounds;
    bool is_limited = p->traits.is_line | (b.left == scissor.left) | (b.top == scissor.top) |
                      (b.right == scissor.right) | (b.bottom == scissor.bottom);
    return is_limited && (b.left | b.top | b.right | b.bottom) % BLOCK_SIZE;
}

/* Starts the primitive's entry in the queue, and sets up its coverage. */
ALWAYS_INLINE void set_up_primitive(tile *t, const bin_set *bins, const primitive *p,
                                    queued_primitive *queued, coverage_setup *shape,
                                    uint32_t samples) {
    const viewport *range = &t->stage->clipping->viewports[p->traits.viewport];
    queued->traits = &p->traits;
    queued->start = t->lane_count;
    queued->min_depth = range->min_depth;
    queued->max_depth = range->max_depth;
    queued->leading = vertex_at(&bins->vertices, p->traits.leading);
    UNROLLED_FOR (uint32_t i = 0; i < 3; i++) {
        queued->corners[i] = vertex_at(&bins->vertices, p->corners[i]);
    }
    shape->area = area_in_tile(t, p->bounds);
    shape->is_cut = is_cut(p, range->scissor);
    barycentric_slopes slopes = p->traits.is_line
                                    ? set_up_line(t, queued->corners, shape->edges)
                                    : set_up_triangle(t, queued->corners, shape->edges);
    set_up_planes(t, &slopes, queued);
    find_pixel_offsets(shape, samples);
    if (samples > 1)
        find_sample_offsets(t->stage, queued, shape, samples);
}

/* Fills in the region at (left, top), and gives a bit for each block that may have coverage. One
 * that `is_aligned` to its size may start before the area. */
ALWAYS_INLINE uint32_t find_blocks(const coverage_setup *shape, const queued_primitive *queued,
                                   uint32_t left, uint32_t top, region *blocks, bool is_aligned) {
    uint32_t touched = 0;
    UNROLLED_FOR (uint32_t v = 0; v < BLOCK_VECTORS; v++) {
        uint32_t first = v * SIMD_WIDTH;
        vu x = lane_x(block_lanes(v)) * BLOCK_SIZE + left;
        vu y = lane_y(block_lanes(v)) * BLOCK_SIZE + top;
        vu signs = ((uint32_t)shape->area.right - 1 - x) | ((uint32_t)shape->area.bottom - 1 - y);
        if (is_aligned)
            signs |= (x - (shape->area.left & -BLOCK_SIZE)) | (y - (shape->area.top & -BLOCK_SIZE));
        UNROLLED_FOR (uint32_t i = 0; i < 3; i++) {
            edge e = shape->edges[i];
            vu values = shape->pixel_offsets[v][i] * BLOCK_SIZE +
                        ((uint32_t)e.c + left * (uint32_t)e.a + top * (uint32_t)e.b);
            vu_store(blocks->edges[i] + first, values);
            signs |= values + shape->largest_offsets[i];
        }
        plane_position at = plane_position_of(queued, x, y);
        vu_store(blocks->plane_x + first, (vu)at.x);
        vu_store(blocks->plane_y + first, (vu)at.y);
        vu_store(blocks->positions + first, fragment_position(x, y));
        touched |= vmask_bits(is_not_negative(signs)) << first;
    }
    return touched;
}

/* Negative where a pixel is outside the area. */
ALWAYS_INLINE vu area_signs(box area, vu positions) {
    vi x = (vi)fragment_x(positions), y = (vi)fragment_y(positions);
    return (vu)((x - area.left) | (area.right - 1 - x) | (y - area.top) | (area.bottom - 1 - y));
}

#endif
