#include "exec/services/exact_fma.h"

#include <math.h>

#include "base/util.h"

__extension__ typedef unsigned __int128 uint128;

enum { FRACTION_BITS = 52, LEAST_EXPONENT = -1074, INFINITE_FIELD = 0x7ff };

/* digits * 2^exponent. */
typedef struct number {
    uint128 digits;
    int exponent;
    bool is_negative;
} number;

static number take_apart(double value) {
    uint64_t bits, one = (uint64_t)1 << FRACTION_BITS;
    memcpy(&bits, &value, sizeof bits);
    int field = (int)(bits >> FRACTION_BITS & INFINITE_FIELD);
    return (number){(bits & (one - 1)) | (field ? one : 0), MAX(field, 1) - 1 + LEAST_EXPONENT,
                    bits >> 63};
}

static int top_bit(uint128 digits) {
    uint64_t high = (uint64_t)(digits >> 64);
    return high ? 127 - __builtin_clzll(high) : 63 - __builtin_clzll((uint64_t)digits);
}

/* This leaves room for a carry above, and 20 zeros below even a product's 106 bits. */
enum { NORMAL_TOP_BIT = 125 };

static number normalize(number x) {
    int shift = NORMAL_TOP_BIT - top_bit(x.digits);
    return (number){x.digits << shift, x.exponent - shift, x.is_negative};
}

/* Shifts right; bit 0 remembers whether anything was lost, which is all that rounding needs. */
static uint128 shift_sticky(uint128 digits, int count) {
    if (count > 127)
        return digits != 0;
    return digits >> count | ((digits >> count << count) != digits);
}

static double round_to_double(number x) {
    int last = MAX(x.exponent + top_bit(x.digits) - FRACTION_BITS, LEAST_EXPONENT);
    int drop = last - 2 - x.exponent; /* The guard and sticky bits stay. */
    uint64_t digits = (uint64_t)(drop > 0 ? shift_sticky(x.digits, drop) : x.digits << -drop);
    digits = (digits + 1 + (digits >> 2 & 1)) >> 2; /* to nearest, ties to even */
    /* The leading one, and any carry from rounding, add themselves to the exponent. */
    uint64_t field = (uint64_t)MIN(last - LEAST_EXPONENT, INFINITE_FIELD);
    uint64_t bits = (field << FRACTION_BITS) + digits;
    bits = MIN(bits, (uint64_t)INFINITE_FIELD << FRACTION_BITS) |
           (x.is_negative ? UINT64_C(1) << 63 : 0);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

double weft_exact_fma(double a, double b, double c) {
    if (!isfinite(a) || !isfinite(b) || a == 0 || b == 0)
        return a * b + c;
    if (!isfinite(c))
        return c;
    if (c == 0)
        return a * b;
    number x = take_apart(a), y = take_apart(b), small = normalize(take_apart(c));
    number large = normalize(
        (number){x.digits * y.digits, x.exponent + y.exponent, x.is_negative != y.is_negative});
    if (large.exponent == small.exponent ? large.digits < small.digits
                                         : large.exponent < small.exponent) {
        number larger = small;
        small = large;
        large = larger;
    }
    uint128 aligned = shift_sticky(small.digits, large.exponent - small.exponent);
    large.digits += large.is_negative == small.is_negative ? aligned : -aligned;
    return large.digits ? round_to_double(large) : 0;
}
