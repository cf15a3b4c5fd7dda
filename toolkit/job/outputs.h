/* What a job writes, and reading single texels of it. */
#ifndef WEFT_TOOLKIT_JOB_OUTPUTS_H
#define WEFT_TOOLKIT_JOB_OUTPUTS_H

#include "common/diagnostic.h"

typedef struct job_output {
    char name[40];         /* its register, such as "o0" or "u1" */
    weft_texture *texture; /* both last as long as the job */
    weft_view *view;
} job_output;

/* One texel, or one element of a buffer. */
typedef struct output_value {
    bool is_untyped; /* a raw or structured buffer's words, which `type` says nothing of */
    weft_type type;
    uint32_t count;
    uint32_t words[WEFT_MAX_STRUCTURE_BYTES / 4];
} output_value;

bool job_output_contains(const job_output *self, const uint32_t coords[3]);

/* The output must contain `coords`. */
bool job_output_read(const job_output *self, const uint32_t coords[3], uint32_t sample,
                     output_value *value, diagnostic *why);

#endif
