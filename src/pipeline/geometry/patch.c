#include "pipeline/geometry/patch.h"

void weft_load_control_point(ir_builder *b, bool is_output, const uint16_t words[4], ir_value index,
                             ir_value values[4]) {
    ir_call call = {.service = IR_SERVICE_HOST, .op = is_output, .arguments = {index}};
    memcpy(call.inputs, words, sizeof call.inputs);
    weft_ir_call(b, &call, values);
}

void weft_serve_control_point(void *user, const service_call *call) {
    const patch_reader *reader = user;
    const patch *const *patches = reader->lanes[call->worker];
    const uint32_t *indices = call->arguments[0];
    patch_section from = call->call->op ? reader->layout->outputs : reader->layout->inputs;
    for (uint32_t c = 0; c < 4; c++) {
        uint32_t *to = call->results[c], word = call->call->inputs[c];
        uint32_t count = word == NO_WORD ? 0 : from.count;
        for (uint32_t lane = 0; to && lane < call->count; lane++)
            to[lane] = indices[lane] < count
                           ? patches[lane]->words[from.first + indices[lane] * from.stride + word]
                           : 0;
    }
}
