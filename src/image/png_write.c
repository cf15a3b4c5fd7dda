/* Writing PNG. Bands of rows are filtered and compressed on all threads, and each becomes an IDAT
 * chunk. The calling thread writes those that are ready between bands of its own. */
#include "image/codecs.h"

#ifdef WEFT_HAVE_ZLIB
#include <zlib.h>

#include "base/error.h"
#include "base/memory.h"
#include "image/bands.h"
#include "image/deflate.h"
#include "image/picture.h"
#include "image/png_format.h"

typedef struct compressed_band {
    uint8_t *data; /* the chunk's type and contents, but for the stream's closing checksum */
    size_t size, filtered_size;
    uint32_t crc, adler;
    atomic_bool is_ready;
} compressed_band;

typedef struct png_writer {
    picture image;
    format_info format;
    size_t row_bytes;
    const file_output *output;
    compressed_band *bands;
    size_t band_count, bands_written;
    uint32_t adler; /* of the bands written */
} png_writer;

/* Integers keep their codes as far as they fit. Signed ones keep their bits. */
static format_info choose_file_format(picture *image) {
    bool is_integer = weft_format_type(image->stored->format) != WEFT_TYPE_FLOAT;
    for (uint32_t c = 0; c < 4; c++)
        if (image->source.channels[c].type == FIELD_SINT)
            image->source.channels[c].type = FIELD_UINT;
    return weft_interleaved_format(is_integer ? FIELD_UINT : FIELD_UNORM,
                                   weft_picture_bits(image) > 8 ? 16 : 8,
                                   image->source.channels[3].type == FIELD_NONE ? 3 : 4);
}

static weft_status write_number(const png_writer *writer, size_t number, weft_error *error) {
    uint32_t big_endian = __builtin_bswap32((uint32_t)number);
    return weft_output_write(writer->output, &big_endian, sizeof big_endian, error);
}

static weft_status write_chunk(const png_writer *writer, const void *type_and_contents, size_t size,
                               weft_error *error) {
    WEFT_TRY(write_number(writer, size - PNG_TYPE_SIZE, error));
    WEFT_TRY(weft_output_write(writer->output, type_and_contents, size, error));
    return write_number(writer, weft_crc32(0, type_and_contents, size), error);
}

static weft_status write_header(const png_writer *writer, weft_error *error) {
    const weft_texture_desc *desc = &writer->image.texture->desc;
    const format_field *fields = writer->format.channels;
    struct {
        char type[PNG_TYPE_SIZE];
        uint32_t width, height;
        uint8_t bits, colour_type, compression, filter_method, interlace, end;
    } header = {{'I', 'H', 'D', 'R'},
                __builtin_bswap32(desc->width),
                __builtin_bswap32(desc->height),
                fields[0].bits,
                fields[3].bits ? PNG_RGBA : PNG_RGB};
    WEFT_TRY(weft_output_write(writer->output, PNG_SIGNATURE, strlen(PNG_SIGNATURE), error));
    return write_chunk(writer, &header, (size_t)(&header.end - (uint8_t *)&header), error);
}

static weft_status write_ready_bands(png_writer *writer, weft_error *error) {
    while (writer->bands_written < writer->band_count &&
           atomic_load(&writer->bands[writer->bands_written].is_ready)) {
        compressed_band *band = &writer->bands[writer->bands_written++];
        writer->adler =
            (uint32_t)adler32_combine(writer->adler, band->adler, (z_off_t)band->filtered_size);
        if (writer->bands_written == writer->band_count) {
            uint32_t checksum = __builtin_bswap32(writer->adler);
            memcpy(band->data + band->size, &checksum, ADLER_SIZE);
            band->crc = weft_crc32(band->crc, &checksum, ADLER_SIZE);
            band->size += ADLER_SIZE;
        }
        WEFT_TRY(write_number(writer, band->size - PNG_TYPE_SIZE, error));
        WEFT_TRY(weft_output_write(writer->output, band->data, band->size, error));
        WEFT_TRY(write_number(writer, band->crc, error));
        weft_free(writer->image.texture->context, band->data);
        band->data = NULL;
    }
    return WEFT_OK;
}

/* Each byte less the one above it. 16-bit samples also become big-endian. */
static void filter_up(const uint8_t *restrict row, const uint8_t *restrict above, size_t size,
                      bool is_16_bit, uint8_t *restrict target) {
    *target++ = PNG_UP;
    if (is_16_bit)
        for (size_t i = 0; i < size; i += 2) {
            target[i] = (uint8_t)(row[i + 1] - above[i + 1]);
            target[i + 1] = (uint8_t)(row[i] - above[i]);
        }
    else
        for (size_t i = 0; i < size; i++)
            target[i] = (uint8_t)(row[i] - above[i]);
}

/* `scratch` has room for a row_reader's, and for two rows. */
static void filter_rows(const png_writer *writer, size_t first, size_t end, uint8_t *scratch,
                        uint8_t *target) {
    size_t size = writer->row_bytes;
    row_reader reader = {&writer->image, &writer->format, scratch};
    uint8_t *rows[2] = {scratch + weft_row_reader_scratch(&writer->image)};
    rows[1] = rows[0] + size;
    if (first)
        weft_read_row(&reader, first - 1, rows[(first - 1) % 2]);
    else
        memset(rows[1], 0, size);
    for (size_t y = first; y < end; y++, target += 1 + size) {
        weft_read_row(&reader, y, rows[y % 2]);
        filter_up(rows[y % 2], rows[(y + 1) % 2], size, writer->format.channels[0].bits == 16,
                  target);
    }
}

/* Where the parts of a thread's scratch memory start, after that of filter_rows. */
typedef struct scratch_layout {
    size_t history_rows, filtered, compressed, end;
} scratch_layout;

static scratch_layout lay_out_scratch(const png_writer *writer, size_t rows) {
    size_t pitch = 1 + writer->row_bytes;
    scratch_layout at = {writer->band_count > 1 ? DEFLATE_WINDOW / pitch + 1 : 0};
    at.filtered = weft_row_reader_scratch(&writer->image) + 2 * writer->row_bytes;
    at.compressed = at.filtered + (at.history_rows + rows) * pitch;
    at.end = at.compressed + deflate_bound(rows * pitch);
    return at;
}

static weft_status compress_band(void *user, const row_band *band, weft_error *error) {
    png_writer *writer = user;
    weft_context *context = writer->image.texture->context;
    size_t pitch = 1 + writer->row_bytes, rows = band->end - band->first;
    scratch_layout at = lay_out_scratch(writer, rows);
    size_t history_rows = MIN(at.history_rows, band->first);
    uint8_t *filtered = band->scratch + at.filtered, *compressed = band->scratch + at.compressed;
    filter_rows(writer, band->first - history_rows, band->end, band->scratch, filtered);
    deflate_segment segment = {filtered + history_rows * pitch, rows * pitch, history_rows * pitch,
                               .is_last = band->index + 1 == writer->band_count};
    size_t size = weft_deflate(context, &segment, compressed);
    size_t prefix = PNG_TYPE_SIZE + (band->index ? 0 : ZLIB_HEADER_SIZE);
    compressed_band *result = &writer->bands[band->index];
    result->data = size ? weft_alloc_dirty(context, prefix + size + ADLER_SIZE, 1) : NULL;
    if (!result->data)
        return weft_out_of_memory(context, "the PNG file", error);
    memcpy(result->data, "IDAT" ZLIB_HEADER, prefix);
    memcpy(result->data + prefix, compressed, size);
    result->size = prefix + size;
    result->crc = weft_crc32(0, result->data, result->size);
    result->filtered_size = segment.size;
    result->adler = weft_adler32(segment.data, segment.size);
    atomic_store(&result->is_ready, true);
    return band->is_on_calling_thread ? write_ready_bands(writer, error) : WEFT_OK;
}

static weft_status write_chunks(png_writer *writer, const band_job *job, weft_error *error) {
    WEFT_TRY(write_header(writer, error));
    WEFT_TRY(weft_run_bands(writer->image.texture->context, job, error));
    WEFT_TRY(write_ready_bands(writer, error));
    return write_chunk(writer, "IEND", PNG_TYPE_SIZE, error);
}

weft_status weft_write_png(const weft_texture *texture, const file_output *output,
                           weft_error *error) {
    png_writer writer = {.output = output, .adler = 1};
    WEFT_TRY(weft_picture_open(texture, &writer.image, error));
    writer.format = choose_file_format(&writer.image);
    writer.row_bytes = (size_t)texture->desc.width * writer.format.block_bytes;
    band_job job = {compress_band, &writer, texture->desc.height,
                    weft_rows_per_band(writer.row_bytes, 1)};
    writer.band_count = divide_up(job.rows, job.rows_per_band);
    job.scratch_bytes = lay_out_scratch(&writer, MIN(job.rows, job.rows_per_band)).end;
    writer.bands = weft_alloc(texture->context, writer.band_count, sizeof *writer.bands);
    if (!writer.bands)
        return weft_out_of_memory(texture->context, "the PNG file", error);
    weft_status status = write_chunks(&writer, &job, error);
    for (size_t i = 0; i < writer.band_count; i++)
        weft_free(texture->context, writer.bands[i].data);
    weft_free(texture->context, writer.bands);
    return status;
}

#else

weft_status weft_write_png(const weft_texture *texture, const file_output *output,
                           weft_error *error) {
    (void)texture, (void)output;
    return weft_refuse_missing_library("PNG", "zlib", error);
}

#endif
