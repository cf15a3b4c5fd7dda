/* The sampling algorithm against values worked out from the specification. Each fetch goes through
 * both the reference unit and the kernels. */
#include <math.h>
#include <weft/fetch_trace.h>

#include "texture/random_fetch.h"

static weft_context *context;
static viewed_texture opened;
static uint32_t last_notes;
static weft_lod_step last_lod;

static void remember(void *user, const weft_fetch_step *step) {
    (void)user;
    last_notes = step->notes;
    if (step->kind == WEFT_STEP_LOD)
        last_lod = step->lod;
}

static weft_vec4 fetch(weft_fetch_desc desc, weft_fetch_input input) {
    weft_vec4 traced, result;
    desc.view = opened.view;
    assert_ok(weft_fetch_trace(&desc, &input, remember, NULL, &traced, &error));
    assert_ok(weft_fetch(&desc, &input, &result, &error));
    assert_memory_equal(&traced, &result, sizeof result);
    return result;
}

static float sample(weft_sampler sampler, float x, float y, float z, float lod) {
    return fetch((weft_fetch_desc){WEFT_FETCH_SAMPLE_L, .sampler = &sampler},
                 (weft_fetch_input){{{x, y, z}}, .lod = lod})
        .f[0];
}

static void use(weft_texture_desc desc, weft_view_desc range) {
    close_texture(opened);
    opened = open_texture(context, &desc, &range);
}

/* An R32_FLOAT texture whose texels count up from 0, or hold the numbers of their mips. */
static void use_numbered(weft_texture_desc desc, weft_view_desc range) {
    desc.format = WEFT_FORMAT_R32_FLOAT;
    use(desc, range);
    const weft_texture *texture = opened.texture;
    for (size_t i = 0; i < texture->size / 4; i++) {
        uint32_t mip = 0;
        while (mip + 1 < desc.mips && texture->mips[mip + 1].offset <= 4 * i)
            mip++;
        float value = desc.mips > 1 ? (float)mip : (float)i;
        memcpy(texture->data + 4 * i, &value, sizeof value);
    }
}

#define assert_near(actual, expected) assert_within(actual, expected, 2e-5)
#define assert_floats(actual, ...)                        \
    do {                                                  \
        weft_vec4 got = actual, wanted = {{__VA_ARGS__}}; \
        assert_memory_equal(&got, &wanted, sizeof got);   \
    } while (0)
#define assert_words(actual, ...)                              \
    do {                                                       \
        weft_vec4 got = actual, wanted = {.u = {__VA_ARGS__}}; \
        assert_memory_equal(&got, &wanted, sizeof got);        \
    } while (0)

static const weft_view_desc whole = {0};
static const weft_sampler point = {0}, linear = {WEFT_FILTER_LINEAR};

static void address_modes(void **state) {
    (void)state;
    static const float texels[][12] = {
        /* for texels -5 to 6 of three */
        [WEFT_ADDRESS_WRAP] = {1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0},
        [WEFT_ADDRESS_MIRROR] = {1, 2, 2, 1, 0, 0, 1, 2, 2, 1, 0, 0},
        [WEFT_ADDRESS_CLAMP] = {0, 0, 0, 0, 0, 0, 1, 2, 2, 2, 2, 2},
        [WEFT_ADDRESS_BORDER] = {9, 9, 9, 9, 9, 0, 1, 2, 9, 9, 9, 9},
        [WEFT_ADDRESS_MIRROR_ONCE] = {2, 2, 2, 1, 0, 0, 1, 2, 2, 2, 2, 2},
    };
    use_numbered((weft_texture_desc){WEFT_SHAPE_1D, .width = 3}, whole);
    for (weft_address mode = WEFT_ADDRESS_WRAP; mode <= WEFT_ADDRESS_MIRROR_ONCE; mode++)
        for (int i = 0; i < 11; i++) {
            weft_sampler sampler = {.address = {mode}, .border = {9}};
            assert_near(sample(sampler, ((float)i - 4.5f) / 3, 0, 0, 0), texels[mode][i]);
            weft_fetch_desc moved = {WEFT_FETCH_SAMPLE_L, .sampler = &sampler, .offset = {i - 5}};
            assert_near(fetch(moved, (weft_fetch_input){{{0.1f}}}).f[0], texels[mode][i]);
            sampler.filter = WEFT_FILTER_LINEAR;
            assert_near(sample(sampler, ((float)i - 4.25f) / 3, 0, 0, 0),
                        0.75f * texels[mode][i] + 0.25f * texels[mode][i + 1]);
        }
}

static void snapping(void **state) {
    (void)state;
    use_numbered((weft_texture_desc){.width = 4}, whole);
    assert_near(sample(point, (2 - 1 / 1024.0f) / 4, 0.5f, 0, 0), 2); /* A3 */
    assert_true(last_notes & WEFT_NOTE_NEAR_TEXEL_BOUNDARY);
    assert_near(sample((weft_sampler){.truncate_point = true}, (2 - 1 / 1024.0f) / 4, 0, 0, 0), 1);
    assert_near(sample(point, (2 - 1 / 128.0f) / 4, 0.5f, 0, 0), 1);
    assert_false(last_notes & WEFT_NOTE_NEAR_TEXEL_BOUNDARY);
    assert_near(sample(linear, 1.8f / 4, 0, 0, 0), 1 + 77 / 256.0f); /* A5 */

    weft_sampler border = {WEFT_FILTER_LINEAR, {WEFT_ADDRESS_BORDER}, .border = {8}};
    assert_near(sample(border, 0, 0.5f, 0, 0), 4);
    assert_true(last_notes & WEFT_NOTE_BORDER);
    assert_near(sample(border, NAN, 0.5f, 0, 0), 0); /* A6 */
    assert_near(sample(border, INFINITY, 0.5f, 0, 0), 8);
    assert_near(sample((weft_sampler){0x15, {WEFT_ADDRESS_WRAP}}, INFINITY, 0.5f, 0, 0), 0);
    assert_true(last_notes & WEFT_NOTE_NOT_FINITE);
}

static void border_colours_take_the_formats_range(void **state) {
    (void)state;
    weft_sampler sampler = {.address = {WEFT_ADDRESS_BORDER}, .border = {-2, 0.5f, 0.25f, 0.25f}};
    weft_fetch_desc desc = {WEFT_FETCH_SAMPLE_L, .sampler = &sampler};
    weft_fetch_input outside = {{{-1}}};
    use((weft_texture_desc){.format = WEFT_FORMAT_R8G8_SNORM}, whole);
    assert_floats(fetch(desc, outside), -1, 0.5f, 0, 1);
    use((weft_texture_desc){.format = WEFT_FORMAT_R8G8B8A8_UNORM_SRGB}, whole);
    assert_floats(fetch(desc, outside), 0, 0.5f, 0.25f, 0.25f);
    use((weft_texture_desc){.format = WEFT_FORMAT_R16G16_FLOAT}, whole);
    desc.direct3d9 = true;
    assert_floats(fetch(desc, outside), 0, 128 / 255.0f, 1, 1);
}

static void border_colours_take_a_small_floats_range(void **state) {
    (void)state;
    static const struct {
        weft_format format;
        weft_vec4 border, result;
    } cases[] = {
        {WEFT_FORMAT_R11G11B10_FLOAT, {{-1, 1e5f, 1e5f}}, {{0, 65024, 64512, 1}}},
        {WEFT_FORMAT_R11G11B10_FLOAT, {{-INFINITY, INFINITY, 0.3f}}, {{0, INFINITY, 0.3f, 1}}},
        {WEFT_FORMAT_R16G16B16A16_FLOAT,
         {{-1e5f, 1e5f, -INFINITY, -2}},
         {{-65504, 65504, -INFINITY, -2}}},
        {WEFT_FORMAT_R9G9B9E5_SHAREDEXP, {{-1, 1e5f, INFINITY}}, {{0, 65408, 65408, 1}}},
        {WEFT_FORMAT_BC6H_UF16, {{-1, 1e5f, 2}}, {{0, 65504, 2, 1}}},
        {WEFT_FORMAT_BC6H_SF16, {{-1e5f, 1e5f, -2}}, {{-65504, 65504, -2, 1}}},
        {WEFT_FORMAT_R10G10B10_XR_BIAS_A2_UNORM,
         {{-1, 2, 1.2f, 1.2f}},
         {{-384 / 510.0f, 639 / 510.0f, 1.2f, 1}}},
        {WEFT_FORMAT_R32G32_FLOAT, {{-1e5f, 1e5f}}, {{-1e5f, 1e5f, 0, 1}}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        weft_sampler sampler = {.address = {WEFT_ADDRESS_BORDER}};
        memcpy(sampler.border, &cases[i].border, sizeof sampler.border);
        use((weft_texture_desc){.format = cases[i].format}, whole);
        weft_vec4 result = fetch((weft_fetch_desc){WEFT_FETCH_SAMPLE_L, .sampler = &sampler},
                                 (weft_fetch_input){{{-1}}});
        assert_memory_equal(&result, &cases[i].result, sizeof result);
    }
}

static float lod_of(weft_sampler sampler, float xu, float xv, float yu, float yv) {
    weft_fetch_input input = {.ddx = {xu / 64, xv / 64}, .ddy = {yu / 64, yv / 64}};
    return fetch((weft_fetch_desc){WEFT_FETCH_LOD, .sampler = &sampler}, input).f[1];
}

static void lod_follows_the_ellipse(void **state) {
    (void)state;
    use_numbered((weft_texture_desc){.width = 64, .height = 64, .mips = 7}, whole);
    assert_true(lod_of(linear, 4, 0, 0, 4) == 2);
    assert_near(lod_of(linear, 2, 1, 2, -1), 1.5f);                 /* D5 */
    assert_near(lod_of(linear, 4, 0, 4, 4), log2(2 + 2 * sqrt(5))); /* D8 */
    assert_near(lod_of(linear, 3, 4, 6, 8), log2(10));              /* D7 */
    assert_true(lod_of(linear, 0, 0, 0, 0) == -INFINITY);
    for (int i = 0; i < 2000; i++) {
        float length = exp2f((float)i / 100 - 10);
        assert_true(fabs(lod_of(linear, length, 0, 0, 0) - log2((double)length)) < 4e-6);
    }
    weft_sampler anisotropic = {WEFT_FILTER_ANISOTROPIC, .max_anisotropy = 4};
    assert_near(lod_of(anisotropic, 2, 0, 0, 6), 1); /* D9 */
    assert_int_equal(last_lod.probes, 3);
    assert_near(lod_of(anisotropic, 1, 0, 0, 32), 3);
    assert_int_equal(last_lod.probes, 4);
    assert_near(lod_of(anisotropic, 0.5f, 0, 0, 2), -1); /* D10 */
    assert_near(last_lod.anisotropy, 2);

    use_numbered((weft_texture_desc){.width = 8, .height = 8, .depth = 8}, whole);
    weft_fetch_input slanted = {.ddx = {0, 0, 0.5f}, .ddy = {0.5f, 0, 0.5f}}; /* D6 */
    assert_near(fetch((weft_fetch_desc){WEFT_FETCH_LOD}, slanted).f[1], log2(2 + 2 * sqrt(5)));
}

static void anisotropic_probes_lie_along_the_major_axis(void **state) {
    (void)state;
    const float stripe[8] = {0, 0, 0, 8};
    use((weft_texture_desc){.format = WEFT_FORMAT_R32_FLOAT, 8, .data = stripe, sizeof stripe},
        whole);
    weft_fetch_desc desc = {WEFT_FETCH_SAMPLE_D, .sampler = &(weft_sampler){0x55}};
    weft_fetch_input across = {{{0.5f}}, .ddx = {0.5f, 0}, .ddy = {0, 1}};
    assert_near(fetch(desc, across).f[0], 2);
    weft_fetch_input along = {{{3.5f / 8}}, .ddx = {0.125f, 0}, .ddy = {0, 4}};
    assert_near(fetch(desc, along).f[0], 8);
    assert_true(last_notes & WEFT_NOTE_ANISOTROPIC);
}

static void bias_and_clamps(void **state) {
    (void)state;
    weft_texture_desc chain = {.width = 128, .height = 128, .mips = 8};
    use_numbered(chain, whole);
    assert_near(sample((weft_sampler){0x15, .lod_bias = 2}, 0, 0, 0, -1), 1); /* D11 */
    assert_near(sample(point, 0, 0, 0, 0.5f), 1);                             /* D14 */
    assert_near(sample((weft_sampler){WEFT_FILTER_MIP_LINEAR}, 0, 0, 0, 1.5f), 1.5f);
    weft_sampler limited = {0x15, .min_lod = 1.2f, 4, true, true};
    assert_near(sample(limited, 0, 0, 0, NAN), 4); /* D12 */
    assert_near(sample((weft_sampler){0x15, .min_lod = 3, 2, true, true}, 0, 0, 0, 0), 3);

    use_numbered(chain, (weft_view_desc){.first_mip = 1, .mips = 6, .min_lod = 3.5f}); /* V3 */
    assert_near(sample(limited, 0, 0, 0, -2), 3.5f);
    assert_true(last_lod.minifies && last_lod.clamped == 2.5f);
    weft_fetch_desc ld = {WEFT_FETCH_LD};
    assert_floats(fetch(ld, (weft_fetch_input){{.u = {0, 0, 0, 2}}}), 3, 0, 0, 1);
    assert_floats(fetch(ld, (weft_fetch_input){{.u = {0, 0, 0, 1}}}), 0, 0, 0, 1);
    assert_true(last_notes & WEFT_NOTE_MIP_EXCLUDED);
    assert_floats(fetch((weft_fetch_desc){WEFT_FETCH_GATHER4}, (weft_fetch_input){0}), 0, 0, 0, 0);

    use_numbered(chain, (weft_view_desc){.first_mip = 1, .mips = 6, .min_lod = 6.1f}); /* V2 */
    assert_near(sample((weft_sampler){0, {WEFT_ADDRESS_BORDER}, .border = {5}}, -1, 0, 0, 3), 0);
    assert_floats(fetch((weft_fetch_desc){WEFT_FETCH_LOD}, (weft_fetch_input){.ddx = {1}}), 0, 6);
}

static float texldl(weft_sampler sampler, float lod) {
    return fetch((weft_fetch_desc){WEFT_FETCH_SAMPLE_L, .sampler = &sampler, .direct3d9 = true},
                 (weft_fetch_input){.lod = lod})
        .f[0];
}

static void direct3d9_mips(void **state) {
    (void)state;
    use_numbered((weft_texture_desc){.width = 16, .mips = 5}, whole);
    assert_near(texldl((weft_sampler){0x15, .lod_bias = 0.5f}, 1), 1.5f); /* E14 */
    assert_near(texldl((weft_sampler){0x15, .lod_bias = 0.5f, .reference_rules = true}, 1), 1);
    assert_near(texldl(point, 1.75f), 2); /* E16 */
    assert_near(texldl((weft_sampler){.reference_rules = true}, 1.75f), 1);
    assert_near(texldl((weft_sampler){.no_mipmaps = true, .max_mip_level = 2}, 3), 0);
    assert_near(texldl((weft_sampler){0x15, .max_mip_level = 2}, -1), 2); /* E15 */
    assert_false(last_lod.minifies);

    /* E22: MAXMIPLEVEL adds to a view's first mip; of it and the view's clamp, the larger wins. */
    use_numbered((weft_texture_desc){.width = 16, .mips = 5}, (weft_view_desc){.first_mip = 1});
    assert_near(texldl((weft_sampler){.max_mip_level = 2}, 0), 3);
    use_numbered((weft_texture_desc){.width = 16, .mips = 5}, (weft_view_desc){.min_lod = 2});
    assert_near(texldl((weft_sampler){.max_mip_level = 1}, 0), 2);
    assert_near(texldl((weft_sampler){.max_mip_level = 3}, 0), 3);
    assert_near(texldl((weft_sampler){.no_mipmaps = true, .max_mip_level = 3}, 0), 2);
}

static bool append(void *user, const void *data, size_t size) {
    uint8_t **end = user;
    memcpy(*end, data, size);
    *end += size;
    return true;
}

static void adopt(weft_texture *texture) {
    close_texture(opened);
    opened.texture = texture;
    assert_ok(weft_view_create(texture, NULL, &opened.view, &error));
}

static void save_and_load(void) {
    uint8_t file[256], *end = file;
    weft_texture *loaded;
    assert_ok(weft_texture_save(opened.texture, WEFT_FILE_DDS, append, &end, &error));
    assert_ok(weft_texture_load(context, file, (size_t)(end - file), &loaded, &error));
    adopt(loaded);
}

static void direct3d9_swaps_the_channels_of_an_ati2_file(void **state) {
    (void)state;
    const uint8_t block[16] = {51, 51, [8] = 102, 102};
    const weft_fetch_desc texld = {.direct3d9 = true}, model_4 = {WEFT_FETCH_SAMPLE};
    const weft_fetch_input origin = {0};
    use((weft_texture_desc){.format = WEFT_FORMAT_BC5_UNORM, 4, 4, .data = block, sizeof block},
        whole);
    save_and_load(); /* with a DX10 header */
    assert_floats(fetch(texld, origin), 0.2f, 0.4f, 1, 1);

    use((weft_texture_desc){.format = WEFT_FORMAT_ATI2, 4, 4, .data = block, sizeof block}, whole);
    for (int round = 0; round < 3; round++) {
        weft_texture *with_mips;
        if (round < 2) {
            save_and_load();
        } else {
            assert_ok(weft_texture_generate_mips(opened.texture, 0, &with_mips, &error));
            adopt(with_mips);
        }
        assert_floats(fetch(texld, origin), 0.4f, 0.2f, 1, 1);
        assert_floats(fetch(model_4, origin), 0.2f, 0.4f, 0, 1);
    }
}

static void cubes(void **state) {
    (void)state;
    /* Face f holds 4f to 4f + 3, row by row. */
    use_numbered((weft_texture_desc){WEFT_SHAPE_CUBE, .width = 2, .height = 2}, whole);
    assert_near(sample(point, 1, 0.5f, -0.5f, 0), 1);
    assert_near(sample(point, -1, 0.5f, -0.5f, 0), 4);
    assert_near(sample(point, 0.5f, 1, 0.5f, 0), 11);
    assert_near(sample(point, 0.5f, -1, 0.5f, 0), 13);
    assert_near(sample(point, -0.5f, -0.5f, 1, 0), 18);
    assert_near(sample(point, -0.5f, -0.5f, -1, 0), 23);
    assert_near(sample(point, 1, 1, 1, 0), 17);                    /* a tie prefers Z */
    assert_near(sample(linear, 1, 0.5f, 1, 0), (17 + 0) / 2.0f);   /* C1 */
    assert_near(sample(linear, 1, 1, 1, 0), (17 + 0 + 11) / 3.0f); /* C2 */
    assert_true(last_notes & WEFT_NOTE_CUBE_CORNER);
    weft_fetch_input corner = {{{1, 1, 1}}};
    assert_near(fetch((weft_fetch_desc){WEFT_FETCH_GATHER4}, corner).f[2], 28 / 3.0f); /* Q5 */
    weft_fetch_desc per_face = {WEFT_FETCH_SAMPLE_L, .sampler = &linear, .direct3d9 = true};
    assert_near(fetch(per_face, corner).f[0], 17); /* C3 */

    /* D2: u = (1 - x / -z) / 2 changes by 1/8 when z goes up by 1, which is 1/4 texel. */
    weft_fetch_input receding = {{{1, 0, -2}}, .ddx = {0, 0, 1}};
    assert_near(fetch((weft_fetch_desc){WEFT_FETCH_LOD}, receding).f[1], -2);
}

static void slices_and_volumes(void **state) {
    (void)state;
    use_numbered((weft_texture_desc){.slices = 5}, (weft_view_desc){.first_slice = 1});
    assert_near(sample(linear, 0, 0, 0.5f, 0), 1);
    assert_near(sample(linear, 0, 0, 1.5f, 0), 3);
    assert_near(sample(linear, 0, 0, 9, 0), 4);
    assert_true(last_notes & WEFT_NOTE_SLICE_CLAMPED);
    assert_words(fetch((weft_fetch_desc){WEFT_FETCH_RESINFO}, (weft_fetch_input){0}), 1, 1, 4, 1);
    use_numbered((weft_texture_desc){WEFT_SHAPE_CUBE_ARRAY, .slices = 12}, whole);
    weft_fetch_desc desc = {WEFT_FETCH_SAMPLE_L};
    assert_near(fetch(desc, (weft_fetch_input){{{0, -1, 0, 0.6f}}}).f[0], 9);
    assert_words(fetch((weft_fetch_desc){WEFT_FETCH_RESINFO}, (weft_fetch_input){0}), 1, 1, 2, 1);
    use_numbered((weft_texture_desc){.width = 2, .height = 2, .depth = 2}, whole);
    assert_near(sample(linear, 0.375f, 0.5f, 0.625f, 0), 0.25f + 2 * 0.5f + 4 * 0.75f);
    assert_near(sample((weft_sampler){0x15 | WEFT_FILTER_MAXIMUM}, 0.375f, 0.25f, 0.5f, 0), 5);
    assert_words(fetch((weft_fetch_desc){WEFT_FETCH_RESINFO}, (weft_fetch_input){.mip = 1}), 0, 0,
                 0, 1);
}

static void gathers_and_comparisons(void **state) {
    (void)state;
    use_numbered((weft_texture_desc){.width = 4, .height = 4}, whole);
    weft_fetch_input input = {{{0.25f, 0.25f}}, .reference = 1, .offset = {64 + 2, 1}};
    assert_floats(fetch((weft_fetch_desc){WEFT_FETCH_GATHER4}, input), 4, 5, 1, 0);
    assert_floats(fetch((weft_fetch_desc){WEFT_FETCH_GATHER4_PO}, input), 10, 11, 7, 6);
    assert_floats(fetch((weft_fetch_desc){WEFT_FETCH_GATHER4, .gather_channel = 3}, input), 1, 1, 1,
                  1);
    static const float shares[] = {0, 0.5f, 0.25f, 0.75f, 0.25f, 0.75f, 0.5f, 1};
    for (weft_compare op = WEFT_COMPARE_NEVER; op <= WEFT_COMPARE_ALWAYS; op++) {
        weft_sampler sampler = {WEFT_FILTER_LINEAR | WEFT_FILTER_COMPARISON, .compare = op};
        assert_near(
            fetch((weft_fetch_desc){WEFT_FETCH_SAMPLE_C_LZ, .sampler = &sampler}, input).f[3],
            shares[op - 1]);
    }

    const uint16_t depth[] = {65535, 32768};
    use((weft_texture_desc){.format = WEFT_FORMAT_D16_UNORM, 2, .data = depth, sizeof depth},
        whole);
    weft_sampler equal = {WEFT_FILTER_COMPARISON, .compare = WEFT_COMPARE_EQUAL};
    weft_fetch_desc desc = {WEFT_FETCH_SAMPLE_C_LZ, .sampler = &equal};
    assert_near(fetch(desc, (weft_fetch_input){{{0}}, .reference = 1.5f}).f[0], 1); /* Q1 */
    assert_near(fetch(desc, (weft_fetch_input){{{1}}, .reference = 0.5f}).f[0], 1);
    weft_fetch_desc shadow = {WEFT_FETCH_SAMPLE_L, .sampler = &linear, .direct3d9 = true};
    assert_floats(fetch(shadow, (weft_fetch_input){{{0.5f, 0, 0.75f}}}), 0.5f, 0.5f, 0.5f, 0.5f);
}

static void depth_references_round_as_depth_buffers_do(void **state) {
    (void)state;
    rng random = {5};
    use((weft_texture_desc){.format = WEFT_FORMAT_D24_UNORM_S8_UINT}, whole);
    weft_sampler equal = {WEFT_FILTER_COMPARISON, .compare = WEFT_COMPARE_EQUAL};
    for (int i = 0; i < 4000; i++) {
        float reference = i ? ldexpf(random_float(&random, 0, 1), -(i % 5)) : 0.5f;
        uint32_t code = (uint32_t)(reference * 16777215.0 + 0.5);
        memcpy(opened.texture->data, &code, sizeof code);
        assert_near(fetch((weft_fetch_desc){WEFT_FETCH_SAMPLE_C_LZ, .sampler = &equal},
                          (weft_fetch_input){.reference = reference})
                        .f[0],
                    1);
    }
}

static void loads_and_queries(void **state) {
    (void)state;
    use_numbered((weft_texture_desc){.width = 2, .slices = 2, .samples = 4}, whole);
    weft_fetch_desc ld = {WEFT_FETCH_LD2DMS};
    assert_floats(fetch(ld, (weft_fetch_input){{.u = {1, 0, 1, 9}}, .sample = 2}), 13, 0, 0, 1);
    assert_floats(fetch(ld, (weft_fetch_input){{.u = {1}}, .sample = 4}), 0, 0, 0, 1);
    assert_true(last_notes & WEFT_NOTE_UNDEFINED_SAMPLE);
    ld.offset[0] = -1;
    assert_floats(fetch(ld, (weft_fetch_input){.sample = 1}), 0, 0, 0, 1);
    assert_true(last_notes & WEFT_NOTE_OFFSET_BELOW_ZERO);
    weft_fetch_input second = {.sample = 1};
    assert_words(fetch((weft_fetch_desc){WEFT_FETCH_SAMPLEINFO}, second), 4);
    assert_floats(fetch((weft_fetch_desc){WEFT_FETCH_SAMPLEPOS}, second), 0.375f, -0.125f);
    assert_floats(fetch((weft_fetch_desc){WEFT_FETCH_SAMPLE}, second), 0);
    assert_true(last_notes & WEFT_NOTE_UNDEFINED_SHAPE);

    const uint32_t words[] = {1, 2, 3, 4, 5, 6, 7, 8, 9};
    weft_texture_desc buffer = {WEFT_SHAPE_BUFFER, .width = 36, .data = words, sizeof words};
    use(buffer, (weft_view_desc){.first_element = 1, .elements = 6});
    assert_words(fetch((weft_fetch_desc){WEFT_FETCH_LD_RAW}, (weft_fetch_input){{.u = {12}}}), 5, 6,
                 7, 0);
    assert_int_equal(fetch((weft_fetch_desc){WEFT_FETCH_BUFINFO}, second).u[0], 24);
    use(buffer, (weft_view_desc){.stride = 12});
    weft_fetch_desc structured = {WEFT_FETCH_LD_STRUCTURED};
    assert_words(fetch(structured, (weft_fetch_input){{.u = {1, 4}}}), 5, 6, 0, 0);
    assert_words(fetch(structured, (weft_fetch_input){{.u = {3}}}), 0);
    use(buffer, (weft_view_desc){.format = WEFT_FORMAT_R32G32B32_UINT});
    assert_words(fetch((weft_fetch_desc){WEFT_FETCH_LD}, (weft_fetch_input){{.u = {2, 5, 5, 5}}}),
                 7, 8, 9, 1);
    assert_int_equal(fetch((weft_fetch_desc){WEFT_FETCH_BUFINFO}, second).u[0], 3);
}

static void empty_slots(void **state) {
    (void)state;
    close_texture(opened);
    opened = (viewed_texture){0};
    for (weft_fetch_op op = 0; weft_fetch_op_name(op); op++)
        assert_words(fetch((weft_fetch_desc){op}, (weft_fetch_input){0}), 0);
    assert_floats(fetch((weft_fetch_desc){.direct3d9 = true}, (weft_fetch_input){0}), 0, 0, 0, 1);
    assert_int_equal(last_notes, WEFT_NOTE_UNBOUND);
}

static int set_up(void **state) {
    (void)state;
    context = open_context(NULL);
    return 0;
}

static int tear_down(void **state) {
    (void)state;
    close_texture(opened);
    close_context(context);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(address_modes),
        cmocka_unit_test(snapping),
        cmocka_unit_test(border_colours_take_the_formats_range),
        cmocka_unit_test(border_colours_take_a_small_floats_range),
        cmocka_unit_test(lod_follows_the_ellipse),
        cmocka_unit_test(anisotropic_probes_lie_along_the_major_axis),
        cmocka_unit_test(bias_and_clamps),
        cmocka_unit_test(direct3d9_mips),
        cmocka_unit_test(direct3d9_swaps_the_channels_of_an_ati2_file),
        cmocka_unit_test(cubes),
        cmocka_unit_test(slices_and_volumes),
        cmocka_unit_test(gathers_and_comparisons),
        cmocka_unit_test(depth_references_round_as_depth_buffers_do),
        cmocka_unit_test(loads_and_queries),
        cmocka_unit_test(empty_slots),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
