/* The statistics that the pixel back end keeps: invocations, and samples that passed. */
#include "pipeline/scene.h"

#define DISCARD_LEFT                                         \
    "dcl_input_ps_siv linear noperspective v0.x, position\n" \
    "lt r0.x, v0.x, l(10.0)\ndiscard_nz r0.x\nmov o0.xyzw, v1.xyzw\n"

enum { SIZE = 70, PIXELS = SIZE * SIZE, KEPT = (SIZE - 10) * SIZE };

static weft_draw_statistics counted(scene *s, const corner *corners, uint32_t count) {
    weft_draw_statistics statistics = {0};
    s->desc.statistics = &statistics;
    clear_depth(s->desc.depth_stencil, 1, 0);
    draw_corners(s, corners, count);
    s->desc.statistics = NULL;
    return statistics;
}

/* The second of two triangles over the whole target is hidden by the first. */
static void invocations_and_passed_samples_are_counted(void **state) {
    (void)state;
    static const struct {
        const char *mode, *body;
        uint32_t invocations, passed; /* with one sample */
        bool is_per_sample;
    } cases[] = {
        {"linear", "mov o0.xyzw, v1.xyzw\n", PIXELS, PIXELS},
        {"linear sample", "mov o0.xyzw, v1.xyzw\n", PIXELS, PIXELS, true},
        {"linear", DISCARD_LEFT, 2 * PIXELS, KEPT},
        {"linear", "dcl_globalFlags forceEarlyDepthStencil\n" DISCARD_LEFT, PIXELS, PIXELS},
        {NULL, NULL, 0, PIXELS}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        for (uint32_t samples = 1; samples <= 4; samples *= 4) {
            scene *s = open_scene(NULL, SIZE, WEFT_FORMAT_R8_UNORM, samples);
            s->desc.depth_stencil = add_target(s, WEFT_FORMAT_D32_FLOAT, samples);
            if (cases[i].body)
                use_pixel_shader(s, cases[i].mode, cases[i].body);
            else
                s->desc.pixel.shader = NULL;
            corner corners[6];
            for (uint32_t n = 0; n < 6; n++)
                corners[n] = corner_at(s, n % 3 == 1 ? 200 : 0, n % 3 == 2 ? 200 : 0,
                                       n < 3 ? 0.25f : 0.5f, 1);
            weft_draw_statistics statistics = counted(s, corners, 6);
            assert_int_equal(statistics.pixel_invocations,
                             cases[i].invocations * (cases[i].is_per_sample ? samples : 1));
            assert_int_equal(statistics.samples_passed, cases[i].passed * samples);
            close_scene(s);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(invocations_and_passed_samples_are_counted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
