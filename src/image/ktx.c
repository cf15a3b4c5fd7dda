/* Reading KTX 1 and 2. Both store each mip in turn, with all its layers and faces. */
#include "image/ktx.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/reader.h"
#include "format/decode.h"
#include "format/rows.h"
#include "image/codecs.h"
#include "image/decompress.h"

enum { IDENTIFIER_SIZE = 12, VERSION_AT = 5, KTX1_ALIGNMENT = 4, LARGEST_METADATA = 1 << 16 };
enum { SCHEME_NONE, SCHEME_BASIS, SCHEME_ZSTANDARD, SCHEME_ZLIB }; /* of supercompression */
#define KTX1_NATIVE_ORDER 0x04030201u

typedef struct ktx_sizes {
    uint32_t width, height, depth, layers, faces, mips; /* 0 where there is no such axis */
} ktx_sizes;

typedef struct ktx1_header {
    uint32_t byte_order, type, type_size, layout, internal_format, base_format;
    ktx_sizes sizes;
    uint32_t metadata_size;
} ktx1_header;

typedef struct ktx2_header {
    uint32_t format, type_size;
    ktx_sizes sizes;
    uint32_t scheme, descriptor_at, descriptor_size, metadata_at, metadata_size, unused[4];
} ktx2_header;

typedef struct ktx_level {
    uint64_t at, size, unpacked_size;
} ktx_level;

typedef struct ktx_file {
    file_input *input;
    ktx_format format;
    weft_texture layout;
    ktx_level levels[WEFT_MAX_MIPS];
    uint32_t scheme, row_alignment;
    uint32_t swapped_size; /* of the words whose bytes are reversed; 0 if none are */
    bool is_bottom_up;
} ktx_file;

static void reverse_words(void *data, size_t size, size_t word_size) {
    for (uint8_t *word = data; word_size > 1 && size >= word_size;
         word += word_size, size -= word_size)
        for (size_t i = 0; i < word_size / 2; i++) {
            uint8_t byte = word[i];
            word[i] = word[word_size - 1 - i];
            word[word_size - 1 - i] = byte;
        }
}

static size_t stored_pitch(const ktx_file *file, const mip_layout *mip) {
    const format_info *blocks = file->format.opaque_blocks;
    if (blocks)
        return divide_up(mip->width, blocks->block_width) * blocks->block_bytes;
    return round_up(file->format.lacks_alpha ? mip->row_pitch / 4 * 3 : mip->row_pitch,
                    file->row_alignment);
}

static size_t stored_rows(const ktx_file *file, const mip_layout *mip) {
    const format_info *blocks = file->format.opaque_blocks;
    return blocks ? divide_up(mip->height, blocks->block_height)
                  : mip->depth_pitch / mip->row_pitch;
}

static uint64_t level_size(const ktx_file *file, uint32_t level) {
    const mip_layout *mip = &file->layout.mips[level];
    return (uint64_t)stored_pitch(file, mip) * stored_rows(file, mip) * mip->depth *
           file->layout.desc.slices;
}

static weft_status lay_out(ktx_file *file, ktx_sizes sizes, weft_error *error) {
    sizes.faces = MAX(sizes.faces, 1); /* GLI has written 0. */
    bool is_cube = sizes.faces == CUBE_FACES, is_array = sizes.layers;
    if (!sizes.width || (sizes.faces != 1 && !is_cube))
        return weft_fail_at(error, WEFT_ERROR_MALFORMED, IDENTIFIER_SIZE,
                            "a KTX texture cannot be %u texels wide with %u faces", sizes.width,
                            sizes.faces);
    if (sizes.depth > 1 && (is_array || is_cube))
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED,
                         "an array of volumes is not supported, as Direct3D lacks it");
    weft_texture_desc desc = {
        is_cube                    ? is_array ? WEFT_SHAPE_CUBE_ARRAY : WEFT_SHAPE_CUBE
        : sizes.depth && !is_array ? WEFT_SHAPE_3D
        : sizes.height             ? is_array ? WEFT_SHAPE_2D_ARRAY : WEFT_SHAPE_2D
        : is_array                 ? WEFT_SHAPE_1D_ARRAY
                                   : WEFT_SHAPE_1D,
        file->format.loaded->format,
        sizes.width,
        sizes.height,
        sizes.depth,
        (uint32_t)MIN((uint64_t)MAX(sizes.layers, 1) * sizes.faces, UINT32_MAX),
        sizes.mips};
    return weft_lay_out_file(&desc, &file->layout, error);
}

/* Version 1 writes "S=r,T=u" and version 2 "ru". Blocks cannot be turned over. */
static weft_status apply_orientation(ktx_file *file, const char *value, weft_error *error) {
    bool is_up = strchr(value, 'u') && file->layout.desc.height > 1;
    file->is_bottom_up =
        is_up && file->format.loaded->block_height == 1 && !file->format.opaque_blocks;
    bool is_outward = strchr(value, 'o') && file->layout.desc.depth > 1;
    if (is_up != file->is_bottom_up || is_outward || strchr(value, 'l'))
        return weft_input_warn(
            file->input, error,
            "KTXorientation is \"%.16s\", but the texels can only be read as stored", value);
    return WEFT_OK;
}

static weft_status apply_swizzle(ktx_file *file, const char *value, weft_error *error) {
    weft_texture_desc desc = file->layout.desc;
    if (desc.format == WEFT_FORMAT_R8_UNORM && strcmp(value, "rrr1") == 0)
        desc.format = WEFT_FORMAT_L8;
    else if (desc.format == WEFT_FORMAT_R8G8_UNORM && strcmp(value, "rrrg") == 0)
        desc.format = WEFT_FORMAT_A8L8;
    else if (strcmp(value, "rgba") != 0)
        WEFT_TRY(weft_input_warn(
            file->input, error,
            "KTXswizzle is \"%.4s\", but the channels can only be read as stored", value));
    return weft_lay_out_file(&desc, &file->layout, error);
}

/* Each entry is its size, a key and a value. */
static weft_status apply_metadata(ktx_file *file, byte_reader entries, bool is_swapped,
                                  weft_error *error) {
    while (reader_left(&entries) > sizeof(uint32_t)) {
        uint32_t size = reader_u32(&entries);
        reverse_words(&size, sizeof size, is_swapped ? sizeof size : 0);
        byte_reader entry = reader_range(&entries, entries.at, size);
        const char *key = reader_string_at(&entry, 0);
        if (!key)
            break;
        char value[20];
        size_t key_size = strlen(key) + 1;
        snprintf(value, sizeof value, "%.*s", (int)(size - key_size), key + key_size);
        if (strcmp(key, "KTXorientation") == 0)
            WEFT_TRY(apply_orientation(file, value, error));
        if (strcmp(key, "KTXswizzle") == 0)
            WEFT_TRY(apply_swizzle(file, value, error));
        reader_take(&entries, MIN(round_up(size, 4), reader_left(&entries)));
    }
    return WEFT_OK;
}

static weft_status read_metadata(ktx_file *file, uint64_t at, uint32_t whole_size, bool is_swapped,
                                 weft_error *error) {
    file_input *input = file->input;
    size_t size = MIN(whole_size, LARGEST_METADATA);
    uint8_t *bytes = weft_alloc(input->context, size + 1, 1);
    if (!bytes)
        return weft_out_of_memory(input->context, "the KTX file's metadata", error);
    input->at = MIN(at, input->size);
    weft_status status = weft_input_read(input, bytes, size, "KTX metadata", error);
    if (status == WEFT_OK)
        status = apply_metadata(file, reader_of(bytes, size), is_swapped, error);
    weft_free(input->context, bytes);
    return status;
}

/* Each level follows a word with its size, or with that of one face or layer. */
static weft_status find_levels(ktx_file *file, uint64_t at, bool is_swapped, weft_error *error) {
    for (uint32_t level = 0; level < file->layout.desc.mips; level++) {
        uint64_t size = level_size(file, level);
        uint32_t stated;
        file->input->at = MIN(at, file->input->size);
        WEFT_TRY(weft_input_read(file->input, &stated, sizeof stated, "texels", error));
        reverse_words(&stated, sizeof stated, is_swapped ? sizeof stated : 0);
        if (stated != size && (uint64_t)stated * file->layout.desc.slices != size)
            return weft_fail_at(error, WEFT_ERROR_MALFORMED, at,
                                "expected mip %u to have %llu bytes, found %u", level,
                                (unsigned long long)size, stated);
        file->levels[level] = (ktx_level){at + sizeof stated, size, size};
        at += sizeof stated + round_up(size, KTX1_ALIGNMENT);
    }
    return WEFT_OK;
}

static weft_status read_version_1(ktx_file *file, weft_error *error) {
    ktx1_header header;
    WEFT_TRY(weft_input_read(file->input, &header, sizeof header, "KTX header", error));
    bool is_swapped = header.byte_order != KTX1_NATIVE_ORDER;
    reverse_words(&header, sizeof header, is_swapped ? sizeof(uint32_t) : 0);
    if (header.byte_order != KTX1_NATIVE_ORDER)
        return weft_fail_at(error, WEFT_ERROR_MALFORMED, IDENTIFIER_SIZE, "bad KTX byte order");
    file->swapped_size = is_swapped ? MIN(header.type_size, sizeof(uint32_t)) : 0;
    WEFT_TRY(weft_ktx_opengl_format(header.type, header.layout, header.internal_format,
                                    &file->format, error));
    WEFT_TRY(lay_out(file, header.sizes, error));
    uint64_t at = file->input->at + header.metadata_size;
    WEFT_TRY(read_metadata(file, file->input->at, header.metadata_size, is_swapped, error));
    file->row_alignment = KTX1_ALIGNMENT;
    if (find_levels(file, at, is_swapped, NULL) == WEFT_OK)
        return WEFT_OK;
    file->row_alignment = 1; /* as GLI writes, against the specification */
    return find_levels(file, at, is_swapped, error);
}

static weft_status read_version_2(ktx_file *file, weft_error *error) {
    ktx2_header header;
    WEFT_TRY(weft_input_read(file->input, &header, sizeof header, "KTX header", error));
    file->row_alignment = 1;
    file->scheme = header.scheme;
    WEFT_TRY(weft_ktx_vulkan_format(header.format, &file->format, error));
    if (header.scheme == SCHEME_BASIS || header.scheme > SCHEME_ZLIB)
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED,
                         "KTX's supercompression scheme %u is not supported", header.scheme);
    WEFT_TRY(lay_out(file, header.sizes, error));
    WEFT_TRY(weft_input_read(file->input, file->levels, file->layout.desc.mips * sizeof(ktx_level),
                             "KTX level index", error));
    return read_metadata(file, header.metadata_at, header.metadata_size, false, error);
}

static compression compression_of(const ktx_file *file) {
    return file->scheme == SCHEME_ZLIB ? COMPRESSION_ZLIB : COMPRESSION_ZSTANDARD;
}

static weft_status check_levels(const ktx_file *file, weft_error *error) {
    for (uint32_t i = 0; i < file->layout.desc.mips; i++) {
        ktx_level level = file->levels[i];
        uint64_t size = level_size(file, i);
        uint64_t least = file->scheme ? size / weft_best_ratio(compression_of(file)) : size;
        if (level.unpacked_size != size || level.size < least)
            return weft_fail_at(error, WEFT_ERROR_MALFORMED, level.at,
                                "expected mip %u to have %llu bytes, found %llu in %llu", i,
                                (unsigned long long)size, (unsigned long long)level.unpacked_size,
                                (unsigned long long)level.size);
        file->input->at = MIN(level.at, file->input->size);
        WEFT_TRY(weft_input_expect(file->input, level.size, "texels", error));
    }
    return WEFT_OK;
}

static void store_opaque_blocks(const format_info *blocks, const uint8_t *row, size_t y,
                                const mip_layout *mip, uint8_t *target) {
    uint32_t height = (uint32_t)MIN(blocks->block_height, mip->height - y);
    weft_decode_texels(blocks, row, 0, mip->width, height, target, mip->row_pitch);
    for (size_t alpha = 3; alpha < height * mip->row_pitch; alpha += 4)
        target[alpha] = UINT8_MAX;
}

static void store_level(const ktx_file *file, const uint8_t *row, uint32_t level,
                        weft_texture *texture) {
    const mip_layout *mip = &texture->mips[level];
    const format_info *blocks = file->format.opaque_blocks;
    size_t rows = stored_rows(file, mip);
    for (uint32_t slice = 0; slice < texture->desc.slices; slice++)
        for (size_t n = 0; n < rows * mip->depth; n++, row += stored_pitch(file, mip)) {
            size_t y = file->is_bottom_up ? rows - 1 - n % rows : n % rows;
            y *= blocks ? blocks->block_height : 1;
            uint8_t *target = texture_texels(texture, level, slice) + n / rows * mip->depth_pitch +
                              y * mip->row_pitch;
            if (blocks)
                store_opaque_blocks(blocks, row, y, mip, target);
            else if (file->format.lacks_alpha)
                weft_add_alpha_to_row(texture->format, row, mip->width, target);
            else
                memcpy(target, row, mip->row_pitch);
        }
}

static weft_status read_level(const ktx_file *file, uint32_t index, weft_texture *texture,
                              weft_error *error) {
    ktx_level level = file->levels[index];
    const uint8_t *stored = file->input->data + level.at;
    if (!file->scheme && !file->swapped_size) {
        store_level(file, stored, index, texture);
        return WEFT_OK;
    }
    size_t size = (size_t)level.unpacked_size;
    uint8_t *unpacked = weft_alloc_dirty(texture->context, size, 1);
    if (!unpacked)
        return weft_out_of_memory(texture->context, "a mip of the KTX file", error);
    weft_status status = WEFT_OK;
    if (file->scheme)
        status = weft_decompress(compression_of(file), stored, (size_t)level.size, unpacked, size,
                                 error);
    else
        reverse_words(memcpy(unpacked, stored, size), size, file->swapped_size);
    if (status == WEFT_OK)
        store_level(file, unpacked, index, texture);
    else
        weft_error_set_offset(error, level.at);
    weft_free(texture->context, unpacked);
    return status;
}

weft_status weft_read_ktx(file_input *input, weft_texture **texture, weft_error *error) {
    char identifier[IDENTIFIER_SIZE];
    ktx_file file = {input};
    WEFT_TRY(weft_input_read(input, identifier, sizeof identifier, "KTX header", error));
    WEFT_TRY((identifier[VERSION_AT] == '1' ? read_version_1 : read_version_2)(&file, error));
    WEFT_TRY(check_levels(&file, error));
    WEFT_TRY(weft_allocate_unless_inspecting(input, &file.layout, texture, error));
    if (!*texture)
        return WEFT_OK;
    WEFT_TRY(weft_input_load(input, error));
    for (uint32_t level = 0; level < file.layout.desc.mips; level++)
        WEFT_TRY(read_level(&file, level, *texture, error));
    return WEFT_OK;
}
