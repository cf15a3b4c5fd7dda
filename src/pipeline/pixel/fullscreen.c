#include "pipeline/pixel/fullscreen.h"

#include "base/context.h"
#include "base/error.h"
#include "base/threads.h"
#include "pipeline/pixel/tile.h"
#include "pipeline/progress.h"

_Static_assert((int)BAND_HEIGHT == CLEAR_BAND_HEIGHT, "a task claims one band of a fast clear");

/* If so, a band that waits for a fast clear need not be filled first. */
static bool overwrites_bands(const screen_job *job, uint32_t target) {
    const attachment *a = &job->frame->attachments[target];
    return !job->pixels.drops_samples && a->width == job->frame->width &&
           a->height == job->frame->height;
}

static void fill_claims(const screen_job *job, const clear_claim *claims, bool are_overwritten) {
    FOR_EACH_SLOT (target, job->written_targets)
        if (overwrites_bands(job, target) == are_overwritten)
            weft_fill_claim(job->frame->attachments[target].view->texture, &claims[target]);
}

static weft_status draw_band(void *user, uint32_t band, uint32_t worker, weft_error *error) {
    const screen_job *job = user;
    shade_band_fn *shade = ISA_PICK(job->context->settings.isa, weft_shade_band);
    uint32_t top = (job->first_band + band) * BAND_HEIGHT;
    clear_claim claims[WEFT_MAX_TARGETS];
    FOR_EACH_SLOT (target, job->written_targets)
        weft_claim_band(job->frame->attachments[target].view->texture, top, &claims[target]);
    fill_claims(job, claims, false);
    weft_status status = shade(job, weft_execution_batch(job->pixels.running, worker), top, error);
    if (status != WEFT_OK) {
        fill_claims(job, claims, true);
        return status;
    }
    report_progress(job->desc->progress, job->desc->user, worker, (double)(band + 1) / job->bands);
    return WEFT_OK;
}

weft_status weft_draw_fullscreen(weft_context *context, const weft_draw_desc *desc,
                                 const framebuffer *frame, weft_error *error) {
    box needed = needed_cells(desc, frame, BAND_HEIGHT);
    screen_job job = {context, desc, frame, (uint32_t)needed.top,
                      (uint32_t)(needed.bottom - needed.top)};
    weft_status status =
        weft_pixel_program_begin(&job.pixels, desc, frame, NULL, (execution_host){0}, error);
    for (uint32_t i = 0; status == WEFT_OK && i < WEFT_MAX_TARGETS; i++)
        if (job.pixels.key.colors[i].format)
            job.written_targets |= 1u << i;
    if (status == WEFT_OK)
        status = weft_run_tasks(context, job.bands, draw_band, &job, error);
    weft_execution_end(job.pixels.running);
    return status;
}
