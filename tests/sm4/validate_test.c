/* What models 4 and 5 refuse when a shader is loaded, and when it is run. */
#include <stdio.h>

#include "base/buffer.h"
#include "sm4/runner.h"

#define FLOAT4 "(float,float,float,float) "
#define TEXTURE(shape) "dcl_resource_" shape " " FLOAT4 "t0\n"
#define SAMPLERS "dcl_sampler s0, mode_default\n dcl_sampler s1, mode_comparison\n"
#define PIXEL(model) \
    "ps_" model "\n dcl_temps 1\n dcl_input_ps linear v0.xyzw\n dcl_output o0.xyzw\n" SAMPLERS
#define VERTEX(model) "vs_" model "\n dcl_temps 1\n dcl_input v0.xyzw\n dcl_output o0.xyzw\n"
#define COMPUTE "cs_5_0\n dcl_temps 1\n dcl_thread_group 1, 1, 1\n"
#define GEOMETRY                                                                \
    "gs_5_0\n dcl_temps 1\n dcl_inputprimitive line\n dcl_input v[2][0].xyzw\n" \
    "dcl_outputtopology pointlist\n dcl_maxout 1\n"
#define CONSTANTS "dcl_constantbuffer cb0[1], immediateIndexed\n"
#define TABLE "dcl_function_body fb0\n dcl_function_table ft0 = {fb0}\n"
#define INTERFACE TABLE "dcl_interface fp0[2][1] = {ft0}\n"
#define BODY "ret\n label fb0\n"
#define PS PIXEL("5_0")
#define VS VERTEX("5_0")

/* The fault is on the listing's last line. */
typedef struct refusal {
    const char *rule, *message, *listing;
} refusal;

// clang-format off
static const refusal texture_rules[] = {
    {"S2", "a buffer", PS TEXTURE("buffer") "sample r0, v0, t0, s0"},
    {"S2", "ld2dms", PS TEXTURE("texture2dms(4)") "sample_l r0, v0, t0, s0, l(0)"},
    {"S4", "t0 is not declared", PS "sample r0, v0, t0, s0"},
    {"S4", "s2 is not declared", PS TEXTURE("texture2d") "sample r0, v0, t0, s2"},
    {"S9", "cube", PS TEXTURE("texturecube") "sample_aoffimmi(1,0,0) r0, v0, t0, s0"},
    {"S17", "a resource", PS CONSTANTS "sample r0, v0, cb0[0], s0"},
    {"S17", "a sampler", PS TEXTURE("texture2d") "sample r0, v0, t0, t0"},
    {"S17", "negative", PS TEXTURE("texture2d") "sample r0, v0, t0, -s0"},
    {"S17", "t# cannot be rel", PIXEL("4_1") TEXTURE("texture2d") "sample r0, v0, t[r0.x], s0"},
    {"S17", "s# cannot be rel", PIXEL("4_0") TEXTURE("texture2d") "sample r0, v0, t0, s[r0.x]"},
    {"S18", "operand 2", PS TEXTURE("texture2d") "sample r0, o0, t0, s0"},
    {"S18", "operand 1", PS TEXTURE("texture2d") "sample v0, r0, t0, s0"},
    {"S19", "derivatives", VS SAMPLERS TEXTURE("texture2d") "sample r0, v0, t0, s0"},
    {"L2", "cube", PS TEXTURE("texturecubearray") "ld r0, r0, t0"},
    {"L3", "ld2dms", PS TEXTURE("texture2dms(4)") "ld r0, r0, t0"},
    {"L9", "buffer", PS TEXTURE("buffer") "ld_aoffimmi(1,0,0) r0, r0, t0"},
    {"L14", "not declared", PS "ld r0, r0, t0"},
    {"L14", "raw buffer", PS "dcl_resource_raw t0\n ld r0, r0, t0"},
    {"L14", "relatively", PIXEL("4_0") TEXTURE("texture2d") "ld r0, r0, t[r0.x]"},
    {"L15", "operand 1", PS CONSTANTS TEXTURE("texture2d") "ld cb0[0], r0, t0"},
    {"M10", "multisampled", PS TEXTURE("texture2d") "ld2dms r0, r0, t0, r0.x"},
    {"M13", "texture1d", PS TEXTURE("texture1d") "ld2dms r0, r0, t0, r0.x"},
    {"M14", "operand 4", PS TEXTURE("texture2dms(4)") "ld2dms r0, r0, t0, o0.x"},
    {"M15", "pixel", VERTEX("4_0") TEXTURE("texture2dms(4)") "ld2dms r0, r0, t0, l(0)"},
    {"M15", "count", PIXEL("4_0") TEXTURE("texture2dms(0)") "ld2dms r0, r0, t0, l(0)"},
    {"M15", "literal", PIXEL("4_0") TEXTURE("texture2dms(4)") "ld2dms r0, r0, t0, r0.x"},
    {"E13", "4.1", PIXEL("4_0") "dcl_resource_texturecubearray " FLOAT4 "t0"},
    {"Q1", "volumes", PS TEXTURE("texture3d") "sample_c r0, v0, t0, s1, l(0)"},
    {"Q2", "mode_comparison", PS TEXTURE("texture2d") "sample_c r0, v0, t0, s0, l(0)"},
    {"Q2", "mode_default", PS TEXTURE("texture2d") "sample r0, v0, t0, s1"},
    {"Q4", "2D", PS TEXTURE("texture3d") "gather4 r0, v0, t0, s0.x"},
    {"Q4", "red", PIXEL("4_1") TEXTURE("texture2d") "gather4 r0, v0, t0, s0.y"},
    {"Q5", "cube", PS TEXTURE("texturecube") "gather4_po r0, v0, r0, t0, s0.x"},
    {"Q6", "bufinfo", PS TEXTURE("buffer") "resinfo r0, l(0), t0"},
};

static const refusal other_rules[] = {
    {"", "not allowed in vs_5_0", VS "discard_nz r0.x"},
    {"", "needs shader model 5.0", VERTEX("4_1") "bfrev r0, r0"},
    {"", "_sat", VS "iadd_sat r0, r0, r0"},
    {"", "absolute", VS "iadd r0, |r0|, r0"},
    {"", "v1 is not declared", VS "mov r0, v1"},
    {"", "v1 is not declared", "// Input signature:\n// A 0 x 1 NONE float\n" VS "mov r0, v1"},
    {"", "o1 is not declared", "// Output signature:\n// A 0 x 1 NONE float\n" VS "mov o1, r0"},
    {"", "oDepth is not declared", PS "mov oDepth, r0.x"},
    {"", "cb1 is not declared", VS "mov r0, cb1[0]"},
    {"", "icb is not declared", VS "mov r0, icb[0]"},
    {"", "dcl_indexrange", VS "mov r0, v[r0.x + 0]"},
    {"", "r# cannot be rel", VS "mov r0, r[r0.x + 0]"},
    {"", "an index must", VS CONSTANTS "mov r0, cb0[o0.x]"},
    {"", "takes 2 indices", GEOMETRY "mov r0, v0"},
    {"", "no vertex 2", GEOMETRY "mov r0, v[2][0]"},
    {"", "no stream", GEOMETRY "emit_stream m4"},
    {"", "no register 2", VS "dcl_indexableTemp x0[2], 4\n mov x0[2], r0"},
    {"", "twice", VS "dcl_indexableTemp x0[2], 4\n dcl_indexableTemp x0[2], 4"},
    {"", "twice", VS TEXTURE("texture2d") "dcl_resource_raw t0"},
    {"", "twice", VS TEXTURE("texture2d") "dcl_resource_texture2d (uint) t0"},
    {"", "twice", VS "dcl_resource_structured t0, 4\n dcl_resource_structured t0, 8"},
    {"", "unknown value", "gs_5_0\n dcl_maxout 1\n .tokens 0x0101405d // a patch of 33"},
    {"", ".xy, .zw", VS "dadd r0.xyz, r0, r0"},
    {"", "one or two", VS "dtof r0.xyz, r0"},
    {"", "an input", PS "eval_centroid r0, r0"},
    {"", "cannot declare", VS "dcl_input vThreadID.x"},
    {"", "cannot declare", PS "dcl_indexrange o0.xyzw 2"},
    {"", "cannot be a texturecube", PS "dcl_uav_typed_texturecube " FLOAT4 "u1"},
    {"", "multiple of 4", COMPUTE "dcl_uav_structured u0, 6"},
    {"", "from 1 to 64", "cs_5_0\n dcl_thread_group 1, 1, 65"},
    {"", "a raw buffer", COMPUTE "dcl_uav_structured u0, 4\n store_raw u0.x, l(0), l(0)"},
    {"", "a structured", COMPUTE "dcl_tgsm_raw g0, 4\n store_structured g0.x, l(0), l(0), l(0)"},
    {"", "a typed u#", COMPUTE "dcl_uav_raw u0\n ld_uav_typed r0, r0, u0"},
    {"", "a counter", COMPUTE "dcl_uav_raw u0\n imm_atomic_alloc r0.x, u0"},
    {"", ".x, .xy", COMPUTE "dcl_uav_raw u0\n store_raw u0.xz, l(0), r0"},
    {"", "t# or u#", COMPUTE "dcl_tgsm_raw g0, 4\n bufinfo r0, g0"},
    {"", "has no endif", VS "if_nz r0.x"},
    {"", "has no if", VS "else"},
    {"", "second else", VS "if_nz r0.x\n else\n else"},
    {"", "innermost", VS "loop\n if_nz r0.x\n endloop"},
    {"", "not in a loop or", VS "if_nz r0.x\n break"},
    {"", "not in a loop", VS "switch r0.x\n default\n continue"},
    {"", "start with case", VS "switch r0.x\n nop"},
    {"", "a literal", VS "switch r0.x\n case r0.x"},
    {"", "l0 is not declared", VS "call l0"},
    {"", "after ret", VS "nop\n label l0"},
    {"", "defined twice", VS "ret\n label l0\n ret\n label l0"},
    {"", "fb0, which has no label", VS "dcl_function_table ft0 = {fb0}"},
    {"", "ft0 is declared twice", VS TABLE BODY "dcl_function_table ft0 = {fb0}"},
    {"", "ft1 is not declared", VS TABLE BODY "dcl_interface fp0[1][1] = {ft1}"},
    {"", "2 call sites", VS TABLE BODY "dcl_interface fp0[1][2] = {ft0}"},
    {"", "fp1 is declared twice", VS INTERFACE BODY "dcl_interface fp1[1][1] = {ft0}"},
    {"", "fb0 is defined twice", VS INTERFACE BODY "ret\n label fb0"},
    {"", "declares fp1[1]", VS INTERFACE BODY "fcall fp1[1][0]"},
    {"", "no call site 1", VS INTERFACE BODY "fcall fp0[0][1]"},
    {"", "fb0 is called recursively", VS INTERFACE "fcall fp0[0][0]\n" BODY "fcall fp0[1][0]"},
    {"", "reserved", "vs_5_1\n dcl_resource_raw T0[0:0], space=4294967280"},
    {"", "recursively", VS "call l0\n ret\n label l0\n call l1\n ret\n label l1\n call l0"},
};

static const refusal limits[] = {
    {"", "4096", VS "dcl_indexableTemp x0[4096], 4"},
    {"", "x65535", VS "dcl_indexableTemp x65536[1], 4"},
    {"", "t127", VS "dcl_resource_raw t128"},
    {"", "v31", VS "dcl_indexrange v0.xyzw 33"},
    {"", "o7", PS "dcl_output o8.x"},
    {"", "32768", COMPUTE "dcl_tgsm_raw g0, 4\n dcl_tgsm_structured g1, 4, 8192"},
    {"", "253 slots", VS "dcl_interface fp250[4][0] = {}"},
    {"", "1024 threads", "cs_5_0\n dcl_thread_group 33, 32, 1"},
};

static const refusal unsupported[] = {
    {"", "vCycleCounter", VS "mov r0.x, vCycleCounter.x"},
};
// clang-format on

/* Loads the listing and, if it is valid, runs it once. */
static void expect_a_line(void *user, const weft_error *warning) {
    (void)user;
    assert_int_not_equal(warning->line, 0);
}

static weft_status try_listing(weft_context *context, const char *listing, weft_error *error) {
    weft_shader *shader;
    weft_shader_desc desc = {listing, strlen(listing), .warn = expect_a_line};
    weft_status status = weft_shader_load(context, &desc, &shader, error);
    if (status != WEFT_OK)
        return status;
    status = weft_invoke(&(weft_invoke_desc){{shader}, 4}, error);
    weft_shader_destroy(shader);
    return status;
}

static void expect_refusals(const refusal *cases, size_t count, weft_status expected) {
    weft_context *context = open_context(NULL);
    for (const refusal *c = cases; c < cases + count; c++) {
        weft_error error = {0};
        uint32_t lines = 1;
        for (const char *at = c->listing; *at; at++)
            lines += *at == '\n';
        if (try_listing(context, c->listing, &error) != expected || error.line != lines ||
            strcmp(error.rule, c->rule) != 0 || !strstr(error.message, c->message))
            fail_test("%s\ngives status %d, line %u, rule '%s': %s", c->listing, error.status,
                      error.line, error.rule, error.message);
    }
    close_context(context);
}

static void texture_restrictions_name_their_rule(void **state) {
    (void)state;
    expect_refusals(texture_rules, COUNT_OF(texture_rules), WEFT_ERROR_INVALID);
}

static void other_faults_name_their_line(void **state) {
    (void)state;
    expect_refusals(other_rules, COUNT_OF(other_rules), WEFT_ERROR_INVALID);
    expect_refusals(limits, COUNT_OF(limits), WEFT_ERROR_LIMIT);
}

static void stages_need_their_declarations(void **state) {
    (void)state;
    static const refusal cases[] = {
        {"", "needs dcl_thread_group", "cs_5_0\n ret"},
        {"", "needs dcl_inputprimitive", "gs_4_0\n dcl_maxout 1"},
        {"", "needs dcl_maxout", "gs_4_0\n dcl_inputprimitive point"},
        {"", "needs dcl_outputtopology", "gs_4_0\n dcl_inputprimitive point\n dcl_maxout 1\n emit"},
    };
    weft_context *context = open_context(NULL);
    for (size_t n = 0; n < COUNT_OF(cases); n++) {
        weft_error error = {0};
        assert_int_equal(try_listing(context, cases[n].listing, &error), WEFT_ERROR_INVALID);
        assert_non_null(strstr(error.message, cases[n].message));
    }
    /* One that emits nothing has no topology. */
    weft_shader_destroy(load_listing(context, "gs_4_0\n dcl_inputprimitive point\n dcl_maxout 1"));
    close_context(context);
}

static void a_value_has_one_case_in_each_switch(void **state) {
    (void)state;
#define NESTED_SWITCHES(last)                                                                \
    "vs_4_0\n switch l(0)\n case l(-2)\n switch l(0)\n case l(-2)\n case l(7)\n endswitch\n" \
    "case l(5)\n case l(" last ")\n endswitch"
    weft_context *context = open_context(NULL);
    weft_error error = {0};
    weft_shader_destroy(load_listing(context, NESTED_SWITCHES("7")));
    assert_int_equal(try_listing(context, NESTED_SWITCHES("-2"), &error), WEFT_ERROR_INVALID);
    assert_non_null(strstr(error.message, "second case -2"));
    assert_int_equal(error.line, 9);
    close_context(context);
}

static void what_cannot_run_is_named(void **state) {
    (void)state;
    expect_refusals(unsupported, COUNT_OF(unsupported), WEFT_ERROR_UNSUPPORTED);
}

/* `depth` subroutines. Each nests `nesting` deep, and there calls the next `calls` times. */
static weft_status try_calls(uint32_t depth, uint32_t nesting, uint32_t calls) {
    weft_context *context = open_context(NULL);
    byte_buffer text = {.context = context};
    weft_buffer_print(&text, VS "call l1\n ret\n");
    for (uint32_t label = 1; label <= depth; label++) {
        weft_buffer_print(&text, "label l%u\n", label);
        for (uint32_t n = 0; n < nesting; n++)
            weft_buffer_print(&text, "if_z v0.x\n");
        for (uint32_t n = 0; n < calls && label < depth; n++)
            weft_buffer_print(&text, "call l%u\n", label + 1);
        for (uint32_t n = 0; n < nesting; n++)
            weft_buffer_print(&text, "add o0, v0, v0\n endif\n");
        weft_buffer_print(&text, "ret\n");
    }
    weft_status status = try_listing(context, (const char *)text.data, NULL);
    weft_buffer_release(&text);
    close_context(context);
    return status;
}

static void nesting_and_calls_are_limited(void **state) {
    (void)state;
    assert_int_equal(try_calls(32, 64, 1), WEFT_OK);
    assert_int_equal(try_calls(33, 0, 1), WEFT_ERROR_LIMIT);
    assert_int_equal(try_calls(1, 65, 1), WEFT_ERROR_LIMIT);
    assert_int_equal(try_calls(30, 0, 2), WEFT_ERROR_LIMIT);
}

static void collect_rule(void *user, const weft_error *warning) {
    size_t length = strlen(user);
    snprintf((char *)user + length, 64 - length, "%s:%u ", warning->rule, warning->line);
}

static void pedantry_is_optional(void **state) {
    (void)state;
    static const char listing[] = PIXEL("4_0") TEXTURE("texture2dms(4)") //
        "ld2dms r0, v0, t0, l(0)\n ld2dms r0, l(0, 0, 0, 0), t0, l(1)";
    weft_context *context = open_context(NULL);
    for (int pedantic = 0; pedantic < 2; pedantic++) {
        char rules[64] = "";
        weft_shader *shader;
        weft_shader_desc desc = {listing, sizeof listing - 1, pedantic, .warn = collect_rule,
                                 .user = rules};
        assert_ok(weft_shader_load(context, &desc, &shader, &error));
        assert_string_equal(rules, pedantic ? "M15:8 M14:8 M15:9 M14:9 M14:9 " : "");
        weft_shader_destroy(shader);
    }
    close_context(context);
}

static void an_integer_one_in_a_colour_is_pointed_out(void **state) {
    (void)state;
    static const char listing[] = "ps_4_0\n dcl_output o0.xyzw\n mov o0, l(1.0, 0, 0, 1.0)\n"
                                  "mov o0.y, l(1, 0, 0, 1)\n mov o0, l(1, 0, 0, 1)";
    weft_context *context = open_context(NULL);
    char warnings[64] = "";
    weft_shader *shader;
    weft_shader_desc desc = {listing, sizeof listing - 1, .warn = collect_rule, .user = warnings};
    assert_ok(weft_shader_load(context, &desc, &shader, &error));
    assert_string_equal(warnings, ":5 ");
    weft_shader_destroy(shader);
    close_context(context);
}

/* Mostly an operand that suits the letter, and now and then any. */
static const char *random_operand(rng *random, char letter) {
    static const char *const kinds[][8] = {
        {"r0.xy", "r0.zw", "r0.y", "x0[1].xyzw", "x1[r0.x + 3].xy", "null", "r0", "x0[r0.y].x"},
        {"r0", "-r0.wzyx", "l(3)", "x1[x0[r0.x].y]", "cb[r0.x][r0.y]", "icb[9]", "v0", "d(1.0l)"},
        {"t0", "t1", "t2", "t3", "t[r0.x + 9]", "rasterizer", "u1", "t0.wzyx"},
        {"s0", "s1", "s[r0.x]", "s0.z", "o0", "oDepth", "l0", "m0"},
        {"u1.xyzw", "u2.xy", "u3.x", "g0.xyz", "g1.x", "t2", "t[r0.x]", "u3.xyzw"},
    };
    uint32_t kind = strchr("mM", letter)         ? 4
                    : sm4_is_destination(letter) ? 0
                    : letter == 't'              ? 2
                    : letter == 's'              ? 3
                                                 : 1;
    return kinds[random_below(random, 12) ? kind : random_below(random, COUNT_OF(kinds))]
                [random_below(random, 8)];
}

static void whatever_is_valid_can_be_lowered(void **state) {
    (void)state;
    static const char *const stages[] = {PS, COMPUTE SAMPLERS
                                         "dcl_tgsm_raw g0, 8\n dcl_tgsm_structured g1, 8, 2\n"};
    static const char declarations[] = CONSTANTS TEXTURE("texture2darray") //
        "dcl_resource_texture2dms(2) " FLOAT4 "t1\n dcl_resource_raw t2\n"
        "dcl_resource_structured t3, 8\n dcl_uav_typed_texture1darray " FLOAT4 "u1\n"
        "dcl_uav_raw u2\n dcl_uav_structured u3, 8\n dcl_indexableTemp x0[2], 4\n"
        "dcl_indexableTemp x1[20], 4\n dcl_immediateConstantBuffer { { 1, 2, 3, 4} }\n";
    weft_context *context = open_context(NULL);
    rng random = {45};
    uint32_t accepted = 0;
    for (uint32_t n = 0; n < 40 * SM4_OPCODE_COUNT; n++) {
        const sm4_opcode_info *info = &weft_sm4_opcodes[n % SM4_OPCODE_COUNT];
        if (!info->mnemonic || info->flags & SM4_DECLARATION)
            continue;
        char listing[2000];
        int length = snprintf(listing, sizeof listing, "%s%s%s%s", stages[random_below(&random, 2)],
                              declarations, info->mnemonic, info->flags & SM4_TEST ? "_nz" : "");
        for (const char *letter = info->layout; *letter; letter++)
            length += snprintf(listing + length, sizeof listing - length, "%s %s",
                               letter == info->layout ? "" : ",", random_operand(&random, *letter));
        weft_error error;
        weft_status status = try_listing(context, listing, &error);
        accepted += status == WEFT_OK;
        if (status != WEFT_OK && error.line == 0)
            fail_test("%s\ngives: %s", listing, error.message);
    }
    assert_true(accepted > 2000);
    close_context(context);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(texture_restrictions_name_their_rule),
        cmocka_unit_test(other_faults_name_their_line),
        cmocka_unit_test(stages_need_their_declarations),
        cmocka_unit_test(a_value_has_one_case_in_each_switch),
        cmocka_unit_test(what_cannot_run_is_named),
        cmocka_unit_test(nesting_and_calls_are_limited),
        cmocka_unit_test(an_integer_one_in_a_colour_is_pointed_out),
        cmocka_unit_test(pedantry_is_optional),
        cmocka_unit_test(whatever_is_valid_can_be_lowered),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
