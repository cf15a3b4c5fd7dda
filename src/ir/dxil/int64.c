#include "ir/dxil/int64.h"

#include "ir/arithmetic.h"
#include "ir/integer.h"

ir_pair weft_ir_pair_select(ir_builder *b, ir_value mask, ir_pair set, ir_pair clear) {
    ir_value low = ir_op3(b, IR_SELECT, mask, set.low, clear.low);
    return (ir_pair){low, set.high ? ir_op3(b, IR_SELECT, mask, set.high, clear.high) : IR_NONE};
}

ir_pair weft_ir_pair_bitwise(ir_builder *b, ir_op op, ir_pair x, ir_pair y) {
    ir_value low = ir_op2(b, op, x.low, y.low);
    return (ir_pair){low, x.high ? ir_op2(b, op, x.high, y.high) : IR_NONE};
}

/* A carry or a borrow is a mask, and so counts as -1. */
ir_pair weft_ir_pair_add(ir_builder *b, ir_pair x, ir_pair y) {
    ir_pair sum = weft_ir_pair_bitwise(b, IR_IADD, x, y);
    return (ir_pair){sum.low,
                     ir_op2(b, IR_ISUB, sum.high, weft_ir_unsigned_less(b, sum.low, x.low))};
}

ir_pair weft_ir_pair_subtract(ir_builder *b, ir_pair x, ir_pair y) {
    ir_pair rest = weft_ir_pair_bitwise(b, IR_ISUB, x, y);
    return (ir_pair){rest.low,
                     ir_op2(b, IR_IADD, rest.high, weft_ir_unsigned_less(b, x.low, y.low))};
}

ir_pair weft_ir_pair_multiply(ir_builder *b, ir_pair x, ir_pair y) {
    ir_pair crossed = weft_ir_pair_bitwise(b, IR_IMUL, x, (ir_pair){y.high, y.low});
    ir_value high = ir_op2(b, IR_IADD, crossed.low, crossed.high);
    high = ir_op2(b, IR_IADD, high, weft_ir_unsigned_high(b, x.low, y.low));
    return (ir_pair){ir_op2(b, IR_IMUL, x.low, y.low), high};
}

/* Bits go from the word `from` into the word `to`. The IR shifts every bit out for a count above
 * 31, and so for a negative one. */
ir_pair weft_ir_pair_shift(ir_builder *b, ir_op op, ir_pair x, ir_value count) {
    bool is_left = op == IR_SHL;
    ir_value from = is_left ? x.low : x.high, to = is_left ? x.high : x.low;
    count = ir_by_bits(b, IR_AND, count, 63);
    ir_value back = ir_op2(b, IR_ISUB, ir_bits(b, 32), count);
    ir_value crossing = ir_op2(b, is_left ? IR_SHR : IR_SHL, from, back);
    ir_value near = ir_op2(b, IR_OR, ir_op2(b, is_left ? IR_SHL : IR_SHR, to, count), crossing);
    ir_value far = ir_op2(b, op, from, ir_by_bits(b, IR_ISUB, count, 32));
    to = ir_op3(b, IR_SELECT, ir_by_bits(b, IR_ILT, count, 32), near, far);
    from = ir_op2(b, op, from, count);
    return is_left ? (ir_pair){from, to} : (ir_pair){to, from};
}

ir_value weft_ir_pair_equal(ir_builder *b, ir_pair x, ir_pair y) {
    ir_pair same = weft_ir_pair_bitwise(b, IR_IEQ, x, y);
    return same.high ? ir_op2(b, IR_AND, same.low, same.high) : same.low;
}

ir_value weft_ir_pair_less(ir_builder *b, ir_pair x, ir_pair y, bool is_signed) {
    ir_value by_high =
        is_signed ? ir_op2(b, IR_ILT, x.high, y.high) : weft_ir_unsigned_less(b, x.high, y.high);
    ir_value by_low = weft_ir_unsigned_less(b, x.low, y.low);
    return ir_op3(b, IR_SELECT, ir_op2(b, IR_IEQ, x.high, y.high), by_low, by_high);
}

ir_pair weft_ir_pair_call(ir_builder *b, ir_service service, uint32_t op, ir_pair x, ir_pair y) {
    ir_value results[IR_MAX_RESULTS];
    weft_ir_call(b, &(ir_call){service, .op = op, .arguments = {x.low, x.high, y.low, y.high}},
                 results);
    return (ir_pair){results[0], results[1]};
}
