#include "base/context.h"
#include "base/error.h"
#include "pipeline/draw_check.h"
#include "pipeline/pixel/blend.h"
#include "pipeline/pixel/fullscreen.h"
#include "pipeline/raster/binned_draw.h"

/* Whether all that the draw does is to overwrite each pixel with its shader's output. */
static bool bypasses_rasterizer(const weft_draw_desc *desc, const framebuffer *frame) {
    if (desc->vertex.shader || desc->depth_stencil || frame->samples > 1 || desc->statistics ||
        desc->blend.alpha_to_coverage || desc->blend.unwritten_samples & 1)
        return false;
    for (uint32_t i = 0; i < WEFT_MAX_TARGETS; i++) {
        const weft_target_blend *blend = &desc->blend.targets[i];
        if (desc->targets[i] &&
            (weft_blend_is_on(blend) || written_channels(blend) != ALL_CHANNELS))
            return false;
    }
    return true;
}

weft_status weft_draw(const weft_draw_desc *desc, weft_error *error) {
    framebuffer frame;
    WEFT_TRY(weft_check_draw(desc, &frame, error));
    weft_context *context = context_of_draw(desc);
    weft_work_begin(context);
    weft_status status = bypasses_rasterizer(desc, &frame)
                             ? weft_draw_fullscreen(context, desc, &frame, error)
                             : weft_draw_binned(context, desc, &frame, error);
    for (uint32_t slot = 0; slot < MAX_ATTACHMENTS; slot++)
        if (frame.attachments[slot].view)
            weft_texture_changed(frame.attachments[slot].view->texture);
    weft_work_end(context);
    return status;
}
