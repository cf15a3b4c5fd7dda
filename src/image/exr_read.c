/* Reading EXR through OpenEXR's C core: the top level of the first part, scanlines or tiles.
 * The library's working memory comes from malloc, because its hooks take no context. */
#include "image/codecs.h"

#ifdef WEFT_HAVE_EXR
#include <openexr.h>

#include "base/error.h"
#include "base/memory.h"
#include "image/bands.h"
#include "image/chroma.h"
#include "image/exr_channels.h"
#include "image/exr_zip.h"

enum { BEST_RATIO = 4096 }; /* above deflate's 1032, with what PXR24 gains before it */

typedef struct exr_job {
    exr_context_t exr;
    file_input *input;
    platform_mutex input_lock;
    weft_error *error;
    char message[200]; /* the library's latest, until several threads call it */
    bool is_shared;
    exr_channels channels;
    exr_compression_t compression;
    weft_texture *texture;
    bool is_tiled;
    int32_t first_row, chunk_width, chunk_height;
} exr_job;

typedef struct chunk_job {
    const exr_job *file;
    uint32_t x, y; /* of its corner in the texture */
} chunk_job;

static void on_error(exr_const_context_t exr, exr_result_t code, const char *message) {
    (void)code;
    void *user = NULL;
    if (exr && exr_get_user_data(exr, &user) == EXR_ERR_SUCCESS && user) {
        exr_job *job = user;
        if (!job->is_shared)
            snprintf(job->message, sizeof job->message, "%s", message);
    }
}

static weft_status check(const exr_job *job, exr_result_t result) {
    if (result == EXR_ERR_SUCCESS)
        return WEFT_OK;
    if (result == EXR_ERR_OUT_OF_MEMORY)
        return weft_out_of_memory(job->input->context, "the EXR file", job->error);
    return weft_fail(job->error, WEFT_ERROR_MALFORMED, "bad or truncated EXR data: %s",
                     job->message[0] ? job->message : exr_get_default_error_message(result));
}

static int64_t query_size(exr_const_context_t exr, void *user) {
    (void)exr;
    return (int64_t)((exr_job *)user)->input->size;
}

static int64_t read_at(exr_const_context_t exr, void *user, void *data, uint64_t size,
                       uint64_t offset, exr_stream_error_func_ptr_t report) {
    (void)exr, (void)report;
    exr_job *job = user;
    file_input input = *job->input;
    input.at = MIN(offset, input.size);
    size = MIN(size, input.size - input.at);
    weft_mutex_lock(&job->input_lock);
    weft_status status = weft_input_read(&input, data, (size_t)size, "", NULL);
    weft_mutex_unlock(&job->input_lock);
    return status == WEFT_OK ? (int64_t)size : -1;
}

static weft_status check_kind(exr_job *job) {
    exr_storage_t storage;
    WEFT_TRY(check(job, exr_get_storage(job->exr, 0, &storage)));
    WEFT_TRY(check(job, exr_get_compression(job->exr, 0, &job->compression)));
    job->is_tiled = storage == EXR_STORAGE_TILED;
    if (!job->is_tiled && storage != EXR_STORAGE_SCANLINE)
        return weft_fail(job->error, WEFT_ERROR_UNSUPPORTED, "deep EXR files are not supported");
    if (job->compression == EXR_COMPRESSION_DWAA || job->compression == EXR_COMPRESSION_DWAB)
        return weft_fail(job->error, WEFT_ERROR_UNSUPPORTED,
                         "EXR files with DWA compression are not supported");
    return WEFT_OK;
}

static exr_result_t store_chunk(exr_decode_pipeline_t *pipeline) {
    const chunk_job *job = pipeline->decoding_user_data;
    return weft_exr_store_chunk(&job->file->channels, pipeline, job->x, job->y, job->file->texture)
               ? EXR_ERR_SUCCESS
               : EXR_ERR_CORRUPT_CHUNK;
}

/* Faster than the library's own, which uses zlib. */
static exr_result_t unzip_chunk(exr_decode_pipeline_t *pipeline) {
    weft_context *context = ((const chunk_job *)pipeline->decoding_user_data)->file->input->context;
    size_t size = (size_t)pipeline->chunk.unpacked_size;
    uint8_t *scratch = weft_alloc_dirty(context, size, 1);
    if (!scratch)
        return EXR_ERR_OUT_OF_MEMORY;
    bool is_valid = weft_exr_unzip(pipeline->packed_buffer, (size_t)pipeline->chunk.packed_size,
                                   scratch, pipeline->unpacked_buffer, size);
    weft_free(context, scratch);
    return is_valid ? EXR_ERR_SUCCESS : EXR_ERR_CORRUPT_CHUNK;
}

static exr_result_t find_chunk(const chunk_job *job, exr_chunk_info_t *chunk) {
    const exr_job *file = job->file;
    int x = (int)job->x, y = (int)job->y;
    return file->is_tiled ? exr_read_tile_chunk_info(file->exr, 0, x / file->chunk_width,
                                                     y / file->chunk_height, 0, 0, chunk)
                          : exr_read_scanline_chunk_info(file->exr, 0, file->first_row + y, chunk);
}

static exr_result_t decode_chunk(chunk_job *job, const exr_chunk_info_t *chunk) {
    exr_const_context_t exr = job->file->exr;
    exr_compression_t compression = job->file->compression;
    bool is_raw = chunk->packed_size == chunk->unpacked_size;
    if (chunk->unpacked_size / BEST_RATIO > chunk->packed_size || !chunk->packed_size ||
        (compression == EXR_COMPRESSION_NONE && !is_raw))
        return EXR_ERR_CORRUPT_CHUNK;
    exr_decode_pipeline_t pipeline = EXR_DECODE_PIPELINE_INITIALIZER;
    exr_result_t result = exr_decoding_initialize(exr, 0, chunk, &pipeline);
    if (result == EXR_ERR_SUCCESS)
        result = exr_decoding_choose_default_routines(exr, 0, &pipeline);
    pipeline.decoding_user_data = job;
    pipeline.unpack_and_convert_fn = store_chunk;
    if (is_raw) /* A chunk that would not shrink is stored, which OpenEXR 3.1 forgets for B44. */
        pipeline.decompress_fn = NULL;
    else if (compression == EXR_COMPRESSION_ZIP || compression == EXR_COMPRESSION_ZIPS)
        pipeline.decompress_fn = unzip_chunk;
    if (result == EXR_ERR_SUCCESS)
        result = exr_decoding_run(exr, 0, &pipeline);
    exr_decoding_destroy(exr, &pipeline);
    return result;
}

static weft_status decode_band(void *user, const row_band *band, weft_error *error) {
    const exr_job *file = user;
    for (size_t y = band->first; y < band->end; y += (size_t)file->chunk_height)
        for (size_t x = 0; x < file->texture->desc.width; x += (size_t)file->chunk_width) {
            chunk_job job = {file, (uint32_t)x, (uint32_t)y};
            exr_chunk_info_t chunk;
            exr_result_t result = find_chunk(&job, &chunk);
            if (result == EXR_ERR_SUCCESS)
                result = decode_chunk(&job, &chunk);
            if (result == EXR_ERR_OUT_OF_MEMORY)
                return weft_out_of_memory(file->input->context, "the EXR file", error);
            if (result != EXR_ERR_SUCCESS)
                return weft_fail(error, WEFT_ERROR_MALFORMED,
                                 "bad or truncated EXR data in the chunk at texel (%zu, %zu): %s",
                                 x, y, exr_get_default_error_message(result));
        }
    return WEFT_OK;
}

static weft_status decode_chunks(exr_job *job) {
    const weft_texture *texture = job->texture;
    int32_t *width = &job->chunk_width, *height = &job->chunk_height;
    *width = (int32_t)texture->desc.width;
    WEFT_TRY(check(job, job->is_tiled ? exr_get_tile_sizes(job->exr, 0, 0, 0, width, height)
                                      : exr_get_scanlines_per_chunk(job->exr, 0, height)));
    if (*width < 1 || *height < 1)
        return check(job, EXR_ERR_INVALID_ATTR);
    /* Finding the first chunk reads the table of offsets, after which nothing changes. */
    WEFT_TRY(check(job, find_chunk(&(chunk_job){job}, &(exr_chunk_info_t){0})));
    job->is_shared = true;
    band_job bands = {decode_band, job, texture->desc.height,
                      weft_rows_per_band(texture->mips[0].row_pitch, (size_t)*height)};
    return weft_run_bands(texture->context, &bands, job->error);
}

static weft_status convert_chroma(exr_job *job) {
    exr_attr_chromaticities_t stated;
    bool is_stated =
        exr_attr_get_chromaticities(job->exr, 0, "chromaticities", &stated) == EXR_ERR_SUCCESS;
    chromaticities primaries;
    _Static_assert(sizeof primaries == sizeof stated, "both are eight floats, in one order");
    if (is_stated)
        memcpy(&primaries, &stated, sizeof primaries);
    return weft_luminance_chroma_to_rgb(job->texture, is_stated ? &primaries : NULL,
                                        job->channels.is_subsampled, job->error);
}

static weft_status read_image(exr_job *job) {
    static const weft_format formats[] = {[EXR_PIXEL_UINT] = WEFT_FORMAT_R32G32B32A32_UINT,
                                          [EXR_PIXEL_HALF] = WEFT_FORMAT_R16G16B16A16_FLOAT,
                                          [EXR_PIXEL_FLOAT] = WEFT_FORMAT_R32G32B32A32_FLOAT};
    exr_attr_box2i_t window;
    WEFT_TRY(check_kind(job));
    const exr_attr_chlist_t *list;
    WEFT_TRY(check(job, exr_get_channels(job->exr, 0, &list)));
    WEFT_TRY(weft_exr_choose_channels(job->input, list, &job->channels, job->error));
    WEFT_TRY(check(job, exr_get_data_window(job->exr, 0, &window)));
    uint32_t width = (uint32_t)window.max.x - (uint32_t)window.min.x + 1;
    uint32_t height = (uint32_t)window.max.y - (uint32_t)window.min.y + 1;
    weft_texture layout;
    WEFT_TRY(weft_lay_out_picture(job->input, formats[job->channels.type], width, height,
                                  (uint64_t)width * height / BEST_RATIO * sizeof(uint16_t), &layout,
                                  job->error));
    WEFT_TRY(weft_allocate_unless_inspecting(job->input, &layout, &job->texture, job->error));
    if (!job->texture)
        return WEFT_OK;
    job->first_row = window.min.y;
    WEFT_TRY(decode_chunks(job));
    return job->channels.has_chroma ? convert_chroma(job) : WEFT_OK;
}

weft_status weft_read_exr(file_input *input, weft_texture **texture, weft_error *error) {
    exr_job job = {.input = input, .error = error};
    exr_context_initializer_t settings = EXR_DEFAULT_CONTEXT_INITIALIZER;
    settings.error_handler_fn = on_error;
    settings.user_data = &job;
    settings.read_fn = read_at;
    settings.size_fn = query_size;
    weft_mutex_init(&job.input_lock);
    weft_status status = check(&job, exr_start_read(&job.exr, "image", &settings));
    if (status == WEFT_OK)
        status = read_image(&job);
    exr_finish(&job.exr);
    weft_mutex_destroy(&job.input_lock);
    *texture = job.texture;
    return status;
}

#else

weft_status weft_read_exr(file_input *input, weft_texture **texture, weft_error *error) {
    (void)input, (void)texture;
    return weft_refuse_missing_library("EXR", "OpenEXR", error);
}

#endif
