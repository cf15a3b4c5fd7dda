#include "exec/interpreter.h"

#include "exec/jit/jit.h"
#include "exec/ranges.h"
#include "ir/evaluate.h"

enum { UNROLL = 4 };

ALWAYS_INLINE vu source_at(const uint32_t *lanes, size_t lane, bool is_uniform, vu first) {
    return is_uniform ? first : vu_load(lanes + lane);
}

/* `uniform` has bit n set if source n is a uniform, which is then loaded once. */
ALWAYS_INLINE void apply(const batch_state *state, const step *now, size_t lanes, ir_op op,
                         unsigned uniform) {
    const uint32_t *a = lanes_in(state, now->sources[0], uniform & 1);
    const uint32_t *b = lanes_in(state, now->sources[1], uniform & 2);
    const uint32_t *c = lanes_in(state, now->sources[2], uniform & 4);
    uint32_t *to = lanes_in(state, now->result, false), immediate = now->immediate;
    vu first_a = vu_load(a), first_b = vu_load(b), first_c = vu_load(c);
    for (size_t group = 0; group < lanes; group += UNROLL * SIMD_WIDTH)
#pragma GCC unroll 4
        for (size_t i = 0; i < UNROLL; i++) {
            size_t at = group + i * SIMD_WIDTH;
            vu_store(to + at, ir_evaluate(op, source_at(a, at, uniform & 1, first_a),
                                          source_at(b, at, uniform & 2, first_b),
                                          source_at(c, at, uniform & 4, first_c), immediate));
        }
}

/* A loop for each mix of uniform and varying sources. Only a COPY can have all of them uniform:
 * any other such step is in the set-up list. */
ALWAYS_INLINE void apply_to_any(const batch_state *state, const step *now, size_t lanes, ir_op op,
                                int sources) {
    unsigned uniform = 0, all = (1u << sources) - 1;
#pragma GCC unroll 3
    for (int n = 0; n < sources; n++)
        uniform |= now->sources[n] / IN_UNIFORMS << n;
#pragma GCC unroll 8
    for (unsigned mix = 0; mix < all + (op == IR_COPY); mix++)
        if (uniform == mix)
            apply(state, now, lanes, op, mix);
}

#define X(id, name, sources, flags)                                                       \
    static void compute_##name(const batch_state *state, const step *now, size_t lanes) { \
        apply_to_any(state, now, lanes, IR_##id, sources);                                \
    }
IR_ARITHMETIC_OPS(X)
#undef X

static void (*const compute[])(const batch_state *state, const step *now, size_t lanes) = {
#define X(id, name, sources, flags) [IR_##id] = compute_##name,
    IR_ARITHMETIC_OPS(X)
#undef X
};

static void serve(batch_state *state, uint32_t index, uint32_t count) {
    static service_fn *const services[IR_SERVICE_COUNT] = {
#define X(id, name, effect) [IR_SERVICE_##id] = SIMD_NAME(weft_serve_##name),
        IR_SERVICES(X)
#undef X
    };
    service_call *call = &state->calls[index];
    call->count = count;
    if (call->workspace)
        SIMD_NAME(weft_serve_by_slot)(call, services[call->call->service]);
    else
        services[call->call->service](call);
}

static uint32_t buffer_word(const weft_bindings *bindings, ir_range slot, uint32_t word) {
    const constant_buffer *buffer =
        &weft_descriptor_at(bindings, WEFT_RESOURCE_CONSTANTS, slot.space, slot.first)->constants;
    return word / 4 < buffer->count ? buffer->registers[word / 4].u[word % 4] : 0;
}

static void set_up(batch_state *state, const weft_bindings *bindings, const uint32_t *parameters) {
    const executable *compiled = state->compiled;
    for (uint32_t at = 0; at < compiled->setup.count; at++) {
        const step *now = &compiled->setup.items[at];
        uint32_t bits = now->immediate,
                 lanes = now->fills_all_lanes ? compiled->lanes : VECTOR_LANES;
        if (now->op == IR_CALL) {
            serve(state, now->immediate, compiled->lanes);
            continue;
        }
        if (now->op == IR_PARAMETER) {
            bits = parameters[bits];
        } else if (now->op == IR_BUFFER) {
            bits = buffer_word(bindings, ir_buffer_slot(&compiled->storage, bits),
                               bits % IR_BUFFER_WORDS);
        } else if (now->op != IR_CONSTANT) {
            const operand *from = now->sources;
            bits = ir_evaluate(now->op, vu_load(operand_lanes(state, from[0])),
                               vu_load(operand_lanes(state, from[1])),
                               vu_load(operand_lanes(state, from[2])), bits)[0];
        }
        for (uint32_t lane = 0; lane < lanes; lane += SIMD_WIDTH)
            vu_store(operand_lanes(state, now->result) + lane, vu_splat(bits));
    }
}

static bool any_lane(const batch_state *state, operand mask, uint32_t lanes) {
    const uint32_t *bits = operand_lanes(state, mask);
    if (mask & IN_UNIFORMS)
        return bits[0];
    for (size_t first = 0; first < lanes; first += UNROLL * SIMD_WIDTH) {
        vu any = vu_splat(0);
#pragma GCC unroll 4
        for (size_t i = 0; i < UNROLL; i++)
            any |= vu_load(bits + first + i * SIMD_WIDTH);
        if (vmask_any(vmask_from_vu(any)))
            return true;
    }
    return false;
}

static void charge_extra_cost(const batch_state *state, uint32_t index, uint32_t lanes) {
    const service_call *call = &state->calls[index];
    operand where = state->compiled->calls.items[index].spent;
    if (!call->extra_cost || where == NO_OPERAND)
        return;
    uint32_t *spent = operand_lanes(state, where);
    for (uint32_t lane = 0; lane < lanes; lane += SIMD_WIDTH)
        vu_store(spent + lane,
                 vu_load(spent + lane) + (vu_load(call->active + lane) & call->extra_cost));
}

static bool may_repeat(const batch_state *state, const step *repeat, uint32_t lanes) {
    operand over_budget = repeat->sources[1];
    if (over_budget != NO_OPERAND && any_lane(state, over_budget, lanes))
        return false;
    return state->repeats_left[repeat->immediate]-- > 0 &&
           !atomic_load_explicit(state->stop, memory_order_relaxed);
}

static uint32_t run(batch_state *state, uint32_t count) {
    const executable *compiled = state->compiled;
    uint32_t lanes = (count + compiled->lane_multiple - 1) & -compiled->lane_multiple;
    const step *steps = compiled->body.items;
    for (size_t at = 0, end = count ? compiled->body.count : 0; at < end; at++) {
        const step *now = &steps[at];
        if (now->native_end) {
            uint32_t stopped = run_machine_code(state, now, lanes);
            if (stopped != NO_LOOP)
                return stopped;
            at = now->native_end - 1;
        } else if (ir_is_arithmetic(now->op)) {
            compute[now->op](state, now, lanes);
        } else if (now->op == IR_CALL) {
            serve(state, now->immediate, count);
            charge_extra_cost(state, now->immediate, lanes);
        } else if (now->op == IR_LOOP) {
            state->repeats_left[now->immediate] = compiled->loops.items[now->immediate].max_repeats;
        } else if (now->op == IR_JUMP_IF_NONE && !any_lane(state, now->sources[0], lanes)) {
            at = now->immediate;
        } else if (now->op == IR_REPEAT_IF_ANY && any_lane(state, now->sources[0], lanes)) {
            if (!may_repeat(state, now, lanes))
                return now->immediate;
            at = compiled->loops.items[now->immediate].head;
        }
    }
    return NO_LOOP;
}

const interpreter SIMD_NAME(weft_interpreter) = {set_up, run};
