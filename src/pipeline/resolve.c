#include "pipeline/pixel/resolve.h"

#include "base/context.h"
#include "base/error.h"
#include "base/threads.h"
#include "pipeline/framebuffer.h"

enum { TASK_TEXELS = 1 << 15 };

typedef struct resolve_job {
    attachment to, from;
    const format_info *format;
    average_bytes_fn *average_bytes; /* NULL unless there are several samples of 8-bit UNORM */
    bool takes_first_sample;         /* integers and depth are not averaged */
    const fast_clear *clear;         /* the source's, if it is pending */
    uint32_t rows_per_task, tasks_per_layer;
} resolve_job;

static bool is_unorm_bytes(const format_info *format) {
    for (uint32_t c = 0; c < 4; c++) {
        format_field field = format->channels[c];
        if (field.type != FIELD_NONE && (field.type != FIELD_UNORM || field.bits != 8))
            return false;
    }
    return true;
}

static void average_texel(const resolve_job *job, uint8_t *to, const uint8_t *from) {
    double sum[4] = {0};
    for (uint32_t s = 0; s < job->from.samples; s++) {
        weft_vec4 sample = weft_unpack_texel(job->format, from + s * job->from.sample_pitch);
        for (uint32_t c = 0; c < 4; c++)
            sum[c] += sample.f[c];
    }
    weft_vec4 mean;
    for (uint32_t c = 0; c < 4; c++)
        mean.f[c] = (float)(sum[c] / job->from.samples);
    weft_pack_texel(job->format, mean, to);
}

/* `to` starts as sample 0, which is the answer wherever no edge crosses the pixel. */
ALWAYS_INLINE void average_edges(const resolve_job *job, uint8_t *to, const uint8_t *from,
                                 size_t size, size_t texel_bytes) {
    for (size_t at = 0; at < size; at += texel_bytes) {
        bool differs = false;
        for (uint32_t s = 1; s < job->from.samples; s++)
            differs |= memcmp(from + at, from + at + s * job->from.sample_pitch, texel_bytes) != 0;
        if (differs)
            average_texel(job, to + at, from + at);
    }
}

static void resolve_run(const resolve_job *job, uint8_t *to, const uint8_t *from, size_t size) {
    size_t texel_bytes = job->to.texel_bytes;
    if (job->average_bytes) {
        job->average_bytes(to, from, job->from.sample_pitch, job->from.samples, size);
        return;
    }
    memcpy(to, from, size);
    if (job->takes_first_sample)
        return;
    if (texel_bytes == 4)
        average_edges(job, to, from, size, 4);
    else if (texel_bytes == 8)
        average_edges(job, to, from, size, 8);
    else
        average_edges(job, to, from, size, texel_bytes);
}

/* A tile of the source that waits for a fast clear is not read. */
static void resolve_row(const resolve_job *job, uint32_t layer, uint32_t y) {
    uint8_t *to = attachment_row(&job->to, layer, 0, y);
    const uint8_t *from = attachment_row(&job->from, layer, 0, y);
    size_t size = (size_t)job->to.width * job->to.texel_bytes, done = 0;
    size_t tile_bytes = (size_t)CLEAR_TILE_SIZE * job->to.texel_bytes;
    for (uint32_t column = 0; job->clear && column < job->clear->columns; column++) {
        size_t tile = y / CLEAR_TILE_SIZE * job->clear->columns + column;
        if (!(job->clear->unfilled[tile] & clear_band_bit(y)))
            continue;
        size_t start = column * tile_bytes;
        if (start > done)
            resolve_run(job, to + done, from + done, start - done);
        done = MIN(start + tile_bytes, size);
        memcpy(to + start, job->clear->texels, done - start);
    }
    if (size > done)
        resolve_run(job, to + done, from + done, size - done);
}

static weft_status resolve_part(void *user, uint32_t task, uint32_t worker, weft_error *error) {
    (void)worker, (void)error;
    const resolve_job *job = user;
    uint32_t layer = task / job->tasks_per_layer;
    uint32_t first = task % job->tasks_per_layer * job->rows_per_task;
    for (uint32_t y = first; y < MIN(first + job->rows_per_task, job->to.height); y++)
        resolve_row(job, layer, y);
    return WEFT_OK;
}

static weft_status check_pair(const attachment *to, const attachment *from, weft_error *error) {
    if (to->view->texture == from->view->texture)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "a texture cannot be resolved into itself");
    if (to->samples != 1)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "the destination has %u samples, not 1",
                         to->samples);
    if (to->view->format != from->view->format)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "the destination is %s, but the source is %s",
                         to->view->format->name, from->view->format->name);
    if (to->width != from->width || to->height != from->height || to->layers != from->layers)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "the destination is %ux%ux%u, but the source is %ux%ux%u", to->width,
                         to->height, to->layers, from->width, from->height, from->layers);
    return WEFT_OK;
}

weft_status weft_resolve(weft_view *destination, const weft_view *source, weft_error *error) {
    if (!destination || !source)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "weft_resolve needs two views");
    WEFT_TRY(weft_check_writable(destination, "the destination", error));
    WEFT_TRY(weft_check_writable(source, "the source", error));
    resolve_job job = {weft_attachment_of(destination), weft_attachment_of(source), source->format};
    WEFT_TRY(check_pair(&job.to, &job.from, error));

    weft_context *context = destination->texture->context;
    if (is_unorm_bytes(job.format) && job.from.samples > 1)
        job.average_bytes = ISA_PICK(context->settings.isa, weft_average_bytes);
    job.takes_first_sample =
        job.format->is_depth || weft_format_type(job.format->format) != WEFT_TYPE_FLOAT;
    job.rows_per_task = (uint32_t)divide_up(TASK_TEXELS, job.to.width);
    job.tasks_per_layer = (uint32_t)divide_up(job.to.height, job.rows_per_task);
    weft_work_begin(context);
    if (atomic_load(&source->texture->clear.is_pending))
        job.clear = &source->texture->clear;
    weft_status status = weft_fill_attachment(context, &job.to, error);
    if (status == WEFT_OK)
        status =
            weft_run_tasks(context, job.tasks_per_layer * job.to.layers, resolve_part, &job, error);
    weft_texture_changed(destination->texture);
    weft_work_end(context);
    return status;
}
