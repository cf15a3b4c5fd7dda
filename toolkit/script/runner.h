/* The state of a script being run, which the runner's own files share. */
#ifndef WEFT_TOOLKIT_SCRIPT_RUNNER_H
#define WEFT_TOOLKIT_SCRIPT_RUNNER_H

#include "job/bake.h"
#include "job/pipeline.h"
#include "script/script.h"
#include "script/stream_output.h"

enum { SCRIPT_BINDINGS = 512 };

typedef struct script_resource {
    weft_texture *texture;
    texture_spec view;
    weft_format target_format; /* A target has its texture's format, unless a `view` line says. */
    uint32_t probed_mip;
    uint32_t element_size; /* bytes, as probes count them */
    bool is_counter;
    uint32_t integer_line; /* as in resource_section, until it is warned of */
    uint32_t counter;
} script_resource;

/* What the latest section for a slot gave. */
typedef struct declared_resource {
    struct declared_resource *next;
    resource_ref name;
    script_resource resource;
} declared_resource;

typedef struct declared_sampler {
    struct declared_sampler *next;
    uint32_t space, slot;
    weft_sampler sampler;
} declared_sampler;

/* A shader is built when first drawn with, and again if the model or options change. */
typedef struct script_shader {
    shader_section section;
    uint32_t line; /* 0 if there is none */
    weft_shader *built;
    bool is_compiled; /* from HLSL, for: */
    model compiled_model;
    uint32_t compiled_flags;
    bool lacks_compiler;
    bool is_checked;   /* for what it reads and nothing binds */
    char refusal[320]; /* the compiler's, if it was asked and `built` is NULL */
} script_shader;

typedef struct script_binding {
    binding parsed; /* its text is owned */
    uint32_t line;
    bool is_excused;          /* a draw that might have used it did not run */
    resource_ref name;        /* once a shader has taken a texture from it: */
    script_resource resource; /* borrowed from `parsed` */
} script_binding;

/* How a draw or a dispatch went, which its probes take on if it did not pass. */
typedef struct draw_result {
    outcome outcome;
    uint32_t line;
    text_span command;
    bool is_counted;
    diagnostic why;
} draw_result;

typedef struct runner {
    const toolkit_host *host;
    const script_desc *desc;
    const char *path;
    hlsl_compilers *compilers;
    double done; /* the fraction of the text that has been run */
    requirement require;
    model preferred_model, model;
    text_span command; /* the line being run */
    script_shader shaders[STAGE_COUNT];
    declared_resource *resources;
    declared_sampler *samplers;
    uint32_t uniforms[WEFT_MAX_CONSTANT_BYTES / 4], uniform_count;
    bool has_uniform[WEFT_MAX_CONSTANT_BYTES / 4];
    script_binding bindings[SCRIPT_BINDINGS];
    size_t binding_count;
    layout_element layout[LAYOUT_ELEMENTS];
    uint32_t layout_count;
    weft_viewport viewports[WEFT_MAX_VIEWPORTS];
    weft_draw_desc state; /* what outlasts a draw */
    render_state render;
    script_streams streams;
    bool is_link_reported; /* for the shaders and layout in force */
    draw_result last;
    draw_result spoiled_by; /* the first that failed, or else the last */
    bool saves;             /* anywhere in the script */
    chart_coverage charts;  /* of the bakes since a target was declared or cleared */
} runner;

/* runner.c */
void warn_at_line(const runner *self, uint32_t line, const char *message);

/* resources.c */
bool declare_resource(runner *self, const resource_section *section, diagnostic *why);
bool declare_sampler(runner *self, const directive *line, diagnostic *why);
void release_declarations(runner *self);
bool declare_default_target(runner *self, diagnostic *why);
/* Warns if the data has an integer and is read as floats. */
void check_data_type(const runner *self, script_resource *resource, weft_format format);
bool measure_element(script_resource *resource, diagnostic *why);
bool find_resource(runner *self, resource_ref name, script_resource **found, diagnostic *why);
/* NULL if there is none. */
weft_texture *declared_texture(const runner *self, role which, uint32_t slot);
/* It leaves `view` alone if the script has no such target. */
bool view_target(const runner *self, role which, uint32_t slot, weft_view **view, diagnostic *why);
/* Points the streams at their buffers as they now are. */
bool attach_stream_buffers(runner *self, diagnostic *why);
bool generate_resource_mips(runner *self, resource_ref name, diagnostic *why);
bool clear_resource(runner *self, resource_ref name, const numbers *values, diagnostic *why);
bool copy_resource(runner *self, resource_ref from, resource_ref to, diagnostic *why);

/* inputs.c: notes every file that the script names, even on a line that will not run. */
void note_script_inputs(const toolkit_host *host, const char *path, text_span text);

/* shaders.c. These give BROKEN if the script cannot go on, and say why unless they give PASSED. */
outcome build_shader(runner *self, weft_stage which, diagnostic *why);
outcome check_refusal(runner *self, weft_stage which, diagnostic *why);

/* The user's, else the one that the compilers found can make. */
model choose_preferred_model(const runner *self, text_span text);

/* bindings.c */
bool add_binding(runner *self, const directive *line, diagnostic *why);
void drop_bindings_of(runner *self, binding_kind kind, uint32_t space, uint32_t slot);
void drop_all_bindings(runner *self);
void excuse_bindings(runner *self);
bool bind_all(runner *self, stage *shader, diagnostic *why);

/* draw.c */
outcome run_draw(runner *self, const directive *line, diagnostic *why);
outcome run_dispatch(runner *self, const directive *line, diagnostic *why);

/* saving.c */
outcome save_resource(runner *self, const directive *line, diagnostic *why);
bool pad_targets(runner *self, uint32_t distance, diagnostic *why);
/* Destroy `copy` whatever the result. */
bool snapshot_resource(runner *self, resource_ref name, weft_texture **copy, diagnostic *why);
bool script_saves(text_span text);

/* probe.c */
outcome run_probe(runner *self, const probe *wanted, diagnostic *why);

#endif
