/* Running the geometry shader, and cutting its strips into primitives. */
#ifndef WEFT_PIPELINE_GEOMETRY_GEOMETRY_STAGE_H
#define WEFT_PIPELINE_GEOMETRY_GEOMETRY_STAGE_H

#include "base/threads.h"
#include "exec/execution.h"
#include "pipeline/geometry/assembly.h"
#include "pipeline/raster/setup.h"

typedef struct geometry_stage {
    execution *running;
    const weft_shader *shader;
    const vertex_layout *input_layout;
    const setup_state *setup;
    struct emitter *emitters[MAX_THREADS]; /* each worker's, while it runs a batch */
} geometry_stage;

/* Afterwards, whatever the result, `running` is to be ended. */
weft_status weft_geometry_stage_begin(geometry_stage *stage, const weft_program *program,
                                      const vertex_layout *input_layout, const setup_state *setup,
                                      weft_error *error);

/* Adds what the shader makes of the assembly, whose shaded vertices are `vertices`, to `out`. */
weft_status weft_shade_geometry(geometry_stage *stage, const assembly *in,
                                const item_store *vertices, uint32_t worker, chunk *out,
                                weft_error *error);

#endif
