/* What the stages between the input assembler and the rasterizer have in common. Each takes a list
 * of primitives and leaves another. stage_list.c has their order. */
#ifndef WEFT_PIPELINE_GEOMETRY_STAGE_H
#define WEFT_PIPELINE_GEOMETRY_STAGE_H

#include "exec/execution.h"
#include "pipeline/geometry/input_assembly.h"
#include "pipeline/geometry/patch.h"
#include "pipeline/geometry/vertex.h"
#include "pipeline/statistics.h"

/* Some consecutive primitives on their way from one stage to the next. */
typedef struct primitive_list {
    const assembled_primitives *source; /* all that the vertex stage gets */
    patch_span patches;                 /* all that the domain stage gets */
    const topology_info *topology;
    uint32_t count;
    const uint32_t *ids;     /* each one's SV_PrimitiveID */
    const uint32_t *corners; /* the topology's for each, as indices of `vertices` */
    const dynamic_array *vertices;
    /* After a geometry shader, those are the rasterized stream's, and these the others' corners. */
    const dynamic_array *streams;
} primitive_list;

/* Memory for what a stage makes. The first three are emptied before each run. */
typedef struct stage_output {
    dynamic_array *vertices, *corners, *ids;
    dynamic_array *pattern;  /* the tessellator's */
    dynamic_array *streams;  /* one for each */
    dynamic_array *captured; /* one for each buffer of stream output; they outlast the task */
} stage_output;

typedef struct stage_kind stage_kind;

/* The first member of each stage's own struct. */
typedef struct draw_stage {
    const stage_kind *kind;
    const weft_draw_desc *desc;
    const weft_program *program;  /* NULL in a fixed-function stage */
    const weft_program *consumer; /* of the next stage with a shader, else the pixel program */
    /* What the stage before leaves. `link` may add words to the layout. */
    const weft_program *producer;
    vertex_layout *input_layout;
    const patch_layout *input_patches;
    const topology_info *input_topology;

    /* Set by `link`. */
    vertex_layout output_layout;
    const patch_layout *patches; /* NULL unless it leaves patches in place of vertices */
    const topology_info *output_topology;
    uint32_t max_vertices, max_primitives; /* that it makes of one primitive */

    execution *running; /* set by `compile` */
} draw_stage;

struct stage_kind {
    const char *name; /* for messages */
    size_t size;      /* of its own struct, which starts as zeros */
    /* Its program, which if it has a shader must be for `shader_stage`; NULL in stream output. */
    const weft_program *(*program)(const weft_draw_desc *desc);
    weft_stage shader_stage;
    /* Once for each draw: refuses input that does not suit it, and lays out its output. */
    weft_status (*link)(draw_stage *stage, weft_error *error);
    /* Once all the stages are linked. May be NULL, as may `end`. */
    weft_status (*compile)(draw_stage *stage, weft_error *error);
    /* On several workers at once: replaces what it changes of `list` with parts of `out`. */
    weft_status (*run)(draw_stage *stage, uint32_t worker, primitive_list *list,
                       const stage_output *out, weft_error *error);
    void (*end)(draw_stage *stage);
};

extern const stage_kind weft_vertex_stage, weft_hull_stage, weft_domain_stage, weft_geometry_stage,
    weft_stream_output_stage;

/* For `compile`. `build` gets the stage. */
static inline execution_desc
stage_execution(draw_stage *stage, weft_status (*build)(void *, ir_builder *, weft_error *),
                const void *key, size_t key_size) {
    return (execution_desc){.program = *stage->program,
                            .build = build,
                            .user = stage,
                            .key = key,
                            .key_size = key_size,
                            .parameters =
                                (const uint32_t *)weft_bindings_of(stage->program)->inputs};
}

/* Makes the words of `layout` the program's outputs. */
static inline void output_words(ir_builder *b, const vertex_layout *layout,
                                shader_results *results) {
    for (uint32_t i = 0; i < layout->count; i++)
        ir_output(b, i, word_value(b, layout->words[i], &results->outputs));
}

/* Adds a vertex for each of `count` lanes, from those outputs. There must be room. */
void weft_append_vertices(dynamic_array *vertices, const batch *lanes, uint32_t count);

/* For a stage that makes new primitives. */
static inline void take_output(primitive_list *list, const draw_stage *stage,
                               const stage_output *out) {
    *list = (primitive_list){.topology = stage->output_topology,
                             .count = out->ids->count,
                             .ids = out->ids->items,
                             .corners = out->corners->items,
                             .vertices = out->vertices};
}

#endif
