/* Joining DEFLATE streams, and the PNG reader's own way with the usual kind of file. zlib makes the
 * streams and judges the results. */
#include "image/deflate.h"

#include "image/images.h"

#ifdef WEFT_HAVE_ZLIB
#include <zlib.h>

#include "image/exr_zip.h"
#include "image/png_format.h"

enum { MOST_BYTES = 40000 };

/* Literals of very unequal frequency, for long codes, and matches of every length and distance. */
static void make_text(rng *random, uint8_t *text, size_t size) {
    for (size_t at = 0; at < size;) {
        uint32_t distance = 1 + random_below(random, 1u << random_below(random, 16));
        uint32_t length = random_below(random, 9) ? 0 : random_below(random, 300);
        for (; length && distance <= at && at < size; length--, at++)
            text[at] = text[at - distance];
        if (at < size)
            text[at++] = (uint8_t)random_below(random, 1u << random_below(random, 9));
    }
}

static size_t deflate_somehow(rng *random, uint8_t *text, size_t size, uint8_t *target) {
    z_stream stream = {.next_in = text, (uInt)size, .next_out = target, 2 * MOST_BYTES};
    assert_int_equal(deflateInit2(&stream, (int)random_below(random, 4), Z_DEFLATED, -15,
                                  1 + (int)random_below(random, 8),
                                  (int)random_below(random, Z_FIXED + 1)),
                     Z_OK);
    assert_int_equal(deflate(&stream, Z_FINISH), Z_STREAM_END);
    deflateEnd(&stream);
    return stream.total_out;
}

static void a_stream_of_any_blocks_can_be_continued(void **state) {
    static uint8_t text[MOST_BYTES + 1], joined[3 * MOST_BYTES], inflated[MOST_BYTES + 1];
    rng random = {1};
    for (int round = 0; round < 300; round++) {
        size_t size = random_below(&random, MOST_BYTES >> random_below(&random, 12));
        make_text(&random, text, size + 1);
        memset(joined, 0xff, sizeof joined);
        deflate_somehow(&random, text, size, joined);
        size_t end = weft_reopen_deflate_stream(*state, joined);
        end += deflate_somehow(&random, text + size, 1, joined + end);
        z_stream stream = {.next_in = joined, (uInt)end, .next_out = inflated, sizeof inflated};
        assert_int_equal(inflateInit2(&stream, -15), Z_OK);
        assert_int_equal(inflate(&stream, Z_FINISH), Z_STREAM_END);
        assert_int_equal(stream.total_out, size + 1);
        assert_true(memcmp(inflated, text, size + 1) == 0);
        inflateEnd(&stream);
    }
}

static void regular_data_shrinks_as_well_as_under_zlib(void **state) {
    enum { SIZE = 1 << 18 };
    static uint8_t data[SIZE], packed[2 * SIZE];
    for (size_t period = 3; period < 1000; period *= 2) {
        for (size_t at = 0; at < SIZE; at++)
            data[at] =
                at / 4097 % 3 ? 0 : (uint8_t)(at / 4 / period % 2 ? 179 : 77) * (at % 4 != 3);
        uLongf zlib_size = sizeof packed;
        assert_int_equal(compress2(packed, &zlib_size, data, SIZE, 1), Z_OK);
        assert_in_range(
            weft_deflate(*state, &(deflate_segment){data, SIZE, .is_last = true}, packed), 1,
            zlib_size);
    }
}

/* Each of its random pixels, of three bytes, comes twice. */
static void magnified_data_shrinks_as_well_as_under_zlib(void **state) {
    enum { SIZE = 6 << 15 };
    static uint8_t data[SIZE], packed[2 * SIZE];
    rng random = {1};
    for (size_t at = 0; at < SIZE; at++)
        data[at] = at % 6 < 3 ? (uint8_t)random_u32(&random) : data[at - 3];
    uLongf zlib_size = sizeof packed;
    assert_int_equal(compress2(packed, &zlib_size, data, SIZE, 1), Z_OK);
    assert_in_range(weft_deflate(*state, &(deflate_segment){data, SIZE, .is_last = true}, packed),
                    1, zlib_size);
}

/* Lines of random words, some of them constant; the masks leave all, half or few bytes noisy. Where
 * the noise repeats, storing it would be far larger. */
static void noise_is_stored_only_where_that_costs_little(void **state) {
    enum { LINE = 3001, WORDS = 40 * LINE, SIZE = 4 * WORDS };
    static uint32_t words[WORDS], unpacked[WORDS];
    static uint8_t scratch[SIZE], packed[2 * SIZE], reference[2 * SIZE];
    const uint32_t masks[] = {0xffffffff, 0x03ff03ff, 0x00030001};
    for (size_t n = 0; n < 2 * COUNT_OF(masks); n++) {
        rng random = {n};
        for (size_t i = 0; i < WORDS; i++)
            words[i] = n % 2 && i >= 2 * LINE ? words[i - 2 * LINE]
                       : i / LINE % 4 == 3    ? 7
                                              : random_u32(&random) & masks[n / 2];
        size_t size = weft_exr_zip(*state, (uint8_t *)words, SIZE, scratch, packed);
        uLongf zlib_size = sizeof reference;
        assert_int_equal(compress2(reference, &zlib_size, scratch, SIZE, 1), Z_OK);
        assert_in_range(size, 1, zlib_size * 11 / 10);
        bool starts_stored = packed[ZLIB_HEADER_SIZE] == 0 && packed[ZLIB_HEADER_SIZE + 1] == 0;
        assert_int_equal(starts_stored, n == 0 || n == 2);
        assert_true(weft_exr_unzip(packed, size, scratch, (uint8_t *)unpacked, SIZE));
        assert_true(memcmp(unpacked, words, SIZE) == 0);
    }
}

enum { SIDE = 80 };

/* Random bytes behind each filter in turn, in two IDAT chunks. */
static byte_buffer random_png(void **state, uint8_t type, uint8_t last_filter) {
    size_t pitch = 1 + SIDE * (type == PNG_RGB ? 3 : 4);
    static uint8_t rows[SIDE * (1 + SIDE * 4)], stream[2 * sizeof rows];
    rng random = {type};
    for (size_t at = 0; at < SIDE * pitch; at++)
        rows[at] = (uint8_t)(at % pitch ? random_u32(&random) : (at / pitch + type) % 5);
    rows[(SIDE - 1) * pitch] = last_filter;
    uLongf size = sizeof stream;
    assert_int_equal(compress(stream, &size, rows, SIDE * pitch), Z_OK);
    byte_buffer file = {.context = *state};
    APPEND_TEXT(&file, PNG_SIGNATURE);
    append_png_chunk(&file, "IHDR", (uint8_t[13]){[3] = SIDE, [7] = SIDE, 8, type}, 13);
    append_png_chunk(&file, "IDAT", stream, 99);
    append_png_chunk(&file, "IDAT", stream + 99, (uint32_t)size - 99);
    append_png_chunk(&file, "tEXt", "a\0b", 3);
    append_png_chunk(&file, "IEND", NULL, 0);
    return file;
}

/* A bad CRC on the text makes the reader leave the file to libpng, which forgives that. */
static void rows_are_unfiltered_as_libpng_does_it(void **state) {
    enum { FIRST_IDAT_CONTENTS = 41, TEXT_CRC_FROM_END = 13 };
    need_file_type(PNG_SIGNATURE, 8);
#ifdef WEFT_HAVE_PNG
    for (int type = PNG_RGB; type <= PNG_RGBA; type += PNG_RGBA - PNG_RGB) {
        byte_buffer file = random_png(state, type, PNG_PAETH);
        file_input input = {*state, file.data, .size = file.size, .at = FIRST_IDAT_CONTENTS};
        weft_texture *ours = load(random_png(state, type, PNG_PAETH));
        assert_true(weft_png_read_rows(input, type == PNG_RGB ? 3 : 4, ours));
        file.data[file.size - TEXT_CRC_FROM_END] ^= 1;
        assert_false(weft_png_read_rows(input, type == PNG_RGB ? 3 : 4, ours));
        weft_texture *libpngs = load(file);
        assert_memory_equal(ours->data, libpngs->data, ours->size + WEFT_GUARD_BYTES);
        weft_texture_destroy(ours);
        weft_texture_destroy(libpngs);
    }
#endif
    assert_refused(random_png(state, PNG_RGB, 5), WEFT_ERROR_MALFORMED, "filter");
    byte_buffer file = random_png(state, PNG_RGB, PNG_UP);
    file.data[file.size / 2] ^= 1;
    assert_refused(file, WEFT_ERROR_MALFORMED, "bad PNG data");
    file = random_png(state, PNG_RGB, PNG_UP);
    file.size--;
    assert_refused(file, WEFT_ERROR_MALFORMED, "truncated");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(a_stream_of_any_blocks_can_be_continued),
        context_test(regular_data_shrinks_as_well_as_under_zlib),
        context_test(magnified_data_shrinks_as_well_as_under_zlib),
        context_test(noise_is_stored_only_where_that_costs_little),
        context_test(rows_are_unfiltered_as_libpng_does_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#else

int main(void) {
    return 0; /* The library has none of this without zlib. */
}

#endif
