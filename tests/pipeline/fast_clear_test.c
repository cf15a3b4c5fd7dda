/* A fast clear leaves tiles unfilled, and whatever then reads or writes the texture must not be
 * able to tell. Each case is run again on a texture that is cleared at once. */
#include "pipeline/scene.h"
#include "texture/view.h"

#define FORMAT WEFT_FORMAT_R8G8B8A8_UNORM

/* Each gives a digest of what it sees of the scene's target 0. */
typedef uint64_t reader_fn(scene *s);

static bool add_bytes(void *digest, const void *data, size_t size) {
    for (size_t i = 0; i < size; i++)
        *(uint64_t *)digest = *(uint64_t *)digest * 1099511628211u + ((const uint8_t *)data)[i] + 1;
    return true;
}

static uint64_t saved(const weft_texture *texture) {
    uint64_t digest = 0;
    assert_ok(weft_texture_save(texture, WEFT_FILE_DDS, add_bytes, &digest, &error));
    return digest;
}

static uint64_t by_saving(scene *s) {
    return saved(s->desc.targets[0]->texture);
}

static uint64_t by_surface(scene *s) {
    uint64_t digest = 0;
    const weft_view *view = s->desc.targets[0];
    add_bytes(&digest, bytes_at(view, 0, 0, 0), view->texture->size);
    return digest;
}

static uint64_t by_fetch(scene *s) {
    uint64_t digest = 0;
    weft_vec4 texel;
    weft_fetch_input last = {.address.u = {s->size - 1, s->size - 1}};
    assert_ok(
        weft_fetch(&(weft_fetch_desc){WEFT_FETCH_LD, s->desc.targets[0]}, &last, &texel, &error));
    add_bytes(&digest, &texel, sizeof texel);
    return digest;
}

static uint64_t by_view_read(scene *s) {
    uint64_t digest = 0;
    weft_vec4 texel;
    weft_region last = {.x = s->size - 1, .y = s->size - 1};
    assert_ok(weft_view_read(s->desc.targets[0], &last, &texel, 1, &error));
    add_bytes(&digest, &texel, sizeof texel);
    return digest;
}

static uint64_t by_copy(scene *s) {
    weft_view *copy = add_target(s, FORMAT, 0);
    assert_ok(weft_texture_copy(copy->texture, s->desc.targets[0]->texture, &error));
    return saved(copy->texture);
}

static uint64_t by_update(scene *s) {
    weft_region last = {.x = s->size - 1, .y = s->size - 1};
    assert_ok(weft_texture_update(s->desc.targets[0]->texture, &last, "weft", 4, 0, 0, &error));
    return by_saving(s);
}

static uint64_t by_mips(scene *s) {
    weft_texture *chain;
    assert_ok(weft_texture_generate_mips(s->desc.targets[0]->texture, 0, &chain, &error));
    uint64_t digest = saved(chain);
    weft_texture_destroy(chain);
    return digest;
}

static uint64_t by_resolve(scene *s) {
    const weft_view *source = s->desc.targets[0];
    weft_view *resolved = add_target(s, source->desc.format, 0);
    clear_to(resolved, 1);
    assert_ok(weft_resolve(resolved, source, &error));
    return saved(resolved->texture);
}

static uint64_t by_shader(scene *s) {
    weft_bindings *bindings =
        use_pixel_shader(s, "linear",
                         "dcl_resource_texture2d (float,float,float,float) t0\n"
                         "ld o0.xyzw, l(130, 130, 0, 0), t0.xyzw\n");
    assert_ok(weft_bind_texture(bindings, 0, s->desc.targets[0], &error));
    s->desc.targets[0] = add_target(s, FORMAT, 0);
    draw_cover(s, 0, 0);
    return by_saving(s);
}

static uint64_t by_uav(scene *s) {
    weft_bindings *bindings =
        use_shader(s, "cs_5_0\ndcl_uav_typed_texture2d (unorm,unorm,unorm,unorm) u0\n"
                      "dcl_thread_group 1, 1, 1\n"
                      "store_uav_typed u0.xyzw, l(130, 130, 0, 0), l(1.0, 0, 1.0, 0)\nret\n");
    assert_ok(weft_bind_uav(bindings, 0, s->desc.targets[0], NULL, &error));
    assert_ok(weft_dispatch(&(weft_dispatch_desc){s->compute, {1, 1, 1}}, &error));
    return by_saving(s);
}

static uint64_t by_pixel_shader_alone(scene *s) {
    s->desc.vertex.shader = NULL;
    s->desc.depth_stencil = NULL;
    use_pixel_shader(s, "linear", "lt r0.x, v1.x, v1.y\ndiscard_nz r0.x\nmov o0.xyzw, v1.xyzw\n");
    draw(s);
    return by_saving(s);
}

static uint64_t by_clearing_stencil(scene *s) {
    assert_ok(weft_clear_depth_stencil(s->desc.depth_stencil, NULL, &(uint8_t){9}, &error));
    return saved(s->desc.depth_stencil->texture);
}

static uint64_t by_testing_depth(scene *s) {
    s->desc.depth.no_depth_write = true;
    const corner corners[] = {corner_at(s, 120, 120, 0.5f, 1), corner_at(s, 132, 120, 0.5f, 1),
                              corner_at(s, 120, 132, 0.5f, 1)};
    draw_corners(s, corners, 3);
    return by_saving(s) + saved(s->desc.depth_stencil->texture);
}

/* The triangle leaves the bottom right tile alone. One of 80 pixels has its tiles drawn directly
 * if there is one sample; one of 20 has not. */
static uint64_t run(reader_fn *reader, weft_format format, uint32_t samples, uint32_t size,
                    float triangle, bool is_fast) {
    scene *s = open_scene(NULL, size, format, samples);
    weft_view *views[] = {s->desc.targets[0],
                          add_target(s, WEFT_FORMAT_D24_UNORM_S8_UINT, samples)};
    s->desc.depth_stencil = views[1];
    for (uint32_t i = 0; i < 2 && !is_fast; i++)
        (void)bytes_at(views[i], 0, 0, 0);
    assert_ok(weft_clear(views[0], &(weft_vec4){{0.2f, 0.4f, 0.6f, 0.8f}}, &error));
    clear_depth(views[1], 0.75f, 3);
    const corner corners[] = {corner_at(s, 30, 30, 0.25f, 0.1f),
                              corner_at(s, 30 + triangle, 30, 0.25f, 0.5f),
                              corner_at(s, 30, 30 + triangle, 1, 0.9f)};
    draw_corners(s, corners, 3);
    for (uint32_t i = 0; i < 2; i++) {
        const fast_clear *clear = &views[i]->texture->clear;
        assert_int_equal(atomic_load(&clear->is_pending), is_fast);
        assert_true(!is_fast || (!clear->unfilled[0] && clear->unfilled[8]));
    }
    uint64_t digest = reader(s);
    close_scene(s);
    return digest;
}

static void assert_as_if_cleared(reader_fn *reader, weft_format format, uint32_t samples) {
    /* Only rows of whole cache lines are streamed. */
    for (uint32_t size = 133; size <= 144; size += 11)
        for (uint32_t triangle = 20; triangle <= 80; triangle += 60)
            assert_int_equal(run(reader, format, samples, size, (float)triangle, true),
                             run(reader, format, samples, size, (float)triangle, false));
}

static void every_use_of_a_texture_sees_its_clear(void **state) {
    (void)state;
    static reader_fn *const readers[] = {
        by_saving,           by_surface,      by_fetch,  by_view_read, by_copy,
        by_update,           by_mips,         by_shader, by_uav,       by_pixel_shader_alone,
        by_clearing_stencil, by_testing_depth};
    for (size_t i = 0; i < COUNT_OF(readers); i++)
        assert_as_if_cleared(readers[i], FORMAT, 0);
}

static void draws_and_resolves_fill_texels_of_every_size(void **state) {
    (void)state;
    static const weft_format formats[] = {WEFT_FORMAT_R8_UNORM,
                                          WEFT_FORMAT_B5G6R5_UNORM,
                                          FORMAT,
                                          WEFT_FORMAT_R16G16B16A16_FLOAT,
                                          WEFT_FORMAT_R32G32B32_FLOAT,
                                          WEFT_FORMAT_R32G32B32A32_FLOAT};
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        for (uint32_t samples = 0; samples <= 4; samples += 4) {
            assert_as_if_cleared(by_surface, formats[i], samples);
            assert_as_if_cleared(by_resolve, formats[i], samples);
        }
}

static void a_surface_that_the_caller_kept_shows_a_clear_at_once(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 70, FORMAT, 0);
    const uint8_t *last = bytes_at(s->desc.targets[0], 69, 69, 0);
    clear_to(s->desc.targets[0], 1);
    assert_int_equal(*last, 255);
    close_scene(s);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_use_of_a_texture_sees_its_clear),
        cmocka_unit_test(draws_and_resolves_fill_texels_of_every_size),
        cmocka_unit_test(a_surface_that_the_caller_kept_shows_a_clear_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
