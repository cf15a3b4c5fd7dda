/* Tiles of large triangles are drawn in the attachments themselves (pipeline/pixel/tile.h). They
 * must get the bits that buffered tiles do. */
#include "base/context.h"
#include "pipeline/pixel/tile.h"
#include "pipeline/scene.h"

enum { TRIANGLES = 3, ROUNDS = 150 };

static const weft_format color_formats[] = {
    WEFT_FORMAT_R8_UNORM,           WEFT_FORMAT_B5G6R5_UNORM,    WEFT_FORMAT_R8G8B8A8_UNORM,
    WEFT_FORMAT_R16G16B16A16_UNORM, WEFT_FORMAT_R32G32B32_FLOAT, WEFT_FORMAT_R32G32B32A32_FLOAT};
static const weft_format depth_formats[] = {
    WEFT_FORMAT_UNKNOWN,   WEFT_FORMAT_D16_UNORM, WEFT_FORMAT_D24_UNORM_S8_UINT,
    WEFT_FORMAT_D32_FLOAT, WEFT_FORMAT_D32_FLOAT, WEFT_FORMAT_D32_FLOAT_S8X24_UINT};
static const char *const bodies[] = {
    "mov o0.xyzw, v1.xyzw\n",
    "deriv_rtx_fine r0.xyzw, v1.xyzw\nmad o0.xyzw, r0.xyzw, l(9.0, 9.0, 9.0, 9.0), v1.wzyx\n",
    "lt r0.x, v1.x, v1.y\ndiscard_nz r0.x\nmov o0.xyzw, v1.xyzw\n",
    "dcl_output oDepth\nmov oDepth, v1.z\nmov o0.xyzw, v1.xyzw\n",
    "eval_snapped o0.xyzw, v1.xyzw, l(3, -5, 0, 0)\n",
    ("mov r0.xyzw, v1.xyzw\nloop\nge r0.w, r0.x, l(2.0)\nbreakc_nz r0.w\n"
     "add r0.x, r0.x, l(0.7)\nendloop\nmul o0.xyzw, r0.xyzx, l(0.3, 1.0, 1.0, 0.2)\n"),
    NULL};

#define PICK(random, items) (items)[random_below(random, COUNT_OF(items))]

typedef struct outcome {
    uint64_t digest;
    uint32_t direct_tiles, covered_regions;
} outcome;

/* Each is thick, and has an edge across the target. */
static void make_triangles(rng *random, corner corners[3 * TRIANGLES]) {
    for (corner *c = corners; c < corners + 3 * TRIANGLES; c += 3) {
        float flip = random_below(random, 2) ? 1 : -1, z = random_float(random, 0.1f, 0.9f);
        const float points[3][2] = {{-3, random_float(random, -1, 2)},
                                    {3, random_float(random, -1, 2)},
                                    {random_float(random, -1, 1), -6}};
        for (uint32_t i = 0; i < 3; i++) {
            float w = random_float(random, 0.5f, 2), depth = z + random_float(random, -0.1f, 0.1f);
            c[i] = (corner){{points[i][0] * w, points[i][1] * flip * w, depth * w, w}};
            for (uint32_t channel = 0; channel < 4; channel++)
                c[i].value[channel] = random_float(random, 0, 1);
        }
    }
}

static void choose_state(rng *random, scene *s, weft_rect *scissor) {
    weft_draw_desc *desc = &s->desc;
    desc->depth.depth_compare = random_below(random, 2) ? 0 : random_below(random, 9);
    desc->depth.no_depth_write = !random_below(random, 4);
    if (!random_below(random, 3)) {
        desc->depth.stencil_reference = 5;
        desc->depth.front = desc->depth.back =
            (weft_stencil_face){.compare = WEFT_COMPARE_GREATER, .pass = WEFT_STENCIL_INCR};
    }
    if (!random_below(random, 3))
        desc->blend.targets[0].color =
            (weft_blend_equation){WEFT_BLEND_SRC_ALPHA, WEFT_BLEND_INV_SRC_ALPHA};
    if (!random_below(random, 4))
        desc->blend.targets[0].unwritten_channels = 2;
    if (!random_below(random, 3)) {
        *scissor = (weft_rect){(int32_t)random_below(random, 30), (int32_t)random_below(random, 30),
                               (int32_t)(s->size - random_below(random, 9)),
                               (int32_t)(s->size - random_below(random, 9))};
        desc->raster.scissors = scissor;
        desc->raster.scissor_count = 1;
    }
}

static uint64_t add_to_digest(uint64_t digest, const scene *s, const weft_view *view) {
    size_t size = view ? (size_t)s->size * s->size * view->texel_bytes : 0;
    const uint8_t *bytes = view ? bytes_at(view, 0, 0, 0) : NULL;
    for (size_t i = 0; i < size; i++)
        digest = digest * 1099511628211u + bytes[i];
    return digest;
}

/* A sliver between the pixel centres of the diagonal draws nothing, but makes each tile buffered.
 */
static outcome draw_random_scene(weft_context_desc settings, uint32_t seed, bool has_sliver) {
    rng random = {seed};
    settings.threads = 1;
    uint32_t size = 70 + random_below(&random, 12);
    scene *s = open_scene(&settings, size, PICK(&random, color_formats), 0);
    clear_to(s->desc.targets[0], 0.25f);
    const char *body = PICK(&random, bodies);
    weft_format depth_format = PICK(&random, depth_formats);
    if (body)
        use_pixel_shader(s, "linear", body);
    else if (depth_format)
        s->desc.pixel.shader = NULL;
    if (depth_format) {
        s->desc.depth_stencil = add_target(s, depth_format, 0);
        clear_depth(s->desc.depth_stencil, 0.7f, 3);
    }
    weft_rect scissor;
    choose_state(&random, s, &scissor);
    corner corners[3 * TRIANGLES + 3];
    make_triangles(&random, corners);
    for (uint32_t i = 0; i < 3; i++)
        corners[3 * TRIANGLES + i] =
            corner_at(s, i ? 90 : 0, i ? 90.2f + 0.1f * (float)i : 0.3f, 0.5f, 1);
    draw_corners(s, corners, 3 * (TRIANGLES + has_sliver));

    const tile *t = ((const workspace *)s->context->workspace)->workers[0].tile.items;
    outcome result = {
        add_to_digest(add_to_digest(0, s, s->desc.targets[0]), s, s->desc.depth_stencil),
        t->direct_tiles, t->covered_regions};
    close_scene(s);
    return result;
}

static void direct_tiles_get_the_bits_of_buffered_ones(void **state) {
    (void)state;
    weft_context_desc settings;
    for (uint32_t executor = 0; executor_settings(executor, &settings); executor++) {
        uint32_t covered_regions = 0;
        for (uint32_t seed = ROUNDS * executor; seed < ROUNDS * (executor + 1); seed++) {
            outcome direct = draw_random_scene(settings, seed + 1, false);
            outcome buffered = draw_random_scene(settings, seed + 1, true);
            assert_true(direct.direct_tiles > 0);
            assert_int_equal(buffered.direct_tiles, 0);
            if (direct.digest != buffered.digest)
                fail_test("scene %u differs on executor %u", seed + 1, executor);
            covered_regions += direct.covered_regions;
        }
        assert_true(covered_regions > ROUNDS);
    }
}

/* Tiles with few primitives are streamed, so the triangles are drawn one by one or all at once. */
static uint64_t draw_large_scene(weft_context_desc settings, uint32_t seed, bool streams) {
    rng random = {seed};
    settings.threads = 1;
    scene *s = open_scene(&settings, 752, WEFT_FORMAT_R8G8B8A8_UNORM, 0);
    clear_to(s->desc.targets[0], 0.25f);
    use_pixel_shader(s, "linear", bodies[0]);
    s->desc.depth_stencil =
        add_target(s, seed % 2 ? WEFT_FORMAT_D32_FLOAT : WEFT_FORMAT_D24_UNORM_S8_UINT, 0);
    clear_depth(s->desc.depth_stencil, 0.7f, 3);
    corner corners[6 * TRIANGLES]; /* Each comes three times, of which two fail the depth test. */
    make_triangles(&random, corners + 3 * TRIANGLES);
    uint32_t streamed_tiles = 0;
    for (uint32_t i = 0; i < TRIANGLES; i++) {
        for (uint32_t n = 0; n < 9; n++)
            corners[n] = corners[3 * (TRIANGLES + i) + n % 3];
        draw_corners(s, corners, streams ? 3 : 9);
        const tile *t = ((const workspace *)s->context->workspace)->workers[0].tile.items;
        streamed_tiles += t->streamed_tiles;
    }
    assert_int_equal(streamed_tiles > 0, streams);
    uint64_t digest = add_to_digest(0, s, s->desc.targets[0]);
    digest = add_to_digest(digest, s, s->desc.depth_stencil);
    close_scene(s);
    return digest;
}

static void streamed_tiles_get_the_bits_of_cached_ones(void **state) {
    (void)state;
    weft_context_desc settings;
    for (uint32_t executor = 0; executor_settings(executor, &settings); executor++)
        for (uint32_t seed = 2 * executor + 1; seed <= 2 * executor + 2; seed++)
            assert_int_equal(draw_large_scene(settings, seed, true),
                             draw_large_scene(settings, seed, false));
}

/* The target is large enough to be streamed, and its last rectangles are cut on both sides. */
static void a_streamed_screen_has_each_pixel_in_its_place(void **state) {
    (void)state;
    enum { WIDTH = 1040, HEIGHT = 510 };
    weft_context_desc settings;
    for (uint32_t executor = 0; executor_settings(executor, &settings); executor++) {
        scene *s = open_scene(&settings, 4, WEFT_FORMAT_R32_FLOAT, 0);
        s->desc.targets[0] = add_texture(
            s,
            (weft_texture_desc){.format = WEFT_FORMAT_R32_FLOAT, .width = WIDTH, .height = HEIGHT});
        s->desc.vertex.shader = NULL;
        use_shader(s, "ps_4_0\ndcl_input_ps_siv linear noperspective v0.xy, position\n"
                      "dcl_output o0.x\nmad o0.x, v0.y, l(2048.0), v0.x\n");
        draw(s);
        for (uint32_t y = 0; y < HEIGHT; y++) {
            const float *row = (const float *)bytes_at(s->desc.targets[0], 0, y, 0);
            for (uint32_t x = 0; x < WIDTH; x++)
                if (row[x] != (float)(2048 * y + x) + 1024.5f)
                    fail_test("executor %u has %f at (%u, %u)", executor, row[x], x, y);
        }
        close_scene(s);
    }
}

/* The loop would not end for a pixel outside the triangle, where the value is below -0.04. */
static void a_shader_that_loops_sees_only_quads_with_coverage(void **state) {
    (void)state;
    scene *s = open_scene(&(weft_context_desc){.step_budget = 10000}, 64, WEFT_FORMAT_R32_FLOAT, 0);
    use_pixel_shader(s, "linear",
                     "loop\nge r0.x, v1.x, l(-0.04)\nbreakc_nz r0.x\nendloop\n"
                     "mov o0.xyzw, l(1.0, 1.0, 1.0, 1.0)\n");
    const corner corners[] = {corner_at(s, 0, 0, 0, 1), corner_at(s, 64, 0, 0, 0),
                              corner_at(s, 0, 64, 0, 0)};
    draw_corners(s, corners, 3);
    assert_exactly(red_at(s, 30, 32, 0), 1);
    close_scene(s);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(direct_tiles_get_the_bits_of_buffered_ones),
        cmocka_unit_test(streamed_tiles_get_the_bits_of_cached_ones),
        cmocka_unit_test(a_streamed_screen_has_each_pixel_in_its_place),
        cmocka_unit_test(a_shader_that_loops_sees_only_quads_with_coverage),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
