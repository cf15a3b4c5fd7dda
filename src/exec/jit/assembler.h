/* Writing x86-64 instructions through Zydis. */
#ifndef WEFT_EXEC_JIT_ASSEMBLER_H
#define WEFT_EXEC_JIT_ASSEMBLER_H

#include <Zydis/Encoder.h>

#include "base/buffer.h"

typedef struct assembler {
    byte_buffer code;
    bool is_avx512;
    uint32_t vector_bytes;
    bool cannot_encode; /* some instruction was refused, so the code must not run */
} assembler;

/* A register, memory at a register plus `number`, or the immediate `number`. */
typedef struct argument {
    enum { ARGUMENT_REGISTER, ARGUMENT_MEMORY, ARGUMENT_IMMEDIATE } kind;
    ZydisRegister name;
    int64_t number;
    uint16_t bytes;
} argument;

#define REGISTER(name) ((argument){ARGUMENT_REGISTER, ZYDIS_REGISTER_##name})
#define IMMEDIATE(value) ((argument){ARGUMENT_IMMEDIATE, .number = (int32_t)(value)})
#define IMMEDIATE_64(value) ((argument){ARGUMENT_IMMEDIATE, .number = (int64_t)(value)})

static inline argument memory_at(argument base, size_t offset, uint32_t bytes) {
    return (argument){ARGUMENT_MEMORY, base.name, (int32_t)offset, (uint16_t)bytes};
}

static inline argument vector_register(const assembler *a, uint32_t number) {
    ZydisRegister first = a->is_avx512 ? ZYDIS_REGISTER_ZMM0 : ZYDIS_REGISTER_YMM0;
    return (argument){ARGUMENT_REGISTER, first + number};
}

static inline argument lower_half(const assembler *a, argument vector) {
    vector.name -= a->is_avx512 ? ZYDIS_REGISTER_ZMM0 - ZYDIS_REGISTER_YMM0
                                : ZYDIS_REGISTER_YMM0 - ZYDIS_REGISTER_XMM0;
    return vector;
}

static inline argument mask_register(uint32_t number) {
    return (argument){ARGUMENT_REGISTER, ZYDIS_REGISTER_K0 + number};
}

static inline bool same_register(argument x, argument y) {
    return x.kind == ARGUMENT_REGISTER && y.kind == ARGUMENT_REGISTER && x.name == y.name;
}

#define ARGUMENTS(...) (const argument[]){__VA_ARGS__}, COUNT_OF(((const argument[]){__VA_ARGS__}))

/* EMIT takes the arguments as they are. EMIT_VECTOR adds the "no mask" that AVX-512 needs. */
#define EMIT(a, name, ...) weft_emit(a, ZYDIS_MNEMONIC_##name, ARGUMENTS(__VA_ARGS__))
#define EMIT_VECTOR(a, name, ...) weft_emit_vector(a, ZYDIS_MNEMONIC_##name, ARGUMENTS(__VA_ARGS__))

void weft_emit(assembler *a, ZydisMnemonic name, const argument *arguments, size_t count);
void weft_emit_vector(assembler *a, ZydisMnemonic name, const argument *arguments, size_t count);

/* A place in the code; zeroed, it is one that has not been reached yet. */
typedef struct label {
    bool is_placed;
    /* Its offset. Until it is placed, the end of the latest jump to it, whose displacement holds
     * the one before in the same way. */
    uint32_t offset;
} label;

void weft_emit_jump(assembler *a, ZydisMnemonic condition, label *target);
void weft_place_label(assembler *a, label *here);

#endif
