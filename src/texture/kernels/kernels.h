/* The vector texture unit. It takes a chunk of vectors through one stage at a time, so that each
 * loop is short and the processor overlaps the loads of many vectors:
 *
 *   locate (face, slice, LOD) -> for each mip and probe: address -> filter, blending into the
 * result
 *
 * Members of a group share every stage whose rules they have in common. The arithmetic is that of
 * the reference unit, where the rules are explained. */
#ifndef WEFT_TEXTURE_KERNELS_KERNELS_H
#define WEFT_TEXTURE_KERNELS_KERNELS_H

#include "simd/lookup.h"
#include "texture/plan.h"

enum { CHUNK_VECTORS = 16, CHUNK_LANES = CHUNK_VECTORS * SIMD_WIDTH };

/* Bit n stands for vector n of a chunk. */
typedef uint32_t vector_set;

#define FOR_EACH_VECTOR(v, set)                                                      \
    for (size_t rest = (set), v = 0; rest && (v = (size_t)__builtin_ctzll(rest), 1); \
         rest &= rest - 1)

typedef struct chunk {
    vector_set vectors; /* those with an active lane */
    bool uses_quads, has_min_lod;
    const uint32_t *operands[FETCH_OPERAND_COUNT]; /* zeros where not given */
    uint32_t *const *results;                      /* of the whole batch */
    uint32_t first_lane;
} chunk;

ALWAYS_INLINE vu vector_at(const uint32_t *lanes, size_t v) {
    return vu_load(lanes + v * SIMD_WIDTH);
}

ALWAYS_INLINE void set_vector(uint32_t *lanes, size_t v, vu value) {
    vu_store(lanes + v * SIMD_WIDTH, value);
}

/* NULL unless the member computes that result. */
ALWAYS_INLINE uint32_t *result_lanes(const chunk *work, const member_plan *member, uint32_t c) {
    return member->computed >> c & 1 ? work->results[member->first_result + c] + work->first_lane
                                     : NULL;
}

ALWAYS_INLINE vu vu_mip_size(uint32_t size, vu mip) {
    return vu_max(vu_splat(size) >> mip, vu_splat(1));
}

ALWAYS_INLINE void swap_where(vu mask, vu *a, vu *b) {
    vu change = (*a ^ *b) & mask;
    *a ^= change;
    *b ^= change;
}

ALWAYS_INLINE vf weight_of(vu fraction) {
    return vf_from_int((vi)fraction) * (1.0f / FRACTION_ONE);
}

/* What the LOD decides, for each lane. */
typedef enum lod_part {
    LOD_MIPS,      /* the first, with the second's weight as its fraction */
    LOD_IS_LINEAR, /* a mask; only if the min and mag filters differ */
    LOD_PROBES,    /* floats, as are the steps; only if anisotropic */
    LOD_STEP_U,
    LOD_STEP_V,
    LOD_PART_COUNT,
    LOD_LIMITED = LOD_MIPS, /* the lod instruction's results take the first places */
    LOD_BIASED
} lod_part;

enum { ANY_MIP = MAX_MIPS };

/* Where a chunk's fetches land. */
typedef struct site {
    const uint32_t *position[3];
    vu own_position[2][CHUNK_VECTORS]; /* where the operands will not do */
    vu face[CHUNK_VECTORS];
    bool has_planes;
    vu plane[CHUNK_VECTORS]; /* the index of the first texel of the slice, face or sample */
    vu lod[LOD_PART_COUNT][CHUNK_VECTORS];
    uint32_t mip; /* the first mip of every lane, or ANY_MIP */
} site;

/* Bit t of a lane's `marks` says that tap t is outside; bit CORNER_MARKS + t, that it is a cube's
 * missing corner. Either still has the index of a real texel. */
enum { CORNER_MARKS = 4 };

/* The texels of each vector: tap t is (t & 1) to the right and (t >> 1) down. A point sample or a
 * load has only tap 0. */
typedef struct footprints {
    /* Outside this set each odd tap is the texel after the even one, and its index is
     * not stored. */
    vector_set split;
    vector_set marked; /* only these have `marks`; they are split too */
    /* When a texture is not turned on the screen, each of a vector's two rows of pixels reads from
     * a run of texels so short that one load brings it. Only these vectors have `place_in_run`. */
    vector_set in_runs;
    /* Only these have `is_reversed`, a mask of the lanes in a mirrored repeat. There, the stored
     * index is the odd tap's and the even tap follows it. No such lane is in a run. */
    vector_set mirrored;
    ptrdiff_t shift; /* added to every index */
    vu index[4][CHUNK_VECTORS];
    vu fraction[2][CHUNK_VECTORS]; /* in 256ths */
    vu place_in_run[CHUNK_VECTORS];
    vu marks[CHUNK_VECTORS];
    vu is_reversed[CHUNK_VECTORS];
} footprints;

/* One footprint for each lane of `vectors`. */
typedef struct pass {
    vector_set vectors;
    bool is_second_mip;
    const uint32_t *position[3];
    const vf *weights; /* by which it is mixed into the results; NULL to overwrite them */
} pass;

/* A volume has a second layer of footprints behind the first. */
typedef struct layers {
    footprints near, far;
    vf far_weight[CHUNK_VECTORS];
} layers;

/* words[w][v][t] is word w of vector v's tap t. */
typedef struct stored_texels {
    vu words[4][CHUNK_VECTORS][4];
} stored_texels;

/* Where filtered texels go. */
typedef struct destination {
    uint32_t *channels[4]; /* NULL: not wanted. A filtered comparison has only the first. */
    const uint32_t *references;
} destination;

ALWAYS_INLINE void find_destination(const chunk *work, const member_plan *member,
                                    destination *out) {
    out->references = work->operands[member->state.reference];
    UNROLLED_FOR (uint32_t c = 0; c < 4; c++) {
        out->channels[c] = result_lanes(work, member, c);
    }
}

/* Gathers a set of vectors with no step through scalar code: each lane of `tally` has the bits of
 * the vectors in which it was chosen. */
ALWAYS_INLINE vu tally_vector(vu tally, vmask chosen, size_t v) {
    return vu_select(chosen, tally | 1u << v, tally);
}

/* The vectors in which any lane was chosen. */
ALWAYS_INLINE vector_set in_any_lane(vu tally) {
    UNROLLED_FOR (uint32_t step = SIMD_WIDTH / 2; step > 0; step /= 2) {
        tally |= vu_permute(tally, vu_lane_numbers() ^ step);
    }
    return tally[0];
}

/* The first lane of each lane's row of pixels. */
ALWAYS_INLINE vu row_leaders(vu values) {
    return vu_permute(values, vu_lane_numbers() & 2);
}

/* Serves `member` and the others that have the same rules. */
typedef void fetch_fn(const chunk *work, const member_plan *member);

#define weft_locate SIMD_NAME(weft_locate)
#define weft_locate_loads SIMD_NAME(weft_locate_loads)
#define weft_address_inside SIMD_NAME(weft_address_inside)
#define weft_address_shared SIMD_NAME(weft_address_shared)
#define weft_address_edges SIMD_NAME(weft_address_edges)
#define weft_filter SIMD_NAME(weft_filter)
#define weft_filter_generally SIMD_NAME(weft_filter_generally)
#define weft_filter_patches SIMD_NAME(weft_filter_patches)
#define weft_filter_short_srgb_runs SIMD_NAME(weft_filter_short_srgb_runs)
#define weft_gather_taps SIMD_NAME(weft_gather_taps)
#define weft_exclude_clamped SIMD_NAME(weft_exclude_clamped)
#define weft_mix_into SIMD_NAME(weft_mix_into)
#define weft_load_texels SIMD_NAME(weft_load_texels)
#define weft_run_sample SIMD_NAME(weft_run_sample)
#define weft_run_lod SIMD_NAME(weft_run_lod)
#define weft_run_load_words SIMD_NAME(weft_run_load_words)

void weft_locate(const address_rules *rules, const chunk *work, site *place);
void weft_locate_loads(const address_rules *rules, const chunk *work, site *place);

/* Starts `taps` afresh with the vectors that lie wholly inside their mips, and gives them. */
vector_set weft_address_inside(const fetch_state *state, const site *place, const pass *step,
                               layers *taps);

/* As weft_address_inside for the least offset among the members that have `member`'s rules, and
 * only for vectors that stay inside with each of the others'. Gives none unless all lanes are on
 * one `mip`, where offsets move every index alike. */
vector_set weft_address_shared(const member_plan *member, const site *place, const pass *step,
                               layers *taps, uint32_t *mip);

/* Adds any other `vectors`. */
void weft_address_edges(const fetch_state *state, const chunk *work, const site *place,
                        const pass *step, vector_set vectors, layers *taps);

/* Uses the member's own class where it can, and the general filter where it cannot. */
void weft_filter(const member_plan *member, const footprints *taps, vector_set vectors,
                 const vf *weights, const destination *out);
void weft_filter_generally(const fetch_state *state, const footprints *taps, vector_set vectors,
                           const vf *weights, const destination *out);
void weft_gather_taps(const fetch_state *state, const footprints *taps, vector_set vectors,
                      const destination *out);

/* Gives the result out of bounds to the lanes whose clamp operand is past the last mip (V2). */
void weft_exclude_clamped(const chunk *work, const member_plan *member);

/* Overwrites the results of all the members that share `first`'s patch, from the addresses of
 * weft_address_shared on a mip `pitch` texels wide. Gives the vectors that it could do. */
vector_set weft_filter_patches(const member_plan *first, const footprints *taps, size_t pitch,
                               const destination *out);

/* As weft_filter, for bilinear sRGB. Gives the vectors that it could do. */
vector_set weft_filter_short_srgb_runs(const member_plan *member, const footprints *taps,
                                       vector_set vectors, const vf *weights,
                                       const destination *out);

/* Mixes the channels of `from` into those of `out`. */
void weft_mix_into(reduction how, const destination *from, vector_set vectors, const vf *weights,
                   const destination *out);

void weft_load_texels(const fetch_state *state, const footprints *taps, vector_set vectors,
                      stored_texels *out);

fetch_fn weft_run_sample, weft_run_lod, weft_run_load_words;

#endif
