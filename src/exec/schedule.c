/* Splits a flat program into set-up and body, and gives each value a slot, reusing the slots of
 * dead values so that a batch stays in the first-level cache. */
#include "base/error.h"
#include "base/memory.h"
#include "exec/budget.h"

static void *keep(scheduler *s, size_t count, size_t size) {
    return checked(s, weft_arena_alloc(&s->made->storage.memory, count, size));
}

static operand allocate_value(scheduler *s, ir_value value) {
    value_info *info = &s->values[value];
    const lifetime *needs = &s->lifetimes[value];
    if (ir_at(s->program, value)->is_uniform)
        return info->where = new_uniform(s, needs->fills_all_lanes);
    if (needs->last_use != KEPT_FOREVER) {
        info->next_ending = s->values[needs->last_use].first_ending;
        s->values[needs->last_use].first_ending = value;
    }
    return info->where = s->free_count ? s->free_slots[--s->free_count] : ++s->slot_count;
}

static void free_dead_values(scheduler *s, ir_value index) {
    for (ir_value dead = s->values[index].first_ending; dead; dead = s->values[dead].next_ending)
        s->free_slots[s->free_count++] = s->values[dead].where;
    s->values[index].first_ending = IR_NONE;
}

static void add_step(scheduler *s, ir_value index, step added) {
    bool is_setup = ir_at(s->program, index)->is_uniform;
    append_step(s, is_setup ? &s->made->setup : &s->made->body, added);
    s->cost += !is_setup;
}

static step step_for(const scheduler *s, ir_value index) {
    const ir_instruction *instruction = ir_at(s->program, index);
    step made = {.op = instruction->op,
                 .fills_all_lanes = s->lifetimes[index].fills_all_lanes,
                 .immediate = instruction->immediate,
                 .last_use = s->lifetimes[index].last_use};
    for (int n = 0; n < 3; n++)
        made.sources[n] = s->values[instruction->sources[n]].where;
    return made;
}

static const ir_call_info *ir_call_at(const scheduler *s, ir_value index) {
    return ir_call_info_of(s->program, ir_at(s->program, index));
}

/* A call's RESULTs come straight after it. */
static void allocate_results(scheduler *s, ir_value call, operand results[IR_MAX_RESULTS]) {
    for (ir_value index = call + 1; index < s->program->code.count; index++) {
        const ir_instruction *result = ir_at(s->program, index);
        if (result->op != IR_RESULT)
            return;
        if (s->lifetimes[index].last_use)
            results[result->immediate] = allocate_value(s, index);
    }
}

static void schedule_call(scheduler *s, ir_value index) {
    scheduled_call scheduled = {.call = ir_call_at(s, index)->call,
                                .active = step_for(s, index).sources[0]};
    for (int n = 0; n < IR_MAX_ARGUMENTS; n++)
        scheduled.arguments[n] = s->values[scheduled.call.arguments[n]].where;
    for (ir_value member = index; member; member = ir_call_at(s, member)->next_in_group)
        scheduled.member_count++;
    scheduled.fetches = keep(s, scheduled.member_count, sizeof *scheduled.fetches);
    scheduled.results = keep(s, scheduled.member_count, IR_MAX_RESULTS * sizeof *scheduled.results);
    scheduled_call *room = checked(s, ARRAY_PUSH(&s->made->storage.memory, s->made->calls));
    if (s->is_out_of_memory || !room)
        return;
    ir_value member = index;
    for (uint32_t m = 0; m < scheduled.member_count;
         m++, member = ir_call_at(s, member)->next_in_group) {
        scheduled.fetches[m] = ir_call_at(s, member)->call.fetch;
        allocate_results(s, member, &scheduled.results[IR_MAX_RESULTS * m]);
    }
    scheduled.spent = weft_budget_counter(s);
    *room = scheduled;
    add_step(s, index, (step){.op = IR_CALL, .immediate = s->made->calls.count - 1});
    if (scheduled.call.service != IR_SERVICE_TRACE) /* A trace must not use up the budget. */
        s->cost += CALL_COST * scheduled.member_count;
}

static void open_loop(scheduler *s, ir_value index) {
    executable *made = s->made;
    ir_scope scope = ir_at(s->program, index)->immediate;
    loop_info *loop = checked(s, ARRAY_PUSH(&made->storage.memory, made->loops));
    if (!loop)
        return;
    weft_budget_open_loop(s, scope);
    *loop = (loop_info){made->body.count, s->program->scopes.items[scope].origin};
    s->scope_targets[scope] = made->loops.count - 1;
    add_step(s, index, (step){.op = IR_LOOP, .immediate = s->scope_targets[scope]});
}

static void close_loop(scheduler *s, ir_value index) {
    step repeat = step_for(s, index);
    ir_scope scope = repeat.immediate;
    repeat.immediate = s->scope_targets[scope];
    s->cost++; /* The jump back is part of the iteration. */
    weft_budget_close_loop(s, scope, &repeat);
    s->values[index].step = s->made->body.count;
    append_step(s, &s->made->body, repeat);
}

/* Arithmetic, and the values that need no sources. A result may take a dying source's slot. */
static void schedule_value(scheduler *s, ir_value index) {
    step added = step_for(s, index);
    if (added.op == IR_GET) {
        added.op = IR_COPY;
        added.sources[0] = pinned_slot(s, &s->variables[added.immediate]);
        if (s->lifetimes[index].is_in_variable) {
            s->values[index].where = added.sources[0];
            return;
        }
    }
    free_dead_values(s, index);
    if (s->lifetimes[index].is_in_variable) {
        added.result = pinned_slot(s, &s->variables[s->lifetimes[index].variable]);
        added.last_use = KEPT_FOREVER;
        s->values[index].where = added.result;
    } else {
        added.result = allocate_value(s, index);
    }
    add_step(s, index, added);
}

static void schedule_instruction(scheduler *s, ir_value index) {
    step added = step_for(s, index);
    bool is_used = s->lifetimes[index].last_use != 0;
    switch (added.op) {
    case IR_INPUT:
        s->values[index].where = pinned_slot(s, &s->made->inputs[added.immediate]);
        break;
    case IR_LAUNCHED:
        s->values[index].where = is_used ? pinned_slot(s, &s->made->launched) : NO_OPERAND;
        break;
    case IR_OUTPUT:
        s->made->outputs[added.immediate] = added.sources[0];
        break;
    case IR_SET:
        added.op = IR_COPY;
        added.result = pinned_slot(s, &s->variables[added.immediate]);
        added.last_use = KEPT_FOREVER;
        if (added.result != added.sources[0])
            add_step(s, index, added);
        break;
    case IR_CALL:
        if (!ir_call_at(s, index)->is_follower)
            schedule_call(s, index);
        break;
    case IR_RESULT:
        break;
    case IR_LOOP:
        open_loop(s, index);
        break;
    case IR_REPEAT_IF_ANY:
        close_loop(s, index);
        break;
    case IR_LABEL:
        s->scope_targets[added.immediate] = s->made->body.count;
        add_step(s, index, added);
        break;
    case IR_JUMP_IF_NONE:
        add_step(s, index, added);
        break;
    default:
        if (is_used)
            schedule_value(s, index);
    }
    free_dead_values(s, index);
}

static void make_ports(scheduler *s) {
    executable *made = s->made;
    for (ir_value index = 1; index < s->program->code.count; index++) {
        const ir_instruction *port = ir_at(s->program, index);
        if (port->op == IR_INPUT)
            made->input_count = MAX(made->input_count, port->immediate + 1);
        else if (port->op == IR_OUTPUT)
            made->output_count = MAX(made->output_count, port->immediate + 1);
    }
    made->inputs = keep(s, made->input_count, sizeof *made->inputs);
    made->outputs = keep(s, made->output_count, sizeof *made->outputs);
}

weft_status weft_schedule(ir_program *program, const execution_desc *desc, executable *made,
                          weft_error *error) {
    uint32_t count = program->code.count;
    scheduler s = {
        .program = program,
        .made = made,
        .lifetimes = weft_find_lifetimes(program),
        .values = weft_ir_allocate(program, count, sizeof *s.values),
        .variables = weft_ir_allocate(program, program->variable_count, sizeof *s.variables),
        .scope_targets = weft_ir_allocate(program, program->scopes.count, sizeof *s.scope_targets),
        .free_slots = weft_ir_allocate(program, count, sizeof *s.free_slots),
        .budget = weft_budget_start(program, desc->least_lanes),
    };
    WEFT_TRY(weft_ir_status(program, error));
    make_ports(&s);
    for (ir_value index = 1; index < count && !s.is_out_of_memory; index++) {
        s.values[index].step = made->body.count;
        schedule_instruction(&s, index);
    }
    if (s.is_out_of_memory)
        return weft_out_of_memory(program->memory.context, "compiling the shader", error);
    return weft_lay_out_frame(&s, desc, error);
}
