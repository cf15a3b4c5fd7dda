#include "base/error.h"
#include "format/decode.h"
#include "image/ktx.h"

enum { GL_BYTE = 0x1400, GL_UNSIGNED_BYTE, GL_SHORT, GL_UNSIGNED_SHORT, GL_INT, GL_UNSIGNED_INT };
enum { GL_FLOAT = 0x1406, GL_HALF_FLOAT = 0x140b, GL_HALF_FLOAT_OES = 0x8d61 };
enum { GL_UNSIGNED_SHORT_4_4_4_4 = 0x8033, GL_UNSIGNED_SHORT_5_6_5 = 0x8363 };
enum { GL_UNSIGNED_SHORT_4_4_4_4_REV = 0x8365, GL_UNSIGNED_SHORT_1_5_5_5_REV = 0x8366 };
enum { GL_UNSIGNED_INT_8_8_8_8_REV = 0x8367, GL_UNSIGNED_INT_2_10_10_10_REV = 0x8368 };
enum { GL_UNSIGNED_INT_10F_11F_11F_REV = 0x8c3b, GL_UNSIGNED_INT_5_9_9_9_REV = 0x8c3e };

enum { GL_DEPTH_COMPONENT = 0x1902, GL_RED = 0x1903, GL_ALPHA = 0x1906, GL_RGB, GL_RGBA };
enum { GL_LUMINANCE = 0x1909, GL_LUMINANCE_ALPHA, GL_BGR = 0x80e0, GL_BGRA, GL_RG = 0x8227 };
enum { GL_RG_INTEGER = 0x8228, GL_RED_INTEGER = 0x8d94, GL_RGB_INTEGER = 0x8d98, GL_RGBA_INTEGER };
enum { GL_SRGB = 0x8c40, GL_SRGB_ALPHA = 0x8c42, GL_SLUMINANCE8 = 0x8c47 }; /* and all between */
enum { GL_SR8 = 0x8fbd, GL_SRG8 };

/* An uncompressed format of OpenGL's is a type and a layout; a compressed one has no type. */
#define ROW(name, vulkan, type, layout) \
    { WEFT_FORMAT_##name, vulkan, type, layout, false }
#define RGB(name, vulkan, type, layout) \
    { WEFT_FORMAT_##name, vulkan, type, layout, true }

// clang-format off
#define INTEGER_ROWS(MAKE, name, first, bits, layout, integer_layout)          \
    MAKE(name##_UNORM, first, GL_UNSIGNED_##bits, layout),                           \
    MAKE(name##_SNORM, (first) + 1, GL_##bits, layout),                              \
    MAKE(name##_UINT, (first) + 4, GL_UNSIGNED_##bits, integer_layout),              \
    MAKE(name##_SINT, (first) + 5, GL_##bits, integer_layout)
#define WIDE_ROWS(name, first, layout, integer_layout)                               \
    ROW(name##_UINT, first, GL_UNSIGNED_INT, integer_layout),                        \
    ROW(name##_SINT, (first) + 1, GL_INT, integer_layout),                           \
    ROW(name##_FLOAT, (first) + 2, GL_FLOAT, layout)

static const struct {
    weft_format format;
    uint32_t vulkan, type, layout; /* 0 where there is none */
    bool lacks_alpha;
} rows[] = {
    INTEGER_ROWS(ROW, R8, 9, BYTE, GL_RED, GL_RED_INTEGER),
    INTEGER_ROWS(ROW, R8G8, 16, BYTE, GL_RG, GL_RG_INTEGER),
    INTEGER_ROWS(RGB, R8G8B8A8, 23, BYTE, GL_RGB, GL_RGB_INTEGER),
    INTEGER_ROWS(ROW, R8G8B8A8, 37, BYTE, GL_RGBA, GL_RGBA_INTEGER),
    INTEGER_ROWS(ROW, R16, 70, SHORT, GL_RED, GL_RED_INTEGER),
    INTEGER_ROWS(ROW, R16G16, 77, SHORT, GL_RG, GL_RG_INTEGER),
    INTEGER_ROWS(RGB, R16G16B16A16, 84, SHORT, GL_RGB, GL_RGB_INTEGER),
    INTEGER_ROWS(ROW, R16G16B16A16, 91, SHORT, GL_RGBA, GL_RGBA_INTEGER),
    WIDE_ROWS(R32, 98, GL_RED, GL_RED_INTEGER),
    WIDE_ROWS(R32G32, 101, GL_RG, GL_RG_INTEGER),
    WIDE_ROWS(R32G32B32, 104, GL_RGB, GL_RGB_INTEGER),
    WIDE_ROWS(R32G32B32A32, 107, GL_RGBA, GL_RGBA_INTEGER),
    ROW(R16_FLOAT, 76, GL_HALF_FLOAT, GL_RED),
    ROW(R16G16_FLOAT, 83, GL_HALF_FLOAT, GL_RG),
    RGB(R16G16B16A16_FLOAT, 90, GL_HALF_FLOAT, GL_RGB),
    ROW(R16G16B16A16_FLOAT, 97, GL_HALF_FLOAT, GL_RGBA),
    RGB(R8G8B8A8_UNORM_SRGB, 29, 0, 0),
    ROW(R8G8B8A8_UNORM_SRGB, 43, 0, 0),
    ROW(R8G8B8A8_UNORM, 51, GL_UNSIGNED_INT_8_8_8_8_REV, GL_RGBA),
    ROW(R8G8B8A8_UNORM_SRGB, 57, 0, 0),
    RGB(B8G8R8A8_UNORM, 30, GL_UNSIGNED_BYTE, GL_BGR),
    RGB(B8G8R8A8_UNORM_SRGB, 36, 0, 0),
    ROW(B8G8R8A8_UNORM, 44, GL_UNSIGNED_BYTE, GL_BGRA),
    ROW(B8G8R8A8_UNORM, 0, GL_UNSIGNED_INT_8_8_8_8_REV, GL_BGRA),
    ROW(B8G8R8A8_UNORM_SRGB, 50, 0, 0),
    ROW(A4B4G4R4_UNORM, 2, GL_UNSIGNED_SHORT_4_4_4_4, GL_RGBA),
    ROW(B4G4R4A4_UNORM, 1000340000, GL_UNSIGNED_SHORT_4_4_4_4_REV, GL_BGRA),
    ROW(B5G6R5_UNORM, 4, GL_UNSIGNED_SHORT_5_6_5, GL_RGB),
    ROW(B5G5R5A1_UNORM, 8, GL_UNSIGNED_SHORT_1_5_5_5_REV, GL_BGRA),
    ROW(A2R10G10B10, 58, GL_UNSIGNED_INT_2_10_10_10_REV, GL_BGRA),
    ROW(R10G10B10A2_UNORM, 64, GL_UNSIGNED_INT_2_10_10_10_REV, GL_RGBA),
    ROW(R10G10B10A2_UINT, 68, GL_UNSIGNED_INT_2_10_10_10_REV, GL_RGBA_INTEGER),
    ROW(R11G11B10_FLOAT, 122, GL_UNSIGNED_INT_10F_11F_11F_REV, GL_RGB),
    ROW(R9G9B9E5_SHAREDEXP, 123, GL_UNSIGNED_INT_5_9_9_9_REV, GL_RGB),
    ROW(D16_UNORM, 124, GL_UNSIGNED_SHORT, GL_DEPTH_COMPONENT),
    ROW(D32_FLOAT, 126, GL_FLOAT, GL_DEPTH_COMPONENT),
    ROW(A8_UNORM, 1000470001, GL_UNSIGNED_BYTE, GL_ALPHA),
    ROW(L8, 0, GL_UNSIGNED_BYTE, GL_LUMINANCE),
    ROW(L16, 0, GL_UNSIGNED_SHORT, GL_LUMINANCE),
    ROW(A8L8, 0, GL_UNSIGNED_BYTE, GL_LUMINANCE_ALPHA),
    RGB(BC1_UNORM, 131, 0, 0x83f0), RGB(BC1_UNORM_SRGB, 132, 0, 0x8c4c),
    ROW(BC1_UNORM, 133, 0, 0x83f1), ROW(BC1_UNORM_SRGB, 134, 0, 0x8c4d),
    ROW(BC2_UNORM, 135, 0, 0x83f2), ROW(BC2_UNORM_SRGB, 136, 0, 0x8c4e),
    ROW(BC3_UNORM, 137, 0, 0x83f3), ROW(BC3_UNORM_SRGB, 138, 0, 0x8c4f),
    ROW(BC4_UNORM, 139, 0, 0x8dbb), ROW(BC4_SNORM, 140, 0, 0x8dbc),
    ROW(BC5_UNORM, 141, 0, 0x8dbd), ROW(BC5_SNORM, 142, 0, 0x8dbe),
    ROW(BC6H_UF16, 143, 0, 0x8e8f), ROW(BC6H_SF16, 144, 0, 0x8e8e),
    ROW(BC7_UNORM, 145, 0, 0x8e8c), ROW(BC7_UNORM_SRGB, 146, 0, 0x8e8d),
};

/* To name what Direct3D lacks. */
static const struct {
    const char *name;
    uint32_t vulkan[2], opengl[2]; /* first and last */
} foreign[] = {
    {"Basis Universal's", {0, 0}, {0, 0}},
    {"ETC", {147, 156}, {0x9270, 0x9279}},
    {"ETC", {147, 147}, {0x8d64, 0x8d64}},
    {"ASTC", {157, 184}, {0x93b0, 0x93e9}},
    {"ASTC", {1000066000, 1000066013}, {0x93b0, 0x93b0}},
    {"PVRTC", {1000054000, 1000054007}, {0x8c00, 0x8c03}},
    {"one- or two-channel sRGB", {15, 15}, {GL_SR8, GL_SRG8}},
    {"one- or two-channel sRGB", {22, 22}, {GL_SR8, GL_SRG8}},
};
// clang-format on

static weft_status refuse(bool is_vulkan, uint32_t number, weft_error *error) {
    const char *name = "this";
    for (size_t i = is_vulkan ? 0 : 1; i < COUNT_OF(foreign); i++) {
        const uint32_t *range = is_vulkan ? foreign[i].vulkan : foreign[i].opengl;
        name = number >= range[0] && number <= range[1] ? foreign[i].name : name;
    }
    return weft_fail(error, WEFT_ERROR_UNSUPPORTED,
                     is_vulkan ? "%s format (VkFormat %u) is not supported, as Direct3D lacks it"
                               : "%s format (OpenGL's 0x%x) is not supported, as Direct3D lacks it",
                     name, number);
}

static ktx_format format_of_row(size_t row) {
    const format_info *stored = weft_format_info(rows[row].format);
    if (rows[row].lacks_alpha && stored->layout == LAYOUT_ENCODED)
        return (ktx_format){weft_decoded_format(stored), .opaque_blocks = stored};
    return (ktx_format){stored, rows[row].lacks_alpha};
}

weft_status weft_ktx_vulkan_format(uint32_t number, ktx_format *format, weft_error *error) {
    for (size_t i = 0; number && i < COUNT_OF(rows); i++)
        if (rows[i].vulkan == number) {
            *format = format_of_row(i);
            return WEFT_OK;
        }
    return refuse(true, number, error);
}

weft_status weft_ktx_opengl_format(uint32_t type, uint32_t layout, uint32_t internal_format,
                                   ktx_format *format, weft_error *error) {
    bool is_srgb = (internal_format >= GL_SRGB && internal_format <= GL_SLUMINANCE8) ||
                   internal_format == GL_SR8 || internal_format == GL_SRG8;
    type = type == GL_HALF_FLOAT_OES ? GL_HALF_FLOAT : type;
    layout = !type                     ? internal_format
             : layout == GL_SRGB       ? GL_RGB
             : layout == GL_SRGB_ALPHA ? GL_RGBA
                                       : layout;
    for (size_t i = 0; layout && i < COUNT_OF(rows); i++) {
        if (rows[i].type != type || rows[i].layout != layout)
            continue;
        *format = format_of_row(i);
        if (is_srgb)
            format->loaded = weft_format_with_srgb(format->loaded);
        if (!is_srgb || format->loaded->channels[0].type == FIELD_SRGB)
            return WEFT_OK;
    }
    return refuse(false, internal_format, error);
}
