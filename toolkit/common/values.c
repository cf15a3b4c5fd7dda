#include "common/values.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>

#include "common/nearest_name.h"

bool parse_choice(text_span text, const char *const *names, size_t count, const char *what,
                  uint32_t *index, diagnostic *why) {
    char list[240] = "";
    nearest_name nearest = {.word = text};
    for (size_t i = 0; i < count; i++) {
        if (!names[i])
            continue;
        if (span_is_any_case(text, names[i])) {
            *index = (uint32_t)i;
            return true;
        }
        offer_name(&nearest, names[i]);
        size_t used = strlen(list);
        snprintf(list + used, sizeof list - used, "%s%s", used ? ", " : "", names[i]);
    }
    return fail(why, "unknown %s '" SPAN_FORMAT "'; expected one of %s%s", what,
                SPAN_ARGUMENTS(text), list, did_you_mean(&nearest).text);
}

/* A copy that the C library can parse. One that is too long is empty, which is no number. */
typedef struct token {
    char text[128];
    size_t length;
} token;

static token token_of(text_span text) {
    token copy = {0};
    text = span_trim(text);
    if (text.length && text.length < sizeof copy.text) {
        memcpy(copy.text, text.start, text.length);
        copy.length = text.length;
    }
    return copy;
}

static bool is_hexadecimal(const token *word) {
    return word->text[0] == '0' && tolower((unsigned char)word->text[1]) == 'x';
}

bool parse_unsigned(text_span text, uint64_t low, uint64_t high, uint64_t *value, diagnostic *why) {
    token word = token_of(text);
    char *end;
    errno = 0;
    *value = strtoull(word.text, &end, is_hexadecimal(&word) ? 16 : 10);
    if (!isdigit((unsigned char)word.text[0]) || end != word.text + word.length)
        return fail(why, "expected a whole number, not '" SPAN_FORMAT "'", SPAN_ARGUMENTS(text));
    if (errno || *value < low || *value > high)
        return fail(why, "%s is not between %" PRIu64 " and %" PRIu64, word.text, low, high);
    return true;
}

bool parse_u32(text_span text, uint32_t low, uint32_t high, uint32_t *value, diagnostic *why) {
    uint64_t wide;
    if (!parse_unsigned(text, low, high, &wide, why))
        return false;
    *value = (uint32_t)wide;
    return true;
}

bool parse_integer(text_span text, unsigned width, uint64_t *bits, diagnostic *why) {
    text_span digits = span_trim(text);
    bool is_negative = span_take_prefix(&digits, "-");
    uint64_t sign_bit = (uint64_t)1 << (width - 1), all = sign_bit | (sign_bit - 1);
    if (!parse_unsigned(digits, 0, is_negative ? sign_bit : all, bits, why))
        return fail(why, "expected a %u-bit integer, not '" SPAN_FORMAT "'", width,
                    SPAN_ARGUMENTS(text));
    *bits = (is_negative ? 0 - *bits : *bits) & all;
    return true;
}

bool parse_u32_list(text_span text, char separator, size_t fewest, size_t most, uint32_t low,
                    uint32_t *values, diagnostic *why) {
    size_t count = 0;
    text_span rest = text, piece;
    while (count < most && span_split(&rest, separator, &piece))
        if (!parse_u32(piece, low, UINT32_MAX, &values[count++], why))
            return false;
    if (count < fewest || rest.start)
        return fail(why, "expected %s%zu numbers with '%c' between them, not '" SPAN_FORMAT "'",
                    fewest < most ? "up to " : "", most, separator, SPAN_ARGUMENTS(text));
    return true;
}

static bool check_real(text_span text, const token *word, const char *end, diagnostic *why) {
    bool has_suffix = end > word->text && *end == 'f';
    if (word->length && end + has_suffix == word->text + word->length)
        return true;
    return fail(why, "expected a number, not '" SPAN_FORMAT "'", SPAN_ARGUMENTS(text));
}

bool parse_double(text_span text, double *value, diagnostic *why) {
    token word = token_of(text);
    char *end;
    *value = strtod(word.text, &end);
    return check_real(text, &word, end, why);
}

bool parse_float(text_span text, float *value, diagnostic *why) {
    token word = token_of(text);
    char *end;
    *value = strtof(word.text, &end);
    return check_real(text, &word, end, why);
}

static short_string suggest_format(text_span text) {
    enum { PAST_EVERY_FORMAT = 2048 };
    if (!span_take_prefix(&text, "DXGI_FORMAT_"))
        span_take_prefix(&text, "D3DFMT_");
    nearest_name nearest = {.word = text};
    for (int format = 1; format < PAST_EVERY_FORMAT; format++)
        offer_name(&nearest, weft_format_name((weft_format)format));
    return nearest.name[0] ? did_you_mean(&nearest)
                           : string_printf("; expected a DXGI name such as R8G8B8A8_UNORM");
}

bool parse_format(text_span text, weft_format *format, diagnostic *why) {
    token word = token_of(text);
    for (char *hyphen; (hyphen = strchr(word.text, '-'));)
        *hyphen = '_';
    *format = weft_format_from_name(word.text);
    return *format != WEFT_FORMAT_UNKNOWN || fail(why, "unknown format '" SPAN_FORMAT "'%s",
                                                  SPAN_ARGUMENTS(text), suggest_format(text).text);
}

bool parse_component(text_span text, weft_type type, uint32_t *bits, diagnostic *why) {
    text = span_trim(text);
    if (span_is(text, "true") || span_is(text, "false"))
        text = span_of(span_is(text, "true") ? "1" : "0");
    token word = token_of(text);
    bool has_suffix = word.length > 1 && strchr("ui", word.text[word.length - 1]);
    if (type == WEFT_TYPE_FLOAT && !has_suffix && !is_hexadecimal(&word)) {
        weft_vec4 value;
        bool ok = parse_float(text, &value.f[0], why);
        *bits = value.u[0];
        return ok;
    }
    uint64_t wide;
    if (!parse_integer((text_span){text.start, text.length - has_suffix}, 32, &wide, why))
        return false;
    *bits = (uint32_t)wide;
    return true;
}

bool is_component_run(text_span text, uint32_t *first) {
    for (*first = 0; text.length && *first + text.length <= 4; ++*first)
        if (span_is_any_case(text, string_printf("%.*s", (int)text.length, &"xyzw"[*first]).text))
            return true;
    return false;
}

const char *type_name(weft_type type) {
    return type == WEFT_TYPE_UINT ? "uint" : type == WEFT_TYPE_SINT ? "int" : "float";
}

short_string component_text(uint32_t bits, weft_type type) {
    weft_vec4 value = {.u = {bits}};
    short_string out;
    if (type == WEFT_TYPE_UINT) {
        snprintf(out.text, sizeof out.text, "%" PRIu32, bits);
    } else if (type == WEFT_TYPE_SINT) {
        snprintf(out.text, sizeof out.text, "%" PRId32, value.i[0]);
    } else if (isnan(value.f[0])) {
        snprintf(out.text, sizeof out.text, "nan");
    } else {
        /* %g drops trailing zeros, so six digits also cover every shorter spelling. */
        for (int digits = 6; digits <= 9; digits++) {
            snprintf(out.text, sizeof out.text, "%.*g", digits, (double)value.f[0]);
            if (strtof(out.text, NULL) == value.f[0])
                break;
        }
    }
    return out;
}
