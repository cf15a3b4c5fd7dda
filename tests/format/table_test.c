/* The table of formats, against the formats' own names and the manual. */
#include <stdio.h>
#include <stdlib.h>

#include "format/decode.h"
#include "support/test.h"

#define EACH_FORMAT(info)                                                  \
    for (const format_info *info = weft_format_at(0), *first = info; info; \
         info = weft_format_at((size_t)(info - first) + 1))

static void every_dxgi_number_has_a_name(void **state) {
    (void)state;
    for (uint32_t number = 0; number <= WEFT_FORMAT_B4G4R4A4_UNORM; number++)
        assert_int_equal(weft_format_from_name(weft_format_name(number)), number);
    EACH_FORMAT(info)
    assert_ptr_equal(weft_format_info(weft_format_from_name(info->name)), info);
    assert_null(weft_format_name(116));
    assert_int_equal(weft_format_from_name("dxgi_format_r8_unorm"), 61);
    assert_int_equal(weft_format_from_name("D3DFMT_A8R8G8B8"), 87);
    assert_int_equal(weft_format_from_name("D3DFMT_CxV8U8"), WEFT_FORMAT_CXV8U8);
    assert_int_equal(weft_format_from_name("D16_LOCKABLE"), WEFT_FORMAT_D16_UNORM);
    assert_int_equal(weft_format_from_name("D32F_LOCKABLE"), WEFT_FORMAT_D32_FLOAT);
    assert_int_equal(weft_format_from_name("R8_UNOR"), WEFT_FORMAT_UNKNOWN);
    assert_int_equal(weft_format_from_name("R8_UNORMS"), WEFT_FORMAT_UNKNOWN);
    assert_int_equal(weft_format_type(WEFT_FORMAT_X24_TYPELESS_G8_UINT), WEFT_TYPE_UINT);
    assert_int_equal(weft_format_type(WEFT_FORMAT_D24_UNORM_S8_UINT), WEFT_TYPE_FLOAT);
    assert_int_equal(weft_format_type(WEFT_FORMAT_R16G16_SINT), WEFT_TYPE_SINT);
}

/* The field that a letter of a name stands for; NULL for padding. */
static const format_field *field_of_letter(const format_info *info, char letter) {
    static const char *const letters[4] = {"RDU", "GV", "BWL", "A"};
    for (uint32_t c = 0; c < 4; c++)
        if (strchr(letters[c], letter))
            return &info->channels[c];
    return letter == 'S' ? &info->stencil : NULL;
}

/* The type is the first such word after a channel's letter. */
static field_type type_in_name(const char *rest, char letter) {
    static const char *const words[] = {"",      "_UNORM", "_SNORM", "_UNORM_SRGB",
                                        "_UINT", "_SINT",  "_FLOAT"};
    rest = strchr(rest, '_');
    field_type type = FIELD_NONE;
    for (field_type t = FIELD_UNORM; t <= FIELD_FLOAT; t++)
        if (strncmp(rest, words[t], strlen(words[t])) == 0 && !(t == FIELD_SRGB && letter == 'A'))
            type = t;
    return type;
}

static void check_against_name(const format_info *info) {
    uint32_t at = 0, size = 8 * info->block_bytes;
    for (const char *letter = info->name; *letter; letter++) {
        uint32_t bits = *letter >= 'A' ? (uint32_t)strtoul(letter + 1, NULL, 10) : 0;
        const format_field *field = bits ? field_of_letter(info, *letter) : NULL;
        if (field && (field->bits != bits ||
                      field->offset != (format_is_dxgi(info) ? at : size - at - bits)))
            fail_test("%s misplaces %c", info->name, *letter);
        if (field && format_is_dxgi(info) && field->type != type_in_name(letter, *letter))
            fail_test("%s mistypes %c", info->name, *letter);
        at += bits;
    }
    assert_int_equal(at, size);
}

static void plain_layouts_match_their_names(void **state) {
    (void)state;
    EACH_FORMAT(info) {
        bool is_vendor_depth = info->format >= WEFT_FORMAT_INTZ;
        if (info->layout == LAYOUT_PLAIN && !is_vendor_depth)
            check_against_name(info);
    }
}

static void assert_reads(weft_format format, uint32_t texel, weft_vec4 expected) {
    weft_vec4 found = weft_unpack_texel(weft_format_info(format), &texel);
    assert_memory_equal(&found, &expected, sizeof found);
}

static void absent_channels_have_their_defaults(void **state) {
    (void)state;
    assert_reads(WEFT_FORMAT_R16_FLOAT, 0x3800, (weft_vec4){{0.5f, 0, 0, 1}});
    assert_reads(WEFT_FORMAT_R16F, 0x3800, (weft_vec4){{0.5f, 1, 1, 1}});
    assert_reads(WEFT_FORMAT_V8U8, 0x0081, (weft_vec4){{-1, 0, 1, 1}});
    assert_reads(WEFT_FORMAT_A4L4, 0x03, (weft_vec4){{0.2f, 0.2f, 0.2f, 0}});
    assert_reads(WEFT_FORMAT_A8_UNORM, 51, (weft_vec4){{0, 0, 0, 0.2f}});
    assert_reads(WEFT_FORMAT_INTZ, 0x00ffffff, (weft_vec4){{1, 1, 1, 1}});
    assert_reads(WEFT_FORMAT_DF16, 0xffff, (weft_vec4){{1, 0, 0, 1}});
    assert_reads(WEFT_FORMAT_R16G16_UINT, 0x20005, (weft_vec4){.u = {5, 2, 0, 1}});
    assert_reads(WEFT_FORMAT_X24_TYPELESS_G8_UINT, 0x07123456, (weft_vec4){.u = {0, 7, 0, 1}});
    assert_int_equal(weft_format_d3d9_ones(weft_format_info(WEFT_FORMAT_R32_FLOAT)), 0xe);
    assert_int_equal(weft_format_d3d9_ones(weft_format_info(WEFT_FORMAT_A8_UNORM)), 0x8);
    assert_int_equal(weft_format_d3d9_ones(weft_format_info(WEFT_FORMAT_D16_UNORM)), 0x8);
}

static void families_share_their_blocks(void **state) {
    (void)state;
    EACH_FORMAT(info) {
        const format_info *family = weft_format_info(info->family), *view;
        assert_int_equal(info->block_bytes, family->block_bytes);
        assert_int_equal(info->block_width, family->block_width);
        assert_int_equal(info->block_height, family->block_height);
        weft_error error;
        weft_status status = weft_cast_format(info, WEFT_FORMAT_UNKNOWN, &view, &error);
        if (!info->block_bytes)
            assert_true(status == WEFT_ERROR_UNSUPPORTED && strstr(error.message, info->name));
        else
            assert_true(status == WEFT_OK && weft_decoded_format(view)->layout == LAYOUT_PLAIN);
    }
}

static weft_status cast(weft_format stored, weft_format wanted) {
    const format_info *view;
    return weft_cast_format(weft_format_info(stored), wanted, &view, NULL);
}

static weft_format with_srgb(weft_format format) {
    return weft_format_with_srgb(weft_format_info(format))->format;
}

static void casts_stay_in_the_family(void **state) {
    (void)state;
    assert_int_equal(cast(WEFT_FORMAT_BC7_UNORM, WEFT_FORMAT_BC7_UNORM_SRGB), WEFT_OK);
    assert_int_equal(cast(WEFT_FORMAT_D32_FLOAT, WEFT_FORMAT_R32_UINT), WEFT_OK);
    assert_int_equal(cast(WEFT_FORMAT_R32_UINT, WEFT_FORMAT_R8G8B8A8_UINT), WEFT_ERROR_ARGUMENT);
    assert_int_equal(cast(WEFT_FORMAT_R32_UINT, WEFT_FORMAT_R32_TYPELESS), WEFT_ERROR_ARGUMENT);
    assert_int_equal(cast(WEFT_FORMAT_R32_UINT, 500), WEFT_ERROR_ARGUMENT);
    assert_int_equal(with_srgb(WEFT_FORMAT_BC1_UNORM), WEFT_FORMAT_BC1_UNORM_SRGB);
    assert_int_equal(with_srgb(WEFT_FORMAT_B8G8R8X8_UNORM), WEFT_FORMAT_B8G8R8X8_UNORM_SRGB);
    assert_int_equal(with_srgb(WEFT_FORMAT_R8G8B8A8_SNORM), WEFT_FORMAT_R8G8B8A8_SNORM);
    assert_int_equal(with_srgb(WEFT_FORMAT_L16), WEFT_FORMAT_L16);
}

/* The family's line in the manual's table. */
static void family_row(const format_info *family, char *row, size_t size) {
    int at = snprintf(row, size, "\n| %u", family->block_bytes);
    if (family->block_width > 1)
        at +=
            snprintf(row + at, size - at, " per %ux%u", family->block_width, family->block_height);
    const char *separator = " | ";
    EACH_FORMAT(info)
    if (info->family == family->family) {
        at += snprintf(row + at, size - at, "%s`%s`", separator, info->name);
        separator = ", ";
    }
    snprintf(row + at, size - at, " |\n");
}

static void the_manual_lists_every_family(void **state) {
    (void)state;
    static char manual[1 << 16];
    FILE *file = fopen("docs/formats.md", "r");
    assert_non_null(file);
    assert_true(fread(manual, 1, sizeof manual - 1, file) > 0);
    fclose(file);
    uint32_t missing = 0;
    EACH_FORMAT(info) {
        char row[512] = "";
        if (info->layout == LAYOUT_VIDEO)
            snprintf(row, sizeof row, "`%s`", info->name);
        else if (info->family == info->format)
            family_row(info, row, sizeof row);
        if (!strstr(manual, row) && ++missing)
            print_error("docs/formats.md lacks: %s", row);
    }
    assert_int_equal(missing, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_dxgi_number_has_a_name),
        cmocka_unit_test(plain_layouts_match_their_names),
        cmocka_unit_test(absent_channels_have_their_defaults),
        cmocka_unit_test(families_share_their_blocks),
        cmocka_unit_test(casts_stay_in_the_family),
        cmocka_unit_test(the_manual_lists_every_family),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
