/* Updating, copying and reading regions. */
#include <weft/fetch_trace.h>

#include "image/images.h"

#define assert_argument_error(call, words)                          \
    do {                                                            \
        weft_error error;                                           \
        assert_int_equal(call, WEFT_ERROR_ARGUMENT);                \
        if (!strstr(error.message, words))                          \
            fail_test("no \"%s\" in \"%s\"", words, error.message); \
    } while (0)

static weft_texture *letters(void **state, uint32_t width, uint32_t height, const char *text) {
    return make_texture(*state, (weft_texture_desc){.format = WEFT_FORMAT_R8_UINT,
                                                    width,
                                                    height,
                                                    .depth = strlen(text) / width / height,
                                                    .data = text,
                                                    .size = strlen(text)});
}

static void an_update_writes_only_its_region(void **state) {
    weft_texture *texture = letters(state, 3, 3, "..................");
    weft_region region = {.x = 1, .y = 1};
    assert_ok(weft_texture_update(texture, &region, "ab-cd--ef-gh", 12, 3, 7, &error));
    assert_argument_error(weft_texture_update(texture, &region, "0123456", 7, 0, 0, &error),
                          "take 8 bytes");
    assert_argument_error(weft_texture_update(texture, &region, "", 99, 1, 0, &error), "row pitch");
    assert_argument_error(weft_texture_update(texture, &region, "", 99, 0, 3, &error), "depth");
    assert_argument_error(weft_texture_update(texture, &region, "", 99, SIZE_MAX, 0, &error),
                          "address space");
    region.height = 3;
    assert_argument_error(weft_texture_update(texture, &region, "", 99, 0, 0, &error), "y = 3");
    assert_argument_error(weft_texture_update(texture, &(weft_region){1}, "", 99, 0, 0, &error),
                          "no mip 1");
    assert_memory_equal(texture->data, "....ab.cd....ef.gh", 18);
    weft_texture_destroy(texture);
}

static void regions_that_overlap_are_copied_whole(void **state) {
    weft_texture *texture = letters(state, 3, 3, "abcdefghi");
    weft_region first = {.width = 2, .height = 2}, last = {.x = 1, .y = 1};
    assert_ok(weft_texture_copy_region(texture, &last, texture, &first, &error));
    assert_memory_equal(texture->data, "abcdabgde", 9);
    assert_ok(weft_texture_update(texture, NULL, "abcdefghi", 9, 0, 0, &error));
    assert_ok(weft_texture_copy_region(texture, NULL, texture, &last, &error));
    assert_memory_equal(texture->data, "efchifghi", 9);
    assert_argument_error(weft_texture_copy_region(texture, &last, texture, NULL, &error), "2x2x1");
    weft_texture_destroy(texture);
}

static void blocks_are_copied_as_texels_of_their_size(void **state) {
    weft_texture *blocks = make_noise(
        *state, (weft_texture_desc){.format = WEFT_FORMAT_BC1_UNORM, 6, 6, .slices = 2, .mips = 2});
    weft_texture *texels =
        make_texture(*state, (weft_texture_desc){.format = WEFT_FORMAT_R32G32_UINT, 1, 1});
    weft_region last = {.plane = 1, .x = 4, .y = 4};
    assert_ok(weft_texture_copy_region(texels, NULL, blocks, &last, &error));
    assert_memory_equal(texels->data, blocks->data + (5 + 3) * 8, 8);
    last.width = 1;
    assert_argument_error(weft_texture_copy_region(texels, NULL, blocks, &last, &error), "splits");
    assert_argument_error(weft_texture_copy(texels, blocks, &error), "differ");
    weft_texture *bytes = letters(state, 1, 1, "a");
    assert_argument_error(weft_texture_copy(texels, bytes, &error), "1 and 8 bytes");
    weft_texture *twin = make_texture(*state, blocks->desc);
    assert_ok(weft_texture_copy(twin, blocks, &error));
    assert_memory_equal(twin->data, blocks->data, blocks->size);
    weft_texture_destroy(blocks);
    weft_texture_destroy(texels);
    weft_texture_destroy(bytes);
    weft_texture_destroy(twin);
}

static void a_buffer_is_updated_in_bytes_and_read_in_elements(void **state) {
    weft_texture *buffer = make_texture(
        *state, (weft_texture_desc){WEFT_SHAPE_BUFFER, WEFT_FORMAT_R16_SINT, .width = 8});
    assert_ok(
        weft_texture_update(buffer, &(weft_region){.x = 4}, (int16_t[]){-7, 9}, 4, 0, 0, &error));
    weft_view *view, *structured;
    assert_ok(weft_view_create(buffer, &(weft_view_desc){.first_element = 1}, &view, &error));
    assert_ok(weft_view_create(buffer, &(weft_view_desc){.stride = 4}, &structured, &error));
    weft_vec4 texels[2];
    assert_ok(weft_view_read(view, &(weft_region){.x = 1}, texels, 2, &error));
    assert_memory_equal(texels, ((int32_t[]){-7, 0, 0, 1, 9, 0, 0, 1}), sizeof texels);
    assert_argument_error(weft_view_read(view, NULL, texels, 2, &error), "3x1x1");
    assert_argument_error(weft_view_read(view, &(weft_region){.plane = 1}, texels, 2, &error),
                          "plane 1");
    assert_argument_error(weft_view_read(structured, NULL, texels, 2, &error), "structured");
    weft_view_destroy(view);
    weft_view_destroy(structured);
    weft_texture_destroy(buffer);
}

static void assert_read_is_ld(const weft_view *view, weft_region region, uint32_t slice_or_z) {
    enum { WIDTH = 4, HEIGHT = 3 };
    weft_vec4 texels[HEIGHT][WIDTH], expected;
    assert_ok(weft_view_read(view, &region, texels[0], WIDTH * HEIGHT, &error));
    for (uint32_t y = 0; y < HEIGHT; y++)
        for (uint32_t x = 0; x < WIDTH; x++) {
            weft_fetch_input input = {{.u = {region.x + x, region.y + y, slice_or_z, region.mip}}};
            assert_ok(weft_fetch_trace(&(weft_fetch_desc){WEFT_FETCH_LD, view}, &input, NULL, NULL,
                                       &expected, &error));
            for (int c = 0; c < 4; c++)
                if (!same_float_bits(texels[y][x].u[c], expected.u[c]))
                    fail_test("%s at (%u, %u)", weft_format_name(weft_view_describe(view)->format),
                              x, y);
        }
}

static void every_format_reads_back_as_ld_gives_it(void **state) {
    const format_info *info;
    for (size_t i = 0; (info = weft_format_at(i)); i++)
        for (uint32_t is_3d = 0; is_3d < 2 && info->layout != LAYOUT_VIDEO; is_3d++) {
            weft_texture *texture = make_noise(*state, (weft_texture_desc){.format = info->format,
                                                                           21,
                                                                           20,
                                                                           is_3d ? 8 : 1,
                                                                           .slices = is_3d ? 1 : 3,
                                                                           .mips = 3});
            weft_view *view;
            weft_view_desc desc = {.first_mip = 1, .first_slice = !is_3d};
            assert_ok(weft_view_create(texture, &desc, &view, &error));
            assert_read_is_ld(view, (weft_region){1, !is_3d, 1, 2, is_3d}, 1);
            weft_view_destroy(view);
            weft_texture_destroy(texture);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(an_update_writes_only_its_region),
        context_test(regions_that_overlap_are_copied_whole),
        context_test(blocks_are_copied_as_texels_of_their_size),
        context_test(a_buffer_is_updated_in_bytes_and_read_in_elements),
        context_test(every_format_reads_back_as_ld_gives_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
