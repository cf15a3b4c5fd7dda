/* What models 4 to 6 ask of the pipeline in the same way. */
#include "ir/lowering.h"

address_form weft_address_form(weft_shape shape) {
    static const address_form forms[WEFT_SHAPE_CUBE_ARRAY + 1] = {
        [WEFT_SHAPE_BUFFER] = {1},
        [WEFT_SHAPE_1D] = {1},
        [WEFT_SHAPE_1D_ARRAY] = {1, true},
        [WEFT_SHAPE_2D] = {2},
        [WEFT_SHAPE_2D_ARRAY] = {2, true},
        [WEFT_SHAPE_2DMS] = {2},
        [WEFT_SHAPE_2DMS_ARRAY] = {2, true},
        [WEFT_SHAPE_3D] = {3},
        [WEFT_SHAPE_CUBE] = {3},
        [WEFT_SHAPE_CUBE_ARRAY] = {3, true},
    };
    return forms[shape];
}

/* The low four bits, as a signed number. */
static ir_value snapped_offset(ir_builder *b, ir_value x) {
    return ir_by_bits(b, IR_SAR, ir_by_bits(b, IR_SHL, x, 28), 28);
}

input_location weft_lower_snapped_location(ir_builder *b, ir_value x, ir_value y) {
    input_location where = {.kind = AT_OFFSET, .offset = {snapped_offset(b, x)}};
    where.offset[1] = snapped_offset(b, y);
    return where;
}

uint32_t weft_lower_sample_count(const lowering *state) {
    return MIN(MAX(state->host->sample_count, 1), WEFT_MAX_SAMPLES);
}

void weft_lower_sample_position(lowering *state, ir_value index, ir_value position[4]) {
    if (!state->sample_positions) {
        weft_vec4 positions[WEFT_MAX_SAMPLES] = {0};
        uint32_t samples = weft_lower_sample_count(state);
        for (uint32_t n = 0; n < samples; n++) {
            int8_t sixteenths[2];
            weft_sample_position(samples, n, sixteenths);
            positions[n] = (weft_vec4){{(float)sixteenths[0] / 16, (float)sixteenths[1] / 16}};
        }
        state->sample_positions = weft_ir_table(state->b, positions, samples) + 1;
    }
    ir_call call = {IR_SERVICE_TABLE_LOAD, state->sample_positions - 1, .arguments = {index}};
    weft_ir_call(state->b, &call, position);
}

void weft_lower_emit(lowering *state, uint32_t stream, bool emits, bool cuts) {
    const shader_host *host = state->host;
    if (emits && host->emit) {
        port_values outputs;
        weft_lower_read_outputs(state, &outputs);
        host->emit(host->user, state->b, stream, &outputs);
    }
    if (cuts && host->cut)
        host->cut(host->user, state->b, stream);
}
