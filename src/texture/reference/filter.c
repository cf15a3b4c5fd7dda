/* The reference unit's later steps: from a position on a mip to texels, weights and a result. */
#include <math.h>

#include "base/float_math.h"
#include "texture/reference/reference.h"

enum { MAX_TAPS = 8 };

/* Tap t lies (t >> axis & 1) texels past the first on each axis. */
typedef struct footprint {
    weft_fetch_step step;
    int32_t first[3];
    float fraction[3];
    uint32_t tap_count;
    weft_fetch_step taps[MAX_TAPS];
    weft_vec4 values[MAX_TAPS]; /* unscaled, or the comparison's result four times */
} footprint;

/* The one step of all filtering: `a` moved towards `b` by a weight below 1. An average never leaves
 * a..b. Its second form is for infinities, and for differences that overflow. */
static uint32_t mix(reduction how, uint32_t a_bits, uint32_t b_bits, float weight) {
    float a = bits_float(a_bits), b = bits_float(b_bits);
    if (weight == 0 || how == REDUCE_FIRST)
        return a_bits;
    /* Minimum and maximum ignore the size of the weight (Q3). */
    if (how != REDUCE_AVERAGE)
        return isnan(a) || (how == REDUCE_MINIMUM ? b < a : a < b) ? b_bits : a_bits;
    float average = fused_multiply_add(-weight, a - b, a);
    return float_bits(isfinite(average) ? average
                                        : fused_multiply_add(weight, b, (1 - weight) * a));
}

static weft_vec4 mix_texels(const reference_unit *unit, weft_vec4 a, weft_vec4 b, float weight) {
    for (uint32_t c = 0; c < 4; c++)
        a.u[c] = mix(unit->state->reduction, a.u[c], b.u[c], weight);
    return a;
}

/* From unscaled channels to values. For a whole code this is the correctly rounded quotient. */
static weft_vec4 scale_codes(const reference_unit *unit, weft_vec4 texel) {
    for (uint32_t c = 0; c < 4; c++) {
        const channel_rules *channel = &unit->state->channels[c];
        if (is_normalized(channel->field))
            texel.f[c] =
                fused_multiply_add(texel.f[c], channel->scale[0], texel.f[c] * channel->scale[1]);
    }
    return texel;
}

static uint32_t unscaled_channel(const channel_rules *channel, const uint8_t *texel) {
    format_field field = channel->field;
    if (!texel || field.type == FIELD_NONE)
        return channel->outside;
    uint32_t word, spare = 32u - field.bits;
    memcpy(&word, texel + field.offset / 32 * 4, sizeof word);
    word <<= spare - field.offset % 32;
    if (field.type == FIELD_UNORM)
        return float_bits((float)(word >> spare));
    if (field.type == FIELD_SNORM) {
        float code = (float)MAX((int32_t)word >> spare, -(int32_t)snorm_negative_steps(field));
        return float_bits(code < 0 ? code * negative_code_scale(field) : code);
    }
    return weft_unpack_field(field, word >> spare);
}

/* Rounds the reference to the format, and tests `reference OP texel` (Q1, Q2). */
static void compare_texel(const reference_unit *unit, weft_texel_step *texel) {
    const fetch_state *state = unit->state;
    format_field field = state->channels[state->channel].field;
    float a = state->reference == FETCH_Z ? unit->input->address.f[2] : unit->input->reference;
    if (field.type == FIELD_UNORM)
        a = bits_float(weft_unpack_field(field, weft_pack_field(field, float_bits(a))));
    float b = texel->value.f[state->channel];
    const bool passes[] = {false, a<b, a == b, a <= b, a> b, a != b, a >= b, true};
    texel->is_compared = true;
    texel->reference = a;
    texel->comparison = passes[state->compare - WEFT_COMPARE_NEVER];
}

/* Brings a coordinate into a range that fixed point can hold (A1). */
static float reduce_range(const address_rules *rules, uint32_t axis, float u) {
    if (rules->modes[axis] == WEFT_ADDRESS_WRAP)
        return rules->truncates_point && u - floorf(u) == 1 ? BELOW_ONE : u - floorf(u);
    if (rules->modes[axis] == WEFT_ADDRESS_MIRROR)
        return 2 * (0.5f * u - truncf(0.5f * u));
    return u < rules->lowest ? rules->lowest : u > rules->highest ? rules->highest : u;
}

/* A2 to A6: the first tap, with the second's weight as its fraction. */
static int32_t snap(const address_rules *rules, float texels, bool is_linear) {
    float subtexels = texels * FRACTION_ONE;
    if (isnan(subtexels))
        return 0;
    if (is_linear)
        return (int32_t)round_to_even(subtexels) - FRACTION_HALF;
    return (int32_t)(rules->truncates_point ? floorf(subtexels) : round_to_even(subtexels)) &
           ~FRACTION_MASK;
}

/* Applies an address mode to a texel address (A7). Border leaves the address alone. */
static int32_t wrap(weft_address mode, int32_t i, int32_t size) {
    int32_t mirrored = i < 0 ? -i - 1 : i, in_period = mirrored % (2 * size);
    switch (mode) {
    case WEFT_ADDRESS_WRAP:
        return (i % size + size) % size;
    case WEFT_ADDRESS_MIRROR:
        return in_period < size ? in_period : 2 * size - 1 - in_period;
    case WEFT_ADDRESS_MIRROR_ONCE:
        return MIN(mirrored, size - 1);
    case WEFT_ADDRESS_BORDER:
        return i;
    default:
        return MAX(MIN(i, size - 1), 0);
    }
}

/* The immediate offset, or the low six bits of gather4_po's (S7, Q5). */
static int32_t texel_offset(const reference_unit *unit, uint32_t axis) {
    const uint32_t spare = 32 - PROGRAMMABLE_OFFSET_BITS;
    if (!unit->rules->has_offsets)
        return unit->state->offset[axis];
    return (int32_t)((uint32_t)unit->input->offset[axis] << spare) >> spare;
}

static void snap_footprint(const reference_unit *unit, const float position[3], footprint *taps) {
    const address_rules *rules = unit->rules;
    weft_footprint_step *step = &taps->step.footprint;
    bool is_gather = rules->kind == KIND_GATHER;
    bool is_centred = is_gather ? rules->mag_linear : step->is_linear; /* FETCH4 is not */
    step->dimensions = rules->axes;
    taps->tap_count = step->is_linear ? 1u << rules->axes : 1;
    for (uint32_t axis = 0; axis < 3; axis++)
        step->size[axis] = mip_size(rules->grid.size[axis], step->mip);
    for (uint32_t axis = 0; axis < rules->axes; axis++) {
        float texels = reduce_range(rules, axis, position[axis]) * (float)step->size[axis];
        int32_t snapped = snap(rules, texels, is_centred);
        step->position[axis] = texels;
        taps->first[axis] = (snapped >> FRACTION_BITS) + texel_offset(unit, axis);
        taps->fraction[axis] = (float)(snapped & FRACTION_MASK) / FRACTION_ONE;

        /* GPUs round differently this near a boundary (A4). */
        float edge = is_centred ? texels - 0.5f : texels;
        if ((is_gather || !step->is_linear) && fabsf(edge - round_to_even(edge)) * FRACTION_ONE < 1)
            taps->step.notes |= WEFT_NOTE_NEAR_TEXEL_BOUNDARY;
        if (!isfinite(position[axis]))
            taps->step.notes |= WEFT_NOTE_NOT_FINITE;
    }
}

/* Gives the notes of the rule that applied, if one did. */
static uint32_t address_tap(const reference_unit *unit, const sample_point *point,
                            const footprint *taps, uint32_t tap, weft_texel_step *texel) {
    const address_rules *rules = unit->rules;
    const weft_footprint_step *step = &taps->step.footprint;
    bool crosses_faces = rules->is_seamless && step->is_linear;
    uint32_t axes_outside = 0;
    texel->mip = step->mip;
    texel->slice = point->slice + point->face;
    for (uint32_t axis = 0; axis < rules->axes; axis++) {
        int32_t i = taps->first[axis] + (int32_t)(tap >> axis & 1),
                size = (int32_t)step->size[axis];
        texel->unwrapped[axis] = i;
        texel->address[axis] = crosses_faces ? i : wrap(rules->modes[axis], i, size);
        axes_outside += texel->address[axis] < 0 || texel->address[axis] >= size;
    }
    /* The view's clamp leaves no mip to read (V2). */
    if (rules->is_excluded)
        return WEFT_NOTE_OUT_OF_BOUNDS | WEFT_NOTE_MIP_EXCLUDED;
    if (!crosses_faces || axes_outside == 0)
        return axes_outside ? WEFT_NOTE_BORDER : 0;
    if (axes_outside == 2)
        return WEFT_NOTE_CUBE_CORNER;
    texel->slice = point->slice +
                   weft_reference_cross_edge(point->face, (int32_t)step->size[0], texel->address);
    return WEFT_NOTE_CUBE_EDGE;
}

static void read_tap(const reference_unit *unit, const sample_point *point, footprint *taps,
                     uint32_t tap) {
    weft_fetch_step *step = &taps->taps[tap];
    *step = (weft_fetch_step){WEFT_STEP_TEXEL, .texel = {.weight = taps->step.footprint.weight}};
    weft_texel_step *texel = &step->texel;
    step->notes = address_tap(unit, point, taps, tap, texel);
    bool exists = (step->notes & ~(uint32_t)WEFT_NOTE_CUBE_EDGE) == 0;
    const uint8_t *plain = exists ? weft_reference_texel(unit, texel) : NULL;

    weft_vec4 *value = &taps->values[tap];
    for (uint32_t c = 0; c < 4; c++)
        value->u[c] = unscaled_channel(&unit->state->channels[c], plain);
    texel->value = scale_codes(unit, *value);
    if (unit->state->compare) {
        compare_texel(unit, texel);
        for (uint32_t c = 0; c < 4; c++)
            value->f[c] = texel->comparison;
    }
    /* Weights multiply across the axes (A5). */
    for (uint32_t axis = 0; axis < 3 && unit->rules->kind != KIND_GATHER; axis++)
        texel->weight *= tap >> axis & 1 ? taps->fraction[axis] : 1 - taps->fraction[axis];
}

static weft_vec4 finish(const reference_unit *unit, weft_vec4 filtered) {
    return unit->state->compare ? filtered : scale_codes(unit, filtered);
}

/* C2, Q5: the tap that a cube's corner lacks is the mean of the other three. */
static void fill_corner(const reference_unit *unit, footprint *taps, uint32_t corner) {
    weft_vec4 *values = taps->values;
    values[corner] =
        mix_texels(unit, mix_texels(unit, values[corner ^ 1], values[corner ^ 2], 0.5f),
                   values[corner ^ 3], 1 / 3.0f);
    weft_texel_step *missing = &taps->taps[corner].texel;
    if (missing->is_compared)
        missing->comparison = values[corner].f[0];
    else
        missing->value = finish(unit, values[corner]);
    for (uint32_t other = 1; other < 4; other++)
        taps->taps[corner ^ other].texel.weight += missing->weight / 3;
    missing->weight = 0;
}

static void read_footprint(reference_unit *unit, const sample_point *point, const float position[3],
                           weft_footprint_step step, footprint *taps) {
    *taps = (footprint){.step = {WEFT_STEP_FOOTPRINT, .footprint = step}};
    snap_footprint(unit, position, taps);
    for (uint32_t tap = 0; tap < taps->tap_count; tap++)
        read_tap(unit, point, taps, tap);
    for (uint32_t tap = 0; tap < taps->tap_count; tap++)
        if (taps->taps[tap].notes & WEFT_NOTE_CUBE_CORNER)
            fill_corner(unit, taps, tap);
    report(unit, taps->step);
    for (uint32_t tap = 0; tap < taps->tap_count; tap++)
        report(unit, taps->taps[tap]);
}

/* Along u, then v, unscaled; then along w. */
static weft_vec4 filter_footprint(const reference_unit *unit, const footprint *taps) {
    weft_vec4 layers[2];
    for (uint32_t layer = 0; layer < 2; layer++) {
        const weft_vec4 *values = &taps->values[4 * layer];
        weft_vec4 top = mix_texels(unit, values[0], values[1], taps->fraction[0]);
        weft_vec4 bottom = mix_texels(unit, values[2], values[3], taps->fraction[0]);
        layers[layer] = finish(unit, mix_texels(unit, top, bottom, taps->fraction[1]));
    }
    return mix_texels(unit, layers[0], layers[1], taps->fraction[2]);
}

/* Each footprint joins a running mean, by its part of the weight so far. */
static weft_vec4 sample(reference_unit *unit, const sample_point *point, const lod_choice *lod) {
    const weft_lod_step *step = &lod->step;
    bool is_linear = step->minifies ? unit->rules->min_linear : unit->rules->mag_linear;
    float probes = (float)step->probes, weight_so_far = 0;
    weft_vec4 result = {0};
    for (uint32_t mip = step->mips[0]; mip <= step->mips[1]; mip++) {
        float weight = mip == step->mips[0] ? 1 - step->mip_weight : step->mip_weight;
        for (uint32_t probe = 0; probe < step->probes; probe++) {
            float from_centre = (float)probe - 0.5f * (probes - 1);
            const float position[3] = {point->position[0] + from_centre * lod->probe_spacing[0],
                                       point->position[1] + from_centre * lod->probe_spacing[1],
                                       point->position[2]};
            footprint taps;
            read_footprint(unit, point, position,
                           (weft_footprint_step){mip, probe, .is_linear = is_linear,
                                                 .weight = weight / probes},
                           &taps);
            weft_vec4 value = filter_footprint(unit, &taps);
            bool is_first = weight_so_far == 0;
            weight_so_far += weight;
            result = is_first ? value : mix_texels(unit, result, value, weight / weight_so_far);
        }
    }
    return result;
}

/* One channel of four taps (Q4, N14). */
static weft_vec4 gather(reference_unit *unit, const sample_point *point) {
    footprint taps;
    read_footprint(unit, point, point->position,
                   (weft_footprint_step){.is_linear = true, .weight = 1}, &taps);
    weft_vec4 result;
    for (uint32_t c = 0; c < 4; c++)
        result.u[c] =
            finish(unit, taps.values[unit->state->gather_order[c]]).u[unit->state->channel];
    return result;
}

weft_vec4 weft_reference_sample(reference_unit *unit) {
    sample_point point = weft_reference_locate(unit);
    if (unit->rules->kind == KIND_GATHER)
        return gather(unit, &point);
    lod_choice lod = weft_reference_lod(unit, &point);
    /* lod gives the LOD that would be read, then the unclamped one (Q8, V2). */
    if (unit->rules->kind == KIND_LOD)
        return (weft_vec4){{unit->rules->is_excluded ? 0 : lod.limited, lod.step.biased}};
    return sample(unit, &point, &lod);
}
