/* Integer and bit operations of models 5 and 6, built from the IR's so that both executors compile
 * them. */
#ifndef WEFT_IR_INTEGER_H
#define WEFT_IR_INTEGER_H

#include "ir/builder.h"

/* The high 32 bits of the product. */
ir_value weft_ir_unsigned_high(ir_builder *b, ir_value x, ir_value y);
ir_value weft_ir_signed_high(ir_builder *b, ir_value x, ir_value y);

/* Unsigned; `divisor` is not 0. */
ir_value weft_ir_divide_by(ir_builder *b, ir_value x, uint32_t divisor);

/* Unsigned: the quotient, then the remainder. Both are all ones for a zero divisor. */
void weft_ir_divide(ir_builder *b, ir_value x, ir_value y, ir_value results[IR_MAX_RESULTS]);

ir_value weft_ir_count_bits(ir_builder *b, ir_value x);
ir_value weft_ir_reverse_bits(ir_builder *b, ir_value x);

/* The index of the first set bit, counted from the top or from the bottom; all ones for zero. */
ir_value weft_ir_first_bit_high(ir_builder *b, ir_value x);
ir_value weft_ir_first_bit_low(ir_builder *b, ir_value x);

/* These use the low five bits of `width` and `offset`. `shift` is IR_SAR to extend the field's
 * sign, else IR_SHR. */
ir_value weft_ir_extract_bits(ir_builder *b, ir_op shift, ir_value width, ir_value offset,
                              ir_value x);
ir_value weft_ir_insert_bits(ir_builder *b, ir_value width, ir_value offset, ir_value field,
                             ir_value into);

/* msad: adds to `sum`, saturating, the distance of each byte from a reference byte that is
 * not 0. */
ir_value weft_ir_masked_distance(ir_builder *b, ir_value reference, ir_value x, ir_value sum);

#endif
