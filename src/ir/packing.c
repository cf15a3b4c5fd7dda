#include "ir/packing.h"

#include "format/srgb.h"
#include "ir/arithmetic.h"

/* weft_pack_field rounds the product before it adds the half. For up to 16 bits, that never
 * changes the whole part. */
static ir_value quantize(ir_builder *b, ir_value unit, uint32_t largest) {
    return ir_op1(b, IR_FTOI,
                  ir_op3(b, IR_FMA, unit, ir_float(b, (float)largest), ir_float(b, 0.5f)));
}

/* x * (2^24 - 1) + 1/2 is whole + (fraction - x + 1/2), and each comparison here is exact. */
static ir_value quantize_to_24_bits(ir_builder *b, ir_value x) {
    ir_value scaled = ir_by_float(b, IR_FMUL, x, 0x1p24f), whole = ir_op1(b, IR_FLOOR, scaled);
    ir_value fraction = ir_op2(b, IR_FSUB, scaled, whole);
    ir_value goes_up = ir_op2(b, IR_FLE, x, ir_by_float(b, IR_FSUB, fraction, 0.5f));
    ir_value goes_down = ir_op2(b, IR_FLT, fraction, ir_by_float(b, IR_FSUB, x, 0.5f));
    return ir_op2(b, IR_IADD, ir_op2(b, IR_ISUB, ir_op1(b, IR_FTOI, whole), goes_up), goes_down);
}

static ir_value pack_snorm(ir_builder *b, ir_value x, uint32_t largest, uint32_t negative_steps) {
    ir_value magnitude = weft_ir_saturate(b, weft_ir_abs(b, x));
    ir_value code = quantize(b, magnitude, largest), is_negative = ir_by_float(b, IR_FLT, x, 0);
    if (negative_steps != largest)
        code = ir_op3(b, IR_SELECT, is_negative, quantize(b, magnitude, negative_steps), code);
    return ir_op2(b, IR_ISUB, ir_op2(b, IR_XOR, code, is_negative), is_negative);
}

/* A cubic in the fourth root is within 0.2 of the curve, so its whole part is the code or one
 * less, and the threshold of the next code decides. */
static ir_value pack_srgb(ir_builder *b, ir_value x, uint32_t next_thresholds) {
    static const float curve[] = {-18.61467f, 66.77036f, 240.6829f, -33.92052f};
    x = weft_ir_saturate(b, x);
    ir_value root = ir_op1(b, IR_FSQRT, ir_op1(b, IR_FSQRT, x));
    ir_value curved = weft_ir_polynomial(b, root, curve, COUNT_OF(curve));
    const float linear_slope = 12.92f, linear_end = 0.0031308f; /* sRGB's segment near black */
    ir_value straight = ir_by_float(b, IR_FMUL, x, linear_slope * 255);
    ir_value estimate =
        ir_op3(b, IR_SELECT, ir_by_float(b, IR_FLT, x, linear_end), straight, curved);
    ir_value code = ir_op1(b, IR_FTOI, estimate), next[IR_MAX_RESULTS];
    weft_ir_call(b, &(ir_call){IR_SERVICE_TABLE_LOAD, next_thresholds, .arguments = {code}}, next);
    return ir_op2(b, IR_ISUB, code, ir_op2(b, IR_FLE, next[0], x));
}

static uint32_t add_srgb_table(ir_builder *b) {
    weft_vec4 next_thresholds[256] = {0};
    for (int code = 0; code < 256; code++)
        next_thresholds[code].f[0] = weft_srgb_thresholds[code + 1];
    return weft_ir_table(b, next_thresholds, COUNT_OF(next_thresholds));
}

/* The 10- and 11-bit floats are halves with no sign and a shorter fraction. */
static ir_value pack_float(ir_builder *b, ir_value x, uint32_t bits) {
    if (bits >= 16)
        return bits == 32 ? x : ir_op1(b, IR_TO_HALF, x);
    ir_value magnitude = ir_op2(b, IR_ANDN, ir_by_float(b, IR_FLT, x, 0), weft_ir_abs(b, x));
    return ir_by_bits(b, IR_SHR, ir_op1(b, IR_TO_HALF, magnitude), 15 - bits);
}

static ir_value pack_field(ir_builder *b, format_field field, ir_value x, uint32_t srgb_table) {
    uint32_t ones = UINT32_MAX >> (32 - field.bits);
    switch ((field_type)field.type) {
    case FIELD_UNORM:
        x = weft_ir_saturate(b, x);
        return field.bits == 24 ? quantize_to_24_bits(b, x) : quantize(b, x, ones);
    case FIELD_SNORM:
        return ir_by_bits(b, IR_AND, pack_snorm(b, x, ones >> 1, snorm_negative_steps(field)),
                          ones);
    case FIELD_SRGB:
        return pack_srgb(b, x, srgb_table);
    case FIELD_SINT:
        x = ir_by_bits(b, IR_IMAX, ir_by_bits(b, IR_IMIN, x, ones >> 1), ~(ones >> 1));
        return ir_by_bits(b, IR_AND, x, ones);
    case FIELD_FLOAT:
        return pack_float(b, x, field.bits);
    default:
        return ir_by_bits(b, IR_UMIN, x, ones);
    }
}

void weft_ir_pack_texel(ir_builder *b, const format_info *format, const ir_value value[4],
                        ir_value words[4]) {
    format_field first = format->channels[0];
    uint32_t srgb_table = first.type == FIELD_SRGB ? add_srgb_table(b) : 0;
    for (uint32_t word = 0; word < 4; word++)
        words[word] = 4 * word < format->block_bytes ? ir_bits(b, 0) : IR_NONE;
    for (uint32_t c = 0; c < 4; c++) {
        format_field field = format->channels[c];
        bool repeats = c > 0 && first.type != FIELD_NONE && field.offset == first.offset;
        if (field.type == FIELD_NONE || repeats || value[c] == IR_NONE)
            continue;
        ir_value code = pack_field(b, field, value[c], srgb_table);
        ir_value *word = &words[field.offset / 32];
        *word = ir_op2(b, IR_OR, *word, ir_by_bits(b, IR_SHL, code, field.offset % 32));
    }
}
