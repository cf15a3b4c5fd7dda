#include "base/context.h"
#include "base/cpu.h"
#include "base/error.h"
#include "base/threads.h"
#include "pipeline/framebuffer.h"

enum {
    PATTERN_BYTES = 48 * 256, /* 48 bytes are a whole number of texels of every size */
    TASK_BYTES = 32 * PATTERN_BYTES
};

/* A run of bytes is a whole plane, or where rows have gaps between them, one row. */
typedef struct clear_job {
    attachment target;
    size_t run_bytes;
    uint32_t runs_per_plane, tasks_per_run;
    bool keeps_some;
    uint64_t kept;                  /* these bits of every eight bytes stay as they are */
    uint8_t pattern[PATTERN_BYTES]; /* zero where bits are kept */
} clear_job;

ALWAYS_INLINE void merge_bytes(uint8_t *to, const clear_job *job, size_t size) {
    uint64_t old = 0, fresh;
    memcpy(&old, to, size);
    memcpy(&fresh, job->pattern, sizeof fresh);
    fresh |= old & job->kept;
    memcpy(to, &fresh, size);
}

static weft_status clear_part(void *user, uint32_t task, uint32_t worker, weft_error *error) {
    (void)worker, (void)error;
    const clear_job *job = user;
    uint32_t run = task / job->tasks_per_run, plane = run / job->runs_per_plane;
    uint32_t samples = job->target.samples;
    size_t at = (size_t)(task % job->tasks_per_run) * TASK_BYTES;
    size_t end = MIN(at + TASK_BYTES, job->run_bytes);
    uint8_t *data =
        attachment_row(&job->target, plane / samples, plane % samples, run % job->runs_per_plane);
    if (job->keeps_some) {
        for (; at + 8 <= end; at += 8)
            merge_bytes(data + at, job, 8);
        merge_bytes(data + at, job, end - at);
    } else {
        for (; at < end; at += PATTERN_BYTES)
            memcpy(data + at, job->pattern, MIN(end - at, PATTERN_BYTES));
    }
    return WEFT_OK;
}

/* The job's pattern starts with one texel, of `size` bytes. */
static weft_status clear_now(weft_context *context, clear_job *job, size_t size,
                             weft_error *error) {
    const attachment *target = &job->target;
    WEFT_TRY(weft_fill_attachment(context, target, error));
    for (; size < PATTERN_BYTES; size *= 2)
        memcpy(job->pattern + size, job->pattern, MIN(size, PATTERN_BYTES - size));
    size_t row_bytes = (size_t)target->width * target->texel_bytes;
    job->runs_per_plane = target->row_pitch == row_bytes ? 1 : target->height;
    job->run_bytes = row_bytes * target->height / job->runs_per_plane;
    job->tasks_per_run = (uint32_t)divide_up(job->run_bytes, TASK_BYTES);
    uint32_t runs = job->runs_per_plane * target->layers * target->samples;
    return weft_run_tasks(context, runs * job->tasks_per_run, clear_part, job, error);
}

/* Writes `value`, packed as `format`, and `stencil` to every texel, but for the bits of `kept`. */
static weft_status clear(weft_view *view, const format_info *format, const weft_vec4 *value,
                         uint8_t stencil, uint64_t kept, weft_error *error) {
    clear_job job = {.target = weft_attachment_of(view), .keeps_some = kept != 0, .kept = kept};
    size_t size = format ? job.target.texel_bytes : sizeof value->u[0];
    if (format) {
        float_mode mode = weft_float_mode_enter(DENORMALS_FLUSH);
        weft_pack_texel(format, *value, job.pattern);
        weft_float_mode_leave(mode);
        if (format->stencil.bits)
            job.pattern[format->stencil.offset / 8] = stencil;
    } else {
        memcpy(job.pattern, value->u, size);
    }
    weft_context *context = view->texture->context;
    weft_work_begin(context);
    weft_status status = WEFT_OK;
    if (kept || !weft_fast_clear(view->texture, job.pattern))
        status = clear_now(context, &job, size, error);
    weft_texture_changed(view->texture);
    weft_work_end(context);
    return status;
}

weft_status weft_clear(weft_view *view, const weft_vec4 *value, weft_error *error) {
    if (!view || !value)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "weft_clear needs a view and a value");
    if (view->format)
        WEFT_TRY(weft_check_writable(view, "the view to clear", error));
    return clear(view, view->format, value, 0, 0, error);
}

/* D3D11.3 §5.2.3.2. */
weft_status weft_clear_uint(weft_view *view, const uint32_t values[4], weft_error *error) {
    if (!view || !values)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "weft_clear_uint needs a view and values");
    weft_vec4 value;
    memcpy(value.u, values, sizeof value.u);
    if (!view->format)
        return clear(view, NULL, &value, 0, 0, error);
    WEFT_TRY(weft_check_writable(view, "the view to clear", error));
    format_info as_uint = *view->format;
    for (uint32_t c = 0; c < 4; c++) {
        format_field *field = &as_uint.channels[c];
        field->type = field->bits ? FIELD_UINT : FIELD_NONE;
        value.u[c] &= (uint32_t)(((uint64_t)1 << field->bits) - 1);
    }
    return clear(view, &as_uint, &value, 0, 0, error);
}

/* The field's bits in eight bytes of texels. */
static uint64_t field_bits(const format_info *format, format_field field) {
    uint64_t bits = (((uint64_t)1 << field.bits) - 1) << field.offset;
    for (uint32_t size = format->block_bytes; size < 8; size *= 2)
        bits |= bits << 8 * size;
    return bits;
}

weft_status weft_clear_depth_stencil(weft_view *view, const float *depth, const uint8_t *stencil,
                                     weft_error *error) {
    if (!view || !view->format || !view->format->is_depth)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "weft_clear_depth_stencil needs a view with a depth format");
    const format_info *format = view->format;
    weft_vec4 value = {0};
    if (depth && *depth > 0)
        value.f[0] = MIN(*depth, 1);
    uint64_t kept = (depth ? 0 : field_bits(format, format->channels[0])) |
                    (stencil ? 0 : field_bits(format, format->stencil));
    return clear(view, format, &value, stencil ? *stencil : 0, kept, error);
}
