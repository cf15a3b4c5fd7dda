/* Every format, stated once. DXGI names list channels from the low bits up, Direct3D 9 names from
 * the high bits down. */
#include "base/util.h"
#include "format/format.h"

/* clang-format off */
#define NO {FIELD_NONE, 0, 0}
#define UN(offset, bits) {FIELD_UNORM, offset, bits}
#define SN(offset, bits) {FIELD_SNORM, offset, bits}
#define UI(offset, bits) {FIELD_UINT, offset, bits}
#define FL(offset, bits) {FIELD_FLOAT, offset, bits}

/* Channels of n bits each, in order. */
#define AT(type, index, n) {FIELD_##type, (index) * (n), n}
#define R(type, n) {AT(type, 0, n)}
#define RG(type, n) {AT(type, 0, n), AT(type, 1, n)}
#define RGB(type, n) {AT(type, 0, n), AT(type, 1, n), AT(type, 2, n)}
#define RGBA(type, n) {AT(type, 0, n), AT(type, 1, n), AT(type, 2, n), AT(type, 3, n)}
#define RGB8(type, alpha) {AT(type, 0, 8), AT(type, 1, 8), AT(type, 2, 8), alpha}
#define BGR8(type, alpha) {AT(type, 2, 8), AT(type, 1, 8), AT(type, 0, 8), alpha}

enum { ONE_A = 0x8, ONE_GBA = 0xe };

#define ROW(id, kind, width, height, bytes, kin, ...) \
    {#id, WEFT_FORMAT_##id, LAYOUT_##kind, width, height, bytes, .family = WEFT_FORMAT_##kin, \
     __VA_ARGS__}
#define PLAIN(id, bytes, kin, ...) \
    ROW(id, PLAIN, 1, 1, bytes, kin, .absent_ones = ONE_A, .channels = __VA_ARGS__)
#define D3D9(id, bytes, kin, ...) \
    ROW(id, PLAIN, 1, 1, bytes, kin, .absent_ones = ONE_GBA, .channels = __VA_ARGS__)
#define DEPTH(id, bytes, kin, depth, stencil_field) \
    ROW(id, PLAIN, 1, 1, bytes, kin, .absent_ones = ONE_A, .channels = {depth}, \
        .is_depth = true, .stencil = stencil_field)
#define READABLE_DEPTH(id, bytes, kin, stencil_field, ...) \
    ROW(id, PLAIN, 1, 1, bytes, kin, .absent_ones = ONE_A, .channels = __VA_ARGS__, \
        .is_depth = true, .is_readable_depth = true, .stencil = stencil_field)
#define ENCODED(id, width, height, bytes, kin, plain, ...) \
    ROW(id, ENCODED, width, height, bytes, kin, .absent_ones = ONE_A, \
        .reads_as = WEFT_FORMAT_##plain, .channels = __VA_ARGS__)
#define TYPELESS(id, side, bytes, usual) \
    ROW(id, TYPELESS, side, side, bytes, id, .reads_as = WEFT_FORMAT_##usual)
#define PACKED_VIDEO(id, width, bytes, usual) \
    ROW(id, VIDEO, width, 1, bytes, id, .reads_as = WEFT_FORMAT_##usual)
#define PLANAR_VIDEO(id, bytes, luma, chroma) \
    ROW(id, VIDEO, 2, 2, bytes, id, .reads_as = WEFT_FORMAT_##luma, \
        .chroma_reads_as = WEFT_FORMAT_##chroma)
#define REFUSED(id) ROW(id, VIDEO, 0, 0, 0, id, .absent_ones = ONE_A)

/* Families whose members differ only in the type of their channels. */
#define MEMBER(stem, type, order, n, bytes) \
    PLAIN(stem##_##type, bytes, stem##_TYPELESS, order(type, n))
#define FAMILY(stem, usual, order, n, bytes) \
    TYPELESS(stem##_TYPELESS, 1, bytes, stem##_##usual), MEMBER(stem, usual, order, n, bytes), \
    MEMBER(stem, UINT, order, n, bytes), MEMBER(stem, SINT, order, n, bytes)
#define FAMILY_32(stem, order, bytes) FAMILY(stem, FLOAT, order, 32, bytes)
#define FAMILY_16(stem, order, bytes) \
    FAMILY(stem, FLOAT, order, 16, bytes), MEMBER(stem, UNORM, order, 16, bytes), \
    MEMBER(stem, SNORM, order, 16, bytes)
#define FAMILY_8(stem, order, bytes) \
    FAMILY(stem, UNORM, order, 8, bytes), MEMBER(stem, SNORM, order, 8, bytes)
#define FAMILY_BC_COLOUR(stem, bytes) \
    TYPELESS(stem##_TYPELESS, 4, bytes, stem##_UNORM), \
    ENCODED(stem##_UNORM, 4, 4, bytes, stem##_TYPELESS, R8G8B8A8_UNORM, RGBA(UNORM, 8)), \
    ENCODED(stem##_UNORM_SRGB, 4, 4, bytes, stem##_TYPELESS, R8G8B8A8_UNORM_SRGB, \
            RGB8(SRGB, UN(24, 8)))
#define FAMILY_BC_SCALAR(stem, bytes, order, unsigned_plain, signed_plain) \
    TYPELESS(stem##_TYPELESS, 4, bytes, stem##_UNORM), \
    ENCODED(stem##_UNORM, 4, 4, bytes, stem##_TYPELESS, unsigned_plain, order(UNORM, 16)), \
    ENCODED(stem##_SNORM, 4, 4, bytes, stem##_TYPELESS, signed_plain, order(FLOAT, 32), \
            .range = {-1, 1})

static const format_info formats[] = {
    FAMILY_32(R32G32B32A32, RGBA, 16),
    FAMILY_32(R32G32B32, RGB, 12),
    FAMILY_32(R32G32, RG, 8),
    FAMILY_32(R32, R, 4),
    FAMILY_16(R16G16B16A16, RGBA, 8),
    FAMILY_16(R16G16, RG, 4),
    FAMILY_16(R16, R, 2),
    FAMILY_8(R8G8B8A8, RGBA, 4),
    PLAIN(R8G8B8A8_UNORM_SRGB, 4, R8G8B8A8_TYPELESS, RGB8(SRGB, UN(24, 8))),
    FAMILY_8(R8G8, RG, 2),
    FAMILY_8(R8, R, 1),
    PLAIN(A8_UNORM, 1, A8_UNORM, {NO, NO, NO, UN(0, 8)}),

    TYPELESS(B8G8R8A8_TYPELESS, 1, 4, B8G8R8A8_UNORM),
    PLAIN(B8G8R8A8_UNORM, 4, B8G8R8A8_TYPELESS, BGR8(UNORM, UN(24, 8))),
    PLAIN(B8G8R8A8_UNORM_SRGB, 4, B8G8R8A8_TYPELESS, BGR8(SRGB, UN(24, 8))),
    TYPELESS(B8G8R8X8_TYPELESS, 1, 4, B8G8R8X8_UNORM),
    PLAIN(B8G8R8X8_UNORM, 4, B8G8R8X8_TYPELESS, BGR8(UNORM, NO)),
    PLAIN(B8G8R8X8_UNORM_SRGB, 4, B8G8R8X8_TYPELESS, BGR8(SRGB, NO)),
    TYPELESS(R10G10B10A2_TYPELESS, 1, 4, R10G10B10A2_UNORM),
    PLAIN(R10G10B10A2_UNORM, 4, R10G10B10A2_TYPELESS,
          {UN(0, 10), UN(10, 10), UN(20, 10), UN(30, 2)}),
    PLAIN(R10G10B10A2_UINT, 4, R10G10B10A2_TYPELESS,
          {UI(0, 10), UI(10, 10), UI(20, 10), UI(30, 2)}),
    PLAIN(R11G11B10_FLOAT, 4, R11G11B10_FLOAT, {FL(0, 11), FL(11, 11), FL(22, 10)}),
    PLAIN(B5G6R5_UNORM, 2, B5G6R5_UNORM, {UN(11, 5), UN(5, 6), UN(0, 5)}),
    PLAIN(B5G5R5A1_UNORM, 2, B5G5R5A1_UNORM, {UN(10, 5), UN(5, 5), UN(0, 5), UN(15, 1)}),
    PLAIN(B4G4R4A4_UNORM, 2, B4G4R4A4_UNORM, {UN(8, 4), UN(4, 4), UN(0, 4), UN(12, 4)}),
    PLAIN(A4B4G4R4_UNORM, 2, A4B4G4R4_UNORM, {UN(12, 4), UN(8, 4), UN(4, 4), UN(0, 4)}),

    DEPTH(D16_UNORM, 2, R16_TYPELESS, UN(0, 16), NO),
    DEPTH(D32_FLOAT, 4, R32_TYPELESS, FL(0, 32), NO),
    TYPELESS(R24G8_TYPELESS, 1, 4, R24_UNORM_X8_TYPELESS),
    DEPTH(D24_UNORM_S8_UINT, 4, R24G8_TYPELESS, UN(0, 24), UI(24, 8)),
    PLAIN(R24_UNORM_X8_TYPELESS, 4, R24G8_TYPELESS, {UN(0, 24)}),
    PLAIN(X24_TYPELESS_G8_UINT, 4, R24G8_TYPELESS, {NO, UI(24, 8)}),
    TYPELESS(R32G8X24_TYPELESS, 1, 8, R32_FLOAT_X8X24_TYPELESS),
    DEPTH(D32_FLOAT_S8X24_UINT, 8, R32G8X24_TYPELESS, FL(0, 32), UI(32, 8)),
    PLAIN(R32_FLOAT_X8X24_TYPELESS, 8, R32G8X24_TYPELESS, {FL(0, 32)}),
    PLAIN(X32_TYPELESS_G8X24_UINT, 8, R32G8X24_TYPELESS, {NO, UI(32, 8)}),

    FAMILY_BC_COLOUR(BC1, 8),
    FAMILY_BC_COLOUR(BC2, 16),
    FAMILY_BC_COLOUR(BC3, 16),
    FAMILY_BC_SCALAR(BC4, 8, R, R16_UNORM, R32_FLOAT),
    FAMILY_BC_SCALAR(BC5, 16, RG, R16G16_UNORM, R32G32_FLOAT),
    TYPELESS(BC6H_TYPELESS, 4, 16, BC6H_UF16),
    ENCODED(BC6H_UF16, 4, 4, 16, BC6H_TYPELESS, R16G16B16A16_FLOAT, RGB(FLOAT, 16),
            .range = {0, 65504}),
    ENCODED(BC6H_SF16, 4, 4, 16, BC6H_TYPELESS, R16G16B16A16_FLOAT, RGB(FLOAT, 16),
            .range = {-65504, 65504}),
    FAMILY_BC_COLOUR(BC7, 16),
    ENCODED(R9G9B9E5_SHAREDEXP, 1, 1, 4, R9G9B9E5_SHAREDEXP, R16G16B16A16_FLOAT, RGB(FLOAT, 16),
            .range = {0, 65408}),
    ENCODED(R8G8_B8G8_UNORM, 2, 1, 4, R8G8_B8G8_UNORM, R8G8B8A8_UNORM, RGB(UNORM, 8)),
    ENCODED(G8R8_G8B8_UNORM, 2, 1, 4, G8R8_G8B8_UNORM, R8G8B8A8_UNORM, RGB(UNORM, 8)),
    ENCODED(R10G10B10_XR_BIAS_A2_UNORM, 1, 1, 4, R10G10B10A2_TYPELESS, R32G32B32A32_FLOAT,
            RGBA(FLOAT, 32), .range = {-384 / 510.0f, 639 / 510.0f}),
    ENCODED(R1_UNORM, 8, 1, 1, R1_UNORM, R8_UNORM, R(UNORM, 8)),

    ENCODED(R8G8B8, 1, 1, 3, R8G8B8, B8G8R8X8_UNORM, BGR8(UNORM, NO)),
    D3D9(X1R5G5B5, 2, B5G5R5A1_UNORM, {UN(10, 5), UN(5, 5), UN(0, 5)}),
    D3D9(X4R4G4B4, 2, B4G4R4A4_UNORM, {UN(8, 4), UN(4, 4), UN(0, 4)}),
    D3D9(R3G3B2, 1, R3G3B2, {UN(5, 3), UN(2, 3), UN(0, 2)}),
    D3D9(A8R3G3B2, 2, A8R3G3B2, {UN(5, 3), UN(2, 3), UN(0, 2), UN(8, 8)}),
    D3D9(X8B8G8R8, 4, R8G8B8A8_TYPELESS, RGB(UNORM, 8)),
    D3D9(A2R10G10B10, 4, R10G10B10A2_TYPELESS, {UN(20, 10), UN(10, 10), UN(0, 10), UN(30, 2)}),
    D3D9(G16R16, 4, R16G16_TYPELESS, RG(UNORM, 16)),
    D3D9(L8, 1, R8_TYPELESS, {UN(0, 8), UN(0, 8), UN(0, 8)}),
    D3D9(A8L8, 2, R8G8_TYPELESS, {UN(0, 8), UN(0, 8), UN(0, 8), UN(8, 8)}),
    D3D9(A4L4, 1, A4L4, {UN(0, 4), UN(0, 4), UN(0, 4), UN(4, 4)}),
    D3D9(L16, 2, R16_TYPELESS, {UN(0, 16), UN(0, 16), UN(0, 16)}),
    D3D9(V8U8, 2, R8G8_TYPELESS, RG(SNORM, 8)),
    D3D9(V16U16, 4, R16G16_TYPELESS, RG(SNORM, 16)),
    D3D9(L6V5U5, 2, L6V5U5, {SN(0, 5), SN(5, 5), UN(10, 6)}),
    D3D9(X8L8V8U8, 4, R8G8B8A8_TYPELESS, {SN(0, 8), SN(8, 8), UN(16, 8)}),
    D3D9(A2W10V10U10, 4, R10G10B10A2_TYPELESS, {SN(0, 10), SN(10, 10), SN(20, 10), UN(30, 2)}),
    ENCODED(CXV8U8, 1, 1, 2, R8G8_TYPELESS, R32G32B32A32_FLOAT, RGB(FLOAT, 32), .range = {-1, 1}),
    D3D9(R16F, 2, R16_TYPELESS, R(FLOAT, 16)),
    D3D9(G16R16F, 4, R16G16_TYPELESS, RG(FLOAT, 16)),
    D3D9(R32F, 4, R32_TYPELESS, R(FLOAT, 32)),
    D3D9(G32R32F, 8, R32G32_TYPELESS, RG(FLOAT, 32)),
    READABLE_DEPTH(INTZ, 4, R24G8_TYPELESS, UI(24, 8),
                   {UN(0, 24), UN(0, 24), UN(0, 24), UN(0, 24)}),
    READABLE_DEPTH(DF16, 2, R16_TYPELESS, NO, {UN(0, 16)}),
    READABLE_DEPTH(DF24, 4, R24G8_TYPELESS, NO, {UN(0, 24)}),
    DEPTH(D24X8, 4, R24G8_TYPELESS, UN(0, 24), NO),
    ROW(ATI2, ENCODED, 4, 4, 16, BC5_TYPELESS, .absent_ones = ONE_GBA,
        .reads_as = WEFT_FORMAT_G16R16, .channels = RG(UNORM, 16)),

    PACKED_VIDEO(AYUV, 1, 4, R8G8B8A8_UNORM),
    PACKED_VIDEO(Y410, 1, 4, R10G10B10A2_UNORM),
    PACKED_VIDEO(Y416, 1, 8, R16G16B16A16_UNORM),
    PACKED_VIDEO(YUY2, 2, 4, R8G8B8A8_UNORM),
    PACKED_VIDEO(Y210, 2, 8, R16G16B16A16_UNORM),
    PACKED_VIDEO(Y216, 2, 8, R16G16B16A16_UNORM),
    PLANAR_VIDEO(NV12, 6, R8_UNORM, R8G8_UNORM),
    PLANAR_VIDEO(P010, 12, R16_UNORM, R16G16_UNORM),
    PLANAR_VIDEO(P016, 12, R16_UNORM, R16G16_UNORM),
    REFUSED(420_OPAQUE), REFUSED(NV11), REFUSED(AI44), REFUSED(IA44), REFUSED(P8), REFUSED(A8P8),
    REFUSED(P208), REFUSED(V208), REFUSED(V408),
};
/* clang-format on */

const format_info *weft_format_at(size_t index) {
    return index < COUNT_OF(formats) ? &formats[index] : NULL;
}

const format_info *weft_format_info(weft_format format) {
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (formats[i].format == format)
            return &formats[i];
    return NULL;
}

uint8_t weft_format_d3d9_ones(const format_info *format) {
    bool reads_depth = format->is_depth || format->family == WEFT_FORMAT_R24G8_TYPELESS ||
                       format->family == WEFT_FORMAT_R32G8X24_TYPELESS;
    return reads_depth || format->format == WEFT_FORMAT_A8_UNORM ? ONE_A : ONE_GBA;
}
