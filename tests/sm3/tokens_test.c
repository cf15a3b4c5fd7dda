/* Listings against tokens that were put together from the documented bit layout. */
#include <stdio.h>

#include "shader/forms.h"
#include "sm3/cases.h"

enum { END = 0xffff };

typedef struct spelling {
    const char *profile, *printed;
    uint32_t tokens[10];   /* the version first; they stop at the end token */
    const char *others[4]; /* that mean the same after a profile with dots */
} spelling;

static const spelling spellings[] = {
    {"vs_1_1",
     "m4x4 oPos, v0, c3[a0.x]",
     {0xfffe0101, 20, 0xc00f0000, 0x90e40000, 0xa0e42003, END},
     {"M4X4 OPOS,V0,C[A0.X+3] ; old style", "m4x4 oPos.xyzw, v[0], c[1 + a0.x + 4 - 2]",
      "12: m4x4\toPos, v0.rgba, c1[a0.x + 2] /* */"}},
    {"vs_1_1",
     "mov oFog, -r11.yzzz",
     {0xfffe0101, 1, 0xc00f0001, 0x81a9000b, END},
     {"mov oFog, - r11.gb"}},
    {"vs_1_1", "sub r0, v0, c1", {0xfffe0101, 3, 0x800f0000, 0x90e40000, 0xa0e40001, END}},
    {"vs_1_1",
     "add r0, v0, -c1",
     {0xfffe0101, 2, 0x800f0000, 0x90e40000, 0xa1e40001, END},
     {"sub r0, v0, c1"}},
    {"vs_2_0",
     "mov oT7.xw, c0[a0.w]",
     {0xfffe0200, 0x03000001, 0xe0090007, 0xa0e42000, 0xb0ff0000, END}},
    {"vs_3_0",
     "mov o1[aL], -c2_abs[aL].y",
     {0xfffe0300, 0x04000001, 0xe00f2001, 0xf0e40800, 0xac552002, 0xf0e40800, END},
     {"mov o[aL + 1], -c[aL + 2]_abs.y", "mov o1[al], -c2[aL].y_abs"}},
    {"vs_3_sw", "mov r0, c2049", {0xfffe03ff, 0x02000001, 0x800f0000, 0xb0e40801, END}},
    {"vs_3_0",
     "dcl_position v0",
     {0xfffe0300, 0x0200001f, 0x80000000, 0x900f0000, END},
     {"dcl_position0 v0"}},
    {"vs_3_0",
     "defi i2, 255, -1, 0, 16",
     {0xfffe0300, 0x05000030, 0xf00f0002, 255, 0xffffffff, 0, 16, END},
     {"defi i2, 0xff, -1, 0, 0x10"}},
    {"vs_3_0", "defb b1, true", {0xfffe0300, 0x0200002f, 0xe00f0801, 1, END}, {"defb b1, TRUE"}},
    {"vs_2_x",
     "callnz l3, !p0.z",
     {0xfffe0201, 0x0200001a, 0xa0e41003, 0xbdaa1000, END},
     {"callnz_pred l3, !p0.z"}},
    {"vs_2_x",
     "break_le r0.x, c0.y",
     {0xfffe0201, 0x0206002d, 0x80000000, 0xa0550000, END},
     {"breakc_le r0.x, c0.y"}},
    {"ps_1_4",
     "+ mul_d4_sat r0.w, 1-r1, -r2_bx2.z",
     {0xffff0104, 0x40000005, 0x8e180000, 0x86e40001, 0x85aa0002, END},
     {"+mul_sat_d4 r0.a, 1 - r1, -r2_bx2.b", "+\nmul_d4_sat r0.w, 1-r1, -r2.z_bx2"}},
    {"ps_1_4",
     "texld r1, t2_dw.xyww",
     {0xffff0104, 66, 0x800f0001, 0xbaf40002, END},
     {"texld r1, t2_da.rga"}},
    {"ps_1_4", "phase", {0xffff0104, 0xfffd, END}, {"phase\nend"}},
    {"ps_2_0", "dcl_pp_centroid t1.xy", {0xffff0200, 0x0200001f, 0x80000000, 0xb0630001, END}},
    {"ps_2_0", "dcl_cube s15", {0xffff0200, 0x0200001f, 0x98000000, 0xa00f080f, END}},
    {"ps_2_0",
     "texldb r0, t0, s1",
     {0xffff0200, 0x03020042, 0x800f0000, 0xb0e40000, 0xa0e40801, END}},
    {"ps_3_0", "dcl_texcoord12 v9.zw", {0xffff0300, 0x0200001f, 0x800c0005, 0x900c0009, END}},
    {"ps_3_0",
     "(!p0.y) mov oDepth, vFace",
     {0xffff0300, 0x13000001, 0x900f0800, 0xbd551000, 0x90e41001, END}},
    /* A literal may look like a comment or an end token. */
    {"ps_3_0",
     "def c0, 0.100000001, -0, 0x7fc01234, 9.18340949e-041",
     {0xffff0300, 0x05000051, 0xa00f0000, 0x3dcccccd, 0x80000000, 0x7fc01234, 0x0000ffff, END},
     {"def c0, .1f, -0.0, 0x7FC01234, 9.18340949e-41"}},
};

static size_t size_of(const spelling *s) {
    size_t count = COUNT_OF(s->tokens);
    while (s->tokens[count - 1] != END)
        count--;
    return 4 * count;
}

/* NULL if it is refused. */
static weft_shader *try_load(weft_context *context, const void *data, size_t size,
                             weft_error *error) {
    weft_shader *shader;
    return try_parse(context, data, size, &shader, error) == WEFT_OK ? shader : NULL;
}

static void assert_assembles(weft_context *context, const char *listing, const void *tokens,
                             size_t size) {
    byte_buffer made = assemble(context, listing);
    if (made.size != size || memcmp(made.data, tokens, size) != 0)
        fail_test("wrong tokens for\n%s", listing);
    weft_buffer_release(&made);
}

static void listings_and_tokens_agree(void **state) {
    weft_context *context = *state;
    for (const spelling *s = spellings; s < spellings + COUNT_OF(spellings); s++) {
        char text[200];
        snprintf(text, sizeof text, "    %s\n%s%s\n", s->profile,
                 *s->printed == '+' ? "  " : "    ", s->printed);
        assert_assembles(context, text, s->tokens, size_of(s));
        byte_buffer listing = convert(context, s->tokens, size_of(s), WEFT_SHADER_LISTING);
        assert_string_equal((char *)listing.data, text);
        weft_buffer_release(&listing);
        for (const char *const *other = s->others; *other; other++) {
            snprintf(text, sizeof text, "%.2s.%c.%s\r\n%s", s->profile, s->profile[3],
                     s->profile + 5, *other);
            assert_assembles(context, text, s->tokens, size_of(s));
        }
    }
}

static void every_truncation_is_refused(void **state) {
    for (const spelling *s = spellings; s < spellings + COUNT_OF(spellings); s++)
        for (size_t size = 4; size < size_of(s); size++) {
            weft_error error;
            assert_null(try_load(*state, s->tokens, size, &error));
            assert_int_equal(error.status, WEFT_ERROR_MALFORMED);
            assert_non_null(strstr(error.message, "expected"));
            assert_true(error.has_offset);
        }
}

/* Flips each bit of each example. Whatever is still read must come back from its listing. */
static void no_bit_is_lost(void **state) {
    uint32_t accepted = 0, refused = 0;
    for (const spelling *s = spellings; s < spellings + COUNT_OF(spellings); s++)
        for (size_t bit = 32; bit < 8 * size_of(s) - 32; bit++) {
            spelling changed = *s;
            changed.tokens[bit / 32] ^= 1u << bit % 32;
            weft_shader *shader = try_load(*state, changed.tokens, size_of(s), NULL);
            refused += !shader;
            if (!shader)
                continue;
            const sm3_program *program = shader->sm3;
            bool is_one_instruction =
                program->instructions.count == 1 && program->bytecode_size == size_of(s);
            if (sm3_is(program, SM_1)) /* A length there says nothing new. */
                changed.tokens[1] &= ~0x0f000000u;
            byte_buffer listing = save_shader(shader, WEFT_SHADER_LISTING);
            if (is_one_instruction)
                assert_assembles(*state, (char *)listing.data, changed.tokens, size_of(s));
            accepted += is_one_instruction;
            weft_buffer_release(&listing);
            weft_shader_destroy(shader);
        }
    assert_true(accepted > 500 && refused > 200);
}

static void nesting_is_indented(void **state) {
    static const char expected[] = "    vs_2_0\n    rep i0\n      if b0\n        nop\n      else\n"
                                   "        nop\n      endif\n    endrep\n";
    static const char flat[] = "vs_2_0\nrep i0\nif b0\nnop\nelse\nnop\nendif\nendrep";
    byte_buffer listing = convert(*state, flat, strlen(flat), WEFT_SHADER_LISTING);
    assert_string_equal((char *)listing.data, expected);
    weft_buffer_release(&listing);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(listings_and_tokens_agree),
        cmocka_unit_test(every_truncation_is_refused),
        cmocka_unit_test(no_bit_is_lost),
        cmocka_unit_test(nesting_is_indented),
    };
    return cmocka_run_group_tests(tests, open_shared_context, close_shared_context);
}
