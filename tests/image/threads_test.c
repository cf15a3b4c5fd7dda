/* Images large enough to be split into bands: any number of threads gives the same bytes. */
#include <weft/texture.h>

#include "format/decode.h"
#include "image/images.h"

enum { WIDTH = 516, HEIGHT = 700 };

/* Noise, ramps, checkers and one colour, which each take another way through the compressors. */
static weft_texture *make_stripes(weft_context *context, weft_format format) {
    weft_texture *texture =
        make_noise(context, (weft_texture_desc){.format = format, WIDTH, HEIGHT});
    for (size_t at = texture->size / 5; at < texture->size; at++) {
        size_t stripe = at / (texture->size / 5), y = at / texture->mips[0].row_pitch;
        uint8_t *byte = &texture->data[at];
        *byte = (uint8_t)(stripe == 1   ? at / 9 + *byte % 4
                          : stripe == 2 ? (at / 12 + y / 3) % 2 * 99
                                        : 7);
    }
    return texture;
}

static weft_context *context_with(uint32_t threads) {
    return open_context(&(weft_context_desc){.threads = threads});
}

static void assert_saved_whole(weft_format format, weft_file_type type) {
    weft_context *contexts[] = {context_with(1), context_with(5)};
    weft_texture *textures[2];
    byte_buffer files[2];
    for (int i = 0; i < 2; i++)
        files[i] = save(textures[i] = make_stripes(contexts[i], format), type);
    assert_int_equal(files[0].size, files[1].size);
    assert_true(memcmp(files[0].data, files[1].data, files[0].size) == 0);
    assert_true(files[0].size <
                (size_t)WIDTH * HEIGHT * weft_decoded_format(textures[0]->format)->block_bytes / 2);
    for (int i = 0; i < 2; i++) {
        weft_texture *copy = load(files[i]), *decoded;
        assert_ok(weft_texture_generate_mips(textures[i], WEFT_FORMAT_UNKNOWN, &decoded, &error));
        assert_int_equal(copy->desc.format, decoded->desc.format);
        assert_true(memcmp(copy->data, decoded->data, copy->size) == 0);
        weft_texture_destroy(decoded);
        weft_texture_destroy(copy);
        weft_texture_destroy(textures[i]);
        close_context(contexts[i]);
    }
}

/* At 16 bits it is libpng that reads the file back. */
static void png_bands_make_one_stream(void **state) {
    (void)state;
    need_file_type("\x89PNG", 4);
    assert_saved_whole(WEFT_FORMAT_R8G8B8A8_UNORM, WEFT_FILE_PNG);
    assert_saved_whole(WEFT_FORMAT_R16G16B16A16_UNORM, WEFT_FILE_PNG);
    assert_saved_whole(WEFT_FORMAT_BC1_UNORM, WEFT_FILE_PNG);
}

static void exr_chunks_keep_their_order(void **state) {
    (void)state;
    need_file_type(EXR_MAGIC, 4);
    assert_saved_whole(WEFT_FORMAT_R16G16B16A16_FLOAT, WEFT_FILE_EXR);
}

static bool fail_after(void *writes_left, const void *data, size_t size) {
    (void)data, (void)size;
    assert_true(*(int *)writes_left >= 0);
    return (*(int *)writes_left)-- > 0;
}

static void a_failure_in_any_band_is_reported(void **state) {
    (void)state;
    need_file_type(EXR_MAGIC, 4);
    weft_context *context = context_with(3);
    weft_texture *texture = make_stripes(context, WEFT_FORMAT_R16G16B16A16_FLOAT);
    for (weft_file_type type = WEFT_FILE_PNG; type <= WEFT_FILE_EXR; type++)
        assert_int_equal(weft_texture_save(texture, type, fail_after, &(int){9}, NULL),
                         WEFT_ERROR_IO);
    byte_buffer file = save(texture, WEFT_FILE_EXR);
    file.data[file.size - 1] ^= 1;
    assert_refused(file, WEFT_ERROR_MALFORMED, "(0, 688)");
    weft_texture_destroy(texture);
    close_context(context);
}

static bool discard(void *user, const void *data, size_t size) {
    (void)user, (void)data, (void)size;
    return true;
}

static void every_allocation_of_a_large_save_may_fail(void **state) {
    (void)state;
    need_file_type(EXR_MAGIC, 4);
    int left = -1;
    weft_context *context = open_failing_context(&left);
    weft_texture *texture =
        make_noise(context, (weft_texture_desc){.format = WEFT_FORMAT_R32G32B32A32_UINT, 2048, 33});
    for (weft_file_type type = WEFT_FILE_PNG; type <= WEFT_FILE_EXR; type++)
        for (int allowed = 0; allowed < 30; allowed++) {
            left = allowed;
            weft_status status = weft_texture_save(texture, type, discard, NULL, NULL);
            assert_int_equal(status, left < 0 ? WEFT_ERROR_MEMORY : WEFT_OK);
        }
    weft_texture_destroy(texture);
    close_context(context);
}

/* Each plane must come out as it does alone, where it is too small to be split. */
static void mips_and_decoding_span_planes(void **state) {
    (void)state;
    enum { SLICES = 24 };
    weft_context *context = context_with(3);
    weft_texture_desc desc = {.format = WEFT_FORMAT_BC3_UNORM, 126, 102, .slices = SLICES};
    weft_texture *array = make_noise(context, desc), *chains;
    weft_view *view;
    assert_ok(weft_texture_generate_mips(array, WEFT_FORMAT_UNKNOWN, &chains, &error));
    assert_ok(weft_view_create(array, NULL, &view, &error));
    for (uint32_t slice = 0; slice < SLICES; slice++) {
        desc = (weft_texture_desc){.format = desc.format,
                                   desc.width,
                                   desc.height,
                                   .data = texture_texels(array, 0, slice),
                                   .size = array->plane_pitch};
        weft_texture *alone = make_texture(context, desc), *chain;
        assert_ok(weft_texture_generate_mips(alone, WEFT_FORMAT_UNKNOWN, &chain, &error));
        assert_true(memcmp(texture_texels(chains, 0, slice), chain->data, chain->size) == 0);
        weft_vec4 last;
        assert_ok(weft_view_read(view, &(weft_region){0, slice, 125, 101}, &last, 1, &error));
        assert_texel_at(chain, 126 * 102 - 1, last);
        weft_texture_destroy(alone);
        weft_texture_destroy(chain);
    }
    weft_view_destroy(view);
    weft_texture_destroy(array);
    weft_texture_destroy(chains);
    close_context(context);
}

static void a_large_texture_starts_with_all_its_data(void **state) {
    weft_texture_desc desc = {.format = WEFT_FORMAT_R8_UINT, 3001, 3001};
    weft_texture *noise = make_noise(*state, desc);
    desc.data = noise->data;
    desc.size = noise->size;
    weft_texture *copy = make_texture(*state, desc);
    assert_true(memcmp(copy->data, noise->data, noise->size) == 0);
    weft_texture_destroy(noise);
    weft_texture_destroy(copy);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(png_bands_make_one_stream),
        cmocka_unit_test(exr_chunks_keep_their_order),
        cmocka_unit_test(a_failure_in_any_band_is_reported),
        cmocka_unit_test(every_allocation_of_a_large_save_may_fail),
        cmocka_unit_test(mips_and_decoding_span_planes),
        context_test(a_large_texture_starts_with_all_its_data),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
