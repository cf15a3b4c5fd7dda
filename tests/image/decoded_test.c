/* The decoded copy that a texture's views share. */
#include <pthread.h>
#include <weft/texture.h>

#include "base/context.h"
#include "image/images.h"

enum { SIDE = 256, DECODED_BYTES = SIDE * SIDE * 4, SMALL_CHANGE = 32 << 10 };

/* Each block of subresource n, counted slice by slice, is red n / 15. */
static weft_texture *numbered_texture(weft_context *context, uint32_t slices, uint32_t mips) {
    weft_texture *texture =
        make_texture(context, (weft_texture_desc){WEFT_SHAPE_2D_ARRAY, WEFT_FORMAT_BC4_UNORM, SIDE,
                                                  SIDE, .slices = slices, .mips = mips});
    for (uint32_t n = 0; n < slices * mips; n++)
        for (size_t at = 0; at < texture->mips[n % mips].depth_pitch; at += 8)
            texture_texels(texture, n % mips, n / mips)[at] = (uint8_t)(17 * n);
    return texture;
}

static weft_view *view_of(weft_texture *texture, weft_view_desc desc) {
    weft_view *view;
    assert_ok(weft_view_create(texture, &desc, &view, &error));
    return view;
}

static weft_status load_red(const weft_view *view, uint32_t slice, uint32_t mip, float *red,
                            weft_error *error) {
    weft_vec4 texel = {0};
    weft_status status = weft_fetch(&(weft_fetch_desc){WEFT_FETCH_LD, view},
                                    &(weft_fetch_input){{.u = {9, 9, slice, mip}}}, &texel, error);
    *red = texel.f[0];
    return status;
}

static void assert_number(const weft_view *view, uint32_t slice, uint32_t mip, uint32_t number) {
    float red;
    assert_ok(load_red(view, slice, mip, &red, &error));
    assert_true(red == (float)number / 15);
}

static size_t copies_held(weft_context *context, size_t before) {
    return (atomic_load(&context->memory_used) - before) / DECODED_BYTES;
}

static void views_share_a_copy_from_the_first_fetch_to_the_last_view(void **state) {
    weft_texture *texture =
        make_texture(*state, (weft_texture_desc){.format = WEFT_FORMAT_BC1_UNORM, SIDE, SIDE});
    size_t before = atomic_load(&texture->context->memory_used);
    weft_view *views[] = {
        view_of(texture, (weft_view_desc){0}),
        view_of(texture, (weft_view_desc){.shape = WEFT_SHAPE_2D_ARRAY}),
        view_of(texture, (weft_view_desc){.format = WEFT_FORMAT_BC1_UNORM_SRGB}),
    };
    weft_vec4 size;
    assert_ok(weft_fetch(&(weft_fetch_desc){WEFT_FETCH_RESINFO, views[0]}, &(weft_fetch_input){0},
                         &size, &error));
    assert_int_equal(copies_held(*state, before), 0);
    for (size_t i = 0; i < COUNT_OF(views); i++)
        assert_number(views[i], 0, 0, 0);
    for (size_t i = 0; i < COUNT_OF(views); i++) {
        assert_int_equal(copies_held(*state, before), 1);
        weft_view_destroy(views[i]);
    }
    assert_int_equal(atomic_load(&texture->context->memory_used), before);
    weft_texture_destroy(texture);
}

/* Under the smaller limit, the whole texture would not fit decoded. */
static void views_of_parts_find_their_texels_and_follow_changes(void **state) {
    (void)state;
    for (uint64_t limit = 3 * DECODED_BYTES + SMALL_CHANGE; limit < 1 << 26; limit *= 64) {
        weft_context *context = open_context(&(weft_context_desc){.memory_limit = limit});
        weft_texture *texture = numbered_texture(context, 5, 3);
        weft_view *low = view_of(texture, (weft_view_desc){.first_mip = 1, .first_slice = 2});
        weft_view *last = view_of(texture, (weft_view_desc){.first_slice = 4});
        assert_number(low, 1, 1, 3 * 3 + 2);
        assert_number(last, 0, 0, 4 * 3);
        assert_number(last, 0, 1, 4 * 3 + 1);
        weft_region block = {.mip = 1, .plane = 4, 8, 8, .width = 4, .height = 4};
        assert_ok(weft_texture_update(texture, &block, (uint8_t[8]){17}, 8, 0, 0, &error));
        assert_number(last, 0, 1, 1);
        assert_number(low, 2, 0, 1);
        assert_ok(weft_texture_copy_region(texture, &block, texture,
                                           &(weft_region){2, .width = 4, .height = 4}, &error));
        assert_number(low, 2, 0, 2);
        weft_texture *black = make_texture(
            context, (weft_texture_desc){
                         .format = WEFT_FORMAT_BC4_UNORM, SIDE, SIDE, .slices = 5, .mips = 3});
        assert_ok(weft_texture_copy(texture, black, &error));
        assert_number(low, 2, 0, 0);
        weft_texture_destroy(black);
        weft_texture_destroy(texture);
        weft_view_destroy(low);
        weft_view_destroy(last);
        close_context(context);
    }
}

static void a_fetch_without_memory_fails_and_can_be_repeated(void **state) {
    (void)state;
    int allowed = -1;
    weft_context *context = open_failing_context(&allowed);
    weft_texture *texture = numbered_texture(context, 2, 1);
    weft_view *view = view_of(texture, (weft_view_desc){0});
    allowed = 0;
    weft_error refusal;
    float red;
    assert_int_equal(load_red(view, 1, 0, &red, &refusal), WEFT_ERROR_MEMORY);
    assert_non_null(strstr(refusal.message, "256 KiB of a decoded copy of a BC4_UNORM texture"));
    assert_number(view, 1, 0, 1);
    weft_view_destroy(view);
    weft_texture_destroy(texture);
    close_context(context);
}

typedef struct fetcher {
    pthread_t thread;
    const weft_view *view;
    float red;
} fetcher;

static void *fetch_on_thread(void *user) {
    fetcher *self = user;
    load_red(self->view, 3, 1, &self->red, NULL);
    return NULL;
}

static void threads_may_make_the_first_fetch_together(void **state) {
    weft_texture *texture = numbered_texture(*state, 4, 2);
    for (int round = 0; round < 20; round++) {
        weft_view *views[] = {view_of(texture, (weft_view_desc){0}),
                              view_of(texture, (weft_view_desc){0})};
        fetcher fetchers[4];
        for (int i = 0; i < 4; i++) {
            fetchers[i] = (fetcher){.view = views[i % 2]};
            assert_int_equal(
                pthread_create(&fetchers[i].thread, NULL, fetch_on_thread, &fetchers[i]), 0);
        }
        for (int i = 0; i < 4; i++) {
            pthread_join(fetchers[i].thread, NULL);
            assert_true(fetchers[i].red == 7 / 15.0f);
        }
        weft_view_destroy(views[0]);
        weft_view_destroy(views[1]);
    }
    weft_texture_destroy(texture);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(views_share_a_copy_from_the_first_fetch_to_the_last_view),
        cmocka_unit_test(views_of_parts_find_their_texels_and_follow_changes),
        cmocka_unit_test(a_fetch_without_memory_fails_and_can_be_repeated),
        context_test(threads_may_make_the_first_fetch_together),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
