/* Vertex fetch, topologies, linking and geometry shaders. */
#include <stdio.h>

#include "format/format.h"
#include "pipeline/scene.h"

#define FLOAT4 WEFT_FORMAT_R32G32B32A32_FLOAT
#define FLOAT1 WEFT_FORMAT_R32_FLOAT

/* Draws a point in column `primitive` and row `corner` whose value is that corner's. */
static void use_corner_plotter(scene *s, uint32_t corners) {
    static const char *const primitives[] = {"",        "point", "line",       "triangle",
                                             "lineadj", "",      "triangleadj"};
    char listing[1024];
    snprintf(listing, sizeof listing,
             "gs_4_0\ndcl_input_siv v[%u][0].xyzw, position\ndcl_input v[%u][1].xyzw\n"
             "dcl_input vPrim\ndcl_temps 2\ndcl_inputprimitive %s\ndcl_outputtopology pointlist\n"
             "dcl_output_siv o0.xyzw, position\ndcl_output o1.xyzw\ndcl_maxout 6\n"
             "mov r0.y, l(0)\nloop\n"
             "mov r0.x, vPrim\nutof r1.xy, r0.xyxx\n"
             "mad o0.xy, r1.xyxx, l(0.25, -0.25, 0, 0), l(-0.875, 0.875, 0, 0)\n"
             "mov o0.zw, l(0, 0, 0, 1.0)\nmov o1.xyzw, v[r0.y + 0][1].xyzw\nemit\n"
             "iadd r0.y, r0.y, l(1)\nuge r1.x, r0.y, l(%u)\nbreakc_nz r1.x\nendloop\nret\n",
             corners, corners, primitives[corners], corners);
    use_shader(s, listing);
}

/* Vertex n has the value n. */
static void use_numbered_corners(scene *s, uint32_t count) {
    static corner corners[10];
    for (uint32_t i = 0; i < COUNT_OF(corners); i++)
        corners[i] = corner_at(s, 0, 0, 0, (float)i);
    use_corners(s, corners, COUNT_OF(corners));
    s->desc.mesh.count = count;
    clear_to(s->desc.targets[0], 0);
}

static void each_topology_orders_its_corners_as_specified(void **state) {
    (void)state;
    static const struct {
        weft_topology topology;
        uint32_t corners, count;
        const char *picture;
    } cases[] = {
        {WEFT_TOPOLOGY_POINT_LIST, 1, 3, ".12."},
        {WEFT_TOPOLOGY_LINE_LIST, 2, 5, ".2. 13."},
        {WEFT_TOPOLOGY_LINE_STRIP, 2, 4, ".12. 123."},
        {WEFT_TOPOLOGY_TRIANGLE_LIST, 3, 8, ".3. 14. 25."},
        {WEFT_TOPOLOGY_TRIANGLE_STRIP, 3, 5, ".12. 133. 224."},
        {WEFT_TOPOLOGY_TRIANGLE_FAN, 3, 5, "123. 234. ...."},
        {WEFT_TOPOLOGY_LINE_LIST_ADJ, 4, 9, ".4. 15. 26. 37."},
        {WEFT_TOPOLOGY_LINE_STRIP_ADJ, 4, 5, ".1. 12. 23. 34."},
        {WEFT_TOPOLOGY_TRIANGLE_LIST_ADJ, 6, 10, ".. 1. 2. 3. 4. 5."},
        {WEFT_TOPOLOGY_TRIANGLE_STRIP_ADJ, 6, 7, ".. 1. 2. 5. 4. 3."},
        {WEFT_TOPOLOGY_TRIANGLE_STRIP_ADJ, 6, 10, ".24. 152. 266. 689. 448. 3.7."},
    };
    scene *s = open_scene(NULL, 8, FLOAT1, 0);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        use_corner_plotter(s, cases[i].corners);
        use_numbered_corners(s, cases[i].count);
        s->desc.mesh.topology = cases[i].topology;
        draw(s);
        assert_picture(s, cases[i].picture);
    }
    close_scene(s);
}

static void indices_cut_strips_and_take_offsets(void **state) {
    (void)state;
    uint16_t narrow[80] = {9, 9, 0, 1, 2, 3, 0xffff, 0xffff, 4, 0xffff, 7, 6, 5000};
    uint32_t wide[COUNT_OF(narrow)];
    for (size_t i = 0; i < COUNT_OF(narrow); i++) {
        narrow[i] = i > 12 ? 0xffff : narrow[i];
        wide[i] = narrow[i] == 0xffff ? UINT32_MAX : narrow[i];
    }
    scene *s = open_scene(NULL, 8, FLOAT1, 0);
    use_corner_plotter(s, 3);
    for (uint32_t size = 2; size <= 4; size += 2) {
        s->desc.mesh =
            (weft_mesh){WEFT_TOPOLOGY_TRIANGLE_STRIP, .first = 2, .base_vertex = 1,
                        .indices = size == 2 ? (void *)narrow : wide, .index_size = size};
        use_numbered_corners(s, COUNT_OF(narrow) - 2);
        draw(s);
        assert_picture(s, "128. 247. 33..");
    }
    close_scene(s);
}

static void adjacent_vertices_are_not_drawn(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 4, FLOAT1, 0);
    use_pixel_shader(s, "linear",
                     "dcl_input_ps_sgv constant v2.x, primitive_id\n"
                     "utof r0.x, v2.x\nadd o0.xyzw, r0.xxxx, v1.xxxx\n");
    corner corners[8] = {corner_at(s, 0, 0, 0, 1), [2] = corner_at(s, 4, 0, 0, 1),
                         [4] = corner_at(s, 0, 4, 0, 1), [6] = corner_at(s, 4, 4, 0, 1)};
    s->desc.mesh.topology = WEFT_TOPOLOGY_TRIANGLE_STRIP_ADJ;
    s->desc.raster.cull = WEFT_CULL_BACK;
    draw_corners(s, corners, 8);
    assert_picture(s, "1112 1122 1222 2222");
    corners[1] = corner_at(s, 0, 0.5f, 0, 5);
    corners[2] = corner_at(s, 3, 0.5f, 0, 5);
    s->desc.mesh.topology = WEFT_TOPOLOGY_LINE_LIST_ADJ;
    draw_corners(s, corners, 4);
    assert_picture(s, "5552 1122");
    close_scene(s);
}

/* Draws a point in column `vertex` and row `instance`, whose value is v1. */
static const char plotting_vertex_shader[] =
    "vs_4_0\ndcl_input v1.xyzw\ndcl_input_sgv v2.x, vertex_id\ndcl_input_sgv v3.x, instance_id\n"
    "dcl_output_siv o0.xyzw, position\ndcl_output o1.xyzw\ndcl_temps 1\n"
    "utof r0.x, v2.x\nutof r0.y, v3.x\n"
    "mad o0.xy, r0.xyxx, l(0.25, -0.25, 0, 0), l(-0.875, 0.875, 0, 0)\n"
    "mov o0.zw, l(0, 0, 0, 1.0)\nmov o1.xyzw, v1.xyzw\nret\n";

static void elements_step_by_vertex_or_by_instance(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 8, FLOAT1, 0);
    weft_bindings *bindings = use_shader(s, plotting_vertex_shader);
    s->desc.mesh =
        (weft_mesh){WEFT_TOPOLOGY_POINT_LIST, .first = 7, .instances = 3, .first_instance = 4};
    use_numbered_corners(s, 4);
    draw(s);
    assert_picture(s, "789.. 789.. 789.. .....");
    s->elements[0].instance_step = 2;
    draw(s);
    assert_picture(s, "4444. 4444. 5555. .....");
    s->desc.mesh.element_count = 0;
    assert_ok(weft_bind_input(bindings, 0, &(weft_vec4){{3}}, &error));
    draw(s);
    assert_picture(s, "3333. 3333.");
    close_scene(s);
}

/* The program's unpacking against the format table's, which has its own tests. */
static void elements_of_every_format_are_unpacked(void **state) {
    (void)state;
    rng random = {8};
    uint8_t bytes[8 * 19];
    scene *s = open_scene(NULL, 8, WEFT_FORMAT_R32G32B32A32_UINT, 0);
    use_shader(s, plotting_vertex_shader);
    use_pixel_shader(s, "constant", "mov o0.xyzw, v1.xyzw\n");
    s->desc.mesh.topology = WEFT_TOPOLOGY_POINT_LIST;
    use_numbered_corners(s, 8);
    const format_info *format;
    for (size_t i = 0; (format = weft_format_at(i)); i++) {
        if (format->layout != LAYOUT_PLAIN)
            continue;
        for (size_t n = 0; n < sizeof bytes; n++)
            bytes[n] = (uint8_t)random_u32(&random);
        s->elements[0].format = format->format;
        s->elements[0].data = bytes;
        s->elements[0].offset = 1;
        s->elements[0].stride = 19;
        s->elements[0].size = 7 * 19 + format->block_bytes; /* The last is a byte short. */
        draw(s);
        for (uint32_t v = 0; v < 8; v++) {
            weft_vec4 expected =
                weft_unpack_texel(format, v < 7 ? bytes + 1 + 19 * v : (uint8_t[16]){0});
            for (uint32_t c = 0; c < 4; c++)
                if (!same_float_bits(texel_at(s->desc.targets[0], v, 0, 0).u[c], expected.u[c]))
                    fail_test("%s: component %u of vertex %u", format->name, c, v);
        }
    }
    close_scene(s);
}

#define EMIT_AT(x, y) "mov o0.xyzw, l(" x ", " y ", 0, 1.0)\nmov o1.xyzw, r0.xxxx\n"
#define QUAD(left, right, emit) \
    EMIT_AT(left, "1.0")        \
    emit EMIT_AT(right, "1.0") emit EMIT_AT(left, "-1.0") emit EMIT_AT(right, "-1.0") emit

static void strips_are_cut_and_limited_and_only_stream_0_is_drawn(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 8, FLOAT1, 0);
    use_shader(s,
               "gs_4_0\ndcl_temps 1\ndcl_inputprimitive point\ndcl_outputtopology trianglestrip\n"
               "dcl_output_siv o0.xyzw, position\ndcl_output o1.xyzw\ndcl_maxout 8\n"
               "mov r0.x, l(1.0)\ncut\n" QUAD(
                   "-1.0", "-0.5", "emit\n") "cut\n"
                                             "mov r0.x, l(2.0)\n" QUAD("0.0", "0.5", "emit\n")
                                                 QUAD("0.5", "1.0", "emit\n") "ret\n");
    s->desc.mesh.topology = WEFT_TOPOLOGY_POINT_LIST;
    s->desc.raster.cull = WEFT_CULL_BACK;
    use_numbered_corners(s, 1);
    draw(s);
    assert_picture(s, "11..22.. 11..22.. 11..22.. 11..22.. 11..22.. 11..22.. 11..22.. 11..22..");
    s->desc.raster.cull = WEFT_CULL_NONE; /* which would show triangles that joined the strips */
    draw(s);
    assert_picture(s, "11..22.. 11..22.. 11..22.. 11..22.. 11..22.. 11..22.. 11..22.. 11..22..");

#define STREAM(n)                                       \
    "dcl_stream m" n "\ndcl_outputtopology pointlist\n" \
    "dcl_output_siv o0.xyzw, position\ndcl_output o1.xyzw\n"
    use_shader(
        s, "gs_5_0\ndcl_temps 1\ndcl_inputprimitive point\n" STREAM("0")
               STREAM("1") "dcl_maxout 2\nmov r0.x, l(3.0)\n" EMIT_AT(
                   "-0.875", "0.875") "emit_stream m1\n" EMIT_AT("-0.625",
                                                                 "0.875") "emit_stream m0\nret\n");
    draw(s);
    assert_picture(s, "13..");
    close_scene(s);
}

static void primitives_keep_their_id_through_a_geometry_shader(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 4, FLOAT1, 0);
    use_shader(s, "gs_5_0\ndcl_input_siv v[1][0].xyzw, position\ndcl_inputprimitive point\n"
                  "dcl_gsinstances 2\ndcl_outputtopology pointlist\n"
                  "dcl_output_siv o0.xyzw, position\ndcl_maxout 3\n"
                  "mov o0.xyzw, v[0][0].xyzw\nemit\nret\n");
    use_shader(s, "ps_4_0\ndcl_input_ps_sgv constant v1.x, primitive_id\ndcl_output o0.x\n"
                  "utof o0.x, v1.x\nret\n");
    corner points[4];
    for (uint32_t i = 0; i < COUNT_OF(points); i++)
        points[i] = corner_at(s, (float)i + 0.5f, 0.5f, 0, 0);
    s->desc.mesh.topology = WEFT_TOPOLOGY_POINT_LIST;
    use_additive_blend(s);
    draw_corners(s, points, COUNT_OF(points));
    assert_picture(s, ".246");
    close_scene(s);
}

/* Instance n covers its viewport with the value n + 1, and gives n as `index`. */
static void use_instanced_cover(scene *s, const char *index) {
    char listing[1024];
    snprintf(listing, sizeof listing,
             "gs_5_0\ndcl_input vGSInstanceID\ndcl_temps 1\ndcl_gsinstances 4\n"
             "dcl_inputprimitive point\ndcl_stream m0\ndcl_outputtopology trianglestrip\n"
             "dcl_output_siv o0.xyzw, position\ndcl_output o1.xyzw\ndcl_output_siv o2.x, %s\n"
             "dcl_maxout 4\nutof r0.x, vGSInstanceID.x\nadd r0.x, r0.x, l(1.0)\n" QUAD(
                 "-1.0", "1.0", "mov o2.x, vGSInstanceID.x\nemit_stream m0\n") "ret\n",
             index);
    use_shader(s, listing);
    s->desc.mesh.topology = WEFT_TOPOLOGY_POINT_LIST;
    use_numbered_corners(s, 1);
}

static void instances_pick_their_slice_and_viewport(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 4, FLOAT1, 0);
    use_instanced_cover(s, "viewport_array_index");
    s->desc.raster = (weft_raster_state){
        .viewport_count = 3,
        .viewports = (weft_viewport[]){{0, 0, 2, 1}, {2, 0, 2, 2}, {0, 2, 4, 2}},
        .scissor_count = 3,
        .scissors = (weft_rect[]){{0, 0, 4, 4}, {0, 0, 4, 4}, {1, 0, 4, 3}}};
    draw(s);
    assert_picture(s, "1122 ..22 .333 ....");

    s->desc.raster = (weft_raster_state){0};
    weft_texture_desc layered = {
        .format = FLOAT1, .width = 4, .height = 4, .slices = 3, .samples = 2};
    s->desc.targets[0] = add_texture(s, layered);
    use_instanced_cover(s, "rendertarget_array_index");
    draw(s);
    FOR_EACH_SAMPLE (s, 6) /* The last is out of range, and so lands on the first. */
        assert_exactly(red_at(s, x, y, plane), plane < 2 ? 4 : plane / 2 + 1);

    s->desc.targets[0] =
        add_texture(s, (weft_texture_desc){.format = FLOAT1, .width = 4, .height = 4, .depth = 4});
    draw(s);
    for (uint32_t z = 0; z < 4; z++)
        assert_exactly(red_at(s, 3, 4 * z + 3, 0), z + 1);
    close_scene(s);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_topology_orders_its_corners_as_specified),
        cmocka_unit_test(indices_cut_strips_and_take_offsets),
        cmocka_unit_test(adjacent_vertices_are_not_drawn),
        cmocka_unit_test(elements_step_by_vertex_or_by_instance),
        cmocka_unit_test(elements_of_every_format_are_unpacked),
        cmocka_unit_test(strips_are_cut_and_limited_and_only_stream_0_is_drawn),
        cmocka_unit_test(primitives_keep_their_id_through_a_geometry_shader),
        cmocka_unit_test(instances_pick_their_slice_and_viewport),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
