/* The render states of Direct3D 9 that act around shaders. docs/direct3d9.md has the rules.
 * Since 1.1. */
#ifndef WEFT_DIRECT3D9_H
#define WEFT_DIRECT3D9_H

#include <weft/texture.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Where the weight of the shader's colour comes from. The table modes have D3DFOGMODE's numbers,
 * and d is the pixel's distance. */
typedef enum weft_fog_mode {
    WEFT_FOG_OFF = 0,
    WEFT_FOG_EXP = 1,    /* e^-(d * density) */
    WEFT_FOG_EXP2 = 2,   /* e^-((d * density)^2) */
    WEFT_FOG_LINEAR = 3, /* (end - d) / (end - start) */
    WEFT_FOG_VERTEX = 4  /* the vertex shader's FOG output, else the alpha of its COLOR1 */
} weft_fog_mode;

/* Zeroed, it does nothing. It acts on shaders of any model, except where a member says so. */
typedef struct weft_direct3d9_state {
    /* A pixel is dropped unless target 0's alpha compares so with the reference. */
    weft_compare alpha_compare; /* DEFAULT: always */
    float alpha_reference;      /* D3DRS_ALPHAREF / 255 */

    /* Blends target 0's red, green and blue toward the fog's, but not after ps_3_0. */
    weft_fog_mode fog;
    float fog_color[3];
    float fog_start, fog_end, fog_density;
    bool fog_uses_depth; /* d is the pixel's depth, as under an affine projection; else its w */

    bool flat_shading;  /* COLOR inputs take the primitive's first vertex */
    bool point_sprites; /* TEXCOORD inputs run from (0, 0) to (1, 1) across each point */
    bool no_strip_cuts; /* an index of all ones is a vertex like any other, as in Direct3D 9 */

    /* In pixels. Without the flag, the size is 1, the least 1 and the most unlimited. */
    bool has_point_size;
    float point_size; /* for a vertex shader that gives none */
    float min_point_size, max_point_size;

    /* Bit n: ps_1_0 to ps_1_3 divide stage n's coordinates by w, as with D3DTTFF_PROJECTED. */
    uint32_t projected_stages;

    /* Bit n: keep only the clip-space positions whose dot product with plane n is not negative. */
    uint32_t enabled_clip_planes;
    float clip_planes[WEFT_MAX_CLIP_PLANES][4];
    uint64_t reserved[8];
} weft_direct3d9_state;

#ifdef __cplusplus
}
#endif
#endif
