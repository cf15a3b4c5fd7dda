/* What Direct3D 9's render states add to the vertex program. */
#ifndef WEFT_PIPELINE_GEOMETRY_DIRECT3D9_VERTEX_H
#define WEFT_PIPELINE_GEOMETRY_DIRECT3D9_VERTEX_H

#include "pipeline/geometry/link.h"

/* The vertex program's parameters: those of fixed_input, then the enabled clip planes. */
enum {
    PARAMETER_CLIP_PLANES = 4 * WEFT_MAX_PORTS,
    VERTEX_PARAMETER_COUNT = PARAMETER_CLIP_PLANES + 4 * WEFT_MAX_CLIP_PLANES
};

void weft_vertex_parameters(const weft_draw_desc *desc,
                            uint32_t parameters[VERTEX_PARAMETER_COUNT]);

/* Word `index` of the vertex: an output, or what the state makes of the outputs. */
ir_value weft_vertex_word(ir_builder *b, const vertex_layout *layout, uint32_t index,
                          port_values *outputs);

#endif
