#ifndef WEFT_PIPELINE_DRAW_CHECK_H
#define WEFT_PIPELINE_DRAW_CHECK_H

#include "pipeline/framebuffer.h"
#include "shader/shader.h"

/* A draw runs on the context of its first shader. */
static inline weft_context *context_of_draw(const weft_draw_desc *desc) {
    return (desc->vertex.shader ? desc->vertex.shader : desc->pixel.shader)->context;
}

/* Refuses a draw that is not well formed, and otherwise gathers its views. */
weft_status weft_check_draw(const weft_draw_desc *desc, framebuffer *frame, weft_error *error);

#endif
