/* Running a shader on the caller's own inputs. */
#include <weft/invoke.h>

#include "base/context.h"
#include "base/error.h"
#include "base/threads.h"
#include "exec/execution.h"
#include "pipeline/overlap.h"
#include "pipeline/trace/trace.h"

/* The ports' components follow these, four for each. */
enum { INPUT_IS_HELPER, INPUT_INVOCATION, INPUT_PORTS };
enum { OUTPUT_DISCARDED, OUTPUT_PORTS };

#define MAX_INVOCATIONS UINT32_MAX

typedef struct invoke_job {
    const weft_invoke_desc *desc;
    const weft_shader *shader;
    execution *running;
    uint32_t per_batch; /* invocations: whole quads or groups */
} invoke_job;

static ir_value input(void *user, ir_builder *b, uint32_t port, uint32_t vertex,
                      uint32_t component) {
    (void)user, (void)vertex;
    return ir_input(b, INPUT_PORTS + 4 * port + component);
}

static weft_status build(void *user, ir_builder *b, weft_error *error) {
    const invoke_job *job = user;
    shader_host host = {.input = input};
    if (job->shader->info.stage == WEFT_STAGE_PIXEL)
        host.helpers = ir_input(b, INPUT_IS_HELPER);
    shader_results results;
    ir_value number[3] = {ir_input(b, INPUT_INVOCATION)};
    WEFT_TRY(weft_lower_traceable(&job->desc->program, &host, number, b, &results, error));
    ir_output(b, OUTPUT_DISCARDED, results.discarded ? results.discarded : ir_bits(b, 0));
    for (uint32_t i = 0; i < 4 * job->shader->outputs.count; i++) {
        ir_value value = results.outputs[i / 4][i % 4];
        ir_output(b, OUTPUT_PORTS + i, value ? value : ir_bits(b, 0));
    }
    return WEFT_OK;
}

/* The lanes from `count` to `padded` complete a quad, as helpers that repeat the last one. */
static void fill_inputs(const invoke_job *job, batch *lanes, size_t first, uint32_t count,
                        uint32_t padded) {
    const weft_vec4 *given = job->desc->inputs;
    const weft_vec4 *fixed = weft_bindings_of(&job->desc->program)->inputs;
    uint32_t ports = job->shader->inputs.count;
    uint32_t *is_helper = batch_input(lanes, INPUT_IS_HELPER);
    for (uint32_t lane = 0; is_helper && lane < padded; lane++)
        is_helper[lane] = lane < count ? 0 : UINT32_MAX;
    uint32_t *number = batch_input(lanes, INPUT_INVOCATION);
    for (uint32_t lane = 0; number && lane < padded; lane++)
        number[lane] = (uint32_t)first + lane;
    for (uint32_t i = 0; i < 4 * ports; i++) {
        uint32_t *to = batch_input(lanes, INPUT_PORTS + i);
        for (uint32_t lane = 0; to && lane < padded; lane++) {
            const weft_vec4 *from = given ? given + (first + MIN(lane, count - 1)) * ports : fixed;
            to[lane] = from[i / 4].u[i % 4];
        }
    }
}

static void read_outputs(const invoke_job *job, const batch *lanes, size_t first, uint32_t count) {
    const weft_invoke_desc *desc = job->desc;
    uint32_t ports = job->shader->outputs.count;
    for (uint32_t lane = 0; desc->discarded && lane < count; lane++)
        desc->discarded[first + lane] = lanes->outputs[OUTPUT_DISCARDED][lane] != 0;
    for (uint32_t i = 0; desc->outputs && i < 4 * ports; i++)
        for (uint32_t lane = 0; lane < count; lane++) {
            uint32_t kept = ~lanes->outputs[OUTPUT_DISCARDED][lane];
            desc->outputs[(first + lane) * ports + i / 4].u[i % 4] =
                lanes->outputs[OUTPUT_PORTS + i][lane] & kept;
        }
}

static weft_status run_batch(void *user, uint32_t task, uint32_t worker, weft_error *error) {
    const invoke_job *job = user;
    batch *lanes = weft_execution_batch(job->running, worker);
    size_t first = (size_t)task * job->per_batch;
    uint32_t count = (uint32_t)MIN(job->per_batch, job->desc->count - first);
    bool is_pixel = job->shader->info.stage == WEFT_STAGE_PIXEL;
    uint32_t padded = is_pixel ? (uint32_t)round_up(count, 4) : count;
    fill_inputs(job, lanes, first, count, padded);
    WEFT_TRY(weft_batch_run(lanes, padded, error));
    read_outputs(job, lanes, first, count);
    return WEFT_OK;
}

static weft_status run(invoke_job *job, weft_error *error) {
    uint32_t group_size = shader_group_size(job->shader);
    execution_desc invoke = {job->desc->program, build, job, .key = "", .least_lanes = group_size};
    WEFT_TRY(weft_execution_begin(&invoke, &job->running, error));
    job->per_batch = weft_execution_batch(job->running, 0)->lanes / group_size * group_size;
    uint32_t batches = (uint32_t)divide_up(job->desc->count, job->per_batch);
    weft_status status = weft_run_tasks(job->shader->context, batches, run_batch, job, error);
    weft_execution_end(job->running);
    return status;
}

weft_status weft_invoke(const weft_invoke_desc *desc, weft_error *error) {
    if (!desc)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "weft_invoke needs a descriptor");
    WEFT_CHECK_RESERVED(desc, "weft_invoke_desc", error);
    const weft_shader *shader = desc->program.shader;
    if (!shader)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "there is no shader to invoke");
    weft_stage stage = shader->info.stage;
    if (stage != WEFT_STAGE_VERTEX && stage != WEFT_STAGE_PIXEL && stage != WEFT_STAGE_COMPUTE)
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED,
                         "only vertex, pixel and compute shaders run alone, and this is %s",
                         shader->info.profile);
    if (desc->count > MAX_INVOCATIONS)
        return weft_fail(error, WEFT_ERROR_LIMIT, "%zu invocations are more than the limit of %u",
                         desc->count, MAX_INVOCATIONS);
    WEFT_TRY(weft_shader_require_valid(shader, error));
    WEFT_TRY(weft_check_uav_overlaps(&desc->program, &desc->program, error));
    weft_work_begin(shader->context);
    weft_status status = run(&(invoke_job){desc, shader}, error);
    weft_work_end(shader->context);
    return status;
}
