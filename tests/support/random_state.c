#include "support/random_state.h"

static bool is_chosen(rng *random) {
    return random_below(random, 3) == 0;
}

weft_direct3d9_state random_direct3d9_state(rng *random) {
    weft_direct3d9_state state = {0};
    if (is_chosen(random))
        state.alpha_compare = (weft_compare)(1 + random_below(random, WEFT_COMPARE_ALWAYS));
    state.alpha_reference = (float)random_below(random, 256) / 255;
    state.fog = (weft_fog_mode)random_below(random, WEFT_FOG_VERTEX + 1);
    for (int c = 0; c < 3; c++)
        state.fog_color[c] = random_float(random, 0, 1);
    state.fog_start = random_float(random, -0.5f, 1);
    state.fog_end = is_chosen(random) ? state.fog_start : random_float(random, 0, 2);
    state.fog_density = random_float(random, 0, 3);
    state.fog_uses_depth = is_chosen(random);
    state.flat_shading = is_chosen(random);
    state.point_sprites = is_chosen(random);
    state.has_point_size = !is_chosen(random);
    state.point_size = random_float(random, 0, 20);
    state.min_point_size = (float)random_below(random, 3);
    state.max_point_size = random_float(random, 2, 20);
    state.projected_stages = is_chosen(random) ? random_below(random, 256) : 0;
    bool has_planes = is_chosen(random);
    for (uint32_t i = 0; has_planes && i < WEFT_MAX_CLIP_PLANES; i++) {
        state.enabled_clip_planes |= (uint32_t)is_chosen(random) << i;
        for (int c = 0; c < 4; c++)
            state.clip_planes[i][c] = random_float(random, c == 3 ? 0 : -1, 1);
    }
    return state;
}
