#include "pipeline/framebuffer.h"

#include "base/error.h"
#include "base/threads.h"

attachment weft_attachment_of(const weft_view *view) {
    const weft_texture *texture = view->texture;
    weft_surface surface = weft_view_memory(view, 0);
    bool is_volume = texture->desc.shape == WEFT_SHAPE_3D;
    uint32_t samples = texture->desc.samples;
    return (attachment){
        .view = view,
        .data = surface.data,
        .row_pitch = surface.row_pitch,
        .sample_pitch = texture->plane_pitch,
        .layer_pitch = is_volume ? surface.depth_pitch : texture->plane_pitch * samples,
        .width = surface.width,
        .height = surface.height,
        .layers = is_volume ? surface.depth : view->desc.slices,
        .samples = samples,
        .texel_bytes = view->texel_bytes,
    };
}

static weft_status fill_tile_row(void *texture, uint32_t row, uint32_t worker, weft_error *error) {
    (void)worker, (void)error;
    weft_fill_tile_row(texture, row);
    return WEFT_OK;
}

weft_status weft_fill_attachment(weft_context *context, const attachment *a, weft_error *error) {
    weft_texture *texture = a->view->texture;
    if (atomic_load(&texture->clear.is_pending))
        WEFT_TRY(weft_run_tasks(context, texture->clear.rows, fill_tile_row, texture, error));
    weft_finish_clear(texture);
    return WEFT_OK;
}

weft_status weft_check_writable(const weft_view *view, const char *role, weft_error *error) {
    if (!view->format)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "%s is a buffer with no format", role);
    if (view->format->layout != LAYOUT_PLAIN)
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED, "%s has format %s, which cannot be written",
                         role, view->format->name);
    return WEFT_OK;
}

const char *weft_attachment_name(uint32_t slot) {
    static const char names[MAX_ATTACHMENTS][24] = {
        "target 0", "target 1", "target 2",
        "target 3", "target 4", "target 5",
        "target 6", "target 7", "the depth-stencil view"};
    return names[slot];
}

static weft_status attach(framebuffer *frame, uint32_t slot, const weft_view *view,
                          weft_error *error) {
    const char *name = weft_attachment_name(slot);
    WEFT_TRY(weft_check_writable(view, name, error));
    if (slot == DEPTH_ATTACHMENT && !view->format->is_depth)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "%s has format %s, which is not a depth format", name, view->format->name);
    attachment a = frame->attachments[slot] = weft_attachment_of(view);
    if (frame->samples && a.samples != frame->samples)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "%s has %u samples, but the targets before it have %u", name, a.samples,
                         frame->samples);
    frame->samples = a.samples;
    frame->width = MIN(frame->width, a.width);
    frame->height = MIN(frame->height, a.height);
    frame->layers = MIN(frame->layers, a.layers);
    return WEFT_OK;
}

static weft_status size_without_views(const weft_draw_desc *desc, framebuffer *frame,
                                      weft_error *error) {
    if (!desc->width || !desc->height)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "a draw with no target needs a width and a height");
    if (desc->samples > MAX_SAMPLES || desc->samples & (desc->samples - 1))
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "%u samples; a draw has 1, 2, 4, 8 or 16",
                         desc->samples);
    frame->width = desc->width;
    frame->height = desc->height;
    frame->layers = 1;
    frame->samples = MAX(desc->samples, 1);
    return WEFT_OK;
}

weft_status weft_framebuffer_of(const weft_draw_desc *desc, framebuffer *frame, weft_error *error) {
    *frame = (framebuffer){.width = UINT32_MAX, .height = UINT32_MAX, .layers = UINT32_MAX};
    for (uint32_t slot = 0; slot < MAX_ATTACHMENTS; slot++) {
        const weft_view *view =
            slot == DEPTH_ATTACHMENT ? desc->depth_stencil : desc->targets[slot];
        if (view)
            WEFT_TRY(attach(frame, slot, view, error));
    }
    if (!frame->samples)
        WEFT_TRY(size_without_views(desc, frame, error));
    if (frame->width > MAX_TARGET_SIZE || frame->height > MAX_TARGET_SIZE)
        return weft_fail(error, WEFT_ERROR_LIMIT, "a draw of %ux%u pixels; the limit is %d a side",
                         frame->width, frame->height, MAX_TARGET_SIZE);
    return WEFT_OK;
}
