/* Writing EXR through OpenEXR's C core, as ZIP scanlines. */
#include "image/codecs.h"

#ifdef WEFT_HAVE_EXR
#include <openexr.h>

#include "base/error.h"
#include "base/memory.h"
#include "image/picture.h"

enum { ZIP_ROWS = 16, FASTEST_COMPRESSION = 1 };

static const char channel_names[4][2] = {"R", "G", "B", "A"};

typedef struct exr_job {
    exr_context_t exr;
    picture image;
    format_info format;
    exr_pixel_type_t type;
    uint8_t *rows;    /* ZIP_ROWS of them, in `format` */
    byte_buffer file; /* whole, because the library goes back to fill in a table of offsets */
    exr_result_t (*compress)(exr_encode_pipeline_t *pipeline);
} exr_job;

#define EXR_TRY(call)                      \
    do {                                   \
        exr_result_t try_result = (call);  \
        if (try_result != EXR_ERR_SUCCESS) \
            return try_result;             \
    } while (0)

static void stay_silent(exr_const_context_t exr, exr_result_t code, const char *message) {
    (void)exr, (void)code, (void)message;
}

static int64_t write_at(exr_const_context_t exr, void *user, const void *data, uint64_t size,
                        uint64_t offset, exr_stream_error_func_ptr_t report) {
    (void)exr, (void)report;
    byte_buffer *file = user;
    while (file->size < offset && !file->failed)
        weft_buffer_append(file, "", 1);
    size_t overlap = file->failed ? 0 : (size_t)MIN(size, file->size - offset);
    if (overlap)
        memcpy(file->data + offset, data, overlap);
    weft_buffer_append(file, (const uint8_t *)data + overlap, (size_t)size - overlap);
    return file->failed ? -1 : (int64_t)size;
}

/* Halves where they are exact. EXR has no signed integers, so those keep their bits. */
static void choose_file_format(exr_job *job) {
    const format_field *fields = job->image.source.channels;
    uint32_t channels = fields[3].type == FIELD_NONE ? 3 : 4;
    if (weft_format_type(job->image.stored->format) != WEFT_TYPE_FLOAT) {
        job->type = EXR_PIXEL_UINT;
        job->format = weft_interleaved_format(FIELD_UINT, 32, channels);
    } else {
        bool is_half = fields[0].type == FIELD_FLOAT && fields[0].bits <= 16;
        job->type = is_half ? EXR_PIXEL_HALF : EXR_PIXEL_FLOAT;
        job->format = weft_interleaved_format(FIELD_FLOAT, is_half ? 16 : 32, channels);
    }
}

static exr_result_t write_header(exr_job *job) {
    const weft_texture_desc *desc = &job->image.texture->desc;
    int part;
    EXR_TRY(exr_add_part(job->exr, NULL, EXR_STORAGE_SCANLINE, &part));
    EXR_TRY(exr_initialize_required_attr_simple(job->exr, part, (int32_t)desc->width,
                                                (int32_t)desc->height, EXR_COMPRESSION_ZIP));
    EXR_TRY(exr_set_zip_compression_level(job->exr, part, FASTEST_COMPRESSION));
    for (uint32_t c = 0; c < 4 && job->format.channels[c].bits; c++)
        EXR_TRY(exr_add_channel(job->exr, part, channel_names[c], job->type,
                                EXR_PERCEPTUALLY_LOGARITHMIC, 1, 1));
    return exr_write_header(job->exr);
}

/* Readers take a chunk that has not shrunk as uncompressed. OpenEXR 3.1 forgets this when the
 * two sizes are equal. */
static exr_result_t compress_or_store(exr_encode_pipeline_t *pipeline) {
    const exr_job *job = pipeline->encoding_user_data;
    EXR_TRY(job->compress(pipeline));
    if (pipeline->compressed_bytes == pipeline->packed_bytes)
        memmove(pipeline->compressed_buffer, pipeline->packed_buffer, pipeline->compressed_bytes);
    return EXR_ERR_SUCCESS;
}

static exr_result_t encode_chunk(exr_job *job, uint32_t y, exr_encode_pipeline_t *pipeline) {
    exr_chunk_info_t chunk;
    EXR_TRY(exr_write_scanline_chunk_info(job->exr, 0, (int)y, &chunk));
    EXR_TRY(exr_encoding_initialize(job->exr, 0, &chunk, pipeline));
    size_t pitch = (size_t)chunk.width * job->format.block_bytes;
    for (uint32_t row = 0; row < (uint32_t)chunk.height; row++)
        weft_picture_row(&job->image, y + row, &job->format, job->rows + row * pitch);
    for (int i = 0; i < pipeline->channel_count; i++) {
        exr_coding_channel_info_t *channel = &pipeline->channels[i];
        /* The library sorts them by name, which reverses R, G, B, A. */
        channel->encode_from_ptr =
            job->rows + job->format.channels[pipeline->channel_count - 1 - i].offset / 8;
        channel->user_data_type = channel->data_type;
        channel->user_bytes_per_element = (uint8_t)channel->bytes_per_element;
        channel->user_pixel_stride = job->format.block_bytes;
        channel->user_line_stride = (int32_t)pitch;
    }
    EXR_TRY(exr_encoding_choose_default_routines(job->exr, 0, pipeline));
    job->compress = pipeline->compress_fn;
    pipeline->compress_fn = compress_or_store;
    pipeline->encoding_user_data = job;
    return exr_encoding_run(job->exr, 0, pipeline);
}

static exr_result_t encode(exr_job *job) {
    exr_context_initializer_t settings = EXR_DEFAULT_CONTEXT_INITIALIZER;
    settings.error_handler_fn = stay_silent;
    settings.user_data = &job->file;
    settings.write_fn = write_at;
    EXR_TRY(exr_start_write(&job->exr, "image", EXR_WRITE_FILE_DIRECTLY, &settings));
    exr_result_t result = write_header(job);
    for (uint32_t y = 0; y < job->image.texture->desc.height && result == EXR_ERR_SUCCESS;
         y += ZIP_ROWS) {
        exr_encode_pipeline_t pipeline = EXR_ENCODE_PIPELINE_INITIALIZER;
        result = encode_chunk(job, y, &pipeline);
        exr_encoding_destroy(job->exr, &pipeline);
    }
    exr_result_t finished = exr_finish(&job->exr);
    return result == EXR_ERR_SUCCESS ? finished : result;
}

static weft_status write_image(exr_job *job, const file_output *output, weft_error *error) {
    const weft_texture *texture = job->image.texture;
    choose_file_format(job);
    job->rows =
        weft_alloc_dirty(texture->context, texture->desc.width, ZIP_ROWS * job->format.block_bytes);
    exr_result_t result = job->rows ? encode(job) : EXR_ERR_OUT_OF_MEMORY;
    if (result == EXR_ERR_OUT_OF_MEMORY || job->file.failed)
        return weft_out_of_memory(texture->context, "the EXR file", error);
    if (result != EXR_ERR_SUCCESS)
        return weft_fail_internal(error, "OpenEXR refused to encode the image: %s",
                                  exr_get_default_error_message(result));
    return weft_output_write(output, job->file.data, job->file.size, error);
}

weft_status weft_write_exr(const weft_texture *texture, const file_output *output,
                           weft_error *error) {
    exr_job job = {.file = {.context = texture->context}};
    weft_status status = weft_picture_open(texture, &job.image, error);
    if (status == WEFT_OK)
        status = write_image(&job, output, error);
    weft_picture_close(&job.image);
    weft_free(texture->context, job.rows);
    weft_buffer_release(&job.file);
    return status;
}

#else

weft_status weft_write_exr(const weft_texture *texture, const file_output *output,
                           weft_error *error) {
    (void)texture, (void)output;
    return weft_refuse_missing_library("EXR", "OpenEXR", error);
}

#endif
