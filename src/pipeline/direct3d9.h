/* Where Direct3D 9's pipeline differs from Direct3D 10's. A draw follows each rule if the shader
 * that it concerns is of models 1 to 3, and each render state if it is given. The states' code is
 * in geometry/direct3d9_vertex.c and pixel/direct3d9_pixel.c. The differences within a shader end
 * in src/ir. */
#ifndef WEFT_PIPELINE_DIRECT3D9_H
#define WEFT_PIPELINE_DIRECT3D9_H

#include <weft/draw.h>

#include "shader/shader.h"

/* Zeroed, these are the rules of Direct3D 10 and later. */
typedef struct direct3d9_rules {
    bool has_float_attributes;      /* vertex elements of integer formats are converted to floats */
    bool has_integer_pixel_centers; /* rather than at n + 0.5 (N4) */
    bool has_white_diffuse;         /* COLOR0 is white if no vertex shader output supplies it */
} direct3d9_rules;

static inline bool is_direct3d9_shader(const weft_shader *shader) {
    return shader && shader->info.major < 4;
}

static inline direct3d9_rules direct3d9_rules_of(const weft_draw_desc *desc) {
    const weft_shader *vertex_shader = desc->vertex.shader, *pixel_shader = desc->pixel.shader;
    return (direct3d9_rules){.has_float_attributes = is_direct3d9_shader(vertex_shader),
                             .has_integer_pixel_centers =
                                 is_direct3d9_shader(vertex_shader) && !desc->bake_coordinates,
                             .has_white_diffuse = pixel_shader && pixel_shader->info.major < 3};
}

extern const weft_direct3d9_state weft_no_direct3d9_state;

static inline const weft_direct3d9_state *direct3d9_state_of(const weft_draw_desc *desc) {
    return desc->direct3d9 ? desc->direct3d9 : &weft_no_direct3d9_state;
}

static inline bool has_alpha_test(const weft_direct3d9_state *state) {
    return state->alpha_compare != WEFT_COMPARE_DEFAULT &&
           state->alpha_compare != WEFT_COMPARE_ALWAYS;
}

/* ps_3_0 makes its own fog (N8). */
static inline weft_fog_mode fog_mode_of(const weft_draw_desc *desc) {
    const weft_shader *shader = desc->pixel.shader;
    return shader && shader->info.major != 3 ? direct3d9_state_of(desc)->fog : WEFT_FOG_OFF;
}

/* From ps_1_4 on, a shader projects for itself (N13). */
static inline uint32_t projected_stages_of(const weft_draw_desc *desc) {
    const weft_shader_info *info = &desc->pixel.shader->info;
    return info->major == 1 && info->minor < 4 ? direct3d9_state_of(desc)->projected_stages : 0;
}

/* In pixels. `given` is the vertex shader's size, or NULL; NaN gives the least (N11). */
static inline float point_size_of(const weft_direct3d9_state *state, const float *given) {
    if (!state->has_point_size)
        return given && *given > 1 ? *given : 1;
    float size = given ? *given : state->point_size;
    return size > state->min_point_size ? MIN(size, state->max_point_size) : state->min_point_size;
}

/* Also warns of state that the pixel shader's model ignores. */
weft_status weft_check_direct3d9_state(const weft_draw_desc *desc, weft_error *error);

#endif
