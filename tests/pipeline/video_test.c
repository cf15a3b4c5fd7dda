/* Video formats through their views. Each texture's bytes count up, so a texel says where it lay.
 */
#include "pipeline/scene.h"
#include "texture/view.h"

enum { WIDTH = 6, HEIGHT = 4, MOST_BYTES = 512 };

static const uint8_t *counting_bytes(void) {
    static uint8_t bytes[MOST_BYTES];
    for (size_t i = 0; i < MOST_BYTES; i++)
        bytes[i] = (uint8_t)(i + i / 256);
    return bytes;
}

static weft_vec4 load(const weft_view *view, uint32_t x, uint32_t y, uint32_t slice, uint32_t mip) {
    weft_vec4 texel;
    assert_ok(weft_fetch(&(weft_fetch_desc){WEFT_FETCH_LD, view},
                         &(weft_fetch_input){.address.u = {x, y, slice, mip}}, &texel, &error));
    return texel;
}

/* From the table of D3D11.3 §5.3.11, for an image of 6x4. */
static const struct plane {
    weft_format stored, viewed;
    uint32_t row_bytes, rows;                 /* of the whole image */
    uint32_t width, height, first_row, bytes; /* of the plane, and of its texel */
    uint32_t red_bits;
} planes[] = {
    {WEFT_FORMAT_NV12, WEFT_FORMAT_R8_UINT, 6, 6, 6, 4, 0, 1, 8},
    {WEFT_FORMAT_NV12, WEFT_FORMAT_R8G8_UINT, 6, 6, 3, 2, 4, 2, 8},
    {WEFT_FORMAT_P010, WEFT_FORMAT_R16_UINT, 12, 6, 6, 4, 0, 2, 16},
    {WEFT_FORMAT_P010, WEFT_FORMAT_R16G16_UINT, 12, 6, 3, 2, 4, 4, 16},
    {WEFT_FORMAT_P016, WEFT_FORMAT_R16_UINT, 12, 6, 6, 4, 0, 2, 16},
    {WEFT_FORMAT_P016, WEFT_FORMAT_R32_UINT, 12, 6, 3, 2, 4, 4, 32},
    {WEFT_FORMAT_YUY2, WEFT_FORMAT_R8G8B8A8_UINT, 12, 4, 3, 4, 0, 4, 8},
    {WEFT_FORMAT_YUY2, WEFT_FORMAT_R32_UINT, 12, 4, 3, 4, 0, 4, 32},
    {WEFT_FORMAT_Y210, WEFT_FORMAT_R16G16B16A16_UINT, 24, 4, 3, 4, 0, 8, 16},
    {WEFT_FORMAT_Y216, WEFT_FORMAT_R16G16B16A16_UINT, 24, 4, 3, 4, 0, 8, 16},
    {WEFT_FORMAT_AYUV, WEFT_FORMAT_R8G8B8A8_UINT, 24, 4, 6, 4, 0, 4, 8},
    {WEFT_FORMAT_Y410, WEFT_FORMAT_R10G10B10A2_UINT, 24, 4, 6, 4, 0, 4, 10},
    {WEFT_FORMAT_Y416, WEFT_FORMAT_R16G16B16A16_UINT, 48, 4, 6, 4, 0, 8, 16},
};

/* Every texel of both slices, and the zeros just outside them. */
static void check_plane(weft_texture *texture, const struct plane *p, size_t pitch) {
    weft_view *view;
    assert_ok(weft_view_create(texture, &(weft_view_desc){.format = p->viewed}, &view, &error));
    for (uint32_t slice = 0; slice < 2; slice++)
        for (uint32_t y = 0; y <= p->height; y++)
            for (uint32_t x = 0; x <= p->width; x++) {
                size_t at = (slice * p->rows + p->first_row + y) * pitch + (size_t)x * p->bytes;
                uint64_t expected = 0;
                if (x < p->width && y < p->height)
                    memcpy(&expected, counting_bytes() + at, p->bytes);
                assert_int_equal(load(view, x, y, slice, 0).u[0],
                                 expected & ((1ull << p->red_bits) - 1));
            }
    weft_view_destroy(view);
}

typedef struct file {
    uint8_t bytes[2 * MOST_BYTES];
    size_t size;
} file;

static bool append(void *user, const void *data, size_t size) {
    file *written = user;
    assert_true(size <= sizeof written->bytes - written->size);
    memcpy(written->bytes + written->size, data, size);
    written->size += size;
    return true;
}

static weft_texture *through_dds(weft_context *context, const weft_texture *texture) {
    file dds = {0};
    weft_texture *loaded;
    assert_ok(weft_texture_save(texture, WEFT_FILE_DDS, append, &dds, &error));
    assert_ok(weft_texture_load(context, dds.bytes, dds.size, &loaded, &error));
    return loaded;
}

static void planes_lie_where_direct3d_has_them(void **state) {
    (void)state;
    weft_context *context = open_context(NULL);
    for (const struct plane *p = planes; p < planes + COUNT_OF(planes); p++) {
        weft_texture_desc desc = {.format = p->stored, WIDTH, HEIGHT, .slices = 2};
        _Alignas(4) uint8_t padded[MOST_BYTES];
        memcpy(padded, counting_bytes(), sizeof padded);
        weft_external_memory memory = {padded, sizeof padded, p->row_bytes + 4};
        weft_texture *packed, *wrapped;
        assert_ok(weft_texture_wrap(context, &desc, &memory, &wrapped, &error));
        desc.data = counting_bytes();
        desc.size = (size_t)2 * p->rows * p->row_bytes;
        assert_ok(weft_texture_create(context, &desc, &packed, &error));
        weft_texture *loaded = through_dds(context, wrapped);
        check_plane(packed, p, p->row_bytes);
        check_plane(wrapped, p, memory.row_pitch);
        check_plane(loaded, p, memory.row_pitch);
        weft_texture_destroy(packed);
        weft_texture_destroy(wrapped);
        weft_texture_destroy(loaded);
    }
    close_context(context);
}

static weft_view *add_counting(scene *s, weft_format format, size_t size, uint32_t mips) {
    return add_texture(
        s,
        (weft_texture_desc){
            .format = format, WIDTH, HEIGHT, .mips = mips, .data = counting_bytes(), .size = size});
}

static void pairs_of_texels_have_two_views(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 4, WEFT_FORMAT_R32_FLOAT, 1);
    /* Mips of 6x4, 3x2 and 1x1 take 48, 16 and 4 bytes. */
    weft_view *top = add_counting(s, WEFT_FORMAT_YUY2, 68, 3);
    assert_int_equal(top->desc.mips, 1);
    weft_view *low = add_view(s, top, (weft_view_desc){.first_mip = 1});
    assert_exactly(load(low, 1, 1, 0, 0).f[3], 63 / 255.0f);
    assert_exactly(load(low, 0, 0, 0, 1).f[0], 64 / 255.0f);
    weft_view *wide = add_view(s, top, (weft_view_desc){.format = WEFT_FORMAT_R8G8_B8G8_UNORM});
    weft_vec4 expected = {{8 / 255.0f, 11 / 255.0f, 10 / 255.0f, 1}},
              found = load(wide, 5, 0, 0, 0);
    assert_memory_equal(&found, &expected, sizeof found);
    close_scene(s);
}

static void each_plane_is_a_target(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 4, WEFT_FORMAT_R32_FLOAT, 1);
    weft_view *luma = add_texture(s, (weft_texture_desc){.format = WEFT_FORMAT_NV12, 4, 2});
    weft_view *chroma = add_view(s, luma, (weft_view_desc){.format = WEFT_FORMAT_R8G8_UNORM});
    clear_to(luma, 0.2f);
    s->desc.targets[0] = chroma;
    use_cover(s, 0, (weft_vec4){{0.4f, 1}});
    draw(s);
    const uint8_t expected[] = {51, 51, 51, 51, 51, 51, 51, 51, 102, 255, 102, 255};
    assert_memory_equal(texture_texels(luma->texture, 0, 0), expected, sizeof expected);
    REFUSED(d.targets[1] = luma, "overlaps");
    close_scene(s);
}

static void a_region_takes_both_planes(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 4, WEFT_FORMAT_R32_FLOAT, 1);
    weft_texture *source = add_counting(s, WEFT_FORMAT_NV12, 36, 1)->texture;
    weft_texture *to =
        add_texture(s, (weft_texture_desc){.format = WEFT_FORMAT_NV12, 4, 4})->texture;
    const uint8_t block[] = {91, 92, 0, 93, 94, 0, 95, 96};
    assert_ok(
        weft_texture_update(to, &(weft_region){.x = 2, .y = 2}, block, sizeof block, 3, 0, &error));
    assert_ok(weft_texture_copy_region(to, NULL, source, &(weft_region){.x = 4, .y = 2}, &error));
    const uint8_t expected[6][4] = {{16, 17},       {22, 23}, {0, 0, 91, 92},
                                    {0, 0, 93, 94}, {34, 35}, {0, 0, 95, 96}};
    assert_memory_equal(texture_texels(to, 0, 0), expected, sizeof expected);

    weft_error error;
    assert_refusal(weft_texture_copy_region(to, &(weft_region){.y = 1}, source, NULL, &error),
                   &error, "splits the 2x2 blocks");
    assert_refusal(weft_texture_copy_region(to, NULL, source, NULL, &error), &error, "has 3x2x1");
    assert_refusal(weft_texture_copy(s->desc.targets[0]->texture, source, &error), &error,
                   "planar");
    close_scene(s);
}

static void a_plane_gives_a_chain_of_mips(void **state) {
    (void)state;
    scene *s = open_scene(NULL, 4, WEFT_FORMAT_R32_FLOAT, 1);
    weft_texture *chain;
    assert_ok(weft_texture_generate_mips(add_counting(s, WEFT_FORMAT_NV12, 36, 1)->texture,
                                         WEFT_FORMAT_R8G8_UNORM, &chain, &error));
    const uint8_t expected[] = {24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 29, 30};
    assert_int_equal(chain->size, sizeof expected);
    assert_memory_equal(chain->data, expected, sizeof expected);
    weft_texture_destroy(chain);
    close_scene(s);
}

static void what_video_cannot_be_is_refused(void **state) {
    (void)state;
    static const struct {
        weft_texture_desc desc;
        const char *words;
    } cases[] = {
        {{.format = WEFT_FORMAT_P010, 4, 3}, "must be even"},
        {{.format = WEFT_FORMAT_NV12, 4, 4, .mips = 2}, "mips of the planar"},
        {{.format = WEFT_FORMAT_NV12, 4, 4, 4}, "a texture3d cannot"},
        {{.format = WEFT_FORMAT_AYUV, .samples = 4}, "a texture2dms cannot"},
        {{WEFT_SHAPE_BUFFER, WEFT_FORMAT_Y410, 4}, "a buffer cannot"},
    };
    scene *s = open_scene(NULL, 4, WEFT_FORMAT_R32_FLOAT, 1);
    weft_error error;
    weft_texture *texture;
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refusal(weft_texture_create(s->context, &cases[i].desc, &texture, &error), &error,
                       cases[i].words);
    texture = add_counting(s, WEFT_FORMAT_NV12, 36, 1)->texture;
    assert_int_equal(weft_texture_save(texture, WEFT_FILE_PNG, append, &(file){0}, &error),
                     WEFT_ERROR_UNSUPPORTED);
    close_scene(s);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(planes_lie_where_direct3d_has_them),
        cmocka_unit_test(pairs_of_texels_have_two_views),
        cmocka_unit_test(each_plane_is_a_target),
        cmocka_unit_test(a_region_takes_both_planes),
        cmocka_unit_test(a_plane_gives_a_chain_of_mips),
        cmocka_unit_test(what_video_cannot_be_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
