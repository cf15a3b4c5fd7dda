/* The cube face, the array slice and the level of detail of each lane. */
#include "texture/kernels/kernels.h"

#define INFINITE vf_splat(__builtin_inff())

typedef struct derivatives {
    vf x[3], y[3];
} derivatives;

typedef struct face_choice {
    vmask is_y, is_z;
    vu sign; /* of the major axis, in the sign bit */
} face_choice;

/* The largest magnitude wins; ties prefer Z, then Y. */
ALWAYS_INLINE face_choice choose_face(const vf direction[3]) {
    vf x = vf_abs(direction[0]), y = vf_abs(direction[1]), z = vf_abs(direction[2]);
    vmask is_z = vmask_and(vf_le(x, z), vf_le(y, z)),
          is_y = vmask_and(vmask_not(is_z), vf_le(x, y));
    vf major = vf_select(is_z, direction[2], vf_select(is_y, direction[1], direction[0]));
    return (face_choice){is_y, is_z, vu_from_mask(vf_lt(major, vf_splat(0))) & FLOAT_SIGN};
}

/* A direction's components along the face's u, its v and its outward normal. */
ALWAYS_INLINE void to_face(const face_choice *face, const vf direction[3], vf on_face[3]) {
    vu x = (vu)direction[0], y = (vu)direction[1], z = (vu)direction[2], sign = face->sign;
    on_face[0] =
        (vf)vu_select(face->is_z, x ^ sign, vu_select(face->is_y, x, z ^ sign ^ FLOAT_SIGN));
    on_face[1] = (vf)vu_select(face->is_y, z ^ sign, y ^ FLOAT_SIGN);
    on_face[2] = (vf)(vu_select(face->is_z, z, vu_select(face->is_y, y, x)) ^ sign);
}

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
ALWAYS_INLINE ellipse pixel_ellipse(const address_rules *rules, const derivatives *d) {
    const vf zero = vf_splat(0), one = vf_splat(1);
    vf x[3] = {d->x[0] * (float)rules->grid.size[0]}, y[3] = {d->y[0] * (float)rules->grid.size[0]};
    UNROLLED_FOR (uint32_t axis = 1; axis < 3; axis++) {
        if (axis < rules->axes) {
            x[axis] = d->x[axis] * (float)rules->grid.size[axis];
            y[axis] = d->y[axis] * (float)rules->grid.size[axis];
        }
    }
    vf xx = x[0] * x[0] + x[1] * x[1], yy = y[0] * y[0] + y[1] * y[1];
    vf xy = x[0] * y[0] + x[1] * y[1], cross = x[0] * y[1] - x[1] * y[0];
    vmask has_area = vf_ne(cross, zero);
    if (rules->axes == 3) {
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

ALWAYS_INLINE vf lod_from_derivatives(const address_rules *rules, const derivatives *d,
                                      vu lod[LOD_PART_COUNT]) {
    ellipse shape = pixel_ellipse(rules, d);
    if (rules->max_anisotropy > 1)
        return approximate_log2(choose_probes(rules, d, &shape, lod));
    return 0.5f * approximate_log2(shape.major_squared);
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
static uint32_t count_lod_parts(const address_rules *rules) {
    if (rules->kind == KIND_LOD)
        return LOD_BIASED + 1;
    return rules->max_anisotropy > 1                ? LOD_PART_COUNT
           : rules->min_linear != rules->mag_linear ? LOD_IS_LINEAR + 1
                                                    : LOD_MIPS + 1;
}

/* Whether the LOD can change anything. */
static bool needs_lod(const address_rules *rules) {
    return rules->top_level != rules->bottom_level || count_lod_parts(rules) > 1;
}

/* For vector `v`, in which each lane has a LOD of its own. */
ALWAYS_INLINE void set_lod(const address_rules *rules, const packet *work, size_t v,
                           const derivatives *d, uint32_t part_count, packet_coords *coords) {
    vu lod[LOD_PART_COUNT] = {0};
    vf operand = (vf)vector_at(work->operands[FETCH_SCALAR], v);
    vf raw = rules->lod_source == LOD_DERIVATIVES ? lod_from_derivatives(rules, d, lod)
             : rules->lod_source == LOD_OPERAND   ? operand
                                                  : vf_splat(0);
    finish_lod(rules, raw, operand, (vf)vector_at(work->operands[FETCH_MIN_LOD], v), lod);
    UNROLLED_FOR (uint32_t part = 0; part < LOD_PART_COUNT; part++) {
        if (part < part_count)
            coords->lod[part][v] = lod[part];
    }
}

ALWAYS_INLINE derivatives lane_derivatives(const packet *work, size_t v) {
    derivatives d;
    UNROLLED_FOR (uint32_t axis = 0; axis < 3; axis++) {
        if (work->uses_quads) {
            vu lanes = vector_at(work->operands[axis], v);
            vf origin = (vf)vu_shuffle_quads(lanes, vu_splat(0));
            d.x[axis] = (vf)vu_shuffle_quads(lanes, vu_splat(1)) - origin;
            d.y[axis] = (vf)vu_shuffle_quads(lanes, vu_splat(2)) - origin;
        } else {
            d.x[axis] = (vf)vector_at(work->operands[FETCH_DDX + axis], v);
            d.y[axis] = (vf)vector_at(work->operands[FETCH_DDY + axis], v);
        }
    }
    return d;
}

static void lod_by_lane(const address_rules *rules, const packet *work, packet_coords *coords) {
    uint32_t part_count = count_lod_parts(rules);
    FOR_EACH_VECTOR (v, work->vectors) {
        derivatives d = {0};
        if (rules->lod_source == LOD_DERIVATIVES)
            d = lane_derivatives(work, v);
        set_lod(rules, work, v, &d, part_count, coords);
    }
}

/* A quad's lanes share a LOD, so one calculation serves four vectors: lane j of each quad stands
 * for that quad in vector j. */
static void lod_by_quad(const address_rules *rules, const packet *work, packet_coords *coords) {
    uint32_t part_count = count_lod_parts(rules);
    uint32_t last = 31 - (uint32_t)__builtin_clz(work->vectors);
    for (uint32_t first = 0; first <= last; first += 4) {
        derivatives d = {0};
        UNROLLED_FOR (uint32_t axis = 0; axis < 3; axis++) {
            if (axis >= rules->axes)
                continue;
            vu vectors[4], pixels[4];
            UNROLLED_FOR (uint32_t j = 0; j < 4; j++) {
                vectors[j] = vector_at(work->operands[axis], MIN(first + j, last));
            }
            vu_transpose_quads(vectors, pixels);
            d.x[axis] = (vf)pixels[1] - (vf)pixels[0];
            d.y[axis] = (vf)pixels[2] - (vf)pixels[0];
        }
        vu lod[LOD_PART_COUNT] = {0};
        finish_lod(rules, lod_from_derivatives(rules, &d, lod), vf_splat(0), vf_splat(0), lod);
        UNROLLED_FOR (uint32_t part = 0; part < LOD_PART_COUNT; part++) {
            if (part >= part_count)
                continue;
            UNROLLED_FOR (uint32_t j = 0; j < 4; j++) {
                coords->lod[part][first + j] = vu_shuffle_quads(lod[part], vu_splat(j));
            }
        }
    }
}

static void project_on_cube(const address_rules *rules, const packet *work, packet_coords *coords) {
    bool has_lod = needs_lod(rules);
    uint32_t part_count = count_lod_parts(rules);
    FOR_EACH_VECTOR (v, work->vectors) {
        vf direction[3], at[3], ratio[2];
        UNROLLED_FOR (uint32_t axis = 0; axis < 3; axis++) {
            direction[axis] = (vf)vector_at(work->operands[axis], v);
        }
        face_choice face = choose_face(direction);
        to_face(&face, direction, at);
        coords->face[v] =
            (vu_from_mask(face.is_z) & 4) | (vu_from_mask(face.is_y) & 2) | face.sign >> 31;
        vu cube = rules->is_array ? coords->plane[v] : vu_splat(0);
        coords->plane[v] = cube + coords->face[v] * rules->grid.plane_pitch;
        UNROLLED_FOR (uint32_t i = 0; i < 2; i++) {
            ratio[i] = at[i] / at[2];
            coords->computed_position[i][v] = (vu)(0.5f * ratio[i] + 0.5f);
        }
        if (!has_lod)
            continue;
        derivatives d = {0};
        if (rules->lod_source == LOD_DERIVATIVES) {
            derivatives in_space = lane_derivatives(work, v);
            to_face(&face, in_space.x, d.x);
            to_face(&face, in_space.y, d.y);
            vf scale = 0.5f / at[2];
            UNROLLED_FOR (uint32_t i = 0; i < 2; i++) {
                d.x[i] = (d.x[i] - ratio[i] * d.x[2]) * scale;
                d.y[i] = (d.y[i] - ratio[i] * d.y[2]) * scale;
            }
        }
        set_lod(rules, work, v, &d, part_count, coords);
    }
    for (uint32_t i = 0; i < 2; i++)
        coords->position[i] = (const uint32_t *)coords->computed_position[i];
}

static void choose_slices(const address_rules *rules, const packet *work, packet_coords *coords) {
    const uint32_t *requested = work->operands[slice_operand(rules)];
    vf last = vf_splat((float)last_array_index(rules));
    uint32_t pitch = rules->grid.plane_pitch * (rules->is_cube ? CUBE_FACES : 1);
    FOR_EACH_VECTOR (v, work->vectors) {
        vf clamped = vf_min(vf_max((vf)vector_at(requested, v), vf_splat(0)), last);
        coords->plane[v] = (vu)vi_nearest(clamped) * pitch;
    }
}

void weft_locate(const address_rules *rules, const packet *work, packet_coords *coords) {
    for (uint32_t axis = 0; axis < 3; axis++)
        coords->position[axis] = work->operands[axis];
    coords->has_planes = rules->is_array || rules->is_cube;
    if (rules->is_array)
        choose_slices(rules, work, coords);
    if (!needs_lod(rules))
        FOR_EACH_VECTOR (v, work->vectors)
            coords->lod[LOD_MIPS][v] = vu_splat((uint32_t)rules->top_level << FRACTION_BITS);
    if (rules->is_cube)
        project_on_cube(rules, work, coords);
    else if (needs_lod(rules) && work->uses_quads && !rules->has_bias_operand && !work->has_min_lod)
        lod_by_quad(rules, work, coords);
    else if (needs_lod(rules))
        lod_by_lane(rules, work, coords);
}
