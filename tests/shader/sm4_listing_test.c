/* Instructions of models 4 and 5, between text and tokens. */
#include <weft/trace.h>

#include "shader/forms.h"
#include "shader/sm4/program.h"

static weft_shader *parse_line(weft_context *context, const char *profile, const char *line) {
    byte_buffer text = {.context = context};
    weft_buffer_print(&text, "%s\n%s\n", profile, line);
    weft_shader *shader = parse(context, text.data, text.size);
    assert_int_equal(shader->sm4->instructions.count, 1);
    weft_buffer_release(&text);
    return shader;
}

/* Checks what a listing of one line becomes, after its comments and its profile. */
static void assert_prints(weft_context *context, const char *profile, const char *line,
                          const char *printed) {
    weft_shader *shader = parse_line(context, profile, line);
    byte_buffer out = {.context = context};
    assert_ok(weft_shader_save(shader, WEFT_SHADER_LISTING, collect, &out, &error));
    out.data[out.size - 1] = 0;
    assert_string_equal(strstr((char *)out.data, profile) + strlen(profile) + 1, printed);
    weft_buffer_release(&out);
    weft_shader_destroy(shader);
}

/* The tokens are worked out from the bit fields of d3d11TokenizedProgramFormat.hpp. */
static void text_and_tokens_agree_with_the_format(void **state) {
    static const struct {
        const char *profile, *text;
        uint32_t count, tokens[16];
    } cases[] = {
        // clang-format off
        /* As vkd3d-compiler encodes them. */
        {"ps_5_0", "dcl_resource_texture2d (float,float,float,float) t3 {scalar}", 4,
         {0x04001858, 0x00107001, 3, 0x5555}},
        {"ps_5_0", "dcl_uav_raw_buffer u1 {scalar}", 3, {0x0300089d, 0x0011e001, 1}},
        {"ps_5_0", "dcl_resource_structured_buffer t0 {scalar}, 8", 4, {0x040008a2, 0x00107001, 0, 8}},
        {"gs_5_0", "dcl_input vPrim {scalar}", 2, {0x0200005f, 0x0000b001}},

        {"ps_4_0", "add_sat r1.xz, -|v2.wzyx|, l(1.000000)", 8,
         {0x08002000, 0x00100052, 1, 0x801011b6, 0xc1, 2, 0x00004001, 0x3f800000}},
        {"ps_4_0", "mov x1[r0.y + 2].w, cb3[r4.x + 0].z", 10,
         {0x0a000036, 0x06203082, 1, 2, 0x0010001a, 0, 0x0420802a, 3, 0x0010000a, 4}},
        {"ps_5_0", "ldms_aoffimmi_indexable(1,-1,0)(texture2dms)(float,float,float,float) "
                   "r0.x, r1.xyzw, t2.yxzw, l(3)", 12,
         {0x8c00002e, 0x8001e201, 0x80000102, 0x00155543, 0x00100012, 0, 0x00100e46, 1,
          0x00107e16, 2, 0x00004001, 3}},
        {"ps_5_0", "mov [precise(xw)] r0.x {min16f}, v0.x {def32 as min16f}", 6,
         {0x06480036, 0x80100012, 0x4001, 0, 0x0010100a, 0}},
        {"ps_5_0", "dmov r0.xy, d(1.000000l, -0.500000l)", 8,
         {0x080000c7, 0x00100032, 0, 0x00005002, 0, 0x3ff00000, 0, 0xbfe00000}},
        {"ps_4_0", "discard_nz r0.w", 3, {0x0304000d, 0x0010003a, 0}},
        {"ps_4_0", "dcl_constantbuffer cb2[7], dynamicIndexed", 4, {0x04000859, 0x00208e46, 2, 7}},
        {"ps_5_1", "dcl_constantbuffer CB1[2:*][7], immediateIndexed, space=3", 7,
         {0x07000059, 0x00308e46, 1, 2, 0xffffffff, 7, 3}},
        {"ps_4_1", "dcl_resource_texture2dmsarray(8) (unorm,snorm,sint,uint) t5", 4,
         {0x04084858, 0x00107000, 5, 0x4321}},
        {"ps_4_0", "dcl_input_ps_siv linear noperspective v0.xy, position", 4,
         {0x04002064, 0x00101032, 0, 1}},
        {"gs_5_0", "dcl_input vPrim", 2, {0x0200005f, 0x0000b000}},
        {"gs_5_0", "dcl_inputprimitive patch32", 1, {0x0101385d}},
        {"ps_5_0", "dcl_output oStencilRef", 2, {0x02000065, 0x00029001}},
        {"cs_5_0", "sync_sat_ugroup_g_t", 1, {0x010038be}},
        {"ps_5_0", "dcl_interface_dynamicindexed fp3[4][2] = {ft6, ft7}", 6,
         {0x06000892, 3, 2, 0x00040002, 6, 7}},
        {"ps_5_0", "fcall fp3[1][2]", 5, {0x05000078, 2, 0x00213000, 3, 1}},
        {"ps_4_1", "samplepos r0.xy, t1.xyxx, l(2)", 8,
         {0x0800006e, 0x00100032, 0, 0x00107046, 1, 0x00004001, 2, 0}},
        {"ps_5_0", "errorf \"a\"\\n\", r1.x", 10,
         {0x2035, 10, 0x200103, 1, 3, 1, 2, 0x0010000a, 1, 0x000a2261}},
        // clang-format on
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        weft_shader *shader = parse_line(*state, cases[i].profile, cases[i].text);
        const sm4_instruction *instruction = shader->sm4->instructions.items;
        assert_int_equal(instruction->token_count, cases[i].count);
        assert_memory_equal(instruction->tokens, cases[i].tokens,
                            cases[i].count * sizeof(uint32_t));
        weft_shader_destroy(shader);
        assert_prints(*state, cases[i].profile, cases[i].text, cases[i].text);
    }
}

static const char *example_operand(char letter) {
    static const char letters[] = "tsmMlep";
    static const char *const operands[] = {"t1.xyzw", "s2", "g3.xxxx",  "u4.xy",
                                           "l5",      "m1", "fp0[1][2]"};
    const char *found = strchr(letters, letter);
    return found ? operands[found - letters] : sm4_is_destination(letter) ? "r0.xy" : "-r1.zwzw";
}

static void every_operation_survives_both_ways(void **state) {
    for (uint32_t opcode = 0; opcode < SM4_OPCODE_COUNT; opcode++) {
        const sm4_opcode_info *info = &weft_sm4_opcodes[opcode];
        if (!info->mnemonic || info->flags & SM4_DECLARATION)
            continue;
        byte_buffer line = {.context = *state};
        weft_buffer_print(&line, "%s%s%s%s", info->mnemonic, info->flags & SM4_TEST ? "_z" : "",
                          info->flags & SM4_SAT ? "_sat" : "",
                          info->flags & SM4_OFFSET ? "_aoffimmi(-8,7,0)" : "");
        for (uint32_t i = 0; sm4_operand_letter(opcode, i); i++)
            weft_buffer_print(&line, "%s %s", i ? "," : "",
                              example_operand(sm4_operand_letter(opcode, i)));
        weft_shader *shader = parse_line(*state, "ps_5_0", (char *)line.data);
        assert_int_equal(shader->sm4->instructions.items->tokens[0] & 0x7ff, opcode);
        weft_shader_destroy(shader);
        assert_prints(*state, "ps_5_0", (char *)line.data, (char *)line.data);
        weft_buffer_release(&line);
    }
}

static void every_declaration_survives_both_ways(void **state) {
    static const char *const lines[] = {
        "dcl_globalFlags refactoringAllowed | forceEarlyDepthStencil | allResourcesBound",
        "dcl_immediateConstantBuffer { { 1.000000, -1, 0, 0x0000ccf0} }",
        "dcl_resource_buffer (double,<continued>,<unused>,<unused>) t0",
        "dcl_constantbuffer cb0[4096], immediateIndexed",
        "dcl_sampler s15, mode_mono",
        "dcl_indexrange v[3][1].xy 4",
        "dcl_outputtopology linestrip",
        "dcl_inputprimitive triangleadj",
        "dcl_maxout 12",
        "dcl_input vicp[4][0].xyz",
        "dcl_input_sgv v1.x, instance_id",
        "dcl_input_siv v[2][0].xyzw, position",
        "dcl_input_ps linear noperspective sample v1.x {min2_8f}",
        "dcl_input_ps_sgv v2.x, sampleIndex",
        "dcl_input_ps_siv constant v3.y, viewport_array_index",
        "dcl_output oMask",
        "dcl_output_sgv o3.x, is_front_face",
        "dcl_output_siv o0.x, finalLineDensityTessFactor",
        "dcl_temps 4096",
        "dcl_indexableTemp x2[16], 3",
        "hs_decls",
        "hs_control_point_phase",
        "hs_fork_phase",
        "hs_join_phase",
        "dcl_stream m3",
        "dcl_function_body fb7",
        "dcl_function_table ft1 = {}",
        "dcl_interface fp0[1][3] = {ft0, ft1}",
        "dcl_input_control_point_count 32",
        "dcl_output_control_point_count 0",
        "dcl_tessellator_domain domain_tri",
        "dcl_tessellator_partitioning partitioning_fractional_even",
        "dcl_tessellator_output_primitive output_triangle_ccw",
        "dcl_hs_max_tessfactor l(64.000000)",
        "dcl_hs_fork_phase_instance_count 4",
        "dcl_hs_join_phase_instance_count 2",
        "dcl_thread_group 8, 4, 2",
        "dcl_uav_typed_texture3d_glc (uint,uint,uint,uint) u1",
        "dcl_uav_raw_rov u2",
        "dcl_uav_structured_opc u3, 32",
        "dcl_tgsm_raw g0, 64",
        "dcl_tgsm_structured g1, 4, 256",
        "dcl_resource_raw t1",
        "dcl_resource_structured t2, 12",
        "dcl_gsinstances 24",
    };
    bool is_covered[SM4_OPCODE_COUNT] = {false};
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        weft_shader *shader = parse_line(*state, "hs_5_0", lines[i]);
        is_covered[shader->sm4->instructions.items->opcode] = true;
        weft_shader_destroy(shader);
        assert_prints(*state, "hs_5_0", lines[i], lines[i]);
    }
    for (uint32_t opcode = 0; opcode < SM4_OPCODE_COUNT; opcode++)
        if (weft_sm4_opcodes[opcode].flags & SM4_DECLARATION && !is_covered[opcode])
            fail_test("%s has no example", weft_sm4_opcodes[opcode].mnemonic);
}

static void other_spellings_mean_what_fxc_writes(void **state) {
    static const char *const pairs[][2] = {
        {"ld2dms(1,2) r0, r1.xy, t0, 3", "ldms_aoffimmi(1,2,0) r0.xyzw, r1.xyyy, t0.xyzw, l(3)"},
        {"sample r0.rg, v1.bgra, t[0], s0", "sample r0.xy, v1.zyxw, t0.xyzw, s0"},
        {"add r0.x, abs(r1.x), -r2_abs.y", "add r0.x, |r1.x|, -|r2.y|"},
        {"mul r0.xy, l(2, .5f), l(0x3f800000)",
         "mul r0.xy, l(2.000000, 0.500000, 0.000000, 0.000000), l(1.000000)"},
        {"mov r0, l(2, 2.0, -0x1, 1.#INF)", "mov r0.xyzw, l(2,2.000000,-1,1.#INF00)"},
        {"and r0.x, l(1.0), -2", "and r0.x, l(0x3f800000), l(-2)"},
        {"max r0.x, l(0xffffffff), l(nan)", "max r0.x, l(0xffffffff), l(1.#QNAN0)"},
        {"dmov r0, d(0, 0x40000000, 1, 0xffffffff)",
         "dmov r0.xyzw, d(2.000000l, 0xffffffff00000001)"},
        {"dmov r0.xy, d(0.1)", "dmov r0.xy, d(0.100000l)"},
        {"dadd r0.xy, 1, -0.5", "dadd r0.xy, d(1.000000l), d(-0.500000l)"},
        {"mov r0.x, icb[3 + r1.x].x", "mov r0.x, icb[r1.x + 3].x"},
        {"mov r0.x, cb0[x0[r1.x - 1].y].x", "mov r0.x, cb0[x0[r1.x + -1].y + 0].x"},
        {"mov r0.x, cb0[0 + r1.x].x", "mov r0.x, cb0[0 + r1.x].x"},
        {"resinfo_uint_indexable [precise] (texture1d)(int) r0, l(0), t0",
         "resinfo_indexable [precise](texture1d)(sint,sint,sint,sint)_uint r0.xyzw, l(0), t0.xyzw"},
        {"ld_structured(structured_buffer,stride=8) r0.x, 0, 4, u0.x {nonuniform}",
         "ld_structured_indexable(structured_buffer, stride=8) r0.x, l(0), l(4), u0.x "
         "{nonuniform}"},
        {"store_raw u0, 0, r0", "store_raw u0.xyzw, l(0), r0.xyzw"},
        {"store_structured g0, 0, 0, r0", "store_structured g0.xyzw, l(0), l(0), r0.xyzw"},
        {"atomic_or u0, 0, r0.x", "atomic_or u0, l(0), r0.x"},
        {"sample_info_uint r0.x, rasterizer.x", "sampleinfo_uint r0.x, rasterizer.x"},
        {"sync_uglobal_ugroup", "sync_sat_uglobal"},
        {"dcl_resource_texture2d t0", "dcl_resource_texture2d (float,float,float,float) t0"},
        {"dcl_sampler s0", "dcl_sampler s0, mode_default"},
        {"dcl_constantBuffer CB0[2]", "dcl_constantbuffer cb0[2], immediateIndexed"},
        {"dcl_input_ps linearCentroid v1", "dcl_input_ps linear centroid v1.xyzw"},
        {"dcl_indexableTemp x0[4]", "dcl_indexableTemp x0[4], 4"},
        {"dcl_immediateConstantBuffer\n{ // rows\n{1, 2,\n3, 4},\n{5, 6, 7, 8},\n}",
         "dcl_immediateConstantBuffer { { 1, 2, 3, 4},\n"
         "                              { 5, 6, 7, 8} }"},
        {"undecipherable custom data", "undecipherable custom data"},
        {"discard r0.x", "discard_nz r0.x"},
        {"iadd r0.xy, - 3, l(- 1,-\t2)", "iadd r0.xy, l(-3), l(-1, -2, 0, 0)"},
        {"add r0.x, - r0.x, l(- .5)", "add r0.x, -r0.x, l(-0.500000)"},
        {".tokens 0x0100003e", "ret"},
        {".tokens 0x0200003e, 7", ".tokens 0x0200003e, 0x00000007  // ret"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        assert_prints(*state, "ps_5_0", pairs[i][0], pairs[i][1]);
    assert_prints(*state, "ps_5_1", "dcl_sampler s1[4:6]",
                  "dcl_sampler S1[4:6], mode_default, space=0");
}

static void a_long_table_has_its_length_in_a_second_token(void **state) {
    byte_buffer line = {.context = *state};
    weft_buffer_print(&line, "dcl_function_table ft0 = {fb0");
    for (int i = 1; i < 200; i++)
        weft_buffer_print(&line, ", fb%d", i);
    weft_buffer_print(&line, "}");
    weft_shader *shader = parse_line(*state, "ps_5_0", (char *)line.data);
    const uint32_t start[] = {0x80000091, 204, 0, 200, 0, 1};
    assert_memory_equal(shader->sm4->instructions.items->tokens, start, sizeof start);
    weft_shader_destroy(shader);
    assert_prints(*state, "ps_5_0", (char *)line.data, (char *)line.data);
    weft_buffer_release(&line);
}

static void mistakes_are_named_and_placed(void **state) {
    static const struct {
        const char *line;
        uint32_t column;
        const char *cause;
        weft_status status; /* if not WEFT_ERROR_SYNTAX */
    } cases[] = {
        {"smaple r0, v0, t0, s0", 1, "did you mean 'sample'?"},
        {"smaple_indexable(texture2d)", 1, "did you mean 'sample'?"},
        {"omv r0, r0", 1, "did you mean 'mov'?"},
        {"deriv_rtx_corse r0, r0", 1, "did you mean 'deriv_rtx_coarse'?"},
        {"frobnicate", 1, "unknown instruction 'frobnicate'"},
        {"mov_pp r0, r1", 4, "suffix '_pp'"},
        {"dcl_resource_textur3d t0", 14, "did you mean 'texture3d'?"},
        {"dcl_resource t0", 13, "such as _texture2d"},
        {"if r0.x", 3, "_z or _nz"},
        {"ld_aoffimmi r0, r0, t0", 12, "needs offsets"},
        {"ld_aoffimmi(0,8,0) r0, r0, t0", 15, "-8 to 7", WEFT_ERROR_INVALID},
        {"ld_indexable(textur2d) r0, r0, t0", 14, "did you mean 'texture2d'?"},
        {"ld_raw(raw_buffer, stride=4096) r0", 27, "at most 4095"},
        {"add r0, r1", 11, "add takes 3 operands"},
        {"mov r0, r1, r2", 11, "mov takes 2 operands"},
        {"mov r0 r1", 8, "expected ',', found 'r1'"},
        {"mov r0, c12", 9, "unknown register 'c12'"},
        {"mov oDeth, r0.x", 5, "did you mean 'oDepth'?"},
        {"mov r0.yx, r1", 9, "in the order xyzw"},
        {"mov r0, r1.xyq", 14, "x, y, z and w"},
        {"mov r0, r1.xyzwx", 16, "up to four"},
        {"mov r0, r1.", 12, "expected components"},
        {"mov r0, |r1", 12, "expected '|'"},
        {"mov r0, r1 {min8}", 13, "precision"},
        {"mov r0, l(--1.0)", 11, "expected a number"},
        {"mov r0, l(1.0x)", 11, "expected a number"},
        {"mov r0, l(0,500000)", 12, "decimal comma"},
        {"mov r0, l(1,2,3,4,5)", 18, "expected ')'"},
        {"mov r0, l(4294967296)", 11, "32 bits"},
        {"mov r0, cb0[1.5]", 13, "whole number"},
        {"mov r0, v[v[v[v[v[r0.x]]]]]", 19, "4 deep", WEFT_ERROR_LIMIT},
        {"ret /* open", 5, "never ends"},
        {"ret \x01", 5, "control character"},
        {"+ret", 1, "expected an instruction"},
        {"dcl_input_ps liner v0", 14, "did you mean 'linear'?"},
        {"dcl_outputtopology", 19, "such as 'pointlist'"},
        {"dcl_output_siv o0", 18, "expected a system value"},
        {"dcl_resource_raw t0, space=1", 20, "end of the line"},
        {"dcl_function_table ft0 = {fb0 fb1}", 31, "',' or '}'"},
        {"dcl_function_body ft0", 19, "such as fb0"},
        {"dcl_interface fp0[65536][1] = {}", 15, "65535"},
        {"printf \"open", 8, "closing quote"},
        {".tokens 0x0100003e, 0x0100003e", 1, "more than one instruction"},
        {"mov r0, l(- -1)", 11, "expected a number"},
        {"mov r0, r1 {scalar}", 13, "expected a precision"},
        {".tokens 0x010007ff", 1, "unknown opcode", WEFT_ERROR_MALFORMED},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        byte_buffer text = {.context = *state};
        weft_buffer_print(&text, "// one\nps_5_0\n%s\n", cases[i].line);
        weft_error error =
            refusal(*state, text.data, text.size,
                    cases[i].status ? cases[i].status : WEFT_ERROR_SYNTAX, cases[i].cause);
        if (error.line != 3 || error.column != cases[i].column)
            fail_test("%s: placed at %u:%u", cases[i].line, error.line, error.column);
        weft_buffer_release(&text);
    }
}

static void each_instruction_knows_its_line(void **state) {
    static const char *const starts[] = {"dcl_immediateConstantBuffer", ".tokens", "ret", "ret"};
    byte_buffer bytecode =
        assemble(*state, "ps_4_0\ndcl_immediateConstantBuffer { { 1, 2, 3, 4}, { 5, 6, 7, 8} }\n"
                         ".tokens 0x0200003a, 7\nret\nret");
    weft_shader *shader = parse(*state, bytecode.data, bytecode.size);
    weft_listing *listing;
    assert_ok(weft_listing_create(shader, &listing, &error));
    const char *at = weft_listing_text(listing);
    for (uint32_t i = 0, line = 1; i < COUNT_OF(starts); i++) {
        for (const char *start = strstr(at, starts[i]); at <= start; at++)
            line += *at == '\n';
        assert_int_equal(weft_listing_instruction(listing, i)->line, line);
    }
    weft_listing_destroy(listing);
    weft_shader_destroy(shader);
    weft_buffer_release(&bytecode);
}

static void a_sign_may_stand_apart_in_direct3d9(void **state) {
    byte_buffer bytecode =
        assemble(*state, "ps_3_0\ndefi i2, 2, - 1, 1, 0\ndef c0, - 0.5, 0, 0, 0");
    const uint32_t tokens[] = {0xffff0300, 0x05000030, 0xf00f0002, 2,          0xffffffff,
                               1,          0,          0x05000051, 0xa00f0000, 0xbf000000};
    assert_memory_equal(bytecode.data, tokens, sizeof tokens);
    weft_buffer_release(&bytecode);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(text_and_tokens_agree_with_the_format),
        CONTEXT_TEST(every_operation_survives_both_ways),
        CONTEXT_TEST(every_declaration_survives_both_ways),
        CONTEXT_TEST(other_spellings_mean_what_fxc_writes),
        CONTEXT_TEST(a_long_table_has_its_length_in_a_second_token),
        CONTEXT_TEST(mistakes_are_named_and_placed),
        CONTEXT_TEST(each_instruction_knows_its_line),
        CONTEXT_TEST(a_sign_may_stand_apart_in_direct3d9),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
