/* Model 5.1: register spaces, and ranges whose slots each lane chooses. */
#include "sm4/cases.h"

#define FLOAT4 "(float,float,float,float) "

enum { SPACE = 7, FIRST = 1000, BOUND = 70, LANES = 1022 };

/* Runs of one slot, then of a few, then a different one in each lane; some are not bound. */
static uint32_t index_of(uint32_t lane) {
    return lane < 300 ? 3 : lane < 600 ? lane / 6 % 3 : lane * 37 % (BOUND + 5) - 2;
}

static void run_indices(weft_program program, weft_vec4 outputs[LANES]) {
    static weft_vec4 inputs[LANES];
    for (uint32_t lane = 0; lane < LANES; lane++)
        inputs[lane] = WORDS(index_of(lane), lane);
    invoke(program, LANES, inputs, outputs);
}

/* Two texels, 10n and 10n + 1, with a second mip of -n. */
static weft_view *numbered_texture(runner *r, uint32_t n) {
    resource made =
        make_resource(r, (weft_texture_desc){.format = WEFT_FORMAT_R32_FLOAT, 2, 1, .mips = 2},
                      (weft_view_desc){0});
    const float mips[2][2] = {{10.0f * (float)n, 10.0f * (float)n + 1}, {-(float)n}};
    for (uint32_t mip = 0; mip < 2; mip++) {
        weft_surface surface;
        assert_ok(weft_texture_surface(r->textures[r->view_count - 1], mip, 0, &surface, &error));
        memcpy(surface.data, mips[mip], surface.width * sizeof(float));
    }
    return made.view;
}

static void bind_numbered_textures(runner *r) {
    for (uint32_t n = 0; n < BOUND; n++)
        assert_ok(weft_bind_texture_in_space(r->bindings, SPACE, FIRST + n,
                                             numbered_texture(r, n + 1), &error));
    /* Before the range, and in another space. */
    weft_view *stray = numbered_texture(r, 999);
    assert_ok(weft_bind_texture_in_space(r->bindings, SPACE, FIRST - 1, stray, &error));
    assert_ok(weft_bind_texture_in_space(r->bindings, SPACE + 1, FIRST + BOUND, stray, &error));
    const weft_sampler samplers[] = {{WEFT_FILTER_POINT, {WEFT_ADDRESS_WRAP}},
                                     {WEFT_FILTER_POINT, {WEFT_ADDRESS_CLAMP}}};
    for (uint32_t n = 0; n < 2; n++)
        assert_ok(weft_bind_sampler_in_space(r->bindings, 1, 20 + n, &samplers[n], &error));
}

void lanes_choose_textures_and_samplers(void **state) {
    (void)state;
    static weft_vec4 out[LANES];
    FOR_EACH_EXECUTOR (r) {
        bind_numbered_textures(r);
        run_indices(load_program(r,
                                 "vs_5_1\n dcl_sampler S0[20:21], mode_default, space=1\n"
                                 "dcl_resource_texture2d " FLOAT4 "T0[1000:*], space=7\n"
                                 "dcl_input v0.xy\n dcl_output o0.xyz\n dcl_temps 1\n"
                                 "mov r0.x, v0.x\n udiv null, r0.y, v0.y, l(3)\n"
                                 "sample_l o0.x, l(1.25, 0, 0, 0), T0[r0.x + 1000].xxxx, "
                                 "S0[r0.y + 20], l(0)\n"
                                 "ld o0.y, l(1, 0, 0, 0), T0[1005].xxxx\n"
                                 "if_nz r0.y\n resinfo o0.z, l(0), T0[r0.x + 1000].xxxx\n endif"),
                    out);
        for (uint32_t lane = 0; lane < LANES; lane++) {
            bool is_bound = index_of(lane) < BOUND;
            /* 1.25 wraps to the first texel and clamps to the second; s22 is outside its range. */
            uint32_t sampled = is_bound && lane % 3 < 2 ? 10 * (index_of(lane) + 1) + lane % 3 : 0;
            expect_register("a range of textures", out[lane],
                            FLOATS((float)sampled, 61, is_bound && lane % 3 ? 2 : 0));
        }
    }
}

/* The quads whose u moves by a whole texture read the second mip, whatever slot each pixel has. */
void derivatives_cross_slots(void **state) {
    (void)state;
    static weft_vec4 in[LANES + 2], out[LANES + 2];
    for (uint32_t lane = 0; lane < COUNT_OF(in); lane++) {
        in[lane] = FLOATS(lane / 4 % 2 ? (float)(lane % 2) : 0.25f);
        in[lane].u[1] = index_of(lane);
    }
    FOR_EACH_EXECUTOR (r) {
        bind_numbered_textures(r);
        invoke(load_program(r, "ps_5_1\n dcl_sampler S0[20:20], mode_default, space=1\n"
                               "dcl_resource_texture2d " FLOAT4 "T0[1000:1059], space=7\n"
                               "dcl_input_ps constant v0.xy\n dcl_output o0.x\n dcl_temps 1\n"
                               "mov r0.x, v0.y\n"
                               "sample o0.x, v0.xxxx, T0[r0.x + 1000].xxxx, S0[20]"),
               COUNT_OF(in), in, out);
        for (uint32_t lane = 0; lane < COUNT_OF(in); lane++) {
            float n = (float)index_of(lane) + 1;
            float expected = index_of(lane) >= 60 ? 0 : lane / 4 % 2 ? -n : 10 * n;
            expect_register("a quad of several slots", FLOATS(out[lane].f[0]), FLOATS(expected));
        }
    }
}

void lanes_choose_constant_buffers(void **state) {
    (void)state;
    static weft_vec4 out[LANES];
    FOR_EACH_EXECUTOR (r) {
        for (uint32_t n = 0; n < BOUND + 5; n++) {
            const uint32_t words[] = {n + 100, 0, 0, 0, n + 200};
            assert_ok(weft_bind_constants_in_space(r->bindings, SPACE, FIRST + n, 0, words,
                                                   sizeof words, &error));
        }
        assert_ok(weft_bind_constants(r->bindings, 0, 0, &(uint32_t){9}, 4, &error));
        assert_ok(weft_bind_constants_in_space(r->bindings, 1, 0, 0, &(uint32_t){4}, 4, &error));
        run_indices(load_program(r,
                                 "vs_5_1\n"
                                 "dcl_constantbuffer CB0[1000:1069][2], dynamicIndexed, space=7\n"
                                 "dcl_constantbuffer CB1[0:0][1], immediateIndexed, space=1\n"
                                 "dcl_input v0.xy\n dcl_output o0.xyzw\n dcl_temps 1\n"
                                 "mov r0.x, v0.x\n and r0.y, v0.y, l(1)\n mov r0.z, CB1[0][0].x\n"
                                 "mov o0.x, CB0[r0.x + 1000][r0.y].x\n"
                                 "mov o0.y, CB0[r0.z + 1000][1].x\n"
                                 "mov o0.z, CB0[1002][0].x\n mov o0.w, CB0[1070][0].x"),
                    out);
        for (uint32_t lane = 0; lane < LANES; lane++) {
            uint32_t n = index_of(lane);
            expect_register("a range of buffers", out[lane],
                            WORDS(n < BOUND ? n + 100 + 100 * (lane % 2) : 0, 204, 102, 0));
        }
    }
}

/* Each thread stores its number, adds to a sum and takes from the counter of the u# it chooses. */
#define UAV_RANGES                                                      \
    "cs_5_1\n dcl_uav_structured_opc U0[100:*], 4, space=1\n"           \
    "dcl_uav_typed_texture2d (uint,uint,uint,uint) U1[0:3], space=2\n"  \
    "dcl_input vThreadID.x\n dcl_temps 1\n dcl_thread_group 10, 1, 1\n" \
    "udiv r0.y, r0.x, vThreadID.x, l(6)\n"

void lanes_choose_uavs(void **state) {
    (void)state;
    enum { THREADS = 640, UAVS = 5, EACH = THREADS / (UAVS + 1) + 1 };
    FOR_EACH_EXECUTOR (r) {
        resource buffers[UAVS], images[UAVS];
        uint32_t counters[UAVS] = {0};
        for (uint32_t n = 0; n < UAVS; n++) {
            buffers[n] = make_buffer(r, NULL, EACH, 4);
            images[n] = make_resource(r, (weft_texture_desc){.format = WEFT_FORMAT_R32_UINT, 1, 1},
                                      (weft_view_desc){0});
            assert_ok(weft_bind_uav_in_space(r->bindings, 1, 100 + n, buffers[n].view, &counters[n],
                                             &error));
            assert_ok(weft_bind_uav_in_space(r->bindings, 2, n, images[n].view, NULL, &error));
        }
        /* The loads have a dispatch of their own: a vector's idle lanes load too, and would race
         * with other groups' stores for values that they then drop. */
        dispatch(load_program(r, UAV_RANGES
                              "store_structured U0[r0.x + 100].x, r0.y, l(0), vThreadID.x"),
                 THREADS / 10);
        dispatch(load_program(r, UAV_RANGES "ld_structured r0.z, r0.y, l(0), U0[r0.x + 100].xxxx\n"
                                            "atomic_iadd U1[r0.x + 0], l(0, 0, 0, 0), r0.z\n"
                                            "imm_atomic_alloc r0.w, U0[r0.x + 100]"),
                 THREADS / 10);
        for (uint32_t n = 0; n < UAVS; n++) {
            uint32_t sum = 0, count = 0;
            for (uint32_t thread = n; thread < THREADS; thread += UAVS + 1, count++) {
                assert_int_equal(buffers[n].words[count], thread);
                sum += thread;
            }
            assert_int_equal(counters[n], count);
            assert_int_equal(images[n].words[0], n < 4 ? sum : 0);
        }
    }
}
