/* From a position to its first tap: what is the same inside a mip and at its edges. */
#ifndef WEFT_TEXTURE_KERNELS_SNAP_H
#define WEFT_TEXTURE_KERNELS_SNAP_H

#include "texture/kernels/kernels.h"

/* How the lanes of a probe filter. */
typedef enum tap_pattern { TAPS_LOAD, TAPS_POINT, TAPS_LINEAR, TAPS_MIXED } tap_pattern;

ALWAYS_INLINE tap_pattern pattern_of(const address_rules *rules) {
    return rules->min_linear != rules->mag_linear ? TAPS_MIXED
           : rules->min_linear                    ? TAPS_LINEAR
           : rules->kind == KIND_LOAD             ? TAPS_LOAD
                                                  : TAPS_POINT;
}

/* The taps wanted of each lane: from `offset` to `spread` texels beyond. */
typedef struct tap_range {
    const int32_t *offset;
    uint32_t spread[3];
    uint32_t mip; /* of every lane, or ANY_MIP */
    bool is_shared, wants_windows, can_reflect;
} tap_range;

/* weft_address_inside for a 2D texture, with every lane on `range->mip`. It does not
 * truncate, it mirrors only if it `can_reflect`, and the min and mag filters must be the same. */
vector_set weft_address_one_mip(const address_rules *rules, const tap_range *range,
                                const packet_coords *coords, const mip_probe *probe,
                                footprints *taps);

/* The same for a bilinear 2D texture, with lanes on any mips. */
vector_set weft_address_any_mips(const address_rules *rules, const tap_range *range,
                                 const packet_coords *coords, const mip_probe *probe,
                                 footprints *taps);

/* weft_address_edges for the commonest samplers. Gives false, having done nothing, for others. */
bool weft_address_seams(const fetch_state *state, const packet *work, const packet_coords *coords,
                        const mip_probe *probe, vector_set vectors, footprints *taps);

ALWAYS_INLINE vu plane_of(const packet_coords *coords, size_t v) {
    return coords->common_plane == ANY_PLANE ? coords->plane[v] : vu_splat(coords->common_plane);
}

/* The mip of all the probe's lanes, or ANY_MIP. */
ALWAYS_INLINE uint32_t common_mip(const address_rules *rules, const packet_coords *coords,
                                  const mip_probe *probe) {
    return coords->mip == ANY_MIP ? ANY_MIP
                                  : MIN(coords->mip + probe->is_second_mip, rules->grid.mips - 1);
}

ALWAYS_INLINE vi clamp(vi i, vi size) {
    return vi_max(vi_min(i, size - 1), vi_splat(0));
}

ALWAYS_INLINE vi programmable_offset(const packet *work, uint32_t axis, size_t v) {
    const int spare = 32 - PROGRAMMABLE_OFFSET_BITS;
    return (vi)(vector_at(work->operands[FETCH_OFFSET_U + axis], v) << spare) >> spare;
}

/* The mip that each lane of vector `v` reads. */
ALWAYS_INLINE vu mip_of(const address_rules *rules, const packet_coords *coords,
                        const mip_probe *probe, size_t v) {
    vu mip =
        coords->mip == ANY_MIP ? coords->lod[LOD_MIPS][v] >> FRACTION_BITS : vu_splat(coords->mip);
    return probe->is_second_mip ? vu_min(mip + 1, vu_splat(rules->grid.mips - 1)) : mip;
}

/* Range reduction for wrap and mirror (A1); other modes leave `u` as it is. */
ALWAYS_INLINE vf remove_repeats(weft_address mode, bool truncates, vf u) {
    if (__builtin_expect(truncates && mode == WEFT_ADDRESS_WRAP, false))
        return vf_min(vf_splat(BELOW_ONE), u - vf_floor(u));
    if (__builtin_expect(mode == WEFT_ADDRESS_MIRROR, false))
        return 2 * (0.5f * u - vf_trunc(0.5f * u));
    return u - (vf)((vu)vf_floor(u) & vu_splat(-(uint32_t)(mode == WEFT_ADDRESS_WRAP)));
}

/* The first tap and the second's weight, in 24.8 fixed point (A2 to A5). A point-filtered lane
 * among linear ones has a weight of zero. NaN and huge values give a tap far outside any texture.
 */
ALWAYS_INLINE vu snap(const address_rules *rules, tap_pattern pattern, const vu *is_linear,
                      vf subtexels) {
    vu linear = (vu)vi_nearest(subtexels) - FRACTION_HALF;
    if (pattern == TAPS_LINEAR)
        return linear;
    vu point = (vu)vi_nearest(rules->truncates_point ? vf_floor(subtexels) : subtexels) &
               ~(uint32_t)FRACTION_MASK;
    return pattern == TAPS_MIXED ? vu_select(vmask_from_vu(*is_linear), linear, point) : point;
}

/* Stores the filter weights of vector `v`. */
ALWAYS_INLINE void set_fractions(uint32_t axes, const vu fraction[3], size_t v,
                                 footprint_layers *taps) {
    UNROLLED_FOR (uint32_t axis = 0; axis < 2; axis++) {
        taps->near.fraction[axis][v] = fraction[axis];
        if (axes == 3)
            taps->far.fraction[axis][v] = fraction[axis];
    }
    if (axes == 3)
        taps->far_weight[v] = weight_of(fraction[2]);
}

#endif
