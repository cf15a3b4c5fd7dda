/* What callers may do from several threads, and what a call leaves as it found it. */
#include <fenv.h>
#include <float.h>
#include <pthread.h>
#include <stdatomic.h>
#include <time.h>

#include "support/shader.h"

enum { SIDE = 96, CALLERS = 4, ROUNDS = 3 };

static weft_view *make_view(weft_context *context, weft_texture_desc desc, weft_texture **texture) {
    weft_view *view;
    assert_ok(weft_texture_create(context, &desc, texture, &error));
    assert_ok(weft_view_create(*texture, NULL, &view, &error));
    return view;
}

typedef struct canceller {
    weft_context *context;
    atomic_bool is_done;
} canceller;

/* Cancelling does nothing before the job starts, so keep on until it has ended. */
static void *keep_cancelling(void *user) {
    canceller *self = user;
    for (; !self->is_done; nanosleep(&(struct timespec){.tv_nsec = 5000000}, NULL))
        weft_context_cancel(self->context);
    return NULL;
}

static weft_status run_any(const weft_shader *shader) {
    switch (weft_shader_describe(shader)->stage) {
    case WEFT_STAGE_COMPUTE:
        return weft_dispatch(&(weft_dispatch_desc){{shader}, {SIDE, 1, 1}}, NULL);
    case WEFT_STAGE_VERTEX:
        return weft_invoke(&(weft_invoke_desc){{shader}, 1000}, NULL);
    default:
        return weft_draw(&(weft_draw_desc){.pixel = {shader}, .width = SIDE, .height = SIDE}, NULL);
    }
}

static void another_thread_can_cancel_an_endless_job(void **state) {
    (void)state;
    static const char *const endless[] = {
        "ps_5_0\n dcl_uav_raw u1\n loop\n store_raw u1.x, l(0), l(0)\n endloop",
        "vs_4_0\n loop\n endloop", "cs_5_0\n dcl_thread_group 64, 1, 1\n loop\n endloop"};
    weft_context_desc settings;
    for (uint32_t i = 0; executor_settings(i, &settings); i++) {
        settings.threads = 3;
        settings.step_budget = UINT64_MAX;
        weft_context *context = open_context(&settings);
        for (size_t n = 0; n < COUNT_OF(endless); n++) {
            weft_shader *shader = load_listing(context, endless[n]);
            canceller other = {context};
            pthread_t thread;
            assert_int_equal(pthread_create(&thread, NULL, keep_cancelling, &other), 0);
            weft_status status = run_any(shader);
            other.is_done = true;
            pthread_join(thread, NULL);
            assert_int_equal(status, WEFT_ERROR_CANCELLED);
            weft_shader_destroy(shader);
        }
        weft_shader *brief = load_listing(context, "cs_5_0\n dcl_thread_group 1, 1, 1\n ret");
        assert_int_equal(run_any(brief), WEFT_OK);
        weft_shader_destroy(brief);
        close_context(context);
    }
}

/* More formats than a shader keeps variants for, each with how it stores a red of 1. */
static const struct {
    weft_format format;
    uint32_t bytes, red;
} formats[] = {{WEFT_FORMAT_R8_UNORM, 1, 0xff},           {WEFT_FORMAT_R8_SNORM, 1, 0x7f},
               {WEFT_FORMAT_R8G8_UNORM, 2, 0xff},         {WEFT_FORMAT_R8G8_SNORM, 2, 0x7f},
               {WEFT_FORMAT_R16_UNORM, 2, 0xffff},        {WEFT_FORMAT_R16_SNORM, 2, 0x7fff},
               {WEFT_FORMAT_R16_FLOAT, 2, 0x3c00},        {WEFT_FORMAT_B5G6R5_UNORM, 2, 0xf800},
               {WEFT_FORMAT_R16G16_UNORM, 4, 0xffff},     {WEFT_FORMAT_R16G16_SNORM, 4, 0x7fff},
               {WEFT_FORMAT_R16G16_FLOAT, 4, 0x3c00},     {WEFT_FORMAT_R32_FLOAT, 4, 0x3f800000},
               {WEFT_FORMAT_R32G32_FLOAT, 4, 0x3f800000}, {WEFT_FORMAT_R11G11B10_FLOAT, 4, 0x3c0},
               {WEFT_FORMAT_R8G8B8A8_UNORM, 3, 0xff},     {WEFT_FORMAT_R8G8B8A8_SNORM, 3, 0x7f},
               {WEFT_FORMAT_B8G8R8A8_UNORM, 3, 0xff0000}, {WEFT_FORMAT_R10G10B10A2_UNORM, 3, 0x3ff},
               {WEFT_FORMAT_R8G8B8A8_UNORM_SRGB, 3, 0xff}};

/* One of everything, for all the callers. The texture is red, and nobody has decoded it yet. */
typedef struct commons {
    weft_context *context;
    weft_shader *shader;
    weft_texture *texture;
    atomic_uint next_caller, faults;
} commons;

/* These run on other threads, where cmocka cannot fail a test. */
static bool draws_red(const commons *shared, const weft_bindings *bindings, size_t format) {
    weft_texture_desc desc = {.format = formats[format].format, .width = SIDE, .height = SIDE};
    weft_texture *target = NULL;
    weft_draw_desc draw = {.pixel = {shared->shader, bindings}};
    weft_surface surface;
    bool ok = !weft_texture_create(shared->context, &desc, &target, NULL) &&
              !weft_view_create(target, NULL, &draw.targets[0], NULL) && !weft_draw(&draw, NULL) &&
              !weft_texture_surface(target, 0, 0, &surface, NULL);
    for (size_t y = 0; ok && y < SIDE; y++)
        ok = !memcmp((uint8_t *)surface.data + y * surface.row_pitch, &formats[format].red,
                     formats[format].bytes);
    weft_view_destroy(draw.targets[0]);
    weft_texture_destroy(target);
    return ok;
}

static bool fetches_red(const weft_view *view) {
    float red = 0;
    weft_vec4 texel = {0};
    weft_fetch_desc desc = {WEFT_FETCH_SAMPLE_L, view};
    return !weft_fetch_batch(&desc, &(weft_fetch_arrays){1, .result = {&red}}, NULL) && red == 1 &&
           !weft_fetch(&desc, &(weft_fetch_input){0}, &texel, NULL) && texel.f[0] == 1;
}

static void *use_the_commons(void *user) {
    commons *shared = user;
    uint32_t caller = shared->next_caller++;
    weft_view *view = NULL;
    weft_bindings *bindings = NULL;
    bool ok = !weft_view_create(shared->texture, NULL, &view, NULL) &&
              !weft_bindings_create(shared->context, &bindings, NULL) &&
              !weft_bind_texture(bindings, 0, view, NULL);
    for (size_t n = 0; ok && n < ROUNDS * COUNT_OF(formats); n++)
        ok = (n < caller % 2 || fetches_red(view)) &&
             draws_red(shared, bindings, n * (caller + 1) % COUNT_OF(formats));
    shared->faults += !ok;
    weft_bindings_destroy(bindings);
    weft_view_destroy(view);
    return NULL;
}

/* A lone caller misses the cache of variants every time; several also evict each other's. */
static void share_between(uint32_t callers) {
    static const uint32_t red_block[] = {0x0000f800, 0};
    commons shared = {open_context(&(weft_context_desc){.threads = 2})};
    shared.shader = load_listing(
        shared.context,
        "ps_4_0\n dcl_sampler s0, mode_default\n dcl_resource_texture2d (float,float,float,float) "
        "t0\n"
        "dcl_input_ps linear v1.xy\n dcl_output o0.xyzw\n sample o0.xyzw, v1.xyxx, t0.xyzw, s0");
    weft_texture_desc desc = {WEFT_SHAPE_2D,     WEFT_FORMAT_BC1_UNORM,   4, 4,
                              .data = red_block, .size = sizeof red_block};
    assert_ok(weft_texture_create(shared.context, &desc, &shared.texture, &error));
    pthread_t threads[CALLERS];
    for (uint32_t i = 0; i < callers; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, use_the_commons, &shared), 0);
    for (uint32_t i = 0; i < callers; i++)
        pthread_join(threads[i], NULL);
    assert_int_equal(shared.faults, 0);
    weft_shader_destroy(shared.shader);
    weft_texture_destroy(shared.texture);
    close_context(shared.context);
}

static void old_variants_make_way_for_new(void **state) {
    (void)state;
    share_between(1);
}

static void threads_share_a_context_a_shader_and_a_texture(void **state) {
    (void)state;
    share_between(CALLERS);
}

static void assert_mode_is_the_callers(int rounding) {
    volatile float least = FLT_MIN, one = 1;
    assert_true(least / 2 > 0);
    assert_int_equal(one + least > 1, rounding == FE_UPWARD);
    assert_int_equal(-one - least < -1, rounding == FE_DOWNWARD);
}

/* Rounded to nearest, a third is 0x3eaaaaab and 0.7 is 0x3f333333: the one up, the other down. */
static void the_callers_rounding_is_neither_used_nor_lost(void **state) {
    (void)state;
    static const int modes[] = {FE_UPWARD, FE_DOWNWARD};
    weft_context_desc settings;
    for (uint32_t i = 0; executor_settings(i / 2, &settings); i++) {
        settings.step_budget = 100;
        weft_context *context = open_context(&settings);
        weft_texture *texture;
        weft_draw_desc draw = {
            .targets = {make_view(
                context, (weft_texture_desc){.format = WEFT_FORMAT_R32G32B32A32_FLOAT}, &texture)}};
        fesetround(modes[i % 2]);
        weft_shader *endless = load_listing(context, "vs_4_0\n loop\n endloop");
        weft_shader *shader =
            load_listing(context, "ps_4_0\n dcl_input_ps linear v1.xy\n dcl_output o0.xyzw\n"
                                  "div o0.x, v1.x, l(1.5)\n div o0.y, l(7.0), l(10.0)\n mov o0.zw, "
                                  "l(0, 0, 0.33333333, 0.7)");
        draw.pixel.shader = shader;
        assert_ok(weft_draw(&draw, &error));
        assert_mode_is_the_callers(modes[i % 2]);
        weft_vec4 texel;
        assert_ok(weft_fetch(&(weft_fetch_desc){WEFT_FETCH_LD, draw.targets[0]},
                             &(weft_fetch_input){0}, &texel, &error));
        assert_mode_is_the_callers(modes[i % 2]);
        assert_int_equal(run_any(endless), WEFT_ERROR_BUDGET);
        assert_mode_is_the_callers(modes[i % 2]);
        fesetround(FE_TONEAREST);
        assert_memory_equal(texel.u, ((uint32_t[]){0x3eaaaaab, 0x3f333333, 0x3eaaaaab, 0x3f333333}),
                            sizeof texel);
        weft_shader_destroy(shader);
        weft_shader_destroy(endless);
        weft_view_destroy(draw.targets[0]);
        weft_texture_destroy(texture);
        close_context(context);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(another_thread_can_cancel_an_endless_job),
        cmocka_unit_test(old_variants_make_way_for_new),
        cmocka_unit_test(threads_share_a_context_a_shader_and_a_texture),
        cmocka_unit_test(the_callers_rounding_is_neither_used_nor_lost),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
