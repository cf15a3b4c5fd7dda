/* The render states that a diff can apply: those that act on a pixel shader's own results. */
#include "diff/state.h"

bool check_render_state(const shader_diff *self, diagnostic *why) {
    const render_state *state = self->desc.state;
    if (!state)
        return true;
    const weft_shader_info *a = self->stages[0].info, *b = self->stages[1].info;
    const toolkit_host *host = &self->host;
    if (!refuse_setting(host, self->kind != AT_PIXEL, "state", "is for pixel shaders here", why) ||
        !refuse_setting(host, state->blend.has_logic_op, "state",
                        "cannot set a logic operation here, as there is no target", why) ||
        !refuse_setting(host, state->cull > WEFT_CULL_NONE || state->front_is_counterclockwise,
                        "state", "cannot set culling or winding here, as there are no triangles",
                        why))
        return false;
    /* A state that just one shader heeds is how a port is checked, and gets no warning. */
    if (state->direct3d9.fog != WEFT_FOG_OFF && a->major == 3 && b->major == 3)
        warn(host, NULL, "as in Direct3D 9, both shaders ignore the fog state");
    bool is_projected = (a->major == 1 && a->minor < 4) || (b->major == 1 && b->minor < 4);
    if (state->direct3d9.projected_stages && !is_projected)
        warn(host, NULL, "as in Direct3D 9, both shaders ignore projected stages");
    return true;
}
