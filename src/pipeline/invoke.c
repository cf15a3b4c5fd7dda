/* Running a shader on the caller's own inputs. */
#include "base/context.h"
#include "base/error.h"
#include "pipeline/direct3d9.h"
#include "pipeline/invoke_job.h"
#include "pipeline/overlap.h"
#include "pipeline/pixel/direct3d9_pixel.h"

#define MAX_INVOCATIONS UINT32_MAX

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
    for (uint32_t i = 0, registers = ports * job->input_rows; i < 4 * registers; i++) {
        uint32_t *to = batch_input(lanes, INPUT_PORTS + i);
        for (uint32_t lane = 0; to && lane < padded; lane++) {
            const weft_vec4 *from = given
                                        ? given + (first + MIN(lane, count - 1)) * registers + i / 4
                                        : fixed + i / 4 % ports;
            to[lane] = from->u[i % 4];
        }
    }
}

static void read_outputs(const invoke_job *job, const batch *lanes, size_t first, uint32_t count) {
    const weft_invoke_desc *desc = job->desc;
    bool emits = job->shader->info.stage == WEFT_STAGE_GEOMETRY;
    uint32_t registers = emits ? 0 : job->shader->outputs.count * job->output_rows;
    for (uint32_t lane = 0; desc->discarded && lane < count; lane++)
        desc->discarded[first + lane] = lanes->outputs[OUTPUT_DISCARDED][lane] != 0;
    for (uint32_t i = 0; desc->outputs && i < 4 * registers; i++)
        for (uint32_t lane = 0; lane < count; lane++) {
            uint32_t kept = ~lanes->outputs[OUTPUT_DISCARDED][lane];
            desc->outputs[(first + lane) * registers + i / 4].u[i % 4] =
                lanes->outputs[OUTPUT_PORTS + i][lane] & kept;
        }
}

/* A geometry shader writes only the rows that it emits. */
static void clear_rows(const invoke_job *job, size_t first, uint32_t count) {
    const weft_invoke_desc *desc = job->desc;
    size_t rows = job->output_rows, registers = rows * job->shader->outputs.count;
    if (desc->outputs)
        memset(desc->outputs + first * registers, 0, count * registers * sizeof *desc->outputs);
    if (desc->emitted)
        memset(desc->emitted + first * rows, 0, count * rows);
}

static weft_status run_batch(void *user, uint32_t task, uint32_t worker, weft_error *error) {
    invoke_job *job = user;
    batch *lanes = weft_execution_batch(job->running, worker);
    size_t first = job->firsts[worker] = (size_t)task * job->per_batch;
    uint32_t count = (uint32_t)MIN(job->per_batch, job->desc->count - first);
    bool is_pixel = job->shader->info.stage == WEFT_STAGE_PIXEL;
    uint32_t padded = is_pixel ? (uint32_t)round_up(count, 4) : count;
    fill_inputs(job, lanes, first, count, padded);
    if (job->shader->info.stage == WEFT_STAGE_GEOMETRY)
        clear_rows(job, first, count);
    WEFT_TRY(weft_batch_run(lanes, padded, error));
    read_outputs(job, lanes, first, count);
    return WEFT_OK;
}

/* The draw whose render states an invoke follows: its pixel shader alone, with no target. */
static weft_draw_desc as_draw(const weft_invoke_desc *desc) {
    return (weft_draw_desc){.pixel = desc->program, .direct3d9 = desc->direct3d9};
}

static weft_status check_direct3d9_state(const weft_invoke_desc *desc, weft_error *error) {
    const weft_direct3d9_state *state = desc->direct3d9;
    if (!state)
        return WEFT_OK;
    if (desc->program.shader->info.stage != WEFT_STAGE_PIXEL)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "outside a draw, only a pixel shader takes render states");
    const char *drawn = state->fog == WEFT_FOG_VERTEX ? "vertex fog"
                        : state->flat_shading         ? "flat shading"
                        : state->point_sprites        ? "a point sprite"
                        : state->has_point_size       ? "a point size"
                        : state->enabled_clip_planes  ? "a clip plane"
                        : state->no_strip_cuts        ? "no_strip_cuts"
                                                      : NULL;
    if (drawn)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "%s needs a draw", drawn);
    weft_draw_desc draw = as_draw(desc);
    return weft_check_direct3d9_state(&draw, error);
}

static weft_status run(invoke_job *job, weft_error *error) {
    uint32_t group_size = shader_group_size(job->shader), parameters[PARAMETER_COUNT];
    weft_draw_desc draw = as_draw(job->desc);
    memset(&job->direct3d9, 0, sizeof job->direct3d9); /* As a key, its padding counts. */
    weft_plan_direct3d9_pixel(&job->direct3d9, &draw);
    weft_direct3d9_pixel_parameters(&draw, parameters);
    execution_desc invoke = {job->desc->program, weft_build_invoke,     job,
                             &job->direct3d9,    sizeof job->direct3d9, parameters,
                             group_size,         {weft_serve_emit, job}};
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
    const weft_shader_info *info = &shader->info;
    if (MAX(info->input_control_points, info->output_control_points) > WEFT_MAX_CONTROL_POINTS)
        return weft_fail(error, WEFT_ERROR_LIMIT, "a patch is limited to %d control points",
                         WEFT_MAX_CONTROL_POINTS);
    if (desc->count > MAX_INVOCATIONS)
        return weft_fail(error, WEFT_ERROR_LIMIT, "%zu invocations are more than the limit of %u",
                         desc->count, MAX_INVOCATIONS);
    WEFT_TRY(weft_shader_require_valid(shader, error));
    WEFT_TRY(check_direct3d9_state(desc, error));
    WEFT_TRY(weft_check_uav_overlaps(&desc->program, &desc->program, error));
    weft_work_begin(shader->context);
    invoke_job job = {desc, shader, MAX(MAX(info->input_vertices, info->input_control_points), 1),
                      MAX(MAX(info->output_vertices, info->output_control_points), 1)};
    weft_status status = run(&job, error);
    weft_work_end(shader->context);
    return status;
}
