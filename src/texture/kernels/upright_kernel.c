/* RGBA8 that is upright on the screen, as in post-processing. There u changes only from column to
 * column of a packet's vectors, and v from row to row. So taps and weights are found once for each
 * column and each row, and a vector only loads and filters. */
#include "texture/kernels/bytes.h"
#include "texture/kernels/lod.h"

#if HAS_ROWS
/* A vector's number is its column's plus its row's. Each takes some of the bits, and which ones
 * depends on how the pixels were put into lanes. */
typedef struct vector_grid {
    uint32_t bits[2]; /* of the column, and of the row */
} vector_grid;

/* Counts from 0 through every number made of `bits`: the columns, or the rows. */
#define FOR_EACH_LINE(line, bits)                       \
    for (size_t line = 0, more_##line = 1; more_##line; \
         more_##line = line = (line - (bits)) & (bits))

static bool find_grid(const packet *work, vector_grid *grid) {
    const uint32_t *us = work->operands[FETCH_X], *vs = work->operands[FETCH_Y];
    if (work->vectors != ALL_VECTORS || us[0] != us[2] || vs[0] != vs[1])
        return false;
    uint32_t column_bits = 0;
    UNROLLED_FOR (uint32_t bit = 1; bit < PACKET_VECTORS; bit *= 2) {
        column_bits |= us[bit * SIMD_WIDTH] != us[0] ? bit : 0;
    }
    *grid = (vector_grid){{column_bits, column_bits ^ (PACKET_VECTORS - 1)}};
    vu differences = vu_splat(0);
#pragma GCC unroll 32
    for (size_t at = 0; at < PACKET_LANES; at += SIMD_WIDTH) {
        size_t column = at & (size_t)column_bits * SIMD_WIDTH;
        differences |= (vu_load(us + at) ^ vu_load(us + column)) |
                       (vu_load(vs + at) ^ vu_load(vs + (at ^ column)));
    }
    return vmask_all(vu_eq(differences, vu_splat(0)));
}

/* Whether in every quad u changes only along x and v only along y, each by a texel at most. */
static bool is_magnified(const address_rules *rules, const packet *work, vector_grid grid) {
    vmask fits = vu_eq(vu_splat(0), vu_splat(0));
    UNROLLED_FOR (uint32_t axis = 0; axis < 2; axis++) {
        const vu pixel = vu_lane_numbers() % 4;
        const vf most = vf_select(vu_eq(pixel, vu_splat(2 - axis)), vf_splat(0), vf_splat(1));
        FOR_EACH_LINE (line, grid.bits[axis]) {
            vu lanes = vector_at(work->operands[axis], line);
            vf change = (vf)lanes - (vf)vu_shuffle_quads(lanes, vu_splat(0));
            fits = vmask_and(fits, vf_le(vf_abs(change * (float)rules->grid.size[axis]), most));
        }
    }
    return vmask_all(fits);
}

typedef struct column_taps {
    vu start; /* the first texel to load for each ROW_LANES lanes */
    row_order order;
    vu weights;
} column_taps;

typedef struct row_taps {
    vu start;              /* the index of the top taps' row */
    vu weights, doublings; /* the second is what `across` is shifted left by */
} row_taps;

/* The taps on one mip, for the members' least offset. */
typedef struct grid_taps {
    vector_grid grid;
    uint32_t pitch;
    column_taps columns[PACKET_VECTORS];
    row_taps rows[PACKET_VECTORS];
} grid_taps;

/* No other address mode changes a position whose taps are inside. */
ALWAYS_INLINE vu snap_line(const packet *work, const member_plan *member, uint32_t axis,
                           uint32_t size, size_t line) {
    vf position = (vf)vector_at(work->operands[axis], line);
    if (member->state.rules.modes[axis] == WEFT_ADDRESS_WRAP)
        position -= vf_floor(position);
    return snap_position(position, vf_splat((float)(size << FRACTION_BITS)),
                         snap_origin(member->least_offset[axis]));
}

/* Gives the vectors that it can serve. */
static vector_set find_taps(const packet *work, const member_plan *member, uint32_t mip,
                            uint32_t plane, grid_taps *taps) {
    const texel_grid *texels = &member->state.rules.grid;
    enum { SMALLEST_MIP = 8 }; /* On it, no offset brings inside what A1 would have limited. */
    uint32_t size[2];
    vu end[2]; /* past the last position whose taps are inside for every member */
    UNROLLED_FOR (uint32_t axis = 0; axis < 2; axis++) {
        uint32_t spread = offset_spread(member, axis);
        size[axis] = texels->size[axis] >> mip;
        if (size[axis] < spread + SMALLEST_MIP)
            return 0;
        end[axis] = vu_splat((size[axis] - spread - 1) * FRACTION_ONE);
    }
    vector_set columns = 0, served = 0;
    FOR_EACH_LINE (line, taps->grid.bits[0]) {
        vu x = snap_line(work, member, 0, size[0], line), texel = x >> FRACTION_BITS;
        vu start = vu_permute(texel, vu_lane_numbers() & ROW_LANES), column = texel - start;
        taps->columns[line] = (column_taps){start, order_of_columns(column), across_weights(x)};
        vmask fits = vmask_and(vu_lt(x, end[0]), vu_lt(column, vu_splat(ROW_LANES - 1)));
        columns |= (uint32_t)vmask_all(fits) << line;
    }
    FOR_EACH_LINE (line, taps->grid.bits[1]) {
        vu y = snap_line(work, member, 1, size[1], line);
        taps->rows[line] =
            (row_taps){texels->mip_offsets[mip] + plane + (y >> FRACTION_BITS) * size[0],
                       byte_weights_of(y, y).down, across_doublings(y)};
        bool fits = vmask_all(vmask_and(vu_lt(y, end[1]), vu_eq(y, first_in_row(y))));
        served |= fits ? columns << line : 0;
    }
    taps->pitch = size[0];
    return served;
}

/* What the loop keeps in registers. */
typedef struct grid_reader {
    const uint8_t *texels;
    size_t pitch; /* in bytes */
    size_t column_bits;
    const grid_taps *taps;
} grid_reader;

ALWAYS_INLINE void load_vector(grid_reader reader, size_t v, loaded_vector *out) {
    enum { GROUPS = SIMD_WIDTH / ROW_LANES };
    const column_taps *column = &reader.taps->columns[v & reader.column_bits];
    const row_taps *row = &reader.taps->rows[v & ~reader.column_bits];
    const uint32_t *column_start = (const uint32_t *)&column->start;
    const uint32_t *row_start = (const uint32_t *)&row->start;
    vu top[2], bottom[2];
    UNROLLED_FOR (int r = 0; r < 2; r++) {
        const uint8_t *from[GROUPS];
        UNROLLED_FOR (int group = 0; group < GROUPS; group++) {
            const int lane = group * ROW_LANES;
            from[group] = reader.texels +
                          (size_t)(row_start[lane + 2 * r] + column_start[lane]) * TEXEL_BYTES;
            __asm__("" : "+r"(from[group])); /* Otherwise the sum is made again for each use. */
            __builtin_prefetch(from[group] + TEXELS_AHEAD * TEXEL_BYTES);
        }
        vu_load_rows(from[0], from[GROUPS - 1], TEXEL_BYTES, &top[r]);
        vu_load_rows(from[0] + reader.pitch, from[GROUPS - 1] + reader.pitch, TEXEL_BYTES,
                     &bottom[r]);
    }
    bytes_from_rows(top, bottom, column->order, out->bytes);
    out->weights = (byte_weights){column->weights << row->doublings, row->weights};
    out->v = v;
}

ALWAYS_INLINE void filter_vectors(int wanted_count, bool blends, grid_reader reader,
                                  bytes_results results, vector_set vectors) {
    FILTER_PIPELINED(wanted_count, blends, results, vectors, load_vector, reader);
}

/* `weights` is NULL on the first mip. */
static void filter_mip(const packet *work, const member_plan *first, const grid_taps *taps,
                       vector_set vectors, const vf *weights) {
    for (const member_plan *member = first; member < first + first->same_rules; member++) {
        size_t shift = (size_t)offset_from_least(first, member, 1) * taps->pitch +
                       offset_from_least(first, member, 0);
        const grid_reader reader = {member->state.view->texels + shift * TEXEL_BYTES,
                                    (size_t)taps->pitch * TEXEL_BYTES, taps->grid.bits[0], taps};
        bytes_results results = results_of(work, member);
        results.weights = weights;
        if (weights) {
            filter_vectors(SOME_COMPONENTS, true, reader, results, vectors);
        } else {
            WITH_WANTED_COUNT(&results, filter_vectors, false, reader, results, vectors)
        }
    }
}

vector_set weft_sample_upright(const packet *work, const member_plan *member,
                               packet_coords *coords) {
    const address_rules *rules = &member->state.rules;
    grid_taps taps[2];
    bool is_upright = !rules->is_cube && find_grid(work, &taps[0].grid);
    if (is_upright && !rules->is_array && has_lod_per_quad(rules, work) && needs_lod(rules) &&
        magnifies_to_top(rules) && is_magnified(rules, work, taps[0].grid))
        locate_on_top_mip(rules, work, coords);
    else
        weft_locate(rules, work, coords);
    if (!is_upright || coords->mip == ANY_MIP || coords->common_plane == ANY_PLANE)
        return 0;
    vector_set vectors = find_taps(work, member, coords->mip, coords->common_plane, &taps[0]);
    if (vectors & coords->blended) {
        taps[1].grid = taps[0].grid;
        vectors &= ~coords->blended |
                   find_taps(work, member, coords->mip + 1, coords->common_plane, &taps[1]);
    }
    if (vectors)
        filter_mip(work, member, &taps[0], vectors, NULL);
    if (vectors & coords->blended)
        filter_mip(work, member, &taps[1], vectors & coords->blended, coords->mip_weight);
    return count_path(work->profile, PATH_UPRIGHT, vectors);
}
#endif
