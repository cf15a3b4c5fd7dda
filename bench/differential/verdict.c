#include "differential/verdict.h"

#include <math.h>

#define FLOAT_ROUNDING 1e-6

/* The range of a channel over the fetch's block, which is at most the endpoints' distance. */
static double block_range(const outcome *o, int channel) {
    size_t corner = o->fetch / (4 * TRIAL_SIDE) * (4 * TRIAL_SIDE) + o->fetch % TRIAL_SIDE / 4 * 4;
    float least = INFINITY, most = -INFINITY;
    for (size_t i = 0; i < 16; i++) {
        float value = o->ours[corner + i / 4 * TRIAL_SIDE + i % 4].f[channel];
        least = fminf(least, value);
        most = fmaxf(most, value);
    }
    return most - least;
}

static double decoding_tolerance(const outcome *o, int channel) {
    switch (o->test->format) {
    case WEFT_FORMAT_BC6H_UF16:
    case WEFT_FORMAT_BC6H_SF16:
        return 0;
    case WEFT_FORMAT_BC7_UNORM:
        return FLOAT_ROUNDING;
    case WEFT_FORMAT_BC7_UNORM_SRGB: /* half a code, by the curve's slope there */
        return 0.5 / 255 *
               fmax(1 / 12.92, 2.4 / 1.055 * pow(o->ours[o->fetch].f[channel], 1.4 / 2.4));
    case WEFT_FORMAT_BC4_UNORM:
    case WEFT_FORMAT_BC5_UNORM:
        return 1.0 / 65535 + 0.03 * block_range(o, channel);
    case WEFT_FORMAT_BC4_SNORM:
    case WEFT_FORMAT_BC5_SNORM:
        return 1.0 / 32767 + 0.03 * block_range(o, channel);
    default:
        return 1.0 / 255 + 0.03 * block_range(o, channel);
    }
}

/* Texels lie in 0..1, so a weight that is one step out moves the result by at most that step. */
static double fetching_tolerance(const trial *test) {
    bool is_filtered = test->sampler.filter & WEFT_FILTER_MAG_LINEAR && !test->op->is_gather;
    bool is_bytes = test->format == WEFT_FORMAT_R8G8B8A8_UNORM;
    if (!is_filtered)
        return FLOAT_ROUNDING;
    return test->shape->axes / 256.0 + (is_bytes ? 1.0 / 255 : FLOAT_ROUNDING);
}

bool answers_agree(const outcome *o) {
    const weft_vec4 *ours = &o->ours[o->fetch], *theirs = &o->theirs[o->fetch];
    for (int c = 0; c < 4; c++) {
        double tolerance =
            is_compressed(o->test) ? decoding_tolerance(o, c) : fetching_tolerance(o->test);
        if (ours->u[c] != theirs->u[c] && !(fabsf(ours->f[c] - theirs->f[c]) <= tolerance))
            return false;
    }
    return true;
}

static bool is_swiftshader(const char *peer) {
    return strncmp(peer, "SwiftShader", strlen("SwiftShader")) == 0;
}

bool can_run(const trial *test, const char *peer) {
    return !(test->op->has_offset_operand && is_swiftshader(peer));
}

static bool is_decoded_to_bytes(const outcome *o) {
    const format_info *format = weft_format_info(o->test->format);
    if (format->family != WEFT_FORMAT_BC4_TYPELESS && format->family != WEFT_FORMAT_BC5_TYPELESS)
        return false;
    float codes = format->range[0] < 0 ? 127 : 255, most_apart = is_swiftshader(o->peer) ? 1 : 2;
    for (int c = 0; c < 4; c++) {
        float ours = o->ours[o->fetch].f[c] * codes, theirs = o->theirs[o->fetch].f[c] * codes;
        if (!(fabsf(theirs - roundf(theirs)) < 1e-3f && fabsf(ours - theirs) < most_apart))
            return false;
    }
    return true;
}

/* Within half a texel of a corner, all three components are nearly equal in size. */
static bool is_compared_at_corner(const outcome *o) {
    const float *direction = operand(o->work, 1, o->fetch);
    float x = fabsf(direction[0]), y = fabsf(direction[1]), z = fabsf(direction[2]);
    float nearness = fminf(fminf(x, y), z) / fmaxf(fmaxf(x, y), z);
    return is_swiftshader(o->peer) && o->test->op->is_comparison && o->test->shape->is_cube &&
           nearness > 1 - 1 / (float)o->test->shape->desc.width;
}

/* Reflecting u swaps x with y and z with w; reflecting v swaps x with w and y with z. */
static bool is_gathered_in_reverse(const outcome *o) {
    if (!is_swiftshader(o->peer) || !o->test->op->is_gather ||
        o->test->sampler.address[0] != WEFT_ADDRESS_MIRROR_ONCE)
        return false;
    const float *uv = operand(o->work, 1, o->fetch);
    int swap = (uv[0] < 0 ? 1 : 0) ^ (uv[1] < 0 ? 3 : 0);
    for (int c = 0; c < 4; c++)
        if (o->ours[o->fetch].u[c ^ swap] != o->theirs[o->fetch].u[c])
            return false;
    return true;
}

const char *known_disagreement(const outcome *o) {
    return is_decoded_to_bytes(o)      ? "BC4 and BC5 in 8 bits"
           : is_compared_at_corner(o)  ? "comparison at a cube's corner"
           : is_gathered_in_reverse(o) ? "gather order under mirror-once"
                                       : NULL;
}
