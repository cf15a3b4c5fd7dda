#include "encoding.h"

enum { HIGH_SURROGATE = 0xd800, LOW_SURROGATE = 0xdc00, SURROGATES = 0x400 }; /* of each kind */

static bool is_surrogate(uint32_t code, uint32_t kind) {
    return code >= kind && code < kind + SURROGATES;
}

size_t decode_utf8(const char *text, uint32_t *code) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t *bytes = (const uint8_t *)text;
    *code = bytes[0];
    if (bytes[0] < 0xc0 || bytes[0] >= 0xf8)
        return bytes[0] < 0x80;
    size_t length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
    *code &= 0x7f >> length;
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        *code = *code << 6 | (bytes[i] & 0x3f);
    }
    bool is_character = *code >= least[length] && *code <= 0x10ffff &&
                        !is_surrogate(*code, HIGH_SURROGATE) && !is_surrogate(*code, LOW_SURROGATE);
    return is_character ? length : 0;
}

static size_t encode_utf8(uint32_t code, char *text) {
    static const uint8_t leads[] = {0, 0, 0xc0, 0xe0, 0xf0};
    size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = length; --i; code >>= 6)
        text[i] = (char)(0x80 | (code & 0x3f));
    text[0] = (char)(leads[length] | code);
    return length;
}

/* The first unit is the byte-order mark. 0 past the end. */
static uint32_t utf16_unit(blob text, size_t n) {
    const uint8_t *bytes = (const uint8_t *)text.data;
    bool is_big_endian = bytes[0] == 0xfe;
    if (n >= text.size / 2)
        return 0;
    return bytes[2 * n + is_big_endian] | (uint32_t)bytes[2 * n + !is_big_endian] << 8;
}

/* UTF-32 may begin with the same mark, but then a zero follows. */
static bool is_utf16(blob text) {
    return utf16_unit(text, 0) == 0xfeff && utf16_unit(text, 1) != 0;
}

static bool convert_utf16(blob *text, problem *why) {
    size_t units = text->size / 2;
    blob converted = {calloc(units, 3)}; /* The mark's share is room for the NUL. */
    if (!converted.data)
        return fail_memory(why);
    for (size_t n = 1; n < units; n++) {
        uint32_t code = utf16_unit(*text, n), next = utf16_unit(*text, n + 1);
        if (is_surrogate(code, HIGH_SURROGATE) && is_surrogate(next, LOW_SURROGATE)) {
            code = 0x10000 + (code - HIGH_SURROGATE) * SURROGATES + (next - LOW_SURROGATE);
            n++;
        }
        converted.size += encode_utf8(code, converted.data + converted.size);
    }
    free(text->data);
    *text = converted;
    return true;
}

static void tidy_utf8(blob *text) {
    span rest = {text->data, text->size};
    if (span_take_prefix(&rest, "\xef\xbb\xbf")) {
        memmove(text->data, rest.start, rest.length + 1);
        text->size = rest.length;
    }
    if (strchr(text->data, '\n'))
        return;
    for (char *at = text->data; (at = strchr(at, '\r'));)
        *at = '\n';
}

bool read_text_file(const char *path, uint64_t limit, blob *contents, problem *why) {
    if (!read_file(path, limit, contents, why))
        return false;
    if (is_utf16(*contents) && !convert_utf16(contents, why)) {
        free(contents->data);
        *contents = (blob){0};
        return blame(why, path);
    }
    if (is_text(*contents))
        tidy_utf8(contents);
    return true;
}
