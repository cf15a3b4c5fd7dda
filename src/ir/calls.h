/* Whatever is not plain arithmetic is a call to a service, which works on a whole batch. */
#ifndef WEFT_IR_CALLS_H
#define WEFT_IR_CALLS_H

#include "texture/fetch.h"

/* The index of the instruction that made the value. 0 is no value. */
typedef uint32_t ir_value;

enum { IR_NONE = 0, IR_MAX_ARGUMENTS = FETCH_OPERAND_COUNT, IR_MAX_RESULTS = 4 };

typedef enum ir_effect {
    IR_PURE,   /* depends on its arguments and the bindings alone */
    IR_READS,  /* is not moved, but goes if nothing uses its results */
    IR_WRITES, /* always stays; acts for active lanes alone */
} ir_effect;

/* id, name, effect. Each comment gives the call's fields, then (arguments) -> results. An index
 * out of range reads zero and writes nothing. */
#define IR_SERVICES(X)                                                                       \
    /* fetch; (by fetch_operand) -> 4 */                                                     \
    X(FETCH, fetch, IR_PURE)                                                                 \
    /* as FETCH on u#, for ld_raw, ld_structured, resinfo and bufinfo */                     \
    X(UAV_FETCH, uav_fetch, IR_READS)                                                        \
    /* slot = cb#; (register) -> 4 */                                                        \
    X(BUFFER_LOAD, buffer_load, IR_PURE)                                                     \
    /* slot = a table of the program; (register) -> 4 */                                     \
    X(TABLE_LOAD, table_load, IR_PURE)                                                       \
    /* slot = an array of the program; (register) -> 4 */                                    \
    X(ARRAY_LOAD, array_load, IR_READS)                                                      \
    /* slot = an array of the program; (register, x, y, z, w), of which any may be absent */ \
    X(ARRAY_STORE, array_store, IR_WRITES)                                                   \
    /* op, and index or inputs, as the host likes; any arguments and results */              \
    X(HOST, host, IR_WRITES)                                                                 \
    /* as HOST, but for the bindings' tracer */                                              \
    X(TRACE, trace, IR_WRITES)                                                               \
    IR_MODEL_5_SERVICES(X)

#include "ir/model5_calls.h"

typedef enum ir_service {
#define X(id, name, effect) IR_SERVICE_##id,
    IR_SERVICES(X) IR_SERVICE_COUNT
#undef X
} ir_service;

/* What a texture instruction says, apart from its operands. */
typedef struct ir_fetch {
    uint8_t op; /* weft_fetch_op */
    bool is_direct3d9;
    uint8_t texture, sampler; /* slots */
    int8_t offset[3];
    uint8_t gather_channel;
} ir_fetch;

typedef struct ir_call {
    ir_service service;
    uint32_t slot, op; /* as the service says */
    union {
        struct {
            uint32_t elements, element_words;
        } shared;                        /* the size of a g# */
        uint32_t index;                  /* HOST and TRACE: what `op` acts on */
        uint16_t inputs[IR_MAX_RESULTS]; /* a pixel's HOST call: the input that each result is */
    };
    ir_fetch fetch;
    ir_value arguments[IR_MAX_ARGUMENTS]; /* IR_NONE where absent */
} ir_call;

#endif
