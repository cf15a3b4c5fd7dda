/* Placing and joining a patch's points (D3D11.3 §11.7.2 to §11.7.8). The domain is pictured with u
 * to the right and v downward. Its edges go clockwise, starting with u = 0. */
#include "pipeline/geometry/tessellator.h"

#include "base/util.h"

enum { TESS_HALF = TESS_ONE / 2, MAX_SIDES = 4 };

/* Where a factor divides 0 to 1. */
typedef struct axis {
    uint32_t segments;
    uint32_t at[MAX_SEGMENTS + 1];
} axis;

/* The indices of the points along one side of a ring, clockwise, with both its corners. */
typedef struct row {
    uint32_t segments;
    uint16_t points[MAX_SEGMENTS + 1];
} row;

typedef struct pattern_builder {
    tess_pattern *out;
    uint32_t point_count;
    uint16_t *next_corner;
    bool is_counterclockwise;
} pattern_builder;

static uint32_t segment_length(uint32_t segments) {
    return (TESS_ONE + segments / 2) / segments;
}

/* Which of the `count` points of half an edge is the next to split in two. From each power of two
 * on, those that were there at its start take turns, from the corner inward (§11.7.5). */
static uint32_t split_point(uint32_t count) {
    return count ? 2 * (count - (1u << (31 - __builtin_clz(count)))) + 1 : 0;
}

/* Points move from an even division into two segments fewer, where the split point is double, to
 * one into `segments`. The second half mirrors the first, which makes edges watertight. */
static void divide_axis(tess_factor factor, axis *out) {
    uint32_t segments = out->segments = factor.segments;
    uint32_t fewer = segments > 2 ? segments - 2 : segments, split = split_point(fewer / 2);
    uint64_t coarse_weight = (segments * TESS_ONE - factor.value) / 2;
    uint64_t coarse = coarse_weight * segment_length(fewer);
    uint64_t fine = (TESS_ONE - coarse_weight) * segment_length(segments);
    for (uint32_t i = 0; 2 * i <= segments; i++) {
        uint32_t at = (uint32_t)(((i - (i > split)) * coarse + i * fine + TESS_HALF) / TESS_ONE);
        out->at[i] = 2 * i == segments ? TESS_HALF : MIN(at, TESS_HALF);
        out->at[segments - i] = TESS_ONE - out->at[i];
    }
}

static uint16_t add_point(pattern_builder *b, uint32_t u, uint32_t v) {
    b->out->u[b->point_count] = (float)u / TESS_ONE;
    b->out->v[b->point_count] = (float)v / TESS_ONE;
    return (uint16_t)b->point_count++;
}

/* The corners are given clockwise. */
static void add_triangle(pattern_builder *b, uint32_t first, uint32_t second, uint32_t third) {
    *b->next_corner++ = (uint16_t)first;
    *b->next_corner++ = (uint16_t)(b->is_counterclockwise ? third : second);
    *b->next_corner++ = (uint16_t)(b->is_counterclockwise ? second : third);
}

/* How far the triangles between two rows have come. */
typedef struct stitch {
    const uint16_t *outer, *inner;
} stitch;

/* Takes a segment of either row or of both. Both make a quad, whose diagonal points back to the
 * corner where the rows start, or in their second half on to the other (§11.7.6). */
static void advance(pattern_builder *b, stitch *s, bool outer, bool inner, bool is_second_half) {
    if (outer && is_second_half) {
        add_triangle(b, s->outer[0], s->outer[1], s->inner[0]);
        s->outer++;
    }
    if (inner) {
        add_triangle(b, s->outer[0], s->inner[1], s->inner[0]);
        s->inner++;
    }
    if (outer && !is_second_half) {
        add_triangle(b, s->outer[0], s->outer[1], s->inner[0]);
        s->outer++;
    }
}

/* Splitting makes the segments of half an edge one by one. Gives how many there are, once the one
 * at `index` of the eventual `count`, a power of two, has been made. */
static uint32_t ruler_order(uint32_t index, uint32_t count) {
    return index ? 1 + ((count + index) >> (__builtin_ctz(index) + 1)) : 1;
}

/* One side of the picture frame (§11.7.6.2). Segments that both factors have made face each other
 * in a quad. The inner row lacks its factor's first and last. */
static void stitch_transition(pattern_builder *b, const row *outer, const row *inner) {
    stitch s = {outer->points, inner->points};
    uint32_t outer_half = outer->segments / 2, inner_half = inner->segments / 2 + 1, count = 1;
    while (count < MAX(outer_half, inner_half))
        count *= 2;
    for (uint32_t i = 0; i < 2 * count; i++) {
        if (i == count)
            advance(b, &s, outer->segments % 2, inner->segments % 2, false);
        uint32_t order = ruler_order(i < count ? i : 2 * count - 1 - i, count);
        advance(b, &s, order <= outer_half, order > 1 && order <= inner_half, i >= count);
    }
}

/* Two rings of one factor: a row of quads, with a triangle at each end. */
static void stitch_regular(pattern_builder *b, const row *outer, const row *inner) {
    stitch s = {outer->points, inner->points};
    for (uint32_t i = 0; i < outer->segments; i++)
        advance(b, &s, true, i > 0 && i + 1 < outer->segments, 2 * i >= outer->segments);
}

/* Each side ends where the next starts. */
static void close_ring(row *sides, uint32_t count) {
    for (uint32_t side = 0; side < count; side++)
        sides[side].points[sides[side].segments] = sides[(side + 1) % count].points[0];
}

/* Side n of a ring runs where coordinate n is least, from the corner of n + 1 to that of n + 2. The
 * points of ring k are those of the edge from its kth on, moved inward at right angles. */
static void add_triangle_side(pattern_builder *b, const axis *along, uint32_t ring, uint32_t side,
                              row *out) {
    uint32_t inset = (2 * along->at[ring] + 1) / 3, length = TESS_ONE - inset;
    out->segments = along->segments - 2 * ring;
    for (uint32_t i = 0; i < out->segments; i++) {
        uint32_t from_end = MIN(i, out->segments - i);
        uint32_t lesser = MIN(along->at[ring + from_end] - along->at[ring] + inset, length / 2);
        uint32_t weights[3];
        weights[side] = inset;
        weights[(side + 2) % 3] = from_end == i ? lesser : length - lesser;
        weights[(side + 1) % 3] = length - weights[(side + 2) % 3];
        out->points[i] = add_point(b, weights[0], weights[1]);
    }
}

static void tessellate_triangle(pattern_builder *b, const tess_factor *factors) {
    row rings[2][3] = {0}, *outer = rings[0];
    axis along;
    for (uint32_t side = 0; side < 3; side++) {
        divide_axis(factors[side], &along);
        add_triangle_side(b, &along, 0, side, &outer[side]);
    }
    close_ring(outer, 3);
    divide_axis(factors[FACTOR_INSIDE], &along);
    for (uint32_t ring = 1; 2 * ring <= along.segments; ring++) {
        row *inner = rings[ring % 2];
        for (uint32_t side = 0; side < 3; side++)
            add_triangle_side(b, &along, ring, side, &inner[side]);
        if (!inner->segments)
            inner[0].points[0] = inner[1].points[0] = inner[2].points[0] =
                add_point(b, TESS_ONE / 3, TESS_ONE / 3);
        close_ring(inner, 3);
        for (uint32_t side = 0; side < 3; side++)
            (ring == 1 ? stitch_transition : stitch_regular)(b, &outer[side], &inner[side]);
        outer = inner;
    }
    if (along.segments % 2)
        add_triangle(b, outer[0].points[0], outer[1].points[0], outer[2].points[0]);
}

/* The diagonal goes to the top left corner, or else to the top right. */
static void add_quad(pattern_builder *b, uint32_t top_left, uint32_t top_right,
                     uint32_t bottom_right, uint32_t bottom_left, bool leans_left) {
    add_triangle(b, top_left, top_right, leans_left ? bottom_right : bottom_left);
    add_triangle(b, leans_left ? top_left : top_right, bottom_right, bottom_left);
}

/* Points in rows, from index `first` on. */
typedef struct grid {
    uint32_t first, columns, rows;
} grid;

/* A diagonal points to the nearest corner of the patch. Midway between two it follows a
 * counterclockwise spiral outward, and the centre is a Z (§11.7.6). */
static void fill_grid(pattern_builder *b, grid g) {
    for (uint32_t y = 1; y < g.rows; y++) {
        bool is_middle_row = 2 * y == g.rows, is_top = 2 * y < g.rows;
        for (uint32_t x = 1, top = g.first + (y - 1) * g.columns; x < g.columns; x++, top++)
            add_quad(b, top, top + 1, top + g.columns + 1, top + g.columns,
                     !is_middle_row && (2 * x == g.columns || (2 * x < g.columns) == is_top));
    }
}

static void find_grid_side(grid g, uint32_t side, row *out) {
    int32_t columns = (int32_t)g.columns, last = columns * (int32_t)g.rows - 1;
    const int32_t starts[] = {last - columns + 1, 0, columns - 1, last};
    const int32_t steps[] = {-columns, 1, columns, -1};
    out->segments = (side % 2 ? g.columns : g.rows) - 1;
    for (int32_t i = 0; i <= (int32_t)out->segments; i++)
        out->points[i] = (uint16_t)((int32_t)g.first + starts[side] + i * steps[side]);
}

static void tessellate_quad(pattern_builder *b, const tess_factor *factors) {
    row outer[MAX_SIDES] = {0}, inner;
    axis u, v;
    for (uint32_t side = 0; side < MAX_SIDES; side++) {
        divide_axis(factors[side], &u);
        outer[side].segments = u.segments;
        uint32_t across = side < 2 ? 0 : TESS_ONE;
        for (uint32_t i = 0; i < u.segments; i++) {
            uint32_t along = side == 1 || side == 2 ? u.at[i] : TESS_ONE - u.at[i];
            outer[side].points[i] =
                side % 2 ? add_point(b, along, across) : add_point(b, across, along);
        }
    }
    close_ring(outer, MAX_SIDES);
    if (factors[FACTOR_INSIDE].segments == 1) {
        add_quad(b, 1, 2, 3, 0, false);
        return;
    }
    divide_axis(factors[FACTOR_INSIDE], &u);
    divide_axis(factors[FACTOR_INSIDE + 1], &v);
    grid picture = {b->point_count, u.segments - 1, v.segments - 1};
    for (uint32_t y = 1; y < v.segments; y++)
        for (uint32_t x = 1; x < u.segments; x++)
            add_point(b, u.at[x], v.at[y]);
    for (uint32_t side = 0; side < MAX_SIDES; side++) {
        find_grid_side(picture, side, &inner);
        stitch_transition(b, &outer[side], &inner);
    }
    fill_grid(b, picture);
}

/* There is never a line at v = 1 (§11.7.8). */
static void tessellate_lines(pattern_builder *b, const tess_factor *factors) {
    axis u, v;
    divide_axis(factors[FACTOR_DETAIL], &u);
    divide_axis(factors[FACTOR_DENSITY], &v);
    for (uint32_t y = 0; y < v.segments; y++) {
        add_point(b, 0, v.at[y]);
        for (uint32_t x = 1; x <= u.segments; x++) {
            *b->next_corner++ = (uint16_t)(b->point_count - 1);
            *b->next_corner++ = add_point(b, u.at[x], v.at[y]);
        }
    }
}

void weft_tessellate(const weft_shader_info *hull, const tess_factors *factors, tess_pattern *out) {
    pattern_builder b = {out, 0, out->corners,
                         hull->tessellator_output == WEFT_TESSELLATOR_TRIANGLE_CCW};
    if (hull->domain == WEFT_DOMAIN_ISOLINE)
        tessellate_lines(&b, factors->factors);
    else if (hull->domain == WEFT_DOMAIN_TRIANGLE)
        tessellate_triangle(&b, factors->factors);
    else
        tessellate_quad(&b, factors->factors);
    if (hull->tessellator_output == WEFT_TESSELLATOR_POINT)
        for (uint32_t i = 0; i < b.point_count; i++)
            out->corners[i] = (uint16_t)i;
}
