/* What a pixel shader's inputs hold (R7, R8), and which samples its outputs reach. */
#include <math.h>

#include "pipeline/scene.h"

#define FLOAT4 WEFT_FORMAT_R32G32B32A32_FLOAT
#define COPY "mov o0.xyzw, v1.xyzw\n"

/* The weights of the corners at a point of the target, by Cramer's rule on (x, y, w). */
static void true_weights(const scene *s, const corner corners[3], double x, double y,
                         double weights[3]) {
    double ray[] = {2 * x / s->size - 1, 1 - 2 * y / s->size}, sum = 0;
    for (uint32_t i = 0; i < 3; i++) {
        const float *p = corners[(i + 1) % 3].position, *q = corners[(i + 2) % 3].position;
        sum += weights[i] = ray[0] * ((double)p[1] * q[3] - (double)p[3] * q[1]) +
                            ray[1] * ((double)p[3] * q[0] - (double)p[0] * q[3]) +
                            ((double)p[0] * q[1] - (double)p[1] * q[0]);
    }
    for (uint32_t i = 0; i < 3; i++)
        weights[i] /= sum;
}

static void inputs_are_interpolated_with_and_without_perspective(void **state) {
    (void)state;
    /* On the subpixel grid; cut by the near plane; with a corner behind the eye. */
    static const corner triangles[][3] = {
        {{{-1, 1, 0.5f, 1}, {1}}, {{12, 4, 1, 4}, {0, 1}}, {{-2, -6, 2, 2}, {0, 0, 1}}},
        {{{-1, 1, -0.5f, 1}, {1}}, {{-2, -6, 2, 2}, {0, 1}}, {{12, 4, 1, 4}, {0, 0, 1}}},
        {{{-4, 2, 2, 3}, {1}}, {{4, 2, 2, 3}, {0, 1}}, {{0, -3, -2, -1}, {0, 0, 1}}}};
    for (uint32_t t = 0; t < COUNT_OF(triangles); t++) {
        const corner *corners = triangles[t];
        scene *s = open_scene(NULL, 128, FLOAT4, 0);
        weft_view *correct = s->desc.targets[0], *positions = add_target(s, FLOAT4, 0);
        draw_corners(s, corners, 3);
        s->desc.targets[0] = add_target(s, FLOAT4, 0);
        s->desc.targets[1] = positions;
        use_pixel_shader(s, "linear noperspective",
                         "dcl_input_ps_siv linear noperspective v0.xyzw, position\n"
                         "dcl_output o1.xyzw\nmov o1.xyzw, v0.xyzw\n" COPY);
        draw(s);
        uint32_t covered = 0;
        double tolerance = t ? 2e-4 : 1e-6; /* New corners are snapped. */
        FOR_EACH_SAMPLE (s, 1) {
            weft_vec4 position = texel_at(positions, x, y, plane);
            if (position.f[3] == 0)
                continue;
            covered++;
            double weights[3], z = 0, w = 0;
            true_weights(s, corners, x + 0.5, y + 0.5, weights);
            for (uint32_t i = 0; i < 3; i++) {
                z += weights[i] * corners[i].position[2];
                w += weights[i] * corners[i].position[3];
            }
            for (uint32_t i = 0; i < 3; i++) {
                assert_near(texel_at(correct, x, y, 0).f[i], weights[i], tolerance);
                assert_near(texel_at(s->desc.targets[0], x, y, 0).f[i],
                            weights[i] * corners[i].position[3] / w, tolerance);
            }
            assert_exactly(position.f[0], x + 0.5);
            assert_exactly(position.f[1], y + 0.5);
            assert_near(position.f[2], z / w, tolerance);
            assert_near(position.f[3], w, 4 * tolerance);
        }
        assert_true(covered > 4000);
        close_scene(s);
    }
}

static void constant_inputs_keep_the_leading_vertex_bits_through_clipping(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 4, WEFT_FORMAT_R32G32B32A32_UINT, 0);
    weft_vec4 bits = {.u = {1, 0x7f800001, 0x80000000, 0xffffffff}};
    use_pixel_shader(s, "constant", COPY);
    corner corners[] = {corner_at(s, 0, 0, -1, 0), corner_at(s, 0, 9, 1, 5),
                        corner_at(s, 9, 0, 1, 6)};
    memcpy(corners[0].value, &bits, sizeof bits);
    draw_corners(s, corners, 3);
    assert_memory_equal(bytes_at(s->desc.targets[0], 3, 3, 0), &bits, sizeof bits);
    assert_int_equal(texel_at(s->desc.targets[0], 0, 0, 0).u[0], 0);
    close_scene(s);
}

/* Covers what is left of x = 2.5 with a value that is the position in pixels. */
static void draw_half_plane(scene *s) {
    static const float places[3][2] = {{2.5f, -32}, {2.5f, 32}, {-29.5f, 0}};
    static corner corners[3];
    for (uint32_t i = 0; i < 3; i++) {
        corners[i] = corner_at(s, places[i][0], places[i][1], 0, 0);
        memcpy(corners[i].value, places[i], sizeof places[i]);
    }
    clear_to(s->desc.targets[0], -1);
    draw_corners(s, corners, 3);
}

static uint32_t half_plane_coverage(uint32_t samples, uint32_t x) {
    uint32_t covered = 0;
    for (uint32_t i = 0; i < samples; i++)
        covered |= (uint32_t)(x < 2 || (x == 2 && standard_position(samples, i)[0] < 0)) << i;
    return covered;
}

static void assert_taken_at(const scene *s, uint32_t x, uint32_t y, uint32_t plane,
                            const int8_t offset[2]) {
    weft_vec4 value = texel_at(s->desc.targets[0], x, y, plane);
    assert_near(value.f[0], x + 0.5 + offset[0] / 16.0, 1e-5);
    assert_near(value.f[1], y + 0.5 + offset[1] / 16.0, 1e-5);
}

typedef enum location { CENTRE, CENTROID, OWN_SAMPLE, LAST_SAMPLE, SNAPPED } location;

static void check_location(scene *s, uint32_t samples, location where) {
    static const int8_t centre[2] = {0, 0}, snapped[2] = {-8, 7};
    draw_half_plane(s);
    FOR_EACH_SAMPLE (s, samples) {
        uint32_t covered = half_plane_coverage(samples, x) & ~s->desc.blend.unwritten_samples;
        if (!(covered >> plane & 1)) {
            assert_exactly(red_at(s, x, y, plane), -1);
            continue;
        }
        const int8_t *offsets[] = {
            centre,
            covered == (1u << samples) - 1 ? centre
                                           : standard_position(samples, __builtin_ctz(covered)),
            standard_position(samples, plane), standard_position(samples, samples - 1), snapped};
        assert_taken_at(s, x, y, plane, offsets[where]);
    }
}

static void inputs_are_taken_where_the_shader_asks(void **state) {
    (void)state;
#define POSITION(mode) "dcl_input_ps_siv " mode " v0.xy, position\nmov o0.xyzw, v0.xyxy\n"
    static const struct {
        const char *mode, *rest;
        location where;
    } cases[] = {
        {"linear", COPY, CENTRE},
        {"linear centroid", COPY, CENTROID},
        {"linear noperspective centroid", COPY, CENTROID},
        {"linear sample", COPY, OWN_SAMPLE},
        {"linear noperspective sample", COPY, OWN_SAMPLE},
        {"linear", POSITION("linear noperspective centroid"), CENTROID},
        {"linear", POSITION("linear noperspective sample"), OWN_SAMPLE},
        {"linear", "eval_centroid o0.xyzw, v1.xyzw\n", CENTROID},
        {"linear centroid", "eval_snapped o0.xyzw, v1.xyzw, l(8, 7, 0, 0)\n", SNAPPED},
        {"linear",
         "sampleinfo_uint r0.x, rasterizer.x\niadd r0.x, r0.x, l(-1)\n"
         "eval_sample_index o0.xyzw, v1.xyzw, r0.x\n",
         LAST_SAMPLE},
        {"linear",
         "dcl_input_ps_sgv constant v2.x, sampleIndex\neval_sample_index o0.xyzw, v1.xyzw, v2.x\n",
         OWN_SAMPLE},
    };
    FOR_EACH_SAMPLE_COUNT (samples) {
        scene *s = open_scene(NULL, 4, FLOAT4, samples);
        for (size_t i = 0; i < COUNT_OF(cases); i++) {
            use_pixel_shader(s, cases[i].mode, cases[i].rest);
            for (uint32_t unwritten = 0; unwritten < 4; unwritten += 3) {
                s->desc.blend.unwritten_samples = unwritten;
                check_location(s, samples, cases[i].where);
            }
        }
        close_scene(s);
    }
}

static void helpers_give_derivatives_at_edges(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 4, FLOAT4, 0);
    use_pixel_shader(s, "linear", "deriv_rtx_fine o0.xy, v1.xyxx\nderiv_rty_fine o0.zw, v1.xxxy\n");
    corner corners[] = {corner_at(s, 1, 1, 0, 0), corner_at(s, 2.5f, 1, 0, 3),
                        corner_at(s, 1, 2.5f, 0, 6)};
    draw_corners(s, corners, 3);
    assert_picture(s, ".... .2.. ....");
    assert_near(texel_at(s->desc.targets[0], 1, 1, 0).f[2], 4, 1e-5);
    close_scene(s);
}

static void input_coverage_ignores_depth_but_not_the_sample_mask(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 4, FLOAT4, 8);
    s->desc.depth_stencil = add_target(s, WEFT_FORMAT_D32_FLOAT, 8);
    s->desc.blend.unwritten_samples = ~2u; /* Only sample 1 will be far enough to pass. */
    s->desc.depth.depth_compare = WEFT_COMPARE_ALWAYS;
    draw_cover(s, 1, 0);
    s->desc.blend.unwritten_samples = 8;
    s->desc.depth.depth_compare = WEFT_COMPARE_LESS;
    use_pixel_shader(s, "linear", "dcl_input vCoverage\nutof o0.xyzw, vCoverage.xxxx\n");
    draw_half_plane(s);
    FOR_EACH_SAMPLE (s, 8)
        assert_exactly(red_at(s, x, y, plane),
                       plane == 1 && x < 3 ? (double)(half_plane_coverage(8, x) & ~8u) : -1);
    close_scene(s);
}

static uint32_t written_samples(const scene *s, uint32_t samples) {
    uint32_t written = 0;
    for (uint32_t i = 0; i < samples; i++)
        written |= (uint32_t)(red_at(s, 1, 1, i) != -1) << i;
    clear_to(s->desc.targets[0], -1);
    return written;
}

static void alpha_and_the_output_mask_drop_samples(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 4, FLOAT4, 4);
    clear_to(s->desc.targets[0], -1);
    s->desc.blend.alpha_to_coverage = true;
    static const float alphas[] = {-3, 0, 0.3f, 0.5f, 0.7f, 1, 5, NAN};
    static const uint32_t masks[] = {0, 0, 1, 3, 7, 15, 15, 0};
    for (size_t i = 0; i < COUNT_OF(alphas); i++) {
        draw_cover(s, 0, alphas[i]);
        assert_int_equal(written_samples(s, 4), masks[i]);
    }
    /* The mask takes the place of alpha, at either frequency. */
    s->desc.blend.unwritten_samples = 2;
    for (int per_sample = 0; per_sample < 2; per_sample++) {
        use_pixel_shader(s, per_sample ? "linear sample" : "linear",
                         "dcl_output oMask\nmov oMask, l(0xfffb)\n" COPY);
        draw_cover(s, 0, 0);
        assert_int_equal(written_samples(s, 4), 9);
    }
    close_scene(s);
}

static void a_pixel_shader_alone_covers_every_sample(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 70, FLOAT4, 4);
    s->desc.vertex.shader = NULL;
    s->desc.depth_stencil = add_target(s, WEFT_FORMAT_D16_UNORM, 4);
    clear_depth(s->desc.depth_stencil, 1, 0);
    weft_bindings *bindings = use_pixel_shader(s, "linear sample", COPY);
    draw(s);
    FOR_EACH_SAMPLE (s, 4) {
        weft_vec4 value = texel_at(s->desc.targets[0], x, y, plane);
        for (uint32_t c = 0; c < 2; c++)
            assert_near(value.f[c],
                        ((c ? y : x) + 0.5 + standard_position(4, plane)[c] / 16.0) / 70, 1e-7);
        assert_exactly(value.f[3], 1);
        assert_exactly(texel_at(s->desc.depth_stencil, x, y, plane).f[0], 0);
    }
    s->desc.depth_stencil = NULL;
    assert_ok(weft_bind_input(bindings, 0, &(weft_vec4){{7}}, &error));
    draw(s);
    assert_picture(s, "77 77");
    close_scene(s);
}

#define SIGNATURE(rows)                                                           \
    "// Input signature:\n//\n// Name Index Mask Register SysValue Format Used\n" \
    "// ---- ----- ---- -------- -------- ------ ----\n" rows "//\n"
#define SHOW_V0(mask, swizzle)                                                              \
    "ps_4_0\ndcl_input_ps linear v0." mask "\ndcl_output o0.xyzw\nmov o0.xyzw, v0." swizzle \
    "\nret\n"

static void a_pixel_shader_alone_gets_uv_wherever_an_input_is_packed(void **state) {
    (void)state;
    const float u = 1.5f / 4, v = 2.5f / 4;
    const struct {
        const char *listing;
        float expected[4];
    } cases[] = {
        {SIGNATURE("// FOG 0 x 0 NONE float x\n// TEXCOORD 0 yzw 0 NONE float yzw\n")
             SHOW_V0("xyzw", "xyzw"),
         {u, u, v, 0}},
        {SIGNATURE("// TEXCOORD 0 xy 0 NONE float xy\n// TEXCOORD 1 zw 0 NONE float zw\n")
             SHOW_V0("xyzw", "xyzw"),
         {u, v, u, v}},
        {SIGNATURE("// TEXCOORD 0 xyzw 0 NONE float zw\n") SHOW_V0("zw", "zwzw"), {0, 1, 0, 1}},
        {SHOW_V0("yz", "yzyz"), {v, 0, v, 0}},
        {"ps_4_0\ndcl_input_ps_siv linear noperspective v0.zw, position\ndcl_output o0.xyzw\n"
         "mov o0.xyzw, v0.zwzw\nret\n",
         {0, 1, 0, 1}},
        {"ps_3_0\ndcl_texcoord0 v0.xy\ndcl_texcoord1 v0.zw\nmov oC0, v0\n", {u, v, u, v}},
        {"ps_3_0\ndcl_texcoord0 v0.yzw\nmov oC0, v0.yzww\n", {v, 0, 1, 1}},
    };
    for (uint32_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        scene *s = open_scene(NULL, 4, FLOAT4, 0);
        s->desc.vertex.shader = NULL;
        if (i % 2) /* Blending takes it through the rasterizer. */
            use_additive_blend(s);
        use_shader(s, cases[i / 2].listing);
        draw(s);
        for (uint32_t c = 0; c < 4; c++)
            assert_exactly(texel_at(s->desc.targets[0], 1, 2, 0).f[c], cases[i / 2].expected[c]);
        close_scene(s);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(inputs_are_interpolated_with_and_without_perspective),
        cmocka_unit_test(constant_inputs_keep_the_leading_vertex_bits_through_clipping),
        cmocka_unit_test(inputs_are_taken_where_the_shader_asks),
        cmocka_unit_test(helpers_give_derivatives_at_edges),
        cmocka_unit_test(input_coverage_ignores_depth_but_not_the_sample_mask),
        cmocka_unit_test(alpha_and_the_output_mask_drop_samples),
        cmocka_unit_test(a_pixel_shader_alone_covers_every_sample),
        cmocka_unit_test(a_pixel_shader_alone_gets_uv_wherever_an_input_is_packed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
