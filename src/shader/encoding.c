#include "shader/encoding.h"

#include <weft/text.h>

enum { HIGH_SURROGATE = 0xd800, LOW_SURROGATE = 0xdc00, SURROGATES = 0x400 }; /* of each kind */
enum { REPLACEMENT_CHARACTER = 0xfffd, FIRST_SUPPLEMENTARY = 0x10000, LAST_CODE_POINT = 0x10ffff };

static bool is_scalar_value(uint32_t c) {
    return c < HIGH_SURROGATE || (c >= LOW_SURROGATE + SURROGATES && c <= LAST_CODE_POINT);
}

/* Stops at the first byte that cannot continue the character, so never reads past a NUL. */
static size_t decode_utf8(const uint8_t *bytes, size_t available, uint32_t *code_point) {
    uint32_t lead = *code_point = bytes[0];
    if (lead < 0xc0 || lead >= 0xf8)
        return lead < 0x80;
    size_t size = 2 + (lead >= 0xe0) + (lead >= 0xf0);
    uint32_t c = lead & (0x7f >> size);
    for (size_t i = 1; i < size; i++) {
        if (i == available || (bytes[i] & 0xc0) != 0x80)
            return 0;
        c = c << 6 | (bytes[i] & 0x3f);
    }
    if (utf8_size(c) != size || !is_scalar_value(c))
        return 0;
    *code_point = c;
    return size;
}

size_t weft_utf8_decode(const char *text, uint32_t *code_point) {
    return decode_utf8((const uint8_t *)text, SIZE_MAX, code_point);
}

static uint32_t read_unit(text_decoder *d) {
    uint32_t value = reader_number(&d->bytes, d->unit_size);
    return d->is_big_endian ? __builtin_bswap32(value) >> (32 - 8 * d->unit_size) : value;
}

static uint32_t read_utf8(byte_reader *bytes) {
    uint32_t c;
    size_t size = decode_utf8(bytes->data + bytes->at, reader_left(bytes), &c);
    bytes->at += MAX(size, 1);
    return c;
}

static uint32_t read_utf16_or_32(text_decoder *d) {
    uint32_t first = read_unit(d);
    if (is_scalar_value(first))
        return first;
    text_decoder ahead = *d;
    uint32_t high = first - HIGH_SURROGATE, low = read_unit(&ahead) - LOW_SURROGATE;
    if (high >= SURROGATES || low >= SURROGATES)
        return REPLACEMENT_CHARACTER;
    *d = ahead;
    return FIRST_SUPPLEMENTARY + high * SURROGATES + low;
}

uint32_t weft_decoder_next(text_decoder *decoder) {
    if (decoder_at_end(decoder))
        return 0;
    uint32_t c = decoder->unit_size == 1 ? read_utf8(&decoder->bytes) : read_utf16_or_32(decoder);
    if (c != '\r')
        return c;
    /* CR LF is one line end. So is CR CR LF, which comes of converting a file twice. */
    text_decoder ahead = *decoder;
    uint32_t next = read_unit(&ahead);
    if (next == '\n' || (next == '\r' && read_unit(&ahead) == '\n'))
        *decoder = ahead;
    return '\n';
}

text_decoder weft_decoder_open(const uint8_t *data, size_t size) {
    text_decoder decoder, ahead;
    /* Widest first: the mark of little-endian UTF-32 begins with that of UTF-16. */
    for (size_t unit_size = 4; unit_size > 0; unit_size /= 2) {
        for (int is_big_endian = 0; is_big_endian <= (unit_size > 1); is_big_endian++) {
            ahead = decoder = (text_decoder){reader_of(data, size), unit_size, is_big_endian};
            uint32_t first = weft_decoder_next(&ahead);
            ahead.has_mark = first == BYTE_ORDER_MARK;
            if (ahead.has_mark)
                return ahead;
            if (first && first < 0x80)
                return decoder;
        }
    }
    return decoder;
}

/* Only counts the bytes if `text` is NULL. */
static size_t convert_to_utf8(text_decoder d, char *text) {
    size_t size = 0;
    while (!decoder_at_end(&d)) {
        char unused[4], *to = text ? text + size : unused;
        size_t start = d.bytes.at;
        uint32_t c = weft_decoder_next(&d);
        if (d.bytes.at - start == 1) { /* ASCII, or a byte that may be part of a file's name */
            *to = (char)c;
            size++;
        } else {
            size += utf8_encode(to, c);
        }
    }
    return size;
}

size_t weft_text_to_utf8(const void *data, size_t size, char *text, size_t capacity) {
    text_decoder decoder = weft_decoder_open(data, size);
    if (!decoder.has_mark && size && memchr(data, 0, size))
        return 0;
    size_t needed = convert_to_utf8(decoder, NULL) + 1;
    if (capacity >= needed)
        text[convert_to_utf8(decoder, text)] = 0;
    return needed;
}
