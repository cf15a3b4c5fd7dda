/* Seeded textures, samplers and lanes for the property tests. */
#ifndef WEFT_TESTS_TEXTURE_RANDOM_FETCH_H
#define WEFT_TESTS_TEXTURE_RANDOM_FETCH_H

#include "support/test.h"
#include "texture/state.h"

enum { MAX_TEST_LANES = 320 };

typedef struct viewed_texture {
    weft_texture *texture;
    weft_view *view;
} viewed_texture;

typedef struct test_lanes {
    _Alignas(64) uint32_t values[FETCH_OPERAND_COUNT][MAX_TEST_LANES];
    uint32_t count;
} test_lanes;

/* Whether a view can have the format; with `shape`, that format on that shape. */
bool is_viewable(const format_info *format, weft_shape shape);
const format_info *random_format(rng *random, weft_shape shape);

/* Often one texel wide, or odd. It has no format yet. */
weft_texture_desc random_layout(rng *random, weft_shape shape);
weft_view_desc random_range(rng *random, const weft_texture_desc *layout);

viewed_texture open_texture(weft_context *context, const weft_texture_desc *desc,
                            const weft_view_desc *range);
void close_texture(viewed_texture opened);

/* Any bits, or with `is_tame` floats that are finite and of like size. */
void fill_randomly(rng *random, weft_texture *texture, bool is_tame);

weft_sampler random_sampler(rng *random);

/* Operands for `op`: either scattered and awkward, or laid out as a screen's pixels would be. */
void random_lanes(rng *random, weft_fetch_op op, const weft_view *view, uint32_t count,
                  test_lanes *lanes);

/* The pixel of a lane in a block of 16x16, whose lanes are in Z order as the rasterizer's are. */
static inline float pixel_of_lane(bool is_in_strips, uint32_t lane, uint32_t axis) {
    if (is_in_strips) /* Two of 8x2 pixels to a column, as in a full-screen pass. */
        return (float)(axis ? (lane >> 1 & 1) | (lane >> 3 & 2)
                            : (lane & 1) | (lane >> 1 & 6) | lane / 32 * 8);
    lane >>= axis;
    return (float)((lane & 1) | (lane >> 1 & 2) | (lane >> 2 & 4) | (lane >> 3 & 8));
}

/* Operands for such a block on a mesh: turned and scaled, and now and then with an awkward lane. */
void random_block(rng *random, weft_fetch_op op, const weft_view *view, test_lanes *lanes);

#endif
