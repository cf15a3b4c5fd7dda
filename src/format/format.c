/* Finding formats by name, and the relations between them. */
#include "format/format.h"

#include "base/error.h"
#include "format/video.h"

/* Direct3D 9's names for formats that DXGI has too. */
static const struct {
    const char *name;
    weft_format format;
} aliases[] = {
    {"A8R8G8B8", WEFT_FORMAT_B8G8R8A8_UNORM},
    {"X8R8G8B8", WEFT_FORMAT_B8G8R8X8_UNORM},
    {"A8B8G8R8", WEFT_FORMAT_R8G8B8A8_UNORM},
    {"A8B8G8R8_UNORM_SRGB", WEFT_FORMAT_R8G8B8A8_UNORM_SRGB}, /* as the page on sample has it */
    {"R5G6B5", WEFT_FORMAT_B5G6R5_UNORM},
    {"A1R5G5B5", WEFT_FORMAT_B5G5R5A1_UNORM},
    {"A4R4G4B4", WEFT_FORMAT_B4G4R4A4_UNORM},
    {"A2B10G10R10", WEFT_FORMAT_R10G10B10A2_UNORM},
    {"A8", WEFT_FORMAT_A8_UNORM},
    {"A16B16G16R16", WEFT_FORMAT_R16G16B16A16_UNORM},
    {"A16B16G16R16F", WEFT_FORMAT_R16G16B16A16_FLOAT},
    {"A32B32G32R32F", WEFT_FORMAT_R32G32B32A32_FLOAT},
    {"Q8W8V8U8", WEFT_FORMAT_R8G8B8A8_SNORM},
    {"Q16W16V16U16", WEFT_FORMAT_R16G16B16A16_SNORM},
    {"DXT1", WEFT_FORMAT_BC1_UNORM},
    {"DXT2", WEFT_FORMAT_BC2_UNORM},
    {"DXT3", WEFT_FORMAT_BC2_UNORM},
    {"DXT4", WEFT_FORMAT_BC3_UNORM},
    {"DXT5", WEFT_FORMAT_BC3_UNORM},
    {"ATI1", WEFT_FORMAT_BC4_UNORM},
    {"D16", WEFT_FORMAT_D16_UNORM},
    {"D16_LOCKABLE", WEFT_FORMAT_D16_UNORM},
    {"D32F_LOCKABLE", WEFT_FORMAT_D32_FLOAT},
    {"D24S8", WEFT_FORMAT_D24_UNORM_S8_UINT},
    /* No program can see the bits of these, and DXGI has no equal, so the nearest stands in. */
    {"D32", WEFT_FORMAT_D32_FLOAT},
    {"D15S1", WEFT_FORMAT_D24_UNORM_S8_UINT},
    {"D24X4S4", WEFT_FORMAT_D24_UNORM_S8_UINT},
    {"D24FS8", WEFT_FORMAT_D24_UNORM_S8_UINT},
};

/* What follows the upper-case `prefix` in `text` of any case; NULL if it does not start so. */
static const char *after_prefix(const char *text, const char *prefix) {
    for (; *prefix; text++, prefix++)
        if ((*text >= 'a' && *text <= 'z' ? *text - 'a' + 'A' : *text) != *prefix)
            return NULL;
    return text;
}

static bool is_named(const char *text, const char *name) {
    const char *rest = after_prefix(text, name);
    return rest && !*rest;
}

weft_format weft_format_from_name(const char *name) {
    if (!name)
        return WEFT_FORMAT_UNKNOWN;
    const char *bare = after_prefix(name, "DXGI_FORMAT_");
    bare = bare ? bare : after_prefix(name, "D3DFMT_");
    bare = bare ? bare : name;
    const format_info *info;
    for (size_t i = 0; (info = weft_format_at(i)); i++)
        if (is_named(bare, info->name))
            return info->format;
    for (size_t i = 0; i < COUNT_OF(aliases); i++)
        if (is_named(bare, aliases[i].name))
            return aliases[i].format;
    return WEFT_FORMAT_UNKNOWN;
}

const char *weft_format_name(weft_format format) {
    if (format == WEFT_FORMAT_UNKNOWN)
        return "UNKNOWN";
    const format_info *info = weft_format_info(format);
    return info ? info->name : NULL;
}

weft_type weft_format_type(weft_format format) {
    const format_info *info = weft_format_info(format);
    if (!info)
        return WEFT_TYPE_FLOAT;
    /* A stencil view has green alone. */
    field_type type = info->channels[0].type ? info->channels[0].type : info->channels[1].type;
    return type == FIELD_UINT   ? WEFT_TYPE_UINT
           : type == FIELD_SINT ? WEFT_TYPE_SINT
                                : WEFT_TYPE_FLOAT;
}

weft_status weft_find_format(weft_format format, const format_info **info, weft_error *error) {
    *info = weft_format_info(format);
    if (!*info)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "%u is not a texel format", (unsigned)format);
    if (!(*info)->block_bytes)
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED, "the video format %s is not supported",
                         (*info)->name);
    return WEFT_OK;
}

weft_status weft_cast_format(const format_info *stored, weft_format wanted,
                             const format_info **view, weft_error *error) {
    if (stored->layout == LAYOUT_VIDEO)
        return weft_cast_video_format(stored, wanted, view, error);
    if (wanted == WEFT_FORMAT_UNKNOWN)
        wanted = stored->layout == LAYOUT_TYPELESS ? stored->reads_as : stored->format;
    WEFT_TRY(weft_find_format(wanted, view, error));
    if ((*view)->layout == LAYOUT_TYPELESS)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "a view needs a typed format: try %s for %s",
                         weft_format_name((*view)->reads_as), (*view)->name);
    if ((*view)->family != stored->family)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "texels stored as %s cannot be viewed as %s, which is outside the "
                         "family of %s",
                         stored->name, (*view)->name, weft_format_name(stored->family));
    return WEFT_OK;
}

const format_info *weft_format_with_srgb(const format_info *format) {
    if (format->channels[0].type != FIELD_UNORM)
        return format;
    const format_info *other;
    for (size_t i = 0; (other = weft_format_at(i)); i++)
        if (other->family == format->family && other->channels[0].type == FIELD_SRGB &&
            other->channels[3].type == format->channels[3].type)
            return other;
    return format;
}

bool weft_format_obeys_srgb_state(const format_info *format) {
    for (uint32_t c = 0; c < 3; c++)
        if (format->channels[c].type != FIELD_UNORM || format->channels[c].bits > 8)
            return false;
    return format->block_width != 2; /* R8G8_B8G8 and G8R8_G8B8 are made for video. */
}
