/* Percentage-closer filtering. Each tap becomes 1 or 0, so the bilinear filter is the sum of the
 * weights of the taps that pass, which is exact in any order. */
#include "texture/kernels/texels.h"

typedef struct depth_test {
    format_field field;
    bool is_greater, allows_equal;
} depth_test;

ALWAYS_INLINE depth_test test_of(const fetch_state *state) {
    const weft_compare how = state->compare;
    return (depth_test){state->channels[state->channel].field,
                        how == WEFT_COMPARE_GREATER || how == WEFT_COMPARE_GREATER_EQUAL,
                        how == WEFT_COMPARE_LESS_EQUAL || how == WEFT_COMPARE_GREATER_EQUAL};
}

/* Which of `count` texels pass. */
ALWAYS_INLINE void compare_texels(depth_test test, vf reference, const vu *words, int count,
                                  vmask *passes) {
    vf depths[4];
    UNROLLED_FOR (int i = 0; i < count; i++) {
        depths[i] =
            test.field.type == FIELD_FLOAT ? (vf)words[i] : unorm_code(words[i], test.field);
    }
#define COMPARE(relation, low, high)           \
    UNROLLED_FOR (int i = 0; i < count; i++) { \
        passes[i] = relation(low, high);       \
    }
    if (test.is_greater && test.allows_equal) {
        COMPARE(vf_le, depths[i], reference)
    } else if (test.is_greater) {
        COMPARE(vf_lt, depths[i], reference)
    } else if (test.allows_equal) {
        COMPARE(vf_le, reference, depths[i])
    } else {
        COMPARE(vf_lt, reference, depths[i])
    }
#undef COMPARE
}

/* A row's two taps, mixed along u. */
ALWAYS_INLINE vf weigh_pair(vmask left_passes, vmask right_passes, vf right_weight) {
    vf left_part = vf_select(left_passes, 1 - right_weight, vf_splat(0));
    return vf_select(right_passes, left_part + right_weight, left_part);
}

void weft_filter_comparison(const fetch_state *state, const footprints *taps, vector_set vectors,
                            const vf *weights, const destination *out) {
    stored_texels stored;
    weft_load_taps(state, taps, vectors, true, &stored);
    const depth_test test = test_of(state);
    const uint32_t *references = out->references;
    uint32_t *result = out->channels[0];
    FOR_EACH_VECTOR (v, vectors) {
        vmask passes[4];
        compare_texels(test, reference_code(test.field, (vf)vector_at(references, v)),
                       stored.words[0][v], 4, passes);
        vf right = weight_of(taps->fraction[0][v]);
        vf value = lerp(weigh_pair(passes[0], passes[1], right),
                        weigh_pair(passes[2], passes[3], right), weight_of(taps->fraction[1][v]));
        if (weights)
            value = lerp((vf)vector_at(result, v), value, weights[v]);
        set_vector(result, v, (vu)value);
    }
}

/* Each lane's texel and the three after it, which one load brings. */
ALWAYS_INLINE void gather_four(const uint8_t *texels, const vu *index, int size, vu words[4]) {
    vu_gather(texels, index, (size_t)size, size, words);
    if (size == 2) {
        words[3] = words[1] >> 16;
        words[2] = words[1];
        words[1] = words[0] >> 16;
    }
}

ALWAYS_INLINE void filter_blur(int size, const member_plan *first, const footprints *taps,
                               vector_set vectors, size_t pitch, const destination *out) {
    const depth_test test = test_of(&first->state);
    const uint8_t *texels = first->state.view->texels;
    const size_t columns = first->blur_size[0], rows = first->blur_size[1];
    const uint32_t member_count = first->same_rules;
    FOR_EACH_VECTOR (v, vectors) {
        /* mixed[row * columns + column] is that texel mixed with the one on its right. */
        vf mixed[MAX_BLUR_TEXELS], *next = mixed;
        const vf reference = reference_code(test.field, (vf)vector_at(out->references, v));
        const vf right = weight_of(taps->fraction[0][v]), down = weight_of(taps->fraction[1][v]);
        for (size_t row = 0; row < rows; row++) {
            vmask previous = vmask_from_vu(vu_splat(0)), passes[4];
            for (size_t column = 0; column < columns; column += 4, next += 4) {
                vu words[4];
                gather_four(texels + (row * pitch + column) * size, &taps->index[0][v], size,
                            words);
                compare_texels(test, reference, words, 4, passes);
                if (column)
                    next[-1] = weigh_pair(previous, passes[0], right);
                UNROLLED_FOR (int i = 0; i < 3; i++) {
                    next[i] = weigh_pair(passes[i], passes[i + 1], right);
                }
                previous = passes[3];
            }
        }
        for (uint32_t i = 0; i < member_count; i++) {
            const vf *top = mixed + first[i].blur_index;
            set_vector(out[i].channels[0], v, (vu)lerp(top[0], top[columns], down));
        }
    }
}

void weft_filter_comparison_blur(const member_plan *first, const footprints *taps,
                                 vector_set vectors, size_t pitch, const destination *out) {
    if (first->state.view->texel_bytes == 2)
        filter_blur(2, first, taps, vectors, pitch, out);
    else
        filter_blur(4, first, taps, vectors, pitch, out);
}
