/* Addresses for the commonest packet, whose lanes all read one mip. The mip's measures are then
 * scalars, and a tap's x and y fit in the halves of one lane, where they are tested together.
 * Bilinear lanes on different mips are addressed in halves too. */
#include "texture/kernels/snap.h"

/* From 2^23 on, floats are whole numbers. So adding it to a position in 256ths of a texel snaps
 * that, and leaves the fraction in byte 0 and the texel in bytes 1 and 2. Positions below zero, and
 * NaN, leave more there than any texture has texels. */
#define SNAP_ORIGIN 0x1p23f

enum { BEYOND_ANY_TEXTURE = INT16_MAX };

/* One axis of the mip. */
typedef struct axis_scale {
    const uint32_t *positions;
    bool wraps, mirrors;
    vf subtexels, origin; /* a position is multiplied by the first, and the second is added */
    vu offset;            /* for ld */
} axis_scale;

ALWAYS_INLINE axis_scale scale_axis(tap_pattern pattern, const address_rules *rules,
                                    const tap_range *range, uint32_t mip, const mip_probe *probe,
                                    uint32_t axis) {
    int32_t shift =
        range->offset[axis] * FRACTION_ONE - (pattern == TAPS_LINEAR ? FRACTION_HALF : 0);
    uint32_t size = mip_size(rules->grid.size[axis], mip);
    return (axis_scale){probe->position[axis],
                        rules->modes[axis] == WEFT_ADDRESS_WRAP,
                        rules->modes[axis] == WEFT_ADDRESS_MIRROR,
                        vf_splat((float)(size << FRACTION_BITS)),
                        vf_splat(SNAP_ORIGIN + (float)shift),
                        vu_splat((uint32_t)range->offset[axis])};
}

/* Reflects the snapped position, which swaps a pair's taps together with their weights. */
ALWAYS_INLINE vf snap_mirrored(const axis_scale *axis, vf u) {
    vf snapped =
        vf_abs(remove_repeats(WEFT_ADDRESS_MIRROR, false, u)) * axis->subtexels + SNAP_ORIGIN;
    return vf_min(2 * (axis->subtexels + SNAP_ORIGIN) - snapped, snapped) - FRACTION_HALF;
}

/* The first tap in bytes 1 and 2, and the second's weight in byte 0. */
ALWAYS_INLINE vu snap_axis(tap_pattern pattern, const axis_scale *axis, size_t v) {
    vf u = (vf)vector_at(axis->positions, v);
    if (pattern == TAPS_LOAD)
        return vu_min((vu)u + axis->offset, vu_splat(BEYOND_ANY_TEXTURE)) << FRACTION_BITS;
    if (axis->wraps)
        return (vu)((u - vf_floor(u)) * axis->subtexels + axis->origin);
    vf snapped = axis->mirrors ? snap_mirrored(axis, u) : u * axis->subtexels + axis->origin;
    return (vu)vf_min(vf_max(snapped, vf_splat(SNAP_ORIGIN - FRACTION_ONE)),
                      vf_splat(2 * SNAP_ORIGIN - 1));
}

/* Stores every vector's `address`, `index` and fractions, and gives the vectors whose first taps
 * are all at or before `last`. `always_wraps` spares the commonest loop its branches. */
ALWAYS_INLINE vector_set snap_vectors(tap_pattern pattern, bool always_wraps,
                                      const address_rules *rules, const tap_range *range,
                                      const packet_coords *coords, const mip_probe *probe,
                                      const uint32_t last[2], footprints *taps) {
    axis_scale scales[2];
    UNROLLED_FOR (uint32_t axis = 0; axis < 2; axis++) {
        scales[axis] = scale_axis(pattern, rules, range, range->mip, probe, axis);
        scales[axis].wraps |= always_wraps;
    }
    const bool adds_planes = coords->common_plane == ANY_PLANE;
    const vu start =
        vu_splat(rules->grid.mip_offsets[range->mip] + (adds_planes ? 0 : coords->common_plane));
    const vu pitches = vu_splat(as_halves(1, taps->row_pitch));
    const vu last_xy = vu_splat(as_halves(last[0], last[1]));
    vu farthest = vu_splat(0);
    FOR_EACH_VECTOR (v, probe->vectors) {
        vu x = snap_axis(pattern, &scales[0], v), y = snap_axis(pattern, &scales[1], v);
        vu address = vu_middle_halves(x, y), index = start + (vu)vi_dot_pairs(address, pitches);
        if (__builtin_expect(adds_planes, false))
            index += coords->plane[v];
        if (pattern == TAPS_LINEAR) {
            taps->fraction[0][v] = x;
            taps->fraction[1][v] = y;
        }
        taps->address[v] = address;
        taps->index[0][v] = index;
        farthest = vu_max_halves(farthest, address);
    }
    if (vmask_all(vu_halves_within(farthest, last_xy)))
        return probe->vectors;
    vector_set inside = 0, outside = 0;
    FOR_EACH_VECTOR (v, probe->vectors) {
        vmask is_inside = vu_halves_within(taps->address[v], last_xy);
        inside |= (uint32_t)vmask_all(is_inside) << v;
        outside |= (uint32_t)!vmask_any(is_inside) << v;
    }
    if (pattern == TAPS_LOAD && !range->is_shared)
        taps->outside = take_path(taps->profile, PATH_OUTSIDE, outside);
    return inside;
}

vector_set weft_address_any_mips(const address_rules *rules, const tap_range *range,
                                 const packet_coords *coords, const mip_probe *probe,
                                 footprints *taps) {
    axis_scale scales[2] = {scale_axis(TAPS_LINEAR, rules, range, 0, probe, 0),
                            scale_axis(TAPS_LINEAR, rules, range, 0, probe, 1)};
    const vu top_size[2] = {vu_splat(rules->grid.size[0]), vu_splat(rules->grid.size[1])};
    const vu next = vu_splat(probe->is_second_mip), last_mip = vu_splat(rules->grid.mips - 1);
    const bool adds_planes = coords->common_plane != 0;
    vector_set inside = 0;
    FOR_EACH_VECTOR (v, probe->vectors) {
        vu mip = vu_min((coords->lod[LOD_MIPS][v] >> FRACTION_BITS) + next, last_mip), size[2],
           snapped[2];
        UNROLLED_FOR (int axis = 0; axis < 2; axis++) {
            size[axis] = top_size[axis] >> mip; /* With 0 for 1, no lane is inside either. */
            scales[axis].subtexels = subtexels_across(size[axis]);
            taps->fraction[axis][v] = snapped[axis] = snap_axis(TAPS_LINEAR, &scales[axis], v);
        }
        vu address = vu_middle_halves(snapped[0], snapped[1]), sizes = size[0] | size[1] << 16;
        vu index = vu_lookup_16(rules->grid.mip_offsets, mip) +
                   (vu)vi_dot_pairs(address, size[0] << 16 | 1);
        if (adds_planes)
            index += plane_of(coords, v);
        taps->index[0][v] = index;
        taps->index[2][v] = index + size[0];
        vu beyond = (vu)((vhalves)vu_min_halves(
                             address, vu_splat(as_halves(BEYOND_ANY_TEXTURE, BEYOND_ANY_TEXTURE))) +
                         2);
        inside |= (uint32_t)vmask_all(vu_halves_within(beyond, sizes)) << v;
    }
    return inside;
}

/* Whether every fraction is zero, as when a texture has the target's size. */
ALWAYS_INLINE bool are_on_centres(const footprints *taps, vector_set vectors) {
    const size_t first = first_vector(vectors);
    if ((taps->fraction[0][first][0] | taps->fraction[1][first][0]) & FRACTION_MASK)
        return false;
    vu fractions = vu_splat(0);
    FOR_EACH_VECTOR (v, vectors)
        fractions |= taps->fraction[0][v] | taps->fraction[1][v];
    return vmask_all(vu_eq(fractions & FRACTION_MASK, vu_splat(0)));
}

ALWAYS_INLINE vu find_columns(footprints *taps, size_t v) {
    return taps->column[v] = taps->index[0][v] - first_in_row(taps->index[0][v]);
}

/* The `vectors` that load_rows can serve. A mixture of rows and pairs is no quicker than pairs
 * alone, so none if any of three is turned. */
static vector_set find_rows(footprints *taps, vector_set vectors, bool is_linear) {
    const vu width = vu_splat(ROW_LANES - is_linear);
    const size_t middle = first_vector(vectors & UINT32_MAX << last_vector(vectors) / 3);
    if (!vmask_all(vu_lt(
            vu_max(vu_max(find_columns(taps, first_vector(vectors)), find_columns(taps, middle)),
                   find_columns(taps, last_vector(vectors))),
            width)))
        return 0;
    vu farthest = vu_splat(0);
    FOR_EACH_VECTOR (v, vectors)
        farthest = vu_max(farthest, find_columns(taps, v));
    if (vmask_all(vu_lt(farthest, width)))
        return vectors;
    vector_set in_rows = 0;
    FOR_EACH_VECTOR (v, vectors)
        in_rows |= (uint32_t)vmask_all(vu_lt(taps->column[v], width)) << v;
    return in_rows;
}

/* The rasterizer's packets are 16 pixels wide, and the next is often on the right. In their Z
 * order, lane 80 is 12 pixels along; in a packet of whole rows it is further. */
static int32_t predict_next_packet(const footprints *taps, vector_set inside) {
    enum { ALONG = 80 / SIMD_WIDTH % PACKET_VECTORS };
    if (!(inside & inside >> ALONG & 1))
        return 0;
    int32_t from = (int32_t)taps->address[0][0], to = (int32_t)taps->address[ALONG][0];
    int32_t x = (to & UINT16_MAX) - (from & UINT16_MAX), y = (to >> 16) - (from >> 16);
    return x * 4 / 3 + y * 4 / 3 * (int32_t)taps->row_pitch;
}

#if HAS_WINDOWS
/* Lane v of `least` and `most` becomes the bounding box of vector v's addresses. Each round halves
 * the lanes of every vector, and packs two vectors into one. */
ALWAYS_INLINE void find_bounds(const vu addresses[PACKET_VECTORS], vu *least, vu *most) {
    vu low[PACKET_VECTORS / 2], high[PACKET_VECTORS / 2];
    const vu *lows = addresses, *highs = addresses;
    UNROLLED_FOR (int round = 1; round <= 4; round++) {
        UNROLLED_FOR (int i = 0; i < PACKET_VECTORS >> round; i++) {
            const vu *a = lows + 2 * i, *b = highs + 2 * i;
            low[i] = vu_min_halves(vu_deinterleave(a[0], a[1], 0), vu_deinterleave(a[0], a[1], 1));
            high[i] = vu_max_halves(vu_deinterleave(b[0], b[1], 0), vu_deinterleave(b[0], b[1], 1));
        }
        lows = low;
        highs = high;
    }
    *least = low[0];
    *most = high[0];
}

/* Finds the windows of all `vectors` at once. No window's corner lies past `last_corner`. */
static void find_windows(footprints *taps, vector_set vectors, uint32_t start,
                         uint32_t last_corner) {
    FOR_EACH_VECTOR (v, ~vectors & ALL_VECTORS)
        taps->address[v] = vu_splat(0);
    vu least, most;
    find_bounds(taps->address, &least, &most);
    vu corner = vu_min_halves(least, vu_splat(last_corner)), extent = most - corner;
    const uint32_t last = WINDOW_SIDE - 2; /* for a first tap */
    taps->in_window =
        vectors & vmask_bits(vu_halves_within(extent, vu_splat(as_halves(last, last))));
    vu_store(taps->window_corner, corner);
    vu_store(taps->window_index,
             start + (vu)vi_dot_pairs(corner, vu_splat(as_halves(1, taps->row_pitch))));
}
#endif

vector_set weft_address_one_mip(const address_rules *rules, const tap_range *range,
                                const packet_coords *coords, const mip_probe *probe,
                                footprints *taps) {
    const tap_pattern pattern = pattern_of(rules);
    const bool is_linear = pattern == TAPS_LINEAR;
    uint32_t size[2], last[2];
    UNROLLED_FOR (uint32_t axis = 0; axis < 2; axis++) {
        size[axis] = mip_size(rules->grid.size[axis], range->mip);
        uint32_t reach = range->spread[axis] + is_linear;
        if (size[axis] <= reach)
            return 0;
        last[axis] = size[axis] - 1 - reach;
    }
    taps->row_pitch = size[0];
    bool wraps = rules->modes[0] == WEFT_ADDRESS_WRAP && rules->modes[1] == WEFT_ADDRESS_WRAP;
#define SNAP(...) snap_vectors(__VA_ARGS__, rules, range, coords, probe, last, taps)
    vector_set inside = is_linear && wraps      ? SNAP(TAPS_LINEAR, true)
                        : is_linear             ? SNAP(TAPS_LINEAR, false)
                        : pattern == TAPS_POINT ? SNAP(TAPS_POINT, false)
                                                : SNAP(TAPS_LOAD, false);
#undef SNAP
    taps->on_one_mip = inside;
    if (is_linear && inside && are_on_centres(taps, inside))
        taps->on_centres = inside;
    taps->to_next_packet = predict_next_packet(taps, inside);
    if (SIMD_QUADS > 1 && inside && path_is_enabled(taps->profile, PATH_ROWS))
        taps->in_rows = find_rows(taps, inside, is_linear);
#if HAS_WINDOWS
    enum { MARGIN = WINDOW_SIDE - 2 };
    vector_set turned = inside & ~taps->in_rows;
    if (range->wants_windows && is_linear && coords->common_plane != ANY_PLANE &&
        __builtin_popcount(turned) >= FEWEST_WINDOWS && MIN(last[0], last[1]) >= MARGIN &&
        path_is_enabled(taps->profile, PATH_WINDOW))
        find_windows(taps, turned, rules->grid.mip_offsets[range->mip] + coords->common_plane,
                     as_halves(last[0] - MARGIN, last[1] - MARGIN));
#endif
    return inside;
}
