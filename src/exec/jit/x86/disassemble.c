#include <Zydis/Decoder.h>
#include <Zydis/Formatter.h>

#include "exec/jit/emitter.h"

const char weft_register_legend[] =
    "rdi: the frame, at the present lanes; rcx: where rdi ends; rsi: the uniforms; rdx: each "
    "loop's repeats left; r8: the flag that cancels";

/* Jump targets come out as offsets in the code, like those that start each line. */
static void start_formatter(ZydisFormatter *formatter) {
    ZydisFormatterInit(formatter, ZYDIS_FORMATTER_STYLE_INTEL);
    ZydisFormatterSetProperty(formatter, ZYDIS_FORMATTER_PROP_HEX_UPPERCASE, false);
    ZydisFormatterSetProperty(formatter, ZYDIS_FORMATTER_PROP_ADDR_PADDING_ABSOLUTE, 4);
}

void weft_disassemble(const emitter *done, size_t start, size_t end, byte_buffer *text) {
    ZydisDecoder decoder;
    ZydisDecoderInit(&decoder, ZYDIS_MACHINE_MODE_LONG_64, ZYDIS_STACK_WIDTH_64);
    ZydisFormatter formatter;
    start_formatter(&formatter);
    for (size_t at = start; at < end;) {
        ZydisDecodedInstruction instruction;
        ZydisDecodedOperand operands[ZYDIS_MAX_OPERAND_COUNT];
        char line[256];
        bool is_decoded = ZYAN_SUCCESS(ZydisDecoderDecodeFull(&decoder, done->code.data + at,
                                                              end - at, &instruction, operands)) &&
                          ZYAN_SUCCESS(ZydisFormatterFormatInstruction(
                              &formatter, &instruction, operands, instruction.operand_count_visible,
                              line, sizeof line, at, NULL));
        weft_buffer_print(text, "           0x%04llx  %s\n", (unsigned long long)at,
                          is_decoded ? line : "(bad)");
        at += is_decoded ? instruction.length : 1;
    }
}
