/* A draw through the rasterizer, which sorts primitives into tiles. It goes in rounds, so that
 * memory does not grow with the mesh. In a round's front end, each task takes some primitives
 * through the stages and set-up, into a bin set. In its back end, each task draws one tile. */
#ifndef WEFT_PIPELINE_RASTER_BINNED_DRAW_H
#define WEFT_PIPELINE_RASTER_BINNED_DRAW_H

#include "pipeline/framebuffer.h"

/* `desc` has been checked. Call it between weft_work_begin and weft_work_end. */
weft_status weft_draw_binned(weft_context *context, const weft_draw_desc *desc,
                             const framebuffer *frame, weft_error *error);

#endif
