#ifndef WEFT_PIPELINE_PROGRESS_H
#define WEFT_PIPELINE_PROGRESS_H

#include <weft/bindings.h>

#include "base/cpu.h"

/* Only worker 0, the calling thread, reports. The caller's code must not run with denormals
 * flushed. `progress` may be NULL. */
static inline void report_progress(weft_progress_fn *progress, void *user, uint32_t worker,
                                   double done) {
    if (!progress || worker != 0)
        return;
    float_mode mode = weft_float_mode_enter(DENORMALS_KEEP);
    progress(user, done);
    weft_float_mode_leave(mode);
}

#endif
