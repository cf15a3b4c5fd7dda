/* A draw whose five stages are all DXIL. */
#include "dxil/harness.h"

enum { SIZE = 8 };

static void check_draw(weft_context *context) {
    static const char *const names[] = {"stages_vs", "stages_hs", "stages_ds", "stages_gs",
                                        "stages_ps"};
    weft_shader *shaders[COUNT_OF(names)];
    for (size_t i = 0; i < COUNT_OF(names); i++)
        shaders[i] = load_dxil(context, names[i]);
    weft_texture *texture;
    weft_draw_desc draw = {.vertex = {shaders[0]},
                           .hull = {shaders[1]},
                           .domain = {shaders[2]},
                           .geometry = {shaders[3]},
                           .pixel = {shaders[4]},
                           .mesh = {WEFT_TOPOLOGY_PATCH_LIST(4), 4}};
    weft_texture_desc desc = {.format = WEFT_FORMAT_R32G32B32A32_FLOAT, SIZE, SIZE};
    assert_ok(weft_texture_create(context, &desc, &texture, &error));
    assert_ok(weft_view_create(texture, NULL, &draw.targets[0], &error));
    assert_ok(weft_draw(&draw, &error));
    weft_vec4 texels[SIZE][SIZE];
    assert_ok(weft_view_read(draw.targets[0], NULL, texels[0], SIZE * SIZE, &error));
    for (int y = 0; y < SIZE; y++) {
        for (int x = 0; x < SIZE; x++) {
            /* The tessellated vertices snap to 1/256 pixel. */
            assert_within(texels[y][x].f[0], x + 0.5, 1.0 / 128);
            assert_within(texels[y][x].f[1], y + 0.5, 1.0 / 128);
            assert_within(texels[y][x].f[2], 1 + 8 + 8, 1e-4);
            assert_within(texels[y][x].f[3], 5, 1e-4);
        }
    }
    weft_view_destroy(draw.targets[0]);
    weft_texture_destroy(texture);
    for (size_t i = 0; i < COUNT_OF(names); i++)
        weft_shader_destroy(shaders[i]);
}

static void each_stage_adds_its_part_to_the_colour(void **state) {
    (void)state;
    weft_context_desc settings;
    for (uint32_t i = 0; executor_settings(i, &settings); i++) {
        weft_context *context = open_context(&settings);
        check_draw(context);
        close_context(context);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_stage_adds_its_part_to_the_colour)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
