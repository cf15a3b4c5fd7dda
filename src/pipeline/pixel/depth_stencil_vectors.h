/* The depth and stencil tests, on one sample of a vector of pixels. */
#ifndef WEFT_PIPELINE_PIXEL_DEPTH_STENCIL_VECTORS_H
#define WEFT_PIPELINE_PIXEL_DEPTH_STENCIL_VECTORS_H

#include "pipeline/pixel/depth_stencil.h"
#include "simd/simd.h"

ALWAYS_INLINE vmask fails(comparison test, vu x, vu y) {
    return vu_lt(vu_splat(test.extent), x - y - test.low);
}

/* Limits depth to the viewport's range and gives the bits that weft_pack_field does. */
ALWAYS_INLINE vu quantize_depth(vf z, float least, float most, uint32_t bits) {
    z = vf_min(vf_max(z, vf_splat(least)), vf_splat(most));
    if (bits == 32)
        return (vu)z;
    if (bits == 16)
        return (vu)vi_truncate(z * 65535.0f + 0.5f);
    /* z * (2^24 - 1) does not fit a float, but z * 2^24 does, and then z is taken off. */
    vf scaled = z * 0x1p24f;
    vi whole = vi_truncate(scaled);
    vf rest = (scaled - vf_from_int(whole)) - z;
    return (vu)whole - vu_from_mask(vf_le(vf_splat(0.5f), rest)) +
           vu_from_mask(vf_lt(rest, vf_splat(-0.5f)));
}

/* Bits above the low eight mean nothing. */
ALWAYS_INLINE vu stencil_result(weft_stencil_op op, vu stored, vu reference) {
    switch (op) {
    case WEFT_STENCIL_ZERO:
        return vu_splat(0);
    case WEFT_STENCIL_REPLACE:
        return reference;
    case WEFT_STENCIL_INCR_SAT:
        return vu_min(stored + 1, vu_splat(255));
    case WEFT_STENCIL_DECR_SAT:
        return vu_max(stored, vu_splat(1)) - 1;
    case WEFT_STENCIL_INVERT:
        return ~stored;
    case WEFT_STENCIL_INCR:
        return stored + 1;
    case WEFT_STENCIL_DECR:
        return stored - 1;
    default:
        return stored;
    }
}

/* One sample of a vector of pixels, on its way to the tests. */
typedef struct test_input {
    vu depth, reference; /* as the format stores them */
    vmask is_covered;
    uint32_t *words; /* in the tile's buffer */
    bool is_back, may_write;
} test_input;

/* Applies the stencil operations, and gives the lanes that fail the stencil test. */
ALWAYS_INLINE vmask test_stencil(const depth_stencil_test *test, uint32_t word_pitch,
                                 const test_input *in, vmask fails_depth) {
    const stencil_face *face = &test->faces[in->is_back];
    uint32_t *words = in->words + test->stencil_word * word_pitch;
    vu word = vu_load(words), stored = word >> test->stencil_shift & 255;
    vmask failed = fails(face->test, in->reference & test->read_mask, stored & test->read_mask);
    if (in->may_write) {
        vu result = vu_select(fails_depth, stencil_result(face->depth_fail, stored, in->reference),
                              stencil_result(face->pass, stored, in->reference));
        result = vu_select(failed, stencil_result(face->fail, stored, in->reference), result);
        vu changed = (result ^ stored) & test->write_mask & vu_from_mask(in->is_covered);
        vu_store(words, word ^ changed << test->stencil_shift);
    }
    return failed;
}

/* Gives the covered lanes that pass. `is_depth_only` promises that only depth is tested. */
ALWAYS_INLINE vmask test_sample(const depth_stencil_test *test, uint32_t word_pitch, test_input in,
                                bool is_depth_only) {
    vu stored = vu_load(in.words) & test->depth_mask;
    vmask failed = fails(test->depth, in.depth, stored);
    if (!is_depth_only && test->has_bounds)
        in.is_covered = vmask_and(in.is_covered, vmask_not(fails(test->bounds, stored, (vu){0})));
    if (!is_depth_only && test->has_stencil)
        failed = vmask_or(failed, test_stencil(test, word_pitch, &in, failed));
    vmask passed = vmask_and(in.is_covered, vmask_not(failed));
    if (in.may_write && test->writes_depth) {
        vu word = vu_load(in.words);
        vu_store(in.words, vu_select(passed, word ^ stored ^ in.depth, word));
    }
    return passed;
}

#endif
