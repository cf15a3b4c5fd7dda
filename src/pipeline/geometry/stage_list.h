/* The stages that one draw uses, and taking primitives through them. */
#ifndef WEFT_PIPELINE_GEOMETRY_STAGE_LIST_H
#define WEFT_PIPELINE_GEOMETRY_STAGE_LIST_H

#include "pipeline/geometry/stage.h"

enum { STAGE_KINDS = 2, MAX_DRAW_PROGRAMS = STAGE_KINDS + 1 };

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
    const vertex_layout *output_layout; /* the last one's; NULL if there is none */
} stage_list;

/* One worker's memory for what each stage makes. Zeroed, it is ready. */
typedef struct stage_buffers {
    dynamic_array vertices[STAGE_KINDS], corners[STAGE_KINDS], ids[STAGE_KINDS];
} stage_buffers;

/* Whatever the result, the list is to be ended. */
weft_status weft_stages_begin(stage_list *list, weft_context *context, const weft_draw_desc *desc,
                              weft_error *error);
void weft_stages_end(stage_list *list, weft_context *context);

/* The most bytes of vertices that the stages make of one of the mesh's primitives. */
size_t weft_stages_vertex_bytes(const stage_list *list);

/* Takes `primitives` from the input assembler through every stage. The last one's vertices go to
 * `final_vertices`, which can so outlast the buffers without a copy. */
weft_status weft_stages_run(const stage_list *list, uint32_t worker, stage_buffers *buffers,
                            dynamic_array *final_vertices, primitive_list *primitives,
                            weft_error *error);

#endif
