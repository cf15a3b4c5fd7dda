/* The emitter for AVX2 and AVX-512, apart from arithmetic: moves and control flow. */
#include "base/context.h"
#include "exec/jit/x86/encoder.h"

#define RESULT REGISTER(EAX)

bool weft_emitter_start(emitter *out, weft_context *context) {
    *out = (emitter){.code = {.context = context}, .isa = context->settings.isa};
    out->vector_bytes = is_avx512(out) ? 64 : 32;
    out->vector_registers = is_avx512(out) ? 32 : 16;
    out->mask_registers = is_avx512(out) ? 7 : 0;
    return out->isa == WEFT_ISA_AVX2 || out->isa == WEFT_ISA_AVX512;
}

void weft_emit_move(emitter *out, location to, location from) {
    ENCODE_VECTOR(out, VMOVAPS, x86_operand_at(out, to), x86_operand_at(out, from));
}

void weft_emit_branch(emitter *out, lane_test test, location mask, uint32_t vectors,
                      label *target) {
    x86_operand any = vector_register(out, 0);
    ENCODE_VECTOR(out, VMOVAPS, any, x86_operand_at(out, mask));
    for (uint32_t i = 1; i < vectors; i++) {
        mask.number += out->vector_bytes;
        ENCODE_VECTOR(out, VORPS, any, any, x86_operand_at(out, mask));
    }
    /* Either way, the zero flag is set if no lane's sign bit is. */
    if (is_avx512(out)) {
        ENCODE(out, VPMOVD2M, mask_register(0), any);
        ENCODE(out, KORTESTW, mask_register(0), mask_register(0));
    } else {
        ENCODE(out, VTESTPS, any, any);
    }
    weft_x86_jump(out, test == IF_NO_LANE ? ZYDIS_MNEMONIC_JZ : ZYDIS_MNEMONIC_JNZ, target);
}

static x86_operand repeats_left_of(uint32_t loop) {
    return memory_at(REPEATS_LEFT, loop * sizeof(uint64_t), sizeof(uint64_t));
}

void weft_emit_set_repeats_left(emitter *out, uint32_t loop, uint64_t repeats) {
    ENCODE(out, MOV, REGISTER(RAX), IMMEDIATE_64(repeats)); /* No store takes a 64-bit immediate. */
    ENCODE(out, MOV, repeats_left_of(loop), REGISTER(RAX));
}

void weft_emit_repeat(emitter *out, uint32_t loop, label *head, label *stopped) {
    ENCODE(out, SUB, repeats_left_of(loop), IMMEDIATE(1));
    weft_x86_jump(out, ZYDIS_MNEMONIC_JB, stopped); /* It borrowed, so it was zero. */
    ENCODE(out, CMP, memory_at(STOP, 0, sizeof(unsigned)), IMMEDIATE(0));
    weft_x86_jump(out, ZYDIS_MNEMONIC_JZ, head);
    weft_x86_jump(out, ZYDIS_MNEMONIC_JMP, stopped);
}

void weft_emit_advance(emitter *out, uint32_t vectors, label *top) {
    ENCODE(out, ADD, FRAME, IMMEDIATE(vectors * out->vector_bytes));
    ENCODE(out, CMP, FRAME, FRAME_END);
    weft_x86_jump(out, ZYDIS_MNEMONIC_JB, top);
}

void weft_emit_set_result(emitter *out, uint32_t result) {
    ENCODE(out, MOV, RESULT, IMMEDIATE(result));
}

void weft_emit_return(emitter *out) {
    weft_x86_encode(out, ZYDIS_MNEMONIC_VZEROUPPER, NULL,
                    0); /* Or the caller's SSE would be slow. */
    weft_x86_encode(out, ZYDIS_MNEMONIC_RET, NULL, 0);
}
