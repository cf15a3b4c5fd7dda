#include "sm4/cases.h"

enum { KINDS = 8, INVOCATIONS = 203 };

/* Invocation n has n % KINDS in v0.x, so that neighbours diverge, and leaves a number in o0.x. */
typedef struct lane_case {
    const char *code;
    uint32_t expected[KINDS];
} lane_case;

static void check_cases(runner *r, const char *header, const lane_case *cases, size_t count) {
    static weft_vec4 inputs[4 * INVOCATIONS], outputs[4 * INVOCATIONS];
    for (size_t n = 0; n < count; n++) {
        weft_program program = load_program(r, "%s %s", header, cases[n].code);
        const weft_shader_info *info = weft_shader_describe(program.shader);
        for (uint32_t i = 0; i < INVOCATIONS * info->inputs; i++) {
            uint32_t port = i % info->inputs;
            inputs[i] = port ? WORDS(10 * port, 10 * port + 1) : WORDS(i / info->inputs % KINDS);
        }
        invoke(program, INVOCATIONS, inputs, outputs);
        for (uint32_t i = 0; i < INVOCATIONS; i++)
            if (outputs[i * info->outputs].u[0] != cases[n].expected[i % KINDS])
                fail_test("%s\ngives %u for %u, not %u", cases[n].code,
                          outputs[i * info->outputs].u[0], i % KINDS, cases[n].expected[i % KINDS]);
    }
}

static const lane_case paths[] = {
    {"and r0.xy, v0.xxxx, l(1, 2, 0, 0)\n"
     "if_nz r0.x\n if_z r0.y\n mov o0.x, l(1)\n else\n mov o0.x, l(2)\n endif\n"
     "else\n mov o0.x, l(3)\n endif",
     {3, 1, 3, 2, 3, 1, 3, 2}},
    /* A condition is any bit, so -0 and denormals are true. */
    {"ishl r0.x, v0.x, l(31)\n if_nz r0.x\n mov o0.x, l(1)\n endif", {0, 1, 0, 1, 0, 1, 0, 1}},
    /* The sum of the odd numbers up to v0.x. */
    {"loop\n uge r0.z, r0.x, v0.x\n breakc_nz r0.z\n iadd r0.x, r0.x, l(1)\n"
     "and r0.z, r0.x, l(1)\n continuec_z r0.z\n iadd r0.y, r0.y, r0.x\n endloop\n mov o0.x, r0.y",
     {0, 1, 1, 4, 4, 9, 9, 16}},
    /* Triangular numbers, by an inner loop that restarts. */
    {"mov r0.x, v0.x\n loop\n if_z r0.x\n break\n endif\n mov r0.y, r0.x\n"
     "loop\n iadd r0.yz, r0.yyzz, l(0, -1, 1, 0)\n if_nz r0.y\n continue\n endif\n break\n "
     "endloop\n"
     "iadd r0.x, r0.x, l(-1)\n endloop\n mov o0.x, r0.z",
     {0, 1, 3, 6, 10, 15, 21, 28}},
    {"loop\n mov o0.x, r0.x\n ieq r0.y, r0.x, v0.x\n retc_nz r0.y\n iadd r0.x, r0.x, l(2)\n"
     "ult r0.y, r0.x, l(5)\n breakc_z r0.y\n endloop\n mov o0.x, l(9)",
     {0, 9, 2, 9, 4, 9, 9, 9}},
    /* The default in the middle, shared labels, and falling through, as model 4 allows. */
    {"switch v0.x\n case l(1)\n case l(2)\n mov r0.x, l(10)\n break\n"
     "default\n case l(7)\n mov r0.x, l(20)\n case l(4)\n iadd r0.x, r0.x, l(1)\n break\n"
     "case l(5)\n mov o0.x, l(50)\n ret\n endswitch\n mov o0.x, r0.x",
     {21, 10, 10, 21, 1, 50, 21, 21}},
    {"and r0.xy, v0.xxxx, l(1, 6, 0, 0)\n switch r0.x\n default\n"
     "switch r0.y\n case l(0)\n mov o0.x, l(1)\n break\n case l(4)\n mov o0.x, l(2)\n endswitch\n"
     "break\n case l(1)\n mov o0.x, l(3)\n endswitch",
     {1, 3, 0, 3, 2, 3, 0, 3}},
    /* In a switch, continue is the loop's and break is the switch's. */
    {"loop\n uge r0.z, r0.x, v0.x\n breakc_nz r0.z\n iadd r0.x, r0.x, l(1)\n"
     "switch r0.x\n case l(2)\n continue\n case l(3)\n iadd r0.y, r0.y, l(100)\n"
     "case l(4)\n break\n default\n iadd r0.y, r0.y, l(10)\n endswitch\n"
     "iadd r0.y, r0.y, l(1)\n endloop\n mov o0.x, r0.y",
     {0, 11, 11, 112, 113, 124, 135, 146}},
    {"and r0.yz, v0.xxxx, l(0, 1, 2, 0)\n callc_nz r0.y, l1\n call l0\n mov o0.x, r0.x\n ret\n"
     "label l0\n iadd r0.x, r0.x, l(1)\n retc_z r0.z\n iadd r0.x, r0.x, l(10)\n ret\n"
     "label l1\n call l0\n iadd r0.x, r0.x, l(100)\n ret",
     {1, 102, 11, 122, 1, 102, 11, 122}},
};

void lanes_take_their_own_paths(void **state) {
    (void)state;
    FOR_EACH_EXECUTOR (r)
        check_cases(r, "vs_4_0\n dcl_input v0.x\n dcl_output o0.x\n dcl_temps 1\n", paths,
                    COUNT_OF(paths));
}

static const lane_case indexing[] = {
    {"dcl_indexableTemp x0[3], 4\n mov x0[0].x, l(5)\n mov x0[2].x, l(7)\n"
     "mov x0[r0.x + 0].y, l(100)\n iadd o0.x, x0[r0.x + 0].x, x0[1].y",
     {5, 100, 7, 0, 0, 0, 0, 0}},
    {"dcl_indexableTemp x3[20], 2\n mov x3[16].x, l(5)\n mov x3[19].x, l(7)\n"
     "mov x3[r0.x + 17].y, l(100)\n iadd o0.x, x3[r0.x + 16].x, x3[18].y",
     {5, 100, 0, 7, 0, 0, 0, 0}},
    {"dcl_indexableTemp x0[20], 1\n and r0.y, r0.x, l(1)\n if_nz r0.y\n"
     "mov x0[r0.y + 0].x, r0.x\n endif\n mov o0.x, x0[1].x",
     {0, 1, 0, 3, 0, 5, 0, 7}},
    /* Both destinations are found before either is written. */
    {"dcl_indexableTemp x0[4], 1\n udiv r0.x, x0[r0.x + 0].x, l(23), l(10)\n mov o0.x, x0[1].x",
     {0, 3, 0, 0, 0, 0, 0, 0}},
    {"dcl_immediateConstantBuffer { { 2, 11, 0, 0}, { 0, 12, 0, 0}, { 1, 13, 0, 0} }\n"
     "iadd r0.x, r0.x, l(-1)\n iadd o0.x, icb[r0.x + 0].y, icb[2].x",
     {1, 12, 13, 14, 1, 1, 1, 1}},
    {"dcl_constantbuffer cb2[8], dynamicIndexed\n iadd o0.x, cb2[r0.x + 1].y, cb2[7].x",
     {6, 10, 0, 0, 0, 0, 0, 0}},
    {"dcl_constantbuffer cb2[8], dynamicIndexed\n dcl_indexableTemp x0[2], 1\n"
     "mov x0[1].x, l(2)\n mov o0.x, cb2[x0[r0.x + 0].x + 0].x",
     {1, 9, 1, 1, 1, 1, 1, 1}},
    {"dcl_constantbuffer cb2[8], dynamicIndexed\n dcl_constantbuffer cb4[1], immediateIndexed\n"
     "mov o0.x, cb[r0.x + 0][0].y",
     {0, 0, 2, 0, 6, 0, 0, 0}},
    {"dcl_input v1.xy\n dcl_input v2.xy\n dcl_input v3.xy\n dcl_indexrange v1.xy 2\n"
     "mov o0.x, v[r0.x + 1].y",
     {11, 21, 0, 0, 0, 0, 0, 0}},
    {"dcl_output o1.x\n dcl_indexrange o0.x 2\n mov o0.x, l(4)\n iadd r0.x, r0.x, l(-2)\n"
     "mov o[r0.x + 0].x, l(8)",
     {4, 4, 8, 4, 4, 4, 4, 4}},
};

void indexed_registers_stay_in_range(void **state) {
    (void)state;
    static const uint32_t constants[] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12};
    FOR_EACH_EXECUTOR (r) {
        assert_ok(weft_bind_constants(r->bindings, 2, 0, constants, sizeof constants, &error));
        assert_ok(weft_bind_constants(r->bindings, 4, 0, constants + 4, 16, &error));
        check_cases(r, "vs_5_0\n dcl_input v0.x\n dcl_output o0.x\n dcl_temps 1\n mov r0.x, v0.x\n",
                    indexing, COUNT_OF(indexing));
    }
}

void discarded_pixels_help_but_do_not_write(void **state) {
    (void)state;
    const weft_vec4 pixels[] = {WORDS(0, 0), WORDS(8, 1), WORDS(16, 0)};
    FOR_EACH_EXECUTOR (r) {
        resource log = make_buffer(r, NULL, 6, 0);
        bind_uav(r, 1, log);
        weft_vec4 outputs[3];
        bool discarded[3];
        weft_program program =
            load_program(r, "ps_5_0\n dcl_uav_raw u1\n dcl_input_ps constant v0.xy\n"
                            "dcl_output o0.x\n dcl_temps 1\n"
                            "atomic_iadd u1, v0.x, l(1)\n"
                            "discard_nz v0.y\n"
                            "iadd r0.x, v0.x, l(4)\n"
                            "store_raw u1.x, r0.x, l(2)\n"
                            "utof r0.x, r0.x\n"
                            "deriv_rtx o0.x, r0.x");
        weft_invoke_desc desc = {program, COUNT_OF(pixels), pixels, outputs, discarded};
        assert_ok(weft_invoke(&desc, &error));
        assert_memory_equal(discarded, ((bool[]){false, true, false}), sizeof discarded);
        assert_memory_equal(log.words, ((uint32_t[]){1, 2, 1, 0, 1, 2}), 24);
        expect_register("the derivative", outputs[0], FLOATS(8));
    }
}

/* Two call sites, through fp1[index], which is the same as fp0[index + 1]. One body returns early.
 */
void interfaces_call_their_instances(void **state) {
    (void)state;
    const weft_vec4 inputs[] = {WORDS(0, 5), WORDS(1, 5), WORDS(1, 0), WORDS(2, 5)};
    const weft_vec4 expected[] = {WORDS(2 * (5 + 3)), WORDS(5 + 4 + 100), WORDS(4 + 100), WORDS(5)};
    FOR_EACH_EXECUTOR (r) {
        weft_program program = load_program(
            r, "vs_5_0\n dcl_function_body fb0\n dcl_function_body fb1\n dcl_function_body fb2\n"
               "dcl_function_table ft0 = {fb0, fb1}\n dcl_function_table ft5 = {fb0, fb2}\n"
               "dcl_interface_dynamicindexed fp0[3][2] = {ft0, ft5}\n"
               "dcl_input v0.xy\n dcl_output o0.x\n dcl_temps 1\n mov r0.xy, v0.xyxx\n"
               "fcall fp1[r0.x + 0][0]\n fcall fp0[r0.x + 1][1]\n mov o0.x, r0.y\n ret\n"
               "label fb0\n iadd r0.y, r0.y, this[r0.x + 1].y\n ret\n"
               "label fb1\n ishl r0.y, r0.y, l(1)\n ret\n"
               "label fb2\n iadd r0.y, r0.y, l(100)\n retc_nz r0.x\n mov r0.y, l(0)\n ret");
        weft_vec4 outputs[COUNT_OF(inputs)];
        for (uint32_t slot = 0; slot < 3; slot++) {
            weft_invoke_desc early = {program, COUNT_OF(inputs), inputs, outputs};
            assert_int_equal(weft_invoke(&early, NULL), WEFT_ERROR_ARGUMENT);
            weft_instance_desc instance = {slot == 1 ? "ft0" : "ft5", .first_register = slot + 2};
            assert_ok(weft_bind_instance(r->bindings, program.shader, slot, &instance, &error));
        }
        invoke(program, COUNT_OF(inputs), inputs, outputs);
        assert_memory_equal(outputs, expected, sizeof expected);
    }
}
