/* Reading TGA: true colour, grey or colour-mapped, raw or run-length encoded, from any corner. */
#include "base/error.h"
#include "base/memory.h"
#include "base/reader.h"
#include "image/codecs.h"

enum { COLOUR_MAPPED = 1, TRUE_COLOUR = 2, GREY = 3, RUN_LENGTH_ENCODED = 8 }; /* image types */
enum { RIGHT_TO_LEFT = 0x10, TOP_TO_BOTTOM = 0x20, INTERLEAVED = 0xc0 };       /* descriptor bits */
enum { RUN_PACKET = 0x80, PACKET_COUNT = 0x7f };
enum { BEST_TEXELS_PER_BYTE = 64 }; /* two bytes for a run of 128 */

typedef struct tga_header {
    uint32_t id_size, map_type, type, map_origin, map_length, map_bits;
    uint32_t width, height, bits, descriptor;
    bool has_runs;
} tga_header;

static tga_header parse_header(const uint8_t bytes[TGA_HEADER_SIZE]) {
    byte_reader reader = reader_of(bytes, TGA_HEADER_SIZE);
    tga_header header;
    header.id_size = reader_u8(&reader);
    header.map_type = reader_u8(&reader);
    header.type = reader_u8(&reader);
    header.map_origin = reader_u16(&reader);
    header.map_length = reader_u16(&reader);
    header.map_bits = reader_u8(&reader);
    reader_u32(&reader); /* the picture's position on a screen */
    header.width = reader_u16(&reader);
    header.height = reader_u16(&reader);
    header.bits = reader_u8(&reader);
    header.descriptor = reader_u8(&reader);
    header.has_runs = header.type & RUN_LENGTH_ENCODED;
    header.type &= ~RUN_LENGTH_ENCODED;
    return header;
}

static bool is_colour_depth(uint32_t bits) {
    return bits == 8 || bits == 15 || bits == 16 || bits == 24 || bits == 32;
}

bool weft_looks_like_tga(const uint8_t start[TGA_HEADER_SIZE]) {
    tga_header header = parse_header(start);
    bool has_map = header.map_type == 1 && is_colour_depth(header.map_bits);
    if (!header.width || !header.height)
        return false;
    if (header.type == COLOUR_MAPPED)
        return has_map && (header.bits == 8 || header.bits == 16);
    return (header.type == TRUE_COLOUR || header.type == GREY) && (has_map || !header.map_type) &&
           is_colour_depth(header.bits);
}

static uint32_t rgba(uint32_t red, uint32_t green, uint32_t blue, uint32_t alpha) {
    return red | green << 8 | blue << 16 | alpha << 24;
}

static uint32_t five_bits_to_eight(uint32_t code) {
    return (code & 31) * 255 / 31;
}

/* Writers disagree on what the top bit of a 16-bit colour means, so it is ignored. */
static uint32_t read_colour(byte_reader *reader, uint32_t bits, bool is_grey) {
    uint32_t code = reader_number(reader, divide_up(bits, 8)), low = code & 255;
    if (bits == 8 || (bits == 16 && is_grey))
        return rgba(low, low, low, bits == 8 ? 255 : code >> 8);
    if (bits <= 16)
        return rgba(five_bits_to_eight(code >> 10), five_bits_to_eight(code >> 5),
                    five_bits_to_eight(code), 255);
    return rgba(code >> 16 & 255, code >> 8 & 255, low, bits == 24 ? 255 : code >> 24);
}

typedef struct tga_decoder {
    tga_header header;
    byte_reader map, pixels;
    uint32_t packet_left; /* pixels */
    bool is_run;
    uint32_t colour; /* the latest */
} tga_decoder;

/* The file holds the colour map's entries from its origin on. */
static weft_status look_up_colour(tga_decoder *decoder, weft_error *error) {
    const tga_header *header = &decoder->header;
    size_t at = reader_file_offset(&decoder->pixels);
    uint32_t index = reader_number(&decoder->pixels, header->bits / 8);
    if (index - header->map_origin >= header->map_length && !decoder->pixels.overran)
        return weft_fail_at(error, WEFT_ERROR_MALFORMED, at,
                            "bad TGA data: colour %u is not among the map's %u from number %u",
                            index, header->map_length, header->map_origin);
    byte_reader entry =
        reader_from(&decoder->map, (index - header->map_origin) * divide_up(header->map_bits, 8));
    decoder->colour = read_colour(&entry, header->map_bits, false);
    return WEFT_OK;
}

/* Leaves the next pixel in `colour`. A packet may go on into the next row. */
static weft_status decode_pixel(tga_decoder *decoder, weft_error *error) {
    const tga_header *header = &decoder->header;
    if (decoder->packet_left) {
        decoder->packet_left--;
        if (decoder->is_run)
            return WEFT_OK;
    } else if (header->has_runs) {
        uint8_t packet = reader_u8(&decoder->pixels);
        decoder->packet_left = packet & PACKET_COUNT;
        decoder->is_run = packet & RUN_PACKET;
    }
    if (header->type == COLOUR_MAPPED)
        return look_up_colour(decoder, error);
    decoder->colour = read_colour(&decoder->pixels, header->bits, header->type == GREY);
    return WEFT_OK;
}

static weft_status decode_rows(const tga_header *header, byte_reader file, weft_texture *texture,
                               weft_error *error) {
    size_t map_at = TGA_HEADER_SIZE + header->id_size;
    size_t map_size = header->map_type ? header->map_length * divide_up(header->map_bits, 8) : 0;
    tga_decoder decoder = {*header, reader_range(&file, map_at, map_size),
                           reader_from(&file, map_at + map_size)};
    for (uint32_t n = 0; n < header->height; n++) {
        uint32_t y = header->descriptor & TOP_TO_BOTTOM ? n : header->height - 1 - n;
        uint32_t *row = (uint32_t *)(texture->data + y * texture->mips[0].row_pitch);
        for (uint32_t x = 0; x < header->width; x++) {
            WEFT_TRY(decode_pixel(&decoder, error));
            row[header->descriptor & RIGHT_TO_LEFT ? header->width - 1 - x : x] = decoder.colour;
        }
        if (decoder.pixels.overran)
            return weft_fail_at(error, WEFT_ERROR_MALFORMED, file.size,
                                "the file is truncated: it has %u whole rows of %u", n,
                                header->height);
    }
    return WEFT_OK;
}

weft_status weft_read_tga(file_input *input, weft_texture **texture, weft_error *error) {
    uint8_t start[TGA_HEADER_SIZE];
    WEFT_TRY(weft_input_read(input, start, sizeof start, "TGA header", error));
    tga_header header = parse_header(start);
    if (header.descriptor & INTERLEAVED)
        return weft_fail_at(error, WEFT_ERROR_UNSUPPORTED, TGA_HEADER_SIZE - 1,
                            "TGA files with interleaved rows are not supported");
    weft_texture layout;
    WEFT_TRY(weft_lay_out_picture(input, WEFT_FORMAT_R8G8B8A8_UNORM, header.width, header.height,
                                  (uint64_t)header.width * header.height / BEST_TEXELS_PER_BYTE,
                                  &layout, error));
    WEFT_TRY(weft_allocate_unless_inspecting(input, &layout, texture, error));
    if (!*texture)
        return WEFT_OK;
    WEFT_TRY(weft_input_load(input, error));
    return decode_rows(&header, reader_of(input->data, (size_t)input->size), *texture, error);
}
