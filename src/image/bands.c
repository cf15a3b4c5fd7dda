#include "image/bands.h"

#include "base/context.h"
#include "base/error.h"
#include "base/memory.h"

/* A band takes some hundreds of microseconds at least, and its data fits a core's cache. */
enum { BAND_BYTES = 512 << 10, STACK_SIZE = 1 << 20 };

typedef struct band_worker {
    const band_job *job;
    atomic_size_t *next_band;
    platform_thread thread;
    row_band band; /* the latest, which is the one that failed if any did */
    weft_status status;
    weft_error error;
} band_worker;

size_t weft_rows_per_band(size_t row_bytes, size_t unit) {
    return round_up(divide_up(BAND_BYTES, row_bytes), unit);
}

static void *run_worker(void *argument) {
    band_worker *worker = argument;
    const band_job *job = worker->job;
    row_band *band = &worker->band;
    size_t count = divide_up(job->rows, job->rows_per_band);
    while (worker->status == WEFT_OK &&
           (band->index = atomic_fetch_add(worker->next_band, 1)) < count) {
        band->first = band->index * job->rows_per_band;
        band->end = MIN(band->first + job->rows_per_band, job->rows);
        worker->status = job->run(job->user, band, &worker->error);
    }
    if (worker->status != WEFT_OK)
        atomic_store(worker->next_band, count);
    return NULL;
}

static bool allocate_scratch(weft_context *context, band_worker *worker) {
    size_t size = worker->job->scratch_bytes;
    worker->band.scratch = size ? weft_alloc_dirty(context, size, 1) : NULL;
    return worker->band.scratch || !size;
}

/* Half of what is left under the limit stays free, for what the bands allocate. */
static size_t helpers_to_start(weft_context *context, const band_job *job) {
    uint64_t limit = context->settings.memory_limit, used = atomic_load(&context->memory_used);
    uint64_t affordable = (limit - MIN(used, limit)) / 2 / MAX(2 * job->scratch_bytes, 1);
    size_t useful = MIN(context->settings.threads, divide_up(job->rows, job->rows_per_band)) - 1;
    return (size_t)MIN(useful, affordable);
}

static size_t start_helpers(weft_context *context, const band_worker *caller, band_worker *helpers,
                            size_t wanted) {
    for (size_t count = 0; count < wanted; count++) {
        band_worker *helper = &helpers[count];
        *helper = (band_worker){caller->job, caller->next_band};
        if (!allocate_scratch(context, helper) ||
            !weft_thread_start(&helper->thread, STACK_SIZE, run_worker, helper)) {
            weft_free(context, helper->band.scratch);
            return count;
        }
    }
    return wanted;
}

weft_status weft_run_bands(weft_context *context, const band_job *job, weft_error *error) {
    atomic_size_t next_band = 0;
    band_worker caller = {job, &next_band, .band.is_on_calling_thread = true};
    if (!allocate_scratch(context, &caller))
        return weft_out_of_memory(context, "rows of the image", error);
    size_t wanted = helpers_to_start(context, job);
    band_worker *helpers = wanted ? weft_alloc_dirty(context, wanted, sizeof *helpers) : NULL;
    size_t count = helpers ? start_helpers(context, &caller, helpers, wanted) : 0;
    run_worker(&caller);
    const band_worker *reported = &caller;
    for (size_t i = 0; i < count; i++) {
        band_worker *helper = &helpers[i];
        weft_thread_join(&helper->thread);
        weft_free(context, helper->band.scratch);
        if (helper->status != WEFT_OK &&
            (reported->status == WEFT_OK || helper->band.index < reported->band.index))
            reported = helper;
    }
    weft_status status = reported->status;
    if (status != WEFT_OK && error)
        *error = reported->error;
    weft_free(context, helpers);
    weft_free(context, caller.band.scratch);
    return status;
}
