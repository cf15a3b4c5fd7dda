/* What the tile kernels share: pixel positions and plane equations, a vector at a time. */
#ifndef WEFT_PIPELINE_PIXEL_TILE_VECTORS_H
#define WEFT_PIPELINE_PIXEL_TILE_VECTORS_H

#include "pipeline/pixel/depth_stencil_vectors.h"
#include "pipeline/pixel/tile.h"

/* The inverse of pixel_number. */
ALWAYS_INLINE vu pixel_x(vu number) {
    return (number & 1) | (number >> 1 & 2) | (number >> 2 & (TILE_SIZE - 4));
}

ALWAYS_INLINE vu pixel_y(vu number) {
    return (number >> 1 & 1) | (number >> 2 & 2) | (number / TILE_SIZE & (TILE_SIZE - 4));
}

/* Moves the first `count` staged vectors into the queue. */
ALWAYS_INLINE void unstage(tile *t, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        vu_store(t->fragments + t->staged_lanes[i], vu_load(t->staged[i]));
    t->staged_count = 0;
}

/* One plane equation at the centres of the tile's pixels (x, y). */
ALWAYS_INLINE vf plane_at(const queued_primitive *p, uint32_t which, vu x, vu y) {
    vf across = vf_from_int((vi)x) - p->x, down = vf_from_int((vi)y) - p->y;
    return (p->value[which] + p->dy[which] * down) + p->dx[which] * across;
}

/* What to add to that, away from the centre. Depth is tested with exactly the bits that the
 * shader reads, so both go through here. */
ALWAYS_INLINE vf plane_offset(const queued_primitive *p, uint32_t which, vf x, vf y) {
    return p->dx[which] * x + p->dy[which] * y;
}

ALWAYS_INLINE vf sample_depth_offset(const tile_stage *stage, const queued_primitive *p,
                                     uint32_t sample) {
    const int8_t *position = stage->sample_positions[sample];
    return plane_offset(p, PLANE_Z, vf_splat((float)position[0] / 16),
                        vf_splat((float)position[1] / 16));
}

#endif
