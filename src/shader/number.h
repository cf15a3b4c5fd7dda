/* Numbers in listings, read and printed exactly, whatever the locale and the rounding mode. */
#ifndef WEFT_SHADER_NUMBER_H
#define WEFT_SHADER_NUMBER_H

#include "base/buffer.h"

/* One literal, in each type that it could be meant as. */
typedef struct number {
    enum { NUMBER_INTEGER, NUMBER_HEX, NUMBER_REAL } spelling;
    bool is_negative;
    uint64_t magnitude; /* of an integer or hexadecimal number; UINT64_MAX if it is larger */
    /* The bits of the nearest float and double, each rounded once. A hexadecimal number counts
     * by its value, not as a bit pattern. */
    uint32_t as_float;
    uint64_t as_double;
} number;

/* Reads 12, - 1, -0x1F, 1.5, .5e-3, 2.0f, 2.0l, inf, nan, and Microsoft's 1.#INF00, -1.#IND00,
 * 1.#QNAN0 and 1.#SNAN0. Gives the characters read: 0 if no number starts here. */
size_t weft_number_read(const char *text, number *value);

/* Whether an integer or hexadecimal number fits in 32 bits, signed or not, and those bits. */
static inline bool number_as_u32(const number *value, uint32_t *bits) {
    *bits = (uint32_t)(value->is_negative ? 0 - value->magnitude : value->magnitude);
    return value->spelling != NUMBER_REAL &&
           value->magnitude <= (value->is_negative ? 0x80000000u : UINT32_MAX);
}

/* Prints six decimals as fxc does, or as many more as it takes to read the same bits back; a
 * value below 1e-7 gets an exponent. No spelling carries a NaN's payload: for a NaN
 * other than 1.#QNAN0 and -1.#IND00, these print nothing and give false. */
bool weft_print_float(byte_buffer *out, uint32_t bits);
bool weft_print_double(byte_buffer *out, uint64_t bits);

/* As printf's "%.9g" does, which is how fxc prints the floats of models 1 to 3. */
bool weft_print_float_general(byte_buffer *out, uint32_t bits);

/* Whether `text` is all of "[N]". */
bool weft_read_subscript(const char *text, uint32_t *element);

#endif
