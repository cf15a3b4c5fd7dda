/* What the job options describe: shaders, bindings, a size and targets.
 *
 *     job work = {0};
 *     bool ok = job_open(&work, context, given, given->files.items[0], why) &&
 *               job_create_targets(&work, why) && job_execute(&work, why);
 *     job_close(&work);
 */
#ifndef WEFT_CLI_JOB_JOB_H
#define WEFT_CLI_JOB_JOB_H

#include "job/vertices.h"

typedef struct target {
    weft_texture *texture;
    weft_view *view;
} target;

/* Something that the job writes, and that -o and --probe can show. */
typedef struct result {
    char name[32];
    weft_texture *texture; /* both are borrowed */
    weft_view *view;
} result;

/* Starts zeroed, and must not move once opened. */
typedef struct job {
    weft_context *context;
    const options *given;
    binding *bindings; /* one for each -b */
    size_t binding_count;
    stage main;             /* the SHADER argument */
    stage vertex, geometry; /* --vs and --gs; `shader` is NULL without them */
    uint32_t width, height;
    /* Set by job_create_targets: */
    target targets[WEFT_MAX_TARGETS], depth;
    weft_texture *empty_uavs[UAV_SLOTS]; /* for those that no -b gave */
    uint32_t counters[UAV_SLOTS];
    result results[WEFT_MAX_TARGETS + 1 + UAV_SLOTS]; /* targets, then depth, then UAVs */
    size_t result_count;
    vertex_table vertices;
    weft_draw_desc draw;          /* of a pixel shader's job */
    uint32_t groups[3];           /* of a compute shader's */
    const weft_trace_desc *trace; /* what job_execute reports to; may be NULL */
} job;

/* Loads the shaders, which may be of any stage, applies the bindings and settles the size. Call
 * job_close whatever the result. */
bool job_open(job *self, weft_context *context, const options *given, const char *path,
              problem *why);
void job_close(job *self);

/* Loads one more shader and applies the same bindings to it, sharing their textures. Close the
 * stage before the job, whatever the result. */
bool job_open_stage(job *self, const char *path, stage *extra, problem *why);

/* Notes as inputs the files of bindings that no shader has used. */
void job_note_unread_files(const job *self);

/* Warns of each binding that no shader has used. */
void job_warn_unused(const job *self);

/* That, and of each texture that is used but not bound. */
void job_warn(const job *self);

/* Makes a zeroed target for each output of a pixel shader, in the format that --format and -o
 * ask for, and fills in `draw`; or fills in `groups`. Other stages are refused. */
bool job_create_targets(job *self, problem *why);

/* Fails if any of those options was given, with its name and then `reason`. */
bool job_refuse_options(const job *self, uint64_t unwanted, const char *reason, problem *why);

/* Refuses a --probe that is malformed, or outside every result. */
bool job_check_probes(const job *self, problem *why);

/* Checks each -o against the inputs and the other outputs. */
bool job_plan_outputs(const job *self, problem *why);

/* Draws or dispatches once, showing progress on a terminal if that takes long. */
bool job_execute(job *self, problem *why);

/* Writes each -o and prints each --probe. */
bool job_finish(job *self, problem *why);

#endif
