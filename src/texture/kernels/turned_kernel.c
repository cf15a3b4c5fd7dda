/* Bilinear and trilinear RGBA8 on a mesh, from coordinates to results in one loop.
 *
 * The bounding box of each vector's coordinates is found first, for all sixteen vectors at once:
 * lane v stands for vector v. Snapping keeps the order of coordinates, so that box gives the window
 * on both mips. The loop then snaps straight to positions within a window, and has nothing to test.
 */
#include "texture/kernels/bytes.h"

#if HAS_WINDOWS
/* A window is 8x8 texels, or 16x4, which suits a vector of 8x2 pixels. */
enum { SQUARE_WIDTH_BITS = 3, WIDE_WIDTH_BITS = 4 };

typedef struct bounds {
    vf least[2], most[2];
} bounds;

/* Each vector's window on one mip. */
typedef struct mip_windows {
    vf subtexels[2], origin[2]; /* a position is multiplied by the first, and the second is added */
    vu pitch;
    vu least_index, index;    /* of the first texel, at the least offset and at one member's */
    vu ahead;                 /* the same for the next packet, as far as can be told */
    vu second_run, next_part; /* in bytes, as load_window takes them */
} mip_windows;

typedef struct packet_windows {
    vf repeat[2]; /* what wrapping takes from a position */
    mip_windows mips[2];
    uint32_t width_bits;
} packet_windows;

ALWAYS_INLINE vf least_or_most(bool is_most, vf a, vf b) {
    return is_most ? vf_max(a, b) : vf_min(a, b);
}

/* From a value for each quad, as vu_transpose_quads arranges them, to one for each vector. */
ALWAYS_INLINE vf reduce_quads(bool is_most, const vf groups[4]) {
    vf halves[2];
    UNROLLED_FOR (int i = 0; i < 2; i++) {
        halves[i] = least_or_most(is_most, vf_even_quads(groups[2 * i], groups[2 * i + 1]),
                                  vf_odd_quads(groups[2 * i], groups[2 * i + 1]));
    }
    return least_or_most(is_most, vf_even_quads(halves[0], halves[1]),
                         vf_odd_quads(halves[0], halves[1]));
}

/* Gives false if there is a NaN, which a box cannot show. */
ALWAYS_INLINE bool find_bounds(const packet *work, const packet_coords *coords, bounds *box) {
    vf sum = vf_splat(0);
    UNROLLED_FOR (int axis = 0; axis < 2; axis++) {
        vf least[4], most[4];
        UNROLLED_FOR (size_t group = 0; group < 4; group++) {
            vf p[4];
            load_group(coords->position[axis], work->vectors, group, p);
            least[group] = vf_min(vf_min(p[0], p[1]), vf_min(p[2], p[3]));
            most[group] = vf_max(vf_max(p[0], p[1]), vf_max(p[2], p[3]));
            sum += vf_fma(p[0], p[1], p[2] * p[3]);
        }
        box->least[axis] = reduce_quads(false, least);
        box->most[axis] = reduce_quads(true, most);
    }
    return vmask_all(vf_eq(sum, sum));
}

/* Lane v becomes what all the lanes of values[v] have in common above their lowest `spare_bits`.
 * Gives the `vectors` whose lanes agree. */
static vector_set find_common(const vu *values, uint32_t spare_bits, vector_set vectors,
                              vu *common) {
    FOR_EACH_VECTOR (v, vectors) {
        vu value = values[v] >> spare_bits, first = vu_permute(value, vu_splat(0));
        *common = vu_select((vmask)(1u << v), first, *common);
        vectors ^= (uint32_t)!vmask_all(vu_eq(value, first)) << v;
    }
    return vectors;
}

/* From vector 0 to vector 5 is 12 pixels, and the rasterizer's next packet is often 16 further. */
ALWAYS_INLINE vu step_to_next_packet(vu corner) {
    vi change = (vi)(vu_permute(corner, vu_splat(5)) - vu_permute(corner, vu_splat(0)));
    return (vu)(change + (change >> 2));
}

/* Gives the vectors whose taps, with any member's offset, lie in a window inside the mip. */
ALWAYS_INLINE vector_set place_windows(const member_plan *member, const bounds *box, vu mip,
                                       vu plane, uint32_t width_bits, mip_windows *out) {
    const texel_grid *grid = &member->state.rules.grid;
    const uint32_t extent[2] = {1u << width_bits, WINDOW_TEXELS >> width_bits};
    vu corner[2], size[2];
    vmask fits = vu_lt(mip, vu_splat(grid->mips));
    UNROLLED_FOR (int axis = 0; axis < 2; axis++) {
        const vf origin = snap_origin(member->least_offset[axis]);
        const uint32_t needed = extent[axis] + offset_spread(member, axis);
        size[axis] = vu_splat(grid->size[axis]) >> mip;
        vf subtexels = out->subtexels[axis] = subtexels_across(size[axis]);
        vu first = snap_position(box->least[axis], subtexels, origin);
        vu last = snap_position(box->most[axis], subtexels, origin);
        corner[axis] = vu_min(first >> FRACTION_BITS, size[axis] - needed);
        vu reach = (vu_max(first, last) >> FRACTION_BITS) - corner[axis];
        fits = vmask_and(fits, vmask_and(vu_lt(reach, vu_splat(extent[axis] - 1)),
                                         vu_lt(vu_splat(needed - 1), size[axis])));
        out->origin[axis] = (vf)((vu)origin - (corner[axis] << FRACTION_BITS));
    }
    const vu pitch = out->pitch = size[0];
    const bool is_square = extent[0] == extent[1];
    out->least_index = vu_lookup_16(grid->mip_offsets, mip) + plane + corner[1] * pitch + corner[0];
    out->second_run = (is_square ? pitch : vu_splat(WINDOW_SIDE)) * TEXEL_BYTES;
    out->next_part = pitch * (is_square ? 2 * TEXEL_BYTES : TEXEL_BYTES);
    /* Neighbours overlap, so they take turns to ask for the even and the odd rows. */
    vu row = step_to_next_packet(corner[1]) + (vu_lane_numbers() & (uint32_t)is_square);
    out->ahead = out->least_index + row * pitch + step_to_next_packet(corner[0]) + extent[0] / 2;
    return vmask_bits(fits);
}

/* What the loops keep in registers. */
typedef struct window_reader {
    const uint8_t *texels;
    const uint32_t *positions[2];
    const packet_windows *windows;
    vu width_bits;
    vu column_mask; /* the bits of a snapped x */
    vu below;       /* from a top tap to the bottom one, in each half */
} window_reader;

ALWAYS_INLINE vu snap_in_window(const window_reader *reader, const mip_windows *mip, int axis,
                                size_t v) {
    vf position = (vf)vector_at(reader->positions[axis], v) - reader->windows->repeat[axis][v];
    return (vu)(position * mip->subtexels[axis][v] + mip->origin[axis][v]);
}

ALWAYS_INLINE void load_vector(const window_reader *reader, int which_mip, size_t v,
                               loaded_vector *out) {
    const mip_windows *mip = &reader->windows->mips[which_mip];
    vu x = snap_in_window(reader, mip, 0, v), y = snap_in_window(reader, mip, 1, v);
    vmask has_down = vu_ne(y & FRACTION_MASK, vu_splat(0));
    vu both = (x & reader->column_mask) | (y << reader->width_bits & ~reader->column_mask);
    vu top = vu_byte_twice(both, 1) + as_halves(0, 1);
    vu bottom = vu_select(has_down, top + reader->below, top), parts[4];
    out->weights = (byte_weights){across_weights(x), repeated_down_weights(y, has_down)};
    load_window(reader->texels + (size_t)mip->index[v] * TEXEL_BYTES, mip->second_run[v],
                mip->next_part[v], reader->texels + (size_t)mip->ahead[v] * TEXEL_BYTES,
                TEXEL_BYTES, parts);
    bytes_from_parts(parts, top, bottom, out->bytes);
    out->v = v;
}

ALWAYS_INLINE void filter_one_mip(int wanted_count, window_reader reader, bytes_results results,
                                  vector_set vectors) {
    FILTER_PIPELINED(wanted_count, false, results, vectors, load_vector, &reader, 0);
}

/* Each mip is filtered while the other's taps are loaded. The last vector's are loaded twice. */
ALWAYS_INLINE void filter_two_mips(int wanted_count, window_reader reader, bytes_results results,
                                   vector_set vectors) {
    loaded_vector first, second;
    load_vector(&reader, 0, first_vector(vectors), &first);
    while (vectors) {
        const size_t v = first.v;
        vf values[4];
        load_vector(&reader, 1, v, &second);
        UNROLLED_FOR (int c = 0; c < 4; c++) {
            values[c] = filter_bytes(first.bytes[c], first.weights);
        }
        vectors &= vectors - 1;
        load_vector(&reader, 0, vectors ? first_vector(vectors) : v, &first);
        const vf weight = results.weights[v];
        UNROLLED_FOR (int c = 0; c < 4; c++) {
            if (is_wanted(wanted_count, results.components, c))
                set_vector(
                    results.components[c], v,
                    (vu)lerp(values[c], filter_bytes(second.bytes[c], second.weights), weight));
        }
    }
}

/* A function of its own, so that its loops have all the registers. */
__attribute__((noinline)) static void filter_member(const packet *work, const member_plan *member,
                                                    const packet_coords *coords,
                                                    const packet_windows *windows,
                                                    vector_set vectors) {
    const uint32_t bits = windows->width_bits;
    const window_reader reader = {member->state.view->texels,
                                  {coords->position[0], coords->position[1]},
                                  windows,
                                  vu_splat(bits),
                                  vu_splat((FRACTION_ONE << bits) - 1),
                                  vu_splat(as_halves(1, 1) << bits)};
    bytes_results results = results_of(work, member);
    results.weights = coords->mip_weight;
    if (vectors & coords->blended) {
        WITH_WANTED_COUNT(&results, filter_two_mips, reader, results, vectors & coords->blended)
    }
    if (vectors & ~coords->blended) {
        WITH_WANTED_COUNT(&results, filter_one_mip, reader, results, vectors & ~coords->blended)
    }
}

/* Gives those of `vectors` that have a window on each mip that they read. */
ALWAYS_INLINE vector_set find_windows(const packet *work, const member_plan *member,
                                      const packet_coords *coords, vector_set vectors,
                                      packet_windows *windows) {
    bounds box;
    if (!find_bounds(work, coords, &box))
        return 0;
    UNROLLED_FOR (int axis = 0; axis < 2; axis++) {
        bool wraps = member->state.rules.modes[axis] == WEFT_ADDRESS_WRAP;
        windows->repeat[axis] = wraps ? vf_floor(box.least[axis]) : vf_splat(0);
        box.least[axis] -= windows->repeat[axis];
        box.most[axis] -= windows->repeat[axis];
        /* An offset could bring the next repeat's taps inside. */
        vectors &= vmask_bits(vf_lt(box.most[axis], vf_splat(1)));
    }
    vu mip = vu_splat(coords->mip), plane = vu_splat(coords->common_plane);
    if (coords->mip == ANY_MIP)
        vectors = find_common(coords->lod[LOD_MIPS], FRACTION_BITS, vectors, &mip);
    if (coords->common_plane == ANY_PLANE)
        vectors = find_common(coords->plane, 0, vectors, &plane);

    windows->width_bits = SQUARE_WIDTH_BITS;
    vector_set fitting =
        vectors & place_windows(member, &box, mip, plane, SQUARE_WIDTH_BITS, &windows->mips[0]);
    if (!fitting) {
        windows->width_bits = WIDE_WIDTH_BITS;
        fitting =
            vectors & place_windows(member, &box, mip, plane, WIDE_WIDTH_BITS, &windows->mips[0]);
    }
    if (fitting & coords->blended)
        fitting &= ~coords->blended | place_windows(member, &box, mip + 1, plane,
                                                    windows->width_bits, &windows->mips[1]);
    return fitting;
}

vector_set weft_sample_turned(const packet *work, const member_plan *first,
                              const packet_coords *coords, vector_set vectors) {
    packet_windows windows;
    vectors = find_windows(work, first, coords, vectors, &windows);
    const int mip_count = vectors & coords->blended ? 2 : 1;
    for (const member_plan *member = first; member < first + first->same_rules && vectors;
         member++) {
        for (mip_windows *mip = windows.mips; mip < windows.mips + mip_count; mip++)
            mip->index = mip->least_index + offset_from_least(first, member, 0) +
                         mip->pitch * offset_from_least(first, member, 1);
        filter_member(work, member, coords, &windows, vectors);
    }
    return count_path(work->profile, PATH_TURNED, vectors);
}
#endif
