/* The memory that a draw, a clear or a resolve writes. */
#ifndef WEFT_PIPELINE_FRAMEBUFFER_H
#define WEFT_PIPELINE_FRAMEBUFFER_H

#include <weft/draw.h>

#include "pipeline/raster/box.h"
#include "texture/view.h"

enum {
    MAX_SAMPLES = WEFT_MAX_SAMPLES,
    MAX_TARGET_SIZE = WEFT_MAX_TEXTURE_SIZE,
    DEPTH_ATTACHMENT = WEFT_MAX_TARGETS,
    MAX_ATTACHMENTS
};

/* The first mip of a view. A layer is an array slice, or a depth slice of a volume. Tiles
 * of it may be waiting for a fast clear (image/fast_clear.h). */
typedef struct attachment {
    const weft_view *view; /* NULL if there is none */
    uint8_t *data;
    size_t row_pitch, sample_pitch, layer_pitch;
    uint32_t width, height, layers, samples;
    uint32_t texel_bytes;
} attachment;

/* Its size is the part that all attachments have. */
typedef struct framebuffer {
    attachment attachments[MAX_ATTACHMENTS];
    uint32_t width, height, layers, samples;
} framebuffer;

/* The cells of a grid, `cell_size` pixels square, that the draw must draw. */
static inline box needed_cells(const weft_draw_desc *desc, const framebuffer *frame,
                               int32_t cell_size) {
    weft_rect needed = desc->needed_area;
    box area = {needed.left, needed.top, needed.right, needed.bottom};
    box whole = {0, 0, (int32_t)frame->width, (int32_t)frame->height};
    area = box_is_empty(area) ? whole : box_intersection(area, whole);
    if (box_is_empty(area))
        return (box){0};
    return (box){area.left / cell_size, area.top / cell_size, (area.right - 1) / cell_size + 1,
                 (area.bottom - 1) / cell_size + 1};
}

/* The view must be writable, or a buffer with no format. */
attachment weft_attachment_of(const weft_view *view);

/* Finishes any fast clear, on all the threads, for work that writes the attachment. Call it between
 * weft_work_begin and weft_work_end. */
weft_status weft_fill_attachment(weft_context *context, const attachment *a, weft_error *error);

/* For messages, such as "target 2". */
const char *weft_attachment_name(uint32_t slot);

static inline uint8_t *attachment_row(const attachment *a, uint32_t layer, uint32_t sample,
                                      uint32_t y) {
    return a->data + layer * a->layer_pitch + sample * a->sample_pitch + y * a->row_pitch;
}

/* Refuses a view whose texels cannot be written one by one. `role` names it in the message. */
weft_status weft_check_writable(const weft_view *view, const char *role, weft_error *error);

/* Gathers a draw's views, and refuses those that cannot be drawn to together. */
weft_status weft_framebuffer_of(const weft_draw_desc *desc, framebuffer *frame, weft_error *error);

#endif
