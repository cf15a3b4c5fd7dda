/* Listings with directives, against the same listings expanded by hand. */
#include <weft/text.h>

#include "shader/forms.h"

#define VS "vs_2_0\n"

static weft_status read_include(void *user, weft_include *include, weft_error *error) {
    static const char *const files[][2] = {{"names.h", "#define TINT c3\r\n"},
                                           {"once.h", "#pragma once\nmov r1, c1"},
                                           {"outer.h", "\n#include \"bad.h\"\n"},
                                           {"bad.h", "\n\nmvo r0, c0\n"},
                                           {"open.h", "\n#if 1\n"},
                                           {"invalid.h", "mov r0, c0\nmov r99, c0\n"},
                                           {"self.h", "#include \"self.h\"\n"},
                                           {"empty.h", ""}};
    (void)user;
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        if (strcmp(include->name, files[i][0]) == 0) {
            include->data = files[i][1];
            include->size = strlen(files[i][1]);
            return WEFT_OK;
        }
    }
    strcpy(error->message, "no such file");
    return WEFT_ERROR_IO;
}

static weft_status load(weft_context *context, const char *text, weft_shader **shader,
                        weft_error *error) {
    static const char *const defines[] = {"ON", "LEVEL=3"};
    weft_shader_desc desc = {text, strlen(text)};
    weft_preprocessor preprocessor = {defines, COUNT_OF(defines), read_include};
    return weft_shader_load_text(context, &desc, &preprocessor, shader, error);
}

static void check_same(weft_context *context, const char *text, const char *expanded) {
    weft_shader *shader;
    weft_error fault = {0};
    if (load(context, text, &shader, &fault) != WEFT_OK)
        fail_test("%s: %s", text, fault.message);
    byte_buffer got = {context}, expected = assemble(context, expanded);
    assert_ok(weft_shader_save(shader, WEFT_SHADER_BYTECODE, collect, &got, &error));
    if (got.size != expected.size || memcmp(got.data, expected.data, got.size) != 0)
        fail_test("%s is not %s", text, expanded);
    weft_buffer_release(&got);
    weft_buffer_release(&expected);
    weft_shader_destroy(shader);
}

// clang-format off
static const char *const expansions[][2] = {
    {"#define A c1 ; note\n" VS "mov r0, A // A(", VS "mov r0, c1"},
    {"#define P vs_2_0\nP\nmov r0, c0", VS "mov r0, c0"},
    {VS "#define C(n) c ## n\n#define D(n) C(n)\nmov r0, D(LEVEL)", VS "mov r0, c3"},
    {VS "#define F(a) a\nmov r0, F(F(c2))", VS "mov r0, c2"},
    {VS "#define c1 -c1\n#define F(a) a\nmov r0, F(c1)", VS "mov r0, -c1"},
    {VS "#define c1(a) c2\n#define N() c3\nadd r0, c1, c1\nmov r1, N()", VS "add r0, c1, c1\nmov r1, c3"},
    {VS "#define M(a, b) \\\n mov a, \\\n b \\\n add a, a, b\nM(r1, c2)", VS "mov r1, c2\nadd r1, r1, c2"},
    {VS "#define c1 c2\n#define c1 c3\nmov r0, c1\n#undef c1\nmov r0, c1", VS "mov r0, c3\nmov r0, c1"},
    {VS "#if 0\n#if 1\n#bad\n#else\nx\n#endif\n#elif ON\nmov r0, c1\n#elif 1/0\n#else\nx\n#endif", VS "mov r0, c1"},
    {VS "#ifdef OFF\nx\n#endif\n#ifndef OFF\nmov r0, c1\n#endif", VS "mov r0, c1"},
    {"#if 0\nps_2_0\n#else\n" VS "#endif\nmov r0, c1", VS "mov r0, c1"},
    {"#if 0\nps_2_0\n#endif\n" VS "mov r0, c1", VS "mov r0, c1"},
    {VS "/*\n#error no\n*/ mov r0, c1", VS "mov r0, c1"},
    {VS "#include \"names.h\"\n#include <empty.h>\nmov r0, TINT", VS "mov r0, c3"},
    {VS "#include \"once.h\"\n#include \"once.h\"\n", VS "mov r1, c1"},
    {"#define N 2\nvs_4_0\ndcl_temps N\nmov r1, l(1.#INF00)", "vs_4_0\ndcl_temps 2\nmov r1, l(inf)"}};

static const struct {
    const char *text, *cause;
    uint32_t line;
} faults[] = {
    {"#define A \\\n c0\n/*\n*/\n" VS "mvo r0, A", "unknown instruction", 6},
    {VS "#define M mov r0, c0 \\\n mov r0, c0\nM\nmov r99, c0", "r99", 5},
    {VS "\n\n\n#include \"outer.h\"", "in bad.h:3: unknown instruction", 5},
    {VS "#include \"invalid.h\"", "in invalid.h:2: ", 2},
    {VS "#include \"open.h\"\n#endif", "in open.h:2: this conditional has no #endif", 2},
    {VS "#include \"once.h\"\nmvo", "unknown instruction", 3},
    {VS "# 40 \"a.psh\" 2\n\nmvo", "in a.psh:41: ", 4},
    {VS "#include \"none.h\"", "cannot include 'none.h': no such file", 2},
    {VS "#include \"self.h\"", "includes nest", 2},
    {VS "#error too old", "#error too old", 2},
    {VS "#defien A", "did you mean 'define'", 2},
    {VS "#endif", "#endif has no #if", 2},
    {VS "#if 1\n#else\n#elif 1\n#endif", "#elif follows #else", 4},
    {VS "#if 1 % 0\n#endif", "divides by zero", 2},
    {VS "#if 1 2\n#endif", "expected the end", 2},
    {VS "#define F(a) a\nF(1, 2)", "takes 1 argument, not 2", 3},
    {VS "#define F(a) a\nF((1)", "need a ')'", 3},
    {VS "#define F(a) a a a a a a a a\nF(F(F(F(F(F(F(F(F(F(F(F(x))))))))))))", "limit", 3}};
// clang-format on

static void expands_as_by_hand(void **state) {
    for (size_t i = 0; i < COUNT_OF(expansions); i++)
        check_same(*state, expansions[i][0], expansions[i][1]);
}

static void conditions_follow_c(void **state) {
    static const char *const truths[] = {"1 + 2 * 3 == 7",
                                         "8 - 2 - 1 == 5",
                                         "-7 / 2 == -3 && -7 % 2 == -1",
                                         "(1 << 4 >> 2) == 4",
                                         "(6 & 3 | 8 ^ 1) == 11",
                                         "~0 == -1 && !OFF",
                                         "0x10 == 16L && 010 == 8",
                                         "1 || 1 / 0",
                                         "(0 ? 1 / 0 : 0 ? 2 : 3) == 3",
                                         "2 <= 2 && 2 >= 2",
                                         "!(2 < 2 || 2 > 2)",
                                         "defined ON && !defined(OFF)",
                                         "LEVEL != 2"};
    for (size_t i = 0; i < COUNT_OF(truths); i++) {
        byte_buffer text = {*state};
        weft_buffer_print(&text, VS "#if %s\nmov r0, c1\n#endif\n#if !(%s)\nx\n#endif", truths[i],
                          truths[i]);
        check_same(*state, (char *)text.data, VS "mov r0, c1");
        weft_buffer_release(&text);
    }
}

static void errors_keep_their_place(void **state) {
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        weft_shader *shader;
        weft_error error = {0};
        if (load(*state, faults[i].text, &shader, &error) == WEFT_OK ||
            !strstr(error.message, faults[i].cause) || error.line != faults[i].line)
            fail_test("%s gave line %u: %s", faults[i].text, error.line, error.message);
    }
}

static void many_includes_are_refused(void **state) {
    byte_buffer text = {*state};
    for (int i = 0; i < 10000; i++)
        weft_buffer_print(&text, "#include \"empty.h\"\n");
    weft_shader *shader;
    assert_int_equal(load(*state, (char *)text.data, &shader, NULL), WEFT_ERROR_LIMIT);
    weft_buffer_release(&text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(expands_as_by_hand), CONTEXT_TEST(conditions_follow_c),
        CONTEXT_TEST(errors_keep_their_place), CONTEXT_TEST(many_includes_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
