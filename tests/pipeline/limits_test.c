/* The rows of docs/limits.md for contexts and jobs: each works at its limit, and not past it. */
#include <math.h>
#include <stdio.h>

#include "base/context.h"
#include "pipeline/scene.h"
#include "texture/view.h"

#define FLOAT1 WEFT_FORMAT_R32_FLOAT
#define FLOAT4 WEFT_FORMAT_R32G32B32A32_FLOAT
#define MIB (UINT64_C(1) << 20)

static void memory_is_limited_to_16_gib_by_default(void **state) {
    (void)state;
    weft_context *context = open_context(NULL);
    assert_int_equal(weft_context_describe(context)->memory_limit, 16384 * MIB);
    weft_texture *texture;
    weft_texture_desc desc = {.format = FLOAT4, .width = 16384, .height = 16384, .slices = 5};
    assert_int_equal(weft_texture_create(context, &desc, &texture, NULL), WEFT_ERROR_MEMORY);
    close_context(context);
}

/* Each thread of one group goes `turns` times round a loop that makes one atomic. */
static weft_status run_turns(scene *s, uint32_t threads, uint32_t turns) {
    char listing[512];
    snprintf(listing, sizeof listing,
             "cs_5_0\ndcl_uav_raw u0\ndcl_temps 1\ndcl_thread_group %u, 1, 1\nloop\n"
             "atomic_iadd u0, l(0), l(1)\niadd r0.x, r0.x, l(1)\nieq r0.y, r0.x, l(%u)\n"
             "breakc_nz r0.y\nendloop\nret\n",
             threads, turns);
    use_shader(s, listing);
    return weft_dispatch(&(weft_dispatch_desc){s->compute, {1, 1, 1}}, NULL);
}

/* A turn costs 64 steps for the atomic, and fewer than 16 for the rest. */
static void a_loop_has_20_million_steps_by_default_and_fewer_in_a_large_group(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 1, FLOAT1, 0);
    assert_int_equal(weft_context_describe(s->context)->step_budget, 20000000);
    close_scene(s);
    s = open_scene(&(weft_context_desc){.step_budget = 64000}, 1, FLOAT1, 0);
    static const uint32_t cases[][2] = {{1, 1}, {256, 1}, {257, 2}, {512, 2}, {513, 4}, {1024, 4}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(run_turns(s, cases[i][0], 800 / cases[i][1]), WEFT_OK);
        assert_int_equal(run_turns(s, cases[i][0], 1000 / cases[i][1]), WEFT_ERROR_BUDGET);
    }
    close_scene(s);
}

/* Gives its four words: how many groups ran, and the largest number on each axis. */
static const uint32_t *use_group_counter(scene *s) {
    weft_view *buffer = add_texture(s, (weft_texture_desc){WEFT_SHAPE_BUFFER, .width = 16});
    weft_bindings *bindings = use_shader(s, "cs_5_0\ndcl_uav_raw u0\ndcl_input vThreadGroupID.xyz\n"
                                            "dcl_thread_group 1, 1, 1\natomic_iadd u0, l(0), l(1)\n"
                                            "atomic_umax u0, l(4), vThreadGroupID.x\n"
                                            "atomic_umax u0, l(8), vThreadGroupID.y\n"
                                            "atomic_umax u0, l(12), vThreadGroupID.z\nret\n");
    assert_ok(weft_bind_uav(bindings, 0, buffer, NULL, &error));
    return (const uint32_t *)buffer->texture->data;
}

static void a_context_has_up_to_256_threads(void **state) {
    (void)state;
    weft_context *context;
    assert_int_equal(weft_context_create(&(weft_context_desc){.threads = 257}, &context, NULL),
                     WEFT_ERROR_LIMIT);
    scene *s = open_scene(&(weft_context_desc){.threads = 256}, 512, FLOAT1, 0);
    s->desc.mesh.instances = 3;
    use_additive_blend(s);
    draw_cover(s, 0, 1);
    FOR_EACH_SAMPLE (s, 1)
        assert_exactly(red_at(s, x, y, plane), 3);
    const uint32_t *counts = use_group_counter(s);
    assert_ok(weft_dispatch(&(weft_dispatch_desc){s->compute, {300, 300, 1}}, &error));
    assert_int_equal(counts[0], 300 * 300);
    close_scene(s);
}

/* What is still held after a draw of `points` through a geometry shader that declares many
 * vertices. */
static size_t kept_after(uint64_t memory_limit, uint32_t points) {
    scene *s =
        open_scene(&(weft_context_desc){.threads = 1, .memory_limit = memory_limit}, 1, FLOAT1, 0);
    use_shader(s, "gs_5_0\ndcl_inputprimitive point\ndcl_stream m0\ndcl_outputtopology pointlist\n"
                  "dcl_output o0.x\ndcl_maxout 1024\ndcl_gsinstances 32\nret\n");
    s->desc.mesh = (weft_mesh){WEFT_TOPOLOGY_POINT_LIST, points};
    draw(s);
    size_t held = s->context->memory_used;
    weft_context_drop_caches(s->context);
    size_t kept = held - s->context->memory_used;
    close_scene(s);
    return kept;
}

/* Each point takes a bin set, with room for 32 * 1,024 vertices of 36 bytes: 1.125 MiB. */
static void little_memory_is_kept_between_draws(void **state) {
    (void)state;
    assert_in_range(kept_after(0, 14), 15 * MIB, 17 * MIB);
    assert_int_equal(kept_after(0, 16), 0);
    assert_in_range(kept_after(64 * MIB, 6), 6 * MIB, 8 * MIB);
    assert_int_equal(kept_after(64 * MIB, 8), 0);
}

static void a_draw_has_up_to_16384_pixels_a_side(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 1, FLOAT1, 0);
    const weft_program passthrough = s->desc.vertex;
    use_cover(s, 0, (weft_vec4){0});
    use_shader(s, "ps_4_0\ndcl_input_ps_siv linear noperspective v0.xy, position\n"
                  "dcl_output o0.x\nadd o0.x, v0.x, v0.y\n");
    for (uint32_t i = 0; i < 6; i++) { /* Across and down, by each of the three routes. */
        uint32_t width = i % 2 ? 16384 : 1, height = 16384 / width;
        s->desc.targets[0] =
            add_texture(s, (weft_texture_desc){.format = FLOAT1, .width = width, .height = height});
        s->desc.vertex = i < 2 ? passthrough : (weft_program){0};
        s->desc.blend.targets[0].unwritten_channels = i < 4 ? 2 : 0;
        draw(s);
        for (uint32_t n = 0; n < 16384; n++)
            assert_exactly(red_at(s, n % width, n % height, 0), n + 1);
    }
    REFUSED((d.targets[0] = NULL, d.width = 16385, d.height = 1), "16384");
    REFUSED((d.targets[0] = NULL, d.width = 1, d.height = UINT32_MAX), "16384");
    weft_texture_desc buffer = {WEFT_SHAPE_BUFFER, FLOAT1, .width = 4 * 16385};
    REFUSED(d.targets[0] = add_texture(s, buffer), "16384");
    close_scene(s);
}

/* targets_test.c draws to eight targets. */
static void a_draw_has_up_to_16_viewports_and_scissors(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 32, FLOAT1, 0);
    weft_viewport viewports[16];
    weft_rect scissors[16];
    for (int32_t i = 0; i < 16; i++) {
        viewports[i] = (weft_viewport){(float)i, 0, 1, 2};
        scissors[i] = (weft_rect){0, i % 2, 32, i % 2 + 1};
    }
    s->desc.raster = (weft_raster_state){
        .viewport_count = 16, .viewports = viewports, .scissor_count = 16, .scissors = scissors};
    use_shader(s, "vs_5_0\ndcl_input v0.xyzw\ndcl_input v1.xyzw\ndcl_input_sgv v2.x, instance_id\n"
                  "dcl_output_siv o0.xyzw, position\ndcl_output o1.xyzw\n"
                  "dcl_output_siv o2.x, viewport_array_index\n"
                  "mov o0.xyzw, v0.xyzw\nmov o1.xyzw, v1.xyzw\nmov o2.x, v2.x\nret\n");
    use_additive_blend(s);
    s->desc.mesh.instances = 17; /* The last is out of range, and so takes the first. */
    draw_cover(s, 0, 1);
    assert_picture(s, "2.1.1.1.1.1.1.1.. .1.1.1.1.1.1.1.1.");
    REFUSED(d.raster.viewport_count = 17, "at most 16");
    REFUSED(d.raster.scissor_count = 17, "at most 16");
    close_scene(s);
}

static void a_viewport_reaches_from_minus_32768_to_32767(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 2, FLOAT1, 0);
    s->desc.raster.viewports = &(weft_viewport){-32768, -32768, 65535, 65535};
    s->desc.raster.viewport_count = 1;
    draw_cover(s, 0, 1);
    assert_picture(s, "11 11");
    static const weft_viewport outside[] = {{-32769, 0, 1, 1}, {0, -32769, 1, 1},
                                            {1, 0, 32767, 1},  {0, 32767, 1, 1},
                                            {0, 0, -1, 1},     {0, 0, 1, INFINITY}};
    for (size_t i = 0; i < COUNT_OF(outside); i++)
        REFUSED(d.raster.viewports = &outside[i], "-32768 to 32767");
    close_scene(s);
}

#define DISTANCES_SHADER(more)                                                         \
    "vs_4_0\ndcl_input v0.xyzw\ndcl_input v1.xyzw\ndcl_output_siv o0.xyzw, position\n" \
    "dcl_output o1.xyzw\ndcl_output_siv o2.xyzw, clip_distance\n"                      \
    "dcl_output_siv o3.xyzw, cull_distance\n" more "mov o0.xyzw, v0.xyzw\n"            \
    "mov o1.xyzw, l(1.0, 1.0, 1.0, 1.0)\nmov o2.xyzw, v1.yyyy\nmov o2.w, v0.x\n"       \
    "mov o3.xyzw, v1.xyzw\nret\n"

static void a_vertex_has_up_to_8_clip_and_cull_distances(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 4, FLOAT1, 0);
    use_shader(s, DISTANCES_SHADER(""));
    use_cover(s, 0, (weft_vec4){{1, 1, 1, -1}});
    draw(s);
    assert_picture(s, "....");
    draw_cover(s, 0, 1);
    assert_picture(s, "..11");
    use_shader(s, DISTANCES_SHADER("dcl_output_siv o4.x, cull_distance\n"));
    REFUSED((void)d, "more than 8 clip and cull distances");
    close_scene(s);
}

static void cancel(void *context, double done) {
    (void)done;
    weft_context_cancel(context);
}

static void a_dispatch_has_up_to_65535_groups_on_each_axis(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 1, FLOAT1, 0);
    const uint32_t *counts = use_group_counter(s);
    for (uint32_t axis = 0; axis < 3; axis++) {
        weft_dispatch_desc desc = {s->compute, {1, 1, 1}};
        desc.groups[axis] = 65535;
        assert_ok(weft_dispatch(&desc, &error));
        desc.groups[axis] = 65536;
        assert_int_equal(weft_dispatch(&desc, NULL), WEFT_ERROR_LIMIT);
        desc.groups[axis] = 0;
        assert_ok(weft_dispatch(&desc, &error));
    }
    assert_memory_equal(counts, ((uint32_t[]){3 * 65535, 65534, 65534, 65534}), 16);
    close_scene(s);
}

/* Neither could be waited for, so an endless loop shows that each has started. */
static void the_largest_dispatch_and_invoke_start(void **state) {
    (void)state;
    scene *s = open_scene(&(weft_context_desc){.step_budget = 100}, 1, FLOAT1, 0);
    use_shader(s, "cs_5_0\ndcl_thread_group 1, 1, 1\nloop\nendloop\nret\n");
    weft_dispatch_desc dispatch = {s->compute, {65535, 65535, 65535}};
    assert_int_equal(weft_dispatch(&dispatch, NULL), WEFT_ERROR_BUDGET);
    weft_invoke_desc invoke = {s->compute, UINT32_MAX};
    assert_int_equal(weft_invoke(&invoke, NULL), WEFT_ERROR_BUDGET);
    invoke.count++;
    assert_int_equal(weft_invoke(&invoke, NULL), WEFT_ERROR_LIMIT);
    close_scene(s);
}

static void a_mesh_may_have_any_counts_and_offsets(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 2, FLOAT1, 0);
    use_cover(s, 0, (weft_vec4){{1}});
    weft_mesh *mesh = &s->desc.mesh;
    mesh->indices = (uint32_t[]){0x80000000, 0x80000001, 0x80000002};
    mesh->index_size = 4;
    static const int32_t outside[] = {0, -1, INT32_MAX - 2};
    for (size_t i = 0; i < COUNT_OF(outside); i++) {
        mesh->base_vertex = outside[i];
        draw(s);
        assert_picture(s, ".. ..");
    }
    mesh->base_vertex = INT32_MIN;
    draw(s);
    assert_picture(s, "11 11");

    mesh->indices = NULL;
    mesh->count = mesh->first = mesh->instances = mesh->first_instance = UINT32_MAX;
    s->elements[0].offset = s->elements[0].stride = UINT32_MAX;
    s->desc.progress = cancel;
    s->desc.user = s->context;
    for (mesh->topology = 0; mesh->topology <= WEFT_TOPOLOGY_TRIANGLE_FAN; mesh->topology++)
        assert_int_equal(weft_draw(&s->desc, NULL), WEFT_ERROR_CANCELLED);
    close_scene(s);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(memory_is_limited_to_16_gib_by_default),
        cmocka_unit_test(a_loop_has_20_million_steps_by_default_and_fewer_in_a_large_group),
        cmocka_unit_test(a_context_has_up_to_256_threads),
        cmocka_unit_test(little_memory_is_kept_between_draws),
        cmocka_unit_test(a_draw_has_up_to_16384_pixels_a_side),
        cmocka_unit_test(a_draw_has_up_to_16_viewports_and_scissors),
        cmocka_unit_test(a_viewport_reaches_from_minus_32768_to_32767),
        cmocka_unit_test(a_vertex_has_up_to_8_clip_and_cull_distances),
        cmocka_unit_test(a_dispatch_has_up_to_65535_groups_on_each_axis),
        cmocka_unit_test(the_largest_dispatch_and_invoke_start),
        cmocka_unit_test(a_mesh_may_have_any_counts_and_offsets),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
