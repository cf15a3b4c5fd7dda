/* Textures in memory: shapes, limits, layout and mip generation. */
#include <math.h>

#include <weft/texture.h>

#include "image/images.h"

#define R8 WEFT_FORMAT_R8_UNORM

static void defaults_are_filled_in(void **state) {
    const struct {
        weft_texture_desc desc;
        const char *shape;
        size_t size;
    } cases[] = {
        {{.format = R8}, "texture2d", 1},
        {{.format = R8, .width = 5, .depth = 3, .mips = 3}, "texture3d", 15 + 2 + 1},
        {{.format = R8, .slices = 7}, "texture2darray", 7},
        {{.format = R8, .samples = 4}, "texture2dms", 4},
        {{.format = R8, .samples = 4, .slices = 2}, "texture2dmsarray", 8},
        {{WEFT_SHAPE_CUBE, WEFT_FORMAT_BC1_UNORM, 5, 5, .mips = 3},
         "texturecube",
         6 * (32 + 8 + 8)},
        {{WEFT_SHAPE_BUFFER, WEFT_FORMAT_R32_UINT, 100000}, "buffer", 100000},
        {{WEFT_SHAPE_BUFFER, .width = 6}, "buffer", 6},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        weft_texture *texture = make_texture(*state, cases[i].desc);
        assert_string_equal(weft_shape_name(weft_texture_describe(texture)->shape), cases[i].shape);
        assert_int_equal(weft_texture_describe(texture)->size, cases[i].size);
        weft_finish_clear(texture);
        for (ptrdiff_t at = -WEFT_GUARD_BYTES; at < (ptrdiff_t)cases[i].size + WEFT_GUARD_BYTES;
             at++)
            assert_int_equal(texture->data[at], 0);
        weft_texture_destroy(texture);
    }
    assert_null(weft_shape_name(11));
}

static void bad_descriptions_are_refused(void **state) {
    const struct {
        weft_texture_desc desc;
        weft_status status;
    } cases[] = {
        {{.format = R8, .width = 16385}, WEFT_ERROR_LIMIT},
        {{.format = R8, .width = 2049, .depth = 2}, WEFT_ERROR_LIMIT},
        {{.format = R8, .slices = 2049}, WEFT_ERROR_LIMIT},
        {{.format = R8, .width = 16384, .height = 16384, .slices = 2048}, WEFT_ERROR_MEMORY},
        {{.format = WEFT_FORMAT_NV11}, WEFT_ERROR_UNSUPPORTED},
        {{.width = 4}, WEFT_ERROR_ARGUMENT},
        {{.format = R8, .samples = 3}, WEFT_ERROR_ARGUMENT},
        {{.format = R8, .width = 2, .samples = 2, .mips = 2}, WEFT_ERROR_ARGUMENT},
        {{.format = R8, .width = 7, .mips = 4}, WEFT_ERROR_ARGUMENT},
        {{.format = R8, .data = "ab", .size = 2}, WEFT_ERROR_ARGUMENT},
        {{.format = R8, .reserved = {1}}, WEFT_ERROR_ARGUMENT},
        {{.format = WEFT_FORMAT_BC1_UNORM, .samples = 2}, WEFT_ERROR_ARGUMENT},
        {{WEFT_SHAPE_1D, R8, 4, 2}, WEFT_ERROR_ARGUMENT},
        {{WEFT_SHAPE_CUBE, R8, 4, 2}, WEFT_ERROR_ARGUMENT},
        {{WEFT_SHAPE_CUBE_ARRAY, R8, .slices = 7}, WEFT_ERROR_ARGUMENT},
        {{WEFT_SHAPE_3D, R8, .slices = 2}, WEFT_ERROR_ARGUMENT},
        {{11, R8}, WEFT_ERROR_ARGUMENT},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        weft_texture *texture;
        if (weft_texture_create(*state, &cases[i].desc, &texture, NULL) != cases[i].status)
            fail_test("case %zu", i);
    }
}

static void surfaces_are_in_the_order_of_a_dds_file(void **state) {
    weft_texture *texture = make_texture(*state, (weft_texture_desc){.format = R8,
                                                                     .width = 3,
                                                                     .height = 2,
                                                                     .slices = 2,
                                                                     .mips = 2,
                                                                     .data = "aaaaaabccccccd",
                                                                     .size = 14});
    weft_surface surface;
    assert_ok(weft_texture_surface(texture, 1, 1, &surface, &error));
    assert_true(*(char *)surface.data == 'd' && surface.width == 1 && surface.row_pitch == 1);
    assert_int_equal(weft_texture_surface(texture, 2, 0, &surface, NULL), WEFT_ERROR_ARGUMENT);
    assert_int_equal(weft_texture_surface(texture, 0, 2, &surface, NULL), WEFT_ERROR_ARGUMENT);
    assert_int_equal(weft_texture_slices_to_samples(texture, 2, NULL), WEFT_ERROR_ARGUMENT);
    weft_texture_destroy(texture);
}

static void slices_become_samples(void **state) {
    weft_texture *texture = make_texture(*state, (weft_texture_desc){.format = R8, .slices = 8});
    assert_int_equal(weft_texture_slices_to_samples(texture, 0, NULL), WEFT_ERROR_ARGUMENT);
    assert_int_equal(weft_texture_slices_to_samples(texture, 16, NULL), WEFT_ERROR_ARGUMENT);
    weft_view *view;
    assert_ok(weft_view_create(texture, NULL, &view, &error));
    assert_int_equal(weft_texture_slices_to_samples(texture, 4, NULL), WEFT_ERROR_ARGUMENT);
    assert_int_equal(texture->desc.samples, 1);
    weft_view_destroy(view);
    assert_ok(weft_texture_slices_to_samples(texture, 4, &error));
    assert_int_equal(texture->desc.shape, WEFT_SHAPE_2DMS_ARRAY);
    assert_true(texture->desc.slices == 2 && texture->desc.samples == 4);
    assert_int_equal(weft_texture_slices_to_samples(texture, 2, NULL), WEFT_ERROR_ARGUMENT);
    weft_texture *mipped;
    assert_int_equal(weft_texture_generate_mips(texture, 0, &mipped, NULL), WEFT_ERROR_ARGUMENT);
    weft_texture_destroy(texture);
}

/* Destroys the source. */
static weft_texture *with_mips(weft_texture *source, weft_format format) {
    weft_texture *texture;
    assert_ok(weft_texture_generate_mips(source, format, &texture, &error));
    weft_texture_destroy(source);
    return texture;
}

static void mips_average_in_linear_light(void **state) {
    weft_texture_desc desc = {.format = WEFT_FORMAT_R8G8B8A8_UNORM,
                              .width = 2,
                              .data = (uint32_t[]){0, 0xffffffff},
                              .size = 8};
    weft_texture *texture = with_mips(make_texture(*state, desc), WEFT_FORMAT_R8G8B8A8_UNORM_SRGB);
    assert_memory_equal(texture_texels(texture, 1, 0), ((uint8_t[]){188, 188, 188, 128}), 4);
    weft_texture_destroy(texture);
}

/* The share of texel `small` of `count` that texel `large` of `large_count` covers. */
static double overlap(uint32_t small, uint32_t count, uint32_t large, uint32_t large_count) {
    double low = fmax((double)small / count, (double)large / large_count);
    return fmax(fmin((small + 1.0) / count, (large + 1.0) / large_count) - low, 0) * count;
}

static void check_area_means(const weft_texture *texture, uint32_t level, uint32_t plane) {
    const mip_layout *mip = &texture->mips[level], *large = mip - 1;
    const uint8_t *above = texture_texels(texture, level - 1, plane);
    for (uint32_t i = 0; i < mip->depth_pitch * mip->depth; i++) {
        double mean = 0;
        for (uint32_t j = 0; j < large->depth_pitch * large->depth; j++)
            mean += above[j] * overlap(i % mip->width, mip->width, j % large->width, large->width) *
                    overlap(i / mip->width % mip->height, mip->height,
                            j / large->width % large->height, large->height) *
                    overlap(i / mip->depth_pitch, mip->depth, j / large->depth_pitch, large->depth);
        assert_true(fabs(texture_texels(texture, level, plane)[i] - mean) <= 0.5001);
    }
}

static void mips_are_area_means_in_every_shape(void **state) {
    const weft_texture_desc descs[] = {
        {WEFT_SHAPE_1D_ARRAY, R8, 15, .slices = 2, .mips = 2},
        {WEFT_SHAPE_2D, R8, 3, 14},
        {WEFT_SHAPE_3D, R8, 6, 5, 11},
        {WEFT_SHAPE_CUBE_ARRAY, R8, 9, 9, .slices = 12},
    };
    for (size_t i = 0; i < COUNT_OF(descs); i++) {
        weft_texture *source = make_noise(*state, descs[i]);
        weft_texture *texture = with_mips(make_noise(*state, descs[i]), WEFT_FORMAT_UNKNOWN);
        assert_int_equal(texture->desc.mips, 4);
        for (uint32_t plane = 0; plane < texture->desc.slices; plane++) {
            assert_memory_equal(texture_texels(texture, 0, plane), texture_texels(source, 0, plane),
                                texture->mips[1].offset);
            for (uint32_t level = 1; level < texture->desc.mips; level++)
                check_area_means(texture, level, plane);
        }
        weft_texture_destroy(source);
        weft_texture_destroy(texture);
    }
}

/* 8-bit channels have a faster filter, which must round every mean as the rule does. */
static void every_mean_of_2x2_texels_is_rounded_once(void **state) {
    enum { SIDE = 64 };
    const format_info *info;
    for (size_t i = 0; (info = weft_format_at(i)); i++) {
        if (info->layout != LAYOUT_PLAIN || info->block_bytes > 4 ||
            weft_format_type(info->format) != WEFT_TYPE_FLOAT ||
            info->channels[0].type == FIELD_FLOAT)
            continue;
        weft_texture *texture = with_mips(
            make_noise(*state, (weft_texture_desc){.format = info->format, SIDE, SIDE}), 0);
        for (size_t n = 0; n < SIDE * SIDE / 4; n++) {
            size_t corner = n / (SIDE / 2) * 2 * SIDE + n % (SIDE / 2) * 2;
            weft_vec4 mean;
            for (int c = 0; c < 4; c++) {
                double sum = 0;
                for (size_t tap = 0; tap < 4; tap++)
                    sum += texel_at(texture, 0, corner + tap / 2 * SIDE + tap % 2).f[c];
                mean.f[c] = (float)(sum / 4);
            }
            uint8_t expected[4];
            weft_pack_texel(info, mean, expected);
            assert_memory_equal(texture_texels(texture, 1, 0) + n * info->block_bytes, expected,
                                info->block_bytes);
        }
        weft_texture_destroy(texture);
    }
}

static void a_constant_stays_constant_in_every_format(void **state) {
    const format_info *info;
    for (size_t i = 0; (info = weft_format_at(i)); i++) {
        if (info->layout == LAYOUT_VIDEO || info->format == WEFT_FORMAT_R1_UNORM)
            continue;
        weft_texture *source = make_texture(
                         *state,
                         (weft_texture_desc){.format = info->format, .width = 7, .height = 5}),
                     *texture;
        memset(source->data, info->block_height > 1 ? 0 : 0x35, source->size);
        weft_status status = weft_texture_generate_mips(source, 0, &texture, NULL);
        bool is_integer = weft_format_type(info->format) != WEFT_TYPE_FLOAT;
        assert_int_equal(status, is_integer ? WEFT_ERROR_UNSUPPORTED : WEFT_OK);
        if (!is_integer)
            assert_texel_at(texture, 0, texel_at(texture, 2, 0));
        weft_texture_destroy(source);
        weft_texture_destroy(texture);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(defaults_are_filled_in),
        context_test(bad_descriptions_are_refused),
        context_test(surfaces_are_in_the_order_of_a_dds_file),
        context_test(slices_become_samples),
        context_test(mips_average_in_linear_light),
        context_test(mips_are_area_means_in_every_shape),
        context_test(every_mean_of_2x2_texels_is_rounded_once),
        context_test(a_constant_stays_constant_in_every_format),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
