#include "ir/unpacking.h"

static ir_value shifted(ir_builder *b, ir_op op, ir_value x, uint32_t count) {
    return count ? ir_by_bits(b, op, x, count) : x;
}

static ir_value normalized(ir_builder *b, ir_value code, uint32_t bits) {
    return ir_op2(b, IR_FDIV, ir_op1(b, IR_ITOF, code), ir_float(b, (float)((1u << bits) - 1)));
}

/* With a step more below zero than above, a negative code's value is the larger quotient. */
static ir_value snorm_floor(ir_builder *b, format_field field, ir_value code) {
    if (!has_extra_negative_step(field))
        return ir_float(b, -1);
    return ir_by_float(b, IR_FDIV, ir_op1(b, IR_ITOF, code), (float)snorm_negative_steps(field));
}

static ir_value from_srgb(ir_builder *b, format_field field, ir_value code) {
    weft_vec4 curve[256] = {0};
    for (uint32_t i = 0; i < COUNT_OF(curve); i++)
        curve[i].u[0] = weft_unpack_field(field, i);
    ir_call call = {.service = IR_SERVICE_TABLE_LOAD,
                    .slot = weft_ir_table(b, curve, COUNT_OF(curve)),
                    .arguments = {code}};
    ir_value results[IR_MAX_RESULTS];
    weft_ir_call(b, &call, results);
    return results[0];
}

static ir_value unpack_field(ir_builder *b, format_field field, ir_value word) {
    bool is_signed = field.type == FIELD_SNORM || field.type == FIELD_SINT;
    ir_value top = shifted(b, IR_SHL, word, 32 - field.bits - field.offset % 32);
    ir_value code = shifted(b, is_signed ? IR_SAR : IR_SHR, top, 32 - field.bits);
    switch (field.type) {
    case FIELD_UNORM:
        return normalized(b, code, field.bits);
    case FIELD_SNORM:
        return ir_op2(b, IR_FMAX, normalized(b, code, field.bits - 1), snorm_floor(b, field, code));
    case FIELD_SRGB:
        return from_srgb(b, field, code);
    case FIELD_FLOAT: /* The smallest floats are halves with no sign and a shorter fraction. */
        if (field.bits == 32)
            return code;
        return ir_op1(b, IR_FROM_HALF, shifted(b, IR_SHL, code, 15 - MIN(field.bits, 15)));
    default:
        return code;
    }
}

void weft_ir_unpack_texel(ir_builder *b, const format_info *format, const ir_value words[4],
                          ir_value value[4]) {
    uint32_t one = weft_format_type(format->format) == WEFT_TYPE_FLOAT ? float_bits(1) : 1;
    for (uint32_t c = 0; c < 4; c++) {
        format_field field = format->channels[c];
        value[c] = field.type == FIELD_NONE ? ir_bits(b, format->absent_ones >> c & 1 ? one : 0)
                                            : unpack_field(b, field, words[field.offset / 32]);
    }
}
