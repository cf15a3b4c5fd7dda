/* The depth and stencil tests, on one sample of a vector of pixels. */
#ifndef WEFT_PIPELINE_PIXEL_DEPTH_STENCIL_VECTORS_H
#define WEFT_PIPELINE_PIXEL_DEPTH_STENCIL_VECTORS_H

#include "pipeline/pixel/depth_stencil.h"
#include "simd/simd.h"

/* The comparison passes where this is at most its extent. */
ALWAYS_INLINE vu difference_from_low(comparison test, vu x, vu y) {
    return x - y - test.low;
}

ALWAYS_INLINE vmask fails(comparison test, vu x, vu y) {
    return vu_lt(vu_splat(test.extent), difference_from_low(test, x, y));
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
    bool is_back;
    bool may_write;     /* the caller stores the texels afterwards */
    bool is_depth_only; /* a promise that there is no stencil test and no bounds test */
} test_input;

/* Applies the stencil operations to `word`, and gives the lanes that fail the stencil test. */
ALWAYS_INLINE vmask test_stencil(const depth_stencil_test *test, const test_input *in,
                                 vmask fails_depth, vu *word) {
    const stencil_face *face = &test->faces[in->is_back];
    vu stored = *word >> test->stencil_shift & 255;
    vmask failed = fails(face->test, in->reference & test->read_mask, stored & test->read_mask);
    if (in->may_write && test->writes_stencil) {
        vu result = vu_select(fails_depth, stencil_result(face->depth_fail, stored, in->reference),
                              stencil_result(face->pass, stored, in->reference));
        result = vu_select(failed, stencil_result(face->fail, stored, in->reference), result);
        vu changed = (result ^ stored) & test->write_mask & vu_from_mask(in->is_covered);
        *word ^= changed << test->stencil_shift;
    }
    return failed;
}

/* Updates the `words` of the stored texels, and gives the covered lanes that pass. */
ALWAYS_INLINE vmask test_sample(const depth_stencil_test *test, test_input in, vu words[2]) {
    vu stored = words[0] & test->depth_mask;
    vmask failed = fails(test->depth, in.depth, stored);
    if (!in.is_depth_only && test->has_bounds)
        in.is_covered = vmask_and(in.is_covered, vmask_not(fails(test->bounds, stored, (vu){0})));
    if (!in.is_depth_only && test->has_stencil) {
        vu word = test->stencil_word ? words[1] : words[0];
        failed = vmask_or(failed, test_stencil(test, &in, failed, &word));
        if (test->stencil_word)
            words[1] = word;
        else
            words[0] = word;
    }
    vmask passed = vmask_and(in.is_covered, vmask_not(failed));
    if (test->writes_depth)
        words[0] = vu_select(passed, words[0] ^ stored ^ in.depth, words[0]);
    return passed;
}

#endif
