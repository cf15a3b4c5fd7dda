/* The AVX2 and AVX-512 instructions for one vector of each arithmetic step. */
#include "exec/jit/x86/encoder.h"

/* How an operation maps to its instruction. */
typedef enum form {
    SPECIAL,         /* not in the table: emit_operation names its instructions */
    PLAIN,           /* the instruction is the operation */
    IGNORING_NAN,    /* a minimum or maximum, after which a NaN second source gives the first */
    ROUNDING,        /* the immediate is the rounding mode */
    FLOAT_COMPARE,   /* the immediate is the predicate; AVX-512 compares into a mask register */
    INTEGER_COMPARE, /* the same, with no immediate */
} form;

typedef struct encoding {
    form form;
    ZydisMnemonic name;
    uint8_t immediate;
} encoding;

/* The immediates of vroundps, which may add ROUND_QUIETLY to raise no exception, and of vcmpps. */
enum { ROUND_TO_EVEN, ROUND_DOWN, ROUND_UP, ROUND_TOWARD_ZERO, ROUND_QUIETLY = 8 };
enum {
    COMPARE_EQUAL,
    COMPARE_LESS,
    COMPARE_LESS_EQUAL,
    COMPARE_NOT_EQUAL = 4,
    COMPARE_ORDERED = 7
};

#define AS(form, name, immediate) \
    { form, ZYDIS_MNEMONIC_##name, immediate }
static const encoding encodings[IR_OP_COUNT] = {
    [IR_FADD] = AS(PLAIN, VADDPS, 0),
    [IR_FSUB] = AS(PLAIN, VSUBPS, 0),
    [IR_FMUL] = AS(PLAIN, VMULPS, 0),
    [IR_FDIV] = AS(PLAIN, VDIVPS, 0),
    [IR_FSQRT] = AS(PLAIN, VSQRTPS, 0),
    [IR_FMIN] = AS(PLAIN, VMINPS, 0),
    [IR_FMAX] = AS(PLAIN, VMAXPS, 0),
    [IR_MIN_NUMBER] = AS(IGNORING_NAN, VMINPS, 0),
    [IR_MAX_NUMBER] = AS(IGNORING_NAN, VMAXPS, 0),
    [IR_ROUND] = AS(ROUNDING, VROUNDPS, ROUND_QUIETLY | ROUND_TO_EVEN),
    [IR_FLOOR] = AS(ROUNDING, VROUNDPS, ROUND_QUIETLY | ROUND_DOWN),
    [IR_CEIL] = AS(ROUNDING, VROUNDPS, ROUND_QUIETLY | ROUND_UP),
    [IR_TRUNC] = AS(ROUNDING, VROUNDPS, ROUND_QUIETLY | ROUND_TOWARD_ZERO),
    [IR_FEQ] = AS(FLOAT_COMPARE, VCMPPS, COMPARE_EQUAL),
    [IR_FLT] = AS(FLOAT_COMPARE, VCMPPS, COMPARE_LESS),
    [IR_FLE] = AS(FLOAT_COMPARE, VCMPPS, COMPARE_LESS_EQUAL),
    [IR_FNE] = AS(FLOAT_COMPARE, VCMPPS, COMPARE_NOT_EQUAL),
    [IR_IADD] = AS(PLAIN, VPADDD, 0),
    [IR_ISUB] = AS(PLAIN, VPSUBD, 0),
    [IR_IMUL] = AS(PLAIN, VPMULLD, 0),
    [IR_IMIN] = AS(PLAIN, VPMINSD, 0),
    [IR_IMAX] = AS(PLAIN, VPMAXSD, 0),
    [IR_UMIN] = AS(PLAIN, VPMINUD, 0),
    [IR_UMAX] = AS(PLAIN, VPMAXUD, 0),
    [IR_IEQ] = AS(INTEGER_COMPARE, VPCMPEQD, 0),
    [IR_ILT] = AS(INTEGER_COMPARE, VPCMPGTD, 0), /* with its sources swapped */
    [IR_AND] = AS(PLAIN, VANDPS, 0),
    [IR_ANDN] = AS(PLAIN, VANDNPS, 0),
    [IR_OR] = AS(PLAIN, VORPS, 0),
    [IR_XOR] = AS(PLAIN, VXORPS, 0),
    [IR_SHL] = AS(PLAIN, VPSLLVD, 0),
    [IR_SHR] = AS(PLAIN, VPSRLVD, 0),
    [IR_SAR] = AS(PLAIN, VPSRAVD, 0),
    [IR_ITOF] = AS(PLAIN, VCVTDQ2PS, 0),
    [IR_FTOI] = AS(PLAIN, VCVTTPS2DQ, 0),
    [IR_COPY] = AS(PLAIN, VMOVAPS, 0),
};
#undef AS

static void copy(emitter *out, x86_operand to, x86_operand from) {
    if (!same_register(to, from))
        ENCODE_VECTOR(out, VMOVAPS, to, from);
}

/* Source n, loaded into its scratch register if need be: only the last source can be memory. */
static x86_operand in_register(emitter *out, const x86_operand *sources, uint32_t n) {
    if (sources[n].kind == X86_REGISTER)
        return sources[n];
    ENCODE_VECTOR(out, VMOVAPS, vector_register(out, n), sources[n]);
    return vector_register(out, n);
}

static void emit_two_sources(emitter *out, const step *now, x86_operand result,
                             const x86_operand *sources) {
    const encoding *how = &encodings[now->op];
    bool commutes = weft_ir_ops[now->op].flags & IR_COMMUTES;
    /* The source that goes first: x86 has only greater-than, and takes memory only second. */
    uint32_t first = now->op == IR_ILT || (commutes && sources[0].kind == X86_MEMORY);
    x86_operand all[] = {result, in_register(out, sources, first), sources[1 - first],
                         IMMEDIATE(how->immediate)};
    bool needs_mask_expanded = how->form != PLAIN && is_avx512(out) && !is_mask_register(result);
    if (needs_mask_expanded)
        all[0] = mask_register(0);
    weft_x86_encode_vector(out, how->name, all, how->form == FLOAT_COMPARE ? 4 : 3);
    if (needs_mask_expanded)
        ENCODE(out, VPMOVM2D, result, mask_register(0));
}

/* Three-source instructions overwrite their first, so `result` must start as one of the sources.
 * Copies one there if none is, by choice one in memory, and gives its number. */
static uint32_t source_in_result(emitter *out, x86_operand result, const x86_operand *sources) {
    uint32_t chosen = 2;
    for (uint32_t n = 0; n < 3; n++) {
        if (same_register(result, sources[n]))
            return n;
        if (sources[n].kind == X86_MEMORY)
            chosen = n;
    }
    ENCODE_VECTOR(out, VMOVAPS, result, sources[chosen]);
    return chosen;
}

/* The digits of vfmadd231 say which operands are multiplied, and then which is added. */
static void emit_fma(emitter *out, x86_operand result, const x86_operand *sources) {
    uint32_t held = source_in_result(out, result, sources);
    if (held == 2) {
        uint32_t first = sources[0].kind == X86_MEMORY;
        ENCODE_VECTOR(out, VFMADD231PS, result, in_register(out, sources, first),
                      sources[1 - first]);
    } else if (sources[1 - held].kind == X86_MEMORY) {
        ENCODE_VECTOR(out, VFMADD132PS, result, in_register(out, sources, 2), sources[1 - held]);
    } else {
        ENCODE_VECTOR(out, VFMADD213PS, result, sources[1 - held], sources[2]);
    }
}

static void emit_select(emitter *out, x86_operand result, const x86_operand *sources) {
    if (!is_avx512(out)) {
        x86_operand mask = in_register(out, sources, 0);
        ENCODE(out, VBLENDVPS, result, in_register(out, sources, 2), sources[1], mask);
    } else if (is_mask_register(sources[0])) {
        ENCODE(out, VBLENDMPS, result, sources[0], in_register(out, sources, 2), sources[1]);
    } else {
        /* vpternlog computes any bitwise function of three operands from its 8-row truth table.
         * Applying the select to the operands' columns of that table gives the result's column. */
        uint32_t first = source_in_result(out, result, sources), columns[3];
        uint32_t second = (first + 1) % 3, third = (first + 2) % 3;
        columns[first] = 0xf0;
        columns[second] = 0xcc;
        columns[third] = 0xaa;
        uint32_t table = (columns[0] & columns[1]) | (~columns[0] & columns[2]);
        ENCODE_VECTOR(out, VPTERNLOGD, result, in_register(out, sources, second), sources[third],
                      IMMEDIATE(table));
    }
}

static void emit_ignoring_nan(emitter *out, ZydisMnemonic name, x86_operand result,
                              const x86_operand *sources) {
    x86_operand x = in_register(out, sources, 0), y = in_register(out, sources, 1);
    x86_operand spare = vector_register(out, 2);
    if (is_avx512(out)) {
        x86_operand merged = same_register(result, y) ? spare : result;
        ENCODE_VECTOR(out, VCMPPS, mask_register(0), y, y, IMMEDIATE(COMPARE_ORDERED));
        copy(out, merged, x);
        weft_x86_encode(out, name, OPERANDS(merged, mask_register(0), x, y));
        copy(out, result, merged);
    } else {
        x86_operand is_number = same_register(result, x) ? vector_register(out, 0) : result;
        weft_x86_encode_vector(out, name, OPERANDS(spare, x, y));
        ENCODE_VECTOR(out, VCMPPS, is_number, y, y, IMMEDIATE(COMPARE_ORDERED));
        ENCODE(out, VBLENDVPS, result, x, spare, is_number);
    }
}

/* vfixupimmps replaces its first operand according to the class of its second. Its table has four
 * bits for each class: 0 keeps the operand, and 8 gives +0. */
enum { FIXUP_ZERO_CLASS = 2, FIXUP_GIVE_ZERO = 8 };

void weft_emit_preparation(emitter *out, const step *now) {
    x86_operand constant = vector_register(out, 2);
    if (now->op == IR_GATE && is_avx512(out)) {
        ENCODE(out, MOV, REGISTER(R9D), IMMEDIATE(FIXUP_GIVE_ZERO << 4 * FIXUP_ZERO_CLASS));
        ENCODE_VECTOR(out, VPBROADCASTD, constant, REGISTER(R9D));
    } else if (now->op == IR_GATE) {
        ENCODE_VECTOR(out, VXORPS, constant, constant, constant);
    }
}

static void emit_gate(emitter *out, x86_operand result, const x86_operand *sources) {
    x86_operand constant = vector_register(out, 2), spare = vector_register(out, 1);
    if (is_avx512(out)) {
        x86_operand tested =
            same_register(result, sources[1]) ? spare : in_register(out, sources, 1);
        if (same_register(result, sources[1]))
            copy(out, tested, result);
        copy(out, result, sources[0]);
        ENCODE_VECTOR(out, VFIXUPIMMPS, result, tested, constant, IMMEDIATE(0));
    } else {
        x86_operand is_kept = same_register(sources[1], spare) ? vector_register(out, 0) : spare;
        ENCODE_VECTOR(out, VCMPPS, is_kept, constant, sources[1], IMMEDIATE(COMPARE_NOT_EQUAL));
        ENCODE_VECTOR(out, VANDPS, result, is_kept, sources[0]);
    }
}

/* vcvtph2ps wants the halves side by side, so the low 16 bits of each lane are packed first. */
static void emit_from_half(emitter *out, x86_operand result, const x86_operand *sources) {
    x86_operand low = lower_half(out, result), high = lower_half(out, vector_register(out, 1));
    if (is_avx512(out)) {
        ENCODE_VECTOR(out, VPMOVDW, low, in_register(out, sources, 0));
    } else {
        ENCODE_VECTOR(out, VPSLLD, result, in_register(out, sources, 0), IMMEDIATE(16));
        ENCODE_VECTOR(out, VPSRLD, result, result, IMMEDIATE(16));
        ENCODE_VECTOR(out, VEXTRACTI128, high, result, IMMEDIATE(1));
        ENCODE_VECTOR(out, VPACKUSDW, low, low, high);
    }
    ENCODE_VECTOR(out, VCVTPH2PS, result, low);
}

static void emit_operation(emitter *out, const step *now, x86_operand result,
                           const x86_operand sources[3]) {
    const encoding *how = &encodings[now->op];
    if (now->op == IR_FMA) {
        emit_fma(out, result, sources);
    } else if (now->op == IR_SELECT) {
        emit_select(out, result, sources);
    } else if (now->op == IR_GATE) {
        emit_gate(out, result, sources);
    } else if (now->op == IR_FROM_HALF) {
        emit_from_half(out, result, sources);
    } else if (now->op == IR_TO_HALF) {
        x86_operand halves = lower_half(out, result);
        ENCODE_VECTOR(out, VCVTPS2PH, halves, in_register(out, sources, 0),
                      IMMEDIATE(ROUND_TOWARD_ZERO));
        ENCODE_VECTOR(out, VPMOVZXWD, result, halves);
    } else if (now->op == IR_QUAD) {
        ENCODE_VECTOR(out, VPERMILPS, result, sources[0], IMMEDIATE(now->immediate));
    } else if (how->form == IGNORING_NAN) {
        emit_ignoring_nan(out, how->name, result, sources);
    } else if (how->form == ROUNDING) {
        weft_x86_encode_vector(out, is_avx512(out) ? ZYDIS_MNEMONIC_VRNDSCALEPS : how->name,
                               OPERANDS(result, sources[0], IMMEDIATE(how->immediate)));
    } else if (weft_ir_ops[now->op].sources == 1) {
        weft_x86_encode_vector(out, how->name, OPERANDS(result, sources[0]));
    } else {
        emit_two_sources(out, now, result, sources);
    }
}

void weft_emit_arithmetic(emitter *out, const step *now, location result,
                          const location sources[3]) {
    x86_operand from[3];
    for (int n = 0; n < 3; n++)
        from[n] = x86_operand_at(out, sources[n]);
    emit_operation(out, now, x86_operand_at(out, result), from);
}
