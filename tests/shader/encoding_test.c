/* The public face of the text decoder. Expected bytes are from the Unicode standard's tables. */
#include <string.h>
#include <weft/text.h>

#include "support/test.h"

#define BYTES(literal) literal, sizeof(literal) - 1

static void text_becomes_utf8(void **state) {
    (void)state;
    static const struct {
        const char *data;
        size_t size;
        const char *text; /* NULL for a binary file */
    } cases[] = {
        {BYTES(""), ""},
        {BYTES("\xef\xbb\xbfx\xc3\xa9"), "x\xc3\xa9"},
        {BYTES("a\r\nb\rc\r\r\nd\n"), "a\nb\nc\nd\n"},
        {BYTES("caf\xe9 \x1b[m \xe2\x82"), "caf\xe9 \x1b[m \xe2\x82"},
        {BYTES("\xff\xfex\0\xe9\0\r\0\n\0\x3d\xd8\x00\xde"), "x\xc3\xa9\n\xf0\x9f\x98\x80"},
        {BYTES("\xfe\xff\x20\xac\xd8\x3d\0x"), "\xe2\x82\xac\xef\xbf\xbdx"},
        {BYTES("\xff\xfe\0\0\0\xf6\x01\0"), "\xf0\x9f\x98\x80"},
        {BYTES("\0\0\xfe\xff\0\0\0x"), "x"},
        {BYTES("DXBC\x01\0\0\0"), NULL},
        {BYTES("\0\x03\xfe\xff\xff\xff\0\0"), NULL}, /* vs_3_0 */
        {BYTES("x\0y\0"), NULL},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        size_t needed = cases[i].text ? strlen(cases[i].text) + 1 : 0;
        char text[32] = "unwritten";
        assert_int_equal(weft_text_to_utf8(cases[i].data, cases[i].size, NULL, 0), needed);
        weft_text_to_utf8(cases[i].data, cases[i].size, text, needed ? needed - 1 : sizeof text);
        assert_string_equal(text, "unwritten");
        assert_int_equal(weft_text_to_utf8(cases[i].data, cases[i].size, text, needed), needed);
        assert_string_equal(text, needed ? cases[i].text : "unwritten");
    }
}

static void only_well_formed_characters_decode(void **state) {
    (void)state;
    static const char *const ill_formed[] = {
        "\x80", "\xc1\xbf", "\xe0\x9f\xbf", "\xed\xa0\x80", "\xe2\x82", "\xf4\x90\x80\x80", "\xff"};
    uint32_t code_point;
    for (size_t i = 0; i < COUNT_OF(ill_formed); i++)
        assert_int_equal(weft_utf8_decode(ill_formed[i], &code_point), 0);
    assert_int_equal(weft_utf8_decode("a\x80", &code_point), 1);
    assert_int_equal(code_point, 'a');
    assert_int_equal(weft_utf8_decode("\xf4\x8f\xbf\xbf", &code_point), 4);
    assert_int_equal(code_point, 0x10ffff);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_becomes_utf8),
        cmocka_unit_test(only_well_formed_characters_decode),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
