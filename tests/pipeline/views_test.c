/* Writing through part of a texture: depth slices, R32 views, integer clears and mips. */
#include <stdlib.h>

#include "pipeline/scene.h"
#include "texture/view.h"

static uint32_t word_at(const weft_view *view, uint32_t mip, uint32_t plane, size_t index) {
    return ((const uint32_t *)texture_texels(view->texture, mip, plane))[index];
}

static weft_view *add_volume(scene *s) {
    return add_texture(
        s, (weft_texture_desc){WEFT_SHAPE_3D, WEFT_FORMAT_R32_FLOAT, 8, 8, 8, .mips = 2});
}

static void a_target_may_be_some_depth_slices(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 4, WEFT_FORMAT_R32_FLOAT, 1);
    weft_view *volume = add_volume(s);
    weft_view_desc middle = {.first_mip = 1, .first_depth_slice = 1, .depth_slices = 2};
    s->desc.targets[0] = add_view(s, volume, middle);
    clear_to(s->desc.targets[0], 5);
    draw_cover(s, 0, 7);
    static const float expected[] = {0, 7, 5, 0};
    for (size_t i = 0; i < 4 * 4 * 4; i++)
        assert_int_equal(word_at(volume, 1, 0, i), (weft_vec4){{expected[i / 16]}}.u[0]);
    for (size_t i = 0; i < 8 * 8 * 8; i++)
        assert_int_equal(word_at(volume, 0, 0, i), 0);

    weft_view *last = add_view(s, volume, (weft_view_desc){.first_mip = 1, .first_depth_slice = 3});
    weft_view *rest = add_view(s, volume, (weft_view_desc){.first_mip = 1, .first_depth_slice = 2});
    REFUSED(d.targets[1] = rest, "overlaps");
    REFUSED(d.targets[1] = add_view(s, volume, (weft_view_desc){.first_mip = 1}), "overlaps");
    s->desc.targets[1] = last;
    draw(s);
    close_scene(s);
}

/* As in release 1.0.0, which had no depth slices. */
static void a_whole_volume_describes_itself_without_them(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 4, WEFT_FORMAT_R32_FLOAT, 1);
    weft_view *volume = add_volume(s);
    weft_view *again = add_view(s, volume, *weft_view_describe(volume));
    assert_true(again->desc.slices == 1 && again->desc.mips == 2 && again->grid.size[2] == 8);
    close_scene(s);
}

/* With a gap after each row, fetches read a copy. */
static void depth_slices_of_the_callers_memory_are_fetched(void **state) {
    (void)state;
    weft_context *context = open_context(NULL);
    uint32_t words[] = {10, 0, 11, 0, 12, 0, 13, 0};
    weft_texture *texture;
    weft_view *view;
    weft_texture_desc desc = {WEFT_SHAPE_3D, WEFT_FORMAT_R32_UINT, 1, 1, 4};
    assert_ok(weft_texture_wrap(context, &desc, &(weft_external_memory){words, sizeof words, 8},
                                &texture, &error));
    assert_ok(weft_view_create(
        texture, &(weft_view_desc){.first_depth_slice = 1, .depth_slices = 2}, &view, &error));
    for (uint32_t z = 0; z < 3; z++) {
        weft_vec4 texel;
        assert_ok(weft_fetch(&(weft_fetch_desc){WEFT_FETCH_LD, view},
                             &(weft_fetch_input){.address.u = {0, 0, z}}, &texel, &error));
        assert_int_equal(texel.u[0], z < 2 ? 11 + z : 0);
    }
    weft_view_destroy(view);
    weft_texture_destroy(texture);
    close_context(context);
}

static void typeless_words_have_r32_views(void **state) {
    (void)state;
    static const weft_format formats[] = {
        WEFT_FORMAT_R10G10B10A2_TYPELESS, WEFT_FORMAT_R8G8B8A8_TYPELESS,
        WEFT_FORMAT_B8G8R8A8_TYPELESS, WEFT_FORMAT_B8G8R8X8_TYPELESS, WEFT_FORMAT_R16G16_TYPELESS};
    scene *s = open_scene(NULL, 4, WEFT_FORMAT_R32_FLOAT, 1);
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        weft_view *usual = add_texture(s, (weft_texture_desc){.format = formats[i], 2, 2});
        for (weft_format r32 = WEFT_FORMAT_R32_FLOAT; r32 <= WEFT_FORMAT_R32_SINT; r32++) {
            weft_vec4 value = {.u = {0x44332200 + r32}};
            assert_ok(
                weft_clear(add_view(s, usual, (weft_view_desc){.format = r32}), &value, &error));
            assert_int_equal(word_at(usual, 0, 0, 3), value.u[0]);
        }
    }
    close_scene(s);
}

static void an_integer_clear_keeps_the_low_bits(void **state) {
    (void)state;
    static const struct {
        weft_format format;
        uint32_t values[4], word;
    } cases[] = {
        {WEFT_FORMAT_R8G8B8A8_UINT, {0x111, 0x222, 0x333, 0x444}, 0x44332211},
        {WEFT_FORMAT_R8G8B8A8_SNORM, {0x80, 0x81, 0xffffffff, 0x17f}, 0x7fff8180},
        {WEFT_FORMAT_B8G8R8A8_UNORM_SRGB, {1, 2, 3, 4}, 0x04010203},
        {WEFT_FORMAT_R16G16_SINT, {0x18000, 0xfffe, 9, 9}, 0xfffe8000},
        {WEFT_FORMAT_R16G16_FLOAT, {0x7c01, 0x8001}, 0x80017c01},
        {WEFT_FORMAT_R10G10B10A2_UNORM, {0x401, 2, 3, 6}, 1 | 2 << 10 | 3 << 20 | 2u << 30},
        {WEFT_FORMAT_R11G11B10_FLOAT, {0x801, 0x7ff, 0x402}, 1 | 0x7ff << 11 | 2 << 22},
        {WEFT_FORMAT_R32_FLOAT, {0x7f800001}, 0x7f800001},
        {WEFT_FORMAT_R32_FLOAT, {1}, 1},
        {WEFT_FORMAT_A8_UNORM, {1, 2, 3, 0x1a5}, 0xa5a5a5a5},
        {WEFT_FORMAT_UNKNOWN, {0xdeadbeef, 1, 2, 3}, 0xdeadbeef},
        /* As recorded on Windows, in Wine's test_clear_image_unordered_access_view. */
        {WEFT_FORMAT_R16G16_UINT, {0x12345}, 0x2345},
        {WEFT_FORMAT_R16G16_UNORM, {1, 2, 3, 4}, 0x20001},
        {WEFT_FORMAT_R11G11B10_FLOAT, {1, 2, 3, 4}, 0xc01001},
    };
    scene *s = open_scene(NULL, 4, WEFT_FORMAT_R32_FLOAT, 1);
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        for (int is_buffer = !cases[i].format; is_buffer < 2; is_buffer++) {
            weft_shape shape = is_buffer ? WEFT_SHAPE_BUFFER : WEFT_SHAPE_2D;
            weft_view *view = add_texture(s, (weft_texture_desc){shape, cases[i].format, 8});
            assert_ok(weft_clear_uint(view, cases[i].values, &error));
            assert_int_equal(word_at(view, 0, 0, 1), cases[i].word);
        }
    weft_error error;
    weft_view *blocks = add_texture(s, (weft_texture_desc){.format = WEFT_FORMAT_BC1_UNORM});
    assert_refusal(weft_clear_uint(blocks, cases[0].values, &error), &error, "cannot be written");
    assert_refusal(weft_clear_uint(blocks, NULL, &error), &error, "needs a view and values");
    close_scene(s);
}

static void mips_are_generated_within_the_view(void **state) {
    (void)state;
    enum { WHITE = -1, OLD = 0x01020304 };
    /* Mips of 8, 4, 2 and 1 texels. The second is black and white in turn. */
    int32_t words[3][15];
    for (size_t i = 0; i < 3 * 15; i++)
        words[i / 15][i % 15] = i % 15 < 8 || i % 15 >= 12 ? OLD : i % 15 % 2 ? WHITE : 0;
    scene *s = open_scene(NULL, 4, WEFT_FORMAT_R32_FLOAT, 1);
    weft_view *whole = add_texture(s, (weft_texture_desc){.format = WEFT_FORMAT_R8G8B8A8_TYPELESS,
                                                          8,
                                                          .slices = 3,
                                                          .mips = 4,
                                                          .data = words,
                                                          .size = sizeof words});
    weft_view_desc part = {.first_mip = 1, .mips = 2, .first_slice = 1, .slices = 1};
    assert_ok(weft_view_generate_mips(add_view(s, whole, part), &error));
    part.format = WEFT_FORMAT_R8G8B8A8_UNORM_SRGB;
    part.first_slice = 2;
    assert_ok(weft_view_generate_mips(add_view(s, whole, part), &error));
    words[1][12] = words[1][13] = (int32_t)0x80808080;
    words[2][12] = words[2][13] = (int32_t)0x80bcbcbc; /* A half is 0xbc in sRGB, on Windows too. */
    assert_memory_equal(texture_texels(whole->texture, 0, 0), words, sizeof words);

    weft_error error;
    const struct {
        weft_texture_desc desc;
        const char *words;
    } refused[] = {
        {{.format = WEFT_FORMAT_R8_UINT, 2, .mips = 2}, "integer format"},
        {{.format = WEFT_FORMAT_BC1_UNORM, 8, 8, .mips = 2}, "cannot be written"},
        {{.format = WEFT_FORMAT_R8_UNORM, .samples = 2}, "cannot have mips"},
        {{WEFT_SHAPE_BUFFER, .width = 4}, "cannot have mips"},
    };
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        assert_refusal(weft_view_generate_mips(add_texture(s, refused[i].desc), &error), &error,
                       refused[i].words);
    close_scene(s);
}

static void *allocate_and_cancel(void *user, size_t size) {
    weft_context **context = user;
    if (*context)
        weft_context_cancel(*context);
    return malloc(size);
}

static void release(void *user, void *memory) {
    (void)user;
    free(memory);
}

static void generating_mips_can_be_cancelled(void **state) {
    (void)state;
    weft_context *to_cancel = NULL;
    weft_context_desc settings = {.allocate = allocate_and_cancel, release, &to_cancel};
    scene *s = open_scene(&settings, 4, WEFT_FORMAT_R32_FLOAT, 1);
    weft_view *volume = add_volume(s);
    to_cancel = s->context;
    assert_int_equal(weft_view_generate_mips(volume, NULL), WEFT_ERROR_CANCELLED);
    to_cancel = NULL;
    assert_ok(weft_view_generate_mips(volume, &error));
    close_scene(s);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_target_may_be_some_depth_slices),
        cmocka_unit_test(a_whole_volume_describes_itself_without_them),
        cmocka_unit_test(depth_slices_of_the_callers_memory_are_fetched),
        cmocka_unit_test(typeless_words_have_r32_views),
        cmocka_unit_test(an_integer_clear_keeps_the_low_bits),
        cmocka_unit_test(mips_are_generated_within_the_view),
        cmocka_unit_test(generating_mips_can_be_cancelled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
