/* Binds an executable to one draw's resources, and gives each worker a batch to run it in. */
#include "base/context.h"
#include "base/error.h"
#include "base/memory.h"
#include "exec/interpreter.h"
#include "exec/linkage.h"
#include "exec/ranges.h"
#include "texture/view.h"

typedef struct worker_batch {
    _Alignas(MEMORY_ALIGNMENT) batch ports; /* First, so that a batch is its worker_batch. */
    const execution *running;
    uint8_t *memory; /* reserved at the start, but touched only if the worker takes part */
    batch_state state;
    uint32_t *arrays;
    uint8_t *shared;
    uint32_t launched_count; /* the mask has just so many lanes; UINT32_MAX if it has gaps */
} worker_batch;

/* Where the parts of a worker's memory start, in bytes. The frame comes first. */
typedef struct worker_layout {
    size_t workspace, arrays, shared, repeats_left, calls, pointers, end;
} worker_layout;

/* What a call finds in one draw's bindings, as service_call has it. */
typedef struct bound_call {
    const descriptor *bound;
    const fetch_plan *plan;
    const fetch_group *group;
    uint32_t extra_probes;
} bound_call;

struct execution {
    arena memory;
    weft_program program;
    executable *compiled;
    bool owns_compiled;
    execution_host host;
    const interpreter *runner;
    bound_call *calls;
    uint8_t *uniforms;
    worker_layout layout;
    worker_batch *workers;
};

static weft_status plan_fetches(execution *running, const scheduled_call *scheduled,
                                bound_call *made, weft_error *error) {
    const weft_bindings *bindings = weft_bindings_of(&running->program);
    fetch_group group = {.op = scheduled->call.fetch.op,
                         .is_direct3d9 = scheduled->call.fetch.is_direct3d9,
                         .member_count = scheduled->member_count};
    for (int n = 0; n < FETCH_OPERAND_COUNT; n++) {
        group.given |= (scheduled->arguments[n] != NO_OPERAND) << n;
        group.uniform |= ((scheduled->arguments[n] & IN_UNIFORMS) != 0) << n;
    }
    for (uint32_t m = 0; m < scheduled->member_count; m++) {
        const ir_fetch *fetch = &scheduled->fetches[m];
        fetch_member *member = &group.members[m];
        weft_bind_member(bindings, fetch, scheduled->call.service == IR_SERVICE_UAV_FETCH, NULL, 0,
                         member);
        memcpy(member->offset, fetch->offset, sizeof member->offset);
        member->gather_channel = fetch->gather_channel;
        for (int c = 0; c < IR_MAX_RESULTS; c++)
            member->channels |= (scheduled->results[IR_MAX_RESULTS * m + c] != NO_OPERAND) << c;
    }
    if (ir_is_indexed(&scheduled->call)) {
        made->group = (const void *)weft_arena_copy(&running->memory, &group, sizeof group);
        return made->group
                   ? weft_prepare_ranges(bindings, &scheduled->call, &made->extra_probes, error)
                   : weft_out_of_memory(running->memory.context, "a texture fetch", error);
    }
    WEFT_TRY(weft_fetch_plan(&running->memory, &group, &made->plan, error));
    made->extra_probes = weft_fetch_extra_probes(made->plan);
    return WEFT_OK;
}

/* The caller's memory, and a raw buffer's first element, may be aligned to only 4 bytes. */
static weft_status check_wide_atomic(descriptor_cursor uavs, weft_error *error) {
    for (const descriptor *bound; (bound = weft_descriptor_next(&uavs));) {
        weft_surface memory = bound->view ? weft_view_memory(bound->view, 0) : (weft_surface){0};
        size_t pitches = bound->view && bound->view->texel_bytes == sizeof(uint64_t)
                             ? memory.row_pitch | memory.depth_pitch
                             : 0;
        if (((uintptr_t)memory.data | pitches) % sizeof(uint64_t))
            return weft_fail(error, WEFT_ERROR_ARGUMENT,
                             "u%u has 64-bit atomics, so its view must be aligned to 8 bytes",
                             bound->slot);
    }
    return WEFT_OK;
}

static weft_status bind_call(execution *running, const scheduled_call *scheduled, bound_call *made,
                             weft_error *error) {
    const ir_call *call = &scheduled->call;
    if (ir_is_fetch(call->service))
        return plan_fetches(running, scheduled, made, error);
    if (ir_has_range(call->service)) {
        const weft_bindings *bindings = weft_bindings_of(&running->program);
        descriptor_cursor slots = weft_call_descriptors(bindings, call);
        made->bound = weft_descriptor_of_lane(bindings, slots.kind, slots.range, NULL, 0);
        bool is_atomic =
            call->service == IR_SERVICE_UAV_ATOMIC || call->service == IR_SERVICE_TYPED_ATOMIC;
        if (is_atomic && call->arguments[ARGUMENT_VALUE_HIGH])
            return check_wide_atomic(slots, error);
    }
    return WEFT_OK;
}

static worker_layout lay_out_worker(const executable *compiled) {
    const ir_storage *storage = &compiled->storage;
    size_t groups = storage->group_size ? divide_up(compiled->lanes, storage->group_size) : 0;
    size_t pointers = (size_t)compiled->input_count + compiled->output_count;
    bool is_indexed = false;
    for (uint32_t i = 0; i < compiled->calls.count; i++) {
        pointers += IR_MAX_ARGUMENTS + IR_MAX_RESULTS * compiled->calls.items[i].member_count;
        is_indexed |= ir_is_indexed(&compiled->calls.items[i].call);
    }
    worker_layout at = {.workspace = compiled->frame_size};
    at.arrays = at.workspace + (is_indexed ? sizeof(range_workspace) : 0);
    at.shared = at.arrays + (size_t)storage->array_registers * sizeof(weft_vec4) * compiled->lanes;
    at.repeats_left = at.shared + round_up(groups * storage->shared_size, MEMORY_ALIGNMENT);
    at.calls = at.repeats_left + compiled->loops.count * sizeof(uint64_t);
    at.pointers = at.calls + compiled->calls.count * sizeof(service_call);
    at.end = at.pointers + pointers * sizeof(uint32_t *);
    return at;
}

/* Turns operands into pointers, taking room from `*next`. */
static uint32_t **resolve(const batch_state *state, const operand *operands, size_t count,
                          uint32_t ***next) {
    uint32_t **pointers = *next;
    for (size_t i = 0; i < count; i++)
        pointers[i] = operands[i] == NO_OPERAND ? NULL : operand_lanes(state, operands[i]);
    *next += count;
    return pointers;
}

static void prepare_calls(worker_batch *own, uint32_t worker, uint32_t ***next) {
    const execution *running = own->running;
    const executable *compiled = running->compiled;
    const batch_state *state = &own->state;
    range_workspace *workspace = (range_workspace *)(own->memory + running->layout.workspace);
    if (running->layout.arrays > running->layout.workspace)
        memset(workspace->keys, 0, sizeof workspace->keys);
    for (uint32_t i = 0; i < compiled->calls.count; i++) {
        const scheduled_call *scheduled = &compiled->calls.items[i];
        service_call *call = &state->calls[i];
        *call = (service_call){
            .call = &scheduled->call,
            .active =
                scheduled->active == NO_OPERAND ? NULL : operand_lanes(state, scheduled->active),
            .bindings = weft_bindings_of(&running->program),
            .storage = &compiled->storage,
            .bound = running->calls[i].bound,
            .plan = running->calls[i].plan,
            .workspace = ir_is_indexed(&scheduled->call) ? workspace : NULL,
            .group = running->calls[i].group,
            .extra_cost = CALL_COST * running->calls[i].extra_probes,
            .arrays = own->arrays,
            .lanes = compiled->lanes,
            .shared = own->shared,
            .shared_size = compiled->storage.shared_size,
            .group_size = compiled->storage.group_size,
            .host = &running->host,
            .worker = worker,
        };
        call->arguments =
            (const uint32_t *const *)resolve(state, scheduled->arguments, IR_MAX_ARGUMENTS, next);
        call->results =
            resolve(state, scheduled->results, IR_MAX_RESULTS * scheduled->member_count, next);
    }
}

batch *weft_execution_batch(execution *running, uint32_t worker) {
    worker_batch *own = &running->workers[worker];
    if (own->running)
        return &own->ports;
    const executable *compiled = running->compiled;
    const worker_layout *at = &running->layout;
    weft_context *context = running->memory.context;
    memset(own->memory, 0, compiled->frame_size);
    own->running = running;
    own->arrays = (uint32_t *)(own->memory + at->arrays);
    own->shared = own->memory + at->shared;
    own->state = (batch_state){compiled,
                               own->memory,
                               running->uniforms,
                               (service_call *)(own->memory + at->calls),
                               (uint64_t *)(own->memory + at->repeats_left),
                               &context->stop};
    uint32_t **next = (uint32_t **)(own->memory + at->pointers);
    own->ports.lanes = compiled->lanes;
    own->ports.input_count = compiled->input_count;
    own->ports.output_count = compiled->output_count;
    own->ports.inputs = resolve(&own->state, compiled->inputs, compiled->input_count, &next);
    own->ports.outputs = (const uint32_t *const *)resolve(&own->state, compiled->outputs,
                                                          compiled->output_count, &next);
    prepare_calls(own, worker, &next);
    return &own->ports;
}

static bool allocate_workers(execution *running) {
    weft_context *context = running->memory.context;
    const executable *compiled = running->compiled;
    running->layout = lay_out_worker(compiled);
    running->calls =
        weft_arena_alloc(&running->memory, compiled->calls.count, sizeof *running->calls);
    running->uniforms = weft_alloc(context, compiled->uniforms_size, 1);
    running->workers = weft_alloc(context, context->settings.threads, sizeof *running->workers);
    if (!running->calls || !running->uniforms || !running->workers)
        return false;
    for (uint32_t worker = 0; worker < context->settings.threads; worker++) {
        running->workers[worker].memory = weft_alloc_dirty(context, running->layout.end, 1);
        if (!running->workers[worker].memory)
            return false;
    }
    return true;
}

static weft_status prepare(execution *running, const execution_desc *desc, weft_error *error) {
    WEFT_TRY(weft_executable_for(desc, &running->compiled, error));
    WEFT_TRY(weft_check_linkage(&desc->program, error));
    if (!allocate_workers(running))
        return weft_out_of_memory(running->memory.context, "the shader's registers", error);
    for (uint32_t i = 0; i < running->compiled->calls.count; i++)
        WEFT_TRY(bind_call(running, &running->compiled->calls.items[i], &running->calls[i], error));
    worker_batch *first = (worker_batch *)weft_execution_batch(running, 0);
    running->runner->set_up(&first->state, weft_bindings_of(&desc->program), desc->parameters);
    return WEFT_OK;
}

weft_status weft_execution_begin(const execution_desc *desc, execution **running,
                                 weft_error *error) {
    weft_context *context = desc->program.shader->context;
    *running = NULL;
    execution *made = weft_alloc(context, 1, sizeof *made);
    if (!made)
        return weft_out_of_memory(context, "running the shader", error);
    *made = (execution){.memory = {.context = context},
                        .program = desc->program,
                        .owns_compiled = !execution_is_cached(desc),
                        .host = desc->host,
                        .runner = ISA_PICK(context->settings.isa, weft_interpreter)};
    float_mode mode = weft_float_mode_enter(DENORMALS_FLUSH);
    weft_status status = prepare(made, desc, error);
    weft_float_mode_leave(mode);
    if (status == WEFT_OK)
        *running = made;
    else
        weft_execution_end(made);
    return status;
}

static bool writes_uav(ir_service service) {
    return service == IR_SERVICE_UAV_STORE || service == IR_SERVICE_UAV_ATOMIC ||
           service == IR_SERVICE_TYPED_STORE || service == IR_SERVICE_TYPED_ATOMIC;
}

static void mark_uavs_changed(const execution *running) {
    const weft_bindings *bindings = weft_bindings_of(&running->program);
    for (uint32_t i = 0; running->compiled && i < running->compiled->calls.count; i++) {
        const ir_call *call = &running->compiled->calls.items[i].call;
        if (!writes_uav(call->service))
            continue;
        descriptor_cursor uavs = weft_call_descriptors(bindings, call);
        for (const descriptor *bound; (bound = weft_descriptor_next(&uavs));)
            if (bound->view)
                weft_texture_changed(bound->view->texture);
    }
}

void weft_execution_end(execution *running) {
    if (!running)
        return;
    mark_uavs_changed(running);
    weft_context *context = running->memory.context;
    for (uint32_t worker = 0; running->workers && worker < context->settings.threads; worker++)
        weft_free(context, running->workers[worker].memory);
    weft_free(context, running->workers);
    weft_free(context, running->uniforms);
    if (running->owns_compiled)
        weft_executable_destroy(running->compiled);
    weft_arena_release(&running->memory);
    weft_free(context, running);
}

bool weft_execution_has_loops(const execution *running) {
    return running->compiled->loops.count > 0;
}

static weft_status report_stopped_loop(const execution *running, uint32_t loop, weft_error *error) {
    weft_context *context = running->memory.context;
    if (work_is_stopped(context))
        return weft_fail(error, WEFT_ERROR_CANCELLED, "cancelled");
    weft_error_set(error, WEFT_ERROR_BUDGET,
                   "this loop did not end within the budget of %llu steps",
                   (unsigned long long)context->settings.step_budget);
    weft_shader_locate(running->program.shader, running->compiled->loops.items[loop].origin, error);
    return WEFT_ERROR_BUDGET;
}

weft_status weft_batch_run(batch *lanes, uint32_t count, weft_error *error) {
    return weft_batch_run_some(lanes, count, NULL, error);
}

weft_status weft_batch_run_some(batch *lanes, uint32_t count, const uint32_t *launched,
                                weft_error *error) {
    worker_batch *own = (worker_batch *)lanes;
    const execution *running = own->running;
    if (work_is_stopped(running->memory.context))
        return weft_fail(error, WEFT_ERROR_CANCELLED, "cancelled");
    if (running->compiled->launched != NO_OPERAND && (launched || own->launched_count != count)) {
        uint32_t *mask = operand_lanes(&own->state, running->compiled->launched);
        if (launched)
            memcpy(mask, launched, count * sizeof *mask);
        else
            memset(mask, 0xff, count * sizeof *mask);
        memset(mask + count, 0, (lanes->lanes - count) * sizeof *mask);
        own->launched_count = launched ? UINT32_MAX : count;
    }
    if (running->layout.repeats_left > running->layout.arrays)
        memset(own->arrays, 0, running->layout.repeats_left - running->layout.arrays);
    uint32_t stopped = running->runner->run(&own->state, count);
    return stopped == NO_LOOP ? WEFT_OK : report_stopped_loop(running, stopped, error);
}
