/* Depth bias (D3D11.3 §15.10): a constant, and a multiple of the slope, within a clamp. */
#ifndef WEFT_PIPELINE_RASTER_DEPTH_BIAS_H
#define WEFT_PIPELINE_RASTER_DEPTH_BIAS_H

#include "pipeline/raster/setup.h"

static inline bool has_depth_bias(const weft_raster_state *raster) {
    return raster->depth_bias != 0 || raster->slope_scaled_depth_bias != 0;
}

/* What to add to each depth of the polygon. `area` is the sum of its triangles' double_area. */
float weft_depth_bias(const setup_state *s, const dynamic_array *vertices, const polygon *shape,
                      int64_t area);

#endif
