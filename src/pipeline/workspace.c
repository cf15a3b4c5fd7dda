#include "pipeline/workspace.h"

#include "base/context.h"
#include "base/memory.h"

enum { KEPT_BYTES = 16 << 20, KEPT_BYTES_PER_THREAD = 1 << 20 };

static size_t visit(weft_context *context, const item_store *store, bool frees) {
    if (frees)
        weft_free(context, store->items);
    return store->bytes;
}

/* Gives the bytes that the stores hold, and may free them. */
static size_t visit_stores(weft_context *context, bool frees) {
    const workspace *space = context->workspace;
    size_t bytes = 0;
    for (const chunk *c = space->chunks; c < space->chunks + PASS_CHUNKS; c++)
        bytes += visit(context, &c->vertices, frees) + visit(context, &c->primitives, frees) +
                 visit(context, &c->bins, frees);
    for (const worker_space *w = space->workers; w < space->workers + context->settings.threads;
         w++)
        bytes += visit(context, &w->assembly, frees) + visit(context, &w->geometry_inputs, frees) +
                 visit(context, &w->tile, frees);
    return bytes;
}

static void release(weft_context *context) {
    visit_stores(context, true);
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
    if (context->workspace &&
        visit_stores(context, false) > MIN(most, context->settings.memory_limit / 8))
        release(context);
}
