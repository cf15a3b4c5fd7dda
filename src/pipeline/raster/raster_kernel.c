/* Finding the samples of a tile that a primitive covers (R5, R6), and queueing their quads. */
#include <stdlib.h>

#include "pipeline/pixel/tile_vectors.h"

/* The pixels that one vector covers: a block, half of one, or a quad. */
enum { STEP_X = SIMD_WIDTH >= 8 ? 4 : 2, STEP_Y = SIMD_WIDTH / STEP_X };

/* The scan is compiled apart for the usual draws, which at most test depth before shading and
 * which need nothing of append_any. */
typedef enum scan_kind { SCAN_ANY, SCAN_DEPTH, SCAN_FLOAT_DEPTH } scan_kind;

#define UNROLL_SAMPLES _Pragma("GCC unroll 4")

/* Not negative inside. Corners are within 2^23 subpixels of each other, so a and b are within 2^23
 * and a tile adds less than 2^30. Further than EDGE_LIMIT, only the sign matters. */
typedef struct edge {
    int32_t a, b;   /* for each pixel across and down */
    int32_t c;      /* at the centre of the tile's first pixel, rounded down */
    int32_t c_lost; /* what that rounding lost, in sixteenths */
} edge;

enum { EDGE_LIMIT = 1 << 30 };

enum { WIDEST_SMALL_PRIMITIVE = 24 }; /* in pixels */

/* The function a * (x - v.x) + b * (y - v.y) + bias, of subpixels. */
ALWAYS_INLINE edge make_edge(const tile *t, int32_t a, int32_t b, const vertex *v, int64_t bias) {
    int64_t c = (int64_t)a * (t->x * SUBPIXELS + HALF_PIXEL - v->x) +
                (int64_t)b * (t->y * SUBPIXELS + HALF_PIXEL - v->y) + bias;
    int64_t whole = c >> SUBPIXEL_BITS;
    return (edge){a, b, (int32_t)MIN(MAX(whole, -EDGE_LIMIT), EDGE_LIMIT), (int32_t)(c >> 4 & 15)};
}

/* Clockwise from p to q. A sample exactly on it is inside only if it is a top or a left edge. */
ALWAYS_INLINE edge triangle_edge(const tile *t, const vertex *p, const vertex *q) {
    int32_t a = p->y - q->y, b = q->x - p->x;
    bool is_top_left = 2 * a + (b > 0) > 0;
    return make_edge(t, a, b, p, is_top_left - 1);
}

/* How the weights of corners 1 and 2 change with each subpixel. */
typedef struct weight_slopes {
    double dx[2], dy[2];
} weight_slopes;

ALWAYS_INLINE weight_slopes set_up_triangle(const tile *t, const vertex *const v[3],
                                            edge edges[3]) {
    edges[0] = triangle_edge(t, v[2], v[0]);
    edges[1] = triangle_edge(t, v[0], v[1]);
    edges[2] = triangle_edge(t, v[1], v[2]);
    double scale = 1 / (double)double_area(v[0], v[1], v[2]);
    return (weight_slopes){{edges[0].a * scale, edges[1].a * scale},
                           {edges[0].b * scale, edges[1].b * scale}};
}

/* A band one pixel thick along the minor axis. Where the line passes exactly between two centres,
 * the upper or the left pixel has it, as a diamond has its bottom and right corners. */
static weight_slopes set_up_line(const tile *t, const vertex *const v[3], edge edges[3]) {
    int32_t dx = v[1]->x - v[0]->x, dy = v[1]->y - v[0]->y;
    bool is_x_major = abs(dx) >= abs(dy);
    int32_t sign = (is_x_major ? dx > 0 : dy < 0) ? 1 : -1, a = -dy * sign, b = dx * sign;
    int64_t half = (int64_t)abs(is_x_major ? dx : dy) * HALF_PIXEL;
    edges[0] = make_edge(t, a, b, v[0], half);
    edges[1] = make_edge(t, -a, -b, v[0], half - 1);
    edges[2] = (edge){0};
    return is_x_major ? (weight_slopes){.dx = {1.0 / dx}} : (weight_slopes){.dy = {1.0 / dy}};
}

typedef double linears __attribute__((vector_size(LINEAR_COUNT * sizeof(double))));

/* The planes are anchored at the tile's point nearest to corner 0, which is found in double, so
 * that floats only ever have to step a short way. */
ALWAYS_INLINE void set_up_planes(const tile *t, const weight_slopes *slopes, span *s) {
    const vertex *const *v = s->corners;
    int32_t x = v[0]->x - t->x * SUBPIXELS - HALF_PIXEL,
            y = v[0]->y - t->y * SUBPIXELS - HALF_PIXEL;
    int32_t anchor_x = MIN(MAX(x, -HALF_PIXEL), TILE_SIZE * SUBPIXELS);
    int32_t anchor_y = MIN(MAX(y, -HALF_PIXEL), TILE_SIZE * SUBPIXELS);
    double z = v[0]->z, inverse_w = v[0]->inverse_w;
    linears first = {z + s->traits->depth_bias, inverse_w, 0, 0};
    linears to_second = {v[1]->z - z, v[1]->inverse_w - inverse_w, v[1]->inverse_w, 0};
    linears to_third = {v[2]->z - z, v[2]->inverse_w - inverse_w, 0, v[2]->inverse_w};
    linears dx = to_second * slopes->dx[0] + to_third * slopes->dx[1];
    linears dy = to_second * slopes->dy[0] + to_third * slopes->dy[1];
    linears value = first + dx * (double)(anchor_x - x) + dy * (double)(anchor_y - y);
    s->value = __builtin_convertvector(value, linear_floats);
    s->dx = __builtin_convertvector(dx * (double)SUBPIXELS, linear_floats);
    s->dy = __builtin_convertvector(dy * (double)SUBPIXELS, linear_floats);
    s->x = (float)anchor_x / SUBPIXELS;
    s->y = (float)anchor_y / SUBPIXELS;
}

/* The end of the queue, held in registers while a primitive is scanned. */
typedef struct queue_end {
    uint32_t lanes, staged;
} queue_end;

/* Closes the current primitive's span, if it has any lanes. */
ALWAYS_INLINE void end_span(tile *t, queue_end end) {
    span *s = &t->spans[t->span_count];
    t->staged_count = end.staged;
    if (__builtin_expect(end.lanes > s->start, true)) {
        s->end = t->lane_count = end.lanes;
        t->span_count++;
    }
}

/* Shades the queue in the middle of a primitive, whose span then starts anew. */
static __attribute__((noinline)) queue_end flush(tile *t, queue_end end) {
    span current = t->spans[t->span_count];
    end_span(t, end);
    SIMD_NAME(weft_shade_queue)(t);
    current.start = 0;
    t->spans[0] = current;
    return (queue_end){0, 0};
}

ALWAYS_INLINE uint32_t lanes_with(vu samples) {
    return vmask_bits(vu_ne(samples, vu_splat(0)));
}

/* All four lanes of each quad that has any sample. */
ALWAYS_INLINE uint32_t quads_with(vu samples) {
    uint32_t lanes = lanes_with(samples);
    lanes |= lanes >> 2;
    return ((lanes | lanes >> 1) & 0x1111) * 15;
}

/* Appends the quads that have any of `samples`, with no branch that depends on them. */
ALWAYS_INLINE queue_end append(tile *t, queue_end end, uint32_t pixel, vu samples, uint32_t index) {
    if (__builtin_expect(end.staged == MAX_STAGED, false)) {
        unstage(t, MAX_STAGED);
        end.staged = 0;
    }
    uint32_t quads = quads_with(samples);
    vu place = (vu_lane_numbers() + pixel) << FRAGMENT_PIXEL_SHIFT | index << FRAGMENT_SAMPLE_SHIFT;
    vu_store(t->staged[end.staged], vu_pack_quads(samples | place, quads));
    t->staged_places[end.staged++] = end.lanes;
    end.lanes += SIMD_WIDTH == QUAD_PIXELS ? quads & 4 : (uint32_t)__builtin_popcount(quads);
    return end;
}

/* All that queueing may involve: waiting for overlaps, a lane for each sample, input coverage. */
ALWAYS_INLINE queue_end append_any(tile *t, queue_end end, uint32_t pixel, vu covered, vu live) {
    const pixel_recipe *recipe = &t->stage->pixels.recipe;
    for (uint32_t s = 0; s < (recipe->is_per_sample ? recipe->samples : 1); s++) {
        vu samples = recipe->is_per_sample ? live & 1u << s : live;
        bool must_wait = t->stage->blends && lanes_with(vu_load(t->queued + pixel) & samples);
        if (must_wait || end.lanes + SIMD_WIDTH > t->lanes->lanes)
            end = flush(t, end);
        if (t->stage->blends)
            vu_store(t->queued + pixel, vu_load(t->queued + pixel) | samples);
        if (t->reads_coverage)
            vu_store(t->coverage + end.lanes, vu_pack_quads(covered, quads_with(samples)));
        end = append(t, end, pixel, samples, s);
    }
    return end;
}

/* What stays the same over one primitive in one tile. */
typedef struct scan_state {
    box area;
    edge edges[3];
    bool is_large;  /* worth a branch to skip its empty vectors */
    bool is_inside; /* it covers every sample of the area */
} scan_state;

/* False if the area is wholly outside one edge. */
ALWAYS_INLINE bool classify_area(scan_state *scan) {
    box area = scan->area;
    scan->is_inside = true;
    for (uint32_t i = 0; i < 3; i++) {
        edge e = scan->edges[i];
        int64_t left = (int64_t)e.a * (area.left - 1), right = (int64_t)e.a * area.right;
        int64_t top = (int64_t)e.b * (area.top - 1), bottom = (int64_t)e.b * area.bottom;
        if (e.c + MAX(left, right) + MAX(top, bottom) < 0)
            return false;
        scan->is_inside &= e.c + MIN(left, right) + MIN(top, bottom) >= 0;
    }
    return true;
}

/* What each sample adds to the edge functions and to depth. */
typedef struct sample_shifts {
    uint32_t edges[MAX_SAMPLES][3];
    float depths[MAX_SAMPLES];
} sample_shifts;

ALWAYS_INLINE void find_shifts(const tile_stage *stage, const span *s, const edge e[3],
                               uint32_t samples, sample_shifts *shifts) {
    UNROLL_SAMPLES
    for (uint32_t n = 0; n < samples; n++) {
        /* An aliased line covers all of a pixel or none of it. */
        int32_t x = s->traits->is_line ? 0 : stage->sample_positions[n][0];
        int32_t y = s->traits->is_line ? 0 : stage->sample_positions[n][1];
        shifts->edges[n][0] = (uint32_t)((e[0].c_lost + e[0].a * x + e[0].b * y) >> 4);
        shifts->edges[n][1] = (uint32_t)((e[1].c_lost + e[1].a * x + e[1].b * y) >> 4);
        shifts->edges[n][2] = (uint32_t)((e[2].c_lost + e[2].a * x + e[2].b * y) >> 4);
        shifts->depths[n] = sample_depth_shift(stage, s, n)[0];
    }
}

/* The three edge functions over a vector of pixels. */
typedef struct edge_values {
    vu first, second, third;
} edge_values;

ALWAYS_INLINE edge_values step_edges(edge_values v, const edge e[3], vu x, vu y) {
    return (edge_values){v.first + x * (uint32_t)e[0].a + y * (uint32_t)e[0].b,
                         v.second + x * (uint32_t)e[1].a + y * (uint32_t)e[1].b,
                         v.third + x * (uint32_t)e[2].a + y * (uint32_t)e[2].b};
}

/* Bit n of a lane: sample n is outside some edge. */
ALWAYS_INLINE vu missed_samples(edge_values v, const sample_shifts *shifts, uint32_t samples) {
    if (samples == 1)
        return (v.first | v.second | v.third) >> 31;
    vu missed = vu_splat(0);
    UNROLL_SAMPLES
    for (uint32_t n = 0; n < samples; n++) {
        const uint32_t *by = shifts->edges[n];
        missed |= ((v.first + by[0]) | (v.second + by[1]) | (v.third + by[2])) >> 31 << n;
    }
    return missed;
}

/* The early tests' state, copied so that stores to the tile cannot be taken to change it. */
typedef struct early_test {
    depth_stencil_test rules;
    float min_depth, max_depth;
    uint32_t *plane, plane_words;
    bool is_on, is_back, may_write;
} early_test;

/* Gives the covered samples that pass. */
ALWAYS_INLINE vu test_early(const early_test *test, uint32_t pixel, vf z, vu covered,
                            const sample_shifts *shifts, uint32_t samples, scan_kind kind) {
    test_input in = {.reference = vu_splat(test->rules.reference),
                     .words = test->plane + plane_offset(pixel, samples),
                     .is_back = test->is_back,
                     .may_write = kind != SCAN_ANY || test->may_write};
    uint32_t bits = kind == SCAN_FLOAT_DEPTH ? 32 : test->rules.depth_bits;
    vu live = vu_splat(0);
    UNROLL_SAMPLES
    for (uint32_t n = 0; n < samples; n++, in.words += BLOCK_PIXELS) {
        in.code = depth_code(samples > 1 ? z + shifts->depths[n] : z, test->min_depth,
                             test->max_depth, bits);
        in.is_covered = vu_ne(covered & 1u << n, vu_splat(0));
        vmask passed = test_sample(&test->rules, test->plane_words, in, kind != SCAN_ANY);
        live = vu_select(passed, live | 1u << n, live);
    }
    return live;
}

ALWAYS_INLINE vmask is_between(vu x, int32_t low, int32_t high) {
    return vu_lt(x - (uint32_t)low, vu_splat((uint32_t)(high - low)));
}

ALWAYS_INLINE void scan_area(tile *t, const scan_state *scan, uint32_t samples, scan_kind kind) {
    const tile_stage *stage = t->stage;
    const span plane = t->spans[t->span_count];
    const viewport *range = &stage->clipping->viewports[plane.traits->viewport];
    const early_test test = {
        stage->test,           range->min_depth,
        range->max_depth,      t->planes[DEPTH_ATTACHMENT],
        stage->plane_words,    stage->when == TEST_EARLY || stage->when == TEST_TWICE,
        plane.traits->is_back, stage->when == TEST_EARLY};
    const uint32_t room = t->lanes ? t->lanes->lanes : 0, sample_mask = stage->sample_mask;
    const box area = scan->area;
    const edge *e = scan->edges;
    sample_shifts shifts;
    if (samples > 1)
        find_shifts(stage, &plane, e, samples, &shifts);

    queue_end end = {t->lane_count, t->staged_count};
    const int32_t left = area.left & -STEP_X, top = area.top & -STEP_Y;
    const vu first_x = pixel_x(vu_lane_numbers()) + (uint32_t)left, none = vu_splat(0);
    vu y = pixel_y(vu_lane_numbers()) + (uint32_t)top;
    edge_values row = step_edges(
        (edge_values){vu_splat(e[0].c), vu_splat(e[1].c), vu_splat(e[2].c)}, e, first_x, y);
    for (int32_t down = top; down < area.bottom; down += STEP_Y) {
        vmask is_in_rows = is_between(y, area.top, area.bottom);
        edge_values edges = row;
        vu x = first_x;
        for (int32_t across = left; across < area.right; across += STEP_X, x += STEP_X) {
            vu missed = scan->is_inside ? none : missed_samples(edges, &shifts, samples);
            vu covered = vu_select(vmask_and(is_in_rows, is_between(x, area.left, area.right)),
                                   ~missed & sample_mask, none);
            edges = step_edges(edges, e, vu_splat(STEP_X), none);
            if (scan->is_large && !lanes_with(covered))
                continue;
            uint32_t pixel = pixel_number(across & -STEP_X, down & -STEP_Y);
            vu live = test.is_on ? test_early(&test, pixel, linear_at(&plane, LINEAR_Z, x, y),
                                              covered, &shifts, samples, kind)
                                 : covered;
            if (room && kind == SCAN_ANY)
                end = append_any(t, end, pixel, covered, live);
            else if (room)
                end = append(
                    t, __builtin_expect(end.lanes + SIMD_WIDTH > room, false) ? flush(t, end) : end,
                    pixel, live, 0);
        }
        row = step_edges(row, e, none, vu_splat(STEP_Y));
        y += STEP_Y;
    }
    end_span(t, end);
}

void SIMD_NAME(weft_rasterize)(tile *t, const chunk *c, const primitive *p) {
    const tile_stage *stage = t->stage;
    span *s = &t->spans[t->span_count];
    s->traits = &p->traits;
    s->start = t->lane_count;
    s->leading = vertex_at(&c->vertices, p->traits.leading);
    for (uint32_t i = 0; i < 3; i++)
        s->corners[i] = vertex_at(&c->vertices, p->corners[i]);

    scan_state scan;
    scan.area = box_overlap((box){0, 0, TILE_SIZE, TILE_SIZE},
                            (box){p->bounds.left - t->x, p->bounds.top - t->y,
                                  p->bounds.right - t->x, p->bounds.bottom - t->y});
    weight_slopes slopes = p->traits.is_line ? set_up_line(t, s->corners, scan.edges)
                                             : set_up_triangle(t, s->corners, scan.edges);
    scan.is_large = p->bounds.right - p->bounds.left > WIDEST_SMALL_PRIMITIVE;
    scan.is_inside = false;
    if (scan.is_large && !classify_area(&scan))
        return;
    set_up_planes(t, &slopes, s);

    uint32_t samples = stage->frame->samples;
    bool is_plain = stage->is_plain && !t->reads_coverage, is_float = stage->test.depth_bits == 32;
    if (is_plain && samples == 1)
        scan_area(t, &scan, 1, SCAN_DEPTH);
    else if (is_plain && samples == 4 && is_float)
        scan_area(t, &scan, 4, SCAN_FLOAT_DEPTH);
    else if (is_plain && samples == 4)
        scan_area(t, &scan, 4, SCAN_DEPTH);
    else if (samples == 1)
        scan_area(t, &scan, 1, SCAN_ANY);
    else
        scan_area(t, &scan, samples, SCAN_ANY);
}
