/* Reading the registers that only hull and domain shaders have. An index out of range reads zero.
 */
#include "ir/sm4/translator.h"

static void read_port(sm4_translator *t, sm4_register type, uint32_t port, ir_value point,
                      ir_value values[4]) {
    const lowering *state = t->state;
    if (type != SM4_REG_PATCH_CONSTANT) {
        state->host->control_point(state->host->user, t->b, sm4_is_output_port(state->shader, type),
                                   port, point, values);
        return;
    }
    for (uint32_t c = 0; c < 4; c++)
        values[c] = sm4_is_output_port(state->shader, type)
                        ? ir_get(t->b, state->outputs + 4 * port + c)
                        : t->inputs[port][c];
}

void weft_sm4_read_patch(sm4_translator *t, const sm4_operand *operand, uint32_t wanted,
                         ir_value components[4]) {
    const sm4_index *last = &operand->index[operand->index_count - 1];
    ir_value point = operand->index_count == 2 ? weft_sm4_index(t, operand->index) : IR_NONE;
    ir_value number = last->relative ? weft_sm4_index(t, last) : IR_NONE, values[4] = {0};
    uint32_t latest = SM4_NO_PORT;
    for (uint32_t n = 0; n < SM4_IO_REGISTERS; n++) {
        for (uint32_t c = 0; c < 4 && (number || n == last->offset); c++) {
            uint32_t port = sm4_port(t->program, operand->type, n, c, 0);
            if (!(wanted >> c & 1) || port == SM4_NO_PORT)
                continue;
            if (port != latest)
                read_port(t, operand->type, port, point, values);
            latest = port;
            components[c] = number ? ir_op3(t->b, IR_SELECT, ir_by_bits(t->b, IR_IEQ, number, n),
                                            values[c], components[c])
                                   : values[c];
        }
    }
}
