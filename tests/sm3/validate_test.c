/* What is refused, with which status, rule and line; and what only pedantry mentions. */
#include <stdio.h>

#include "sm3/cases.h"

/* The fault is on the listing's last line. */
typedef struct refusal {
    const char *listing, *words, *rule;
} refusal;

static weft_error load_error(const char *listing) {
    weft_context *context = open_context(NULL);
    weft_shader *shader;
    weft_error error = {0};
    weft_shader_desc desc = {.data = listing, .size = strlen(listing)};
    if (weft_shader_load(context, &desc, &shader, &error) == WEFT_OK)
        weft_shader_destroy(shader);
    close_context(context);
    return error;
}

static void check_refusals(const refusal *cases, size_t count, weft_status status) {
    for (const refusal *c = cases; c < cases + count; c++) {
        uint32_t lines = 1;
        for (const char *at = c->listing; *at; at++)
            lines += *at == '\n';
        weft_error error = load_error(c->listing);
        if (error.status != status || error.line != lines || !strstr(error.message, c->words) ||
            strcmp(error.rule, c->rule ? c->rule : "") != 0)
            fail_test("expected '%s', got status %d, rule '%s', line %u, '%s' from\n%s", c->words,
                      error.status, error.rule, error.line, error.message, c->listing);
    }
}

static void texldl_restrictions(void **state) {
    (void)state;
    static const refusal cases[] = {
        {"ps_2_x\ndcl_2d s0\ntexldl r0, c0, s0", "needs shader model 3", "T2"},
        {"vs_2_0\ntexldl r0, c0, s0", "needs shader model 3", "T2"},
        {PS3 "dcl_2d s0\ntexldl c0, v0, s0", "not c0", "T9"},
        {PS3 "dcl_2d s0\ntexldl v1, v0, s0", "not v1", "T9"},
        {PS3 "texldl r0, v0, c0", "must be a sampler", "T11"},
        {PS3 "dcl_2d s0\ntexldl r0, v0, s1", "must first be declared", "T11"},
        {PS3 "dcl s0", "dcl_2d", "T11"},
        {PS3 "dcl_2d s0\ntexldl r0, v0, -s0", "negated", "T11"},
        {PS3 "dcl_2d s0\ntexldl r0, v0, s0[aL]", "relative", "T11"},
        {VS3 "texldl r0, v0, s4", "the last in vs_3_0 is s3", "T11"},
        {"ps_3_0\ndcl_texcoord v0.xy\ndcl_cube s0\ntexldl r0, v0, s0", "v0.z is not", "T12"},
        {"ps_3_0\ndcl_texcoord v0.xyz\ndcl_2d s0\ntexldl r0, v0, s0", "v0.w is not", "T12"},
        {PS3 "dcl_2d s0\ntexldl r0, r1, s0", "r1.x has not been written", "T14"},
        {PS3 "dcl_2d s0\nmov r1.xy, v0\ntexldl r0, r1, s0", "r1.w has not", "T14"},
        {PS3 "dcl_volume s0\nmov r1.xyw, v0\ntexldl r0, r1, s0", "r1.z has not", "T14"},
        {PS3 "dcl_2d s0\nmov r1.xyw, v0\ntexldl r0, r1.zyxw, s0", "r1.z has not", "T14"},
    };
    check_refusals(cases, COUNT_OF(cases), WEFT_ERROR_INVALID);
}

static void broken_rules(void **state) {
    (void)state;
    static const refusal cases[] = {
        {VS3 "dsx r0, v0", "vs_3_0 has no instruction dsx"},
        {"ps_2_0\nif_gt c0.x, c0.y", "no instruction if_gt"},
        {PS3 "mov r32, v0", "r32 is out of range"},
        {PS3 "m4x4 r0, v0, c221", "c224 is out of range"},
        {"vs_3_sw\nmov r0, c4096", "the last in vs_3_sw is c4095"},
        {"ps_1_1\nmov r2, c0", "the last in ps_1_1 is r1"},
        {PS3 "mov r0, t0", "has no register t0"},
        {VS3 "mov oPos, v0", "has no register oPos"},
        {PS3 "mov r0, v3", "v3 is used without a dcl"},
        {PS3 "m3x3 r0, r0, v1", "v3 is used without a dcl"},
        {PS3 "mov r0, vFace", "without a dcl"},
        {VS3 "mov o1, v0", "without a dcl"},
        {PS3 "dcl_color v2.w", "declared twice"},
        {PS3 "dcl r0", "cannot be declared"},
        {PS3 "dcl_2d v5", "not a sampler"},
        {VS3 "def c0[a0.x], 0, 0, 0, 0", "relative"},
        {VS3 "defi c0, 0, 0, 0, 0", "only i#"},
        {VS3 "mov c0, v0", "a temporary or an output"},
        {VS3 "add a0, v0, v0", "a temporary or an output"},
        {VS3 "mova r0, v0", "must be a0"},
        {VS3 "setp_gt r0, v0, v0", "must be p0"},
        {PS3 "texkill c0", "r#, t# or v#"},
        {VS3 "mov r0, o0", "where it has o0"},
        {VS3 "mov r0, i0", "where it has i0"},
        {VS3 "rep c0", "an i# register"},
        {VS3 "if r0.x", "b# or p0"},
        {VS3 "loop r0, i0", "needs aL"},
        {VS3 "call r0", "a label"},
        {VS3 "(b0) mov r0, v0", "needs p0"},
        {VS3 "(p0) ret", "cannot be predicated"},
        {VS3 "mov r0, r1[a0.x]", "cannot address r#"},
        {"ps_2_0\nmov r0, c0[a0.x]", "cannot address c#"},
        {PS3 "mov r0, v0[a0.x]", "no address register"},
        {VS3 "mov r0, c0[aL]", "outside a loop"},
        {PS3 "mov r0, v0_bx2", "cannot read v0_bx2"},
        {PS3 "mov r0, !v0", "cannot read !v0"},
        {"ps_1_4\nmov r0, r1_dz", "cannot read r1_dz"},
        {PS3 "mov_x2 r0, v0", "only ps_1_x"},
        {PS3 "mov r0, v0\n+mov r1, v0", "only ps_1_x"},
        {"ps_1_1\n+mov r0, v0", "exactly two"},
        {"ps_1_1\ntex t0\n+mov r0, v0", "exactly two"},
        {"ps_1_1\nmov r0, v0\n+mov r0, v0\n+mov r0, v0", "exactly two"},
        {"ps_1_1\ntex r0", "a t# register"},
        {"ps_1_1\ntexbem t1, t1", "earlier stage"},
        {"ps_1_1\ntexm3x2tex t1, t0", "straight after"},
        {"ps_1_1\ntexm3x3pad t1, t0\ntexm3x3pad t1, t0\ntexm3x3tex t3, t0", "straight after"},
        {"ps_1_4\ntexdepth r0", "r5"},
        {VS3 "endif", "nothing to close"},
        {VS3 "rep i0\nendloop", "expected endrep"},
        {VS3 "if b0\nelse\nelse", "expected endif"},
        {VS3 "if b0\nendif\nloop aL, i0", "never closed"},
        {VS3 "if b0\nbreak", "no loop"},
        {VS3 "call l1", "no label l1"},
        {VS3 "ret\nlabel l0\nret\nlabel l0", "twice"},
        {VS3 "ret\nlabel l0\ncall l1\nret\nlabel l1\ncall l0", "recursive"},
    };
    check_refusals(cases, COUNT_OF(cases), WEFT_ERROR_INVALID);
}

static void syntax_errors(void **state) {
    (void)state;
    static const refusal cases[] = {
        {PS3 "texdl r0, v0, s0", "did you mean 'texld'"},
        {PS3 "dcl_texcord v4", "did you mean 'texcoord'"},
        {PS3 "dcl_texcoord16 v4", "suffix"},
        {PS3 "mov_x2_x4 r0, v0", "suffix 'x4'"},
        {PS3 "mov_ r0, v0", "suffix"},
        {PS3 "ret_sat", "suffix"},
        {PS3 "setp p0, v0, v0", "needs a comparison"},
        {PS3 "add r0, v0", "takes 3 operands"},
        {PS3 "mov r0, v0, v1", "takes 2 operands"},
        {PS3 "tex t0, t1", "ps_3_0 has no instruction tex"},
        {PS3 "mov r0 v0", "expected ','"},
        {PS3 "mov r0, v0 v1", "end of the line"},
        {PS3 "mov r0, 1.0", "a register"},
        {PS3 "mov oDepth1, v0", "unknown register 'oDepth1'"},
        {PS3 "mov oDetph, v0", "did you mean 'oDepth'"},
        {PS3 "mov r, v0", "needs a number"},
        {PS3 "mov r2048, v0", "from 0 to 2047"},
        {PS3 "mov r0.yx, v0", "write mask"},
        {PS3 "mov r0_abs, v0", "destination"},
        {PS3 "mov r0, v0.xyzwx", "swizzle"},
        {PS3 "mov r0, v0.q", "swizzle"},
        {PS3 "mov r0, 1-v0_abs", "cannot be combined"},
        {VS3 "mov r0, c[a0.x - 1]", "from 0 to"},
        {VS3 "mov r0, c[a0.x + aL]", "only one"},
        {VS3 "mov r0, c[r0.x]", "a0 or aL"},
        {"vs_1_1\nmov r0, c[a0.y]", "only by a0.x"},
        {VS3 "def c0, --1.0, 0, 0, 0", "a number"},
        {VS3 "def c0, 1, 2, 3", "expected ','"},
        {VS3 "defi i0, 1.5, 0, 0, 0", "whole number"},
        {VS3 "defb b0, yes", "true or false"},
        {VS3 "end\nnop", "nothing after"},
        {VS3 "*", "an instruction"},
    };
    check_refusals(cases, COUNT_OF(cases), WEFT_ERROR_SYNTAX);
    check_refusals(&(refusal){VS3 "#include <x.h>", "#include"}, 1, WEFT_ERROR_UNSUPPORTED);
}

/* A chain of subroutines, each of which calls the next `calls` times. */
static weft_status load_chain(int length, int calls) {
    char text[4096];
    int size = snprintf(text, sizeof text, "vs_3_0\n");
    for (int label = 0; label < length; label++) {
        for (int i = 0; i < calls; i++)
            size += snprintf(text + size, sizeof text - size, "call l%d\n", label);
        size += snprintf(text + size, sizeof text - size, "ret\nlabel l%d\n", label);
    }
    return load_error(text).status;
}

static weft_status load_nest(int depth) {
    char text[4096];
    int size = snprintf(text, sizeof text, "vs_3_0\n");
    for (int i = 0; i < 2 * depth; i++)
        size += snprintf(text + size, sizeof text - size, "%s\n", i < depth ? "if b0" : "endif");
    return load_error(text).status;
}

static void limits(void **state) {
    (void)state;
    assert_int_equal(load_chain(16, 1), WEFT_OK);
    assert_int_equal(load_chain(17, 1), WEFT_ERROR_LIMIT);
    assert_int_equal(load_chain(16, 8), WEFT_ERROR_LIMIT);
    assert_int_equal(load_nest(32), WEFT_OK);
    assert_int_equal(load_nest(33), WEFT_ERROR_LIMIT);
}

static void collect_rule(void *rules, const weft_error *warning) {
    size_t size = strlen(rules);
    snprintf((char *)rules + size, 64 - size, "%s@%u ", warning->rule, warning->line);
}

static void pedantry_only_warns(void **state) {
    (void)state;
    static const char listing[] = VS3 "dcl_2d s0\ntexldl o0, c0.xyyx, s0";
    weft_context *context = open_context(NULL);
    for (int pedantic = 0; pedantic < 2; pedantic++) {
        char rules[64] = "";
        weft_shader *shader;
        weft_shader_desc desc = {listing, strlen(listing), pedantic, .warn = collect_rule,
                                 .user = rules};
        assert_ok(weft_shader_load(context, &desc, &shader, &error));
        assert_string_equal(rules, pedantic ? "T9@7 T2@7 " : "");
        weft_shader_destroy(shader);
    }
    close_context(context);
}

static void what_is_allowed(void **state) {
    (void)state;
    static const char *const listings[] = {
        /* More constants in one instruction than any device could read. */
        PS3 "mad oC0, c0, c1, c2",
        /* T13, T14: a 2D lookup does not need z, and a subroutine's writes count. */
        PS3 "dcl_2d s0\nmov r1.xyw, v0\ntexldl r0, r1, s0",
        PS3 "dcl_2d s0\ncall l0\ntexldl r0, r1, s0\nret\nlabel l0\nmov r1, v0\nret",
        /* T17: dependent reads may go to any depth. */
        PS3 "dcl_2d s0\ntexldl r0, v0, s0\ntexldl r0, r0, s0\ntexldl r0, r0, s0\n"
            "texldl r0, r0, s0\ntexldl r0, r0, s0\ntexldl r0, r0, s0",
        "ps_3_sw\ndcl_2d s0\ntexldl r0, c1000, s0",
    };
    for (size_t i = 0; i < COUNT_OF(listings); i++) {
        weft_error error = load_error(listings[i]);
        assert_string_equal(error.message, "");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(texldl_restrictions), cmocka_unit_test(broken_rules),
        cmocka_unit_test(syntax_errors),       cmocka_unit_test(limits),
        cmocka_unit_test(pedantry_only_warns), cmocka_unit_test(what_is_allowed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
