/* Watching a shader run: each instruction of one invocation, what it writes, and every step of
 * its fetches. */
#ifndef WEFT_TRACE_H
#define WEFT_TRACE_H

#include <weft/draw.h>
#include <weft/fetch_trace.h>
#include <weft/invoke.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A shader's text, and where its instructions are in it. */
typedef struct weft_listing weft_listing;

/* Later releases add fields at the end. */
typedef struct weft_instruction {
    uint32_t line;    /* in the listing, from 1 */
    const char *text; /* as weft_shader_save prints it, without indentation */
    /* Since 1.1: */
    /* The HLSL that it came from, if the shader is DXIL with debug information; else NULL and 0. */
    const char *source_file;
    uint32_t source_line;
    const char *source_text; /* without indentation; NULL unless the source is embedded too */
} weft_instruction;

WEFT_API weft_status weft_listing_create(const weft_shader *shader, weft_listing **listing,
                                         weft_error *error);
WEFT_API void weft_listing_destroy(weft_listing *listing);

/* The text that the shader was loaded from, in UTF-8; for bytecode, weft_shader_save's. */
WEFT_API const char *weft_listing_text(const weft_listing *listing);

/* Declarations count too. NULL past the last. */
WEFT_API const weft_instruction *weft_listing_instruction(const weft_listing *listing,
                                                          uint32_t index);

/* The inputs come first. Then each instruction is followed by its fetch, that fetch's steps, and
 * its writes. Last come the outputs and the end, but a geometry shader's outputs follow each emit.
 * Skip kinds that you do not know. */
typedef enum weft_trace_kind {
    WEFT_TRACE_INPUT = 0,
    WEFT_TRACE_INSTRUCTION = 1,
    WEFT_TRACE_FETCH = 2,
    WEFT_TRACE_FETCH_STEP = 3,
    WEFT_TRACE_WRITE = 4,
    WEFT_TRACE_OUTPUT = 5,
    WEFT_TRACE_END = 6
} weft_trace_kind;

/* Some components of a register. */
typedef struct weft_traced_value {
    const char *name;      /* such as "r3", or "v[2][0]" for an input of one of several vertices */
    const weft_port *port; /* of an input or output; NULL in a write */
    uint32_t mask;         /* bit 0 for x; the other components are 0 */
    weft_type type;        /* only a guess where the instruction just moves bits */
    weft_vec4 value;
} weft_traced_value;

typedef struct weft_traced_fetch {
    const weft_fetch_desc *desc; /* these two would make the same fetch again */
    const weft_fetch_input *input;
    uint32_t slot, sampler_slot;
    bool is_uav;        /* `slot` is a u#, not a t# */
    uint8_t swizzle[4]; /* component n of the destination takes this channel of the result */
    uint32_t mask;      /* the destination's */
    /* Since 1.1: */
    uint32_t space, sampler_space;
} weft_traced_fetch;

/* Later releases may add members at the end of each of these structures. */
typedef struct weft_trace_event {
    weft_trace_kind kind;
    uint32_t instruction; /* the latest to start, as weft_listing_instruction counts */
    union {
        weft_traced_value value; /* INPUT, WRITE and OUTPUT */
        weft_traced_fetch fetch;
        const weft_fetch_step *fetch_step;
        bool is_discarded; /* END */
    };
} weft_trace_event;

/* Called on any one thread at a time. `event` lasts until it returns. It may fetch, but may not
 * start other work on the same context. */
typedef void weft_trace_fn(void *user, const weft_trace_event *event);

typedef enum weft_reach {
    WEFT_REACH_NONE = 0, /* there is nothing to execute, as in a declaration */
    WEFT_REACH_MISSED = 1,
    WEFT_REACH_EXECUTED = 2
} weft_reach;

/* In place of a control point's number: a hull shader's fork and join phases. Since 1.1. */
enum { WEFT_TRACE_PATCH_CONSTANTS = WEFT_MAX_CONTROL_POINTS };

typedef struct weft_trace_desc {
    /* The invocation to report: an invoke's {n}, a dispatch's SV_DispatchThreadID, or in a draw:
     *   pixel     {x, y}
     *   vertex    {SV_VertexID, SV_InstanceID}
     *   hull      {SV_PrimitiveID, SV_OutputControlPointID or WEFT_TRACE_PATCH_CONSTANTS}
     *   domain    {SV_PrimitiveID, the point's number in the tessellator's order}
     *   geometry  {SV_PrimitiveID, SV_GSInstanceID} */
    uint32_t place[3];
    /* A pixel has an invocation for each primitive that covers it, or for each sample, and
     * instances repeat a primitive's ID. This many are passed over, in drawing order, and `found`,
     * unless it is NULL, is told how many there were. */
    uint32_t skip;
    uint32_t *found;
    weft_trace_fn *on_event; /* if NULL, no invocation is looked for */
    void *user;
    /* NULL, or a weft_reach for each instruction, over all invocations of the job. Start with
     * zeros: entries only rise, so one array can sum up many jobs. */
    uint8_t *reach;
    /* Since 1.1: */
    weft_stage stage; /* of a draw's shader to trace; 0 is the pixel shader */
    uint32_t reserved[11];
} weft_trace_desc;

/* Each does the whole job, with the results and effects of weft_invoke, weft_dispatch or
 * weft_draw, but more slowly. If the job fails, the events stop short of the end. */
WEFT_API weft_status weft_trace_invoke(const weft_invoke_desc *job, const weft_trace_desc *trace,
                                       weft_error *error);
WEFT_API weft_status weft_trace_dispatch(const weft_dispatch_desc *job,
                                         const weft_trace_desc *trace, weft_error *error);
WEFT_API weft_status weft_trace_draw(const weft_draw_desc *job, const weft_trace_desc *trace,
                                     weft_error *error);

#ifdef __cplusplus
}
#endif
#endif
