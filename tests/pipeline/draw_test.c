/* A draw as a whole: the same bits everywhere, bounded memory, failure, progress and refusals. */
#include <math.h>

#include "base/context.h"
#include "pipeline/scene.h"
#include "texture/view.h"

#define FLOAT4 WEFT_FORMAT_R32G32B32A32_FLOAT

static const char pass_geometry_shader[] =
    "gs_4_0\ndcl_input_siv v[3][0].xyzw, position\ndcl_input v[3][1].xyzw\n"
    "dcl_inputprimitive triangle\ndcl_outputtopology trianglestrip\n"
    "dcl_output_siv o0.xyzw, position\ndcl_output o1.xyzw\ndcl_maxout 3\n"
#define EMIT(n) "mov o0.xyzw, v[" n "][0].xyzw\nmov o1.xyzw, v[" n "][1].xyzw\nemit\n"
    EMIT("0") EMIT("1") EMIT("2") "ret\n";

enum { SOUP_CORNERS = 3 * 1500 };

/* Overlapping triangles in perspective, some of them clipped, with a texture, depth and stencil.
 * From variant 1 on it has four samples, and variant 2 adds all that takes another route. */
static scene *open_soup(const weft_context_desc *settings, uint32_t variant) {
    static corner corners[SOUP_CORNERS];
    uint32_t texels[64], samples = variant ? 4 : 1;
    rng random = {9};
    for (size_t i = 0; i < COUNT_OF(texels); i++)
        texels[i] = random_u32(&random);
    for (uint32_t i = 0; i < SOUP_CORNERS; i++) {
        float w = random_float(&random, 0.5f, 2), reach = i % 150 < 3 ? 1.5f : 0.12f;
        for (uint32_t c = 0; c < 4; c++) {
            const float *first = corners[i - i % 3].position;
            float centre = i % 3 ? first[c] / first[3] : random_float(&random, c == 2 ? 0 : -1, 1);
            corners[i].position[c] =
                c == 3 ? w : (centre + random_float(&random, -reach, reach)) * w;
            corners[i].value[c] = random_float(&random, 0, 1);
        }
    }
    scene *s = open_scene(settings, 150, FLOAT4, samples);
    weft_bindings *bindings = use_pixel_shader(
        s, variant == 2 ? "linear centroid" : "linear",
        variant == 2
            ? "dcl_sampler s0, mode_default\ndcl_resource_texture2d (float,float,float,float) t0\n"
              "sample r0.xyzw, v1.xyxx, t0.xyzw, s0\nlt r1.x, r0.x, l(0.3)\n"
              "discard_nz r1.x\nmul o0.xyzw, r0.xyzw, v1.xyzw\n"
            : "deriv_rtx r0.xyzw, v1.xyzw\nadd o0.xyzw, r0.xyzw, v1.xyzw\n");
    weft_view *texture = add_texture(s, (weft_texture_desc){.format = WEFT_FORMAT_R8G8B8A8_UNORM,
                                                            .width = 8,
                                                            .height = 8,
                                                            .data = texels,
                                                            .size = sizeof texels});
    assert_ok(weft_bind_texture(bindings, 0, texture, &error));
    s->desc.depth_stencil = add_target(s, WEFT_FORMAT_D24_UNORM_S8_UINT, samples);
    clear_depth(s->desc.depth_stencil, 1, 0);
    if (variant == 2) {
        use_shader(s, pass_geometry_shader);
        s->desc.depth.front.depth_fail = WEFT_STENCIL_INCR;
        s->desc.blend.targets[0].color =
            (weft_blend_equation){WEFT_BLEND_SRC_ALPHA, WEFT_BLEND_INV_SRC_ALPHA};
    }
    use_corners(s, corners, SOUP_CORNERS);
    return s;
}

static void assert_same_texture(const weft_view *a, const weft_view *b) {
    assert_true(memcmp(a->texture->data, b->texture->data, a->texture->size) == 0);
}

static void every_executor_and_thread_count_gives_the_same_bits(void **state) {
    (void)state;
    for (uint32_t variant = 0; variant < 3; variant++) {
        scene *first = open_soup(&(weft_context_desc){.threads = 1}, variant);
        draw(first);
        assert_true(red_at(first, 75, 75, 0) != 0);
        weft_context_desc settings;
        for (uint32_t i = 0; executor_settings(i, &settings); i++) {
            settings.threads = 4;
            scene *other = open_soup(&settings, variant);
            draw(other);
            assert_same_texture(first->desc.targets[0], other->desc.targets[0]);
            assert_same_texture(first->desc.depth_stencil, other->desc.depth_stencil);
            close_scene(other);
        }
        close_scene(first);
    }
}

static void each_allocation_may_fail(void **state) {
    (void)state;
    int countdown;
    weft_context_desc settings = failing_settings(&countdown);
    for (uint32_t variant = 0; variant < 3; variant++) {
        weft_status status = WEFT_ERROR_MEMORY;
        for (int allowed = 0; status != WEFT_OK; allowed++) {
            countdown = -1;
            scene *s = open_soup(&settings, variant);
            s->desc.mesh.count = 600;
            if (variant == 1)
                s->desc.vertex.shader = NULL;
            countdown = allowed;
            status = weft_draw(&s->desc, NULL);
            assert_int_equal(status, countdown < 0 ? WEFT_ERROR_MEMORY : WEFT_OK);
            close_scene(s);
        }
    }
}

typedef struct watcher {
    weft_context *context;
    double done, cancel_at;
    size_t most_memory;
} watcher;

static void watch(void *user, double done) {
    watcher *w = user;
    assert_true(done >= w->done && done <= 1);
    w->done = done;
    w->most_memory = MAX(w->most_memory, w->context->memory_used);
    if (done > w->cancel_at)
        weft_context_cancel(w->context);
}

static void a_huge_draw_reports_progress_in_bounded_memory_and_can_be_cancelled(void **state) {
    (void)state;
    scene *s = open_scene(&(weft_context_desc){.threads = 2}, 2, FLOAT4, 0);
    watcher w = {s->context, .cancel_at = 2};
    s->desc.progress = watch;
    s->desc.user = &w;
    s->desc.mesh.instances = 500000;
    draw_cover(s, 0, 1);
    assert_exactly(w.done, 1);
    assert_true(w.most_memory < 32 << 20);

    w = (watcher){s->context};
    s->desc.mesh.instances = UINT32_MAX;
    assert_int_equal(weft_draw(&s->desc, NULL), WEFT_ERROR_CANCELLED);
    assert_true(w.done < 0.001);
    s->desc.mesh.count = 2; /* Endless instances of nothing take no time. */
    draw(s);
    close_scene(s);
}

static void an_endless_loop_in_any_stage_fails_the_draw(void **state) {
    (void)state;
#define SPIN "loop\nendloop\nret\n"
    static const char *const listings[] = {
        "vs_4_0\n" SPIN, "ps_4_0\n" SPIN,
        "gs_4_0\ndcl_inputprimitive triangle\ndcl_outputtopology pointlist\ndcl_maxout 1\n" SPIN};
    for (size_t i = 0; i < COUNT_OF(listings); i++) {
        scene *s = open_scene(&(weft_context_desc){.step_budget = 1000}, 128, FLOAT4, 0);
        use_shader(s, listings[i]);
        use_cover(s, 0, (weft_vec4){0});
        assert_int_equal(weft_draw(&s->desc, NULL), WEFT_ERROR_BUDGET);
        close_scene(s);
    }
}

static void bad_draws_are_refused_by_name(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 4, FLOAT4, 0);
    use_shader(s, pass_geometry_shader);
    draw_cover(s, 0, 0);
    weft_vertex_element element = s->elements[0];
    REFUSED(d.reserved[0] = 1, "reserved");
    REFUSED(d.vertex.shader = NULL, "needs a vertex shader");
    REFUSED(d.pixel = d.vertex, "given as the pixel shader");
    REFUSED(d.targets[0] = NULL, "width and a height");
    REFUSED((d.targets[0] = NULL, d.width = d.height = d.samples = 3), "3 samples");
    REFUSED(d.targets[2] = add_target(s, FLOAT4, 2), "target 2 has 2 samples");
    REFUSED(d.targets[1] = add_target(s, WEFT_FORMAT_BC1_UNORM, 0), "BC1_UNORM");
    REFUSED(d.targets[1] = add_texture(s, (weft_texture_desc){WEFT_SHAPE_BUFFER, .width = 4}),
            "no format");
    REFUSED(d.depth_stencil = d.targets[0], "not a depth format");
    REFUSED(d.mesh.topology = 65, "65 is not a topology");
    REFUSED(d.mesh.topology = WEFT_TOPOLOGY_LINE_LIST, "primitives of 3 vertices");
    REFUSED(d.mesh.indices = "", "2 or 4 bytes");
    REFUSED(d.mesh.elements = NULL, "NULL");
    REFUSED((element.format = WEFT_FORMAT_BC1_UNORM, d.mesh.elements = &element), "BC1_UNORM");
    REFUSED(d.raster.cull = 4, "cull mode");
    REFUSED(d.raster.scissor_count = 1, "NULL");
    REFUSED((d.raster.viewport_count = 1, d.raster.viewports = &(weft_viewport){NAN}),
            "viewport 0");
    REFUSED((d.raster.viewport_count = 1, d.raster.viewports = &(weft_viewport){.min_depth = 1}),
            "depths");
    REFUSED(d.depth.depth_compare = 9, "comparison");
    REFUSED(d.depth.back.pass = 9, "stencil operation");
    REFUSED(d.blend.targets[7].alpha.source = 12, "blend factor");
    REFUSED((d.targets[0] = add_target(s, WEFT_FORMAT_R8_UINT, 0),
             d.blend.targets[0].color.op = WEFT_BLEND_OP_MAX),
            "integers");
    REFUSED((d.targets[1] = add_target(s, FLOAT4, 0),
             d.blend.targets[0].color.source = WEFT_BLEND_SRC1_ALPHA),
            "dual-source");
    close_scene(s);
}

static void bad_clears_and_resolves_are_refused_by_name(void **state) {
    (void)state;
    weft_error error;
    scene *s = open_scene(NULL, 4, FLOAT4, 4);
    weft_view *source = s->desc.targets[0];
    assert_refusal(weft_clear(source, NULL, &error), &error, "a value");
    assert_refusal(weft_clear_depth_stencil(source, NULL, NULL, &error), &error, "depth format");
    assert_refusal(weft_resolve(source, source, &error), &error, "itself");
    assert_refusal(weft_resolve(add_target(s, FLOAT4, 2), source, &error), &error, "2 samples");
    assert_refusal(weft_resolve(add_target(s, WEFT_FORMAT_R8_UINT, 0), source, &error), &error,
                   "R8_UINT");
    s->size = 5;
    assert_refusal(weft_resolve(add_target(s, FLOAT4, 0), source, &error), &error, "5x5");
    close_scene(s);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_executor_and_thread_count_gives_the_same_bits),
        cmocka_unit_test(each_allocation_may_fail),
        cmocka_unit_test(a_huge_draw_reports_progress_in_bounded_memory_and_can_be_cancelled),
        cmocka_unit_test(an_endless_loop_in_any_stage_fails_the_draw),
        cmocka_unit_test(bad_draws_are_refused_by_name),
        cmocka_unit_test(bad_clears_and_resolves_are_refused_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
