/* The vector texture unit. It takes a packet of up to 256 lanes through one stage at a time, so
 * that each loop is short and the processor overlaps the loads of many vectors:
 *
 *   locate: face, slice, LOD -> for each mip and probe: address -> load and filter -> blend
 *
 * A "tap" is one texel read, and a "footprint" is the taps of one bilinear or point sample. Members
 * of a fetch group share every stage whose rules they have in common. The arithmetic is that of the
 * reference unit, where the rules are explained. Plain RGBA8 has two ways round the stages, for
 * upright and for turned packets. */
#ifndef WEFT_TEXTURE_KERNELS_KERNELS_H
#define WEFT_TEXTURE_KERNELS_KERNELS_H

#include "texture/kernels/packet.h"

/* Whether a vector has whole rows of four pixels, whose texels one load may bring. */
#define HAS_ROWS (SIMD_WIDTH > 4)

/* A window is a rectangle of texels, held in registers, that has all of a vector's taps. With fewer
 * lanes, picking a tap from one costs more than loading it. */
#define HAS_WINDOWS (SIMD_WIDTH == 16)
enum { WINDOW_SIDE = 8, WINDOW_TEXELS = WINDOW_SIDE * WINDOW_SIDE };
enum { FEWEST_WINDOWS = 6 }; /* The search costs as much as a few vectors gain. */

enum { TINY_MIP_TEXELS = 16 }; /* as many as vu_lookup_16 takes */

/* What the LOD decides, for each lane. */
typedef enum lod_part {
    LOD_MIPS,      /* the first, with the second's weight as its fraction */
    LOD_IS_LINEAR, /* a mask; only if the min and mag filters differ */
    LOD_PROBES,    /* floats, as are the spacings; only if anisotropic */
    LOD_SPACING_U,
    LOD_SPACING_V,
    LOD_PART_COUNT,
    LOD_LIMITED = LOD_MIPS, /* the lod instruction's results take the first two */
    LOD_BIASED
} lod_part;

enum { ANY_MIP = WEFT_MAX_MIPS };
#define ANY_PLANE UINT32_MAX

/* Where a packet's fetches land, before a mip's size is applied. */
typedef struct packet_coords {
    const uint32_t *position[3];
    vu computed_position[2][PACKET_VECTORS]; /* on a cube's face, or ld's x */
    vu face[PACKET_VECTORS];
    /* The index of the first texel of the slice, face or sample: of every lane, or ANY_PLANE. */
    uint32_t common_plane;
    vu plane[PACKET_VECTORS];               /* only with ANY_PLANE */
    uint32_t mip;                           /* the first mip of every lane, or ANY_MIP */
    vu lod[LOD_PART_COUNT][PACKET_VECTORS]; /* LOD_MIPS only with ANY_MIP */
    bool has_common_offset;                 /* gather4_po's are the same in every lane */
    int32_t common_offset[3];
    vector_set blended;            /* those that read a second mip */
    vf mip_weight[PACKET_VECTORS]; /* the second's; only in those vectors */
} packet_coords;

/* Bit t of a lane's `tap_flags` says that tap t is outside; bit CORNER_FLAGS + t, that it is a
 * cube's missing corner. Either still has the index of a real texel. */
enum { CORNER_FLAGS = 4 };

/* Sets of taps, as bits of footprints.tap_flags. */
enum {
    FIRST_TAP = 0x1,
    LEFT_TAPS = 0x5,
    RIGHT_TAPS = 0xa,
    TOP_TAPS = 0x3,
    BOTTOM_TAPS = 0xc,
    ALL_TAPS = 0xf
};

/* The texels of each vector: tap t is (t & 1) to the right and (t >> 1) down. A point sample or a
 * load has only tap 0. */
typedef struct footprints {
    /* Outside this set each odd tap is the texel after the even one, and its index is
     * not stored. */
    vector_set split;
    vector_set flagged; /* only these have `tap_flags`; they are split too */
    /* Their lower taps are `row_pitch` texels on, and need no index. */
    vector_set on_one_mip;
    uint32_t row_pitch;
    int32_t to_next_packet; /* the likely change in an index, for prefetching */
    /* When a texture is not turned on the screen, each row of four pixels reads from one row of
     * texels, which one load brings. Only these vectors have `column`, each lane's distance from
     * the texel of its row's first lane. */
    vector_set in_rows;
    /* Those on one mip whose taps fit in a window. */
    vector_set in_window;
    vector_set on_centres; /* bilinear ones whose first taps have all the weight */
    vector_set outside;    /* only of a load: those with every lane out of bounds, and no taps */
    /* Those with four indices, on a mip of so few texels that registers hold it from `mip_start`.
     */
    vector_set on_tiny_mip;
    uint32_t mip_start;
    /* Only these have `is_reversed`, a mask of the lanes in a mirrored repeat. There, the stored
     * index is the odd tap's and the even tap follows it. No such vector is in `in_rows`. */
    vector_set mirrored;
    ptrdiff_t shift; /* added to every index */
    fetch_profile *profile;
    uint32_t window_corner[PACKET_VECTORS],
        window_index[PACKET_VECTORS]; /* its address and index */
    vu address[PACKET_VECTORS];       /* for windows: tap 0's x in the low half, y in the high */
    vu index[4][PACKET_VECTORS];
    vu fraction[2][PACKET_VECTORS]; /* the low byte is the odd or lower taps' weight, in 256ths */
    vu column[PACKET_VECTORS];
    vu tap_flags[PACKET_VECTORS];
    vu is_reversed[PACKET_VECTORS];
} footprints;

/* One probe on one mip: a footprint for each lane of `vectors`. Only anisotropy adds probes. */
typedef struct mip_probe {
    vector_set vectors;
    bool is_second_mip;
    const uint32_t *position[3];
    const vf *weights; /* by which it is mixed into the results; NULL to overwrite them */
} mip_probe;

/* A volume has a second layer of footprints behind the first. */
typedef struct footprint_layers {
    footprints near, far;
    vf far_weight[PACKET_VECTORS];
} footprint_layers;

/* words[w][v][t] is word w of vector v's tap t. */
typedef struct stored_texels {
    vu words[4][PACKET_VECTORS][4];
} stored_texels;

/* Where filtered texels go. */
typedef struct destination {
    uint32_t *channels[4]; /* NULL: not wanted. A filtered comparison has only the first. */
    const uint32_t *references;
} destination;

ALWAYS_INLINE void find_destination(const packet *work, const member_plan *member,
                                    destination *out) {
    out->references = work->operands[member->state.reference];
    UNROLLED_FOR (uint32_t c = 0; c < 4; c++) {
        out->channels[c] = result_lanes(work, member, c);
    }
}

/* Serves `member` and the others that have the same rules. */
typedef void fetch_fn(const packet *work, const member_plan *member);

#define weft_locate SIMD_NAME(weft_locate)
#define weft_locate_on_cube SIMD_NAME(weft_locate_on_cube)
#define weft_locate_loads SIMD_NAME(weft_locate_loads)
#define weft_address_inside SIMD_NAME(weft_address_inside)
#define weft_address_shared SIMD_NAME(weft_address_shared)
#define weft_address_any_mips SIMD_NAME(weft_address_any_mips)
#define weft_address_one_mip SIMD_NAME(weft_address_one_mip)
#define weft_filter_comparison SIMD_NAME(weft_filter_comparison)
#define weft_filter_bytes SIMD_NAME(weft_filter_bytes)
#define weft_find_common_mip SIMD_NAME(weft_find_common_mip)
#define weft_find_common_plane SIMD_NAME(weft_find_common_plane)
#define weft_address_seams SIMD_NAME(weft_address_seams)
#define weft_address_edges SIMD_NAME(weft_address_edges)
#define weft_filter SIMD_NAME(weft_filter)
#define weft_filter_generic SIMD_NAME(weft_filter_generic)
#define weft_filter_comparison_blur SIMD_NAME(weft_filter_comparison_blur)
#define weft_filter_blur SIMD_NAME(weft_filter_blur)
#define weft_filter_magnified_srgb SIMD_NAME(weft_filter_magnified_srgb)
#define weft_gather_taps SIMD_NAME(weft_gather_taps)
#define weft_exclude_clamped SIMD_NAME(weft_exclude_clamped)
#define weft_mix_into SIMD_NAME(weft_mix_into)
#define weft_load_taps SIMD_NAME(weft_load_taps)
#define weft_sample_turned SIMD_NAME(weft_sample_turned)
#define weft_sample_upright SIMD_NAME(weft_sample_upright)
#define weft_run_sample SIMD_NAME(weft_run_sample)
#define weft_run_lod SIMD_NAME(weft_run_lod)
#define weft_run_load_words SIMD_NAME(weft_run_load_words)

/* Finds each lane's cube face, slice and LOD. */
void weft_locate(const address_rules *rules, const packet *work, packet_coords *coords);
/* The same for ld and ld2dms, whose mip, slice and sample are operands. */
void weft_locate_loads(const address_rules *rules, const packet *work, packet_coords *coords);

/* Fill in `mip`, `blended` and `mip_weight` from LOD_MIPS, and `common_plane` from `plane`. */
void weft_find_common_mip(vector_set vectors, packet_coords *coords);
void weft_find_common_plane(vector_set vectors, packet_coords *coords);

/* These two go round the stages, for members that `are_bytes`. Each gives the vectors whose results
 * it has finished. The first also does weft_locate's work; the second comes after that. */
vector_set weft_sample_upright(const packet *work, const member_plan *member,
                               packet_coords *coords);
vector_set weft_sample_turned(const packet *work, const member_plan *first,
                              const packet_coords *coords, vector_set vectors);

/* Starts `taps` afresh with the vectors that lie wholly inside their mips, and gives them. */
vector_set weft_address_inside(const member_plan *member, const packet_coords *coords,
                               const mip_probe *probe, footprint_layers *taps);

/* As weft_address_inside for the least offset among the members that have `member`'s rules, and
 * only for vectors that stay inside with each of the others'. Gives none unless all lanes are on
 * one `mip`, where offsets move every index alike. */
vector_set weft_address_shared(const member_plan *member, const packet_coords *coords,
                               const mip_probe *probe, footprint_layers *taps, uint32_t *mip);

/* Adds to `taps` any other `vectors`, applying the address modes to each tap. */
void weft_address_edges(const fetch_state *state, const packet *work, const packet_coords *coords,
                        const mip_probe *probe, vector_set vectors, footprint_layers *taps);

/* Uses the member's own class where it can, and the generic filter where it cannot. */
void weft_filter(const member_plan *member, const footprints *taps, vector_set vectors,
                 const vf *weights, const destination *out);
/* The same for bilinear samples of CLASS_BYTES_4 that have no flags. */
void weft_filter_bytes(const member_plan *member, const footprints *taps, vector_set vectors,
                       const vf *weights, const destination *out);
/* The same for a member that `filters_depths`. */
void weft_filter_comparison(const fetch_state *state, const footprints *taps, vector_set vectors,
                            const vf *weights, const destination *out);
/* As weft_filter, for any format and rule. */
void weft_filter_generic(const fetch_state *state, const footprints *taps, vector_set vectors,
                         const vf *weights, const destination *out);
/* gather4: each tap becomes a channel of the result. */
void weft_gather_taps(const fetch_state *state, const footprints *taps, vector_set vectors,
                      const destination *out);

/* Gives the result out of bounds to the lanes whose clamp operand is past the last mip (V2). */
void weft_exclude_clamped(const packet *work, const member_plan *member);

/* Overwrites the results of all the members that make up `first`'s blur, from the addresses of
 * weft_address_shared on a mip `pitch` texels wide. Gives the vectors that it could do. */
vector_set weft_filter_blur(const member_plan *first, const footprints *taps, size_t pitch,
                            const destination *out);

/* The same for members that filter depths, where it can do any `vectors`. */
void weft_filter_comparison_blur(const member_plan *first, const footprints *taps,
                                 vector_set vectors, size_t pitch, const destination *out);

/* As weft_filter, for bilinear sRGB. Gives the vectors that it could do. */
vector_set weft_filter_magnified_srgb(const member_plan *member, const footprints *taps,
                                      vector_set vectors, const vf *weights,
                                      const destination *out);

/* Mixes the channels of `from` into those of `out`. */
void weft_mix_into(reduction how, const destination *from, vector_set vectors, const vf *weights,
                   const destination *out);

/* Loads the first tap of `vectors`, or all four, wherever they lie, without decoding them. */
void weft_load_taps(const fetch_state *state, const footprints *taps, vector_set vectors,
                    bool is_linear, stored_texels *out);

fetch_fn weft_run_sample, weft_run_lod, weft_run_load_words;

#endif
