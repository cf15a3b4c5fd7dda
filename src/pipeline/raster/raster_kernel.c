/* Finding the samples of a tile that a primitive covers, testing them if that can be done before
 * shading, and queueing their quads. */
#include "pipeline/pixel/quad_queue.h"
#include "pipeline/raster/edges.h"

/* The pixels that one vector covers: a block, half of one, or a quad. */
enum { VECTOR_COLUMNS = SIMD_WIDTH >= 8 ? 4 : 2, VECTOR_ROWS = SIMD_WIDTH / VECTOR_COLUMNS };

/* In pixels. Only in a wider primitive is it worth a branch to skip what is empty. */
enum { WIDEST_SMALL_PRIMITIVE = 24 };

/* The scan is compiled apart for the usual draws; see tile_stage's `is_opaque`. */
typedef enum scan_kind { SCAN_GENERAL, SCAN_OPAQUE, SCAN_OPAQUE_FLOAT_DEPTH } scan_kind;

#define UNROLL_SAMPLES _Pragma("GCC unroll 4")

/* Where a primitive lies in one tile. */
typedef struct outline {
    box area; /* its bounds, in the tile's pixels */
    edge edges[3];
    bool is_large;
    bool covers_area; /* every sample of it */
} outline;

/* What each sample adds to the edge functions and to depth. */
typedef struct sample_offsets {
    uint32_t edges[MAX_SAMPLES][3];
    float depths[MAX_SAMPLES];
} sample_offsets;

ALWAYS_INLINE void find_sample_offsets(const tile_stage *stage, const queued_primitive *queued,
                                       const edge e[3], uint32_t samples, sample_offsets *offsets) {
    UNROLL_SAMPLES
    for (uint32_t n = 0; n < samples; n++) {
        /* An aliased line covers all of a pixel or none of it. */
        int32_t x = queued->traits->is_line ? 0 : stage->sample_positions[n][0];
        int32_t y = queued->traits->is_line ? 0 : stage->sample_positions[n][1];
        offsets->edges[n][0] =
            (uint32_t)((e[0].c_fraction + e[0].a * x + e[0].b * y) >> SAMPLE_BITS);
        offsets->edges[n][1] =
            (uint32_t)((e[1].c_fraction + e[1].a * x + e[1].b * y) >> SAMPLE_BITS);
        offsets->edges[n][2] =
            (uint32_t)((e[2].c_fraction + e[2].a * x + e[2].b * y) >> SAMPLE_BITS);
        offsets->depths[n] = sample_depth_offset(stage, queued, n)[0];
    }
}

/* The three edge functions over a vector of pixels. */
typedef struct edge_values {
    vu first, second, third;
} edge_values;

ALWAYS_INLINE edge_values advance_edges(edge_values v, const edge e[3], vu x, vu y) {
    return (edge_values){v.first + x * (uint32_t)e[0].a + y * (uint32_t)e[0].b,
                         v.second + x * (uint32_t)e[1].a + y * (uint32_t)e[1].b,
                         v.third + x * (uint32_t)e[2].a + y * (uint32_t)e[2].b};
}

/* Bit n of a lane: sample n is outside some edge. */
ALWAYS_INLINE vu missed_samples(edge_values v, const sample_offsets *offsets, uint32_t samples) {
    if (samples == 1)
        return (v.first | v.second | v.third) >> 31;
    vu missed = vu_splat(0);
    UNROLL_SAMPLES
    for (uint32_t n = 0; n < samples; n++) {
        const uint32_t *by = offsets->edges[n];
        missed |= ((v.first + by[0]) | (v.second + by[1]) | (v.third + by[2])) >> 31 << n;
    }
    return missed;
}

/* The early tests' state, copied so that stores to the tile cannot be taken to change it. */
typedef struct early_test {
    depth_stencil_test rules;
    float min_depth, max_depth;
    uint32_t *buffer, word_pitch;
    bool is_on, is_back, may_write;
} early_test;

ALWAYS_INLINE early_test early_test_of(const tile *t, const primitive_traits *traits) {
    const tile_stage *stage = t->stage;
    const viewport *range = &stage->clipping->viewports[traits->viewport];
    return (early_test){.rules = stage->test,
                        .min_depth = range->min_depth,
                        .max_depth = range->max_depth,
                        .buffer = t->buffers[DEPTH_ATTACHMENT],
                        .word_pitch = stage->word_pitch,
                        .is_on = stage->order == EARLY_Z || stage->order == EARLY_AND_LATE_Z,
                        .is_back = traits->is_back,
                        .may_write = stage->order == EARLY_Z};
}

/* Gives the covered samples that pass. */
ALWAYS_INLINE vu test_early(const early_test *test, uint32_t pixel, vf z, vu covered,
                            const sample_offsets *offsets, uint32_t samples, scan_kind kind) {
    test_input in = {.reference = vu_splat(test->rules.reference),
                     .words = test->buffer + buffer_offset(pixel, samples),
                     .is_back = test->is_back,
                     .may_write = kind != SCAN_GENERAL || test->may_write};
    uint32_t bits = kind == SCAN_OPAQUE_FLOAT_DEPTH ? 32 : test->rules.depth_bits;
    vu live = vu_splat(0);
    UNROLL_SAMPLES
    for (uint32_t n = 0; n < samples; n++, in.words += BLOCK_PIXELS) {
        in.depth = quantize_depth(samples > 1 ? z + offsets->depths[n] : z, test->min_depth,
                                  test->max_depth, bits);
        in.is_covered = vu_ne(covered & 1u << n, vu_splat(0));
        vmask passed = test_sample(&test->rules, test->word_pitch, in, kind != SCAN_GENERAL);
        live = vu_select(passed, live | 1u << n, live);
    }
    return live;
}

ALWAYS_INLINE vmask is_between(vu x, int32_t low, int32_t high) {
    return vu_lt(x - (uint32_t)low, vu_splat((uint32_t)(high - low)));
}

/* What a scan reads for each vector. It is a copy, so that it can stay in registers. */
typedef struct scan_state {
    outline shape;
    queued_primitive planes;
    early_test test;
    sample_offsets offsets;
    uint32_t sample_mask;
    uint32_t batch_lanes; /* 0 if there is no pixel shader */
} scan_state;

/* Queues a vector of pixels, from number `pixel` on. `live` is what is left of `covered`. */
ALWAYS_INLINE queue_end queue_vector(tile *t, queue_end end, uint32_t batch_lanes, uint32_t pixel,
                                     vu covered, vu live, scan_kind kind) {
    if (kind == SCAN_GENERAL)
        return append_general(t, end, pixel, covered, live);
    if (__builtin_expect(end.lanes + SIMD_WIDTH > batch_lanes, false))
        end = flush(t, end);
    return append(t, end, pixel, live, 0);
}

/* One row of vectors, with its top at `top`. The first is at (x, y), and has `edges`. */
ALWAYS_INLINE queue_end scan_row(tile *t, queue_end end, const scan_state *scan, int32_t top, vu x,
                                 vu y, edge_values edges, uint32_t samples, scan_kind kind) {
    const box area = scan->shape.area;
    const vu none = vu_splat(0);
    vmask is_in_rows = is_between(y, area.top, area.bottom);
    for (int32_t left = area.left & -VECTOR_COLUMNS; left < area.right;
         left += VECTOR_COLUMNS, x += VECTOR_COLUMNS) {
        vu missed = scan->shape.covers_area ? none : missed_samples(edges, &scan->offsets, samples);
        vu covered = vu_select(vmask_and(is_in_rows, is_between(x, area.left, area.right)),
                               ~missed & scan->sample_mask, none);
        edges = advance_edges(edges, scan->shape.edges, vu_splat(VECTOR_COLUMNS), none);
        if (scan->shape.is_large && !lanes_with(covered))
            continue;
        uint32_t pixel = pixel_number(left & -VECTOR_COLUMNS, top & -VECTOR_ROWS);
        vu live = covered;
        if (scan->test.is_on)
            live = test_early(&scan->test, pixel, plane_at(&scan->planes, PLANE_Z, x, y), covered,
                              &scan->offsets, samples, kind);
        if (scan->batch_lanes)
            end = queue_vector(t, end, scan->batch_lanes, pixel, covered, live, kind);
    }
    return end;
}

/* Visits each vector of pixels within the bounds of the queue's current primitive. */
ALWAYS_INLINE void scan_area(tile *t, const outline *shape, uint32_t samples, scan_kind kind) {
    const edge *e = shape->edges;
    scan_state scan;
    scan.shape = *shape;
    scan.planes = t->primitives[t->primitive_count];
    scan.test = early_test_of(t, scan.planes.traits);
    scan.sample_mask = t->stage->sample_mask;
    scan.batch_lanes = t->lanes ? t->lanes->lanes : 0;
    if (samples > 1)
        find_sample_offsets(t->stage, &scan.planes, e, samples, &scan.offsets);

    int32_t top = shape->area.top & -VECTOR_ROWS;
    vu x = pixel_x(vu_lane_numbers()) + (uint32_t)(shape->area.left & -VECTOR_COLUMNS);
    vu y = pixel_y(vu_lane_numbers()) + (uint32_t)top;
    edge_values edges = {vu_splat(e[0].c), vu_splat(e[1].c), vu_splat(e[2].c)};
    edges = advance_edges(edges, e, x, y);
    queue_end end = {t->lane_count, t->staged_count};
    for (; top < shape->area.bottom; top += VECTOR_ROWS, y += VECTOR_ROWS) {
        end = scan_row(t, end, &scan, top, x, y, edges, samples, kind);
        edges = advance_edges(edges, e, vu_splat(0), vu_splat(VECTOR_ROWS));
    }
    end_primitive(t, end);
}

void SIMD_NAME(weft_rasterize)(tile *t, const bin_set *c, const primitive *p) {
    const tile_stage *stage = t->stage;
    queued_primitive *queued = &t->primitives[t->primitive_count];
    queued->traits = &p->traits;
    queued->start = t->lane_count;
    queued->leading = vertex_at(&c->vertices, p->traits.leading);
    for (uint32_t i = 0; i < 3; i++)
        queued->corners[i] = vertex_at(&c->vertices, p->corners[i]);

    outline shape;
    shape.area = box_intersection((box){0, 0, TILE_SIZE, TILE_SIZE},
                                  (box){p->bounds.left - t->x, p->bounds.top - t->y,
                                        p->bounds.right - t->x, p->bounds.bottom - t->y});
    barycentric_slopes slopes = p->traits.is_line
                                    ? set_up_line(t, queued->corners, shape.edges)
                                    : set_up_triangle(t, queued->corners, shape.edges);
    shape.is_large = p->bounds.right - p->bounds.left > WIDEST_SMALL_PRIMITIVE;
    area_coverage coverage =
        shape.is_large ? coverage_of_area(shape.edges, shape.area) : COVERS_SOME;
    if (coverage == COVERS_NONE)
        return;
    shape.covers_area = coverage == COVERS_ALL;
    set_up_planes(t, &slopes, queued);

    uint32_t samples = stage->frame->samples;
    bool is_opaque = stage->is_opaque && !t->reads_coverage;
    if (is_opaque && samples == 1)
        scan_area(t, &shape, 1, SCAN_OPAQUE);
    else if (is_opaque && samples == 4 && stage->test.depth_bits == 32)
        scan_area(t, &shape, 4, SCAN_OPAQUE_FLOAT_DEPTH);
    else if (is_opaque && samples == 4)
        scan_area(t, &shape, 4, SCAN_OPAQUE);
    else if (samples == 1)
        scan_area(t, &shape, 1, SCAN_GENERAL);
    else
        scan_area(t, &shape, samples, SCAN_GENERAL);
}
