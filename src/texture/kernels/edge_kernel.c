/* Addresses for vectors that reach the edge of a mip, where address modes and cube seams matter. */
#include "texture/kernels/snap.h"

/* A vector's first taps, before the address modes. */
typedef struct tap_origin {
    vi first[3];
    vu size[3];
    vu base; /* the index of the mip's first texel */
    vu face;
} tap_origin;

/* An axis's two taps. Those outside keep an address that can be read. */
typedef struct axis_taps {
    vi address[2];
    vmask is_outside[2];
} axis_taps;

/* Never negative. Adding a half keeps the rounded quotient clear of whole numbers. */
ALWAYS_INLINE vi modulo(vi i, vi period) {
    return i - period * vi_truncate(vf_floor((vf_from_int(i) + 0.5f) / vf_from_int(period)));
}

/* Applies an address mode to `first` and to the tap after it (A7). */
ALWAYS_INLINE axis_taps wrap_axis(weft_address mode, vi first, vi size) {
    axis_taps taps = {{first, (vi)((vu)first + 1)}};
    bool repeats = mode == WEFT_ADDRESS_WRAP || mode == WEFT_ADDRESS_MIRROR;
    vi period = mode == WEFT_ADDRESS_MIRROR ? 2 * size : size;
    if (repeats) {
        first = modulo(first, period);
        taps.address[0] = first;
        taps.address[1] = vi_select(vi_lt(first + 1, period), first + 1, vi_splat(0));
    }
    UNROLLED_FOR (int tap = 0; tap < 2; tap++) {
        vi i = taps.address[tap];
        if (mode == WEFT_ADDRESS_BORDER)
            taps.is_outside[tap] = vmask_not(vu_lt((vu)i, (vu)size));
        if (mode == WEFT_ADDRESS_MIRROR)
            taps.address[tap] = vi_min(i, period - 1 - i);
        else if (!repeats)
            taps.address[tap] = clamp(mode == WEFT_ADDRESS_MIRROR_ONCE ? i ^ i >> 31 : i, size);
    }
    return taps;
}

ALWAYS_INLINE vu flag_where(vmask where, uint32_t bits) {
    return vu_select(where, vu_splat(bits), vu_splat(0));
}

/* Adds vector `v` to the sets `flagged` and `split` if it belongs there. */
ALWAYS_INLINE void classify(footprints *taps, size_t v, bool is_linear) {
    bool is_flagged = vmask_any(vu_ne(taps->tap_flags[v], vu_splat(0)));
    bool is_paired =
        !is_linear || vmask_all(vmask_and(vu_eq(taps->index[0][v] + 1, taps->index[1][v]),
                                          vu_eq(taps->index[2][v] + 1, taps->index[3][v])));
    taps->flagged |= (uint32_t)is_flagged << v;
    taps->split |= (uint32_t)(is_flagged || !is_paired) << v;
}

/* Stores the index of every tap of vector `v`, after the address modes. */
ALWAYS_INLINE void wrap_taps(const address_rules *rules, const tap_origin *origin, size_t v,
                             footprint_layers *taps) {
    axis_taps axes[3] = {0};
    UNROLLED_FOR (uint32_t axis = 0; axis < 3; axis++) {
        if (axis < rules->axes)
            axes[axis] = wrap_axis(rules->modes[axis], origin->first[axis], (vi)origin->size[axis]);
    }
    bool is_linear = has_four_taps(rules);
    vu width = origin->size[0], base = origin->base;
    vu tap_flags = flag_where(axes[0].is_outside[0], LEFT_TAPS) |
                   flag_where(axes[0].is_outside[1], RIGHT_TAPS) |
                   flag_where(axes[1].is_outside[0], TOP_TAPS) |
                   flag_where(axes[1].is_outside[1], BOTTOM_TAPS) |
                   (rules->is_excluded ? ALL_TAPS : 0);
    for (uint32_t layer = 0; layer < (rules->axes == 3 && is_linear ? 2u : 1u); layer++) {
        footprints *out = layer ? &taps->far : &taps->near;
        vu rows_before = (vu)(layer ? axes[2].address[1] : axes[2].address[0]) * origin->size[1];
        UNROLLED_FOR (uint32_t tap = 0; tap < 4; tap++) {
            vu row = rows_before + (vu)axes[1].address[tap / 2];
            out->index[tap][v] = base + row * width + (vu)axes[0].address[tap % 2];
        }
        vmask is_outside = layer ? axes[2].is_outside[1] : axes[2].is_outside[0];
        out->tap_flags[v] =
            (tap_flags | flag_where(is_outside, ALL_TAPS)) & (is_linear ? ALL_TAPS : FIRST_TAP);
        classify(out, v, is_linear);
    }
}

/* For each side of a face, a byte: the face beyond it, which of that face's sides they share, and
 * whether it runs the other way there. */
enum { LEFT, RIGHT, TOP, BOTTOM };
enum { FACE_MASK = 7, IS_FAR_SIDE_BIT = 3, IS_HORIZONTAL_BIT = 4, IS_REVERSED_BIT = 5 };
#define TO(face, side, is_reversed) \
    ((face) | (side) << IS_FAR_SIDE_BIT | (is_reversed) << IS_REVERSED_BIT)
#define SIDES(left, right, top, bottom) ((left) | (right) << 8 | (top) << 16 | (bottom) << 24)
static const uint32_t neighbours[16] = {
    SIDES(TO(4, RIGHT, 0), TO(5, LEFT, 0), TO(2, RIGHT, 1), TO(3, RIGHT, 0)),
    SIDES(TO(5, RIGHT, 0), TO(4, LEFT, 0), TO(2, LEFT, 0), TO(3, LEFT, 1)),
    SIDES(TO(1, TOP, 0), TO(0, TOP, 1), TO(5, TOP, 1), TO(4, TOP, 0)),
    SIDES(TO(1, BOTTOM, 1), TO(0, BOTTOM, 0), TO(4, BOTTOM, 0), TO(5, BOTTOM, 1)),
    SIDES(TO(1, RIGHT, 0), TO(0, LEFT, 0), TO(2, BOTTOM, 0), TO(3, TOP, 0)),
    SIDES(TO(0, RIGHT, 0), TO(1, LEFT, 0), TO(2, TOP, 1), TO(3, BOTTOM, 1)),
};

ALWAYS_INLINE vmask has_bit(vu value, uint32_t bit) {
    return vu_ne(value & 1u << bit, vu_splat(0));
}

/* The texels along the side of a neighbouring face that it shares. */
typedef struct shared_side {
    vu first; /* counted from the lane's own face */
    vu step;
} shared_side;

/* `beyond` has a byte of `neighbours` as its lowest. */
ALWAYS_INLINE shared_side find_side(vu beyond, const tap_origin *origin, uint32_t plane_pitch) {
    const vu size = origin->size[0], last = size - 1, zero = vu_splat(0);
    vmask is_horizontal = has_bit(beyond, IS_HORIZONTAL_BIT);
    vmask is_reversed = has_bit(beyond, IS_REVERSED_BIT);
    vu last_row = last * size, step = vu_select(is_horizontal, vu_splat(1), size);
    vu across =
        vu_select(has_bit(beyond, IS_FAR_SIDE_BIT), vu_select(is_horizontal, last_row, last), zero);
    vu along = vu_select(is_reversed, vu_select(is_horizontal, last, last_row), zero);
    return (shared_side){((beyond & FACE_MASK) - origin->face) * plane_pitch + across + along,
                         vu_select(is_reversed, -step, step)};
}

/* Moves each tap that leaves its cube face to the next face, and flags one that leaves at a corner
 * (C1, C2). On each axis only one tap can leave: the first below zero, or the second above. */
ALWAYS_INLINE void cross_edges(const address_rules *rules, const tap_origin *origin, size_t v,
                               footprints *taps) {
    const vi size = (vi)origin->size[0], last = size - 1;
    const vu sides = vu_lookup_16(neighbours, origin->face);
    vu address[2][2];
    vmask leaves[2][2];
    shared_side side[2];
    UNROLLED_FOR (int axis = 0; axis < 2; axis++) {
        /* A point-filtered lane may start just past the face; it takes the last texel. */
        vi first = vi_min(origin->first[axis], last);
        leaves[axis][0] = vi_lt(first, vi_splat(0));
        leaves[axis][1] = vi_lt(last - 1, first);
        address[axis][0] = (vu)vi_max(first, vi_splat(0));
        address[axis][1] = (vu)vi_min(first + 1, last);
        vu both = sides >> 8 * (axis ? TOP : LEFT);
        side[axis] =
            find_side(vu_select(leaves[axis][0], both, both >> 8), origin, rules->grid.plane_pitch);
    }
    vu corners = vu_splat(0);
    UNROLLED_FOR (int tap = 0; tap < 4; tap++) {
        const vu x = address[0][tap % 2], y = address[1][tap / 2];
        const vmask x_leaves = leaves[0][tap % 2], y_leaves = leaves[1][tap / 2];
        vu index = vu_select(y_leaves, side[1].first + x * side[1].step, y * (vu)size + x);
        taps->index[tap][v] =
            origin->base + vu_select(x_leaves, side[0].first + y * side[0].step, index);
        corners |= flag_where(vmask_and(x_leaves, y_leaves), 1u << (CORNER_FLAGS + tap));
    }
    taps->tap_flags[v] = rules->is_excluded ? vu_splat(ALL_TAPS) : corners;
    classify(taps, v, true);
}

/* Gives the first tap before its offset. */
ALWAYS_INLINE vi snap_anywhere(const address_rules *rules, const packet_coords *coords, size_t v,
                               uint32_t axis, vf u, vu size, vu *fraction) {
    if (rules->modes[axis] > WEFT_ADDRESS_MIRROR) /* NaN stays NaN. */
        u = vf_min(vf_splat(rules->highest), vf_max(vf_splat(rules->lowest), u));
    vf subtexels =
        remove_repeats(rules->modes[axis], rules->truncates_point, u) * subtexels_across(size);
    vu snapped = snap(rules, pattern_of(rules), &coords->lod[LOD_IS_LINEAR][v], subtexels);
    snapped = vu_select(vf_eq(subtexels, subtexels), snapped, vu_splat(0));
    *fraction = snapped;
    return (vi)snapped >> FRACTION_BITS;
}

/* The first taps of vector `v`, whose weights it stores. */
ALWAYS_INLINE tap_origin find_origin(uint32_t axes, const fetch_state *state, const packet *work,
                                     const packet_coords *coords, const mip_probe *probe, size_t v,
                                     footprint_layers *taps) {
    const address_rules *rules = &state->rules;
    vu mip = mip_of(rules, coords, probe, v), fraction[3] = {0};
    tap_origin origin = {.base = vu_lookup_16(rules->grid.mip_offsets, mip) + plane_of(coords, v),
                         .face = rules->is_cube ? coords->face[v] : vu_splat(0)};
    UNROLLED_FOR (uint32_t axis = 0; axis < 3; axis++) {
        if (axis >= axes)
            continue;
        vu position = vector_at(probe->position[axis], v);
        origin.size[axis] = vu_mip_size(rules->grid.size[axis], mip);
        if (rules->kind != KIND_LOAD)
            position = (vu)snap_anywhere(rules, coords, v, axis, (vf)position, origin.size[axis],
                                         &fraction[axis]);
        vi offset =
            rules->has_offsets ? programmable_offset(work, axis, v) : vi_splat(state->offset[axis]);
        origin.first[axis] = (vi)(position + (vu)offset);
    }
    set_fractions(axes, fraction, v, taps);
    return origin;
}

void weft_address_edges(const fetch_state *state, const packet *work, const packet_coords *coords,
                        const mip_probe *probe, vector_set vectors, footprint_layers *taps) {
    const address_rules *rules = &state->rules;
    if (weft_address_seams(state, work, coords, probe, vectors, &taps->near))
        return;
    FOR_EACH_VECTOR (v, vectors) {
        tap_origin origin = find_origin(rules->axes, state, work, coords, probe, v, taps);
        if (rules->is_seamless && has_four_taps(rules))
            cross_edges(rules, &origin, v, &taps->near);
        else
            wrap_taps(rules, &origin, v, taps);
    }
}
