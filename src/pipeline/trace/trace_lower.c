/* Adds the calls that report what a program does. They only read values, so the program computes
 * what it would without them. */
#include <stdio.h>

#include "base/error.h"
#include "base/memory.h"
#include "ir/arithmetic.h"
#include "pipeline/trace/trace_hooks.h"

static void add_hook(ir_builder *b, ir_call call, hook_kind kind, uint32_t index) {
    call.service = IR_SERVICE_TRACE;
    call.op = kind;
    call.index = index;
    weft_ir_call(b, &call, NULL);
}

static void add_event_hook(tracer *t, ir_builder *b, const ir_call *call, hook_kind kind,
                           weft_trace_event event) {
    weft_trace_event *kept = ARRAY_PUSH(&t->memory, t->events);
    t->is_out_of_memory |= !kept;
    if (!kept)
        return;
    *kept = event;
    add_hook(b, *call, kind, t->events.count - 1);
}

static void add_value_hook(tracer *t, ir_builder *b, weft_trace_kind kind, weft_traced_value value,
                           const ir_value values[4]) {
    ir_call call = {0};
    for (int c = 0; c < 4; c++) {
        call.arguments[c] = values[c];
        value.mask |= (values[c] != IR_NONE) << c;
    }
    if (value.mask)
        add_event_hook(t, b, &call, HOOK_VALUE, (weft_trace_event){kind, .value = value});
}

static void observe_instruction(void *user, ir_builder *b, uint32_t index) {
    const weft_trace_desc *desc = ((const tracer *)user)->desc;
    if (desc->reach && desc->reach[index] == WEFT_REACH_NONE)
        desc->reach[index] = WEFT_REACH_MISSED;
    if (desc->on_event || (desc->reach && desc->reach[index] != WEFT_REACH_EXECUTED))
        add_hook(b, (ir_call){0}, HOOK_INSTRUCTION, index);
}

static void observe_fetch(void *user, ir_builder *b, const ir_call *call, const uint8_t swizzle[4],
                          uint32_t mask) {
    weft_traced_fetch fetch = {.slot = call->fetch.texture.first,
                               .sampler_slot = call->fetch.sampler.first,
                               .is_uav = call->service == IR_SERVICE_UAV_FETCH,
                               .mask = mask,
                               .space = call->fetch.texture.space,
                               .sampler_space = call->fetch.sampler.space};
    memcpy(fetch.swizzle, swizzle, sizeof fetch.swizzle);
    if (((const tracer *)user)->desc->on_event)
        add_event_hook(user, b, call, HOOK_FETCH,
                       (weft_trace_event){WEFT_TRACE_FETCH, .fetch = fetch});
}

static void observe_write(void *user, ir_builder *b, const char *name, weft_type type,
                          const ir_value values[4]) {
    tracer *t = user;
    if (!t->desc->on_event)
        return;
    const char *kept = weft_arena_copy(&t->memory, name, strlen(name));
    t->is_out_of_memory |= !kept;
    add_value_hook(t, b, WEFT_TRACE_WRITE, (weft_traced_value){.name = kept, .type = type}, values);
}

static void add_port_hook(tracer *t, ir_builder *b, weft_trace_kind kind, const weft_port *port,
                          const ir_value values[4]) {
    if (port->is_used)
        add_value_hook(t, b, kind,
                       (weft_traced_value){port->register_name, port, .type = port->type}, values);
}

/* Such as "v[2][0]", for each vertex or control point in turn. */
static void add_vertex_hooks(tracer *t, const weft_shader *shader, const shader_host *host,
                             uint32_t index, ir_builder *b) {
    const weft_port *port = &shader->inputs.items[index];
    uint32_t count = MAX(shader->info.input_vertices, shader->info.input_control_points);
    int letters = (int)strcspn(port->register_name, "0123456789");
    for (uint32_t vertex = 0; vertex < count && port->is_used; vertex++) {
        char name[48];
        snprintf(name, sizeof name, "%.*s[%u][%s]", letters, port->register_name, vertex,
                 port->register_name + letters);
        ir_value values[4] = {IR_NONE};
        if (host->control_point)
            host->control_point(host->user, b, false, index, ir_bits(b, vertex), values);
        for (uint32_t c = 0; c < 4; c++) {
            if (!(port->mask >> c & 1))
                values[c] = IR_NONE;
            else if (!host->control_point)
                values[c] = host->input(host->user, b, index, vertex, c);
        }
        const char *kept = weft_arena_copy(&t->memory, name, strlen(name));
        t->is_out_of_memory |= !kept;
        add_value_hook(t, b, WEFT_TRACE_INPUT, (weft_traced_value){kept, port, .type = port->type},
                       values);
    }
}

/* Selects the traced invocation and reports its inputs. Gives a mask that is set throughout the
 * batches that lack it. */
static ir_value add_prologue(tracer *t, const weft_shader *shader, const shader_host *host,
                             const ir_value coords[3], ir_builder *b) {
    ir_value is_wanted = weft_ir_not(b, host->helpers ? host->helpers : ir_bits(b, 0));
    for (int axis = 0; axis < 3; axis++) {
        ir_value here = coords[axis] ? coords[axis] : ir_bits(b, 0);
        is_wanted = ir_op2(b, IR_AND, is_wanted, ir_by_bits(b, IR_IEQ, here, t->desc->place[axis]));
    }
    ir_call select = {IR_SERVICE_TRACE, .op = HOOK_SELECT, .arguments = {is_wanted}};
    ir_value is_other_batch[IR_MAX_RESULTS];
    weft_ir_call(b, &select, is_other_batch);
    for (uint32_t index = 0; index < shader->inputs.count; index++) {
        const weft_port *port = &shader->inputs.items[index];
        if (host->is_patch_constant_phase && port->system_value == WEFT_SV_OUTPUT_CONTROL_POINT_ID)
            continue;
        if (is_per_vertex_input(shader, port)) {
            add_vertex_hooks(t, shader, host, index, b);
            continue;
        }
        ir_value values[4] = {IR_NONE};
        for (uint32_t c = 0; c < 4; c++)
            if (port->is_used && port->mask >> c & 1)
                values[c] = host->input(host->user, b, index, 0, c);
        add_port_hook(t, b, WEFT_TRACE_INPUT, port, values);
    }
    return is_other_batch[0];
}

/* NULL unless the program is traced for events. */
static tracer *reporting_tracer(const weft_program *program) {
    const execution_host *tracing = weft_bindings_of(program)->tracer;
    tracer *t = tracing ? tracing->user : NULL;
    return t && t->desc->on_event ? t : NULL;
}

static void add_outputs(const weft_program *program, ir_builder *b, uint32_t stream,
                        bool is_patch_constant, port_values *outputs) {
    tracer *t = reporting_tracer(program);
    for (uint32_t index = 0; t && index < program->shader->outputs.count; index++) {
        const weft_port *port = &program->shader->outputs.items[index];
        if (port->stream == stream && port->is_patch_constant == is_patch_constant)
            add_port_hook(t, b, WEFT_TRACE_OUTPUT, port, (*outputs)[index]);
    }
}

void weft_trace_emit(const weft_program *program, ir_builder *b, uint32_t stream,
                     port_values *outputs) {
    add_outputs(program, b, stream, false, outputs);
}

void weft_trace_end(const weft_program *program, ir_builder *b, ir_value discarded) {
    if (reporting_tracer(program))
        add_hook(b, (ir_call){.arguments = {discarded}}, HOOK_END, 0);
}

weft_status weft_lower_traceable(const weft_program *program, const shader_host *host,
                                 const ir_value coords[3], ir_builder *b, shader_results *results,
                                 weft_error *error) {
    const weft_shader *shader = program->shader;
    const execution_host *tracing = weft_bindings_of(program)->tracer;
    if (!tracing)
        return weft_lower(shader, host, b, results, error);

    tracer *t = tracing->user;
    lowering_observer observer = {t, observe_instruction, observe_fetch, observe_write};
    shader_host observed = *host;
    observed.observer = &observer;
    ir_value is_other_batch =
        t->desc->on_event ? add_prologue(t, shader, host, coords, b) : IR_NONE;
    observed.skipped = t->skips_other_batches ? is_other_batch : IR_NONE;
    WEFT_TRY(weft_lower(shader, &observed, b, results, error));
    if (!host->emit) {
        add_outputs(program, b, 0, host->is_patch_constant_phase, &results->outputs);
        weft_trace_end(program, b, results->discarded);
    }
    return t->is_out_of_memory ? weft_out_of_memory(shader->context, "the trace", error) : WEFT_OK;
}
