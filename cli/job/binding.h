/* The syntax of -b. These parsers touch no file. */
#ifndef WEFT_CLI_JOB_BINDING_H
#define WEFT_CLI_JOB_BINDING_H

#include "files.h"

/* The bit of D3D11_FILTER that only anisotropic filters have, and those of the reduction. */
enum { ANISOTROPIC_BIT = 0x40, REDUCTION_BITS = 0x180 };

enum {
    TEXTURE_SLOTS = 128,
    SAMPLER_SLOTS = 16,
    UAV_SLOTS = 64,
    CONSTANT_SLOTS = 16,
    CONSTANT_BYTES = 65536, /* in each slot */
    INPUT_PORTS = 160
};

typedef enum binding_kind {
    BINDING_NAME,      /* a reflected name or an input's semantic */
    BINDING_TEXTURE,   /* t# */
    BINDING_SAMPLER,   /* s# */
    BINDING_UAV,       /* u# */
    BINDING_CONSTANTS, /* cb# or cb#[#] */
    BINDING_FLOATS,    /* c# */
    BINDING_INTEGERS,  /* i# */
    BINDING_BOOLEANS,  /* b# */
    BINDING_BUMP,      /* bump#: ps_1_x's bump state for a texture stage */
    BINDING_INPUT      /* v# */
} binding_kind;

/* FILE[,key=value...], or for an empty UAV the keys alone. A count of 0 means all the rest. */
typedef struct texture_spec {
    span path; /* empty if there is none */
    weft_format format;
    uint32_t first_mip, mips, first_slice, slices;
    bool generate_mips;
    uint32_t stride, samples, counter;
    uint32_t size[3];
    float min_lod;
} texture_spec;

/* [STAGE:]TARGET=VALUE. What a name's value means depends on the shader, so it stays text. */
typedef struct binding {
    const char *text;  /* the whole of it, borrowed */
    const char *value; /* within `text` */
    char target[256];
    uint32_t stages; /* 1 << weft_stage for each that it may apply to */
    binding_kind kind;
    uint32_t slot;
    bool has_register; /* cb#[#] */
    uint32_t first_register;
    const char *relative_to; /* a file in whose folder paths start; NULL for the current one */
    /* Set by stage_bind: */
    bool is_used;          /* by the latest shader */
    uint32_t users;        /* how many shaders have used it */
    weft_texture *texture; /* these two are read once, for every stage that uses them */
    blob constants;
    uint32_t counter; /* a UAV's */
} binding;

bool parse_binding(const char *text, binding *parsed, problem *why);
bool parse_texture_spec(const char *text, texture_spec *spec, problem *why);

/* What is left of a texture's value once its keys are taken off. */
span texture_spec_path(const char *text);

/* Notes the file that a binding names as an input, for when no shader reads it. */
void note_unread_file(const binding *bound);

bool parse_sampler(const char *text, weft_sampler *sampler, problem *why);

/* Whether the value begins with a filter's name, as a sampler's does. */
bool is_sampler_value(const char *text);

bool is_number_list(const char *text);

/* Parts of a sampler. `linear_bit` is WEFT_FILTER_MIN_LINEAR or one of its two fellows. */
bool parse_address(span text, weft_address *address, problem *why);
bool parse_compare(span text, weft_compare *compare, problem *why);
bool parse_filter_part(span text, uint32_t linear_bit, weft_sampler *sampler, problem *why);

/* As -b spells them; 0 gives the default's name. */
const char *address_mode_name(weft_address mode);
const char *compare_name(weft_compare compare);

void binding_release(binding *bound);

#endif
