/* A PNG holds one DEFLATE stream, and libdeflate only makes finished ones. To join them, each last
 * block must lose its BFINAL bit, and be followed by an empty stored block, which ends on a byte.
 * Only walking the Huffman codes finds where that block starts and ends (RFC 1951 §3.2). */
#include "base/memory.h"
#include "base/util.h"
#include "image/deflate.h"

enum { STORED_BLOCK = 0, FIXED_CODES = 1 };
enum { END_OF_BLOCK = 256, LITERAL_SYMBOLS = 288, DISTANCE_SYMBOLS = 32, LENGTH_SYMBOLS = 19 };
enum { REPEAT_PREVIOUS = 16, REPEAT_ZERO = 17, REPEAT_ZERO_LONG = 18, MAX_CODE_BITS = 15 };

typedef struct bit_cursor {
    const uint8_t *data;
    size_t at; /* in bits */
} bit_cursor;

/* The next 57 bits at least. */
static uint64_t peek_bits(const bit_cursor *cursor) {
    uint64_t bits;
    memcpy(&bits, cursor->data + cursor->at / 8, sizeof bits);
    return bits >> cursor->at % 8;
}

static uint32_t take_bits(bit_cursor *cursor, uint32_t count) {
    uint32_t bits = (uint32_t)peek_bits(cursor) & ((1u << count) - 1);
    cursor->at += count;
    return bits;
}

/* Indexed by the next bits. An entry is symbol << 6 | the bits that it takes, extra bits included.
 */
typedef struct huffman_table {
    uint32_t mask;
    uint16_t entries[1 << MAX_CODE_BITS];
} huffman_table;

enum { SYMBOL_SHIFT = 6, BITS_MASK = (1 << SYMBOL_SHIFT) - 1 };

typedef uint32_t extra_bits_fn(uint32_t symbol);

static uint32_t no_extra_bits(uint32_t symbol) {
    (void)symbol;
    return 0;
}

static uint32_t extra_length_bits(uint32_t symbol) {
    return symbol < 265 || symbol > 284 ? 0 : (symbol - 261) / 4; /* §3.2.5 */
}

static uint32_t extra_distance_bits(uint32_t symbol) {
    return symbol < 4 ? 0 : symbol / 2 - 1; /* §3.2.5 */
}

/* Canonical codes count up, and are stored with their highest bit first. */
static uint32_t next_reversed_code(uint32_t code, uint32_t length) {
    uint32_t bit = 1u << (length - 1);
    for (; code & bit; bit >>= 1)
        code ^= bit;
    return code | bit;
}

/* The table doubles for each further bit, which repeats the shorter codes. */
static void build_table(const uint8_t *lengths, uint32_t count, extra_bits_fn *extra_bits,
                        huffman_table *table) {
    uint32_t longest = 0, code = 0;
    for (uint32_t symbol = 0; symbol < count; symbol++)
        longest = MAX(longest, lengths[symbol]);
    table->mask = (1u << longest) - 1;
    table->entries[0] = 0;
    for (uint32_t length = 1; length <= longest; length++) {
        size_t half = (size_t)1 << (length - 1);
        memcpy(table->entries + half, table->entries, half * sizeof *table->entries);
        for (uint32_t symbol = 0; symbol < count; symbol++)
            if (lengths[symbol] == length) {
                table->entries[code] =
                    (uint16_t)(symbol << SYMBOL_SHIFT | (length + extra_bits(symbol)));
                code = next_reversed_code(code, length);
            }
    }
}

/* The code lengths of a block: those of literals and match lengths, then those of distances. */
typedef struct code_lengths {
    uint32_t literals, distances;
    uint8_t lengths[LITERAL_SYMBOLS + DISTANCE_SYMBOLS];
} code_lengths;

static void set_fixed_lengths(code_lengths *codes) {
    *codes = (code_lengths){LITERAL_SYMBOLS, DISTANCE_SYMBOLS};
    for (uint32_t n = 0; n < COUNT_OF(codes->lengths); n++) /* §3.2.6 */
        codes->lengths[n] = n < 144 ? 8 : n < 256 ? 9 : n < 280 ? 7 : n < LITERAL_SYMBOLS ? 8 : 5;
}

/* §3.2.7. `table` is only borrowed. */
static void read_dynamic_lengths(bit_cursor *cursor, code_lengths *codes, huffman_table *table) {
    static const uint8_t order[LENGTH_SYMBOLS] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                  11, 4,  12, 3, 13, 2, 14, 1, 15};
    *codes = (code_lengths){.literals = 257 + take_bits(cursor, 5)};
    codes->distances = 1 + take_bits(cursor, 5);
    uint8_t lengths[LENGTH_SYMBOLS] = {0}, previous = 0;
    for (uint32_t n = 0, count = 4 + take_bits(cursor, 4); n < count; n++)
        lengths[order[n]] = (uint8_t)take_bits(cursor, 3);
    build_table(lengths, LENGTH_SYMBOLS, no_extra_bits, table);
    for (uint32_t n = 0; n < codes->literals + codes->distances;) {
        uint32_t entry = table->entries[peek_bits(cursor) & table->mask];
        uint32_t symbol = entry >> SYMBOL_SHIFT;
        cursor->at += entry & BITS_MASK;
        uint32_t repeats = symbol == REPEAT_PREVIOUS    ? 3 + take_bits(cursor, 2)
                           : symbol == REPEAT_ZERO      ? 3 + take_bits(cursor, 3)
                           : symbol == REPEAT_ZERO_LONG ? 11 + take_bits(cursor, 7)
                                                        : 1;
        if (symbol != REPEAT_PREVIOUS)
            previous = symbol < REPEAT_PREVIOUS ? (uint8_t)symbol : 0;
        memset(codes->lengths + n, previous, repeats);
        n += repeats;
    }
}

static void skip_huffman_block(bit_cursor *cursor, uint32_t type, huffman_table *literals,
                               huffman_table *distances) {
    code_lengths codes;
    if (type == FIXED_CODES)
        set_fixed_lengths(&codes);
    else
        read_dynamic_lengths(cursor, &codes, literals);
    build_table(codes.lengths, codes.literals, extra_length_bits, literals);
    build_table(codes.lengths + codes.literals, codes.distances, extra_distance_bits, distances);
    bit_cursor next = *cursor;
    for (uint32_t symbol = 0; symbol != END_OF_BLOCK;) {
        uint64_t bits = peek_bits(&next);
        uint32_t entry = literals->entries[bits & literals->mask], taken = entry & BITS_MASK;
        uint32_t distance = distances->entries[bits >> taken & distances->mask];
        symbol = entry >> SYMBOL_SHIFT;
        /* A mask, since a branch between literals and matches would be mispredicted. */
        next.at += taken + (distance & (symbol > END_OF_BLOCK ? BITS_MASK : 0));
    }
    *cursor = next;
}

size_t weft_reopen_deflate_stream(weft_context *context, uint8_t *stream) {
    huffman_table *tables = weft_alloc_dirty(context, 2, sizeof *tables);
    if (!tables)
        return 0;
    bit_cursor cursor = {stream};
    for (bool is_final = false; !is_final;) {
        size_t header = cursor.at;
        is_final = take_bits(&cursor, 1);
        stream[header / 8] &= (uint8_t) ~(1u << header % 8);
        uint32_t type = take_bits(&cursor, 2);
        if (type == STORED_BLOCK) { /* From the next byte: a size, its complement, and the data. */
            cursor.at = round_up(cursor.at, 8);
            size_t size = take_bits(&cursor, 16);
            cursor.at += 16 + 8 * size;
        } else {
            skip_huffman_block(&cursor, type, &tables[0], &tables[1]);
        }
    }
    weft_free(context, tables);
    /* The empty block's header is three zero bits. */
    size_t end = divide_up(cursor.at + 3, 8);
    stream[cursor.at / 8] &= (uint8_t)((1u << cursor.at % 8) - 1);
    stream[cursor.at / 8 + 1] = 0;
    memcpy(stream + end, (uint8_t[]){0, 0, 0xff, 0xff}, 4);
    return end + 4;
}
