/* The workloads' textures and mesh, which are the same on every run. */
#ifndef WEFT_BENCH_SCENERY_H
#define WEFT_BENCH_SCENERY_H

#include "harness/job.h"

/* Waves under a grain. Each mip and sample has its own grain, so reading the wrong one shows. */
void paint_texture(const weft_texture_desc *desc, uint32_t seed, uint8_t *data);

/* A knotted tube that hides parts of itself, and a camera that it fills. It has 2 * rings * sides
 * triangles. */
job_mesh make_knot(float aspect, uint32_t rings, uint32_t sides);

#endif
