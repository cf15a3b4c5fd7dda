/* Texel formats. */
#ifndef WEFT_FORMAT_H
#define WEFT_FORMAT_H

#include <weft/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* DXGI_FORMAT's names and numbers. */
typedef enum weft_format {
    WEFT_FORMAT_UNKNOWN = 0,
    WEFT_FORMAT_R32G32B32A32_TYPELESS = 1,
    WEFT_FORMAT_R32G32B32A32_FLOAT = 2,
    WEFT_FORMAT_R32G32B32A32_UINT = 3,
    WEFT_FORMAT_R32G32B32A32_SINT = 4,
    WEFT_FORMAT_R32G32B32_TYPELESS = 5,
    WEFT_FORMAT_R32G32B32_FLOAT = 6,
    WEFT_FORMAT_R32G32B32_UINT = 7,
    WEFT_FORMAT_R32G32B32_SINT = 8,
    WEFT_FORMAT_R16G16B16A16_TYPELESS = 9,
    WEFT_FORMAT_R16G16B16A16_FLOAT = 10,
    WEFT_FORMAT_R16G16B16A16_UNORM = 11,
    WEFT_FORMAT_R16G16B16A16_UINT = 12,
    WEFT_FORMAT_R16G16B16A16_SNORM = 13,
    WEFT_FORMAT_R16G16B16A16_SINT = 14,
    WEFT_FORMAT_R32G32_TYPELESS = 15,
    WEFT_FORMAT_R32G32_FLOAT = 16,
    WEFT_FORMAT_R32G32_UINT = 17,
    WEFT_FORMAT_R32G32_SINT = 18,
    WEFT_FORMAT_R32G8X24_TYPELESS = 19,
    WEFT_FORMAT_D32_FLOAT_S8X24_UINT = 20,
    WEFT_FORMAT_R32_FLOAT_X8X24_TYPELESS = 21,
    WEFT_FORMAT_X32_TYPELESS_G8X24_UINT = 22,
    WEFT_FORMAT_R10G10B10A2_TYPELESS = 23,
    WEFT_FORMAT_R10G10B10A2_UNORM = 24,
    WEFT_FORMAT_R10G10B10A2_UINT = 25,
    WEFT_FORMAT_R11G11B10_FLOAT = 26,
    WEFT_FORMAT_R8G8B8A8_TYPELESS = 27,
    WEFT_FORMAT_R8G8B8A8_UNORM = 28,
    WEFT_FORMAT_R8G8B8A8_UNORM_SRGB = 29,
    WEFT_FORMAT_R8G8B8A8_UINT = 30,
    WEFT_FORMAT_R8G8B8A8_SNORM = 31,
    WEFT_FORMAT_R8G8B8A8_SINT = 32,
    WEFT_FORMAT_R16G16_TYPELESS = 33,
    WEFT_FORMAT_R16G16_FLOAT = 34,
    WEFT_FORMAT_R16G16_UNORM = 35,
    WEFT_FORMAT_R16G16_UINT = 36,
    WEFT_FORMAT_R16G16_SNORM = 37,
    WEFT_FORMAT_R16G16_SINT = 38,
    WEFT_FORMAT_R32_TYPELESS = 39,
    WEFT_FORMAT_D32_FLOAT = 40,
    WEFT_FORMAT_R32_FLOAT = 41,
    WEFT_FORMAT_R32_UINT = 42,
    WEFT_FORMAT_R32_SINT = 43,
    WEFT_FORMAT_R24G8_TYPELESS = 44,
    WEFT_FORMAT_D24_UNORM_S8_UINT = 45,
    WEFT_FORMAT_R24_UNORM_X8_TYPELESS = 46,
    WEFT_FORMAT_X24_TYPELESS_G8_UINT = 47,
    WEFT_FORMAT_R8G8_TYPELESS = 48,
    WEFT_FORMAT_R8G8_UNORM = 49,
    WEFT_FORMAT_R8G8_UINT = 50,
    WEFT_FORMAT_R8G8_SNORM = 51,
    WEFT_FORMAT_R8G8_SINT = 52,
    WEFT_FORMAT_R16_TYPELESS = 53,
    WEFT_FORMAT_R16_FLOAT = 54,
    WEFT_FORMAT_D16_UNORM = 55,
    WEFT_FORMAT_R16_UNORM = 56,
    WEFT_FORMAT_R16_UINT = 57,
    WEFT_FORMAT_R16_SNORM = 58,
    WEFT_FORMAT_R16_SINT = 59,
    WEFT_FORMAT_R8_TYPELESS = 60,
    WEFT_FORMAT_R8_UNORM = 61,
    WEFT_FORMAT_R8_UINT = 62,
    WEFT_FORMAT_R8_SNORM = 63,
    WEFT_FORMAT_R8_SINT = 64,
    WEFT_FORMAT_A8_UNORM = 65,
    WEFT_FORMAT_R1_UNORM = 66,
    WEFT_FORMAT_R9G9B9E5_SHAREDEXP = 67,
    WEFT_FORMAT_R8G8_B8G8_UNORM = 68,
    WEFT_FORMAT_G8R8_G8B8_UNORM = 69,
    WEFT_FORMAT_BC1_TYPELESS = 70,
    WEFT_FORMAT_BC1_UNORM = 71,
    WEFT_FORMAT_BC1_UNORM_SRGB = 72,
    WEFT_FORMAT_BC2_TYPELESS = 73,
    WEFT_FORMAT_BC2_UNORM = 74,
    WEFT_FORMAT_BC2_UNORM_SRGB = 75,
    WEFT_FORMAT_BC3_TYPELESS = 76,
    WEFT_FORMAT_BC3_UNORM = 77,
    WEFT_FORMAT_BC3_UNORM_SRGB = 78,
    WEFT_FORMAT_BC4_TYPELESS = 79,
    WEFT_FORMAT_BC4_UNORM = 80,
    WEFT_FORMAT_BC4_SNORM = 81,
    WEFT_FORMAT_BC5_TYPELESS = 82,
    WEFT_FORMAT_BC5_UNORM = 83,
    WEFT_FORMAT_BC5_SNORM = 84,
    WEFT_FORMAT_B5G6R5_UNORM = 85,
    WEFT_FORMAT_B5G5R5A1_UNORM = 86,
    WEFT_FORMAT_B8G8R8A8_UNORM = 87,
    WEFT_FORMAT_B8G8R8X8_UNORM = 88,
    WEFT_FORMAT_R10G10B10_XR_BIAS_A2_UNORM = 89,
    WEFT_FORMAT_B8G8R8A8_TYPELESS = 90,
    WEFT_FORMAT_B8G8R8A8_UNORM_SRGB = 91,
    WEFT_FORMAT_B8G8R8X8_TYPELESS = 92,
    WEFT_FORMAT_B8G8R8X8_UNORM_SRGB = 93,
    WEFT_FORMAT_BC6H_TYPELESS = 94,
    WEFT_FORMAT_BC6H_UF16 = 95,
    WEFT_FORMAT_BC6H_SF16 = 96,
    WEFT_FORMAT_BC7_TYPELESS = 97,
    WEFT_FORMAT_BC7_UNORM = 98,
    WEFT_FORMAT_BC7_UNORM_SRGB = 99,
    WEFT_FORMAT_AYUV = 100,
    WEFT_FORMAT_Y410 = 101,
    WEFT_FORMAT_Y416 = 102,
    WEFT_FORMAT_NV12 = 103,
    WEFT_FORMAT_P010 = 104,
    WEFT_FORMAT_P016 = 105,
    WEFT_FORMAT_420_OPAQUE = 106,
    WEFT_FORMAT_YUY2 = 107,
    WEFT_FORMAT_Y210 = 108,
    WEFT_FORMAT_Y216 = 109,
    WEFT_FORMAT_NV11 = 110,
    WEFT_FORMAT_AI44 = 111,
    WEFT_FORMAT_IA44 = 112,
    WEFT_FORMAT_P8 = 113,
    WEFT_FORMAT_A8P8 = 114,
    WEFT_FORMAT_B4G4R4A4_UNORM = 115,
    WEFT_FORMAT_P208 = 130,
    WEFT_FORMAT_V208 = 131,
    WEFT_FORMAT_V408 = 132,
    WEFT_FORMAT_A4B4G4R4_UNORM = 191,

    /* Direct3D 9's formats that DXGI lacks, or whose absent channels read differently. Their
     * names list the channels from the high bits down. The numbers are Weft's own. */
    WEFT_FORMAT_R8G8B8 = 1000,
    WEFT_FORMAT_X1R5G5B5 = 1001,
    WEFT_FORMAT_X4R4G4B4 = 1002,
    WEFT_FORMAT_R3G3B2 = 1003,
    WEFT_FORMAT_A8R3G3B2 = 1004,
    WEFT_FORMAT_X8B8G8R8 = 1005,
    WEFT_FORMAT_A2R10G10B10 = 1006,
    WEFT_FORMAT_G16R16 = 1007,
    WEFT_FORMAT_L8 = 1008,
    WEFT_FORMAT_A8L8 = 1009,
    WEFT_FORMAT_A4L4 = 1010,
    WEFT_FORMAT_L16 = 1011,
    WEFT_FORMAT_V8U8 = 1012,
    WEFT_FORMAT_V16U16 = 1013,
    WEFT_FORMAT_L6V5U5 = 1014,
    WEFT_FORMAT_X8L8V8U8 = 1015,
    WEFT_FORMAT_A2W10V10U10 = 1016,
    WEFT_FORMAT_CXV8U8 = 1017,
    WEFT_FORMAT_R16F = 1018,
    WEFT_FORMAT_G16R16F = 1019,
    WEFT_FORMAT_R32F = 1020,
    WEFT_FORMAT_G32R32F = 1021,
    WEFT_FORMAT_INTZ = 1022,
    WEFT_FORMAT_DF16 = 1023,
    WEFT_FORMAT_DF24 = 1024,
    WEFT_FORMAT_ATI2 = 1025,
    /* Since 1.1: */
    WEFT_FORMAT_D24X8 = 1026
} weft_format;

/* How the 32 bits of a component are meant. */
typedef enum weft_type { WEFT_TYPE_FLOAT = 0, WEFT_TYPE_UINT = 1, WEFT_TYPE_SINT = 2 } weft_type;

/* The name without a prefix, such as "R8G8B8A8_UNORM"; NULL if there is no such format. */
WEFT_API const char *weft_format_name(weft_format format);

/* Any letter case, with or without "DXGI_FORMAT_" or "D3DFMT_". A Direct3D 9 name such as
 * "A8R8G8B8" or "DXT1" gives the DXGI format that equals it, or for a depth format stands in
 * for it. UNKNOWN if there is none. */
WEFT_API weft_format weft_format_from_name(const char *name);

/* What a shader reads from the format. */
WEFT_API weft_type weft_format_type(weft_format format);

/* Since 1.1. */
typedef enum weft_channel_type {
    WEFT_CHANNEL_NONE = 0, /* the format does not store it */
    WEFT_CHANNEL_UNORM = 1,
    WEFT_CHANNEL_SNORM = 2,
    WEFT_CHANNEL_SRGB = 3,
    WEFT_CHANNEL_UINT = 4,
    WEFT_CHANNEL_SINT = 5,
    WEFT_CHANNEL_FLOAT = 6
} weft_channel_type;

/* Where a channel lies in a little-endian texel. Since 1.1. */
typedef struct weft_format_channel {
    weft_channel_type type;
    uint32_t offset, bits; /* both in bits */
    uint32_t reserved[3];
} weft_format_channel;

/* What Weft can do with a format. It allows more than Direct3D requires of a GPU. Since 1.1. */
enum {
    WEFT_USAGE_TEXTURE = 0x001, /* a texture can store it */
    WEFT_USAGE_LOAD = 0x002,    /* a view can have it, so shaders can read it */
    WEFT_USAGE_FILTER = 0x004,  /* its texels can be filtered, and its mips generated */
    WEFT_USAGE_MULTISAMPLE = 0x008,
    WEFT_USAGE_TARGET = 0x010,
    WEFT_USAGE_BLEND = 0x020,
    WEFT_USAGE_DEPTH_STENCIL = 0x040,
    WEFT_USAGE_UNORDERED_ACCESS = 0x080,
    WEFT_USAGE_BUFFER = 0x100, /* a typed buffer's view can have it */
    WEFT_USAGE_VERTEX = 0x200
};

/* Since 1.1. */
typedef struct weft_format_desc {
    const char *name;
    weft_type type; /* what a shader reads */
    uint32_t usage; /* WEFT_USAGE_ bits; 0 for a format that Weft only knows by name */
    /* Rows are made of blocks. A block is one texel, except in the BC formats and a few others. */
    uint32_t block_width, block_height, block_bytes;
    /* R, G, B and A. Luminance has the same bits three times, and depth is R. If `is_encoded`,
     * these describe a decoded texel. A typeless format has none. */
    weft_format_channel channels[4];
    weft_format_channel stencil;
    weft_format family; /* formats with the same one can view each other's texels */
    /* If encoded, the format that holds its decoded texels exactly. If typeless, the format of a
     * view that names none. Otherwise the format itself. */
    weft_format reads_as;
    /* Of a planar video format, the usual view of its chroma; otherwise UNKNOWN. Its surface has
     * the rows of luma, then half as many of chroma with the same pitch. */
    weft_format chroma_reads_as;
    bool is_encoded; /* compressed, or otherwise not one run of bits for each channel */
    bool is_typeless;
    bool is_srgb;
    bool is_video; /* those that a texture can store are also typeless: a view picks a format */
    uint64_t reserved[16];
} weft_format_desc;

/* Fails only for UNKNOWN and for a number that is no format. Since 1.1. */
WEFT_API weft_status weft_format_describe(weft_format format, weft_format_desc *desc,
                                          weft_error *error);

#ifdef __cplusplus
}
#endif
#endif
