/* What the stages between the input assembler and the rasterizer have in common. Each takes a list
 * of primitives and leaves another. stage_list.c has their order. */
#ifndef WEFT_PIPELINE_GEOMETRY_STAGE_H
#define WEFT_PIPELINE_GEOMETRY_STAGE_H

#include "exec/execution.h"
#include "pipeline/geometry/input_assembly.h"
#include "pipeline/geometry/vertex.h"

/* Some consecutive primitives on their way from one stage to the next. */
typedef struct primitive_list {
    const assembled_primitives *source; /* those of the mesh that they came from */
    const topology_info *topology;
    uint32_t count;
    const uint32_t *ids;           /* each one's SV_PrimitiveID */
    const uint32_t *corners;       /* the topology's for each, as indices of `vertices` */
    const dynamic_array *vertices; /* NULL before the vertex shader */
} primitive_list;

/* One worker's memory for what a stage makes. It is emptied before each run. */
typedef struct stage_output {
    dynamic_array *vertices, *corners, *ids;
} stage_output;

typedef struct stage_kind stage_kind;

/* The first member of each stage's own struct. */
typedef struct draw_stage {
    const stage_kind *kind;
    const weft_draw_desc *desc;
    const weft_program *consumer;      /* of the next stage with a shader, else the pixel program */
    const vertex_layout *input_layout; /* NULL for the first stage */
    const topology_info *input_topology;

    /* Set by `begin`. */
    vertex_layout output_layout;
    const topology_info *output_topology;
    uint32_t max_vertices, max_primitives; /* that it makes of one primitive */
    execution *running;
} draw_stage;

struct stage_kind {
    const char *name; /* for messages */
    size_t size;      /* of its own struct, which starts as zeros */
    bool (*is_used)(const weft_draw_desc *desc);
    /* Its shader, and the stage that this must be for. NULL in a fixed-function stage. */
    const weft_program *(*program)(const weft_draw_desc *desc);
    weft_stage shader_stage;
    /* Once for each draw: refuses input that does not suit it, links and compiles. */
    weft_status (*begin)(draw_stage *stage, weft_error *error);
    /* On several workers at once: replaces what it changes of `list` with parts of `out`. */
    weft_status (*run)(draw_stage *stage, uint32_t worker, primitive_list *list,
                       const stage_output *out, weft_error *error);
};

extern const stage_kind weft_vertex_stage, weft_geometry_stage;

#endif
