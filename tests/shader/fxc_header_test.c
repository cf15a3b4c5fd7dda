/* The C header of fxc's /Fh, whose array is exact and whose listing is not. */
#include <weft/trace.h>

#include "shader/forms.h"

#define SCALE(literal) "ps_4_0\ndcl_temps 1\nmul r0.x, r0.x, l(" literal ")\nret\n"
#define DEF(literal) "ps_2_0\ndef c0, 1, " literal ", 0, 0\nmov oC0, c0\n"
#define NAMED(name)                                                                             \
    "// Parameters:\n// float4 " name ";\n// Registers:\n// " name " c0 1\nps_2_0\n\nmov oC0, " \
    "c0\n"
#define INPUT(semantic) \
    "// Input signature:\n// " semantic " 0 xyzw 0 NONE float xyzw\nvs_4_0\ndcl_input v0\n"

static byte_buffer header_of(weft_context *context, const char *listing, const char *compiled,
                             size_t element_size) {
    byte_buffer text = {.context = context}, bytecode = assemble(context, compiled);
    weft_buffer_print(&text, "#if 0\n%s#endif\n\nconst %s g_main[] =\n{", listing,
                      element_size == 1 ? "BYTE" : "DWORD");
    for (size_t i = 0; i < bytecode.size; i += element_size) {
        weft_buffer_print(&text, "%s%s", i ? "," : "", i % 24 ? " " : "\r\n    ");
        if (element_size == 1)
            weft_buffer_print(&text, "%3u", bytecode.data[i]);
        else
            weft_buffer_print(&text, "0x%08x", word_at(&bytecode, i));
    }
    weft_buffer_print(&text, "\n};\n");
    weft_buffer_release(&bytecode);
    return text;
}

/* Loads and releases the header, and checks that it gives the bytecode of `expected`. */
static warnings load_as(weft_context *context, byte_buffer header, const char *expected) {
    warnings seen = {0};
    byte_buffer wanted = assemble(context, expected), got = {.context = context};
    weft_shader *shader = load_with_warnings(context, &header, false, &seen);
    assert_ok(weft_shader_save(shader, WEFT_SHADER_BYTECODE, collect, &got, &error));
    assert_int_equal(got.size, wanted.size);
    assert_memory_equal(got.data, wanted.data, got.size);
    weft_shader_destroy(shader);
    weft_buffer_release(&wanted);
    weft_buffer_release(&got);
    weft_buffer_release(&header);
    return seen;
}

static void the_array_has_the_exact_constants(void **state) {
    static const char *const cases[][2] = {
        {SCALE("0.000015"), SCALE("0x37800080")}, /* 1 / 65535 */
        {SCALE("0.000015, 0.000015, 0.000015, 0.000015"), SCALE("0x37800080")},
        {SCALE("0.000015"), SCALE("1.51e-5, 1.52e-5, 1.53e-5, 1.54e-5")},
        {SCALE("-0.000000"), SCALE("-1e-20")},
        {SCALE("3.141593"), SCALE("3.14159250")},
        {SCALE("-1.#QNAN0"), SCALE("0xffffffff")},
        {DEF("0.159155"), DEF("0.159154937")},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        for (size_t element_size = 1; element_size <= 4; element_size += 3) {
            byte_buffer header = header_of(*state, cases[i][0], cases[i][1], element_size);
            assert_int_equal(load_as(*state, header, cases[i][1]).count, 0);
        }
    }
}

static void an_edited_listing_is_read_with_a_warning(void **state) {
    static const struct {
        const char *listing, *compiled, *cause;
        uint32_t line;
    } cases[] = {
        {SCALE("0.000016"), SCALE("0x37800080"), "l(0.00001525", 4},
        {SCALE("1.0, 1.0, 1.0, 2.0"), SCALE("1.0"), "l(1.000000)", 4},
        {SCALE("1.0"), SCALE("1.0, 1.0, 2.0, 1.0"), "2.000000", 4},
        {SCALE("1.0"), SCALE("0xffffffff"), "l(0xffffffff)", 4},
        {"ps_4_0\ndcl_temps 1\nmov r0.x, l(0)\n", "ps_4_0\ndcl_temps 1\nmov r0.x, l(1)\n", "l(1)",
         4},
        {"ps_4_0\ndcl_temps 2\n", "ps_4_0\ndcl_temps 1\n", "'dcl_temps 1'", 3},
        {SCALE("1.0") "nop\n", SCALE("1.0"), "3 instructions, not 4", 6},
        {"ps_4_0\n", "ps_4_0\nret\n", "1 instructions, not 0", 0},
        {"ps_4_0\nret\n", "ps_2_0\nnop\n", "a ps_2_0 shader", 0},
        {NAMED("Tone"), NAMED("Tint"), "'Tone'", 0},
        {INPUT("NORMAL"), INPUT("COLOR"), "'NORMAL'", 0},
        {DEF("0.5"), DEF("0.25"), "0.25", 3},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        byte_buffer header = header_of(*state, cases[i].listing, cases[i].compiled, 1);
        warnings seen = load_as(*state, header, cases[i].listing);
        assert_int_equal(seen.count, 1);
        assert_int_equal(seen.last.line, cases[i].line);
        assert_non_null(strstr(seen.last.message, cases[i].cause));
    }
}

static void a_damaged_array_leaves_the_listing(void **state) {
    static const char *const cases[][2] = {
        {"BYTE a[4] = { 68, 88, 66, 67, };", "truncated"},
        {"BYTE a[] = { 68, 256 };", "256 does not fit"},
        {"BYTE a[] = { 68 88 };", "expected ',' or '}'"},
        {"BYTE a[] = { 68,", "the end of the file"},
        {"BYTE a[] = {};", "not shader bytecode"},
        {"/* BYTE a[] = { 1 };", NULL},
        {"", NULL},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        byte_buffer header = {.context = *state};
        weft_buffer_print(&header, "#if 0\n" SCALE("0.5") "#endif\n%s", cases[i][0]);
        warnings seen = load_as(*state, header, SCALE("0.5"));
        assert_int_equal(seen.count, cases[i][1] != NULL);
        assert_true(!cases[i][1] || strstr(seen.last.message, cases[i][1]));
    }
}

static void lines_and_stripped_names_come_from_the_listing(void **state) {
    byte_buffer header = header_of(*state, NAMED("Tint"), "ps_2_0\nmov oC0, c0\n", 1);
    weft_shader *shader = parse(*state, header.data, header.size);
    weft_listing *listing;
    assert_ok(weft_listing_create(shader, &listing, &error));
    assert_int_equal(weft_listing_instruction(listing, 0)->line, 8);
    assert_non_null(weft_shader_constant(shader, 0));
    assert_string_equal(weft_shader_constant(shader, 0)->name, "Tint");
    weft_listing_destroy(listing);
    weft_shader_destroy(shader);
    weft_buffer_release(&header);
}

static void running_out_of_memory_is_an_error(void **state) {
    byte_buffer header = header_of(*state, SCALE("0.000016"), SCALE("0x37800080"), 1);
    int allowed = -1;
    weft_context *context = open_failing_context(&allowed);
    for (int limit = 0; allowed < 0; limit++) {
        weft_shader *shader;
        allowed = limit;
        weft_status status = try_parse(context, header.data, header.size, &shader, NULL);
        assert_int_equal(status, allowed < 0 ? WEFT_ERROR_MEMORY : WEFT_OK);
        weft_shader_destroy(shader);
    }
    close_context(context);
    weft_buffer_release(&header);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(the_array_has_the_exact_constants),
        CONTEXT_TEST(an_edited_listing_is_read_with_a_warning),
        CONTEXT_TEST(a_damaged_array_leaves_the_listing),
        CONTEXT_TEST(lines_and_stripped_names_come_from_the_listing),
        CONTEXT_TEST(running_out_of_memory_is_an_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
