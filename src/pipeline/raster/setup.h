/* Culling, clipping and depth bias, and making every kind of primitive into triangles and aliased
 * lines (D3D11.3 §3.4, §15.10 to §15.15). */
#ifndef WEFT_PIPELINE_RASTER_SETUP_H
#define WEFT_PIPELINE_RASTER_SETUP_H

#include "pipeline/framebuffer.h"
#include "pipeline/raster/clip.h"

/* What one primitive can become: a clipped wireframe whose every edge is two triangles. */
enum { MOST_VERTICES = 3 + 5 * MAX_POLYGON, MOST_PRIMITIVES = 2 * MAX_POLYGON };

typedef struct setup_state {
    weft_context *context;
    const weft_raster_state *raster;
    const framebuffer *frame;
    clipper clipping;
    int32_t sample_reach; /* how far a sample may be from its pixel's centre, in subpixels */
} setup_state;

void weft_setup_init(setup_state *s, weft_context *context, const weft_draw_desc *desc,
                     const framebuffer *frame, const vertex_layout *layout);

/* Adds a point, a line or a triangle whose vertices have been projected for viewport 0; the first
 * is the leading one. Each of these two is false when out of memory. */
bool weft_setup_primitive(const setup_state *s, chunk *c, const uint32_t *corners,
                          uint32_t corner_count, uint32_t id);

/* Adds one triangle that covers the whole framebuffer at depth 0. */
bool weft_setup_cover(const setup_state *s, chunk *c);

#endif
