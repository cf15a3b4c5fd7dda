/* Percentage-closer filtering. Each tap becomes 1 or 0, so the bilinear filter is the sum of the
 * weights of the taps that pass, which is exact in any order. */
#include "texture/kernels/texels.h"

ALWAYS_INLINE void filter_comparisons(bool is_float, bool allows_equal, const fetch_state *state,
                                      const footprints *taps, const stored_texels *stored,
                                      vector_set vectors, const vf *weights,
                                      const destination *out) {
    const channel_rules channel = state->channels[state->channel];
    const bool is_greater =
        state->compare == WEFT_COMPARE_GREATER || state->compare == WEFT_COMPARE_GREATER_EQUAL;
    const uint32_t *references = out->references;
    uint32_t *result = out->channels[0];
    FOR_EACH_VECTOR (v, vectors) {
        const vu *words = stored->words[0][v];
        vf reference = reference_code(channel.field, (vf)vector_at(references, v));
        vf right = weight_of(taps->fraction[0][v]), rows[2];
        UNROLLED_FOR (int row = 0; row < 2; row++) {
            vmask passes[2];
            UNROLLED_FOR (int side = 0; side < 2; side++) {
                vu word = words[2 * row + side];
                vf depth = is_float ? (vf)word : unorm_code(word, channel.field);
                vf low = is_greater ? depth : reference, high = is_greater ? reference : depth;
                passes[side] = allows_equal ? vf_le(low, high) : vf_lt(low, high);
            }
            vf left_part = vf_select(passes[0], 1 - right, vf_splat(0));
            rows[row] = vf_select(passes[1], left_part + right, left_part);
        }
        vf value = lerp(rows[0], rows[1], weight_of(taps->fraction[1][v]));
        if (weights)
            value = lerp((vf)vector_at(result, v), value, weights[v]);
        set_vector(result, v, (vu)value);
    }
}

void weft_filter_comparison(const fetch_state *state, const footprints *taps, vector_set vectors,
                            const vf *weights, const destination *out) {
    stored_texels stored;
    weft_load_texels(state, taps, vectors, &stored);
    bool allows_equal =
        state->compare == WEFT_COMPARE_LESS_EQUAL || state->compare == WEFT_COMPARE_GREATER_EQUAL;
    if (state->channels[state->channel].field.type == FIELD_FLOAT)
        filter_comparisons(true, allows_equal, state, taps, &stored, vectors, weights, out);
    else
        filter_comparisons(false, allows_equal, state, taps, &stored, vectors, weights, out);
}
