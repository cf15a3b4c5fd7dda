/* What a caller may do around a job: callbacks, cancelling, bindings and several contexts. */
#include <float.h>

#include "pipeline/scene.h"

#define FLOAT1 WEFT_FORMAT_R32_FLOAT

static void count_if_denormals_work(void *user, double done) {
    (void)done;
    volatile float least = FLT_MIN;
    int *counts = user;
    counts[least / 2 > 0]++;
}

static void progress_is_told_with_denormals_kept(void **state) {
    (void)state;
    scene *s = open_scene(&(weft_context_desc){.threads = 1}, 4, FLOAT1, 0);
    use_shader(s, "cs_5_0\ndcl_thread_group 1, 1, 1\nret\n");
    use_cover(s, 0, (weft_vec4){0});
    s->desc.progress = count_if_denormals_work;
    for (uint32_t route = 0; route < 3; route++) {
        int counts[2] = {0};
        s->desc.user = counts;
        if (route == 1)
            s->desc.vertex.shader = NULL;
        weft_dispatch_desc dispatch = {s->compute, {1, 1, 1}, count_if_denormals_work, counts};
        assert_ok(route == 2 ? weft_dispatch(&dispatch, &error) : weft_draw(&s->desc, &error));
        assert_int_equal(counts[false], 0);
        assert_true(counts[true] > 0);
    }
    close_scene(s);
}

static void cancel_on_event(void *user, const weft_trace_event *event) {
    (void)event;
    weft_context_cancel(user);
}

/* All the triangles are in one bin set and one tile, and so in one task. */
static void cancelling_stops_a_task_that_has_no_loop(void **state) {
    (void)state;
    scene *s = open_scene(&(weft_context_desc){.threads = 1}, 64, FLOAT1, 0);
    use_cover(s, 0, (weft_vec4){0});
    s->desc.mesh.instances = 1000;
    uint32_t shaded = 0;
    weft_trace_desc trace = {.found = &shaded, .on_event = cancel_on_event, .user = s->context};
    assert_int_equal(weft_trace_draw(&s->desc, &trace, NULL), WEFT_ERROR_CANCELLED);
    assert_int_equal(shaded, 1);
    close_scene(s);
}

static void null_empties_a_constant_buffer(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 1, FLOAT1, 0);
    weft_bindings *bindings = use_pixel_shader(
        s, "linear", "dcl_constantbuffer cb2[2], immediateIndexed\nmov o0.xyzw, cb2[1].xxxx\n");
    for (size_t size = 0; size <= 4; size += 4) {
        assert_ok(weft_bind_constants(bindings, 2, 16, &(float){3}, 4, &error));
        draw_cover(s, 0, 0);
        assert_picture(s, "3");
        assert_ok(weft_bind_constants(bindings, 2, 0, NULL, size, &error));
        draw(s);
        assert_picture(s, ".");
    }
    close_scene(s);
}

static void only_the_shaders_must_share_a_context(void **state) {
    (void)state;
    scene *s = open_scene(&(weft_context_desc){WEFT_ISA_PORTABLE, .threads = 3}, 4, FLOAT1, 0);
    scene *other = open_scene(&(weft_context_desc){.threads = 1}, 4, FLOAT1, 0);
    static const char reader[] = "dcl_resource_texture2d (float,float,float,float) t0\n"
                                 "ld o0.xyzw, v1.xyzw, t0.xyzw\n";
    use_pixel_shader(s, "linear", reader);
    weft_bindings *foreign = use_pixel_shader(other, "linear", reader);
    clear_to(other->desc.targets[0], 6);
    assert_ok(weft_bind_texture(foreign, 0, other->desc.targets[0], &error));
    s->desc.pixel.bindings = foreign;
    s->desc.targets[0] = add_target(other, FLOAT1, 0);
    draw_cover(s, 0, 0);
    assert_picture(s, "6666");
    REFUSED(d.pixel = other->desc.pixel, "different contexts");
    close_scene(s);
    close_scene(other);
}

static void a_missing_descriptor_or_shader_is_refused(void **state) {
    (void)state;
    weft_error error;
    const weft_trace_desc trace = {0};
    assert_refusal(weft_draw(NULL, &error), &error, "descriptor");
    assert_refusal(weft_dispatch(NULL, &error), &error, "descriptor");
    assert_refusal(weft_invoke(NULL, &error), &error, "descriptor");
    assert_refusal(weft_trace_draw(NULL, &trace, &error), &error, "descriptor");
    assert_refusal(weft_trace_dispatch(NULL, &trace, &error), &error, "descriptor");
    assert_refusal(weft_trace_invoke(NULL, &trace, &error), &error, "descriptor");
    assert_refusal(weft_trace_invoke(&(weft_invoke_desc){0}, NULL, &error), &error, "descriptor");
    assert_refusal(weft_dispatch(&(weft_dispatch_desc){0}, &error), &error, "compute shader");
    assert_refusal(weft_invoke(&(weft_invoke_desc){0}, &error), &error, "no shader");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(progress_is_told_with_denormals_kept),
        cmocka_unit_test(cancelling_stops_a_task_that_has_no_loop),
        cmocka_unit_test(null_empties_a_constant_buffer),
        cmocka_unit_test(only_the_shaders_must_share_a_context),
        cmocka_unit_test(a_missing_descriptor_or_shader_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
