/* The table of shader stages, and running a draw or a dispatch with them. */
#ifndef WEFT_TOOLKIT_JOB_PIPELINE_H
#define WEFT_TOOLKIT_JOB_PIPELINE_H

#include "job/stage.h"

/* The row of a stage. To let draws have a stage, give it its member of weft_draw_desc. */
typedef struct stage_row {
    weft_stage stage;
    const char *prefix; /* as profiles begin, such as "ps"; also the setting that gives one */
    const char *name;   /* such as "pixel" */
    bool is_drawn;
    size_t program_offset; /* in weft_draw_desc, if `is_drawn` */
} stage_row;

enum { STAGE_COUNT = WEFT_STAGE_COMPUTE + 1 };

/* In the order that work flows through them. */
extern const stage_row stage_table[STAGE_COUNT];

const stage_row *stage_row_of(weft_stage which);

/* The last that has a shader before the rasterizer; NULL if none has. */
const stage *last_geometry_stage(const stage stages[STAGE_COUNT]);

/* Starts zeroed but for what is wanted. */
typedef struct run_hooks {
    void *user;
    bool (*progress)(void *user, double done);           /* returning false cancels */
    void (*warn)(void *user, const weft_error *warning); /* of how the stages link */
    const weft_trace_desc *trace;
} run_hooks;

/* `stages` is indexed by weft_stage, and one with no shader is left out. They fill in the programs
 * of `desc`. */
weft_status pipeline_draw(weft_context *context, const stage stages[STAGE_COUNT],
                          weft_draw_desc desc, const run_hooks *hooks, weft_error *error);

weft_status pipeline_dispatch(const stage *compute, const uint32_t groups[3],
                              const run_hooks *hooks, weft_error *error);

#endif
