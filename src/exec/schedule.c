/* Splits a flat program into set-up and body, and gives each value a slot, reusing the slots of
 * dead values so that a batch stays in the first-level cache.
 *
 * The size of a slot depends on how many there are, so operands first hold the numbers of slots
 * and uniforms, and become offsets at the end. */
#include "base/error.h"
#include "base/memory.h"
#include "exec/executable.h"
#include "exec/lifetimes.h"

enum { BATCH_BYTES = 36 << 10 }; /* A batch is narrowed to fit, leaving room for texels. */

typedef struct placed_value {
    operand where;
    uint32_t step;         /* the body's length when the value's instruction was reached */
    ir_value first_ending; /* the values whose last use is this instruction... */
    ir_value next_ending;  /* ...as a list */
} placed_value;

typedef struct scheduler {
    ir_program *program;
    executable *made;
    const lifetime *lives;
    placed_value *values;
    operand *variables;
    uint32_t *scope_marks; /* for each scope: its loop's number, and later its LABEL's step */
    uint32_t *free_slots, free_count, slot_count;
    uint32_t *wide_before, uniform_count, wide_count; /* for each uniform, the wide ones before */
    uint32_t cost;
    bool is_out_of_memory;
} scheduler;

static void *checked(scheduler *s, void *allocation) {
    s->is_out_of_memory |= !allocation;
    return allocation;
}

static void *keep(scheduler *s, size_t count, size_t size) {
    return checked(s, weft_arena_alloc(&s->made->storage.memory, count, size));
}

static operand pinned_slot(scheduler *s, operand *home) {
    if (*home == NO_OPERAND)
        *home = ++s->slot_count;
    return *home;
}

static operand place_value(scheduler *s, ir_value value) {
    placed_value *placed = &s->values[value];
    const lifetime *life = &s->lives[value];
    if (ir_at(s->program, value)->is_uniform) {
        s->wide_before[s->uniform_count] = s->wide_count;
        s->wide_count += life->is_wide;
        return placed->where = IN_UNIFORMS | s->uniform_count++;
    }
    if (life->last_use != KEPT_FOREVER) {
        placed->next_ending = s->values[life->last_use].first_ending;
        s->values[life->last_use].first_ending = value;
    }
    return placed->where = s->free_count ? s->free_slots[--s->free_count] : ++s->slot_count;
}

static void free_dead_values(scheduler *s, ir_value place) {
    for (ir_value dead = s->values[place].first_ending; dead; dead = s->values[dead].next_ending)
        s->free_slots[s->free_count++] = s->values[dead].where;
    s->values[place].first_ending = IR_NONE;
}

static void add_step(scheduler *s, ir_value place, step added) {
    bool is_setup = ir_at(s->program, place)->is_uniform;
    step_list *list = is_setup ? &s->made->setup : &s->made->body;
    step *room = checked(s, ARRAY_PUSH(&s->made->storage.memory, *list));
    if (room)
        *room = added;
    s->cost += !is_setup;
}

static step step_for(const scheduler *s, ir_value place) {
    const ir_instruction *instruction = ir_at(s->program, place);
    step made = {.op = instruction->op,
                 .is_wide = s->lives[place].is_wide,
                 .immediate = instruction->immediate,
                 .last_use = s->lives[place].last_use};
    for (int n = 0; n < 3; n++)
        made.sources[n] = s->values[instruction->sources[n]].where;
    return made;
}

static const ir_call_info *site_at(const scheduler *s, ir_value place) {
    return ir_call_info_of(s->program, ir_at(s->program, place));
}

/* A call's RESULTs come straight after it. */
static void place_results(scheduler *s, ir_value call, operand results[IR_MAX_RESULTS]) {
    for (ir_value place = call + 1; place < s->program->code.count; place++) {
        const ir_instruction *result = ir_at(s->program, place);
        if (result->op != IR_RESULT)
            return;
        if (s->lives[place].last_use)
            results[result->immediate] = place_value(s, place);
    }
}

static void schedule_call(scheduler *s, ir_value place) {
    call_site site = {.call = site_at(s, place)->call, .active = step_for(s, place).sources[0]};
    for (int n = 0; n < IR_MAX_ARGUMENTS; n++)
        site.arguments[n] = s->values[site.call.arguments[n]].where;
    for (ir_value member = place; member; member = site_at(s, member)->next_in_group)
        site.member_count++;
    site.fetches = keep(s, site.member_count, sizeof *site.fetches);
    site.results = keep(s, site.member_count, IR_MAX_RESULTS * sizeof *site.results);
    call_site *room = checked(s, ARRAY_PUSH(&s->made->storage.memory, s->made->sites));
    if (s->is_out_of_memory || !room)
        return;
    ir_value member = place;
    for (uint32_t m = 0; m < site.member_count; m++, member = site_at(s, member)->next_in_group) {
        site.fetches[m] = site_at(s, member)->call.fetch;
        place_results(s, member, &site.results[IR_MAX_RESULTS * m]);
    }
    *room = site;
    add_step(s, place, (step){.op = IR_CALL, .immediate = s->made->sites.count - 1});
    if (site.call.service != IR_SERVICE_TRACE) /* A trace must not use up the budget. */
        s->cost += CALL_COST * site.member_count;
}

static void schedule_loop_step(scheduler *s, ir_value place) {
    executable *made = s->made;
    step added = step_for(s, place);
    ir_scope scope = added.immediate;
    if (added.op == IR_LOOP) {
        loop_info *loop = checked(s, ARRAY_PUSH(&made->storage.memory, made->loops));
        if (!loop)
            return;
        *loop = (loop_info){made->body.count, s->cost, s->program->scopes.items[scope].origin};
        s->scope_marks[scope] = made->loops.count - 1;
    }
    added.immediate = s->scope_marks[scope];
    add_step(s, place, added);
    if (added.op == IR_REPEAT_IF_ANY)
        made->loops.items[added.immediate].cost = s->cost - made->loops.items[added.immediate].cost;
}

/* Arithmetic, and the values that need no sources. A result may take a dying source's slot. */
static void schedule_value(scheduler *s, ir_value place) {
    step added = step_for(s, place);
    if (added.op == IR_GET) {
        added.op = IR_COPY;
        added.sources[0] = pinned_slot(s, &s->variables[added.immediate]);
        if (s->lives[place].is_in_variable) {
            s->values[place].where = added.sources[0];
            return;
        }
    }
    free_dead_values(s, place);
    if (s->lives[place].is_in_variable) {
        added.result = pinned_slot(s, &s->variables[ir_at(s->program, place + 1)->immediate]);
        added.last_use = KEPT_FOREVER;
        s->values[place].where = added.result;
    } else {
        added.result = place_value(s, place);
    }
    add_step(s, place, added);
}

static void schedule_instruction(scheduler *s, ir_value place) {
    step added = step_for(s, place);
    bool is_used = s->lives[place].last_use != 0;
    switch (added.op) {
    case IR_INPUT:
        s->values[place].where = pinned_slot(s, &s->made->inputs[added.immediate]);
        break;
    case IR_LAUNCHED:
        s->values[place].where = is_used ? pinned_slot(s, &s->made->launched) : NO_OPERAND;
        break;
    case IR_OUTPUT:
        s->made->outputs[added.immediate] = added.sources[0];
        break;
    case IR_SET:
        added.op = IR_COPY;
        added.result = pinned_slot(s, &s->variables[added.immediate]);
        added.last_use = KEPT_FOREVER;
        if (added.result != added.sources[0])
            add_step(s, place, added);
        break;
    case IR_CALL:
        if (!site_at(s, place)->is_follower)
            schedule_call(s, place);
        break;
    case IR_RESULT:
        break;
    case IR_LOOP:
    case IR_REPEAT_IF_ANY:
        schedule_loop_step(s, place);
        break;
    case IR_LABEL:
        s->scope_marks[added.immediate] = s->made->body.count;
        add_step(s, place, added);
        break;
    case IR_JUMP_IF_NONE:
        add_step(s, place, added);
        break;
    default:
        if (is_used)
            schedule_value(s, place);
    }
    free_dead_values(s, place);
}

static void make_ports(scheduler *s) {
    executable *made = s->made;
    for (ir_value place = 1; place < s->program->code.count; place++) {
        const ir_instruction *port = ir_at(s->program, place);
        if (port->op == IR_INPUT)
            made->input_count = MAX(made->input_count, port->immediate + 1);
        else if (port->op == IR_OUTPUT)
            made->output_count = MAX(made->output_count, port->immediate + 1);
    }
    made->inputs = keep(s, made->input_count, sizeof *made->inputs);
    made->outputs = keep(s, made->output_count, sizeof *made->outputs);
}

static weft_status choose_sizes(scheduler *s, uint32_t least_lanes, weft_error *error) {
    executable *made = s->made;
    uint64_t lane_bytes =
        4 * ((uint64_t)s->slot_count + s->wide_count + 4 * made->storage.array_registers);
    made->lane_group = LANE_GROUP;
    made->lanes = USUAL_LANES;
    while (made->lanes > LANE_GROUP && made->lanes * lane_bytes > BATCH_BYTES)
        made->lanes /= 2;
    while (made->lanes < least_lanes)
        made->lanes *= 2;
    /* The extra vector keeps slots from lying at multiples of 4 KiB, where loads wait for stores
     * to other slots. */
    made->slot_size = 4 * made->lanes + VECTOR_BYTES;
    uint64_t frame = ((uint64_t)s->slot_count + 1) * made->slot_size;
    uint64_t uniforms =
        (uint64_t)s->uniform_count * VECTOR_BYTES + (uint64_t)s->wide_count * 4 * made->lanes;
    if (MAX(frame, uniforms) >= IN_UNIFORMS / 2)
        return weft_fail(error, WEFT_ERROR_LIMIT,
                         "the shader is too large: its live values pass the limit of 1 GiB");
    made->frame_size = (uint32_t)frame;
    made->uniforms_size = (uint32_t)uniforms;
    return WEFT_OK;
}

static void make_offsets(const scheduler *s, operand *operands, size_t count) {
    for (size_t i = 0; i < count; i++) {
        uint32_t number = operands[i] & ~IN_UNIFORMS;
        operands[i] = operands[i] & IN_UNIFORMS
                          ? IN_UNIFORMS | (number * VECTOR_BYTES +
                                           s->wide_before[number] * 4 * s->made->lanes)
                          : number * s->made->slot_size;
    }
}

static void finish_steps(const scheduler *s, step_list *list) {
    for (step *at = list->items; at && at < list->items + list->count; at++) {
        make_offsets(s, &at->result, 1);
        make_offsets(s, at->sources, 3);
        if (at->op == IR_JUMP_IF_NONE)
            at->immediate = s->scope_marks[at->immediate];
        if (at->last_use != KEPT_FOREVER)
            at->last_use = s->values[at->last_use].step;
    }
}

static void finish(const scheduler *s) {
    executable *made = s->made;
    finish_steps(s, &made->setup);
    finish_steps(s, &made->body);
    for (uint32_t i = 0; i < made->sites.count; i++) {
        call_site *site = &made->sites.items[i];
        make_offsets(s, site->arguments, IR_MAX_ARGUMENTS);
        make_offsets(s, site->results, IR_MAX_RESULTS * site->member_count);
        make_offsets(s, &site->active, 1);
    }
    make_offsets(s, made->inputs, made->input_count);
    make_offsets(s, made->outputs, made->output_count);
    make_offsets(s, &made->launched, 1);
}

weft_status weft_schedule(ir_program *program, uint32_t least_lanes, executable *made,
                          weft_error *error) {
    uint32_t count = program->code.count;
    scheduler s = {
        .program = program,
        .made = made,
        .lives = weft_find_lifetimes(program),
        .values = weft_ir_allocate(program, count, sizeof *s.values),
        .variables = weft_ir_allocate(program, program->variable_count, sizeof *s.variables),
        .scope_marks = weft_ir_allocate(program, program->scopes.count, sizeof *s.scope_marks),
        .free_slots = weft_ir_allocate(program, count, sizeof *s.free_slots),
        .wide_before = weft_ir_allocate(program, count, sizeof *s.wide_before),
    };
    WEFT_TRY(weft_ir_status(program, error));
    make_ports(&s);
    for (ir_value place = 1; place < count && !s.is_out_of_memory; place++) {
        s.values[place].step = made->body.count;
        schedule_instruction(&s, place);
    }
    if (s.is_out_of_memory)
        return weft_out_of_memory(program->memory.context, "compiling the shader", error);
    WEFT_TRY(choose_sizes(&s, least_lanes, error));
    finish(&s);
    return WEFT_OK;
}
