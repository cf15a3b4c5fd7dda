/* RenderDoc's disassembly, against the same shaders as fxc spells them. */
#include "shader/forms.h"
#include "shader/shader.h"

#define HASH "Shader hash 00000001-00000002-00000003-00000004\n\n"
#define PS HASH "ps_5_0\n"
#define TEXTURE "dcl_resource_texture2d (float,float,float,float) "

// clang-format off
static const char *const spellings[][2] = {
    {"ps_5_0\n dcl_globalFlags refactoringAllowed, skipOptimisation\n 0: ret",
     "ps_5_0\ndcl_globalFlags refactoringAllowed | skipOptimization\nret"},
    {"vs_5_0\n dcl_temps 1\n dcl_input_sgv v8.x, instanceid",
     "vs_5_0\ndcl_temps 1\ndcl_input_sgv v8.x, instance_id"},
    {PS "dcl_input_ps nointerpolation v1.x\n0: mov r0.x, -abs(v1.x {min10f})",
     "ps_5_0\ndcl_input_ps constant v1.x\nmov r0.x, -|v1.x| {min2_8f}"},
    {PS "dcl_sampler a (s2), mode_default\n" TEXTURE "a (t3)\n" TEXTURE "a[1] (t4)\n"
     "0: sample_indexable(1,0,0)(texture2d)(float,float,float,float) r0.x, r0.x, a.yxzw, a\n"
     "1: resinfo_indexable(texture2d)(float,float,float,float)_uint r0.x, l(0), a[1].xyzw",
     "ps_5_0\ndcl_sampler s2\n" TEXTURE "t3\n" TEXTURE "t4\n"
     "sample(1,0,0)(texture2d)(float) r0.x, r0.x, t3.yxzw, s2\nresinfo_uint(texture2d)(float) r0.x, l(0), t4"},
    {PS "dcl_uav_structured List (u1), 4, hasOrderPreservingCounter, globallyCoherant\n0: imm_atomic_alloc r0.x, List",
     "ps_5_0\ndcl_uav_structured_glc_opc u1, 4\nimm_atomic_alloc r0.x, u1"},
    {HASH "gs_5_0\ndcl_inputprimitive control_point_patch_3\ndcl_outputtopology point\ndcl_gs_instance_count 2",
     "gs_5_0\ndcl_inputprimitive patch3\ndcl_outputtopology pointlist\ndcl_gsinstances 2"},
    {PS "dcl_immediateConstantBuffer {\n\t{ 1.0000, 0, 0, 0}, \n\t{ 0, 2, 0, 0} }\n0: ret",
     "ps_5_0\ndcl_immediateConstantBuffer {{1.0, 0, 0, 0}, {0, 2, 0, 0}}\nret"},
    {PS "dcl_temps 1\n\n c:\\a b.hlsl:3 - f()\n if (x) /* y\n 0: nop\n\n break;\n 1: nop\n\n mov r0.x, r0.y\n 2: ret",
     "ps_5_0\ndcl_temps 1\nnop\nnop\nmov r0.x, r0.y\nret"},
    {HASH "ps_5_1\ndcl_constantbuffer CB0[2], immediateIndexed space=1,reg=3\n"
     TEXTURE "T0 space=0,reg=5\n" TEXTURE "T1[2:unbound] space=2,regs=2:unbounded\n"
     "0: ld_indexable r0.x, CB0[1].x, T0.xyzw\n1: ld_indexable r0.x, r0.x, T1[r0.x + 2].xyzw { nonuniform }",
     "ps_5_1\ndcl_constantbuffer CB0[3:3][2], immediateIndexed, space=1\n"
     TEXTURE "T0[5:5]\n" TEXTURE "T1[2:*], space=2\n"
     "ld r0.x, CB0[3][1].x, T0[5]\nld r0.x, r0.x, T1[r0.x + 2] {nonuniform}"},
    {PS "dcl_constantbuffer cb0[9] ($Globals), dynamicIndexed\n"
     "0: mad r0.x, M[2].y, -abs(sun.x.z), cb0[d.x + 1].w\n1: add r0.x, M[0].x, B[1][4].x",
     "ps_5_0\ndcl_constantbuffer cb0[9], dynamicIndexed\ndcl_constantbuffer cb1[6]\n"
     "mad r0.x, cb1[2].y, -|cb1[3].z|, cb0[cb1[4].x + 1].w\nadd r0.x, cb1[0].x, cb1[5].x"}};
// clang-format on

static weft_shader *parse_text(weft_context *context, const char *text) {
    return parse(context, text, strlen(text));
}

static void print_program(weft_context *context, const char *text, byte_buffer *out) {
    weft_shader *shader = parse_text(context, text);
    for (uint32_t i = 0; i < shader->info.instructions; i++)
        shader->family->print_instruction(shader, i, out);
    weft_shader_destroy(shader);
}

static void spellings_match_fxc(void **state) {
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        byte_buffer pasted = {*state}, expected = {*state};
        assert_true(weft_is_shader(spellings[i][0], strlen(spellings[i][0])));
        print_program(*state, spellings[i][0], &pasted);
        print_program(*state, spellings[i][1], &expected);
        assert_string_equal(pasted.data, expected.data);
        weft_buffer_release(&pasted);
        weft_buffer_release(&expected);
    }
}

static void check_names(weft_shader *shader) {
    static const char *const resources[] = {"Frame", "$Named", "Albedo"};
    for (uint32_t i = 0; i < COUNT_OF(resources); i++)
        assert_string_equal(weft_shader_resource(shader, i)->name, resources[i]);
    const weft_constant *turn = weft_shader_constant(shader, 0);
    assert_string_equal(turn->name, "Turn");
    assert_string_equal(turn->type_name, "float4");
    assert_int_equal(turn->elements, 3);
    assert_string_equal(weft_shader_constant(shader, 1)->type_name, "int");
    weft_shader_destroy(shader);
}

static void names_survive_conversion(void **state) {
    const char *text = PS "dcl_constantbuffer cb0[4] (Frame), immediateIndexed\n" TEXTURE
                          "Albedo (t1)\n0: and r0.x, r0.x, Turn[2].x\n1: iadd r0.x, r0.x, Count.x";
    check_names(parse_text(*state, text));
    for (int form = WEFT_SHADER_BYTECODE; form <= WEFT_SHADER_LISTING; form++) {
        byte_buffer saved = convert(*state, text, strlen(text), (weft_shader_form)form);
        check_names(parse(*state, saved.data, saved.size));
        weft_buffer_release(&saved);
    }
}

static void source_lines_are_kept(void **state) {
    weft_shader *shader = parse_text(*state, PS "\n a.hlsl:30 - main()\n return 1;\n 0: ret");
    assert_string_equal(shader->source_lines[0].file, "a.hlsl");
    assert_string_equal(shader->source_lines[0].text, "return 1;");
    assert_int_equal(shader->source_lines[0].line, 30);
    weft_shader_destroy(shader);
}

static void errors_show_the_pasted_line(void **state) {
    const char *text = PS TEXTURE "Albedo (t0)\n   0: ld r0.x, r0.x, Albeda.xyzw";
    weft_error error = refusal(*state, text, strlen(text), WEFT_ERROR_SYNTAX, "'Albeda'");
    assert_int_equal(error.line, 5);
    assert_string_equal(error.excerpt, "   0: ld r0.x, r0.x, Albeda.xyzw");
    text = "ps_5_0\ndcl_constantbuffer cb0[1]\n0: mov r0.x, rr1.x"; /* fxc's, with a slip */
    refusal(*state, text, strlen(text), WEFT_ERROR_SYNTAX, "unknown register");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(spellings_match_fxc), CONTEXT_TEST(names_survive_conversion),
        CONTEXT_TEST(source_lines_are_kept), CONTEXT_TEST(errors_show_the_pasted_line)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
