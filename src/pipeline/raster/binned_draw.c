#include "pipeline/raster/binned_draw.h"

#include "base/context.h"
#include "base/error.h"
#include "base/memory.h"
#include "pipeline/draw_check.h"
#include "pipeline/pixel/tile.h"
#include "pipeline/progress.h"
#include "pipeline/raster/setup.h"
#include "pipeline/raster/workspace.h"

typedef struct draw_job {
    weft_context *context;
    const weft_draw_desc *desc;
    front_end front;
    vertex_layout fullscreen_layout; /* for a draw that has no stages */
    setup_state setup;
    tile_stage tiles;
    workspace *space;

    /* Of the current round. */
    double done_before, done_after; /* fractions of the draw */
    uint32_t bin_set_count;
    box touched_tiles;
} draw_job;

static weft_status set_up(const draw_job *job, bin_set *bins, const primitive_list *list,
                          weft_error *error) {
    if ((list->count && !weft_setup_primitives(&job->setup, bins, list)) ||
        !weft_bin_primitives(job->context, bins))
        return weft_out_of_memory(job->context, "the primitives", error);
    ADD_STATISTIC(job->desc, clipper_invocations, list->count);
    ADD_STATISTIC(job->desc, clipper_primitives, list->count + bins->added_by_clipping);
    return WEFT_OK;
}

static weft_status fill_bin_set(void *user, uint32_t task, uint32_t worker, weft_error *error) {
    draw_job *job = user;
    /* Work on a copy, as those of neighbouring tasks share cache lines. */
    bin_set bins = job->space->bin_sets[task];
    primitive_list list;
    weft_bin_set_reset(&bins, job->front.stages.output_layout);
    weft_status status =
        weft_front_end_task(&job->front, task, worker, &bins.vertices, &list, error);
    if (status == WEFT_OK)
        status = set_up(job, &bins, &list, error);
    job->space->bin_sets[task] = bins;
    return status;
}

static void report(const draw_job *job, uint32_t worker, double fraction_of_round) {
    double left = (1 - fraction_of_round) * (job->done_after - job->done_before);
    report_progress(job->desc->progress, job->desc->user, worker,
                    MAX(job->done_after - left, job->done_before));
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

static weft_status run_back_end(draw_job *job, weft_error *error) {
    job->touched_tiles = EMPTY_BOX;
    bool has_effect = job->desc->pixel.shader || job->desc->depth_stencil || job->desc->statistics;
    for (uint32_t i = 0; i < job->bin_set_count && has_effect; i++)
        job->touched_tiles = box_union(job->touched_tiles, job->space->bin_sets[i].tiles);
    if (!box_is_empty(job->touched_tiles))
        job->touched_tiles = box_intersection(job->touched_tiles,
                                              needed_cells(job->desc, job->tiles.frame, TILE_SIZE));
    WEFT_TRY(weft_run_tasks(job->context, tile_count(job->touched_tiles), draw_tile, job, error));
    report(job, 0, 1);
    job->done_before = job->done_after;
    return WEFT_OK;
}

static weft_status draw_fullscreen_triangle(draw_job *job, weft_error *error) {
    job->done_after = job->bin_set_count = 1;
    bin_set *bins = &job->space->bin_sets[0];
    weft_bin_set_reset(bins, &job->fullscreen_layout);
    if (!weft_setup_fullscreen_triangle(&job->setup, bins) ||
        !weft_bin_primitives(job->context, bins))
        return weft_out_of_memory(job->context, "the primitives", error);
    return run_back_end(job, error);
}

static weft_status draw_mesh(draw_job *job, weft_error *error) {
    for (;;) {
        WEFT_TRY(weft_front_end_round(&job->front, fill_bin_set, job, error));
        if (!job->front.task_count)
            return WEFT_OK;
        job->bin_set_count = job->front.task_count;
        job->done_after = job->front.done;
        WEFT_TRY(run_back_end(job, error));
    }
}

static weft_status run(draw_job *job, const framebuffer *frame, weft_error *error) {
    const weft_draw_desc *desc = job->desc;
    WEFT_TRY(weft_front_end_begin(&job->front, job->context, desc, &job->space->front, error));
    bool has_mesh = job->front.stages.count > 0;
    if (!has_mesh)
        WEFT_TRY(weft_link(desc, NULL, &desc->pixel, &job->fullscreen_layout, error));
    weft_setup_init(&job->setup, job->context, desc, frame,
                    has_mesh ? job->front.stages.output_layout : &job->fullscreen_layout);
    if (draw_rasterizes(desc))
        WEFT_TRY(weft_tile_stage_begin(&job->tiles, job->context, desc, frame, &job->setup.clipping,
                                       error));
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

    weft_stages_end(&job->front.stages, context);
    weft_execution_end(job->tiles.pixels.running);
    weft_workspace_leave(context);
    weft_free(context, job);
    return status;
}
