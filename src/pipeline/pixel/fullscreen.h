/* A pixel shader run over whole targets, with no rasterizer in the way. */
#ifndef WEFT_PIPELINE_PIXEL_FULLSCREEN_H
#define WEFT_PIPELINE_PIXEL_FULLSCREEN_H

#include "pipeline/framebuffer.h"

/* For a checked draw with no vertex shader, depth, blending or masks, and one sample. Call it
 * between weft_work_begin and weft_work_end. */
weft_status weft_draw_fullscreen(weft_context *context, const weft_draw_desc *desc,
                                 const framebuffer *frame, weft_error *error);

#endif
