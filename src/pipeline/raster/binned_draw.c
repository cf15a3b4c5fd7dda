#include "pipeline/raster/binned_draw.h"

#include "base/context.h"
#include "base/error.h"
#include "base/memory.h"
#include "pipeline/pixel/tile.h"
#include "pipeline/progress.h"
#include "pipeline/raster/setup.h"
#include "pipeline/raster/workspace.h"

/* What one front-end task's vertices should take, before clipping adds any. */
enum { TASK_VERTEX_BYTES = 256 << 10 };

typedef struct draw_job {
    weft_context *context;
    const weft_draw_desc *desc;
    stage_list stages;
    vertex_layout fullscreen_layout; /* for a draw that has no stages */
    setup_state setup;
    tile_stage tiles;
    workspace *space;

    /* In primitives of the mesh. */
    uint64_t total, done;
    uint32_t task_size, round_size;

    /* Of the current round. */
    uint32_t bin_set_count;
    primitive_cursor starts[MAX_BIN_SETS];
    box touched_tiles;
} draw_job;

static uint32_t primitives_in_task(const draw_job *job, uint32_t task) {
    return MIN(job->task_size, job->round_size - task * job->task_size);
}

static weft_status fill_bin_set(void *user, uint32_t task, uint32_t worker, weft_error *error) {
    draw_job *job = user;
    worker_space *own = &job->space->workers[worker];
    dynamic_array_reset(&own->assembled, sizeof(assembled_primitives));
    if (!dynamic_array_reserve(job->context, &own->assembled, 1))
        return weft_out_of_memory(job->context, "the primitives", error);
    /* Work on copies, as those of neighbouring tasks share cache lines. */
    bin_set bins = job->space->bin_sets[task];
    primitive_cursor cursor = job->starts[task];

    assembled_primitives *assembled = own->assembled.items;
    weft_assemble_primitives(&cursor, primitives_in_task(job, task), assembled);
    primitive_list list = {.source = assembled,
                           .topology = cursor.topology,
                           .count = assembled->primitive_count,
                           .ids = assembled->primitive_ids,
                           .corners = assembled->corners};
    weft_bin_set_reset(&bins, job->stages.output_layout);
    weft_status status =
        weft_stages_run(&job->stages, worker, &own->stages, &bins.vertices, &list, error);
    if (status == WEFT_OK && !(weft_setup_primitives(&job->setup, &bins, &list) &&
                               weft_bin_primitives(job->context, &bins)))
        status = weft_out_of_memory(job->context, "the primitives", error);
    job->space->bin_sets[task] = bins;
    return status;
}

static void report(const draw_job *job, uint32_t worker, double fraction_of_round) {
    report_progress(job->desc->progress, job->desc->user, worker,
                    ((double)job->done + fraction_of_round * job->round_size) / (double)job->total);
}

static uint32_t tile_count(box tiles) {
    return box_is_empty(tiles) ? 0 : (tiles.right - tiles.left) * (tiles.bottom - tiles.top);
}

static weft_status draw_tile(void *user, uint32_t task, uint32_t worker, weft_error *error) {
    draw_job *job = user;
    box tiles = job->touched_tiles;
    int32_t columns = tiles.right - tiles.left;
    report(job, worker, (double)task / tile_count(tiles));
    return weft_draw_tile(&job->tiles, job->space, job->bin_set_count,
                          tiles.left + (int32_t)task % columns, tiles.top + (int32_t)task / columns,
                          worker, error);
}

static weft_status run_front_end(draw_job *job, primitive_cursor *cursor, weft_error *error) {
    job->round_size = (uint32_t)MIN(job->total - job->done, MAX_BIN_SETS * job->task_size);
    job->bin_set_count = (uint32_t)divide_up(job->round_size, job->task_size);
    for (uint32_t task = 0; task < job->bin_set_count; task++) {
        job->starts[task] = *cursor;
        weft_skip_primitives(cursor, primitives_in_task(job, task));
    }
    return weft_run_tasks(job->context, job->bin_set_count, fill_bin_set, job, error);
}

static weft_status run_back_end(draw_job *job, weft_error *error) {
    job->touched_tiles = EMPTY_BOX;
    bool has_effect = job->desc->pixel.shader || job->desc->depth_stencil;
    for (uint32_t i = 0; i < job->bin_set_count && has_effect; i++)
        job->touched_tiles = box_union(job->touched_tiles, job->space->bin_sets[i].tiles);
    WEFT_TRY(weft_run_tasks(job->context, tile_count(job->touched_tiles), draw_tile, job, error));
    report(job, 0, 1);
    job->done += job->round_size;
    return WEFT_OK;
}

static weft_status draw_fullscreen_triangle(draw_job *job, weft_error *error) {
    job->total = job->round_size = job->bin_set_count = 1;
    bin_set *bins = &job->space->bin_sets[0];
    weft_bin_set_reset(bins, &job->fullscreen_layout);
    if (!weft_setup_fullscreen_triangle(&job->setup, bins) ||
        !weft_bin_primitives(job->context, bins))
        return weft_out_of_memory(job->context, "the primitives", error);
    return run_back_end(job, error);
}

static weft_status draw_mesh(draw_job *job, weft_error *error) {
    primitive_cursor cursor;
    job->total = weft_primitive_cursor_start(&cursor, &job->desc->mesh);
    size_t fitting = divide_up(TASK_VERTEX_BYTES, weft_stages_vertex_bytes(&job->stages));
    job->task_size = (uint32_t)MIN(fitting, MAX_ASSEMBLED_PRIMITIVES);
    while (job->done < job->total) {
        WEFT_TRY(run_front_end(job, &cursor, error));
        WEFT_TRY(run_back_end(job, error));
    }
    return WEFT_OK;
}

static weft_status run(draw_job *job, const framebuffer *frame, weft_error *error) {
    const weft_draw_desc *desc = job->desc;
    WEFT_TRY(weft_stages_begin(&job->stages, job->context, desc, error));
    bool has_mesh = job->stages.count > 0;
    if (!has_mesh)
        WEFT_TRY(weft_link(desc, NULL, &desc->pixel, &job->fullscreen_layout, error));
    weft_setup_init(&job->setup, job->context, desc, frame,
                    has_mesh ? job->stages.output_layout : &job->fullscreen_layout);
    WEFT_TRY(
        weft_tile_stage_begin(&job->tiles, job->context, desc, frame, &job->setup.clipping, error));
    return has_mesh ? draw_mesh(job, error) : draw_fullscreen_triangle(job, error);
}

weft_status weft_draw_binned(weft_context *context, const weft_draw_desc *desc,
                             const framebuffer *frame, weft_error *error) {
    workspace *space = weft_workspace_take(context);
    draw_job *job = space ? weft_alloc(context, 1, sizeof *job) : NULL;
    if (!job)
        return weft_out_of_memory(context, "the draw", error);
    job->context = context;
    job->desc = desc;
    job->space = space;
    float_mode mode = weft_float_mode_enter(DENORMALS_FLUSH);
    weft_status status = run(job, frame, error);
    weft_float_mode_leave(mode);

    weft_stages_end(&job->stages, context);
    weft_execution_end(job->tiles.pixels.running);
    weft_workspace_leave(context);
    weft_free(context, job);
    return status;
}
