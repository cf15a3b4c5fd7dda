/* The large buffers of a draw. The context keeps them for the next one, because the page faults of
 * fresh memory can cost as much as the drawing. */
#ifndef WEFT_PIPELINE_RASTER_WORKSPACE_H
#define WEFT_PIPELINE_RASTER_WORKSPACE_H

#include "pipeline/geometry/front_end.h"
#include "pipeline/raster/bins.h"

enum { MAX_BIN_SETS = MAX_ROUND_TASKS };

/* On cache lines of its own. */
typedef struct worker_space {
    _Alignas(64) dynamic_array tile;
} worker_space;

typedef struct workspace {
    front_end_memory front;
    bin_set bin_sets[MAX_BIN_SETS];
    worker_space workers[]; /* one for each thread */
} workspace;

/* Call these between weft_work_begin and weft_work_end. NULL when out of memory. */
workspace *weft_workspace_take(weft_context *context);

/* Frees it if the draw made it unusually large. */
void weft_workspace_leave(weft_context *context);

#endif
