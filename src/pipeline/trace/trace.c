/* Runs a job with a tracer, and turns the calls that trace_lower.c added into events. */
#include "base/error.h"
#include "base/memory.h"
#include "pipeline/trace/trace_hooks.h"

static bool is_active(const service_call *call, uint32_t lane) {
    return !call->active || call->active[lane];
}

static uint32_t argument(const service_call *call, uint32_t index, uint32_t lane) {
    return call->arguments[index] ? call->arguments[index][lane] : 0;
}

/* The caller's code must not run with denormals flushed: it could not even print one. */
static void report(const tracer *t, weft_trace_event event) {
    event.instruction = t->instruction;
    float_mode mode = weft_float_mode_enter(DENORMALS_KEEP);
    t->desc->on_event(t->desc->user, &event);
    weft_float_mode_leave(mode);
}

static void report_fetch_step(void *user, const weft_fetch_step *step) {
    report(user, (weft_trace_event){WEFT_TRACE_FETCH_STEP, .fetch_step = step});
}

/* The kernels record nothing, so the lane's fetch is made again by the reference unit. */
static void report_fetch(tracer *t, const service_call *call, uint32_t lane,
                         weft_trace_event event) {
    const ir_fetch *fetch = &call->call->fetch;
    fetch_group group = {fetch->op, fetch->is_direct3d9, .member_count = 1};
    for (int n = 0; n < FETCH_OPERAND_COUNT; n++)
        group.given |= (call->arguments[n] != NULL) << n;
    group.members[0] = (fetch_member){
        .offset = {fetch->offset[0], fetch->offset[1], fetch->offset[2]},
        .gather_channel = fetch->gather_channel,
    };
    weft_bind_member(call->bindings, fetch, event.fetch.is_uav, call->arguments, lane,
                     group.members);
    if (call->arguments[ARGUMENT_SLOT])
        event.fetch.slot = call->arguments[ARGUMENT_SLOT][lane];
    if (call->arguments[ARGUMENT_SAMPLER_SLOT])
        event.fetch.sampler_slot = call->arguments[ARGUMENT_SAMPLER_SLOT][lane];
    weft_fetch_desc desc;
    weft_fetch_input input;
    weft_fetch_of_lane(&group, &(fetch_lanes){call->count, call->active, call->arguments}, 0, lane,
                       &desc, &input);
    event.fetch.desc = &desc;
    event.fetch.input = &input;
    report(t, event);
    weft_vec4 result;
    weft_fetch_trace(&desc, &input, report_fetch_step, t, &result, NULL);
}

static int select_lane(tracer *t, const service_call *call) {
    int selected = NO_LANE;
    for (uint32_t lane = 0; lane < call->count; lane++)
        if (call->arguments[0][lane] && is_active(call, lane) &&
            atomic_fetch_add(&t->found, 1) == t->desc->skip)
            selected = (int)lane;
    return selected;
}

/* Workers share the caller's array, which is not of an atomic type. */
static void note_reach(uint8_t *reach, const service_call *call) {
    if (__atomic_load_n(reach, __ATOMIC_RELAXED) == WEFT_REACH_EXECUTED)
        return;
    uint32_t lane = 0;
    while (lane < call->count && !is_active(call, lane))
        lane++;
    if (lane < call->count)
        __atomic_store_n(reach, WEFT_REACH_EXECUTED, __ATOMIC_RELAXED);
}

static void serve_lane(tracer *t, const service_call *call, uint32_t lane) {
    uint32_t index = call->call->index;
    switch (call->call->op) {
    case HOOK_INSTRUCTION:
        t->instruction = index;
        report(t, (weft_trace_event){WEFT_TRACE_INSTRUCTION});
        break;
    case HOOK_VALUE: {
        weft_trace_event event = t->events.items[index];
        for (uint32_t c = 0; c < 4; c++)
            event.value.value.u[c] = argument(call, c, lane);
        report(t, event);
        break;
    }
    case HOOK_FETCH:
        report_fetch(t, call, lane, t->events.items[index]);
        break;
    case HOOK_END:
        report(t, (weft_trace_event){WEFT_TRACE_END, .is_discarded = argument(call, 0, lane) != 0});
        break;
    default:
        break;
    }
}

static void serve(void *user, const service_call *call) {
    tracer *t = user;
    hook_kind kind = call->call->op;
    int *lane = &t->lanes[call->worker];
    if (kind == HOOK_SELECT) {
        *lane = select_lane(t, call);
        if (call->results[0])
            memset(call->results[0], *lane == NO_LANE ? 0xff : 0, call->lanes * sizeof(uint32_t));
    }
    if (kind == HOOK_INSTRUCTION && t->desc->reach)
        note_reach(&t->desc->reach[call->call->index], call);
    if (*lane != NO_LANE && is_active(call, (uint32_t)*lane))
        serve_lane(t, call, (uint32_t)*lane);
}

typedef struct traced_program {
    weft_bindings bindings;
    execution_host host;
    tracer tracer;
} traced_program;

static weft_status check_descriptors(const void *job, const weft_trace_desc *trace,
                                     weft_error *error) {
    if (!job || !trace)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "a trace needs its own descriptor and the job's");
    WEFT_CHECK_RESERVED(trace, "weft_trace_desc", error);
    return WEFT_OK;
}

/* Points `program` at bindings that hold a tracer. `*made` goes to end_trace. */
static weft_status begin_trace(weft_program *program, const weft_trace_desc *desc,
                               traced_program **made, weft_error *error) {
    if (!program->shader)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "there is no shader to trace");
    weft_context *context = program->shader->context;
    traced_program *traced = *made = weft_alloc(context, 1, sizeof *traced);
    if (!traced)
        return weft_out_of_memory(context, "the trace", error);
    traced->tracer.desc = desc;
    traced->tracer.memory.context = context;
    for (int worker = 0; worker < WEFT_MAX_THREADS; worker++)
        traced->tracer.lanes[worker] = NO_LANE;
    traced->bindings = *weft_bindings_of(program);
    traced->host = (execution_host){serve, &traced->tracer};
    traced->bindings.tracer = &traced->host;
    program->bindings = &traced->bindings;
    return WEFT_OK;
}

/* An endless loop elsewhere can end the job before it gets to the traced invocation, which is
 * what the user wanted to see. The job is then run again for that invocation's batch alone. */
static bool needs_second_run(traced_program *traced, weft_status status) {
    tracer *t = &traced->tracer;
    if (status != WEFT_ERROR_BUDGET || !t->desc->on_event || atomic_load(&t->found) > t->desc->skip)
        return false;
    atomic_store(&t->found, 0);
    t->skips_other_batches = true;
    return true;
}

static weft_status end_trace(traced_program *traced, weft_status status) {
    tracer *t = &traced->tracer;
    if (t->desc->found)
        *t->desc->found = atomic_load(&t->found);
    weft_arena_release(&t->memory);
    weft_free(t->memory.context, traced);
    return status;
}

weft_status weft_trace_invoke(const weft_invoke_desc *job, const weft_trace_desc *trace,
                              weft_error *error) {
    WEFT_TRY(check_descriptors(job, trace, error));
    weft_invoke_desc copy = *job;
    traced_program *traced;
    WEFT_TRY(begin_trace(&copy.program, trace, &traced, error));
    weft_status status = weft_invoke(&copy, error);
    if (needs_second_run(traced, status))
        weft_invoke(&copy, NULL);
    return end_trace(traced, status);
}

weft_status weft_trace_dispatch(const weft_dispatch_desc *job, const weft_trace_desc *trace,
                                weft_error *error) {
    WEFT_TRY(check_descriptors(job, trace, error));
    weft_dispatch_desc copy = *job;
    traced_program *traced;
    WEFT_TRY(begin_trace(&copy.program, trace, &traced, error));
    weft_status status = weft_dispatch(&copy, error);
    if (needs_second_run(traced, status))
        weft_dispatch(&copy, NULL);
    return end_trace(traced, status);
}

weft_status weft_trace_draw(const weft_draw_desc *job, const weft_trace_desc *trace,
                            weft_error *error) {
    WEFT_TRY(check_descriptors(job, trace, error));
    weft_draw_desc copy = *job;
    traced_program *traced;
    weft_program *programs[] = {[WEFT_STAGE_PIXEL] = &copy.pixel,
                                [WEFT_STAGE_VERTEX] = &copy.vertex,
                                [WEFT_STAGE_GEOMETRY] = &copy.geometry,
                                [WEFT_STAGE_HULL] = &copy.hull,
                                [WEFT_STAGE_DOMAIN] = &copy.domain};
    if ((uint32_t)trace->stage >= COUNT_OF(programs))
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "%u is not a stage of a draw",
                         (unsigned)trace->stage);
    WEFT_TRY(begin_trace(programs[trace->stage], trace, &traced, error));
    weft_status status = weft_draw(&copy, error);
    /* The first run has given the warnings, the counts and the stream output. */
    weft_stream_output no_elements = {0};
    if (copy.stream_output) {
        no_elements.rasterized_stream = copy.stream_output->rasterized_stream;
        copy.stream_output = &no_elements;
    }
    copy.warn = NULL;
    copy.statistics = NULL;
    if (needs_second_run(traced, status))
        weft_draw(&copy, NULL);
    return end_trace(traced, status);
}
