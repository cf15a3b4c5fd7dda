/* The large buffers of a draw. The context keeps them for the next one, because the page faults of
 * fresh memory can cost as much as the drawing. */
#ifndef WEFT_PIPELINE_WORKSPACE_H
#define WEFT_PIPELINE_WORKSPACE_H

#include "pipeline/raster/chunk.h"

enum { PASS_CHUNKS = 32 };

typedef struct worker_space {
    _Alignas(64) item_store assembly;
    item_store geometry_inputs, tile;
} worker_space;

typedef struct workspace {
    chunk chunks[PASS_CHUNKS];
    worker_space workers[]; /* one for each thread */
} workspace;

/* Call these between weft_work_begin and weft_work_end. NULL when out of memory. */
workspace *weft_workspace_take(weft_context *context);

/* Frees it if the draw made it unusually large. */
void weft_workspace_leave(weft_context *context);

#endif
