/* BC6H (D3D11.3 §19.5.13). */
#include "base/float_math.h"
#include "format/blocks.h"
#include "format/partitions.h"

/* The specification's names: a channel, then W and X for the first subset's endpoints and Y and Z
 * for the second's. */
enum { RW, GW, BW, RX, GX, BX, RY, GY, BY, RZ, GZ, BZ, FIELD_COUNT };
enum { CHANNELS = 3, MAX_RUNS = 24, HALF_ONE = 0x3c00 };

typedef struct bit_run {
    uint8_t field, shift, count;
} bit_run;

typedef struct bc6h_mode {
    uint8_t precision;          /* of W; 0 in a reserved mode */
    uint8_t widths[CHANNELS];   /* of X, Y and Z, which are deltas from W if they are narrower */
    bit_run runs[MAX_RUNS + 1]; /* what follows the mode's bits, up to an empty run */
} bc6h_mode;

/* clang-format off */
#define LOW(field, count) {field, 0, count}
#define BIT(field, bit) {field, bit, 1}

static const bc6h_mode modes[32] = {
    [0x00] = {10, {5, 5, 5}, {
        BIT(GY, 4), BIT(BY, 4), BIT(BZ, 4), LOW(RW, 10), LOW(GW, 10), LOW(BW, 10), LOW(RX, 5),
        BIT(GZ, 4), LOW(GY, 4), LOW(GX, 5), BIT(BZ, 0), LOW(GZ, 4), LOW(BX, 5), BIT(BZ, 1),
        LOW(BY, 4), LOW(RY, 5), BIT(BZ, 2), LOW(RZ, 5), BIT(BZ, 3)}},
    [0x01] = {7, {6, 6, 6}, {
        BIT(GY, 5), BIT(GZ, 4), BIT(GZ, 5), LOW(RW, 7), BIT(BZ, 0), BIT(BZ, 1), BIT(BY, 4),
        LOW(GW, 7), BIT(BY, 5), BIT(BZ, 2), BIT(GY, 4), LOW(BW, 7), BIT(BZ, 3), BIT(BZ, 5),
        BIT(BZ, 4), LOW(RX, 6), LOW(GY, 4), LOW(GX, 6), LOW(GZ, 4), LOW(BX, 6), LOW(BY, 4),
        LOW(RY, 6), LOW(RZ, 6)}},
    [0x02] = {11, {5, 4, 4}, {
        LOW(RW, 10), LOW(GW, 10), LOW(BW, 10), LOW(RX, 5), BIT(RW, 10), LOW(GY, 4), LOW(GX, 4),
        BIT(GW, 10), BIT(BZ, 0), LOW(GZ, 4), LOW(BX, 4), BIT(BW, 10), BIT(BZ, 1), LOW(BY, 4),
        LOW(RY, 5), BIT(BZ, 2), LOW(RZ, 5), BIT(BZ, 3)}},
    [0x06] = {11, {4, 5, 4}, {
        LOW(RW, 10), LOW(GW, 10), LOW(BW, 10), LOW(RX, 4), BIT(RW, 10), BIT(GZ, 4), LOW(GY, 4),
        LOW(GX, 5), BIT(GW, 10), LOW(GZ, 4), LOW(BX, 4), BIT(BW, 10), BIT(BZ, 1), LOW(BY, 4),
        LOW(RY, 4), BIT(BZ, 0), BIT(BZ, 2), LOW(RZ, 4), BIT(GY, 4), BIT(BZ, 3)}},
    [0x0a] = {11, {4, 4, 5}, {
        LOW(RW, 10), LOW(GW, 10), LOW(BW, 10), LOW(RX, 4), BIT(RW, 10), BIT(BY, 4), LOW(GY, 4),
        LOW(GX, 4), BIT(GW, 10), BIT(BZ, 0), LOW(GZ, 4), LOW(BX, 5), BIT(BW, 10), LOW(BY, 4),
        LOW(RY, 4), BIT(BZ, 1), BIT(BZ, 2), LOW(RZ, 4), BIT(BZ, 4), BIT(BZ, 3)}},
    [0x0e] = {9, {5, 5, 5}, {
        LOW(RW, 9), BIT(BY, 4), LOW(GW, 9), BIT(GY, 4), LOW(BW, 9), BIT(BZ, 4), LOW(RX, 5),
        BIT(GZ, 4), LOW(GY, 4), LOW(GX, 5), BIT(BZ, 0), LOW(GZ, 4), LOW(BX, 5), BIT(BZ, 1),
        LOW(BY, 4), LOW(RY, 5), BIT(BZ, 2), LOW(RZ, 5), BIT(BZ, 3)}},
    [0x12] = {8, {6, 5, 5}, {
        LOW(RW, 8), BIT(GZ, 4), BIT(BY, 4), LOW(GW, 8), BIT(BZ, 2), BIT(GY, 4), LOW(BW, 8),
        BIT(BZ, 3), BIT(BZ, 4), LOW(RX, 6), LOW(GY, 4), LOW(GX, 5), BIT(BZ, 0), LOW(GZ, 4),
        LOW(BX, 5), BIT(BZ, 1), LOW(BY, 4), LOW(RY, 6), LOW(RZ, 6)}},
    [0x16] = {8, {5, 6, 5}, {
        LOW(RW, 8), BIT(BZ, 0), BIT(BY, 4), LOW(GW, 8), BIT(GY, 5), BIT(GY, 4), LOW(BW, 8),
        BIT(GZ, 5), BIT(BZ, 4), LOW(RX, 5), BIT(GZ, 4), LOW(GY, 4), LOW(GX, 6), LOW(GZ, 4),
        LOW(BX, 5), BIT(BZ, 1), LOW(BY, 4), LOW(RY, 5), BIT(BZ, 2), LOW(RZ, 5), BIT(BZ, 3)}},
    [0x1a] = {8, {5, 5, 6}, {
        LOW(RW, 8), BIT(BZ, 1), BIT(BY, 4), LOW(GW, 8), BIT(BY, 5), BIT(GY, 4), LOW(BW, 8),
        BIT(BZ, 5), BIT(BZ, 4), LOW(RX, 5), BIT(GZ, 4), LOW(GY, 4), LOW(GX, 5), BIT(BZ, 0),
        LOW(GZ, 4), LOW(BX, 6), LOW(BY, 4), LOW(RY, 5), BIT(BZ, 2), LOW(RZ, 5), BIT(BZ, 3)}},
    [0x1e] = {6, {6, 6, 6}, {
        LOW(RW, 6), BIT(GZ, 4), BIT(BZ, 0), BIT(BZ, 1), BIT(BY, 4), LOW(GW, 6), BIT(GY, 5),
        BIT(BY, 5), BIT(BZ, 2), BIT(GY, 4), LOW(BW, 6), BIT(GZ, 5), BIT(BZ, 3), BIT(BZ, 5),
        BIT(BZ, 4), LOW(RX, 6), LOW(GY, 4), LOW(GX, 6), LOW(GZ, 4), LOW(BX, 6), LOW(BY, 4),
        LOW(RY, 6), LOW(RZ, 6)}},
    [0x03] = {10, {10, 10, 10}, {
        LOW(RW, 10), LOW(GW, 10), LOW(BW, 10), LOW(RX, 10), LOW(GX, 10), LOW(BX, 10)}},
    [0x07] = {11, {9, 9, 9}, {
        LOW(RW, 10), LOW(GW, 10), LOW(BW, 10), LOW(RX, 9), BIT(RW, 10), LOW(GX, 9), BIT(GW, 10),
        LOW(BX, 9), BIT(BW, 10)}},
    [0x0b] = {12, {8, 8, 8}, {
        LOW(RW, 10), LOW(GW, 10), LOW(BW, 10), LOW(RX, 8), BIT(RW, 11), BIT(RW, 10), LOW(GX, 8),
        BIT(GW, 11), BIT(GW, 10), LOW(BX, 8), BIT(BW, 11), BIT(BW, 10)}},
    [0x0f] = {16, {4, 4, 4}, {
        LOW(RW, 10), LOW(GW, 10), LOW(BW, 10), LOW(RX, 4), BIT(RW, 15), BIT(RW, 14), BIT(RW, 13),
        BIT(RW, 12), BIT(RW, 11), BIT(RW, 10), LOW(GX, 4), BIT(GW, 15), BIT(GW, 14), BIT(GW, 13),
        BIT(GW, 12), BIT(GW, 11), BIT(GW, 10), LOW(BX, 4), BIT(BW, 15), BIT(BW, 14), BIT(BW, 13),
        BIT(BW, 12), BIT(BW, 11), BIT(BW, 10)}},
};
/* clang-format on */

static int32_t wrap_to_width(int32_t value, uint32_t width, bool is_signed) {
    uint32_t high = (uint32_t)value << (32 - width);
    return is_signed ? (int32_t)high >> (32 - width) : (int32_t)(high >> (32 - width));
}

/* Spreads an endpoint over 16 bits, sign included. */
static int32_t unquantize(int32_t value, uint32_t precision, bool is_signed) {
    if (precision == 16 || value == 0)
        return value;
    uint32_t width = precision - is_signed, full_width = 16 - is_signed;
    int32_t magnitude = value < 0 ? -value : value;
    if (magnitude >= (1 << width) - 1)
        magnitude = (1 << full_width) - 1;
    else
        magnitude = (2 * magnitude + 1) << (full_width - 1) >> width;
    return value < 0 ? -magnitude : magnitude;
}

ALWAYS_INLINE void take_endpoints(block_bits *bits, const bc6h_mode *mode, uint32_t subsets,
                                  bool is_signed, int32_t endpoints[FIELD_COUNT]) {
    int32_t stored[FIELD_COUNT] = {0};
    for (const bit_run *run = mode->runs; run->count; run++)
        stored[run->field] |= (int32_t)take_bits(bits, run->count) << run->shift;
    for (uint32_t field = 0; field < 2 * subsets * CHANNELS; field++) {
        uint32_t c = field % CHANNELS;
        int32_t value = stored[field];
        if (field >= RX && mode->widths[c] < mode->precision)
            value = stored[c] + wrap_to_width(value, mode->widths[c], true);
        value = wrap_to_width(value, mode->precision, is_signed);
        endpoints[field] = unquantize(value, mode->precision, is_signed);
    }
}

/* Scales so that the largest value becomes the largest finite half. */
static uint16_t to_half(int32_t value, bool is_signed) {
    if (!is_signed)
        return (uint16_t)(value * 31 >> 6);
    int32_t magnitude = (value < 0 ? -value : value) * 31 >> 5;
    return (uint16_t)(magnitude | (value & -magnitude & HALF_SIGN)); /* Never -0. */
}

ALWAYS_INLINE void decode(const uint8_t *block, bool is_signed, uint8_t *target, size_t pitch) {
    block_bits bits = bits_of_block(block);
    const bc6h_mode *mode = &modes[take_bits(&bits, block[0] & 2 ? 5 : 2)];
    uint32_t subsets = (block[0] & 3) == 3 ? 1 : 2, width = subsets == 1 ? 4 : 3;
    int32_t endpoints[FIELD_COUNT] = {0};
    if (mode->precision)
        take_endpoints(&bits, mode, subsets, is_signed, endpoints);
    partition shape = partition_of(subsets, subsets == 1 ? 0 : (uint32_t)take_bits(&bits, 5));
    uint64_t indices = take_indices(&bits, width, subsets, shape.anchors);
    for (uint32_t i = 0; i < BLOCK_TEXELS; i++, indices >>= width) {
        const int32_t *pair = &endpoints[2 * CHANNELS * (shape.subsets >> 2 * i & 3)];
        int32_t weight = index_weights(width)[indices & ((1u << width) - 1)];
        uint64_t texel = (uint64_t)HALF_ONE << 48;
#pragma GCC unroll 3
        for (uint32_t c = 0; c < CHANNELS; c++) {
            int32_t sum = pair[c] * (FULL_WEIGHT - weight) + pair[CHANNELS + c] * weight;
            texel |= (uint64_t)to_half((sum + FULL_WEIGHT / 2) >> WEIGHT_BITS, is_signed) << 16 * c;
        }
        put_block_texel(target, pitch, i, &texel, sizeof texel);
    }
}

void weft_decode_bc6h_unsigned(const uint8_t *restrict block, uint8_t *restrict target,
                               size_t pitch) {
    decode(block, false, target, pitch);
}

void weft_decode_bc6h_signed(const uint8_t *restrict block, uint8_t *restrict target,
                             size_t pitch) {
    decode(block, true, target, pitch);
}
