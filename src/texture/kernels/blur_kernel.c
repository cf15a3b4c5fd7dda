/* Bilinear samples of one texture at nearby offsets, as a blur takes them, read overlapping texels
 * with the same weights. Here each of those texels is decoded once, and each pair mixed once. */
#include "texture/kernels/classes.h"

/* mixed[row * columns + column][component] is that texel mixed with the one on its right. */
typedef vf blur_rows[MAX_BLUR_TEXELS][4];

ALWAYS_INLINE void mix_rows(texel_encoding encoding, int size, const member_plan *member,
                            const texel_decoder *decoder, const footprints *taps, size_t v,
                            size_t pitch, blur_rows mixed) {
    const int components = component_count(encoding, size);
    const uint32_t columns = member->blur_size[0], channels = member->blur_components;
    const uint8_t *texels = member->state.view->texels;
    lerp_weight across = lerp_weight_of(weight_of(taps->fraction[0][v]));
    vu first_column = taps->column[v];
    for (size_t row = 0; row < member->blur_size[1]; row++) {
        vf previous[4] = {0};
        for (size_t column = 0; column < columns; column += 2, mixed += 2) {
            vu words[2][4];
            pick_from_rows(texels + (row * pitch + column) * size, &taps->index[0][v], first_column,
                           size, 2, words);
            UNROLLED_FOR (int component = 0; component < components; component++) {
                if (encoding != ENCODING_HALF && !(channels >> component & 1))
                    continue;
                vf pair[2];
                decode_pair(encoding, size, words[0], words[1], component, decoder, pair);
                vf left = pair[0], right = pair[1];
                if (column)
                    mixed[-1][component] = mix(encoding, previous[component], left, across);
                mixed[0][component] = mix(encoding, left, right, across);
                previous[component] = right;
            }
        }
    }
}

ALWAYS_INLINE vector_set filter_blur(texel_encoding encoding, int size, const member_plan *first,
                                     const footprints *taps, size_t pitch, const destination *out) {
    const int components = component_count(encoding, size);
    const size_t columns = first->blur_size[0];
    const texel_decoder decoder = decoder_of(first);
    vector_set done = 0;
    FOR_EACH_VECTOR (v, read_from_rows(taps, (uint32_t)size)) {
        blur_rows mixed;
        mix_rows(encoding, size, first, &decoder, taps, v, pitch, mixed);
        lerp_weight down = lerp_weight_of(weight_of(taps->fraction[1][v]));
        vf sums[4] = {0};
        for (uint32_t i = 0; i < first->same_rules; i++) {
            size_t at = first[i].blur_index;
            UNROLLED_FOR (int component = 0; component < components; component++) {
                uint32_t c =
                    encoding <= ENCODING_SRGB ? first->order[component] : (uint32_t)component;
                if (__builtin_expect(!out[i].channels[c], false))
                    continue;
                vf value =
                    mix(encoding, mixed[at][component], mixed[at + columns][component], down);
                if (is_code(encoding, component))
                    value = scale_code(value, first->state.channels[c].scale);
                set_vector(out[i].channels[c], v, (vu)value);
                sums[component] += value;
            }
        }
        if (!is_float(encoding) || all_finite((sums[0] + sums[1]) + (sums[2] + sums[3])))
            done |= 1u << v;
    }
    return done;
}

vector_set weft_filter_blur(const member_plan *first, const footprints *taps, size_t pitch,
                            const destination *out) {
    switch (first->texel_class) {
#define X(encoding, size)                            \
    case CLASS_##encoding##_##size:                  \
        return ENCODING_##encoding == ENCODING_BYTES \
                   ? 0                               \
                   : filter_blur(ENCODING_##encoding, size, first, taps, pitch, out);
        TEXEL_CLASSES(X)
#undef X
    default:
        return 0;
    }
}
