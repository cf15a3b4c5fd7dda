#include "base/error.h"
#include "ir/arithmetic.h"
#include "ir/lowering.h"

static ir_value helper_or_discarded(lowering *state) {
    ir_value discarded = ir_get(state->b, state->discarded);
    ir_value helpers = state->host->helpers;
    return helpers ? ir_op2(state->b, IR_OR, discarded, helpers) : discarded;
}

void weft_lower_discard(lowering *state, ir_value mask) {
    ir_builder *b = state->b;
    state->can_discard = true;
    ir_set(b, state->discarded, ir_op2(b, IR_OR, ir_get(b, state->discarded), mask));
    ir_exit_if(b, state->whole_shader, ir_op1(b, IR_WHOLE_QUAD, helper_or_discarded(state)));
}

ir_value weft_lower_may_write(lowering *state) {
    return weft_ir_not(state->b, helper_or_discarded(state));
}

void weft_lower_read_outputs(lowering *state, port_values *outputs) {
    for (uint32_t port = 0; port < state->shader->outputs.count; port++)
        for (uint32_t c = 0; c < 4; c++)
            (*outputs)[port][c] = state->shader->outputs.items[port].mask >> c & 1
                                      ? ir_get(state->b, state->outputs + 4 * port + c)
                                      : IR_NONE;
}

static void collect_colors(const weft_shader *shader, ir_builder *b, shader_results *results) {
    ir_value zero = ir_bits(b, 0), one = ir_float(b, 1);
    for (uint32_t target = 0; target < WEFT_MAX_TARGETS; target++)
        memcpy(results->colors[target], (ir_value[]){zero, zero, zero, one},
               sizeof *results->colors);
    for (uint32_t port = 0; port < shader->outputs.count; port++) {
        const weft_port *output = &shader->outputs.items[port];
        if (output->system_value != WEFT_SV_TARGET || output->semantic_index >= WEFT_MAX_TARGETS)
            continue;
        ir_value *color = results->colors[output->semantic_index];
        if (output->type != WEFT_TYPE_FLOAT && color[3] == one)
            color[3] = ir_bits(b, 1);
        for (uint32_t c = 0; c < 4; c++) {
            ir_value value = results->outputs[port][c];
            if (value) /* ps_1_x gives 0..1, whatever the target's format. */
                color[c] = shader->info.major == 1 ? weft_ir_saturate(b, value) : value;
        }
    }
}

weft_status weft_lower(const weft_shader *shader, const shader_host *host, ir_builder *b,
                       shader_results *results, weft_error *error) {
    WEFT_TRY(weft_shader_require_valid(shader, error));
    lowering state = {.shader = shader, .host = host, .b = b};
    state.outputs = weft_ir_variables(b, 4 * shader->outputs.count);
    state.discarded = weft_ir_variables(b, 1);
    state.whole_shader = weft_ir_block(b);
    if (host->skipped)
        ir_exit_if(b, state.whole_shader, host->skipped);
    WEFT_TRY((shader->dxil  ? weft_lower_dxil
              : shader->sm4 ? weft_lower_sm4
                            : weft_lower_sm3)(&state, error));
    weft_ir_end(b);
    weft_lower_read_outputs(&state, &results->outputs);
    collect_colors(shader, b, results);
    results->discarded = state.can_discard ? ir_get(b, state.discarded) : IR_NONE;
    return weft_ir_status(b, error);
}
