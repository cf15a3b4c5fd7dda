/* PNG, JPEG, and writing EXR. The files that are read are put together here, byte by byte. */
#include <math.h>

#include "format/decode.h"
#include "image/images.h"

#define PNG_MAGIC "\x89PNG\r\n\x1a\n"

typedef struct png_case {
    uint8_t depth, colour_type, is_interlaced, size, rows[20]; /* each row starts with a 0 */
    weft_vec4 second;                                          /* of the image's two texels */
} png_case;

static byte_buffer png_file(void **state, const png_case *c, uint32_t side) {
    byte_buffer file = {.context = *state}, stream = {.context = *state};
    APPEND_TEXT(&file, PNG_MAGIC);
    uint8_t header[13] = {[2] = side >> 8, side ? 0 : 2,   [6] = side >> 8,        !side,
                          c->depth,        c->colour_type, [12] = c->is_interlaced};
    append_png_chunk(&file, "IHDR", header, sizeof header);
    append_png_chunk(&file, "gAMA", (uint8_t[]){0, 0, 0x40, 0}, 4);
    if (c->colour_type == 3) {
        append_png_chunk(&file, "PLTE", (uint8_t[]){0, 0, 0, 255, 51, 0}, 6);
        append_png_chunk(&file, "tRNS", (uint8_t[]){255, 102}, 2);
    }
    APPEND(&stream, uint8_t, 0x78, 1, 1, c->size, 0, 255 - c->size, 255); /* One stored block. */
    weft_buffer_append(&stream, c->rows, c->size);
    uint32_t sum = 1, sum_of_sums = 0;
    for (uint32_t i = 0; i < c->size; i++)
        sum_of_sums += sum += c->rows[i];
    weft_buffer_append_u32(&stream, __builtin_bswap32(sum_of_sums << 16 | sum));
    append_png_chunk(&file, "IDAT", stream.data, (uint32_t)stream.size);
    append_png_chunk(&file, "IEND", NULL, 0);
    weft_buffer_release(&stream);
    return file;
}

static void png_of_every_depth_and_colour_type_loads(void **state) {
    need_file_type(PNG_MAGIC, 8);
    const float deep = 0x0102 / 65535.0f, third = 1 / 3.0f;
    const png_case cases[] = {
        {1, 0, 0, 2, {0, 0x40}, {{1, 1, 1, 1}}},
        {2, 0, 0, 2, {0, 0x10}, {{third, third, third, 1}}},
        {4, 0, 0, 2, {0, 0x03}, {{0.2f, 0.2f, 0.2f, 1}}},
        {8, 0, 0, 3, {[2] = 51}, {{0.2f, 0.2f, 0.2f, 1}}},
        {8, 0, 1, 4, {[3] = 51}, {{0.2f, 0.2f, 0.2f, 1}}},
        {16, 0, 0, 5, {[3] = 1, 2}, {{deep, deep, deep, 1}}},
        {8, 2, 0, 7, {[4] = 255, 51, 0}, {{1, 0.2f, 0, 1}}},
        {16, 2, 0, 13, {[7] = 1, 2, 255, 255}, {{deep, 1, 0, 1}}},
        {1, 3, 0, 2, {0, 0x40}, {{1, 0.2f, 0, 0.4f}}},
        {2, 3, 0, 2, {0, 0x10}, {{1, 0.2f, 0, 0.4f}}},
        {4, 3, 0, 2, {0, 0x01}, {{1, 0.2f, 0, 0.4f}}},
        {8, 3, 0, 3, {[2] = 1}, {{1, 0.2f, 0, 0.4f}}},
        {8, 4, 0, 5, {[3] = 255, 51}, {{1, 1, 1, 0.2f}}},
        {16, 4, 0, 9, {[7] = 1, 2}, {{0, 0, 0, deep}}},
        {8, 6, 0, 9, {[5] = 255, 51, 0, 102}, {{1, 0.2f, 0, 0.4f}}},
        {16, 6, 0, 17, {[13] = 255, 255, 1, 2}, {{0, 0, 1, deep}}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        weft_texture *texture = load(png_file(state, &cases[i], 0));
        assert_texel_at(texture, 1, cases[i].second);
        weft_texture_destroy(texture);
    }
    assert_refused(png_file(state, &cases[3], 16384), WEFT_ERROR_MALFORMED, "truncated");
    assert_refused(png_file(state, &cases[3], 32768), WEFT_ERROR_LIMIT, "16384");
    damage(png_file(state, &cases[11], 0));
}

/* What a file should hold for a texel: sRGB stays encoded, and blocks are decoded. */
static weft_vec4 stored_value(const weft_texture *texture, uint32_t x, uint32_t y) {
    const format_info *view;
    assert_ok(weft_cast_format(texture->format, WEFT_FORMAT_UNKNOWN, &view, &error));
    format_info linear = *view;
    for (uint32_t c = 0; c < 3; c++)
        if (linear.channels[c].type == FIELD_SRGB)
            linear.channels[c].type = FIELD_UNORM;
    if (view->layout == LAYOUT_PLAIN)
        return weft_unpack_texel(&linear, texture->data + y * texture->mips[0].row_pitch +
                                              x * view->block_bytes);
    uint8_t decoded[20][3 * MAX_TEXEL_BYTES];
    weft_decode_texels(view, texture->data, texture->mips[0].row_pitch, x + 1, y + 1, decoded,
                       sizeof *decoded);
    return weft_unpack_texel(&linear, decoded[y] + x * weft_decoded_format(view)->block_bytes);
}

static void assert_png_texel(const weft_texture *copy, size_t index, weft_vec4 stored) {
    double step = copy->format->block_bytes == 4 ? 1 / 255.0 : 1 / 65535.0;
    for (uint32_t c = 0; c < 4; c++) {
        double clamped = fmin(fmax(stored.f[c], 0), 1);
        assert_true(fabs(texel_at(copy, 0, index).f[c] - clamped) <= 0.51 * step);
    }
}

static void save_every_format(weft_context *context, weft_file_type type) {
    enum { WIDTH = 3, HEIGHT = 19 };
    const format_info *info;
    for (size_t i = 0; (info = weft_format_at(i)); i++) {
        bool is_integer = weft_format_type(info->format) != WEFT_TYPE_FLOAT;
        if (info->layout == LAYOUT_VIDEO || (is_integer && type == WEFT_FILE_PNG))
            continue;
        weft_texture *texture = make_noise(
            context, (weft_texture_desc){
                         .format = info->format, .width = WIDTH, .height = HEIGHT, .slices = 2});
        weft_texture *copy = load(save(texture, type));
        assert_true(copy->desc.width == WIDTH && copy->desc.height == HEIGHT);
        if (type == WEFT_FILE_PNG && info->channels[0].bits)
            assert_int_equal(copy->format->block_bytes, info->channels[0].bits > 8 ? 8 : 4);
        for (uint32_t n = 0; n < WIDTH * HEIGHT; n++)
            (type == WEFT_FILE_PNG ? assert_png_texel : assert_texel_at)(
                copy, n, stored_value(texture, n % WIDTH, n / WIDTH));
        weft_texture_destroy(texture);
        weft_texture_destroy(copy);
    }
}

static void png_holds_every_format_to_its_precision(void **state) {
    need_file_type(PNG_MAGIC, 8);
    save_every_format(*state, WEFT_FILE_PNG);
    weft_texture *texture = make_texture(
        *state, (weft_texture_desc){
                    .format = WEFT_FORMAT_R32G32_SINT, .data = (int32_t[]){7, 70000}, .size = 8});
    weft_texture *copy = load(save(texture, WEFT_FILE_PNG));
    assert_memory_equal(copy->data, ((uint16_t[]){7, 65535, 0, 65535}), 8);
    weft_texture_destroy(texture);
    weft_texture_destroy(copy);
}

static void exr_holds_every_format_exactly(void **state) {
    need_file_type(EXR_MAGIC, 4);
    save_every_format(*state, WEFT_FILE_EXR);
}

/* Ever more noise in a row, so that at some point it compresses to just its own size. */
static void exr_chunks_that_do_not_shrink_are_stored(void **state) {
    need_file_type(EXR_MAGIC, 4);
    for (size_t noise = 0; noise <= 64; noise++) {
        weft_texture *texture = make_noise(
            *state, (weft_texture_desc){.format = WEFT_FORMAT_R32G32B32A32_UINT, .width = 4});
        memset(texture->data + noise, 0, texture->size - noise);
        weft_texture *copy = load(save(texture, WEFT_FILE_EXR));
        assert_memory_equal(copy->data, texture->data, texture->size);
        weft_texture_destroy(texture);
        weft_texture_destroy(copy);
    }
}

/* One grey 8x8 block whose only coefficient, 4 * 20, lifts it from 128 by 10. */
static byte_buffer jpeg_file(void **state, uint8_t side_high) {
    byte_buffer file = {.context = *state};
    APPEND(&file, uint8_t, 0xff, 0xd8, 0xff, 0xdb, 0, 67, 0);
    for (uint32_t i = 0; i < 64; i++)
        APPEND(&file, uint8_t, 20);
    APPEND(&file, uint8_t, 0xff, 0xfe, 0, 4, 'h', 'i');
    APPEND(&file, uint8_t, 0xff, 0xc0, 0, 11, 8, side_high, 8, side_high, 8, 1, 1, 0x11, 0);
    APPEND(&file, uint8_t, 0xff, 0xc4, 0, 20, 0x00, 1, [21] = 3);
    APPEND(&file, uint8_t, 0xff, 0xc4, 0, 20, 0x10, 1, [21] = 0);
    APPEND(&file, uint8_t, 0xff, 0xda, 0, 8, 1, 1, 0, 0, 63, 0, 0x47, 0xff, 0xd9);
    return file;
}

static void jpeg_loads(void **state) {
    need_file_type("\xff\xd8\xff", 3);
    weft_texture *texture = load(jpeg_file(state, 0));
    assert_memory_equal(texture->data + 63 * 4, ((uint8_t[]){138, 138, 138, 255}), 4);
    weft_texture_destroy(texture);
    assert_refused(jpeg_file(state, 0x3f), WEFT_ERROR_MALFORMED, "truncated");
    damage(jpeg_file(state, 0));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(png_of_every_depth_and_colour_type_loads),
        context_test(png_holds_every_format_to_its_precision),
        context_test(exr_holds_every_format_exactly),
        context_test(exr_chunks_that_do_not_shrink_are_stored),
        context_test(jpeg_loads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
