/* The instructions that only mean something in a draw. */
#include <math.h>

#include "sm4/cases.h"

/* Passes positions on from a table of three. */
static weft_program load_vertices(runner *r, const char *positions) {
    return load_program(r,
                        "vs_4_0\n dcl_immediateConstantBuffer { %s }\n"
                        "dcl_input_sgv v0.x, vertex_id\n dcl_output_siv o0.xyzw, position\n"
                        "dcl_output o1.xy\n dcl_temps 1\n mov r0.x, v0.x\n"
                        "mov o0.xyzw, icb[r0.x + 0].xyzw\n mov o1.xy, icb[r0.x + 0].xyxx",
                        positions);
}

/* Two strips of two vertices each leave a gap that one strip of four would fill. The line's ends
 * are at pixels 0.25 and 2.25 of 8, and the second strip is the same four pixels further on. */
void geometry_shaders_emit_and_cut(void **state) {
    (void)state;
    static const struct {
        const char *emit, *end_strip;
        uint8_t drawn[8];
    } cases[] = {
        {"emit", "emit", {1, 1, 1, 1, 1, 1, 0, 0}},
        {"emit", "emit\n cut", {1, 1, 0, 0, 1, 1, 0, 0}},
        {"emit", "emit_then_cut", {1, 1, 0, 0, 1, 1, 0, 0}},
        {"emit_stream m0", "emit_stream m0\n cut_stream m0", {1, 1, 0, 0, 1, 1, 0, 0}},
        {"emit_stream m0", "emit_then_cut_stream m0", {1, 1, 0, 0, 1, 1, 0, 0}},
        {"emit_stream m0", "emit_stream m0\n cut_stream m1", {1, 1, 1, 1, 1, 1, 0, 0}},
    };
    FOR_EACH_EXECUTOR (r) {
        weft_draw_desc draw = {.mesh = {WEFT_TOPOLOGY_LINE_LIST, 2}};
        draw.vertex = load_vertices(r, "{ -0.9375, 0, 0, 1.0}, { -0.4375, 0, 0, 1.0}");
        draw.pixel = load_program(r, "ps_4_0\n dcl_output o0.x\n mov o0.x, l(1)");
        for (size_t n = 0; n < COUNT_OF(cases); n++) {
            weft_texture_desc row = {.format = WEFT_FORMAT_R8_UINT, .width = 8};
            resource target = make_resource(r, row, (weft_view_desc){0});
            draw.targets[0] = target.view;
            draw.geometry = load_program(
                r,
                "gs_5_0\n dcl_input_siv v[2][0].xyzw, position\n dcl_temps 2\n"
                "dcl_inputprimitive line\n dcl_stream m0\n dcl_outputtopology linestrip\n"
                "dcl_output_siv o0.xyzw, position\n dcl_maxout 4\n"
                "loop\n and r0.y, r0.x, l(1)\n add o0.xyzw, v[r0.y + 0][0].xyzw, r1.xyyy\n"
                "if_z r0.y\n %s\n else\n %s\n mov r1.x, l(1.0)\n endif\n"
                "iadd r0.x, r0.x, l(1)\n ult r0.y, r0.x, l(4)\n breakc_z r0.y\n endloop",
                cases[n].emit, cases[n].end_strip);
            assert_ok(weft_draw(&draw, &error));
            assert_memory_equal(target.words, cases[n].drawn, 8);
        }
    }
}

/* One pixel of four samples, so v1 is twice the offset from its centre, with y up. The triangle
 * covers what is right of -1/16: samples 1 and 3. */
void inputs_are_evaluated_within_the_pixel(void **state) {
    (void)state;
    static const struct {
        const char *code;
        float sixteenths[2];
    } cases[] = {
        {"mov r0.xy, v1.xyxx", {0, 0}},
        {"eval_centroid r0.xy, v1.xyxx", {6, -2}},
        {"eval_sample_index r0.xy, v1.xyxx, l(2)", {-6, 2}},
        {"eval_snapped r0.xy, v1.xyxx, l(8, 0x13, 0, 0)", {-8, 3}},
        {"samplepos r0.xy, rasterizer.xyxx, l(3)\n mul r0.xy, r0.xyxx, l(2.0, -2.0, 0, 0)", {2, 6}},
    };
    FOR_EACH_EXECUTOR (r) {
        weft_texture_desc pixel = {.format = WEFT_FORMAT_R32G32_FLOAT, .width = 1, .samples = 4};
        resource target = make_resource(r, pixel, (weft_view_desc){0});
        weft_draw_desc draw = {.targets = {target.view}, .mesh = {.count = 3}};
        draw.vertex = load_vertices(
            r, "{ -0.125, -8.0, 0, 1.0}, { -0.125, 8.0, 0, 1.0}, { 7.875, 0, 0, 1.0}");
        for (size_t n = 0; n < COUNT_OF(cases); n++) {
            draw.pixel = load_program(r,
                                      "ps_5_0\n dcl_input_ps linear v1.xy\n dcl_output o0.xy\n"
                                      "dcl_temps 1\n %s\n mul o0.xy, r0.xyxx, l(8.0, -8.0, 0, 0)",
                                      cases[n].code);
            assert_ok(weft_draw(&draw, &error));
            weft_surface sample;
            assert_ok(weft_texture_surface(r->textures[0], 0, 1, &sample, &error));
            const float *found = sample.data;
            for (int axis = 0; axis < 2; axis++)
                if (!(fabsf(found[axis] - cases[n].sixteenths[axis]) < 1e-3f))
                    fail_test("%s looks at (%g, %g)", cases[n].code, found[0], found[1]);
        }
    }
}
