/* Whatever writes a texture makes its decoded copies stale. R10G10B10A2 can be written, and viewed
 * as XR_BIAS, which fetches read from a decoded copy. */
#include "pipeline/scene.h"

#define WRITABLE WEFT_FORMAT_R10G10B10A2_UNORM
#define STORE_ONES                                           \
    "dcl_uav_typed_texture2d (unorm,unorm,unorm,unorm) u1\n" \
    "store_uav_typed u1.xyzw, l(0, 0, 0, 0), l(1.0, 1.0, 1.0, 1.0)\nret\n"

/* Each sets every bit of the one texel of the scene's target 0. */
typedef void writer_fn(scene *s);

static void by_clear(scene *s) {
    clear_to(s->desc.targets[0], 1);
}

static void by_triangle(scene *s) {
    draw_cover(s, 0, 1);
}

static void by_pixel_shader_alone(scene *s) {
    s->desc.vertex.shader = NULL;
    use_pixel_shader(s, "linear", "mov o0.xyzw, l(1.0, 1.0, 1.0, 1.0)\n");
    draw(s);
}

static void by_resolve(scene *s) {
    weft_view *source = add_target(s, WRITABLE, 4);
    clear_to(source, 1);
    assert_ok(weft_resolve(s->desc.targets[0], source, &error));
}

static void by_dispatch(scene *s) {
    weft_bindings *bindings = use_shader(s, "cs_5_0\ndcl_thread_group 1, 1, 1\n" STORE_ONES);
    assert_ok(weft_bind_uav(bindings, 1, s->desc.targets[0], NULL, &error));
    assert_ok(weft_dispatch(&(weft_dispatch_desc){s->compute, {1, 1, 1}}, &error));
}

static void by_pixel_shader_uav(scene *s) {
    weft_bindings *bindings = use_shader(s, "ps_5_0\n" STORE_ONES);
    assert_ok(weft_bind_uav(bindings, 1, s->desc.targets[0], NULL, &error));
    s->desc.targets[0] = add_target(s, WRITABLE, 0);
    draw_cover(s, 0, 0);
}

static float red_of(const weft_view *view) {
    weft_vec4 texel;
    assert_ok(weft_fetch(&(weft_fetch_desc){WEFT_FETCH_LD, view}, &(weft_fetch_input){0}, &texel,
                         &error));
    return texel.f[0];
}

static void fetches_see_what_each_kind_of_work_wrote(void **state) {
    (void)state;
    static writer_fn *const writers[] = {by_clear,   by_triangle, by_pixel_shader_alone,
                                         by_resolve, by_dispatch, by_pixel_shader_uav};
    for (size_t i = 0; i < COUNT_OF(writers); i++) {
        scene *s = open_scene(NULL, 1, WRITABLE, 0);
        const weft_view *decoded =
            add_view(s, s->desc.targets[0],
                     (weft_view_desc){.format = WEFT_FORMAT_R10G10B10_XR_BIAS_A2_UNORM});
        /* XR_BIAS is (code - 384) / 510. */
        assert_near(red_of(decoded), (0 - 384) / 510.0, 1e-6);
        writers[i](s);
        assert_near(red_of(decoded), (1023 - 384) / 510.0, 1e-6);
        close_scene(s);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fetches_see_what_each_kind_of_work_wrote),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
