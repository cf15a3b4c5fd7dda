/* Primitive set-up: culling, clipping and depth bias, and making every kind of primitive into
 * triangles and aliased lines (D3D11.3 §3.4, §15.10 to §15.15). */
#ifndef WEFT_PIPELINE_RASTER_SETUP_H
#define WEFT_PIPELINE_RASTER_SETUP_H

#include "pipeline/framebuffer.h"
#include "pipeline/geometry/stage.h"
#include "pipeline/raster/clip.h"

typedef struct setup_state {
    weft_context *context;
    const weft_raster_state *raster;
    const weft_direct3d9_state *direct3d9;
    const framebuffer *frame;
    clipper clipping;
    int32_t sample_reach; /* how far a sample may be from its pixel's centre, in subpixels */
    bool is_baking;       /* A mirrored chart is not the back of the surface. */
} setup_state;

void weft_setup_init(setup_state *s, weft_context *context, const weft_draw_desc *desc,
                     const framebuffer *frame, const vertex_layout *layout);

/* Adds the points, lines or triangles of `list`, whose vertices are those of `bins`. Each of these
 * two is false when out of memory. */
bool weft_setup_primitives(const setup_state *s, bin_set *bins, const primitive_list *list);

/* Adds one triangle that covers the whole framebuffer at depth 0. */
bool weft_setup_fullscreen_triangle(const setup_state *s, bin_set *bins);

#endif
