/* Filters for the classes of texel that matter most, each with its loads and decoding fused in. */
#include "texture/kernels/classes.h"

/* Gives the vectors that it has left for the generic filter. */
typedef vector_set filter_fn(const member_plan *member, const footprints *taps, vector_set vectors,
                             const vf *weights, const destination *out);

/* One vector's taps and weights. The compiler drops the forms that a class does not use. */
typedef struct loaded_taps {
    vu words[4][4];
    lerp_weight across, down;
    vu row_weights; /* the left tap's in the low half and the right's in the high, in 256ths */
} loaded_taps;

/* One component of the top or bottom pair of taps, mixed along u. */
ALWAYS_INLINE vf filter_row(texel_encoding encoding, int size, const loaded_taps *taps, int row,
                            int component, const texel_decoder *decoder) {
    const vu *left = taps->words[2 * row], *right = taps->words[2 * row + 1];
    if (encoding == ENCODING_SRGB && component == 3) /* Sums of bytes are exact in integers too. */
        return vf_from_int(
                   vi_dot_pairs(paired_bytes(*left, *right, component), taps->row_weights)) *
               (1.0f / FRACTION_ONE);
    vf pair[2];
    decode_pair(encoding, size, left, right, component, decoder, pair);
    return mix(encoding, pair[0], pair[1], taps->across);
}

ALWAYS_INLINE void copy_stored(const stored_texels *stored, size_t v, int size, bool is_linear,
                               vu words[4][4]) {
    const int tap_count = is_linear ? 4 : 1;
    UNROLLED_FOR (int tap = 0; tap < tap_count; tap++) {
        UNROLLED_FOR (int w = 0; w < words_in(size); w++) {
            words[tap][w] = stored->words[w][v][tap];
        }
    }
}

ALWAYS_INLINE void load_weights(const footprints *list, size_t v, loaded_taps *taps) {
    vu across = list->fraction[0][v] & FRACTION_MASK;
    taps->across = lerp_weight_of(weight_of(across));
    taps->down = lerp_weight_of(weight_of(list->fraction[1][v]));
    taps->row_weights = across << 16 | (FRACTION_ONE - across);
}

ALWAYS_INLINE vf filter_component(texel_encoding encoding, int size, bool is_linear,
                                  const loaded_taps *taps, int component,
                                  const texel_decoder *decoder) {
    vf value = is_linear ? mix(encoding, filter_row(encoding, size, taps, 0, component, decoder),
                               filter_row(encoding, size, taps, 1, component, decoder), taps->down)
                         : decode(encoding, size, taps->words[0], component, decoder);
    return is_code(encoding, component) ? scale_code(value, decoder->components[component].scale)
                                        : value;
}

/* Gives false, with the results as they were, if the generic filter must take over. */
ALWAYS_INLINE bool filter_vector(texel_encoding encoding, int size, bool is_linear,
                                 int wanted_count, const texel_decoder *decoder,
                                 const loaded_taps *taps, size_t v, const vf *weights,
                                 uint32_t *const results[4]) {
    const int components = component_count(encoding, size);
    vf values[4] = {0};
    UNROLLED_FOR (int component = 0; component < components; component++) {
        if (is_wanted(wanted_count, results, component))
            values[component] =
                filter_component(encoding, size, is_linear, taps, component, decoder);
    }
    if (weights) {
        lerp_weight by = lerp_weight_of(weights[v]);
        UNROLLED_FOR (int component = 0; component < components; component++) {
            if (is_wanted(wanted_count, results, component))
                values[component] =
                    mix(encoding, (vf)vector_at(results[component], v), values[component], by);
        }
    }
    /* Whatever went wrong on the way has left a result infinite or NaN. */
    if (is_float(encoding) && (is_linear || weights) &&
        !all_finite(components == 1 ? values[0]
                                    : (values[0] + values[1]) + (values[2] + values[3])))
        return false;
    UNROLLED_FOR (int component = 0; component < components; component++) {
        if (is_wanted(wanted_count, results, component))
            set_vector(results[component], v, (vu)values[component]);
    }
    return true;
}

/* Where each vector's texels come from, if not from `stored`. */
typedef struct texel_sources {
    const uint8_t *texels;
    vector_set in_rows;
    const stored_texels *stored;
} texel_sources;

ALWAYS_INLINE vector_set filter_vectors(texel_encoding encoding, int size, bool is_linear,
                                        int wanted_count, const texel_decoder *decoder,
                                        const footprints *list, vector_set vectors,
                                        const vf *weights, texel_sources from,
                                        uint32_t *const results[4]) {
    vector_set left_over = 0;
    loaded_taps taps;
    /* Point sampling does so little that choosing a source for each vector would slow it. */
    if (!is_linear && !weights && wanted_count != SOME_COMPONENTS) {
        FOR_EACH_VECTOR (v, vectors & from.in_rows) {
            load_rows(from.texels, list, v, size, false, taps.words);
            filter_vector(encoding, size, false, wanted_count, decoder, &taps, v, NULL, results);
        }
        vectors &= ~from.in_rows;
    }
    FOR_EACH_VECTOR (v, vectors) {
        if (__builtin_expect(from.in_rows >> v & 1, true))
            load_rows(from.texels, list, v, size, is_linear, taps.words);
        else
            copy_stored(from.stored, v, size, is_linear, taps.words);
        if (is_linear)
            load_weights(list, v, &taps);
        if (!filter_vector(encoding, size, is_linear, wanted_count, decoder, &taps, v, weights,
                           results))
            left_over |= 1u << v;
    }
    return left_over;
}

/* Loads and filters `vectors`, in the loop that suits the channels wanted. */
ALWAYS_INLINE vector_set filter_class(texel_encoding encoding, int size, bool is_linear,
                                      const member_plan *member, const footprints *list,
                                      vector_set vectors, const vf *weights,
                                      const destination *out) {
    if (encoding == ENCODING_BYTES && is_linear) {
        weft_filter_bytes(member, list, vectors, weights, out);
        return 0;
    }
    /* With 16 lanes, the table fits in registers. */
    if (encoding == ENCODING_SRGB && is_linear && SIMD_WIDTH == 8 &&
        path_is_enabled(list->profile, PATH_MAGNIFIED_SRGB))
        vectors &= ~count_path(list->profile, PATH_MAGNIFIED_SRGB,
                               weft_filter_magnified_srgb(member, list, vectors, weights, out));
    stored_texels stored;
    texel_sources from = {shifted_texels(member->state.view, list),
                          read_from_rows(list, (uint32_t)size), .stored = &stored};
    count_path(list->profile, PATH_ROWS, vectors & from.in_rows);
    if (vectors & ~from.in_rows)
        weft_load_taps(&member->state, list, vectors & ~from.in_rows, is_linear, &stored);

    const texel_decoder decoder = decoder_of(member);
    const int components = component_count(encoding, size);
    uint32_t *results[4], wanted = 0;
    UNROLLED_FOR (int component = 0; component < components; component++) {
        results[component] = out->channels[member->order[component]];
        wanted |= (uint32_t)(results[component] != NULL) << component;
    }
    /* Colours are nearly always wanted whole, or without alpha. */
    const bool is_color =
        encoding <= ENCODING_SRGB || (components == 4 && is_float(encoding) && size > 4);
    if (components == 1 && !wanted)
        return 0;
    if (components == 1 || (is_color && wanted == 0xf))
        return filter_vectors(encoding, size, is_linear, components, &decoder, list, vectors,
                              weights, from, results);
    if (is_color && wanted == 0x7)
        return filter_vectors(encoding, size, is_linear, 3, &decoder, list, vectors, weights, from,
                              results);
    return filter_vectors(encoding, size, is_linear, SOME_COMPONENTS, &decoder, list, vectors,
                          weights, from, results);
}

#define DEFINE_FILTER(name, encoding, size, is_linear)                                            \
    static vector_set name(const member_plan *member, const footprints *taps, vector_set vectors, \
                           const vf *weights, const destination *out) {                           \
        return filter_class(encoding, size, is_linear, member, taps, vectors, weights, out);      \
    }
#define X(encoding, size)                                                      \
    DEFINE_FILTER(point_##encoding##_##size, ENCODING_##encoding, size, false) \
    DEFINE_FILTER(linear_##encoding##_##size, ENCODING_##encoding, size, true)
TEXEL_CLASSES(X)
#undef X

void weft_filter(const member_plan *member, const footprints *taps, vector_set vectors,
                 const vf *weights, const destination *out) {
    static filter_fn *const filters[][2] = {
#define X(encoding, size) {point_##encoding##_##size, linear_##encoding##_##size},
        TEXEL_CLASSES(X)
#undef X
    };
    if (member->texel_class != CLASS_GENERIC && path_is_enabled(taps->profile, PATH_CLASS)) {
        filter_fn *const *point_or_linear = filters[member->texel_class];
        vector_set plain = vectors & ~taps->flagged, left = vectors & taps->flagged;
        vector_set points = has_four_taps(&member->state.rules)
                                ? take_path(taps->profile, PATH_CENTRES, plain & taps->on_centres)
                                : plain;
        if (points)
            left |= point_or_linear[0](member, taps, points, weights, out);
        if (plain & ~points)
            left |= point_or_linear[1](member, taps, plain & ~points, weights, out);
        count_path(taps->profile, PATH_CLASS, vectors & ~left);
        vectors = left;
    }
    if (member->filters_depths &&
        take_path(taps->profile, PATH_COMPARISON, vectors & ~taps->flagged)) {
        weft_filter_comparison(&member->state, taps, vectors & ~taps->flagged, weights, out);
        vectors &= taps->flagged;
    }
    if (vectors)
        weft_filter_generic(&member->state, taps, vectors, weights, out);
}
