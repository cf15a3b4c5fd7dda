/* The .shader_test format, as docs/scripts.md gives it. The parser allocates nothing and touches
 * no file; what it returns points into the text. */
#ifndef WEFT_TOOLKIT_SCRIPT_SYNTAX_H
#define WEFT_TOOLKIT_SCRIPT_SYNTAX_H

#include "job/binding.h"
#include "job/pipeline.h"
#include "job/render_state.h"

enum { SCRIPT_LIMIT = 16 << 20, VERTEX_BUFFER_SLOTS = 32, LAYOUT_ELEMENTS = 32 };

typedef enum model {
    MODEL_2_0,
    MODEL_3_0,
    MODEL_4_0,
    MODEL_4_1,
    MODEL_5_0,
    MODEL_5_1,
    MODEL_6_0,
    MODEL_6_1,
    MODEL_6_2,
    MODEL_6_3,
    MODEL_6_4,
    MODEL_6_5,
    MODEL_6_6,
    MODEL_COUNT
} model;

typedef uint32_t model_set; /* 1 << model for each */
enum { ALL_MODELS = (1 << MODEL_COUNT) - 1 };

/* Such as "4.1". */
const char *model_name(model which);

typedef struct requirement {
    model_set models;
    uint32_t hlsl_flags;
    bool is_current_hlsl;    /* DXC reads sections as it reads files */
    const char *skip_reason; /* why Weft cannot meet it, or NULL */
} requirement;

typedef enum source_form { SOURCE_HLSL, SOURCE_LISTING, SOURCE_HEX, SOURCE_FILE } source_form;

typedef struct shader_section {
    weft_stage stage;
    source_form form;
    bool is_none;      /* It takes the stage's shader away. */
    text_span text;    /* or the path */
    model_set refused; /* where it is marked `fail` or `notimpl` */
    model_set todo;    /* where the compiler is known to refuse it wrongly */
    text_span rule;    /* that the refusal must name; may be empty */
} shader_section;

typedef enum role { ROLE_RTV, ROLE_DSV, ROLE_SRV, ROLE_UAV, ROLE_VB, ROLE_COUNT } role;

typedef struct resource_ref {
    role role;
    uint32_t slot, space;
} resource_ref;

/* Such as "rtv". */
const char *role_name(role which);

typedef struct resource_section {
    resource_ref name;
    weft_texture_desc desc; /* a buffer's width counts elements */
    uint32_t stride;
    bool is_raw, is_counter;
    texture_spec view;     /* from its `view` lines */
    text_span path;        /* empty unless it comes from a file */
    text_span body;        /* for resource_words */
    size_t words;          /* of data */
    uint32_t integer_line; /* the first whose data has an integer other than 0; 0 if none has */
} resource_section;

typedef struct layout_element {
    uint32_t slot, semantic_index;
    weft_format format;
    char semantic[64];
} layout_element;

typedef enum scalar {
    SCALAR_F32,
    SCALAR_U32,
    SCALAR_I32,
    SCALAR_F64,
    SCALAR_U64,
    SCALAR_I64
} scalar;

static inline size_t scalar_size(scalar type) {
    return type >= SCALAR_F64 ? 8 : 4;
}

/* Up to a register of numbers. */
typedef struct numbers {
    scalar type;
    uint32_t count;
    union {
        weft_vec4 narrow;
        uint64_t wide[2];
    };
} numbers;

typedef struct probe {
    resource_ref resource;
    bool is_whole;                                  /* `all`, or an image */
    uint32_t left, top, front, right, bottom, back; /* front and back are layers */
    bool has_sample;
    uint32_t sample;
    numbers expected;
    text_span image; /* the reference's path; empty if there are expected values */
    uint64_t ulps;
    bool is_absolute;
    double within;
} probe;

typedef enum directive_kind {
    DIRECTIVE_END,
    DIRECTIVE_REQUIRE,
    DIRECTIVE_SHADER,
    DIRECTIVE_RESOURCE,
    DIRECTIVE_SAMPLER,
    DIRECTIVE_STREAMS,
    DIRECTIVE_NEW_LAYOUT,
    DIRECTIVE_LAYOUT_ELEMENT,
    /* The lines of [test]: */
    DIRECTIVE_UNIFORM,
    DIRECTIVE_BIND,
    DIRECTIVE_CLEAR,
    DIRECTIVE_COPY,
    DIRECTIVE_GENERATE_MIPS,
    DIRECTIVE_DEPTH,
    DIRECTIVE_DEPTH_BOUNDS,
    DIRECTIVE_SAMPLE_MASK,
    DIRECTIVE_VIEWPORT,
    DIRECTIVE_STATE,
    DIRECTIVE_DRAW,
    DIRECTIVE_DISPATCH,
    DIRECTIVE_PAD,
    DIRECTIVE_SAVE,
    DIRECTIVE_PROBE
} directive_kind;

/* A section, or a line of [test] or [input layout]. */
typedef struct directive {
    directive_kind kind;
    uint32_t line;
    text_span text;   /* of that line */
    model_set models; /* where its `if` holds */
    model_set todo;   /* where vkd3d is known to get it wrong */
    uint32_t space;   /* a sampler's */
    uint32_t index;   /* a sampler's slot, a uniform's first word or a viewport's number */
    union {
        requirement require;
        shader_section shader;
        resource_section resource;
        weft_sampler sampler;
        text_span streams; /* for parse_streams */
        layout_element element;
        numbers uniform;
        text_span binding;
        struct {
            resource_ref target;
            numbers values; /* SCALAR_U32: bits, to be stored unconverted */
        } clear;
        resource_ref mips_of;
        resource_ref copy[2]; /* from, to */
        weft_compare depth;
        float bounds[2];
        uint32_t sample_mask;
        weft_viewport viewport;
        text_span state; /* for parse_render_state */
        struct {
            bool is_quad, is_mesh;
            weft_topology topology;
            uint32_t vertices, instances;
            text_span mesh;    /* its path; empty for the command line's default */
            text_span bake_uv; /* empty unless it bakes */
        } draw;
        uint32_t padding;
        struct {
            resource_ref resource;
            text_span path;
        } save;
        uint32_t groups[3];
        probe probe;
    };
} directive;

/* Starts zeroed but for `rest`. */
typedef struct script_reader {
    text_span rest;
    uint32_t line; /* the last one taken */
    enum { OUTSIDE_SECTIONS, IN_TEST, IN_LAYOUT } section;
} script_reader;

/* After the last it gives DIRECTIVE_END. */
bool script_next(script_reader *reader, directive *next, diagnostic *why);

/* Reads all of a script, to find its first mistake. */
bool script_check(text_span text, diagnostic *why);

/* Whether all of the text is a resource's name, such as "rtv 0". */
bool is_resource_ref(text_span text, resource_ref *name);

/* Whether it has only blank lines and comments. */
bool script_is_empty(text_span text);

/* Stores a parsed section's data, or the bytecode of a parsed section of hexadecimal. The latter
 * returns the count of words, and `words` may be NULL. */
void resource_words(const resource_section *section, uint32_t *words);
size_t hex_words(const shader_section *section, uint32_t *words);

#endif
