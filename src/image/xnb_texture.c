/* The textures in XNB files. */
#include "base/error.h"
#include "base/memory.h"
#include "image/codecs.h"
#include "image/xnb.h"

static weft_format format_of(const xnb_file *xnb, uint32_t surface_format) {
    /* XNA 4's SurfaceFormat, and from 20 on MonoGame's. */
    static const weft_format formats[] = {WEFT_FORMAT_R8G8B8A8_UNORM,
                                          WEFT_FORMAT_B5G6R5_UNORM,
                                          WEFT_FORMAT_B5G5R5A1_UNORM,
                                          WEFT_FORMAT_B4G4R4A4_UNORM,
                                          WEFT_FORMAT_BC1_UNORM,
                                          WEFT_FORMAT_BC2_UNORM,
                                          WEFT_FORMAT_BC3_UNORM,
                                          WEFT_FORMAT_R8G8_SNORM,
                                          WEFT_FORMAT_R8G8B8A8_SNORM,
                                          WEFT_FORMAT_R10G10B10A2_UNORM,
                                          WEFT_FORMAT_R16G16_UNORM,
                                          WEFT_FORMAT_R16G16B16A16_UNORM,
                                          WEFT_FORMAT_A8_UNORM,
                                          WEFT_FORMAT_R32_FLOAT,
                                          WEFT_FORMAT_R32G32_FLOAT,
                                          WEFT_FORMAT_R32G32B32A32_FLOAT,
                                          WEFT_FORMAT_R16_FLOAT,
                                          WEFT_FORMAT_R16G16_FLOAT,
                                          WEFT_FORMAT_R16G16B16A16_FLOAT,
                                          WEFT_FORMAT_R16G16B16A16_FLOAT,
                                          [21] = WEFT_FORMAT_B8G8R8A8_UNORM,
                                          [30] = WEFT_FORMAT_R8G8B8A8_UNORM_SRGB,
                                          [33] = WEFT_FORMAT_BC1_UNORM_SRGB,
                                          WEFT_FORMAT_BC2_UNORM_SRGB,
                                          WEFT_FORMAT_BC3_UNORM_SRGB};
    static const weft_format xna3_formats[COUNT_OF(formats)] = {[1] = WEFT_FORMAT_B8G8R8A8_UNORM,
                                                                [28] = WEFT_FORMAT_BC1_UNORM,
                                                                [30] = WEFT_FORMAT_BC2_UNORM,
                                                                [32] = WEFT_FORMAT_BC3_UNORM};
    if (surface_format >= COUNT_OF(formats))
        return WEFT_FORMAT_UNKNOWN;
    return (xnb->version < 5 ? xna3_formats : formats)[surface_format];
}

static weft_status read_layout(xnb_file *xnb, weft_texture *layout, weft_error *error) {
    bool is_cube = strcmp(xnb->type, "TextureCube") == 0;
    bool is_volume = strcmp(xnb->type, "Texture3D") == 0;
    if (!is_cube && !is_volume && strcmp(xnb->type, "Texture2D") != 0)
        return weft_fail_at(error, WEFT_ERROR_UNSUPPORTED, 0,
                            "expected a texture, but this XNB file's asset is of type %s",
                            xnb->type);
    uint32_t surface_format = reader_u32(&xnb->content);
    weft_texture_desc desc = {is_cube     ? WEFT_SHAPE_CUBE
                              : is_volume ? WEFT_SHAPE_3D
                                          : WEFT_SHAPE_2D,
                              format_of(xnb, surface_format), reader_u32(&xnb->content)};
    desc.height = is_cube ? desc.width : reader_u32(&xnb->content);
    desc.depth = is_volume ? reader_u32(&xnb->content) : 1;
    desc.slices = is_cube ? CUBE_FACES : 1;
    desc.mips = reader_u32(&xnb->content);
    if (!desc.format)
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED, "XNA's SurfaceFormat %u is not supported",
                         surface_format);
    WEFT_TRY(weft_lay_out_file(&desc, layout, error));
    if (!desc.width || !desc.height || !desc.mips || layout->size > reader_left(&xnb->content))
        return weft_fail(error, WEFT_ERROR_MALFORMED, "the XNB file's texture is truncated");
    return WEFT_OK;
}

static weft_status read_texture(file_input *input, xnb_file *xnb, uint8_t *unpacked,
                                weft_texture **texture, weft_error *error) {
    weft_texture layout;
    WEFT_TRY(weft_xnb_find_asset(input->context, xnb, unpacked, error));
    WEFT_TRY(read_layout(xnb, &layout, error));
    WEFT_TRY(weft_allocate_unless_inspecting(input, &layout, texture, error));
    for (uint32_t i = 0; *texture && i < layout.desc.slices * layout.desc.mips; i++) {
        uint32_t mip = i % layout.desc.mips, stored = reader_u32(&xnb->content);
        size_t size = layout.mips[mip].depth_pitch * layout.mips[mip].depth;
        const uint8_t *texels = reader_take(&xnb->content, stored);
        if (!texels || stored != size)
            return weft_fail(error, WEFT_ERROR_MALFORMED,
                             "expected %zu bytes for mip %u of the XNB file's texture", size, mip);
        memcpy(texture_memory(*texture, mip, i / layout.desc.mips), texels, size);
    }
    return WEFT_OK;
}

weft_status weft_read_xnb(file_input *input, weft_texture **texture, weft_error *error) {
    xnb_file xnb;
    WEFT_TRY(weft_input_load(input, error));
    WEFT_TRY(weft_xnb_open(reader_of(input->data, (size_t)input->size), &xnb, error));
    uint8_t *unpacked = weft_alloc_dirty(input->context, xnb.unpacked_size + (size_t)1, 1);
    if (!unpacked)
        return weft_out_of_memory(input->context, "the XNB file", error);
    weft_status status = read_texture(input, &xnb, unpacked, texture, error);
    weft_free(input->context, unpacked);
    return status;
}
