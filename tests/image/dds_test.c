/* DDS files, written here word by word as Microsoft's reference lays them out. */
#include <stdio.h>

#include "image/images.h"

/* The header as 32-bit words, the magic included. */
enum {
    SIZE = 1,
    FLAGS,
    HEIGHT,
    WIDTH,
    DEPTH = 6,
    MIPS,
    GIMP_SIGNATURE,
    TOOL = 17,
    PF_SIZE = 19,
    PF_FLAGS,
    CODE,
    BITS,
    MASKS,
    CAPS2 = 28
};
enum { DXGI = 32, DIMENSION, MISC, ARRAY_SIZE, WORD_COUNT = 37 };
enum { HAS_MIPS = 0x20000, ALPHA = 1, BY_CODE = 4, RGB = 0x40, LUMINANCE = 0x20000 };

typedef struct header {
    uint32_t words[WORD_COUNT];
} header;

static uint32_t code(const char *letters) {
    uint32_t word;
    memcpy(&word, letters, sizeof word);
    return word;
}

static header legacy(uint32_t width, uint32_t height, const char *fourcc) {
    return (header){{code("DDS "), 124, 0x1007 | HAS_MIPS, height, width, [PF_SIZE] = 32, BY_CODE,
                     code(fourcc)}};
}

static header masked(uint32_t width, uint32_t height, const uint32_t flags_bits_masks[6]) {
    header h = legacy(width, height, "\0\0\0\0");
    h.words[PF_FLAGS] = flags_bits_masks[0];
    memcpy(&h.words[BITS], flags_bits_masks + 1, 5 * sizeof(uint32_t));
    return h;
}

static header with(header h, uint32_t word, uint32_t value) {
    h.words[word] = value;
    return h;
}

static header extended(uint32_t width, uint32_t height, weft_format format) {
    return with(with(with(legacy(width, height, "DX10"), DXGI, format), DIMENSION, 3), ARRAY_SIZE,
                1);
}

/* `data` may be NULL, for bytes that count up from 0. */
static byte_buffer file_of(void **state, header h, const void *data, size_t size) {
    byte_buffer file = {.context = *state};
    weft_buffer_append(&file, &h, h.words[CODE] == code("DX10") ? 148 : 128);
    for (size_t i = 0; i < size; i++)
        weft_buffer_append(&file, data ? (const uint8_t *)data + i : &(uint8_t){(uint8_t)i}, 1);
    return file;
}

static void masks_say_what_a_shader_reads(void **state) {
    const struct {
        uint32_t pixels[6], texel;
        const char *format;
        weft_vec4 value;
    } cases[] = {
        {{RGB | ALPHA, 32, 0xff0000, 0xff00, 0xff, 0xff000000},
         0x33ff0066,
         "B8G8R8A8_UNORM",
         {{1, 0, 0.4f, 0.2f}}},
        {{RGB, 32, 0xff0000, 0xff00, 0xff, 0xff000000},
         0x33ff0066,
         "B8G8R8X8_UNORM",
         {{1, 0, 0.4f, 1}}},
        {{RGB, 24, 0xff0000, 0xff00, 0xff}, 0xff0066, "B8G8R8X8_UNORM", {{1, 0, 0.4f, 1}}},
        {{RGB, 24, 0xff, 0xff00, 0xff0000}, 0xff0066, "B8G8R8X8_UNORM", {{0.4f, 0, 1, 1}}},
        {{RGB | ALPHA, 16, 0xf, 0xf0, 0xf00, 0xf000},
         0x3f06,
         "R8G8B8A8_UNORM",
         {{0.4f, 0, 1, 0.2f}}},
        {{RGB, 16, 0x1f, 0x7e0, 0xf800}, 0xf801, "R32G32B32A32_FLOAT", {{1 / 31.0f, 0, 1, 1}}},
        {{RGB | ALPHA, 32, 0x3ff00000, 0xffc00, 0x3ff, 0xc0000000},
         0x3ff,
         "R10G10B10A2_UNORM",
         {{1, 0, 0, 0}}},
        {{RGB, 32, 0xffffffff}, 0x40200000, "R32_FLOAT", {{2.5f, 0, 0, 1}}},
        {{RGB, 8, 0xff}, 0x33, "L8", {{0.2f, 0.2f, 0.2f, 1}}},
        {{LUMINANCE | ALPHA, 8, 0xff, 0, 0, 0xff00}, 0x6633, "A8L8", {{0.2f, 0.2f, 0.2f, 0.4f}}},
        {{LUMINANCE, 8, 0xff000000, 0xff000000, 0xff000000}, 0x33, "L8", {{0.2f, 0.2f, 0.2f, 1}}},
        {{LUMINANCE | ALPHA, 16, 0xff, 0xff, 0xff, 0xff000000},
         0x6633,
         "A8L8",
         {{0.2f, 0.2f, 0.2f, 0.4f}}},
        {{2, 8, 0, 0, 0, 0xff}, 0x33, "A8_UNORM", {{0, 0, 0, 0.2f}}},
        {{0x80000, 16, 0xff, 0xff00}, 0x7f81, "R8G8_SNORM", {{-1, 1, 0, 1}}},
        {{0x40000, 16, 0x1f, 0x3e0, 0xfc00}, 0xfc11, "L6V5U5", {{-0.9375f, 0, 1, 1}}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        weft_texture *texture =
            load(file_of(state, masked(1, 1, cases[i].pixels), &cases[i].texel, 4));
        assert_string_equal(texture->format->name, cases[i].format);
        assert_texel_at(texture, 0, cases[i].value);
        weft_texture_destroy(texture);
    }
}

static void gimp_means_its_ten_bit_masks(void **state) {
    header h = masked(1, 1, (uint32_t[6]){RGB | ALPHA, 32, 0x3ff, 0xffc00, 0x3ff00000, 0xc0000000});
    memcpy(&h.words[GIMP_SIGNATURE], "GIMP-DDS", 8);
    weft_texture *texture = load(file_of(state, h, &(uint32_t){0xc00003ff}, 4));
    assert_texel_at(texture, 0, (weft_vec4){{1, 0, 0, 1}});
    weft_texture_destroy(texture);
}

static void old_pillow_grey_is_known_by_its_length(void **state) {
    for (uint32_t has_alpha = 0; has_alpha < 2; has_alpha++) {
        header h = masked(3, 2,
                          (uint32_t[6]){LUMINANCE | has_alpha, 24 + 8 * has_alpha, 0xff0000, 0xff00,
                                        0xff, has_alpha * 0xff000000});
        size_t size = 6 + 6 * has_alpha;
        weft_texture *texture = load(file_of(state, h, NULL, size));
        assert_string_equal(texture->format->name, has_alpha ? "A8L8" : "L8");
        assert_int_equal(texture->data[size - 1], size - 1);
        weft_texture_destroy(texture);
        assert_refused(file_of(state, h, NULL, size + 1), WEFT_ERROR_MALFORMED, "truncated");
    }
}

static void palettes_are_expanded(void **state) {
    uint8_t data[1024 + 2] = {[4 * 7] = 255, 51, 0, 102, [1024] = 7, 51};
    for (uint32_t has_alpha = 0; has_alpha < 2; has_alpha++) {
        header h = masked(1, 1, (uint32_t[6]){0x20 | has_alpha, 8 + 8 * has_alpha});
        weft_texture *texture = load(file_of(state, h, data, 1025 + has_alpha));
        assert_texel_at(texture, 0, (weft_vec4){{1, 0.2f, 0, has_alpha ? 0.2f : 0.4f}});
        weft_texture_destroy(texture);
    }
}

static void rxgb_has_red_in_alpha(void **state) {
    weft_texture *texture =
        load(file_of(state, legacy(3, 2, "RXGB"), (uint8_t[16]){51, [8] = 0x1f}, 16));
    assert_texel_at(texture, 5, (weft_vec4){{0.2f, 0, 1, 1}});
    weft_texture_destroy(texture);
}

static void padded_rows_are_noticed(void **state) {
    weft_texture *texture = load(
        file_of(state, with(masked(3, 2, (uint32_t[6]){LUMINANCE, 8, 0xff}), MIPS, 2), NULL, 12));
    assert_memory_equal(texture->data, ((uint8_t[]){0, 1, 2, 4, 5, 6, 8}), 7);
    weft_texture_destroy(texture);
}

static void headers_load_where_their_meaning_is_plain(void **state) {
    header dxt1 = legacy(8, 8, "DXT1"), r8 = extended(2, 2, WEFT_FORMAT_R8_UNORM);
    const struct {
        header h;
        size_t size;
        const char *expected; /* shape, format, depth, slices, mips */
    } cases[] = {
        {with(dxt1, PF_SIZE, 24), 32, "texture2d BC1_UNORM 1 1 1"},
        {with(with(dxt1, PF_SIZE, 0), PF_FLAGS, 0), 32, "texture2d BC1_UNORM 1 1 1"},
        {with(dxt1, SIZE, 24), 32, "texture2d BC1_UNORM 1 1 1"},
        {with(dxt1, DEPTH, 5), 99, "texture2d BC1_UNORM 1 1 1"},
        {with(dxt1, MIPS, 20), 56, "texture2d BC1_UNORM 1 1 4"},
        {with(dxt1, MIPS, 4), 32 + 8 + 2, "texture2d BC1_UNORM 1 1 2"},
        {with(with(dxt1, MIPS, 4), FLAGS, 0x1007), 56, "texture2d BC1_UNORM 1 1 4"},
        {with(with(dxt1, MIPS, 4), FLAGS, 0x1007), 32, "texture2d BC1_UNORM 1 1 1"},
        {with(dxt1, PF_FLAGS, 0x40000004), 32, "texture2d BC1_UNORM_SRGB 1 1 1"},
        {with(dxt1, CAPS2, 0xfe00), 6 * 32, "texturecube BC1_UNORM 1 6 1"},
        {with(with(dxt1, DEPTH, 3), FLAGS, 0x801007), 3 * 32, "texture3d BC1_UNORM 3 1 1"},
        {with(dxt1, CODE, 113), 512, "texture2d R16G16B16A16_FLOAT 1 1 1"},
        {with(masked(1, 1, (uint32_t[6]){RGB | ALPHA, 32, 0x3ff00000, 0xffc00, 0x3ff, 0xc0000000}),
              TOOL, code("NVTT")),
         4, "texture2d A2R10G10B10 1 1 1"},
        {with(with(r8, ARRAY_SIZE, 0), DIMENSION, 0), 4, "texture2d R8_UNORM 1 1 1"},
        {with(with(r8, HEIGHT, 0), DIMENSION, 2), 2, "texture1d R8_UNORM 1 1 1"},
        {with(with(r8, MISC, 4), ARRAY_SIZE, 6), 36 * 4, "texturecubearray R8_UNORM 1 36 1"},
        {with(with(r8, MISC, 4), ARRAY_SIZE, 6), 6 * 4, "texturecube R8_UNORM 1 6 1"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        weft_texture *texture = load(file_of(state, cases[i].h, NULL, cases[i].size));
        const weft_texture_desc *desc = &texture->desc;
        char found[100];
        snprintf(found, sizeof found, "%s %s %u %u %u", weft_shape_name(desc->shape),
                 texture->format->name, desc->depth, desc->slices, desc->mips);
        assert_string_equal(found, cases[i].expected);
        assert_int_equal(texture->data[texture->size - 1], (uint8_t)(texture->size - 1));
        weft_texture_destroy(texture);
    }
}

static void bad_headers_are_refused_with_their_cause(void **state) {
    header dxt1 = legacy(4, 4, "DXT1"), r8 = extended(2, 2, WEFT_FORMAT_R8_UNORM);
    const struct {
        header h;
        weft_status status;
        const char *words;
    } cases[] = {
        /* Far more than the context's limit, so this also shows that nothing was allocated. */
        {extended(16384, 16384, WEFT_FORMAT_R32_FLOAT), WEFT_ERROR_MALFORMED, "1073741824 bytes"},
        {with(dxt1, 0, code("DDX ")), WEFT_ERROR_MALFORMED, "expected a DDS, KTX"},
        {with(dxt1, SIZE, 100), WEFT_ERROR_MALFORMED, "124"},
        {with(dxt1, WIDTH, 0), WEFT_ERROR_MALFORMED, "no texels"},
        {with(dxt1, WIDTH, UINT32_MAX), WEFT_ERROR_LIMIT, "16384"},
        {with(dxt1, CAPS2, 0x0e00), WEFT_ERROR_UNSUPPORTED, "2 of its six faces"},
        {with(legacy(4, 8, "DXT1"), CAPS2, 0xfe00), WEFT_ERROR_MALFORMED, "height"},
        {legacy(4, 4, "ETC1"), WEFT_ERROR_UNSUPPORTED, "ETC1"},
        {legacy(4, 4, "UYVY"), WEFT_ERROR_UNSUPPORTED, "UYVY"},
        {extended(4, 4, WEFT_FORMAT_NV11), WEFT_ERROR_UNSUPPORTED, "NV11"},
        {extended(3, 4, WEFT_FORMAT_NV12), WEFT_ERROR_MALFORMED, "must be even"},
        {extended(4, 4, WEFT_FORMAT_L8), WEFT_ERROR_UNSUPPORTED, "DXGI format"},
        {with(r8, DIMENSION, 5), WEFT_ERROR_MALFORMED, "dimension"},
        {with(with(r8, MISC, 4), ARRAY_SIZE, 0x2aaaaaab), WEFT_ERROR_MALFORMED, "slices"},
        {with(r8, ARRAY_SIZE, 2049), WEFT_ERROR_LIMIT, "slices"},
        {masked(1, 1, (uint32_t[6]){RGB, 12, 0xf}), WEFT_ERROR_MALFORMED, "12 bits"},
        {masked(1, 1, (uint32_t[6]){RGB, 16, 0x505}), WEFT_ERROR_MALFORMED, "0x505"},
        {masked(1, 1, (uint32_t[6]){RGB, 16, 0xff0000}), WEFT_ERROR_MALFORMED, "0xff0000"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(file_of(state, cases[i].h, NULL, 64), cases[i].status, cases[i].words);
}

static void damaged_files_do_no_harm(void **state) {
    damage(file_of(state, with(extended(5, 3, WEFT_FORMAT_BC7_UNORM), MIPS, 3), NULL, 64));
    damage(file_of(state, masked(3, 2, (uint32_t[6]){RGB, 24, 0xff, 0xff00, 0xff0000}), NULL, 18));
    damage(file_of(state, legacy(5, 3, "RXGB"), NULL, 32));
}

static void every_shape_is_written_and_read_back(void **state) {
    weft_format format = WEFT_FORMAT_BC3_UNORM_SRGB;
    const weft_texture_desc descs[] = {
        {WEFT_SHAPE_1D, format, 9, .mips = 2},
        {WEFT_SHAPE_1D_ARRAY, format, 9, .slices = 3},
        {WEFT_SHAPE_2D, format, 9, 5, .mips = 4},
        {WEFT_SHAPE_2D_ARRAY, format, 9, 5, .slices = 6},
        {WEFT_SHAPE_3D, format, 9, 5, 3, .mips = 3},
        {WEFT_SHAPE_CUBE, format, 5, 5, .mips = 2},
        {WEFT_SHAPE_CUBE_ARRAY, format, 5, 5, .slices = 12},
        {WEFT_SHAPE_CUBE, WEFT_FORMAT_L8, 3, 3},
        {WEFT_SHAPE_2DMS_ARRAY, WEFT_FORMAT_R8_UINT, 3, 2, .slices = 2, .samples = 4},
    };
    for (size_t i = 0; i < COUNT_OF(descs); i++) {
        weft_texture *texture = make_noise(*state, descs[i]),
                     *copy = load(save(texture, WEFT_FILE_DDS));
        if (descs[i].samples)
            assert_ok(weft_texture_slices_to_samples(copy, descs[i].samples, &error));
        assert_memory_equal(&copy->desc, &texture->desc, offsetof(weft_texture_desc, data));
        assert_memory_equal(copy->data, texture->data, texture->size);
        weft_texture_destroy(texture);
        weft_texture_destroy(copy);
    }
}

static void every_format_is_written_and_read_back(void **state) {
    const format_info *info;
    for (size_t i = 0; (info = weft_format_at(i)); i++) {
        if (info->layout == LAYOUT_VIDEO || info->format == WEFT_FORMAT_R8G8B8) /* It is widened. */
            continue;
        weft_texture *texture = make_noise(
            *state, (weft_texture_desc){.format = info->format, .width = 5, .height = 3});
        weft_texture *copy = load(save(texture, WEFT_FILE_DDS));
        /* A Direct3D 9 format may come back as DXGI's with the same fields. */
        assert_true(copy->format == info || !format_is_dxgi(info));
        assert_memory_equal(copy->format->channels, info->channels, sizeof info->channels);
        assert_memory_equal(copy->data, texture->data, texture->size);
        weft_texture_destroy(texture);
        weft_texture_destroy(copy);
    }
}

static void the_written_header_is_the_documented_one(void **state) {
    weft_texture *texture = make_texture(
        *state, (weft_texture_desc){.format = WEFT_FORMAT_R16_FLOAT, .width = 3, .height = 2});
    header expected = with(with(extended(3, 2, WEFT_FORMAT_R16_FLOAT), FLAGS, 0x2100f), MIPS, 1);
    expected = with(with(with(expected, WIDTH + 1, 6), DEPTH, 1), CAPS2 - 1, 0x1000);
    byte_buffer file = save(texture, WEFT_FILE_DDS);
    assert_int_equal(file.size, sizeof expected + 12);
    assert_memory_equal(file.data, &expected, sizeof expected);
    weft_buffer_release(&file);
    weft_texture_destroy(texture);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(masks_say_what_a_shader_reads),
        context_test(gimp_means_its_ten_bit_masks),
        context_test(old_pillow_grey_is_known_by_its_length),
        context_test(palettes_are_expanded),
        context_test(rxgb_has_red_in_alpha),
        context_test(padded_rows_are_noticed),
        context_test(headers_load_where_their_meaning_is_plain),
        context_test(bad_headers_are_refused_with_their_cause),
        context_test(damaged_files_do_no_harm),
        context_test(every_shape_is_written_and_read_back),
        context_test(every_format_is_written_and_read_back),
        context_test(the_written_header_is_the_documented_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
