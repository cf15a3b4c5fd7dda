/* Float, integer and bit instructions. Minimum precision is run at full precision. */
#include "ir/sm4/translator.h"

enum { MAX_SOURCES = 4 };

/* The instructions that are one operation of the IR, on their sources in order. */
static const uint8_t same_in_ir[SM4_OPCODE_COUNT] = {
    [SM4_OP_ADD] = IR_FADD,         [SM4_OP_MUL] = IR_FMUL,      [SM4_OP_DIV] = IR_FDIV,
    [SM4_OP_MAD] = IR_FMA,          [SM4_OP_SQRT] = IR_FSQRT,    [SM4_OP_ROUND_NE] = IR_ROUND,
    [SM4_OP_ROUND_NI] = IR_FLOOR,   [SM4_OP_ROUND_PI] = IR_CEIL, [SM4_OP_ROUND_Z] = IR_TRUNC,
    [SM4_OP_EQ] = IR_FEQ,           [SM4_OP_NE] = IR_FNE,        [SM4_OP_LT] = IR_FLT,
    [SM4_OP_IADD] = IR_IADD,        [SM4_OP_IMIN] = IR_IMIN,     [SM4_OP_IMAX] = IR_IMAX,
    [SM4_OP_UMIN] = IR_UMIN,        [SM4_OP_UMAX] = IR_UMAX,     [SM4_OP_IEQ] = IR_IEQ,
    [SM4_OP_ILT] = IR_ILT,          [SM4_OP_AND] = IR_AND,       [SM4_OP_OR] = IR_OR,
    [SM4_OP_XOR] = IR_XOR,          [SM4_OP_ITOF] = IR_ITOF,     [SM4_OP_F16TOF32] = IR_FROM_HALF,
    [SM4_OP_F32TOF16] = IR_TO_HALF,
};

/* Those that are a function of their one source. */
static ir_value (*const functions[SM4_OPCODE_COUNT])(ir_builder *, ir_value) = {
    [SM4_OP_EXP] = weft_ir_exp2,
    [SM4_OP_LOG] = weft_ir_log2,
    [SM4_OP_FRC] = weft_ir_fraction,
    [SM4_OP_FTOI] = weft_ir_float_to_int,
    [SM4_OP_FTOU] = weft_ir_float_to_uint,
    [SM4_OP_UTOF] = weft_ir_uint_to_float,
    [SM4_OP_NOT] = weft_ir_not,
    [SM4_OP_COUNTBITS] = weft_ir_count_bits,
    [SM4_OP_BFREV] = weft_ir_reverse_bits,
    [SM4_OP_FIRSTBIT_HI] = weft_ir_first_bit_high,
    [SM4_OP_FIRSTBIT_LO] = weft_ir_first_bit_low,
    [SM4_OP_CHECK_ACCESS_MAPPED] = weft_ir_nonzero,
};

static ir_value shift(ir_builder *b, ir_op op, ir_value x, ir_value count) {
    return ir_op2(b, op, x, ir_by_bits(b, IR_AND, count, 31));
}

static ir_value one_result(ir_builder *b, sm4_opcode opcode, const ir_value s[MAX_SOURCES]) {
    if (same_in_ir[opcode])
        return ir_op3(b, same_in_ir[opcode], s[0], s[1], s[2]);
    if (functions[opcode])
        return functions[opcode](b, s[0]);
    switch (opcode) {
    case SM4_OP_MOVC:
        return ir_op3(b, IR_SELECT, weft_ir_nonzero(b, s[0]), s[1], s[2]);
    case SM4_OP_MIN:
        return weft_ir_min(b, s[0], s[1]);
    case SM4_OP_MAX:
        return weft_ir_max(b, s[0], s[1]);
    case SM4_OP_RCP:
        return ir_op2(b, IR_FDIV, ir_float(b, 1), s[0]);
    case SM4_OP_RSQ:
        return ir_op2(b, IR_FDIV, ir_float(b, 1), ir_op1(b, IR_FSQRT, s[0]));
    case SM4_OP_GE:
        return ir_op2(b, IR_FLE, s[1], s[0]);
    case SM4_OP_DERIV_RTX:
    case SM4_OP_DERIV_RTX_COARSE:
        return weft_ir_derivative(b, DERIVATIVE_X_COARSE, s[0]);
    case SM4_OP_DERIV_RTY:
    case SM4_OP_DERIV_RTY_COARSE:
        return weft_ir_derivative(b, DERIVATIVE_Y_COARSE, s[0]);
    case SM4_OP_DERIV_RTX_FINE:
        return weft_ir_derivative(b, DERIVATIVE_X_FINE, s[0]);
    case SM4_OP_DERIV_RTY_FINE:
        return weft_ir_derivative(b, DERIVATIVE_Y_FINE, s[0]);
    case SM4_OP_IMAD:
    case SM4_OP_UMAD:
        return ir_op2(b, IR_IADD, ir_op2(b, IR_IMUL, s[0], s[1]), s[2]);
    case SM4_OP_INEG:
        return ir_op2(b, IR_ISUB, ir_bits(b, 0), s[0]);
    case SM4_OP_INE:
        return weft_ir_not(b, ir_op2(b, IR_IEQ, s[0], s[1]));
    case SM4_OP_IGE:
        return weft_ir_not(b, ir_op2(b, IR_ILT, s[0], s[1]));
    case SM4_OP_ULT:
        return weft_ir_unsigned_less(b, s[0], s[1]);
    case SM4_OP_UGE:
        return weft_ir_not(b, weft_ir_unsigned_less(b, s[0], s[1]));
    case SM4_OP_ISHL:
        return shift(b, IR_SHL, s[0], s[1]);
    case SM4_OP_ISHR:
        return shift(b, IR_SAR, s[0], s[1]);
    case SM4_OP_USHR:
        return shift(b, IR_SHR, s[0], s[1]);
    case SM4_OP_FIRSTBIT_SHI:
        return weft_ir_first_bit_high(b, ir_op2(b, IR_XOR, s[0], ir_by_bits(b, IR_SAR, s[0], 31)));
    case SM4_OP_UBFE:
        return weft_ir_extract_bits(b, IR_SHR, s[0], s[1], s[2]);
    case SM4_OP_IBFE:
        return weft_ir_extract_bits(b, IR_SAR, s[0], s[1], s[2]);
    case SM4_OP_BFI:
        return weft_ir_insert_bits(b, s[0], s[1], s[2], s[3]);
    case SM4_OP_MSAD:
        return weft_ir_masked_distance(b, s[0], s[1], s[2]);
    case SM4_OP_MOV:
        return s[0];
    default:
        return IR_NONE; /* An opcode that was forgotten: the builder reports an internal error. */
    }
}

typedef struct pair {
    ir_value first, second;
} pair;

static pair divide(ir_builder *b, ir_value x, ir_value y) {
    ir_value results[IR_MAX_RESULTS];
    weft_ir_divide(b, x, y, results);
    return (pair){results[0], results[1]};
}

/* The costly results are made only where their destination takes them. */
static pair two_results(sm4_translator *t, uint32_t c, const ir_value s[MAX_SOURCES]) {
    ir_builder *b = t->b;
    bool has_first = sm4_written(t, 0) >> c & 1, has_second = sm4_written(t, 1) >> c & 1;
    pair made = {0};
    switch (t->instruction->opcode) {
    case SM4_OP_SINCOS:
        made.first = has_first ? weft_ir_sin(b, s[0]) : IR_NONE;
        made.second = has_second ? weft_ir_cos(b, s[0]) : IR_NONE;
        return made;
    case SM4_OP_IMUL:
        made.first = has_first ? weft_ir_signed_high(b, s[0], s[1]) : IR_NONE;
        made.second = ir_op2(b, IR_IMUL, s[0], s[1]);
        return made;
    case SM4_OP_UMUL:
        made.first = has_first ? weft_ir_unsigned_high(b, s[0], s[1]) : IR_NONE;
        made.second = ir_op2(b, IR_IMUL, s[0], s[1]);
        return made;
    case SM4_OP_UADDC:
        made.first = ir_op2(b, IR_IADD, s[0], s[1]);
        made.second = ir_by_bits(b, IR_AND, weft_ir_unsigned_less(b, made.first, s[0]), 1);
        return made;
    case SM4_OP_USUBB:
        made.first = ir_op2(b, IR_ISUB, s[0], s[1]);
        made.second = ir_by_bits(b, IR_AND, weft_ir_unsigned_less(b, s[0], s[1]), 1);
        return made;
    case SM4_OP_SWAPC:
        made.first = ir_op3(b, IR_SELECT, weft_ir_nonzero(b, s[0]), s[2], s[1]);
        made.second = ir_op3(b, IR_SELECT, weft_ir_nonzero(b, s[0]), s[1], s[2]);
        return made;
    default:
        return divide(b, s[0], s[1]);
    }
}

static void lower_dot_product(sm4_translator *t, uint32_t length) {
    ir_value x[4], y[4];
    weft_sm4_read(t, 1, (1u << length) - 1, x);
    weft_sm4_read(t, 2, (1u << length) - 1, y);
    ir_value sum = weft_ir_dot(t->b, x, y, length);
    weft_sm4_write(t, WEFT_TYPE_FLOAT, (ir_value[4]){sum, sum, sum, sum});
}

void weft_sm4_lower_arithmetic(sm4_translator *t) {
    sm4_opcode opcode = t->instruction->opcode;
    if (opcode >= SM4_OP_DP2 && opcode <= SM4_OP_DP4) {
        lower_dot_product(t, 2 + opcode - SM4_OP_DP2);
        return;
    }
    bool has_two = sm4_is_destination(sm4_operand_letter(opcode, 1));
    uint32_t mask = sm4_written(t, 0) | (has_two ? sm4_written(t, 1) : 0);
    ir_value sources[MAX_SOURCES][4] = {0}, first[4] = {0}, second[4] = {0};
    for (uint32_t n = 1 + has_two; n < t->instruction->operand_count; n++)
        weft_sm4_read(t, n, mask, sources[n - 1 - has_two]);
    for (uint32_t c = 0; c < 4; c++) {
        if (!(mask >> c & 1))
            continue;
        const ir_value s[] = {sources[0][c], sources[1][c], sources[2][c], sources[3][c]};
        pair made = has_two ? two_results(t, c, s) : (pair){one_result(t->b, opcode, s)};
        first[c] = made.first;
        second[c] = made.second;
    }
    if (has_two)
        weft_sm4_write_two(t, weft_sm4_result_type(t), first, second);
    else
        weft_sm4_write(t, weft_sm4_result_type(t), first);
}
