/* The rasterizer's end of a tile's queue: adding the quads that have live samples. */
#ifndef WEFT_PIPELINE_PIXEL_QUAD_QUEUE_H
#define WEFT_PIPELINE_PIXEL_QUAD_QUEUE_H

#include "pipeline/pixel/tile_vectors.h"

/* The end of the queue, held in registers while a primitive is scanned. */
typedef struct queue_end {
    uint32_t lanes, staged;
} queue_end;

/* Keeps the current primitive in the queue, if it has any lanes. */
ALWAYS_INLINE void end_primitive(tile *t, queue_end end) {
    queued_primitive *queued = &t->primitives[t->primitive_count];
    t->staged_count = end.staged;
    if (__builtin_expect(end.lanes > queued->start, true)) {
        queued->end = t->lane_count = end.lanes;
        t->primitive_count++;
    }
}

/* Shades the queue in the middle of a primitive, which is then the first in it. */
static __attribute__((noinline, unused)) queue_end flush(tile *t, queue_end end) {
    queued_primitive current = t->primitives[t->primitive_count];
    end_primitive(t, end);
    SIMD_NAME(weft_shade_queue)(t);
    current.start = 0;
    t->primitives[0] = current;
    return (queue_end){0, 0};
}

/* A bit for each lane that has any sample. */
ALWAYS_INLINE uint32_t lanes_with(vu samples) {
    return vmask_bits(vu_ne(samples, vu_splat(0)));
}

/* All four lanes of each quad that has any sample. */
ALWAYS_INLINE uint32_t quads_with(vu samples) {
    enum { FIRST_LANES = 0x1111, WHOLE_QUAD = 0xf };
    uint32_t lanes = lanes_with(samples);
    lanes |= lanes >> 2;
    return ((lanes | lanes >> 1) & FIRST_LANES) * WHOLE_QUAD;
}

/* Appends the quads that have any of `samples`, with no branch that depends on them. */
ALWAYS_INLINE queue_end append(tile *t, queue_end end, uint32_t pixel, vu samples,
                               uint32_t sample_index) {
    if (__builtin_expect(end.staged == MAX_STAGED, false)) {
        unstage(t, MAX_STAGED);
        end.staged = 0;
    }
    uint32_t quads = quads_with(samples);
    vu position =
        (vu_lane_numbers() + pixel) << FRAGMENT_PIXEL_SHIFT | sample_index << FRAGMENT_SAMPLE_SHIFT;
    vu_store(t->staged[end.staged], vu_pack_quads(samples | position, quads));
    t->staged_lanes[end.staged++] = end.lanes;
    end.lanes +=
        SIMD_WIDTH == QUAD_PIXELS ? quads & QUAD_PIXELS : (uint32_t)__builtin_popcount(quads);
    return end;
}

/* All that queueing may involve: waiting for overlaps, a lane for each sample, input coverage. */
ALWAYS_INLINE queue_end append_general(tile *t, queue_end end, uint32_t pixel, vu covered,
                                       vu live) {
    const pixel_key *key = &t->stage->pixels.key;
    for (uint32_t s = 0; s < (key->is_per_sample ? key->samples : 1); s++) {
        vu samples = key->is_per_sample ? live & 1u << s : live;
        bool must_wait =
            t->stage->reads_targets && lanes_with(vu_load(t->queued_samples + pixel) & samples);
        if (must_wait || end.lanes + SIMD_WIDTH > t->lanes->lanes)
            end = flush(t, end);
        if (t->stage->reads_targets)
            vu_store(t->queued_samples + pixel, vu_load(t->queued_samples + pixel) | samples);
        if (t->reads_coverage)
            vu_store(t->coverage + end.lanes, vu_pack_quads(covered, quads_with(samples)));
        end = append(t, end, pixel, samples, s);
    }
    return end;
}

#endif
