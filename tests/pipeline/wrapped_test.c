/* Textures over the caller's memory. Each job is done to one of those and to an ordinary texture,
 * which must agree. The memory ends with its last texel, so that a sanitizer sees any overrun. */
#include <stdlib.h>

#include "pipeline/scene.h"
#include "texture/view.h"

enum { SIDE = 37, SLICES = 2, UNTOUCHED = 0xa5 };

typedef struct twins {
    scene *s;
    weft_view *views[2]; /* ordinary, wrapped */
    weft_external_memory memory;
    size_t row_bytes;
} twins;

static twins make_twins(weft_format format, size_t gap) {
    twins t = {open_scene(NULL, SIDE, WEFT_FORMAT_R32G32B32A32_FLOAT, 1)};
    weft_texture_desc desc = {.format = format, SIDE, SIDE, .slices = SLICES};
    t.views[0] = add_texture(t.s, desc);
    t.row_bytes = SIDE * weft_format_info(format)->block_bytes;
    t.memory.row_pitch = t.row_bytes + gap;
    t.memory.depth_pitch = SIDE * t.memory.row_pitch + 2 * gap;
    t.memory.size = SLICES * t.memory.depth_pitch - 3 * gap;
    t.memory.data = t.memory.user = malloc(t.memory.size);
    t.memory.release = free;
    memset(t.memory.data, UNTOUCHED, t.memory.size);
    weft_texture *wrapped;
    assert_ok(weft_texture_wrap(t.s->context, &desc, &t.memory, &wrapped, &error));
    assert_ok(weft_texture_copy(wrapped, t.views[0]->texture, &error));
    assert_ok(weft_view_create(wrapped, NULL, &t.views[1], &error));
    weft_texture_destroy(wrapped);
    return t;
}

static void assert_twins_agree(const twins *t) {
    const uint8_t *data = t->memory.data, *ordinary = t->views[0]->texture->data;
    for (size_t at = 0; at < t->memory.size; at++) {
        size_t in_slice = at % t->memory.depth_pitch;
        bool is_texel =
            in_slice / t->memory.row_pitch < SIDE && in_slice % t->memory.row_pitch < t->row_bytes;
        assert_int_equal(data[at], is_texel ? *ordinary++ : UNTOUCHED);
    }
}

static void close_twins(twins *t) {
    weft_view_destroy(t->views[1]);
    close_scene(t->s);
}

static void draw_gradient(scene *s) {
    corner corners[] = {corner_at(s, -3, 1, 0.25f, 0), corner_at(s, 90, -2, 0.5f, 1),
                        corner_at(s, 2, 90, 0.75f, 0.5f)};
    draw_corners(s, corners, 3);
}

static void cover_with_position(scene *s, weft_view *target) {
    use_shader(s, "ps_4_0\n dcl_input_ps_siv linear noperspective v0.xy, position\n"
                  "dcl_output o0.xyzw\n mul o0.xyzw, v0.xyxy, l(0.02, 0.02, 0.01, 0.01)");
    assert_ok(weft_draw(&(weft_draw_desc){.pixel = s->desc.pixel, .targets = {target}}, &error));
}

static void draws_clears_and_resolves_keep_to_the_rows(void **state) {
    (void)state;
    const weft_format formats[] = {WEFT_FORMAT_R8_UNORM, WEFT_FORMAT_R8G8B8A8_UNORM,
                                   WEFT_FORMAT_R16G16B16A16_FLOAT, WEFT_FORMAT_R32G32B32A32_FLOAT};
    for (size_t n = 0; n < 2 * COUNT_OF(formats); n++) {
        twins t = make_twins(formats[n / 2], n % 2 * 12);
        weft_view *samples = add_texture(
            t.s, (weft_texture_desc){.format = formats[n / 2], SIDE, SIDE, 1, SLICES, 1, 4});
        t.s->desc.targets[0] = samples;
        draw_gradient(t.s);
        for (int i = 0; i < 2; i++)
            assert_ok(weft_resolve(t.views[i], samples, &error));
        assert_twins_agree(&t);
        for (int i = 0; i < 2; i++) {
            clear_to(t.s->desc.targets[0] = t.views[i], 0.25f);
            draw_gradient(t.s);
            use_additive_blend(t.s);
            draw_gradient(t.s);
            t.s->desc.blend = (weft_blend_state){0};
        }
        assert_twins_agree(&t);
        for (int i = 0; i < 2; i++)
            cover_with_position(t.s, t.views[i]);
        assert_twins_agree(&t);
        clear_to(t.views[0], 0);
        assert_ok(weft_resolve(t.views[0], t.views[1], &error));
        assert_twins_agree(&t);
        close_twins(&t);
    }
}

static void depth_and_unordered_access_keep_to_the_rows(void **state) {
    (void)state;
    twins t = make_twins(WEFT_FORMAT_D24_UNORM_S8_UINT, 4);
    for (int i = 0; i < 2; i++) {
        clear_depth(t.s->desc.depth_stencil = t.views[i], 1, 7);
        assert_ok(weft_clear_depth_stencil(t.views[i], &(float){0.4f}, NULL, &error));
        draw_gradient(t.s);
    }
    assert_twins_agree(&t);
    close_twins(&t);
    t = make_twins(WEFT_FORMAT_R32_UINT, 4);
    weft_bindings *bindings =
        use_shader(t.s, "cs_5_0\n dcl_uav_typed_texture2darray (uint,uint,uint,uint) u0\n"
                        "dcl_input vThreadID.xyz\n dcl_thread_group 8, 8, 1\n"
                        "store_uav_typed u0.xyzw, vThreadID.xyzz, vThreadID.xxxx");
    for (int i = 0; i < 2; i++) {
        assert_ok(weft_bind_uav(bindings, 0, t.views[i], NULL, &error));
        assert_ok(weft_dispatch(&(weft_dispatch_desc){t.s->compute, {5, 5, SLICES}}, &error));
    }
    assert_twins_agree(&t);
    close_twins(&t);
}

static weft_vec4 sample_corner(const weft_view *view) {
    weft_vec4 texel;
    weft_sampler sampler = {WEFT_FILTER_LINEAR};
    assert_ok(weft_fetch(&(weft_fetch_desc){WEFT_FETCH_SAMPLE_L, view, &sampler},
                         &(weft_fetch_input){{{0.98f, 0.99f, 1}}}, &texel, &error));
    return texel;
}

static bool add_to_digest(void *digest, const void *data, size_t size) {
    for (size_t i = 0; i < size; i++)
        *(uint64_t *)digest = *(uint64_t *)digest * 31 + ((const uint8_t *)data)[i];
    return true;
}

static void fetches_files_and_mips_see_the_texels(void **state) {
    (void)state;
    for (size_t gap = 0; gap <= 8; gap += 8) {
        twins t = make_twins(WEFT_FORMAT_R8G8B8A8_UNORM, gap);
        assert_exactly(sample_corner(t.views[1]).f[0], 0);
        uint64_t digests[2] = {0};
        weft_vec4 sampled[2];
        for (int i = 0; i < 2; i++) {
            weft_texture *texture = t.views[i]->texture, *chain;
            cover_with_position(t.s, t.views[i]);
            assert_ok(weft_texture_copy_region(texture, &(weft_region){.plane = 1}, texture, NULL,
                                               &error));
            sampled[i] = sample_corner(t.views[i]);
            assert_ok(weft_texture_generate_mips(texture, 0, &chain, &error));
            add_to_digest(&digests[i], chain->data, chain->size);
            weft_texture_destroy(chain);
            assert_ok(
                weft_texture_save(texture, WEFT_FILE_DDS, add_to_digest, &digests[i], &error));
            for (weft_file_type type = WEFT_FILE_PNG; type <= WEFT_FILE_EXR; type++)
                weft_texture_save(texture, type, add_to_digest, &digests[i], NULL); /* optional */
        }
        assert_near(sampled[1].f[0], 0.98 * SIDE * 0.02, 0.01);
        assert_memory_equal(&sampled[0], &sampled[1], sizeof *sampled);
        assert_int_equal(digests[0], digests[1]);
        close_twins(&t);
    }
}

static void guarded_memory_is_fetched_in_place(void **state) {
    (void)state;
    float floats[2 * WEFT_GUARD_BYTES / sizeof(float) + 1] = {0};
    float *texel = floats + WEFT_GUARD_BYTES / sizeof(float);
    weft_context *context = open_context(NULL);
    weft_texture *texture;
    weft_view *view;
    assert_ok(weft_texture_wrap(context, &(weft_texture_desc){.format = WEFT_FORMAT_R32_FLOAT},
                                &(weft_external_memory){texel, 4, .guard_bytes = WEFT_GUARD_BYTES},
                                &texture, &error));
    assert_ok(weft_view_create(texture, NULL, &view, &error));
    for (int value = 1; value < 3; value++) {
        *texel = (float)value;
        assert_exactly(sample_corner(view).f[0], value);
    }
    weft_view_destroy(view);
    weft_texture_destroy(texture);
    close_context(context);
}

static void never_release(void *user) {
    (void)user;
    fail_test("the memory of a refused texture was released");
}

static void memory_that_does_not_fit_is_refused(void **state) {
    (void)state;
    uint32_t words[16];
    const weft_texture_desc plain = {.format = WEFT_FORMAT_R32_UINT, 2, 2};
    const struct {
        weft_texture_desc desc;
        weft_external_memory memory;
        const char *words;
    } cases[] = {
        {plain, {NULL, 16}, "NULL"},
        {plain, {words, 15}, "takes 16 bytes"},
        {plain, {words, 19, 12}, "take 20 bytes"},
        {plain, {words, 64, 4}, "row pitch of 4"},
        {plain, {words, 64, 10}, "multiples of 4"},
        {plain, {(char *)words + 2, 16}, "multiples of 4"},
        {{.format = plain.format, 2, 2, .mips = 2}, {words, 64, 12}, "tightly packed"},
        {{.format = plain.format, .samples = 2}, {words, 64}, "multisampled"},
        {{.format = plain.format, .data = words}, {words, 64}, "`data`"},
        {{WEFT_SHAPE_BUFFER, .width = 8}, {words, 64}, "guard bytes"},
    };
    weft_context *context = open_context(NULL);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        weft_external_memory memory = cases[i].memory;
        memory.release = never_release;
        weft_texture *texture;
        weft_error error;
        assert_refusal(weft_texture_wrap(context, &cases[i].desc, &memory, &texture, &error),
                       &error, cases[i].words);
    }
    close_context(context);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(draws_clears_and_resolves_keep_to_the_rows),
        cmocka_unit_test(depth_and_unordered_access_keep_to_the_rows),
        cmocka_unit_test(fetches_files_and_mips_see_the_texels),
        cmocka_unit_test(guarded_memory_is_fetched_in_place),
        cmocka_unit_test(memory_that_does_not_fit_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
