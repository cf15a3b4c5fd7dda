/* Stream output, a draw's statistics, and index buffers with a size. */
#include "pipeline/scene.h"

enum { VERTICES = 5000 };

static corner corners[VERTICES];
static float memory[WEFT_MAX_STREAMS][3 * VERTICES];
static size_t offsets[WEFT_MAX_STREAMS];
static weft_stream_output output;
static weft_draw_statistics counts;

/* Vertex n has the value (n, n + 0.25, n + 0.5, n + 0.75). The buffers start full of -1. */
static scene *open_stream_scene(weft_topology topology, uint32_t count,
                                const weft_stream_element *elements, uint32_t element_count) {
    scene *s = open_scene(&(weft_context_desc){.threads = 3}, 8, WEFT_FORMAT_R32_FLOAT, 0);
    for (uint32_t i = 0; i < VERTICES; i++) {
        float n = (float)i;
        corners[i] = corner_at(s, n + 0.5f, 0.5f, 0, n);
        memcpy(corners[i].value, (float[]){n, n + 0.25f, n + 0.5f, n + 0.75f}, 16);
    }
    use_corners(s, corners, VERTICES);
    s->desc.mesh.topology = topology;
    s->desc.mesh.count = count;
    output = (weft_stream_output){elements, element_count, WEFT_NO_STREAM};
    for (uint32_t b = 0; b < WEFT_MAX_STREAMS; b++) {
        for (size_t i = 0; i < COUNT_OF(memory[b]); i++)
            memory[b][i] = -1;
        offsets[b] = 0;
        output.buffers[b] = (weft_stream_buffer){memory[b], sizeof memory[b], 0, &offsets[b]};
    }
    counts = (weft_draw_statistics){0};
    s->desc.stream_output = &output;
    s->desc.statistics = &counts;
    return s;
}

#define assert_buffer(b, ...) \
    assert_memory_equal(memory[b], ((float[]){__VA_ARGS__}), sizeof((float[]){__VA_ARGS__}))

static const weft_stream_element value_x = {0, "texcoord", 1, 0, 1};

static void primitives_become_lists_in_order(void **state) {
    (void)state;
    scene *s = open_stream_scene(WEFT_TOPOLOGY_TRIANGLE_STRIP, VERTICES, &value_x, 1);
    s->desc.targets[0] = NULL; /* With nothing to draw, it needs no size. */
    s->desc.pixel.shader = NULL;
    output.rasterized_stream = 0;
    draw(s);
    assert_int_equal(offsets[0], 12 * (VERTICES - 2));
    for (uint32_t t = 0; t < VERTICES - 2; t++) {
        assert_exactly(memory[0][3 * t], t);
        assert_exactly(memory[0][3 * t + 1], t + 1 + t % 2);
        assert_exactly(memory[0][3 * t + 2], t + 2 - t % 2);
    }
    offsets[0] = 0; /* Each draw then appends, without the adjacent vertices. */
    s->desc.mesh.count = 6;
    s->desc.mesh.topology = WEFT_TOPOLOGY_TRIANGLE_LIST_ADJ;
    draw(s);
    s->desc.mesh.topology = WEFT_TOPOLOGY_LINE_LIST_ADJ;
    draw(s);
    assert_buffer(0, 0, 2, 4, 1, 2);
    close_scene(s);
}

static void elements_pick_components_and_leave_gaps(void **state) {
    (void)state;
    const weft_stream_element elements[] = {{0, "TEXCOORD", 1, 3, 1, 2},
                                            {0, "TEXCOORD", 1, 0, 1, 0},
                                            {0, NULL, 0, 0, 2, 2},
                                            {0, "TEXCOORD", 1, 1, 2, 2}};
    scene *s = open_stream_scene(WEFT_TOPOLOGY_LINE_LIST, 8, elements, COUNT_OF(elements));
    output.buffers[0].stride = 8;
    output.buffers[0].size = 8 * 4 - 1; /* The second line's stride does not fit, in any buffer. */
    offsets[2] = 4;
    draw(s);
    assert_buffer(0, 0, -1, 1, -1, -1);
    assert_buffer(2, -1, 0.75f, -1, -1, 0.25f, 0.5f, 1.75f, -1, -1, 1.25f, 1.5f, -1);
    assert_int_equal(offsets[2], 44);
    assert_int_equal(counts.primitives_written[0], 1);
    assert_int_equal(counts.primitives_needed[0], 4);
    close_scene(s);
}

#define DECLARE_STREAM(n) \
    "dcl_stream m" #n     \
    "\ndcl_outputtopology pointlist\ndcl_output_siv o0.xyzw, position\ndcl_output o1.xyzw\n"
#define EMIT_IF(n, lane)                                                                       \
    "if_nz r0." #lane "\nmov o0, v[0][0]\nadd o1, v[0][1].xxxx, l(" #n ".0)\nemit_stream m" #n \
    "\nendif\n"

/* Stream n has the first (16, 6, 4, 12)[n] points, with n added to their values. */
static const char four_streams[] =
    "gs_5_0\ndcl_input_siv v[1][0].xyzw, position\ndcl_input v[1][1].x\ndcl_input vPrim\n"
    "dcl_temps 1\ndcl_inputprimitive point\n" DECLARE_STREAM(0) DECLARE_STREAM(1) DECLARE_STREAM(2)
        DECLARE_STREAM(3) "dcl_maxout 4\nult r0, vPrim, l(16, 6, 4, 12)\n" EMIT_IF(3, w)
            EMIT_IF(0, x) EMIT_IF(2, z) EMIT_IF(1, y) "ret\n";

/* Stream 0's counts are those that Wine's tests record of Windows. */
static void streams_fill_apart_and_one_is_rasterized(void **state) {
    (void)state;
    weft_stream_element elements[WEFT_MAX_STREAMS];
    for (uint32_t n = 0; n < WEFT_MAX_STREAMS; n++)
        elements[n] = (weft_stream_element){n, "TEXCOORD", 1, 0, 1, 3 - n};
    scene *s = open_stream_scene(WEFT_TOPOLOGY_POINT_LIST, 32, elements, WEFT_MAX_STREAMS);
    use_shader(s, four_streams);
    output.buffers[3].size = 10 * 4;
    output.buffers[0] = (weft_stream_buffer){0};
    output.rasterized_stream = 2;
    draw(s);
    assert_memory_equal(counts.primitives_written, ((uint64_t[]){10, 6, 4, 0}), 32);
    assert_memory_equal(counts.primitives_needed, ((uint64_t[]){16, 6, 4, 12}), 32);
    assert_buffer(3, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, -1);
    assert_buffer(2, 1, 2, 3, 4, 5, 6, -1);
    assert_buffer(1, 2, 3, 4, 5, -1);
    assert_picture(s, "2345.... ........");
    assert_int_equal(counts.geometry_invocations, 32);
    assert_int_equal(counts.geometry_primitives, 38);
    assert_int_equal(counts.clipper_invocations, 4);
    close_scene(s);
}

static void indices_outside_their_buffer_read_as_zero(void **state) {
    (void)state;
    scene *s = open_stream_scene(WEFT_TOPOLOGY_POINT_LIST, 60, &value_x, 1);
    static const uint16_t indices[] = {9, 7, 0xffff, 5, 3};
    s->desc.mesh.indices = indices;
    s->desc.mesh.index_size = 2;
    s->desc.mesh.index_bytes = sizeof indices - 1;
    s->desc.mesh.base_vertex = 10;
    s->desc.mesh.first = 1;
    draw(s);
    assert_buffer(0, 17, 15, 10, 10);
    assert_int_equal(counts.input_vertices, 59);
    s->desc.mesh.first = UINT32_MAX;
    offsets[0] = 0;
    draw(s);
    assert_buffer(0, 10, 10, 10, 10);
    close_scene(s);
}

static void the_stages_before_the_pixels_are_counted(void **state) {
    (void)state;
    scene *s = open_stream_scene(WEFT_TOPOLOGY_TRIANGLE_STRIP, 4, NULL, 0);
    s->desc.stream_output = NULL;
    corner quad[] = {{{-1, -1, 0, 1}}, {{-1, 1, 0, 1}}, {{1, -1, 0, 1}}, {{1, 1, 0, 1}}};
    draw_corners(s, quad, 4);
    weft_draw_statistics windows = {.input_vertices = 4,
                                    .input_primitives = 2,
                                    .vertex_invocations = 4,
                                    .clipper_invocations = 2,
                                    .clipper_primitives = 2,
                                    .pixel_invocations = counts.pixel_invocations,
                                    .samples_passed = counts.samples_passed};
    assert_memory_equal(&counts, &windows, sizeof counts); /* as Wine's tests record them */
    quad[0].position[2] = quad[1].position[2] = quad[2].position[2] = 0.5f;
    quad[3].position[2] = -1; /* Clipping leaves a quadrilateral of the second triangle. */
    draw_corners(s, quad, 4);
    assert_int_equal(counts.clipper_primitives, 2 + 3);
    quad[1].position[2] = quad[2].position[2] = -1; /* Now it leaves nothing of that one. */
    draw_corners(s, quad, 4);
    assert_int_equal(counts.clipper_primitives, 2 + 3 + 1);
    assert_int_equal(counts.clipper_invocations, 6);
    close_scene(s);
}

static void bad_declarations_are_refused(void **state) {
    (void)state;
    static const struct {
        weft_stream_element second;
        const char *words;
    } cases[] = {{{0, "TEXCOORD", 0, 0, 1}, "has no output TEXCOORD0 on stream 0"},
                 {{1, "TEXCOORD", 1, 1, 1, 1}, "has no output TEXCOORD1 on stream 1"},
                 {{1, "TEXCOORD", 1, 1, 1}, "both go to buffer 0"},
                 {{0, "TEXCOORD", 1, 0, 2, 1}, "repeats a component"},
                 {{0, "TEXCOORD", 1, 2, 3}, "but TEXCOORD1 has 4"},
                 {{0, "TEXCOORD", 1, UINT32_MAX, 2}, "but TEXCOORD1 has 4"},
                 {{0, "TEXCOORD", 1, 1, 0}, "no components"},
                 {{0, "TEXCOORD", 1, 1, 1, 4}, "each is from 0 to 3"},
                 {{4, "TEXCOORD", 1, 1, 1, 1}, "each is from 0 to 3"},
                 {{0, NULL, 0, 1, 1}, "is a gap"},
                 {{0, NULL, 0, 0, 512}, "past 2048 bytes"},
                 {{0, NULL, 0, 0, 1, 1}, "nothing but gaps"}};
    weft_stream_element elements[2] = {value_x};
    scene *s = open_stream_scene(WEFT_TOPOLOGY_POINT_LIST, 1, elements, 2);
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        REFUSED(elements[1] = cases[i].second, cases[i].words);
    elements[1] = (weft_stream_element){0, "SV_Position", 0, 0, 4, 1};
    const weft_stream_output good = output;
    REFUSED(output.buffers[1].stride = 12, "from 16, the size of its elements");
    REFUSED(output.buffers[1].stride = 63, "a multiple of 4");
    REFUSED((output = good, output.buffers[1].data = &memory[0][9]), "buffers 0 and 1 overlap");
    REFUSED((output = good, output.buffers[1].data = &corners[9]), "overlaps vertex element 0");
    REFUSED((output = good, output.rasterized_stream = 4), "4 is not a stream");
    REFUSED((output = good, offsets[1] = 2), "offset in stream buffer 1");
    REFUSED(d.vertex.shader = NULL, "needs a vertex shader");
    assert_buffer(0, -1);
    close_scene(s);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(primitives_become_lists_in_order),
        cmocka_unit_test(elements_pick_components_and_leave_gaps),
        cmocka_unit_test(streams_fill_apart_and_one_is_rasterized),
        cmocka_unit_test(indices_outside_their_buffer_read_as_zero),
        cmocka_unit_test(the_stages_before_the_pixels_are_counted),
        cmocka_unit_test(bad_declarations_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
