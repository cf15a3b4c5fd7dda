/* No index reaches outside its resource, however it wraps when it is scaled.
 *
 * Each view shows the middle of its texture. Texels inside hold INSIDE and the rest OUTSIDE, so a
 * stray read shows in the result and a stray write in the memory. */
#include <stdio.h>

#include "support/shader.h"

enum {
    INSIDE = 0x40e00000,
    OUTSIDE = 0x41100000,
    THIRD = 16,
    SLOTS = 8,
    UAVS = 4,
    VIEWS = SLOTS + UAVS
};

/* As integers, all are past the ends. As floats they are tiny, huge, infinite and NaN. */
static const uint32_t wild[] = {
    0x00000100, 0x00001000, 0x00010000, 0x01000000, 0x08000000, 0x10000000, 0x20000000, 0x40000000,
    0x4f000000, 0x55555558, 0x7f7fffff, 0x7f800000, 0x7fc00000, 0x7ffffffc, 0x7fffffff, 0x80000000,
    0x80000004, 0xc0000000, 0xcf000000, 0xff800000, 0xffff0000, 0xffffff00, 0xfffffff0, 0xffffffff};

/* Row n describes t# n. The first rows also describe u1 and up, which have textures of their own.
 */
static const struct slot {
    weft_texture_desc texture;
    weft_view_desc view;
} slots[SLOTS] = {
    {{WEFT_SHAPE_BUFFER, .width = 12 * THIRD}, {.first_element = THIRD, .elements = THIRD}},
    {{WEFT_SHAPE_BUFFER, .width = 12 * THIRD}, {.first_element = 4, .elements = 4, .stride = 16}},
    {{WEFT_SHAPE_BUFFER, .width = 12 * THIRD},
     {.format = WEFT_FORMAT_R32_UINT, .first_element = THIRD, .elements = THIRD}},
    {{WEFT_SHAPE_2D_ARRAY, WEFT_FORMAT_R32_UINT, 4, 4, .slices = 3},
     {.first_slice = 1, .slices = 1}},
    {{WEFT_SHAPE_2D_ARRAY, WEFT_FORMAT_R32_FLOAT, 4, 4, .slices = 3},
     {.first_slice = 1, .slices = 1}},
    {{WEFT_SHAPE_2DMS_ARRAY, WEFT_FORMAT_R32_FLOAT, 2, 2, .slices = 3, .samples = 4},
     {.first_slice = 1, .slices = 1}},
    {{WEFT_SHAPE_CUBE_ARRAY, WEFT_FORMAT_R32_FLOAT, 2, 2, .slices = 18},
     {.first_slice = 6, .slices = 6}},
    {{WEFT_SHAPE_1D_ARRAY, WEFT_FORMAT_R32_FLOAT, 5, .slices = 3}, {.first_slice = 1, .slices = 1}},
};

#define FLOAT4 " (float,float,float,float) "
#define UINT4 " (uint,uint,uint,uint) "
static const char declarations[] =
    "ps_5_0\n dcl_immediateConstantBuffer { { 7.0, 7.0, 7.0, 7.0} }\n"
    "dcl_constantbuffer cb0[1], dynamicIndexed\n dcl_sampler s0, mode_default\n"
    "dcl_resource_raw t0\n dcl_resource_structured t1, 16\n dcl_resource_buffer" UINT4 "t2\n"
    "dcl_resource_texture2darray" UINT4 "t3\n dcl_resource_texture2darray" FLOAT4 "t4\n"
    "dcl_resource_texture2dmsarray(4)" FLOAT4 "t5\n dcl_resource_texturecubearray" FLOAT4 "t6\n"
    "dcl_resource_texture1darray" FLOAT4 "t7\n"
    "dcl_uav_raw u1\n dcl_uav_structured u2, 16\n dcl_uav_typed_buffer" UINT4 "u3\n"
    "dcl_uav_typed_texture2darray" UINT4 "u4\n dcl_input_ps constant v0.x\n"
    "dcl_input_ps constant v1.x\n dcl_indexrange v0.x 2\n dcl_output o0.x\n dcl_temps 2\n"
    "dcl_indexableTemp x0[2], 4\n dcl_indexableTemp x1[2], 4\n";

/* The wild value is in r0.x, and the rest of r0 is 0. Each leaves its result in r1.x. */
static const struct {
    const char *code;
    uint32_t expected;
} cases[] = {
    {"mov r1.x, cb0[r0.x + 0].x", 0},
    {"mov r1.x, icb[r0.x + 0].x", 0},
    {"mov r1.x, v[r0.x + 0].x", 0},
    {"mov x0[0].x, l(1)\n mov x0[1].x, l(1)\n mov r1.x, x1[r0.x + 0].x", 0},
    {"mov x1[r0.x + 0].xyzw, l(1, 1, 1, 1)\n or r1.x, x0[r0.y + 1].x, x1[r0.y + 0].x", 0},
    {"ld_raw r1.x, r0.x, t0.xxxx", 0},
    {"ld_raw r1.x, r0.x, u1.xxxx", 0},
    {"ld_structured r1.x, r0.x, l(0), t1.wwww", 0},
    {"ld_structured r1.x, l(1), r0.x, t1.xxxx", 0},
    {"ld_structured r1.x, r0.x, r0.x, u2.xxxx", 0},
    {"ld r1.x, r0.xxxx, t2.xxxx", 0},
    {"ld r1.x, r0.xyyy, t3.xxxx", 0},
    {"ld r1.x, r0.yxyy, t3.xxxx", 0},
    {"ld r1.x, r0.yyxy, t3.xxxx", 0},
    {"ld r1.x, r0.yyyx, t3.xxxx", 0},
    {"ld_aoffimmi(-8,7,0) r1.x, r0.xxyy, t4.xxxx", 0},
    {"ldms r1.x, r0.yyyy, t5.xxxx, r0.x", 0},
    {"ldms r1.x, r0.yyxy, t5.xxxx, l(0)", 0},
    {"samplepos r1.x, t5.xxxx, r0.x", 0},
    {"resinfo_uint r1.x, r0.x, t4.xxxx", 0},
    {"ld_uav_typed r1.x, r0.xxxx, u3.xxxx", 0},
    {"ld_uav_typed r1.x, r0.yxyy, u4.xxxx", 0},
    {"sample r1.x, r0.xxxx, t4.xxxx, s0", INSIDE},
    {"sample_aoffimmi(7,-8,0) r1.x, r0.xyxx, t4.xxxx, s0", INSIDE},
    {"sample_b r1.x, r0.yxyy, t4.xxxx, s0, r0.x", INSIDE},
    {"sample_l r1.x, r0.xxxx, t7.xxxx, s0, r0.x", INSIDE},
    {"sample_d r1.x, r0.yyyy, t4.xxxx, s0, r0.xyyy, r0.yyyy", INSIDE},
    {"sample r1.x, r0.xxxx, t6.xxxx, s0", INSIDE},
    {"sample_d r1.x, r0.yxyx, t6.xxxx, s0, r0.xxxx, r0.xyxy", INSIDE},
    {"gather4 r1.x, r0.xyxx, t6.xxxx, s0.x", INSIDE},
    {"gather4_po r1.x, r0.yyyy, r0.xxxx, t4.xxxx, s0.x", INSIDE},
    {"store_raw u1.x, r0.x, l(1)", 0},
    {"store_structured u2.xyzw, r0.x, l(0), l(1, 1, 1, 1)", 0},
    {"store_structured u2.x, l(1), r0.x, l(1)", 0},
    {"store_uav_typed u3.xyzw, r0.xxxx, l(1, 1, 1, 1)", 0},
    {"store_uav_typed u4.xyzw, r0.xyyy, l(1, 1, 1, 1)", 0},
    {"store_uav_typed u4.xyzw, r0.yxyy, l(1, 1, 1, 1)", 0},
    {"store_uav_typed u4.xyzw, r0.yyxy, l(1, 1, 1, 1)", 0},
    {"imm_atomic_iadd r1.x, u1, r0.x, l(1)", 0},
    {"imm_atomic_exch r1.x, u2, r0.xyxx, l(1)", 0},
    {"imm_atomic_exch r1.x, u2, r0.yxxx, l(1)", 0},
    {"atomic_xor u3, r0.x, l(1)", 0},
    {"atomic_xor u4, r0.yyxx, l(1)", 0},
};

typedef struct scene {
    weft_context *context;
    weft_bindings *bindings;
    weft_texture *textures[VIEWS];
    weft_view *views[VIEWS];
} scene;

/* Fills the texture, or else checks that it is still as it was filled. */
static void visit_words(weft_texture *texture, bool fill, const char *code) {
    const weft_texture_desc *desc = weft_texture_describe(texture);
    uint32_t planes = desc->slices * desc->samples;
    uint32_t words = desc->shape == WEFT_SHAPE_BUFFER ? desc->width / 4 : desc->width;
    for (uint32_t n = 0, count = planes * desc->height * words; n < count; n++) {
        weft_surface surface;
        assert_ok(weft_texture_surface(texture, 0, n / words / desc->height, &surface, &error));
        uint32_t *word =
            (uint32_t *)surface.data + n / words % desc->height * surface.row_pitch / 4 + n % words;
        uint32_t expected = 3 * n / count == 1 ? INSIDE : OUTSIDE;
        if (fill)
            *word = expected;
        else if (*word != expected)
            fail_test("%s changed word %u", code, n);
    }
}

static scene open_scene(const weft_context_desc *settings) {
    scene s = {open_context(settings)};
    assert_ok(weft_bindings_create(s.context, &s.bindings, &error));
    for (uint32_t n = 0; n < VIEWS; n++) {
        assert_ok(
            weft_texture_create(s.context, &slots[n % SLOTS].texture, &s.textures[n], &error));
        visit_words(s.textures[n], true, NULL);
        assert_ok(weft_view_create(s.textures[n], &slots[n % SLOTS].view, &s.views[n], &error));
        if (n < SLOTS)
            assert_ok(weft_bind_texture(s.bindings, n, s.views[n], &error));
        else
            assert_ok(weft_bind_uav(s.bindings, n - SLOTS + 1, s.views[n], NULL, &error));
    }
    return s;
}

static void close_scene(scene *s) {
    weft_bindings_destroy(s->bindings);
    for (uint32_t n = 0; n < VIEWS; n++) {
        weft_view_destroy(s->views[n]);
        weft_texture_destroy(s->textures[n]);
    }
    close_context(s->context);
}

/* `source` is v0.x, which differs between lanes, or cb0[0].x, which does not. */
static void check_case(const scene *s, size_t index, const char *source) {
    char listing[sizeof declarations + 200];
    snprintf(listing, sizeof listing, "%s mov r0.x, %s\n %s\n mov o0.x, r1.x", declarations, source,
             cases[index].code);
    weft_shader *shader = load_listing(s->context, listing);
    weft_vec4 inputs[COUNT_OF(wild)][2] = {0}, outputs[COUNT_OF(wild)];
    for (size_t n = 0; n < COUNT_OF(wild); n++)
        inputs[n][0].u[0] = inputs[n][1].u[0] = wild[n];
    for (size_t round = 0; round < COUNT_OF(wild); round++) {
        weft_sampler sampler = {round % 3 == 2 ? WEFT_FILTER_ANISOTROPIC
                                               : round % 3 * WEFT_FILTER_LINEAR};
        sampler.address[0] = sampler.address[1] = WEFT_ADDRESS_WRAP + round / 3 % 3;
        assert_ok(weft_bind_sampler(s->bindings, 0, &sampler, &error));
        assert_ok(weft_bind_constants(s->bindings, 0, 0, &wild[round], sizeof *wild, &error));
        weft_invoke_desc desc = {{shader, s->bindings}, COUNT_OF(wild), *inputs, outputs};
        assert_ok(weft_invoke(&desc, &error));
        for (size_t n = 0; n < COUNT_OF(wild); n++)
            /* Filtering may round the last bits. */
            if (outputs[n].u[0] - cases[index].expected + 4 > 8 ||
                (!cases[index].expected && outputs[n].u[0]))
                fail_test("%s gives %#x for %s = %#x", cases[index].code, outputs[n].u[0], source,
                          wild[*source == 'v' ? n : round]);
    }
    for (uint32_t n = 0; n < VIEWS; n++)
        visit_words(s->textures[n], false, cases[index].code);
    weft_shader_destroy(shader);
}

static void resources_and_registers(void **state) {
    (void)state;
    weft_context_desc settings;
    for (uint32_t i = 0; executor_settings(i, &settings); i++) {
        scene s = open_scene(&settings);
        for (size_t n = 0; n < 2 * COUNT_OF(cases); n++)
            check_case(&s, n / 2, n % 2 ? "v0.x" : "cb0[0].x");
        close_scene(&s);
    }
}

/* Several groups share a batch, so a stray store would land in a neighbour's memory. Whatever a
 * thread reads wrongly goes to u1. */
static void shared_memory(void **state) {
    (void)state;
    weft_context_desc settings;
    for (uint32_t i = 0; executor_settings(i, &settings); i++) {
        scene s = open_scene(&settings);
        weft_shader *shader = load_listing(
            s.context,
            "cs_5_0\n dcl_constantbuffer cb0[1], immediateIndexed\n dcl_uav_raw u1\n dcl_temps 2\n"
            "dcl_tgsm_raw g0, 16\n dcl_tgsm_structured g1, 16, 1\n dcl_thread_group 1, 1, 1\n"
            "store_raw g0.xyzw, l(0), l(0, 0, 0, 0)\n store_structured g1.xyzw, l(0), l(0), l(0, "
            "0, 0, 0)\n"
            "store_raw g0.x, cb0[0].x, l(1)\n store_structured g1.x, cb0[0].x, l(0), l(1)\n"
            "store_structured g1.x, l(0), cb0[0].x, l(1)\n atomic_or g0, cb0[0].x, l(1)\n "
            "sync_g_t\n"
            "ld_raw r0.xyzw, l(0), g0.xyzw\n ld_structured r1.xyzw, l(0), l(0), g1.xyzw\n"
            "or r0.xyzw, r0.xyzw, r1.xyzw\n or r0.xy, r0.xyxx, r0.zwzz\n ld_raw r1.x, cb0[0].x, "
            "g0.xxxx\n"
            "or r0.x, r0.x, r0.y\n or r0.x, r0.x, r1.x\n atomic_or u1, l(0), r0.x");
        for (size_t n = 0; n < COUNT_OF(wild); n++) {
            assert_ok(weft_bind_constants(s.bindings, 0, 0, &wild[n], sizeof *wild, &error));
            assert_ok(
                weft_dispatch(&(weft_dispatch_desc){{shader, s.bindings}, {300, 1, 1}}, &error));
        }
        visit_words(s.textures[SLOTS], false, "shared memory");
        weft_shader_destroy(shader);
        close_scene(&s);
    }
}

/* a0 comes from a float. Outside the constants, a read gives zero. */
static void direct3d9_constants(void **state) {
    (void)state;
    static const float addresses[] = {-1,        -3e9f,         -2147483648.0f, 4096, 65536,
                                      268435456, 2147483648.0f, 4294967296.0f,  3e38f};
    weft_context_desc settings;
    for (uint32_t i = 0; executor_settings(i, &settings); i++) {
        scene s = open_scene(&settings);
        weft_shader *shader =
            load_listing(s.context, "vs_3_0\n def c0, 7, 7, 7, 7\n dcl_position v0\n"
                                    "dcl_position o0\n mova a0.x, v0.x\n mov o0, c[a0.x]");
        for (size_t n = 0; n <= COUNT_OF(addresses); n++) {
            weft_vec4 input = {{n ? addresses[n - 1] : 0}}, output;
            assert_ok(
                weft_invoke(&(weft_invoke_desc){{shader, s.bindings}, 1, &input, &output}, &error));
            assert_int_equal(output.u[0], n ? 0 : INSIDE);
        }
        weft_shader_destroy(shader);
        close_scene(&s);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(resources_and_registers),
                                       cmocka_unit_test(shared_memory),
                                       cmocka_unit_test(direct3d9_constants)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
