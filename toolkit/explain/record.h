/* One invocation's trace, kept in memory for the text, the JSON and the page to show. */
#ifndef WEFT_TOOLKIT_EXPLAIN_RECORD_H
#define WEFT_TOOLKIT_EXPLAIN_RECORD_H

#include "explain/invocation.h"
#include "job/stage.h"

/* What comes after either limit is counted but not kept. */
enum { MAX_KEPT_STEPS = 10000, MAX_KEPT_TEXELS = 20000 };

/* Which steps to keep; zeroed, all. A range is its first and last, and a last of 0 is no limit. */
typedef struct trace_filter {
    bool fetches_only;
    uint32_t lines[2], steps[2];
} trace_filter;

enum { NO_FOOTPRINT = -1 };

#define LIST_OF(type) \
    struct {          \
        type *items;  \
        size_t count; \
    }

typedef struct traced_value {
    char name[32];
    const weft_port *port; /* of an input or output */
    uint32_t mask;
    weft_type type;
    weft_vec4 value;
} traced_value;

typedef LIST_OF(traced_value) value_list;

typedef struct traced_texel {
    weft_texel_step step;
    uint32_t notes;
    int footprint; /* its index in the fetch's, or NO_FOOTPRINT */
} traced_texel;

typedef struct traced_fetch {
    weft_traced_fetch call; /* points at the two members below */
    weft_fetch_desc desc;
    weft_fetch_input input;
    bool has_face, has_slice, has_lod;
    weft_face_step face;
    weft_slice_step slice;
    weft_lod_step lod;
    LIST_OF(weft_footprint_step) footprints;
    LIST_OF(traced_texel) texels;
    weft_vec4 result;
    uint32_t notes;
} traced_fetch;

typedef struct traced_step {
    uint64_t number; /* among all that were executed, from 1 */
    const weft_instruction *instruction;
    traced_fetch *fetch; /* NULL if it made none */
    value_list writes;
} traced_step;

/* Where a NaN or an infinity was first written. */
typedef struct non_finite {
    uint64_t step; /* 0 if none was */
    const weft_instruction *instruction;
    char component[40]; /* such as "r2.y" */
    const char *kind;   /* "NaN" or "infinity" */
} non_finite;

/* Starts zeroed, and must not outlive the stage or what is bound to it. */
typedef struct trace_record {
    const stage *subject;
    trace_filter filter;
    weft_listing *listing;
    invocation_id at;
    const weft_view *picture; /* the first output of a pixel's job; may be NULL */
    uint32_t picture_size[2];
    value_list inputs, outputs;
    LIST_OF(traced_step) steps;
    traced_step latest; /* still being reported */
    uint64_t executed, omitted;
    size_t texels;
    non_finite first_non_finite;
    bool is_discarded, is_out_of_memory;
    diagnostic failure; /* why the job stopped, unless its status is WEFT_OK */
} trace_record;

/* Makes `trace` report to the record. Call record_close whatever the result. */
bool record_open(trace_record *self, const stage *subject, invocation_id at,
                 const trace_filter *filter, weft_trace_desc *trace, diagnostic *why);

/* Call it once the traced job has returned. */
bool record_finish(trace_record *self, diagnostic *why);
void record_close(trace_record *self);

#endif
