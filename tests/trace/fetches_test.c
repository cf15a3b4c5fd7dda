/* For every shape and filter, a traced fetch's texels are those in memory, their weighted sum is
 * the traced result, and that has the bits that a plain draw stores. */
#include <math.h>
#include <stdio.h>

#include "trace/recorder.h"

enum { WIDTH = 6, HEIGHT = 4, TRIALS = 2 };

typedef enum combination { WEIGHTED_SUM, COMPARED_SUM, LEAST, GREATEST, GATHERED } combination;

typedef struct fetch_case {
    weft_texture_desc texture;
    const char *declaration; /* for Direct3D 9; NULL in model 5 */
    const char *instructions;
    uint32_t filter;
    combination how;
} fetch_case;

static const weft_texture_desc sampled[] = {
    {WEFT_SHAPE_1D, .width = 13, .mips = 4},
    {WEFT_SHAPE_1D_ARRAY, .width = 8, .slices = 3, .mips = 4},
    {WEFT_SHAPE_2D, .width = 16, .height = 9, .mips = 5},
    {WEFT_SHAPE_2D_ARRAY, .width = 7, .height = 8, .slices = 3, .mips = 4},
    {WEFT_SHAPE_3D, .width = 8, .height = 5, .depth = 4, .mips = 4},
    {WEFT_SHAPE_CUBE, .width = 4, .height = 4, .mips = 3},
    {WEFT_SHAPE_CUBE_ARRAY, .width = 5, .height = 5, .slices = 12, .mips = 3},
};

static const weft_texture_desc only_loaded[] = {
    {WEFT_SHAPE_BUFFER, .width = 128},
    {WEFT_SHAPE_2DMS, .width = 5, .height = 4, .samples = 4},
    {WEFT_SHAPE_2DMS_ARRAY, .width = 4, .height = 4, .slices = 2, .samples = 2},
};

/* Each mix of min, mag and mip, and anisotropic. */
static const uint32_t filters[] = {0x00, 0x01, 0x04, 0x05, 0x10, 0x11, 0x14, 0x15, 0x55};

/* r0 is c0 + u * c1 + v * c2. */
static weft_shader *load_case(weft_context *context, const fetch_case *test) {
    char listing[1024];
    if (test->declaration)
        snprintf(listing, sizeof listing,
                 "ps_3_0\ndcl_texcoord v0.xy\n%s s0\nmov r0, c0\nmad r0, v0.x, c1, r0\n"
                 "mad r0, v0.y, c2, r0\n%s\nmov oC0, r0\n",
                 test->declaration, test->instructions);
    else
        snprintf(listing, sizeof listing,
                 "ps_5_0\ndcl_constantbuffer cb0[3], immediateIndexed\ndcl_sampler s0, mode_%s\n"
                 "dcl_resource_%s (float,float,float,float) t0\ndcl_input_ps linear v0.xy\n"
                 "dcl_output o0.xyzw\ndcl_temps 1\nmad r0.xyzw, v0.xxxx, cb0[1].xyzw, cb0[0].xyzw\n"
                 "mad r0.xyzw, v0.yyyy, cb0[2].xyzw, r0.xyzw\n%s\nmov o0.xyzw, r0.xyzw\nret\n",
                 test->how == COMPARED_SUM ? "comparison" : "default",
                 weft_shape_name(test->texture.shape), test->instructions);
    return load_listing(context, listing);
}

static test_view random_texture(weft_context *context, rng *random, const fetch_case *test) {
    weft_format format = test->how == COMPARED_SUM ? WEFT_FORMAT_R32_FLOAT
                         : random_below(random, 2) ? WEFT_FORMAT_R8G8B8A8_UNORM
                                                   : WEFT_FORMAT_R32G32B32A32_FLOAT;
    weft_texture_desc desc = test->texture;
    desc.format = format;
    test_view made = open_view(context, &desc, NULL);
    desc = *weft_texture_describe(made.texture);
    for (uint32_t n = 0; n < desc.mips * desc.slices * desc.samples; n++) {
        weft_surface surface;
        assert_ok(
            weft_texture_surface(made.texture, n % desc.mips, n / desc.mips, &surface, &error));
        uint32_t *words = surface.data;
        for (size_t i = 0; i < surface.depth_pitch * surface.depth / sizeof *words; i++)
            words[i] = format == WEFT_FORMAT_R8G8B8A8_UNORM
                           ? random_u32(random)
                           : float_bits(random_float(random, 0, 1));
    }
    weft_texture_changed(made.texture);
    return made;
}

static void check_texel(const weft_texture *texture, const weft_texel_step *texel) {
    const weft_texture_desc *desc = weft_texture_describe(texture);
    weft_surface surface;
    assert_ok(weft_texture_surface(texture, texel->mip,
                                   texel->slice * desc->samples + texel->sample, &surface, &error));
    const uint8_t *stored =
        (const uint8_t *)surface.data + texel->address[2] * surface.depth_pitch +
        texel->address[1] * surface.row_pitch + texel->address[0] * texel->stored_size;
    assert_memory_equal(texel->stored, stored, texel->stored_size);
    if (desc->format != WEFT_FORMAT_R8G8B8A8_UNORM)
        assert_memory_equal(&texel->value, stored, texel->stored_size);
    for (int c = 0; c < 4 && desc->format == WEFT_FORMAT_R8G8B8A8_UNORM; c++)
        assert_true(texel->value.f[c] == stored[c] / 255.0f);
}

static double combine(const recorder *seen, combination how, int channel) {
    double sum = 0, weights = 0, least = INFINITY, greatest = -INFINITY;
    for (uint32_t i = 0; i < seen->texel_count; i++) {
        const weft_texel_step *texel = &seen->texels[i];
        double value =
            how == COMPARED_SUM ? texel->comparison : texel->value.f[how == GATHERED ? 0 : channel];
        sum += texel->weight * value;
        weights += texel->weight;
        least = texel->weight > 0 ? fmin(least, value) : least;
        greatest = texel->weight > 0 ? fmax(greatest, value) : greatest;
    }
    assert_true(fabs(weights - (how == GATHERED ? 4 : 1)) < 1e-5);
    return how == LEAST ? least : how == GREATEST ? greatest : sum;
}

static void check_fetch(const recorder *seen, const fetch_case *test, const weft_texture *texture) {
    for (uint32_t i = 0; i < seen->texel_count; i++)
        if (seen->texels[i].stored_size)
            check_texel(texture, &seen->texels[i]);
    const float *result = seen->result.f;
    for (int c = 0; c < 4; c++) {
        double expected = combine(seen, test->how, c);
        double actual = test->how == GATHERED
                            ? (double)result[0] + result[1] + result[2] + result[3]
                            : result[c];
        if (!(fabs(actual - expected) < 1e-5))
            fail_test("%s, filter %#x, %s: the texels make %.9g, not %.9g",
                      weft_shape_name(test->texture.shape), (unsigned)test->filter,
                      test->instructions, expected, actual);
    }
}

static void bind_randomly(weft_bindings *bindings, rng *random, const fetch_case *test) {
    weft_sampler sampler = {test->filter, .lod_bias = random_float(random, -1, 1)};
    for (int axis = 0; axis < 3; axis++)
        sampler.address[axis] = WEFT_ADDRESS_WRAP + random_below(random, 5);
    for (int c = 0; c < 4; c++)
        sampler.border[c] = random_float(random, 0, 1);
    float constants[12], scale = random_float(random, 0.1f, 3);
    for (int i = 0; i < 12; i++)
        constants[i] = random_float(random, -1, 1) * (i < 4 ? 1 : scale);
    assert_ok(weft_bind_sampler(bindings, 0, &sampler, &error));
    assert_ok(weft_bind_constants(bindings, 0, 0, constants, sizeof constants, &error));
}

static void check_case(weft_context *context, rng *random, const fetch_case *test) {
    weft_shader *shader = load_case(context, test);
    weft_bindings *bindings;
    assert_ok(weft_bindings_create(context, &bindings, &error));
    test_view source = random_texture(context, random, test);
    assert_ok(weft_bind_texture(bindings, 0, source.view, &error));
    weft_texture_desc picture = {.format = WEFT_FORMAT_R32G32B32A32_FLOAT, WIDTH, HEIGHT};
    test_view plain = open_view(context, &picture, NULL),
              traced = open_view(context, &picture, NULL);
    const weft_vec4 *drawn = first_surface(plain).data;

    for (int trial = 0; trial < TRIALS; trial++) {
        bind_randomly(bindings, random, test);
        weft_draw_desc draw = {.pixel = {shader, bindings}, .targets = {plain.view}};
        assert_ok(weft_draw(&draw, &error));
        uint32_t x = random_below(random, WIDTH), y = random_below(random, HEIGHT);
        recorder seen;
        weft_trace_desc trace = record_at(&seen, x, y, 0);
        draw.targets[0] = traced.view;
        assert_ok(weft_trace_draw(&draw, &trace, &error));

        check_fetch(&seen, test, source.texture);
        for (int c = 0; c < 4; c++)
            assert_int_equal(seen.result.u[seen.fetch.swizzle[c]], drawn[y * WIDTH + x].u[c]);
        assert_memory_equal(&seen.written, &drawn[y * WIDTH + x], sizeof seen.written);
        assert_memory_equal(first_surface(traced).data, drawn, WIDTH * HEIGHT * sizeof *drawn);
    }
    close_view(plain);
    close_view(traced);
    weft_bindings_destroy(bindings);
    close_view(source);
    weft_shader_destroy(shader);
}

static void check_filtering(weft_context *context, rng *random, weft_texture_desc texture,
                            uint32_t filter) {
    static const char *const direct3d9[WEFT_SHAPE_CUBE_ARRAY + 1] = {
        [WEFT_SHAPE_2D] = "dcl_2d", [WEFT_SHAPE_3D] = "dcl_volume", [WEFT_SHAPE_CUBE] = "dcl_cube"};
    static const char sample[] = "sample r0.xyzw, r0.xyzw, t0.zxwy, s0";
    const char *declaration = direct3d9[texture.shape];
    const fetch_case cases[] = {
        {texture, NULL, sample, filter},
        {texture, NULL, sample, filter | WEFT_FILTER_MINIMUM, LEAST},
        {texture, NULL, sample, filter | WEFT_FILTER_MAXIMUM, GREATEST},
        {texture, NULL, "sample_b r0.xyzw, r0.xyzw, t0.xyzw, s0, r0.y", filter},
        {texture, NULL, "sample_l r0.xyzw, r0.xyzw, t0.xyzw, s0, |r0.x|", filter},
        {texture, NULL, "sample_d r0.xyzw, r0.xyzw, t0.xyzw, s0, cb0[1].xyzw, cb0[2].xyzw", filter},
        {texture, declaration, declaration ? "texld r0, r0, s0" : NULL, filter},
        {texture, declaration, declaration ? "texldl r0, r0, s0.wzyx" : NULL, filter},
        {texture, NULL,
         texture.shape < WEFT_SHAPE_CUBE ? "sample_aoffimmi(-3,2,1) r0.xyzw, r0.xyzw, t0.xyzw, s0"
                                         : NULL,
         filter},
        {texture, NULL,
         texture.shape != WEFT_SHAPE_3D ? "sample_c r0.xyzw, r0.xyzw, t0.xxxx, s0, l(0.5)" : NULL,
         filter | WEFT_FILTER_COMPARISON, COMPARED_SUM},
        {texture, NULL,
         texture.height && !texture.depth ? "gather4 r0.xyzw, r0.xyzw, t0.xyzw, s0.x" : NULL,
         filter, GATHERED},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        if (cases[i].instructions)
            check_case(context, random, &cases[i]);
}

static void filtered_fetches_add_up(void **state) {
    (void)state;
    rng random = {1};
    weft_context_desc settings;
    for (uint32_t way = 0; executor_settings(way, &settings); way++) {
        weft_context *context = open_context(&settings);
        for (size_t shape = 0; shape < COUNT_OF(sampled); shape++)
            for (size_t filter = 0; filter < COUNT_OF(filters); filter++)
                check_filtering(context, &random, sampled[shape], filters[filter]);
        close_context(context);
    }
}

static void loads_add_up(void **state) {
    (void)state;
    static const char ld[] = "ftou r0.xyzw, |r0.xyzw|\nld r0.xyzw, r0.xyzw, t0.yxzw";
    static const char ld2dms[] = "ftou r0.xyzw, |r0.xyzw|\nld2dms r0.xyzw, r0.xyzw, t0.yxzw, r0.w";
    rng random = {2};
    weft_context *context = open_context(NULL);
    for (int repeat = 0; repeat < 8; repeat++) {
        for (size_t i = 0; sampled[i].shape != WEFT_SHAPE_CUBE; i++)
            check_case(context, &random, &(fetch_case){sampled[i], NULL, ld});
        for (size_t i = 0; i < COUNT_OF(only_loaded); i++)
            check_case(context, &random,
                       &(fetch_case){only_loaded[i], NULL, only_loaded[i].samples ? ld2dms : ld});
    }
    close_context(context);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(filtered_fetches_add_up),
                                       cmocka_unit_test(loads_add_up)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
