/* Setting up a primitive in one tile: its edge functions, which say what it covers, and its plane
 * equations, from which everything is interpolated. */
#ifndef WEFT_PIPELINE_RASTER_EDGES_H
#define WEFT_PIPELINE_RASTER_EDGES_H

#include <stdlib.h>

#include "pipeline/pixel/tile.h"

/* An edge function, a * x + b * y + c at pixel (x, y) of the tile, which is not negative inside.
 * Corners are within 2^23 subpixels of each other, so a and b are within 2^23 and a tile adds less
 * than 2^30. Further than EDGE_LIMIT, only the sign matters. */
typedef struct edge {
    int32_t a, b;       /* for each pixel across and down */
    int32_t c;          /* at the centre of the tile's first pixel, rounded down */
    int32_t c_fraction; /* what that rounding lost, in sixteenths */
} edge;

enum { EDGE_LIMIT = 1 << 30 };

/* Samples lie on a grid of sixteenths of a pixel. */
enum { SAMPLE_BITS = 4, SAMPLE_FRACTION = (1 << SAMPLE_BITS) - 1 };

/* The function a * (x - v.x) + b * (y - v.y) + bias, of subpixels. */
ALWAYS_INLINE edge make_edge(const tile *t, int32_t a, int32_t b, const vertex *v, int64_t bias) {
    int64_t c = (int64_t)a * (t->x * SUBPIXELS + HALF_PIXEL - v->x) +
                (int64_t)b * (t->y * SUBPIXELS + HALF_PIXEL - v->y) + bias;
    int64_t whole = c >> SUBPIXEL_BITS;
    return (edge){a, b, (int32_t)MIN(MAX(whole, -EDGE_LIMIT), EDGE_LIMIT),
                  (int32_t)(c >> (SUBPIXEL_BITS - SAMPLE_BITS) & SAMPLE_FRACTION)};
}

/* Clockwise from p to q. A sample exactly on it is inside only if it is a top or a left edge
 * (R6). */
ALWAYS_INLINE edge triangle_edge(const tile *t, const vertex *p, const vertex *q) {
    int32_t a = p->y - q->y, b = q->x - p->x;
    bool is_top_left = (a > 0) | ((a == 0) & (b > 0));
    return make_edge(t, a, b, p, is_top_left - 1);
}

/* How the barycentric coordinates of corners 1 and 2 change with each subpixel. */
typedef struct barycentric_slopes {
    double dx[2], dy[2];
} barycentric_slopes;

ALWAYS_INLINE barycentric_slopes set_up_triangle(const tile *t, const vertex *const v[3],
                                                 edge edges[3]) {
    edges[0] = triangle_edge(t, v[2], v[0]);
    edges[1] = triangle_edge(t, v[0], v[1]);
    edges[2] = triangle_edge(t, v[1], v[2]);
    double scale = 1 / (double)double_area(v[0], v[1], v[2]);
    return (barycentric_slopes){{edges[0].a * scale, edges[1].a * scale},
                                {edges[0].b * scale, edges[1].b * scale}};
}

/* A band one pixel thick along the minor axis. Where the line passes exactly between two centres,
 * the upper or the left pixel has it, as a diamond has its bottom and right corners. */
static inline barycentric_slopes set_up_line(const tile *t, const vertex *const v[3],
                                             edge edges[3]) {
    int32_t dx = v[1]->x - v[0]->x, dy = v[1]->y - v[0]->y;
    bool is_x_major = abs(dx) >= abs(dy);
    int32_t sign = (is_x_major ? dx > 0 : dy < 0) ? 1 : -1, a = -dy * sign, b = dx * sign;
    int64_t half = (int64_t)abs(is_x_major ? dx : dy) * HALF_PIXEL;
    edges[0] = make_edge(t, a, b, v[0], half);
    edges[1] = make_edge(t, -a, -b, v[0], half - 1);
    edges[2] = (edge){0};
    return is_x_major ? (barycentric_slopes){.dx = {1.0 / dx}}
                      : (barycentric_slopes){.dy = {1.0 / dy}};
}

typedef double plane_doubles __attribute__((vector_size(PLANE_COUNT * sizeof(double))));

/* The planes are anchored at the tile's point nearest to corner 0, which is found in double, so
 * that floats only ever have to step a short way. */
ALWAYS_INLINE void set_up_planes(const tile *t, const barycentric_slopes *slopes,
                                 queued_primitive *queued) {
    const vertex *const *v = queued->corners;
    int32_t x = v[0]->x - t->x * SUBPIXELS - HALF_PIXEL,
            y = v[0]->y - t->y * SUBPIXELS - HALF_PIXEL;
    int32_t anchor_x = MIN(MAX(x, -HALF_PIXEL), TILE_SIZE * SUBPIXELS);
    int32_t anchor_y = MIN(MAX(y, -HALF_PIXEL), TILE_SIZE * SUBPIXELS);
    double z = v[0]->z, inverse_w = v[0]->inverse_w;
    plane_doubles first = {z + queued->traits->depth_bias, inverse_w, 0, 0};
    plane_doubles to_second = {v[1]->z - z, v[1]->inverse_w - inverse_w, v[1]->inverse_w, 0};
    plane_doubles to_third = {v[2]->z - z, v[2]->inverse_w - inverse_w, 0, v[2]->inverse_w};
    plane_doubles dx = to_second * slopes->dx[0] + to_third * slopes->dx[1];
    plane_doubles dy = to_second * slopes->dy[0] + to_third * slopes->dy[1];
    plane_doubles value = first + dx * (double)(anchor_x - x) + dy * (double)(anchor_y - y);
    queued->value = __builtin_convertvector(value, plane_floats);
    queued->dx = __builtin_convertvector(dx * (double)SUBPIXELS, plane_floats);
    queued->dy = __builtin_convertvector(dy * (double)SUBPIXELS, plane_floats);
    queued->x = (float)anchor_x / SUBPIXELS;
    queued->y = (float)anchor_y / SUBPIXELS;
}

#endif
