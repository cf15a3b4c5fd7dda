/* Running a shader on batches of lanes. All of it happens between weft_work_begin and
 * weft_work_end:
 *
 *   weft_execution_begin   compile, or find in the cache; bind
 *   for each batch, on any worker: fill the inputs, weft_batch_run, read the outputs
 *   weft_execution_end */
#ifndef WEFT_EXEC_EXECUTION_H
#define WEFT_EXEC_EXECUTION_H

#include "exec/service.h"
#include "ir/builder.h"

/* Of a batch. The least is four of the widest vectors, which the interpreter takes at a time. */
enum { MIN_LANES = 64, MAX_LANES = 1024 };

/* Serves IR_SERVICE_HOST calls. */
typedef struct execution_host {
    void (*serve)(void *user, const service_call *call);
    void *user;
} execution_host;

typedef struct execution_desc {
    weft_program program;
    /* Writes the whole program, calling weft_lower for the shader's part. */
    weft_status (*build)(void *user, ir_builder *b, weft_error *error);
    void *user;
    /* With `build` and the shader, these bytes must decide all that is built: a compiled program
     * is reused when they match. NULL: neither look in the cache nor add to it. */
    const void *key;
    size_t key_size;
    const uint32_t *parameters; /* read only by weft_execution_begin */
    uint32_t least_lanes;       /* up to MAX_LANES */
    execution_host host;
    bool has_many_lanes; /* as a rule, so that wider batches are worth their set-up */
} execution_desc;

/* A traced program has calls in it that its key does not tell of. */
static inline bool execution_is_cached(const execution_desc *desc) {
    return desc->key && !weft_bindings_of(&desc->program)->tracer;
}

typedef struct execution execution;

/* One worker's batch. Each array has a 32-bit element for each lane and is aligned to 64 bytes.
 * Like a call's arguments and results, it has 64 bytes to spare after the last lane.
 * Inputs keep their contents from run to run. Outputs are only to be read. */
typedef struct batch {
    uint32_t lanes;          /* a power of two, from MIN_LANES to MAX_LANES */
    uint32_t *const *inputs; /* NULL for one that the program does not read */
    uint32_t input_count;    /* and it reads none from here on */
    const uint32_t *const *outputs;
    uint32_t output_count; /* one more than the last that the program writes */
} batch;

/* The lanes of input `index`, or NULL if there is no need to fill them. */
static inline uint32_t *batch_input(const batch *lanes, uint32_t index) {
    return index < lanes->input_count ? lanes->inputs[index] : NULL;
}

weft_status weft_execution_begin(const execution_desc *desc, execution **running,
                                 weft_error *error);

/* Also tells the textures behind the program's UAVs that they have changed. Accepts NULL. */
void weft_execution_end(execution *running);

/* `worker` is as in task_fn. */
batch *weft_execution_batch(execution *running, uint32_t worker);

/* Whether the program loops, so that lanes which branch alike are best kept together. */
bool weft_execution_has_loops(const execution *running);

/* Runs the first `count` lanes, a multiple of four in a pixel shader. Denormals must be set to
 * flush, as they are in a task. Fails if a loop outruns the budget or the work is cancelled. */
weft_status weft_batch_run(batch *lanes, uint32_t count, weft_error *error);

/* The same, but only the lanes of the mask `launched` enter loops and branches. The outputs of the
 * others mean nothing. */
weft_status weft_batch_run_some(batch *lanes, uint32_t count, const uint32_t *launched,
                                weft_error *error);

#endif
