/* Reading BMP: Windows' and OS/2's headers, palettes, bit masks and run-length encoding. */
#include "base/error.h"
#include "base/reader.h"
#include "image/codecs.h"

enum { FILE_HEADER_SIZE = 14, CORE_HEADER_SIZE = 12, INFO_HEADER_SIZE = 40, OS2_HEADER_SIZE = 64 };
enum { SHORT_OS2_HEADER_SIZE = 16, LARGEST_HEADER_SIZE = 124, PALETTE_SIZE = 256 };
enum { BI_RGB, BI_RLE8, BI_RLE4, BI_BITFIELDS, BI_JPEG, BI_PNG, BI_ALPHABITFIELDS };
enum { END_OF_ROW, END_OF_IMAGE, MOVE }; /* what follows a run of length 0 */
enum { BEST_TEXELS_PER_BYTE = 1 << 16 }; /* runs give 128, and skipping gives more */

#define OPAQUE_BLACK 0xff000000u

typedef struct bmp_header {
    uint32_t pixels_at, size, width, height, bits, compression;
    bool is_top_down;
    uint32_t masks[4];
    uint32_t palette_at, palette_count, palette_stride;
} bmp_header;

static bool has_runs(const bmp_header *header) {
    return header->compression == BI_RLE8 || header->compression == BI_RLE4;
}

static size_t row_size(const bmp_header *header) {
    return divide_up((size_t)header->width * header->bits, 32) * 4;
}

static void parse_masks(byte_reader *reader, bmp_header *header) {
    static const uint32_t usual[2][4] = {{0xff0000, 0xff00, 0xff}, {0x7c00, 0x3e0, 0x1f}};
    memcpy(header->masks, usual[header->bits == 16], sizeof header->masks);
    if (header->compression != BI_BITFIELDS && header->compression != BI_ALPHABITFIELDS)
        return;
    bool has_alpha = header->compression == BI_ALPHABITFIELDS ||
                     header->size >= INFO_HEADER_SIZE + sizeof header->masks;
    for (uint32_t c = 0; c < 3u + has_alpha; c++)
        header->masks[c] = reader_u32(reader);
}

static bmp_header parse_header(byte_reader reader) {
    bmp_header header = {0};
    reader_take(&reader, FILE_HEADER_SIZE - sizeof(uint32_t));
    header.pixels_at = reader_u32(&reader);
    header.size = reader_u32(&reader);
    bool is_core = header.size == CORE_HEADER_SIZE;
    header.width = reader_number(&reader, is_core ? 2 : 4);
    header.height = reader_number(&reader, is_core ? 2 : 4);
    header.is_top_down = header.height > INT32_MAX;
    header.height = header.is_top_down ? -header.height : header.height;
    reader_u16(&reader); /* planes */
    header.bits = reader_u16(&reader);
    if (header.size >= INFO_HEADER_SIZE) {
        header.compression = reader_u32(&reader);
        reader_take(&reader, 3 * sizeof(uint32_t)); /* the size of the pixels, and the resolution */
        header.palette_count = reader_u32(&reader);
        reader_u32(&reader); /* how many colours matter */
    }
    parse_masks(&reader, &header);
    header.palette_at = FILE_HEADER_SIZE + header.size;
    header.palette_stride = is_core ? 3 : 4;
    uint32_t most = header.bits <= 8 ? 1u << header.bits : 0;
    uint32_t room =
        (header.pixels_at - MIN(header.palette_at, header.pixels_at)) / header.palette_stride;
    header.palette_count = MIN(header.palette_count ? header.palette_count : most, MIN(most, room));
    return header;
}

static weft_status check_header(const bmp_header *header, weft_error *error) {
    uint32_t bits = header->bits, compression = header->compression;
    if (header->size != CORE_HEADER_SIZE && header->size != SHORT_OS2_HEADER_SIZE &&
        (header->size < INFO_HEADER_SIZE || header->size > LARGEST_HEADER_SIZE))
        return weft_fail_at(error, WEFT_ERROR_MALFORMED, FILE_HEADER_SIZE,
                            "no BMP header has %u bytes", header->size);
    bool has_masks = compression == BI_BITFIELDS || compression == BI_ALPHABITFIELDS;
    bool is_known = compression == BI_RGB
                        ? bits && (bits == 24 || (bits <= 32 && !(bits & (bits - 1))))
                    : has_masks ? (bits == 16 || bits == 32) && header->size != OS2_HEADER_SIZE
                                : has_runs(header) && bits == (compression == BI_RLE8 ? 8 : 4);
    if (!is_known)
        return weft_fail_at(error, WEFT_ERROR_UNSUPPORTED, FILE_HEADER_SIZE,
                            "BMP files of %u bits with compression %u%s are not supported", bits,
                            compression,
                            compression == BI_JPEG  ? " (JPEG)"
                            : compression == BI_PNG ? " (PNG)"
                                                    : "");
    for (uint32_t c = 0; c < 4; c++) {
        uint32_t mask = header->masks[c], most = mask ? mask >> __builtin_ctz(mask) : 0;
        if (most > UINT8_MAX || most & (most + 1))
            return weft_fail_at(error, WEFT_ERROR_UNSUPPORTED, FILE_HEADER_SIZE + INFO_HEADER_SIZE,
                                "the BMP mask 0x%x is not supported: it must be one run of up to "
                                "8 bits",
                                mask);
    }
    return WEFT_OK;
}

typedef struct bmp_decoder {
    bmp_header header;
    uint32_t palette[PALETTE_SIZE]; /* as texels; black past the file's colours */
    byte_reader pixels;
    weft_texture *texture;
} bmp_decoder;

static uint32_t texel_of(const uint32_t masks[4], uint32_t code) {
    uint32_t texel = masks[3] ? 0 : OPAQUE_BLACK;
    for (uint32_t c = 0; c < 4; c++) {
        int shift = masks[c] ? __builtin_ctz(masks[c]) : 0;
        if (masks[c])
            texel |= ((code & masks[c]) >> shift) * UINT8_MAX / (masks[c] >> shift) << 8 * c;
    }
    return texel;
}

/* `n` counts rows in the file's order. */
static uint32_t *row_at(const bmp_decoder *decoder, uint32_t n) {
    uint32_t y = decoder->header.is_top_down ? n : decoder->header.height - 1 - n;
    return (uint32_t *)(decoder->texture->data + y * decoder->texture->mips[0].row_pitch);
}

/* The leftmost pixel is in a byte's high bits. */
static uint32_t index_at(const uint8_t *bytes, uint32_t x, uint32_t bits) {
    return bytes[x * bits / 8] >> (8 - bits - x * bits % 8) & ((1u << bits) - 1);
}

static void decode_rows(bmp_decoder *decoder) {
    const bmp_header *header = &decoder->header;
    for (uint32_t n = 0; n < header->height; n++) {
        byte_reader row = reader_from(&decoder->pixels, n * row_size(header));
        uint32_t *texels = row_at(decoder, n);
        for (uint32_t x = 0; x < header->width; x++)
            texels[x] = header->bits <= 8
                            ? decoder->palette[index_at(row.data, x, header->bits)]
                            : texel_of(header->masks, reader_number(&row, header->bits / 8));
    }
}

/* A pixel that the runs skip has colour 0, and one past the end of its row is dropped. */
static weft_status decode_runs(bmp_decoder *decoder, weft_error *error) {
    const bmp_header *header = &decoder->header;
    byte_reader *reader = &decoder->pixels;
    for (size_t i = 0; i < (size_t)header->width * header->height; i++)
        ((uint32_t *)decoder->texture->data)[i] = decoder->palette[0];
    for (uint32_t x = 0, n = 0; n < header->height;) {
        uint32_t count = reader_u8(reader);
        uint8_t value = reader_u8(reader);
        const uint8_t *literals = NULL;
        if (!count && value == END_OF_IMAGE)
            break;
        if (!count && value == END_OF_ROW) {
            x = 0;
            n++;
        } else if (!count && value == MOVE) {
            x += reader_u8(reader);
            n += reader_u8(reader);
        } else if (!count) {
            count = value;
            literals = reader_take(reader, divide_up((size_t)count * header->bits, 16) * 2);
        }
        if (reader->overran)
            return weft_fail_at(error, WEFT_ERROR_MALFORMED, reader->origin + reader->size,
                                "the file is truncated: its runs stop before the last row");
        for (uint32_t i = 0; i < count && x + i < header->width; i++)
            row_at(decoder, n)[x + i] =
                decoder->palette[literals ? index_at(literals, i, header->bits)
                                          : index_at(&value, i % (8 / header->bits), header->bits)];
        x = MIN(x + count, header->width);
    }
    return WEFT_OK;
}

weft_status weft_read_bmp(file_input *input, weft_texture **texture, weft_error *error) {
    uint8_t start[FILE_HEADER_SIZE + LARGEST_HEADER_SIZE] = {0};
    WEFT_TRY(weft_input_expect(input, FILE_HEADER_SIZE + CORE_HEADER_SIZE, "BMP header", error));
    WEFT_TRY(weft_input_read(input, start, MIN(input->size, sizeof start), "BMP header", error));
    bmp_decoder decoder = {parse_header(reader_of(start, sizeof start))};
    const bmp_header *header = &decoder.header;
    WEFT_TRY(check_header(header, error));
    uint64_t least = has_runs(header)
                         ? (uint64_t)header->width * header->height / BEST_TEXELS_PER_BYTE
                         : (uint64_t)row_size(header) * header->height;
    weft_texture layout;
    WEFT_TRY(weft_lay_out_picture(input, WEFT_FORMAT_R8G8B8A8_UNORM, header->width, header->height,
                                  header->pixels_at + least, &layout, error));
    if (header->pixels_at < header->palette_at)
        return weft_fail_at(error, WEFT_ERROR_MALFORMED, FILE_HEADER_SIZE - sizeof(uint32_t),
                            "the BMP file's pixels start at byte %u, inside its header",
                            header->pixels_at);
    WEFT_TRY(weft_allocate_unless_inspecting(input, &layout, texture, error));
    if (!*texture)
        return WEFT_OK;
    WEFT_TRY(weft_input_load(input, error));
    byte_reader file = reader_of(input->data, (size_t)input->size);
    byte_reader palette = reader_from(&file, header->palette_at);
    for (uint32_t i = 0; i < PALETTE_SIZE; i++)
        decoder.palette[i] =
            i < header->palette_count
                ? texel_of(header->masks, reader_number(&palette, header->palette_stride))
                : OPAQUE_BLACK;
    decoder.pixels = reader_from(&file, header->pixels_at);
    decoder.texture = *texture;
    if (has_runs(header))
        return decode_runs(&decoder, error);
    decode_rows(&decoder);
    return WEFT_OK;
}
