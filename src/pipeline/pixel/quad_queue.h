/* The rasterizer's end of a tile's queue. */
#ifndef WEFT_PIPELINE_PIXEL_QUAD_QUEUE_H
#define WEFT_PIPELINE_PIXEL_QUAD_QUEUE_H

#include "pipeline/pixel/tile_vectors.h"

/* While a primitive is scanned, each of these functions takes this and gives it back, so that it
 * can stay in registers. */
typedef struct queue_end {
    uint32_t lanes, staged;
} queue_end;

ALWAYS_INLINE queue_end queue_end_of(const tile *t) {
    return (queue_end){t->lane_count, t->staged_count};
}

/* Keeps the current primitive in the queue, if it has any lanes. */
ALWAYS_INLINE void end_primitive(tile *t, queue_end end) {
    queued_primitive *queued = &t->primitives[t->primitive_count];
    queued->end = t->lane_count = end.lanes;
    t->staged_count = end.staged;
    t->primitive_count += end.lanes > queued->start;
}

/* Shades the queue in the middle of a primitive, which is then the first in it. */
static __attribute__((noinline, unused)) queue_end flush(tile *t, queue_end end) {
    const queued_primitive *current = &t->primitives[t->primitive_count];
    end_primitive(t, end);
    SIMD_NAME(weft_shade_queue)(t);
    t->primitives[0] = *current;
    t->primitives[0].start = 0;
    return (queue_end){0, 0};
}

/* All four bits of each quad that has any among `lanes`. */
ALWAYS_INLINE uint32_t whole_quads(uint32_t lanes) {
    enum { FIRST_LANES = 0x1111, WHOLE_QUAD = 0xf };
    lanes |= lanes >> 2;
    return ((lanes | lanes >> 1) & FIRST_LANES) * WHOLE_QUAD;
}

/* Appends the quads that have any of the `live` lanes, with no branch that depends on them. */
ALWAYS_INLINE queue_end append_quads(tile *t, queue_end end, vu fragments, uint32_t live) {
    uint32_t quads = whole_quads(live);
    if (__builtin_expect(end.staged == MAX_STAGED, false)) {
        unstage(t, MAX_STAGED);
        end.staged = 0;
    }
    vu_store(t->staged[end.staged], vu_pack_quads(fragments, quads));
    t->staged_lanes[end.staged++] = end.lanes;
    end.lanes +=
        SIMD_WIDTH == QUAD_PIXELS ? quads & QUAD_PIXELS : (uint32_t)__builtin_popcount(quads);
    return end;
}

/* Appends the whole vector, if it has any `live` lane. */
ALWAYS_INLINE queue_end append_vector(tile *t, queue_end end, vu fragments, uint32_t live) {
    vu_store(t->fragments + end.lanes, fragments);
    end.lanes += live ? SIMD_WIDTH : 0;
    return end;
}

/* All that queueing may involve: waiting for overlaps, a lane for each sample, input coverage.
 * `queued` is the vector's part of the tile's queued_samples. */
ALWAYS_INLINE queue_end append_general(tile *t, queue_end end, vu positions, uint32_t *queued,
                                       vu covered, vu live) {
    const tile_stage *stage = t->stage;
    const pixel_key *key = &stage->pixels.key;
    for (uint32_t s = 0; s < (key->is_per_sample ? key->samples : 1); s++) {
        vu samples = key->is_per_sample ? live & 1u << s : live;
        bool must_wait = stage->reads_targets && lanes_with(vu_load(queued) & samples);
        if (must_wait || end.lanes + SIMD_WIDTH > t->lanes->lanes)
            end = flush(t, end);
        if (stage->reads_targets)
            vu_store(queued, vu_load(queued) | samples);
        if (stage->reads_coverage)
            vu_store(t->coverage + end.lanes,
                     vu_pack_quads(covered, whole_quads(lanes_with(samples))));
        end = append_quads(t, end, positions | samples | s << FRAGMENT_SAMPLE_SHIFT,
                           lanes_with(samples));
    }
    return end;
}

#endif
