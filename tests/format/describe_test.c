/* weft_format_describe, against DXGI's layouts and against what the library then accepts. */
#include <weft/weft.h>

#include "format/format.h"
#include "support/test.h"

static weft_format_desc describe(weft_format format) {
    weft_format_desc desc;
    assert_ok(weft_format_describe(format, &desc, &error));
    return desc;
}

static void assert_channel(weft_format_channel found, weft_channel_type type, uint32_t offset,
                           uint32_t bits) {
    assert_memory_equal(&found, (&(weft_format_channel){type, offset, bits}), sizeof found);
}

static void layouts_are_those_of_dxgi(void **state) {
    (void)state;
    weft_format_desc desc = describe(WEFT_FORMAT_B8G8R8X8_UNORM_SRGB);
    assert_string_equal(desc.name, "B8G8R8X8_UNORM_SRGB");
    assert_true(desc.is_srgb && !desc.is_encoded && desc.block_bytes == 4);
    assert_channel(desc.channels[0], WEFT_CHANNEL_SRGB, 16, 8);
    assert_channel(desc.channels[3], WEFT_CHANNEL_NONE, 0, 0);
    assert_int_equal(desc.reads_as, WEFT_FORMAT_B8G8R8X8_UNORM_SRGB);

    desc = describe(WEFT_FORMAT_D32_FLOAT_S8X24_UINT);
    assert_channel(desc.channels[0], WEFT_CHANNEL_FLOAT, 0, 32);
    assert_channel(desc.stencil, WEFT_CHANNEL_UINT, 32, 8);
    assert_int_equal(desc.family, WEFT_FORMAT_R32G8X24_TYPELESS);

    desc = describe(WEFT_FORMAT_BC1_UNORM);
    assert_true(desc.is_encoded && !desc.is_srgb);
    assert_true(desc.block_width == 4 && desc.block_height == 4 && desc.block_bytes == 8);
    assert_int_equal(desc.reads_as, WEFT_FORMAT_R8G8B8A8_UNORM);

    desc = describe(WEFT_FORMAT_R16_TYPELESS);
    assert_true(desc.is_typeless && desc.reads_as == WEFT_FORMAT_R16_FLOAT);
    assert_int_equal(describe(WEFT_FORMAT_R8_SINT).type, WEFT_TYPE_SINT);

    assert_int_equal(weft_format_describe(WEFT_FORMAT_UNKNOWN, &desc, NULL), WEFT_ERROR_ARGUMENT);
    assert_int_equal(weft_format_describe(500, &desc, NULL), WEFT_ERROR_ARGUMENT);
    assert_int_equal(weft_format_describe(WEFT_FORMAT_L8, NULL, NULL), WEFT_ERROR_ARGUMENT);
}

/* The usage bits that a texture of this shape turns out to have. */
static uint32_t try_format(weft_context *context, weft_texture_desc desc) {
    weft_texture *texture, *chain = NULL;
    weft_view *view;
    if (weft_texture_create(context, &desc, &texture, NULL) != WEFT_OK)
        return 0;
    uint32_t usage = WEFT_USAGE_TEXTURE;
    if (weft_view_create(texture, &(weft_view_desc){.format = desc.format}, &view, NULL) ==
        WEFT_OK) {
        usage |= WEFT_USAGE_LOAD;
        if (weft_texture_generate_mips(texture, desc.format, &chain, NULL) == WEFT_OK)
            usage |= WEFT_USAGE_FILTER;
        if (weft_clear(view, &(weft_vec4){0}, NULL) == WEFT_OK)
            usage |= WEFT_USAGE_TARGET;
        if (weft_clear_depth_stencil(view, &(float){1}, NULL, NULL) == WEFT_OK)
            usage |= WEFT_USAGE_DEPTH_STENCIL;
        weft_view_destroy(view);
    }
    weft_texture_destroy(chain);
    weft_texture_destroy(texture);
    return usage;
}

static void usage_is_what_the_library_accepts(void **state) {
    (void)state;
    weft_context *context = open_context(&(weft_context_desc){.threads = 1});
    const format_info *info;
    for (size_t i = 0; (info = weft_format_at(i)); i++) {
        weft_format format = info->format;
        uint32_t found = try_format(context, (weft_texture_desc){.format = format, 8, 8});
        if (info->layout == LAYOUT_VIDEO) /* Its name in a view stands for another format. */
            found &= WEFT_USAGE_TEXTURE;
        if (try_format(context, (weft_texture_desc){WEFT_SHAPE_2DMS, format, 8, 8, .samples = 2}))
            found |= WEFT_USAGE_MULTISAMPLE;
        if (try_format(context, (weft_texture_desc){WEFT_SHAPE_BUFFER, format, 48}) &
            WEFT_USAGE_LOAD)
            found |= WEFT_USAGE_BUFFER | WEFT_USAGE_VERTEX;
        if (found & WEFT_USAGE_TARGET)
            found |=
                WEFT_USAGE_UNORDERED_ACCESS | (found & WEFT_USAGE_FILTER ? WEFT_USAGE_BLEND : 0);
        if (found != describe(format).usage)
            fail_test("%s has usage %x, not %x", info->name, found, describe(format).usage);
    }
    close_context(context);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(layouts_are_those_of_dxgi),
        cmocka_unit_test(usage_is_what_the_library_accepts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
