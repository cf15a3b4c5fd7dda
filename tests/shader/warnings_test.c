/* What Direct3D forbids but Weft runs. Each case is a pair of listings that differ in one piece:
 * one breaks the rule and draws one warning, and the other draws none. */
#include "shader/forms.h"

/* The listing is `before`, then `wrong` or `right`, then `after`. The warning is on the line where
 * `wrong` ends. */
typedef struct pair {
    const char *message, *before, *wrong, *right, *after;
} pair;

#define PS "ps_5_0\ndcl_temps 2\n"
#define VS "vs_5_0\ndcl_temps 2\n"
#define CS "cs_5_0\ndcl_temps 2\ndcl_thread_group 1, 1, 1\n"
#define GS_INPUT "gs_5_0\ndcl_temps 1\ndcl_inputprimitive line\n"
#define GS GS_INPUT "dcl_maxout 1\n"
#define POINTS "dcl_outputtopology pointlist\n"
#define SEVEN_SCALARS POINTS "dcl_output_siv o0, position\ndcl_output o1.xyz\n"
#define TEXTURES                                                                     \
    PS "dcl_resource_texture2d t0\ndcl_resource_texture2dms(4) t1\ndcl_sampler s0\n" \
       "dcl_sampler s1, mode_comparison\n"
#define UAVS                                                               \
    CS "dcl_uav_typed_buffer (float) u0\ndcl_uav_typed_buffer (uint) u1\n" \
       "dcl_uav_typed_buffer (sint) u2\ndcl_uav_typed_buffer (unorm) u3\n" \
       "dcl_uav_structured u4, 4\ndcl_uav_structured u5, 4\n"
#define FOUR_INPUTS VS "dcl_input v0\ndcl_input v1\ndcl_input v2\ndcl_input v3\n"

// clang-format off
static const pair declarations[] = {
    {"two interpolation", PS "dcl_input_ps linear v0.xy\n", "dcl_input_ps constant v0.zw", "dcl_input_ps v0.zw"},
    {"two interpolation", PS "dcl_input_ps linear v0.x\ndcl_input_ps_siv ", "linear centroid", "linear", " v0.y, clip_distance"},
    {"declared twice", VS "dcl_output o0.xy\ndcl_output o0.", "yz", "zw"},
    {"after the other components", VS "dcl_output o0.y\ndcl_output_siv o0.", "x", "z", ", clip_distance"},
    {"after the other components", VS "dcl_output_siv o0.y, clip_distance\ndcl_output o0.", "z", "x"},
    {"only one component", VS "dcl_input_sgv v0.", "xy", "x", ", vertex_id"},
    {"cannot output primitive_id", VS, "dcl_output_sgv o0.x, primitive_id", "dcl_output o0.x"},
    {"before the first instruction", VS, "nop\ndcl_sampler s0", "dcl_sampler s0\nnop"},
    {"mode_mono", PS "dcl_sampler s0, ", "mode_mono", "mode_default"},
    {"only one dcl_thread_group", CS, "dcl_thread_group 1, 1, 1", ""},
    {"enableRawAndStructured", "ps_4_0\n", "dcl_resource_raw t0", "dcl_globalFlags enableRawAndStructuredBuffers\ndcl_resource_raw t0"},
    {"147 vertices of 7 scalars", GS_INPUT SEVEN_SCALARS "dcl_maxout ", "147", "146"},
    {"limit of 1024 scalars", GS_INPUT "dcl_stream m0\n" POINTS "dcl_output o0.x\ndcl_stream m1\n" POINTS "dcl_output o0\ndcl_maxout ", "257", "256"},
    {"32 instances of 33", GS_INPUT "dcl_gsinstances 32\ndcl_maxout ", "33", "32"},
    {"needs dcl_outputtopology", GS_INPUT "dcl_output o0\n", "dcl_maxout 1", POINTS "dcl_maxout 1"},
    {"declares 3 vertices", GS "dcl_input v", "[3]", "[2]", "[0]"},
    {"m0 is declared twice", GS "dcl_stream m0\ndcl_stream ", "m0", "m1"},
    {"first dcl_stream", GS, POINTS "dcl_stream m0", "dcl_stream m0\n" POINTS},
    {"must use emit_stream", GS "dcl_stream m0\n" POINTS, "emit", "emit_stream m0"},
    {"m1 is not declared", GS "dcl_stream m0\n" POINTS "cut_stream ", "m1", "m0"},
    {"overlaps", FOUR_INPUTS "dcl_indexrange v0.xy 2\ndcl_indexrange ", "v1.yz", "v1.zw", " 2"},
    {"cannot hold a system value", VS "dcl_output o0\ndcl_output o1\ndcl_output_siv o2, position\ndcl_indexrange o0 ", "3", "2"},
    {"one interpolation mode", PS "dcl_input_ps v0\ndcl_input_ps v1\ndcl_input_ps constant v2\ndcl_indexrange v0 ", "3", "2"},
    {"v2, is in no index range", FOUR_INPUTS "dcl_indexrange v0 2\nmov r0, v[r0.x + ", "2", "1", "]"},
    {"from 1 to 64", "hs_5_0\nhs_decls\ndcl_hs_max_tessfactor ", "l(64.5)", "l(64.0)"},
    {"from 1 to 64", "hs_5_0\nhs_decls\ndcl_hs_max_tessfactor ", "l(0.5)", "l(1.0)"},
    {"at least one instance", "hs_5_0\nhs_fork_phase\nret\nhs_fork_phase\ndcl_hs_fork_phase_instance_count ", "0", "1"},
};

static const pair statements[] = {
    {"stores 1 as an integer", PS "dcl_output o0\nmov o0.y, l(0)\nmov ", "o0", "r0", ".x, l(1)"},
    {"all of .xyzw", UAVS "store_uav_typed u0.", "xyz", "xyzw", ", r0, r1"},
    {"uint or sint", UAVS "atomic_iadd ", "u0", "u1", ", r0, r1.x"},
    {"uint or sint", UAVS "imm_atomic_exch r0.x, ", "u3", "u2", ", r0, r1.x"},
    {"as sint", UAVS "atomic_imax ", "u1", "u2", ", r0, r1.x"},
    {"as uint", UAVS "imm_atomic_umin r0.x, ", "u2", "u1", ", r0, r1.x"},
    {"both imm_atomic_alloc", UAVS "imm_atomic_alloc r0.x, u4\nimm_atomic_alloc r0.x, u4\nimm_atomic_consume r0.x, ", "u4", "u5"},
    {"the position", PS "dcl_input_ps_siv linear noperspective v0, position\ndcl_input_ps v1\neval_centroid r0, ", "v0", "v1"},
    {"only red", TEXTURES "sample_c r0.x, r1, t0.", "yyyy", "xxxx", ", s1, l(0.5)"},
    {"only red", TEXTURES "sample_c_lz r0.", "xy", "x", ", r1, t0.xyzw, s1, l(0.5)"},
    {"operand 5 of sample_c must", TEXTURES "sample_c r0.x, r1, t0.x, s1, ", "r1.zw", "r1.z"},
    {"operand 5 of sample_l must", TEXTURES "sample_l r0, r1, t0, s0, ", "l(1.0, 2.0)", "l(1.0)"},
    {"operand 5 of sample_b must", TEXTURES "sample_b r0, r1, t0, s0, ", "r1", "r1.wwww"},
    {"operand 4 of ldms must", TEXTURES "ldms r0, r1, t1, ", "r1", "r1.w"},
    {"operand 2 of resinfo must", TEXTURES "resinfo r0, ", "r1", "r1.x", ", t0"},
    {"operand 1 of if must", PS "if_nz ", "r0.xy", "r0.y", "\nendif"},
    {"dynamicIndexed", PS "dcl_constantbuffer cb0[4]\ndcl_constantbuffer cb1[4], dynamicIndexed\nmov r0, ", "cb0", "cb1", "[r0.x]"},
    {"past the 2 declared", PS "dcl_indexableTemp x0[4], 2\nmov x0[1].", "z", "y", ", r0"},
    {"refactoringAllowed", PS, "add [precise]", "dcl_globalFlags refactoringAllowed\nadd [precise]", " r0, r0, r1"},
    {"doubles are read", PS "dadd r0.xy, r0.xyxy, r1.", "yxyx", "zwxy"},
    {"swapc must differ", PS "swapc r0.xy, ", "r0.yz", "r1.yz", ", r0, r0, r1"},
    {"only sync_uglobal", PS, "sync_uglobal_t", "sync_uglobal"},
    {"needs a fence", CS, "sync_t", "sync_g_t"},
    {"fall through", PS "switch r0.x\ncase l(0)\ncase l(1)\nmov r0, r1\n", "default", "break\ndefault", "\nbreak\nendswitch"},
    {"must be ret", PS, "retc_z r0.x", "retc_z r0.x\nret"},
    {"must be ret", PS "call l0\nret\nlabel l0\n", "nop", "ret"},
};

static const pair direct3d9[] = {
    {"position0 as an input", "ps_3_0\n", "dcl_position", "dcl_position1", " v0"},
    {"texcoord1 is declared twice", "vs_3_0\ndcl_texcoord1 v0\ndcl_texcoord1 o0\n", "dcl_texcoord1", "dcl_texcoord2", " o1"},
    {"all four components", "vs_3_0\ndcl_position ", "o0.xyz", "o0"},
    {"all four components", "vs_3_0\ndcl_psize ", "o0.x", "o0"},
    {"before the first instruction", "ps_2_0\n", "nop\ndcl t0", "def c0, 0, 0, 0, 0\ndcl t0"},
    {"vs_3_0 has no modifier _pp", "vs_3_0\n", "mov_pp", "mov_sat", " r0, c0"},
    {"ps_1_4 has no modifier _pp", "ps_1_4\n", "mov_pp", "mov_x8_sat", " r0, c0"},
    {"def cannot take _pp", "ps_2_0\n", "def_pp", "dcl_pp t0\ndef", " c0, 0, 0, 0, 0"},
    {"vs_2_0 has no modifier _sat", "vs_2_0\n", "mov_sat", "mov", " r0, c0"},
    {"frc cannot take _sat", "ps_3_0\n", "frc_sat", "mov_sat", " oC0, c0"},
    {"sincos cannot take _sat", "vs_3_0\n", "sincos_sat", "sincos", " r0.xy, c0.x"},
    {"texld cannot take _sat", "ps_3_0\ndcl_2d s0\n", "texld_sat", "texld_pp_centroid", " r0, c0, s0"},
    {"dcl cannot take _sat", "ps_3_0\n", "dcl_texcoord_sat", "dcl_texcoord_centroid", " v0"},
    {"output with _sat", "ps_2_0\nmov_sat ", "oC0", "r0", ", c0"},
    {"vs_3_0 has no modifier _centroid", "vs_3_0\n", "dcl_texcoord_centroid", "dcl_texcoord", " v0"},
    {"mov cannot take _centroid", "ps_3_0\n", "mov_centroid", "mov_pp", " r0, c0"},
    {"dcl cannot take _centroid", "ps_3_0\n", "dcl_2d_centroid", "dcl_2d", " s0"},
    {"ps_3_0 has no modifier _x2", "ps_3_0\n", "dcl_texcoord_x2", "dcl_texcoord", " v0"},
    {"tex cannot take _x2", "ps_1_1\n", "tex_x2", "tex", " t0"},
    {"ps_1_3 has no modifier _x8", "ps_1_3\n", "mov_x8", "mov_x4", " r0, c0"},
    {"ps_1_1 has no modifier _d4", "ps_1_1\n", "mov_d4", "mov_d2", " r0, c0"},
    {"ps_2_0 has no modifier _abs", "ps_2_0\nmov r0, ", "-c0_abs", "-c0"},
};
// clang-format on

static void check_pairs(weft_context *context, const pair *pairs, size_t count) {
    for (const pair *p = pairs; p < pairs + count; p++) {
        for (int is_wrong = 0; is_wrong < 2; is_wrong++) {
            byte_buffer text = {.context = context};
            weft_buffer_print(&text, "%s%s", p->before, is_wrong ? p->wrong : p->right);
            uint32_t line = 1;
            for (size_t i = 0; i < text.size; i++)
                line += text.data[i] == '\n';
            weft_buffer_print(&text, "%s", p->after ? p->after : "");
            warnings seen = {0};
            weft_shader_destroy(load_with_warnings(context, &text, false, &seen));
            if (seen.count != is_wrong ||
                (is_wrong && (seen.last.line != line || !strstr(seen.last.message, p->message))))
                fail_test("%d warnings, the last '%s' on line %u, from\n%s", seen.count,
                          seen.last.message, seen.last.line, (char *)text.data);
            weft_buffer_release(&text);
        }
    }
}

static void restrictions_on_declarations(void **state) {
    check_pairs(*state, declarations, COUNT_OF(declarations));
}

static void restrictions_on_statements(void **state) {
    check_pairs(*state, statements, COUNT_OF(statements));
}

static void restrictions_of_direct3d9(void **state) {
    check_pairs(*state, direct3d9, COUNT_OF(direct3d9));
}

static void what_a_compiler_emits_is_left_to_pedantry(void **state) {
    byte_buffer bytecode = assemble(*state, GS POINTS "dcl_stream m0\ndcl_constantbuffer cb0[4]\n"
                                                      "mov r0, cb0[r0.x]");
    for (int pedantic = 0; pedantic < 2; pedantic++) {
        warnings seen = {0};
        weft_shader_destroy(load_with_warnings(*state, &bytecode, pedantic, &seen));
        assert_int_equal(seen.count, 2 * pedantic);
        assert_int_equal(seen.last.has_offset, pedantic);
    }
    weft_buffer_release(&bytecode);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(restrictions_on_declarations),
        CONTEXT_TEST(restrictions_on_statements),
        CONTEXT_TEST(restrictions_of_direct3d9),
        CONTEXT_TEST(what_a_compiler_emits_is_left_to_pedantry),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
