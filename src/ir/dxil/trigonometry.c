#include "ir/dxil/trigonometry.h"

#include "base/float_math.h"
#include "ir/arithmetic.h"

#define HALF_PI 1.57079637f

/* x + x^3 * terms(x^2) */
static ir_value odd_series(ir_builder *b, ir_value x, const float *terms, size_t count) {
    ir_value square = ir_op2(b, IR_FMUL, x, x);
    ir_value series = weft_ir_polynomial(b, square, terms, count);
    return ir_op3(b, IR_FMA, ir_op2(b, IR_FMUL, x, square), series, x);
}

static ir_value with_sign_of(ir_builder *b, ir_value magnitude, ir_value x) {
    return ir_op2(b, IR_XOR, magnitude, ir_by_bits(b, IR_AND, x, FLOAT_SIGN));
}

static ir_value subtract_from(ir_builder *b, float constant, ir_value x) {
    return ir_op2(b, IR_FSUB, ir_float(b, constant), x);
}

ir_value weft_ir_tan(ir_builder *b, ir_value x) {
    ir_value sine = weft_ir_sin(b, x);
    return ir_op2(b, IR_FDIV, sine, weft_ir_cos(b, x));
}

/* The series here interpolate at Chebyshev's nodes. This one holds from 0 to 1. */
ir_value weft_ir_atan(ir_builder *b, ir_value x) {
    static const float terms[] = {-0.333333313f,  0.199997395f,   -0.142785683f,
                                  0.110337645f,   -0.0865688026f, 0.0625016913f,
                                  -0.0358715393f, 0.0135077713f,  -0.00238699722f};
    ir_value magnitude = weft_ir_abs(b, x), is_small = ir_by_float(b, IR_FLE, magnitude, 1);
    ir_value reciprocal = ir_op2(b, IR_FDIV, ir_float(b, 1), magnitude);
    ir_value angle = odd_series(b, ir_op3(b, IR_SELECT, is_small, magnitude, reciprocal), terms,
                                COUNT_OF(terms));
    return with_sign_of(b, ir_op3(b, IR_SELECT, is_small, angle, subtract_from(b, HALF_PI, angle)),
                        x);
}

/* asin |x| up to 1/2, and beyond that acos |x|, which is 2 asin sqrt((1 - |x|) / 2). */
static ir_value reduced_asin(ir_builder *b, ir_value x, ir_value *is_small) {
    static const float terms[] = {0.166666731f, 0.0749885514f, 0.0450013801f, 0.0265545417f,
                                  0.0380850248f};
    ir_value magnitude = weft_ir_abs(b, x);
    ir_value root =
        ir_op1(b, IR_FSQRT, ir_by_float(b, IR_FMUL, subtract_from(b, 1, magnitude), 0.5f));
    *is_small = ir_by_float(b, IR_FLE, magnitude, 0.5f);
    ir_value angle =
        odd_series(b, ir_op3(b, IR_SELECT, *is_small, magnitude, root), terms, COUNT_OF(terms));
    return ir_op3(b, IR_SELECT, *is_small, angle, ir_op2(b, IR_FADD, angle, angle));
}

ir_value weft_ir_asin(ir_builder *b, ir_value x) {
    ir_value is_small, angle = reduced_asin(b, x, &is_small);
    return with_sign_of(b, ir_op3(b, IR_SELECT, is_small, angle, subtract_from(b, HALF_PI, angle)),
                        x);
}

ir_value weft_ir_acos(ir_builder *b, ir_value x) {
    ir_value is_small, angle = reduced_asin(b, x, &is_small);
    ir_value opposite = subtract_from(b, 2 * HALF_PI, angle);
    ir_value of_large = ir_op3(b, IR_SELECT, ir_by_float(b, IR_FLT, x, 0), opposite, angle);
    return ir_op3(b, IR_SELECT, is_small, subtract_from(b, HALF_PI, with_sign_of(b, angle, x)),
                  of_large);
}

/* (e^|x| + sign * e^-|x|) / 2, halved first so that it overflows no sooner than it must. */
static ir_value hyperbolic(ir_builder *b, ir_value x, float sign) {
    ir_value log2_e = ir_float(b, 1.44269502f), magnitude = weft_ir_abs(b, x);
    ir_value half = weft_ir_exp2(b, ir_op3(b, IR_FMA, magnitude, log2_e, ir_float(b, -1)));
    return ir_op2(b, IR_FADD, half, ir_op2(b, IR_FDIV, ir_float(b, sign / 4), half));
}

ir_value weft_ir_cosh(ir_builder *b, ir_value x) {
    return hyperbolic(b, x, 1);
}

/* Below 1 the exponentials would cancel, so Taylor's series takes over. */
ir_value weft_ir_sinh(ir_builder *b, ir_value x) {
    static const float terms[] = {1.0f / 6, 1.0f / 120, 1.0f / 5040, 1.0f / 362880};
    ir_value magnitude = weft_ir_abs(b, x), is_small = ir_by_float(b, IR_FLT, magnitude, 1);
    ir_value series = odd_series(b, magnitude, terms, COUNT_OF(terms));
    return with_sign_of(b, ir_op3(b, IR_SELECT, is_small, series, hyperbolic(b, x, -1)), x);
}

/* From 10 on it rounds to 1. */
ir_value weft_ir_tanh(ir_builder *b, ir_value x) {
    ir_value limit = ir_float(b, 10), magnitude = ir_op2(b, IR_FMIN, limit, weft_ir_abs(b, x));
    ir_value sinh = weft_ir_sinh(b, magnitude);
    return with_sign_of(b, ir_op2(b, IR_FDIV, sinh, weft_ir_cosh(b, magnitude)), x);
}
