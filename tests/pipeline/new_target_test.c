/* A new texture is zero without having been filled. Whatever a draw leaves out must still read as
 * zero, so the memory here starts dirty, and the shaders write white. */
#include <stdlib.h>

#include "pipeline/scene.h"
#include "texture/view.h"

#define FORMAT WEFT_FORMAT_R8G8B8A8_UNORM
#define WHITE "mov o0.xyzw, l(1.0, 1.0, 1.0, 1.0)\n"
#define POSITIONED "ps_5_0\ndcl_input_ps_siv linear noperspective v0.xy, position\n"
#define HEAD POSITIONED "dcl_output o0.xyzw\ndcl_temps 1\n"

enum { SIZE = 149, ROW = 72 }; /* The row is inside a tile. */

static void *allocate_dirty(void *user, size_t size) {
    (void)user;
    void *memory = malloc(size);
    return memory ? memset(memory, 0x5a, size) : NULL;
}

static void release(void *user, void *memory) {
    (void)user;
    free(memory);
}

static scene *open_dirty(uint32_t size, uint32_t threads, const char *listing) {
    weft_context_desc settings = {
        .threads = threads, .step_budget = 1000, .allocate = allocate_dirty, .release = release};
    scene *s = open_scene(&settings, size, FORMAT, 0);
    use_shader(s, listing);
    s->desc.vertex.shader = NULL;
    assert_true(atomic_load(&s->desc.targets[0]->texture->clear.is_pending));
    return s;
}

/* All that is not white must be zero. */
static uint32_t count_white(const weft_view *view, uint32_t size) {
    const uint32_t *texels = (const uint32_t *)bytes_at(view, 0, 0, 0);
    uint32_t count = 0;
    for (size_t i = 0; i < (size_t)size * size; i++) {
        assert_true(texels[i] == 0 || texels[i] == UINT32_MAX);
        count += texels[i] != 0;
    }
    return count;
}

static uint32_t close_and_count(scene *s) {
    uint32_t count = count_white(s->desc.targets[0], s->size);
    close_scene(s);
    return count;
}

static void a_texture_that_nothing_drew_is_zero(void **state) {
    (void)state;
    for (uint32_t size = 1; size < 3000; size = size * 12 + 5) /* The last takes several threads. */
        assert_int_equal(close_and_count(open_dirty(size, 3, HEAD WHITE "ret\n")), 0);
}

static void a_whole_draw_stays(void **state) {
    (void)state;
    scene *s = open_dirty(SIZE, 3, HEAD WHITE "ret\n");
    draw(s);
    assert_int_equal(close_and_count(s), SIZE * SIZE);
}

static void discarded_pixels_are_zero(void **state) {
    (void)state;
    scene *s = open_dirty(SIZE, 3, HEAD "lt r0.x, l(5.0), v0.x\ndiscard_nz r0.x\n" WHITE "ret\n");
    draw(s);
    assert_int_equal(close_and_count(s), 5 * SIZE);
}

static void a_target_is_zero_beyond_a_smaller_one(void **state) {
    (void)state;
    for (uint32_t is_narrow = 0; is_narrow < 2; is_narrow++) {
        scene *s = open_dirty(SIZE, 3, HEAD WHITE "ret\n");
        s->desc.targets[1] = add_texture(s, (weft_texture_desc){.format = FORMAT,
                                                                .width = is_narrow ? 70 : SIZE,
                                                                .height = is_narrow ? SIZE : 70});
        draw(s);
        assert_int_equal(close_and_count(s), 70 * SIZE);
    }
}

static void cancel(void *context, double done) {
    (void)done;
    weft_context_cancel(context);
}

static void cancel_or_fail(bool cancels, bool has_mesh) {
    static const char endless[] = HEAD "add r0.x, v0.x, v0.y\nlt r0.x, l(200.0), r0.x\n"
                                       "loop\nbreakc_z r0.x\nendloop\n" WHITE "ret\n";
    scene *s = open_dirty(SIZE, 1, cancels ? HEAD WHITE "ret\n" : endless);
    if (has_mesh) {
        use_shader(s, passthrough_vertex_shader);
        use_cover(s, 0, (weft_vec4){0});
    }
    s->desc.progress = cancels ? cancel : NULL;
    s->desc.user = s->context;
    assert_int_equal(weft_draw(&s->desc, NULL), cancels ? WEFT_ERROR_CANCELLED : WEFT_ERROR_BUDGET);
    assert_in_range(close_and_count(s), !has_mesh, SIZE * SIZE - 1);
}

static void what_a_cancel_or_an_error_leaves_is_zero(void **state) {
    (void)state;
    for (uint32_t i = 0; i < 4; i++)
        cancel_or_fail(i & 1, i & 2);
}

static void look(void *user, double done) {
    (void)done;
    const scene *s = user;
    assert_true(count_white(s->desc.targets[0], SIZE) > 0);
}

static void the_caller_may_look_during_a_draw(void **state) {
    (void)state;
    scene *s = open_dirty(SIZE, 1, HEAD WHITE "ret\n");
    s->desc.progress = look;
    s->desc.user = s;
    draw(s);
    assert_int_equal(close_and_count(s), SIZE * SIZE);
}

static scene *draw_one_band(void) {
    scene *s = open_dirty(SIZE, 3, HEAD WHITE "ret\n");
    s->desc.needed_area = (weft_rect){0, ROW, SIZE, ROW + 8};
    draw(s);
    s->desc.needed_area = (weft_rect){0};
    return s;
}

static void a_tile_that_is_partly_drawn_can_be_drawn_to_and_resolved(void **state) {
    (void)state;
    scene *s = draw_one_band();
    weft_view *resolved = add_target(s, FORMAT, 0);
    assert_ok(weft_resolve(resolved, s->desc.targets[0], &error));
    assert_int_equal(count_white(resolved, SIZE), 8 * SIZE);
    assert_int_equal(close_and_count(s), 8 * SIZE);

    s = draw_one_band();
    use_shader(s, passthrough_vertex_shader);
    /* Around the centre of one pixel, in a tile that the band crosses. */
    const corner corners[] = {corner_at(s, 100, 100, 0, 1), corner_at(s, 101.5f, 100, 0, 1),
                              corner_at(s, 100, 101.5f, 0, 1)};
    draw_corners(s, corners, 3);
    assert_int_equal(close_and_count(s), 8 * SIZE + 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_texture_that_nothing_drew_is_zero),
        cmocka_unit_test(a_whole_draw_stays),
        cmocka_unit_test(discarded_pixels_are_zero),
        cmocka_unit_test(a_target_is_zero_beyond_a_smaller_one),
        cmocka_unit_test(what_a_cancel_or_an_error_leaves_is_zero),
        cmocka_unit_test(the_caller_may_look_during_a_draw),
        cmocka_unit_test(a_tile_that_is_partly_drawn_can_be_drawn_to_and_resolved),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
