/* What Direct3D 9's render states add to the pixel program: fog, and the alpha test. */
#ifndef WEFT_PIPELINE_PIXEL_DIRECT3D9_PIXEL_H
#define WEFT_PIPELINE_PIXEL_DIRECT3D9_PIXEL_H

#include "pipeline/pixel/pixel_program.h"

/* `key` starts zeroed, and stays so for state that does nothing. */
void weft_plan_direct3d9_pixel(direct3d9_key *key, const weft_draw_desc *desc);

void weft_direct3d9_pixel_parameters(const weft_draw_desc *desc,
                                     uint32_t parameters[PARAMETER_COUNT]);

/* Changes target 0's colour, and which lanes are discarded. `layout` is NULL if there is no vertex
 * shader. */
void weft_build_direct3d9_pixel(const direct3d9_key *key, const vertex_layout *layout,
                                shader_results *results, ir_builder *b);

#endif
