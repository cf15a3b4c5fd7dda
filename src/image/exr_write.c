/* Writing EXR as ZIP scanlines, compressed on all threads. The table of the chunks' offsets comes
 * before them, so all are kept until the last is done. */
#include "image/codecs.h"

#ifdef WEFT_HAVE_ZLIB
#include "base/error.h"
#include "base/memory.h"
#include "image/bands.h"
#include "image/exr_zip.h"
#include "image/picture.h"

enum { ROWS_PER_CHUNK = 16 };
enum { PIXEL_UINT = 0, PIXEL_HALF = 1, PIXEL_FLOAT = 2, ZIP_COMPRESSION = 3, INCREASING_Y = 0 };

typedef struct exr_chunk {
    uint32_t y, size;
    uint8_t data[];
} exr_chunk;

typedef struct exr_writer {
    picture image;
    format_info format;
    uint32_t type, channels;
    size_t row_bytes, chunk_count;
    exr_chunk **chunks;
} exr_writer;

/* Halves where they are exact. EXR has no signed integers, so those keep their bits. */
static void choose_file_format(exr_writer *writer) {
    const format_field *fields = writer->image.source.channels;
    bool is_integer = weft_format_type(writer->image.stored->format) != WEFT_TYPE_FLOAT;
    bool is_half = fields[0].type == FIELD_FLOAT && fields[0].bits <= 16;
    writer->type = is_integer ? PIXEL_UINT : is_half ? PIXEL_HALF : PIXEL_FLOAT;
    writer->channels = fields[3].type == FIELD_NONE ? 3 : 4;
    writer->format = weft_interleaved_format(is_integer ? FIELD_UINT : FIELD_FLOAT,
                                             is_half ? 16 : 32, writer->channels);
}

static void append_attribute(byte_buffer *header, const char *name, const char *type,
                             const void *value, size_t size) {
    weft_buffer_append(header, name, strlen(name) + 1);
    weft_buffer_append(header, type, strlen(type) + 1);
    weft_buffer_append_u32(header, (uint32_t)size);
    weft_buffer_append(header, value, size);
}

/* Channels are sorted by name, which reverses R, G, B, A. */
static void append_channels(const exr_writer *writer, byte_buffer *header) {
    struct __attribute__((packed)) {
        char name[2];
        uint32_t type, is_perceptually_linear, x_sampling, y_sampling;
    } list[5] = {0}; /* It ends with an empty name. */
    for (uint32_t i = 0; i < writer->channels; i++) {
        list[i].name[0] = "RGBA"[writer->channels - 1 - i];
        list[i].type = writer->type;
        list[i].x_sampling = list[i].y_sampling = 1;
    }
    append_attribute(header, "channels", "chlist", list, writer->channels * sizeof *list + 1);
}

static void append_header(const exr_writer *writer, byte_buffer *header) {
    static const char magic_and_version[] = {0x76, 0x2f, 0x31, 0x01, 2, 0, 0, 0};
    static const float one = 1, origin[2] = {0, 0};
    const weft_texture_desc *desc = &writer->image.texture->desc;
    const uint32_t window[4] = {0, 0, desc->width - 1, desc->height - 1};
    weft_buffer_append(header, magic_and_version, sizeof magic_and_version);
    append_attribute(header, "type", "string", "scanlineimage", strlen("scanlineimage"));
    append_attribute(header, "compression", "compression", &(uint8_t){ZIP_COMPRESSION}, 1);
    append_attribute(header, "dataWindow", "box2i", window, sizeof window);
    append_attribute(header, "displayWindow", "box2i", window, sizeof window);
    append_attribute(header, "lineOrder", "lineOrder", &(uint8_t){INCREASING_Y}, 1);
    append_attribute(header, "pixelAspectRatio", "float", &one, sizeof one);
    append_attribute(header, "screenWindowCenter", "v2f", origin, sizeof origin);
    append_attribute(header, "screenWindowWidth", "float", &one, sizeof one);
    append_channels(writer, header);
    weft_buffer_append(header, "", 1);
    uint64_t offset = header->size + writer->chunk_count * sizeof offset;
    for (size_t i = 0; i < writer->chunk_count; i++) {
        weft_buffer_append(header, &offset, sizeof offset);
        offset += sizeof(exr_chunk) + writer->chunks[i]->size;
    }
}

ALWAYS_INLINE void deinterleave(const uint8_t *restrict row, size_t width, size_t channels,
                                size_t size, uint8_t *restrict target) {
    for (size_t c = channels; c--; target += width * size)
        for (size_t x = 0; x < width; x++)
            memcpy(target + x * size, row + (x * channels + c) * size, size);
}

/* A row of a chunk holds each channel in turn. */
static void gather_chunk(const exr_writer *writer, size_t first, size_t rows, uint8_t *scratch,
                         uint8_t *chunk) {
    row_reader reader = {&writer->image, &writer->format, scratch};
    uint8_t *row = scratch + weft_row_reader_scratch(&writer->image);
    size_t width = writer->image.texture->desc.width;
    for (size_t y = first; y < first + rows; y++, chunk += writer->row_bytes) {
        weft_read_row(&reader, y, row);
        if (writer->type == PIXEL_HALF)
            deinterleave(row, width, writer->channels, sizeof(uint16_t), chunk);
        else
            deinterleave(row, width, writer->channels, sizeof(uint32_t), chunk);
    }
}

/* Where the parts of a thread's scratch memory start, after that of gather_chunk. The chunk as
 * gathered is needed again only if it does not shrink. */
typedef struct scratch_layout {
    size_t gathered, differences, packed, end;
} scratch_layout;

static scratch_layout lay_out_scratch(const exr_writer *writer) {
    size_t size = MIN(ROWS_PER_CHUNK, writer->image.texture->desc.height) * writer->row_bytes;
    size_t start = weft_row_reader_scratch(&writer->image) + writer->row_bytes;
    return (scratch_layout){start, start + size, start + 2 * size,
                            start + 2 * size + exr_zip_bound(size)};
}

static weft_status compress_band(void *user, const row_band *band, weft_error *error) {
    const exr_writer *writer = user;
    weft_context *context = writer->image.texture->context;
    scratch_layout at = lay_out_scratch(writer);
    uint8_t *scratch = band->scratch;
    for (size_t y = band->first; y < band->end; y += ROWS_PER_CHUNK) {
        size_t rows = MIN(ROWS_PER_CHUNK, band->end - y);
        gather_chunk(writer, y, rows, scratch, scratch + at.gathered);
        size_t size = weft_exr_zip(context, scratch + at.gathered, rows * writer->row_bytes,
                                   scratch + at.differences, scratch + at.packed);
        exr_chunk *chunk = size ? weft_alloc_dirty(context, sizeof *chunk + size, 1) : NULL;
        if (!chunk)
            return weft_out_of_memory(context, "the EXR file", error);
        *chunk = (exr_chunk){(uint32_t)y, (uint32_t)size};
        memcpy(chunk->data, scratch + at.packed, size);
        writer->chunks[y / ROWS_PER_CHUNK] = chunk;
    }
    return WEFT_OK;
}

static weft_status write_file(const exr_writer *writer, const file_output *output,
                              weft_error *error) {
    byte_buffer header = {.context = writer->image.texture->context};
    append_header(writer, &header);
    weft_status status = header.failed ? weft_out_of_memory(header.context, "the EXR file", error)
                                       : weft_output_write(output, header.data, header.size, error);
    weft_buffer_release(&header);
    for (size_t i = 0; i < writer->chunk_count && status == WEFT_OK; i++)
        status = weft_output_write(output, writer->chunks[i],
                                   sizeof(exr_chunk) + writer->chunks[i]->size, error);
    return status;
}

weft_status weft_write_exr(const weft_texture *texture, const file_output *output,
                           weft_error *error) {
    exr_writer writer = {.chunk_count = divide_up(texture->desc.height, ROWS_PER_CHUNK)};
    WEFT_TRY(weft_picture_open(texture, &writer.image, error));
    choose_file_format(&writer);
    writer.row_bytes = (size_t)texture->desc.width * writer.format.block_bytes;
    writer.chunks = weft_alloc(texture->context, writer.chunk_count, sizeof(exr_chunk *));
    if (!writer.chunks)
        return weft_out_of_memory(texture->context, "the EXR file", error);
    band_job job = {compress_band, &writer, texture->desc.height,
                    weft_rows_per_band(writer.row_bytes, ROWS_PER_CHUNK),
                    lay_out_scratch(&writer).end};
    weft_status status = weft_run_bands(texture->context, &job, error);
    if (status == WEFT_OK)
        status = write_file(&writer, output, error);
    for (size_t i = 0; i < writer.chunk_count; i++)
        weft_free(texture->context, writer.chunks[i]);
    weft_free(texture->context, writer.chunks);
    return status;
}

#else

weft_status weft_write_exr(const weft_texture *texture, const file_output *output,
                           weft_error *error) {
    (void)texture, (void)output;
    return weft_refuse_missing_library("EXR", "zlib", error);
}

#endif
