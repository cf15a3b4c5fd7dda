/* What is timed. */
#ifndef WEFT_BENCH_WORKLOADS_H
#define WEFT_BENCH_WORKLOADS_H

#include "harness/job.h"

enum { SCREEN_WIDTH = 1920, SCREEN_HEIGHT = 1080 };

#define SHADER_FOLDER SOURCE_FOLDER "/bench/speed/shaders"

typedef struct workload {
    const char *name, *summary;
    job_texture textures[MAX_JOB_TEXTURES]; /* up to the first without a format */
    job_kind kind;
    const char *shader; /* NULL: the workload's name */
    uint32_t samples;
    bool is_lit; /* resembles a shipped shader, on a mesh like a game's; these make the headline */
    bool has_patches; /* the mesh is tessellated and displaced by t1 */
    bool is_scaled;   /* also timed on one thread, on two, and at ten times the pixels */
    /* How far the picture may be from the nearest peer's, as a mean in 8-bit steps, beyond the
     * half step that is allowed for rounding. */
    double tolerance;
} workload;

extern const workload workloads[];
extern const size_t workload_count;

job make_job(const workload *load);

#endif
