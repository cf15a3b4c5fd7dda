/* Where Direct3D 9's pipeline differs from Direct3D 10's. A draw follows each rule if the shader
 * that it concerns is of models 1 to 3. The differences within a shader end in src/ir. */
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
                             .has_integer_pixel_centers = is_direct3d9_shader(vertex_shader),
                             .has_white_diffuse = pixel_shader && pixel_shader->info.major < 3};
}

#endif
