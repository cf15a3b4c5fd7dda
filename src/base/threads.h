/* The context's worker threads. */
#ifndef WEFT_BASE_THREADS_H
#define WEFT_BASE_THREADS_H

#include <weft/core.h>

/* `worker` is below the context's thread count, and no two running tasks share one. Worker 0 is
 * the calling thread. A task that fails fills in `error`. */
typedef weft_status task_fn(void *user, uint32_t task, uint32_t worker, weft_error *error);

/* Runs tasks 0 to count - 1, started in that order, with denormals flushed. Call it between
 * weft_work_begin and weft_work_end. None starts after a failure or a cancel, and the error is
 * that of the lowest that failed. If threads cannot be had, fewer do the work. */
weft_status weft_run_tasks(weft_context *context, uint32_t count, task_fn *task, void *user,
                           weft_error *error);

void weft_threads_stop(weft_context *context);

#endif
