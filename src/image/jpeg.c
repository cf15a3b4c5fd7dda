/* JPEG through libjpeg, whose working memory comes from malloc. */
#include "image/codecs.h"

#ifdef WEFT_HAVE_JPEG
#include <jpeglib.h>
#include <setjmp.h>

#include <jerror.h> /* After jpeglib.h, whose settings decide how the messages are numbered. */

#include "base/error.h"
#include "base/memory.h"

enum {
    BEST_TEXELS_PER_BYTE = 512, /* a bit for each 8x8 block */
    MAX_SCANS = 256             /* each takes a pass over the image, however short it is */
};

/* libjpeg fails by longjmp, so all that must be released lives here, outside the jumping frame. */
typedef struct jpeg_job {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    struct jpeg_source_mgr source;
    struct jpeg_progress_mgr progress;
    jmp_buf escape;
    file_input *input;
    weft_error *error;
    weft_status status;
    uint8_t buffer[4096];
} jpeg_job;

static void escape_unless_ok(jpeg_job *job, weft_status status) {
    job->status = status;
    if (status != WEFT_OK)
        longjmp(job->escape, 1);
}

static void on_error(j_common_ptr jpeg) {
    jpeg_job *job = jpeg->client_data;
    char message[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, message);
    if (jpeg->err->msg_code == JERR_OUT_OF_MEMORY)
        escape_unless_ok(job, weft_out_of_memory(job->input->context, "the JPEG file", job->error));
    escape_unless_ok(job, weft_fail_at(job->error, WEFT_ERROR_MALFORMED,
                                       job->input->at - job->source.bytes_in_buffer,
                                       "bad JPEG data: %s", message));
}

/* After any other warning, the library would make texels up. */
static void on_message(j_common_ptr jpeg, int level) {
    int code = jpeg->err->msg_code;
    if (level < 0 && code != JWRN_EXTRANEOUS_DATA && code != JWRN_JFIF_MAJOR &&
        code != JWRN_NOT_SEQUENTIAL)
        on_error(jpeg);
}

static void on_progress(j_common_ptr jpeg) {
    jpeg_job *job = jpeg->client_data;
    if (job->jpeg.input_scan_number > MAX_SCANS)
        escape_unless_ok(job, weft_fail(job->error, WEFT_ERROR_LIMIT,
                                        "the JPEG file passes the limit of %d scans", MAX_SCANS));
}

static boolean refill(j_decompress_ptr jpeg) {
    jpeg_job *job = jpeg->client_data;
    file_input *input = job->input;
    escape_unless_ok(job, weft_input_expect(input, 1, "JPEG data", job->error));
    size_t size = (size_t)MIN(sizeof job->buffer, input->size - input->at);
    escape_unless_ok(job, weft_input_read(input, job->buffer, size, "JPEG data", job->error));
    job->source.next_input_byte = job->buffer;
    job->source.bytes_in_buffer = size;
    return TRUE;
}

static void skip(j_decompress_ptr jpeg, long count) {
    jpeg_job *job = jpeg->client_data;
    job->input->at = job->input->at - job->source.bytes_in_buffer + (uint64_t)MAX(count, 0);
    job->source.bytes_in_buffer = 0;
}

static void do_nothing(j_decompress_ptr jpeg) {
    (void)jpeg;
}

static weft_status read_image(jpeg_job *job, weft_texture **texture) {
    j_decompress_ptr jpeg = &job->jpeg;
    jpeg_create_decompress(jpeg);
    jpeg->src = &job->source;
    jpeg->progress = &job->progress;
    jpeg_read_header(jpeg, TRUE);
    if (jpeg->num_components == 4)
        return weft_fail(job->error, WEFT_ERROR_UNSUPPORTED, "CMYK JPEG files are not supported");
    uint32_t width = jpeg->image_width, height = jpeg->image_height;
    uint64_t least_bytes = jpeg->arith_code ? 0 : (uint64_t)width * height / BEST_TEXELS_PER_BYTE;
    weft_texture layout;
    WEFT_TRY(weft_lay_out_picture(job->input, WEFT_FORMAT_R8G8B8A8_UNORM, width, height,
                                  least_bytes, &layout, job->error));
    WEFT_TRY(weft_allocate_unless_inspecting(job->input, &layout, texture, job->error));
    if (!*texture)
        return WEFT_OK;
    jpeg->out_color_space = JCS_RGB;
    jpeg_start_decompress(jpeg);
    for (uint32_t y = 0; y < height; y++) {
        uint8_t *row = (*texture)->data + y * (*texture)->mips[0].row_pitch;
        jpeg_read_scanlines(jpeg, &row, 1);
        for (size_t x = width; x--;) { /* RGB spreads to RGBA in place, from the right. */
            memmove(row + 4 * x, row + 3 * x, 3);
            row[4 * x + 3] = 255;
        }
    }
    jpeg_finish_decompress(jpeg);
    return WEFT_OK;
}

static weft_status try_reading(jpeg_job *job, weft_texture **texture) {
    if (setjmp(job->escape))
        return job->status;
    return read_image(job, texture);
}

weft_status weft_read_jpeg(file_input *input, weft_texture **texture, weft_error *error) {
    jpeg_job job = {
        .source = {.init_source = do_nothing,
                   .fill_input_buffer = refill,
                   .skip_input_data = skip,
                   .resync_to_restart = jpeg_resync_to_restart,
                   .term_source = do_nothing},
        .progress = {.progress_monitor = on_progress},
        .input = input,
        .error = error,
    };
    job.jpeg.client_data = &job;
    job.jpeg.err = jpeg_std_error(&job.errors);
    job.errors.error_exit = on_error;
    job.errors.emit_message = on_message;
    weft_status status = try_reading(&job, texture);
    jpeg_destroy_decompress(&job.jpeg);
    return status;
}

#else

weft_status weft_read_jpeg(file_input *input, weft_texture **texture, weft_error *error) {
    (void)input, (void)texture;
    return weft_refuse_missing_library("JPEG", "libjpeg", error);
}

#endif
