#include "ir/arithmetic.h"

#include <math.h>

#include "base/float_math.h"
#include "ir/program.h"

static ir_value is_at_least(ir_builder *b, ir_value x, float bound) {
    return ir_op2(b, IR_FLE, ir_float(b, bound), x);
}

static ir_value clamp_keeping_nan(ir_builder *b, ir_value x, float low, float high) {
    return ir_op2(b, IR_FMIN, ir_float(b, high), ir_op2(b, IR_FMAX, ir_float(b, low), x));
}

ir_value weft_ir_dot(ir_builder *b, const ir_value *x, const ir_value *y, uint32_t length) {
    ir_value sum = ir_op2(b, IR_FMUL, x[0], y[0]);
    for (uint32_t c = 1; c < length; c++)
        sum = ir_op3(b, IR_FMA, x[c], y[c], sum);
    return sum;
}

ir_value weft_ir_polynomial(ir_builder *b, ir_value x, const float *terms, size_t count) {
    ir_value sum = ir_float(b, terms[--count]);
    while (count > 0)
        sum = ir_op3(b, IR_FMA, sum, x, ir_float(b, terms[--count]));
    return sum;
}

ir_value weft_ir_not(ir_builder *b, ir_value x) {
    return ir_by_bits(b, IR_XOR, x, UINT32_MAX);
}

ir_value weft_ir_nonzero(ir_builder *b, ir_value x) {
    return weft_ir_not(b, ir_by_bits(b, IR_IEQ, x, 0));
}

ir_value weft_ir_unsigned_less(ir_builder *b, ir_value x, ir_value y) {
    return weft_ir_not(b, ir_op2(b, IR_IEQ, ir_op2(b, IR_UMIN, x, y), y));
}

ir_value weft_ir_negate(ir_builder *b, ir_value x) {
    return ir_by_bits(b, IR_XOR, x, FLOAT_SIGN);
}

ir_value weft_ir_abs(ir_builder *b, ir_value x) {
    return ir_by_bits(b, IR_AND, x, FLOAT_MAGNITUDE);
}

/* A literal goes second, where folding can see that it is not NaN. */
static ir_value literal_last(ir_builder *b, ir_op op, ir_value x, ir_value y) {
    bool is_literal = x != IR_NONE && ir_at(b, x)->op == IR_CONSTANT;
    return is_literal ? ir_op2(b, op, y, x) : ir_op2(b, op, x, y);
}

ir_value weft_ir_min(ir_builder *b, ir_value x, ir_value y) {
    return literal_last(b, IR_MIN_NUMBER, x, y);
}

ir_value weft_ir_max(ir_builder *b, ir_value x, ir_value y) {
    return literal_last(b, IR_MAX_NUMBER, x, y);
}

ir_value weft_ir_saturate(ir_builder *b, ir_value x) {
    return ir_by_float(b, IR_FMIN, ir_by_float(b, IR_FMAX, x, 0), 1);
}

ir_value weft_ir_fraction(ir_builder *b, ir_value x) {
    ir_value fraction = ir_op2(b, IR_FSUB, x, ir_op1(b, IR_FLOOR, x));
    return ir_op2(b, IR_FMIN, ir_float(b, 0x1.fffffep-1f), fraction);
}

/* The polynomials below are minimax fits for relative error, with their first term held exact. */

/* 2^whole * 2^fraction. The exponent field is 0 at -127, giving zero, and all ones at 128. */
ir_value weft_ir_exp2(ir_builder *b, ir_value x) {
    static const float terms[] = {1,
                                  0.693147063f,
                                  0.240229309f,
                                  0.0554852821f,
                                  0.00967545155f,
                                  0.00124678458f,
                                  0.000216129149f};
    x = clamp_keeping_nan(b, x, -127, 128);
    ir_value whole = ir_op1(b, IR_FLOOR, x);
    ir_value power = weft_ir_polynomial(b, ir_op2(b, IR_FSUB, x, whole), terms, COUNT_OF(terms));
    ir_value exponent = ir_by_bits(b, IR_IADD, ir_op1(b, IR_FTOI, whole), FLOAT_EXPONENT_BIAS);
    return ir_op2(b, IR_FMUL, power, ir_by_bits(b, IR_SHL, exponent, FLOAT_FRACTION_BITS));
}

/* x = 2^e * (1 + t), with 1 + t between the square roots of 1/2 and 2. */
ir_value weft_ir_log2(ir_builder *b, ir_value x) {
    static const float terms[] = {1.44269502f,   -0.721347332f, 0.480910629f,
                                  -0.360703677f, 0.287916243f,  -0.238944829f,
                                  0.215715617f,  -0.207269683f, 0.125836894f};
    const float sqrt_half = 0.707106781f;
    ir_value e = ir_by_bits(b, IR_SAR, ir_by_float(b, IR_ISUB, x, sqrt_half), FLOAT_FRACTION_BITS);
    ir_value t = ir_by_float(
        b, IR_FSUB, ir_op2(b, IR_ISUB, x, ir_by_bits(b, IR_SHL, e, FLOAT_FRACTION_BITS)), 1);
    ir_value slope = weft_ir_polynomial(b, t, terms, COUNT_OF(terms));
    ir_value log = ir_op3(b, IR_FMA, slope, t, ir_op1(b, IR_ITOF, e));
    log = ir_op3(b, IR_SELECT, ir_by_float(b, IR_FLT, x, INFINITY), log, x);
    ir_value of_zero = ir_float(b, -INFINITY), of_negative = ir_float(b, NAN);
    log = ir_op3(b, IR_SELECT, ir_by_float(b, IR_FLT, x, 0), of_negative, log);
    return ir_op3(b, IR_SELECT, ir_by_float(b, IR_FEQ, x, 0), of_zero, log);
}

/* sin(|x| + quarters * pi/2). Sine and cosine of one angle share all but their last operations. */
static ir_value shifted_sine(ir_builder *b, ir_value x, uint32_t quarters) {
    static const float half_pi[] = {0x1.921fb6p0f, -0x1.777a5cp-25f, -0x1p-49f};
    static const float sine_terms[] = {-0.166666552f, 0.0083321603f, -0.000195152825f};
    static const float cosine_terms[] = {1, -0.5f, 0.0416666195f, -0.0013886682f, 2.43835675e-05f};
    const float two_over_pi = 0.636619772f;
    /* Cody-Waite reduction: pi/2 is in three parts, so that subtracting it loses little. */
    ir_value rest = weft_ir_abs(b, x);
    ir_value quarter_turns = ir_op1(b, IR_ROUND, ir_by_float(b, IR_FMUL, rest, two_over_pi));
    for (size_t i = 0; i < COUNT_OF(half_pi); i++)
        rest = ir_op3(b, IR_FMA, quarter_turns, ir_float(b, -half_pi[i]), rest);
    rest = clamp_keeping_nan(b, rest, -1,
                             1); /* Keeps the result in -1..1 for angles too large to reduce. */

    ir_value square = ir_op2(b, IR_FMUL, rest, rest);
    ir_value series = weft_ir_polynomial(b, square, sine_terms, COUNT_OF(sine_terms));
    ir_value sine = ir_op3(b, IR_FMA, ir_op2(b, IR_FMUL, rest, square), series, rest);
    ir_value cosine = weft_ir_polynomial(b, square, cosine_terms, COUNT_OF(cosine_terms));

    ir_value quadrant = ir_by_bits(b, IR_IADD, ir_op1(b, IR_FTOI, quarter_turns), quarters);
    ir_value is_even = ir_by_bits(b, IR_IEQ, ir_by_bits(b, IR_AND, quadrant, 1), 0);
    ir_value magnitude = ir_op3(b, IR_SELECT, is_even, sine, cosine);
    /* Bit 1 of the quadrant is the sign. */
    ir_value sign = ir_by_bits(b, IR_AND, ir_by_bits(b, IR_SHL, quadrant, 30), FLOAT_SIGN);
    return ir_op2(b, IR_XOR, magnitude, sign);
}

ir_value weft_ir_sin(ir_builder *b, ir_value x) {
    ir_value of_magnitude = shifted_sine(b, x, 0);
    return ir_op2(b, IR_XOR, of_magnitude, ir_by_bits(b, IR_AND, x, FLOAT_SIGN));
}

ir_value weft_ir_cos(ir_builder *b, ir_value x) {
    return shifted_sine(b, x, 1);
}

ir_value weft_ir_float_to_int(ir_builder *b, ir_value x) {
    ir_value truncated = ir_op1(b, IR_FTOI, x);
    ir_value saturated = ir_op2(b, IR_XOR, truncated, is_at_least(b, x, 0x1p31f));
    return ir_op2(b, IR_AND, saturated, ir_op2(b, IR_FEQ, x, x));
}

ir_value weft_ir_float_to_uint(ir_builder *b, ir_value x) {
    x = ir_by_float(b, IR_FMAX, x, 0);
    ir_value has_top_bit = is_at_least(b, x, 0x1p31f);
    ir_value rest = ir_op2(b, IR_FSUB, x, ir_by_float(b, IR_AND, has_top_bit, 0x1p31f));
    ir_value low = ir_op1(b, IR_FTOI, rest);
    ir_value whole = ir_op2(b, IR_OR, low, ir_by_bits(b, IR_AND, has_top_bit, 1u << 31));
    return ir_op2(b, IR_OR, whole, is_at_least(b, x, 0x1p32f));
}

/* Both halves convert exactly, so the only rounding is that of their sum. */
ir_value weft_ir_uint_to_float(ir_builder *b, ir_value x) {
    ir_value high = ir_op1(b, IR_ITOF, ir_by_bits(b, IR_SHR, x, 16));
    ir_value low = ir_op1(b, IR_ITOF, ir_by_bits(b, IR_AND, x, 0xffff));
    return ir_op3(b, IR_FMA, high, ir_float(b, 0x1p16f), low);
}

ir_value weft_ir_derivative(ir_builder *b, derivative kind, ir_value x) {
    static const uint8_t lanes[][2][4] = {
        [DERIVATIVE_X_COARSE] = {{1, 1, 1, 1}, {0, 0, 0, 0}},
        [DERIVATIVE_Y_COARSE] = {{2, 2, 2, 2}, {0, 0, 0, 0}},
        [DERIVATIVE_X_FINE] = {{1, 1, 3, 3}, {0, 0, 2, 2}},
        [DERIVATIVE_Y_FINE] = {{2, 3, 2, 3}, {0, 1, 0, 1}},
    };
    const uint8_t *to = lanes[kind][0], *from = lanes[kind][1];
    ir_value later = ir_quad(b, x, to[0], to[1], to[2], to[3]);
    return ir_op2(b, IR_FSUB, later, ir_quad(b, x, from[0], from[1], from[2], from[3]));
}
