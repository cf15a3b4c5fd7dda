/* A pixel shader run over whole targets, with no rasterizer in the way. */
#ifndef WEFT_PIPELINE_PIXEL_FULLSCREEN_H
#define WEFT_PIPELINE_PIXEL_FULLSCREEN_H

#include <weft/draw.h>

#include "ir/lower.h"

/* The place of a pixel, or of a sample in it, in a job with no vertex shader. */
typedef struct screen_place {
    ir_value x, y;          /* floats; a pixel's centre is at one half */
    ir_value width, height; /* floats */
} screen_place;

/* What a pixel shader run alone sees in an input that weft_bind_input has not fixed. */
ir_value weft_screen_input(ir_builder *b, const weft_shader *shader, const screen_place *place,
                           uint32_t port, uint32_t component);

/* Covers colour targets of one sample, all at least width x height, overwriting them. Only the
 * pixel program, the targets and the progress callback of `desc` are read. Call it between
 * weft_work_begin and weft_work_end. */
weft_status weft_draw_fullscreen(weft_context *context, const weft_draw_desc *desc, uint32_t width,
                                 uint32_t height, weft_error *error);

#endif
