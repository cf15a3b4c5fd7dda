/* PNG through libpng. Every colour type loads as RGBA, and gamma chunks are not applied. */
#include "image/codecs.h"

#ifdef WEFT_HAVE_PNG
#include <png.h>

#include "base/error.h"
#include "base/memory.h"
#include "image/picture.h"

enum { BEST_DEFLATE_RATIO = 1032, FASTEST_COMPRESSION = 1, OUTPUT_PIECE = 1 << 16 };

/* libpng fails by longjmp, so all that must be released lives here, outside the jumping frame. */
typedef struct png_job {
    weft_context *context;
    png_structp png;
    png_infop info;
    file_input *input;
    const file_output *output;
    weft_error *error;
    weft_status status; /* of our own callbacks, whose message beats libpng's */
    bool ran_out_of_memory;
} png_job;

static png_voidp allocate(png_structp png, png_alloc_size_t size) {
    png_job *job = png_get_mem_ptr(png);
    void *memory = weft_alloc_dirty(job->context, size, 1);
    job->ran_out_of_memory |= !memory;
    return memory;
}

static void release(png_structp png, png_voidp memory) {
    png_job *job = png_get_mem_ptr(png);
    weft_free(job->context, memory);
}

static void on_error(png_structp png, png_const_charp message) {
    png_job *job = png_get_error_ptr(png);
    if (job->status == WEFT_OK && job->ran_out_of_memory)
        job->status = weft_out_of_memory(job->context, "the PNG file", job->error);
    else if (job->status == WEFT_OK)
        job->status = weft_fail_at(job->error, WEFT_ERROR_MALFORMED,
                                   job->input ? job->input->at : 0, "bad PNG data: %s", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message) {
    (void)png, (void)message;
}

static void transfer(png_structp png, png_bytep data, size_t size) {
    png_job *job = png_get_io_ptr(png);
    job->status = job->input ? weft_input_read(job->input, data, size, "PNG data", job->error)
                             : weft_output_write(job->output, data, size, job->error);
    if (job->status != WEFT_OK)
        png_error(png, "");
}

static void flush(png_structp png) {
    (void)png;
}

static weft_status read_image(png_job *job, weft_texture **texture) {
    png_structp png = job->png;
    png_set_read_fn(png, job, transfer);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX); /* Ours make a better message. */
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1); /* Skips metadata. */
    png_read_info(png, job->info);
    uint32_t width = png_get_image_width(png, job->info);
    uint32_t height = png_get_image_height(png, job->info);
    bool is_16_bit = png_get_bit_depth(png, job->info) == 16;
    uint64_t packed_size = (uint64_t)png_get_rowbytes(png, job->info) * height;
    WEFT_TRY(weft_allocate_picture(
        job->input, is_16_bit ? WEFT_FORMAT_R16G16B16A16_UNORM : WEFT_FORMAT_R8G8B8A8_UNORM, width,
        height, packed_size / BEST_DEFLATE_RATIO, texture, job->error));
    png_set_expand(png);
    png_set_gray_to_rgb(png);
    png_set_add_alpha(png, 0xffff, PNG_FILLER_AFTER);
    png_set_swap(png);
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, job->info);
    size_t pitch = (*texture)->mips[0].row_pitch;
    if (png_get_rowbytes(png, job->info) != pitch)
        png_error(png, "its rows do not expand to RGBA");
    while (passes--)
        for (uint32_t y = 0; y < height; y++)
            png_read_row(png, (*texture)->data + y * pitch, NULL);
    png_read_end(png, NULL);
    return WEFT_OK;
}

static weft_status try_reading(png_job *job, weft_texture **texture) {
    if (setjmp(png_jmpbuf(job->png)))
        return job->status;
    return read_image(job, texture);
}

weft_status weft_read_png(file_input *input, weft_texture **texture, weft_error *error) {
    png_job job = {.context = input->context, .input = input, .error = error};
    job.png = png_create_read_struct_2(PNG_LIBPNG_VER_STRING, &job, on_error, on_warning, &job,
                                       allocate, release);
    job.info = png_create_info_struct(job.png);
    weft_status status = job.info ? try_reading(&job, texture)
                                  : weft_out_of_memory(job.context, "the PNG file", error);
    png_destroy_read_struct(&job.png, &job.info, NULL);
    return status;
}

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

static weft_status write_image(png_job *job, picture *image, uint8_t *row) {
    png_structp png = job->png;
    const weft_texture_desc *desc = &image->texture->desc;
    format_info format = choose_file_format(image);
    png_set_write_fn(png, job, transfer, flush);
    png_set_compression_level(png, FASTEST_COMPRESSION);
    png_set_compression_buffer_size(png, OUTPUT_PIECE);
    png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_UP);
    png_set_IHDR(png, job->info, desc->width, desc->height, format.channels[0].bits,
                 format.channels[3].bits ? PNG_COLOR_TYPE_RGB_ALPHA : PNG_COLOR_TYPE_RGB,
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_BASE, PNG_FILTER_TYPE_BASE);
    png_write_info(png, job->info);
    png_set_swap(png);
    for (uint32_t y = 0; y < desc->height; y++) {
        weft_picture_row(image, y, &format, row);
        png_write_row(png, row);
    }
    png_write_end(png, NULL);
    return WEFT_OK;
}

static weft_status try_writing(png_job *job, picture *image, uint8_t *row) {
    if (setjmp(png_jmpbuf(job->png)))
        return job->status;
    return write_image(job, image, row);
}

weft_status weft_write_png(const weft_texture *texture, const file_output *output,
                           weft_error *error) {
    png_job job = {.context = texture->context, .output = output, .error = error};
    job.png = png_create_write_struct_2(PNG_LIBPNG_VER_STRING, &job, on_error, on_warning, &job,
                                        allocate, release);
    job.info = png_create_info_struct(job.png);
    uint8_t *row = weft_alloc_dirty(job.context, texture->desc.width, 4 * sizeof(uint16_t));
    picture image;
    weft_status status = weft_picture_open(texture, &image, error);
    if (status == WEFT_OK)
        status = job.info && row ? try_writing(&job, &image, row)
                                 : weft_out_of_memory(job.context, "the PNG file", error);
    weft_picture_close(&image);
    weft_free(job.context, row);
    png_destroy_write_struct(&job.png, &job.info);
    return status;
}

#else

weft_status weft_read_png(file_input *input, weft_texture **texture, weft_error *error) {
    (void)input, (void)texture;
    return weft_refuse_missing_library("PNG", "libpng", error);
}

weft_status weft_write_png(const weft_texture *texture, const file_output *output,
                           weft_error *error) {
    (void)texture, (void)output;
    return weft_refuse_missing_library("PNG", "libpng", error);
}

#endif
