/* Work on an image, split into bands of rows and spread over the context's number of threads.
 * The threads are started for the occasion, so that loading, saving and decoding never wait for a
 * draw, are not cancelled with one, and may happen inside one. */
#ifndef WEFT_IMAGE_BANDS_H
#define WEFT_IMAGE_BANDS_H

#include <weft/core.h>

#include "base/util.h"

typedef struct row_band {
    size_t index;
    size_t first, end; /* rows */
    uint8_t *scratch;  /* the thread's own */
    bool is_on_calling_thread;
} row_band;

/* Runs in the caller's floating-point mode, or another thread's default. */
typedef weft_status band_fn(void *user, const row_band *band, weft_error *error);

typedef struct band_job {
    band_fn *run;
    void *user;
    size_t rows, rows_per_band;
    size_t scratch_bytes;
} band_job;

/* Enough rows to be worth a thread: a multiple of `unit` that depends on no setting. */
size_t weft_rows_per_band(size_t row_bytes, size_t unit);

/* Starts the bands in order, and none after a failure; the error is that of the first to fail. If
 * threads or their scratch memory cannot be had, fewer do the work. */
weft_status weft_run_bands(weft_context *context, const band_job *job, weft_error *error);

#endif
