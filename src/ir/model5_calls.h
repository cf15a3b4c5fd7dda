/* The services that only models 4 and 5 need, in the form that calls.h describes. */
#ifndef WEFT_IR_MODEL5_CALLS_H
#define WEFT_IR_MODEL5_CALLS_H

/* Raw and structured memory is addressed by (element, byte offset); raw memory has no element.
 * For g#, `slot` is its first word in the group's memory, and `shared` gives its size.
 * A typed u# is addressed by (x, y, depth or slice). Absent parts are zero. */
#define IR_MODEL_5_SERVICES(X)                                                    \
    /* (dividend, divisor) -> quotient, remainder; all ones for a zero divisor */ \
    X(DIVIDE, divide, IR_PURE)                                                    \
    /* op = double_op; (low and high word of each source) -> low, high */         \
    X(DOUBLE, double, IR_PURE)                                                    \
    /* (element, offset) -> 4 */                                                  \
    X(SHARED_LOAD, shared_load, IR_READS)                                         \
    /* (element, offset, none, x, y, z, w) */                                     \
    X(SHARED_STORE, shared_store, IR_WRITES)                                      \
    /* op = atomic_op; (element, offset, none, value, expected) -> old */         \
    X(SHARED_ATOMIC, shared_atomic, IR_WRITES)                                    \
    /* range = u#, here and below; otherwise as for g# */                         \
    X(UAV_STORE, uav_store, IR_WRITES)                                            \
    X(UAV_ATOMIC, uav_atomic, IR_WRITES)                                          \
    /* (x, y, z) -> 4 */                                                          \
    X(TYPED_LOAD, typed_load, IR_READS)                                           \
    /* (x, y, z, red, green, blue, alpha) */                                      \
    X(TYPED_STORE, typed_store, IR_WRITES)                                        \
    /* op = atomic_op; (x, y, z, value, expected) -> old */                       \
    X(TYPED_ATOMIC, typed_atomic, IR_WRITES)                                      \
    /* op = counter_op; () -> the element that each lane has taken */             \
    X(COUNTER, counter, IR_WRITES)

enum {
    ARGUMENT_ELEMENT = 0,
    ARGUMENT_OFFSET = 1,
    ARGUMENT_VALUE = 3,
    ARGUMENT_EXPECTED = 4 /* what ATOMIC_COMPARE_EXCHANGE must find */
};

/* A 32-bit source or result stands in for a low word. */
#define DOUBLE_OPS(X)         \
    X(ADD, add)               \
    X(MULTIPLY, multiply)     \
    X(DIVIDE, divide)         \
    X(RECIPROCAL, reciprocal) \
    X(FMA, fma)               \
    X(MIN, min)               \
    X(MAX, max)               \
    X(SATURATE, saturate)     \
    X(EQ, eq)                 \
    X(NE, ne)                 \
    X(LT, lt)                 \
    X(GE, ge)                 \
    X(TO_FLOAT, to_float)     \
    X(TO_INT, to_int)         \
    X(TO_UINT, to_uint)       \
    X(FROM_FLOAT, from_float) \
    X(FROM_INT, from_int)     \
    X(FROM_UINT, from_uint)

typedef enum double_op {
#define X(id, name) DOUBLE_##id,
    DOUBLE_OPS(X)
#undef X
} double_op;

#define ATOMIC_OPS(X)     \
    X(AND, and)           \
    X(OR, or)             \
    X(XOR, xor)           \
    X(ADD, add)           \
    X(IMIN, imin)         \
    X(IMAX, imax)         \
    X(UMIN, umin)         \
    X(UMAX, umax)         \
    X(EXCHANGE, exchange) \
    X(COMPARE_EXCHANGE, compare_exchange)

typedef enum atomic_op {
#define X(id, name) ATOMIC_##id,
    ATOMIC_OPS(X)
#undef X
} atomic_op;

typedef enum counter_op { COUNTER_ALLOCATE, COUNTER_CONSUME } counter_op;

#endif
