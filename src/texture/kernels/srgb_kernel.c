/* Where a table must be gathered from memory, looking up sRGB costs far more than filtering it. If
 * each row of pixels reads no more texels than it has pixels, as when magnifying, each texel is
 * looked up once and the taps are picked from the results. */
#include "texture/kernels/classes.h"

enum { ROW_PIXELS = ROW_LANES / 2 };

/* The lane of each lane's row that is in that column of pixels. */
ALWAYS_INLINE vu lane_of_column(vu column) {
    return column + (column & ~1u) + (vu_lane_numbers() & 2);
}

/* Each lane of `upper` and `lower` holds the texel of its row that its column of pixels numbers. */
ALWAYS_INLINE vf filter_channel(const member_plan *member, const footprints *taps, size_t v,
                                vu upper, vu lower, int component) {
    vf rows[2] = {vf_from_int((vi)(upper >> 24)), vf_from_int((vi)(lower >> 24))};
    if (!is_code(ENCODING_SRGB, component))
        vf_lookup_pairs(&member->state.view->srgb, paired_bytes(upper, lower, component), rows);
    vu left = lane_of_column(taps->column[v]);
    vu right = lane_of_column(taps->column[v] + 1);
    UNROLLED_FOR (int row = 0; row < 2; row++) {
        rows[row] = lerp((vf)vu_permute((vu)rows[row], left), (vf)vu_permute((vu)rows[row], right),
                         weight_of(taps->fraction[0][v]));
    }
    vf value = lerp(rows[0], rows[1], weight_of(taps->fraction[1][v]));
    return is_code(ENCODING_SRGB, component) ? scale_code(value, member->state.channels[3].scale)
                                             : value;
}

vector_set weft_filter_magnified_srgb(const member_plan *member, const footprints *taps,
                                      vector_set vectors, const vf *weights,
                                      const destination *out) {
    const uint8_t *texels = shifted_texels(member->state.view, taps);
    const vu columns = (vu_lane_numbers() >> 1 & ~1u) | (vu_lane_numbers() & 1);
    vector_set done = 0;
    FOR_EACH_VECTOR (v, vectors & read_from_rows(taps, 4)) {
        if (!vmask_all(vu_lt(taps->column[v], vu_splat(ROW_PIXELS - 1))))
            continue;
        vu words[2][4];
        vf values[4] = {0};
        pick_from_rows(texels, &taps->index[0][v], columns, 4, 1, &words[0]);
        tap_row lower = lower_taps(texels, taps, v, 4);
        pick_from_rows(lower.texels, lower.index, columns, 4, 1, &words[1]);
        UNROLLED_FOR (int component = 0; component < 4; component++) {
            if (out->channels[member->order[component]])
                values[component] =
                    filter_channel(member, taps, v, words[0][0], words[1][0], component);
        }
        UNROLLED_FOR (int component = 0; component < 4; component++) {
            uint32_t *result = out->channels[member->order[component]];
            if (result && weights)
                values[component] = lerp((vf)vector_at(result, v), values[component], weights[v]);
            if (result)
                set_vector(result, v, (vu)values[component]);
        }
        done |= 1u << v;
    }
    return done;
}
