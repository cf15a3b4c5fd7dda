#include "shader/number.h"

#include "shader/scanner.h"

/* Conversions go through exact decimal arithmetic. 767 digits can decide how a double rounds. */
enum { MAX_DIGITS = 800, MAX_SHIFT = 59, SHIFT_DIGITS = 18, HUGE_POWER = 400 };

/* 0.digits * 10^point, with no zero at either end of the digits. */
typedef struct decimal {
    int count, point;
    bool is_truncated; /* digits that were not all zero fell off the end */
    uint8_t digits[MAX_DIGITS + SHIFT_DIGITS];
} decimal;

typedef struct binary_format {
    int fraction_bits, exponent_bits;
} binary_format;

static const binary_format single_format = {23, 8}, double_format = {52, 11};

static int exponent_bias(binary_format format) {
    return (1 << (format.exponent_bits - 1)) - 1;
}

static uint64_t infinity_bits(binary_format format) {
    return ((1ull << format.exponent_bits) - 1) << format.fraction_bits;
}

static uint64_t quiet_nan_bits(binary_format format) {
    return infinity_bits(format) | 1ull << (format.fraction_bits - 1);
}

static uint64_t sign_bit(binary_format format) {
    return 1ull << (format.fraction_bits + format.exponent_bits);
}

static void set_zero(decimal *d) {
    d->count = d->point = 0;
    d->is_truncated = false;
}

static void trim(decimal *d) {
    while (d->count > MAX_DIGITS)
        d->is_truncated |= d->digits[--d->count] != 0;
    while (d->count > 0 && d->digits[d->count - 1] == 0)
        d->count--;
}

static void append_digit(decimal *d, uint64_t digit) {
    if (d->count < MAX_DIGITS)
        d->digits[d->count++] = (uint8_t)digit;
    else
        d->is_truncated |= digit != 0;
}

static int digit_at(const decimal *d, int index) {
    return index >= 0 && index < d->count ? d->digits[index] : 0;
}

/* Puts the digits of `value` in front. */
static void prepend(decimal *d, uint64_t value) {
    int length = 0;
    for (uint64_t rest = value; rest; rest /= 10)
        length++;
    memmove(d->digits + length, d->digits, (size_t)d->count);
    d->count += length;
    d->point += length;
    for (; length > 0; value /= 10)
        d->digits[--length] = value % 10;
    trim(d);
}

static void shift_left(decimal *d, int bits) {
    uint64_t carry = 0;
    for (int i = d->count - 1; i >= 0; i--, carry /= 10) {
        carry += (uint64_t)d->digits[i] << bits;
        d->digits[i] = carry % 10;
    }
    prepend(d, carry);
}

static void shift_right(decimal *d, int bits) {
    int read = 0, written = 0;
    uint64_t rest = 0;
    while (!(rest >> bits))
        rest = rest * 10 + digit_at(d, read++);
    d->point -= read - 1;
    for (; (rest || read <= d->count) && written < MAX_DIGITS; read++) {
        uint64_t next = (rest & ((1ull << bits) - 1)) * 10 + digit_at(d, read);
        d->digits[written++] = (uint8_t)(rest >> bits);
        rest = next;
    }
    d->is_truncated |= rest != 0;
    d->count = written;
    trim(d);
}

/* Multiplies by 2^power. */
static void scale(decimal *d, int power) {
    for (; d->count && power > 0; power -= MIN(power, MAX_SHIFT))
        shift_left(d, MIN(power, MAX_SHIFT));
    for (; d->count && power < 0; power += MIN(-power, MAX_SHIFT))
        shift_right(d, MIN(-power, MAX_SHIFT));
}

static void copy_decimal(decimal *to, const decimal *from) {
    memcpy(to, from, offsetof(decimal, digits) + (size_t)from->count);
}

/* The nearest value, ties to even, without its sign. */
static uint64_t to_binary(const decimal *value, binary_format format) {
    if (!value->count || value->point < -HUGE_POWER)
        return 0;
    if (value->point > HUGE_POWER)
        return infinity_bits(format);
    decimal d;
    copy_decimal(&d, value);
    int power = 0; /* value = d * 2^power, and d ends in [0.5, 1) */
    /* A decimal digit is worth a little over three bits. */
    while (d.point > 0) {
        int shift = MIN(3 * d.point, MAX_SHIFT);
        scale(&d, -shift);
        power += shift;
    }
    while (d.point < 0 || digit_at(&d, 0) < 5) {
        int shift = MAX(1, MIN(-3 * d.point, MAX_SHIFT));
        scale(&d, shift);
        power -= shift;
    }
    int exponent = power - 1 + exponent_bias(format);
    if (exponent > 2 * exponent_bias(format))
        return infinity_bits(format);
    scale(&d, format.fraction_bits + MIN(exponent, 1));
    uint64_t whole = 0;
    for (int i = 0; i < d.point; i++)
        whole = whole * 10 + digit_at(&d, i);
    int next = digit_at(&d, d.point);
    whole += next > 5 || (next == 5 && (d.count > d.point + 1 || d.is_truncated || whole & 1));
    /* The leading one, and any carry out of it, add to the exponent. */
    return whole + ((uint64_t)(MAX(exponent, 1) - 1) << format.fraction_bits);
}

static void from_binary(decimal *d, uint64_t magnitude, binary_format format) {
    uint64_t one = 1ull << format.fraction_bits;
    int exponent = (int)(magnitude >> format.fraction_bits);
    set_zero(d);
    prepend(d, (magnitude & (one - 1)) | (exponent ? one : 0));
    scale(d, MAX(exponent, 1) - exponent_bias(format) - format.fraction_bits);
}

/* Keeps the first `count` digits. Halves round up, as in Microsoft's printf. */
static void round_digits(decimal *d, int count) {
    if (count >= d->count)
        return;
    bool rounds_up = digit_at(d, count) >= 5;
    d->count = MAX(count, 0);
    while (rounds_up && d->count > 0 && d->digits[d->count - 1] == 9)
        d->count--;
    if (rounds_up && d->count > 0)
        d->digits[d->count - 1]++;
    else
        prepend(d, rounds_up);
}

static void append_digit_to_magnitude(number *value, uint32_t base, uint32_t digit) {
    if (__builtin_mul_overflow(value->magnitude, base, &value->magnitude) ||
        __builtin_add_overflow(value->magnitude, digit, &value->magnitude))
        value->magnitude = UINT64_MAX;
}

static int hex_digit(char c) {
    if (is_digit(c))
        return c - '0';
    return lower_case(c) >= 'a' && lower_case(c) <= 'f' ? lower_case(c) - 'a' + 10 : -1;
}

static bool take(const char **text, const char *prefix) {
    size_t size = 0;
    for (; prefix[size]; size++)
        if (lower_case((*text)[size]) != prefix[size])
            return false;
    *text += size;
    return true;
}

static bool read_special(const char **text, number *value) {
    static const struct {
        const char *spelling;
        uint32_t as_float;
        uint64_t as_double;
    } specials[] = {
        {"1.#inf", 0x7f800000, 0x7ffull << 52},    {"1.#ind", 0x7fc00000, 0x7ff8ull << 48},
        {"1.#qnan", 0x7fc00000, 0x7ff8ull << 48},  {"1.#snan", 0x7fa00000, 0x7ff4ull << 48},
        {"infinity", 0x7f800000, 0x7ffull << 52},  {"inf", 0x7f800000, 0x7ffull << 52},
        {"nan(ind)", 0x7fc00000, 0x7ff8ull << 48}, {"nan(snan)", 0x7fa00000, 0x7ff4ull << 48},
        {"nan", 0x7fc00000, 0x7ff8ull << 48},      {"qnan", 0x7fc00000, 0x7ff8ull << 48},
    };
    for (size_t i = 0; i < COUNT_OF(specials); i++) {
        if (!take(text, specials[i].spelling))
            continue;
        while (**text == '0')
            ++*text;
        value->spelling = NUMBER_REAL;
        value->as_float = specials[i].as_float;
        value->as_double = specials[i].as_double;
        return true;
    }
    return false;
}

static const char *read_exponent(const char *text, number *value, decimal *d) {
    if (lower_case(*text) != 'e')
        return text;
    const char *digits = text + 1 + (text[1] == '-' || text[1] == '+');
    if (!is_digit(*digits))
        return text;
    int exponent = 0;
    for (; is_digit(*digits); digits++)
        exponent = MIN(exponent, 100000000) * 10 + (*digits - '0');
    d->point += text[1] == '-' ? -exponent : exponent;
    value->spelling = NUMBER_REAL;
    return digits;
}

static const char *read_decimal(const char *text, number *value, decimal *d) {
    for (; is_digit(*text) || (*text == '.' && value->spelling != NUMBER_REAL); text++) {
        if (*text == '.') {
            value->spelling = NUMBER_REAL;
            continue;
        }
        append_digit_to_magnitude(value, 10, *text - '0');
        if (d->count || *text != '0') {
            append_digit(d, *text - '0');
            d->point++;
        }
        d->point -= value->spelling == NUMBER_REAL;
    }
    trim(d);
    return read_exponent(text, value, d);
}

static bool read_finite(const char **text, number *value) {
    const char *at = *text;
    decimal d;
    set_zero(&d);
    if (at[0] == '0' && lower_case(at[1]) == 'x' && hex_digit(at[2]) >= 0) {
        value->spelling = NUMBER_HEX;
        for (at += 2; hex_digit(*at) >= 0; at++)
            append_digit_to_magnitude(value, 16, hex_digit(*at));
        prepend(&d, value->magnitude);
    } else if (is_digit(at[at[0] == '.'])) {
        at = read_decimal(at, value, &d);
    } else {
        return false;
    }
    value->as_float = (uint32_t)to_binary(&d, single_format);
    value->as_double = to_binary(&d, double_format);
    *text = at;
    return true;
}

size_t weft_number_read(const char *text, number *value) {
    *value = (number){.is_negative = *text == '-'};
    const char *at = text + (*text == '-' || *text == '+');
    if (at > text) /* Microsoft's assembler reads the sign as a token of its own. */
        at += strspn(at, " \t");
    if (!read_special(&at, value) && !read_finite(&at, value))
        return 0;
    if (take(&at, "f") || (value->spelling == NUMBER_REAL && take(&at, "l")))
        value->spelling = NUMBER_REAL;
    if (value->is_negative) {
        value->as_float |= (uint32_t)sign_bit(single_format);
        value->as_double |= sign_bit(double_format);
    }
    return (size_t)(at - text);
}

/* Prints the digits, with the point after `point` of them and `decimals` more. */
static void print_digits(byte_buffer *out, const decimal *d, int point, int decimals) {
    for (int i = MIN(point - 1, 0); i < point + decimals; i++) {
        if (i == point)
            weft_buffer_append(out, ".", 1);
        weft_buffer_append(out, &"0123456789"[digit_at(d, i)], 1);
    }
}

static void print_scientific(byte_buffer *out, const decimal *d, int least_decimals) {
    print_digits(out, d, 1, MAX(d->count - 1, least_decimals));
    weft_buffer_print(out, "e%+04d", d->point - 1);
}

/* `padding` is the zeros that bring the spelling to six decimals. */
static bool print_special(byte_buffer *out, uint64_t bits, binary_format format, int padding) {
    bool is_negative = bits & sign_bit(format);
    uint64_t magnitude = bits & ~sign_bit(format);
    if (magnitude == infinity_bits(format))
        weft_buffer_print(out, "%s1.#INF%.*s", is_negative ? "-" : "", padding, "00");
    else if (magnitude != quiet_nan_bits(format))
        return false;
    else if (is_negative)
        weft_buffer_print(out, "-1.#IND%.*s", padding, "00");
    else
        weft_buffer_print(out, "1.#QNAN%.*s", padding, "0");
    return true;
}

static bool print_exactly(byte_buffer *out, uint64_t bits, binary_format format) {
    uint64_t magnitude = bits & ~sign_bit(format);
    if (magnitude >= infinity_bits(format))
        return print_special(out, bits, format, 2);
    decimal exact, rounded;
    from_binary(&exact, magnitude, format);
    bool is_tiny = magnitude && exact.point < -6;
    int kept = is_tiny ? 1 : exact.point + 6;
    do {
        copy_decimal(&rounded, &exact);
        round_digits(&rounded, kept++);
    } while (to_binary(&rounded, format) != magnitude);
    weft_buffer_append(out, "-", bits != magnitude);
    if (is_tiny)
        print_scientific(out, &rounded, 1);
    else
        print_digits(out, &rounded, rounded.point, MAX(6, rounded.count - rounded.point));
    return true;
}

bool weft_print_float(byte_buffer *out, uint32_t bits) {
    return print_exactly(out, bits, single_format);
}

bool weft_print_double(byte_buffer *out, uint64_t bits) {
    return print_exactly(out, bits, double_format);
}

bool weft_print_float_general(byte_buffer *out, uint32_t bits) {
    enum { SIGNIFICANT = 9 };
    uint64_t magnitude = bits & ~sign_bit(single_format);
    if (magnitude >= infinity_bits(single_format))
        return print_special(out, bits, single_format, 0);
    decimal d;
    from_binary(&d, magnitude, single_format);
    round_digits(&d, SIGNIFICANT);
    weft_buffer_append(out, "-", bits != magnitude);
    if (d.point < -3 || d.point > SIGNIFICANT)
        print_scientific(out, &d, 0);
    else
        print_digits(out, &d, d.point, MAX(0, d.count - d.point));
    return true;
}

bool weft_read_subscript(const char *text, uint32_t *element) {
    if (*text++ != '[')
        return false;
    number index;
    size_t length = weft_number_read(text, &index);
    return length && !index.is_negative && number_as_u32(&index, element) &&
           strcmp(text + length, "]") == 0;
}
