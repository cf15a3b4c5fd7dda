#ifndef WEFT_PIPELINE_DRAW_CHECK_H
#define WEFT_PIPELINE_DRAW_CHECK_H

#include "base/error.h"
#include "pipeline/framebuffer.h"
#include "shader/shader.h"

#define REQUIRE(condition, ...)                                        \
    do {                                                               \
        if (!(condition))                                              \
            return weft_fail(error, WEFT_ERROR_ARGUMENT, __VA_ARGS__); \
    } while (0)

/* A draw runs on the context of its first shader. */
static inline weft_context *context_of_draw(const weft_draw_desc *desc) {
    return (desc->vertex.shader ? desc->vertex.shader : desc->pixel.shader)->context;
}

/* Stream output may be all that a draw does. */
static inline bool draw_rasterizes(const weft_draw_desc *desc) {
    if (!desc->stream_output)
        return true;
    bool has_size = desc->depth_stencil || desc->width || desc->height;
    for (uint32_t i = 0; i < WEFT_MAX_TARGETS; i++)
        has_size |= desc->targets[i] != NULL;
    return desc->stream_output->rasterized_stream != WEFT_NO_STREAM &&
           (has_size || desc->pixel.shader);
}

/* Refuses a draw that is not well formed, and otherwise gathers its views. */
weft_status weft_check_draw(const weft_draw_desc *desc, framebuffer *frame, weft_error *error);

#endif
