/* The operations that only compute. */
#include <math.h>

#include "base/float_math.h"
#include "ir/dxil/translator.h"
#include "ir/dxil/trigonometry.h"

enum { MAX_ARGUMENTS = 8 };

static ir_value classify(ir_builder *b, dxil_op op, ir_value x, float least_normal) {
    ir_value magnitude = weft_ir_abs(b, x), is_finite = ir_by_float(b, IR_FLT, magnitude, INFINITY);
    if (op == DXOP_IS_NAN)
        return ir_op2(b, IR_FNE, x, x);
    if (op == DXOP_IS_INF)
        return ir_by_float(b, IR_FEQ, magnitude, INFINITY);
    if (op == DXOP_IS_FINITE)
        return is_finite;
    return ir_op2(b, IR_ANDN, ir_by_float(b, IR_FLT, magnitude, least_normal), is_finite);
}

static ir_value on_floats(ir_builder *b, dxil_op op, const ir_value x[MAX_ARGUMENTS]) {
    static ir_value (*const functions[])(ir_builder *, ir_value) = {
        [DXOP_FABS] = weft_ir_abs,     [DXOP_SATURATE] = weft_ir_saturate,
        [DXOP_COS] = weft_ir_cos,      [DXOP_SIN] = weft_ir_sin,
        [DXOP_TAN] = weft_ir_tan,      [DXOP_ACOS] = weft_ir_acos,
        [DXOP_ASIN] = weft_ir_asin,    [DXOP_ATAN] = weft_ir_atan,
        [DXOP_HCOS] = weft_ir_cosh,    [DXOP_HSIN] = weft_ir_sinh,
        [DXOP_HTAN] = weft_ir_tanh,    [DXOP_EXP] = weft_ir_exp2,
        [DXOP_FRC] = weft_ir_fraction, [DXOP_LOG] = weft_ir_log2};
    static const uint8_t same_in_ir[] = {
        [DXOP_SQRT] = IR_FSQRT,    [DXOP_ROUND_NE] = IR_ROUND, [DXOP_ROUND_NI] = IR_FLOOR,
        [DXOP_ROUND_PI] = IR_CEIL, [DXOP_ROUND_Z] = IR_TRUNC,  [DXOP_FMAD] = IR_FMA};
    if (op < COUNT_OF(functions))
        return functions[op](b, x[0]);
    if (op < COUNT_OF(same_in_ir) && same_in_ir[op])
        return ir_op3(b, same_in_ir[op], x[0], x[1], x[2]);
    if (op == DXOP_RSQRT)
        return ir_op2(b, IR_FDIV, ir_float(b, 1), ir_op1(b, IR_FSQRT, x[0]));
    if (op == DXOP_FMAX || op == DXOP_FMIN)
        return (op == DXOP_FMAX ? weft_ir_max : weft_ir_min)(b, x[0], x[1]);
    if (op >= DXOP_DDX_COARSE)
        return weft_ir_derivative(b, DERIVATIVE_X_COARSE + op - DXOP_DDX_COARSE, x[0]);
    uint32_t length = 2 + op - DXOP_DOT2;
    return weft_ir_dot(b, x, x + length, length);
}

static scalar on_doubles(ir_builder *b, dxil_op op, const scalar x[3]) {
    if (op == DXOP_FABS)
        return (scalar){x[0].low, weft_ir_abs(b, x[0].high)};
    ir_call call = {IR_SERVICE_DOUBLE,
                    .op = op == DXOP_SATURATE ? DOUBLE_SATURATE
                          : op == DXOP_FMAX   ? DOUBLE_MAX
                          : op == DXOP_FMIN   ? DOUBLE_MIN
                                              : DOUBLE_FMA,
                    .arguments = {x[0].low, x[0].high, x[1].low, x[1].high, x[2].low, x[2].high}};
    ir_value results[IR_MAX_RESULTS];
    weft_ir_call(b, &call, results);
    return (scalar){results[0], results[1]};
}

static scalar float_operation(dxil_translator *t, dxil_op op, const dxil_type *type,
                              const scalar x[MAX_ARGUMENTS]) {
    if (type->kind == DXIL_DOUBLE)
        return on_doubles(t->b, op, x);
    ir_value floats[MAX_ARGUMENTS] = {IR_NONE};
    for (uint32_t n = 0; n + 1 < t->instruction->operand_count; n++)
        floats[n] = weft_dxil_widen(t, type, x[n].low, true);
    if (op >= DXOP_IS_NAN && op <= DXOP_IS_NORMAL)
        return (scalar){
            classify(t->b, op, floats[0], is_native_16(t, type) ? 0x1p-14f : 0x1p-126f)};
    ir_value made = on_floats(t->b, op, floats);
    if (op == DXOP_FRC && is_native_16(t, type)) /* It must not round up to 1. */
        made = ir_op2(t->b, IR_FMIN, ir_float(t->b, 0x1.ffcp-1f), made);
    return (scalar){weft_dxil_narrow(t, type, made)};
}

/* Counts on into the other word if the nearer has no bit. No bit at all gives all ones. */
static ir_value first_bit(ir_builder *b, ir_value (*find)(ir_builder *, ir_value), ir_value nearer,
                          ir_value further) {
    ir_value found = find(b, nearer);
    return further ? ir_op2(b, IR_UMIN, found, ir_by_bits(b, IR_OR, find(b, further), 32)) : found;
}

static scalar bit_operation(dxil_translator *t, dxil_op op, const dxil_type *type, scalar x) {
    ir_builder *b = t->b;
    uint32_t spare = 32 - MIN(dxil_width(type), 32);
    if (op == DXOP_FIRSTBIT_SHI) {
        ir_value sign = ir_by_bits(b, IR_SAR, weft_dxil_extend(t, type, x, true).high, 31);
        x = weft_ir_pair_bitwise(b, IR_XOR, x, (scalar){sign, sign});
    }
    ir_value top = x.high ? x.high : ir_by_bits(b, IR_SHL, x.low, spare);
    if (op == DXOP_BFREV) {
        ir_value low = weft_ir_reverse_bits(b, top);
        return (scalar){low, x.high ? weft_ir_reverse_bits(b, x.low) : IR_NONE};
    }
    if (op == DXOP_COUNTBITS) {
        ir_value count = weft_ir_count_bits(b, x.low);
        return (scalar){x.high ? ir_op2(b, IR_IADD, count, weft_ir_count_bits(b, x.high)) : count};
    }
    if (op == DXOP_FIRSTBIT_LO)
        return (scalar){first_bit(b, weft_ir_first_bit_low, x.low, x.high)};
    return (scalar){first_bit(b, weft_ir_first_bit_high, top, x.high ? x.low : IR_NONE)};
}

static scalar extreme(dxil_translator *t, dxil_op op, const dxil_type *type, scalar x, scalar y) {
    static const uint8_t word_ops[] = {IR_IMAX, IR_IMIN, IR_UMAX, IR_UMIN};
    static const uint8_t predicates[] = {DXIL_SGT, DXIL_SLT, DXIL_UGT, DXIL_ULT};
    if (type->kind == DXIL_I32)
        return (scalar){ir_op2(t->b, word_ops[op - DXOP_IMAX], x.low, y.low)};
    return weft_ir_pair_select(t->b, weft_dxil_compare(t, type, predicates[op - DXOP_IMAX], x, y),
                               x, y);
}

static scalar two_results(ir_builder *b, dxil_op op, ir_value x, ir_value y) {
    ir_value made[IR_MAX_RESULTS];
    if (op == DXOP_UDIV) {
        weft_ir_divide(b, x, y, made);
    } else if (op == DXOP_IMUL || op == DXOP_UMUL) {
        made[0] = (op == DXOP_IMUL ? weft_ir_signed_high : weft_ir_unsigned_high)(b, x, y);
        made[1] = ir_op2(b, IR_IMUL, x, y);
    } else {
        made[0] = ir_op2(b, op == DXOP_UADDC ? IR_IADD : IR_ISUB, x, y);
        made[1] = op == DXOP_UADDC ? weft_ir_unsigned_less(b, made[0], x)
                                   : weft_ir_unsigned_less(b, x, y);
    }
    return (scalar){made[0], made[1]};
}

static ir_value byte_of(ir_builder *b, ir_value x, uint32_t n, bool is_signed) {
    return ir_by_bits(b, is_signed ? IR_SAR : IR_SHR, ir_by_bits(b, IR_SHL, x, 24 - 8 * n), 24);
}

static ir_value dot_of_bytes(ir_builder *b, const scalar x[3], bool is_signed) {
    ir_value sum = x[0].low;
    for (uint32_t n = 0; n < 4; n++) {
        ir_value left = byte_of(b, x[1].low, n, is_signed);
        sum = ir_op2(b, IR_IADD, sum, ir_op2(b, IR_IMUL, left, byte_of(b, x[2].low, n, is_signed)));
    }
    return sum;
}

static ir_value dot_of_halves(dxil_translator *t, const scalar x[5]) {
    ir_value floats[4];
    for (uint32_t n = 0; n < 4; n++)
        floats[n] = weft_dxil_widen(t, argument_value(t, 1)->type, x[1 + n].low, true);
    return ir_op2(t->b, IR_FADD, x[0].low, weft_ir_dot(t->b, floats, floats + 2, 2));
}

static ir_value pack(dxil_translator *t, const scalar x[5]) {
    static const int32_t bounds[][2] = {
        {INT32_MIN, INT32_MAX}, {0, UINT8_MAX}, {INT8_MIN, INT8_MAX}};
    ir_builder *b = t->b;
    const int32_t *bound = bounds[literal_argument(t, 0)];
    ir_value packed = ir_bits(b, 0);
    for (uint32_t n = 0; n < 4; n++) {
        ir_value part = weft_dxil_widen(t, argument_value(t, 1)->type, x[1 + n].low, true);
        part = ir_by_bits(b, IR_IMIN, ir_by_bits(b, IR_IMAX, part, (uint32_t)bound[0]),
                          (uint32_t)bound[1]);
        packed = ir_op2(b, IR_OR, packed,
                        ir_by_bits(b, IR_SHL, ir_by_bits(b, IR_AND, part, 0xff), 8 * n));
    }
    return packed;
}

static void lower_unpack(dxil_translator *t) {
    ir_value words[DXIL_MAX_VALUE_WORDS];
    for (uint32_t n = 0; n < result_type(t)->count; n++)
        words[n] = weft_dxil_narrow(t, result_type(t)->members[0].type,
                                    byte_of(t->b, argument(t, 1), n % 4, literal_argument(t, 0)));
    weft_dxil_give(t, words);
}

static scalar compute(dxil_translator *t, dxil_op op, const scalar x[MAX_ARGUMENTS]) {
    ir_builder *b = t->b;
    const dxil_type *type = argument_value(t, 0)->type;
    if (op >= DXOP_BFREV && op <= DXOP_FIRSTBIT_SHI)
        return bit_operation(t, op, type, x[0]);
    if (op >= DXOP_IMAX && op <= DXOP_UMIN)
        return extreme(t, op, type, x[0], x[1]);
    if (op >= DXOP_IMUL && op <= DXOP_USUBB)
        return two_results(b, op, x[0].low, x[1].low);
    if (op >= DXOP_I16_AS_F16 && op <= DXOP_F64_AS_I64)
        return weft_dxil_cast(t, DXIL_BITCAST, type, result_type(t), x[0]);
    switch (op) {
    case DXOP_IMAD:
    case DXOP_UMAD:
        return weft_dxil_binary(t, type, DXIL_ADD, weft_dxil_binary(t, type, DXIL_MUL, x[0], x[1]),
                                x[2]);
    case DXOP_MSAD:
        return (scalar){weft_ir_masked_distance(b, x[0].low, x[1].low, x[2].low)};
    case DXOP_IBFE:
    case DXOP_UBFE:
        return (scalar){weft_ir_extract_bits(b, op == DXOP_IBFE ? IR_SAR : IR_SHR, x[0].low,
                                             x[1].low, x[2].low)};
    case DXOP_BFI:
        return (scalar){weft_ir_insert_bits(b, x[0].low, x[1].low, x[2].low, x[3].low)};
    case DXOP_CHECK_MAPPED:
        return (scalar){weft_ir_nonzero(b, x[0].low)};
    case DXOP_MAKE_DOUBLE:
        return (scalar){x[0].low, x[1].low};
    case DXOP_SPLIT_DOUBLE:
        return x[0];
    case DXOP_F32_TO_F16:
    case DXOP_F16_TO_F32:
        return (scalar){ir_op1(b, op == DXOP_F32_TO_F16 ? IR_TO_HALF : IR_FROM_HALF, x[0].low)};
    case DXOP_DOUBLE_TO_FLOAT:
        return weft_dxil_cast(t, DXIL_FPTRUNC, type, result_type(t), x[0]);
    case DXOP_DOUBLE_TO_INT:
    case DXOP_DOUBLE_TO_UINT:
        return weft_dxil_cast(t, op == DXOP_DOUBLE_TO_INT ? DXIL_FPTOSI : DXIL_FPTOUI, type,
                              result_type(t), x[0]);
    case DXOP_DOT2_ADD_HALF:
        return (scalar){dot_of_halves(t, x)};
    case DXOP_DOT4_ADD_I8:
    case DXOP_DOT4_ADD_U8:
        return (scalar){dot_of_bytes(b, x, op == DXOP_DOT4_ADD_I8)};
    case DXOP_PACK:
        return (scalar){pack(t, x)};
    default:
        return float_operation(t, op, type, x);
    }
}

void weft_dxil_lower_arithmetic(dxil_translator *t, dxil_op op) {
    if (op == DXOP_UNPACK) {
        lower_unpack(t);
        return;
    }
    scalar x[MAX_ARGUMENTS] = {0};
    for (uint32_t n = 1; n < t->instruction->operand_count; n++)
        x[n - 1] = weft_dxil_operand(t, n);
    give_scalar(t, compute(t, op, x));
}
