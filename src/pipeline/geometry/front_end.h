/* Dividing a mesh into rounds of tasks, each of which takes some primitives through the stages. A
 * task's memory is bounded, however large the mesh and however much the stages amplify it. */
#ifndef WEFT_PIPELINE_GEOMETRY_FRONT_END_H
#define WEFT_PIPELINE_GEOMETRY_FRONT_END_H

#include "pipeline/geometry/stage_list.h"

enum { MAX_ROUND_TASKS = 32 };

/* On cache lines of its own. */
typedef struct front_end_worker {
    _Alignas(64) dynamic_array assembled; /* one assembled_primitives */
    stage_buffers stages;
} front_end_worker;

/* What is kept from draw to draw. Zeroed, but for `workers`, it is ready. */
typedef struct front_end_memory {
    front_end_worker *workers; /* one for each thread */
    dynamic_array patches;
    dynamic_array captured[MAX_ROUND_TASKS][WEFT_MAX_STREAMS];
} front_end_memory;

/* Gives the bytes that its arrays hold, and may free them. */
size_t weft_front_end_visit(weft_context *context, const front_end_memory *memory, bool frees);

typedef struct front_end {
    weft_context *context;
    const weft_draw_desc *desc;
    front_end_memory *memory;
    stage_list stages;

    /* In primitives of the mesh. `taken` includes the latest round's. */
    primitive_cursor cursor;
    uint64_t total, taken;
    uint32_t task_size, round_size;
    primitive_cursor starts[MAX_ROUND_TASKS];

    /* With tessellation, such a round only makes patches. Their factors say how much work each is,
     * and further rounds divide that evenly. */
    uint32_t next_patch, next_primitive;
    patch_span spans[MAX_ROUND_TASKS];

    uint32_t task_count; /* of the current round; 0 when the mesh is finished */
    double done;         /* the fraction of the mesh, once that round is */
} front_end;

/* Links and compiles. Whatever the result, its stages are to be ended. */
weft_status weft_front_end_begin(front_end *front, weft_context *context,
                                 const weft_draw_desc *desc, front_end_memory *memory,
                                 weft_error *error);

/* Plans the next round, runs `task` for each of its tasks, and writes their stream output. */
weft_status weft_front_end_round(front_end *front, task_fn *task, void *user, weft_error *error);

/* What that `task` must call, to get the primitives for the rasterizer and their vertices. */
weft_status weft_front_end_task(front_end *front, uint32_t task, uint32_t worker,
                                dynamic_array *vertices, primitive_list *primitives,
                                weft_error *error);

#endif
