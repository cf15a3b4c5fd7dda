/* A planned group of fetches, as the kernels see it. */
#ifndef WEFT_TEXTURE_PLAN_H
#define WEFT_TEXTURE_PLAN_H

#include "base/cpu.h"
#include "texture/state.h"

/* How all of a texel's channels are encoded. */
typedef enum texel_encoding {
    ENCODING_BYTES, /* UNORM, a byte each, in RGBA or BGRA order */
    ENCODING_SRGB,  /* the same with sRGB colour */
    ENCODING_UNORM,
    ENCODING_SNORM,
    ENCODING_HALF, /* in order */
    ENCODING_SMALL_FLOAT,
    ENCODING_FLOAT
} texel_encoding;

/* The encodings and texel sizes that have kernels of their own. The generic kernel serves the rest,
 * and takes over from these at borders, at a cube's corners and at infinities. Those that can hold
 * denormals come last. */
#define TEXEL_CLASSES(X) \
    X(BYTES, 4)          \
    X(SRGB, 4)           \
    X(UNORM, 1)          \
    X(UNORM, 2)          \
    X(UNORM, 4)          \
    X(UNORM, 8)          \
    X(SNORM, 2)          \
    X(SNORM, 4)          \
    X(HALF, 2)           \
    X(HALF, 4)           \
    X(HALF, 8)           \
    X(SMALL_FLOAT, 4)    \
    X(FLOAT, 4)          \
    X(FLOAT, 8)          \
    X(FLOAT, 16)

typedef enum texel_class {
#define X(encoding, size) CLASS_##encoding##_##size,
    TEXEL_CLASSES(X) CLASS_GENERIC
#undef X
} texel_class;

enum { MAX_BLUR_TEXELS = 40 };

typedef struct member_plan {
    fetch_state state;
    uint32_t first_result; /* in fetch_lanes.results */
    uint32_t wanted;       /* bit n: result n */
    uint32_t computed;     /* the wanted results that are not state.constant */
    texel_class texel_class;
    bool filters_depths; /* it is a bilinear <, <=, > or >= with UNORM or 32-bit float depths */
    /* The channel that each of a texel's components holds, in the order of storage, and its rules
     * as the class applies them. */
    uint8_t order[4];
    channel_rules components[4];
    /* How many members, from this one on, have its rules, and how many its offset as well. */
    uint32_t same_rules, same_offset;
    bool are_bytes; /* all of those with its rules are plain bilinear samples of 2D RGBA8 */
    /* For all of those, swapping a pair's taps together with their weights changes no bit. */
    bool can_reflect;
    int32_t least_offset[3], most_offset[3]; /* among those with its rules */
    /* If their footprints overlap enough to be filtered together, as a blur's do: the columns and
     * rows of texels, and the components that any of them wants. The first of those members holds
     * these. */
    uint32_t blur_size[2], blur_components;
    uint32_t blur_index; /* of its first tap, among those texels */
} member_plan;

static inline bool has_four_taps(const address_rules *rules) {
    return rules->min_linear || rules->mag_linear;
}

/* How far a member's offset is from the least of those that share its addresses. */
static inline uint32_t offset_from_least(const member_plan *first, const member_plan *member,
                                         uint32_t axis) {
    return (uint32_t)(member->state.offset[axis] - first->least_offset[axis]);
}

/* The same for the greatest offset. */
static inline uint32_t offset_spread(const member_plan *first, uint32_t axis) {
    return (uint32_t)(first->most_offset[axis] - first->least_offset[axis]);
}

typedef void fetch_kernel(const fetch_plan *plan, const fetch_lanes *lanes);
ISA_DECLARE(fetch_kernel, weft_fetch_kernel);

struct fetch_plan {
    fetch_kernel *kernel;
    bool uses_quads; /* for derivatives */
    uint32_t member_count;
    member_plan *members; /* those that share work are neighbours */
};

/* As weft_fetch_plan, into a plan whose `members` has room for the group's. */
void weft_fetch_plan_into(weft_isa isa, const fetch_group *group, fetch_plan *plan);

#endif
