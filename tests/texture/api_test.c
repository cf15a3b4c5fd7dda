/* Views, and the calls that fetch without a shader: their refusals, layouts and lifetimes. */
#include <fenv.h>
#include <math.h>
#include <weft/fetch_trace.h>

#include "texture/random_fetch.h"

#define RGBA8 WEFT_FORMAT_R8G8B8A8_UNORM

static void assert_refused(weft_status status, const weft_error *error, const char *words) {
    if (status == WEFT_OK || !strstr(error->message, words))
        fail_test("expected a refusal with \"%s\", got \"%s\"", words,
                  status ? error->message : "success");
}

static void wrong_views_are_refused(void **state) {
    (void)state;
    const weft_texture_desc flat = {.format = RGBA8, 4, 2, .slices = 8, .mips = 2};
    const weft_texture_desc square = {.format = RGBA8, 2, 2, .slices = 8, .mips = 2};
    const weft_texture_desc buffer = {WEFT_SHAPE_BUFFER, .width = 32};
    const weft_texture_desc volume = {.format = RGBA8, 4, 4, 4, .mips = 2};
    const weft_texture_desc pairs = {WEFT_SHAPE_CUBE, WEFT_FORMAT_YUY2, 6, 6, .mips = 2};
    const struct {
        weft_texture_desc texture;
        weft_view_desc view;
        const char *words;
    } cases[] = {
        {flat, {.first_mip = 2}, "starts at mip 2"},
        {flat, {.first_slice = 1, .slices = UINT32_MAX}, "slices from number 1"},
        {flat, {(weft_shape)77}, "not a shape"},
        {flat, {WEFT_SHAPE_3D}, "cannot be viewed as a texture3d"},
        {flat, {WEFT_SHAPE_CUBE}, "square"},
        {flat, {WEFT_SHAPE_2D, .slices = 2}, "cannot have 2 slices"},
        {flat, {WEFT_SHAPE_2DMS, .mips = 2}, "one mip"},
        {flat, {.format = WEFT_FORMAT_R32_FLOAT}, "R8G8B8A8_TYPELESS (D3D11.3 section 5.3.9.5)"},
        {{.format = WEFT_FORMAT_R24G8_TYPELESS}, {.format = WEFT_FORMAT_R32_UINT}, "family"},
        {flat, {.depth_slices = 1}, "only a volume"},
        {volume, {.first_slice = 1}, "only depth slices"},
        {volume, {.first_mip = 1, .first_depth_slice = 2}, "starts at depth slice 2"},
        {volume, {.first_depth_slice = 2, .depth_slices = 3}, "has only 4"},
        {volume, {.mips = 2, .depth_slices = 1}, "only one mip"},
        {pairs, {.format = WEFT_FORMAT_R8G8B8A8_SNORM}, "R32_UINT, R8G8_B8G8_UNORM (D3D11.3"},
        {pairs, {WEFT_SHAPE_CUBE}, "not 3x6"},
        {pairs, {.mips = 2}, "mip 1 is 2 texels wide"},
        {buffer, {.format = WEFT_FORMAT_AYUV}, "AYUV"},
        {flat, {.min_lod = NAN}, "min_lod"},
        {flat, {.stride = 4}, "only a buffer"},
        {flat, {.reserved = {1}}, "reserved"},
        {square, {WEFT_SHAPE_CUBE_ARRAY}, "cannot have 8 slices"},
        {{.format = RGBA8, .samples = 4}, {WEFT_SHAPE_2D}, "cannot be viewed"},
        {buffer, {WEFT_SHAPE_1D}, "cannot be viewed"},
        {buffer, {.stride = 6}, "multiple of 4"},
        {buffer, {.format = RGBA8, .stride = 4}, "not both"},
        {buffer, {.format = WEFT_FORMAT_BC1_UNORM}, "BC1_UNORM"},
        {buffer, {.first_element = 4, .elements = 5}, "only 8"},
    };
    weft_context *context = open_context(NULL);
    weft_error refusal;
    weft_view *view;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        weft_texture *texture;
        assert_ok(weft_texture_create(context, &cases[i].texture, &texture, &error));
        assert_refused(weft_view_create(texture, &cases[i].view, &view, &refusal), &refusal,
                       cases[i].words);
        assert_null(view);
        weft_texture_destroy(texture);
    }
    assert_refused(weft_view_create(NULL, NULL, &view, &refusal), &refusal, "needs a texture");
    close_context(context);
}

/* The texture is laid out but has no memory, which a refusal must not need. */
static void a_view_of_too_many_texels_is_refused(void **state) {
    (void)state;
    weft_texture huge;
    weft_texture_desc desc = {.format = WEFT_FORMAT_BC1_UNORM, 16384, 16384, .slices = 15};
    assert_ok(weft_texture_lay_out(&desc, &huge, &error));
    huge.context = open_context(NULL);
    weft_view *view;
    assert_int_equal(weft_view_create(&huge, NULL, &view, NULL), WEFT_ERROR_LIMIT);
    close_context(huge.context);
}

/* Only the pages that are written are ever touched. */
static void texels_beyond_4_gib_are_reached(void **state) {
    (void)state;
    weft_texture layout, *texture;
    weft_texture_desc desc = {.format = WEFT_FORMAT_R32G32B32A32_FLOAT, 16384, 16384, .mips = 2};
    assert_ok(weft_texture_lay_out(&desc, &layout, &error));
    weft_context *context = open_context(NULL);
    if (weft_texture_allocate(context, &layout, &texture, NULL) != WEFT_OK) {
        close_context(context);
        skip();
        return;
    }
    const weft_vec4 texels[2] = {{{1, 2, 3, 4}}, {{3, 4, 5, 6}}}, mean = {{2, 3, 4, 5}};
    for (size_t row = 0; row < 2; row++)
        memcpy(texture_texels(texture, 1, 0) + (4095 + row) * texture->mips[1].row_pitch, texels,
               sizeof texels);
    weft_view *view;
    weft_vec4 result;
    assert_ok(weft_view_create(texture, NULL, &view, &error));
    assert_ok(weft_fetch(&(weft_fetch_desc){WEFT_FETCH_SAMPLE_L, view},
                         &(weft_fetch_input){{{1 / 8192.0f, 0.5f}}, .lod = 1}, &result, &error));
    assert_memory_equal(&result, &mean, sizeof mean);
    close_texture((viewed_texture){texture, view});
    close_context(context);
}

static void views_fill_in_their_defaults(void **state) {
    (void)state;
    weft_context *context = open_context(NULL);
    weft_texture_desc cube = {WEFT_SHAPE_CUBE, WEFT_FORMAT_R8G8B8A8_TYPELESS, 4, 4, .mips = 3};
    viewed_texture face =
        open_texture(context, &cube, &(weft_view_desc){.first_mip = 1, .first_slice = 2});
    const weft_view_desc *desc = weft_view_describe(face.view);
    assert_true(desc->shape == WEFT_SHAPE_2D_ARRAY && desc->format == RGBA8);
    assert_true(desc->mips == 2 && desc->slices == 4);
    weft_surface expected, surface = weft_view_surface(face.view, 1);
    assert_ok(weft_texture_surface(face.texture, 1, 3, &expected, &error));
    assert_true(surface.data == expected.data && surface.width == 2 && surface.row_pitch == 8);
    close_texture(face);
    close_context(context);
}

static void keep_texel(void *user, const weft_fetch_step *step) {
    if (step->kind == WEFT_STEP_TEXEL)
        *(weft_texel_step *)user = step->texel;
}

static void decoded_texels_follow_the_texture(void **state) {
    (void)state;
    const uint8_t red_block[8] = {0x00, 0xf8};
    weft_context *context = open_context(NULL);
    viewed_texture opened =
        open_texture(context, &(weft_texture_desc){.format = WEFT_FORMAT_BC1_UNORM, 8, 8}, NULL);
    weft_fetch_desc ld = {WEFT_FETCH_LD, opened.view};
    weft_fetch_input input = {{.u = {5, 6}}};
    weft_vec4 result;
    assert_ok(weft_fetch(&ld, &input, &result, &error));
    assert_true(result.f[0] == 0);
    memcpy(opened.texture->data + 3 * sizeof red_block, red_block, sizeof red_block);
    weft_texture_changed(opened.texture);
    weft_texel_step texel;
    assert_ok(weft_fetch_trace(&ld, &input, keep_texel, &texel, &result, &error));
    assert_true(result.f[0] == 1);
    assert_int_equal(texel.stored_size, sizeof red_block);
    assert_memory_equal(texel.stored, red_block, sizeof red_block);
    close_texture(opened);
    close_context(context);
}

static void failed_allocations_leave_nothing(void **state) {
    (void)state;
    int allowed = 1000;
    weft_context *context = open_failing_context(&allowed);
    weft_texture *texture;
    assert_ok(weft_texture_create(context, &(weft_texture_desc){.format = WEFT_FORMAT_BC7_UNORM},
                                  &texture, &error));
    for (int limit = 0; limit < 2; limit++) {
        weft_view *view;
        allowed = limit;
        assert_int_equal(weft_view_create(texture, NULL, &view, NULL), WEFT_ERROR_MEMORY);
    }
    arena memory = {.context = context};
    const fetch_plan *plan;
    allowed = 0;
    assert_int_equal(weft_fetch_plan(&memory, &(fetch_group){.member_count = 1}, &plan, NULL),
                     WEFT_ERROR_MEMORY);
    weft_arena_release(&memory);
    weft_texture_destroy(texture);
    close_context(context);
}

static void wrong_fetches_are_refused(void **state) {
    (void)state;
    const struct {
        weft_fetch_desc desc;
        weft_sampler sampler;
        const char *words;
    } cases[] = {
        {{(weft_fetch_op)19}, {0}, "not a fetch"},
        {{WEFT_FETCH_LD, .direct3d9 = true}, {0}, "has no ld"},
        {{.offset = {0, 8}}, {0}, "-8 to 7"},
        {{.gather_channel = 4}, {0}, "0 to 3"},
        {{.reserved = {1}}, {0}, "reserved"},
        {{0}, {.filter = 2}, "not a filter"},
        {{0}, {.address = {0, 0, (weft_address)6}}, "not an address mode"},
        {{0}, {.compare = (weft_compare)9}, "not a comparison"},
        {{0}, {.max_anisotropy = 17}, "anisotropy"},
        {{0}, {.lod_bias = NAN}, "NaN"},
    };
    weft_fetch_input input = {0};
    weft_vec4 result;
    weft_error error;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        weft_fetch_desc desc = cases[i].desc;
        desc.sampler = &cases[i].sampler;
        assert_refused(weft_fetch(&desc, &input, &result, &error), &error, cases[i].words);
        assert_refused(weft_fetch_trace(&desc, &input, NULL, NULL, &result, &error), &error,
                       cases[i].words);
    }
    weft_fetch_desc sample = {WEFT_FETCH_SAMPLE};
    assert_refused(weft_fetch(NULL, &input, &result, &error), &error, "description");
    assert_refused(weft_fetch(&sample, NULL, &result, &error), &error, "input");
    assert_refused(weft_fetch_batch(&sample, NULL, &error), &error, "arrays");
    assert_refused(weft_fetch_batch(&sample, &(weft_fetch_arrays){3}, &error), &error, "quads");
}

static void batches_take_strides_and_keep_the_callers_rounding(void **state) {
    (void)state;
    enum { COUNT = 1001 };
    static struct { float u, v, other; } points[COUNT];
    static weft_vec4 results[COUNT + 1];
    rng random = {6};
    weft_context *context = open_context(NULL);
    viewed_texture opened =
        open_texture(context, &(weft_texture_desc){.format = RGBA8, 9, 7}, NULL);
    fill_randomly(&random, opened.texture, true);
    for (size_t i = 0; i < COUNT; i++) {
        points[i].u = random_float(&random, 0, 1);
        points[i].v = random_float(&random, 0, 1);
    }
    weft_fetch_desc desc = {WEFT_FETCH_SAMPLE_L, opened.view};
    weft_fetch_arrays arrays = {COUNT,
                                {&points->u, &points->v},
                                .result = {&results->f[0], NULL, &results->f[2]},
                                .operand_stride = sizeof *points,
                                .result_stride = sizeof *results};
    fesetround(FE_UPWARD);
    assert_ok(weft_fetch_batch(&desc, &arrays, &error));
    volatile float tiny = 0x1p-60f;
    assert_true(1 + tiny > 1);
    fesetround(FE_TONEAREST);
    for (size_t i = 0; i < COUNT; i++) {
        weft_vec4 expected;
        weft_fetch_input input = {{{points[i].u, points[i].v}}};
        assert_ok(weft_fetch_trace(&desc, &input, NULL, NULL, &expected, &error));
        expected.u[1] = expected.u[3] = 0;
        assert_memory_equal(&results[i], &expected, sizeof expected);
    }
    for (uint32_t c = 0; c < 4; c++) /* Whole texels are copied another way. */
        arrays.result[c] = &results->f[c];
    static float pairs[COUNT][2]; /* So are coordinates with nothing between them. */
    for (size_t i = 0; i < COUNT; i++)
        memcpy(pairs[i], &points[i], sizeof pairs[i]);
    arrays.address[0] = &pairs[0][0];
    arrays.address[1] = &pairs[0][1];
    arrays.operand_stride = sizeof *pairs;
    assert_ok(weft_fetch_batch(&desc, &arrays, &error));
    for (size_t i = 0; i < COUNT; i++) {
        weft_vec4 expected;
        weft_fetch_input input = {{{points[i].u, points[i].v}}};
        assert_ok(weft_fetch_trace(&desc, &input, NULL, NULL, &expected, &error));
        assert_memory_equal(&results[i], &expected, sizeof expected);
    }
    assert_int_equal(results[COUNT].u[0], 0);
    close_texture(opened);
    close_context(context);
}

static void every_note_has_words(void **state) {
    (void)state;
    for (uint32_t note = 1; note <= WEFT_NOTE_UNDEFINED_ADDRESS; note *= 2)
        assert_true(weft_fetch_note_name(note) && weft_fetch_note_text(note));
    assert_null(weft_fetch_note_name(WEFT_NOTE_UNBOUND | WEFT_NOTE_BORDER));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(wrong_views_are_refused),
        cmocka_unit_test(a_view_of_too_many_texels_is_refused),
        cmocka_unit_test(texels_beyond_4_gib_are_reached),
        cmocka_unit_test(views_fill_in_their_defaults),
        cmocka_unit_test(decoded_texels_follow_the_texture),
        cmocka_unit_test(failed_allocations_leave_nothing),
        cmocka_unit_test(wrong_fetches_are_refused),
        cmocka_unit_test(batches_take_strides_and_keep_the_callers_rounding),
        cmocka_unit_test(every_note_has_words),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
