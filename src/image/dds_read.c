/* Reading DDS files, with the mistakes that shipped ones have where the meaning is still plain. */
#include "base/error.h"
#include "base/memory.h"
#include "format/decode.h"
#include "format/rows.h"
#include "image/codecs.h"
#include "image/dds.h"

enum {
    SHORT_HEADER_SIZE = 24, /* what some shipped files say by mistake */
    PALETTE_SIZE = 256,
    PADDED_ROW = 4
};

static const char colour_letters[] = "RGB";

typedef struct dds_file {
    dds_header header;
    dds_encoding encoding;
    uint8_t palette[PALETTE_SIZE][4];
    weft_texture layout;
    size_t row_alignment; /* 1 as documented, or PADDED_ROW as DirectDraw surfaces were dumped */
} dds_file;

static weft_status describe_extended(file_input *input, dds_file *file, weft_texture_desc *desc,
                                     weft_error *error) {
    dds_extension extension;
    WEFT_TRY(weft_input_read(input, &extension, sizeof extension, "DX10 header", error));
    const format_info *format = weft_format_info((weft_format)extension.format);
    if (!format || !format_is_dxgi(format))
        return weft_fail_at(error, WEFT_ERROR_UNSUPPORTED, sizeof(dds_header),
                            "DXGI format %u is not supported", extension.format);
    WEFT_TRY(weft_find_format(format->format, &format, error));
    file->encoding = (dds_encoding){DDS_AS_STORED, *format, format};
    desc->slices = MAX(extension.array_size, 1);
    bool is_array = desc->slices > 1;
    if (extension.dimension == DDS_DIMENSION_3D) {
        desc->shape = WEFT_SHAPE_3D;
    } else if (extension.dimension == DDS_DIMENSION_1D && desc->height <= 1) {
        desc->shape = is_array ? WEFT_SHAPE_1D_ARRAY : WEFT_SHAPE_1D;
    } else if (extension.dimension > DDS_DIMENSION_3D) {
        return weft_fail_at(error, WEFT_ERROR_MALFORMED, sizeof(dds_header) + sizeof(uint32_t),
                            "expected resource dimension 2, 3 or 4, found %u", extension.dimension);
    } else if (extension.misc & DDS_MISC_CUBE) {
        desc->shape = is_array ? WEFT_SHAPE_CUBE_ARRAY : WEFT_SHAPE_CUBE;
        desc->slices = (uint32_t)MIN((uint64_t)desc->slices * CUBE_FACES, UINT32_MAX);
    }
    return WEFT_OK;
}

static weft_status describe_legacy(file_input *input, dds_file *file, weft_texture_desc *desc,
                                   weft_error *error) {
    const dds_header *header = &file->header;
    WEFT_TRY(weft_dds_legacy_encoding(header, input->size - input->at, &file->encoding, error));
    if (header->caps2 & DDSCAPS2_CUBEMAP) {
        int faces = __builtin_popcount(header->caps2 & DDSCAPS2_FACES);
        if (faces && faces != CUBE_FACES) /* Naming no face is a way to mean all. */
            return weft_fail_at(error, WEFT_ERROR_UNSUPPORTED, offsetof(dds_header, caps2),
                                "a cube with %d of its six faces is not supported", faces);
        desc->shape = WEFT_SHAPE_CUBE;
    } else if (header->caps2 & DDSCAPS2_VOLUME ||
               (header->flags & DDSD_DEPTH && header->depth > 1)) {
        desc->shape = WEFT_SHAPE_3D;
    }
    if (file->encoding.conversion != DDS_FROM_PALETTE)
        return WEFT_OK;
    return weft_input_read(input, file->palette, sizeof file->palette, "palette", error);
}

static size_t stored_pitch(const dds_file *file, const mip_layout *mip) {
    return round_up(format_row_bytes(&file->encoding.stored, mip->width), file->row_alignment);
}

static uint64_t stored_size(const dds_file *file) {
    uint64_t size = 0;
    for (uint32_t level = 0; level < file->layout.desc.mips; level++) {
        const mip_layout *mip = &file->layout.mips[level];
        size += (uint64_t)stored_pitch(file, mip) * mip->depth *
                format_rows(&file->encoding.stored, mip->height);
    }
    return size * texture_planes(&file->layout);
}

/* Some writers size a mip by its texels rather than by whole blocks, so that the mips under 4x4
 * cannot be decoded. This is how many come before those, if that explains the size; otherwise 0. */
static uint32_t mips_before_short_tail(const weft_texture *layout, uint64_t size) {
    const format_info *format = layout->format;
    uint32_t whole_mips = 0, block_texels = format->block_width * format->block_height;
    uint64_t total = 0;
    for (uint32_t level = 0; level < layout->desc.mips; level++) {
        const mip_layout *mip = &layout->mips[level];
        uint64_t bytes = (uint64_t)mip->width * mip->height * format->block_bytes / block_texels;
        whole_mips += whole_mips == level && bytes == mip->depth_pitch;
        total += bytes * mip->depth;
    }
    return total == size && texture_planes(layout) == 1 ? whole_mips : 0;
}

/* Repairs a header that promises more than `size` bytes, if a known mistake explains it. */
static weft_texture_desc repair_counts(const dds_file *file, uint64_t size) {
    weft_texture_desc desc = file->layout.desc;
    uint32_t whole_mips = mips_before_short_tail(&file->layout, size);
    if (desc.shape == WEFT_SHAPE_CUBE_ARRAY && desc.slices % (CUBE_FACES * CUBE_FACES) == 0 &&
        stored_size(file) == size * CUBE_FACES) { /* The array size counts faces, not cubes. */
        desc.slices /= CUBE_FACES;
        desc.shape = desc.slices > CUBE_FACES ? WEFT_SHAPE_CUBE_ARRAY : WEFT_SHAPE_CUBE;
    } else if (whole_mips) {
        desc.mips = whole_mips;
    } else if (!(file->header.flags & DDSD_MIPMAPCOUNT)) {
        desc.mips = 1; /* A count without its flag is usually right, but was not promised. */
    }
    return desc;
}

/* With several planes, only a size that fits exactly tells where each one ends. */
static weft_status drop_missing_mips(const file_input *input, dds_file *file, weft_error *error) {
    uint64_t size = input->size - input->at;
    dds_file shorter = *file;
    weft_texture_desc *desc = &shorter.layout.desc;
    while (desc->mips > 1 && stored_size(&shorter) > size)
        desc->mips--;
    bool fits = texture_planes(&file->layout) == 1 ? stored_size(&shorter) <= size
                                                   : stored_size(&shorter) == size;
    if (!fits || desc->mips == file->layout.desc.mips || !input->source->warn)
        return WEFT_OK;
    WEFT_TRY(weft_input_warn(input, error,
                             "the file has only %u of the %u mips that its header promises",
                             desc->mips, file->layout.desc.mips));
    return weft_lay_out_file(desc, &file->layout, error);
}

/* Some mistakes show only in the file's size. */
static weft_status fit_to_size(dds_file *file, uint64_t size, weft_error *error) {
    file->row_alignment = PADDED_ROW;
    uint64_t padded = stored_size(file);
    file->row_alignment = 1;
    uint64_t tight = stored_size(file);
    if (padded == size && tight < size)
        file->row_alignment = PADDED_ROW;
    if (tight <= size)
        return WEFT_OK;
    weft_texture_desc desc = repair_counts(file, size);
    return weft_lay_out_file(&desc, &file->layout, error);
}

static weft_status read_headers(file_input *input, dds_file *file, weft_error *error) {
    dds_header *header = &file->header;
    WEFT_TRY(weft_input_read(input, header, sizeof *header, "DDS header", error));
    /* The pixel format's own size is too often wrong to look at. */
    if (header->size != DDS_HEADER_SIZE && header->size != SHORT_HEADER_SIZE)
        return weft_fail_at(error, WEFT_ERROR_MALFORMED, offsetof(dds_header, size),
                            "expected a DDS header of %d bytes, found %u", DDS_HEADER_SIZE,
                            header->size);
    weft_texture_desc desc = {.width = header->width, .height = header->height};
    if (header->pixels.fourcc == DDS_EXTENDED)
        WEFT_TRY(describe_extended(input, file, &desc, error));
    else
        WEFT_TRY(describe_legacy(input, file, &desc, error));
    bool is_1d = desc.shape == WEFT_SHAPE_1D || desc.shape == WEFT_SHAPE_1D_ARRAY;
    if (!desc.width || (!desc.height && !is_1d))
        return weft_fail_at(error, WEFT_ERROR_MALFORMED, offsetof(dds_header, height),
                            "a texture of %ux%u has no texels", desc.width, desc.height);
    desc.format = file->encoding.loaded->format;
    desc.depth = desc.shape == WEFT_SHAPE_3D ? header->depth : 1;
    desc.mips = MIN(header->mips, weft_full_mip_count(&desc));
    WEFT_TRY(weft_lay_out_file(&desc, &file->layout, error));
    WEFT_TRY(fit_to_size(file, input->size - input->at, error));
    return drop_missing_mips(input, file, error);
}

/* One row of blocks becomes `rows` rows of `mip`. */
static void convert_rows(const dds_file *file, const uint8_t *stored, const mip_layout *mip,
                         uint32_t rows, uint8_t *target) {
    const dds_encoding *encoding = &file->encoding;
    size_t stride = encoding->stored.block_bytes;
    switch (encoding->conversion) {
    case DDS_AS_STORED:
        memcpy(target, stored, mip->row_pitch);
        break;
    case DDS_FROM_FIELDS:
        weft_convert_row(&encoding->stored, stored, mip->width, encoding->loaded, target);
        break;
    case DDS_FROM_PALETTE:
        for (size_t x = 0; x < mip->width; x++) {
            memcpy(target + 4 * x, file->palette[stored[x * stride]], 4);
            if (stride == 2)
                target[4 * x + 3] = stored[x * stride + 1];
        }
        break;
    case DDS_FROM_SWIZZLED:
        weft_decode_texels(&encoding->stored, stored, 0, mip->width, rows, target, mip->row_pitch);
        for (size_t at = 0; at < rows * mip->row_pitch; at += 4) {
            uint8_t texel[4] = {0, 0, 0, UINT8_MAX};
            for (size_t c = 0; c < 4; c++)
                if (encoding->swizzle[c] != 'x')
                    texel[strchr(colour_letters, encoding->swizzle[c]) - colour_letters] =
                        target[at + c];
            memcpy(target + at, texel, sizeof texel);
        }
        break;
    }
}

static weft_status read_image(file_input *input, const dds_file *file, const mip_layout *mip,
                              uint8_t *row, uint8_t *target, weft_error *error) {
    const format_info *stored = &file->encoding.stored;
    size_t rows = stored->block_height / file->layout.format->block_height;
    size_t total = format_rows(file->layout.format, mip->height);
    for (size_t y = 0; y < total; y += rows) {
        WEFT_TRY(weft_input_read(input, row, stored_pitch(file, mip), "texels", error));
        convert_rows(file, row, mip, (uint32_t)MIN(rows, total - y), target + y * mip->row_pitch);
    }
    return WEFT_OK;
}

static weft_status read_by_rows(file_input *input, const dds_file *file, uint8_t *row,
                                weft_texture *texture, weft_error *error) {
    for (uint32_t plane = 0; plane < texture_planes(texture); plane++)
        for (uint32_t level = 0; level < texture->desc.mips; level++) {
            const mip_layout *mip = &texture->mips[level];
            uint8_t *target = texture_texels(texture, level, plane);
            for (uint32_t z = 0; z < mip->depth; z++)
                WEFT_TRY(read_image(input, file, mip, row, target + z * mip->depth_pitch, error));
        }
    return WEFT_OK;
}

weft_status weft_read_dds(file_input *input, weft_texture **texture, weft_error *error) {
    dds_file file;
    WEFT_TRY(read_headers(input, &file, error));
    WEFT_TRY(weft_input_expect(input, stored_size(&file), "texels", error));
    file.layout.is_ati2 = file.header.pixels.fourcc == FOURCC('A', 'T', 'I', '2') &&
                          file.layout.desc.format == WEFT_FORMAT_BC5_UNORM;
    WEFT_TRY(weft_allocate_unless_inspecting(input, &file.layout, texture, error));
    if (!*texture)
        return WEFT_OK;
    if (file.encoding.conversion == DDS_AS_STORED && file.row_alignment == 1)
        return weft_input_read(input, (*texture)->data, (*texture)->size, "texels", error);
    uint8_t *row = weft_alloc_dirty(input->context, stored_pitch(&file, &file.layout.mips[0]), 1);
    if (!row)
        return weft_out_of_memory(input->context, "a row of the texture", error);
    weft_status status = read_by_rows(input, &file, row, *texture, error);
    weft_free(input->context, row);
    return status;
}
