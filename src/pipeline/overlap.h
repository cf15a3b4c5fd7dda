/* Tiles are copied out of the targets and back, in no fixed order. So nothing else in a draw may
 * write a target's texels, and no shader may read those that the draw writes. */
#ifndef WEFT_PIPELINE_OVERLAP_H
#define WEFT_PIPELINE_OVERLAP_H

#include "pipeline/framebuffer.h"

/* The rest of `desc` has been checked. */
weft_status weft_check_overlaps(const weft_draw_desc *desc, const framebuffer *frame,
                                weft_error *error);

#endif
