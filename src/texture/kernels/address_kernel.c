/* Addresses for vectors that lie wholly inside their mips, or inside one repeat, as most
 * do. No address mode can part their taps, and coordinates that need limiting fall outside without
 * it. */
#include "texture/kernels/snap.h"

/* One mip's measures, for each lane. */
typedef struct mip_measures {
    vu size[3];
    vf subtexels[3];
    vi last[3]; /* the last address for a first tap; -1 if there is none */
    vu first_texel;
} mip_measures;

ALWAYS_INLINE void measure_mip(uint32_t axes, const texel_grid *grid, const uint32_t reach[3],
                               vu mip, mip_measures *measures) {
    measures->first_texel = vu_lookup_16(grid->mip_offsets, mip);
    UNROLLED_FOR (uint32_t axis = 0; axis < axes; axis++) {
        vu size = vu_mip_size(grid->size[axis], mip);
        measures->size[axis] = size;
        measures->subtexels[axis] = subtexels_across(size);
        measures->last[axis] = vi_max((vi)(size - (reach[axis] + 1)), vi_splat(-1));
    }
}

/* Moves a pair of taps from a mirrored repeat into the mip, where `first` becomes the lower of the
 * two. Gives a mask of the lanes in which that swapped them. A pair across a seam lands outside. */
ALWAYS_INLINE vu reflect_pair(vu *first, vu size) {
    vmask is_before = vi_lt((vi)*first, vi_splat(0));
    *first = vu_select(is_before, vu_splat((uint32_t)-2) - *first, *first);
    vmask is_after = vi_lt((vi)(size - 1), (vi)*first);
    *first = vu_select(is_after, 2 * size - 2 - *first, *first);
    return vu_from_mask(is_before) ^ vu_from_mask(is_after);
}

/* What selects one of the loops below; each is a constant there. */
typedef struct address_variant {
    uint32_t axes;
    tap_pattern pattern;
    bool mirrors; /* pairs in a mirrored repeat count as inside */
} address_variant;

/* What each axis needs, copied where stores to the footprints cannot seem to change it. */
typedef struct axis_inputs {
    const uint32_t *positions[3];
    weft_address modes[3];
    uint32_t offsets[3]; /* in the units of the snapped position */
    uint32_t reach[3];   /* from the first tap to the last */
    bool truncates;
} axis_inputs;

/* One vector's first taps. */
typedef struct first_taps {
    vu address[3], fraction[3];
    vu is_reversed[3]; /* masks of the lanes in a mirrored repeat */
    vmask is_outside;  /* any of the lane's taps */
} first_taps;

ALWAYS_INLINE axis_inputs read_axes(address_variant variant, const address_rules *rules,
                                    const tap_range *range, const mip_probe *probe) {
    axis_inputs in = {.truncates = variant.pattern != TAPS_LINEAR && rules->truncates_point};
    UNROLLED_FOR (uint32_t axis = 0; axis < variant.axes; axis++) {
        in.positions[axis] = probe->position[axis];
        in.modes[axis] = rules->modes[axis];
        in.offsets[axis] = (uint32_t)range->offset[axis]
                           << (variant.pattern == TAPS_LOAD ? 0 : FRACTION_BITS);
        in.reach[axis] = range->spread[axis] + (variant.pattern >= TAPS_LINEAR);
    }
    return in;
}

ALWAYS_INLINE first_taps find_first_taps(address_variant variant, const address_rules *rules,
                                         const axis_inputs *in, const mip_measures *mip,
                                         const packet_coords *coords, size_t v) {
    first_taps first = {0};
    vu margins = vu_splat(0); /* negative if a tap is before the first texel or past the last */
    UNROLLED_FOR (uint32_t axis = 0; axis < variant.axes; axis++) {
        vu position = vector_at(in->positions[axis], v), address = position + in->offsets[axis];
        if (variant.pattern != TAPS_LOAD) {
            vf subtexels =
                remove_repeats(in->modes[axis], in->truncates, (vf)position) * mip->subtexels[axis];
            vu snapped = snap(rules, variant.pattern, &coords->lod[LOD_IS_LINEAR][v], subtexels) +
                         in->offsets[axis];
            first.fraction[axis] = snapped;
            address = (vu)((vi)snapped >> FRACTION_BITS);
        }
        if (variant.mirrors && in->modes[axis] == WEFT_ADDRESS_MIRROR)
            first.is_reversed[axis] = reflect_pair(&address, mip->size[axis]);
        margins |= address | ((vu)mip->last[axis] - address);
        first.address[axis] = address;
    }
    first.is_outside = vi_lt((vi)margins, vi_splat(0));
    return first;
}

/* Stores vector `v`'s indices and weights, and gives the index of its top left taps. */
ALWAYS_INLINE vu store_footprints(address_variant variant, const first_taps *first,
                                  const mip_measures *mip, vu plane, size_t v,
                                  footprint_layers *taps) {
    const bool is_linear = variant.pattern >= TAPS_LINEAR;
    const vu *address = first->address;
    vu index = plane + mip->first_texel + address[0] +
               (address[2] * mip->size[1] + address[1]) * mip->size[0];
    vu below = variant.axes > 1 ? index + mip->size[0] : index;
    if (variant.mirrors) {
        swap_where(first->is_reversed[1], &index, &below);
        taps->near.is_reversed[v] = first->is_reversed[0];
    }
    taps->near.index[0][v] = index;
    if (is_linear) {
        taps->near.index[2][v] = below;
        set_fractions(variant.axes, first->fraction, v, taps);
    }
    if (is_linear && variant.axes == 3) {
        taps->far.index[0][v] = index + mip->size[0] * mip->size[1];
        taps->far.index[2][v] = below + mip->size[0] * mip->size[1];
    }
    return index;
}

/* The lanes whose taps are not among those that load_rows would bring. */
ALWAYS_INLINE vmask leaves_row(address_variant variant, const first_taps *first,
                               const mip_measures *mip, vu column) {
    const bool is_linear = variant.pattern >= TAPS_LINEAR;
    vmask leaves = vu_lt(vu_splat(ROW_LANES - 1 - is_linear), column);
    if (is_linear) /* The taps below must be in one row too. */
        leaves = vmask_or(leaves, vu_ne(mip->first_texel, first_in_row(mip->first_texel)));
    if (variant.mirrors) {
        const vu *is_reversed = first->is_reversed;
        leaves = vmask_or(leaves, vmask_from_vu(is_reversed[0] |
                                                (is_reversed[1] ^ first_in_row(is_reversed[1]))));
    }
    return leaves;
}

/* Addresses every vector as if it were inside its mip, and gives those that are. */
ALWAYS_INLINE vector_set address_inside(address_variant variant, const address_rules *rules,
                                        const tap_range *range, const packet_coords *coords,
                                        const mip_probe *probe, footprint_layers *taps) {
    const axis_inputs in = read_axes(variant, rules, range, probe);
    mip_measures mip = {0};
    measure_mip(variant.axes, &rules->grid, in.reach, vu_splat(range->mip), &mip);

    vu outside = vu_splat(0), scattered = vu_splat(0);
    FOR_EACH_VECTOR (v, probe->vectors) {
        if (range->mip == ANY_MIP)
            measure_mip(variant.axes, &rules->grid, in.reach, mip_of(rules, coords, probe, v),
                        &mip);
        first_taps first = find_first_taps(variant, rules, &in, &mip, coords, v);
        outside = vote_for_vector(outside, first.is_outside, v);
        // NOLINTNEXTLINE(clang-analyzer-deadcode.DeadStores): only wider vectors read it
        vu index = store_footprints(variant, &first, &mip, plane_of(coords, v), v, taps);
        if (SIMD_QUADS == 1)
            continue;
        vu column = index - first_in_row(index);
        scattered = vote_for_vector(scattered, leaves_row(variant, &first, &mip, column), v);
        taps->near.column[v] = column;
        if (variant.pattern >= TAPS_LINEAR && variant.axes == 3)
            taps->far.column[v] = column;
    }
    vector_set inside = probe->vectors & ~voted_vectors(outside);
    if (path_is_enabled(taps->near.profile, PATH_ROWS))
        taps->near.in_rows = taps->far.in_rows = inside & ~voted_vectors(scattered);
    taps->near.mirrored = variant.mirrors ? inside : 0;
    if (variant.axes == 3 && range->mip != ANY_MIP) {
        UNROLLED_FOR (int layer = 0; layer < 2; layer++) {
            footprints *out = layer ? &taps->far : &taps->near;
            out->on_one_mip = inside;
            out->row_pitch = mip_size(rules->grid.size[0], range->mip);
            out->to_next_packet = 0;
        }
    }
    return inside;
}

typedef vector_set address_fn(const address_rules *rules, const tap_range *range,
                              const packet_coords *coords, const mip_probe *probe,
                              footprint_layers *taps);

#define DEFINE_ADDRESSER(name, axes, pattern, mirrors)                                         \
    static vector_set name(const address_rules *rules, const tap_range *range,                 \
                           const packet_coords *coords, const mip_probe *probe,                \
                           footprint_layers *taps) {                                           \
        return address_inside((address_variant){axes, pattern, mirrors}, rules, range, coords, \
                              probe, taps);                                                    \
    }
#define X(axes)                                                  \
    DEFINE_ADDRESSER(load_##axes##d, axes, TAPS_LOAD, false)     \
    DEFINE_ADDRESSER(point_##axes##d, axes, TAPS_POINT, false)   \
    DEFINE_ADDRESSER(linear_##axes##d, axes, TAPS_LINEAR, false) \
    DEFINE_ADDRESSER(mixed_##axes##d, axes, TAPS_MIXED, false)
X(1)
X(2)
X(3)
#undef X
DEFINE_ADDRESSER(mirrored_2d, 2, TAPS_LINEAR, true)

ALWAYS_INLINE void clear_sets(footprints *taps) {
    taps->split = taps->flagged = taps->on_one_mip = taps->in_rows = taps->mirrored = 0;
    taps->in_window = taps->on_tiny_mip = taps->on_centres = taps->outside = 0;
    taps->shift = 0;
}

ALWAYS_INLINE vector_set address_range(const address_rules *rules, const tap_range *range,
                                       const packet_coords *coords, const mip_probe *probe,
                                       footprint_layers *taps) {
    static address_fn *const addressers[][4] = {{load_1d, point_1d, linear_1d, mixed_1d},
                                                {load_2d, point_2d, linear_2d, mixed_2d},
                                                {load_3d, point_3d, linear_3d, mixed_3d}};
    fetch_profile *profile = taps->near.profile;
    clear_sets(&taps->near);
    clear_sets(&taps->far);
    if (rules->is_excluded || (rules->has_offsets && range->offset != coords->common_offset) ||
        !path_is_enabled(profile, PATH_INSIDE))
        return 0;
    const tap_pattern pattern = pattern_of(rules);
    const weft_address *modes = rules->modes;
    bool mirrors = modes[0] == WEFT_ADDRESS_MIRROR || modes[1] == WEFT_ADDRESS_MIRROR ||
                   modes[2] == WEFT_ADDRESS_MIRROR;
    bool suits_one_mip = rules->axes == 2 && (pattern == TAPS_LINEAR ||
                                              (pattern != TAPS_MIXED && !rules->truncates_point));
    bool suits_halves = !mirrors || range->can_reflect;
    if (range->mip != ANY_MIP && suits_one_mip && suits_halves &&
        path_is_enabled(profile, PATH_ONE_MIP))
        return count_path(profile, PATH_ONE_MIP,
                          weft_address_one_mip(rules, range, coords, probe, &taps->near));
    if (range->mip == ANY_MIP && pattern == TAPS_LINEAR && rules->axes == 2 && suits_halves &&
        path_is_enabled(profile, PATH_ANY_MIPS))
        return count_path(profile, PATH_ANY_MIPS,
                          weft_address_any_mips(rules, range, coords, probe, &taps->near));
    /* A reflection would turn the shifts of shared addresses round. */
    bool reflects = mirrors && !range->is_shared && rules->axes == 2 && pattern == TAPS_LINEAR;
    address_fn *address = reflects ? mirrored_2d : addressers[rules->axes - 1][pattern];
    return count_path(profile, PATH_INSIDE, address(rules, range, coords, probe, taps));
}

vector_set weft_address_inside(const member_plan *member, const packet_coords *coords,
                               const mip_probe *probe, footprint_layers *taps) {
    const address_rules *rules = &member->state.rules;
    bool has_own = rules->has_offsets && coords->has_common_offset;
    tap_range range = {has_own ? coords->common_offset : member->state.offset,
                       .mip = common_mip(rules, coords, probe),
                       .wants_windows = member->state.view->texel_bytes <= 4,
                       .can_reflect = member->can_reflect};
    return address_range(rules, &range, coords, probe, taps);
}

vector_set weft_address_shared(const member_plan *member, const packet_coords *coords,
                               const mip_probe *probe, footprint_layers *taps, uint32_t *mip) {
    const address_rules *rules = &member->state.rules;
    tap_range range = {member->least_offset, .mip = common_mip(rules, coords, probe),
                       .is_shared = true, .wants_windows = member->state.view->texel_bytes <= 4};
    for (uint32_t axis = 0; axis < 3; axis++)
        range.spread[axis] = offset_spread(member, axis);
    *mip = range.mip;
    return range.mip == ANY_MIP ? 0 : address_range(rules, &range, coords, probe, taps);
}
