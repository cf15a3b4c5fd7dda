#include "pipeline/raster/clip.h"

#include <float.h>
#include <math.h>

#include "base/float_math.h"
#include "pipeline/direct3d9.h"

enum { X, Y, Z, W };

static viewport make_viewport(const weft_viewport *given, box scissor, float centre_shift) {
    viewport v = {.x = given->x + centre_shift,
                  .y = given->y + centre_shift,
                  .half_width = given->width * 0.5f,
                  .half_height = given->height * 0.5f,
                  .min_depth = fabsf(given->min_depth),
                  .max_depth = fabsf(given->max_depth)};
    if (v.max_depth == 0 && !given->has_depth_range)
        v.max_depth = 1;
    /* A viewport under half a pixel wide just gets a narrower band. */
    double centre_x = (double)v.x + v.half_width, centre_y = (double)v.y + v.half_height;
    double scale_x = MAX(v.half_width, 0.25), scale_y = MAX(v.half_height, 0.25);
    v.guard[PLANE_MIN_X] = (GUARD_LOW - centre_x) / scale_x;
    v.guard[PLANE_MAX_X] = (GUARD_HIGH - centre_x) / scale_x;
    v.guard[PLANE_MIN_Y] = (centre_y - GUARD_HIGH) / scale_y;
    v.guard[PLANE_MAX_Y] = (centre_y - GUARD_LOW) / scale_y;
    v.scissor =
        box_intersection(scissor, (box){(int32_t)floorf(given->x), (int32_t)floorf(given->y),
                                        (int32_t)floorf(given->x + given->width),
                                        (int32_t)floorf(given->y + given->height)});
    return v;
}

void weft_clipper_init(clipper *c, const weft_draw_desc *desc, const vertex_layout *layout,
                       uint32_t width, uint32_t height) {
    const weft_shader *shader = desc->vertex.shader;
    const weft_raster_state *raster = shader ? &desc->raster : &(weft_raster_state){0};
    float centre_shift = direct3d9_rules_of(desc).has_integer_pixel_centers ? 0.5f : 0;
    c->layout = layout;
    c->clips_depth = !raster->no_depth_clip;
    c->planes = (1u << (PLANE_DISTANCES + layout->clip_count)) - 1;
    for (uint32_t i = 0; i < WEFT_MAX_VIEWPORTS; i++) {
        weft_viewport given = {.width = (float)width, .height = (float)height};
        box scissor = {0, 0, (int32_t)width, (int32_t)height};
        if (raster->viewport_count)
            given = i < raster->viewport_count ? raster->viewports[i] : (weft_viewport){0};
        if (raster->scissor_count) {
            weft_rect r = i < raster->scissor_count ? raster->scissors[i] : (weft_rect){0};
            scissor = box_intersection(scissor, (box){r.left, r.top, r.right, r.bottom});
        }
        c->viewports[i] = make_viewport(&given, scissor, centre_shift);
    }
}

/* Of a plane of the guard band: X or Y. */
ALWAYS_INLINE uint32_t axis_of(uint32_t plane) {
    return plane / 2;
}

/* Negative behind the plane. `values` are a position and then its distances. */
ALWAYS_INLINE double distance_to(const viewport *v, uint32_t plane, const double *values) {
    if (plane < PLANE_NEAR) {
        double past = values[axis_of(plane)] - v->guard[plane] * values[W];
        bool is_upper_bound = plane % 2;
        return is_upper_bound ? -past : past;
    }
    if (plane < PLANE_DISTANCES)
        return plane == PLANE_NEAR ? values[Z] : values[W] - values[Z];
    return values[POSITION_WORDS + plane - PLANE_DISTANCES];
}

ALWAYS_INLINE uint32_t outcode_bit(const viewport *v, uint32_t plane, const double *values) {
    return (uint32_t)(distance_to(v, plane, values) < 0) << plane;
}

static uint32_t distance_outcode(const vertex_layout *layout, const uint32_t *words) {
    uint32_t outcode = 0;
    for (uint32_t i = 0; i < (uint32_t)layout->clip_count + layout->cull_count; i++) {
        float distance = bits_float(words[POSITION_WORDS + i]);
        if (!(distance >= 0))
            outcode |= 1u << (PLANE_DISTANCES + i);
        if (distance != distance && i < layout->clip_count)
            outcode |= UNDRAWABLE;
    }
    return outcode;
}

void weft_project(const clipper *c, uint32_t viewport_index, const dynamic_array *vertices,
                  uint32_t first, uint32_t count) {
    const viewport v = c->viewports[viewport_index];
    bool has_distances = c->layout->clip_count || c->layout->cull_count;
    for (uint32_t i = first; i < first + count; i++) {
        vertex *out = vertex_at(vertices, i);
        float p[POSITION_WORDS];
        memcpy(p, out->words, sizeof p);
        const double values[] = {p[X], p[Y], p[Z], p[W]};
        uint32_t outcode =
            outcode_bit(&v, PLANE_MIN_X, values) | outcode_bit(&v, PLANE_MAX_X, values) |
            outcode_bit(&v, PLANE_MIN_Y, values) | outcode_bit(&v, PLANE_MAX_Y, values);
        if (c->clips_depth)
            outcode |= outcode_bit(&v, PLANE_NEAR, values) | outcode_bit(&v, PLANE_FAR, values);
        /* The guard band's planes meet at w = 0, so they also keep w from being negative. */
        if (!isfinite(values[X] + values[Y] + values[Z] + values[W]) || (!outcode && p[W] <= 0))
            outcode |= UNDRAWABLE;
        out->outcode = outcode | (has_distances ? distance_outcode(c->layout, out->words) : 0);
        out->x = snap((p[X] / p[W] + 1) * v.half_width + v.x);
        out->y = snap((1 - p[Y] / p[W]) * v.half_height + v.y);
        out->z = v.min_depth + p[Z] / p[W] * (v.max_depth - v.min_depth);
        out->inverse_w = 1 / p[W];
    }
}

/* A corner of the polygon being clipped, in double so that far-off vertices stay accurate. */
typedef struct clip_point {
    double values[POSITION_WORDS + MAX_DISTANCES];
    double weights[3]; /* barycentric: of the original corners */
    int original;      /* which of them it is, or -1 */
} clip_point;

typedef struct clip_polygon {
    uint32_t count;
    clip_point points[MAX_POLYGON];
} clip_polygon;

/* Where an edge crosses the plane. It is always measured from the inside, so that neighbours clip a
 * shared edge at the same point. */
static clip_point intersect(const viewport *v, uint32_t plane, const clip_point *in,
                            const clip_point *out) {
    double inside = distance_to(v, plane, in->values), outside = distance_to(v, plane, out->values);
    double t = inside / (inside - outside);
    clip_point point = {.original = -1};
    for (size_t i = 0; i < COUNT_OF(point.values); i++)
        point.values[i] = in->values[i] + t * (out->values[i] - in->values[i]);
    for (size_t i = 0; i < COUNT_OF(point.weights); i++)
        point.weights[i] = in->weights[i] + t * (out->weights[i] - in->weights[i]);
    /* Exactly on the plane, whatever was lost to cancellation. */
    if (plane < PLANE_NEAR)
        point.values[axis_of(plane)] = v->guard[plane] * point.values[W];
    else if (plane < PLANE_DISTANCES)
        point.values[Z] = plane == PLANE_NEAR ? 0 : point.values[W];
    return point;
}

/* Sutherland-Hodgman. A line is an open polygon: it has no edge back from its second corner. */
static void clip_to_plane(const viewport *v, uint32_t plane, bool is_line, const clip_polygon *from,
                          clip_polygon *to) {
    to->count = 0;
    for (uint32_t i = 0; i < from->count && to->count + 2 <= MAX_POLYGON; i++) {
        const clip_point *a = &from->points[i], *b = &from->points[(i + 1) % from->count];
        bool a_is_in = !outcode_bit(v, plane, a->values),
             b_is_in = !outcode_bit(v, plane, b->values);
        if (a_is_in)
            to->points[to->count++] = *a;
        if (a_is_in != b_is_in && !(is_line && i == 1))
            to->points[to->count++] =
                a_is_in ? intersect(v, plane, a, b) : intersect(v, plane, b, a);
    }
}

/* From differences, so that a word which is the same at every corner stays exactly so. */
static uint32_t interpolate_word(const vertex *const corners[3], uint32_t word, double second,
                                 double third) {
    double first = bits_float(corners[0]->words[word]);
    return float_bits((float)(first + second * (bits_float(corners[1]->words[word]) - first) +
                              third * (bits_float(corners[2]->words[word]) - first)));
}

/* The words of a new vertex. Those without perspective are linear on the screen instead. */
static void interpolate_words(const vertex_layout *layout, const vertex *const corners[3],
                              const clip_point *point, uint32_t *words) {
    const double *weights = point->weights;
    double on_screen[3];
    for (uint32_t i = 0; i < 3; i++)
        on_screen[i] = weights[i] * bits_float(corners[i]->words[W]) / point->values[W];
    for (uint32_t i = 0; i < layout->count; i++) {
        if (i < POSITION_WORDS)
            words[i] = float_bits((float)point->values[i]);
        else if (layout->words[i].mode == WORD_NOPERSPECTIVE)
            words[i] = interpolate_word(corners, i, on_screen[1], on_screen[2]);
        else
            words[i] = interpolate_word(corners, i, weights[1], weights[2]);
    }
}

static clip_point point_of(const vertex_layout *layout, const vertex *corner, int original) {
    clip_point point = {.original = original};
    point.weights[original] = 1;
    for (uint32_t i = 0; i < (uint32_t)POSITION_WORDS + layout->clip_count; i++) {
        float value = bits_float(corner->words[i]); /* A distance may be infinite. */
        point.values[i] = MIN(MAX(value, -FLT_MAX), FLT_MAX);
    }
    return point;
}

/* Both ends of an original edge give the third corner no weight at all. */
static bool is_on_one_edge(const clip_point *a, const clip_point *b) {
    for (uint32_t i = 0; i < 3; i++)
        if (a->weights[i] == 0 && b->weights[i] == 0)
            return true;
    return false;
}

void weft_clip(const clipper *c, uint32_t viewport_index, uint32_t planes, dynamic_array *vertices,
               polygon *shape) {
    const polygon whole = *shape;
    const vertex *corners[3];
    clip_polygon outlines[2], *outline = &outlines[0];
    outline->count = whole.count;
    for (uint32_t i = 0; i < 3; i++) {
        corners[i] = vertex_at(vertices, whole.corners[i % whole.count]);
        outline->points[i] = point_of(c->layout, corners[i], (int)i);
    }
    for (; planes; planes &= planes - 1) {
        clip_polygon *next = &outlines[outline == &outlines[0]];
        clip_to_plane(&c->viewports[viewport_index], (uint32_t)__builtin_ctz(planes),
                      whole.count == 2, outline, next);
        outline = next;
    }
    *shape = (polygon){.count = outline->count};
    for (uint32_t i = 0; i < outline->count; i++) {
        const clip_point *point = &outline->points[i];
        if (!is_on_one_edge(point, &outline->points[(i + 1) % outline->count]))
            shape->clipped_edges |= 1u << i;
        if (point->original >= 0) {
            shape->corners[i] = whole.corners[point->original];
            continue;
        }
        if (!((float)point->values[W] > 0)) { /* It passes through the eye, so it is edge-on. */
            shape->count = 0;
            return;
        }
        shape->corners[i] = vertices->count++;
        interpolate_words(c->layout, corners, point, vertex_at(vertices, shape->corners[i])->words);
        weft_project(c, viewport_index, vertices, shape->corners[i], 1);
    }
}
