#include "job/numbers.h"

#include <math.h>

static bool allocate(number_list *list, size_t count, size_t width, diagnostic *why) {
    *list = (number_list){calloc(MAX(count, 1), width), count};
    return list->words || fail_memory(why);
}

static size_t count_pieces(const char *text) {
    size_t count = 1;
    for (; *text; text++)
        count += *text == ',';
    return count;
}

static double value_at(const weft_values *values, size_t n) {
    switch (values->type) {
    case WEFT_VALUE_DOUBLE:
        return ((const double *)values->data)[n];
    case WEFT_VALUE_INT:
        return ((const int32_t *)values->data)[n];
    case WEFT_VALUE_UINT:
        return ((const uint32_t *)values->data)[n];
    case WEFT_VALUE_BOOL:
        return ((const uint8_t *)values->data)[n] != 0;
    default:
        return ((const float *)values->data)[n];
    }
}

static bool convert(const weft_values *values, size_t n, weft_type type, uint32_t *bits,
                    diagnostic *why) {
    if (values->type == WEFT_VALUE_STORED ||
        (values->type == WEFT_VALUE_FLOAT && type == WEFT_TYPE_FLOAT)) {
        memcpy(bits, (const char *)values->data + n * sizeof *bits, sizeof *bits);
        return true;
    }
    double value = value_at(values, n);
    if (type == WEFT_TYPE_FLOAT)
        *bits = (weft_vec4){.f = {(float)value}}.u[0];
    else if (value >= INT32_MIN && value <= UINT32_MAX && value == floor(value))
        *bits = (uint32_t)(int64_t)value;
    else
        return fail(why, "expected a 32-bit integer, not %g", value);
    return true;
}

bool read_numbers(const binding *bound, weft_type type, number_list *list, diagnostic *why) {
    const weft_values *values = &bound->desc.values;
    *list = (number_list){0};
    if (!binding_is_text(bound) && !values->data)
        return fail(why, "expected numbers");
    size_t count = values->data ? values->count : count_pieces(bound->value);
    bool ok = allocate(list, count, sizeof *list->words, why);
    text_span rest = span_of(bound->value), piece = {0};
    for (size_t n = 0; ok && n < count; n++) {
        span_split(&rest, ',', &piece);
        ok = values->data ? convert(values, n, type, &list->words[n], why)
                          : parse_component(piece, type, &list->words[n], why);
    }
    return ok;
}

bool read_doubles(const binding *bound, number_list *list, diagnostic *why) {
    double value;
    bool ok = allocate(list, count_pieces(bound->value), sizeof value, why);
    text_span rest = span_of(bound->value), piece;
    for (size_t n = 0; ok && span_split(&rest, ',', &piece); n++) {
        ok = parse_double(piece, &value, why);
        memcpy(&list->words[2 * n], &value, sizeof value);
    }
    return ok;
}
