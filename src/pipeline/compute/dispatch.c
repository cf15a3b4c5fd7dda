/* Compute. A batch holds whole groups and runs in lockstep, so no barrier has to wait. */
#include <weft/invoke.h>

#include "base/context.h"
#include "base/error.h"
#include "base/threads.h"
#include "exec/execution.h"
#include "pipeline/overlap.h"
#include "pipeline/progress.h"
#include "pipeline/trace/trace.h"

enum { INPUT_GROUP = 0, INPUT_THREAD = 3 }; /* x, y and z of each */

enum { TASKS_PER_THREAD = 128 };

typedef struct dispatch_job {
    const weft_dispatch_desc *desc;
    const weft_shader *shader;
    execution *running;
    uint64_t groups, groups_per_task;
    uint32_t group_size, groups_per_batch;
    bool has_thread_ids[WEFT_MAX_THREADS]; /* for each worker; they are the same in every batch */
} dispatch_job;

static ir_value scale_and_add(ir_builder *b, ir_value x, uint32_t scale, ir_value y) {
    return ir_op2(b, IR_IADD, ir_by_bits(b, IR_IMUL, x, scale), y);
}

static ir_value dispatch_thread_id(ir_builder *b, const weft_shader *shader, uint32_t axis) {
    return scale_and_add(b, ir_input(b, INPUT_GROUP + axis), shader->info.group_size[axis],
                         ir_input(b, INPUT_THREAD + axis));
}

static ir_value input(void *user, ir_builder *b, uint32_t port, uint32_t vertex,
                      uint32_t component) {
    const weft_shader *shader = ((const dispatch_job *)user)->shader;
    const uint32_t *size = shader->info.group_size;
    (void)vertex;
    if (shader->inputs.items[port].system_value == WEFT_SV_GROUP_INDEX) {
        ir_value index = ir_input(b, INPUT_THREAD + 2);
        for (uint32_t axis = 2; axis-- > 0;)
            index = scale_and_add(b, index, size[axis], ir_input(b, INPUT_THREAD + axis));
        return index;
    }
    if (component == 3)
        return ir_bits(b, 0);
    ir_value group = ir_input(b, INPUT_GROUP + component);
    ir_value thread = ir_input(b, INPUT_THREAD + component);
    switch (shader->inputs.items[port].system_value) {
    case WEFT_SV_DISPATCH_THREAD_ID:
        return dispatch_thread_id(b, shader, component);
    case WEFT_SV_GROUP_ID:
        return group;
    case WEFT_SV_GROUP_THREAD_ID:
        return thread;
    default:
        return ir_bits(b, 0);
    }
}

static weft_status build(void *user, ir_builder *b, weft_error *error) {
    const dispatch_job *job = user;
    ir_value thread[3];
    for (uint32_t axis = 0; axis < 3; axis++)
        thread[axis] = dispatch_thread_id(b, job->shader, axis);
    shader_results results;
    return weft_lower_traceable(&job->desc->program, &(shader_host){user, input}, thread, b,
                                &results, error);
}

/* Threads count along x first. Square quads fill two rows at a time. */
static uint32_t thread_of_lane(const weft_shader *shader, uint32_t lane) {
    uint32_t width = shader->info.group_size[0], in_rows = lane % (2 * width);
    if (!shader->has_square_quads)
        return lane;
    return lane - in_rows + (lane >> 1 & 1) * width + in_rows / 4 * 2 + (lane & 1);
}

static void fill_thread_ids(const dispatch_job *job, batch *lanes) {
    const uint32_t *size = job->shader->info.group_size;
    for (uint32_t axis = 0, stride = 1; axis < 3; stride *= size[axis++]) {
        uint32_t *to = batch_input(lanes, INPUT_THREAD + axis);
        for (uint32_t lane = 0; to && lane < lanes->lanes; lane++)
            to[lane] = thread_of_lane(job->shader, lane) / stride % size[axis];
    }
}

/* Doubling copies, since memcpy is as wide as the processor allows. */
static void fill_lanes(uint32_t *to, uint32_t count, uint32_t value) {
    to[0] = value;
    for (uint32_t filled = 1; filled < count; filled *= 2)
        memcpy(to + filled, to, MIN(filled, count - filled) * sizeof *to);
}

static void fill_group_ids(const dispatch_job *job, batch *lanes, uint64_t first, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        uint64_t rest = first + i;
        for (uint32_t axis = 0; axis < 3; rest /= job->desc->groups[axis++]) {
            uint32_t *to = batch_input(lanes, INPUT_GROUP + axis);
            if (to)
                fill_lanes(to + i * job->group_size, job->group_size,
                           (uint32_t)(rest % job->desc->groups[axis]));
        }
    }
}

static weft_status run_groups(void *user, uint32_t task, uint32_t worker, weft_error *error) {
    dispatch_job *job = user;
    batch *lanes = weft_execution_batch(job->running, worker);
    if (!job->has_thread_ids[worker]) {
        fill_thread_ids(job, lanes);
        job->has_thread_ids[worker] = true;
    }
    uint64_t first = task * job->groups_per_task;
    uint64_t end = MIN(first + job->groups_per_task, job->groups);
    for (; first < end; first += job->groups_per_batch) {
        uint32_t count = (uint32_t)MIN(job->groups_per_batch, end - first);
        fill_group_ids(job, lanes, first, count);
        WEFT_TRY(weft_batch_run(lanes, count * job->group_size, error));
    }
    report_progress(job->desc->progress, job->desc->user, worker,
                    (double)end / (double)job->groups);
    return WEFT_OK;
}

static weft_status run(dispatch_job *job, weft_error *error) {
    weft_context *context = job->shader->context;
    execution_desc compute = {job->desc->program, build, job, .key = "",
                              .least_lanes = job->group_size};
    WEFT_TRY(weft_execution_begin(&compute, &job->running, error));
    job->groups_per_batch = weft_execution_batch(job->running, 0)->lanes / job->group_size;
    uint64_t even_split = job->groups / ((uint64_t)context->settings.threads * TASKS_PER_THREAD);
    job->groups_per_task = round_up(even_split + 1, job->groups_per_batch);
    uint32_t tasks = (uint32_t)divide_up(job->groups, job->groups_per_task);
    weft_status status = weft_run_tasks(context, tasks, run_groups, job, error);
    weft_execution_end(job->running);
    return status;
}

weft_status weft_dispatch(const weft_dispatch_desc *desc, weft_error *error) {
    if (!desc)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "weft_dispatch needs a descriptor");
    WEFT_CHECK_RESERVED(desc, "weft_dispatch_desc", error);
    const weft_shader *shader = desc->program.shader;
    if (!shader || shader->info.stage != WEFT_STAGE_COMPUTE)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "a dispatch needs a compute shader, not %s",
                         shader ? shader->info.profile : "none");
    WEFT_TRY(weft_shader_require_valid(shader, error));
    WEFT_TRY(weft_check_uav_overlaps(&desc->program, &desc->program, error));
    dispatch_job job = {desc, shader, .groups = 1, .group_size = shader_group_size(shader)};
    for (int axis = 0; axis < 3; axis++) {
        if (desc->groups[axis] > WEFT_MAX_GROUPS)
            return weft_fail(error, WEFT_ERROR_LIMIT,
                             "%u groups along %c are more than the limit of %d", desc->groups[axis],
                             "xyz"[axis], WEFT_MAX_GROUPS);
        job.groups *= desc->groups[axis];
    }
    weft_work_begin(shader->context);
    weft_status status = run(&job, error);
    weft_work_end(shader->context);
    return status;
}
