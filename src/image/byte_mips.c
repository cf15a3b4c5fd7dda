#include "image/byte_mips.h"

#include "base/util.h"
#include "format/srgb.h"

bool weft_make_byte_filter(const format_info *format, byte_filter *filter) {
    if (format->block_bytes > COUNT_OF(filter->types) || format->stencil.bits)
        return false;
    filter->texel_bytes = format->block_bytes;
    memset(filter->types, FIELD_NONE, sizeof filter->types);
    for (uint32_t c = 0; c < 4; c++) {
        format_field field = format->channels[c];
        if (field.type == FIELD_NONE)
            continue;
        if ((field.type != FIELD_UNORM && field.type != FIELD_SRGB) || field.bits != 8 ||
            field.offset % 8)
            return false;
        filter->types[field.offset / 8] = field.type;
        for (uint32_t code = 0; code < 256; code++)
            filter->values[field.offset / 8][code] = bits_float(weft_unpack_field(field, code));
    }
    for (uint32_t bin = 0, code = 0; bin <= SRGB_BINS; bin++) {
        code += (float)bin / SRGB_BINS >= weft_srgb_thresholds[code + 1];
        filter->srgb_codes[bin] = (uint8_t)code;
    }
    return true;
}

/* The sum is exact in a double, so its order does not matter. */
ALWAYS_INLINE void halve_channel(const byte_filter *filter, field_type type, const double *values,
                                 const uint8_t *upper, const uint8_t *lower, size_t width,
                                 uint8_t *target) {
    size_t stride = filter->texel_bytes;
    for (size_t x = 0; x < width; x++, upper += 2 * stride, lower += 2 * stride) {
        double sum =
            (values[upper[0]] + values[upper[stride]]) + (values[lower[0]] + values[lower[stride]]);
        float mean = (float)(sum / 4);
        if (type == FIELD_SRGB) {
            uint32_t code = filter->srgb_codes[(int)(mean * SRGB_BINS)];
            target[x * stride] = (uint8_t)(code + (mean >= weft_srgb_thresholds[code + 1]));
        } else {
            target[x * stride] = (uint8_t)(mean * UINT8_MAX + 0.5f);
        }
    }
}

void weft_halve_byte_rows(const byte_filter *filter, const uint8_t *upper, const uint8_t *lower,
                          size_t width, uint8_t *target) {
    memset(target, 0, width * filter->texel_bytes);
    for (uint32_t n = 0; n < filter->texel_bytes; n++) {
        const double *values = filter->values[n];
        if (filter->types[n] == FIELD_SRGB)
            halve_channel(filter, FIELD_SRGB, values, upper + n, lower + n, width, target + n);
        else if (filter->types[n] == FIELD_UNORM)
            halve_channel(filter, FIELD_UNORM, values, upper + n, lower + n, width, target + n);
    }
}
