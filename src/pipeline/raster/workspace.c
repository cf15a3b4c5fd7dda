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
    size_t bytes = 0;
    for (const bin_set *b = space->bin_sets; b < space->bin_sets + MAX_BIN_SETS; b++)
        bytes += visit(context, &b->vertices, frees) + visit(context, &b->primitives, frees) +
                 visit(context, &b->bitmaps, frees);
    for (uint32_t worker = 0; worker < context->settings.threads; worker++) {
        const worker_space *own = &space->workers[worker];
        bytes += visit(context, &own->assembled, frees) + visit(context, &own->tile, frees);
        for (uint32_t i = 0; i < STAGE_KINDS; i++)
            bytes += visit(context, &own->stages.vertices[i], frees) +
                     visit(context, &own->stages.corners[i], frees) +
                     visit(context, &own->stages.ids[i], frees);
    }
    return bytes;
}

static void release(weft_context *context) {
    visit_arrays(context, true);
    weft_free(context, context->workspace);
    context->workspace = NULL;
}

workspace *weft_workspace_take(weft_context *context) {
    if (!context->workspace) {
        size_t size = sizeof(workspace) + context->settings.threads * sizeof(worker_space);
        context->workspace = weft_alloc(context, 1, size);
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
