#include "ir/integer.h"

#include "ir/program.h"

#include "ir/arithmetic.h"

/* Long multiplication in 16-bit digits; no partial sum can overflow. */
ir_value weft_ir_unsigned_high(ir_builder *b, ir_value x, ir_value y) {
    ir_value x_low = ir_by_bits(b, IR_AND, x, 0xffff), x_high = ir_by_bits(b, IR_SHR, x, 16);
    ir_value y_low = ir_by_bits(b, IR_AND, y, 0xffff), y_high = ir_by_bits(b, IR_SHR, y, 16);
    ir_value carry = ir_by_bits(b, IR_SHR, ir_op2(b, IR_IMUL, x_low, y_low), 16);
    ir_value first = ir_op2(b, IR_IADD, ir_op2(b, IR_IMUL, x_high, y_low), carry);
    ir_value second = ir_op2(b, IR_IMUL, x_low, y_high);
    second = ir_op2(b, IR_IADD, second, ir_by_bits(b, IR_AND, first, 0xffff));
    ir_value high = ir_op2(b, IR_IMUL, x_high, y_high);
    high = ir_op2(b, IR_IADD, high, ir_by_bits(b, IR_SHR, first, 16));
    return ir_op2(b, IR_IADD, high, ir_by_bits(b, IR_SHR, second, 16));
}

/* Read as unsigned, a negative factor is 2^32 too large. */
ir_value weft_ir_signed_high(ir_builder *b, ir_value x, ir_value y) {
    ir_value high = weft_ir_unsigned_high(b, x, y);
    high = ir_op2(b, IR_ISUB, high, ir_op2(b, IR_AND, ir_by_bits(b, IR_SAR, x, 31), y));
    return ir_op2(b, IR_ISUB, high, ir_op2(b, IR_AND, ir_by_bits(b, IR_SAR, y, 31), x));
}

/* Multiplies by a 33-bit reciprocal, rounded up, whose top bit is added in without overflow. */
ir_value weft_ir_divide_by(ir_builder *b, ir_value x, uint32_t divisor) {
    if (!(divisor & (divisor - 1)))
        return ir_by_bits(b, IR_SHR, x, (uint32_t)__builtin_ctz(divisor));
    uint32_t bits = 32 - (uint32_t)__builtin_clz(divisor);
    uint64_t reciprocal = ((((uint64_t)1 << bits) - divisor) << 32) / divisor + 1;
    ir_value high = weft_ir_unsigned_high(b, x, ir_bits(b, (uint32_t)reciprocal));
    ir_value half = ir_by_bits(b, IR_SHR, ir_op2(b, IR_ISUB, x, high), 1);
    return ir_by_bits(b, IR_SHR, ir_op2(b, IR_IADD, half, high), bits - 1);
}

void weft_ir_divide(ir_builder *b, ir_value x, ir_value y, ir_value results[IR_MAX_RESULTS]) {
    if (!y || ir_at(b, y)->op != IR_CONSTANT || !ir_at(b, y)->immediate) {
        weft_ir_call(b, &(ir_call){IR_SERVICE_DIVIDE, .arguments = {x, y}}, results);
        return;
    }
    results[0] = weft_ir_divide_by(b, x, ir_at(b, y)->immediate);
    results[1] = ir_op2(b, IR_ISUB, x, ir_op2(b, IR_IMUL, results[0], y));
}

static ir_value bits_at(ir_builder *b, ir_value x, uint32_t shift, uint32_t mask) {
    return ir_by_bits(b, IR_AND, ir_by_bits(b, IR_SHR, x, shift), mask);
}

ir_value weft_ir_count_bits(ir_builder *b, ir_value x) {
    ir_value pairs = ir_op2(b, IR_ISUB, x, bits_at(b, x, 1, 0x55555555));
    ir_value low_pairs = ir_by_bits(b, IR_AND, pairs, 0x33333333);
    ir_value fours = ir_op2(b, IR_IADD, low_pairs, bits_at(b, pairs, 2, 0x33333333));
    ir_value bytes = ir_op2(b, IR_IADD, fours, ir_by_bits(b, IR_SHR, fours, 4));
    bytes = ir_by_bits(b, IR_AND, bytes, 0x0f0f0f0f);
    return ir_by_bits(b, IR_SHR, ir_by_bits(b, IR_IMUL, bytes, 0x01010101), 24);
}

ir_value weft_ir_reverse_bits(ir_builder *b, ir_value x) {
    for (uint32_t run = 1; run <= 16; run *= 2) {
        uint32_t low_runs = UINT32_MAX / ((1u << run) + 1); /* 0x55555555, 0x33333333 and so on */
        ir_value raised = ir_by_bits(b, IR_SHL, ir_by_bits(b, IR_AND, x, low_runs), run);
        x = ir_op2(b, IR_OR, raised, bits_at(b, x, run, low_runs));
    }
    return x;
}

/* The exponent of x as a float, or -127 for zero. */
static ir_value exponent_of(ir_builder *b, ir_value x) {
    return ir_by_bits(b, IR_ISUB, bits_at(b, ir_op1(b, IR_ITOF, x), FLOAT_FRACTION_BITS, 0xff),
                      FLOAT_EXPONENT_BIAS);
}

ir_value weft_ir_first_bit_high(ir_builder *b, ir_value x) {
    /* With the bit below the top one cleared, converting cannot round up to the next power. */
    ir_value bit_index = exponent_of(b, ir_op2(b, IR_ANDN, ir_by_bits(b, IR_SHR, x, 1), x));
    ir_value from_top = ir_op2(b, IR_ISUB, ir_bits(b, 31), bit_index);
    from_top = ir_op2(b, IR_ANDN, ir_by_bits(b, IR_SAR, x, 31), from_top);
    return ir_op2(b, IR_OR, from_top, ir_by_bits(b, IR_IEQ, x, 0));
}

ir_value weft_ir_first_bit_low(ir_builder *b, ir_value x) {
    ir_value lowest = ir_op2(b, IR_ANDN, ir_by_bits(b, IR_ISUB, x, 1), x);
    return ir_by_bits(b, IR_IMAX, exponent_of(b, lowest), UINT32_MAX);
}

static ir_value low_ones(ir_builder *b, ir_value width) {
    return ir_by_bits(b, IR_ISUB, ir_op2(b, IR_SHL, ir_bits(b, 1), width), 1);
}

ir_value weft_ir_extract_bits(ir_builder *b, ir_op shift, ir_value width, ir_value offset,
                              ir_value x) {
    width = ir_by_bits(b, IR_AND, width, 31);
    ir_value lowered = ir_op2(b, shift, x, ir_by_bits(b, IR_AND, offset, 31));
    if (shift == IR_SHR)
        return ir_op2(b, IR_AND, lowered, low_ones(b, width));
    ir_value spare = ir_op2(b, IR_ISUB, ir_bits(b, 32), width);
    return ir_op2(b, IR_SAR, ir_op2(b, IR_SHL, lowered, spare), spare);
}

ir_value weft_ir_insert_bits(ir_builder *b, ir_value width, ir_value offset, ir_value field,
                             ir_value into) {
    offset = ir_by_bits(b, IR_AND, offset, 31);
    ir_value mask = ir_op2(b, IR_SHL, low_ones(b, ir_by_bits(b, IR_AND, width, 31)), offset);
    ir_value placed = ir_op2(b, IR_AND, ir_op2(b, IR_SHL, field, offset), mask);
    return ir_op2(b, IR_OR, placed, ir_op2(b, IR_ANDN, mask, into));
}

ir_value weft_ir_masked_distance(ir_builder *b, ir_value reference, ir_value x, ir_value sum) {
    ir_value total = ir_bits(b, 0);
    for (uint32_t shift = 0; shift < 32; shift += 8) {
        ir_value wanted = bits_at(b, reference, shift, 0xff), found = bits_at(b, x, shift, 0xff);
        ir_value larger = ir_op2(b, IR_UMAX, wanted, found);
        ir_value distance = ir_op2(b, IR_ISUB, larger, ir_op2(b, IR_UMIN, wanted, found));
        distance = ir_op2(b, IR_ANDN, ir_by_bits(b, IR_IEQ, wanted, 0), distance);
        total = ir_op2(b, IR_IADD, total, distance);
    }
    return ir_op2(b, IR_IADD, sum, ir_op2(b, IR_UMIN, total, weft_ir_not(b, sum)));
}
