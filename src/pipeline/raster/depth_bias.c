#include "pipeline/raster/depth_bias.h"

#include <float.h>
#include <math.h>

#include "base/float_math.h"

/* The least difference that the depth format resolves near the polygon's depths. With no depth
 * buffer, it is that of 24 bits. */
static float depth_resolution(const setup_state *s, const dynamic_array *vertices,
                              const polygon *shape) {
    const weft_view *view = s->frame->attachments[DEPTH_ATTACHMENT].view;
    format_field field =
        view ? view->format->channels[0] : (format_field){.type = FIELD_UNORM, .bits = 24};
    if (field.type == FIELD_UNORM)
        return 1 / (float)((1u << field.bits) - 1);
    uint32_t exponent = 0;
    for (uint32_t i = 0; i < shape->count; i++) {
        uint32_t bits = float_bits(vertex_at(vertices, shape->corners[i])->z);
        exponent = MAX(exponent, bits & FLOAT_EXPONENT);
    }
    return bits_float(exponent) * FLT_EPSILON;
}

/* The steeper of dz/dx and dz/dy, from the polygon's normal by Newell's method. */
static float depth_slope(const dynamic_array *vertices, const polygon *shape, int64_t area) {
    double across = 0, down = 0;
    for (uint32_t i = 0; i < shape->count; i++) {
        const vertex *p = vertex_at(vertices, shape->corners[i]);
        const vertex *q = vertex_at(vertices, shape->corners[(i + 1) % shape->count]);
        across += ((double)p->z + q->z) * (p->y - q->y);
        down += ((double)p->z + q->z) * (p->x - q->x);
    }
    double rise = MAX(fabs(across), fabs(down));
    return rise == 0 ? 0 : (float)(rise * SUBPIXELS / fabs((double)area));
}

float weft_depth_bias(const setup_state *s, const dynamic_array *vertices, const polygon *shape,
                      int64_t area) {
    const weft_raster_state *raster = s->raster;
    float bias = (float)raster->depth_bias * depth_resolution(s, vertices, shape);
    if (raster->slope_scaled_depth_bias != 0)
        bias += raster->slope_scaled_depth_bias * depth_slope(vertices, shape, area);
    if (raster->depth_bias_clamp > 0)
        return MIN(bias, raster->depth_bias_clamp);
    return raster->depth_bias_clamp < 0 ? MAX(bias, raster->depth_bias_clamp) : bias;
}
