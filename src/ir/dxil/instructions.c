/* Hands each instruction to the part that lowers it, and lowers those that only move values. */
#include "ir/dxil/translator.h"

static void lower_call(dxil_translator *t) {
    static void (*const parts[])(dxil_translator *, dxil_op) = {
#define ARITHMETIC(number, ...) [number] = weft_dxil_lower_arithmetic,
#define STAGE(number, ...) [number] = weft_dxil_lower_stage,
#define HANDLE(number, ...) [number] = weft_dxil_lower_handle,
#define TEXTURE(number, ...) [number] = weft_dxil_lower_texture,
#define BUFFER(number, ...) [number] = weft_dxil_lower_buffer,
#define WAVE(number, ...) [number] = weft_dxil_lower_wave,
        DXIL_ARITHMETIC_OPERATIONS(ARITHMETIC) DXIL_STAGE_OPERATIONS(STAGE)
            DXIL_HANDLE_OPERATIONS(HANDLE) DXIL_TEXTURE_OPERATIONS(TEXTURE)
                DXIL_BUFFER_OPERATIONS(BUFFER) DXIL_WAVE_OPERATIONS(WAVE)};
    uint32_t op = weft_dxil_called_op(t->module, t->instruction);
    if (op != DXIL_NONE) /* Any other call only marks a variable's lifetime. */
        parts[op](t, op);
}

static void lower_move(dxil_translator *t) {
    const dxil_instruction *instruction = t->instruction;
    ir_value words[DXIL_MAX_VALUE_WORDS], others[DXIL_MAX_VALUE_WORDS];
    uint32_t count = result_type(t)->words, first = 0;
    if (instruction->opcode == DXIL_PHI) {
        for (uint32_t i = 0; i < count; i++)
            words[i] =
                ir_get(t->b, t->results[instruction - t->module->instructions.items].incoming + i);
    } else if (instruction->opcode == DXIL_SELECT) {
        ir_value condition = weft_dxil_operand(t, 0).low;
        weft_dxil_read(t, instruction->operands[1], words);
        weft_dxil_read(t, instruction->operands[2], others);
        for (uint32_t i = 0; i < count; i++)
            words[i] = ir_op3(t->b, IR_SELECT, condition, words[i], others[i]);
    } else {
        uint32_t member = operand_type(t, 0)->members[instruction->detail].word;
        weft_dxil_read(t, instruction->operands[0], words);
        if (instruction->opcode == DXIL_INSERT)
            weft_dxil_read(t, instruction->operands[1], words + member);
        else
            first = member;
    }
    weft_dxil_give(t, words + first);
}

void weft_dxil_lower_instruction(dxil_translator *t) {
    uint32_t detail = t->instruction->detail;
    dxil_opcode opcode = t->instruction->opcode;
    if (opcode == DXIL_BINARY || opcode == DXIL_COMPARE) {
        scalar x = weft_dxil_operand(t, 0), y = weft_dxil_operand(t, 1);
        give_scalar(t, opcode == DXIL_BINARY
                           ? weft_dxil_binary(t, result_type(t), detail, x, y)
                           : (scalar){weft_dxil_compare(t, operand_type(t, 0), detail, x, y)});
    } else if (opcode == DXIL_CAST) {
        give_scalar(t, weft_dxil_cast(t, detail, operand_type(t, 0), result_type(t),
                                      weft_dxil_operand(t, 0)));
    } else if (opcode == DXIL_CALL) {
        lower_call(t);
    } else if (opcode >= DXIL_ALLOCA) {
        weft_dxil_lower_memory(t);
    } else {
        lower_move(t);
    }
}
