#include "script/scanner.h"

/* (x), (x, y), (x, y, layer) or (left, top, right, bottom). */
static bool parse_region(scanner *line, probe *parsed) {
    uint32_t values[4] = {0}, count = 0;
    if (!expect_symbol(line, "("))
        return false;
    do {
        if (!expect_u32(line, 0, INT32_MAX, &values[count++]))
            return false;
    } while (count < 4 && accept_symbol(line, ","));
    parsed->left = values[0];
    parsed->top = values[1];
    parsed->right = count == 4 ? values[2] : values[0] + 1;
    parsed->bottom = count == 4 ? values[3] : values[1] + 1;
    parsed->front = count == 3 ? values[2] : 0;
    parsed->back = parsed->front + 1;
    if (parsed->left >= parsed->right || parsed->top >= parsed->bottom)
        return fail(line->why, "the rectangle is empty; it is (left, top, right, bottom)");
    return expect_symbol(line, ")");
}

static bool parse_expected(scanner *line, numbers *expected) {
    static const char *const names[] = {"f32", "u32", "i32", "f64", "u64", "i64", "rgba"};
    uint32_t index;
    if (!parse_choice(take_token(line), names, COUNT_OF(names), "type", &index, line->why) ||
        !expect_symbol(line, "("))
        return false;
    bool is_rgba = index > SCALAR_I64;
    expected->type = is_rgba ? SCALAR_F32 : (scalar)index;
    do {
        if (!expect_number(line, expected))
            return false;
    } while (accept_symbol(line, ","));
    if (is_rgba && expected->count != 4)
        return fail(line->why, "rgba takes four values");
    return expect_symbol(line, ")");
}

static bool parse_tolerance(scanner *line, probe *parsed) {
    parsed->is_absolute = accept_words(line, "within");
    if (parsed->is_absolute)
        return parse_double(take_token(line), &parsed->within, line->why) &&
               (parsed->within >= 0 || fail(line->why, "expected a number that is not negative"));
    return at_end(line) ||
           parse_unsigned(take_token(line), 0, UINT32_MAX, &parsed->ulps, line->why);
}

/* The path may hold spaces, so it runs to the end of the line or to a last `within`. */
static bool parse_image(scanner *line, probe *parsed) {
    static const char word[] = " within ";
    if (!expect_path(line, &parsed->image))
        return false;
    for (size_t length = parsed->image.length; length--;) {
        text_span tail = span_after(parsed->image, length), number = tail;
        if (span_take_prefix(&number, word) && !memchr(number.start, ' ', number.length)) {
            parsed->image = span_trim((text_span){parsed->image.start, length});
            line->rest = tail;
            break;
        }
    }
    bool ok = parse_tolerance(line, parsed);
    parsed->is_whole = parsed->is_absolute = true;
    parsed->expected.count = 4;
    return ok;
}

bool parse_probe_line(scanner *line, directive *next) {
    probe *parsed = &next->probe;
    bool is_named;
    if (!accept_resource_ref(line, &parsed->resource, &is_named))
        return false;
    parsed->has_sample = accept_words(line, "sample");
    if (parsed->has_sample && !expect_u32(line, 0, WEFT_MAX_SAMPLES - 1, &parsed->sample))
        return false;
    if (accept_words(line, "image"))
        return parse_image(line, parsed);
    parsed->is_whole = accept_words(line, "all");
    return (parsed->is_whole || parse_region(line, parsed)) &&
           parse_expected(line, &parsed->expected) && parse_tolerance(line, parsed);
}
