/* The end of a pixel program: from the shader's results to packed texels and kept samples. */
#ifndef WEFT_PIPELINE_PIXEL_PIXEL_OUTPUTS_H
#define WEFT_PIPELINE_PIXEL_PIXEL_OUTPUTS_H

#include "pipeline/pixel/pixel_program.h"

/* Fills in the key's `colors` and output numbers, from the rest of it. */
void weft_plan_pixel_outputs(pixel_key *key, const weft_draw_desc *desc);

void weft_build_pixel_outputs(const pixel_key *key, shader_results *results, ir_builder *b);

#endif
