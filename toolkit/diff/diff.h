/* Comparing two shaders of one stage on seeded random inputs, as docs/diff.md gives it.
 *
 *     shader_diff *diff;
 *     bool ok = diff_open(host, &desc, &diff, why) && diff_run(diff, why);
 *     ... diff_describe(diff)->has_difference ...
 *     diff_close(diff);
 */
#ifndef WEFT_TOOLKIT_DIFF_DIFF_H
#define WEFT_TOOLKIT_DIFF_DIFF_H

#include "explain/record.h"
#include "job/render_state.h"

enum { SIDES = 2 };

/* Only `shaders` is needed. What it points to is borrowed until the diff is closed. */
typedef struct diff_desc {
    /* Files or contents, not loaded shaders: they run in a context of their own, with one thread.
     */
    shader_source shaders[SIDES];
    const binding_desc *bindings; /* what these leave unbound is random */
    size_t binding_count;
    uint32_t size[2]; /* 0: 64x64 */
    double tolerance;
    /* What does not count toward the verdict, such as "SV_Target0.x", "o1.rg,u2" or "discard". */
    string_list ignored;
    const render_state *state; /* for both shaders; may be NULL */
    uint64_t seed;
    uint32_t rounds;      /* 0: 32, or 1 with a focus */
    uint64_t step_budget; /* 0: a million */
    weft_link_mode link;  /* by register, it warns of a semantic that has moved */
    bool wants_heat_map;
    invocation_id focus; /* unless it is AT_NONE, the one invocation to compare */
    /* With a focus, this is told of each shader's trace in each round. It may be NULL. */
    void (*on_trace)(void *user, const trace_record *trace);
    void *user;
    trace_filter filter;
} diff_desc;

typedef enum divergence_kind {
    DIVERGES_UNKNOWN,
    DIVERGES_IN_INSTRUCTIONS, /* The traces are mostly the same, but not here. */
    DIVERGES_IN_RESULTS,      /* Here both execute one instruction, with different results. */
    DIVERGES_BY_VALUE         /* The traces are unlike, so each was searched on its own. */
} divergence_kind;

typedef struct diverging_step {
    const traced_step *step; /* NULL if this shader has none at that point */
    bool is_unmatched;       /* it has a result that the other shader never computes */
} diverging_step;

/* The earliest point that a difference can be followed back to. */
typedef struct divergence {
    divergence_kind kind;
    diverging_step in[SIDES];
} divergence;

typedef struct difference {
    uint64_t seed;
    invocation_id at;           /* AT_NONE if it belongs to no one invocation */
    short_string what;          /* such as "SV_Target0.x" */
    short_string values[SIDES]; /* what each shader made of it */
    divergence divergence;
} difference;

/* One component of an output. Or, with no component, a UAV, "discard" or "emit". */
typedef struct diff_channel {
    short_string name; /* such as "SV_Target0" or "u1" */
    char component;    /* 'x', 'y', 'z', 'w' or 0 */
    bool is_written[SIDES];
    bool is_uav, is_ignored;
    uint64_t compared, differing;           /* invocations, or for a UAV rounds */
    uint64_t last_compared, last_differing; /* so that none of those counts twice */
    double largest_absolute;
    uint32_t largest_ulps;
} diff_channel;

typedef struct diff_shader {
    const char *path, *profile;
    uint32_t *unexecuted_lines;
    uint32_t unexecuted_count;
} diff_shader;

typedef struct diff_result {
    uint64_t compared, differing, discarded; /* invocations; the last, by both shaders */
    uint32_t rounds, endless_rounds;         /* the latter outran the budget in both shaders */
    double largest_absolute;                 /* of the channels that are not ignored */
    uint32_t largest_ulps;
    diff_channel *channels;
    size_t channel_count;
    bool has_difference;
    difference first;
    diff_shader shaders[SIDES];
} diff_result;

typedef struct shader_diff shader_diff;

/* Loads the shaders and applies the bindings. Call diff_close whatever the result. */
bool diff_open(const toolkit_host *host, const diff_desc *desc, shader_diff **opened,
               diagnostic *why);
void diff_close(shader_diff *self);

/* Runs the rounds, once, and warns of what they did not cover. */
bool diff_run(shader_diff *self, diagnostic *why);

/* It lasts as long as the diff. */
const diff_result *diff_describe(const shader_diff *self);

/* Needs `wants_heat_map`. The picture is R8G8B8A8_UNORM, and the caller destroys it whatever the
 * result. */
bool diff_heat_map(const shader_diff *self, weft_context *context, weft_texture **map,
                   diagnostic *why);

#endif
