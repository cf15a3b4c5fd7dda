/* What BC6H and BC7 share: a block read as a string of bits, its subsets, and its blend weights. */
#ifndef WEFT_FORMAT_PARTITIONS_H
#define WEFT_FORMAT_PARTITIONS_H

#include "base/util.h"

enum { PARTITION_COUNT = 64, WEIGHT_BITS = 6, FULL_WEIGHT = 1 << WEIGHT_BITS };

/* Texels count along the rows, from the low bits. */
typedef struct partition {
    uint32_t subsets; /* two bits for each texel */
    uint16_t anchors; /* one bit for each: its index is stored without the top bit, which is 0 */
} partition;

/* For two subsets, and for three. */
extern const partition weft_partitions[2][PARTITION_COUNT];

static inline partition partition_of(uint32_t subsets, uint32_t number) {
    return subsets == 1 ? (partition){0, 1} : weft_partitions[subsets - 2][number];
}

typedef struct block_bits {
    uint64_t low, high;
} block_bits;

static inline block_bits bits_of_block(const uint8_t *block) {
    block_bits bits;
    memcpy(&bits, block, sizeof bits);
    return bits;
}

/* The next 0 to 63 bits. */
static inline uint64_t take_bits(block_bits *bits, uint32_t count) {
    uint64_t value = bits->low & ((1ull << count) - 1);
    bits->low = bits->low >> count | bits->high << 1 << (63 - count);
    bits->high >>= count;
    return value;
}

/* The sixteen indices, `width` bits each, with the anchors' top bits put back. */
static inline uint64_t take_indices(block_bits *bits, uint32_t width, uint32_t subsets,
                                    uint32_t anchors) {
    uint64_t indices = take_bits(bits, 16 * width - subsets);
    for (; anchors; anchors &= anchors - 1) {
        uint64_t below = (1ull << (((uint32_t)__builtin_ctz(anchors) + 1) * width - 1)) - 1;
        indices = (indices & below) | (indices & ~below) << 1;
    }
    return indices;
}

/* The second endpoint's weight out of FULL_WEIGHT, by index, for indices of 2, 3 or 4 bits. */
static inline const uint8_t *index_weights(uint32_t width) {
    static const uint8_t weights[3][16] = {
        {0, 21, 43, 64},
        {0, 9, 18, 27, 37, 46, 55, 64},
        {0, 4, 9, 13, 17, 21, 26, 30, 34, 38, 43, 47, 51, 55, 60, 64},
    };
    return weights[width - 2];
}

#endif
