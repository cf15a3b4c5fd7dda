/* What invoke.c and invoke_program.c share. */
#ifndef WEFT_PIPELINE_INVOKE_JOB_H
#define WEFT_PIPELINE_INVOKE_JOB_H

#include <weft/invoke.h>

#include "base/threads.h"
#include "exec/execution.h"
#include "pipeline/pixel/pixel_program.h"

/* The ports' components follow these, four for each, row after row. A geometry shader's program has
 * no outputs for its ports, as its calls write them. */
enum { INPUT_IS_HELPER, INPUT_INVOCATION, INPUT_PORTS };
enum { OUTPUT_DISCARDED, OUTPUT_PORTS };

typedef struct invoke_job {
    const weft_invoke_desc *desc;
    const weft_shader *shader;
    uint32_t input_rows, output_rows; /* of each invocation */
    direct3d9_key direct3d9;
    execution *running;
    uint32_t per_batch;              /* invocations: whole quads or groups */
    size_t firsts[WEFT_MAX_THREADS]; /* the invocation in lane 0 of each worker's batch */
} invoke_job;

/* The `user` of each is the job. */
weft_status weft_build_invoke(void *user, ir_builder *b, weft_error *error);
void weft_serve_emit(void *user, const service_call *call);

#endif
