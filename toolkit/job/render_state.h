/* The state of a draw that scripts and the command line set with the same words. */
#ifndef WEFT_TOOLKIT_JOB_RENDER_STATE_H
#define WEFT_TOOLKIT_JOB_RENDER_STATE_H

#include <weft/draw.h>

/* Zeroed, it does nothing. */
typedef struct render_state {
    weft_direct3d9_state direct3d9;
    weft_target_blend blend; /* of every target */
    weft_cull cull;
    bool front_is_counterclockwise;
} render_state;

/* `desc` borrows from `state`. */
static inline void apply_render_state(const render_state *state, weft_draw_desc *desc) {
    desc->direct3d9 = &state->direct3d9;
    desc->raster.cull = state->cull;
    desc->raster.front_is_counterclockwise = state->front_is_counterclockwise;
    for (size_t i = 0; i < WEFT_MAX_TARGETS; i++)
        desc->blend.targets[i] = state->blend;
}

#endif
