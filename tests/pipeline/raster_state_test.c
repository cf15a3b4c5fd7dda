/* Culling, clipping, viewports, scissors and depth bias. */
#include <math.h>

#include "pipeline/scene.h"

#define FLOAT1 WEFT_FORMAT_R32_FLOAT

static void culling_and_facing_follow_the_winding(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 2, FLOAT1, 0);
    use_pixel_shader(s, "linear",
                     "dcl_input_ps_sgv constant v2.x, is_front_face\n"
                     "movc o0.xyzw, v2.xxxx, l(1.0, 1.0, 1.0, 1.0), l(2.0, 2.0, 2.0, 2.0)\n");
    corner corners[] = {corner_at(s, 0, 0, 0, 0),    corner_at(s, 1.5f, 0, 0, 0),
                        corner_at(s, 0, 1.5f, 0, 0), corner_at(s, 1, 0, 0, 0),
                        corner_at(s, 1, 1.5f, 0, 0), corner_at(s, 2.5f, 0, 0, 0)};
    static const char *const pictures[2][4] = {{"12", "12", ".2", "1."}, {"21", "21", "2.", ".1"}};
    for (uint32_t i = 0; i < 16; i++) {
        s->desc.raster.cull = i % 4;
        s->desc.raster.front_is_counterclockwise = i / 4 % 2;
        s->desc.raster.depth_bias = (int32_t)i / 8; /* which takes the general route */
        clear_to(s->desc.targets[0], 0);
        draw_corners(s, corners, 6);
        assert_picture(s, pictures[i / 4 % 2][i % 4]);
    }
    close_scene(s);
}

/* A strip over the target, whose depth and value each run from left to right. */
static void draw_ramp(scene *s, float left_z, float right_z, float left, float right) {
    static corner corners[4];
    for (uint32_t i = 0; i < 4; i++)
        corners[i] = corner_at(s, (float)(i % 2 * s->size), (float)((i >> 1) * s->size),
                               i % 2 ? right_z : left_z, i % 2 ? right : left);
    s->desc.mesh.topology = WEFT_TOPOLOGY_TRIANGLE_STRIP;
    clear_to(s->desc.targets[0], 0);
    draw_corners(s, corners, 4);
}

/* Only a wireframe shows it. */
static void a_triangle_with_no_area_faces_back(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 4, WEFT_FORMAT_R32_FLOAT, 0);
    corner flat[] = {corner_at(s, 0, 1.5f, 0, 1), corner_at(s, 4, 1.5f, 0, 1),
                     corner_at(s, 2, 1.5f, 0, 1)};
    for (int round = 0; round < 4; round++) {
        bool culls_back = round & 1;
        s->desc.raster = (weft_raster_state){.cull = culls_back ? WEFT_CULL_BACK : WEFT_CULL_FRONT,
                                             .front_is_counterclockwise = round & 2,
                                             .wireframe = true};
        clear_to(s->desc.targets[0], 0);
        draw_corners(s, flat, COUNT_OF(flat));
        assert_exactly(red_at(s, 1, 1, 0), culls_back ? 0 : 1);
    }
    close_scene(s);
}

static void depth_is_clipped_or_else_clamped(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 8, FLOAT1, 0);
    draw_ramp(s, -0.5f, 1.5f, 0.5f, 8.5f);
    assert_picture(s, "..3456.. ..3456..");
    s->desc.raster.no_depth_clip = true;
    s->desc.raster.viewports = &(weft_viewport){0, 0, 8, 8, 0.25f, 0.75f};
    s->desc.raster.viewport_count = 1;
    s->desc.depth_stencil = add_target(s, WEFT_FORMAT_D32_FLOAT, 0);
    clear_depth(s->desc.depth_stencil, 1, 0);
    draw_ramp(s, -0.5f, 1.5f, 0.5f, 8.5f);
    assert_picture(s, "12345678");
    for (uint32_t x = 0; x < 8; x++)
        assert_exactly(texel_at(s->desc.depth_stencil, x, 3, 0).f[0],
                       fmin(fmax((x + 0.5) / 8, 0.25), 0.75));
    close_scene(s);
}

static void distances_clip_and_cull(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 8, FLOAT1, 0);
#define DISTANCE_SHADER(kind)                                                          \
    "vs_4_0\ndcl_input v0.xyzw\ndcl_input v1.xyzw\ndcl_output_siv o0.xyzw, position\n" \
    "dcl_output o1.xyzw\ndcl_output_siv o2.xy, " kind "\nmov o0.xyzw, v0.xyzw\n"       \
    "mov o1.xyzw, l(1.0, 1.0, 1.0, 1.0)\nmov o2.x, v1.x\nadd o2.y, -v1.x, l(3.0)\nret\n"
    use_shader(s, DISTANCE_SHADER("clip_distance"));
    draw_ramp(s, 0, 0, -2, 6);
    assert_picture(s, "..111... ..111...");
    draw_ramp(s, 0, 0, 1, NAN);
    assert_picture(s, "........");
    use_shader(s, DISTANCE_SHADER("cull_distance"));
    draw_ramp(s, 0, 0, -2, 6);
    assert_picture(s, "11111111");
    draw_ramp(s, 0, 0, 1, NAN);
    assert_picture(s, "11111111");
    draw_ramp(s, 0, 0, -1, NAN);
    assert_picture(s, "........");
    draw_ramp(s, 0, 0, 4, 5);
    assert_picture(s, "........");
    close_scene(s);
}

static void the_viewport_scales_and_the_scissor_cuts(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 8, FLOAT1, 0);
    s->desc.raster.viewports = &(weft_viewport){2, 1, 4, 2};
    s->desc.raster.viewport_count = 1;
    draw_ramp(s, 0, 0, 0, 8);
    assert_picture(s, "........ ..1357.. ..1357.. ........");
    s->desc.raster.scissors = &(weft_rect){3, INT32_MIN, INT32_MAX, 2};
    s->desc.raster.scissor_count = 1;
    draw_ramp(s, 0, 0, 0, 8);
    assert_picture(s, "........ ...357.. ........");
    s->desc.raster.scissor_count = 0;
    s->desc.raster.viewports = &(weft_viewport){-30000, 0.75f, 30002.75f, 1.5f};
    s->desc.mesh.topology = WEFT_TOPOLOGY_TRIANGLE_LIST;
    clear_to(s->desc.targets[0], 0);
    draw_cover(s, 0, 1);
    assert_picture(s, ".... 11.. ....");
    close_scene(s);
}

static void depth_bias_follows_the_format_the_slope_and_the_clamp(void **state) {
    (void)state;
    static const struct {
        weft_format format;
        int32_t bias;
        float slope_scale, clamp;
        double added;
    } cases[] = {
        {WEFT_FORMAT_D16_UNORM, 100, 0, 0, 100 / 65535.0},
        {WEFT_FORMAT_D24_UNORM_S8_UINT, -4096, 0, 0, -4096 / 16777215.0},
        {WEFT_FORMAT_D32_FLOAT, 1 << 12, 0, 0, 0x1p-13}, /* the depth reaches 0.375 */
        {WEFT_FORMAT_D32_FLOAT, 0, 2, 0, 2 * 0.25 / 8},
        {WEFT_FORMAT_D32_FLOAT, 0, 2, 0.01f, 0.01},
        {WEFT_FORMAT_D32_FLOAT, 0, -2, -0.01f, -0.01},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        scene *s = open_scene(NULL, 8, FLOAT1, 0);
        s->desc.depth_stencil = add_target(s, cases[i].format, 0);
        s->desc.raster = (weft_raster_state){.depth_bias = cases[i].bias,
                                             .slope_scaled_depth_bias = cases[i].slope_scale,
                                             .depth_bias_clamp = cases[i].clamp};
        clear_depth(s->desc.depth_stencil, 1, 0);
        draw_ramp(s, 0.125f, 0.375f, 1, 1);
        FOR_EACH_SAMPLE (s, 1)
            assert_near(texel_at(s->desc.depth_stencil, x, y, plane).f[0],
                        0.125 + (x + 0.5) / 32 + cases[i].added, i ? 1e-7 : 1e-5);
        close_scene(s);
    }
}

static void huge_triangles_are_clipped_accurately(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 4, FLOAT1, 0);
    corner corners[] = {{{0, -1e30f, 0, 1}, {1}}, {{0, 1e30f, 0, 1}, {1}}, {{1e30f, 0, 0, 1}, {1}}};
    draw_corners(s, corners, 3);
    assert_picture(s, "..11 ..11 ..11 ..11");
    for (uint32_t c = 0; c < 4; c++) {
        corner broken[] = {corners[0], corners[1], corners[2]};
        broken[1].position[c] = NAN;
        clear_to(s->desc.targets[0], 0);
        draw_corners(s, broken, 3);
        assert_picture(s, ".... .... .... ....");
    }
    close_scene(s);
}

/* Nothing is promised of the picture, but it must stay within the scissor. */
static void any_position_is_safe(void **state) {
    (void)state;
    static corner corners[600];
    rng random = {4};
    scene *s = open_scene(NULL, 70, FLOAT1, 2);
    s->desc.depth_stencil = add_target(s, WEFT_FORMAT_D24_UNORM_S8_UINT, 2);
    s->desc.depth.depth_compare = WEFT_COMPARE_ALWAYS;
    for (uint32_t round = 0; round < 48; round++) {
        for (uint32_t i = 0; i < 4 * COUNT_OF(corners); i++) {
            corners[i / 4].position[i % 4] = bits_float(random_awkward_bits(&random));
            corners[i / 4].value[i % 4] = 1;
        }
        s->desc.mesh.topology = 1 + round % 6;
        s->desc.raster = (weft_raster_state){.wireframe = round / 6 & 1,
                                             .no_depth_clip = round / 6 & 2,
                                             .quadrilateral_lines = round / 6 & 4,
                                             .slope_scaled_depth_bias = (float)(round % 5),
                                             .scissor_count = 1,
                                             .scissors = &(weft_rect){1, 1, 67, 67}};
        draw_corners(s, corners, COUNT_OF(corners));
    }
    uint32_t drawn = 0;
    FOR_EACH_SAMPLE (s, 2) {
        bool is_drawn = red_at(s, x, y, plane) != 0;
        assert_false(is_drawn && (x < 1 || y < 1 || x >= 67 || y >= 67));
        drawn += is_drawn;
    }
    assert_true(drawn > 0);
    close_scene(s);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(culling_and_facing_follow_the_winding),
        cmocka_unit_test(a_triangle_with_no_area_faces_back),
        cmocka_unit_test(depth_is_clipped_or_else_clamped),
        cmocka_unit_test(distances_clip_and_cull),
        cmocka_unit_test(the_viewport_scales_and_the_scissor_cuts),
        cmocka_unit_test(depth_bias_follows_the_format_the_slope_and_the_clamp),
        cmocka_unit_test(huge_triangles_are_clipped_accurately),
        cmocka_unit_test(any_position_is_safe),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
