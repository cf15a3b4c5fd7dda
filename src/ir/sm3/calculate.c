/* The arithmetic instructions. */
#include <float.h>

#include "base/float_math.h"
#include "ir/program.h"
#include "ir/sm3/machine.h"

enum { X, Y, Z, W };

/* Whether the value is a literal, perhaps with its sign changed, that is finite and not zero. */
static bool is_ordinary_literal(const ir_builder *b, ir_value value) {
    for (int changes = 0; value != IR_NONE && changes <= 2; changes++) {
        const ir_instruction *made = ir_at(b, value);
        uint32_t exponent = made->immediate & FLOAT_EXPONENT;
        if (made->op == IR_CONSTANT)
            return exponent != 0 && exponent != FLOAT_EXPONENT;
        if (!(made->op == IR_XOR && ir_is_bits(b, made->sources[1], FLOAT_SIGN)) &&
            !(made->op == IR_AND && ir_is_bits(b, made->sources[1], FLOAT_MAGNITUDE)))
            return false;
        value = made->sources[0];
    }
    return false;
}

/* Zeroes each factor where the other is zero, unless 0 cannot meet an infinity or a NaN. */
static void guard_factors(ir_builder *b, ir_value *x, ir_value *y) {
    if (*x == *y || is_ordinary_literal(b, *x) || is_ordinary_literal(b, *y))
        return;
    ir_value zero = ir_float(b, 0);
    ir_value x_counts = ir_op2(b, IR_FNE, *x, zero), y_counts = ir_op2(b, IR_FNE, *y, zero);
    *x = ir_op2(b, IR_AND, *x, y_counts);
    *y = ir_op2(b, IR_AND, *y, x_counts);
}

ir_value weft_sm3_multiply(ir_builder *b, ir_value x, ir_value y) {
    guard_factors(b, &x, &y);
    return ir_op2(b, IR_FMUL, x, y);
}

ir_value weft_sm3_multiply_add(ir_builder *b, ir_value x, ir_value y, ir_value addend) {
    guard_factors(b, &x, &y);
    return ir_op3(b, IR_FMA, x, y, addend);
}

ir_value weft_sm3_dot(ir_builder *b, ir_vector x, ir_vector y, uint32_t count) {
    ir_value sum = weft_sm3_multiply(b, x.c[X], y.c[X]);
    for (uint32_t c = Y; c < count; c++)
        sum = weft_sm3_multiply_add(b, x.c[c], y.c[c], sum);
    return sum;
}

ir_value weft_sm3_compare(ir_builder *b, uint32_t comparison, ir_value x, ir_value y) {
    if (comparison == SM3_EQUAL || comparison == (SM3_LESS | SM3_GREATER))
        return ir_op2(b, comparison == SM3_EQUAL ? IR_FEQ : IR_FNE, x, y);
    ir_op op = comparison & SM3_EQUAL ? IR_FLE : IR_FLT;
    return comparison & SM3_LESS ? ir_op2(b, op, x, y) : ir_op2(b, op, y, x);
}

/* `then` where x compares so with the number, and `otherwise` elsewhere. */
static ir_value choose(ir_builder *b, ir_value x, uint32_t comparison, float number, ir_value then,
                       ir_value otherwise) {
    return ir_op3(b, IR_SELECT, weft_sm3_compare(b, comparison, x, ir_float(b, number)), then,
                  otherwise);
}

ir_value weft_sm3_project(ir_builder *b, ir_value x, ir_value divisor) {
    return choose(b, divisor, SM3_EQUAL, 0, ir_float(b, 1), ir_op2(b, IR_FDIV, x, divisor));
}

static ir_value one_where(ir_builder *b, ir_value mask) {
    return ir_op2(b, IR_AND, mask, ir_float(b, 1));
}

static ir_value reciprocal_root(ir_builder *b, ir_value x) {
    return ir_op2(b, IR_FDIV, ir_float(b, 1), ir_op1(b, IR_FSQRT, weft_ir_abs(b, x)));
}

/* These three keep zero from giving an infinity (N2), and let NaN through. */
static ir_value logarithm(ir_builder *b, ir_value x) {
    return ir_op2(b, IR_FMAX, ir_float(b, -FLT_MAX), weft_ir_log2(b, weft_ir_abs(b, x)));
}

static ir_value power(ir_builder *b, ir_value base, ir_value exponent) {
    ir_value result = weft_ir_exp2(b, weft_sm3_multiply(b, exponent, logarithm(b, base)));
    return choose(b, base, SM3_EQUAL, 0, ir_op2(b, IR_FMIN, result, ir_float(b, FLT_MAX)), result);
}

static ir_vector normalize(ir_builder *b, ir_vector v) {
    ir_value scale = reciprocal_root(b, weft_sm3_dot(b, v, v, 3));
    scale = ir_op2(b, IR_FMIN, ir_float(b, FLT_MAX), scale);
    for (uint32_t c = 0; c < 4; c++)
        v.c[c] = weft_sm3_multiply(b, v.c[c], scale);
    return v;
}

static ir_vector lighting(ir_builder *b, ir_vector v) {
    const float max_exponent = 127.9961f; /* the largest 8.8 fixed-point exponent */
    ir_value zero = ir_float(b, 0), one = ir_float(b, 1);
    ir_value exponent = weft_ir_min(b, weft_ir_max(b, v.c[W], ir_float(b, -max_exponent)),
                                    ir_float(b, max_exponent));
    ir_value specular = choose(b, v.c[Y], SM3_GREATER, 0, power(b, v.c[Y], exponent), zero);
    return (ir_vector){{one, choose(b, v.c[X], SM3_GREATER, 0, v.c[X], zero),
                        choose(b, v.c[X], SM3_GREATER, 0, specular, zero), one}};
}

static ir_vector cross(ir_builder *b, ir_vector u, ir_vector v) {
    ir_vector result = {0};
    for (uint32_t c = 0; c < 3; c++) {
        uint32_t next = (c + 1) % 3, last = (c + 2) % 3;
        result.c[c] = ir_op2(b, IR_FSUB, weft_sm3_multiply(b, u.c[next], v.c[last]),
                             weft_sm3_multiply(b, u.c[last], v.c[next]));
    }
    return result;
}

/* Model 1 splits the exponent; later models give the power in every component. */
static ir_vector partial_exponential(sm3_machine *m, ir_value x) {
    ir_builder *b = m->b;
    if (!sm3_is(m->program, VS_1))
        return ir_splat(weft_ir_exp2(b, x));
    return (ir_vector){{weft_ir_exp2(b, ir_op1(b, IR_FLOOR, x)), weft_ir_fraction(b, x),
                        weft_ir_exp2(b, x), ir_float(b, 1)}};
}

static ir_vector transform(sm3_machine *m, const sm3_instruction *instruction, ir_vector v,
                           uint32_t columns) {
    ir_vector result = {0};
    sm3_operand row = instruction->sources[1];
    for (uint32_t c = 0; c < sm3_source_rows(instruction->op, 1); c++, row.index++)
        result.c[c] = weft_sm3_dot(m->b, v, weft_sm3_read(m, &row), columns);
    return result;
}

/* One component of an instruction that treats each alike. */
static ir_value calculate_component(ir_builder *b, const sm3_instruction *instruction, ir_value x,
                                    ir_value y, ir_value z) {
    switch (instruction->op) {
    case SM3_OP_ADD:
        return ir_op2(b, IR_FADD, x, y);
    case SM3_OP_SUB:
        return ir_op2(b, IR_FSUB, x, y);
    case SM3_OP_MUL:
        return weft_sm3_multiply(b, x, y);
    case SM3_OP_MAD:
        return weft_sm3_multiply_add(b, x, y, z);
    case SM3_OP_LRP:
        return weft_sm3_multiply_add(b, x, ir_op2(b, IR_FSUB, y, z), z);
    case SM3_OP_MIN:
        return weft_ir_min(b, x, y);
    case SM3_OP_MAX:
        return weft_ir_max(b, x, y);
    case SM3_OP_ABS:
        return weft_ir_abs(b, x);
    case SM3_OP_FRC:
        return weft_ir_fraction(b, x);
    case SM3_OP_SGN:
        return choose(b, x, SM3_LESS, 0, ir_float(b, -1),
                      one_where(b, ir_op2(b, IR_FNE, x, ir_float(b, 0))));
    case SM3_OP_SLT:
        return one_where(b, weft_sm3_compare(b, SM3_LESS, x, y));
    case SM3_OP_SGE:
        return one_where(b, weft_sm3_compare(b, SM3_GREATER | SM3_EQUAL, x, y));
    case SM3_OP_SETP:
        return weft_sm3_compare(b, instruction->comparison, x, y);
    case SM3_OP_CMP:
        return choose(b, x, SM3_GREATER | SM3_EQUAL, 0, y, z);
    case SM3_OP_CND:
        return choose(b, x, SM3_GREATER, 0.5f, y, z);
    case SM3_OP_DSX:
        return weft_ir_derivative(b, DERIVATIVE_X_COARSE, x);
    case SM3_OP_DSY:
        return weft_ir_derivative(b, DERIVATIVE_Y_COARSE, x);
    default: /* mov, mova and texcrd */
        return x;
    }
}

ir_vector weft_sm3_calculate(sm3_machine *m, const sm3_instruction *instruction,
                             const ir_vector sources[SM3_MAX_SOURCES]) {
    ir_builder *b = m->b;
    ir_vector u = sources[0], v = sources[1], result = {0};
    ir_value scalar = u.c[W]; /* A scalar source without a swizzle means w. */
    uint32_t mask = instruction->destination.mask;
    switch (instruction->op) {
    case SM3_OP_RCP:
        return ir_splat(ir_op2(b, IR_FDIV, ir_float(b, 1), scalar));
    case SM3_OP_RSQ:
        return ir_splat(reciprocal_root(b, scalar));
    case SM3_OP_EXP:
        return ir_splat(weft_ir_exp2(b, scalar));
    case SM3_OP_EXPP:
        return partial_exponential(m, scalar);
    case SM3_OP_LOG:
    case SM3_OP_LOGP:
        return ir_splat(logarithm(b, scalar));
    case SM3_OP_POW:
        return ir_splat(power(b, scalar, v.c[W]));
    case SM3_OP_SINCOS:
    case SM3_OP_SINCOS_2: /* Its other sources hold the coefficients of a series. */
        return (ir_vector){{weft_ir_cos(b, scalar), weft_ir_sin(b, scalar)}};
    case SM3_OP_DP2ADD:
        return ir_splat(ir_op2(b, IR_FADD, weft_sm3_dot(b, u, v, 2), sources[2].c[W]));
    case SM3_OP_DP3:
        return ir_splat(weft_sm3_dot(b, u, v, 3));
    case SM3_OP_DP4:
        return ir_splat(weft_sm3_dot(b, u, v, 4));
    case SM3_OP_M3X2:
    case SM3_OP_M3X3:
    case SM3_OP_M3X4:
        return transform(m, instruction, u, 3);
    case SM3_OP_M4X3:
    case SM3_OP_M4X4:
        return transform(m, instruction, u, 4);
    case SM3_OP_CRS:
        return cross(b, u, v);
    case SM3_OP_NRM:
        return normalize(b, u);
    case SM3_OP_LIT:
        return lighting(b, u);
    case SM3_OP_DST:
        return (ir_vector){{ir_float(b, 1), weft_sm3_multiply(b, u.c[Y], v.c[Y]), u.c[Z], v.c[W]}};
    default:
        for (uint32_t c = 0; c < 4; c++)
            if (mask >> c & 1)
                result.c[c] = calculate_component(b, instruction, u.c[c], v.c[c], sources[2].c[c]);
        return result;
    }
}
