#include "shader/text.h"

#include "shader/encoding.h"

enum { END = 0, END_OF_DOS_FILE = 0x1a, ESCAPE = 0x1b, NO_BREAK_SPACE = 0xa0 };

/* Skips the rest of a terminal's colour code, such as ESC [ 1 ; 31 m. */
static bool skip_colour(text_decoder *d) {
    text_decoder ahead = *d;
    if (weft_decoder_next(&ahead) != '[')
        return false;
    uint32_t c = weft_decoder_next(&ahead);
    while ((c >= '0' && c <= '9') || c == ';')
        c = weft_decoder_next(&ahead);
    if (c == 'm')
        *d = ahead;
    return c == 'm';
}

static uint32_t decode_character(text_decoder *d) {
    uint32_t c;
    do {
        if (decoder_at_end(d))
            return END;
        c = weft_decoder_next(d);
    } while (c == ESCAPE && skip_colour(d));
    return !c || c == END_OF_DOS_FILE || c == BYTE_ORDER_MARK ? ' ' : c;
}

/* Nearly all of a listing is printable ASCII in single bytes, which needs no decoding. */
ALWAYS_INLINE uint32_t next_character(text_decoder *d) {
    byte_reader *bytes = &d->bytes;
    uint32_t c = d->unit_size == 1 && reader_left(bytes) ? bytes->data[bytes->at] : END;
    if (c < ' ' || c > '~')
        return decode_character(d);
    bytes->at++;
    return c;
}

bool weft_text_decode(weft_shader *shader, const uint8_t *data, size_t size) {
    text_decoder d = weft_decoder_open(data, size), counter = d;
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
        shader->text_size += utf8_encode(text + shader->text_size, c);
        if (c == '\n')
            lines[shader->lines.count++] = (uint32_t)shader->text_size;
    }
    return true;
}

/* False if `c`, which was just read, opens neither. */
static bool skip_comment_or_directive(text_decoder *d, uint32_t c) {
    text_decoder ahead = *d;
    uint32_t next = next_character(&ahead);
    if (c == ';' || c == '#' || (c == '/' && next == '/')) {
        bool is_directive = c == '#'; /* which a backslash continues */
        for (uint32_t last = 0; c != END && (c != '\n' || (is_directive && last == '\\'));) {
            last = c;
            c = next_character(d);
        }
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
    text_decoder d = weft_decoder_open(data, size);
    uint32_t c = next_character(&d);
    while (c == ' ' || c == NO_BREAK_SPACE || (c >= '\t' && c <= '\f') ||
           skip_comment_or_directive(&d, c))
        c = next_character(&d);
    size_t used = 0;
    for (; c != END && c != '\n' && used + utf8_size(c) < capacity; c = next_character(&d))
        used += utf8_encode(line + used, c);
    line[used] = 0;
}
