#include "pipeline/pixel/fullscreen.h"

#include "base/context.h"
#include "base/error.h"
#include "base/threads.h"
#include "pipeline/pixel/pixel_program.h"
#include "pipeline/pixel/screen_tiles.h"
#include "pipeline/progress.h"

enum {
    BAND_HEIGHT = 8, /* rows in one task */
    /* Wide tiles suit the prefetcher. With loops, the lanes that must all finish together are
     * better as a square. */
    PLAIN_STRIPS = 2,
    LOOPING_STRIPS = 4
};

typedef struct screen_job {
    weft_context *context;
    const weft_draw_desc *desc;
    const framebuffer *frame;
    uint32_t bands;
    pixel_program pixels;
} screen_job;

static weft_status draw_tile(const screen_job *job, batch *lanes, const screen_tile *tile,
                             weft_error *error) {
    const tile_kernels *kernels = ISA_PICK(job->context->settings.isa, weft_tile_kernels);
    const pixel_key *key = &job->pixels.key;
    kernels->fill_inputs(tile, lanes);
    WEFT_TRY(weft_batch_run(lanes, tile->columns * tile->strips * STRIP_LANES, error));
    const uint32_t *kept = job->pixels.drops_samples ? lanes->outputs[key->coverage_output] : NULL;
    for (uint32_t i = 0; i < WEFT_MAX_TARGETS; i++)
        if (key->colors[i].format)
            kernels->store(tile, &job->frame->attachments[i],
                           lanes->outputs + key->colors[i].first_output, kept);
    return WEFT_OK;
}

static weft_status draw_band(void *user, uint32_t band, uint32_t worker, weft_error *error) {
    const screen_job *job = user;
    batch *lanes = weft_execution_batch(job->pixels.running, worker);
    screen_tile tile = {.width = job->frame->width, .height = job->frame->height};
    tile.strips = weft_execution_has_loops(job->pixels.running) ? LOOPING_STRIPS : PLAIN_STRIPS;
    uint32_t tile_width = lanes->lanes / (tile.strips * STRIP_HEIGHT);
    uint32_t bottom = MIN((band + 1) * BAND_HEIGHT, job->frame->height);
    for (tile.y = band * BAND_HEIGHT; tile.y < bottom; tile.y += tile.strips * STRIP_HEIGHT)
        for (tile.x = 0; tile.x < job->frame->width; tile.x += tile_width) {
            tile.columns =
                (uint32_t)divide_up(MIN(tile_width, job->frame->width - tile.x), STRIP_WIDTH);
            WEFT_TRY(draw_tile(job, lanes, &tile, error));
        }
    report_progress(job->desc->progress, job->desc->user, worker, (double)(band + 1) / job->bands);
    return WEFT_OK;
}

weft_status weft_draw_fullscreen(weft_context *context, const weft_draw_desc *desc,
                                 const framebuffer *frame, weft_error *error) {
    screen_job job = {context, desc, frame, (uint32_t)divide_up(frame->height, BAND_HEIGHT)};
    weft_status status =
        weft_pixel_program_begin(&job.pixels, desc, frame, NULL, (execution_host){0}, error);
    for (uint32_t i = 0; status == WEFT_OK && i < WEFT_MAX_TARGETS; i++)
        if (job.pixels.key.colors[i].format)
            status = weft_fill_attachment(context, &frame->attachments[i], error);
    if (status == WEFT_OK)
        status = weft_run_tasks(context, job.bands, draw_band, &job, error);
    weft_execution_end(job.pixels.running);
    return status;
}
