/* The public description of a format, from its row of the table. */
#include "base/error.h"
#include "format/format.h"

static weft_format_channel describe_field(format_field field) {
    return (weft_format_channel){(weft_channel_type)field.type, field.offset, field.bits};
}

static uint32_t usage_of(const format_info *format) {
    if (format->layout == LAYOUT_VIDEO)
        return format->block_bytes ? WEFT_USAGE_TEXTURE : 0;
    uint32_t usage = WEFT_USAGE_TEXTURE | (format->block_width == 1 ? WEFT_USAGE_MULTISAMPLE : 0);
    if (format->layout == LAYOUT_TYPELESS)
        return usage;
    bool is_float = weft_format_type(format->format) == WEFT_TYPE_FLOAT;
    usage |= WEFT_USAGE_LOAD | (is_float ? WEFT_USAGE_FILTER : 0);
    if (format->layout == LAYOUT_ENCODED)
        return usage;
    return usage | WEFT_USAGE_TARGET | WEFT_USAGE_UNORDERED_ACCESS | WEFT_USAGE_BUFFER |
           WEFT_USAGE_VERTEX | (is_float ? WEFT_USAGE_BLEND : 0) |
           (format->is_depth ? WEFT_USAGE_DEPTH_STENCIL : 0);
}

weft_status weft_format_describe(weft_format format, weft_format_desc *desc, weft_error *error) {
    if (!desc)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "a format's description needs somewhere to go");
    memset(desc, 0, sizeof *desc);
    const format_info *info = weft_format_info(format);
    if (!info)
        return weft_find_format(format, &info, error);
    desc->name = info->name;
    desc->type = weft_format_type(format);
    desc->usage = usage_of(info);
    desc->block_width = info->block_width;
    desc->block_height = info->block_height;
    desc->block_bytes = info->block_bytes;
    for (uint32_t c = 0; c < 4; c++)
        desc->channels[c] = describe_field(info->channels[c]);
    desc->stencil = describe_field(info->stencil);
    desc->family = info->family;
    desc->reads_as = info->reads_as ? info->reads_as : format;
    desc->is_encoded = info->layout == LAYOUT_ENCODED;
    desc->chroma_reads_as = info->chroma_reads_as;
    desc->is_video = info->layout == LAYOUT_VIDEO;
    desc->is_typeless = info->layout == LAYOUT_TYPELESS || (desc->is_video && desc->usage);
    desc->is_srgb = info->channels[0].type == FIELD_SRGB;
    return WEFT_OK;
}
