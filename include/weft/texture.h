/* The texture unit: views, samplers, and fetches that need no shader. */
#ifndef WEFT_TEXTURE_H
#define WEFT_TEXTURE_H

#include <weft/image.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Zeroed, a view shows the whole texture as it is. A count of 0 means all the rest. */
typedef struct weft_view_desc {
    weft_shape shape; /* UNKNOWN: the texture's */
    /* UNKNOWN: the texture's; a buffer without one is raw or structured. Of a planar video format
     * it picks the plane, luma by default, and the view has that plane's size. */
    weft_format format;
    uint32_t first_mip, mips;
    uint32_t first_slice, slices;
    float min_lod;                    /* the resource's clamp, counted from the texture's top mip */
    uint32_t first_element, elements; /* of a buffer; a raw buffer's elements are 4 bytes */
    uint32_t stride;                  /* not 0: a structured buffer, with elements of this size */
    /* Since 1.1: */
    /* Part of a volume's depth in `first_mip`, which is then the view's only mip. Both stay 0 in
     * the description of a view that gave neither. */
    uint32_t first_depth_slice, depth_slices;
    uint64_t reserved[3];
} weft_view_desc;

/* How a shader or a draw sees a texture: as a resource, an unordered-access view or a target. */
typedef struct weft_view weft_view;

/* `desc` may be NULL. */
WEFT_API weft_status weft_view_create(weft_texture *texture, const weft_view_desc *desc,
                                      weft_view **view, weft_error *error);
WEFT_API void weft_view_destroy(weft_view *view);

/* The description with its defaults filled in. */
WEFT_API const weft_view_desc *weft_view_describe(const weft_view *view);

/* Reads a region back as ld would: four floats for each texel, or integers if weft_format_type says
 * so, row after row. `capacity` counts the room in `texels`. `region` may be NULL; it counts from
 * the view's first mip and slice, and a typed buffer in elements. The view's min_lod is ignored.
 * Since 1.1. */
WEFT_API weft_status weft_view_read(const weft_view *view, const weft_region *region,
                                    weft_vec4 *texels, size_t capacity, weft_error *error);

/* Makes each of the view's mips after the first from the one above, in place, in the view's format
 * and slices, as weft_texture_generate_mips would. It is a job, like weft_clear. Since 1.1. */
WEFT_API weft_status weft_view_generate_mips(weft_view *view, weft_error *error);

/* D3D11_FILTER's bits: join them with |, or use any D3D11_FILTER value. */
enum {
    WEFT_FILTER_POINT = 0,
    WEFT_FILTER_MIP_LINEAR = 0x01,
    WEFT_FILTER_MAG_LINEAR = 0x04,
    WEFT_FILTER_MIN_LINEAR = 0x10,
    WEFT_FILTER_LINEAR = 0x15,
    WEFT_FILTER_ANISOTROPIC = 0x55,
    WEFT_FILTER_COMPARISON = 0x80,
    WEFT_FILTER_MINIMUM = 0x100,
    WEFT_FILTER_MAXIMUM = 0x180
};

typedef enum weft_address {
    WEFT_ADDRESS_DEFAULT = 0, /* clamp */
    WEFT_ADDRESS_WRAP = 1,
    WEFT_ADDRESS_MIRROR = 2,
    WEFT_ADDRESS_CLAMP = 3,
    WEFT_ADDRESS_BORDER = 4,
    WEFT_ADDRESS_MIRROR_ONCE = 5
} weft_address;

typedef enum weft_compare {
    WEFT_COMPARE_DEFAULT = 0, /* each use says what this means */
    WEFT_COMPARE_NEVER = 1,
    WEFT_COMPARE_LESS = 2,
    WEFT_COMPARE_EQUAL = 3,
    WEFT_COMPARE_LESS_EQUAL = 4,
    WEFT_COMPARE_GREATER = 5,
    WEFT_COMPARE_NOT_EQUAL = 6,
    WEFT_COMPARE_GREATER_EQUAL = 7,
    WEFT_COMPARE_ALWAYS = 8
} weft_compare;

/* Zeroed: point filtering, clamped, with every mip in reach. */
typedef struct weft_sampler {
    uint32_t filter;
    weft_address address[3];
    float lod_bias;
    float min_lod, max_lod; /* each counts only with its flag, since 0 is a useful limit */
    bool has_min_lod, has_max_lod;
    uint32_t max_anisotropy; /* 1 to 16; 0 means 16 */
    weft_compare compare;    /* DEFAULT: less or equal */
    float border[4];
    bool no_mipmaps;        /* read the top mip alone, as Direct3D 9's MIPFILTER = NONE */
    bool srgb;              /* Direct3D 9's SRGBTEXTURE */
    bool reference_rules;   /* texldl picks and blends mips to the letter of Microsoft's page */
    bool truncate_point;    /* point sampling truncates where it would round to 1/256 texel */
    uint32_t max_mip_level; /* Direct3D 9's MAXMIPLEVEL: the most detailed mip allowed */
    /* Since 1.1: */
    /* Direct3D 9's FETCH4: a 2D texture of one channel gives four texels in place of one. */
    bool fetch4;
    uint64_t reserved[3];
} weft_sampler;

/* The instructions that read a texture or ask about one. */
typedef enum weft_fetch_op {
    WEFT_FETCH_SAMPLE = 0,
    WEFT_FETCH_SAMPLE_B = 1,
    WEFT_FETCH_SAMPLE_L = 2,
    WEFT_FETCH_SAMPLE_D = 3,
    WEFT_FETCH_SAMPLE_C = 4,
    WEFT_FETCH_SAMPLE_C_LZ = 5,
    WEFT_FETCH_GATHER4 = 6,
    WEFT_FETCH_GATHER4_C = 7,
    WEFT_FETCH_GATHER4_PO = 8,
    WEFT_FETCH_GATHER4_PO_C = 9,
    WEFT_FETCH_LOD = 10,
    WEFT_FETCH_LD = 11,
    WEFT_FETCH_LD2DMS = 12,
    WEFT_FETCH_LD_RAW = 13,
    WEFT_FETCH_LD_STRUCTURED = 14,
    WEFT_FETCH_RESINFO = 15,
    WEFT_FETCH_BUFINFO = 16,
    WEFT_FETCH_SAMPLEINFO = 17,
    WEFT_FETCH_SAMPLEPOS = 18
} weft_fetch_op;

/* The mnemonic, such as "sample_l"; NULL past the last. */
WEFT_API const char *weft_fetch_op_name(weft_fetch_op op);

/* An instruction, and what is bound to it. */
typedef struct weft_fetch_desc {
    weft_fetch_op op;
    const weft_view *view;       /* NULL: an empty slot */
    const weft_sampler *sampler; /* NULL: Direct3D's default sampler */
    int32_t offset[3];           /* in texels, -8 to 7 */
    uint32_t gather_channel;     /* 0 to 3 */
    /* Direct3D 9's rules: SAMPLE, SAMPLE_B, SAMPLE_L and SAMPLE_D are then texld, texldb, texldl
     * and texldd. */
    bool direct3d9;
    uint64_t reserved[4];
} weft_fetch_desc;

/* The operands of one fetch. Those that the instruction lacks are ignored. */
typedef struct weft_fetch_input {
    /* As in the shader's register: coordinates, then the slice. They are floats, but integers
     * for the ld family. ld has its mip in [3]; ld_raw has a byte offset in [0], and
     * ld_structured an element in [0] and a byte offset in [1]. */
    weft_vec4 address;
    union {
        float lod;       /* sample_l */
        float bias;      /* sample_b */
        float reference; /* comparisons */
        uint32_t sample; /* ld2dms, samplepos */
        uint32_t mip;    /* resinfo */
    };
    float ddx[3], ddy[3]; /* the coordinates' change per pixel, wherever a LOD is computed */
    int32_t offset[2];    /* gather4_po */
    float min_lod; /* the sample forms' clamp, from the view's first mip; 0 changes nothing */
    uint64_t reserved[2];
} weft_fetch_input;

/* Makes one fetch. resinfo, bufinfo and sampleinfo give integers; the rest give the format's type.
 * Any number of threads may fetch at once. The first fetch from a compressed texture decodes it,
 * which may fail with WEFT_ERROR_MEMORY. */
WEFT_API weft_status weft_fetch(const weft_fetch_desc *desc, const weft_fetch_input *input,
                                weft_vec4 *result, weft_error *error);

/* The operands and results of many fetches: an array of 32-bit elements for each component, at
 * any alignment. A NULL operand is zero, and a NULL result is not computed. */
typedef struct weft_fetch_arrays {
    size_t count;
    const void *address[4];
    const void *scalar; /* lod, bias, reference, sample or mip */
    /* If all are NULL, sample, sample_b, sample_c and lod take each four fetches as a 2x2 quad of
     * pixels, top row first, and `count` must be a multiple of four. */
    const float *ddx[3], *ddy[3];
    const int32_t *offset[2];
    const float *min_lod;
    void *result[4];
    size_t operand_stride, result_stride; /* bytes between elements; 0 means 4 */
    uint64_t reserved[4];
} weft_fetch_arrays;

/* Gives the bits that weft_fetch would, many times faster, on the calling thread. */
WEFT_API weft_status weft_fetch_batch(const weft_fetch_desc *desc, const weft_fetch_arrays *arrays,
                                      weft_error *error);

#ifdef __cplusplus
}
#endif
#endif
