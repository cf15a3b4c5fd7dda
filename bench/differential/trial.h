/* A trial is one instruction on one texture, made at many seeded coordinates. */
#ifndef WEFT_BENCH_TRIAL_H
#define WEFT_BENCH_TRIAL_H

#include "harness/job.h"

enum { TRIAL_SIDE = 128, TRIAL_FETCHES = TRIAL_SIDE * TRIAL_SIDE };

typedef struct trial_shape {
    weft_texture_desc desc; /* without a format */
    uint32_t axes;          /* of one image, so a cube has two */
    bool is_cube, is_array;
    const char *sampler, *macros; /* in GLSL */
} trial_shape;

/* Its operands are the address, r1 or `a`, and r2 or `b`, which is (LOD or reference, the
 * gradient of u that gives that LOD, and gather4_po's offsets). */
typedef struct trial_op {
    const char *name, *listing, *glsl;
    bool has_lod, is_load, is_comparison, is_gather, has_offset_operand;
} trial_op;

typedef struct trial {
    const trial_op *op;
    const trial_shape *shape;
    weft_format format;
    weft_sampler sampler;
    char name[96];
} trial;

/* Calls `visit` with each trial in turn. */
void for_each_trial(void (*visit)(const trial *test, void *user), void *user);

/* Pixel n of the job's float target is the fetch with texel n of textures 1 and 2 as operands. */
job make_trial_job(const trial *test);

static inline const float *operand(const job *work, uint32_t which, size_t fetch) {
    return (const float *)work->textures[which].desc.data + 4 * fetch;
}

static inline bool is_compressed(const trial *test) {
    return weft_format_info(test->format)->layout == LAYOUT_ENCODED;
}

#endif
