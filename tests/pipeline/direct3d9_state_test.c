/* Direct3D 9's render states, N7 to N13. tests/scripts/direct3d9-state.shader_test has more. */
#include <math.h>

#include "pipeline/scene.h"

static scene *open_direct3d9_scene(weft_format format, const weft_direct3d9_state *state) {
    scene *s = open_scene(NULL, 8, format, 0);
    use_shader(s, "vs_1_1\ndcl_position v0\ndcl_color v1\nmov oPos, v0\nmov oD0, v1\n");
    use_shader(s, "ps_1_1\nmov r0, v0\n");
    s->desc.direct3d9 = state;
    return s;
}

static bool passes(scene *s, float alpha) {
    clear_to(s->desc.targets[0], 0);
    use_cover(s, 0.5f, (weft_vec4){{1, 1, 1, alpha}});
    draw(s);
    return red_at(s, 3, 3, 0) == 1;
}

/* Less 1, a comparison's number has a bit each for less, equal and greater. */
static void the_alpha_test_compares_codes_of_8_bits(void **unused) {
    (void)unused;
    weft_direct3d9_state state = {.alpha_reference = 128 / 255.0f};
    scene *s = open_direct3d9_scene(WEFT_FORMAT_B5G6R5_UNORM, &state);
    for (uint32_t compare = WEFT_COMPARE_NEVER; compare <= WEFT_COMPARE_ALWAYS; compare++) {
        state.alpha_compare = (weft_compare)compare;
        for (uint32_t code = 127; code <= 129; code++)
            assert_int_equal(passes(s, ((float)code + 0.3f) / 255),
                             (compare - 1) >> (code - 127) & 1);
    }
    close_scene(s);
}

static void a_finer_target_has_a_finer_alpha_test(void **unused) {
    (void)unused;
    static const weft_format formats[] = {WEFT_FORMAT_R16G16B16A16_UNORM, WEFT_FORMAT_R32_FLOAT};
    weft_direct3d9_state state = {WEFT_COMPARE_GREATER, 128 / 255.0f};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        scene *s = open_direct3d9_scene(formats[i], &state);
        assert_true(passes(s, 128.3f / 255));
        assert_false(passes(s, 128 / 255.0f));
        close_scene(s);
    }
}

static void a_pixel_that_fails_writes_no_depth(void **unused) {
    (void)unused;
    weft_direct3d9_state state = {WEFT_COMPARE_GREATER, 0.5f};
    scene *s = open_direct3d9_scene(WEFT_FORMAT_R8G8B8A8_UNORM, &state);
    s->desc.depth_stencil = add_target(s, WEFT_FORMAT_D32_FLOAT, 0);
    clear_depth(s->desc.depth_stencil, 1, 0);
    assert_false(passes(s, 0.25f));
    assert_exactly(texel_at(s->desc.depth_stencil, 3, 3, 0).f[0], 1);
    assert_true(passes(s, 0.75f));
    assert_exactly(texel_at(s->desc.depth_stencil, 3, 3, 0).f[0], 0.5);
    close_scene(s);
}

static double table_fog(const weft_direct3d9_state *state, double distance) {
    double density = distance * state->fog_density;
    if (state->fog == WEFT_FOG_LINEAR)
        return fmin(fmax((state->fog_end - distance) / (state->fog_end - state->fog_start), 0), 1);
    return exp(state->fog == WEFT_FOG_EXP ? -density : -density * density);
}

static void table_fog_follows_its_formulas(void **unused) {
    (void)unused;
    weft_direct3d9_state state = {.fog_color = {0.25f, 1, 0}, 0.3f, 1.9f, 0.8f};
    scene *s = open_direct3d9_scene(WEFT_FORMAT_R32G32B32A32_FLOAT, &state);
    for (uint32_t round = 0; round < 3 * 2 * 5; round++) {
        state.fog = (weft_fog_mode)(WEFT_FOG_EXP + round % 3);
        state.fog_uses_depth = round / 3 % 2;
        uint32_t step = round / 6;
        float depth = 0.1f + 0.2f * (float)step, w = 2.5f * depth;
        use_cover(s, depth, (weft_vec4){{1, 0, 0.5f, 0.75f}});
        for (uint32_t i = 0; i < 3 * 4; i++)
            s->cover[i / 4].position[i % 4] *= w;
        draw(s);
        double f = table_fog(&state, state.fog_uses_depth ? depth : w);
        weft_vec4 color = texel_at(s->desc.targets[0], 4, 4, 0);
        assert_near(color.f[0], f + 0.25 * (1 - f), 1e-6);
        assert_near(color.f[1], 1 - f, 1e-6);
        assert_near(color.f[2], 0.5 * f, 1e-6);
        assert_exactly(color.f[3], 0.75);
    }
    close_scene(s);
}

static void the_last_16_bit_index_may_be_a_vertex(void **unused) {
    (void)unused;
    static corner corners[UINT16_MAX + 1];
    static const uint16_t indices[] = {0, 1, UINT16_MAX};
    weft_direct3d9_state state = {0};
    scene *s = open_direct3d9_scene(WEFT_FORMAT_R32_FLOAT, &state);
    use_cover(s, 0, (weft_vec4){{1}});
    for (size_t i = 0; i < COUNT_OF(indices); i++)
        corners[indices[i]] = s->cover[i];
    use_corners(s, corners, COUNT_OF(corners));
    s->desc.mesh.count = COUNT_OF(indices);
    s->desc.mesh.indices = indices;
    s->desc.mesh.index_size = sizeof *indices;
    draw(s);
    assert_exactly(red_at(s, 3, 3, 0), 0);
    state.no_strip_cuts = true;
    draw(s);
    assert_exactly(red_at(s, 3, 3, 0), 1);
    close_scene(s);
}

static void keep_rule(void *rule, const weft_error *warning) {
    memcpy(rule, warning->rule, sizeof warning->rule);
}

static void state_that_a_model_ignores_is_a_warning(void **unused) {
    (void)unused;
    weft_direct3d9_state state = {.fog = WEFT_FOG_LINEAR, .fog_end = 0.5f};
    scene *s = open_direct3d9_scene(WEFT_FORMAT_R32_FLOAT, &state);
    weft_error warning = {0};
    s->desc.warn = keep_rule;
    s->desc.user = warning.rule;
    assert_false(passes(s, 1));
    assert_string_equal(warning.rule, "");
    use_shader(s, "ps_3_0\ndcl_color v0\nmov oC0, v0\n");
    assert_true(passes(s, 1));
    assert_string_equal(warning.rule, "N8");
    state = (weft_direct3d9_state){.projected_stages = 1};
    assert_true(passes(s, 1));
    assert_string_equal(warning.rule, "N13");
    close_scene(s);
}

static void assert_breaks(scene *s, weft_direct3d9_state state, const char *rule) {
    weft_draw_desc desc = s->desc;
    weft_error error;
    desc.direct3d9 = &state;
    assert_int_equal(weft_draw(&desc, &error), WEFT_ERROR_ARGUMENT);
    assert_string_equal(error.rule, rule);
}

#define BREAKS(rule, ...) assert_breaks(s, (weft_direct3d9_state){__VA_ARGS__}, rule)

static void bad_state_is_refused_by_its_rule(void **unused) {
    (void)unused;
    scene *s = open_direct3d9_scene(WEFT_FORMAT_R32_FLOAT, NULL);
    use_cover(s, 0, (weft_vec4){0});
    BREAKS("", .reserved = {1});
    BREAKS("N7", .alpha_compare = (weft_compare)9);
    BREAKS("N7", .alpha_compare = WEFT_COMPARE_LESS, .alpha_reference = 128);
    BREAKS("N7", .alpha_compare = WEFT_COMPARE_LESS, .alpha_reference = NAN);
    BREAKS("N8", .fog = (weft_fog_mode)5);
    BREAKS("N8", .fog = WEFT_FOG_EXP, .fog_density = NAN);
    BREAKS("N8", .fog = WEFT_FOG_VERTEX, .fog_color = {0, 0, INFINITY});
    BREAKS("N9", .enabled_clip_planes = 1 << WEFT_MAX_CLIP_PLANES);
    BREAKS("N9", .enabled_clip_planes = 4, .clip_planes[2] = {NAN});
    BREAKS("N11", .has_point_size = true, .point_size = NAN);
    BREAKS("N11", .has_point_size = true, .min_point_size = 2, .max_point_size = 1);
    BREAKS("N13", .projected_stages = 256);
    weft_program vertex = s->desc.vertex;
    s->desc.vertex.shader = NULL;
    BREAKS("N8", .fog = WEFT_FOG_VERTEX);
    BREAKS("N9", .enabled_clip_planes = 1);
    BREAKS("N12", .point_sprites = true);
    s->desc.vertex = vertex;
    s->desc.pixel.shader = NULL;
    BREAKS("N7", .alpha_compare = WEFT_COMPARE_NEVER);

    use_shader(s, "vs_4_0\ndcl_input v0.xyzw\ndcl_output_siv o0.xyzw, position\n"
                  "dcl_output_siv o1.x, clip_distance\nmov o0, v0\nmov o1.x, v0.x\nret\n");
    const weft_direct3d9_state all_planes = {.enabled_clip_planes = 255};
    REFUSED(d.direct3d9 = &all_planes, "counting the clip planes");
    close_scene(s);
}

static void an_invoke_takes_the_states_of_a_pixel_shader(void **unused) {
    (void)unused;
    weft_direct3d9_state state = {WEFT_COMPARE_LESS, 0.5f, WEFT_FOG_LINEAR, {0, 1, 0}, 0, 4};
    scene *s = open_direct3d9_scene(WEFT_FORMAT_R8G8B8A8_UNORM, NULL);
    const weft_vec4 inputs[2] = {{{1, 0, 0.5f, 0.25f}}, {{1, 1, 1, 0.5f}}};
    weft_vec4 outputs[2];
    bool discarded[2];
    weft_invoke_desc desc = {s->desc.pixel, 2, inputs, outputs, discarded, .direct3d9 = &state};
    assert_int_equal(weft_invoke(&desc, NULL), WEFT_OK);
    assert_true(!discarded[0] && discarded[1]);
    const weft_vec4 fogged = {{0.75f, 0.25f, 0.375f, 0.25f}}; /* at a w of 1, a quarter is fog */
    assert_memory_equal(&outputs[0], &fogged, sizeof fogged);

    desc.direct3d9 = NULL; /* The compiled program with the states must not be reused. */
    assert_int_equal(weft_invoke(&desc, NULL), WEFT_OK);
    assert_memory_equal(outputs, inputs, sizeof inputs);
    desc.direct3d9 = &(weft_direct3d9_state){.flat_shading = true};
    assert_int_equal(weft_invoke(&desc, NULL), WEFT_ERROR_ARGUMENT);
    desc = (weft_invoke_desc){s->desc.vertex, 1, .direct3d9 = &state};
    assert_int_equal(weft_invoke(&desc, NULL), WEFT_ERROR_ARGUMENT);
    close_scene(s);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_alpha_test_compares_codes_of_8_bits),
        cmocka_unit_test(a_finer_target_has_a_finer_alpha_test),
        cmocka_unit_test(a_pixel_that_fails_writes_no_depth),
        cmocka_unit_test(table_fog_follows_its_formulas),
        cmocka_unit_test(the_last_16_bit_index_may_be_a_vertex),
        cmocka_unit_test(state_that_a_model_ignores_is_a_warning),
        cmocka_unit_test(bad_state_is_refused_by_its_rule),
        cmocka_unit_test(an_invoke_takes_the_states_of_a_pixel_shader),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
