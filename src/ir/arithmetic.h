/* Direct3D's operations, built from the IR's. Since they are only IR, both executors give the
 * same bits for them. Rules F1 to F8 and R3 are in docs/arithmetic.md. */
#ifndef WEFT_IR_ARITHMETIC_H
#define WEFT_IR_ARITHMETIC_H

#include "ir/builder.h"

enum { FLOAT_FRACTION_BITS = 23, FLOAT_EXPONENT_BIAS = 127 };

ir_value weft_ir_not(ir_builder *b, ir_value x);
ir_value weft_ir_nonzero(ir_builder *b, ir_value x); /* a mask: any bit is set */
ir_value weft_ir_unsigned_less(ir_builder *b, ir_value x, ir_value y);

/* These two touch the sign bit alone. */
ir_value weft_ir_negate(ir_builder *b, ir_value x);
ir_value weft_ir_abs(ir_builder *b, ir_value x);

/* The other operand if one is NaN. */
ir_value weft_ir_min(ir_builder *b, ir_value x, ir_value y);
ir_value weft_ir_max(ir_builder *b, ir_value x, ir_value y);

ir_value weft_ir_saturate(ir_builder *b, ir_value x); /* NaN gives 0 */
ir_value weft_ir_fraction(ir_builder *b, ir_value x); /* always below 1 */

/* A multiply and then fused multiply-adds, from x on (F4). */
ir_value weft_ir_dot(ir_builder *b, const ir_value *x, const ir_value *y, uint32_t length);

/* The constant term comes first. */
ir_value weft_ir_polynomial(ir_builder *b, ir_value x, const float *terms, size_t count);

ir_value weft_ir_exp2(ir_builder *b, ir_value x);
ir_value weft_ir_log2(ir_builder *b, ir_value x);
ir_value weft_ir_sin(ir_builder *b, ir_value x);
ir_value weft_ir_cos(ir_builder *b, ir_value x);

/* Truncating and saturating; NaN gives 0. */
ir_value weft_ir_float_to_int(ir_builder *b, ir_value x);
ir_value weft_ir_float_to_uint(ir_builder *b, ir_value x);
ir_value weft_ir_uint_to_float(ir_builder *b, ir_value x);

typedef enum derivative {
    DERIVATIVE_X_COARSE,
    DERIVATIVE_Y_COARSE,
    DERIVATIVE_X_FINE,
    DERIVATIVE_Y_FINE
} derivative;

ir_value weft_ir_derivative(ir_builder *b, derivative kind, ir_value x);

#endif
