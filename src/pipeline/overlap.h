/* Refusing a job that would read its own writes, which Direct3D prevents by unbinding the input.
 * Tiles are copied out of the targets and back, and invocations run, in no fixed order. So nothing
 * else in a draw may write a target's texels, and no t# may show those that a job writes. */
#ifndef WEFT_PIPELINE_OVERLAP_H
#define WEFT_PIPELINE_OVERLAP_H

#include "pipeline/framebuffer.h"

/* The rest of `desc` has been checked. */
weft_status weft_check_overlaps(const weft_draw_desc *desc, const framebuffer *frame,
                                weft_error *error);

/* Refuses a t# of `reader` that overlaps a u# of `writer`. They may be the same program. */
weft_status weft_check_uav_overlaps(const weft_program *reader, const weft_program *writer,
                                    weft_error *error);

#endif
