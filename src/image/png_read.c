/* Reading PNG through libpng. Every colour type loads as RGBA, and gamma chunks are not applied. */
#include "image/codecs.h"

#ifdef WEFT_HAVE_PNG
#include <png.h>

#include "base/error.h"
#include "base/memory.h"
#include "image/deflate.h"
#include "image/png_format.h"

/* libpng fails by longjmp, so all that must be released lives here, outside the jumping frame. */
typedef struct png_job {
    weft_context *context;
    png_structp png;
    png_infop info;
    file_input *input;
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
        job->status = weft_fail_at(job->error, WEFT_ERROR_MALFORMED, job->input->at,
                                   "bad PNG data: %s", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message) {
    (void)png, (void)message;
}

static void read_bytes(png_structp png, png_bytep data, size_t size) {
    png_job *job = png_get_io_ptr(png);
    job->status = weft_input_read(job->input, data, size, "PNG data", job->error);
    if (job->status != WEFT_OK)
        png_error(png, "");
}

/* Whether weft_png_read_rows can read the file, and it is large enough to gain by that. */
static bool is_usual_kind(const png_job *job) {
    enum { LEAST_FILE_SIZE = 16 << 10 };
    int type = png_get_color_type(job->png, job->info);
    return (type == PNG_RGB || type == PNG_RGBA) && png_get_bit_depth(job->png, job->info) == 8 &&
           png_get_interlace_type(job->png, job->info) == PNG_INTERLACE_NONE &&
           !png_get_valid(job->png, job->info, PNG_INFO_tRNS) &&
           job->input->size >= LEAST_FILE_SIZE;
}

static weft_status read_image(png_job *job, weft_texture **texture) {
    png_structp png = job->png;
    png_set_read_fn(png, job, read_bytes);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX); /* Ours make a better message. */
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1); /* Skips metadata. */
    png_read_info(png, job->info);
    uint32_t width = png_get_image_width(png, job->info);
    uint32_t height = png_get_image_height(png, job->info);
    bool is_16_bit = png_get_bit_depth(png, job->info) == 16;
    uint64_t packed_size = (uint64_t)png_get_rowbytes(png, job->info) * height;
    weft_texture layout;
    WEFT_TRY(weft_lay_out_picture(
        job->input, is_16_bit ? WEFT_FORMAT_R16G16B16A16_UNORM : WEFT_FORMAT_R8G8B8A8_UNORM, width,
        height, packed_size / BEST_DEFLATE_RATIO, &layout, job->error));
    size_t spare_bytes = is_usual_kind(job) ? height : 0;
    layout.size += spare_bytes;
    WEFT_TRY(weft_allocate_unless_inspecting(job->input, &layout, texture, job->error));
    if (!*texture)
        return WEFT_OK;
    (*texture)->size -= spare_bytes;
    if (spare_bytes && weft_png_read_rows(*job->input, png_get_channels(png, job->info), *texture))
        return WEFT_OK;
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

#else

weft_status weft_read_png(file_input *input, weft_texture **texture, weft_error *error) {
    (void)input, (void)texture;
    return weft_refuse_missing_library("PNG", "libpng", error);
}

#endif
