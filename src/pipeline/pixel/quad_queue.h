/* The rasterizer's end of a tile's queue. While a primitive is scanned, the number of lanes in the
 * queue is passed from one of these functions to the next, so that it stays in a register. */
#ifndef WEFT_PIPELINE_PIXEL_QUAD_QUEUE_H
#define WEFT_PIPELINE_PIXEL_QUAD_QUEUE_H

#include "pipeline/pixel/tile_vectors.h"

/* Keeps the current primitive in the queue, if it has any lanes. */
ALWAYS_INLINE void end_primitive(tile *t, uint32_t end) {
    queued_primitive *queued = &t->primitives[t->primitive_count];
    queued->end = t->lane_count = end;
    t->primitive_count += end > queued->start;
}

/* Shades the queue in the middle of a primitive, which is then the first in it. */
static __attribute__((noinline, unused)) uint32_t flush(tile *t, uint32_t end) {
    const queued_primitive *current = &t->primitives[t->primitive_count];
    end_primitive(t, end);
    SIMD_NAME(weft_shade_queue)(t);
    t->primitives[0] = *current;
    return t->primitives[0].start = 0;
}

/* All four lanes of each quad that has any sample. */
ALWAYS_INLINE uint32_t quads_with(vu samples) {
    enum { FIRST_LANES = 0x1111, WHOLE_QUAD = 0xf };
    uint32_t lanes = lanes_with(samples);
    lanes |= lanes >> 2;
    return ((lanes | lanes >> 1) & FIRST_LANES) * WHOLE_QUAD;
}

/* Appends the quads that have any of `samples`, with no branch that depends on them. `positions`
 * are the rest of the fragments. */
ALWAYS_INLINE uint32_t append_quads(tile *t, uint32_t end, vu positions, vu samples) {
    uint32_t quads = quads_with(samples);
    vu_store(t->fragments + end, vu_pack_quads(samples | positions, quads));
    return end +
           (SIMD_WIDTH == QUAD_PIXELS ? quads & QUAD_PIXELS : (uint32_t)__builtin_popcount(quads));
}

/* Appends the whole vector, if it has any of `samples`. */
ALWAYS_INLINE uint32_t append_vector(tile *t, uint32_t end, vu positions, vu samples) {
    vu_store(t->fragments + end, samples | positions);
    return lanes_with(samples) ? end + SIMD_WIDTH : end;
}

/* All that queueing may involve: waiting for overlaps, a lane for each sample, input coverage.
 * `queued` is the vector's part of the tile's queued_samples. */
ALWAYS_INLINE uint32_t append_general(tile *t, uint32_t end, vu positions, uint32_t *queued,
                                      vu covered, vu live) {
    const tile_stage *stage = t->stage;
    const pixel_key *key = &stage->pixels.key;
    for (uint32_t s = 0; s < (key->is_per_sample ? key->samples : 1); s++) {
        vu samples = key->is_per_sample ? live & 1u << s : live;
        bool must_wait = stage->reads_targets && lanes_with(vu_load(queued) & samples);
        if (must_wait || end + SIMD_WIDTH > t->lanes->lanes)
            end = flush(t, end);
        if (stage->reads_targets)
            vu_store(queued, vu_load(queued) | samples);
        if (stage->reads_coverage)
            vu_store(t->coverage + end, vu_pack_quads(covered, quads_with(samples)));
        end = append_quads(t, end, positions | s << FRAGMENT_SAMPLE_SHIFT, samples);
    }
    return end;
}

#endif
