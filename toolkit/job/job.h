/* A job: shaders, their bindings and targets, drawn or dispatched.
 *
 *     job work = {0};
 *     bool ok = job_open(&work, host, &desc, why) && job_prepare(&work, why) &&
 *               job_execute(&work, why);
 *     ... work.outputs[0].texture ...
 *     job_close(&work);
 */
#ifndef WEFT_TOOLKIT_JOB_JOB_H
#define WEFT_TOOLKIT_JOB_JOB_H

#include "job/bake.h"
#include "job/binding_list.h"
#include "job/outputs.h"
#include "job/pipeline.h"
#include "job/render_state.h"
#include "job/vertices.h"

/* Targets, then depth, then UAVs. */
enum { MAX_JOB_OUTPUTS = WEFT_MAX_TARGETS + 1 + WEFT_MAX_UAV_SLOTS };

/* Drawing a mesh at its texture coordinates. It needs no vertex shader. */
typedef struct bake_desc {
    bool is_on;
    const char *uv;   /* the attribute that has them; NULL for TEXCOORD0 */
    uint32_t padding; /* how many texels to grow each chart by */
} bake_desc;

/* Only `main` is needed. What it points to is borrowed until the job is closed. */
typedef struct job_desc {
    shader_source main; /* a pixel or compute shader; or any other, to explain */
    /* By weft_stage, the shaders that come before a pixel shader; a NULL path leaves one out. HLSL
     * with no profile is compiled for the model of `main`. */
    shader_source earlier[STAGE_COUNT];
    const binding_desc *bindings;
    size_t binding_count;
    uint32_t size[2];   /* 0: that of targets[0], a compute shader's u0, or t0; else 256x256 */
    weft_format format; /* of what the job makes; UNKNOWN: four channels of the output's type */
    bool is_8_bit[MAX_JOB_OUTPUTS]; /* for each output, whether those have 8 bits and not 32 */
    uint32_t samples;
    weft_texture *targets[WEFT_MAX_TARGETS]; /* to draw over, in place of new ones */
    vertex_source vertices;
    weft_link_mode link;
    const render_state *state; /* may be NULL */
    bool has_groups;           /* else a dispatch has enough to cover the size */
    uint32_t groups[3];
    bake_desc bake;
    bool may_be_empty; /* A draw that covers no pixel is not looked into, which may draw again. */
} job_desc;

typedef struct render_target {
    weft_texture *texture; /* NULL if it is the caller's */
    weft_view *view;
} render_target;

/* Starts zeroed, and must not move once opened. */
typedef struct job {
    const toolkit_host *host;
    job_desc desc;
    binding_list bindings;
    stage stages[STAGE_COUNT]; /* by weft_stage; `shader` is NULL for those it lacks */
    stage *main;
    uint32_t width, height;
    /* Set by job_prepare: */
    render_target targets[WEFT_MAX_TARGETS], depth;
    job_output outputs[MAX_JOB_OUTPUTS];
    size_t output_count;
    vertex_feed vertices;
    chart_coverage charts; /* of a bake */
    weft_draw_desc draw;   /* but for its programs; its state may be changed between runs */
    uint32_t groups[3];
    bool has_run;
} job;

/* Loads the shaders, applies the bindings, settles the size, and warns of what is unbound or
 * unused. Call job_close whatever the result. */
bool job_open(job *self, const toolkit_host *host, const job_desc *desc, diagnostic *why);
void job_close(job *self);

/* Makes the targets, UAVs and vertices of a pixel or compute shader's job, and lists its outputs.
 * It refuses other stages, and settings that the shader has no use for. */
bool job_prepare(job *self, diagnostic *why);

/* The same for the other stages, whose draw ends before the rasterizer. */
bool job_prepare_primitives(job *self, diagnostic *why);

/* Parts of job_prepare. The first refuses settings that the shaders have no use for, and the
 * second a shader that is neither a pixel nor a compute shader. */
bool job_check_settings(const job *self, diagnostic *why);
bool job_refuse_alone(const job *self, diagnostic *why);
void job_count_groups(const job *self, uint32_t groups[3]);

/* Fails if there is a shader beside the main one, with the name of its setting and then `reason`.
 */
bool job_refuse_earlier_stages(const job *self, const char *reason, diagnostic *why);

/* Says that this pixel will be read. After any such call, a draw may leave out the pixels that
 * were not named, unless its pixel shader has a UAV through which they could be seen. */
void job_need_pixel(job *self, const uint32_t coords[2]);

/* Draws or dispatches once, and pads a bake. It may be repeated; only depth is cleared in between.
 * The first run warns if a mesh covered no pixel. */
bool job_execute(job *self, diagnostic *why);

/* The same, reporting one invocation to `trace`. */
bool job_trace(job *self, const weft_trace_desc *trace, diagnostic *why);

/* Whether the job writes the pixel or element: a pixel that is drawn counts even if the shader's
 * only outputs are small UAVs. */
bool job_covers(const job *self, const uint32_t coords[3]);

#endif
