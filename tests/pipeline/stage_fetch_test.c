/* ld, ld2dms and texldl in each stage, and one draw's targets as the next one's textures. */
#include "pipeline/scene.h"

#define FLOAT4 WEFT_FORMAT_R32G32B32A32_FLOAT

/* Leaves in r0 texel (2, 1) of t0 plus sample 3 of texel (1, 0) of t1, and their out-of-range
 * neighbours, which are zero. */
#define RESOURCES                                           \
    "dcl_resource_texture2d (float,float,float,float) t0\n" \
    "dcl_resource_texture2dms(4) (float,float,float,float) t1\ndcl_temps 2\n"
#define FETCHES                                                                     \
    "ld r0.xyzw, l(2, 1, 0, 0), t0.xyzw\n"                                          \
    "ld2dms r1.xyzw, l(1, 0, 0, 0), t1.xyzw, l(3)\nadd r0.xyzw, r0.xyzw, r1.xyzw\n" \
    "ld r1.xyzw, l(3, 1, 0, 0), t0.xyzw\nadd r0.xyzw, r0.xyzw, r1.xyzw\n"           \
    "ld2dms r1.xyzw, l(1, 0, 0, 0), t1.xyzw, l(4)\nadd r0.xyzw, r0.xyzw, r1.xyzw\n"
#define OUTPUTS "dcl_output_siv o0.xyzw, position\ndcl_output o1.xyzw\n"
#define EMIT(n) "mov o0.xyzw, v[" n "][0].xyzw\nmov o1.xyzw, r0.xyzw\nemit\n"

static void ld_and_ld2dms_work_in_every_stage(void **state) {
    (void)state;
    static const char *const listings[] = {
        "vs_4_1\ndcl_input v0.xyzw\n" OUTPUTS RESOURCES FETCHES
        "mov o0.xyzw, v0.xyzw\nmov o1.xyzw, r0.xyzw\nret\n",
        "gs_4_1\ndcl_input_siv v[3][0].xyzw, position\ndcl_inputprimitive triangle\n"
        "dcl_outputtopology trianglestrip\ndcl_maxout 3\n" OUTPUTS RESOURCES FETCHES EMIT("0")
            EMIT("1") EMIT("2") "ret\n",
        "ps_4_1\ndcl_output o0.xyzw\n" RESOURCES FETCHES "mov o0.xyzw, r0.xyzw\nret\n",
        "cs_5_0\ndcl_uav_typed_texture2d (float,float,float,float) u0\n"
        "dcl_thread_group 1, 1, 1\n" RESOURCES FETCHES
        "store_uav_typed u0.xyzw, l(1, 1, 0, 0), r0.xyzw\nret\n"};
    float plain[6 * 4], sampled[8 * 4];
    for (size_t i = 0; i < COUNT_OF(sampled); i++) {
        plain[i % COUNT_OF(plain)] = (float)(i % COUNT_OF(plain));
        sampled[i] = (float)(100 * i);
    }
    for (size_t i = 0; i < COUNT_OF(listings); i++) {
        scene *s = open_scene(NULL, 2, FLOAT4, 0);
        weft_view *t0 = add_texture(
            s, (weft_texture_desc){
                   .format = FLOAT4, .width = 3, .height = 2, .data = plain, .size = sizeof plain});
        weft_view *t1 = add_texture(s, (weft_texture_desc){.format = FLOAT4,
                                                           .width = 2,
                                                           .samples = 4,
                                                           .data = sampled,
                                                           .size = sizeof sampled});
        weft_bindings *bindings = use_shader(s, listings[i]);
        assert_ok(weft_bind_texture(bindings, 0, t0, &error));
        assert_ok(weft_bind_texture(bindings, 1, t1, &error));
        if (s->compute.shader) {
            assert_ok(weft_bind_uav(bindings, 0, s->desc.targets[0], NULL, &error));
            assert_ok(weft_dispatch(&(weft_dispatch_desc){s->compute, {1, 1, 1}}, &error));
        } else {
            draw_cover(s, 0, 0);
        }
        for (uint32_t c = 0; c < 4; c++)
            assert_exactly(texel_at(s->desc.targets[0], 1, 1, 0).f[c], 20 + c + 100 * (28 + c));
        close_scene(s);
    }
}

static void texldl_moves_vertices_in_vs_3_0(void **state) {
    (void)state;
    static const float mips[] = {0.25f, 0.25f, 0.25f, 0.25f, 1.25f};
    scene *s = open_scene(NULL, 8, WEFT_FORMAT_R32_FLOAT, 0);
    weft_bindings *bindings =
        use_shader(s, "vs_3_0\ndcl_position v0\ndcl_texcoord v1\ndcl_2d s0\ndcl_position o0\n"
                      "texldl r0, v1, s0\nadd o0.x, v0.x, r0.x\nmov o0.yzw, v0\n");
    use_shader(s, "ps_3_0\ndef c0, 1, 1, 1, 1\nmov oC0, c0\n");
    weft_view *heights = add_texture(s, (weft_texture_desc){.format = WEFT_FORMAT_R32_FLOAT,
                                                            .width = 2,
                                                            .height = 2,
                                                            .mips = 2,
                                                            .data = mips,
                                                            .size = sizeof mips});
    assert_ok(weft_bind_texture(bindings, 0, heights, &error));
    assert_ok(weft_bind_sampler(bindings, 0, &(weft_sampler){WEFT_FILTER_LINEAR}, &error));
    corner points[] = {corner_at(s, 0, 0, 0, 0), corner_at(s, 0, 1, 0, 0.5f),
                       corner_at(s, 0, 2, 0, 1)};
    s->desc.mesh.topology = WEFT_TOPOLOGY_POINT_LIST;
    draw_corners(s, points, 3);
    assert_picture(s, ".1...... ...1.... .....1..");
    close_scene(s);
}

/* Writes the colour, depth and stencil of sample cb0[0].x. */
static const char sample_reader[] =
    "ps_4_1\ndcl_constantbuffer cb0[1], immediateIndexed\n"
    "dcl_resource_texture2dms(0) (float,float,float,float) t0\n"
    "dcl_resource_texture2dms(0) (float,float,float,float) t1\n"
    "dcl_resource_texture2dms(0) (uint,uint,uint,uint) t2\n"
    "dcl_input_ps_siv linear noperspective v0.xy, position\ndcl_output o0.xyzw\ndcl_temps 2\n"
    "ftou r0.xyzw, v0.xyxy\n"
    "ld2dms o0.xw, r0.xyzw, t0.xxxx, cb0[0].x\nld2dms o0.y, r0.xyzw, t1.xxxx, cb0[0].x\n"
    "ld2dms r1.x, r0.xyzw, t2.yyyy, cb0[0].x\nutof o0.z, r1.x\nret\n";

static void check_edge(uint32_t samples, const weft_format depth_formats[3]) {
    scene *s = open_scene(NULL, 16, WEFT_FORMAT_R8G8B8A8_UNORM, samples);
    weft_view *color = s->desc.targets[0], *depth = add_target(s, depth_formats[0], samples);
    weft_view *inputs[] = {color, add_view(s, depth, (weft_view_desc){.format = depth_formats[1]}),
                           add_view(s, depth, (weft_view_desc){.format = depth_formats[2]})};
    s->desc.depth_stencil = depth;
    s->desc.depth =
        (weft_depth_stencil_state){.front.pass = WEFT_STENCIL_REPLACE, .stencil_reference = 42};
    /* Its edge runs through (0, 3) and (16, 14); depth is x / 64 + y / 128. */
    corner corners[] = {corner_at(s, 0, 3, 3 / 128.0f, 1), corner_at(s, 32, 25, 89 / 128.0f, 1),
                        corner_at(s, 0, 40, 40 / 128.0f, 1)};
    use_corners(s, corners, 3);
    weft_draw_desc edge = s->desc;
    weft_bindings *bindings = use_shader(s, sample_reader);
    for (uint32_t t = 0; t < 3; t++)
        assert_ok(weft_bind_texture(bindings, t, inputs[t], &error));
    s->desc = (weft_draw_desc){.pixel = s->desc.pixel, .targets = {add_target(s, FLOAT4, 0)}};
    clear_depth(depth, 1, 7);
    draw(s); /* Whatever the views decode now must not outlive the next draw. */
    assert_ok(weft_draw(&edge, &error));

    for (uint32_t sample = 0; sample < samples; sample++) {
        assert_ok(weft_bind_constants(bindings, 0, 0, &sample, sizeof sample, &error));
        draw(s);
        FOR_EACH_SAMPLE (s, 1) {
            double sx = x + 0.5 + standard_position(samples, sample)[0] / 16.0;
            double sy = y + 0.5 + standard_position(samples, sample)[1] / 16.0;
            bool is_covered = 16 * (sy - 3) > 11 * sx;
            weft_vec4 read = texel_at(s->desc.targets[0], x, y, plane);
            assert_exactly(read.f[0], is_covered);
            assert_near(read.f[1], is_covered ? sx / 64 + sy / 128 : 1, 1e-7);
            assert_exactly(read.f[2], is_covered ? 42 : 7);
        }
    }
    close_scene(s);
}

static void ld2dms_reads_back_every_sample_of_an_edge(void **state) {
    (void)state;
    FOR_EACH_SAMPLE_COUNT (samples) {
        check_edge(samples,
                   (weft_format[]){WEFT_FORMAT_D24_UNORM_S8_UINT, WEFT_FORMAT_R24_UNORM_X8_TYPELESS,
                                   WEFT_FORMAT_X24_TYPELESS_G8_UINT});
        check_edge(samples, (weft_format[]){WEFT_FORMAT_D32_FLOAT_S8X24_UINT,
                                            WEFT_FORMAT_R32_FLOAT_X8X24_TYPELESS,
                                            WEFT_FORMAT_X32_TYPELESS_G8X24_UINT});
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ld_and_ld2dms_work_in_every_stage),
        cmocka_unit_test(texldl_moves_vertices_in_vs_3_0),
        cmocka_unit_test(ld2dms_reads_back_every_sample_of_an_edge),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
