/* Integers of 64 bits, and doubles, as pairs of the IR's words. */
#ifndef WEFT_IR_DXIL_INT64_H
#define WEFT_IR_DXIL_INT64_H

#include "ir/builder.h"

typedef struct ir_pair {
    ir_value low, high;
} ir_pair;

/* Each word by itself; a high word that is absent stays so. */
ir_pair weft_ir_pair_select(ir_builder *b, ir_value mask, ir_pair set, ir_pair clear);
ir_pair weft_ir_pair_bitwise(ir_builder *b, ir_op op, ir_pair x, ir_pair y);

ir_pair weft_ir_pair_add(ir_builder *b, ir_pair x, ir_pair y);
ir_pair weft_ir_pair_subtract(ir_builder *b, ir_pair x, ir_pair y);
ir_pair weft_ir_pair_multiply(ir_builder *b, ir_pair x, ir_pair y);

/* `op` is IR_SHL, IR_SHR or IR_SAR, and the low six bits of `count` are used. */
ir_pair weft_ir_pair_shift(ir_builder *b, ir_op op, ir_pair x, ir_value count);

ir_value weft_ir_pair_equal(ir_builder *b, ir_pair x, ir_pair y);
ir_value weft_ir_pair_less(ir_builder *b, ir_pair x, ir_pair y, bool is_signed);

/* A call of the DOUBLE or INT64 service. */
ir_pair weft_ir_pair_call(ir_builder *b, ir_service service, uint32_t op, ir_pair x, ir_pair y);

#endif
