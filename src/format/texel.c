/* Conversion between stored fields and a shader's values (D3D11.3 §3.2). */
#include "base/float_math.h"
#include "format/format.h"
#include "format/rows.h"
#include "format/srgb.h"

/* A float of 11 or 10 bits is a half without its sign and its lowest fraction bits. */
enum { HALF_MAGNITUDE_BITS = 15 };

static uint32_t field_mask(format_field field) {
    return (uint32_t)((1ull << field.bits) - 1);
}

static int32_t sign_extend(uint32_t code, uint32_t bits) {
    return (int32_t)(code << (32 - bits)) >> (32 - bits);
}

ALWAYS_INLINE uint32_t unpack_field(format_field field, uint32_t code) {
    uint32_t mask = field_mask(field);
    switch ((field_type)field.type) {
    case FIELD_UNORM:
        return float_bits((float)code / (float)mask);
    case FIELD_SNORM: {
        int32_t number = sign_extend(code, field.bits);
        uint32_t steps = number < 0 ? snorm_negative_steps(field) : mask >> 1;
        return float_bits(MAX((float)number / (float)steps, -1.0f));
    }
    case FIELD_SRGB:
        return float_bits(weft_srgb_to_linear[(code * UINT8_MAX + mask / 2) / mask]);
    case FIELD_SINT:
        return (uint32_t)sign_extend(code, field.bits);
    case FIELD_FLOAT:
        if (field.bits < 16)
            code <<= HALF_MAGNITUDE_BITS - field.bits;
        return field.bits == 32 ? code : float_bits(half_to_float(code));
    default:
        return code;
    }
}

/* `magnitude` is not negative; NaN gives 0. */
ALWAYS_INLINE uint32_t quantize(float magnitude, uint32_t largest) {
    if (!(magnitude > 0))
        return 0;
    magnitude = MIN(magnitude, 1.0f);
    if (largest > UINT16_MAX)
        return (uint32_t)((double)magnitude * largest + 0.5);
    return (uint32_t)(magnitude * (float)largest + 0.5f);
}

ALWAYS_INLINE uint32_t pack_float(uint32_t value, uint32_t bits) {
    if (bits >= 16)
        return bits == 32 ? value : float_to_half(bits_float(value));
    uint32_t magnitude = value & FLOAT_MAGNITUDE;
    if (value & FLOAT_SIGN && magnitude <= FLOAT_EXPONENT)
        return 0;
    return float_to_half(bits_float(magnitude)) >> (HALF_MAGNITUDE_BITS - bits);
}

ALWAYS_INLINE uint32_t pack_field(format_field field, uint32_t value) {
    uint32_t mask = field_mask(field);
    int32_t largest = (int32_t)(mask >> 1);
    float number = bits_float(value);
    switch ((field_type)field.type) {
    case FIELD_UNORM:
        return quantize(number, mask);
    case FIELD_SNORM:
        return number < 0 ? -quantize(-number, snorm_negative_steps(field)) & mask
                          : quantize(number, mask >> 1);
    case FIELD_SRGB:
        return weft_linear_to_srgb(number);
    case FIELD_SINT:
        return (uint32_t)MAX(MIN((int32_t)value, largest), -largest - 1) & mask;
    case FIELD_FLOAT:
        return pack_float(value, field.bits);
    default:
        return MIN(value, mask);
    }
}

uint32_t weft_unpack_field(format_field field, uint32_t code) {
    return unpack_field(field, code);
}

uint32_t weft_pack_field(format_field field, uint32_t value) {
    return pack_field(field, value);
}

/* Touches only the bytes that the field lies in. */
static uint32_t read_field(format_field field, const uint8_t *texel) {
    uint32_t word = 0, shift = field.offset % 8;
    for (uint32_t i = 0; 8 * i < shift + field.bits; i++)
        word |= (uint32_t)texel[field.offset / 8 + i] << 8 * i;
    return word >> shift & field_mask(field);
}

weft_vec4 weft_unpack_texel(const format_info *format, const void *texel) {
    weft_vec4 value;
    uint32_t one = float_bits(1.0f);
    for (uint32_t c = 0; c < 4; c++) {
        format_field field = format->channels[c];
        if (field.type == FIELD_UINT || field.type == FIELD_SINT)
            one = 1;
        if (field.type == FIELD_NONE)
            value.u[c] = format->absent_ones >> c & 1 ? one : 0;
        else
            value.u[c] = weft_unpack_field(field, read_field(field, texel));
    }
    return value;
}

void weft_pack_texel(const format_info *format, weft_vec4 value, void *texel) {
    uint32_t words[MAX_TEXEL_BYTES / 4] = {0};
    format_field first = format->channels[0];
    for (uint32_t c = 0; c < 4; c++) {
        format_field field = format->channels[c];
        bool repeats = c > 0 && first.type != FIELD_NONE && field.offset == first.offset;
        if (field.type != FIELD_NONE && !repeats)
            words[field.offset / 32] |= weft_pack_field(field, value.u[c]) << field.offset % 32;
    }
    memcpy(texel, words, format->block_bytes);
}

/* Rows of these fields get loops of their own, in which the conversion has no choices left. */
#define COMMON_FIELDS(X) X(UNORM, 8) X(SRGB, 8) X(UNORM, 16) X(FLOAT, 16) X(FLOAT, 32)

static bool is_field(format_field field, field_type type, uint32_t bits) {
    return field.type == type && field.bits == bits && field.offset % 8 == 0;
}

static bool has_only_common_fields(const format_info *format) {
#define OR_IS(type, bits) || is_field(field, FIELD_##type, bits)
    for (uint32_t c = 0; c < 4; c++) {
        format_field field = format->channels[c];
        if (!(field.type == FIELD_NONE COMMON_FIELDS(OR_IS)))
            return false;
    }
    return true;
}

ALWAYS_INLINE void unpack_channel(format_field field, const uint8_t *codes, size_t stride,
                                  uint32_t count, uint32_t c, weft_vec4 *values) {
    for (size_t x = 0; x < count; x++) {
        uint32_t code = 0;
        memcpy(&code, codes + x * stride, field.bits / 8);
        values[x].u[c] = unpack_field(field, code);
    }
}

ALWAYS_INLINE void pack_channel(format_field field, uint8_t *codes, size_t stride, uint32_t count,
                                uint32_t c, const weft_vec4 *values) {
    for (size_t x = 0; x < count; x++) {
        uint32_t code = pack_field(field, values[x].u[c]);
        memcpy(codes + x * stride, &code, field.bits / 8);
    }
}

#define CONVERT_IF(convert, type, bits)                                                          \
    if (is_field(field, FIELD_##type, bits))                                                     \
        convert((format_field){FIELD_##type, 0, bits}, texels + field.offset / 8, stride, count, \
                c, values);
#define UNPACK_IF(type, bits) CONVERT_IF(unpack_channel, type, bits)
#define PACK_IF(type, bits) CONVERT_IF(pack_channel, type, bits)

void weft_unpack_row(const format_info *format, const uint8_t *texels, uint32_t count,
                     weft_vec4 *values) {
    size_t stride = format->block_bytes;
    if (!has_only_common_fields(format)) {
        for (size_t x = 0; x < count; x++)
            values[x] = weft_unpack_texel(format, texels + x * stride);
        return;
    }
    for (uint32_t c = 0; c < 4; c++) {
        format_field field = format->channels[c];
        for (size_t x = 0; x < count && field.type == FIELD_NONE; x++)
            values[x].f[c] = format->absent_ones >> c & 1;
        COMMON_FIELDS(UNPACK_IF)
    }
}

void weft_pack_row(const format_info *format, const weft_vec4 *values, uint32_t count,
                   uint8_t *texels) {
    size_t stride = format->block_bytes;
    if (!has_only_common_fields(format)) {
        for (size_t x = 0; x < count; x++)
            weft_pack_texel(format, values[x], texels + x * stride);
        return;
    }
    memset(texels, 0, count * stride);
    for (uint32_t c = 4; c--;) { /* Downwards, so that a shared field ends up with the first. */
        format_field field = format->channels[c];
        COMMON_FIELDS(PACK_IF)
    }
}
