/* Fetching vertices and running the vertex shader on them. */
#ifndef WEFT_PIPELINE_GEOMETRY_VERTEX_STAGE_H
#define WEFT_PIPELINE_GEOMETRY_VERTEX_STAGE_H

#include "exec/execution.h"
#include "pipeline/geometry/assembly.h"
#include "pipeline/raster/chunk.h"

typedef struct vertex_stage {
    execution *running;
    const weft_shader *shader;
    const weft_mesh *mesh;
    const vertex_layout *layout;
    const weft_vertex_element *elements[MAX_PORTS]; /* for each input; NULL where there is none */
} vertex_stage;

/* Afterwards, whatever the result, `running` is to be ended. */
weft_status weft_vertex_stage_begin(vertex_stage *stage, const weft_draw_desc *desc,
                                    const vertex_layout *layout, weft_error *error);

/* Replaces the contents of `out` with the words of the assembly's vertices. */
weft_status weft_shade_vertices(const vertex_stage *stage, const assembly *in, uint32_t worker,
                                item_store *out, weft_error *error);

#endif
