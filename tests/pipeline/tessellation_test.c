/* Draws with hull and domain shaders, seen through stream output and in pictures. */
#include "pipeline/scene.h"
#include "support/patch_shaders.h"

enum { CAPACITY = 1 << 17 };

static weft_vec4 captured[CAPACITY];
static weft_stream_element element;
static weft_stream_output output;
static weft_draw_statistics counts;

static const corner square[] = {
    {{-1, -1, 0, 1}, {1}}, {{-1, 1, 0, 1}, {2}}, {{1, -1, 0, 1}, {4}}, {{1, 1, 0, 1}, {8}}};

/* The square as one patch, whose o0 or o1 is captured. */
static scene *open_patch_scene(const weft_context_desc *settings, uint32_t captured_register) {
    scene *s = open_scene(settings, 32, WEFT_FORMAT_R32_FLOAT, 0);
    use_corners(s, square, 4);
    s->desc.mesh.topology = WEFT_TOPOLOGY_PATCH_LIST(4);
    element = (weft_stream_element){0, captured_register ? "TEXCOORD" : "SV_Position",
                                    captured_register, .components = 4};
    output = (weft_stream_output){&element, 1, .buffers = {{captured, sizeof captured}}};
    s->desc.stream_output = &output;
    s->desc.statistics = &counts;
    return s;
}

static void draw_with_factors(scene *s, const float given[6], float growth) {
    weft_vec4 registers[6];
    for (uint32_t i = 0; i < 6; i++)
        registers[i] = (weft_vec4){{given[i], growth}};
    assert_ok(weft_bind_constants((weft_bindings *)s->desc.hull.bindings, 0, 0, registers,
                                  sizeof registers, &error));
    counts = (weft_draw_statistics){0};
    draw(s);
}

/* The corners and the counts are those that Wine's tests record of Windows. */
static void a_quad_has_the_triangles_that_windows_gives(void **state) {
    (void)state;
    scene *s = open_patch_scene(NULL, 0);
    use_shader(s, BILINEAR_DOMAIN_SHADER(quad));
    use_pixel_shader(s, "linear", "mov o0, l(1.0, 0, 0, 0)\n");
    s->desc.raster.cull = WEFT_CULL_BACK;
    static const uint8_t orders[2][6] = {{0, 2, 1, 1, 2, 3}, {0, 1, 2, 1, 3, 2}};
    for (int is_clockwise = 0; is_clockwise < 2; is_clockwise++) {
        use_shader(s, is_clockwise
                          ? HULL_DECLARATIONS(4, 4, quad, integer, triangle_cw) QUAD_FACTORS
                          : HULL_DECLARATIONS(4, 4, quad, integer, triangle_ccw) QUAD_FACTORS);
        draw_with_factors(s, (float[]){1, 1, 1, 1, 1, 1}, 0);
        for (uint32_t i = 0; i < 6; i++)
            assert_memory_equal(&captured[i], square[orders[is_clockwise][i]].position, 16);
        assert_exactly(red_at(s, 9, 9, 0), is_clockwise);
    }
    static const uint32_t triangles[][2] = {{2, 8}, {0, 0}, {5, 11}};
    for (size_t i = 0; i < COUNT_OF(triangles); i++) {
        draw_with_factors(s, (float[]){(float)triangles[i][0], 2, 2, 2, 1, 1}, 0);
        assert_int_equal(counts.primitives_written[0], triangles[i][1]);
        assert_int_equal(counts.hull_invocations, 1);
        assert_int_equal(counts.domain_invocations, triangles[i][1] ? triangles[i][1] + 1 : 0);
    }
    close_scene(s);
}

static void every_pixel_is_covered_once(void **state) {
    (void)state;
    scene *s = open_patch_scene(NULL, 0);
    use_shader(s, HULL_DECLARATIONS(4, 4, quad, fractional_odd, triangle_cw) QUAD_FACTORS);
    use_shader(s, BILINEAR_DOMAIN_SHADER(quad));
    use_pixel_shader(s, "linear", "mov o0, l(1.0, 0, 0, 0)\n");
    use_additive_blend(s);
    draw_with_factors(s, (float[]){1, 63, 7.7f, 20.1f, 12.4f, 3.9f}, 0);
    FOR_EACH_SAMPLE (s, 1)
        assert_exactly(red_at(s, x, y, plane), 1);
    close_scene(s);
}

/* Two control points of four, with an indexed temporary in two phases, a subroutine, an early ret,
 * and each kind of read. */
static const char phases[] = HULL_DECLARATIONS(
    4, 2, isoline, integer,
    point) "hs_control_point_phase\ndcl_input vOutputControlPointID\ndcl_input v[4][1].x\n"
           "dcl_output o2.y\ndcl_temps 1\ndcl_indexableTemp x0[1], 4\n"
           "ishl r0.x, vOutputControlPointID, l(1)\nmov x0[0].x, v[r0.x + 1][1].x\n"
           "mad o2.y, x0[0].x, l(10.0), v[r0.x + 0][1].x\nret\n"
           "hs_fork_phase\ndcl_hs_fork_phase_instance_count 3\ndcl_input vForkInstanceID\n"
           "dcl_input vicp[4][1].x\ndcl_input vocp[2][2].y\ndcl_output o2.y\ndcl_output o3.y\n"
           "dcl_output o4.y\ndcl_temps 1\ndcl_indexableTemp x0[12], 4\ndcl_indexrange o2.y 3\n"
           "mov r0.x, vForkInstanceID.x\nmov x0[r0.x + 9].x, vocp[r0.x + 0][2].y\n"
           "mov o[r0.x + 2].y, l(0.5)\nretc_z r0.x\ncall l0\nret\n"
           "label l0\nadd o[r0.x + 2].y, x0[r0.x + 9].x, vicp[3][1].x\nret\n" LINE_FACTORS
           "hs_join_phase\ndcl_input vpc2.y\ndcl_input vpc3.y\ndcl_input vpc4.y\ndcl_output o5.x\n"
           "dcl_temps 1\nadd r0.x, vpc2.y, vpc3.y\nmad o5.x, vpc4.y, l(1000.0), r0.x\nret\n";

static const char phase_reader[] =
    "ds_5_0\ndcl_input_control_point_count 2\ndcl_tessellator_domain domain_isoline\n"
    "dcl_input vDomain.x\ndcl_input vicp[2][2].y\ndcl_input vpc5.x\n"
    "dcl_input_siv vpc1.x, finalLineDetailTessFactor\ndcl_output o1.xyzw\ndcl_temps 1\n"
    "mul r0.x, vDomain.x, l(2.0)\nftou r0.x, r0.x\nmov o1.x, vicp[r0.x + 0][2].y\n"
    "mov o1.y, vicp[1][2].y\nmov o1.z, vpc5.x\nmov o1.w, vpc1.x\nret\n";

static void phases_hand_their_outputs_on(void **state) {
    (void)state;
    weft_context_desc settings;
    for (uint32_t executor = 0; executor_settings(executor, &settings); executor++) {
        scene *s = open_patch_scene(&settings, 1);
        use_shader(s, phases);
        use_shader(s, phase_reader);
        draw_with_factors(s, (float[6]){1, 1.5f}, 0);
        assert_int_equal(counts.primitives_written[0], 3);
        for (uint32_t i = 0; i < 3; i++) { /* A control point that is not there reads as 0. */
            const float expected[] = {i == 0   ? 21
                                      : i == 1 ? 84
                                               : 0,
                                      84, 8000 + 0.5f + 84 + 8, 1.5f};
            assert_memory_equal(&captured[i], expected, sizeof expected);
        }
        close_scene(s);
    }
}

/* Of each triangle, its first corner. The large dcl_maxout makes tasks divide the patches. */
static const char first_corners[] =
    "gs_5_0\ndcl_input v[3][1].xyzw\ndcl_input vPrim\ndcl_inputprimitive triangle\n"
    "dcl_outputtopology pointlist\ndcl_output o1.xyzw\ndcl_maxout 100\n"
    "mov o1.xyz, v[0][1].xyzx\nutof o1.w, vPrim\nemit\nret\n";

static void patches_stay_in_order_over_many_rounds(void **state) {
    (void)state;
    enum { PATCHES = 2500 };
    static weft_vec4 direct[CAPACITY];
    scene *s = open_patch_scene(&(weft_context_desc){.threads = 3}, 1);
    use_shader(s, HULL_DECLARATIONS(4, 4, tri, integer, triangle_cw) TRIANGLE_FACTORS);
    use_shader(s, BILINEAR_DOMAIN_SHADER(tri));
    output.rasterized_stream = WEFT_NO_STREAM;
    s->desc.mesh.count = 4 * PATCHES;
    const float given[6] = {-2400, -2400, -2400, -2400}; /* The first 2,401 are culled. */
    output.buffers[0].size = 3 * 16 * 40000;
    draw_with_factors(s, given, 1);
    uint64_t triangles = 0;
    for (uint32_t p = 2401, at = 0; p < PATCHES; p++) {
        uint32_t n = MIN(p - 2400, 64);
        for (triangles += 3 * n * n / 2; at < 3 * MIN(triangles, 40000); at++) {
            assert_exactly(captured[at].f[3], p);
            assert_exactly(captured[at].f[0] + captured[at].f[1] + captured[at].f[2], 1);
        }
    }
    assert_int_equal(counts.primitives_needed[0], triangles);
    memcpy(direct, captured, sizeof direct);
    use_shader(s, first_corners);
    draw_with_factors(s, given, 1);
    assert_int_equal(counts.geometry_invocations, triangles);
    for (uint32_t i = 0; i < 40000; i++)
        assert_memory_equal(&captured[i], &direct[3 * i], sizeof *direct);
    close_scene(s);
}

static void patches_reach_a_geometry_shader_or_stream_output(void **state) {
    (void)state;
    scene *s = open_patch_scene(NULL, 1);
    uint16_t indices[32 * 300 + 5];
    for (uint32_t i = 0; i < COUNT_OF(indices); i++)
        indices[i] = (uint16_t)((i + i / 32) % 4);
    s->desc.mesh.topology = WEFT_TOPOLOGY_PATCH_LIST_32;
    s->desc.mesh.indices = indices;
    s->desc.mesh.index_size = 2;
    s->desc.mesh.count = COUNT_OF(indices);
    REFUSED((void)0, "patches cannot be rasterized");
    output.rasterized_stream = WEFT_NO_STREAM;
    counts = (weft_draw_statistics){0};
    draw(s);
    assert_int_equal(counts.primitives_written[0], 300);
    for (uint32_t i = 0; i < 32 * 300; i++)
        assert_exactly(captured[i].f[0], 1 << indices[i]);
    use_shader(s, "gs_5_0\ndcl_input v[32][1].x\ndcl_inputprimitive patch32\ndcl_output o1.xyzw\n"
                  "dcl_outputtopology pointlist\ndcl_maxout 1\nmov o1, v[31][1].xxxx\nemit\nret\n");
    draw(s);
    for (uint32_t p = 0; p < 300; p++)
        assert_exactly(captured[p].f[0], 1 << indices[32 * p + 31]);
    close_scene(s);
}

static void note_output(void *user, const weft_trace_event *event) {
    if (event->kind == WEFT_TRACE_OUTPUT)
        *(weft_vec4 *)user = event->value.value;
}

static void a_traced_draw_has_the_same_effects(void **state) {
    (void)state;
    scene *s = open_patch_scene(NULL, 1);
    use_shader(s, HULL_DECLARATIONS(4, 4, quad, integer, point) QUAD_FACTORS);
    use_shader(s, BILINEAR_DOMAIN_SHADER(quad));
    s->desc.mesh.instances = 3;
    draw_with_factors(s, (float[]){2, 2, 2, 2, 2, 2}, 0);
    weft_vec4 last = {0};
    uint32_t found;
    weft_trace_desc trace = {{2, 1}, 0, &found, note_output, &last, .stage = WEFT_STAGE_VERTEX};
    assert_ok(weft_trace_draw(&s->desc, &trace, &error));
    assert_int_equal(found, 1);
    assert_exactly(last.f[0], square[2].value[0]);
    trace = (weft_trace_desc){{0, 8}, 2, &found, note_output, &last, .stage = WEFT_STAGE_DOMAIN};
    assert_ok(weft_trace_draw(&s->desc, &trace, &error));
    assert_int_equal(found, 3);
    assert_memory_equal(&last, ((float[]){0.5f, 0.5f, 0, 0}), sizeof last);
    assert_int_equal(counts.primitives_written[0], 3 * 3 * 9);
    close_scene(s);
}

static void cancel(void *context, double done) {
    (void)done;
    weft_context_cancel(context);
}

static void billions_of_patches_can_be_cancelled(void **state) {
    (void)state;
    scene *s = open_patch_scene(NULL, 1);
    use_shader(s, HULL_DECLARATIONS(4, 4, quad, integer, point) QUAD_FACTORS);
    use_shader(s, BILINEAR_DOMAIN_SHADER(quad));
    s->desc.mesh.instances = UINT32_MAX;
    s->desc.progress = cancel;
    s->desc.user = s->context;
    assert_int_equal(weft_draw(&s->desc, NULL), WEFT_ERROR_CANCELLED);
    close_scene(s);
}

static void bad_state_is_refused_with_its_rule(void **state) {
    (void)state;
    static const char *const hulls[][2] = {
        {HULL_DECLARATIONS(4, 4, quad, integer, line) QUAD_FACTORS, "into lines"},
        {HULL_DECLARATIONS(4, 4, isoline, pow2, triangle_cw) LINE_FACTORS, "into triangles"},
        {HULL_DECLARATIONS(4, 3, quad, integer, point) QUAD_FACTORS, "§10.6"},
        {HULL_DECLARATIONS(4, 0, quad, integer, point) QUAD_FACTORS, "the hull shader gives 0"},
        {HULL_DECLARATIONS(4, 4, quad, integer, point) TRIANGLE_FACTORS, "0 of its domain's 6"},
        {HULL_DECLARATIONS(4, 4, tri, integer, point) TRIANGLE_FACTORS, "the same domain"},
        {HULL_DECLARATIONS(3, 3, quad, integer, point) QUAD_FACTORS, "patches of 3"},
        {"hs_5_0\nhs_decls\n", "must declare the tessellator's"}};
    scene *s = open_patch_scene(NULL, 0);
    use_shader(s, BILINEAR_DOMAIN_SHADER(quad));
    REFUSED((void)0, "both a hull and a domain shader");
    for (size_t i = 0; i < COUNT_OF(hulls); i++) {
        use_shader(s, hulls[i][0]);
        REFUSED((void)0, hulls[i][1]);
    }
    use_shader(s, HULL_DECLARATIONS(4, 4, quad, integer, point) QUAD_FACTORS);
    REFUSED(d.mesh.topology = WEFT_TOPOLOGY_LINE_LIST_ADJ, "needs a patch topology");
    REFUSED(d.mesh.topology = WEFT_TOPOLOGY_PATCH_LIST(33), "not a topology");
    REFUSED(d.vertex.shader = NULL, "needs a vertex shader");
    REFUSED(d.domain = d.hull, "given as the domain shader");
    use_shader(s, first_corners);
    REFUSED((void)0, "the tessellator's have 1");
    close_scene(s);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_quad_has_the_triangles_that_windows_gives),
        cmocka_unit_test(every_pixel_is_covered_once),
        cmocka_unit_test(phases_hand_their_outputs_on),
        cmocka_unit_test(patches_stay_in_order_over_many_rounds),
        cmocka_unit_test(patches_reach_a_geometry_shader_or_stream_output),
        cmocka_unit_test(a_traced_draw_has_the_same_effects),
        cmocka_unit_test(billions_of_patches_can_be_cancelled),
        cmocka_unit_test(bad_state_is_refused_with_its_rule),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
