/* Whatever is not plain arithmetic is a call to a service, which works on a whole batch. */
#ifndef WEFT_IR_CALLS_H
#define WEFT_IR_CALLS_H

#include "texture/fetch.h"

/* The index of the instruction that made the value. 0 is no value. */
typedef uint32_t ir_value;

/* Slots of one register space. A call takes `first`, unless its ARGUMENT_SLOT (for a sampler,
 * ARGUMENT_SAMPLER_SLOT) gives each lane's own, counted from the start of the space. A slot outside
 * the range is empty, and so is the texture if the sampler's is. */
typedef struct ir_range {
    uint32_t space, first, last;
} ir_range;

enum { ARGUMENT_SLOT = FETCH_OPERAND_COUNT, ARGUMENT_SAMPLER_SLOT, IR_MAX_ARGUMENTS };
enum { IR_NONE = 0, IR_MAX_RESULTS = 4 };

/* Class linkage is read as a constant buffer, in a space that no shader may declare. Register n is
 * this[n], and register LINKAGE_TABLES + n has in x one more than the ft# of fp#n. */
#define LINKAGE_SPACE (UINT32_MAX - 1)
enum { LINKAGE_TABLES = 256 };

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
    /* range = cb#; (register) -> 4 */                                                       \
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
    IR_MODEL_5_SERVICES(X)                                                                   \
    IR_MODEL_6_SERVICES(X)

#include "ir/model5_calls.h"
#include "ir/model6_calls.h"

typedef enum ir_service {
#define X(id, name, effect) IR_SERVICE_##id,
    IR_SERVICES(X) IR_SERVICE_COUNT
#undef X
} ir_service;

/* What a texture instruction says, apart from its operands. */
typedef struct ir_fetch {
    uint8_t op; /* weft_fetch_op */
    bool is_direct3d9;
    ir_range texture, sampler;
    int8_t offset[3];
    uint8_t gather_channel;
} ir_fetch;

typedef struct ir_call {
    ir_service service;
    uint32_t slot, op; /* as the service says */
    union {
        struct {
            uint32_t elements, element_words;
        } shared;       /* the size of a g# */
        ir_range range; /* cb# or u# */
        ir_wave wave;
        uint32_t index;                  /* HOST and TRACE: what `op` acts on */
        uint16_t inputs[IR_MAX_RESULTS]; /* a pixel's HOST call: the input that each result is */
    };
    ir_fetch fetch;
    ir_value arguments[IR_MAX_ARGUMENTS]; /* IR_NONE where absent */
} ir_call;

static inline bool ir_is_fetch(ir_service service) {
    return service == IR_SERVICE_FETCH || service == IR_SERVICE_UAV_FETCH;
}

/* Whether the service reaches a t#, u# or cb#. The others may use ARGUMENT_SLOT as they like. */
static inline bool ir_has_range(ir_service service) {
    return ir_is_fetch(service) || service == IR_SERVICE_BUFFER_LOAD ||
           (service >= IR_SERVICE_UAV_STORE && service <= IR_SERVICE_COUNTER);
}

/* Whether the call's slots are chosen as it runs. */
static inline bool ir_is_indexed(const ir_call *call) {
    return ir_has_range(call->service) &&
           (call->arguments[ARGUMENT_SLOT] || call->arguments[ARGUMENT_SAMPLER_SLOT]);
}

static inline bool ir_range_has(ir_range range, uint32_t slot) {
    return slot >= range.first && slot <= range.last;
}

static inline ir_range ir_one_slot(uint32_t space, uint32_t slot) {
    return (ir_range){space, slot, slot};
}

#endif
