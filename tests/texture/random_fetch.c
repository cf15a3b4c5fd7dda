#include "texture/random_fetch.h"

#include <math.h>

static bool one_in(rng *random, uint32_t n) {
    return random_below(random, n) == 0;
}

bool is_viewable(const format_info *format, weft_shape shape) {
    bool takes_blocks = shape != WEFT_SHAPE_BUFFER && !weft_shape_info(shape)->is_multisampled;
    return format->layout == LAYOUT_PLAIN || (format->layout == LAYOUT_ENCODED && takes_blocks);
}

const format_info *random_format(rng *random, weft_shape shape) {
    for (;;) {
        const format_info *format = weft_format_at(random_below(random, 256));
        if (format && is_viewable(format, shape))
            return format;
    }
}

static uint32_t random_size(rng *random, uint32_t largest) {
    return one_in(random, 8)   ? 1 + random_below(random, 3)
           : one_in(random, 3) ? largest
                               : 1 + random_below(random, largest);
}

weft_texture_desc random_layout(rng *random, weft_shape shape) {
    const shape_info *info = weft_shape_info(shape);
    uint32_t largest = info->axes == 1 ? 256 : info->axes == 3 || info->is_cube ? 16 : 64;
    weft_texture_desc desc = {shape, .width = random_size(random, largest)};
    if (shape == WEFT_SHAPE_BUFFER)
        return (weft_texture_desc){shape, .width = 48 * desc.width};
    desc.height = info->is_cube    ? desc.width
                  : info->axes > 1 ? random_size(random, largest / 2)
                                   : 1;
    desc.depth = info->axes > 2 ? random_size(random, 8) : 1;
    desc.slices = (info->is_array ? 1 + random_below(random, 3) : 1) * (info->is_cube ? 6 : 1);
    desc.samples = info->is_multisampled ? 1u << random_below(random, 5) : 1;
    uint32_t mips = info->is_multisampled ? 1 : weft_full_mip_count(&desc);
    desc.mips = one_in(random, 3) ? 1 + random_below(random, mips) : mips;
    return desc;
}

weft_view_desc random_range(rng *random, const weft_texture_desc *layout) {
    weft_view_desc range = {0};
    if (!one_in(random, 4))
        return range;
    if (layout->shape == WEFT_SHAPE_BUFFER)
        return (weft_view_desc){.first_element = random_below(random, 3)};
    uint32_t unit = weft_shape_info(layout->shape)->is_cube ? 6 : 1;
    range.first_slice = random_below(random, layout->slices / unit) * unit;
    range.first_mip = random_below(random, layout->mips);
    range.mips = random_below(random, layout->mips - range.first_mip + 1);
    range.min_lod = one_in(random, 2) ? random_float(random, 0, (float)layout->mips) : 0;
    return range;
}

viewed_texture open_texture(weft_context *context, const weft_texture_desc *desc,
                            const weft_view_desc *range) {
    viewed_texture opened;
    assert_ok(weft_texture_create(context, desc, &opened.texture, &error));
    assert_ok(weft_view_create(opened.texture, range, &opened.view, &error));
    assert_ok(weft_view_prepare(opened.view, &error));
    return opened;
}

void close_texture(viewed_texture opened) {
    weft_view_destroy(opened.view);
    weft_texture_destroy(opened.texture);
}

void fill_randomly(rng *random, weft_texture *texture, bool is_tame) {
    const format_info *format = texture->format;
    bool has_floats = format && format->layout == LAYOUT_PLAIN &&
                      format->channels[0].type == FIELD_FLOAT && format->block_bytes >= 2;
    bool has_wide_floats = has_floats && format->channels[0].bits == 32;
    /* Clearing an exponent's top bit leaves a number below 2. */
    uint32_t mask = !has_floats || !is_tame          ? UINT32_MAX
                    : format->channels[0].bits == 16 ? 0xbfffbfff
                                                     : ~(1u << 10 | 1u << 21 | 1u << 31);
    for (size_t at = 0; at < texture->size; at += 4) {
        uint32_t word = !has_wide_floats ? random_u32(random) & mask
                        : is_tame        ? float_bits(random_float(random, -2, 2))
                                         : random_awkward_bits(random);
        memcpy(texture->data + at, &word, MIN(4, texture->size - at));
    }
    weft_texture_changed(texture);
}

weft_sampler random_sampler(rng *random) {
    weft_sampler sampler = {.filter = one_in(random, 2) ? WEFT_FILTER_LINEAR
                                      : one_in(random, 3)
                                          ? WEFT_FILTER_ANISOTROPIC
                                          : random_u32(random) & WEFT_FILTER_LINEAR};
    if (one_in(random, 6))
        sampler.filter |= random_u32(random) & WEFT_FILTER_MAXIMUM;
    for (uint32_t axis = 0; axis < 3; axis++)
        sampler.address[axis] =
            axis && one_in(random, 2) ? sampler.address[0] : (weft_address)random_below(random, 6);
    for (uint32_t c = 0; c < 4; c++)
        sampler.border[c] = random_float(random, -1.25f, 1.25f);
    sampler.compare = (weft_compare)random_below(random, 9);
    sampler.max_anisotropy = random_below(random, 17);
    sampler.lod_bias = one_in(random, 4) ? random_float(random, -2, 2) : 0;
    sampler.min_lod = random_float(random, -1, 3);
    sampler.max_lod = random_float(random, -1, 5);
    sampler.has_min_lod = one_in(random, 8);
    sampler.has_max_lod = one_in(random, 8);
    sampler.max_mip_level = one_in(random, 8) ? random_below(random, 4) : 0;
    sampler.no_mipmaps = one_in(random, 12);
    sampler.srgb = one_in(random, 4);
    sampler.reference_rules = one_in(random, 2);
    sampler.truncate_point = one_in(random, 4);
    sampler.fetch4 = one_in(random, 4);
    return sampler;
}

/* Often on a boundary between texels, between their centres or between snapping steps. */
static uint32_t scattered_coordinate(rng *random, uint32_t size) {
    float texels = (float)random_below(random, 6 * size + 1) / 2 - (float)size;
    switch (random_below(random, 8)) {
    case 0:
        return random_awkward_bits(random);
    case 1:
        return float_bits((texels + (float)((int)random_below(random, 5) - 2) / 512) / (float)size);
    case 2:
        return float_bits((float)random_below(random, 5) / 2 - 1);
    case 3:
        return float_bits(random_float(random, -12, 12));
    default:
        return float_bits(random_float(random, -1.1f, 1.1f));
    }
}

static uint32_t scattered_integer(rng *random, uint32_t size) {
    return one_in(random, 16)  ? random_awkward_bits(random)
           : one_in(random, 8) ? random_below(random, size + 16) - 8
                               : random_below(random, size);
}

static void scatter(rng *random, bool is_integer, const uint32_t size[5], test_lanes *lanes) {
    for (uint32_t lane = 0; lane < round_up(lanes->count, 16); lane++) {
        for (uint32_t i = 0; i <= FETCH_SCALAR; i++)
            lanes->values[i][lane] = is_integer ? scattered_integer(random, size[i])
                                                : scattered_coordinate(random, size[i]);
        for (uint32_t i = FETCH_DDX; i < FETCH_OPERAND_COUNT; i++)
            lanes->values[i][lane] = one_in(random, 16) ? random_awkward_bits(random)
                                     : one_in(random, 4)
                                         ? 0
                                         : float_bits(random_float(random, -.2f, .2f));
    }
}

/* Each operand changes evenly over tiles of 8x2 pixels, often along one screen axis only. */
static void spread_over_screen(rng *random, bool is_integer, const uint32_t size[5],
                               test_lanes *lanes) {
    bool is_upright = !one_in(random, 3);
    for (uint32_t i = 0; i <= FETCH_SCALAR; i++) {
        float scale = is_integer ? 1 : 1 / (float)size[i];
        float start = random_float(random, -0.1f, 0.8f) * (float)size[i], slope[2] = {0};
        for (uint32_t along = 0; along < 2 && i < 3; along++)
            if (along == i || !is_upright)
                slope[along] =
                    one_in(random, 3) ? 1 : random_float(random, -0.5f, along ? 6 : 2.3f);
        for (uint32_t lane = 0; lane < round_up(lanes->count, 16); lane++) {
            uint32_t x = lane % 32 / 4 * 2 + lane % 2, y = lane / 32 * 2 + lane / 2 % 2;
            float value = (start + slope[0] * (float)x + slope[1] * (float)y) * scale;
            lanes->values[i][lane] = is_integer ? (uint32_t)(int32_t)value : float_bits(value);
            for (uint32_t along = 0; along < 2 && i < 3; along++)
                lanes->values[FETCH_DDX + 3 * along + i][lane] = float_bits(slope[along] * scale);
        }
    }
}

void random_lanes(rng *random, weft_fetch_op op, const weft_view *view, uint32_t count,
                  test_lanes *lanes) {
    const texel_grid *grid = &view->grid;
    bool is_integer = op >= WEFT_FETCH_LD;
    uint32_t size[5] = {grid->size[0], MAX(grid->size[1], grid->slices),
                        MAX(grid->size[2], grid->slices), MIN(grid->mips, 2), grid->samples};
    if (op == WEFT_FETCH_LD_RAW)
        size[FETCH_X] *= view->texel_bytes;
    if (op == WEFT_FETCH_LD_STRUCTURED)
        size[FETCH_Y] = view->texel_bytes;
    if (op == WEFT_FETCH_RESINFO)
        size[FETCH_SCALAR] = grid->mips;
    lanes->count = count;
    if (one_in(random, 3))
        scatter(random, is_integer, size, lanes);
    else
        spread_over_screen(random, is_integer, size, lanes);
    for (uint32_t lane = 0; lane < count; lane++) {
        lanes->values[FETCH_MIN_LOD][lane] =
            one_in(random, 8) ? random_awkward_bits(random)
                              : float_bits(random_float(random, -2, (float)grid->mips));
        uint32_t *scalar = &lanes->values[FETCH_SCALAR][lane];
        if (op == WEFT_FETCH_SAMPLE_L && isnormal(bits_float(*scalar)))
            *scalar = float_bits(bits_float(*scalar) * 4);
    }
}

void random_block(rng *random, weft_fetch_op op, const weft_view *view, test_lanes *lanes) {
    bool is_upright = one_in(random, 3), is_in_strips = one_in(random, 3);
    bool is_on_centres = one_in(random, 4);
    float texels_per_pixel = (float)(1 << random_below(random, one_in(random, 4) ? 9 : 5)) / 4;
    random_lanes(random, op, view, one_in(random, 4) ? 4 + 4 * random_below(random, 80) : 256,
                 lanes);
    for (uint32_t i = 0; i <= FETCH_SCALAR; i++) {
        bool is_coordinate = i < weft_shape_info(view->desc.shape)->axes +
                                     weft_shape_info(view->desc.shape)->is_cube;
        float size = is_coordinate ? (float)view->grid.size[i % 2] : 2;
        float start = random_float(random, -0.3f, 1.1f), slope[2] = {0};
        for (uint32_t along = 0; along < 2 && (is_coordinate || one_in(random, 8)); along++)
            if (along == i || !is_upright)
                slope[along] = random_float(random, -1, 1) * texels_per_pixel / size;
        if (is_upright && is_coordinate && i < 2 && is_on_centres) {
            start = (floorf(start * size) + 0.5f) / size;
            slope[i] = 1 / size;
        }
        for (uint32_t lane = 0; lane < MAX_TEST_LANES; lane++) {
            float value = start + slope[0] * pixel_of_lane(is_in_strips, lane, 0) +
                          slope[1] * pixel_of_lane(is_in_strips, lane, 1);
            lanes->values[i][lane] =
                op >= WEFT_FETCH_LD ? (uint32_t)(int32_t)(value * size) : float_bits(value);
        }
        if (one_in(random, 6))
            lanes->values[i][random_below(random, lanes->count)] = random_awkward_bits(random);
    }
    if (op != WEFT_FETCH_GATHER4_PO && op != WEFT_FETCH_GATHER4_PO_C)
        return;
    for (uint32_t i = FETCH_OFFSET_U; i <= FETCH_OFFSET_V && !one_in(random, 4); i++) {
        uint32_t offset = random_below(random, 24) - 12;
        for (uint32_t lane = 0; lane < MAX_TEST_LANES; lane++)
            lanes->values[i][lane] = offset;
    }
}
