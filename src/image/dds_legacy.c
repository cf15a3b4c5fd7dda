/* Formats in DDS files from before Direct3D 10: FourCC codes and bit masks. */
#include "base/error.h"
#include "image/dds.h"

enum { PIXEL_FORMAT_AT = offsetof(dds_header, pixels) };

/* The masks of a 10:10:10:2 texel. */
#define OUTER_TEN_BITS 0x3ff003ffu
#define MIDDLE_TEN_BITS 0x000ffc00u
#define TOP_TWO_BITS 0xc0000000u

/* A code under 256 is a D3DFORMAT number. */
static const struct {
    uint32_t code;
    weft_format format;
    weft_format d3d9_twin; /* is written with this code, but reads back as `format` */
} fourccs[] = {
    {FOURCC('D', 'X', 'T', '1'), WEFT_FORMAT_BC1_UNORM},
    {FOURCC('D', 'X', 'T', '2'), WEFT_FORMAT_BC2_UNORM},
    {FOURCC('D', 'X', 'T', '3'), WEFT_FORMAT_BC2_UNORM},
    {FOURCC('D', 'X', 'T', '4'), WEFT_FORMAT_BC3_UNORM},
    {FOURCC('D', 'X', 'T', '5'), WEFT_FORMAT_BC3_UNORM},
    {FOURCC('A', 'T', 'I', '1'), WEFT_FORMAT_BC4_UNORM},
    {FOURCC('B', 'C', '4', 'U'), WEFT_FORMAT_BC4_UNORM},
    {FOURCC('B', 'C', '4', 'S'), WEFT_FORMAT_BC4_SNORM},
    {FOURCC('A', 'T', 'I', '2'), WEFT_FORMAT_BC5_UNORM, WEFT_FORMAT_ATI2},
    {FOURCC('A', '2', 'X', 'Y'), WEFT_FORMAT_BC5_UNORM},
    {FOURCC('B', 'C', '5', 'U'), WEFT_FORMAT_BC5_UNORM},
    {FOURCC('B', 'C', '5', 'S'), WEFT_FORMAT_BC5_SNORM},
    {FOURCC('B', 'C', '6', 'H'), WEFT_FORMAT_BC6H_UF16},
    {FOURCC('B', 'C', '7', 'L'), WEFT_FORMAT_BC7_UNORM},
    {FOURCC('B', 'C', '7', 0), WEFT_FORMAT_BC7_UNORM},
    {FOURCC('R', 'G', 'B', 'G'), WEFT_FORMAT_R8G8_B8G8_UNORM},
    {FOURCC('G', 'R', 'G', 'B'), WEFT_FORMAT_G8R8_G8B8_UNORM},
    {FOURCC('I', 'N', 'T', 'Z'), WEFT_FORMAT_INTZ},
    {FOURCC('D', 'F', '1', '6'), WEFT_FORMAT_DF16},
    {FOURCC('D', 'F', '2', '4'), WEFT_FORMAT_DF24},
    {FOURCC('Y', 'U', 'Y', '2'), WEFT_FORMAT_YUY2},
    {FOURCC('N', 'V', '1', '2'), WEFT_FORMAT_NV12},
    {21, WEFT_FORMAT_B8G8R8A8_UNORM},
    {22, WEFT_FORMAT_B8G8R8X8_UNORM},
    {23, WEFT_FORMAT_B5G6R5_UNORM},
    {28, WEFT_FORMAT_A8_UNORM},
    {32, WEFT_FORMAT_R8G8B8A8_UNORM},
    {36, WEFT_FORMAT_R16G16B16A16_UNORM},
    {77, WEFT_FORMAT_D24X8},
    {80, WEFT_FORMAT_D16_UNORM},
    {82, WEFT_FORMAT_D32_FLOAT},
    {110, WEFT_FORMAT_R16G16B16A16_SNORM},
    {111, WEFT_FORMAT_R16_FLOAT, WEFT_FORMAT_R16F},
    {112, WEFT_FORMAT_R16G16_FLOAT, WEFT_FORMAT_G16R16F},
    {113, WEFT_FORMAT_R16G16B16A16_FLOAT},
    {114, WEFT_FORMAT_R32_FLOAT, WEFT_FORMAT_R32F},
    {115, WEFT_FORMAT_R32G32_FLOAT, WEFT_FORMAT_G32R32F},
    {116, WEFT_FORMAT_R32G32B32A32_FLOAT},
    {117, WEFT_FORMAT_CXV8U8},
};

/* AMD's codes for DXT5 with its channels moved, and Doom 3's RXGB. */
static const struct {
    const char *code, *swizzle;
} swizzled[] = {{"RXGB", "xGBR"}, {"xGBR", "xGBR"}, {"RxBG", "RxBG"}, {"RBxG", "RBxG"},
                {"xRBG", "xRBG"}, {"RGxB", "RGxB"}, {"xGxR", "xGxR"}, {"A2D5", "xGxR"}};

/* The D3DFORMAT numbers of the formats that Weft itself writes as bit masks. */
// clang-format off
static const char *const d3dformats[] = {
    [20] = "R8G8B8", [24] = "X1R5G5B5", "A1R5G5B5", "A4R4G4B4", "R3G3B2",
    [29] = "A8R3G3B2", "X4R4G4B4", "A2B10G10R10", [33] = "X8B8G8R8", "G16R16", "A2R10G10B10",
    [50] = "L8", "A8L8", "A4L4", [60] = "V8U8", "L6V5U5", "X8L8V8U8", "Q8W8V8U8", "V16U16",
    [67] = "A2W10V10U10", [70] = "D16_LOCKABLE", [75] = "D24S8", [81] = "L16",
};
// clang-format on

static void store_as(dds_encoding *encoding, const format_info *format) {
    *encoding = (dds_encoding){DDS_AS_STORED, *format, format};
}

static weft_status from_fourcc(uint32_t code, dds_encoding *encoding, weft_error *error) {
    for (size_t i = 0; i < COUNT_OF(fourccs); i++)
        if (fourccs[i].code == code) {
            const format_info *format;
            WEFT_TRY(weft_find_format(fourccs[i].format, &format, error));
            store_as(encoding, format);
            return WEFT_OK;
        }
    for (size_t i = 0; i < COUNT_OF(swizzled); i++)
        if (memcmp(&code, swizzled[i].code, sizeof code) == 0) {
            *encoding =
                (dds_encoding){DDS_FROM_SWIZZLED, *weft_format_info(WEFT_FORMAT_BC3_UNORM),
                               weft_format_info(WEFT_FORMAT_R8G8B8A8_UNORM), swizzled[i].swizzle};
            return WEFT_OK;
        }
    if (code == FOURCC('U', 'Y', 'V', 'Y'))
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED, "the video format UYVY is not supported");
    char text[5] = {0};
    for (uint32_t i = 0; i < 4; i++) {
        uint8_t letter = (uint8_t)(code >> 8 * i);
        text[i] = (char)(letter >= ' ' && letter <= '~' ? letter : '?');
    }
    return weft_fail_at(error, WEFT_ERROR_UNSUPPORTED, PIXEL_FORMAT_AT,
                        "the FourCC format \"%s\" (%u) is not supported", text, code);
}

/* Microsoft's tools swap the red and blue masks of 10:10:10:2 formats, and readers expect it. */
static void swap_ten_bit_masks(dds_pixel_format *pixels) {
    uint32_t red = pixels->masks[0], blue = pixels->masks[2];
    if ((red | blue) == OUTER_TEN_BITS && pixels->masks[1] == MIDDLE_TEN_BITS) {
        pixels->masks[0] = blue;
        pixels->masks[2] = red;
    }
}

/* GIMP and NVIDIA's Texture Tools sign their files, and their 10:10:10:2 masks are true. */
static bool has_true_ten_bit_masks(const dds_header *header) {
    return header->nvtt_signature == FOURCC('N', 'V', 'T', 'T') ||
           memcmp(header->gimp_signature, "GIMP-DDS", sizeof header->gimp_signature) == 0;
}

/* Pillow writes grey as L8 or A8L8, but with masks that lie outside such a texel. Its older
 * releases also give the bit count of RGB or RGBA, which only the size of the data belies. */
static bool is_pillow_grey(const dds_header *header, uint64_t data_size, uint32_t texel_bytes) {
    const dds_pixel_format *pixels = &header->pixels;
    if (!(pixels->flags & DDPF_LUMINANCE))
        return false;
    if (pixels->bits == 8 * texel_bytes)
        return pixels->masks[texel_bytes == 1 ? 0 : 3] == 0xff000000;
    return pixels->bits == 8 * (texel_bytes + 2) && pixels->masks[0] == 0xff0000 &&
           data_size == (uint64_t)header->width * header->height * texel_bytes;
}

/* Leaves each mask saying where that channel of the result comes from. */
static dds_pixel_format normalize_masks(const dds_header *header, uint64_t data_size) {
    dds_pixel_format pixels = header->pixels;
    uint32_t *masks = pixels.masks, grey_bytes = pixels.flags & DDPF_ALPHAPIXELS ? 2 : 1;
    bool is_signed = pixels.flags & (DDPF_BUMPDUDV | DDPF_BUMPLUMINANCE);
    if (!has_true_ten_bit_masks(header))
        swap_ten_bit_masks(&pixels);
    if (is_pillow_grey(header, data_size, grey_bytes)) {
        pixels.bits = 8 * grey_bytes;
        masks[0] = 0xff;
        masks[3] = grey_bytes == 2 ? 0xff00 : 0;
    }
    if (pixels.bits == 8 && masks[0] == 0xff && masks[3] == 0xff00)
        pixels.bits = 16; /* A8L8 whose writer counted only the luminance */
    if (!(pixels.flags & (DDPF_ALPHAPIXELS | DDPF_ALPHA | DDPF_BUMPDUDV)))
        masks[3] = 0;
    if ((pixels.flags & (DDPF_ALPHA | DDPF_RGB | DDPF_LUMINANCE)) == DDPF_ALPHA) {
        masks[0] = masks[1] = masks[2] = 0;
        masks[3] = masks[3] ? masks[3] : 0xff;
    }
    /* Some tools flag luminance as RGB with red alone. */
    if (pixels.flags & DDPF_LUMINANCE || (!is_signed && !masks[1] && !masks[2]))
        masks[1] = masks[2] = masks[0];
    return pixels;
}

static weft_status fields_of_masks(const dds_pixel_format *pixels, format_info *format,
                                   weft_error *error) {
    const uint32_t *masks = pixels->masks;
    if (!pixels->bits || pixels->bits > 32 || pixels->bits % 8 ||
        !(masks[0] | masks[1] | masks[2] | masks[3]))
        return weft_fail_at(error, WEFT_ERROR_MALFORMED, PIXEL_FORMAT_AT,
                            "expected a FourCC, or bit masks of 8, 16, 24 or 32 bits; found flags "
                            "0x%x and %u bits",
                            pixels->flags, pixels->bits);
    *format = (format_info){.block_width = 1, .block_height = 1, .absent_ones = 1 << 3};
    format->block_bytes = (uint8_t)(pixels->bits / 8);
    /* Bump maps are signed, but for their luminance and the alpha of A2W10V10U10. */
    uint32_t signed_channels = pixels->flags & DDPF_BUMPLUMINANCE ? 2
                               : !(pixels->flags & DDPF_BUMPDUDV) ? 0
                               : masks[3] == TOP_TWO_BITS         ? 3
                                                                  : 4;
    for (uint32_t c = 0; c < 4; c++) {
        if (!masks[c])
            continue;
        uint8_t offset = (uint8_t)__builtin_ctz(masks[c]), end = 32 - __builtin_clz(masks[c]);
        uint8_t bits = (uint8_t)__builtin_popcount(masks[c]);
        if (offset + bits != end || end > pixels->bits || (c < signed_channels && bits < 2))
            return weft_fail_at(error, WEFT_ERROR_MALFORMED, PIXEL_FORMAT_AT,
                                "the mask 0x%x is not a channel of a %u-bit texel", masks[c],
                                pixels->bits);
        format->channels[c] =
            (format_field){c < signed_channels ? FIELD_SNORM : FIELD_UNORM, offset, bits};
    }
    return WEFT_OK;
}

/* The first in the table, where DXGI's come before Direct3D 9's. NULL if there is none. */
static const format_info *format_with_fields(const format_info *fields) {
    if (fields->channels[0].bits == 32) /* This is how D3DX writes a float. */
        return weft_format_info(WEFT_FORMAT_R32_FLOAT);
    const format_info *format;
    for (size_t i = 0; (format = weft_format_at(i)); i++)
        if (format->layout == LAYOUT_PLAIN && format->block_bytes == fields->block_bytes &&
            memcmp(format->channels, fields->channels, sizeof fields->channels) == 0)
            break;
    return format;
}

/* A format that holds what a shader would read from these fields, exactly. */
static weft_format widened_format(const format_info *fields) {
    for (uint32_t c = 0; c < 4; c++) {
        format_field field = fields->channels[c];
        if (field.type == FIELD_SNORM || (field.bits && 8 % field.bits))
            return WEFT_FORMAT_R32G32B32A32_FLOAT;
    }
    return fields->channels[3].bits ? WEFT_FORMAT_R8G8B8A8_UNORM : WEFT_FORMAT_B8G8R8X8_UNORM;
}

static weft_status from_masks(const dds_header *header, uint64_t data_size, dds_encoding *encoding,
                              weft_error *error) {
    dds_pixel_format pixels = normalize_masks(header, data_size);
    format_info fields;
    WEFT_TRY(fields_of_masks(&pixels, &fields, error));
    const format_info *format = format_with_fields(&fields);
    if (format)
        store_as(encoding, format);
    else
        *encoding =
            (dds_encoding){DDS_FROM_FIELDS, fields, weft_format_info(widened_format(&fields))};
    return WEFT_OK;
}

/* Gives the format that the same texels would have under bit masks. */
static weft_status from_d3dformat(uint32_t number, dds_encoding *encoding, weft_error *error) {
    const format_info *format = weft_format_info(weft_format_from_name(d3dformats[number]));
    if (format_is_dxgi(format)) {
        store_as(encoding, format);
        return WEFT_OK;
    }
    return from_masks(&(dds_header){.pixels = weft_dds_legacy_pixel_format(format)}, 0, encoding,
                      error);
}

weft_status weft_dds_legacy_encoding(const dds_header *header, uint64_t data_size,
                                     dds_encoding *encoding, weft_error *error) {
    const dds_pixel_format *pixels = &header->pixels;
    if (pixels->fourcc && (pixels->flags & DDPF_FOURCC || !pixels->flags)) {
        bool is_numbered = pixels->fourcc < COUNT_OF(d3dformats) && d3dformats[pixels->fourcc];
        WEFT_TRY((is_numbered ? from_d3dformat : from_fourcc)(pixels->fourcc, encoding, error));
    } else if (pixels->flags & DDPF_PALETTE8) {
        weft_format indices = pixels->bits == 16 ? WEFT_FORMAT_R8G8_UINT : WEFT_FORMAT_R8_UINT;
        *encoding = (dds_encoding){DDS_FROM_PALETTE, *weft_format_info(indices),
                                   weft_format_info(WEFT_FORMAT_R8G8B8A8_UNORM)};
    } else if (pixels->flags & DDPF_YUV) {
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED, "the video format YUV is not supported");
    } else {
        WEFT_TRY(from_masks(header, data_size, encoding, error));
    }
    if (pixels->flags & DDPF_NVTT_SRGB && encoding->conversion == DDS_AS_STORED)
        encoding->loaded = weft_format_with_srgb(encoding->loaded);
    return WEFT_OK;
}

dds_pixel_format weft_dds_legacy_pixel_format(const format_info *format) {
    dds_pixel_format pixels = {.size = sizeof pixels};
    for (size_t i = 0; i < COUNT_OF(fourccs); i++)
        if (fourccs[i].format == format->format || fourccs[i].d3d9_twin == format->format) {
            pixels.flags = DDPF_FOURCC;
            pixels.fourcc = fourccs[i].code;
            return pixels;
        }
    const format_field *fields = format->channels;
    pixels.bits = 8 * format->block_bytes;
    for (uint32_t c = 0; c < 4; c++)
        pixels.masks[c] = (uint32_t)((1ull << fields[c].bits) - 1) << fields[c].offset;
    if (fields[0].type == FIELD_SNORM) {
        pixels.flags = fields[2].type == FIELD_UNORM ? DDPF_BUMPLUMINANCE : DDPF_BUMPDUDV;
    } else if (pixels.masks[0] == pixels.masks[1]) {
        pixels.flags = DDPF_LUMINANCE;
        pixels.masks[1] = pixels.masks[2] = 0;
    } else {
        pixels.flags = DDPF_RGB;
    }
    pixels.flags |= pixels.masks[3] ? DDPF_ALPHAPIXELS : 0;
    swap_ten_bit_masks(&pixels);
    return pixels;
}
