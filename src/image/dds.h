/* The DDS file's headers, and the formats that the legacy one can name. */
#ifndef WEFT_IMAGE_DDS_H
#define WEFT_IMAGE_DDS_H

#include "format/format.h"

#define FOURCC(a, b, c, d) \
    ((uint32_t)(a) | (uint32_t)(b) << 8 | (uint32_t)(c) << 16 | (uint32_t)(d) << 24)
#define DDS_MAGIC FOURCC('D', 'D', 'S', ' ')
#define DDS_EXTENDED FOURCC('D', 'X', '1', '0')

enum { /* dds_pixel_format.flags */
       DDPF_ALPHAPIXELS = 0x1,
       DDPF_ALPHA = 0x2,
       DDPF_FOURCC = 0x4,
       DDPF_PALETTE8 = 0x20,
       DDPF_RGB = 0x40,
       DDPF_YUV = 0x200,
       DDPF_LUMINANCE = 0x20000,
       DDPF_BUMPLUMINANCE = 0x40000,
       DDPF_BUMPDUDV = 0x80000,
       DDPF_NVTT_SRGB = 0x40000000
};

enum { /* dds_header.flags */
       DDSD_REQUIRED = 0x1007,
       DDSD_PITCH = 0x8,
       DDSD_MIPMAPCOUNT = 0x20000,
       DDSD_LINEARSIZE = 0x80000,
       DDSD_DEPTH = 0x800000
};

enum { DDSCAPS_COMPLEX = 0x8, DDSCAPS_TEXTURE = 0x1000, DDSCAPS_MIPMAP = 0x400000 };
enum { DDSCAPS2_CUBEMAP = 0x200, DDSCAPS2_FACES = 0xfc00, DDSCAPS2_VOLUME = 0x200000 };
enum { DDS_DIMENSION_1D = 2, DDS_DIMENSION_2D = 3, DDS_DIMENSION_3D = 4, DDS_MISC_CUBE = 0x4 };

typedef struct dds_pixel_format {
    uint32_t size, flags, fourcc, bits, masks[4];
} dds_pixel_format;

typedef struct dds_header {
    uint32_t magic, size, flags, height, width, pitch, depth, mips;
    uint32_t gimp_signature[2], unused[7], nvtt_signature, nvtt_version; /* all "reserved" */
    dds_pixel_format pixels;
    uint32_t caps, caps2, unused_caps[3];
} dds_header;

/* Follows the header when its FourCC is DDS_EXTENDED. */
typedef struct dds_extension {
    uint32_t format, dimension, misc, array_size, alpha_mode;
} dds_extension;

enum { DDS_HEADER_SIZE = sizeof(dds_header) - sizeof(uint32_t) }; /* The magic does not count. */

typedef enum dds_conversion {
    DDS_AS_STORED,
    DDS_FROM_FIELDS,  /* bit masks that no format has */
    DDS_FROM_PALETTE, /* an 8-bit index, and perhaps 8 bits of alpha */
    DDS_FROM_SWIZZLED /* BC3 with a colour kept in alpha, where it is more precise */
} dds_conversion;

/* How a file's texels become a texture's. */
typedef struct dds_encoding {
    dds_conversion conversion;
    format_info stored;
    const format_info *loaded;
    const char *swizzle; /* what each stored channel holds: R, G, B, or x for nothing */
} dds_encoding;

/* `data_size` counts the bytes after the header. */
weft_status weft_dds_legacy_encoding(const dds_header *header, uint64_t data_size,
                                     dds_encoding *encoding, weft_error *error);

/* For a format that has no DXGI number. */
dds_pixel_format weft_dds_legacy_pixel_format(const format_info *format);

#endif
