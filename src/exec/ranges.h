/* Calls whose lanes choose their slots as the program runs. The lanes that chose alike are served
 * together, so the cost follows the number of different slots in a batch, not the range's size. */
#ifndef WEFT_EXEC_RANGES_H
#define WEFT_EXEC_RANGES_H

#include "exec/execution.h"
#include "texture/plan.h"

enum { CACHED_PLANS = 64, PADDED_LANES = MAX_LANES + 16 };

typedef struct plan_key {
    const fetch_group *group;
    const weft_view *view;
    const weft_sampler *sampler;
} plan_key;

/* One worker's. Only `keys` must start as zeros. */
typedef struct range_workspace {
    _Alignas(64) uint32_t pending[MAX_LANES]; /* a mask of the lanes not yet served */
    /* The quads that have a lane of one slot, packed together. */
    uint32_t active[PADDED_LANES];
    uint32_t arguments[FETCH_OPERAND_COUNT][PADDED_LANES], results[IR_MAX_RESULTS][PADDED_LANES];
    uint32_t origins[MAX_LANES / 4]; /* the lane at which each started */
    /* A direct-mapped cache. */
    plan_key keys[CACHED_PLANS];
    fetch_plan plans[CACHED_PLANS];
    member_plan members[CACHED_PLANS];
} range_workspace;

/* The descriptors that a call may reach, apart from its samplers. */
descriptor_cursor weft_call_descriptors(const weft_bindings *bindings, const ir_call *call);

/* Before an indexed fetch runs: prepares the views that it may read, and gives the most probes that
 * one of its samplers adds. */
weft_status weft_prepare_ranges(const weft_bindings *bindings, const ir_call *call,
                                uint32_t *extra_probes, weft_error *error);

/* Sets the call's `bound` or `plan` to what `lane` chose. */
void weft_bind_lane(service_call *call, uint32_t lane);

/* Runs `serve` for each slot that the call's lanes chose, from the lowest up. */
typedef void indexed_service_fn(const service_call *call, service_fn *serve);
ISA_DECLARE(indexed_service_fn, weft_serve_by_slot);

#endif
