/* A shaded vertex, as the stages hand it on and the rasterizer reads it. */
#ifndef WEFT_PIPELINE_GEOMETRY_VERTEX_H
#define WEFT_PIPELINE_GEOMETRY_VERTEX_H

#include "pipeline/geometry/dynamic_array.h"
#include "pipeline/geometry/link.h"

/* weft_project fills in all that comes before the words. */
typedef struct vertex {
    int32_t x, y; /* on the target, in subpixels; meaningful only inside every clip plane */
    float z, inverse_w;
    union {
        uint32_t outcode; /* the clip planes that it is behind, as in raster/clip.h */
        struct {          /* until then, if a geometry shader emitted it */
            uint8_t stream;
            bool starts_strip;
        };
    };
    uint32_t words[]; /* the shader's outputs, as the vertex_layout says */
} vertex;

static inline uint32_t vertex_size(const vertex_layout *layout) {
    return (uint32_t)(sizeof(vertex) + layout->count * sizeof(uint32_t));
}

static inline vertex *vertex_at(const dynamic_array *vertices, uint32_t index) {
    return (vertex *)((uint8_t *)vertices->items + (size_t)index * vertices->item_size);
}

#endif
