/* Instructions on doubles. A register holds two, in .xy and .zw, each with its low word first. */
#include "ir/sm4/translator.h"

static const uint8_t operations[SM4_OPCODE_COUNT] = {
    [SM4_OP_DADD] = DOUBLE_ADD,        [SM4_OP_DMUL] = DOUBLE_MULTIPLY,
    [SM4_OP_DDIV] = DOUBLE_DIVIDE,     [SM4_OP_DRCP] = DOUBLE_RECIPROCAL,
    [SM4_OP_DFMA] = DOUBLE_FMA,        [SM4_OP_DMIN] = DOUBLE_MIN,
    [SM4_OP_DMAX] = DOUBLE_MAX,        [SM4_OP_DEQ] = DOUBLE_EQ,
    [SM4_OP_DNE] = DOUBLE_NE,          [SM4_OP_DLT] = DOUBLE_LT,
    [SM4_OP_DGE] = DOUBLE_GE,          [SM4_OP_DTOF] = DOUBLE_TO_FLOAT,
    [SM4_OP_DTOI] = DOUBLE_TO_INT,     [SM4_OP_DTOU] = DOUBLE_TO_UINT,
    [SM4_OP_FTOD] = DOUBLE_FROM_FLOAT, [SM4_OP_ITOD] = DOUBLE_FROM_INT,
    [SM4_OP_UTOD] = DOUBLE_FROM_UINT,
};

/* Works on the first or the second double of each source; a 32-bit source has them in x and y. */
static void compute(sm4_translator *t, uint32_t which, ir_value result[IR_MAX_RESULTS]) {
    sm4_opcode opcode = t->instruction->opcode;
    ir_call call = {IR_SERVICE_DOUBLE, .op = operations[opcode]};
    ir_value *words = call.arguments;
    for (uint32_t n = 1; n < t->instruction->operand_count; n++) {
        bool is_double = sm4_operand_letter(opcode, n) == 'd';
        ir_value values[4];
        weft_sm4_read(t, n, is_double ? MASK_XY << 2 * which : MASK_X << which, values);
        words[2 * n - 2] = values[is_double ? 2 * which : which];
        words[2 * n - 1] = is_double ? values[2 * which + 1] : IR_NONE;
    }
    if (opcode == SM4_OP_DMOV) {
        result[0] = words[0];
        result[1] = words[1];
    } else if (opcode == SM4_OP_DMOVC) {
        ir_value condition = weft_ir_nonzero(t->b, words[0]);
        result[0] = ir_op3(t->b, IR_SELECT, condition, words[2], words[4]);
        result[1] = ir_op3(t->b, IR_SELECT, condition, words[3], words[5]);
    } else {
        weft_ir_call(t->b, &call, result);
    }
}

static void saturate(sm4_translator *t, ir_value words[IR_MAX_RESULTS]) {
    ir_call call = {IR_SERVICE_DOUBLE, .op = DOUBLE_SATURATE, .arguments = {words[0], words[1]}};
    weft_ir_call(t->b, &call, words);
}

void weft_sm4_lower_double(sm4_translator *t) {
    bool gives_doubles = sm4_operand_letter(t->instruction->opcode, 0) == 'D';
    uint32_t mask = sm4_written(t, 0), written = 0;
    ir_value values[4] = {0}, result[IR_MAX_RESULTS];
    for (uint32_t c = 0; c < 4; c += 1 + gives_doubles) {
        if (!(mask >> c & 1))
            continue;
        compute(t, gives_doubles ? c / 2 : written++, result);
        if (gives_doubles && sm4_saturates(t->instruction))
            saturate(t, result);
        memcpy(&values[c], result, (1 + gives_doubles) * sizeof *result);
    }
    weft_sm4_write(t, weft_sm4_result_type(t), values);
}
