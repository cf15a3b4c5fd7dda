/* Running a script. */
#ifndef WEFT_CLI_SCRIPT_RUNNER_H
#define WEFT_CLI_SCRIPT_RUNNER_H

#include "hlsl.h"
#include "job/stage.h"
#include "progress.h"
#include "script/script.h"
#include "script/tally.h"

/* What the scripts of one command share. */
typedef struct suite {
    weft_context *context;
    model preferred;
    hlsl_compiler compiler;
    tally results;
    progress meter; /* to be cleared before anything is printed */
} suite;

/* False if the script is malformed, or something that it needs is missing. `path` must outlive
 * the results. */
bool run_script(suite *shared, const char *path, problem *why);

/* The rest is between the runner's own files. */

enum { STAGE_COUNT = WEFT_STAGE_COMPUTE + 1, SCRIPT_BINDINGS = 512 };

typedef struct script_resource {
    weft_texture *texture; /* NULL if the script has not declared it */
    texture_spec view;
    uint32_t element_size; /* bytes, as probes count them */
    bool is_counter;
    uint32_t counter;
} script_resource;

/* A shader is built when first drawn with, and again if the model or options change. */
typedef struct script_shader {
    shader_section section;
    uint32_t line; /* 0 if there is none */
    weft_shader *built;
    bool is_compiled; /* from HLSL, for: */
    model compiled_model;
    uint32_t compiled_flags;
    char refusal[320]; /* the compiler's, if it was asked and `built` is NULL */
} script_shader;

typedef struct script_binding {
    binding parsed; /* its text is owned */
    uint32_t line;
    bool was_offered;         /* to some shader */
    reference name;           /* once a shader has taken a texture from it: */
    script_resource resource; /* borrowed from `parsed` */
} script_binding;

/* How a draw or a dispatch went, which its probes share if it did not pass. */
typedef struct attempt {
    outcome outcome;
    uint32_t line;
    bool is_counted;
    problem why;
} attempt;

typedef struct runner {
    suite *suite;
    const char *path;
    requirement require;
    model model;
    script_shader shaders[STAGE_COUNT];
    script_resource resources[ROLE_COUNT][TEXTURE_SLOTS];
    weft_sampler samplers[SAMPLER_SLOTS];
    bool has_sampler[SAMPLER_SLOTS];
    uint32_t uniforms[CONSTANT_BYTES / 4], uniform_count;
    bool has_uniform[CONSTANT_BYTES / 4];
    script_binding bindings[SCRIPT_BINDINGS];
    size_t binding_count;
    layout_element layout[LAYOUT_ELEMENTS];
    uint32_t layout_count;
    weft_viewport viewports[WEFT_MAX_VIEWPORTS];
    weft_draw_desc state;    /* what outlasts a draw */
    uint32_t fixed_function; /* the features that are on */
    attempt last;
} runner;

/* resources.c */
bool declare_resource(runner *self, const resource_section *section, problem *why);
bool declare_default_target(runner *self, problem *why);
bool measure_element(weft_context *context, script_resource *resource, problem *why);
bool find_resource(runner *self, reference name, script_resource **found, problem *why);
bool clear_resource(runner *self, reference name, const numbers *values, problem *why);
bool copy_resource(runner *self, reference from, reference to, problem *why);

/* shaders.c. These give BROKEN if the script cannot go on, and say why unless they give PASSED. */
outcome build_shader(runner *self, weft_stage which, problem *why);
outcome check_refusal(runner *self, weft_stage which, problem *why);

/* bindings.c */
bool add_binding(runner *self, const step *line, problem *why);
void drop_bindings_of(runner *self, binding_kind kind, uint32_t slot);
void drop_all_bindings(runner *self);
bool bind_all(runner *self, stage *target, problem *why);

/* draw.c */
outcome run_draw(runner *self, const step *line, problem *why);
outcome run_dispatch(runner *self, const step *line, problem *why);

/* probe.c */
outcome run_probe(runner *self, const probe *wanted, problem *why);

#endif
