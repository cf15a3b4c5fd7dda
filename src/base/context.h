#ifndef WEFT_BASE_CONTEXT_H
#define WEFT_BASE_CONTEXT_H

#include <stdatomic.h>
#include <weft/core.h>

#include "base/platform.h"
#include "base/refcount.h"

struct weft_context {
    refcount references;
    weft_context_desc settings; /* with the defaults filled in */
    atomic_size_t memory_used;
    atomic_bool met_memory_limit; /* the latest allocation to fail did so at the limit */
    platform_mutex work_lock;     /* held from weft_work_begin to weft_work_end */
    atomic_uint stop;             /* not zero: the work in progress is cancelled */
    struct thread_pool *pool;     /* NULL until a job needs threads */
    struct workspace *workspace;  /* what one draw leaves for the next; may be NULL */
    void (*release_workspace)(weft_context *context);
};

/* For an object that is made from the context, which calls weft_context_destroy when it is freed.
 * Gives the context. */
weft_context *weft_context_retain(weft_context *context);

/* Stops the threads and frees all that the context holds only for speed. */
void weft_context_drop_caches(weft_context *context);

/* Bracket one draw, dispatch or invoke. Between them the caller alone uses the worker threads
 * and whatever the work caches, and an earlier weft_context_cancel is forgotten. */
void weft_work_begin(weft_context *context);
void weft_work_end(weft_context *context);

static inline bool work_is_stopped(weft_context *context) {
    return atomic_load_explicit(&context->stop, memory_order_relaxed) != 0;
}

#endif
