/* LLVM's binary operators, comparisons and casts, on every type of scalar. */
#include "base/float_math.h"
#include "ir/dxil/translator.h"

static const scalar none;

static scalar on_doubles(ir_builder *b, double_op op, scalar x, scalar y) {
    return weft_ir_pair_call(b, IR_SERVICE_DOUBLE, op, x, y);
}

/* Exact while the quotient is below 2^24, and it has the dividend's sign. */
static ir_value float_remainder(ir_builder *b, ir_value x, ir_value y) {
    ir_value dividend = weft_ir_abs(b, x), divisor = weft_ir_abs(b, y);
    ir_value quotient = ir_op1(b, IR_TRUNC, ir_op2(b, IR_FDIV, dividend, divisor));
    ir_value rest = ir_op3(b, IR_FMA, weft_ir_negate(b, quotient), divisor, dividend);
    ir_value rounded_up = ir_by_float(b, IR_FLT, rest, 0);
    rest = ir_op2(b, IR_FADD, rest, ir_op2(b, IR_AND, rounded_up, divisor));
    rest = ir_op3(b, IR_SELECT, ir_op2(b, IR_FLT, dividend, divisor), dividend, rest);
    return ir_op2(b, IR_OR, rest, ir_by_bits(b, IR_AND, x, FLOAT_SIGN));
}

static ir_value float_binary(ir_builder *b, dxil_binary op, ir_value x, ir_value y) {
    static const uint8_t ops[DXIL_BINARY_COUNT] = {
        [DXIL_ADD] = IR_FADD, [DXIL_SUB] = IR_FSUB, [DXIL_MUL] = IR_FMUL, [DXIL_SDIV] = IR_FDIV};
    if (op == DXIL_SUB && ir_is_bits(b, x, FLOAT_SIGN)) /* LLVM's way to negate */
        return weft_ir_negate(b, y);
    return op == DXIL_SREM ? float_remainder(b, x, y) : ir_op2(b, ops[op], x, y);
}

static scalar double_binary(ir_builder *b, dxil_binary op, scalar x, scalar y) {
    if (op == DXIL_SUB)
        y.high = weft_ir_negate(b, y.high);
    return on_doubles(b,
                      op == DXIL_MUL    ? DOUBLE_MULTIPLY
                      : op == DXIL_SDIV ? DOUBLE_DIVIDE
                                        : DOUBLE_ADD,
                      x, y);
}

/* Negates where `sign` is all ones. */
static ir_value with_sign(ir_builder *b, ir_value x, ir_value sign) {
    return ir_op2(b, IR_ISUB, ir_op2(b, IR_XOR, x, sign), sign);
}

static ir_value word_division(ir_builder *b, dxil_binary op, ir_value x, ir_value y) {
    bool wants_remainder = op >= DXIL_UREM;
    ir_value results[IR_MAX_RESULTS];
    if (op == DXIL_UDIV || op == DXIL_UREM) {
        weft_ir_divide(b, x, y, results);
        return results[wants_remainder];
    }
    ir_value x_sign = ir_by_bits(b, IR_SAR, x, 31), y_sign = ir_by_bits(b, IR_SAR, y, 31);
    bool is_positive_literal =
        ir_at(b, y)->op == IR_CONSTANT && (int32_t)ir_at(b, y)->immediate > 0;
    weft_ir_divide(b, with_sign(b, x, x_sign), is_positive_literal ? y : with_sign(b, y, y_sign),
                   results);
    return with_sign(b, results[wants_remainder],
                     wants_remainder ? x_sign : ir_op2(b, IR_XOR, x_sign, y_sign));
}

static const uint8_t integer_ops[DXIL_BINARY_COUNT] = {
    [DXIL_ADD] = IR_IADD, [DXIL_SUB] = IR_ISUB, [DXIL_MUL] = IR_IMUL,
    [DXIL_SHL] = IR_SHL,  [DXIL_LSHR] = IR_SHR, [DXIL_ASHR] = IR_SAR,
    [DXIL_AND] = IR_AND,  [DXIL_OR] = IR_OR,    [DXIL_XOR] = IR_XOR};

static scalar long_binary(ir_builder *b, dxil_binary op, scalar x, scalar y) {
    if (op <= DXIL_MUL)
        return (op == DXIL_ADD   ? weft_ir_pair_add
                : op == DXIL_SUB ? weft_ir_pair_subtract
                                 : weft_ir_pair_multiply)(b, x, y);
    if (op >= DXIL_SHL)
        return weft_ir_pair_shift(b, integer_ops[op], x, y.low);
    return weft_ir_pair_call(b, IR_SERVICE_INT64, INT64_UDIV + op - DXIL_UDIV, x, y);
}

scalar weft_dxil_binary(dxil_translator *t, const dxil_type *type, dxil_binary op, scalar x,
                        scalar y) {
    ir_builder *b = t->b;
    if (op >= DXIL_AND)
        return weft_ir_pair_bitwise(b, integer_ops[op], x, y);
    if (type->kind == DXIL_DOUBLE)
        return double_binary(b, op, x, y);
    bool is_signed = op == DXIL_SDIV || op == DXIL_SREM || op == DXIL_ASHR;
    if (type->kind == DXIL_I64) {
        x = weft_dxil_extend(t, type, x, is_signed);
        y = weft_dxil_extend(t, type, y, is_signed);
        return weft_dxil_truncate(t, type, long_binary(b, op, x, y));
    }
    ir_value left = weft_dxil_widen(t, type, x.low, is_signed);
    ir_value right = weft_dxil_widen(t, type, y.low, is_signed);
    if (op >= DXIL_SHL)
        right = ir_by_bits(b, IR_AND, right, type->odd_width ? 31 : dxil_width(type) - 1);
    ir_value made = dxil_is_float(type) ? float_binary(b, op, left, right)
                    : integer_ops[op]   ? ir_op2(b, integer_ops[op], left, right)
                                        : word_division(b, op, left, right);
    return (scalar){weft_dxil_narrow(t, type, made)};
}

/* `op` is IR_FEQ, IR_FLT or IR_FLE. */
static ir_value float_relation(ir_builder *b, ir_op op, scalar x, scalar y) {
    if (!x.high)
        return ir_op2(b, op, x.low, y.low);
    return op == IR_FLE ? on_doubles(b, DOUBLE_GE, y, x).low
                        : on_doubles(b, op == IR_FEQ ? DOUBLE_EQ : DOUBLE_LT, x, y).low;
}

static ir_value ordered_compare(ir_builder *b, uint32_t outcomes, scalar x, scalar y) {
    ir_op op = outcomes & DXIL_IF_EQUAL ? IR_FLE : IR_FLT;
    if (outcomes == DXIL_IF_EQUAL)
        return float_relation(b, IR_FEQ, x, y);
    ir_value less = outcomes & DXIL_IF_LESS ? float_relation(b, op, x, y) : ir_bits(b, 0);
    ir_value greater = outcomes & DXIL_IF_GREATER ? float_relation(b, op, y, x) : ir_bits(b, 0);
    return ir_op2(b, IR_OR, less, greater);
}

ir_value weft_dxil_compare(dxil_translator *t, const dxil_type *type, uint32_t predicate, scalar x,
                           scalar y) {
    ir_builder *b = t->b;
    bool is_signed = predicate >= DXIL_SGT;
    if (type->words == 1) {
        x.low = weft_dxil_widen(t, type, x.low, is_signed);
        y.low = weft_dxil_widen(t, type, y.low, is_signed);
    } else if (type->odd_width) {
        x = weft_dxil_extend(t, type, x, is_signed);
        y = weft_dxil_extend(t, type, y, is_signed);
    }
    if (dxil_is_float(type))
        return predicate & DXIL_IF_UNORDERED
                   ? weft_ir_not(b, ordered_compare(b, ~predicate & 7, x, y))
                   : ordered_compare(b, predicate, x, y);
    if (predicate <= DXIL_NE) {
        ir_value equal = weft_ir_pair_equal(b, x, y);
        return predicate == DXIL_EQ ? equal : weft_ir_not(b, equal);
    }
    uint32_t relation = is_signed ? predicate - DXIL_SGT + DXIL_UGT : predicate;
    bool swaps = relation == DXIL_UGT || relation == DXIL_ULE;
    scalar left = swaps ? y : x, right = swaps ? x : y;
    ir_value less = type->words == 2 ? weft_ir_pair_less(b, left, right, is_signed)
                    : is_signed      ? ir_op2(b, IR_ILT, left.low, right.low)
                                     : weft_ir_unsigned_less(b, left.low, right.low);
    return relation == DXIL_UGE || relation == DXIL_ULE ? weft_ir_not(b, less) : less;
}

static scalar float_to_float(dxil_translator *t, const dxil_type *from, const dxil_type *to,
                             scalar x) {
    if (from->kind == to->kind)
        return x;
    ir_value single = from->kind == DXIL_DOUBLE ? on_doubles(t->b, DOUBLE_TO_FLOAT, x, none).low
                                                : weft_dxil_widen(t, from, x.low, true);
    return to->kind == DXIL_DOUBLE ? on_doubles(t->b, DOUBLE_FROM_FLOAT, (scalar){single}, none)
                                   : (scalar){weft_dxil_narrow(t, to, single)};
}

/* Saturates, as Direct3D's conversions to 32 bits do. */
static scalar float_to_integer(dxil_translator *t, const dxil_type *from, const dxil_type *to,
                               scalar x, bool is_signed) {
    ir_builder *b = t->b;
    if (to->kind == DXIL_I64) {
        int64_op op = is_signed ? INT64_FROM_DOUBLE : INT64_UNSIGNED_FROM_DOUBLE;
        x = float_to_float(t, from, &(dxil_type){DXIL_DOUBLE}, x);
        return weft_dxil_truncate(t, to, weft_ir_pair_call(b, IR_SERVICE_INT64, op, x, none));
    }
    ir_value word = from->kind == DXIL_DOUBLE
                        ? on_doubles(b, is_signed ? DOUBLE_TO_INT : DOUBLE_TO_UINT, x, none).low
                        : (is_signed ? weft_ir_float_to_int : weft_ir_float_to_uint)(
                              b, weft_dxil_widen(t, from, x.low, true));
    if (to->kind == DXIL_I16)
        word = is_signed ? ir_by_bits(b, IR_IMAX, ir_by_bits(b, IR_IMIN, word, INT16_MAX),
                                      (uint32_t)INT16_MIN)
                         : ir_by_bits(b, IR_UMIN, word, UINT16_MAX);
    return (scalar){weft_dxil_narrow(t, to, word)};
}

static scalar integer_to_float(dxil_translator *t, const dxil_type *from, const dxil_type *to,
                               scalar x, bool is_signed) {
    ir_builder *b = t->b;
    bool is_double = to->kind == DXIL_DOUBLE;
    if (from->kind == DXIL_I64) {
        int64_op op = is_double ? (is_signed ? INT64_TO_DOUBLE : INT64_UNSIGNED_TO_DOUBLE)
                                : (is_signed ? INT64_TO_FLOAT : INT64_UNSIGNED_TO_FLOAT);
        x = weft_ir_pair_call(b, IR_SERVICE_INT64, op, weft_dxil_extend(t, from, x, is_signed),
                              none);
        return is_double ? x : (scalar){weft_dxil_narrow(t, to, x.low)};
    }
    ir_value word = weft_dxil_widen(t, from, x.low, is_signed);
    if (is_double)
        return on_doubles(b, is_signed ? DOUBLE_FROM_INT : DOUBLE_FROM_UINT, (scalar){word}, none);
    word = is_signed || from->kind != DXIL_I32 ? ir_op1(b, IR_ITOF, word)
                                               : weft_ir_uint_to_float(b, word);
    return (scalar){weft_dxil_narrow(t, to, word)};
}

/* At minimum precision a half is kept as a float, so its bits take a conversion. */
static scalar cast_bits(dxil_translator *t, const dxil_type *from, const dxil_type *to, scalar x) {
    if (dxil_width(from) != 16 || from->kind == to->kind || is_native_16(t, from))
        return x;
    return (scalar){ir_op1(t->b, to->kind == DXIL_HALF ? IR_FROM_HALF : IR_TO_HALF, x.low)};
}

scalar weft_dxil_cast(dxil_translator *t, dxil_cast op, const dxil_type *from, const dxil_type *to,
                      scalar x) {
    switch (op) {
    case DXIL_TRUNC:
    case DXIL_ZEXT:
    case DXIL_SEXT:
        return weft_dxil_truncate(t, to, weft_dxil_extend(t, from, x, op == DXIL_SEXT));
    case DXIL_FPTOUI:
    case DXIL_FPTOSI:
        return float_to_integer(t, from, to, x, op == DXIL_FPTOSI);
    case DXIL_UITOFP:
    case DXIL_SITOFP:
        return integer_to_float(t, from, to, x, op == DXIL_SITOFP);
    case DXIL_FPTRUNC:
    case DXIL_FPEXT:
        return float_to_float(t, from, to, x);
    default:
        return cast_bits(t, from, to, x);
    }
}
