#include <stdio.h>

#include "format/format.h"
#include "sm4/cases.h"

#define THREADS                                                                            \
    "cs_5_0\n dcl_input vThreadID.x\n dcl_input vThreadIDInGroupFlattened\n dcl_temps 3\n" \
    "dcl_thread_group %u, 1, 1\n"

/* Views into the middle of a buffer, so that a stray store shows on either side. */
void stores_stay_in_their_buffer(void **state) {
    (void)state;
    const struct {
        const char *code;
        uint32_t stride, expected[6];
    } cases[] = {
        {"store_raw u0.x, r0.y, r0.x", 0, {0, 1, 2, 3, 4, 5}},
        {"store_raw u0.xyzw, l(16), l(7, 8, 9, 10)", 0, {0, 0, 0, 0, 7, 8}},
        {"store_raw u0.xy, l(-4), l(7, 8, 0, 0)", 0, {0}},
        {"store_raw u0.x, l(4), r0.x", 0, {0, 63}},
        {"store_structured u0.x, r0.x, l(4), r0.y", 8, {0, 0, 0, 4, 0, 8}},
        {"store_structured u0.xyz, l(1), l(4), l(7, 8, 9, 0)", 8, {0, 0, 0, 7, 0, 0}},
        {"store_structured u0.x, l(0x80000000), l(0), l(7)", 8, {0}},
        {"store_structured u0.x, l(0), r0.y, r0.w", 8, {1, 2}},
        {"store_raw u0.x, l(0), l(5)\n ld_raw r1.x, l(0), u0.xxxx\n store_raw u0.x, l(0), l(6)\n"
         "ld_raw r1.y, l(0), u0.xxxx\n bufinfo r1.z, u0.xxxx\n store_raw u0.xyz, l(8), r1.xyzx",
         0,
         {6, 0, 5, 6, 24}},
        {"store_raw u1.x, l(0), l(7)\n imm_atomic_iadd r1.x, u1, l(0), l(1)\n"
         "store_raw u0.x, l(0), r1.x",
         0,
         {0}},
    };
    FOR_EACH_EXECUTOR (r) {
        for (size_t n = 0; n < COUNT_OF(cases); n++) {
            uint32_t stride = cases[n].stride, size = stride ? stride : 4, expected[64] = {0};
            weft_view_desc middle = {
                .first_element = 16 / size, .elements = 24 / size, .stride = stride};
            resource buffer = make_resource(
                r, (weft_texture_desc){WEFT_SHAPE_BUFFER, .width = sizeof expected}, middle);
            bind_uav(r, 0, buffer);
            dispatch(load_program(r,
                                  THREADS "%s\n dcl_uav_raw u1\n"
                                          "imad r0.xyzw, vThreadID.xxxx, l(1, 4, 0, 1), "
                                          "l(0, 0, 0, 1)\n %s",
                                  64, stride ? "dcl_uav_structured u0, 8" : "dcl_uav_raw u0",
                                  cases[n].code),
                     1);
            memcpy(expected + 4, cases[n].expected, sizeof cases[n].expected);
            assert_memory_equal(buffer.words, expected, sizeof expected);
        }
    }
}

/* Each thread stores its number, then loads that of thread (index * stride + shift) ^ flip. */
static void check_exchange(runner *r, uint32_t size, uint32_t stride, uint32_t shift,
                           uint32_t flip) {
    enum { GROUPS = 7 };
    resource out = make_buffer(r, NULL, 4 * size * GROUPS, 16);
    bind_uav(r, 0, out);
    dispatch(load_program(r,
                          THREADS "dcl_uav_structured u0, 16\n dcl_tgsm_raw g0, %u\n"
                                  "dcl_tgsm_structured g1, 12, %u\n"
                                  "imad r0.xyz, vThreadID.xxxx, l(1, 2, 3, 0), l(1, 1, 1, 0)\n"
                                  "xor r1.x, vThreadIDInGroupFlattened.x, l(%u)\n"
                                  "store_structured g1.xy, r1.x, l(4), r0.xyxx\n"
                                  "ishl r1.y, r1.x, l(2)\n store_raw g0.x, r1.y, r0.z\n"
                                  "sync_g_t\n"
                                  "imad r1.x, vThreadIDInGroupFlattened.x, l(%u), l(%u)\n"
                                  "ld_structured r2.xyz, r1.x, l(4), g1.yxzx\n"
                                  "ishl r1.y, r1.x, l(2)\n ld_raw r2.w, r1.y, g0.xxxx\n"
                                  "store_structured u0.xyzw, vThreadID.x, l(0), r2.xyzw",
                          size, 4 * size, size, flip, stride, shift),
             GROUPS);
    for (uint32_t n = 0; n < size * GROUPS; n++) {
        uint32_t index = n % size * stride + shift, from = n / size * size + (index ^ flip);
        weft_vec4 actual, expected = WORDS(2 * from + 1, from + 1, 0, 3 * from + 1);
        memcpy(&actual, out.words + 4 * n, sizeof actual);
        expect_register("shared memory", actual, index < size ? expected : WORDS(0));
    }
}

void groups_share_memory_of_their_own(void **state) {
    (void)state;
    static const uint32_t sizes[] = {1, 7, 24, 64, 1000, 1024};
    FOR_EACH_EXECUTOR (r) {
        for (size_t n = 0; n < COUNT_OF(sizes); n++) {
            check_exchange(r, sizes[n], 1, 3, 0);
            check_exchange(r, sizes[n], 0, sizes[n] - 1, 0);
            check_exchange(r, sizes[n], 3, UINT32_MAX, 0);
        }
        check_exchange(r, 64, 1, 0, 4);
        check_exchange(r, 64, 1, 0, 21);
    }
}

typedef struct atomic_case {
    const char *silent, *answering; /* mnemonics */
    int32_t history[5];             /* the word at first, and after each thread */
} atomic_case;

static const struct atomic_memory {
    const char *declaration, *name, *address;
} atomic_memories[] = {
    {"dcl_uav_raw u1", "u1", "l(12)"},
    {"dcl_uav_structured u2, 8", "u2", "l(1, 4, 0, 0)"},
    {"dcl_uav_typed_texture2d (sint,sint,sint,sint) u3", "u3", "l(1, 1, 0, 0)"},
    {"dcl_tgsm_raw g0, 16", "g0", "l(12)"},
    {"dcl_tgsm_structured g0, 8, 2", "g0", "l(1, 4, 0, 0)"},
};

/* Four threads, with the values 6, -3, 12 and 5, work on one word. Comparisons expect 6. */
static void check_atomic(runner *r, const atomic_case *atomic, const struct atomic_memory *memory,
                         bool answers, const uint32_t *out) {
    char operands[40];
    snprintf(operands, sizeof operands, "%s, %s", memory->name, memory->address);
    dispatch(load_program(r,
                          THREADS "dcl_immediateConstantBuffer { { 6, 0, 0, 0}, { -3, 0, 0, 0},"
                                  " { 12, 0, 0, 0}, { 5, 0, 0, 0} }\n"
                                  "dcl_uav_structured u0, 8\n %s\n"
                                  "mov r0.x, vThreadID.x\n imm_atomic_exch r1.z, %s, l(%d)\n"
                                  "sync_uglobal_g_t\n %s %s%s, %sicb[r0.x + 0].x\n"
                                  "sync_uglobal_g_t\n imm_atomic_or r1.y, %s, l(0)\n"
                                  "store_structured u0.xy, r0.x, l(0), r1.xyxx",
                          4, memory->declaration, operands, atomic->history[0],
                          answers ? atomic->answering : atomic->silent, answers ? "r1.x, " : "",
                          operands, strstr(atomic->answering, "cmp") ? "l(6), " : "", operands),
             1);
    for (uint32_t n = 0; n < 4; n++)
        expect_register(atomic->answering, WORDS(out[2 * n], out[2 * n + 1]),
                        WORDS(answers ? atomic->history[n] : 0, atomic->history[4]));
}

void atomics_act_in_lane_order(void **state) {
    (void)state;
    static const atomic_case atomics[] = {
        {"atomic_and", "imm_atomic_and", {15, 6, 4, 4, 4}},
        {"atomic_or", "imm_atomic_or", {16, 22, -1, -1, -1}},
        {"atomic_xor", "imm_atomic_xor", {1, 7, -6, -10, -13}},
        {"atomic_iadd", "imm_atomic_iadd", {1, 7, 4, 16, 21}},
        {"atomic_imin", "imm_atomic_imin", {9, 6, -3, -3, -3}},
        {"atomic_imax", "imm_atomic_imax", {-9, 6, 6, 12, 12}},
        {"atomic_umin", "imm_atomic_umin", {9, 6, 6, 6, 5}},
        {"atomic_umax", "imm_atomic_umax", {1, 6, -3, -3, -3}},
        {"atomic_cmp_store", "imm_atomic_cmp_exch", {6, 6, -3, -3, -3}},
        {NULL, "imm_atomic_exch", {1, 6, -3, 12, 5}},
    };
    FOR_EACH_EXECUTOR (r) {
        resource out = make_buffer(r, NULL, 8, 8);
        weft_texture_desc image = {.format = WEFT_FORMAT_R32_SINT, .width = 2, .height = 2};
        const resource uavs[] = {make_buffer(r, NULL, 4, 0), make_buffer(r, NULL, 4, 8),
                                 make_resource(r, image, (weft_view_desc){0})};
        bind_uav(r, 0, out);
        for (uint32_t m = 0; m < COUNT_OF(uavs); m++)
            bind_uav(r, 1 + m, uavs[m]);
        for (size_t n = 0; n < COUNT_OF(atomics) * COUNT_OF(atomic_memories); n++) {
            const atomic_case *atomic = &atomics[n % COUNT_OF(atomics)];
            size_t m = n / COUNT_OF(atomics);
            check_atomic(r, atomic, &atomic_memories[m], true, out.words);
            if (atomic->silent)
                check_atomic(r, atomic, &atomic_memories[m], false, out.words);
            if (m < COUNT_OF(uavs))
                assert_memory_equal(uavs[m].words, ((int32_t[]){0, 0, 0, atomic->history[4]}), 16);
        }
    }
}

/* Two threads of every three take an element from the counter, on all workers at once. */
void atomics_and_counters_lose_nothing(void **state) {
    (void)state;
    enum { GROUP = 48, GROUPS = 300, TAKERS = GROUP * GROUPS / 3 * 2 };
    FOR_EACH_EXECUTOR (r) {
        resource taken = make_buffer(r, NULL, TAKERS, 4), total = make_buffer(r, NULL, 1, 0);
        uint32_t counter = 0;
        assert_ok(weft_bind_uav(r->bindings, 0, taken.view, &counter, &error));
        bind_uav(r, 1, total);
        for (uint32_t round = 1; round <= 2; round++) {
            dispatch(load_program(r,
                                  THREADS "dcl_uav_structured u0, 4\n dcl_uav_raw u1\n"
                                          "udiv null, r0.y, vThreadID.x, l(3)\n retc_z r0.y\n"
                                          "imm_atomic_%s r0.x, u0\n"
                                          "atomic_xor u0, r0.xzxx, l(%u)\n"
                                          "atomic_iadd u1, l(0), l(1)",
                                  GROUP, round == 1 ? "alloc" : "consume", round),
                     GROUPS);
            assert_int_equal(counter, round == 1 ? TAKERS : 0);
            assert_int_equal(total.words[0], round * TAKERS);
            for (uint32_t n = 0; n < TAKERS; n++)
                assert_int_equal(taken.words[n], round == 1 ? 1 : 3);
        }
    }
}

/* The scalar conversions, which tests/format checks against the specification, are the measure. */
static void check_format(runner *r, weft_program copy, const format_info *format, rng *random) {
    enum { TEXELS = 45, COUNT = TEXELS + 3 };
    weft_vec4 inputs[COUNT][2], outputs[COUNT];
    weft_texture_desc row = {.format = format->format, .width = TEXELS};
    resource target = make_resource(r, row, (weft_view_desc){0});
    bind_uav(r, 0, target);
    for (uint32_t n = 0; n < COUNT; n++) {
        inputs[n][0] = WORDS(n);
        for (uint32_t c = 0; c < 4; c++)
            inputs[n][1].u[c] = n % 3 == 0   ? random_awkward_bits(random)
                                : n % 3 == 1 ? float_bits(random_float(random, -1.1f, 1.1f))
                                             : random_below(random, 600) - 300;
    }
    invoke(copy, COUNT, inputs[0], outputs);
    for (uint32_t n = 0; n < COUNT; n++) {
        uint8_t texel[MAX_TEXEL_BYTES] = {0};
        if (n < TEXELS) {
            weft_pack_texel(format, inputs[n][1], texel);
            if (memcmp(texel, (uint8_t *)target.words + n * format->block_bytes,
                       format->block_bytes) != 0)
                fail_test("%s: texel %u is stored wrongly", format->name, n);
        }
        expect_register(format->name, outputs[n], weft_unpack_texel(format, texel));
    }
}

void typed_uavs_convert_every_format(void **state) {
    (void)state;
    rng random = {11};
    FOR_EACH_EXECUTOR (r) {
        weft_program copy = load_program(
            r,
            "vs_5_0\n dcl_uav_typed_texture2d (float,float,float,float) u0\n"
            "dcl_input v0.xy\n dcl_input v1.xyzw\n dcl_output o0.xyzw\n"
            "store_uav_typed u0.xyzw, v0.xyyy, v1.xyzw\n ld_uav_typed o0.xyzw, v0.xyyy, u0.xyzw");
        weft_vec4 from_empty_slot;
        invoke(copy, 1, (weft_vec4[]){WORDS(0), FLOATS(1, 1, 1, 1)}, &from_empty_slot);
        expect_register("an empty slot", from_empty_slot, WORDS(0));
        for (size_t n = 0; weft_format_at(n); n++)
            if (weft_format_at(n)->layout == LAYOUT_PLAIN)
                check_format(r, copy, weft_format_at(n), &random);
    }
}

/* Every address from 0 to 3 on three axes stores its own number, in a texture of 3, 3x2 or 3x2x2.
 * On an axis that the shape lacks, the last store wins. */
void typed_uavs_address_every_shape(void **state) {
    (void)state;
    static const struct {
        weft_texture_desc texture;
        uint32_t expected[12];
    } cases[] = {
        {{WEFT_SHAPE_BUFFER, .width = 12}, {60, 61, 62}},
        {{WEFT_SHAPE_1D, .width = 3}, {60, 61, 62}},
        {{WEFT_SHAPE_1D_ARRAY, .width = 3, .slices = 2}, {48, 49, 50, 52, 53, 54}},
        {{WEFT_SHAPE_2D, .width = 3, .height = 2}, {48, 49, 50, 52, 53, 54}},
        {{WEFT_SHAPE_2D_ARRAY, .width = 3, .height = 2, .slices = 2},
         {0, 1, 2, 4, 5, 6, 16, 17, 18, 20, 21, 22}},
        {{WEFT_SHAPE_3D, .width = 3, .height = 2, .depth = 2},
         {0, 1, 2, 4, 5, 6, 16, 17, 18, 20, 21, 22}},
    };
    FOR_EACH_EXECUTOR (r) {
        for (size_t n = 0; n < COUNT_OF(cases); n++) {
            weft_texture_desc texture = cases[n].texture;
            texture.format = WEFT_FORMAT_R32_UINT;
            resource target = make_resource(r, texture, (weft_view_desc){0});
            bind_uav(r, 0, target);
            dispatch(load_program(r,
                                  THREADS "dcl_uav_typed_%s (uint,uint,uint,uint) u0\n"
                                          "ubfe r0.xyzw, l(2, 2, 2, 2), l(0, 2, 4, 0), "
                                          "vThreadID.xxxx\n"
                                          "store_uav_typed u0.xyzw, r0.xyzw, vThreadID.xxxx",
                                  64, weft_shape_name(texture.shape)),
                     1);
            size_t texels = 3 * MAX(texture.height, 1) * MAX(MAX(texture.depth, texture.slices), 1);
            assert_memory_equal(target.words, cases[n].expected, 4 * texels);
        }
    }
}
