/* TGA files, put together byte by byte as Truevision's specification lays them out. */
#include "image/images.h"

enum { MAPPED = 1, COLOUR = 2, GREY = 3, RUNS = 8 };
enum { MAP_TYPE = 1, TYPE, MAP_ORIGIN, MAP_LENGTH = 5, MAP_BITS = 7 };
enum { WIDTH = 12, HEIGHT = 14, BITS = 16, DESCRIPTOR };

static void assert_loads_as(byte_buffer file, const uint32_t *expected, size_t count) {
    weft_texture *texture;
    assert_ok(weft_texture_load(file.context, file.data, file.size, &texture, &error));
    assert_int_equal(texture->size, count * sizeof *expected);
    assert_memory_equal(texture->data, expected, texture->size);
    weft_texture_destroy(texture);
    damage(file);
}

static void pixels_start_from_any_corner(void **state) {
    const uint8_t orders[4][4] = {{3, 3, 1, 2}, {3, 3, 2, 1}, {1, 2, 3, 3}, {2, 1, 3, 3}};
    for (uint8_t corner = 0; corner < 4; corner++)
        for (int type = GREY; type <= GREY + RUNS; type += RUNS) {
            byte_buffer file = {.context = *state};
            APPEND(&file, uint8_t, [TYPE] = type, [WIDTH] = 2, [HEIGHT] = 2, [BITS] = 8,
                   corner << 4);
            if (type == GREY)
                APPEND(&file, uint8_t, 1, 2, 3, 3);
            else
                APPEND(&file, uint8_t, 0x01, 1, 2, 0x81, 3);
            uint32_t expected[4];
            for (int i = 0; i < 4; i++)
                expected[i] = 0xff000000 | orders[corner][i] * 0x010101;
            assert_loads_as(file, expected, 4);
        }
}

static void every_depth_loads_in_runs_that_cross_rows(void **state) {
    const struct {
        uint8_t type, bits;
        uint32_t stored, rgba;
    } cases[] = {
        {GREY, 16, 0x6633, 0x66333333},     {COLOUR, 15, 0x7c01, 0xff0800ff},
        {COLOUR, 16, 0x03e0, 0xff00ff00},   {COLOUR, 24, 0x010203, 0xff030201},
        {COLOUR, 32, 0x4010203, 0x4030201},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        byte_buffer file = {.context = *state};
        APPEND(&file, uint8_t,
               2, [TYPE] = cases[i].type + RUNS, [WIDTH] = 1, [HEIGHT] = 2, [BITS] = cases[i].bits,
               0, 'i', 'd', 0x81);
        weft_buffer_append(&file, &cases[i].stored, divide_up(cases[i].bits, 8));
        assert_loads_as(file, (uint32_t[]){cases[i].rgba, cases[i].rgba}, 2);
    }
}

/* The map holds red and blue, as numbers 5 and 6. */
static byte_buffer file_with_map(void **state, uint8_t type, uint8_t first, uint8_t descriptor) {
    byte_buffer file = {.context = *state};
    APPEND(&file, uint8_t, [MAP_TYPE] = 1, type, [MAP_ORIGIN] = 5, [MAP_LENGTH] = 2,
           [MAP_BITS] = 24, [WIDTH] = 2, [HEIGHT] = 1, [BITS] = 8, [DESCRIPTOR] = descriptor);
    APPEND(&file, uint8_t, 0, 0, 255, 255, 0, 0, first, 5);
    return file;
}

static void a_colour_map_starts_at_its_origin(void **state) {
    assert_loads_as(file_with_map(state, MAPPED, 6, 0), (uint32_t[]){0xffff0000, 0xff0000ff}, 2);
    assert_loads_as(file_with_map(state, GREY, 6, 0), (uint32_t[]){0xff060606, 0xff050505}, 2);
    assert_refused(file_with_map(state, MAPPED, 4, 0), WEFT_ERROR_MALFORMED, "colour 4");
    assert_refused(file_with_map(state, MAPPED, 7, 0), WEFT_ERROR_MALFORMED, "colour 7");
    assert_refused(file_with_map(state, MAPPED, 6, 0x40), WEFT_ERROR_UNSUPPORTED, "interleaved");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(pixels_start_from_any_corner),
        context_test(every_depth_loads_in_runs_that_cross_rows),
        context_test(a_colour_map_starts_at_its_origin),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
