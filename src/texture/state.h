/* What an instruction, a view and a sampler mean together. Defaults, Direct3D 9's quirks and the
 * undefined cases are settled here, once, for the reference unit and the kernels alike. */
#ifndef WEFT_TEXTURE_STATE_H
#define WEFT_TEXTURE_STATE_H

#include "texture/fetch.h"
#include "texture/view.h"

enum {
    FRACTION_BITS = 8, /* of a snapped coordinate or LOD (A2, D14) */
    /* gather4_po's offsets are -32 to 31 (Q5). */
    FRACTION_ONE = 1 << FRACTION_BITS,
    FRACTION_HALF = FRACTION_ONE / 2,
    FRACTION_MASK = FRACTION_ONE - 1,
    PROGRAMMABLE_OFFSET_BITS = 6
};

/* A1: the fraction of a tiny negative number rounds to 1, which only truncation can tell
 * from this. */
#define BELOW_ONE 0x1.fffffep-1f

/* A probe is added for each whole step of anisotropy, once the ratio is this far past the last. */
#define PROBE_THRESHOLD 0.5f

/* log2(1 + t) / t for 1 + t in sqrt(1/2)..sqrt(2), highest power first; log2 errs by 2.2e-6. */
#define LOG2_COEFFICIENTS \
    { -0.206589893f, 0.322154313f, -0.367490262f, 0.479348063f, -0.721131861f, 1.4427135f }
#define SQRT_HALF_BITS 0x3f3504f3u

typedef enum fetch_kind {
    KIND_CONSTANT, /* the operands make no difference */
    KIND_SAMPLE,
    KIND_GATHER,
    KIND_LOD,
    KIND_LOAD,
    KIND_LOAD_WORDS,
    KIND_RESINFO,
    KIND_SAMPLEPOS
} fetch_kind;

typedef enum lod_source { LOD_ZERO, LOD_OPERAND, LOD_DERIVATIVES } lod_source;

typedef enum mip_filter {
    MIP_POINT,
    MIP_LINEAR,
    MIP_TEXLDL_POINT, /* T5 and T6 to the letter */
    MIP_TEXLDL_LINEAR
} mip_filter;

/* How taps are combined. Integers cannot be filtered, so the first stands for all. */
typedef enum reduction { REDUCE_AVERAGE, REDUCE_MINIMUM, REDUCE_MAXIMUM, REDUCE_FIRST } reduction;

/* All that decides which texels are read and with what weights, but for the immediate offset.
 * Fetches whose rules have the same bytes share that work. */
typedef struct address_rules {
    texel_grid grid;
    fetch_kind kind;
    uint32_t axes;
    bool is_array, is_cube;
    /* A cube's taps cross to the next face (C1). */
    bool is_seamless;
    bool has_mip;       /* ld takes one from W */
    bool has_sample;    /* ld2dms takes one from the scalar */
    bool has_offsets;   /* gather4_po */
    bool is_excluded;   /* V2: every texel is out of bounds */
    uint32_t first_mip; /* V2: ld is out of bounds below this */

    weft_address modes[3];
    float lowest, highest; /* A1, for the modes that do not repeat */
    bool truncates_point;
    bool min_linear, mag_linear;
    mip_filter mip_filter;
    float max_anisotropy; /* 1: isotropic */

    lod_source lod_source;
    bool has_bias_operand;
    bool chooses_filter_first; /* E15: min or mag comes before the clamps */
    float bias, max_lod, min_lod;
    float top_level, bottom_level; /* the mips that can be read */
} address_rules;

/* A UNORM or SNORM channel is filtered as its code, which keeps the sums of narrow formats exact,
 * and scaled afterwards. Any other is filtered as its value. Either is called "unscaled". */
typedef struct channel_rules {
    format_field field;
    float scale[2];   /* their sum is the reciprocal of the largest code */
    uint32_t outside; /* unscaled: the border colour, or the result out of bounds */
} channel_rules;

typedef struct fetch_state {
    address_rules rules;
    int32_t offset[3];
    weft_fetch_op op;
    const weft_view *view;
    const format_info *format;
    channel_rules channels[4];
    weft_vec4 constant; /* the result of KIND_CONSTANT; otherwise the result out of bounds */
    reduction reduction;
    weft_compare compare;    /* DEFAULT: there is no comparison */
    fetch_operand reference; /* which operand is compared */
    uint32_t channel;        /* the one that is gathered or compared */
    uint8_t gather_order[4]; /* the tap that each result of a gather is: x + 2y */
    uint32_t notes;          /* the weft_fetch_note bits that hold whatever the operands are */
} fetch_state;

/* `desc` must be valid, and denormals set to flush. Brings the view's texels up to date. */
void weft_fetch_state(const weft_fetch_desc *desc, fetch_state *state);

/* Whether the group takes its derivatives from quads of lanes. */
bool weft_fetch_group_uses_quads(const fetch_group *group);

/* The instruction and bindings of one member of a group. */
weft_fetch_desc weft_fetch_member_desc(const fetch_group *group, uint32_t member);

static inline bool is_normalized(format_field field) {
    return field.type == FIELD_UNORM || field.type == FIELD_SNORM;
}

static inline uint32_t largest_code(format_field field) {
    bool is_signed = field.type == FIELD_SNORM || field.type == FIELD_SINT;
    return UINT32_MAX >> (32 - field.bits) >> is_signed;
}

/* With an extra negative step, this scales a negative code to the steps of the positive ones. */
static inline float negative_code_scale(format_field field) {
    return (float)largest_code(field) / (float)snorm_negative_steps(field);
}

/* S5, E13: the address component that follows the coordinates. */
static inline fetch_operand slice_operand(const address_rules *rules) {
    return rules->is_cube ? FETCH_W : (fetch_operand)(FETCH_X + rules->axes);
}

static inline uint32_t last_array_index(const address_rules *rules) {
    return rules->grid.slices / (rules->is_cube ? CUBE_FACES : 1) - 1;
}

#endif
