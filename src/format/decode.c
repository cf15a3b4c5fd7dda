#include "format/decode.h"

#include <math.h>

#include "base/float_math.h"
#include "format/blocks.h"

static uint32_t load_word(const uint8_t *block) {
    uint32_t word;
    memcpy(&word, block, sizeof word);
    return word;
}

/* Every such value is a half: nine bits, from 2^-24 to 65408 (D3D11.3 §19.3.2). */
static void decode_shared_exponent(const uint8_t *block, uint8_t *target, size_t pitch) {
    (void)pitch;
    uint32_t word = load_word(block);
    float scale = bits_float(((word >> 27) + 127 - 24) << 23);
    uint64_t texel = (uint64_t)float_to_half(1.0f) << 48;
    for (uint32_t c = 0; c < 3; c++)
        texel |= (uint64_t)float_to_half((float)(word >> 9 * c & 511) * scale) << 16 * c;
    memcpy(target, &texel, sizeof texel);
}

/* Two texels with a green each, which share red and blue. */
static void decode_rg_bg(const uint8_t *block, uint8_t *target, size_t pitch) {
    (void)pitch;
    uint8_t texels[] = {block[0], block[1], block[2], 255, block[0], block[3], block[2], 255};
    memcpy(target, texels, sizeof texels);
}

static void decode_gr_gb(const uint8_t *block, uint8_t *target, size_t pitch) {
    decode_rg_bg((const uint8_t[]){block[1], block[0], block[3], block[2]}, target, pitch);
}

/* Code 384 is 0 and code 894 is 1. */
static void decode_xr_bias(const uint8_t *block, uint8_t *target, size_t pitch) {
    (void)pitch;
    uint32_t word = load_word(block);
    float texel[4] = {[3] = (float)(word >> 30) / 3};
    for (uint32_t c = 0; c < 3; c++)
        texel[c] = ((float)(word >> 10 * c & 1023) - 384) / 510;
    memcpy(target, texel, sizeof texel);
}

/* The leftmost texel is the highest bit. */
static void decode_r1(const uint8_t *block, uint8_t *target, size_t pitch) {
    (void)pitch;
    for (uint32_t x = 0; x < 8; x++)
        target[x] = block[0] & 0x80 >> x ? 255 : 0;
}

static void decode_24_bit(const uint8_t *block, uint8_t *target, size_t pitch) {
    (void)pitch;
    memcpy(target, block, 3);
    target[3] = 255;
}

/* A unit normal without its third component. */
static void decode_cxv8u8(const uint8_t *block, uint8_t *target, size_t pitch) {
    (void)pitch;
    format_field field = {FIELD_SNORM, 0, 8};
    float u = bits_float(weft_unpack_field(field, block[0]));
    float v = bits_float(weft_unpack_field(field, block[1]));
    float texel[4] = {u, v, sqrtf(MAX(1 - u * u - v * v, 0.0f)), 1};
    memcpy(target, texel, sizeof texel);
}

static const struct {
    weft_format format;
    block_decoder *decode;
} decoders[] = {
    {WEFT_FORMAT_BC1_UNORM, weft_decode_bc1},
    {WEFT_FORMAT_BC1_UNORM_SRGB, weft_decode_bc1},
    {WEFT_FORMAT_BC2_UNORM, weft_decode_bc2},
    {WEFT_FORMAT_BC2_UNORM_SRGB, weft_decode_bc2},
    {WEFT_FORMAT_BC3_UNORM, weft_decode_bc3},
    {WEFT_FORMAT_BC3_UNORM_SRGB, weft_decode_bc3},
    {WEFT_FORMAT_BC4_UNORM, weft_decode_bc4_unorm},
    {WEFT_FORMAT_BC4_SNORM, weft_decode_bc4_snorm},
    {WEFT_FORMAT_BC5_UNORM, weft_decode_bc5_unorm},
    {WEFT_FORMAT_BC5_SNORM, weft_decode_bc5_snorm},
    {WEFT_FORMAT_BC6H_UF16, weft_decode_bc6h_unsigned},
    {WEFT_FORMAT_BC6H_SF16, weft_decode_bc6h_signed},
    {WEFT_FORMAT_BC7_UNORM, weft_decode_bc7},
    {WEFT_FORMAT_BC7_UNORM_SRGB, weft_decode_bc7},
    {WEFT_FORMAT_ATI2, weft_decode_ati2},
    {WEFT_FORMAT_R9G9B9E5_SHAREDEXP, decode_shared_exponent},
    {WEFT_FORMAT_R8G8_B8G8_UNORM, decode_rg_bg},
    {WEFT_FORMAT_G8R8_G8B8_UNORM, decode_gr_gb},
    {WEFT_FORMAT_R10G10B10_XR_BIAS_A2_UNORM, decode_xr_bias},
    {WEFT_FORMAT_R1_UNORM, decode_r1},
    {WEFT_FORMAT_R8G8B8, decode_24_bit},
    {WEFT_FORMAT_CXV8U8, decode_cxv8u8},
};

static block_decoder *decoder_of(const format_info *format) {
    size_t i = 0;
    while (i + 1 < COUNT_OF(decoders) && decoders[i].format != format->format)
        i++;
    return decoders[i].decode;
}

const format_info *weft_decoded_format(const format_info *format) {
    return format->layout == LAYOUT_ENCODED ? weft_format_info(format->reads_as) : format;
}

/* A block that overhangs the image: only `rows` rows of `bytes` bytes are wanted. */
static void decode_part(block_decoder *decode, const uint8_t *block, uint8_t *target, size_t pitch,
                        size_t bytes, uint32_t rows) {
    uint8_t whole[BLOCK_SIDE][BLOCK_SIDE * MAX_TEXEL_BYTES];
    decode(block, (uint8_t *)whole, sizeof *whole);
    for (uint32_t y = 0; y < rows; y++)
        memcpy(target + y * pitch, whole[y], bytes);
}

void weft_decode_texels(const format_info *format, const void *source, size_t source_pitch,
                        uint32_t width, uint32_t height, void *target, size_t target_pitch) {
    block_decoder *decode = decoder_of(format);
    size_t texel_bytes = weft_decoded_format(format)->block_bytes;
    size_t stride = format->block_width * texel_bytes, row_bytes = width * texel_bytes;
    for (uint32_t y = 0; y < height; y += format->block_height) {
        const uint8_t *block = (const uint8_t *)source + y / format->block_height * source_pitch;
        uint8_t *row = (uint8_t *)target + y * target_pitch;
        uint32_t rows = MIN(height - y, format->block_height);
        for (size_t x = 0; x < row_bytes; x += stride, block += format->block_bytes) {
            if (rows == format->block_height && x + stride <= row_bytes)
                decode(block, row + x, target_pitch);
            else
                decode_part(decode, block, row + x, target_pitch, MIN(stride, row_bytes - x), rows);
        }
    }
}
