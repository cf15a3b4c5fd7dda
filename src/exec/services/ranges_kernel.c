/* Sorts an indexed call's lanes by slot. Quads stay whole, for the sake of derivatives. */
#include "exec/ranges.h"
#include "exec/services/lanes.h"

enum { QUAD_BYTES = 4 * sizeof(uint32_t) };

/* A derivative may read an inactive lane, so reads that give it a value use its own slot. */
static bool serves_whole_quads(ir_service service) {
    return ir_is_fetch(service) || service == IR_SERVICE_BUFFER_LOAD;
}

/* Gives how many lanes are to be served. */
static uint32_t mark_pending(const service_call *call) {
    bool widens = call->active && serves_whole_quads(call->call->service);
    uint32_t count = 0;
    for (uint32_t at = 0; at < call->count; at += SIMD_WIDTH) {
        vu wanted = vu_from_mask(active_at(call, at));
        if (widens) {
            wanted |= vu_shuffle_quads(wanted, (vu_lane_numbers() ^ 1) & 3);
            wanted |= vu_shuffle_quads(wanted, (vu_lane_numbers() ^ 2) & 3);
        }
        vu_store(call->workspace->pending + at, wanted);
        count += (uint32_t)__builtin_popcount(vmask_bits(vmask_from_vu(wanted)));
    }
    return count;
}

ALWAYS_INLINE vmask pending_at(const service_call *call, uint32_t at) {
    return vmask_from_vu(vu_load(call->workspace->pending + at));
}

/* The first pending lane of the lowest slot. There must be one. */
static uint32_t find_leader(const service_call *call) {
    vu lowest = vu_splat(UINT32_MAX);
    for (uint32_t at = 0; at < call->count; at += SIMD_WIDTH)
        lowest = vu_min(lowest, argument_at(call, ARGUMENT_SLOT, at) |
                                    ~vu_load(call->workspace->pending + at));
    uint32_t slot = UINT32_MAX;
    for (int n = 0; n < SIMD_WIDTH; n++)
        slot = MIN(slot, lowest[n]);
    for (uint32_t at = 0;; at += SIMD_WIDTH) {
        uint32_t lanes = vmask_bits(vmask_and(
            pending_at(call, at), vu_eq(argument_at(call, ARGUMENT_SLOT, at), vu_splat(slot))));
        if (lanes)
            return at + (uint32_t)__builtin_ctz(lanes);
    }
}

/* Takes the lanes that chose as the leader did off the pending ones, and lists their quads. Gives
 * the number of lanes, and in `*quads` that of quads. */
static uint32_t take_followers(const service_call *call, uint32_t leader, uint32_t *quads) {
    range_workspace *workspace = call->workspace;
    const uint32_t *slots = call->arguments[ARGUMENT_SLOT];
    const uint32_t *samplers = call->arguments[ARGUMENT_SAMPLER_SLOT];
    vu slot = vu_splat(slots ? slots[leader] : 0),
       sampler = vu_splat(samplers ? samplers[leader] : 0);
    uint32_t taken = 0;
    size_t listed = 0;
    for (uint32_t at = leader & -SIMD_WIDTH; at < call->count; at += SIMD_WIDTH) {
        vmask same = vmask_and(vu_eq(argument_at(call, ARGUMENT_SLOT, at), slot),
                               vu_eq(argument_at(call, ARGUMENT_SAMPLER_SLOT, at), sampler));
        same = vmask_and(same, pending_at(call, at));
        uint32_t lanes = vmask_bits(same), mask[SIMD_WIDTH];
        if (!lanes)
            continue;
        taken += (uint32_t)__builtin_popcount(lanes);
        vu_store(mask, vu_from_mask(same));
        vu_store(workspace->pending + at, vu_load(workspace->pending + at) & ~vu_from_mask(same));
        for (uint32_t first = 0; first < SIMD_WIDTH; first += 4) {
            if (!(lanes >> first & 0xf))
                continue;
            memcpy(&workspace->active[4 * listed], mask + first, QUAD_BYTES);
            workspace->origins[listed++] = at + first;
        }
    }
    *quads = (uint32_t)listed;
    return taken;
}

/* Serves the listed quads as a batch of their own. */
static void serve_packed(service_call *call, service_fn *serve, size_t quads) {
    range_workspace *workspace = call->workspace;
    const uint32_t *arguments[IR_MAX_ARGUMENTS] = {0};
    uint32_t *results[IR_MAX_RESULTS] = {0};
    for (int n = 0; n < FETCH_OPERAND_COUNT; n++) {
        if (!call->arguments[n])
            continue;
        arguments[n] = workspace->arguments[n];
        for (size_t quad = 0; quad < quads; quad++)
            memcpy(&workspace->arguments[n][4 * quad],
                   call->arguments[n] + workspace->origins[quad], QUAD_BYTES);
    }
    for (int c = 0; c < IR_MAX_RESULTS; c++)
        results[c] = call->results[c] ? workspace->results[c] : NULL;
    service_call packed = *call;
    packed.count = (uint32_t)(4 * quads);
    packed.active = ir_is_fetch(call->call->service) ? NULL : workspace->active;
    packed.arguments = arguments;
    packed.results = results;
    serve(&packed);
    for (int c = 0; c < IR_MAX_RESULTS; c++)
        for (size_t quad = 0; results[c] && quad < quads; quad++) {
            uint32_t *to = call->results[c] + workspace->origins[quad], merged[4];
            for (size_t n = 0; n < 4; n++)
                merged[n] = to[n] | (results[c][4 * quad + n] & workspace->active[4 * quad + n]);
            memcpy(to, merged, QUAD_BYTES);
        }
}

void SIMD_NAME(weft_serve_by_slot)(const service_call *call, service_fn *serve) {
    service_call chosen = *call;
    uint32_t total = mark_pending(call);
    for (uint32_t left = total, quads; left;) {
        uint32_t leader = find_leader(call), taken = take_followers(call, leader, &quads);
        weft_bind_lane(&chosen, leader);
        if (taken == total) {
            serve(&chosen);
            return;
        }
        for (int c = 0; left == total && c < IR_MAX_RESULTS; c++)
            if (call->results[c])
                memset(call->results[c], 0, round_up(call->count, 4) * sizeof(uint32_t));
        serve_packed(&chosen, serve, quads);
        left -= taken;
    }
}
