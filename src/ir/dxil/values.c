/* Reading and setting values, and changing their widths. */
#include <math.h>
#include <stdio.h>

#include "base/float_math.h"
#include "ir/dxil/translator.h"

void weft_dxil_literal_words(const dxil_translator *t, const dxil_type *type, uint64_t bits,
                             uint32_t words[2]) {
    if (type->kind == DXIL_I1)
        bits = bits ? UINT32_MAX : 0;
    else if (type->kind == DXIL_HALF && !is_native_16(t, type))
        bits = float_bits(half_to_float((uint16_t)bits));
    words[0] = (uint32_t)bits;
    words[1] = (uint32_t)(bits >> 32);
}

void weft_dxil_read(dxil_translator *t, uint32_t index, ir_value *words) {
    const dxil_value *value = &t->module->values.items[index];
    uint32_t count = value->type->words, bits[DXIL_MAX_VALUE_WORDS] = {0};
    if (value->kind == DXIL_RESULT) {
        const lowered_result *made = &t->results[value->index];
        for (uint32_t i = 0; i < count; i++)
            words[i] =
                ir_is_visible(t->b, made->words[i]) ? made->words[i] : ir_get(t->b, made->kept + i);
        return;
    }
    if (value->type->kind == DXIL_POINTER)
        bits[0] = weft_dxil_constant_address(t->module, index).word;
    else /* What is undefined reads as zero. */
        weft_dxil_literal_words(t, value->type, value->bits, bits);
    for (uint32_t i = 0; i < count; i++)
        words[i] = ir_bits(t->b, bits[i]);
}

scalar weft_dxil_operand(dxil_translator *t, uint32_t n) {
    ir_value words[DXIL_MAX_VALUE_WORDS] = {IR_NONE};
    weft_dxil_read(t, t->instruction->operands[n], words);
    return (scalar){words[0], words[1]};
}

/* A scalar, or the first members of a struct. One of 64 bits shows as two unsigned words. */
static void report_result(dxil_translator *t, const ir_value *words) {
    const lowering_observer *observer = t->state->host->observer;
    const dxil_type *whole = result_type(t);
    const dxil_type *type = whole->kind == DXIL_STRUCT ? whole->members[0].type : whole;
    if (!observer || !observer->wrote || !dxil_is_scalar(type))
        return;
    ir_value values[4] = {IR_NONE};
    for (uint32_t c = 0; c < MIN(whole->words, 4); c++)
        values[c] = type->words == 1 ? weft_dxil_widen(t, type, words[c], false) : words[c];
    weft_type shown = type->words > 1       ? WEFT_TYPE_UINT
                      : dxil_is_float(type) ? WEFT_TYPE_FLOAT
                                            : WEFT_TYPE_SINT;
    char name[16];
    snprintf(name, sizeof name, "%%%u", t->module->values.items[t->instruction->result].index);
    observer->wrote(observer->user, t->b, name, shown, values);
}

void weft_dxil_give(dxil_translator *t, const ir_value *words) {
    lowered_result *made = &t->results[t->instruction - t->module->instructions.items];
    uint32_t count = result_type(t)->words;
    memcpy(made->words, words, count * sizeof *words);
    if (made->leaves_loop) {
        if (!made->feeds_phi)
            made->kept = weft_ir_variables(t->b, count);
        for (uint32_t i = 0; i < count; i++)
            ir_set(t->b, made->kept + i, words[i]);
    }
    report_result(t, words);
}

ir_value weft_dxil_widen(dxil_translator *t, const dxil_type *type, ir_value x, bool is_signed) {
    uint32_t spare = 32 - dxil_width(type);
    if (dxil_is_float(type))
        return is_native_16(t, type) ? ir_op1(t->b, IR_FROM_HALF, x) : x;
    if (type->kind == DXIL_I1)
        return is_signed ? x : ir_by_bits(t->b, IR_AND, x, 1);
    if (!is_signed || !spare)
        return x;
    return ir_by_bits(t->b, IR_SAR, ir_by_bits(t->b, IR_SHL, x, spare), spare);
}

/* Adding 2^13 times its power of two leaves a float the ten bits of fraction that a half has. */
static ir_value nearest_half(ir_builder *b, ir_value x) {
    ir_value magnitude = weft_ir_abs(b, x), power = ir_by_bits(b, IR_AND, x, FLOAT_EXPONENT);
    power = ir_by_float(b, IR_UMIN, ir_by_float(b, IR_UMAX, power, 0x1p-14f), 0x1p15f);
    ir_value shifter = ir_by_float(b, IR_FMUL, power, 0x1p13f);
    ir_value rounded = ir_op2(b, IR_FSUB, ir_op2(b, IR_FADD, magnitude, shifter), shifter);
    ir_value overflows = ir_op2(b, IR_FLE, ir_float(b, 0x1p16f), rounded);
    rounded = ir_op3(b, IR_SELECT, overflows, ir_float(b, INFINITY), rounded);
    return ir_op1(b, IR_TO_HALF, ir_op2(b, IR_OR, rounded, ir_by_bits(b, IR_AND, x, FLOAT_SIGN)));
}

ir_value weft_dxil_narrow(dxil_translator *t, const dxil_type *type, ir_value x) {
    if (dxil_is_float(type))
        return is_native_16(t, type) ? nearest_half(t->b, x) : x;
    if (type->kind == DXIL_I1)
        return weft_ir_nonzero(t->b, ir_by_bits(t->b, IR_AND, x, 1));
    return dxil_width(type) < 32 ? ir_by_bits(t->b, IR_AND, x, (1u << dxil_width(type)) - 1) : x;
}

/* What an integer of more than 32 bits has in its high word. */
static dxil_type upper_part(const dxil_type *type) {
    return (dxil_type){DXIL_I32, .odd_width = dxil_width(type) - 32};
}

scalar weft_dxil_truncate(dxil_translator *t, const dxil_type *type, scalar x) {
    if (type->kind != DXIL_I64)
        return (scalar){weft_dxil_narrow(t, type, x.low)};
    dxil_type upper = upper_part(type);
    return (scalar){x.low, weft_dxil_narrow(t, &upper, x.high)};
}

scalar weft_dxil_extend(dxil_translator *t, const dxil_type *type, scalar x, bool is_signed) {
    if (type->kind == DXIL_I64) {
        dxil_type upper = upper_part(type);
        return (scalar){x.low, weft_dxil_widen(t, &upper, x.high, is_signed)};
    }
    ir_value low = weft_dxil_widen(t, type, x.low, is_signed);
    return (scalar){low, is_signed ? ir_by_bits(t->b, IR_SAR, low, 31) : ir_bits(t->b, 0)};
}
