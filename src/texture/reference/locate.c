/* The reference unit's first steps: the cube face, the array slice and the level of detail. */
#include <math.h>

#include "base/float_math.h"
#include "texture/reference/reference.h"

/* GPUs approximate the LOD, so within this of a boundary they may fall on either side. */
#define LOD_DOUBT (1 / 32.0f)

/* For each face, the components of a direction that are its u, its v and its outward normal. */
static const struct {
    uint8_t axis;
    int8_t sign;
} face_axes[CUBE_FACES][3] = {
    {{2, -1}, {1, -1}, {0, 1}}, {{2, 1}, {1, -1}, {0, -1}}, {{0, 1}, {2, 1}, {1, 1}},
    {{0, 1}, {2, -1}, {1, -1}}, {{0, 1}, {1, -1}, {2, 1}},  {{0, -1}, {1, -1}, {2, -1}},
};

/* The largest magnitude wins; ties prefer Z, then Y. */
static uint32_t choose_face(const float direction[3]) {
    float x = fabsf(direction[0]), y = fabsf(direction[1]), z = fabsf(direction[2]);
    uint32_t axis = z >= x && z >= y ? 2 : y >= x ? 1 : 0;
    return 2 * axis + (direction[axis] < 0);
}

static void to_face(uint32_t face, const float direction[3], float on_face[3]) {
    for (uint32_t i = 0; i < 3; i++)
        on_face[i] = direction[face_axes[face][i].axis] * face_axes[face][i].sign;
}

/* C1. In half texels from the cube's centre, a face is `size` away and its last texel's centre is
 * at size - 1. The tap's stray coordinate becomes its new face's normal. */
uint32_t weft_reference_cross_edge(uint32_t face, int32_t size, int32_t address[2]) {
    float on_face[3] = {(float)(2 * address[0] + 1 - size), (float)(2 * address[1] + 1 - size),
                        (float)(size - 1)};
    float direction[3] = {0};
    for (uint32_t i = 0; i < 3; i++)
        direction[face_axes[face][i].axis] = on_face[i] * face_axes[face][i].sign;
    face = choose_face(direction);
    to_face(face, direction, on_face);
    for (uint32_t i = 0; i < 2; i++)
        address[i] = ((int32_t)on_face[i] + size - 1) / 2;
    return face;
}

static void project_on_cube(reference_unit *unit, sample_point *point) {
    float at[3], ddx[3], ddy[3];
    point->face = choose_face(unit->input->address.f);
    to_face(point->face, unit->input->address.f, at);
    to_face(point->face, unit->input->ddx, ddx);
    to_face(point->face, unit->input->ddy, ddy);
    for (uint32_t i = 0; i < 2; i++) {
        float ratio = at[i] / at[2], scale = 0.5f / at[2];
        point->position[i] = 0.5f * ratio + 0.5f;
        /* The quotient rule gives the derivatives on the face (D2). */
        point->ddx[i] = (ddx[i] - ratio * ddx[2]) * scale;
        point->ddy[i] = (ddy[i] - ratio * ddy[2]) * scale;
    }
    report(unit, (weft_fetch_step){WEFT_STEP_FACE, at[2] == 0 ? WEFT_NOTE_UNDEFINED_ADDRESS : 0,
                                   .face = {point->face, point->position[0], point->position[1]}});
}

/* The nearest slice that exists (S5). */
static uint32_t choose_slice(reference_unit *unit) {
    float requested = unit->input->address.f[slice_operand(unit->rules)];
    float nearest = round_to_even(requested), last = (float)last_array_index(unit->rules);
    float clamped = nearest > 0 ? MIN(nearest, last) : 0;
    report(unit,
           (weft_fetch_step){WEFT_STEP_SLICE, clamped != nearest ? WEFT_NOTE_SLICE_CLAMPED : 0,
                             .slice = {requested, (uint32_t)clamped}});
    return (uint32_t)clamped;
}

sample_point weft_reference_locate(reference_unit *unit) {
    const address_rules *rules = unit->rules;
    sample_point point = {0};
    if (rules->is_cube) {
        project_on_cube(unit, &point);
    } else {
        memcpy(point.position, unit->input->address.f, rules->axes * sizeof(float));
        memcpy(point.ddx, unit->input->ddx, rules->axes * sizeof(float));
        memcpy(point.ddy, unit->input->ddy, rules->axes * sizeof(float));
    }
    if (rules->is_array)
        point.slice = choose_slice(unit) * (rules->is_cube ? CUBE_FACES : 1);
    return point;
}

/* Exact at powers of two. `x` is not negative. */
static float approximate_log2(float x) {
    static const float coefficients[] = LOG2_COEFFICIENTS;
    if (x == 0 || !isfinite(x))
        return x == 0 ? -INFINITY : x;
    int32_t exponent = (int32_t)(float_bits(x) - SQRT_HALF_BITS) >> 23;
    float t = bits_float(float_bits(x) - ((uint32_t)exponent << 23)) - 1, sum = coefficients[0];
    for (size_t i = 1; i < COUNT_OF(coefficients); i++)
        sum = sum * t + coefficients[i];
    return sum * t + (float)exponent;
}

/* The ellipse that a pixel covers, in texels. */
typedef struct ellipse {
    float major_squared;
    float area;     /* major times minor, in 2D */
    float along[2]; /* the major axis is this mix of ddx and ddy, once scaled to length 1 */
} ellipse;

static float dot(const float a[3], const float b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* D3 to D7. The squared axes are the eigenvalues of the two derivatives' dot products. */
static ellipse pixel_ellipse(const float x[3], const float y[3]) {
    float xx = dot(x, x), yy = dot(y, y), xy = dot(x, y), sum = xx + yy, difference = xx - yy;
    float cross[3] = {x[1] * y[2] - x[2] * y[1], x[2] * y[0] - x[0] * y[2],
                      x[0] * y[1] - x[1] * y[0]};
    float major = 0.5f * (sum + sqrtf(difference * difference + 4 * (xy * xy)));
    bool is_parallel = cross[0] == 0 && cross[1] == 0 && cross[2] == 0;
    if (xy == 0 || is_parallel || !isfinite(major))
        return (ellipse){isnan(sum) ? sum : MAX(xx, yy), fabsf(cross[2]), {xx > yy, !(xx > yy)}};
    return (ellipse){
        major, fabsf(cross[2]), {xx > yy ? major - yy : xy, xx > yy ? xy : major - xx}};
}

/* D9, D10. The probes' footprints together span the major axis, so the picture does not jump
 * when one more is added. */
static void choose_probes(const reference_unit *unit, const sample_point *point,
                          const ellipse *shape, lod_choice *lod) {
    float major = sqrtf(shape->major_squared), ratio = shape->major_squared / shape->area;
    float minor = shape->area / major;
    if (!(ratio <= unit->rules->max_anisotropy)) {
        ratio = unit->rules->max_anisotropy;
        minor = major / ratio;
    }
    if (minor < 1)
        ratio *= minor;
    if (!(ratio > 1) || !isfinite(major))
        ratio = 1;
    float probes = ceilf(ratio - PROBE_THRESHOLD);
    lod->step.raw = approximate_log2(minor);
    lod->step.anisotropy = ratio;
    lod->step.probes = (uint32_t)probes;
    if (probes == 1)
        return;
    const float *along = shape->along;
    float length = sqrtf(along[0] * along[0] + along[1] * along[1]);
    float scale = (ratio - 1) / (ratio * (probes - 1) * length);
    for (uint32_t i = 0; i < 2; i++)
        lod->probe_spacing[i] = (along[0] * point->ddx[i] + along[1] * point->ddy[i]) * scale;
}

static void lod_from_derivatives(const reference_unit *unit, const sample_point *point,
                                 lod_choice *lod) {
    weft_lod_step *step = &lod->step;
    step->has_derivatives = true;
    /* Derivatives count texels of the first mip (D1). */
    for (uint32_t axis = 0; axis < unit->rules->axes; axis++) {
        step->ddx[axis] = point->ddx[axis] * (float)unit->rules->grid.size[axis];
        step->ddy[axis] = point->ddy[axis] * (float)unit->rules->grid.size[axis];
    }
    ellipse shape = pixel_ellipse(step->ddx, step->ddy);
    if (unit->rules->max_anisotropy > 1)
        choose_probes(unit, point, &shape, lod);
    else
        /* The isotropic LOD is log2 of the major axis (D8). */
        step->raw = 0.5f * approximate_log2(shape.major_squared);
}

/* The first mip, with the second's weight as its fraction. */
static uint32_t choose_mips(const reference_unit *unit, float lod) {
    uint32_t snapped = (uint32_t)round_to_even(lod * FRACTION_ONE), whole = (uint32_t)lod;
    switch (unit->rules->mip_filter) {
    /* Two mips, blended by the fraction of the LOD (D14, E14). */
    case MIP_LINEAR:
        return snapped;
    /* The nearest mip (D14, E16). */
    case MIP_POINT:
        return (snapped + FRACTION_HALF) & ~(uint32_t)FRACTION_MASK;
    /* The mip below the LOD (T5). */
    case MIP_TEXLDL_POINT:
        return whole << FRACTION_BITS;
    /* The same, blended by the fraction of the operand (T6). */
    default: {
        float operand = flush_denormal(unit->input->lod);
        float weight = round_to_even((operand - floorf(operand)) * FRACTION_ONE);
        bool blends = lod > (float)whole && weight > 0;
        return (whole << FRACTION_BITS) + (blends ? (uint32_t)weight : 0);
    }
    }
}

static uint32_t lod_notes(const address_rules *rules, const lod_choice *lod) {
    const weft_lod_step *step = &lod->step;
    bool nears_mip = rules->mip_filter == MIP_POINT &&
                     fabsf(lod->limited - floorf(lod->limited) - 0.5f) < LOD_DOUBT;
    bool nears_filter = rules->min_linear != rules->mag_linear && fabsf(step->biased) < LOD_DOUBT;
    return (step->clamped != step->biased ? WEFT_NOTE_LOD_CLAMPED : 0) |
           (isnan(step->biased) ? WEFT_NOTE_NOT_FINITE : 0) |
           (step->probes > 1 ? WEFT_NOTE_ANISOTROPIC : 0) |
           (step->has_derivatives && (nears_mip || nears_filter) ? WEFT_NOTE_NEAR_LOD_BOUNDARY : 0);
}

lod_choice weft_reference_lod(reference_unit *unit, const sample_point *point) {
    const address_rules *rules = unit->rules;
    lod_choice lod = {.step = {.anisotropy = 1, .probes = 1}};
    weft_lod_step *step = &lod.step;
    if (rules->lod_source == LOD_DERIVATIVES)
        lod_from_derivatives(unit, point, &lod);
    /* sample_l starts from its operand (D11). */
    else if (rules->lod_source == LOD_OPERAND)
        step->raw = unit->input->lod;

    /* Biases first, then the maximum, then the minimum (D12). */
    step->biased = step->raw + rules->bias;
    if (rules->has_bias_operand)
        step->biased += unit->input->bias;
    step->clamped = MAX(MIN(step->biased, rules->max_lod), rules->min_lod);
    /* The clamp operand is one more minimum (V1). */
    if (rules->kind == KIND_SAMPLE && unit->input->min_lod > MAX(step->clamped, 0))
        step->clamped = unit->input->min_lod;
    /* A LOD of 0 or less magnifies (D13). */
    step->minifies = !((rules->chooses_filter_first ? step->biased : step->clamped) <= 0);

    lod.limited = MIN(MAX(step->clamped, rules->top_level), rules->bottom_level);
    uint32_t mips = choose_mips(unit, lod.limited);
    step->mips[0] = mips >> FRACTION_BITS;
    step->mips[1] = step->mips[0] + ((mips & FRACTION_MASK) != 0);
    step->mip_weight = (float)(mips & FRACTION_MASK) / FRACTION_ONE;
    report(unit, (weft_fetch_step){WEFT_STEP_LOD, lod_notes(rules, &lod), .lod = *step});
    return lod;
}
