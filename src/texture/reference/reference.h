/* The reference unit: the rules of docs/texture-unit.md in plain scalar C, one fetch at a time. Its
 * arithmetic defines Weft's results, and the kernels match it bit for bit. */
#ifndef WEFT_TEXTURE_REFERENCE_REFERENCE_H
#define WEFT_TEXTURE_REFERENCE_REFERENCE_H

#include <weft/fetch_trace.h>

#include "texture/state.h"

/* Denormals must be set to flush. `on_step` may be NULL. */
weft_vec4 weft_reference_fetch(const fetch_state *state, const weft_fetch_input *input,
                               weft_fetch_step_fn *on_step, void *user);

/* The rest is shared by the files of this folder. */

/* Not nearbyintf: MinGW's follows the x87's rounding mode, which is still the caller's. */
static inline float round_to_even(float value) {
    float magnitude = __builtin_fabsf(value);
    return magnitude < 0x1p23f ? __builtin_copysignf(magnitude + 0x1p23f - 0x1p23f, value) : value;
}

typedef struct reference_unit {
    const fetch_state *state;
    const address_rules *rules;
    const weft_fetch_input *input;
    weft_fetch_step_fn *on_step;
    void *user;
    uint32_t notes; /* of the steps so far */
} reference_unit;

/* Where a fetch with a sampler lands, and how much it covers there. */
typedef struct sample_point {
    float position[3];    /* normalized; of a cube, on the face */
    float ddx[3], ddy[3]; /* of `position` */
    uint32_t slice;       /* of a cube, that of its first face */
    uint32_t face;
} sample_point;

typedef struct lod_choice {
    weft_lod_step step;
    float limited;          /* to the mips that can be read */
    float probe_spacing[2]; /* from one probe to the next, in normalized coordinates */
} lod_choice;

static inline void report(reference_unit *unit, weft_fetch_step step) {
    unit->notes |= step.notes;
    if (unit->on_step)
        unit->on_step(unit->user, &step);
}

sample_point weft_reference_locate(reference_unit *unit);
lod_choice weft_reference_lod(reference_unit *unit, const sample_point *point);

/* Moves a tap that is just off one edge of `face` to the face across that edge, and gives it. */
uint32_t weft_reference_cross_edge(uint32_t face, int32_t size, int32_t address[2]);

/* Fills in the stored bits of the texel that `texel` addresses, and gives its plain form. */
const uint8_t *weft_reference_texel(const reference_unit *unit, weft_texel_step *texel);

/* For KIND_SAMPLE, KIND_GATHER and KIND_LOD. */
weft_vec4 weft_reference_sample(reference_unit *unit);

#endif
