/* The IR's operations. A value is 32 untyped bits in each lane; a mask is all ones or zero. */
#ifndef WEFT_IR_OPS_H
#define WEFT_IR_OPS_H

#include <stdint.h>

enum {
    IR_COMMUTES = 1,
    IR_GIVES_MASK = 2,
};

/* Pure, lane-by-lane arithmetic, which both executors implement: id, name, sources, flags.
 * Floats round to nearest even and flush denormals. arithmetic.h builds Direct3D's other
 * operations from these. */
#define IR_ARITHMETIC_OPS(X)                                                                       \
    X(FADD, fadd, 2, IR_COMMUTES)                                                                  \
    X(FSUB, fsub, 2, 0)                                                                            \
    X(FMUL, fmul, 2, IR_COMMUTES)                                                                  \
    X(FDIV, fdiv, 2, 0)                                                                            \
    X(FMA, fma, 3, 0) /* a * b + c, rounded once */                                                \
    X(FSQRT, fsqrt, 1, 0)                                                                          \
    X(FMIN, fmin, 2, 0) /* b if they are equal or unordered */                                     \
    X(FMAX, fmax, 2, 0)                                                                            \
    X(MIN_NUMBER, min_number, 2, 0) /* as FMIN, but a if b is NaN */                               \
    X(MAX_NUMBER, max_number, 2, 0)                                                                \
    X(FLOOR, floor, 1, 0)                                                                          \
    X(CEIL, ceil, 1, 0)                                                                            \
    X(TRUNC, trunc, 1, 0)                                                                          \
    X(ROUND, round, 1, 0)                                                                          \
    X(FEQ, feq, 2, IR_COMMUTES | IR_GIVES_MASK)                                                    \
    X(FNE, fne, 2, IR_COMMUTES | IR_GIVES_MASK) /* true if unordered */                            \
    X(FLT, flt, 2, IR_GIVES_MASK)                                                                  \
    X(FLE, fle, 2, IR_GIVES_MASK)                                                                  \
    X(GATE, gate, 2, 0) /* a's bits, or 0 where the float b is zero */                             \
    X(IADD, iadd, 2, IR_COMMUTES)                                                                  \
    X(ISUB, isub, 2, 0)                                                                            \
    X(IMUL, imul, 2, IR_COMMUTES)                                                                  \
    X(IMIN, imin, 2, IR_COMMUTES)                                                                  \
    X(IMAX, imax, 2, IR_COMMUTES)                                                                  \
    X(UMIN, umin, 2, IR_COMMUTES)                                                                  \
    X(UMAX, umax, 2, IR_COMMUTES)                                                                  \
    X(IEQ, ieq, 2, IR_COMMUTES | IR_GIVES_MASK)                                                    \
    X(ILT, ilt, 2, IR_GIVES_MASK)                                                                  \
    X(AND, and, 2, IR_COMMUTES)                                                                    \
    X(ANDN, andn, 2, 0) /* ~a & b */                                                               \
    X(OR, or, 2, IR_COMMUTES)                                                                      \
    X(XOR, xor, 2, IR_COMMUTES)                                                                    \
    X(SHL, shl, 2, 0) /* a count above 31 shifts every bit out */                                  \
    X(SHR, shr, 2, 0)                                                                              \
    X(SAR, sar, 2, 0)                                                                              \
    X(SELECT, select, 3, 0)       /* b where the mask a is set, else c */                          \
    X(ITOF, itof, 1, 0)           /* signed */                                                     \
    X(FTOI, ftoi, 1, 0)           /* truncates; INT32_MIN for NaN and out of range */              \
    X(FROM_HALF, from_half, 1, 0) /* the low 16 bits */                                            \
    X(TO_HALF, to_half, 1, 0)     /* rounds toward zero */                                         \
    X(QUAD, quad, 1, 0)           /* lane n of each quad takes lane (immediate >> 2n) & 3 of it */ \
    X(COPY, copy, 1, 0)

/* The rest, which give the program its shape; program.h describes them. */
#define IR_OTHER_OPS(X)                         \
    X(CONSTANT, constant, 0, 0)                 \
    X(PARAMETER, parameter, 0, 0)               \
    X(BUFFER, buffer, 0, 0)                     \
    X(INPUT, input, 0, 0)                       \
    X(LAUNCHED, launched, 0, IR_GIVES_MASK)     \
    X(OUTPUT, output, 1, 0)                     \
    X(GET, get, 0, 0)                           \
    X(SET, set, 1, 0)                           \
    X(CALL, call, 0, 0)                         \
    X(RESULT, result, 1, 0)                     \
    X(BLOCK, block, 0, 0)                       \
    X(LOOP, loop, 0, 0)                         \
    X(END, end, 0, 0)                           \
    X(EXIT, exit, 1, 0)                         \
    X(WHOLE_QUAD, whole_quad, 1, IR_GIVES_MASK) \
    X(LABEL, label, 0, 0)                       \
    X(JUMP_IF_NONE, jump_if_none, 1, 0)         \
    X(REPEAT_IF_ANY, repeat_if_any, 1, 0)

typedef enum ir_op {
#define X(id, name, sources, flags) IR_##id,
    IR_NOP,
    IR_ARITHMETIC_OPS(X) IR_OTHER_OPS(X) IR_OP_COUNT
#undef X
} ir_op;

typedef struct ir_op_info {
    const char *name;
    uint8_t sources, flags;
} ir_op_info;

extern const ir_op_info weft_ir_ops[IR_OP_COUNT];

#endif
