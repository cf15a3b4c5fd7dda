/* Two shaders, and what has been found by running them side by side. */
#ifndef WEFT_CLI_DIFF_COMPARISON_H
#define WEFT_CLI_DIFF_COMPARISON_H

#include "diff/pairing.h"
#include "explain/words.h"
#include "job/job.h"

enum { SIDES = 2, CONSTANT_WORDS = CONSTANT_BYTES / 4 };

typedef struct side {
    stage *shader;
    weft_listing *listing;
    uint8_t *reach; /* a weft_reach for each instruction */
    /* The slots that no -b filled, and what each round puts there: */
    bool has_random_texture[TEXTURE_SLOTS], has_random_uav[UAV_SLOTS];
    bool has_random_sampler[SAMPLER_SLOTS];
    weft_texture *textures[TEXTURE_SLOTS], *uavs[UAV_SLOTS];
    uint32_t counters[UAV_SLOTS];
    bool *has_namesake; /* for each constant: whether the other shader has its name */
    /* Of the band being compared: */
    weft_vec4 *inputs, *outputs;
    bool *discarded;
} side;

/* Rows of invocations that run together: pixels in quads, or vertices in order. */
typedef struct band {
    uint64_t seed;
    uint32_t top, rows;
    size_t count; /* includes the pixels that fill out quads at an odd edge */
} band;

typedef struct difference {
    uint64_t seed;
    bool has_place;
    uint32_t place[3];
    phrase what;          /* such as "SV_Target0.x" */
    phrase values[SIDES]; /* what each shader made of it */
} difference;

typedef struct findings {
    uint64_t compared, differing, discarded; /* invocations; the last, by both shaders */
    uint32_t rounds, endless_rounds;         /* the latter, in both shaders */
    double largest_absolute;
    uint32_t largest_ulps;
    bool has_difference;
    difference first;
    float *heat; /* with -o: each place's largest difference beyond the tolerance */
} findings;

/* Starts zeroed. */
typedef struct comparison {
    job work; /* its main stage is the first side's */
    stage second;
    side sides[SIDES];
    port_link inputs[SIDES][INPUT_PORTS], outputs[SIDES][INPUT_PORTS];
    bool is_integer_word[CONSTANT_SLOTS][CONSTANT_WORDS]; /* by how either shader uses it */
    invocation_kind kind;
    uint32_t width, height;
    bool has_focus; /* --pixel or --vertex: only that invocation is compared */
    uint32_t focus[3];
    findings found;
} comparison;

static inline const stage *other_shader(const comparison *self, int which) {
    return self->sides[!which].shader;
}

static inline bool crosses_generations(const comparison *self) {
    return is_direct3d9(self->sides[0].shader) != is_direct3d9(self->sides[1].shader);
}

/* constants.c: looks at both shaders once; then binds one side's random constants for a round. */
bool survey_constants(comparison *self, problem *why);
bool randomize_constants(comparison *self, int which, uint64_t seed, problem *why);

/* resources.c: the same for textures, samplers and UAVs. */
void survey_resources(side *one);
bool randomize_resources(comparison *self, int which, uint64_t seed, problem *why);

/* inputs.c: where the band's nth invocation is, and every invocation's inputs for both sides. */
void locate_invocation(const comparison *self, const band *rows, size_t n, uint32_t *x,
                       uint32_t *y);
void randomize_inputs(comparison *self, const band *rows);

/* outputs.c: adds what the two sides made of the band to the findings. */
void compare_outputs(comparison *self, const band *rows);

/* Keeps it if it is the first. */
void note_difference(comparison *self, const difference *found);

/* Whether the invocation is in the picture, and is the focus if there is one. */
bool is_compared(const comparison *self, uint32_t x, uint32_t y);

/* rounds.c */
bool run_rounds(comparison *self, problem *why);

/* verdict.c */
void warn_of_blind_spots(const comparison *self);
bool report_findings(const comparison *self, problem *why);

/* heat_map.c */
bool save_heat_map(const comparison *self, const char *path, problem *why);

#endif
