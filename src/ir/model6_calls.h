/* The services that only model 6 needs, in the form that calls.h describes. */
#ifndef WEFT_IR_MODEL6_CALLS_H
#define WEFT_IR_MODEL6_CALLS_H

#define IR_MODEL_6_SERVICES(X)                                             \
    /* op = int64_op; (low and high word of each source) -> low, high */   \
    X(INT64, int64, IR_PURE)                                               \
    /* op = wave_op, and wave; (low, high, counts, lanes...) -> up to 4 */ \
    X(WAVE, wave, IR_READS)

/* An atomic that has the first of these acts on 64 bits, and gives two words. */
enum { ARGUMENT_VALUE_HIGH = 5, ARGUMENT_EXPECTED_HIGH };

/* A zero divisor gives all ones. Conversions to integers saturate, and turn NaN into 0. */
typedef enum int64_op {
    INT64_UDIV,
    INT64_SDIV,
    INT64_UREM,
    INT64_SREM,
    INT64_FROM_DOUBLE,
    INT64_UNSIGNED_FROM_DOUBLE,
    INT64_TO_DOUBLE,
    INT64_UNSIGNED_TO_DOUBLE,
    INT64_TO_FLOAT,
    INT64_UNSIGNED_TO_FLOAT
} int64_op;

/* A wave's members are its active lanes where `counts` is set or absent. If there are none, all
 * its active lanes are, so that helpers still leave a loop that waits for the first lane. */
enum { WAVE_ARGUMENT_COUNTS = 2, WAVE_ARGUMENT_LANES };

typedef enum wave_op {
    WAVE_LANE_INDEX,
    WAVE_BALLOT, /* a bit for each member whose value is not zero */
    WAVE_MATCH,  /* a bit for each member whose value is this lane's */
    WAVE_READ,   /* the value of active lane `lanes`, else zero; without that, the first member's */
    WAVE_REDUCE, /* the members' values, combined from the first on */
    WAVE_PREFIX  /* the same of the members before this lane, and in any four words of `lanes` */
} wave_op;

/* On 64-bit integers; or on doubles, or floats if the value has no high word. */
typedef enum wave_combiner {
    WAVE_AND,
    WAVE_OR,
    WAVE_XOR,
    WAVE_IADD,
    WAVE_IMUL,
    WAVE_IMIN,
    WAVE_IMAX,
    WAVE_UMIN,
    WAVE_UMAX,
    WAVE_FADD,
    WAVE_FMUL,
    WAVE_FMIN,
    WAVE_FMAX
} wave_combiner;

/* A batch is cut into groups of `group_size` lanes, and each of those into waves. */
typedef struct ir_wave {
    uint16_t size, group_size;
    uint8_t combiner;
} ir_wave;

#endif
