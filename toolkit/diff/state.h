/* Two shaders, and what has been found by running them side by side. */
#ifndef WEFT_TOOLKIT_DIFF_STATE_H
#define WEFT_TOOLKIT_DIFF_STATE_H

#include "diff/divergence.h"
#include "diff/pairing.h"
#include "explain/names.h"
#include "job/binding_list.h"

enum { CONSTANT_WORDS = WEFT_MAX_CONSTANT_BYTES / 4 };

/* How many of a range's slots get random contents. It covers most of the random integers. */
enum { RANDOM_SLOTS = 16 };

static inline uint32_t random_slot_count(const weft_resource *range) {
    uint32_t count = MIN(MAX(range->count, 1), RANDOM_SLOTS);
    return MIN(count - 1, UINT32_MAX - range->slot) + 1;
}

typedef struct side {
    stage *shader;
    weft_listing *listing;
    uint8_t *reach;      /* a weft_reach for each instruction */
    bool *has_same_name; /* for each constant: whether the other shader has its name */
    diff_channel *output_channels[WEFT_MAX_PORTS][4];
    diff_channel **uav_channels; /* for each resource; NULL unless it is a UAV */
    /* Of the band being compared: */
    weft_vec4 *inputs, *outputs;
    bool *discarded;
    uint8_t *emitted;
} side;

/* The rows of registers that each invocation has, as weft_invoke lays them out. */
static inline uint32_t input_rows(const side *one) {
    return MAX(MAX(one->shader->info->input_vertices, one->shader->info->input_control_points), 1);
}

static inline uint32_t output_rows(const side *one) {
    return MAX(MAX(one->shader->info->output_vertices, one->shader->info->output_control_points),
               1);
}

/* Rows of invocations that run together: pixels in quads, or others in order. */
typedef struct band {
    uint64_t seed;
    uint32_t top, rows;
    size_t count; /* includes the pixels that fill out quads at an odd edge */
} band;

struct shader_diff {
    toolkit_host host; /* the caller's, but for its context */
    diff_desc desc;
    binding_list bindings;
    stage stages[SIDES];
    side sides[SIDES];
    port_link inputs[SIDES][WEFT_MAX_PORTS], outputs[SIDES][WEFT_MAX_PORTS];
    bool is_integer_word[WEFT_MAX_CONSTANT_SLOTS]
                        [CONSTANT_WORDS]; /* by how either shader uses it */
    invocation_kind kind;
    uint32_t width, height;
    diff_result found;
    diff_channel *survival;       /* "discard" or "emit", in the stages that have one */
    divergence_desc first_ending; /* of the first difference, if it is in an invocation */
    trace_record first_traces[SIDES];
    float *heat; /* for the map: each invocation's largest difference beyond the tolerance */
};

static inline bool has_focus(const shader_diff *self) {
    return self->desc.focus.kind != AT_NONE;
}

static inline const stage *other_shader(const shader_diff *self, int which) {
    return self->sides[!which].shader;
}

static inline bool mixes_direct3d9_and_10(const shader_diff *self) {
    return is_direct3d9(self->sides[0].shader) != is_direct3d9(self->sides[1].shader);
}

/* constants.c: looks at both shaders once; then binds one side's random constants for a round. */
bool analyze_constants(shader_diff *self, diagnostic *why);
bool randomize_constants(shader_diff *self, int which, uint64_t seed, diagnostic *why);

/* resources.c: the same for textures, samplers, UAVs and class instances. */
bool randomize_resources(shader_diff *self, int which, uint64_t seed, diagnostic *why);

/* inputs.c: where the band's nth invocation is, and every invocation's inputs for both sides. */
void locate_invocation(const shader_diff *self, const band *rows, size_t n, uint32_t *x,
                       uint32_t *y);
void randomize_inputs(shader_diff *self, const band *rows);

/* channels.c: fills in the result's channels, and marks those that are ignored. */
bool list_channels(shader_diff *self, diagnostic *why);
bool writes_component(const side *one, int index, int component);
diff_channel *uav_channel(const side *one, const weft_resource *uav);

/* Counts one comparison in the invocation or round with that number, from 1. Returns whether it is
 * a difference that counts toward the verdict. */
bool tally(diff_channel *channel, uint64_t number, bool differs);

/* outputs.c: adds what the two sides made of the band to the result. */
void compare_outputs(shader_diff *self, const band *rows);

/* Keeps it if it is the first. */
void note_difference(shader_diff *self, const difference *found);

/* Whether the invocation is in the picture, and is `focus` unless that is AT_NONE. */
bool is_selected(const shader_diff *self, invocation_id focus, uint32_t x, uint32_t y);

/* declarations.c */
void compare_declarations(shader_diff *self);

/* render_state.c: refuses the states that bear on neither shader's results. */
bool check_render_state(const shader_diff *self, diagnostic *why);

/* rounds.c */
bool run_rounds(shader_diff *self, diagnostic *why);

/* Runs the invocation that first differed again, to find where the shaders diverge. */
bool trace_first_difference(shader_diff *self, diagnostic *why);

/* coverage.c: lists the lines that no round executed, and warns of all that was not compared. */
bool report_coverage(shader_diff *self, diagnostic *why);

#endif
