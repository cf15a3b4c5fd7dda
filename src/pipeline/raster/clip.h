/* From clip space to the target: planes, the perspective divide and the viewport
 * (D3D11.3 §15.4 to §15.7). */
#ifndef WEFT_PIPELINE_RASTER_CLIP_H
#define WEFT_PIPELINE_RASTER_CLIP_H

#include <weft/draw.h>

#include "pipeline/raster/bins.h"

/* The guard band, in pixels. It is 2^15 wide, which the edge functions' bit budget relies on. */
enum { GUARD_LOW = -8192, GUARD_HIGH = 24576 };

/* Bit n of a vertex's outcode says that it is behind plane n. */
enum {
    PLANE_MIN_X, /* These four are the guard band's. */
    PLANE_MAX_X,
    PLANE_MIN_Y,
    PLANE_MAX_Y,
    PLANE_NEAR,
    PLANE_FAR,
    PLANE_DISTANCES, /* the clip distances, then the cull distances */
    /* One more bit: no primitive with this vertex is drawn, as when it holds a NaN. */
    UNDRAWABLE = 1 << (PLANE_DISTANCES + MAX_DISTANCES)
};

/* Each of the 14 planes can add a corner to a triangle; the rest is slack for rounding. */
enum { MAX_POLYGON = 24 };

typedef struct viewport {
    float x, y, half_width, half_height;
    float min_depth, max_depth;
    double guard[4]; /* x / w or y / w on the guard band's planes */
    box scissor;     /* within the viewport and the framebuffer */
} viewport;

typedef struct clipper {
    const vertex_layout *layout;
    uint32_t planes; /* bits of those that clip primitives; cull distances only reject them */
    bool clips_depth;
    viewport viewports[WEFT_MAX_VIEWPORTS];
} clipper;

void weft_clipper_init(clipper *c, const weft_draw_desc *desc, const vertex_layout *layout,
                       uint32_t width, uint32_t height);

/* Finds the outcode and the position on the target of `count` vertices from `first`. */
void weft_project(const clipper *c, uint32_t viewport_index, const dynamic_array *vertices,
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
    uint32_t clipped_edges; /* bit n: a plane made the edge from corner n, so no wireframe has it */
} polygon;

/* Clips a line or a triangle to `planes`. `vertices` must have room for MAX_POLYGON more. */
void weft_clip(const clipper *c, uint32_t viewport_index, uint32_t planes, dynamic_array *vertices,
               polygon *shape);

#endif
