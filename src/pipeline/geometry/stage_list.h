/* The stages that one draw uses, and taking primitives through them. */
#ifndef WEFT_PIPELINE_GEOMETRY_STAGE_LIST_H
#define WEFT_PIPELINE_GEOMETRY_STAGE_LIST_H

#include "pipeline/geometry/stage.h"

/* Stream output has no program, and the pixel shader is no such stage. */
enum { STAGE_KINDS = 5, MAX_DRAW_PROGRAMS = STAGE_KINDS };

typedef struct draw_program {
    const weft_program *program;
    weft_stage stage; /* that its shader must be for */
    const char *stage_name;
} draw_program;

/* Lists the draw's shaders in order, the pixel shader too, and gives their number. */
uint32_t weft_draw_programs(const weft_draw_desc *desc, draw_program programs[MAX_DRAW_PROGRAMS]);

typedef struct stage_list {
    uint32_t count;
    draw_stage *stages[STAGE_KINDS];
    uint32_t domain_index;        /* of the domain stage; 0 if there is none */
    vertex_layout *output_layout; /* the last shader's; NULL if there is none */
} stage_list;

/* One worker's memory for what each stage makes. Zeroed, it is ready. */
typedef struct stage_buffers {
    dynamic_array vertices[STAGE_KINDS], corners[STAGE_KINDS], ids[STAGE_KINDS];
    dynamic_array pattern, streams[WEFT_MAX_STREAMS];
} stage_buffers;

/* Whatever the result, the list is to be ended. */
weft_status weft_stages_begin(stage_list *list, weft_context *context, const weft_draw_desc *desc,
                              weft_error *error);
void weft_stages_end(stage_list *list, weft_context *context);

/* The size of a vertex or a patch that the stage leaves. */
size_t weft_stage_output_size(const draw_stage *stage);

/* The most bytes that the stages from `first` to before `end` make of one primitive. */
size_t weft_stages_bytes(const stage_list *list, uint32_t first, uint32_t end);

/* What one task gives the stages. The last shader's vertices or patches go to `final_vertices`,
 * which can so outlast the buffers without a copy. */
typedef struct stage_task {
    uint32_t worker;
    stage_buffers *buffers;
    dynamic_array *final_vertices, *captured;
} stage_task;

/* Takes `primitives` through the stages from `first` to before `end`. */
weft_status weft_stages_run(const stage_list *list, uint32_t first, uint32_t end,
                            const stage_task *task, primitive_list *primitives, weft_error *error);

#endif
