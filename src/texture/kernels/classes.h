/* Decoding and mixing for the classes of TEXEL_CLASSES. `encoding` and `size` must be constants. */
#ifndef WEFT_TEXTURE_KERNELS_CLASSES_H
#define WEFT_TEXTURE_KERNELS_CLASSES_H

#include "texture/kernels/texels.h"

/* A weight, and the lanes where it is not zero. */
typedef struct lerp_weight {
    vf weight;
    vmask is_nonzero;
} lerp_weight;

/* What decoding needs of a member. A local copy stays in registers, where stores to the results
 * would have the compiler read the plan again for each vector. */
typedef struct texel_decoder {
    channel_rules components[4];
    const byte_table *srgb;
} texel_decoder;

ALWAYS_INLINE texel_decoder decoder_of(const member_plan *member) {
    const channel_rules *c = member->components;
    return (texel_decoder){{c[0], c[1], c[2], c[3]}, &member->state.view->srgb};
}

/* A component is a channel in the order of storage; member_plan.order says which channel. */
ALWAYS_INLINE int component_count(texel_encoding encoding, int size) {
    return encoding == ENCODING_HALF ? size / 2 : encoding == ENCODING_FLOAT ? size / 4 : 4;
}

ALWAYS_INLINE bool is_float(texel_encoding encoding) {
    return encoding >= ENCODING_HALF;
}

/* Whether the component is filtered as an integer code, and scaled afterwards. */
ALWAYS_INLINE bool is_code(texel_encoding encoding, int component) {
    return !is_float(encoding) && (encoding != ENCODING_SRGB || component == 3);
}

/* Byte `component` of `a` in each lane's low half, and that of `b` in its high half. */
ALWAYS_INLINE vu paired_bytes(vu a, vu b, int component) {
    return vu_alternate_bytes(component < 2 ? vu_low_halves(a, b) : vu_high_halves(a, b),
                              component % 2);
}

/* The unscaled value of one component of a texel. */
ALWAYS_INLINE vf decode(texel_encoding encoding, int size, const vu words[4], int component,
                        const texel_decoder *decoder) {
    vu word = words[encoding == ENCODING_FLOAT ? component : size > 4 ? component / 2 : 0];
    vf pair[2];
    switch (encoding) {
    case ENCODING_SRGB:
        if (component == 3)
            return vf_from_int((vi)(word >> 24));
        vf_lookup_pairs(decoder->srgb, vu_alternate_bytes(word, component % 2), pair);
        return pair[component / 2];
    case ENCODING_BYTES:
        return vf_from_int((vi)vu_byte(word, component));
    case ENCODING_UNORM:
        return unorm_code(word, decoder->components[component].field);
    case ENCODING_SNORM:
        return snorm_code(word, decoder->components[component].field);
    case ENCODING_HALF:
        vf_from_halves(word, pair);
        return pair[component % 2];
    case ENCODING_SMALL_FLOAT:
        return small_float(word, decoder->components[component].field);
    default:
        return (vf)word;
    }
}

/* The same for two texels, which sRGB looks up at once. */
ALWAYS_INLINE void decode_pair(texel_encoding encoding, int size, const vu left[4],
                               const vu right[4], int component, const texel_decoder *decoder,
                               vf values[2]) {
    if (encoding == ENCODING_SRGB && component < 3) {
        vf_lookup_pairs(decoder->srgb, paired_bytes(*left, *right, component), values);
    } else {
        values[0] = decode(encoding, size, left, component, decoder);
        values[1] = decode(encoding, size, right, component, decoder);
    }
}

ALWAYS_INLINE lerp_weight lerp_weight_of(vf weight) {
    return (lerp_weight){weight, vf_ne(weight, vf_splat(0))};
}

/* Leaves a float alone where the weight is zero, so that it keeps its bits. */
ALWAYS_INLINE vf mix(texel_encoding encoding, vf a, vf b, lerp_weight by) {
    return is_float(encoding) ? vf_less_product_where(by.is_nonzero, by.weight, a - b, a)
                              : lerp(a, b, by.weight);
}

#endif
