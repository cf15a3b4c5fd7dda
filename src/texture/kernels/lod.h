/* The arithmetic of the level of detail: from derivatives to mips, filters and probes. */
#ifndef WEFT_TEXTURE_KERNELS_LOD_H
#define WEFT_TEXTURE_KERNELS_LOD_H

#include "texture/kernels/derivatives.h"

#define INFINITE vf_splat(__builtin_inff())

ALWAYS_INLINE vf approximate_log2(vf x) {
    static const float coefficients[] = LOG2_COEFFICIENTS;
    vi exponent = (vi)((vu)x - SQRT_HALF_BITS) >> 23;
    vf t = (vf)((vu)x - ((vu)exponent << 23)) - 1, sum = vf_splat(coefficients[0]);
    UNROLLED_FOR (size_t i = 1; i < COUNT_OF(coefficients); i++) {
        sum = sum * t + coefficients[i];
    }
    vf finite = vf_select(vf_eq(x, vf_splat(0)), -INFINITE, sum * t + vf_from_int(exponent));
    return vf_select(vf_lt(x, INFINITE), finite, x);
}

typedef struct ellipse {
    vf major_squared, area, along[2];
} ellipse;

/* The ellipse that a pixel covers, in texels (D3 to D7). Below three axes, the missing components
 * are zero. */
ALWAYS_INLINE ellipse pixel_ellipse(uint32_t axes, const address_rules *rules,
                                    const derivatives *d) {
    const vf zero = vf_splat(0), one = vf_splat(1);
    vf x[3] = {d->x[0] * (float)rules->grid.size[0]}, y[3] = {d->y[0] * (float)rules->grid.size[0]};
    UNROLLED_FOR (uint32_t axis = 1; axis < 3; axis++) {
        if (axis < axes) {
            x[axis] = d->x[axis] * (float)rules->grid.size[axis];
            y[axis] = d->y[axis] * (float)rules->grid.size[axis];
        }
    }
    vf xx = x[0] * x[0] + x[1] * x[1], yy = y[0] * y[0] + y[1] * y[1];
    vf xy = x[0] * y[0] + x[1] * y[1], cross = x[0] * y[1] - x[1] * y[0];
    vmask has_area = vf_ne(cross, zero);
    if (axes == 3) {
        xx += x[2] * x[2];
        yy += y[2] * y[2];
        xy += x[2] * y[2];
        has_area = vmask_or(has_area, vmask_or(vf_ne(x[1] * y[2] - x[2] * y[1], zero),
                                               vf_ne(x[2] * y[0] - x[0] * y[2], zero)));
    }
    vf sum = xx + yy, difference = xx - yy;
    vf major = 0.5f * (sum + vf_sqrt(difference * difference + 4 * (xy * xy)));
    vmask corrects = vmask_and(vmask_and(vf_ne(xy, zero), has_area), vf_lt(major, INFINITE));
    vmask x_is_longer = vf_lt(yy, xx);
    vf longer = vf_select(vf_eq(sum, sum), vf_max(xx, yy), sum);
    vf along_longer = vf_select(corrects, major - vf_min(xx, yy), one);
    vf along_shorter = vf_select(corrects, xy, zero);
    return (ellipse){vf_select(corrects, major, longer),
                     vf_abs(cross),
                     {vf_select(x_is_longer, along_longer, along_shorter),
                      vf_select(x_is_longer, along_shorter, along_longer)}};
}

/* Sets the count and spacing of anisotropic probes, and gives the length of the minor axis. */
ALWAYS_INLINE vf choose_probes(const address_rules *rules, const derivatives *d,
                               const ellipse *shape, vu lod[LOD_PART_COUNT]) {
    const vf one = vf_splat(1), most = vf_splat(rules->max_anisotropy);
    vf major = vf_sqrt(shape->major_squared), ratio = shape->major_squared / shape->area;
    vmask fits = vf_le(ratio, most);
    ratio = vf_select(fits, ratio, most);
    vf minor = vf_select(fits, shape->area, major) / vf_select(fits, major, most);
    ratio = vf_select(vf_lt(minor, one), ratio * minor, ratio);
    ratio = vf_select(vf_lt(major, INFINITE), vf_max(ratio, one), one);
    vf probes = vf_ceil(ratio - PROBE_THRESHOLD);

    const vf *along = shape->along;
    vf length = vf_sqrt(along[0] * along[0] + along[1] * along[1]);
    vf scale = (ratio - 1) / (ratio * (probes - 1) * length);
    lod[LOD_PROBES] = (vu)probes;
    UNROLLED_FOR (uint32_t i = 0; i < 2; i++) {
        vf spacing = (along[0] * d->x[i] + along[1] * d->y[i]) * scale;
        lod[LOD_SPACING_U + i] = vu_select(vf_eq(probes, one), vu_splat(0), (vu)spacing);
    }
    return minor;
}

ALWAYS_INLINE vf isotropic_lod(vf major_squared) {
    return 0.5f * approximate_log2(major_squared);
}

ALWAYS_INLINE vf lod_from_derivatives(const address_rules *rules, const derivatives *d,
                                      vu lod[LOD_PART_COUNT]) {
    ellipse shape = pixel_ellipse(rules->axes, rules, d);
    if (rules->max_anisotropy > 1)
        return approximate_log2(choose_probes(rules, d, &shape, lod));
    return isotropic_lod(shape.major_squared);
}

/* The first mip, with the second's weight as its fraction. */
ALWAYS_INLINE vu choose_mips(const address_rules *rules, vf lod, vf operand) {
    vu snapped = (vu)vi_nearest(lod * FRACTION_ONE);
    if (rules->mip_filter == MIP_LINEAR)
        return snapped;
    if (rules->mip_filter == MIP_POINT)
        return (snapped + FRACTION_HALF) & ~(uint32_t)FRACTION_MASK;
    vu whole = (vu)vi_truncate(lod) << FRACTION_BITS;
    if (rules->mip_filter == MIP_TEXLDL_POINT)
        return whole;
    operand += 0.0f; /* flushes a denormal */
    vi weight = vi_max(vi_nearest((operand - vf_floor(operand)) * FRACTION_ONE), vi_splat(0));
    return whole + vu_select(vf_lt(vf_floor(lod), lod), (vu)weight, vu_splat(0));
}

/* Biases and clamps the LOD, and chooses the filter and the mips. */
ALWAYS_INLINE void finish_lod(const address_rules *rules, vf raw, vf operand, vf min_lod,
                              vu lod[LOD_PART_COUNT]) {
    vf biased = raw + rules->bias;
    if (rules->has_bias_operand)
        biased += operand;
    vf clamped = vf_max(vf_min(biased, vf_splat(rules->max_lod)), vf_splat(rules->min_lod));
    if (rules->kind == KIND_SAMPLE)
        clamped = vf_max(min_lod, clamped);
    vf limited = vf_min(vf_max(clamped, vf_splat(rules->top_level)), vf_splat(rules->bottom_level));
    if (rules->kind == KIND_LOD) {
        lod[LOD_LIMITED] = rules->is_excluded ? vu_splat(0) : (vu)limited;
        lod[LOD_BIASED] = (vu)biased;
        return;
    }
    vu magnifies = vu_from_mask(vf_le(rules->chooses_filter_first ? biased : clamped, vf_splat(0)));
    lod[LOD_IS_LINEAR] = rules->mag_linear ? magnifies : ~magnifies;
    lod[LOD_MIPS] = choose_mips(rules, limited, operand);
}

/* How many of the lod_parts later stages read. */
static inline uint32_t count_lod_parts(const address_rules *rules) {
    if (rules->kind == KIND_LOD)
        return LOD_BIASED + 1;
    return rules->max_anisotropy > 1                ? LOD_PART_COUNT
           : rules->min_linear != rules->mag_linear ? LOD_IS_LINEAR + 1
                                                    : LOD_MIPS + 1;
}

/* Whether the LOD can change anything. */
static inline bool needs_lod(const address_rules *rules) {
    return rules->top_level != rules->bottom_level || count_lod_parts(rules) > 1;
}

/* For vector `v`, in which each lane has a LOD of its own. */
ALWAYS_INLINE void set_lod(const address_rules *rules, const packet *work, size_t v, vf raw,
                           vu lod[LOD_PART_COUNT], uint32_t part_count, packet_coords *coords) {
    vf operand = (vf)vector_at(work->operands[FETCH_SCALAR], v);
    finish_lod(rules, raw, operand, (vf)vector_at(work->operands[FETCH_MIN_LOD], v), lod);
    UNROLLED_FOR (uint32_t part = 0; part < LOD_PART_COUNT; part++) {
        if (part < part_count)
            coords->lod[part][v] = lod[part];
    }
}

/* Whether any LOD of 0 or less reads the top mip alone. */
static inline bool magnifies_to_top(const address_rules *rules) {
    return count_lod_parts(rules) == 1 && rules->bias <= 0 && rules->min_lod <= rules->top_level;
}

/* All that weft_locate does for a texture of one slice whose LOD changes nothing. */
ALWAYS_INLINE void locate_on_top_mip(const address_rules *rules, const packet *work,
                                     packet_coords *coords) {
    for (uint32_t axis = 0; axis < 3; axis++)
        coords->position[axis] = work->operands[axis];
    coords->common_plane = coords->blended = 0;
    coords->mip = (uint32_t)rules->top_level;
}

/* Finds each lane's face and position on it, and also its LOD if that comes from derivatives. */
void weft_locate_on_cube(const address_rules *rules, const packet *work, packet_coords *coords);

#endif
