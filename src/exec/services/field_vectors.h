/* weft_pack_field and weft_unpack_field for a vector of lanes, with the same bits. */
#ifndef WEFT_EXEC_SERVICES_FIELD_VECTORS_H
#define WEFT_EXEC_SERVICES_FIELD_VECTORS_H

#include "format/format.h"
#include "simd/simd.h"

ALWAYS_INLINE uint32_t largest_code(format_field field) {
    return UINT32_MAX >> (32 - field.bits);
}

/* Those without one are sRGB, the small unsigned floats, L6V5U5 and 24-bit depth. */
ALWAYS_INLINE bool has_vector_form(format_field field) {
    if (field.type == FIELD_UNORM || field.type == FIELD_SNORM)
        return field.bits <= 16 && !has_extra_negative_step(field);
    return field.type == FIELD_FLOAT ? field.bits >= 16 : field.type != FIELD_SRGB;
}

/* NaN and negatives give 0. */
ALWAYS_INLINE vu quantize(vf value, uint32_t largest) {
    vf clamped = vf_min(vf_max(value, vf_splat(0)), vf_splat(1));
    return (vu)vi_truncate(clamped * (float)largest + 0.5f);
}

ALWAYS_INLINE vu pack_fields(format_field field, vu value) {
    uint32_t mask = largest_code(field), largest = mask >> 1;
    if (!has_vector_form(field)) {
        for (int lane = 0; lane < SIMD_WIDTH; lane++)
            value[lane] = weft_pack_field(field, value[lane]);
        return value;
    }
    switch ((field_type)field.type) {
    case FIELD_UNORM:
        return quantize((vf)value, mask);
    case FIELD_SNORM:
        return (quantize((vf)value, largest) - quantize((vf)(value ^ FLOAT_SIGN), largest)) & mask;
    case FIELD_SINT:
        return (vu)vi_max(vi_min((vi)value, (vi)vu_splat(largest)), (vi)vu_splat(~largest)) & mask;
    case FIELD_FLOAT:
        return field.bits == 32 ? value : vu_to_half((vf)value);
    default:
        return vu_min(value, vu_splat(mask));
    }
}

/* `word` is the texel's word that holds the field. */
ALWAYS_INLINE vu unpack_fields(format_field field, vu word) {
    uint32_t mask = largest_code(field), spare = 32 - field.bits;
    vu code = word >> field.offset % 32 & mask;
    vi extended = (vi)(code << spare) >> spare;
    if (!has_vector_form(field)) {
        for (int lane = 0; lane < SIMD_WIDTH; lane++)
            code[lane] = weft_unpack_field(field, code[lane]);
        return code;
    }
    switch ((field_type)field.type) {
    case FIELD_UNORM:
        return (vu)(vf_from_int((vi)code) / (float)mask);
    case FIELD_SNORM:
        return (vu)vf_max(vf_from_int(extended) / (float)(mask >> 1), vf_splat(-1));
    case FIELD_SINT:
        return (vu)extended;
    case FIELD_FLOAT:
        return field.bits == 32 ? code : (vu)vf_from_half(code);
    default:
        return code;
    }
}

#endif
