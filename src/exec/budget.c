#include "exec/budget.h"

#include "base/context.h"

/* A count that may not fit in a lane's 31 bits is high * 2^LOW_BITS + low. The spare bits of `low`
 * hold what a program can add between two carries: under 2^30 steps. */
enum { LOW_BITS = 28, LOW_MASK = (1 << LOW_BITS) - 1, MAX_ONE_WORD_COUNT = 1 << 30 };

#define MAX_BUDGET (UINT64_C(1) << (LOW_BITS + 30)) /* Years of work, so as good as any more. */

/* A number of steps in each lane. `high` is used only if the plan has two words. */
typedef struct step_count {
    operand low, high;
} step_count;

typedef struct open_loop {
    ir_scope scope;
    uint32_t cost_before; /* the scheduler's, at its LOOP */
    step_count deadline;  /* its slots serve each loop at this depth */
} open_loop;

typedef struct budget_plan {
    uint64_t budget;
    bool has_two_words;
    bool *has_varying_cost; /* for each scope that is a loop */
    open_loop *loops;       /* outermost first */
    uint32_t depth;
    step_count spent;
    operand scratch;
} budget_plan;

static bool may_be_anisotropic(const ir_program *program, const ir_instruction *instruction) {
    if (instruction->op != IR_CALL || instruction->is_uniform)
        return false;
    const ir_call *call = &ir_call_info_of(program, instruction)->call;
    weft_fetch_op op = call->fetch.op;
    return call->service == IR_SERVICE_FETCH &&
           (op == WEFT_FETCH_SAMPLE || op == WEFT_FETCH_SAMPLE_B || op == WEFT_FETCH_SAMPLE_D ||
            op == WEFT_FETCH_SAMPLE_C || op == WEFT_FETCH_LOD);
}

/* Fills in has_varying_cost, and gives the most loops that one nest has. */
static uint32_t survey_loops(const ir_program *program, budget_plan *plan) {
    uint32_t depth = 0, in_nest = 0, most = 0;
    for (ir_value index = 1; index < program->code.count; index++) {
        const ir_instruction *instruction = ir_at(program, index);
        if (depth && (instruction->op == IR_LOOP || may_be_anisotropic(program, instruction)))
            plan->has_varying_cost[plan->loops[depth - 1].scope] = true;
        if (instruction->op == IR_LOOP) {
            in_nest = depth ? in_nest + 1 : 1;
            most = MAX(most, in_nest);
            plan->loops[depth++].scope = instruction->immediate;
        }
        depth -= instruction->op == IR_REPEAT_IF_ANY;
    }
    return most;
}

budget_plan *weft_budget_start(ir_program *program, uint32_t least_lanes) {
    budget_plan *plan = weft_ir_allocate(program, 1, sizeof *plan);
    if (!plan)
        return NULL;
    plan->has_varying_cost = weft_ir_allocate(program, program->scopes.count, sizeof(bool));
    plan->loops = weft_ir_allocate(program, program->scopes.count, sizeof *plan->loops);
    if (!plan->has_varying_cost || !plan->loops)
        return NULL;
    plan->budget = MIN(program->memory.context->settings.step_budget, MAX_BUDGET);
    /* A large compute group widens the batch, and so makes each step take longer. */
    for (uint32_t lanes = USUAL_LANES; lanes < least_lanes; lanes *= 2)
        plan->budget /= 2;
    /* Between two checks each loop of a nest may add one budget, and a deadline is one further. */
    plan->has_two_words = plan->budget > MAX_ONE_WORD_COUNT / (survey_loops(program, plan) + 1);
    return plan;
}

static operand constant(scheduler *s, uint32_t bits) {
    step made = {.op = IR_CONSTANT, .result = new_uniform(s, false), .immediate = bits};
    append_step(s, &s->made->setup, made);
    return made.result;
}

static operand assign(scheduler *s, operand *slot, ir_op op, operand a, operand b) {
    step made = {op, .result = pinned_slot(s, slot), .sources = {a, b}, .last_use = KEPT_FOREVER};
    append_step(s, &s->made->body, made);
    return made.result;
}

/* A value for the next few steps, which machine code need not store. */
static operand temporary(scheduler *s, ir_op op, operand a, operand b) {
    step made = {op, .result = pinned_slot(s, &s->budget->scratch), .sources = {a, b}};
    append_step(s, &s->made->body, made);
    return made.result;
}

static bool counts_each_lane(const budget_plan *plan) {
    return plan->depth && plan->has_varying_cost[plan->loops[0].scope];
}

void weft_budget_open_loop(scheduler *s, ir_scope scope) {
    budget_plan *plan = s->budget;
    open_loop *loop = &plan->loops[plan->depth++];
    loop->scope = scope;
    loop->cost_before = s->cost;
    if (!plan->has_varying_cost[scope])
        return;
    step_count *spent = &plan->spent;
    if (plan->depth == 1) {
        assign(s, &spent->low, IR_COPY, constant(s, 0), NO_OPERAND);
        if (plan->has_two_words)
            assign(s, &spent->high, IR_COPY, spent->low, NO_OPERAND);
    }
    uint32_t low = (uint32_t)(plan->has_two_words ? plan->budget & LOW_MASK : plan->budget);
    assign(s, &loop->deadline.low, IR_IADD, spent->low, constant(s, low));
    if (plan->has_two_words)
        assign(s, &loop->deadline.high, IR_IADD, spent->high,
               constant(s, (uint32_t)(plan->budget >> LOW_BITS)));
}

static void charge(scheduler *s, operand mask, uint32_t cost) {
    step_count *spent = &s->budget->spent;
    assign(s, &spent->low, IR_IADD, spent->low, temporary(s, IR_AND, mask, constant(s, cost)));
    if (!s->budget->has_two_words)
        return;
    operand carry = temporary(s, IR_SHR, spent->low, constant(s, LOW_BITS));
    assign(s, &spent->high, IR_IADD, spent->high, carry);
    assign(s, &spent->low, IR_AND, spent->low, constant(s, LOW_MASK));
}

static operand lanes_past(scheduler *s, step_count deadline) {
    step_count spent = s->budget->spent;
    if (!s->budget->has_two_words)
        return temporary(s, IR_ILT, deadline.low, spent.low);
    /* The sign of deadline - spent, with a borrow from the low words. */
    operand low_left = temporary(s, IR_ISUB, deadline.low, spent.low);
    operand borrow = temporary(s, IR_SAR, low_left, constant(s, LOW_BITS));
    operand high_left =
        temporary(s, IR_ISUB, temporary(s, IR_IADD, deadline.high, borrow), spent.high);
    return temporary(s, IR_ILT, high_left, constant(s, 0));
}

void weft_budget_close_loop(scheduler *s, ir_scope scope, step *repeat) {
    budget_plan *plan = s->budget;
    const open_loop *loop = &plan->loops[plan->depth - 1];
    uint32_t cost = s->cost - loop->cost_before;
    s->made->loops.items[repeat->immediate].max_repeats = plan->budget / cost;
    operand repeating = repeat->sources[0]; /* uniform only if it is empty */
    if (counts_each_lane(plan) && !(repeating & IN_UNIFORMS)) {
        charge(s, repeating, cost);
        if (plan->has_varying_cost[scope])
            repeat->sources[1] =
                assign(s, &plan->scratch, IR_AND, lanes_past(s, loop->deadline), repeating);
    }
    plan->depth--;
}

operand weft_budget_counter(const scheduler *s) {
    return counts_each_lane(s->budget) ? s->budget->spent.low : NO_OPERAND;
}
