/* Finding the samples of a tile that a primitive covers, testing them if that can be done before
 * shading, and queueing them. Coverage descends from the primitive's bounds to regions of 16x16
 * pixels, to the blocks of 4x4 that it touches in each, to their samples. */
#include "pipeline/pixel/quad_queue.h"
#include "pipeline/pixel/texel_vectors.h"
#include "pipeline/raster/covered_region.h"

enum { REGION_BLOCKS = BLOCK_PIXELS };

/* The scan is compiled apart for each. SIMPLE is as tile_stage's `is_simple`. */
typedef enum scan_kind { SCAN_GENERAL, SCAN_SIMPLE, SCAN_DIRECT } scan_kind;

/* What stays the same over one primitive in one tile. */
typedef struct scan_state {
    box area;    /* its bounds, in the tile's pixels */
    bool is_cut; /* its edges alone may let in pixels that are outside the area */
    edge edges[3];
    /* What is added to each edge function at a block's first pixel: for each of its pixels, */
    vu pixel_offsets[BLOCK_VECTORS][3];
    uint32_t largest_offsets[3];             /* at most, for any sample of any of them, */
    uint32_t sample_offsets[3][MAX_SAMPLES]; /* and from a pixel's centre to each sample. */
    float sample_depth_offsets[MAX_SAMPLES];
} scan_state;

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

ALWAYS_INLINE void find_pixel_offsets(scan_state *scan, uint32_t samples) {
    UNROLLED_FOR (uint32_t i = 0; i < 3; i++) {
        edge e = scan->edges[i];
        UNROLLED_FOR (uint32_t v = 0; v < BLOCK_VECTORS; v++) {
            scan->pixel_offsets[v][i] =
                lane_x(block_lanes(v)) * (uint32_t)e.a + lane_y(block_lanes(v)) * (uint32_t)e.b;
        }
        int32_t half_pixel = samples > 1 ? (abs(e.a) + abs(e.b)) / 2 + 1 : 0;
        scan->largest_offsets[i] =
            (uint32_t)((MAX(e.a, 0) + MAX(e.b, 0)) * (BLOCK_SIZE - 1) + half_pixel);
    }
}

ALWAYS_INLINE void find_sample_offsets(const tile_stage *stage, const queued_primitive *queued,
                                       scan_state *scan, uint32_t samples) {
    /* An aliased line covers all of a pixel or none of it. */
    uint32_t moves = queued->traits->is_line ? 0 : UINT32_MAX;
    for (uint32_t first = 0; first < samples; first += SIMD_WIDTH) {
        vu x = vu_load(stage->sample_positions[0] + first);
        vu y = vu_load(stage->sample_positions[1] + first);
        UNROLLED_FOR (uint32_t i = 0; i < 3; i++) {
            edge e = scan->edges[i];
            vi sixteenths = (vi)(x * (e.a & moves) + y * (e.b & moves)) + e.c_fraction;
            vu_store(scan->sample_offsets[i] + first, (vu)(sixteenths >> SAMPLE_BITS));
        }
        vu_store(scan->sample_depth_offsets + first, (vu)sample_depth_offset(queued, x, y));
    }
}

/* Fills in the region at (left, top), and gives a bit for each block that may have coverage. */
ALWAYS_INLINE uint32_t find_blocks(const scan_state *scan, const queued_primitive *queued,
                                   uint32_t left, uint32_t top, region *blocks, scan_kind kind) {
    uint32_t touched = 0;
    UNROLLED_FOR (uint32_t v = 0; v < BLOCK_VECTORS; v++) {
        uint32_t first = v * SIMD_WIDTH;
        vu x = lane_x(block_lanes(v)) * BLOCK_SIZE + left;
        vu y = lane_y(block_lanes(v)) * BLOCK_SIZE + top;
        vu signs = ((uint32_t)scan->area.right - 1 - x) | ((uint32_t)scan->area.bottom - 1 - y);
        if (kind == SCAN_DIRECT) /* Its regions may start before the area. */
            signs |= (x - (scan->area.left & -BLOCK_SIZE)) | (y - (scan->area.top & -BLOCK_SIZE));
        UNROLLED_FOR (uint32_t i = 0; i < 3; i++) {
            edge e = scan->edges[i];
            vu values = scan->pixel_offsets[v][i] * BLOCK_SIZE +
                        ((uint32_t)e.c + left * (uint32_t)e.a + top * (uint32_t)e.b);
            vu_store(blocks->edges[i] + first, values);
            signs |= values + scan->largest_offsets[i];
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

/* Tests one sample of a vector of pixels, which is at `offset` in the tile's buffer. */
ALWAYS_INLINE vmask test_buffered(const tile *t, uint32_t offset, test_input in) {
    const tile_stage *stage = t->stage;
    uint32_t *first = t->buffers[DEPTH_ATTACHMENT] + offset, *second = first + stage->word_pitch;
    bool has_second = !in.is_depth_only && stage->test.stencil_word;
    vu words[2] = {vu_load(first), has_second ? vu_load(second) : vu_splat(0)};
    vmask passed = test_sample(&stage->test, in, words);
    if (in.may_write)
        vu_store(first, words[0]);
    if (in.may_write && has_second)
        vu_store(second, words[1]);
    return passed;
}

/* One vector of one block, on its way through the scan. */
typedef struct pixel_vector {
    uint32_t x, y; /* of its first pixel */
    vu positions;
    vu edges[3], area_signs; /* a sample is covered where none is negative */
    vf z;
    vu covered, live; /* a bit for each sample: before the early test, and after it */
} pixel_vector;

ALWAYS_INLINE pixel_vector pixel_vector_of(const scan_state *scan, const queued_primitive *queued,
                                           const region *blocks, uint32_t block, uint32_t v) {
    vu x = lane_x(block_lanes(v)), y = lane_y(block_lanes(v));
    pixel_vector pixels = {fragment_x(blocks->positions[block]) + lane_x(v * SIMD_WIDTH),
                           fragment_y(blocks->positions[block]) + lane_y(v * SIMD_WIDTH),
                           block_positions(v) + blocks->positions[block]};
    UNROLLED_FOR (uint32_t i = 0; i < 3; i++) {
        pixels.edges[i] = scan->pixel_offsets[v][i] + blocks->edges[i][block];
    }
    if (__builtin_expect(scan->is_cut, false))
        pixels.area_signs = area_signs(scan->area, pixels.positions);
    pixels.z = plane_at(queued, PLANE_Z,
                        (plane_position){vf_from_int((vi)x) + blocks->plane_x[block],
                                         vf_from_int((vi)y) + blocks->plane_y[block]});
    return pixels;
}

/* Adds one sample to `covered` and `live`. */
ALWAYS_INLINE void scan_sample(const tile *t, const scan_state *scan,
                               const queued_primitive *queued, pixel_vector *pixels,
                               uint32_t sample, uint32_t samples, scan_kind kind) {
    const tile_stage *stage = t->stage;
    vu signs = pixels->area_signs;
    UNROLLED_FOR (uint32_t i = 0; i < 3; i++) {
        signs |= pixels->edges[i] + (samples > 1 ? scan->sample_offsets[i][sample] : 0);
    }
    vmask is_live = is_not_negative(signs);
    pixels->covered = vu_select(is_live, pixels->covered | 1u << sample, pixels->covered);
    if (tests_early(stage)) {
        vf z = samples > 1 ? pixels->z + scan->sample_depth_offsets[sample] : pixels->z;
        test_input in = {.depth = quantize_depth(z, queued->min_depth, queued->max_depth,
                                                 stage->test.depth_bits),
                         .reference = vu_splat(stage->test.reference),
                         .is_covered = is_live,
                         .is_back = queued->traits->is_back,
                         .may_write = stage->writes_early,
                         .is_depth_only = kind == SCAN_SIMPLE};
        uint32_t offset = buffer_offset(pixels->x, pixels->y, samples) + sample * BLOCK_PIXELS;
        is_live = kind == SCAN_DIRECT ? test_direct(t, pixels->x, pixels->y, in)
                                      : test_buffered(t, offset, in);
    }
    pixels->live = vu_select(is_live, pixels->live | 1u << sample, pixels->live);
}

ALWAYS_INLINE uint32_t queue_vector(tile *t, uint32_t end, const pixel_vector *pixels,
                                    scan_kind kind) {
    if (kind == SCAN_GENERAL)
        return append_general(t, end, pixels->positions,
                              t->queued_samples + buffer_offset(pixels->x, pixels->y, 1),
                              pixels->covered, pixels->live);
    end = kind == SCAN_DIRECT ? append_vector(t, end, pixels->positions, pixels->live)
                              : append_quads(t, end, pixels->positions, pixels->live);
    return __builtin_expect(end + SIMD_WIDTH > t->lanes->lanes, false) ? flush(t, end) : end;
}

ALWAYS_INLINE uint32_t scan_region(tile *t, uint32_t end, const scan_state *scan,
                                   const queued_primitive *queued, uint32_t left, uint32_t top,
                                   uint32_t samples, scan_kind kind) {
    region blocks;
    uint32_t touched = find_blocks(scan, queued, left, top, &blocks, kind);
    for (; touched; touched &= touched - 1) {
        UNROLLED_FOR (uint32_t v = 0; v < BLOCK_VECTORS; v++) {
            pixel_vector pixels =
                pixel_vector_of(scan, queued, &blocks, (uint32_t)__builtin_ctz(touched), v);
#pragma GCC unroll 4
            for (uint32_t sample = 0; sample < samples; sample++)
                if (kind != SCAN_GENERAL || t->stage->sample_mask >> sample & 1)
                    scan_sample(t, scan, queued, &pixels, sample, samples, kind);
            if (t->lanes)
                end = queue_vector(t, end, &pixels, kind);
        }
    }
    return end;
}

/* Asks for the memory of the region after the one at (left, top). */
ALWAYS_INLINE void prefetch_next_region(const tile *t, box area, int32_t left, int32_t top) {
    bool ends_row = left + REGION_SIZE >= area.right;
    left = ends_row ? area.left & -REGION_SIZE : left + REGION_SIZE;
    top += ends_row ? REGION_SIZE : 0;
    box next = {left, top, left + REGION_SIZE, MIN(top + REGION_SIZE, area.bottom)};
    FOR_EACH_SLOT (slot, t->stage->used_slots)
        prefetch_rows(t->rows[slot], next);
}

ALWAYS_INLINE void fill_if_unfilled(tile *t, uint32_t left, uint32_t top) {
    uint32_t bit = 1u << (top / REGION_SIZE * TILE_REGIONS + left / REGION_SIZE);
    FOR_EACH_SLOT (slot, t->stage->used_slots) {
        if (t->unfilled_regions[slot] & bit)
            fill_region(t, slot, left, top);
        t->unfilled_regions[slot] &= ~bit;
    }
}

/* Queues every pixel of the region at (left, top). */
ALWAYS_INLINE uint32_t queue_region(tile *t, uint32_t end, uint32_t left, uint32_t top) {
    const uint32_t corner = fragment_position(left, top) | 1, batch_lanes = t->lanes->lanes;
#pragma GCC unroll 16
    for (uint32_t block = 0; block < REGION_BLOCKS; block++) {
        uint32_t first = corner + fragment_position(lane_x(block), lane_y(block)) * BLOCK_SIZE;
        UNROLLED_FOR (uint32_t v = 0; v < BLOCK_VECTORS; v++) {
            vu_store(t->fragments + end, first + block_positions(v));
            end += SIMD_WIDTH;
            if (__builtin_expect(end == batch_lanes, false))
                end = flush(t, end);
        }
    }
    return end;
}

ALWAYS_INLINE uint32_t scan_direct_region(tile *t, uint32_t end, const scan_state *scan,
                                          const queued_primitive *queued, int32_t left,
                                          int32_t top) {
    prefetch_next_region(t, scan->area, left, top);
    fill_if_unfilled(t, left, top);
    visibility seen = covers_region(scan->edges, scan->area, left, top)
                          ? test_covered_region(t, queued, left, top)
                          : SOME_VISIBLE;
    if (seen == SOME_VISIBLE)
        return scan_region(t, end, scan, queued, left, top, 1, SCAN_DIRECT);
    t->covered_regions++;
    return seen == ALL_VISIBLE && t->lanes ? queue_region(t, end, left, top) : end;
}

/* Whether the bounds are anything but what the edges imply, in whole blocks. */
ALWAYS_INLINE bool is_cut(const primitive *p, box scissor) {
    box b = p->bounds;
    bool is_limited = p->traits.is_line | (b.left == scissor.left) | (b.top == scissor.top) |
                      (b.right == scissor.right) | (b.bottom == scissor.bottom);
    return is_limited && (b.left | b.top | b.right | b.bottom) % BLOCK_SIZE;
}

/* Starts the primitive's entry in the queue, and its scan. */
ALWAYS_INLINE void set_up(tile *t, const bin_set *c, const primitive *p, queued_primitive *queued,
                          scan_state *scan, uint32_t samples) {
    const viewport *range = &t->stage->clipping->viewports[p->traits.viewport];
    queued->traits = &p->traits;
    queued->start = t->lane_count;
    queued->min_depth = range->min_depth;
    queued->max_depth = range->max_depth;
    queued->leading = vertex_at(&c->vertices, p->traits.leading);
    UNROLLED_FOR (uint32_t i = 0; i < 3; i++) {
        queued->corners[i] = vertex_at(&c->vertices, p->corners[i]);
    }
    scan->area = area_in_tile(t, p->bounds);
    scan->is_cut = is_cut(p, range->scissor);
    barycentric_slopes slopes = p->traits.is_line
                                    ? set_up_line(t, queued->corners, scan->edges)
                                    : set_up_triangle(t, queued->corners, scan->edges);
    set_up_planes(t, &slopes, queued);
    find_pixel_offsets(scan, samples);
    if (samples > 1)
        find_sample_offsets(t->stage, queued, scan, samples);
}

ALWAYS_INLINE void rasterize(tile *t, const bin_set *c, const primitive *p, uint32_t samples,
                             scan_kind kind) {
    /* A direct tile does not track which pixels wait to be blended. */
    if (kind == SCAN_DIRECT && t->stage->reads_targets && t->lane_count)
        SIMD_NAME(weft_shade_queue)(t);
    queued_primitive queued;
    scan_state scan;
    set_up(t, c, p, &queued, &scan, samples);
    t->primitives[t->primitive_count] = queued;
    uint32_t end = t->lane_count;
    const box area = scan.area;
    /* Regions that start where a small primitive does are fewer; aligned ones suit the cache. */
    const int32_t alignment = kind == SCAN_DIRECT ? REGION_SIZE : BLOCK_SIZE;
    for (int32_t top = area.top & -alignment; top < area.bottom; top += REGION_SIZE)
        for (int32_t left = area.left & -alignment; left < area.right; left += REGION_SIZE)
            end = kind == SCAN_DIRECT
                      ? scan_direct_region(t, end, &scan, &queued, left, top)
                      : scan_region(t, end, &scan, &queued, left, top, samples, kind);
    end_primitive(t, end);
}

ALWAYS_INLINE void rasterize_all(tile *t, const bin_set *c, bin_iterator *walk, uint32_t layer,
                                 uint32_t samples, scan_kind kind) {
    for (const primitive *p; t->status == WEFT_OK && (p = bin_iterator_next(walk));)
        if (p->traits.layer == layer)
            rasterize(t, c, p, samples, kind);
}

void SIMD_NAME(weft_rasterize)(tile *t, const bin_set *c, bin_iterator walk, uint32_t layer) {
    uint32_t samples = t->stage->frame->samples;
    if (t->is_direct)
        rasterize_all(t, c, &walk, layer, 1, SCAN_DIRECT);
    else if (t->stage->is_simple && samples == 1)
        rasterize_all(t, c, &walk, layer, 1, SCAN_SIMPLE);
    else if (t->stage->is_simple && samples == 4)
        rasterize_all(t, c, &walk, layer, 4, SCAN_SIMPLE);
    else if (samples == 1)
        rasterize_all(t, c, &walk, layer, 1, SCAN_GENERAL);
    else
        rasterize_all(t, c, &walk, layer, samples, SCAN_GENERAL);
}
