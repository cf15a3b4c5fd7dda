/* Instruction scheduling, for fewer loads and stores in the machine code.
 *
 * Nothing stays in a register across a call, so calls are gathered into waves with no arithmetic
 * between them. The arithmetic is then ordered to keep few values live. The processor hides
 * latencies well enough by itself. */
#include "ir/passes.h"

enum {
    WAVE_CALLS = 4, /* More would need so many slots that the batch gets narrower. */
    LOOKAHEAD = 32  /* instructions, among which the next is chosen */
};

/* A run of movable instructions has stages: first whatever takes no step, then by turns arithmetic,
 * in the even ones, and a wave. */
enum { FIRST_ARITHMETIC = 2, FIRST_WAVE };

typedef struct node {
    uint32_t stage, uses_left;
    bool is_waiting; /* to be ordered */
} node;

typedef struct reorderer {
    ir_program *program;
    node *nodes;
    ir_value *order; /* the instructions' old indices, in their new order */
    uint32_t *stage_ends;
} reorderer;

static bool is_movable(const ir_program *program, ir_value index) {
    const ir_instruction *now = ir_at(program, index);
    if (now->op == IR_RESULT)
        now = ir_at(program, now->sources[0]);
    if (now->op == IR_CALL)
        return weft_ir_effects[ir_call_info_of(program, now)->call.service] == IR_PURE;
    /* A value that the next instruction sets is made in its variable's slot. */
    bool is_set =
        index + 1 < program->code.count && now[1].op == IR_SET && now[1].sources[0] == index;
    return !is_set && (now->is_uniform || ir_is_arithmetic(now->op) || now->op == IR_INPUT ||
                       now->op == IR_GET);
}

static bool takes_a_step(const ir_instruction *instruction) {
    return ir_is_arithmetic(instruction->op) && !instruction->is_uniform;
}

/* A call stays in order, and joins the wave before it unless it depends on that. Gives the last. */
static uint32_t find_waves(reorderer *r, ir_value first, ir_value end) {
    uint32_t wave = FIRST_WAVE, calls = 0;
    for (ir_value index = first; index < end; index++) {
        const ir_instruction *now = ir_at(r->program, index);
        uint32_t *stage = &r->nodes[index].stage;
        for (uint32_t n = 0; n < ir_operand_count(now); n++) {
            ir_value value = ir_operand(r->program, now, n);
            *stage = MAX(*stage, value >= first ? r->nodes[value].stage : 0);
        }
        if (now->op != IR_CALL || now->is_uniform)
            continue;
        if (*stage == wave || calls == WAVE_CALLS) {
            wave += 2;
            calls = 0;
        }
        calls++;
        *stage = wave;
    }
    return wave;
}

/* Arithmetic follows the wave of the call before it, or the first, unless a call needs it sooner.
 */
static void place_arithmetic(reorderer *r, ir_value first, ir_value end) {
    uint32_t wave = FIRST_WAVE;
    for (ir_value index = first; index < end; index++)
        if (takes_a_step(ir_at(r->program, index)))
            r->nodes[index].stage = wave + 1;
        else
            wave = MAX(wave, r->nodes[index].stage);
    for (ir_value index = end; index-- > first;) {
        const ir_instruction *now = ir_at(r->program, index);
        for (uint32_t n = 0; n < ir_operand_count(now); n++) {
            ir_value value = ir_operand(r->program, now, n);
            if (value >= first && takes_a_step(ir_at(r->program, value)))
                r->nodes[value].stage = MIN(r->nodes[value].stage, r->nodes[index].stage & ~1u);
        }
    }
}

/* The registers that an instruction would free, or -1 if it cannot be next. */
static int registers_freed(const reorderer *r, ir_value index) {
    const ir_value *sources = ir_at(r->program, index)->sources;
    int freed = 0;
    for (uint32_t n = 0, uses = 0; n < 3; n++, uses = 0) {
        if (r->nodes[sources[n]].is_waiting)
            return -1;
        for (uint32_t other = n; other < 3; other++)
            uses += sources[other] == sources[n];
        freed +=
            r->nodes[sources[n]].uses_left == uses && takes_a_step(ir_at(r->program, sources[n]));
    }
    return freed;
}

/* List scheduling: the next is the first of those that free the most registers. */
static void order_arithmetic(reorderer *r, ir_value *order, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        r->nodes[order[i]].is_waiting = true;
    for (; count; order++, count--) {
        uint32_t best = 0;
        int most = -1;
        for (uint32_t i = 0; i < MIN(count, LOOKAHEAD); i++) {
            int freed = registers_freed(r, order[i]);
            best = freed > most ? i : best;
            most = MAX(most, freed);
        }
        ir_value chosen = order[best];
        memmove(order + 1, order, best * sizeof *order);
        order[0] = chosen;
        r->nodes[chosen].is_waiting = false;
        for (uint32_t n = 0; n < 3; n++)
            r->nodes[ir_at(r->program, chosen)->sources[n]].uses_left--;
    }
}

static void reorder_run(reorderer *r, ir_value first, ir_value end) {
    uint32_t stages = find_waves(r, first, end) + 2, *next = r->stage_ends;
    place_arithmetic(r, first, end);
    /* A counting sort by stage. */
    memset(next, 0, (stages + 1) * sizeof *next);
    for (ir_value index = first; index < end; index++)
        next[r->nodes[index].stage + 1]++;
    next[0] = first;
    for (uint32_t stage = 1; stage < stages; stage++)
        next[stage] += next[stage - 1];
    for (ir_value index = first; index < end; index++)
        r->order[next[r->nodes[index].stage]++] = index;
    for (uint32_t stage = FIRST_ARITHMETIC; stage < stages; stage += 2)
        order_arithmetic(r, r->order + next[stage - 1], next[stage] - next[stage - 1]);
}

/* Loops stay as they are, since the step budget depends on their copies. */
static void find_order(reorderer *r) {
    const uint32_t count = r->program->code.count;
    for (ir_value index = 1; index < count; index++) {
        const ir_instruction *now = ir_at(r->program, index);
        r->order[index] = index;
        for (uint32_t n = 0; n < ir_operand_count(now); n++)
            r->nodes[ir_operand(r->program, now, n)].uses_left++;
    }
    uint32_t depth = 0;
    for (ir_value first = 1, index = 1; index < count; index++) {
        if (!depth && is_movable(r->program, index))
            continue;
        if (index > first)
            reorder_run(r, first, index);
        first = index + 1;
        depth += ir_at(r->program, index)->op == IR_LOOP;
        depth -= ir_at(r->program, index)->op == IR_REPEAT_IF_ANY;
    }
}

void weft_ir_reorder(ir_program *program) {
    const size_t count = program->code.count;
    reorderer r = {program, weft_ir_allocate(program, count, sizeof *r.nodes),
                   weft_ir_allocate(program, count, sizeof *r.order),
                   weft_ir_allocate(program, 2 * (count + FIRST_WAVE), sizeof *r.stage_ends)};
    ir_instruction *code = weft_ir_allocate(program, count, sizeof *code);
    ir_value *renamed = weft_ir_allocate(program, count, sizeof *renamed);
    if (weft_ir_status(program, NULL))
        return;
    find_order(&r);
    for (ir_value index = 1; index < count; index++) {
        renamed[r.order[index]] = index;
        ir_instruction *moved = &code[index];
        *moved = *ir_at(program, r.order[index]);
        for (uint32_t n = 0; n < 3; n++)
            moved->sources[n] = renamed[moved->sources[n]];
        if (moved->op == IR_CALL) {
            ir_call *call = &ir_call_info_of(program, moved)->call;
            *call = ir_renamed_call(call, renamed);
        }
    }
    memcpy(program->code.items, code, count * sizeof *code);
}
