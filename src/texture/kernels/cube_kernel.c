/* From a direction to a cube's face, the position on it, and the LOD there. */
#include "texture/kernels/lod.h"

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

/* Gives the face, and the position on it from -1 to 1 followed by the distance to it. */
ALWAYS_INLINE face_choice project(const packet *work, size_t v, vf at[3]) {
    vf direction[3];
    UNROLLED_FOR (uint32_t axis = 0; axis < 3; axis++) {
        direction[axis] = (vf)vector_at(work->operands[axis], v);
    }
    face_choice face = choose_face(direction);
    to_face(&face, direction, at);
    return face;
}

/* What the LOD needs of a packet's projection on a cube. */
typedef struct cube_projection {
    vf ratio[2][PACKET_VECTORS]; /* the position on the face, from -1 to 1 */
    vf distance[PACKET_VECTORS]; /* the direction's major component */
} cube_projection;

ALWAYS_INLINE vu number_of(const face_choice *face) {
    return vu_select(face->is_z, vu_splat(4), vu_from_mask(face->is_y) & 2) | face->sign >> 31;
}

ALWAYS_INLINE void set_projection(const vf at[3], size_t v, packet_coords *coords,
                                  cube_projection *out) {
    UNROLLED_FOR (uint32_t i = 0; i < 2; i++) {
        vf ratio = out->ratio[i][v] = at[i] / at[2];
        coords->computed_position[i][v] = (vu)vf_fma(ratio, vf_splat(0.5f), vf_splat(0.5f));
    }
    out->distance[v] = at[2];
}

/* Projects every lane on the face of the first, which needs no choosing. Gives false if any lane
 * belongs to another face, or to an edge between two. */
static bool project_on_one_face(const address_rules *rules, const packet *work,
                                packet_coords *coords, cube_projection *out) {
    vf at[3], axis_numbers[3];
    face_choice face = project(work, first_vector(work->vectors), at);
    const uint32_t number = number_of(&face)[0];
    /* The axes' numbers, put through to_face, say where each component comes from and its sign. */
    to_face(&face, (vf[]){(vf)vu_splat(0), (vf)vu_splat(1), (vf)vu_splat(2)}, axis_numbers);
    const uint32_t *from[3];
    vu signs[3];
    UNROLLED_FOR (uint32_t i = 0; i < 3; i++) {
        from[i] = work->operands[((vu)axis_numbers[i])[0] & 3];
        signs[i] = vu_splat(((vu)axis_numbers[i])[0] & FLOAT_SIGN);
    }
    vu widest = vu_splat(0); /* As integers, NaN and whatever is behind the face are large. */
    FOR_EACH_VECTOR (v, work->vectors) {
        UNROLLED_FOR (uint32_t i = 0; i < 3; i++) {
            at[i] = (vf)(vector_at(from[i], v) ^ signs[i]);
        }
        set_projection(at, v, coords, out);
        coords->face[v] = vu_splat(number);
        widest = vu_max(widest | ((vu)at[2] & FLOAT_SIGN),
                        vu_max((vu)vf_abs(out->ratio[0][v]), (vu)vf_abs(out->ratio[1][v])));
    }
    coords->common_plane = number * rules->grid.plane_pitch;
    return vmask_all(vu_lt(widest, (vu)vf_splat(1)));
}

static void project_on_cube(const address_rules *rules, const packet *work, packet_coords *coords,
                            cube_projection *out) {
    const bool is_array = rules->is_array;
    const vu pitch = vu_splat(rules->grid.plane_pitch);
    FOR_EACH_VECTOR (v, work->vectors) {
        vf at[3];
        face_choice face = project(work, v, at);
        vu number = coords->face[v] = number_of(&face);
        coords->plane[v] = is_array ? coords->plane[v] + number * pitch : number * pitch;
        set_projection(at, v, coords, out);
    }
    weft_find_common_plane(work->vectors, coords);
}

/* A change d in the direction moves the position on the face by at most
 * |d| sqrt(1 + ratio_u^2 + ratio_v^2) / (2 distance), and the square of the major axis is at most
 * the sum of both derivatives' squares. That bound is far cheaper than the LOD. */
static bool cube_is_magnified(const address_rules *rules, const packet *work,
                              const cube_projection *cube) {
    const float margin = 1.01f, least = 0x1p-100f; /* against rounding, and against underflow */
    const float half_size = 0.5f * (float)rules->grid.size[0];
    for (size_t group = 0; group < count_groups(work); group++) {
        derivatives d = group_derivatives(work, 3, group);
        vf squares = vf_splat(least);
        UNROLLED_FOR (uint32_t axis = 0; axis < 3; axis++) {
            squares = vf_fma(d.x[axis], d.x[axis], vf_fma(d.y[axis], d.y[axis], squares));
        }
        squares *= margin * half_size * half_size;
        vmask magnifies = vu_eq(vu_splat(0), vu_splat(0));
        UNROLLED_FOR (uint32_t j = 0; j < 4; j++) {
            size_t v = 4 * group + j;
            if (!(work->vectors >> v & 1))
                continue;
            vf slant = vf_fma(cube->ratio[0][v], cube->ratio[0][v],
                              vf_fma(cube->ratio[1][v], cube->ratio[1][v], vf_splat(1)));
            vf bound = (vf)vu_shuffle_quads((vu)squares, vu_splat(j)) * slant;
            magnifies = vmask_and(magnifies, vf_lt(bound, cube->distance[v] * cube->distance[v]));
        }
        if (!vmask_all(magnifies))
            return false;
    }
    return true;
}

/* The quotient rule gives each lane's derivatives on its own face (D2). */
static void lod_on_cube(const address_rules *rules, const packet *work, const cube_projection *cube,
                        packet_coords *coords) {
    vf major_squared[PACKET_VECTORS];
    FOR_EACH_VECTOR (v, work->vectors) {
        vu number = coords->face[v];
        face_choice face = {vu_eq(number >> 1, vu_splat(1)), vi_lt(vi_splat(3), (vi)number),
                            number << 31};
        derivatives in_space = lane_derivatives(work, v), d;
        to_face(&face, in_space.x, d.x);
        to_face(&face, in_space.y, d.y);
        vf scale = 0.5f / cube->distance[v];
        UNROLLED_FOR (uint32_t i = 0; i < 2; i++) {
            d.x[i] = (d.x[i] - cube->ratio[i][v] * d.x[2]) * scale;
            d.y[i] = (d.y[i] - cube->ratio[i][v] * d.y[2]) * scale;
        }
        major_squared[v] = pixel_ellipse(2, rules, &d).major_squared;
    }
    uint32_t part_count = count_lod_parts(rules);
    FOR_EACH_VECTOR (v, work->vectors) {
        vu lod[LOD_PART_COUNT] = {0};
        set_lod(rules, work, v, isotropic_lod(major_squared[v]), lod, part_count, coords);
    }
}

void weft_locate_on_cube(const address_rules *rules, const packet *work, packet_coords *coords) {
    cube_projection cube;
    if (!rules->is_array && path_is_enabled(work->profile, PATH_ONE_FACE) &&
        project_on_one_face(rules, work, coords, &cube))
        count_path(work->profile, PATH_ONE_FACE, work->vectors);
    else
        project_on_cube(rules, work, coords, &cube);
    for (uint32_t i = 0; i < 2; i++)
        coords->position[i] = (const uint32_t *)coords->computed_position[i];
    if (!needs_lod(rules) || rules->lod_source != LOD_DERIVATIVES)
        return;
    if (has_lod_per_quad(rules, work) && magnifies_to_top(rules) &&
        path_is_enabled(work->profile, PATH_MAGNIFIED_CUBE) &&
        cube_is_magnified(rules, work, &cube)) {
        count_path(work->profile, PATH_MAGNIFIED_CUBE, work->vectors);
        return;
    }
    lod_on_cube(rules, work, &cube, coords);
    if (rules->kind != KIND_LOD)
        weft_find_common_mip(work->vectors, coords);
}
