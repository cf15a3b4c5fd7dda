/* A pixel shader run over whole targets, with no rasterizer in the way. */
#ifndef WEFT_PIPELINE_PIXEL_FULLSCREEN_H
#define WEFT_PIPELINE_PIXEL_FULLSCREEN_H

#include "pipeline/pixel/pixel_program.h"

/* For a checked draw with no vertex shader, depth, blending or masks, and one sample. Call it
 * between weft_work_begin and weft_work_end. */
weft_status weft_draw_fullscreen(weft_context *context, const weft_draw_desc *desc,
                                 const framebuffer *frame, weft_error *error);

enum { BAND_HEIGHT = 8 }; /* rows in one task */

typedef struct screen_job {
    weft_context *context;
    const weft_draw_desc *desc;
    const framebuffer *frame;
    uint32_t first_band, bands;
    uint32_t written_targets; /* a bit for each */
    pixel_program pixels;
} screen_job;

/* Shades and stores the band that starts at row `top`. */
typedef weft_status shade_band_fn(const screen_job *job, batch *lanes, uint32_t top,
                                  weft_error *error);

ISA_DECLARE(shade_band_fn, weft_shade_band);

#endif
