#include "exec/jit/plan.h"

#include "base/memory.h"

/* A call is interpreted, and so are the LOOP and REPEAT_IF_ANY of each loop around it. */
static void mark_calls_and_their_loops(const executable *compiled, step_plan *plans) {
    uint32_t last_call = 0;
    for (uint32_t at = 0; at < compiled->body.count; at++) {
        const step *now = &compiled->body.items[at];
        if (now->op == IR_CALL) {
            plans[at].is_interpreted = true;
            last_call = at;
        } else if (now->op == IR_REPEAT_IF_ANY) {
            uint32_t head = compiled->loops.items[now->immediate].head;
            plans[at].is_interpreted = plans[head].is_interpreted = last_call > head;
        }
    }
}

/* Machine code cannot jump out of its function, so a jump over an interpreted step is interpreted
 * too, with its label. */
static void mark_jumps_over_them(const executable *compiled, step_plan *plans) {
    uint32_t next_interpreted = compiled->body.count;
    for (uint32_t at = compiled->body.count; at-- > 0;) {
        const step *now = &compiled->body.items[at];
        if (now->op == IR_JUMP_IF_NONE && next_interpreted < now->immediate)
            plans[at].is_interpreted = plans[now->immediate].is_interpreted = true;
        if (plans[at].is_interpreted)
            next_interpreted = at;
    }
}

static bool feeds_next_select(const step *now, uint32_t at) {
    if (!(weft_ir_ops[now->op].flags & IR_GIVES_MASK) || now->last_use != at + 1)
        return false;
    const step *next = now + 1;
    return next->op == IR_SELECT && next->sources[0] == now->result &&
           next->sources[1] != now->result && next->sources[2] != now->result;
}

/* Uniforms never stay in registers, so they all count as the unused slot 0. */
static uint32_t slot_number(const executable *compiled, operand where) {
    return where & IN_UNIFORMS ? 0 : where / compiled->slot_size;
}

static uint32_t use_in_block(uint32_t use, uint32_t at, uint32_t block_end) {
    return use > at && use < block_end ? use : NO_NEXT_USE;
}

/* Walks backward. `next_uses` has, for each slot, the next step that reads its present value. */
static void find_liveness(const executable *compiled, uint32_t *next_uses, step_plan *plans) {
    uint32_t block_end = compiled->body.count;
    for (uint32_t at = block_end; at-- > 0;) {
        const step *now = &compiled->body.items[at];
        if (!ir_is_arithmetic(now->op)) {
            block_end = at;
            continue;
        }
        liveness *live = &plans[at].live;
        uint32_t *of_result = &next_uses[slot_number(compiled, now->result)];
        live->result_next_use = use_in_block(*of_result, at, block_end);
        live->is_live_out = now->last_use >= block_end;
        live->feeds_next_select = !live->is_live_out && feeds_next_select(now, at);
        *of_result = NO_NEXT_USE;
        for (int n = 0; n < 3; n++)
            live->source_next_use[n] =
                use_in_block(next_uses[slot_number(compiled, now->sources[n])], at, block_end);
        for (int n = 0; n < 3; n++)
            next_uses[slot_number(compiled, now->sources[n])] = at;
    }
}

step_plan *weft_plan_steps(const executable *compiled) {
    weft_context *context = compiled->storage.memory.context;
    uint32_t *next_uses =
        weft_alloc(context, compiled->frame_size / compiled->slot_size, sizeof *next_uses);
    step_plan *plans = next_uses ? weft_alloc(context, compiled->body.count, sizeof *plans) : NULL;
    if (plans) {
        mark_calls_and_their_loops(compiled, plans);
        mark_jumps_over_them(compiled, plans);
        find_liveness(compiled, next_uses, plans);
    }
    weft_free(context, next_uses);
    return plans;
}
