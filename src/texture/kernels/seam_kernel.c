/* Addresses at the edges of a bilinear 2D texture that clamps, or wraps at a power of two. There no
 * tap needs a flag or a division. */
#include "texture/kernels/snap.h"

static bool has_simple_seams(const address_rules *rules) {
    for (uint32_t axis = 0; axis < 2; axis++) {
        uint32_t size = rules->grid.size[axis];
        if (rules->modes[axis] != WEFT_ADDRESS_CLAMP &&
            (rules->modes[axis] != WEFT_ADDRESS_WRAP || size & (size - 1)))
            return false;
    }
    return rules->axes == 2 && pattern_of(rules) == TAPS_LINEAR && !rules->is_seamless &&
           !rules->is_excluded;
}

typedef struct seam_axis {
    const uint32_t *positions;
    bool wraps;
    vf lowest, highest;
    vi offset;
} seam_axis;

/* Gives the two taps' addresses, and the second's weight in the low byte of the result. */
ALWAYS_INLINE vu address_seam(const seam_axis *axis, vu size, size_t v, vi address[2]) {
    vf u = (vf)vector_at(axis->positions, v);
    u = axis->wraps ? u - vf_floor(u) : vf_min(axis->highest, vf_max(axis->lowest, u));
    vu snapped = vu_select(vf_eq(u, u), (vu)vi_nearest(u * subtexels_across(size)) - FRACTION_HALF,
                           vu_splat(0));
    UNROLLED_FOR (int tap = 0; tap < 2; tap++) {
        vi i = ((vi)snapped >> FRACTION_BITS) + axis->offset + tap;
        address[tap] = axis->wraps ? i & (vi)(size - 1) : clamp(i, (vi)size);
    }
    return snapped;
}

ALWAYS_INLINE void address_seams(bool is_one_mip, const fetch_state *state, const packet *work,
                                 const packet_coords *coords, const mip_probe *probe,
                                 vector_set vectors, footprints *taps) {
    const address_rules *rules = &state->rules;
    seam_axis axes[2];
    vu size[2], base = vu_splat(0);
    const uint32_t one_mip = is_one_mip ? common_mip(rules, coords, probe) : 0;
    UNROLLED_FOR (uint32_t axis = 0; axis < 2; axis++) {
        axes[axis] = (seam_axis){probe->position[axis], rules->modes[axis] == WEFT_ADDRESS_WRAP,
                                 vf_splat(rules->lowest), vf_splat(rules->highest),
                                 vi_splat(state->offset[axis])};
        size[axis] = vu_splat(mip_size(rules->grid.size[axis], one_mip));
    }
    base += rules->grid.mip_offsets[one_mip];
    vector_set split = 0;
    FOR_EACH_VECTOR (v, vectors) {
        vi address[2][2];
        vu mip = mip_of(rules, coords, probe, v);
        if (!is_one_mip)
            base = vu_lookup_16(rules->grid.mip_offsets, mip);
        UNROLLED_FOR (uint32_t axis = 0; axis < 2; axis++) {
            if (!is_one_mip)
                size[axis] = vu_mip_size(rules->grid.size[axis], mip);
            if (rules->has_offsets)
                axes[axis].offset = programmable_offset(work, axis, v);
            taps->fraction[axis][v] = address_seam(&axes[axis], size[axis], v, address[axis]);
        }
        vu start = base + plane_of(coords, v);
        UNROLLED_FOR (int tap = 0; tap < 4; tap++) {
            taps->index[tap][v] =
                start + (vu)address[1][tap / 2] * size[0] + (vu)address[0][tap % 2];
        }
        split |= (uint32_t)!vmask_all(vu_eq((vu)address[0][0] + 1, (vu)address[0][1])) << v;
    }
    taps->split |= split;
    if (is_one_mip && coords->common_plane != ANY_PLANE &&
        size[0][0] * size[1][0] <= TINY_MIP_TEXELS &&
        path_is_enabled(taps->profile, PATH_TINY_MIP)) {
        taps->on_tiny_mip = vectors;
        taps->mip_start = base[0] + coords->common_plane;
    }
}

bool weft_address_seams(const fetch_state *state, const packet *work, const packet_coords *coords,
                        const mip_probe *probe, vector_set vectors, footprints *taps) {
    if (!has_simple_seams(&state->rules) || !take_path(work->profile, PATH_SEAM, vectors))
        return false;
    if (coords->mip == ANY_MIP)
        address_seams(false, state, work, coords, probe, vectors, taps);
    else
        address_seams(true, state, work, coords, probe, vectors, taps);
    return true;
}
