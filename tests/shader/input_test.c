/* Files as people have them, and files that are not shaders. */
#include <locale.h>

#include "shader/forms.h"
#include "shader/reflected.h"
#include "shader/scanner.h"
#include "shader/shader.h"

/* Releases `variant`. */
static void assert_same_shader(weft_context *context, byte_buffer *variant, const char *original) {
    byte_buffer wanted = assemble(context, original);
    byte_buffer made = convert(context, variant->data, variant->size, WEFT_SHADER_BYTECODE);
    assert_true(weft_is_shader(variant->data, variant->size));
    assert_int_equal(made.size, wanted.size);
    assert_memory_equal(made.data, wanted.data, made.size);
    weft_buffer_release(&made);
    weft_buffer_release(&wanted);
    weft_buffer_release(variant);
}

static void put_unit(byte_buffer *out, uint32_t unit, size_t size, bool is_big_endian) {
    for (size_t i = 0; i < size; i++)
        weft_buffer_append(out, &(uint8_t){unit >> 8 * (is_big_endian ? size - 1 - i : i)}, 1);
}

static void wide_encodings_give_the_same_shader(void **state) {
    for (uint32_t variant = 0; variant < 8; variant++) {
        size_t size = variant & 1 ? 4 : 2;
        byte_buffer text = {.context = *state};
        if (variant & 4)
            put_unit(&text, 0xfeff, size, variant & 2);
        for (size_t i = 0; i < sizeof reflected_listing; i++) /* with its NUL */
            put_unit(&text, (uint8_t)reflected_listing[i], size, variant & 2);
        assert_same_shader(*state, &text, reflected_listing);
    }
}

static void respaced_copies_give_the_same_shader(void **state) {
    static const struct {
        const char *before;
        char old;
        const char *replacement, *after;
    } variants[] = {
        {"\xef\xbb\xbf", '\n', "\r\n", ""},
        {"", '\n', "\r", "\x1a"},
        {"\n\n", '\n', " \t\r\r\n\n  ", ""},
        {"; caf\xe9 \x93\xfa\x96{ \xed\xa0\x80\n", ' ', "\t ", "// \xff"},
        {"/* ps_2_0\n*/\n", ' ', "\xc2\xa0", "/* the\nend */"},
        {"#line 1 \"a;b.hlsl\"\n", ',', " , ", "#line 9\n"},
        {"", '(', " ( ", ""},
        {"\x1b[1;34m", '.', "\x1b[m.\x1b[93m", "\x1b[0m"},
        {"#if 0\n", '\n', "\n", "#endif\n\nconst BYTE g_main[] =\n{\n  68, 88, 66, 67\n};\n"},
    };
    for (size_t v = 0; v < COUNT_OF(variants); v++) {
        byte_buffer text = {.context = *state};
        weft_buffer_print(&text, "%s", variants[v].before);
        for (const char *c = reflected_listing; *c; c++) {
            if (*c == variants[v].old)
                weft_buffer_print(&text, "%s", variants[v].replacement);
            else
                weft_buffer_append(&text, c, 1);
        }
        weft_buffer_print(&text, "%s", variants[v].after);
        assert_same_shader(*state, &text, reflected_listing);
    }
}

static void letter_case_changes_only_names(void **state) {
    byte_buffer text = {.context = *state};
    for (const char *c = reflected_listing; *c; c++)
        weft_buffer_append(&text, &(char){is_letter(*c) ? *c ^ 0x20 : *c}, 1);
    byte_buffer listing = convert(*state, text.data, text.size, WEFT_SHADER_LISTING);
    assert_int_equal(listing.size, strlen(reflected_listing));
    assert_true(weft_span_is(span_of((char *)listing.data), reflected_listing));
    weft_buffer_release(&listing);
    weft_buffer_release(&text);
}

static void a_decimal_comma_in_the_locale_changes_nothing(void **state) {
    if (!setlocale(LC_ALL, "de_DE.UTF-8") && !setlocale(LC_ALL, "tr_TR.UTF-8"))
        skip();
    byte_buffer listing =
        convert(*state, reflected_listing, sizeof reflected_listing, WEFT_SHADER_LISTING);
    setlocale(LC_ALL, "C");
    assert_string_equal(listing.data, reflected_listing);
    weft_buffer_release(&listing);
}

static void numbering_and_other_programs_are_passed_over(void **state) {
    static const char *const variants[] = {
        "ps_4_0\n   0: mov r0.x, l(1)\n   1: ret\n",
        "0x00000000: ps_4_0\n0 0x0000004C: mov r0.x, l(1)\n1: 0x00000060: ret",
        ("// Level9 shader bytecode:\n  ps_2_x\n  mov oC0, c0 /*\nps_5_0 */\n"
         "ps_4_0\nmov r0.x, l(1)\nret"),
        "ps_4_0_level_9_3\nmov r0.x, l(1) ; one\nret",
        "ps_4_0\n#/*\n#/*\n*/ line 7\nmov r0.x, l(1)\nret",
        "PS.4.0\nmov r0.x, /* over\ntwo lines */ l(1)\nret",
    };
    for (size_t i = 0; i < COUNT_OF(variants); i++) {
        byte_buffer text = {.context = *state};
        weft_buffer_print(&text, "%s", variants[i]);
        assert_same_shader(*state, &text, "ps_4_0\nmov r0.x, l(1)\nret\n");
    }
    byte_buffer text = {.context = *state};
    weft_buffer_print(&text, "preshader\nmul c0.x, c1.x, (2)\nps_2_0\nmov oC0, c0");
    assert_same_shader(*state, &text, "ps_2_0\nmov oC0, c0");
    text = (byte_buffer){.context = *state};
    weft_buffer_print(&text, "//%100000s\nps_4_0\n%100000s", "", "ret");
    assert_same_shader(*state, &text, "ps_4_0\nret\n");
}

static void errors_count_characters_and_quote_utf8(void **state) {
    static const uint16_t wide[] = u"\ufeffps_4_0\r\n/*\u00e9\U0001F600\xd800*/ rte";
    weft_error error = refusal(*state, wide, sizeof wide - 2, WEFT_ERROR_SYNTAX, "mean 'ret'?");
    assert_int_equal(error.line, 2);
    assert_int_equal(error.column, 9);
    assert_string_equal(error.excerpt, "/*\xc3\xa9\xf0\x9f\x98\x80\xef\xbf\xbd*/ rte");

    static const char legacy[] = "ps_4_0\nret \xe9";
    refusal(*state, legacy, strlen(legacy), WEFT_ERROR_SYNTAX, "found '\xc3\xa9'");
}

static void other_files_are_refused_by_name(void **state) {
    static const struct {
        const char *text;
        weft_status status;
        const char *cause;
        bool is_recognised;
    } cases[] = {
        {"ps_6_0\n", WEFT_ERROR_UNSUPPORTED, "DXIL", true},
        {"; hash\ntarget datalayout = \"e-m:e\"\n", WEFT_ERROR_UNSUPPORTED, "DXIL", true},
        {"BC\xc0\xde", WEFT_ERROR_UNSUPPORTED, "bitcode", true},
        {"lib_5_0\n", WEFT_ERROR_UNSUPPORTED, "library", true},
        {"fx_4_0\n", WEFT_ERROR_UNSUPPORTED, "effect", true},
        {"\x01\x09\xff\xfe", WEFT_ERROR_UNSUPPORTED, "effect", true},
        {"\x03\x02\x23\x07", WEFT_ERROR_UNSUPPORTED, "SPIR-V", true},
        {"float4 c;\ntechnique10 T { }", WEFT_ERROR_UNSUPPORTED, "effect"},
        {"half4 main() : SV_Target { return 1; } /*", WEFT_ERROR_UNSUPPORTED, "HLSL"},
        {"mov r0, r1\n", WEFT_ERROR_SYNTAX, "expected a profile"},
        {"// nothing\n", WEFT_ERROR_SYNTAX, "found the end of the file"},
        {"#include <a>\nps_2_0\n", WEFT_ERROR_UNSUPPORTED, "#include needs", true},
        {"ps_4_0\n#include \"a\"\n", WEFT_ERROR_UNSUPPORTED, "#include needs", true},
        {"hs_4_0\n", WEFT_ERROR_SYNTAX, "unknown profile", true},
        {"#if 0\nps_4_0\nret\n", WEFT_ERROR_SYNTAX, "'#endif'", true},
        {"#if 0\nps_4_0\n#endif\n#if 0\nvs_4_0\n#endif", WEFT_ERROR_SYNTAX, "second shader", true},
        {"\x89PNG\r\n", WEFT_ERROR_MALFORMED, "expected a shader"},
        {"DDS |\x01\x02", WEFT_ERROR_MALFORMED, "expected a shader"},
        {"", WEFT_ERROR_MALFORMED, "empty"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        size_t size = strlen(cases[i].text);
        refusal(*state, cases[i].text, size, cases[i].status, cases[i].cause);
        assert_int_equal(weft_is_shader(cases[i].text, size), cases[i].is_recognised);
    }
}

static bool refuse_output(void *user, const void *data, size_t size) {
    (void)user, (void)data, (void)size;
    return false;
}

static void wrong_calls_are_refused(void **state) {
    weft_shader *shader;
    weft_shader_desc desc = {.data = "ps_4_0", .size = 6, .reserved = {1}};
    assert_int_equal(weft_shader_load(*state, &desc, &shader, NULL), WEFT_ERROR_ARGUMENT);
    assert_int_equal(weft_shader_load(*state, NULL, &shader, NULL), WEFT_ERROR_ARGUMENT);
    refusal(*state, "", WEFT_MAX_SHADER_BYTES + 1, WEFT_ERROR_LIMIT, "64 MiB"); /* never read */

    shader = load_listing(*state, "ps_4_0\nret");
    assert_int_equal(weft_shader_save(shader, 2, refuse_output, NULL, NULL), WEFT_ERROR_ARGUMENT);
    assert_int_equal(weft_shader_save(shader, WEFT_SHADER_LISTING, refuse_output, NULL, NULL),
                     WEFT_ERROR_IO);
    weft_shader_destroy(shader);
}

static void a_late_check_finds_the_instruction(void **state) {
    static const char listing[] = "ps_4_0\ndcl_temps 1\n\n  mov o7.x, l(0)\nret\n";
    weft_error error;
    weft_shader *shader = parse(*state, listing, strlen(listing));
    assert_int_equal(weft_shader_require_valid(shader, &error), WEFT_ERROR_INVALID);
    assert_int_equal(error.line, 4);
    assert_int_equal(error.column, 3);
    weft_shader_destroy(shader);

    byte_buffer bytes = assemble(*state, listing);
    shader = parse(*state, bytes.data, bytes.size);
    assert_int_equal(weft_shader_require_valid(shader, &error), WEFT_ERROR_INVALID);
    assert_true(error.has_offset && !error.line);
    assert_int_equal(error.offset, chunk_at(&bytes, "SHDR") + 4 * sizeof(uint32_t));
    assert_string_equal(error.excerpt, "mov o7.x, l(0)");
    weft_shader_destroy(shader);
    weft_buffer_release(&bytes);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(wide_encodings_give_the_same_shader),
        CONTEXT_TEST(respaced_copies_give_the_same_shader),
        CONTEXT_TEST(letter_case_changes_only_names),
        CONTEXT_TEST(a_decimal_comma_in_the_locale_changes_nothing),
        CONTEXT_TEST(numbering_and_other_programs_are_passed_over),
        CONTEXT_TEST(errors_count_characters_and_quote_utf8),
        CONTEXT_TEST(other_files_are_refused_by_name),
        CONTEXT_TEST(wrong_calls_are_refused),
        CONTEXT_TEST(a_late_check_finds_the_instruction),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
