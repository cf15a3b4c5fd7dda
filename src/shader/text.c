#include "shader/text.h"

#include "base/reader.h"

enum { END = 0, END_OF_DOS_FILE = 0x1a, ESCAPE = 0x1b };
enum { BYTE_ORDER_MARK = 0xfeff, REPLACEMENT = 0xfffd };

typedef struct decoder {
    byte_reader bytes;
    size_t unit; /* bytes: 1, 2 or 4 */
    bool is_big_endian;
} decoder;

static uint32_t read_unit(decoder *d) {
    uint32_t value = reader_number(&d->bytes, d->unit);
    return d->is_big_endian ? __builtin_bswap32(value) >> (32 - 8 * d->unit) : value;
}

/* A listing opens with a byte-order mark or with ASCII, which shows how wide its units are. */
static decoder open_decoder(const uint8_t *data, size_t size) {
    for (size_t unit = 4; unit > 1; unit /= 2) {
        for (int is_big_endian = 0; is_big_endian < 2; is_big_endian++) {
            decoder d = {reader_of(data, size), unit, is_big_endian}, ahead = d;
            uint32_t first = read_unit(&ahead);
            if (first == BYTE_ORDER_MARK || (first && first < 0x80))
                return d;
        }
    }
    return (decoder){reader_of(data, size), 1, false};
}

static bool is_character(uint32_t c) {
    return c < 0xd800 || (c > 0xdfff && c <= 0x10ffff);
}

static uint32_t finish_utf8(decoder *d, uint32_t lead) {
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    size_t more = (lead >= 0xc0) + (lead >= 0xe0) + (lead >= 0xf0);
    if (!more || lead >= 0xf8)
        return lead;
    decoder ahead = *d;
    uint32_t c = lead & (0x3f >> more);
    for (size_t i = 0; i < more; i++) {
        uint32_t next = read_unit(&ahead);
        if ((next & 0xc0) != 0x80)
            return lead;
        c = c << 6 | (next & 0x3f);
    }
    if (c < smallest[more] || !is_character(c))
        return lead;
    *d = ahead;
    return c;
}

static uint32_t finish_wide(decoder *d, uint32_t first) {
    if (is_character(first))
        return first;
    decoder ahead = *d;
    uint32_t second = read_unit(&ahead);
    if (first >> 10 != 0xd800 >> 10 || second >> 10 != 0xdc00 >> 10)
        return REPLACEMENT;
    *d = ahead;
    return 0x10000 + ((first & 0x3ff) << 10 | (second & 0x3ff));
}

/* CR LF is one line end. So is CR CR LF, which comes of converting a file twice. */
static uint32_t finish_line_end(decoder *d) {
    decoder ahead = *d;
    uint32_t next = read_unit(&ahead);
    if (next == '\n' || (next == '\r' && read_unit(&ahead) == '\n'))
        *d = ahead;
    return '\n';
}

/* Skips the rest of a terminal's colour code, such as ESC [ 1 ; 31 m. */
static bool skip_colour(decoder *d) {
    decoder ahead = *d;
    if (read_unit(&ahead) != '[')
        return false;
    uint32_t c = read_unit(&ahead);
    while ((c >= '0' && c <= '9') || c == ';')
        c = read_unit(&ahead);
    if (c == 'm')
        *d = ahead;
    return c == 'm';
}

static uint32_t decode_character(decoder *d) {
    uint32_t c;
    do {
        if (reader_left(&d->bytes) < d->unit)
            return END;
        c = read_unit(d);
    } while (c == ESCAPE && skip_colour(d));
    if (c >= 0x80)
        c = d->unit == 1 ? finish_utf8(d, c) : finish_wide(d, c);
    if (c == '\r')
        return finish_line_end(d);
    return !c || c == END_OF_DOS_FILE || c == BYTE_ORDER_MARK ? ' ' : c;
}

/* Nearly all of a listing is printable ASCII in single bytes, which needs no decoding. */
ALWAYS_INLINE uint32_t next_character(decoder *d) {
    byte_reader *bytes = &d->bytes;
    uint32_t c = d->unit == 1 && reader_left(bytes) ? bytes->data[bytes->at] : END;
    if (c < ' ' || c > '~')
        return decode_character(d);
    bytes->at++;
    return c;
}

/* Leaves out a byte-order mark, so that it does not count as a column. */
static decoder open_text(const uint8_t *data, size_t size) {
    decoder d = open_decoder(data, size), ahead = d;
    uint32_t first = read_unit(&ahead);
    return (d.unit == 1 ? finish_utf8(&ahead, first) : first) == BYTE_ORDER_MARK ? ahead : d;
}

static size_t utf8_size(uint32_t c) {
    return 1 + (c >= 0x80) + (c >= 0x800) + (c >= 0x10000);
}

static size_t put_utf8(char *to, uint32_t c) {
    static const uint8_t leads[] = {0, 0, 0xc0, 0xe0, 0xf0};
    size_t size = utf8_size(c);
    for (size_t i = size - 1; i > 0; i--, c >>= 6)
        to[i] = (char)(0x80 | (c & 0x3f));
    to[0] = (char)(leads[size] | c);
    return size;
}

bool weft_text_decode(weft_shader *shader, const uint8_t *data, size_t size) {
    decoder d = open_text(data, size), counter = d;
    size_t text_size = 0, line_count = 1;
    for (uint32_t c; (c = next_character(&counter)) != END; line_count += c == '\n')
        text_size += utf8_size(c);
    char *text = weft_arena_alloc(&shader->memory, text_size + 1, 1);
    uint32_t *lines = weft_arena_alloc(&shader->memory, line_count, sizeof *lines);
    if (!text || !lines)
        return false;
    shader->text = text;
    shader->lines.items = lines;
    shader->lines.count = 1;
    for (uint32_t c; (c = next_character(&d)) != END;) {
        shader->text_size += put_utf8(text + shader->text_size, c);
        if (c == '\n')
            lines[shader->lines.count++] = (uint32_t)shader->text_size;
    }
    return true;
}

/* Skips the comment or directive that `c` opens, if it opens one. */
static bool skip_remark(decoder *d, uint32_t c) {
    decoder ahead = *d;
    uint32_t next = next_character(&ahead);
    if (c == ';' || c == '#' || (c == '/' && next == '/')) {
        while (c != END && c != '\n')
            c = next_character(d);
        return true;
    }
    if (c != '/' || next != '*')
        return false;
    *d = ahead;
    for (c = ' '; (next = next_character(d)) != END && (c != '*' || next != '/');)
        c = next;
    return true;
}

void weft_text_first_statement(const uint8_t *data, size_t size, char *line, size_t capacity) {
    decoder d = open_text(data, size);
    uint32_t c = next_character(&d);
    while (c == ' ' || c == 0xa0 || (c >= '\t' && c <= '\f') || skip_remark(&d, c))
        c = next_character(&d);
    size_t used = 0;
    for (; c != END && c != '\n' && used + utf8_size(c) < capacity; c = next_character(&d))
        used += put_utf8(line + used, c);
    line[used] = 0;
}
