/* Filling the pixel program's inputs for the queued lanes (R7). */
#include "pipeline/pixel/tile_vectors.h"

/* A vector of pixels within one primitive. */
typedef struct shading_point {
    vu x, y; /* in the tile */
    vf linear[LINEAR_COUNT];
    vf w;
} shading_point;

/* From differences, so that a word which is the same at every corner stays exactly so. */
ALWAYS_INLINE vu mix(const span *s, uint32_t word, vf second, vf third) {
    vf first = (vf)vu_splat(s->corners[0]->words[word]);
    vf to_second = (vf)vu_splat(s->corners[1]->words[word]) - first;
    vf to_third = (vf)vu_splat(s->corners[2]->words[word]) - first;
    return (vu)(first + (to_second * second + to_third * third));
}

ALWAYS_INLINE vf corner_w(const span *s, uint32_t corner) {
    return (vf)vu_splat(s->corners[corner]->words[3]);
}

ALWAYS_INLINE vu value_of(const tile *t, const span *s, const shading_point *p, const feed *f) {
    vf second = p->linear[LINEAR_WEIGHT_1], third = p->linear[LINEAR_WEIGHT_2];
    uint32_t word = f->input - PIXEL_WORDS;
    if (__builtin_expect(f->mode == WORD_PERSPECTIVE, true))
        return mix(s, word, second * p->w, third * p->w);
    if (f->mode == WORD_NOPERSPECTIVE)
        return mix(s, word, second * corner_w(s, 1), third * corner_w(s, 2));
    switch (f->input) {
    case PIXEL_X:
        return (vu)(vf_from_int((vi)p->x + t->x) + 0.5f);
    case PIXEL_Y:
        return (vu)(vf_from_int((vi)p->y + t->y) + 0.5f);
    case PIXEL_Z:
        return (vu)p->linear[LINEAR_Z];
    case PIXEL_W:
        return (vu)p->w;
    case PIXEL_IS_FRONT:
        return vu_splat(s->traits->is_back ? 0 : UINT32_MAX);
    case PIXEL_PRIMITIVE_ID:
        return vu_splat(s->traits->id);
    default:
        return vu_splat(s->leading->words[word]);
    }
}

/* Works in aligned vectors. Each span leaves the lanes before it alone, and spills into those
 * after it, which the next one then overwrites. */
ALWAYS_INLINE void interpolate(const tile *t, const feed *feeds, uint32_t count,
                               const uint32_t *const *offsets) {
    for (uint32_t n = 0, spans = t->span_count; n < spans; n++) {
        const span copy = t->spans[n], *s = &copy; /* which the stores below cannot change */
        for (uint32_t lane = s->start & -SIMD_WIDTH, end = s->end; lane < end; lane += SIMD_WIDTH) {
            vmask is_earlier = vu_lt(vu_lane_numbers() + lane, vu_splat(s->start));
            vu pixel = vu_load(t->fragments + lane) >> FRAGMENT_PIXEL_SHIFT;
            shading_point p = {pixel_x(pixel), pixel_y(pixel)};
#pragma GCC unroll 4
            for (uint32_t i = 0; i < LINEAR_COUNT; i++) {
                p.linear[i] = linear_at(s, i, p.x, p.y);
                if (offsets)
                    p.linear[i] += linear_shift(s, i, (vf)vu_load(offsets[0] + lane),
                                                (vf)vu_load(offsets[1] + lane));
            }
            p.w = 1.0f / p.linear[LINEAR_INVERSE_W];
            for (const feed *f = feeds; f < feeds + count; f++) {
                uint32_t *to = f->lanes + lane;
                vu_store(to, vu_select(is_earlier, vu_load(to), value_of(t, s, &p, f)));
            }
        }
    }
}

void SIMD_NAME(weft_interpolate)(const tile *t, const feed *feeds, uint32_t count,
                                 const uint32_t *const *offsets) {
    if (offsets)
        interpolate(t, feeds, count, offsets);
    else
        interpolate(t, feeds, count, NULL);
}
