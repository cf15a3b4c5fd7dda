/* The fixed-function tessellator (D3D11.3 §11.7): from a patch's factors to points in its domain
 * and the primitives between them. All its arithmetic is in 16.16 fixed point. */
#ifndef WEFT_PIPELINE_GEOMETRY_TESSELLATOR_H
#define WEFT_PIPELINE_GEOMETRY_TESSELLATOR_H

#include <weft/shader.h>

enum {
    TESS_ONE = 1 << 16,
    MAX_SEGMENTS = WEFT_MAX_TESS_FACTOR,
    MAX_TESS_POINTS = (MAX_SEGMENTS + 1) * (MAX_SEGMENTS + 1),
    MAX_TESS_PRIMITIVES = 2 * MAX_SEGMENTS * MAX_SEGMENTS
};

/* The order of a patch's factors: its edges, then the inside. Lines have density, then detail. */
enum { FACTOR_DENSITY = 0, FACTOR_DETAIL = 1, FACTOR_INSIDE = 4, MAX_TESS_FACTORS = 6 };

typedef struct tess_factor {
    uint32_t value;    /* 16.16; above segments - 2, and at most `segments` */
    uint32_t segments; /* 0 if the domain has no such factor */
} tess_factor;

/* All zeros for a patch that is culled. */
typedef struct tess_factors {
    tess_factor factors[MAX_TESS_FACTORS];
    uint32_t point_count, primitive_count;
} tess_factors;

typedef struct tess_pattern {
    float u[MAX_TESS_POINTS], v[MAX_TESS_POINTS];
    uint16_t corners[3 * MAX_TESS_PRIMITIVES];
} tess_pattern;

/* The corners of each primitive. `hull` is the hull shader's, here and below. */
static inline uint32_t tess_corners(const weft_shader_info *hull) {
    weft_tessellator_output output = hull->tessellator_output;
    return output == WEFT_TESSELLATOR_POINT ? 1 : output == WEFT_TESSELLATOR_LINE ? 2 : 3;
}

/* Culls, clamps and rounds what a hull shader gave, and counts what will be made of it. */
tess_factors weft_process_factors(const weft_shader_info *hull,
                                  const float given[MAX_TESS_FACTORS]);

/* The patch must not be culled. */
void weft_tessellate(const weft_shader_info *hull, const tess_factors *factors, tess_pattern *out);

#endif
