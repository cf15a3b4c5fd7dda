#include "script/compare.h"

#include <math.h>

static bool is_real(scalar type) {
    return type == SCALAR_F32 || type == SCALAR_F64;
}

static double real_at(const numbers *values, uint32_t n) {
    if (values->type == SCALAR_F32)
        return values->narrow.f[n];
    double real;
    memcpy(&real, &values->wide[n], sizeof real);
    return real;
}

/* Where the value comes among all those of its type, in rising order. */
static uint64_t rank_at(const numbers *values, uint32_t n) {
    bool is_wide = scalar_size(values->type) == 8;
    uint64_t bits = is_wide ? values->wide[n] : values->narrow.u[n];
    uint64_t sign = (uint64_t)1 << (is_wide ? 63 : 31);
    if (is_real(values->type))
        return bits & sign ? sign - (bits ^ sign) : sign + bits;
    return values->type == SCALAR_I32 || values->type == SCALAR_I64 ? bits ^ sign : bits;
}

static double distance_at(const numbers *a, const numbers *b, uint32_t n, bool is_absolute) {
    if (is_real(a->type)) {
        double x = real_at(a, n), y = real_at(b, n);
        if (isnan(x) || isnan(y))
            return isnan(x) && isnan(y) ? 0 : INFINITY;
        if (is_absolute)
            return x == y ? 0 : fabs(x - y);
    }
    uint64_t first = rank_at(a, n), second = rank_at(b, n);
    return (double)(MAX(first, second) - MIN(first, second));
}

double distance_between(const numbers *expected, const numbers *actual, bool is_absolute) {
    double largest = 0;
    if (memcmp(expected->wide, actual->wide, expected->count * scalar_size(expected->type)) == 0)
        return 0;
    for (uint32_t n = 0; n < expected->count; n++)
        largest = fmax(largest, distance_at(expected, actual, n, is_absolute));
    return largest;
}

static short_string number_text(const numbers *values, uint32_t n) {
    static const weft_type narrow_types[] = {WEFT_TYPE_FLOAT, WEFT_TYPE_UINT, WEFT_TYPE_SINT};
    short_string out;
    if (scalar_size(values->type) == 4)
        return component_text(values->narrow.u[n], narrow_types[values->type]);
    if (values->type == SCALAR_F64)
        snprintf(out.text, sizeof out.text, "%.17g", real_at(values, n));
    else if (values->type == SCALAR_U64)
        snprintf(out.text, sizeof out.text, "%" PRIu64, values->wide[n]);
    else
        snprintf(out.text, sizeof out.text, "%" PRId64, (int64_t)values->wide[n]);
    return out;
}

short_string numbers_text(const numbers *values) {
    short_string out = {0};
    for (uint32_t n = 0; n < values->count; n++)
        string_append(&out, "%s%s", n ? ", " : "(", number_text(values, n).text);
    string_append(&out, ")");
    return out;
}
