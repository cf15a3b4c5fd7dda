/* Calling back while a job runs. The caller's code must not run with denormals flushed. */
#ifndef WEFT_PIPELINE_PROGRESS_H
#define WEFT_PIPELINE_PROGRESS_H

#include <weft/draw.h>

#include "base/cpu.h"

/* Only worker 0, the calling thread, reports. `progress` may be NULL. */
static inline void report_progress(weft_progress_fn *progress, void *user, uint32_t worker,
                                   double done) {
    if (!progress || worker != 0)
        return;
    float_mode mode = weft_float_mode_enter(DENORMALS_KEEP);
    progress(user, done);
    weft_float_mode_leave(mode);
}

static inline void report_warning(const weft_draw_desc *desc, const weft_error *warning) {
    if (!desc->warn)
        return;
    float_mode mode = weft_float_mode_enter(DENORMALS_KEEP);
    desc->warn(desc->user, warning);
    weft_float_mode_leave(mode);
}

#endif
