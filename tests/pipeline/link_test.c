/* How one stage's outputs reach the next one's inputs. */
#include <stdio.h>

#include "pipeline/scene.h"

#define FLOAT4 WEFT_FORMAT_R32G32B32A32_FLOAT

#define SIGNATURE(kind, rows)                            \
    "// " kind " signature:\n//\n"                       \
    "// Name Index Mask Register SysValue Format Used\n" \
    "// ---- ----- ---- -------- -------- ------ ----\n" rows "//\n"
#define ROW(name, mask, index) "// " name " 0 " mask " " #index " NONE float " mask "\n"
#define POSITION_ROW "// SV_Position 0 xyzw 0 POS float xyzw\n"

enum { WARNINGS_SIZE = 1024 };

/* Adds a line: the stage's number, and the message. */
static void keep_warning(void *user, const weft_error *warning) {
    char *text = user;
    size_t length = strlen(text);
    assert_true(warning->has_stage);
    snprintf(text + length, WARNINGS_SIZE - length, "%d %s\n", warning->stage, warning->message);
}

/* The draw gives that colour, and warnings that contain `words`; none if that is empty. */
static void assert_draws(scene *s, weft_link_mode link, float r, float g, float b, float a,
                         const char *words) {
    char warnings[WARNINGS_SIZE] = "";
    s->desc.link = link;
    s->desc.warn = keep_warning;
    s->desc.user = warnings;
    clear_to(s->desc.targets[0], -1);
    draw_cover(s, 0, 0);
    s->desc.warn = NULL;
    s->desc.user = NULL;
    const float expected[] = {r, g, b, a};
    for (uint32_t c = 0; c < 4; c++)
        assert_exactly(texel_at(s->desc.targets[0], 1, 1, 0).f[c], expected[c]);
    if (*words ? !strstr(warnings, words) : *warnings)
        fail_test("the warnings are \"%s\", not \"%s\"", warnings, words);
}

/* Its vertex shader gives FIRST = (1, 2, 3, 4) in o1, and in o2 SECOND = (5, 6), THIRD = (7, 8). */
static scene *open_link_scene(void) {
    scene *s = open_scene(NULL, 2, FLOAT4, 0);
    use_shader(s, SIGNATURE("Output",
                            POSITION_ROW ROW("FIRST", "xyzw", 1) ROW("SECOND", "xy", 2)
                                ROW("THIRD", "zw",
                                    2)) "vs_4_0\ndcl_input v0.xyzw\ndcl_output_siv o0.xyzw, "
                                        "position\ndcl_output o1.xyzw\n"
                                        "dcl_output o2.xy\ndcl_output o2.zw\nmov o0.xyzw, v0.xyzw\n"
                                        "mov o1.xyzw, l(1.0, 2.0, 3.0, 4.0)\nmov o2.xyzw, l(5.0, "
                                        "6.0, 7.0, 8.0)\nret\n");
    return s;
}

/* A pixel shader that shows its one input. */
#define SHOW(name, mask, index, swizzle)                                     \
    SIGNATURE("Input", ROW(name, mask, index))                               \
    "ps_4_0\ndcl_input_ps linear v" #index "." mask "\ndcl_output o0.xyzw\n" \
    "mov o0.xyzw, v" #index "." swizzle "\nret\n"

static void matching_signatures_link_in_silence(void **state) {
    (void)state;
    scene *s = open_link_scene();
    use_shader(s, SHOW("third", "zw", 2, "zwzw"));
    assert_draws(s, WEFT_LINK_REGISTER, 7, 8, 7, 8, "");
    assert_draws(s, WEFT_LINK_SEMANTIC, 7, 8, 7, 8, "");
    REFUSED(d.link = (weft_link_mode)2, "2 is not a link mode");
    close_scene(s);
}

static void the_register_wins_over_the_semantic(void **state) {
    (void)state;
    scene *s = open_link_scene();
    use_shader(s, SHOW("SECOND", "xy", 1, "xyxy"));
    assert_draws(s, WEFT_LINK_REGISTER, 1, 2, 1, 2,
                 "0 the ps_4_0 shader's input SECOND0 (v1.xy) reads the vs_4_0 shader's FIRST0 "
                 "(o1.xyzw)");
    assert_draws(s, WEFT_LINK_SEMANTIC, 5, 6, 5, 6, "");

    use_shader(s, SHOW("FIRST", "xyzw", 2, "xyzw"));
    assert_draws(s, WEFT_LINK_REGISTER, 5, 6, 7, 8, "FIRST0 (v2.xyzw) reads");
    close_scene(s);
}

static void a_packed_value_links_by_semantic_from_its_first_component(void **state) {
    (void)state;
    scene *s = open_link_scene();
    use_shader(s, SHOW("FIRST", "zw", 1, "zwzw"));
    assert_draws(s, WEFT_LINK_SEMANTIC, 1, 2, 1, 2, "");
    assert_draws(s, WEFT_LINK_REGISTER, 3, 4, 3, 4, "FIRST0 (v1.zw) reads");
    use_shader(s, SHOW("THIRD", "xyzw", 1, "xyzw"));
    assert_draws(s, WEFT_LINK_SEMANTIC, 7, 8, 0, 0, "");
    close_scene(s);
}

static void semantics_supply_what_registers_do_not(void **state) {
    (void)state;
    scene *s = open_link_scene();
    use_shader(s, SHOW("THIRD", "xy", 5, "xyxy"));
    assert_draws(s, WEFT_LINK_REGISTER, 7, 8, 7, 8,
                 "THIRD0 (v5.xy) is linked by semantic to the vs_4_0 shader's THIRD0 (o2.zw)");

    weft_bindings *bindings = use_shader(s, SHOW("FOURTH", "xy", 5, "xyxy"));
    assert_draws(s, WEFT_LINK_REGISTER, 0, 0, 0, 0, "FOURTH0 (v5.xy) is not written");
    assert_ok(weft_bind_input(bindings, 0, &(weft_vec4){{9, 10}}, &error));
    assert_draws(s, WEFT_LINK_REGISTER, 9, 10, 9, 10, "");
    close_scene(s);
}

static void only_unsupplied_components_with_real_semantics_fall_back(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 2, FLOAT4, 0);
    use_shader(
        s, SIGNATURE(
               "Output",
               POSITION_ROW ROW("FIRST", "xy", 1) ROW(
                   "SECOND", "xyzw",
                   2) "// TEXCOORD 5 xyzw 3 NONE float xyzw\n") "vs_4_0\ndcl_input "
                                                                "v0.xyzw\ndcl_output_siv o0.xyzw, "
                                                                "position\ndcl_output o1.xy\n"
                                                                "dcl_output o2.xyzw\ndcl_output "
                                                                "o3.xyzw\nmov o0.xyzw, v0.xyzw\n"
                                                                "mov o1.xy, l(1.0, 2.0, 0, 0)\nmov "
                                                                "o2.xyzw, l(5.0, 6.0, 7.0, 8.0)\n"
                                                                "mov o3.xyzw, l(9.0, 9.0, 9.0, "
                                                                "9.0)\nret\n");
    use_shader(s, SHOW("SECOND", "xyzw", 1, "xyzw"));
    assert_draws(s, WEFT_LINK_REGISTER, 1, 2, 7, 8, "is linked by semantic to");

    /* With no signature, v5 is called TEXCOORD5, but its author never said so. */
    use_shader(s,
               "ps_4_0\ndcl_input_ps linear v5.xyzw\ndcl_output o0.xyzw\nmov o0.xyzw, v5.xyzw\n");
    assert_draws(s, WEFT_LINK_REGISTER, 0, 0, 0, 0, "(v5.xyzw) is not written");
    close_scene(s);
}

static void generated_values_ignore_the_output_in_their_register(void **state) {
    (void)state;
    scene *s = open_link_scene();
    use_shader(s, "ps_4_0\ndcl_input_ps_sgv constant v1.x, is_front_face\n"
                  "dcl_input_ps_sgv constant v1.y, primitive_id\n"
                  "dcl_input_ps_siv constant v1.z, rendertarget_array_index\n"
                  "dcl_input_ps_siv constant v1.w, viewport_array_index\n"
                  "dcl_output o0.xyzw\nitof o0.xyzw, v1.xyzw\nret\n");
    assert_draws(s, WEFT_LINK_REGISTER, -1, 0, 0, 0, "");
    close_scene(s);
}

#define EMIT(n) \
    "mov o0.xyzw, v[" #n "][0].xyzw\nmov o1.xy, v[0][1].xyxy\nmov o2.xy, v[0][1].yxyx\nemit\n"

static void a_geometry_shader_links_by_register_on_both_sides(void **state) {
    (void)state;
    scene *s = open_link_scene();
    use_shader(
        s, SIGNATURE("Input", POSITION_ROW ROW("SECOND", "xy", 1)) SIGNATURE(
               "Output",
               POSITION_ROW ROW("SAME", "xy", 1)
                   ROW("SWAPPED", "xy",
                       2)) "gs_4_0\ndcl_input_siv v[3][0].xyzw, position\ndcl_input v[3][1].xy\n"
                           "dcl_inputprimitive triangle\ndcl_outputtopology trianglestrip\n"
                           "dcl_output_siv o0.xyzw, position\ndcl_output o1.xy\ndcl_output o2.xy\n"
                           "dcl_maxout 3\n" EMIT(0) EMIT(1) EMIT(2) "ret\n");
    use_shader(s, SHOW("SAME", "xy", 2, "xyxy"));
    assert_draws(s, WEFT_LINK_REGISTER, 2, 1, 2, 1, "2 the gs_4_0 shader's input SECOND0 (v1.xy)");
    assert_draws(s, WEFT_LINK_REGISTER, 2, 1, 2, 1, "reads the gs_4_0 shader's SWAPPED0");
    assert_draws(s, WEFT_LINK_SEMANTIC, 5, 6, 5, 6, "");
    close_scene(s);
}

static void a_geometry_shader_reads_a_fixed_value_where_nothing_is_written(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 2, FLOAT4, 0);
    use_shader(s, "vs_4_0\ndcl_input v0\ndcl_output_siv o0, position\nmov o0, v0\n");
    weft_bindings *bindings =
        use_shader(s, "gs_4_0\ndcl_input_siv v[3][0], position\ndcl_input v[3][1].xy\n"
                      "dcl_inputprimitive triangle\ndcl_outputtopology trianglestrip\n"
                      "dcl_output_siv o0, position\ndcl_output o1.xy\ndcl_output o2.xy\n"
                      "dcl_maxout 3\n" EMIT(0) EMIT(1) EMIT(2));
    use_shader(s, "ps_4_0\ndcl_input_ps linear v1.xy\ndcl_output o0\nmov o0, v1.xyxy\n");
    assert_ok(weft_bind_input(bindings, 1, &(weft_vec4){{9, 10}}, &error));
    assert_draws(s, WEFT_LINK_REGISTER, 9, 10, 9, 10, "");
    close_scene(s);
}

static void models_1_to_3_link_by_semantic_and_component(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 2, FLOAT4, 0);
    use_shader(s, "vs_3_0\ndcl_position v0\ndcl_blendindices v1\ndcl_texcoord3 o0.xy\n"
                  "dcl_normal o0.zw\ndcl_position o5\nmov o5, v0\nmov o0, v1\n");
    weft_bindings *bindings =
        use_shader(s, "ps_3_0\ndcl_fog v0.x\ndcl_normal v2.yzw\ndcl_texcoord3 v7.x\n"
                      "mov oC0.xy, v2.zwww\nmov oC0.z, v7.x\nmov oC0.w, v0.x\n");
    assert_ok(weft_bind_input(bindings, 0, &(weft_vec4){{9}}, &error));
    use_cover(s, 0, (weft_vec4){0});
    s->elements[1] = (weft_vertex_element){"BlendIndices", 0, WEFT_FORMAT_R8G8B8A8_UINT,
                                           (uint8_t[]){1, 2, 3, 4}, 4};
    draw(s);
    assert_memory_equal(bytes_at(s->desc.targets[0], 1, 1, 0), ((float[]){3, 4, 1, 9}), 16);

    use_shader(s, "vs_1_1\ndcl_position v0\ndcl_color v1\nmov oPos, v0\nmov oD0, v1\n"
                  "mov oT1, v1.wzyx\n");
    use_shader(s, "ps_2_0\ndcl v0\ndcl t1\nmul r0, v0, t1\nmov oC0, r0\n");
    use_cover(s, 0, (weft_vec4){{0.5f, 0.25f, 0.75f, 1}});
    draw(s);
    assert_memory_equal(bytes_at(s->desc.targets[0], 1, 1, 0),
                        ((float[]){0.5f, 0.1875f, 0.1875f, 0.5f}), 16);
    close_scene(s);
}

static void a_listing_with_no_signature_links_by_register(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 2, FLOAT4, 0);
    use_shader(s, "// Output signature:\n//\n"
                  "// Name Index Mask Register SysValue Format Used\n"
                  "// ---- ----- ---- -------- -------- ------ ----\n"
                  "// SV_Position 0 xyzw 0 POS float xyzw\n"
                  "// FOG 0 x 1 NONE float x\n"
                  "// PSIZE 0 y 1 NONE float y\n"
                  "// TEXCOORD 1 xy 2 NONE float xy\n//\n"
                  "vs_4_0\ndcl_input v0.xyzw\ndcl_output_siv o0.xyzw, position\n"
                  "dcl_output o1.x\ndcl_output o1.y\ndcl_output o2.xy\nmov o0.xyzw, v0.xyzw\n"
                  "mov o1.xy, l(1.0, 2.0, 0, 0)\nmov o2.xy, l(4.0, 4.0, 0, 0)\nret\n");
    assert_string_equal(weft_shader_output(s->desc.vertex.shader, 1)->semantic, "FOG");
    use_pixel_shader(s, "linear", "add o0.xyzw, v1.xxxx, v1.yyyy\n");
    assert_draws(s, WEFT_LINK_REGISTER, 3, 3, 3, 3, "");
    assert_draws(s, WEFT_LINK_SEMANTIC, 3, 3, 3, 3, "");
    close_scene(s);
}

#define TEXCOORD_WRITER(mask)                                                             \
    "vs_3_0\ndef c0, 1, 2, 3, 4\ndcl_position v0\ndcl_position o0\ndcl_texcoord o1." mask \
    "\nmov o0, v0\nmov o1." mask ", c0\n"

static void models_1_to_3_never_slide_components(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 2, FLOAT4, 0);
    use_shader(s, TEXCOORD_WRITER("zw"));
    use_shader(s, "ps_3_0\ndcl_texcoord v3\nmov oC0, v3\n");
    assert_draws(s, WEFT_LINK_REGISTER, 0, 0, 3, 4, "");
    assert_draws(s, WEFT_LINK_SEMANTIC, 0, 0, 3, 4, "");
    use_shader(s, "ps_3_0\ndcl_texcoord v3.xy\nmov oC0, v3.xyxy\n");
    assert_draws(s, WEFT_LINK_REGISTER, 0, 0, 0, 0, "(v3.xy) shares no component with");
    close_scene(s);
}

static void mixed_models_link_by_semantic(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 2, FLOAT4, 0);
    use_shader(s, TEXCOORD_WRITER("xyzw"));
    use_shader(s, SHOW("TEXCOORD", "zw", 4, "zwzw"));
    assert_draws(s, WEFT_LINK_REGISTER, 1, 2, 1, 2, "");
    use_shader(s, TEXCOORD_WRITER("zw"));
    assert_draws(s, WEFT_LINK_REGISTER, 3, 4, 3, 4, "");
    use_shader(s, SHOW("TEXCOORD", "xyzw", 4, "xyzw"));
    assert_draws(s, WEFT_LINK_REGISTER, 0, 0, 3, 4, "");

    /* Model 3's .zw leaves out x and y of a wider value; it does not pack. */
    use_shader(
        s, SIGNATURE("Output",
                     POSITION_ROW ROW(
                         "TEXCOORD", "xyzw",
                         1)) "vs_4_0\ndcl_input v0\ndcl_output_siv o0, position\ndcl_output o1\n"
                             "mov o0, v0\nmov o1, l(1.0, 2.0, 3.0, 4.0)\n");
    use_shader(s, "ps_3_0\ndcl_texcoord v3.zw\nmov oC0, v3.zwzw\n");
    assert_draws(s, WEFT_LINK_REGISTER, 3, 4, 3, 4, "");
    close_scene(s);
}

/* Wine's test_uninitialized_varyings records these on Windows. Where devices differ, on the alpha
 * of oD1 and on all of COLOR0 in model 3, Weft gives 0. */
static void only_the_diffuse_color_of_models_1_and_2_starts_white(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 2, FLOAT4, 0);
#define HALF_RED \
    "\ndef c0, 0.5, 0.5, 0.5, 0.5\ndcl_position v0\nmov oPos, v0\nmov oD0.x, c0\nmov oD1.x, c0\n"
    static const char *const shaders[][3] = {
        {"vs_1_1" HALF_RED, "ps_1_1\nmov r0, v0\n", "ps_1_1\nmov r0, v1\n"},
        {"vs_2_0" HALF_RED, "ps_2_0\ndcl v0\nmov oC0, v0\n", "ps_2_0\ndcl v1\nmov oC0, v1\n"}};
    for (size_t i = 0; i < COUNT_OF(shaders); i++) {
        use_shader(s, shaders[i][0]);
        use_shader(s, shaders[i][1]);
        assert_draws(s, WEFT_LINK_REGISTER, 0.5f, 1, 1, 1, "");
        use_shader(s, shaders[i][2]);
        assert_draws(s, WEFT_LINK_REGISTER, 0.5f, 0, 0, 0, "");
    }
    close_scene(s);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(matching_signatures_link_in_silence),
        cmocka_unit_test(the_register_wins_over_the_semantic),
        cmocka_unit_test(a_packed_value_links_by_semantic_from_its_first_component),
        cmocka_unit_test(semantics_supply_what_registers_do_not),
        cmocka_unit_test(only_unsupplied_components_with_real_semantics_fall_back),
        cmocka_unit_test(generated_values_ignore_the_output_in_their_register),
        cmocka_unit_test(a_geometry_shader_links_by_register_on_both_sides),
        cmocka_unit_test(a_geometry_shader_reads_a_fixed_value_where_nothing_is_written),
        cmocka_unit_test(models_1_to_3_link_by_semantic_and_component),
        cmocka_unit_test(a_listing_with_no_signature_links_by_register),
        cmocka_unit_test(models_1_to_3_never_slide_components),
        cmocka_unit_test(mixed_models_link_by_semantic),
        cmocka_unit_test(only_the_diffuse_color_of_models_1_and_2_starts_white),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
