/* Encodes single x86-64 instructions through Zydis, with AVX2's or AVX-512's vectors. */
#ifndef WEFT_EXEC_JIT_X86_ENCODER_H
#define WEFT_EXEC_JIT_X86_ENCODER_H

#include <Zydis/Encoder.h>

#include "exec/jit/emitter.h"

/* A register, `bytes` of memory at a register plus `number`, or the immediate `number`. */
typedef struct x86_operand {
    enum { X86_REGISTER, X86_MEMORY, X86_IMMEDIATE } kind;
    ZydisRegister name;
    int64_t number;
    uint16_t bytes;
} x86_operand;

#define REGISTER(name) ((x86_operand){X86_REGISTER, ZYDIS_REGISTER_##name})
#define IMMEDIATE(value) ((x86_operand){X86_IMMEDIATE, .number = (int32_t)(value)})
#define IMMEDIATE_64(value) ((x86_operand){X86_IMMEDIATE, .number = (int64_t)(value)})

/* A machine_code_fn's arguments, where the System V convention passes them. */
#define FRAME REGISTER(RDI)
#define UNIFORMS REGISTER(RSI)
#define REPEATS_LEFT REGISTER(RDX)
#define FRAME_END REGISTER(RCX)
#define STOP REGISTER(R8)

static inline bool is_avx512(const emitter *out) {
    return out->isa == WEFT_ISA_AVX512;
}

static inline x86_operand memory_at(x86_operand base, size_t offset, uint32_t bytes) {
    return (x86_operand){X86_MEMORY, base.name, (int32_t)offset, (uint16_t)bytes};
}

static inline x86_operand vector_register(const emitter *out, uint32_t number) {
    ZydisRegister first = is_avx512(out) ? ZYDIS_REGISTER_ZMM0 : ZYDIS_REGISTER_YMM0;
    return (x86_operand){X86_REGISTER, first + number};
}

/* The ymm register within a zmm, or the xmm within a ymm. */
static inline x86_operand lower_half(const emitter *out, x86_operand vector) {
    vector.name -= is_avx512(out) ? ZYDIS_REGISTER_ZMM0 - ZYDIS_REGISTER_YMM0
                                  : ZYDIS_REGISTER_YMM0 - ZYDIS_REGISTER_XMM0;
    return vector;
}

/* Mask registers count from k1, because k0 cannot mask an instruction. */
static inline x86_operand mask_register(uint32_t number) {
    return (x86_operand){X86_REGISTER, ZYDIS_REGISTER_K1 + number};
}

static inline bool is_mask_register(x86_operand x) {
    return x.kind == X86_REGISTER && x.name >= ZYDIS_REGISTER_K0 && x.name <= ZYDIS_REGISTER_K7;
}

static inline bool same_register(x86_operand x, x86_operand y) {
    return x.kind == X86_REGISTER && y.kind == X86_REGISTER && x.name == y.name;
}

static inline x86_operand x86_operand_at(const emitter *out, location where) {
    if (where.kind == VECTOR_REGISTER)
        return vector_register(out, where.number);
    if (where.kind == MASK_REGISTER)
        return mask_register(where.number);
    return memory_at(where.kind == FRAME_MEMORY ? FRAME : UNIFORMS, where.number,
                     out->vector_bytes);
}

/* Encodes an instruction with exactly these operands, in Intel's order. */
void weft_x86_encode(emitter *out, ZydisMnemonic name, const x86_operand *operands, size_t count);

/* The same for one that AVX2 and AVX-512 both have. AVX-512's form gets a write mask of none. */
void weft_x86_encode_vector(emitter *out, ZydisMnemonic name, const x86_operand *operands,
                            size_t count);

/* An array and its count, for those two; and each with a literal mnemonic. */
#define OPERANDS(...) \
    (const x86_operand[]){__VA_ARGS__}, COUNT_OF(((const x86_operand[]){__VA_ARGS__}))
#define ENCODE(out, name, ...) weft_x86_encode(out, ZYDIS_MNEMONIC_##name, OPERANDS(__VA_ARGS__))
#define ENCODE_VECTOR(out, name, ...) \
    weft_x86_encode_vector(out, ZYDIS_MNEMONIC_##name, OPERANDS(__VA_ARGS__))

/* `name` is JMP or a conditional jump. */
void weft_x86_jump(emitter *out, ZydisMnemonic name, label *target);

#endif
