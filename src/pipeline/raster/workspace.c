#include "pipeline/raster/workspace.h"

#include "base/context.h"
#include "base/memory.h"

/* The most that is kept between draws: these two, within a fraction of the memory limit. */
enum { KEPT_BYTES = 16 << 20, KEPT_BYTES_PER_THREAD = 1 << 20, MEMORY_LIMIT_DIVISOR = 8 };

static size_t visit(weft_context *context, const dynamic_array *array, bool frees) {
    if (frees)
        weft_free(context, array->items);
    return array->bytes;
}

/* Gives the bytes that the arrays hold, and may free them. */
static size_t visit_arrays(weft_context *context, bool frees) {
    const workspace *space = context->workspace;
    size_t bytes = weft_front_end_visit(context, &space->front, frees);
    for (const bin_set *b = space->bin_sets; b < space->bin_sets + MAX_BIN_SETS; b++)
        bytes += visit(context, &b->vertices, frees) + visit(context, &b->primitives, frees) +
                 visit(context, &b->bitmaps, frees);
    for (uint32_t worker = 0; worker < context->settings.threads; worker++)
        bytes += visit(context, &space->workers[worker].tile, frees);
    return bytes;
}

static void release(weft_context *context) {
    visit_arrays(context, true);
    weft_free(context, context->workspace);
    context->workspace = NULL;
}

workspace *weft_workspace_take(weft_context *context) {
    if (!context->workspace) {
        uint32_t threads = context->settings.threads;
        size_t size =
            sizeof(workspace) + threads * (sizeof(worker_space) + sizeof(front_end_worker));
        workspace *space = context->workspace = weft_alloc(context, 1, size);
        if (space)
            space->front.workers = (front_end_worker *)(space->workers + threads);
        context->release_workspace = release;
    }
    return context->workspace;
}

void weft_workspace_leave(weft_context *context) {
    size_t most = KEPT_BYTES + (size_t)context->settings.threads * KEPT_BYTES_PER_THREAD;
    if (context->workspace && visit_arrays(context, false) >
                                  MIN(most, context->settings.memory_limit / MEMORY_LIMIT_DIVISOR))
        release(context);
}
