/* Logic operations in place of blending (D3D11.3 §17.7). */
#include "pipeline/scene.h"

static scene *open_integer_scene(weft_format format, uint32_t samples) {
    scene *s = open_scene(NULL, 8, format, samples);
    use_pixel_shader(s, "constant", "mov o0.xyzw, v1.xyzw\n");
    s->desc.blend.targets[0].has_logic_op = true;
    return s;
}

static void each_operation_follows_its_truth_table(void **state) {
    (void)state;
    /* For a source of 1100 and a destination of 1010, in the order of weft_logic_op. */
    static const uint32_t tables[] = {0x0, 0xf, 0xc, 0x3, 0xa, 0x5, 0x8, 0x7,
                                      0xe, 0x1, 0x6, 0x9, 0x4, 0x2, 0xd, 0xb};
    static const struct {
        weft_format format;
        uint32_t samples, masks[4];
    } targets[] = {{WEFT_FORMAT_R8G8B8A8_UINT, 0, {0xff, 0xff, 0xff, 0xff}},
                   {WEFT_FORMAT_R10G10B10A2_UINT, 4, {0x3ff, 0x3ff, 0x3ff, 3}},
                   {WEFT_FORMAT_R32G32B32A32_UINT, 0, {~0u, ~0u, ~0u, ~0u}}};
    for (size_t t = 0; t < COUNT_OF(targets); t++) {
        scene *s = open_integer_scene(targets[t].format, targets[t].samples);
        weft_vec4 source, destination;
        for (int c = 0; c < 4; c++) {
            source.u[c] = 0xcccccccc; /* more bits than a narrow channel has */
            destination.u[c] = 0xaaaaaaaa & targets[t].masks[c];
        }
        use_cover(s, 0, source);
        for (uint32_t op = 0; op < COUNT_OF(tables); op++) {
            assert_ok(weft_clear(s->desc.targets[0], &destination, &error));
            s->desc.blend.targets[0].logic_op = (weft_logic_op)op;
            draw(s);
            FOR_EACH_SAMPLE (s, MAX(targets[t].samples, 1))
                for (int c = 0; c < 4; c++)
                    assert_int_equal(texel_at(s->desc.targets[0], x, y, plane).u[c],
                                     tables[op] * 0x11111111 & targets[t].masks[c]);
        }
        close_scene(s);
    }
}

static void a_shader_alone_combines_within_the_write_mask(void **state) {
    (void)state;
    scene *s = open_integer_scene(WEFT_FORMAT_R16G16_UINT, 0);
    use_shader(s, "ps_5_0\ndcl_output o0.xyzw\nmov o0.xyzw, l(6, 6, 6, 6)\nret\n");
    s->desc.vertex.shader = NULL;
    s->desc.blend.targets[0].logic_op = WEFT_LOGIC_XOR;
    assert_ok(weft_clear(s->desc.targets[0], &(weft_vec4){.u = {3, 3}}, &error));
    draw(s);
    s->desc.blend.targets[0].unwritten_channels = 1;
    draw(s);
    assert_int_equal(texel_at(s->desc.targets[0], 5, 2, 0).u[0], 5);
    assert_int_equal(texel_at(s->desc.targets[0], 5, 2, 0).u[1], 3);
    close_scene(s);
}

static void bad_state_is_refused(void **state) {
    (void)state;
    scene *s = open_integer_scene(WEFT_FORMAT_R8_UINT, 0);
    use_cover(s, 0, (weft_vec4){0});
    REFUSED(d.blend.targets[0].logic_op = (weft_logic_op)16, "not a logic operation");
    REFUSED(d.blend.targets[0].color.destination = WEFT_BLEND_ONE, "both blend and");
    REFUSED(d.targets[0] = add_target(s, WEFT_FORMAT_R8_UNORM, 0), "needs a UINT format");
    REFUSED(d.targets[0] = add_target(s, WEFT_FORMAT_R8_SINT, 0), "needs a UINT format");
    close_scene(s);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_operation_follows_its_truth_table),
        cmocka_unit_test(a_shader_alone_combines_within_the_write_mask),
        cmocka_unit_test(bad_state_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
