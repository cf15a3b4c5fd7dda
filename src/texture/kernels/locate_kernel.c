/* The array slice and the level of detail of each lane, and what the lanes have in common. */
#include "texture/kernels/lod.h"

static void lod_by_lane(const address_rules *rules, const packet *work, packet_coords *coords) {
    uint32_t part_count = count_lod_parts(rules);
    FOR_EACH_VECTOR (v, work->vectors) {
        vu lod[LOD_PART_COUNT] = {0};
        vf raw = vf_splat(0);
        if (rules->lod_source == LOD_OPERAND) {
            raw = (vf)vector_at(work->operands[FETCH_SCALAR], v);
        } else if (rules->lod_source == LOD_DERIVATIVES) {
            derivatives d = lane_derivatives(work, v);
            raw = lod_from_derivatives(rules, &d, lod);
        }
        set_lod(rules, work, v, raw, lod, part_count, coords);
    }
}

void weft_find_common_mip(vector_set vectors, packet_coords *coords) {
    uint32_t expected = coords->lod[LOD_MIPS][first_vector(vectors)][0];
    vu differences = vu_splat(0);
    FOR_EACH_VECTOR (v, vectors)
        differences |= coords->lod[LOD_MIPS][v] ^ (expected & ~(uint32_t)FRACTION_MASK);
    bool agree = vmask_all(vu_lt(differences, vu_splat(FRACTION_ONE)));
    coords->mip = agree ? expected >> FRACTION_BITS : ANY_MIP;
    coords->blended = 0;
    if (vmask_all(vu_eq(differences & FRACTION_MASK, vu_splat(0))))
        return;
    vector_set blended = 0;
    FOR_EACH_VECTOR (v, vectors) {
        vu fraction = coords->lod[LOD_MIPS][v] & FRACTION_MASK;
        coords->mip_weight[v] = weight_of(fraction);
        blended |= (uint32_t)vmask_any(vi_lt(vi_splat(0), (vi)fraction)) << v;
    }
    coords->blended = blended;
}

void weft_find_common_plane(vector_set vectors, packet_coords *coords) {
    if (!is_uniform((const uint32_t *)coords->plane, vectors, &coords->common_plane))
        coords->common_plane = ANY_PLANE;
}

/* For any filter. */
static void lod_by_quad(const address_rules *rules, const packet *work, packet_coords *coords) {
    uint32_t part_count = count_lod_parts(rules);
    for (size_t group = 0; group < count_groups(work); group++) {
        derivatives d = group_derivatives(work, rules->axes, group);
        vu lod[LOD_PART_COUNT] = {0};
        finish_lod(rules, lod_from_derivatives(rules, &d, lod), vf_splat(0), vf_splat(0), lod);
        UNROLLED_FOR (uint32_t part = 0; part < LOD_PART_COUNT; part++) {
            if (part < part_count)
                spread_group(lod[part], group, coords->lod[part]);
        }
    }
}

/* For an isotropic filter whose bias or clamp differs within a quad. */
static void biased_lod_by_quad(const address_rules *rules, const packet *work,
                               packet_coords *coords) {
    vu raw[PACKET_VECTORS];
    for (size_t group = 0; group < count_groups(work); group++) {
        derivatives d = group_derivatives(work, rules->axes, group);
        spread_group((vu)isotropic_lod(pixel_ellipse(rules->axes, rules, &d).major_squared), group,
                     raw);
    }
    uint32_t part_count = count_lod_parts(rules);
    FOR_EACH_VECTOR (v, work->vectors) {
        vu lod[LOD_PART_COUNT] = {0};
        set_lod(rules, work, v, (vf)raw[v], lod, part_count, coords);
    }
}

/* As lod_by_quad and weft_find_common_mip, for a filter that needs only the mips. The chain of
 * arithmetic is long, so it is cut into loops whose rounds the processor can overlap. */
static void mips_by_quad(const address_rules *rules, const packet *work, packet_coords *coords) {
    const size_t groups = count_groups(work);
    vf major_squared[PACKET_GROUPS];
    vu mips[PACKET_GROUPS] = {0}, largest = vu_splat(0), differences = vu_splat(0);
    for (size_t group = 0; group < groups; group++) {
        derivatives d = group_derivatives(work, rules->axes, group);
        major_squared[group] = pixel_ellipse(rules->axes, rules, &d).major_squared;
        largest = vu_max(largest, (vu)major_squared[group]); /* As integers, NaN is large. */
    }
    if (vmask_all(vf_le((vf)largest, vf_splat(1))) && magnifies_to_top(rules) &&
        take_path(work->profile, PATH_MAGNIFIED, work->vectors))
        return;
    for (size_t group = 0; group < groups; group++) {
        vu lod[LOD_PART_COUNT] = {0};
        finish_lod(rules, isotropic_lod(major_squared[group]), vf_splat(0), vf_splat(0), lod);
        mips[group] = lod[LOD_MIPS];
    }
    vu expected = vu_permute(mips[0], vu_splat(0));
    vector_set blended = 0;
    for (size_t group = 0; group < groups; group++) {
        differences |= mips[group] ^ expected;
        uint32_t lanes = vmask_bits(vi_lt(vi_splat(0), (vi)(mips[group] & FRACTION_MASK)));
        blended |= ((lanes | lanes >> 4 | lanes >> 8 | lanes >> 12) & 0xf) << 4 * group;
        spread_group((vu)weight_of(mips[group]), group, (vu *)coords->mip_weight);
    }
    coords->blended = blended & work->vectors;
    coords->mip = vmask_all(vu_lt(differences, vu_splat(FRACTION_ONE)))
                      ? expected[0] >> FRACTION_BITS
                      : ANY_MIP;
    for (size_t group = 0; group < groups && coords->mip == ANY_MIP; group++)
        spread_group(mips[group], group, coords->lod[LOD_MIPS]);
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

/* For sample_l and sample_c_lz, whose LOD is often the same in every lane. Gives false if it is
 * not. */
static bool find_uniform_mips(const address_rules *rules, const packet *work,
                              packet_coords *coords) {
    uint32_t operand = 0;
    if (count_lod_parts(rules) > 1 || work->has_min_lod ||
        (rules->lod_source == LOD_OPERAND &&
         !is_uniform(work->operands[FETCH_SCALAR], work->vectors, &operand)) ||
        !take_path(work->profile, PATH_UNIFORM, work->vectors))
        return false;
    vu lod[LOD_PART_COUNT] = {0};
    finish_lod(rules, (vf)vu_splat(operand), (vf)vu_splat(operand), vf_splat(0), lod);
    coords->mip = lod[LOD_MIPS][0] >> FRACTION_BITS;
    coords->blended = lod[LOD_MIPS][0] & FRACTION_MASK ? work->vectors : 0;
    FOR_EACH_VECTOR (v, coords->blended)
        coords->mip_weight[v] = weight_of(lod[LOD_MIPS]);
    return true;
}

static void choose_lod(const address_rules *rules, const packet *work, packet_coords *coords) {
    if (rules->lod_source != LOD_DERIVATIVES && find_uniform_mips(rules, work, coords))
        return;
    bool is_per_quad = has_lod_per_quad(rules, work);
    if (!work->uses_quads || (!is_per_quad && rules->max_anisotropy > 1) ||
        !take_path(work->profile, PATH_QUAD_LOD, work->vectors)) {
        lod_by_lane(rules, work, coords);
    } else if (!is_per_quad) {
        biased_lod_by_quad(rules, work, coords);
    } else if (count_lod_parts(rules) > 1) {
        lod_by_quad(rules, work, coords);
    } else {
        mips_by_quad(rules, work, coords);
        return;
    }
    if (rules->kind != KIND_LOD)
        weft_find_common_mip(work->vectors, coords);
}

/* Only on a mip so small could an offset bring inside a coordinate that needs limiting (A1). */
static bool find_common_offset(const address_rules *rules, const packet *work,
                               packet_coords *coords) {
    enum { SMALLEST_MIP = 8, SPARE_BITS = 32 - PROGRAMMABLE_OFFSET_BITS };
    coords->common_offset[2] = 0;
    for (uint32_t axis = 0; axis < 2; axis++) {
        uint32_t operand;
        if (coords->mip == ANY_MIP || rules->grid.size[axis] >> coords->mip < SMALLEST_MIP ||
            !is_uniform(work->operands[FETCH_OFFSET_U + axis], work->vectors, &operand))
            return false;
        coords->common_offset[axis] = (int32_t)(operand << SPARE_BITS) >> SPARE_BITS;
    }
    return take_path(work->profile, PATH_COMMON_OFFSET, work->vectors);
}

void weft_locate(const address_rules *rules, const packet *work, packet_coords *coords) {
    locate_on_top_mip(rules, work, coords);
    if (rules->is_array)
        choose_slices(rules, work, coords);
    if (rules->is_cube)
        weft_locate_on_cube(rules, work, coords);
    else if (rules->is_array)
        weft_find_common_plane(work->vectors, coords);
    if (needs_lod(rules) && !(rules->is_cube && rules->lod_source == LOD_DERIVATIVES))
        choose_lod(rules, work, coords);
    if (rules->has_offsets)
        coords->has_common_offset = find_common_offset(rules, work, coords);
}
