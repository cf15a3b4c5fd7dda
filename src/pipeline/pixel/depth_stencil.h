/* A draw's depth and stencil tests, in the form that the tile kernels run (D3D11.3 §17.8). */
#ifndef WEFT_PIPELINE_PIXEL_DEPTH_STENCIL_H
#define WEFT_PIPELINE_PIXEL_DEPTH_STENCIL_H

#include "pipeline/framebuffer.h"

/* Passes when x - y - low, without sign, is at most `extent`. For x and y below 2^31 this makes any
 * comparison, and the bits of floats that are not negative order as integers do. */
typedef struct comparison {
    uint32_t low, extent;
} comparison;

typedef struct stencil_face {
    comparison test;
    weft_stencil_op fail, depth_fail, pass;
} stencil_face;

typedef struct depth_stencil_test {
    uint32_t depth_bits; /* 16 or 24 for UNORM, 32 for float */
    uint32_t depth_mask; /* of the first word */
    comparison depth, bounds;
    bool writes_depth, has_bounds, has_stencil, writes_stencil;
    /* Writing can only make the test stricter, so what fails before shading would fail after. */
    bool is_monotonic;
    uint32_t stencil_word, stencil_shift;
    uint32_t reference, read_mask, write_mask;
    stencil_face faces[2]; /* front, back */
} depth_stencil_test;

depth_stencil_test weft_depth_stencil_test(const weft_depth_stencil_state *state,
                                           const format_info *format);

#endif
