/* A packet of lanes, sets of its vectors, and small helpers that every stage uses. */
#ifndef WEFT_TEXTURE_KERNELS_PACKET_H
#define WEFT_TEXTURE_KERNELS_PACKET_H

#include "simd/bytes.h"
#include "texture/plan.h"
#include "texture/profile.h"

enum { PACKET_VECTORS = SIMD_WIDTH == 8 ? 32 : 16, PACKET_LANES = PACKET_VECTORS * SIMD_WIDTH };

/* Bit n stands for vector n of a packet. */
typedef uint32_t vector_set;

#define ALL_VECTORS (UINT32_MAX >> (32 - PACKET_VECTORS))

/* `set` must not be empty. */
ALWAYS_INLINE size_t first_vector(vector_set set) {
    return (size_t)__builtin_ctz(set);
}

ALWAYS_INLINE size_t last_vector(vector_set set) {
    return 31 - (size_t)__builtin_clz(set);
}

#define FOR_EACH_VECTOR(v, set)                                                      \
    for (size_t rest = (set), v = 0; rest && (v = (size_t)__builtin_ctzll(rest), 1); \
         rest &= rest - 1)

/* The part of a batch that goes through the stages together. */
typedef struct packet {
    vector_set vectors; /* those with an active lane */
    bool uses_quads, has_min_lod;
    const uint32_t *operands[FETCH_OPERAND_COUNT]; /* zeros where not given */
    uint32_t *const *results;                      /* of the whole batch */
    uint32_t first_lane;
    fetch_profile *profile;
} packet;

/* Vector `v` of an array of lanes. */
ALWAYS_INLINE vu vector_at(const uint32_t *lanes, size_t v) {
    return vu_load(lanes + v * SIMD_WIDTH);
}

ALWAYS_INLINE void set_vector(uint32_t *lanes, size_t v, vu value) {
    vu_store(lanes + v * SIMD_WIDTH, value);
}

/* Whether all the lanes of `vectors`, which must not be empty, have the same bits as the first. */
ALWAYS_INLINE bool is_uniform(const uint32_t *lanes, vector_set vectors, uint32_t *first) {
    *first = lanes[first_vector(vectors) * SIMD_WIDTH];
    vu differences = vector_at(lanes, last_vector(vectors)) ^ *first;
    if (!vmask_all(vu_eq(differences, vu_splat(0))))
        return false;
    FOR_EACH_VECTOR (v, vectors)
        differences |= vector_at(lanes, v) ^ *first;
    return vmask_all(vu_eq(differences, vu_splat(0)));
}

/* Lane j of each quad of pixels[p] is pixel p of that quad in vector 4 * group + j. An idle vector
 * may hold anything, or not exist, so one of the active `vectors` stands in for it. */
ALWAYS_INLINE void load_group(const uint32_t *lanes, vector_set vectors, size_t group,
                              vf pixels[4]) {
    vu members[4];
    if (__builtin_expect(~vectors >> 4 * group & 0xf, false)) {
        UNROLLED_FOR (size_t j = 0; j < 4; j++) {
            size_t v = 4 * group + j;
            members[j] = vector_at(lanes, vectors >> v & 1 ? v : first_vector(vectors));
        }
    } else {
        UNROLLED_FOR (size_t j = 0; j < 4; j++) {
            members[j] = vector_at(lanes, 4 * group + j);
        }
    }
    vu transposed[4];
    vu_transpose_quads(members, transposed);
    UNROLLED_FOR (int p = 0; p < 4; p++) {
        pixels[p] = (vf)transposed[p];
    }
}

/* NULL unless the member computes that result. */
ALWAYS_INLINE uint32_t *result_lanes(const packet *work, const member_plan *member, uint32_t c) {
    return member->computed >> c & 1 ? work->results[member->first_result + c] + work->first_lane
                                     : NULL;
}

/* Gives all of `vectors` the results of the first. */
static inline void repeat_first_vector(const packet *work, const member_plan *member,
                                       vector_set vectors) {
    for (uint32_t c = 0; c < 4; c++) {
        uint32_t *result = result_lanes(work, member, c);
        if (!result)
            continue;
        const vu value = vector_at(result, first_vector(vectors));
        FOR_EACH_VECTOR (v, vectors)
            set_vector(result, v, value);
    }
}

ALWAYS_INLINE vu vu_mip_size(uint32_t size, vu mip) {
    return vu_max(vu_splat(size) >> mip, vu_splat(1));
}

/* A mip's size in 256ths of a texel. */
ALWAYS_INLINE vf subtexels_across(vu size) {
    return vf_from_int((vi)(size << FRACTION_BITS));
}

ALWAYS_INLINE void swap_where(vu mask, vu *a, vu *b) {
    vu change = (*a ^ *b) & mask;
    *a ^= change;
    *b ^= change;
}

ALWAYS_INLINE uint32_t as_halves(uint32_t low, uint32_t high) {
    return low | high << 16;
}

/* The fraction of a fixed-point number. */
ALWAYS_INLINE vf weight_of(vu fixed) {
    return vf_from_int((vi)(fixed & FRACTION_MASK)) * (1.0f / FRACTION_ONE);
}

/* Builds a vector_set without leaving the vector registers: each `chosen` lane of `votes` gets
 * the bit of vector `v`. */
ALWAYS_INLINE vu vote_for_vector(vu votes, vmask chosen, size_t v) {
    return vu_select(chosen, votes | 1u << v, votes);
}

/* The vectors that any lane voted for. */
ALWAYS_INLINE vector_set voted_vectors(vu votes) {
    UNROLLED_FOR (uint32_t distance = SIMD_WIDTH / 2; distance > 0; distance /= 2) {
        votes |= vu_permute(votes, vu_lane_numbers() ^ distance);
    }
    return votes[0];
}

/* Gives each lane the value of the first lane in its row of pixels. */
ALWAYS_INLINE vu first_in_row(vu values) {
    return vu_permute(values, vu_lane_numbers() & (ROW_LANES | 2));
}

#endif
