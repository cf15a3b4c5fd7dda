/* The usual case of mip generation, done directly: 2x2 texels whose channels are bytes. */
#ifndef WEFT_IMAGE_BYTE_MIPS_H
#define WEFT_IMAGE_BYTE_MIPS_H

#include "format/format.h"

/* Closer together than any two of sRGB's thresholds. */
enum { SRGB_BINS = 4096 };

typedef struct byte_filter {
    uint32_t texel_bytes;
    uint8_t types[4];                  /* the field_type of each byte */
    double values[4][256];             /* what a shader reads for each of its codes */
    uint8_t srgb_codes[SRGB_BINS + 1]; /* of n / SRGB_BINS */
} byte_filter;

/* False unless each channel of the format is a byte of UNORM or sRGB. */
bool weft_make_byte_filter(const format_info *format, byte_filter *filter);

/* Makes `width` texels from two rows of twice as many, with the bits of the general filter. */
void weft_halve_byte_rows(const byte_filter *filter, const uint8_t *upper, const uint8_t *lower,
                          size_t width, uint8_t *target);

#endif
