/* Rewrites of one instruction that change no bit of its result, NaN payloads aside. */
#include "ir/evaluate.h"
#include "ir/passes.h"

static ir_rewrite same_as(ir_value value) {
    return (ir_rewrite){.same_as = value};
}

static ir_rewrite becomes(ir_op op, ir_value x, ir_value y, ir_value z) {
    return (ir_rewrite){.instruction = {.op = (uint8_t)op, .sources = {x, y, z}}};
}

static ir_rewrite becomes_constant(uint32_t bits) {
    return (ir_rewrite){.instruction = {.op = IR_CONSTANT, .immediate = bits}};
}

static bool is_constant(const ir_program *program, ir_value value) {
    return ir_at(program, value)->op == IR_CONSTANT;
}

static bool is_constant_and_not_nan(const ir_program *program, ir_value value) {
    return is_constant(program, value) &&
           (ir_at(program, value)->immediate & FLOAT_MAGNITUDE) <= FLOAT_EXPONENT;
}

/* If `value` is x ^ bits, gives x; else IR_NONE. */
static ir_value match_xor(const ir_program *program, ir_value value, uint32_t bits) {
    const ir_instruction *made = ir_at(program, value);
    return made->op == IR_XOR && ir_is_bits(program, made->sources[1], bits) ? made->sources[0]
                                                                             : IR_NONE;
}

/* If `value` is x != 0.0 and varies, gives x; else IR_NONE. */
static ir_value match_nonzero(const ir_program *program, ir_value value) {
    const ir_instruction *made = ir_at(program, value);
    bool matches = made->op == IR_FNE && ir_is_bits(program, made->sources[1], 0);
    return matches && !made->is_uniform ? made->sources[0] : IR_NONE;
}

/* Operands that commute go in one order, so that repeats match: constants last. */
static void order_operands(const ir_program *program, ir_instruction *made) {
    ir_value x = made->sources[0], y = made->sources[1];
    bool commutes = weft_ir_ops[made->op].flags & IR_COMMUTES || made->op == IR_FMA;
    bool is_swapped =
        is_constant(program, x) == is_constant(program, y) ? x > y : is_constant(program, x);
    if (commutes && is_swapped) {
        made->sources[0] = y;
        made->sources[1] = x;
    }
}

static ir_rewrite fold_logic(const ir_program *program, ir_instruction made) {
    ir_value x = made.sources[0], y = made.sources[1];
    bool is_zero = ir_is_bits(program, y, 0), is_ones = ir_is_bits(program, y, UINT32_MAX);
    ir_value not_x = match_xor(program, x, UINT32_MAX);
    ir_value not_y = match_xor(program, y, UINT32_MAX);
    switch (made.op) {
    case IR_AND:
        if (is_zero || is_ones || x == y)
            return same_as(is_zero ? y : x);
        if (not_x || not_y)
            return not_x ? becomes(IR_ANDN, not_x, y, 0) : becomes(IR_ANDN, not_y, x, 0);
        if (match_nonzero(program, y) && !ir_at(program, x)->is_mask)
            return becomes(IR_GATE, x, match_nonzero(program, y), 0);
        if (match_nonzero(program, x) && !ir_at(program, y)->is_mask)
            return becomes(IR_GATE, y, match_nonzero(program, x), 0);
        break;
    case IR_ANDN:
        if (is_zero || ir_is_bits(program, x, 0))
            return same_as(y);
        if (not_x)
            return becomes(IR_AND, not_x, y, 0);
        break;
    case IR_OR:
        if (is_zero || is_ones || x == y)
            return same_as(is_ones ? y : x);
        break;
    default: /* XOR */
        if (is_zero)
            return same_as(x);
        if (is_constant(program, y) && match_xor(program, x, ir_at(program, y)->immediate))
            return same_as(ir_at(program, x)->sources[0]);
    }
    return (ir_rewrite){.instruction = made};
}

static ir_rewrite fold_select(const ir_program *program, ir_instruction made) {
    ir_value mask = made.sources[0], set = made.sources[1], clear = made.sources[2];
    ir_value opposite = match_xor(program, mask, UINT32_MAX);
    if (set == clear || ir_is_bits(program, mask, UINT32_MAX))
        return same_as(set);
    if (ir_is_bits(program, mask, 0))
        return same_as(clear);
    if (opposite)
        return becomes(IR_SELECT, opposite, clear, set);
    if (ir_is_bits(program, clear, 0))
        return becomes(IR_AND, mask, set, 0);
    if (ir_is_bits(program, set, 0))
        return becomes(IR_ANDN, mask, clear, 0);
    return (ir_rewrite){.instruction = made};
}

ir_rewrite weft_ir_fold(const ir_program *program, ir_instruction instruction) {
    if (!ir_is_arithmetic(instruction.op))
        return (ir_rewrite){.instruction = instruction};
    order_operands(program, &instruction);
    bool is_known = true;
    vu known[3];
    for (uint32_t n = 0; n < 3; n++) {
        ir_value source = instruction.sources[n];
        is_known &= source == IR_NONE || is_constant(program, source);
        known[n] = vu_splat(ir_at(program, source)->immediate);
    }
    if (is_known)
        return becomes_constant(
            ir_evaluate(instruction.op, known[0], known[1], known[2], instruction.immediate)[0]);

    ir_value x = instruction.sources[0], y = instruction.sources[1];
    switch (instruction.op) {
    case IR_AND:
    case IR_ANDN:
    case IR_OR:
    case IR_XOR:
        return fold_logic(program, instruction);
    case IR_SELECT:
        return fold_select(program, instruction);
    case IR_IADD:
    case IR_ISUB:
    case IR_SHL:
    case IR_SHR:
    case IR_SAR:
        if (ir_is_bits(program, y, 0))
            return same_as(x);
        break;
    case IR_IEQ:
        if (ir_at(program, x)->is_mask && ir_is_bits(program, y, 0))
            return becomes(IR_XOR, x, IR_ALL_ONES, 0);
        break;
    case IR_FADD:
        if (match_xor(program, y, FLOAT_SIGN))
            return becomes(IR_FSUB, x, ir_at(program, y)->sources[0], 0);
        if (match_xor(program, x, FLOAT_SIGN))
            return becomes(IR_FSUB, y, ir_at(program, x)->sources[0], 0);
        break;
    case IR_MIN_NUMBER:
    case IR_MAX_NUMBER:
        if (is_constant_and_not_nan(program, y))
            return becomes(instruction.op == IR_MIN_NUMBER ? IR_FMIN : IR_FMAX, x, y, 0);
        break;
    case IR_QUAD:
        if (ir_at(program, x)->is_uniform)
            return same_as(x);
        break;
    default:
        break;
    }
    return (ir_rewrite){.instruction = instruction};
}
