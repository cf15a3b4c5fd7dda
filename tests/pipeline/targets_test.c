/* Blending, write masks, target formats, clearing and resolving. */
#include <math.h>
#include <stdio.h>

#include "pipeline/scene.h"
#include "texture/view.h"

#define FLOAT4 WEFT_FORMAT_R32G32B32A32_FLOAT

typedef struct blend_case {
    weft_vec4 source, second, constant, stored;
} blend_case;

static double factor(weft_blend_factor which, const blend_case *in, uint32_t c) {
    const float *s = in->source.f, *d = in->stored.f, *k = in->constant.f, *t = in->second.f;
    float saturated = c == 3 ? 1 : fminf(s[3], 1 - d[3]);
    const float values[] = {NAN,  0,        1,    s[c],     1 - s[c],  s[3],    1 - s[3],
                            d[3], 1 - d[3], d[c], 1 - d[c], saturated, NAN,     NAN,
                            k[c], 1 - k[c], t[c], 1 - t[c], t[3],      1 - t[3]};
    return values[which];
}

static double blended(weft_blend_equation equation, const blend_case *in, uint32_t c) {
    double source = in->source.f[c], stored = in->stored.f[c];
    double a = source * (equation.source ? factor(equation.source, in, c) : 1);
    double b = stored * (equation.destination ? factor(equation.destination, in, c) : 0);
    const double results[] = {
        a + b, a + b, a - b, b - a, fmin(source, stored), fmax(source, stored)};
    return results[equation.op];
}

static weft_blend_equation random_equation(rng *random) {
    uint32_t source = random_below(random, 18), destination = random_below(random, 18);
    return (weft_blend_equation){source + (source > 11) * 2, destination + (destination > 11) * 2,
                                 random_below(random, 6)};
}

static weft_vec4 random_color(rng *random) {
    weft_vec4 color;
    for (uint32_t c = 0; c < 4; c++)
        color.f[c] = random_float(random, -1.25f, 1.25f);
    return color;
}

static void random_blends_act_as_specified(void **state) {
    (void)state;
    static const struct {
        weft_format format;
        float low, high, tolerance;
        uint32_t channels;
    } targets[] = {{FLOAT4, -INFINITY, INFINITY, 1e-6f, 4},
                   {WEFT_FORMAT_R16G16B16A16_FLOAT, -INFINITY, INFINITY, 4e-3f, 4},
                   {WEFT_FORMAT_R8G8B8A8_UNORM, 0, 1, 0.501f / 255, 4},
                   {WEFT_FORMAT_B8G8R8A8_UNORM_SRGB, 0, 1, 0.005f, 4},
                   {WEFT_FORMAT_R16G16_SNORM, -1, 1, 0.51f / 32767, 2},
                   {WEFT_FORMAT_B5G6R5_UNORM, 0, 1, 0.501f / 31, 3}};
    rng random = {7};
    for (size_t t = 0; t < COUNT_OF(targets); t++) {
        scene *s = open_scene(NULL, 4, targets[t].format, 0);
        use_pixel_shader(s, "linear",
                         "dcl_output o1.xyzw\nmov o0.xyzw, v1.xyzw\nmov o1.xyzw, v1.yzwx\n");
        for (uint32_t round = 0; round < 100; round++) {
            blend_case in = {random_color(&random), .constant = random_color(&random)};
            weft_target_blend *blend = &s->desc.blend.targets[0];
            *blend = (weft_target_blend){random_equation(&random), random_equation(&random),
                                         round % 2 ? random_below(&random, 16) : 0};
            memcpy(s->desc.blend.constant, &in.constant, sizeof in.constant);
            weft_vec4 start = random_color(&random);
            assert_ok(weft_clear(s->desc.targets[0], &start, &error));
            in.stored = texel_at(s->desc.targets[0], 1, 2, 0);
            use_cover(s, 0, in.source);
            draw(s);
            float low = targets[t].low, high = targets[t].high;
            for (uint32_t c = 0; c < 4; c++) {
                in.second.f[(c + 3) % 4] = in.source.f[c] = fminf(fmaxf(in.source.f[c], low), high);
                in.constant.f[c] = fminf(fmaxf(in.constant.f[c], low), high);
            }
            for (uint32_t c = 0; c < targets[t].channels; c++) {
                double value = blended(c == 3 ? blend->alpha : blend->color, &in, c);
                assert_near(texel_at(s->desc.targets[0], 1, 2, 0).f[c],
                            blend->unwritten_channels >> c & 1 ? in.stored.f[c]
                                                               : fmin(fmax(value, low), high),
                            targets[t].tolerance);
            }
        }
        close_scene(s);
    }
}

/* Each triangle makes d into n - d, so any two taken out of order change the result. */
static void primitives_blend_in_order_across_chunks_and_passes(void **state) {
    (void)state;
    enum { COUNT = 70001 };
    for (uint32_t variant = 0; variant < 3; variant++) {
        scene *s = open_scene(&(weft_context_desc){.threads = 4}, 2, WEFT_FORMAT_R32_FLOAT,
                              variant ? 2 : 1);
        use_shader(s, "vs_4_0\ndcl_input v0.xyzw\ndcl_input_sgv v2.x, instance_id\n"
                      "dcl_output_siv o0.xyzw, position\ndcl_output o1.xyzw\n"
                      "mov o0.xyzw, v0.xyzw\nutof o1.xyzw, v2.xxxx\nret\n");
        use_pixel_shader(s, variant == 2 ? "linear sample" : "linear", "mov o0.xyzw, v1.xyzw\n");
        s->desc.blend.targets[0].color =
            (weft_blend_equation){WEFT_BLEND_ONE, WEFT_BLEND_ONE, WEFT_BLEND_OP_SUBTRACT};
        s->desc.mesh.instances = COUNT;
        draw_cover(s, 0, 0);
        FOR_EACH_SAMPLE (s, variant ? 2u : 1u)
            assert_exactly(red_at(s, x, y, plane), (COUNT - 1) / 2.0);
        close_scene(s);
    }
}

static void eight_targets_have_their_own_formats_sizes_and_states(void **state) {
    (void)state;
    static const weft_format formats[] = {WEFT_FORMAT_R32_FLOAT,
                                          WEFT_FORMAT_R8_UNORM,
                                          WEFT_FORMAT_R16_FLOAT,
                                          WEFT_FORMAT_R11G11B10_FLOAT,
                                          WEFT_FORMAT_R32G32B32_FLOAT,
                                          WEFT_FORMAT_R16G16B16A16_UNORM,
                                          FLOAT4,
                                          WEFT_FORMAT_R10G10B10A2_UNORM};
    scene *s = open_scene(NULL, 67, formats[0], 0);
    char listing[1024] = "ps_4_0\n", *end = listing + strlen(listing);
    for (uint32_t i = 0; i < 16; i++)
        end += snprintf(end, 48, i < 8 ? "dcl_output o%u.xyzw\n" : "mov o%u.xyzw, l(%u.0e-2)\n",
                        i % 8, i);
    use_shader(s, listing);
    for (uint32_t i = 0; i < 8; i++) {
        s->desc.targets[i] = add_texture(
            s, (weft_texture_desc){.format = formats[i], .width = 67 + i, .height = 74 - i});
        clear_to(s->desc.targets[i], 0.5f);
        s->desc.blend.targets[i].color.destination = i % 2 ? WEFT_BLEND_ONE : WEFT_BLEND_ZERO;
    }
    draw_cover(s, 0, 0);
    for (uint32_t i = 0; i < 8; i++)
        for (uint32_t y = 0; y < 74 - i; y++)
            for (uint32_t x = 0; x < 67 + i; x++)
                assert_near(texel_at(s->desc.targets[i], x, y, 0).f[0],
                            x < 67 && y < 67 ? (8 + i) / 100.0 + i % 2 * 0.5 : 0.5,
                            i == 3 ? 0.008 : 0.004);
    close_scene(s);
}

static void a_view_picks_the_mip_and_slice_and_others_stay(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 4, FLOAT4, 0);
    weft_view *whole = add_texture(
        s, (weft_texture_desc){.format = FLOAT4, .width = 8, .height = 8, .slices = 3, .mips = 2});
    weft_view *part = add_view(s, whole, (weft_view_desc){.first_mip = 1, .first_slice = 1});
    s->desc.targets[1] = s->desc.targets[0]; /* The shader has no output for it. */
    s->desc.targets[0] = part;
    clear_to(s->desc.targets[1], 9);
    clear_to(part, 2);
    draw_cover(s, 0, 1);
    FOR_EACH_SAMPLE (s, 3) {
        assert_exactly(texel_at(part, x, y, plane).f[0], plane);
        assert_exactly(texel_at(whole, x, y, plane).f[0], 0);
        assert_exactly(texel_at(s->desc.targets[1], x, y, 0).f[0], 9);
    }
    close_scene(s);
}

static void buffers_are_cleared_within_their_view(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 1, FLOAT4, 0);
    weft_view *whole = add_texture(s, (weft_texture_desc){WEFT_SHAPE_BUFFER, .width = 48});
    weft_view *part =
        add_view(s, whole, (weft_view_desc){.first_element = 1, .elements = 2, .stride = 12});
    assert_ok(weft_clear(part, &(weft_vec4){.u = {7, 8, 9}}, &error));
    static const uint32_t words[12] = {0, 0, 0, 7, 7, 7, 7, 7, 7};
    assert_memory_equal(whole->texture->data, words, sizeof words);
    close_scene(s);
}

/* Gives sample n the value values[n] everywhere but in the first column, and resolves. */
static void check_resolve(const weft_context_desc *settings, weft_format format,
                          const float values[4], const void *expected, size_t size) {
    scene *s = open_scene(settings, 37, format, 4);
    use_pixel_shader(s, "constant", "mov o0.xyzw, v1.xyzw\n");
    s->desc.raster.scissors = &(weft_rect){1, 0, 37, 37};
    s->desc.raster.scissor_count = 1;
    for (uint32_t i = 0; i < 4; i++) {
        s->desc.blend.unwritten_samples = ~(1u << i);
        draw_cover(s, 0, values[i]);
    }
    weft_view *resolved = add_target(s, format, 0);
    assert_ok(weft_resolve(resolved, s->desc.targets[0], &error));
    FOR_EACH_SAMPLE (s, 1)
        assert_memory_equal(bytes_at(resolved, x, y, plane), x ? expected : (uint8_t[16]){0}, size);
    close_scene(s);
}

static void resolving_averages_in_linear_light(void **state) {
    (void)state;
    weft_context_desc settings;
    for (uint32_t i = 0; executor_settings(i, &settings); i++)
        check_resolve(&settings, WEFT_FORMAT_R8G8B8A8_UNORM, (float[]){1, 1, 0, 0},
                      (uint8_t[]){128, 128, 128, 128}, 4);
    check_resolve(NULL, WEFT_FORMAT_R8G8B8A8_UNORM_SRGB, (float[]){1, 1, 0, 0},
                  (uint8_t[]){188, 188, 188, 128}, 4);
    check_resolve(NULL, WEFT_FORMAT_R32G32_FLOAT, (float[]){1, 2, 4, -16}, (float[]){-2.25f}, 4);
    check_resolve(NULL, WEFT_FORMAT_R16_FLOAT, (float[]){1, 2, 2, 3}, (uint16_t[]){0x4000}, 2);
    check_resolve(NULL, WEFT_FORMAT_R32_UINT, (float[]){1, 2, 3, 4}, (float[]){1}, 4);
}

static void undeclared_channels_are_zero_but_for_alpha(void **state) {
    (void)state;
    for (uint32_t samples = 1; samples <= 2; samples++) { /* With and without the rasterizer. */
        scene *s = open_scene(NULL, 4, FLOAT4, samples);
        s->desc.vertex.shader = NULL;
        use_shader(s,
                   "ps_4_0\n dcl_output o0.x\n dcl_output o0.z\n mov o0.xz, l(2.0, 3.0, 4.0, 5.0)");
        clear_to(s->desc.targets[0], 9);
        draw(s);
        weft_vec4 written = texel_at(s->desc.targets[0], 1, 2, 0);
        assert_memory_equal(written.f, ((float[]){2, 0, 4, 1}), sizeof written);
        close_scene(s);
    }
}

static void outputs_that_only_the_signature_has_are_not_written(void **state) {
    (void)state;
    for (uint32_t samples = 1; samples <= 2; samples++) { /* With and without the rasterizer. */
        scene *s = open_scene(NULL, 4, FLOAT4, samples);
        s->desc.vertex.shader = NULL;
        s->desc.targets[1] = add_target(s, FLOAT4, samples);
        use_shader(s, "// Output signature:\n//\n"
                      "// Name Index Mask Register SysValue Format Used\n"
                      "// ---- ----- ---- -------- -------- ------ ----\n"
                      "// SV_Target 0 xyzw 0 TARGET float xyzw\n"
                      "// SV_Target 1 xyzw 1 TARGET float\n"
                      "// SV_Coverage 0 N/A oMask COVERAGE uint NO\n//\n"
                      "ps_4_1\ndcl_output o0.xyzw\nmov o0.xyzw, l(2.0, 2.0, 2.0, 2.0)\n");
        clear_to(s->desc.targets[1], 9);
        draw(s);
        assert_exactly(red_at(s, 1, 2, 0), 2);
        assert_exactly(texel_at(s->desc.targets[1], 1, 2, 0).f[0], 9);
        close_scene(s);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(undeclared_channels_are_zero_but_for_alpha),
        cmocka_unit_test(outputs_that_only_the_signature_has_are_not_written),
        cmocka_unit_test(random_blends_act_as_specified),
        cmocka_unit_test(primitives_blend_in_order_across_chunks_and_passes),
        cmocka_unit_test(eight_targets_have_their_own_formats_sizes_and_states),
        cmocka_unit_test(a_view_picks_the_mip_and_slice_and_others_stay),
        cmocka_unit_test(buffers_are_cleared_within_their_view),
        cmocka_unit_test(resolving_averages_in_linear_light),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
