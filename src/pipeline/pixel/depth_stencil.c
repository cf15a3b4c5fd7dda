#include "pipeline/pixel/depth_stencil.h"

#include "base/util.h"

#define MOST_NEGATIVE 0x80000000u /* below any difference that occurs */

static comparison comparison_of(weft_compare compare, weft_compare by_default) {
    static const comparison ranges[] = {
        [WEFT_COMPARE_NEVER] = {MOST_NEGATIVE, 0},
        [WEFT_COMPARE_LESS] = {MOST_NEGATIVE, INT32_MAX},
        [WEFT_COMPARE_EQUAL] = {0, 0},
        [WEFT_COMPARE_LESS_EQUAL] = {MOST_NEGATIVE, MOST_NEGATIVE},
        [WEFT_COMPARE_GREATER] = {1, INT32_MAX - 1},
        [WEFT_COMPARE_NOT_EQUAL] = {1, UINT32_MAX - 1},
        [WEFT_COMPARE_GREATER_EQUAL] = {0, INT32_MAX},
        [WEFT_COMPARE_ALWAYS] = {0, UINT32_MAX},
    };
    return ranges[compare ? compare : by_default];
}

static comparison bounds_of(const weft_depth_stencil_state *state, format_field field) {
    float low = state->min_depth_bound, high = state->max_depth_bound;
    if (!(low <= high && low <= 1 && high >= 0))
        return comparison_of(WEFT_COMPARE_NEVER, WEFT_COMPARE_NEVER);
    uint32_t first = weft_pack_field(field, float_bits(low > 0 ? low : 0));
    uint32_t last = weft_pack_field(field, float_bits(high > 0 ? MIN(high, 1) : 0));
    return (comparison){first, last - first};
}

depth_stencil_test weft_depth_stencil_test(const weft_depth_stencil_state *state,
                                           const format_info *format) {
    format_field depth = format->channels[0];
    depth_stencil_test test = {
        .depth_bits = depth.bits,
        .depth_mask = depth.bits == 32 ? INT32_MAX : (1u << depth.bits) - 1,
        .depth = comparison_of(state->depth_compare, WEFT_COMPARE_LESS),
        .bounds = bounds_of(state, depth),
        .writes_depth = !state->no_depth_write,
        .has_bounds = state->has_depth_bounds,
        .stencil_word = format->stencil.offset / 32,
        .stencil_shift = format->stencil.offset % 32,
        .reference = state->stencil_reference,
        .read_mask = (uint8_t)~state->stencil_unread_bits,
        .write_mask = (uint8_t)~state->stencil_unwritten_bits,
    };
    for (uint32_t i = 0; i < 2 && format->stencil.bits; i++) {
        const weft_stencil_face *face = i ? &state->back : &state->front;
        test.faces[i] = (stencil_face){comparison_of(face->compare, WEFT_COMPARE_ALWAYS),
                                       face->fail, face->depth_fail, face->pass};
        test.writes_stencil |=
            MAX(MAX(face->fail, face->depth_fail), face->pass) > WEFT_STENCIL_KEEP;
        test.has_stencil |= test.writes_stencil || test.faces[i].test.extent != UINT32_MAX;
    }
    test.is_monotonic = !test.writes_stencil &&
                        (!test.writes_depth ||
                         (!test.has_bounds && state->depth_compare != WEFT_COMPARE_NOT_EQUAL));
    return test;
}
