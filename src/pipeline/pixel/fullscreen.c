#include "pipeline/pixel/fullscreen.h"

#include "base/context.h"
#include "base/error.h"
#include "base/threads.h"
#include "pipeline/progress.h"

static weft_status draw_band(void *user, uint32_t band, uint32_t worker, weft_error *error) {
    const screen_job *job = user;
    shade_band_fn *shade = ISA_PICK(job->context->settings.isa, weft_shade_band);
    WEFT_TRY(shade(job, weft_execution_batch(job->pixels.running, worker),
                   (job->first_band + band) * BAND_HEIGHT, error));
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
        if (job.pixels.key.colors[i].format) {
            job.written_targets |= 1u << i;
            status = weft_fill_attachment(context, &frame->attachments[i], error);
        }
    if (status == WEFT_OK)
        status = weft_run_tasks(context, job.bands, draw_band, &job, error);
    weft_execution_end(job.pixels.running);
    return status;
}
