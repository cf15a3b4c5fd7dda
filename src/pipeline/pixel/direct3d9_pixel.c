#include "pipeline/pixel/direct3d9_pixel.h"

#include "ir/arithmetic.h"
#include "pipeline/direct3d9.h"

enum { ALPHA = 3, LEAST_ALPHA_BITS = 8 };

#define LOG2_E 1.44269504f

/* The alpha test has the precision of a normalized target 0, and at least the reference's (N7). */
static uint32_t alpha_steps_of(const weft_view *target) {
    const format_field *channels = target ? target->format->channels : NULL;
    if (!channels || channels[0].type == FIELD_FLOAT)
        return 0;
    return UINT32_MAX >> (32 - MAX(channels[0].bits, LEAST_ALPHA_BITS));
}

void weft_plan_direct3d9_pixel(direct3d9_key *key, const weft_draw_desc *desc) {
    const weft_direct3d9_state *state = direct3d9_state_of(desc);
    if (has_alpha_test(state)) {
        key->alpha_compare = state->alpha_compare;
        key->alpha_steps = alpha_steps_of(desc->targets[0]);
    }
    key->fog = fog_mode_of(desc);
    key->fog_uses_depth = key->fog != WEFT_FOG_OFF && state->fog_uses_depth;
    key->projected_stages = projected_stages_of(desc);
}

void weft_direct3d9_pixel_parameters(const weft_draw_desc *desc,
                                     uint32_t parameters[PARAMETER_COUNT]) {
    const weft_direct3d9_state *state = direct3d9_state_of(desc);
    parameters[PARAMETER_ALPHA_REFERENCE] = float_bits(state->alpha_reference);
    memcpy(parameters + PARAMETER_FOG_COLOR, state->fog_color, sizeof state->fog_color);
    parameters[PARAMETER_FOG_START] = float_bits(state->fog_start);
    parameters[PARAMETER_FOG_END] = float_bits(state->fog_end);
    parameters[PARAMETER_FOG_DENSITY] = float_bits(state->fog_density);
}

/* A shader that runs alone is at depth 0, with a w of 1. */
static ir_value fog_distance(const direct3d9_key *key, const vertex_layout *layout, ir_builder *b) {
    if (key->fog_uses_depth)
        return layout ? ir_input(b, PIXEL_Z) : ir_float(b, 0);
    return layout ? ir_input(b, PIXEL_W) : ir_float(b, 1);
}

/* The weight of the shader's colour, not yet clamped. If start is end, linear fog is +INF before
 * them, and NaN or -INF from there on. */
static ir_value fog_factor(const direct3d9_key *key, const vertex_layout *layout, ir_builder *b) {
    if (layout && key->fog == WEFT_FOG_VERTEX)
        return ir_input(b, PIXEL_WORDS + layout->fog);
    ir_value distance = fog_distance(key, layout, b);
    if (key->fog == WEFT_FOG_LINEAR) {
        ir_value end = ir_parameter(b, PARAMETER_FOG_END);
        return ir_op2(b, IR_FDIV, ir_op2(b, IR_FSUB, end, distance),
                      ir_op2(b, IR_FSUB, end, ir_parameter(b, PARAMETER_FOG_START)));
    }
    ir_value exponent = ir_op2(b, IR_FMUL, distance, ir_parameter(b, PARAMETER_FOG_DENSITY));
    if (key->fog == WEFT_FOG_EXP2)
        exponent = ir_op2(b, IR_FMUL, exponent, exponent);
    return weft_ir_exp2(b, ir_by_float(b, IR_FMUL, exponent, -LOG2_E));
}

/* Exact at factors of 0 and 1. */
static void apply_fog(const direct3d9_key *key, const vertex_layout *layout, ir_value color[4],
                      ir_builder *b) {
    ir_value factor = weft_ir_saturate(b, fog_factor(key, layout, b));
    ir_value fog_weight = ir_op2(b, IR_FSUB, ir_float(b, 1), factor);
    for (uint32_t c = 0; c < ALPHA; c++)
        color[c] = ir_op3(b, IR_FMA, color[c], factor,
                          ir_op2(b, IR_FMUL, ir_parameter(b, PARAMETER_FOG_COLOR + c), fog_weight));
}

/* Rounds as a target's texel is rounded, but leaves the code as a float. */
static ir_value quantize_alpha(ir_builder *b, ir_value alpha, uint32_t steps) {
    if (!steps)
        return alpha;
    ir_value scaled = ir_by_float(b, IR_FMUL, weft_ir_saturate(b, alpha), (float)steps);
    return ir_op1(b, IR_FLOOR, ir_by_float(b, IR_FADD, scaled, 0.5f));
}

static ir_value passes_alpha_test(const direct3d9_key *key, ir_value alpha, ir_builder *b) {
    ir_value x = quantize_alpha(b, alpha, key->alpha_steps);
    ir_value y = quantize_alpha(b, ir_parameter(b, PARAMETER_ALPHA_REFERENCE), key->alpha_steps);
    switch (key->alpha_compare) {
    case WEFT_COMPARE_LESS:
        return ir_op2(b, IR_FLT, x, y);
    case WEFT_COMPARE_EQUAL:
        return ir_op2(b, IR_FEQ, x, y);
    case WEFT_COMPARE_LESS_EQUAL:
        return ir_op2(b, IR_FLE, x, y);
    case WEFT_COMPARE_GREATER:
        return ir_op2(b, IR_FLT, y, x);
    case WEFT_COMPARE_NOT_EQUAL:
        return ir_op2(b, IR_FNE, x, y);
    case WEFT_COMPARE_GREATER_EQUAL:
        return ir_op2(b, IR_FLE, y, x);
    default:
        return ir_bits(b, 0);
    }
}

void weft_build_direct3d9_pixel(const direct3d9_key *key, const vertex_layout *layout,
                                shader_results *results, ir_builder *b) {
    if (key->fog != WEFT_FOG_OFF)
        apply_fog(key, layout, results->colors[0], b);
    if (key->alpha_compare == WEFT_COMPARE_DEFAULT)
        return;
    ir_value fails = weft_ir_not(b, passes_alpha_test(key, results->colors[0][ALPHA], b));
    results->discarded = results->discarded ? ir_op2(b, IR_OR, results->discarded, fails) : fails;
}
