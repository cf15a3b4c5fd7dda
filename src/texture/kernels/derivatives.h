/* The derivatives of a fetch's coordinates: operands, or differences within each quad. */
#ifndef WEFT_TEXTURE_KERNELS_DERIVATIVES_H
#define WEFT_TEXTURE_KERNELS_DERIVATIVES_H

#include "texture/kernels/kernels.h"

typedef struct derivatives {
    vf x[3], y[3];
} derivatives;

ALWAYS_INLINE derivatives lane_derivatives(const packet *work, size_t v) {
    derivatives d;
    UNROLLED_FOR (uint32_t axis = 0; axis < 3; axis++) {
        if (work->uses_quads) {
            vu lanes = vector_at(work->operands[axis], v);
            vf origin = (vf)vu_shuffle_quads(lanes, vu_splat(0));
            d.x[axis] = (vf)vu_shuffle_quads(lanes, vu_splat(1)) - origin;
            d.y[axis] = (vf)vu_shuffle_quads(lanes, vu_splat(2)) - origin;
        } else {
            d.x[axis] = (vf)vector_at(work->operands[FETCH_DDX + axis], v);
            d.y[axis] = (vf)vector_at(work->operands[FETCH_DDY + axis], v);
        }
    }
    return d;
}

/* A quad's lanes share their derivatives, so one calculation serves a group of four vectors: lane j
 * of each quad stands for that quad in the group's vector j. */
enum { PACKET_GROUPS = PACKET_VECTORS / 4 };

ALWAYS_INLINE size_t count_groups(const packet *work) {
    return last_vector(work->vectors) / 4 + 1;
}

ALWAYS_INLINE derivatives group_derivatives(const packet *work, uint32_t axes, size_t group) {
    derivatives d = {0};
    UNROLLED_FOR (uint32_t axis = 0; axis < 3; axis++) {
        if (axis >= axes)
            continue;
        vf pixels[4];
        load_group(work->operands[axis], work->vectors, group, pixels);
        d.x[axis] = pixels[1] - pixels[0];
        d.y[axis] = pixels[2] - pixels[0];
    }
    return d;
}

/* Gives a group's result to every lane of its four vectors. */
ALWAYS_INLINE void spread_group(vu result, size_t group, vu vectors[PACKET_VECTORS]) {
    UNROLLED_FOR (uint32_t j = 0; j < 4; j++) {
        vectors[4 * group + j] = vu_shuffle_quads(result, vu_splat(j));
    }
}

/* Whether each quad's lanes have one LOD, but for a cube's projection. */
ALWAYS_INLINE bool has_lod_per_quad(const address_rules *rules, const packet *work) {
    return work->uses_quads && !rules->has_bias_operand && !work->has_min_lod;
}

#endif
