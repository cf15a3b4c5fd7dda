/* From clip space to the target: planes, the perspective divide and the viewport
 * (D3D11.3 §15.4 to §15.7). */
#ifndef WEFT_PIPELINE_RASTER_CLIP_H
#define WEFT_PIPELINE_RASTER_CLIP_H

#include <weft/draw.h>

#include "pipeline/raster/chunk.h"

/* The guard band, in pixels. It is 2^15 wide, which the edge functions' bit budget relies on. */
enum { GUARD_LOW = -8192, GUARD_HIGH = 24576 };

/* Bit n of a vertex's `outside` says that it is behind plane n. */
enum {
    PLANE_NEAR = 4, /* The guard band's come first: least x, most x, least y, most y. */
    PLANE_FAR,
    PLANE_DISTANCES, /* clip, then cull */
    UNDRAWABLE = 1 << (PLANE_DISTANCES + MAX_DISTANCES),
    MAX_POLYGON = 24
};

typedef struct viewport {
    float x, y, half_width, half_height;
    float min_depth, max_depth;
    double guard[4]; /* the guard band's planes, in units of w */
    box scissor;     /* within the viewport and the framebuffer */
} viewport;

typedef struct clipper {
    const vertex_layout *layout;
    uint32_t planes; /* those that cut primitives; cull distances only reject them */
    bool clips_depth;
    viewport viewports[WEFT_MAX_VIEWPORTS];
} clipper;

void weft_clipper_init(clipper *c, const weft_draw_desc *desc, const vertex_layout *layout,
                       uint32_t width, uint32_t height);

/* Fills in what comes before the words, for `count` vertices from `first`. */
void weft_project(const clipper *c, uint32_t viewport_index, const item_store *vertices,
                  uint32_t first, uint32_t count);

/* Keeps a coordinate within the guard band, and rounds it to subpixels. NaN gives the low end. */
static inline int32_t snap(float pixels) {
    pixels = pixels > GUARD_LOW ? pixels : GUARD_LOW;
    pixels = pixels < GUARD_HIGH ? pixels : GUARD_HIGH;
    return (int32_t)__builtin_lrintf(pixels * SUBPIXELS);
}

/* The visible part of a primitive. */
typedef struct polygon {
    uint32_t count;
    uint32_t corners[MAX_POLYGON];
    uint32_t cut_edges; /* bit n: the edge from corner n was made by a plane */
} polygon;

/* Cuts a line or a triangle by `planes`. `vertices` must have room for MAX_POLYGON more. */
void weft_clip(const clipper *c, uint32_t viewport_index, uint32_t planes, item_store *vertices,
               polygon *shape);

#endif
