/* The one place where text encodings are decoded: UTF-8, and UTF-16 and UTF-32 in either order. */
#ifndef WEFT_SHADER_ENCODING_H
#define WEFT_SHADER_ENCODING_H

#include "base/reader.h"

enum { BYTE_ORDER_MARK = 0xfeff };

/* May be copied, to look ahead. */
typedef struct text_decoder {
    byte_reader bytes;
    size_t unit_size; /* bytes in a code unit: 1, 2 or 4 */
    bool is_big_endian, has_mark;
} text_decoder;

/* Finds the encoding from a byte-order mark, which it skips, or else from the width of a first
 * character that is ASCII. */
text_decoder weft_decoder_open(const uint8_t *data, size_t size);

static inline bool decoder_at_end(const text_decoder *decoder) {
    return reader_left(&decoder->bytes) < decoder->unit_size;
}

/* The next code point; 0 at the end. Every kind of line end reads as LF, a byte that is not UTF-8
 * as Latin-1, and a lone surrogate as U+FFFD. */
uint32_t weft_decoder_next(text_decoder *decoder);

static inline size_t utf8_size(uint32_t code_point) {
    return 1 + (code_point >= 0x80) + (code_point >= 0x800) + (code_point >= 0x10000);
}

/* Writes utf8_size(code_point) bytes, and gives that count. */
static inline size_t utf8_encode(char *to, uint32_t code_point) {
    static const uint8_t lead_bits[] = {0, 0, 0xc0, 0xe0, 0xf0};
    size_t size = utf8_size(code_point);
    for (size_t i = size - 1; i > 0; i--, code_point >>= 6)
        to[i] = (char)(0x80 | (code_point & 0x3f));
    to[0] = (char)(lead_bits[size] | code_point);
    return size;
}

#endif
