/* The program that weft_invoke runs. A lane is a whole patch of a hull shader, so there the control
 * point phase is lowered once for each control point. */
#include "base/error.h"
#include "ir/arithmetic.h"
#include "ir/program.h"
#include "pipeline/geometry/link.h"
#include "pipeline/invoke_job.h"
#include "pipeline/pixel/direct3d9_pixel.h"
#include "pipeline/trace/trace.h"

/* A host call's `op`, and its arguments. STORE_PORT takes the components of port `index` first. */
enum { STORE_PORT, STORE_FLAGS };
enum { ARGUMENT_FLAGS = 0, ARGUMENT_ROW = 4 };

typedef struct invoke_builder {
    const invoke_job *job;
    ir_value *inputs;  /* made outside all scopes */
    port_values *rows; /* the outputs */
    uint32_t control_point;
    /* Of a geometry shader. Bit n of `open_strips`: stream n's next vertex adds to a strip. */
    ir_scope invocation;
    ir_variable emits, open_strips;
} invoke_builder;

static ir_value input(void *user, ir_builder *b, uint32_t port, uint32_t row, uint32_t component) {
    const invoke_builder *builder = user;
    const weft_shader *shader = builder->job->shader;
    if (shader->inputs.items[port].system_value == WEFT_SV_OUTPUT_CONTROL_POINT_ID)
        return ir_bits(b, builder->control_point);
    row = is_per_vertex_input(shader, &shader->inputs.items[port]) ? row : 0;
    return builder->inputs[4 * (row * shader->inputs.count + port) + component];
}

static void read_control_point(void *user, ir_builder *b, bool is_output, uint32_t port,
                               ir_value index, ir_value values[4]) {
    const invoke_builder *builder = user;
    const weft_shader *shader = builder->job->shader;
    uint32_t mask = (is_output ? shader->outputs.items : shader->inputs.items)[port].mask;
    uint32_t count = !is_output ? builder->job->input_rows
                     : builder->control_point == WEFT_TRACE_PATCH_CONSTANTS
                         ? MIN(shader->info.output_control_points, builder->job->output_rows)
                         : 0;
    for (uint32_t c = 0; c < 4; c++) {
        values[c] = ir_bits(b, 0);
        for (uint32_t row = 0; row < count && mask >> c & 1; row++)
            values[c] = ir_op3(
                b, IR_SELECT, ir_by_bits(b, IR_IEQ, index, row),
                is_output ? builder->rows[row][port][c] : input(user, b, port, row, c), values[c]);
    }
}

static void emit(void *user, ir_builder *b, uint32_t stream, port_values *outputs) {
    const invoke_builder *builder = user;
    const weft_shader *shader = builder->job->shader;
    ir_value row = ir_get(b, builder->emits), open = ir_get(b, builder->open_strips);
    weft_trace_emit(&builder->job->desc->program, b, stream, outputs);
    for (uint32_t port = 0; port < shader->outputs.count; port++) {
        ir_call call = {.service = IR_SERVICE_HOST, .op = STORE_PORT, .index = port};
        memcpy(call.arguments, (*outputs)[port], sizeof(*outputs)[port]);
        call.arguments[ARGUMENT_ROW] = row;
        if (shader->outputs.items[port].stream == stream)
            weft_ir_call(b, &call, NULL);
    }
    ir_call call = {.service = IR_SERVICE_HOST, .op = STORE_FLAGS};
    call.arguments[ARGUMENT_ROW] = row;
    call.arguments[ARGUMENT_FLAGS] = ir_op3(
        b, IR_SELECT, weft_ir_nonzero(b, ir_by_bits(b, IR_AND, open, 1u << stream)),
        ir_bits(b, WEFT_EMITTED | stream), ir_bits(b, WEFT_EMITTED | WEFT_STARTS_STRIP | stream));
    weft_ir_call(b, &call, NULL);
    ir_set(b, builder->open_strips, ir_by_bits(b, IR_OR, open, 1u << stream));
    ir_set(b, builder->emits, ir_by_bits(b, IR_IADD, row, 1));
    ir_exit_if(b, builder->invocation, ir_by_bits(b, IR_IEQ, row, builder->job->output_rows - 1));
}

static void cut(void *user, ir_builder *b, uint32_t stream) {
    ir_variable open = ((const invoke_builder *)user)->open_strips;
    ir_set(b, open, ir_by_bits(b, IR_AND, ir_get(b, open), ~(1u << stream)));
}

void weft_serve_emit(void *user, const service_call *call) {
    const invoke_job *job = user;
    const weft_invoke_desc *desc = job->desc;
    for (uint32_t lane = 0; lane < call->count; lane++) {
        if (call->active && !call->active[lane])
            continue;
        size_t row = (job->firsts[call->worker] + lane) * job->output_rows +
                     call->arguments[ARGUMENT_ROW][lane];
        if (call->call->op == STORE_FLAGS && desc->emitted)
            desc->emitted[row] = (uint8_t)call->arguments[ARGUMENT_FLAGS][lane];
        for (uint32_t c = 0; c < 4 && call->call->op == STORE_PORT && desc->outputs; c++)
            if (call->arguments[c])
                desc->outputs[row * job->shader->outputs.count + call->call->index].u[c] =
                    call->arguments[c][lane];
    }
}

static weft_status lower(invoke_builder *builder, shader_host host, ir_builder *b,
                         shader_results *results, weft_error *error) {
    host.user = builder;
    host.input = input;
    ir_value coords[3] = {ir_input(b, INPUT_INVOCATION), ir_bits(b, builder->control_point)};
    return weft_lower_traceable(&builder->job->desc->program, &host, coords, b, results, error);
}

/* With no control point phase, each output is the input in its register. */
static void pass_through(invoke_builder *builder, ir_builder *b, uint32_t row) {
    const weft_shader *shader = builder->job->shader;
    for (uint32_t p = 0; p < shader->outputs.count; p++) {
        const weft_port *output = &shader->outputs.items[p];
        for (uint32_t i = 0; i < shader->inputs.count; i++) {
            const weft_port *from = &shader->inputs.items[i];
            for (uint32_t c = 0; c < 4; c++)
                if ((output->mask & from->mask) >> c & 1 && row < builder->job->input_rows &&
                    strcmp(output->register_name + 1, from->register_name + 1) == 0)
                    builder->rows[row][p][c] = input(builder, b, i, row, c);
        }
    }
}

static weft_status lower_hull(invoke_builder *builder, ir_builder *b, weft_error *error) {
    const weft_shader *shader = builder->job->shader;
    shader_host host = {.control_point = read_control_point};
    shader_results results;
    for (uint32_t row = 0; row < shader->info.output_control_points; row++) {
        builder->control_point = row;
        if (!shader->info.has_control_point_phase) {
            pass_through(builder, b, row);
            continue;
        }
        WEFT_TRY(lower(builder, host, b, &results, error));
        memcpy(builder->rows[row], results.outputs, sizeof results.outputs);
    }
    builder->control_point = WEFT_TRACE_PATCH_CONSTANTS;
    host.is_patch_constant_phase = true;
    WEFT_TRY(lower(builder, host, b, &results, error));
    for (uint32_t row = 0; row < builder->job->output_rows; row++)
        for (uint32_t p = 0; p < shader->outputs.count; p++)
            for (uint32_t c = 0; c < 4 && shader->outputs.items[p].is_patch_constant; c++)
                builder->rows[row][p][c] = row ? IR_NONE : results.outputs[p][c];
    return WEFT_OK;
}

static weft_status lower_geometry(invoke_builder *builder, ir_builder *b, weft_error *error) {
    shader_results results;
    builder->emits = weft_ir_variables(b, 1);
    builder->open_strips = weft_ir_variables(b, 1);
    builder->invocation = weft_ir_block(b);
    WEFT_TRY(lower(builder, (shader_host){.emit = emit, .cut = cut}, b, &results, error));
    weft_ir_end(b);
    weft_trace_end(&builder->job->desc->program, b, IR_NONE);
    ir_output(b, OUTPUT_DISCARDED, ir_bits(b, 0));
    return WEFT_OK;
}

static void apply_direct3d9_state(const invoke_job *job, shader_results *results, ir_builder *b) {
    weft_build_direct3d9_pixel(&job->direct3d9, NULL, results, b);
    if (job->direct3d9.fog == WEFT_FOG_OFF)
        return;
    uint32_t port = weft_find_output(job->shader, WEFT_SV_TARGET, 0);
    for (uint32_t c = 0; c < 3; c++)
        if (results->outputs[port][c])
            results->outputs[port][c] = results->colors[0][c];
}

weft_status weft_build_invoke(void *user, ir_builder *b, weft_error *error) {
    const invoke_job *job = user;
    weft_stage stage = job->shader->info.stage;
    uint32_t inputs = 4 * job->shader->inputs.count * job->input_rows;
    uint32_t rows = stage == WEFT_STAGE_GEOMETRY ? 1 : job->output_rows;
    invoke_builder builder = {job, weft_ir_allocate(b, inputs, sizeof(ir_value)),
                              weft_ir_allocate(b, rows, sizeof(port_values))};
    WEFT_TRY(weft_ir_status(b, error));
    for (uint32_t i = 0; i < inputs; i++)
        builder.inputs[i] = ir_input(b, INPUT_PORTS + i);
    if (stage == WEFT_STAGE_GEOMETRY)
        return lower_geometry(&builder, b, error);
    shader_results results = {0};
    if (stage == WEFT_STAGE_HULL) {
        WEFT_TRY(lower_hull(&builder, b, error));
    } else {
        shader_host host = {.control_point =
                                stage == WEFT_STAGE_DOMAIN ? read_control_point : NULL};
        host.helpers = stage == WEFT_STAGE_PIXEL ? ir_input(b, INPUT_IS_HELPER) : IR_NONE;
        host.projected_stages = job->direct3d9.projected_stages;
        WEFT_TRY(lower(&builder, host, b, &results, error));
        apply_direct3d9_state(job, &results, b);
        memcpy(builder.rows, results.outputs, sizeof results.outputs);
    }
    ir_output(b, OUTPUT_DISCARDED, results.discarded ? results.discarded : ir_bits(b, 0));
    for (uint32_t i = 0, ports = job->shader->outputs.count; i < 4 * ports * rows; i++) {
        ir_value value = builder.rows[i / 4 / ports][i / 4 % ports][i % 4];
        ir_output(b, OUTPUT_PORTS + i, value ? value : ir_bits(b, 0));
    }
    return WEFT_OK;
}
