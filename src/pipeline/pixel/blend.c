#include "pipeline/pixel/blend.h"

#include "ir/arithmetic.h"

enum { ALPHA = 3 };

static weft_blend_equation with_defaults(weft_blend_equation equation) {
    return (weft_blend_equation){equation.source ? equation.source : WEFT_BLEND_ONE,
                                 equation.destination ? equation.destination : WEFT_BLEND_ZERO,
                                 equation.op ? equation.op : WEFT_BLEND_OP_ADD};
}

static bool takes_source(weft_blend_equation equation) {
    equation = with_defaults(equation);
    return equation.source == WEFT_BLEND_ONE && equation.destination == WEFT_BLEND_ZERO &&
           equation.op == WEFT_BLEND_OP_ADD;
}

bool weft_blend_has_equation(const weft_target_blend *blend) {
    return !takes_source(blend->color) || !takes_source(blend->alpha);
}

bool weft_blend_is_on(const weft_target_blend *blend) {
    return blend->has_logic_op || weft_blend_has_equation(blend);
}

bool weft_blend_is_dual_source(const weft_target_blend *blend) {
    return MAX(blend->color.source, blend->color.destination) >= WEFT_BLEND_SRC1_COLOR ||
           MAX(blend->alpha.source, blend->alpha.destination) >= WEFT_BLEND_SRC1_COLOR;
}

static ir_value one_minus(ir_builder *b, ir_value x) {
    return ir_op2(b, IR_FSUB, ir_float(b, 1), x);
}

static ir_value factor_of(ir_builder *b, weft_blend_factor factor, const blend_operands *in,
                          uint32_t channel) {
    switch (factor) {
    case WEFT_BLEND_ZERO:
        return ir_float(b, 0);
    case WEFT_BLEND_DEFAULT:
    case WEFT_BLEND_ONE:
        return ir_float(b, 1);
    case WEFT_BLEND_SRC_COLOR:
        return in->source[channel];
    case WEFT_BLEND_SRC_ALPHA:
        return in->source[ALPHA];
    case WEFT_BLEND_DEST_ALPHA:
        return in->destination[ALPHA];
    case WEFT_BLEND_DEST_COLOR:
        return in->destination[channel];
    case WEFT_BLEND_CONSTANT:
        return in->constant[channel];
    case WEFT_BLEND_SRC1_COLOR:
        return in->second_source[channel];
    case WEFT_BLEND_SRC1_ALPHA:
        return in->second_source[ALPHA];
    case WEFT_BLEND_SRC_ALPHA_SAT:
        if (channel == ALPHA)
            return ir_float(b, 1);
        return weft_ir_min(b, in->source[ALPHA], one_minus(b, in->destination[ALPHA]));
    default: /* Each inverse comes just after the factor that it inverts. */
        return one_minus(b, factor_of(b, factor - 1, in, channel));
    }
}

static ir_value blend_channel(ir_builder *b, weft_blend_equation equation, const blend_operands *in,
                              uint32_t channel) {
    ir_value source = in->source[channel], destination = in->destination[channel];
    if (equation.op == WEFT_BLEND_OP_MIN)
        return weft_ir_min(b, source, destination);
    if (equation.op == WEFT_BLEND_OP_MAX)
        return weft_ir_max(b, source, destination);
    source = ir_op2(b, IR_FMUL, source, factor_of(b, equation.source, in, channel));
    destination = ir_op2(b, IR_FMUL, destination, factor_of(b, equation.destination, in, channel));
    if (equation.op == WEFT_BLEND_OP_REV_SUBTRACT)
        return ir_op2(b, IR_FSUB, destination, source);
    return ir_op2(b, equation.op == WEFT_BLEND_OP_ADD ? IR_FADD : IR_FSUB, source, destination);
}

/* Values enter the blend within the range of a fixed-point target; NaN becomes 0. */
static ir_value limit_to_format(ir_builder *b, const format_info *format, ir_value x) {
    field_type type = format->channels[format->channels[0].type ? 0 : ALPHA].type;
    if (type == FIELD_FLOAT)
        return x;
    if (type != FIELD_SNORM)
        return weft_ir_saturate(b, x);
    x = ir_op2(b, IR_AND, x, ir_op2(b, IR_FEQ, x, x));
    return ir_op2(b, IR_FMIN, ir_op2(b, IR_FMAX, x, ir_float(b, -1)), ir_float(b, 1));
}

static ir_value logic_op(ir_builder *b, weft_logic_op op, ir_value s, ir_value d) {
    switch (op) {
    case WEFT_LOGIC_CLEAR:
        return ir_bits(b, 0);
    case WEFT_LOGIC_COPY:
        return s;
    case WEFT_LOGIC_NOOP:
        return d;
    case WEFT_LOGIC_AND:
        return ir_op2(b, IR_AND, s, d);
    case WEFT_LOGIC_OR:
        return ir_op2(b, IR_OR, s, d);
    case WEFT_LOGIC_XOR:
        return ir_op2(b, IR_XOR, s, d);
    case WEFT_LOGIC_AND_REVERSE:
        return ir_op2(b, IR_ANDN, d, s);
    case WEFT_LOGIC_AND_INVERTED:
        return ir_op2(b, IR_ANDN, s, d);
    case WEFT_LOGIC_OR_REVERSE:
        return ir_op2(b, IR_OR, s, weft_ir_not(b, d));
    case WEFT_LOGIC_OR_INVERTED:
        return ir_op2(b, IR_OR, weft_ir_not(b, s), d);
    default: /* Each of the others comes just after the one that it inverts. */
        return weft_ir_not(b, logic_op(b, op - 1, s, d));
    }
}

/* The channel's low bits count, where packing would clamp (§17.7.1). */
static void combine_bits(ir_builder *b, weft_logic_op op, const format_info *format,
                         const blend_operands *in, ir_value result[4]) {
    for (uint32_t c = 0; c < 4; c++) {
        uint32_t ones = (uint32_t)((UINT64_C(1) << format->channels[c].bits) - 1);
        result[c] = ir_by_bits(b, IR_AND, logic_op(b, op, in->source[c], in->destination[c]), ones);
    }
}

void weft_ir_blend(ir_builder *b, const weft_target_blend *blend, const format_info *format,
                   const blend_operands *operands, ir_value result[4]) {
    if (blend->has_logic_op) {
        combine_bits(b, blend->logic_op, format, operands, result);
        return;
    }
    blend_operands in = *operands;
    for (uint32_t c = 0; c < 4; c++) {
        in.source[c] = limit_to_format(b, format, in.source[c]);
        in.second_source[c] = limit_to_format(b, format, in.second_source[c]);
        in.constant[c] = limit_to_format(b, format, in.constant[c]);
    }
    for (uint32_t c = 0; c < 4; c++)
        result[c] =
            blend_channel(b, with_defaults(c == ALPHA ? blend->alpha : blend->color), &in, c);
}
