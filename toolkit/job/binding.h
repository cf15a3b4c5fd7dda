/* Bindings, in the syntax that docs/command-line.md gives for -b. These parsers touch no file. */
#ifndef WEFT_TOOLKIT_JOB_BINDING_H
#define WEFT_TOOLKIT_JOB_BINDING_H

#include "common/files.h"
#include "common/nearest_name.h"

/* The bit of D3D11_FILTER that only anisotropic filters have, and those of the reduction. */
enum {
    ANISOTROPIC_BIT = WEFT_FILTER_ANISOTROPIC & ~WEFT_FILTER_LINEAR,
    REDUCTION_BITS = WEFT_FILTER_COMPARISON | WEFT_FILTER_MINIMUM | WEFT_FILTER_MAXIMUM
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
    BINDING_INPUT,     /* v# */
    BINDING_INTERFACE  /* fp# */
} binding_kind;

/* FILE[,key=value...], or for zeros or one colour the keys alone. A count of 0 means all the rest.
 */
typedef struct texture_spec {
    text_span path, layer; /* empty if there is none */
    weft_format format;
    uint32_t first_mip, mips, first_slice, slices;
    bool generate_mips;
    uint32_t stride, samples, counter;
    uint32_t size[3];
    float min_lod;
    text_span color; /* R:G:B:A; empty if there is none */
} texture_spec;

/* [STAGE:]NAME=VALUE, where NAME is a register, a reflected name or a semantic. One of the members
 * after `text` may stand for VALUE, and `text` is then [STAGE:]NAME alone; a texture may still have
 * keys, as in "t0=mips=generate". All of it is borrowed. */
typedef struct binding_desc {
    const char *text;
    weft_texture *texture; /* or a buffer; as a UAV it is written in place */
    const weft_sampler *sampler;
    /* If `data` is not NULL. They are converted to the type of the constant, register or input,
     * which for cb# is float. WEFT_VALUE_STORED gives the bits as they are. */
    weft_values values;
} binding_desc;

/* What a name's value means depends on the shader, so it stays text. */
typedef struct binding {
    binding_desc desc;
    const char *value; /* within the text; "" if there is none */
    char name[256];
    uint32_t stages; /* 1 << weft_stage for each that it may apply to */
    binding_kind kind;
    uint32_t space, slot;
    bool has_register; /* cb#[#] */
    uint32_t first_register;
    const char *relative_to; /* a file in whose folder paths start; NULL for the current one */
    /* Set by stage_bind: */
    bool is_used;          /* by the latest shader */
    uint32_t users;        /* how many shaders have used it */
    weft_texture *texture; /* these two are read once, for every stage that uses them */
    blob constants;
    bool owns_texture;
    uint32_t counter;     /* a UAV's */
    nearest_name nearest; /* among the names of the shaders that did not use it */
} binding;

bool parse_binding(const binding_desc *desc, binding *parsed, diagnostic *why);

/* If `has_texture`, the text is keys alone. */
bool parse_texture_spec(const char *text, bool has_texture, texture_spec *spec, diagnostic *why);

/* The view that the keys ask for. `slices=` of a volume that `is_written` are depth slices. */
weft_view_desc texture_spec_view(const texture_spec *spec, const weft_texture *texture,
                                 bool is_written);

/* The texel that `color=` gives. Alpha may be left out, and is then 1. */
bool parse_color(text_span text, weft_type type, weft_vec4 *color, diagnostic *why);

/* What is left of a texture's value once its keys are taken off. */
text_span texture_spec_path(const char *value);

/* Notes the file that a binding names as an input, for when no shader reads it. */
void note_unread_file(const toolkit_host *host, const binding *bound);

bool parse_sampler(const char *text, weft_sampler *sampler, diagnostic *why);

/* Whether the value begins with a filter's name, as a sampler's does. */
bool is_sampler_value(const char *text);

/* What kind of value a binding has, in text or in memory. */
bool binding_has_sampler(const binding *bound);
bool binding_has_numbers(const binding *bound);

/* The NAME of a value that is mesh:NAME; else NULL. */
const char *binding_attribute(const binding *bound);

/* Whether the value is in the text alone. */
static inline bool binding_is_text(const binding *bound) {
    return !bound->desc.texture && !bound->desc.sampler && !bound->desc.values.data;
}

/* Parts of a sampler. `linear_bit` is WEFT_FILTER_MIN_LINEAR or MAG's or MIP's. */
bool parse_address(text_span text, weft_address *address, diagnostic *why);
bool parse_compare(text_span text, weft_compare *compare, diagnostic *why);
bool parse_filter_part(text_span text, uint32_t linear_bit, weft_sampler *sampler, diagnostic *why);

/* As bindings spell them; 0 gives the default's name. */
const char *address_mode_name(weft_address mode);
const char *compare_name(weft_compare compare);

void binding_release(binding *bound);

#endif
