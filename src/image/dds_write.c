/* Writing DDS files: with a DX10 header, unless the format is Direct3D 9's alone. */
#include "base/error.h"
#include "image/codecs.h"
#include "image/dds.h"
#include "image/region.h"

static dds_header header_of(const weft_texture *texture) {
    const weft_texture_desc *desc = &texture->desc;
    bool is_compressed = texture->format->block_height > 1;
    block_box top = weft_subresource_box(texture, 0, 0);
    dds_header header = {
        .magic = DDS_MAGIC,
        .size = DDS_HEADER_SIZE,
        .flags = DDSD_REQUIRED | DDSD_MIPMAPCOUNT | (is_compressed ? DDSD_LINEARSIZE : DDSD_PITCH),
        .height = desc->height,
        .width = desc->width,
        .pitch = (uint32_t)(top.row_bytes * (is_compressed ? top.rows : 1)),
        .depth = desc->depth,
        .mips = desc->mips,
        .pixels = {sizeof(dds_pixel_format), DDPF_FOURCC, DDS_EXTENDED},
        .caps = DDSCAPS_TEXTURE | (desc->mips > 1 ? DDSCAPS_MIPMAP | DDSCAPS_COMPLEX : 0),
    };
    if (desc->shape == WEFT_SHAPE_3D) {
        header.flags |= DDSD_DEPTH;
        header.caps2 = DDSCAPS2_VOLUME;
    } else if (weft_shape_info(desc->shape)->is_cube) {
        header.caps2 = DDSCAPS2_CUBEMAP | DDSCAPS2_FACES;
    }
    header.caps |= header.caps2 ? DDSCAPS_COMPLEX : 0;
    return header;
}

static dds_extension extension_of(const weft_texture *texture) {
    static const uint32_t by_axes[] = {0, DDS_DIMENSION_1D, DDS_DIMENSION_2D, DDS_DIMENSION_3D};
    const shape_info *shape = weft_shape_info(texture->desc.shape);
    return (dds_extension){
        .format = texture->desc.format,
        .dimension = by_axes[shape->axes],
        .misc = shape->is_cube ? DDS_MISC_CUBE : 0,
        .array_size = texture_planes(texture) / (shape->is_cube ? CUBE_FACES : 1),
    };
}

/* A texture with gaps has one mip, and its slices follow each other as a volume's do. */
static weft_status write_texels(const weft_texture *texture, const file_output *output,
                                weft_error *error) {
    if (weft_texture_is_packed(texture))
        return weft_output_write(output, texture->data, texture->size, error);
    block_box box = weft_subresource_box(texture, 0, 0);
    for (size_t z = 0; z < box.depth * texture_planes(texture); z++)
        for (size_t y = 0; y < box.rows; y++)
            WEFT_TRY(weft_output_write(output, box.data + z * box.depth_pitch + y * box.row_pitch,
                                       box.row_bytes, error));
    return WEFT_OK;
}

weft_status weft_write_dds(const weft_texture *texture, const file_output *output,
                           weft_error *error) {
    dds_header header = header_of(texture);
    dds_extension extension = extension_of(texture);
    bool keeps_fourcc = texture->is_ati2 && texture->desc.format == WEFT_FORMAT_BC5_UNORM;
    bool is_extended = format_is_dxgi(texture->format) && !keeps_fourcc;
    if (!is_extended && extension.array_size > 1)
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED,
                         "a DDS file cannot hold an array of the Direct3D 9 format %s",
                         texture->format->name);
    if (!is_extended)
        header.pixels = weft_dds_legacy_pixel_format(texture->format);
    WEFT_TRY(weft_output_write(output, &header, sizeof header, error));
    if (is_extended)
        WEFT_TRY(weft_output_write(output, &extension, sizeof extension, error));
    return write_texels(texture, output, error);
}
