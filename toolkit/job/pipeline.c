#include "job/pipeline.h"

#define DRAWN_AS(member) true, offsetof(weft_draw_desc, member)

const stage_row stage_table[STAGE_COUNT] = {
    {WEFT_STAGE_VERTEX, "vs", "vertex", DRAWN_AS(vertex)},
    {WEFT_STAGE_HULL, "hs", "hull", DRAWN_AS(hull)},
    {WEFT_STAGE_DOMAIN, "ds", "domain", DRAWN_AS(domain)},
    {WEFT_STAGE_GEOMETRY, "gs", "geometry", DRAWN_AS(geometry)},
    {WEFT_STAGE_PIXEL, "ps", "pixel", DRAWN_AS(pixel)},
    {WEFT_STAGE_COMPUTE, "cs", "compute"},
};

const stage_row *stage_row_of(weft_stage which) {
    const stage_row *row = stage_table;
    while (row->stage != which)
        row++;
    return row;
}

const stage *last_geometry_stage(const stage stages[STAGE_COUNT]) {
    const stage *last = NULL;
    for (const stage_row *row = stage_table; row->stage != WEFT_STAGE_PIXEL; row++)
        if (stages[row->stage].shader)
            last = &stages[row->stage];
    return last;
}

/* The `user` of the library's callbacks. */
typedef struct callback_state {
    weft_context *context;
    const run_hooks *hooks;
} callback_state;

static void on_progress(void *user, double done) {
    const callback_state *state = user;
    if (!state->hooks->progress(state->hooks->user, done))
        weft_context_cancel(state->context);
}

static void on_warning(void *user, const weft_error *warning) {
    const callback_state *state = user;
    state->hooks->warn(state->hooks->user, warning);
}

weft_status pipeline_draw(weft_context *context, const stage stages[STAGE_COUNT],
                          weft_draw_desc desc, const run_hooks *hooks, weft_error *error) {
    for (const stage_row *row = stage_table; row < stage_table + STAGE_COUNT; row++) {
        weft_program program = stage_program(&stages[row->stage]);
        if (row->is_drawn)
            memcpy((char *)&desc + row->program_offset, &program, sizeof program);
    }
    callback_state state = {context, hooks};
    desc.user = &state;
    desc.progress = hooks->progress ? on_progress : NULL;
    desc.warn = hooks->warn ? on_warning : NULL;
    return hooks->trace ? weft_trace_draw(&desc, hooks->trace, error) : weft_draw(&desc, error);
}

weft_status pipeline_dispatch(const stage *compute, const uint32_t groups[3],
                              const run_hooks *hooks, weft_error *error) {
    callback_state state = {compute->host->context, hooks};
    weft_dispatch_desc desc = {.program = stage_program(compute),
                               .groups = {groups[0], groups[1], groups[2]},
                               .progress = hooks->progress ? on_progress : NULL,
                               .user = &state};
    return hooks->trace ? weft_trace_dispatch(&desc, hooks->trace, error)
                        : weft_dispatch(&desc, error);
}
