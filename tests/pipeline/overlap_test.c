/* Jobs that reach one texture through two views. */
#include "pipeline/scene.h"

#define FLOAT1 WEFT_FORMAT_R32_FLOAT
#define FLOATS "(float,float,float,float) "

static weft_bindings *use_texture_reader(scene *s) {
    return use_pixel_shader(s, "linear",
                            "dcl_resource_texture2d " FLOATS "t3\nld o0.xyzw, v1.xyzw, t3.xyzw\n");
}

static void a_target_is_read_only_where_it_is_not_written(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 4, FLOAT1, 0);
    weft_view *whole = add_texture(
        s, (weft_texture_desc){.format = FLOAT1, .width = 8, .height = 8, .slices = 2, .mips = 2});
    weft_view *top = add_view(s, whole, (weft_view_desc){.mips = 1});
    weft_view *second_slice = add_view(s, whole, (weft_view_desc){.first_slice = 1});
    s->desc.targets[0] = add_view(s, whole, (weft_view_desc){.first_mip = 1, .slices = 1});
    weft_bindings *bindings = use_texture_reader(s);
    use_cover(s, 0, (weft_vec4){0});
    assert_ok(weft_bind_texture(bindings, 3, whole, &error));
    REFUSED((void)d, "ps_5_0 shader reads t3, which the draw also writes as target 0");
    for (uint32_t i = 0; i < 2; i++) {
        weft_view *other = i ? second_slice : top;
        clear_to(other, (float)i + 1);
        assert_ok(weft_bind_texture(bindings, 3, other, &error));
        draw(s);
        assert_exactly(red_at(s, 3, 3, 0), i + 1);
    }
    close_scene(s);
}

static void every_slot_of_a_range_counts(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 4, FLOAT1, 0);
    weft_bindings *bindings =
        use_shader(s, "ps_5_1\ndcl_resource_texture2d " FLOATS "T0[1:4], space=0\n"
                      "dcl_output o0.xyzw\nld o0.xyzw, l(0, 0, 0, 0), T0[3].xyzw\n");
    draw_cover(s, 0, 0);
    assert_ok(weft_bind_texture(bindings, 3, s->desc.targets[0], &error));
    REFUSED((void)d, "reads t3");
    assert_ok(weft_bind_texture(bindings, 3, NULL, &error));
    assert_ok(weft_bind_texture(bindings, 4, s->desc.targets[0], &error));
    REFUSED((void)d, "reads t4");
    assert_ok(weft_bind_texture(bindings, 4, NULL, &error));
    assert_ok(weft_bind_texture(bindings, 5, s->desc.targets[0], &error));
    draw(s);

    bindings = use_shader(s, "ps_5_1\ndcl_resource_texture2d " FLOATS "T0[9:*], space=2\n"
                             "dcl_uav_typed_texture2d " FLOATS "U0[0:*], space=3\n");
    weft_view *shared = add_target(s, FLOAT1, 0);
    assert_ok(weft_bind_texture_in_space(bindings, 2, 8, s->desc.targets[0], &error));
    assert_ok(weft_bind_texture_in_space(bindings, 1, 9, s->desc.targets[0], &error));
    assert_ok(weft_bind_texture_in_space(bindings, 2, 70000, shared, &error));
    assert_ok(weft_bind_uav_in_space(bindings, 3, 4, add_target(s, FLOAT1, 0), NULL, &error));
    draw(s);
    assert_ok(weft_bind_uav_in_space(bindings, 3, 500, shared, NULL, &error));
    REFUSED((void)d, "t70000.space2, which overlaps the ps_5_1 shader's u500.space3");
    assert_ok(weft_bind_texture_in_space(bindings, 2, UINT32_MAX, s->desc.targets[0], &error));
    REFUSED((void)d, "reads t4294967295.space2");
    close_scene(s);
}

/* XR_BIAS is read from a decoded copy, and its value is (code - 384) / 510. */
static void a_decoded_view_shows_what_a_later_slot_of_a_range_wrote(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 1, FLOAT1, 0);
    weft_view *codes = add_target(s, WEFT_FORMAT_R10G10B10A2_UINT, 0);
    weft_view *decoded =
        add_view(s, codes, (weft_view_desc){.format = WEFT_FORMAT_R10G10B10_XR_BIAS_A2_UNORM});
    weft_bindings *writer =
        use_shader(s, "cs_5_1\ndcl_uav_typed_texture2d (uint,uint,uint,uint) U0[0:2], space=0\n"
                      "dcl_thread_group 1, 1, 1\n"
                      "store_uav_typed U0[2].xyzw, l(0, 0, 0, 0), l(894, 0, 0, 0)\n");
    assert_ok(weft_bind_uav(writer, 2, codes, NULL, &error));
    assert_ok(weft_dispatch(&(weft_dispatch_desc){s->compute, {1, 1, 1}}, &error));
    assert_ok(weft_bind_texture(use_texture_reader(s), 3, decoded, &error));
    draw_cover(s, 0, 0);
    assert_exactly(red_at(s, 0, 0, 0), 1);
    close_scene(s);
}

static void depth_or_stencil_is_read_while_only_the_other_is_written(void **state) {
    (void)state;
    static const weft_format formats[][3] = {
        {WEFT_FORMAT_D24_UNORM_S8_UINT, WEFT_FORMAT_R24_UNORM_X8_TYPELESS,
         WEFT_FORMAT_X24_TYPELESS_G8_UINT},
        {WEFT_FORMAT_D32_FLOAT_S8X24_UINT, WEFT_FORMAT_R32_FLOAT_X8X24_TYPELESS,
         WEFT_FORMAT_X32_TYPELESS_G8X24_UINT}};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        scene *s = open_scene(NULL, 4, WEFT_FORMAT_R32G32_FLOAT, 0);
        weft_view *both = s->desc.depth_stencil = add_target(s, formats[i][0], 0);
        weft_view *depth = add_view(s, both, (weft_view_desc){.format = formats[i][1]});
        weft_view *stencil = add_view(s, both, (weft_view_desc){.format = formats[i][2]});
        weft_bindings *bindings = use_texture_reader(s);
        use_cover(s, 0, (weft_vec4){0});

        clear_depth(both, 1, 7);
        assert_ok(weft_bind_texture(bindings, 3, stencil, &error));
        draw(s);
        assert_int_equal(texel_at(s->desc.targets[0], 2, 2, 0).u[1], 7);
        REFUSED((d.depth.no_depth_write = true, d.depth.back.pass = WEFT_STENCIL_INCR), "reads t3");

        clear_depth(both, 1, 7);
        assert_ok(weft_bind_texture(bindings, 3, depth, &error));
        REFUSED((void)d, "reads t3");
        s->desc.depth.no_depth_write = true;
        s->desc.depth.front.pass = WEFT_STENCIL_INCR;
        draw(s);
        assert_exactly(red_at(s, 2, 2, 0), 1);
        assert_int_equal(texel_at(stencil, 2, 2, 0).u[1], 8);
        close_scene(s);
    }
}

static void a_target_cannot_be_another_target_or_a_uav(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 4, FLOAT1, 0);
    weft_view *top =
        add_texture(s, (weft_texture_desc){.format = FLOAT1, .width = 4, .height = 4, .mips = 2});
    weft_view *lower = add_view(s, top, (weft_view_desc){.first_mip = 1});
    weft_bindings *bindings = use_pixel_shader(
        s, "linear",
        "dcl_uav_typed_texture2d " FLOATS "u1\nstore_uav_typed u1.xyzw, l(0, 0, 0, 0), v1.xyzw\n"
        "mov o0.xyzw, v1.xyzw\n");
    assert_ok(weft_bind_uav(bindings, 1, top, NULL, &error));
    s->desc.targets[0] = lower;
    draw_cover(s, 0, 5);
    assert_exactly(texel_at(top, 0, 0, 0).f[0], 5);
    assert_exactly(texel_at(lower, 1, 1, 0).f[0], 5);
    REFUSED(d.targets[0] = top, "u1 overlaps target 0");
    REFUSED(d.targets[5] = lower, "target 5 overlaps target 0");
    REFUSED(d.depth_stencil = add_view(
                s, lower, (weft_view_desc){.format = WEFT_FORMAT_D32_FLOAT, .first_mip = 1}),
            "the depth-stencil view overlaps target 0");
    close_scene(s);
}

static void parts_of_a_buffer_overlap_by_their_bytes(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 4, FLOAT1, 0);
    weft_view *whole = add_texture(s, (weft_texture_desc){WEFT_SHAPE_BUFFER, .width = 32});
    s->desc.targets[0] =
        add_view(s, whole, (weft_view_desc){.format = FLOAT1, .first_element = 2, .elements = 2});
    weft_view_desc bytes = {.format = WEFT_FORMAT_R8_UNORM, .first_element = 16};
    s->desc.targets[1] = add_view(s, whole, bytes);
    draw_cover(s, 0, 0);
    bytes.first_element = 15;
    REFUSED(d.targets[1] = add_view(s, whole, bytes), "target 1 overlaps target 0");

    assert_ok(weft_bind_texture(use_texture_reader(s), 3, whole, &error));
    s->desc.targets[0] = s->desc.targets[1] = NULL;
    REFUSED(d.depth_stencil = add_view(s, whole, (weft_view_desc){.format = WEFT_FORMAT_D32_FLOAT}),
            "reads t3");
    close_scene(s);
}

#define COPY_T0_TO_U1                                                       \
    "dcl_resource_buffer " FLOATS "t0\ndcl_uav_typed_buffer " FLOATS "u1\n" \
    "dcl_temps 1\nld r0.xyzw, l(0, 0, 0, 0), t0.xyzw\n"                     \
    "store_uav_typed u1.xyzw, l(0, 0, 0, 0), r0.xyzw\n"

static weft_view *add_floats(scene *s, const weft_view *buffer, uint32_t first, uint32_t count) {
    return add_view(s, buffer,
                    (weft_view_desc){.format = FLOAT1, .first_element = first, .elements = count});
}

static void no_job_reads_a_texture_that_it_has_as_a_uav(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 1, FLOAT1, 0);
    weft_view *whole = add_texture(s, (weft_texture_desc){WEFT_SHAPE_BUFFER, .width = 16});
    weft_view *front = add_floats(s, whole, 0, 2), *back = add_floats(s, whole, 2, 2);
    weft_view *middle = add_floats(s, whole, 1, 2);
    weft_bindings *bindings = use_shader(s, "cs_5_0\ndcl_thread_group 1, 1, 1\n" COPY_T0_TO_U1);
    const weft_dispatch_desc dispatch = {s->compute, {1, 1, 1}};
    clear_to(front, 7);
    assert_ok(weft_bind_texture(bindings, 0, front, &error));
    assert_ok(weft_bind_texture(bindings, 1, back, &error)); /* not declared */
    assert_ok(weft_bind_uav(bindings, 1, back, NULL, &error));
    assert_ok(weft_dispatch(&dispatch, &error));
    assert_memory_equal(bytes_at(front, 0, 0, 0), ((float[]){7, 7, 7, 0}), 16);

    assert_ok(weft_bind_uav(bindings, 1, middle, NULL, &error));
    weft_error refusal;
    const char *words = "the cs_5_0 shader reads t0, which overlaps the cs_5_0 shader's u1";
    assert_refusal(weft_dispatch(&dispatch, &refusal), &refusal, words);
    assert_refusal(weft_invoke(&(weft_invoke_desc){s->compute, .count = 1}, &refusal), &refusal,
                   words);

    use_cover(s, 0, (weft_vec4){0});
    weft_bindings *pixel = use_shader(s, "ps_5_0\n" COPY_T0_TO_U1);
    assert_ok(weft_bind_texture(pixel, 0, front, &error));
    assert_ok(weft_bind_uav(pixel, 1, middle, NULL, &error));
    REFUSED((void)d, "ps_5_0 shader reads t0, which overlaps the ps_5_0 shader's u1");
    assert_ok(weft_bind_uav(pixel, 1, NULL, NULL, &error));
    weft_bindings *vertex = use_shader(s, "vs_5_0\n" COPY_T0_TO_U1);
    assert_ok(weft_bind_uav(vertex, 1, middle, NULL, &error));
    REFUSED((void)d, "ps_5_0 shader reads t0, which overlaps the vs_5_0 shader's u1");
    close_scene(s);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_target_is_read_only_where_it_is_not_written),
        cmocka_unit_test(every_slot_of_a_range_counts),
        cmocka_unit_test(a_decoded_view_shows_what_a_later_slot_of_a_range_wrote),
        cmocka_unit_test(depth_or_stencil_is_read_while_only_the_other_is_written),
        cmocka_unit_test(a_target_cannot_be_another_target_or_a_uav),
        cmocka_unit_test(parts_of_a_buffer_overlap_by_their_bytes),
        cmocka_unit_test(no_job_reads_a_texture_that_it_has_as_a_uav),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
