/* How the executors hand an IR call to the code that serves it. */
#ifndef WEFT_EXEC_SERVICE_H
#define WEFT_EXEC_SERVICE_H

#include "base/cpu.h"
#include "exec/bindings.h"
#include "ir/calls.h"

/* Lane arrays are aligned to 64 bytes and padded to a multiple of 64 lanes. Padding and inactive
 * lanes may hold any bits. No result overlaps an argument. */
typedef struct service_call {
    const ir_call *call;
    uint32_t count;                   /* lanes; those beyond it are inactive */
    const uint32_t *active;           /* all ones or zero; NULL if all are active */
    const uint32_t *const *arguments; /* NULL where absent */
    /* NULL where unused. Derivatives may read an inactive lane's results, so give it something
     * that does not depend on the rest of the batch: its true value, or zero. */
    uint32_t *const *results;
    const weft_bindings *bindings;
    const struct ir_storage *storage; /* the program's tables, arrays and shared memory */
    const descriptor *bound;          /* the cb# or u# of a call that is not a fetch */
    const fetch_plan *plan;           /* fetches */
    /* A call whose lanes choose their slots has these in place of the two above: see ranges.h. */
    struct range_workspace *workspace;
    const fetch_group *group;
    uint32_t extra_cost;              /* steps beyond CALL_COST, for anisotropic probes */
    uint32_t *arrays;                 /* this batch's */
    uint32_t lanes;                   /* the most that a batch holds */
    uint8_t *shared;                  /* this batch's groups, one after another */
    uint32_t shared_size, group_size; /* bytes and lanes of each group */
    const struct execution_host *host;
    uint32_t worker;
} service_call;

typedef void service_fn(const service_call *call);

/* A *_kernel.c file in services/ defines SIMD_NAME(weft_serve_NAME) for each service. */
#define X(id, name, effect) ISA_DECLARE(service_fn, weft_serve_##name);
IR_SERVICES(X)
#undef X

#endif
