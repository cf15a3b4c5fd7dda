/* Filling the pixel program's inputs for the queued lanes: at the pixel's centre, and with
 * perspective unless the input says otherwise (R7). */
#include "pipeline/pixel/tile_vectors.h"

/* A vector of pixels within one primitive. */
typedef struct shading_point {
    vu x, y; /* in the tile */
    vf planes[PLANE_COUNT];
    vf w;
} shading_point;

/* One word of a primitive's vertices. From differences, so that a word which is the same at every
 * corner stays exactly so. */
typedef struct corner_values {
    vf first, to_second, to_third;
} corner_values;

ALWAYS_INLINE corner_values corner_values_of(const queued_primitive *p, const interpolant *input) {
    size_t word = input->input - PIXEL_WORDS;
    vf first = (vf)vu_splat(p->corners[0]->words[word]);
    return (corner_values){first, (vf)vu_splat(p->corners[1]->words[word]) - first,
                           (vf)vu_splat(p->corners[2]->words[word]) - first};
}

/* `second` and `third` are the barycentric coordinates of those corners. */
ALWAYS_INLINE vu weigh_corners(corner_values values, vf second, vf third) {
    return (vu)(values.first + (values.to_second * second + values.to_third * third));
}

ALWAYS_INLINE float corner_w(const queued_primitive *p, uint32_t corner) {
    return bits_float(p->corners[corner]->words[POSITION_WORDS - 1]);
}

ALWAYS_INLINE vf centres_of(vu pixels, int32_t first) {
    return vf_from_int((vi)pixels + first) + 0.5f;
}

/* Any input but a word with perspective. */
ALWAYS_INLINE vu other_value(const tile *t, const queued_primitive *p, const shading_point *at,
                             const interpolant *input) {
    if (input->mode == WORD_NOPERSPECTIVE)
        return weigh_corners(corner_values_of(p, input),
                             at->planes[PLANE_BARYCENTRIC_1] * corner_w(p, 1),
                             at->planes[PLANE_BARYCENTRIC_2] * corner_w(p, 2));
    switch (input->input) {
    case PIXEL_X:
        return (vu)centres_of(at->x, t->x);
    case PIXEL_Y:
        return (vu)centres_of(at->y, t->y);
    case PIXEL_U:
        return (vu)(centres_of(at->x, t->x) / (float)t->stage->frame->width);
    case PIXEL_V:
        return (vu)(centres_of(at->y, t->y) / (float)t->stage->frame->height);
    case PIXEL_Z:
        return (vu)at->planes[PLANE_Z];
    case PIXEL_W:
        return (vu)at->w;
    case PIXEL_IS_FRONT:
        return vu_splat(p->traits->is_back ? 0 : UINT32_MAX);
    case PIXEL_PRIMITIVE_ID:
        return vu_splat(p->traits->id);
    default:
        return vu_splat(p->leading->words[input->input - PIXEL_WORDS]);
    }
}

/* The vector at `lane`. Its pixels' x are those of the vector at `x_lane`, and likewise y. */
ALWAYS_INLINE shading_point shading_point_of(const tile *t, const queued_primitive *p, size_t lane,
                                             size_t x_lane, size_t y_lane,
                                             const uint32_t *const *offsets) {
    shading_point at = {fragment_x(vu_load(t->fragments + x_lane)),
                        fragment_y(vu_load(t->fragments + y_lane))};
    plane_position position = plane_position_of(p, at.x, at.y);
    UNROLLED_FOR (uint32_t i = 0; i < PLANE_COUNT; i++) {
        at.planes[i] = plane_at(p, i, position);
        if (offsets)
            at.planes[i] +=
                plane_offset(p, i, (vf)vu_load(offsets[0] + lane), (vf)vu_load(offsets[1] + lane));
    }
    at.w = 1.0f / at.planes[PLANE_INVERSE_W];
    return at;
}

/* Four vectors of a region are two by two, and this bit of their number tells left from right. */
enum { GROUP_VECTORS = 4, RIGHT_BIT = SIMD_WIDTH == 8 ? 2 : 1 };

/* The barycentric coordinates of corners 1 and 2, for each vector of a primitive's lanes. */
typedef struct weights {
    vf second, third;
} weights;

/* For `count` vectors from `lane` on. In a region they share terms of the planes. */
ALWAYS_INLINE void find_weights(const tile *t, const queued_primitive *p, size_t lane, size_t count,
                                bool is_in_region, const uint32_t *const *offsets, weights *found) {
    UNROLLED_FOR (size_t v = 0; v < count; v++) {
        size_t x_vector = is_in_region ? v & RIGHT_BIT : v;
        size_t y_vector = is_in_region ? v - x_vector : v;
        shading_point at =
            shading_point_of(t, p, lane + v * SIMD_WIDTH, lane + x_vector * SIMD_WIDTH,
                             lane + y_vector * SIMD_WIDTH, offsets);
        found[v] =
            (weights){at.planes[PLANE_BARYCENTRIC_1] * at.w, at.planes[PLANE_BARYCENTRIC_2] * at.w};
    }
}

/* The inputs with perspective, for `count` vectors. */
ALWAYS_INLINE void interpolate_vectors(const tile *t, const queued_primitive *p,
                                       const interpolant_list *inputs,
                                       const uint32_t *const *offsets, size_t lane, size_t count,
                                       bool is_in_region) {
    weights at[GROUP_VECTORS];
    find_weights(t, p, lane, count, is_in_region, offsets, at);
    const queued_primitive corners = {.corners = {p->corners[0], p->corners[1], p->corners[2]}};
    for (size_t i = 0, end = inputs->perspective_count; i < end; i++) {
        const corner_values values = corner_values_of(&corners, &inputs->items[i]);
        uint32_t *to = inputs->items[i].lanes + lane;
        UNROLLED_FOR (size_t v = 0; v < count; v++) {
            vu_store(to + v * SIMD_WIDTH, weigh_corners(values, at[v].second, at[v].third));
        }
    }
}

/* The last vector spills into the lanes after the primitive's, which the next one overwrites. */
ALWAYS_INLINE void interpolate_with_perspective(const tile *t, const queued_primitive *p,
                                                const interpolant_list *inputs,
                                                const uint32_t *const *offsets) {
    enum { GROUP_LANES = GROUP_VECTORS * SIMD_WIDTH };
    size_t lane = p->start, end = p->end;
    for (size_t regions_end = MIN(end, t->region_lanes); lane < regions_end; lane += GROUP_LANES)
        interpolate_vectors(t, p, inputs, offsets, lane, GROUP_VECTORS, true);
    for (; lane + 3 * SIMD_WIDTH < end; lane += GROUP_LANES)
        interpolate_vectors(t, p, inputs, offsets, lane, GROUP_VECTORS, false);
    if (lane + 2 * SIMD_WIDTH < end)
        interpolate_vectors(t, p, inputs, offsets, lane, 3, false);
    else if (lane + SIMD_WIDTH < end)
        interpolate_vectors(t, p, inputs, offsets, lane, 2, false);
    else if (lane < end)
        interpolate_vectors(t, p, inputs, offsets, lane, 1, false);
}

ALWAYS_INLINE void interpolate_others(const tile *t, const queued_primitive *queued,
                                      const interpolant_list *inputs,
                                      const uint32_t *const *offsets) {
    const queued_primitive p = *queued; /* a copy, which the stores cannot change */
    for (size_t i = inputs->perspective_count; i < inputs->count; i++) {
        const interpolant input = inputs->items[i];
        for (size_t lane = p.start; lane < p.end; lane += SIMD_WIDTH) {
            shading_point at = shading_point_of(t, &p, lane, lane, lane, offsets);
            vu_store(input.lanes + lane, other_value(t, &p, &at, &input));
        }
    }
}

void SIMD_NAME(weft_interpolate)(const tile *t, const interpolant_list *inputs,
                                 const uint32_t *const *offsets) {
    for (const queued_primitive *p = t->primitives; p < t->primitives + t->primitive_count; p++) {
        if (inputs->perspective_count && offsets)
            interpolate_with_perspective(t, p, inputs, offsets);
        else if (inputs->perspective_count)
            interpolate_with_perspective(t, p, inputs, NULL);
        if (inputs->count > inputs->perspective_count)
            interpolate_others(t, p, inputs, offsets);
    }
}
