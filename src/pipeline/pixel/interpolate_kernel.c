/* Filling the pixel program's inputs for the queued lanes: at the pixel's centre, and with
 * perspective unless the input says otherwise (R7). */
#include "pipeline/pixel/tile_vectors.h"

/* A vector of pixels within one primitive. */
typedef struct shading_point {
    vu x, y; /* in the tile */
    vf planes[PLANE_COUNT];
    vf w;
} shading_point;

/* From differences, so that a word which is the same at every corner stays exactly so. */
ALWAYS_INLINE vu weigh_corners(const queued_primitive *p, uint32_t word, vf second, vf third) {
    vf first = (vf)vu_splat(p->corners[0]->words[word]);
    vf to_second = (vf)vu_splat(p->corners[1]->words[word]) - first;
    vf to_third = (vf)vu_splat(p->corners[2]->words[word]) - first;
    return (vu)(first + (to_second * second + to_third * third));
}

ALWAYS_INLINE vf corner_w(const queued_primitive *p, uint32_t corner) {
    return (vf)vu_splat(p->corners[corner]->words[3]);
}

ALWAYS_INLINE vu value_of(const tile *t, const queued_primitive *p, const shading_point *at,
                          const interpolant *input) {
    vf second = at->planes[PLANE_BARYCENTRIC_1], third = at->planes[PLANE_BARYCENTRIC_2];
    uint32_t word = input->input - PIXEL_WORDS;
    if (__builtin_expect(input->mode == WORD_PERSPECTIVE, true))
        return weigh_corners(p, word, second * at->w, third * at->w);
    if (input->mode == WORD_NOPERSPECTIVE)
        return weigh_corners(p, word, second * corner_w(p, 1), third * corner_w(p, 2));
    switch (input->input) {
    case PIXEL_X:
        return (vu)(vf_from_int((vi)at->x + t->x) + 0.5f);
    case PIXEL_Y:
        return (vu)(vf_from_int((vi)at->y + t->y) + 0.5f);
    case PIXEL_Z:
        return (vu)at->planes[PLANE_Z];
    case PIXEL_W:
        return (vu)at->w;
    case PIXEL_IS_FRONT:
        return vu_splat(p->traits->is_back ? 0 : UINT32_MAX);
    case PIXEL_PRIMITIVE_ID:
        return vu_splat(p->traits->id);
    default:
        return vu_splat(p->leading->words[word]);
    }
}

/* Works in aligned vectors. Each primitive leaves the lanes before it alone, and spills into those
 * after it, which the next one then overwrites. */
ALWAYS_INLINE void interpolate(const tile *t, const interpolant *inputs, uint32_t count,
                               const uint32_t *const *offsets) {
    for (uint32_t n = 0, primitives = t->primitive_count; n < primitives; n++) {
        const queued_primitive copy = t->primitives[n],
                               *p = &copy; /* which the stores below cannot change */
        for (uint32_t lane = p->start & -SIMD_WIDTH, end = p->end; lane < end; lane += SIMD_WIDTH) {
            vmask is_earlier = vu_lt(vu_lane_numbers() + lane, vu_splat(p->start));
            vu pixel = vu_load(t->fragments + lane) >> FRAGMENT_PIXEL_SHIFT;
            shading_point at = {pixel_x(pixel), pixel_y(pixel)};
#pragma GCC unroll 4
            for (uint32_t i = 0; i < PLANE_COUNT; i++) {
                at.planes[i] = plane_at(p, i, at.x, at.y);
                if (offsets)
                    at.planes[i] += plane_offset(p, i, (vf)vu_load(offsets[0] + lane),
                                                 (vf)vu_load(offsets[1] + lane));
            }
            at.w = 1.0f / at.planes[PLANE_INVERSE_W];
            for (const interpolant *input = inputs; input < inputs + count; input++) {
                uint32_t *to = input->lanes + lane;
                vu_store(to, vu_select(is_earlier, vu_load(to), value_of(t, p, &at, input)));
            }
        }
    }
}

void SIMD_NAME(weft_interpolate)(const tile *t, const interpolant *inputs, uint32_t count,
                                 const uint32_t *const *offsets) {
    if (offsets)
        interpolate(t, inputs, count, offsets);
    else
        interpolate(t, inputs, count, NULL);
}
