/* The one table of formats, and conversion of single texels by it. */
#ifndef WEFT_FORMAT_FORMAT_H
#define WEFT_FORMAT_FORMAT_H

#include <weft/format.h>

typedef enum field_type {
    FIELD_NONE = WEFT_CHANNEL_NONE,
    FIELD_UNORM = WEFT_CHANNEL_UNORM,
    FIELD_SNORM = WEFT_CHANNEL_SNORM,
    FIELD_SRGB = WEFT_CHANNEL_SRGB, /* 8 bits; SRGBTEXTURE's narrower ones are read as 8 */
    FIELD_UINT = WEFT_CHANNEL_UINT,
    FIELD_SINT = WEFT_CHANNEL_SINT,
    FIELD_FLOAT = WEFT_CHANNEL_FLOAT /* 32, 16, 11 or 10 bits */
} field_type;

/* A run of bits in a texel. It never crosses a 32-bit word. */
typedef struct format_field {
    uint8_t type; /* field_type */
    uint8_t offset, bits;
} format_field;

typedef enum format_layout {
    LAYOUT_PLAIN,    /* `channels` says it all; a texel has 1, 2, 4, 8, 12 or 16 bytes */
    LAYOUT_ENCODED,  /* see format/decode.h; `channels` places each in a decoded texel */
    LAYOUT_TYPELESS, /* can be stored, and read through a view of another format */
    LAYOUT_VIDEO     /* likewise, but only by a few; with no bytes, it is refused by name */
} format_layout;

typedef struct format_info {
    const char *name;
    weft_format format;
    format_layout layout;
    uint8_t block_width, block_height, block_bytes; /* a plain format's block is one texel */
    /* Where R, G, B and A come from. Luminance names one field three times. */
    format_field channels[4];
    uint8_t absent_ones; /* bit n: channel n reads 1 rather than 0 when it is FIELD_NONE */
    float range[2]; /* of the colour of a format that decodes to wider floats; otherwise zeros */
    bool is_depth;  /* a depth target's format; the depth is channel 0 */
    bool is_readable_depth; /* Direct3D 9 samples its depth, where others are shadow maps */
    format_field stencil;   /* of a depth format; a shader reads it through another view */
    weft_format family;     /* shared by the formats that may view each other's texels */
    weft_format reads_as;   /* encoded: the plain format it decodes to; typeless: its usual view */
    weft_format chroma_reads_as; /* of a planar format, where `reads_as` views the luma */
} format_info;

enum { MAX_TEXEL_BYTES = 16 };

/* An SNORM field's two lowest codes are both -1, but in L6V5U5 only the lowest is (Wine's
 * test_signed_formats). */
static inline bool has_extra_negative_step(format_field field) {
    return field.type == FIELD_SNORM && field.bits == 5;
}

/* From 0 down to -1. */
static inline uint32_t snorm_negative_steps(format_field field) {
    return (1u << (field.bits - 1)) - !has_extra_negative_step(field);
}

static inline bool format_is_dxgi(const format_info *format) {
    return format->format < WEFT_FORMAT_R8G8B8;
}

/* A planar format's 2x2 block lies in three rows: two of luma, and one of chroma below the luma of
 * the whole image. */
enum { PLANAR_ROWS = 3 };

static inline bool format_is_planar(const format_info *format) {
    return format->chroma_reads_as != WEFT_FORMAT_UNKNOWN;
}

/* The size in memory of a tightly packed image. */
static inline size_t format_row_bytes(const format_info *format, uint32_t width) {
    size_t blocks = ((size_t)width + format->block_width - 1) / format->block_width;
    return blocks * format->block_bytes / (format_is_planar(format) ? PLANAR_ROWS : 1);
}

static inline size_t format_rows(const format_info *format, uint32_t height) {
    size_t blocks = ((size_t)height + format->block_height - 1) / format->block_height;
    return blocks * (format_is_planar(format) ? PLANAR_ROWS : 1);
}

/* NULL if there is no such format. */
const format_info *weft_format_info(weft_format format);

/* Walks the table; NULL past its end. */
const format_info *weft_format_at(size_t index);

/* As weft_format_info, but an unknown or unsupported format is an error that names it. */
weft_status weft_find_format(weft_format format, const format_info **info, weft_error *error);

/* The format of a view that asks for `wanted` of texels stored as `stored`: never typeless.
 * UNKNOWN gives `stored`, or its usual view. A cast must stay in the family; unlike Direct3D 11,
 * the stored format may be typed, because files rarely say TYPELESS. A video format has its own
 * list of views, whose texels may lie differently: see weft_viewed_mip. */
weft_status weft_cast_format(const format_info *stored, weft_format wanted,
                             const format_info **view, weft_error *error);

/* What takes the place of `absent_ones` in shader models 1 to 3; nothing else differs there. */
uint8_t weft_format_d3d9_ones(const format_info *format);

/* The same format with sRGB colour; itself if there is none. */
const format_info *weft_format_with_srgb(const format_info *format);

/* Whether Direct3D 9's SRGBTEXTURE applies: the format has RGB or luminance of up to 8 bits. */
bool weft_format_obeys_srgb_state(const format_info *format);

/* The 32 bits that a shader reads for a field's `code`, and the code that it writes for `value`.
 * UNORM and SNORM scale and then add a half as two float operations, but in double at 24 bits. */
uint32_t weft_unpack_field(format_field field, uint32_t code);
uint32_t weft_pack_field(format_field field, uint32_t value);

/* One texel of a plain format, as a shader reads and writes it. Packing zeroes unused bits and
 * the stencil; a field that several channels share takes the first of them. An encoded format
 * unpacks its decoded texels. */
weft_vec4 weft_unpack_texel(const format_info *format, const void *texel);
void weft_pack_texel(const format_info *format, weft_vec4 value, void *texel);

#endif
