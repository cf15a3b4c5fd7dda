/* Each fast path of the kernels, alone: a scene that must reach it, checked against the reference
 * unit with the path on and off, on every instruction set that has it.
 *
 * `texture_fast_paths --bench [WORD]` times the scenes whose names have the word, both ways. */
#include <math.h>
#include <stdio.h>
#include <time.h>

#include "base/cpu.h"
#include "texture/plan.h"
#include "texture/profile.h"
#include "texture/random_fetch.h"
#include "texture/reference/reference.h"

enum {
    BLOCK_SIDE = 16,
    BLOCK_LANES = BLOCK_SIDE * BLOCK_SIDE,
    MOST_MEMBERS = 16,
    TEXTURE_SIDE = 256
};
enum { CHECKED_BLOCKS = 12, TIMED_BLOCKS = 64 };

#define ON(isa) (1u << WEFT_ISA_##isa)
#define ON_X86 (ON(AVX2) | ON(AVX512))

/* A block of pixels looks at a texture of random texels. Zero means a trilinear `sample` of 2D
 * RGBA8 that wraps, upright, on every instruction set. */
typedef struct scene {
    const char *name;
    fast_path path;
    float texels_per_pixel, degrees;
    weft_format format;
    weft_shape shape;
    weft_fetch_op op;
    uint32_t isas;
    weft_address address;
    bool is_point;
    float stretch;       /* along x, for an anisotropic filter */
    bool is_on_centres;  /* of texels */
    bool is_in_strips;   /* of 8x2 pixels, as a full-screen pass has its lanes */
    uint32_t offsets;    /* a square of so many a side */
    bool has_random_lod; /* for sample_l; otherwise it is 0.25 */
} scene;

#define FORMAT(name) .format = WEFT_FORMAT_##name
static const scene scenes[] = {
    {"quad LOD", PATH_QUAD_LOD, 1.4f, 30},
    {"quad LOD, anisotropic", PATH_QUAD_LOD, 1.2f, 30, .stretch = 4},
    {"quad LOD, biased", PATH_QUAD_LOD, 1.4f, 30, .op = WEFT_FETCH_SAMPLE_B},
    {"magnified", PATH_MAGNIFIED, 0.9f},
    {"magnified cube", PATH_MAGNIFIED_CUBE, 0.3f, 30, .shape = WEFT_SHAPE_CUBE},
    {"one face", PATH_ONE_FACE, 1.4f, 30, .shape = WEFT_SHAPE_CUBE},
    {"uniform LOD", PATH_UNIFORM, 0.9f, .op = WEFT_FETCH_SAMPLE_L},
    {"uniform, ld", PATH_UNIFORM, 1, .op = WEFT_FETCH_LD},
    {"any mips", PATH_ANY_MIPS, 1, 30, .op = WEFT_FETCH_SAMPLE_L, .has_random_lod = true},
    {"inside, mirrored", PATH_INSIDE, 0.9f, 30, FORMAT(R16G16_FLOAT),
     .address = WEFT_ADDRESS_MIRROR},
    {"one mip, mirrored", PATH_ONE_MIP, 1.4f, 30, .address = WEFT_ADDRESS_MIRROR},
    {"one mip, mirrored R16", PATH_ONE_MIP, 1.4f, 30, FORMAT(R16_UNORM),
     .address = WEFT_ADDRESS_MIRROR},
    {"one mip", PATH_ONE_MIP, 1.4f, 30},
    {"one mip, clamped", PATH_ONE_MIP, 1.4f, 30, .address = WEFT_ADDRESS_CLAMP},
    {"one mip, point", PATH_ONE_MIP, 0.9f, 30, .is_point = true},
    {"one mip, ld", PATH_ONE_MIP, 1, .op = WEFT_FETCH_LD},
    {"one mip, cube", PATH_ONE_MIP, 1.4f, 30, .shape = WEFT_SHAPE_CUBE},
    {"inside, volume", PATH_INSIDE, 0.3f, 30, .shape = WEFT_SHAPE_3D},
    {"shared", PATH_SHARED, 0.9f, 30, .offsets = 2},
    {"rows", PATH_ROWS, 0.9f, .isas = ON_X86},
    {"rows, ld", PATH_ROWS, 1, .op = WEFT_FETCH_LD, .isas = ON_X86},
    {"rows, R8", PATH_ROWS, 0.9f, FORMAT(R8_UNORM), .isas = ON_X86},
    {"rows, R16F", PATH_ROWS, 0.9f, FORMAT(R16_FLOAT), .isas = ON_X86},
    {"rows, RGBA16F", PATH_ROWS, 0.9f, FORMAT(R16G16B16A16_FLOAT), .isas = ON_X86},
    {"rows, RGBA32F", PATH_ROWS, 0.9f, FORMAT(R32G32B32A32_FLOAT), .isas = ON_X86},
    {"window", PATH_WINDOW, 1.4f, 30, .isas = ON(AVX512)},
    {"window, BC1", PATH_WINDOW, 1.4f, 200, FORMAT(BC1_UNORM), .isas = ON(AVX512)},
    {"window, R8", PATH_WINDOW, 1.4f, 30, FORMAT(R8_UNORM), .isas = ON(AVX512)},
    {"window, BC4", PATH_WINDOW, 1.4f, 120, FORMAT(BC4_UNORM), .isas = ON(AVX512)},
    {"window, BC5", PATH_WINDOW, 1.4f, 300, FORMAT(BC5_UNORM), .isas = ON(AVX512)},
    {"window, sRGB", PATH_WINDOW, 1.4f, 30, FORMAT(R8G8B8A8_UNORM_SRGB), .isas = ON(AVX512)},
    {"window, R32F", PATH_WINDOW, 1.4f, 30, FORMAT(R32_FLOAT), .isas = ON(AVX512)},
    {"window, gather", PATH_WINDOW, 1.4f, 30, .op = WEFT_FETCH_GATHER4, .offsets = 2,
     .isas = ON(AVX512)},
    {"seam", PATH_SEAM, 45, 30},
    {"seam, clamped", PATH_SEAM, 45, 30, .address = WEFT_ADDRESS_CLAMP},
    {"seam, any mips", PATH_SEAM, 45, 30, .op = WEFT_FETCH_SAMPLE_B},
    {"tiny mip", PATH_TINY_MIP, 90, 30},
    {"one texel", PATH_ONE_TEXEL, 600, 30},
    {"one texel, RGBA16F", PATH_ONE_TEXEL, 600, 30, FORMAT(R16G16B16A16_FLOAT), .offsets = 2},
    {"one fetch", PATH_ONE_FETCH, 0, .op = WEFT_FETCH_SAMPLE_L, .offsets = 2},
    {"outside", PATH_OUTSIDE, 40, .op = WEFT_FETCH_LD},
    {"class, RGBA8", PATH_CLASS, 1.9f, 45},
    {"class, sRGB", PATH_CLASS, 1.4f, 30, FORMAT(R8G8B8A8_UNORM_SRGB)},
    {"class, BC5", PATH_CLASS, 1.4f, 30, FORMAT(BC5_UNORM)},
    {"class, R8", PATH_CLASS, 1.4f, 30, FORMAT(R8_UNORM)},
    {"class, RGBA16F", PATH_CLASS, 1.4f, 30, FORMAT(R16G16B16A16_FLOAT)},
    {"class, R32F", PATH_CLASS, 1.4f, 30, FORMAT(R32_FLOAT)},
    {"comparison, D32", PATH_COMPARISON, 0.9f, 30, FORMAT(D32_FLOAT), .op = WEFT_FETCH_SAMPLE_C_LZ},
    {"comparison, D24", PATH_COMPARISON, 1.4f, 30, FORMAT(D24_UNORM_S8_UINT),
     .op = WEFT_FETCH_SAMPLE_C},
    {"comparison, D16", PATH_COMPARISON, 0.9f, 30, FORMAT(D16_UNORM), .op = WEFT_FETCH_SAMPLE_C_LZ},
    {"blur, R8", PATH_BLUR, 0.9f, FORMAT(R8_UNORM), .offsets = 3, .isas = ON_X86},
    {"blur, sRGB", PATH_BLUR, 0.9f, FORMAT(R8G8B8A8_UNORM_SRGB), .offsets = 3, .isas = ON_X86},
    {"blur, RGBA16F", PATH_BLUR, 0.9f, FORMAT(R16G16B16A16_FLOAT), .offsets = 3, .isas = ON_X86},
    {"blur, D32", PATH_BLUR, 1.4f, 30, FORMAT(D32_FLOAT), .op = WEFT_FETCH_SAMPLE_C_LZ,
     .offsets = 3},
    {"blur, D24", PATH_BLUR, 0.9f, FORMAT(D24_UNORM_S8_UINT), .op = WEFT_FETCH_SAMPLE_C_LZ,
     .offsets = 2},
    {"blur, D16", PATH_BLUR, 0.9f, 30, FORMAT(D16_UNORM), .op = WEFT_FETCH_SAMPLE_C_LZ,
     .offsets = 4},
    {"upright", PATH_UPRIGHT, 0.9f, .isas = ON_X86},
    {"upright, strips", PATH_UPRIGHT, 0.9f, .is_in_strips = true, .isas = ON_X86},
    {"upright, two mips", PATH_UPRIGHT, 1.02f, .isas = ON_X86},
    {"upright, offsets", PATH_UPRIGHT, 0.9f, FORMAT(B8G8R8A8_UNORM), .offsets = 3, .isas = ON_X86},
    {"turned", PATH_TURNED, 1.4f, 30, .isas = ON(AVX512)},
    {"turned, one mip", PATH_TURNED, 0.7f, 200, FORMAT(BC1_UNORM), .isas = ON(AVX512)},
    {"turned, strips", PATH_TURNED, 1.2f, 4, .is_in_strips = true, .isas = ON(AVX512)},
    {"turned, offsets", PATH_TURNED, 1.4f, 120, .offsets = 2, .isas = ON(AVX512)},
    {"turned, cube", PATH_TURNED, 1.4f, 30, .shape = WEFT_SHAPE_CUBE, .isas = ON(AVX512)},
    {"centres, sRGB", PATH_CENTRES, 1, FORMAT(R8G8B8A8_UNORM_SRGB), .is_on_centres = true},
    {"centres, RGBA16F", PATH_CENTRES, 1, FORMAT(R16G16B16A16_FLOAT), .is_on_centres = true},
    {"common offset", PATH_COMMON_OFFSET, 0.9f, 30, FORMAT(R32_FLOAT), .op = WEFT_FETCH_GATHER4_PO},
    {"float gather", PATH_FLOAT_GATHER, 0.9f, 30, FORMAT(R32_FLOAT), .op = WEFT_FETCH_GATHER4},
    {"float gather, compared", PATH_FLOAT_GATHER, 0.9f, 30, FORMAT(D32_FLOAT),
     .op = WEFT_FETCH_GATHER4_C, .offsets = 2},
    {"magnified sRGB", PATH_MAGNIFIED_SRGB, 0.6f, FORMAT(R8G8B8A8_UNORM_SRGB), .isas = ON(AVX2)},
};

typedef struct block {
    _Alignas(64) uint32_t operands[FETCH_OFFSET_V + 1][BLOCK_LANES];
} block;

/* A scene, ready to run. */
typedef struct stage {
    const scene *shown;
    viewed_texture texture;
    weft_sampler sampler;
    fetch_group group;
    block blocks[TIMED_BLOCKS];
    _Alignas(64) uint32_t results[4 * MOST_MEMBERS][BLOCK_LANES];
} stage;

static void fill_block(rng *random, const scene *shown, uint32_t side, block *filled) {
    float angle = shown->degrees * (float)M_PI / 180, scale = shown->texels_per_pixel / (float)side;
    float centre[3];
    for (uint32_t axis = 0; axis < 3; axis++)
        centre[axis] = random_float(random, 0.05f, 0.95f);
    for (uint32_t axis = 0; axis < 2 && shown->address == WEFT_ADDRESS_MIRROR; axis++)
        centre[axis] += (float)random_below(random, 6) - 3;
    for (uint32_t axis = 0; axis < 2 && shown->is_on_centres; axis++)
        centre[axis] = (floorf(centre[axis] * (float)side) + 0.5f) / (float)side;
    const uint32_t offsets[2] = {random_below(random, 64), random_below(random, 64)};
    for (uint32_t lane = 0; lane < BLOCK_LANES; lane++) {
        float x = pixel_of_lane(shown->is_in_strips, lane, 0) * scale * MAX(shown->stretch, 1),
              y = pixel_of_lane(shown->is_in_strips, lane, 1) * scale;
        for (uint32_t axis = 0; axis < 2; axis++)
            filled->operands[FETCH_OFFSET_U + axis][lane] = offsets[axis];
        float u = centre[0] + x * cosf(angle) - y * sinf(angle);
        float v = centre[1] + x * sinf(angle) + y * cosf(angle);
        weft_vec4 at = {{u, v, centre[2] + y / 4}};
        if (shown->shape == WEFT_SHAPE_CUBE)
            at = (weft_vec4){{2 * u - 1, 1, 2 * v - 1}};
        if (shown->op == WEFT_FETCH_LD)
            at = (weft_vec4){.i = {(int32_t)(u * (float)side), (int32_t)(v * (float)side)}};
        for (uint32_t c = 0; c < 4; c++)
            filled->operands[c][lane] = at.u[c];
        bool has_scalar = shown->has_random_lod || shown->op != WEFT_FETCH_SAMPLE_L;
        filled->operands[FETCH_SCALAR][lane] =
            has_scalar ? float_bits(random_float(random, -1, 2)) : float_bits(0.25f);
    }
}

static void set_stage(weft_context *context, const scene *shown, stage *s) {
    rng random = {(uint64_t)(shown - scenes)};
    bool is_volume = shown->shape == WEFT_SHAPE_3D;
    uint32_t side = is_volume ? TEXTURE_SIDE / 4 : TEXTURE_SIDE, across = MAX(shown->offsets, 1);
    weft_texture_desc desc = {shown->shape,
                              shown->format ? shown->format : WEFT_FORMAT_R8G8B8A8_UNORM,
                              side,
                              side,
                              is_volume ? side : 1,
                              .mips = is_volume ? 7 : 9};
    weft_address address = shown->address ? shown->address : WEFT_ADDRESS_WRAP;
    s->shown = shown;
    s->texture = open_texture(context, &desc, NULL);
    fill_randomly(&random, s->texture.texture, true);
    assert_ok(weft_view_prepare(s->texture.view, &error));
    s->sampler = (weft_sampler){shown->stretch > 0 ? WEFT_FILTER_ANISOTROPIC
                                : shown->is_point  ? WEFT_FILTER_POINT
                                                   : WEFT_FILTER_LINEAR,
                                {address, address, address}};
    s->group =
        (fetch_group){shown->op, .given = (2 << FETCH_SCALAR) - 1, .member_count = across * across};
    if (shown->op == WEFT_FETCH_GATHER4_PO)
        s->group.given |= 1 << FETCH_OFFSET_U | 1 << FETCH_OFFSET_V;
    bool compares = shown->op == WEFT_FETCH_SAMPLE_C || shown->op == WEFT_FETCH_SAMPLE_C_LZ;
    uint8_t channels = compares ? 0x1 : 0xf;
    for (uint32_t m = 0; m < across * across; m++)
        s->group.members[m] =
            (fetch_member){s->texture.view,
                           &s->sampler,
                           {(int8_t)(m % across - across / 2), (int8_t)(m / across - across / 2)},
                           .channels = channels};
    for (uint32_t i = 0; i < TIMED_BLOCKS; i++)
        fill_block(&random, shown, side, &s->blocks[i]);
}

static void check_block(const stage *s, const fetch_lanes *lanes, weft_isa isa) {
    for (uint32_t m = 0; m < s->group.member_count; m++) {
        weft_fetch_desc desc = weft_fetch_member_desc(&s->group, m);
        fetch_state state;
        weft_fetch_state(&desc, &state);
        for (uint32_t lane = 0; lane < lanes->count; lane++) {
            weft_fetch_input input;
            weft_fetch_of_lane(&s->group, lanes, m, lane, &desc, &input);
            weft_vec4 expected = weft_reference_fetch(&state, &input, NULL, NULL);
            for (uint32_t c = 0; c < 4; c++)
                if (s->group.members[m].channels >> c & 1 &&
                    !same_float_bits(s->results[4 * m + c][lane], expected.u[c]))
                    fail_test("%s on %s: member %u lane %u channel %u is %08x, not %08x",
                              s->shown->name, weft_isa_name(isa), m, lane, c,
                              s->results[4 * m + c][lane], expected.u[c]);
        }
    }
}

static double now(void) {
    struct timespec time;
    timespec_get(&time, TIME_UTC);
    return (double)time.tv_sec * 1e9 + (double)time.tv_nsec;
}

/* Runs and checks the first blocks, or times them all. Gives nanoseconds for each 16 fetches. */
static double run_stage(stage *s, weft_isa isa, fetch_profile *profile, bool checks) {
    member_plan members[MOST_MEMBERS];
    fetch_plan plan = {.members = members};
    weft_fetch_plan_into(isa, &s->group, &plan);
    const uint32_t *operands[FETCH_OPERAND_COUNT] = {0};
    uint32_t *results[4 * MOST_MEMBERS];
    for (uint32_t i = 0; i < 4 * MOST_MEMBERS; i++)
        results[i] = s->results[i];
    const fetch_lanes lanes = {BLOCK_LANES, NULL, operands, results, profile};
    float_mode mode = weft_float_mode_enter(DENORMALS_FLUSH);
    double start = now();
    for (uint32_t i = 0; i < (checks ? CHECKED_BLOCKS : TIMED_BLOCKS); i++) {
        for (uint32_t operand = 0; operand <= FETCH_OFFSET_V; operand++)
            operands[operand] =
                s->group.given >> operand & 1 ? s->blocks[i].operands[operand] : NULL;
        if (checks)
            memset(s->results, 0xcd, sizeof s->results);
        weft_fetch_run(&plan, &lanes);
        if (checks)
            check_block(s, &lanes, isa);
    }
    weft_float_mode_leave(mode);
    return (now() - start) * 16 / (TIMED_BLOCKS * BLOCK_LANES * s->group.member_count);
}

/* Two paths take plain RGBA8 round the stages. A scene for a stage's path turns them off, as an
 * anisotropic filter or a second texture of another format would. */
static fetch_profile profile_of(fast_path path, bool is_on) {
    uint32_t bypasses = 1u << PATH_UPRIGHT | 1u << PATH_TURNED;
    return (fetch_profile){(bypasses | 1u << path) & ~((uint32_t)is_on << path)};
}

static void check_scene(stage *s, weft_isa isa) {
    fast_path path = s->shown->path;
    fetch_profile on = profile_of(path, true), off = profile_of(path, false);
    run_stage(s, isa, &on, true);
    run_stage(s, isa, &off, true);
    uint32_t width = isa == WEFT_ISA_AVX512 ? 16 : isa == WEFT_ISA_AVX2 ? 8 : 4;
    if (on.vectors[path] * width < CHECKED_BLOCKS * BLOCK_LANES / 2 || off.vectors[path] != 0)
        fail_test("%s on %s: the path served %u vectors, and %u when it was off", s->shown->name,
                  weft_isa_name(isa), (unsigned)on.vectors[path], (unsigned)off.vectors[path]);
}

static void time_scene(stage *s, weft_isa isa) {
    enum { ROUNDS = 20 };
    double best[2] = {INFINITY, INFINITY};
    for (uint32_t round = 0; round < 2 * ROUNDS; round++) {
        fetch_profile profile = profile_of(s->shown->path, round % 2 == 0);
        best[round % 2] = fmin(best[round % 2], run_stage(s, isa, &profile, false));
    }
    printf("%-24s %-8s %8.1f %8.1f %6.2fx\n", s->shown->name, weft_isa_name(isa), best[0], best[1],
           best[1] / best[0]);
}

static void for_each_scene(const char *word, void (*visit)(stage *, weft_isa)) {
    static stage s;
    weft_context *context = open_context(&(weft_context_desc){.threads = 1});
    for (const scene *shown = scenes; shown < scenes + COUNT_OF(scenes); shown++) {
        set_stage(context, shown, &s);
        for (weft_isa isa = WEFT_ISA_PORTABLE; weft_isa_name(isa); isa++)
            if (weft_isa_available(isa) && (!shown->isas || shown->isas >> isa & 1) &&
                (strstr(shown->name, word) || !strcmp(weft_isa_name(isa), word)))
                visit(&s, isa);
        close_texture(s.texture);
    }
    close_context(context);
}

static void each_path_is_reached_and_right(void **state) {
    (void)state;
    for_each_scene("", check_scene);
}

static void each_path_has_a_scene(void **state) {
    (void)state;
    uint32_t paths = 0;
    for (size_t i = 0; i < COUNT_OF(scenes); i++)
        paths |= 1u << scenes[i].path;
    assert_int_equal(paths, (1u << PATH_COUNT) - 1);
}

int main(int argc, char **argv) {
    if (argc > 1 && strcmp(argv[1], "--bench") == 0) {
        printf("%-33s %8s %8s %7s\n", "ns for 16 fetches", "on", "off", "gain");
        for_each_scene(argc > 2 ? argv[2] : "", time_scene);
        return 0;
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_path_has_a_scene),
        cmocka_unit_test(each_path_is_reached_and_right),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
