/* What the tile kernels share: pixel positions and plane equations, a vector at a time. */
#ifndef WEFT_PIPELINE_PIXEL_TILE_VECTORS_H
#define WEFT_PIPELINE_PIXEL_TILE_VECTORS_H

#include "pipeline/pixel/depth_stencil_vectors.h"
#include "pipeline/pixel/tile.h"
#include "simd/lookup.h"

/* The pixels that one vector covers: a block, half of one, or a quad. */
enum {
    VECTOR_COLUMNS = SIMD_WIDTH >= 8 ? 4 : 2,
    VECTOR_ROWS = SIMD_WIDTH / VECTOR_COLUMNS,
    BLOCK_VECTORS = BLOCK_PIXELS / SIMD_WIDTH
};

/* Where in a block the pixel of a lane is. They take integers or vectors. */
#define lane_x(lane) (((lane)&1) | ((lane) >> 1 & 2))
#define lane_y(lane) (((lane) >> 1 & 1) | ((lane) >> 2 & 2))

/* The bits of a fragment that say where in the tile its pixel is, and back; likewise. */
#define fragment_position(x, y) ((x) << FRAGMENT_X_SHIFT | (y) << FRAGMENT_Y_SHIFT)
#define fragment_x(fragment) ((fragment) >> FRAGMENT_X_SHIFT & (TILE_SIZE - 1))
#define fragment_y(fragment) ((fragment) >> FRAGMENT_Y_SHIFT & (TILE_SIZE - 1))

ALWAYS_INLINE quad load_quad(const void *from) {
    quad value;
    memcpy(&value, from, sizeof value);
    return value;
}

ALWAYS_INLINE void store_quad(void *to, quad value) {
    memcpy(to, &value, sizeof value);
}

ALWAYS_INLINE quad quad_of(vu lanes, uint32_t index) {
    union {
        vu lanes;
        quad quads[SIMD_QUADS];
    } both = {lanes};
    return both.quads[index];
}

/* A bit for each lane that has any sample. */
ALWAYS_INLINE uint32_t lanes_with(vu samples) {
    return vmask_bits(vu_ne(samples, vu_splat(0)));
}

/* Moves the first `count` staged vectors into the queue. */
ALWAYS_INLINE void unstage(tile *t, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        vu_store(t->fragments + t->staged_lanes[i], vu_load(t->staged[i]));
    t->staged_count = 0;
}

/* From the plane equations' anchor to the centres of some pixels. The subtraction is exact. */
typedef struct plane_position {
    vf x, y;
} plane_position;

ALWAYS_INLINE plane_position plane_position_of(const queued_primitive *p, vu x, vu y) {
    return (plane_position){vf_from_int((vi)x) - p->x, vf_from_int((vi)y) - p->y};
}

ALWAYS_INLINE vf plane_at(const queued_primitive *p, uint32_t which, plane_position at) {
    return (p->value[which] + p->dy[which] * at.y) + p->dx[which] * at.x;
}

/* What to add to that, away from the centre. Depth is tested with exactly the bits that the
 * shader reads, so both go through here. */
ALWAYS_INLINE vf plane_offset(const queued_primitive *p, uint32_t which, vf x, vf y) {
    return p->dx[which] * x + p->dy[which] * y;
}

/* Of positions in sixteenths of a pixel. */
ALWAYS_INLINE vf sample_depth_offset(const queued_primitive *p, vu x, vu y) {
    return plane_offset(p, PLANE_Z, vf_from_int((vi)x) * (1.0f / 16),
                        vf_from_int((vi)y) * (1.0f / 16));
}

#endif
