/* Random resources, inputs and state for any shader. */
#ifndef WEFT_TESTS_SUPPORT_RANDOM_JOB_H
#define WEFT_TESTS_SUPPORT_RANDOM_JOB_H

#include "shader/shader.h"
#include "support/shader.h"

enum { RANDOM_VIEWS = WEFT_MAX_TEXTURE_SLOTS + WEFT_MAX_UAV_SLOTS + WEFT_MAX_TARGETS + 1 };

/* Starts with its context and seed. Equal seeds give equal resources. */
typedef struct random_job {
    weft_context *context;
    rng random;
    bool is_unruly; /* some slots are left empty, or hold what the shader did not declare */
    weft_bindings *bindings;
    weft_texture *textures[RANDOM_VIEWS];
    weft_view *views[RANDOM_VIEWS];
    uint32_t view_count;
    uint32_t counters[WEFT_MAX_UAV_SLOTS];
} random_job;

/* Binds something small to each slot that the shader uses, or to the first few of a range, and a
 * class to each interface. Once for each job. */
weft_program bind_at_random(random_job *job, const weft_shader *shader);

/* A view of random texels, which belongs to the job; NULL if Weft refuses the description. */
weft_view *random_texture(random_job *job, const weft_texture_desc *desc);

/* Mostly one that shaders read as `type`. */
weft_format random_format(rng *random, weft_type type);

/* Mostly modest numbers of that type, now and then awkward ones. Never a float NaN. */
weft_vec4 random_register(rng *random, weft_type type);

void close_random_job(random_job *job);

#endif
