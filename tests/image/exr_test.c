/* Reading EXR files, which are put together here as the format's documentation lays them out. */
#include <math.h>

#include "base/float_math.h"
#include "image/images.h"

enum { HALF = 1, FLOAT = 2 };
enum { NONE = 0, DWAA = 8 }; /* RLE, ZIPS, ZIP, PIZ, PXR24, B44 and B44A lie between. */
enum { LEFT = 6, TOP = -4 }; /* of the data window */

/* Sample n of a row is value + n * slope. */
typedef struct channel {
    const char *name;
    uint32_t type;
    float value, slope;
    uint32_t subsampling;
} channel;

typedef struct exr_case {
    channel channels[5]; /* in alphabetical order */
    uint32_t width, height;
    uint8_t compression; /* with a height of 1 unless NONE; the chunks are raw whatever it says */
    bool is_tiled;       /* a texel each */
    const float *chromaticities;
} exr_case;

static void append_header(byte_buffer *file, const exr_case *c) {
    APPEND_TEXT(file, EXR_MAGIC);
    APPEND(file, uint8_t, 2, c->is_tiled ? 2 : 0, 0, 0);
    APPEND_TEXT(file, "channels\0chlist\0\0\0\0\0");
    size_t start = file->size;
    for (const channel *entry = c->channels; entry->name; entry++) {
        weft_buffer_append(file, entry->name, strlen(entry->name) + 1);
        APPEND(file, uint32_t, entry->type, 0, MAX(entry->subsampling, 1),
               MAX(entry->subsampling, 1));
    }
    weft_buffer_patch_u32(file, start - 4, (uint32_t)(file->size + 1 - start));
    APPEND_TEXT(file, "\0compression\0compression\0\1\0\0\0");
    APPEND(file, uint8_t, c->compression);
    APPEND_TEXT(file, "dataWindow\0box2i\0");
    APPEND(file, int32_t, 16, LEFT, TOP, LEFT + (int)c->width - 1, TOP + (int)c->height - 1);
    APPEND_TEXT(file, "displayWindow\0box2i\0");
    APPEND(file, uint32_t, 16, 0, 0, 9, 9);
    APPEND_TEXT(file,
                "lineOrder\0lineOrder\0\1\0\0\0\0pixelAspectRatio\0float\0\4\0\0\0\0\0\x80\x3f"
                "screenWindowCenter\0v2f\0\10\0\0\0\0\0\0\0\0\0\0\0"
                "screenWindowWidth\0float\0\4\0\0\0\0\0\x80\x3f");
    if (c->is_tiled)
        APPEND_TEXT(file, "tiles\0tiledesc\0\11\0\0\0\1\0\0\0\1\0\0\0\0");
    if (c->chromaticities) {
        APPEND_TEXT(file, "chromaticities\0chromaticities\0\40\0\0\0");
        weft_buffer_append(file, c->chromaticities, 8 * sizeof(float));
    }
    APPEND(file, uint8_t, 0);
}

static void append_samples(byte_buffer *file, const exr_case *c, uint32_t first, uint32_t count,
                           uint32_t y) {
    weft_buffer_append_u32(file, 0);
    size_t start = file->size;
    for (const channel *entry = c->channels; entry->name; entry++) {
        uint32_t step = MAX(entry->subsampling, 1);
        for (uint32_t n = first; y % step == 0 && n < first + count / step; n++) {
            float value = entry->value + (float)n * entry->slope;
            if (entry->type == HALF)
                APPEND(file, uint16_t, (uint16_t)float_to_half(value));
            else
                APPEND(file, float, value);
        }
    }
    weft_buffer_patch_u32(file, start - 4, (uint32_t)(file->size - start));
}

static byte_buffer exr_file(void **state, exr_case c) {
    need_file_type(EXR_MAGIC, 4);
    c.width = MAX(c.width, 1);
    c.height = MAX(c.height, 1);
    byte_buffer file = {.context = *state};
    append_header(&file, &c);
    size_t offsets = file.size;
    uint32_t across = c.is_tiled ? c.width : 1;
    for (uint32_t n = 0; n < across * c.height; n++)
        APPEND(&file, uint64_t, 0);
    for (uint32_t n = 0; n < across * c.height; n++) {
        weft_buffer_patch_u32(&file, offsets + 8 * n, (uint32_t)file.size);
        if (c.is_tiled)
            APPEND(&file, uint32_t, n % across, n / across, 0, 0);
        else
            APPEND(&file, int32_t, TOP + (int)n);
        append_samples(&file, &c, n % across, c.width / across, n / across);
    }
    return file;
}

static void assert_near(const weft_texture *texture, size_t index, weft_vec4 expected,
                        float tolerance) {
    weft_vec4 found = texel_at(texture, 0, index);
    for (int c = 0; c < 4; c++)
        if (!(fabsf(found.f[c] - expected.f[c]) <= tolerance))
            fail_test("texel %zu channel %d is %g, not %g", index, c, found.f[c], expected.f[c]);
}

static void channels_are_taken_by_name(void **state) {
    const struct {
        exr_case file;
        weft_vec4 expected;
    } cases[] = {
        {{{{"A", HALF, 0.5f}, {"G", FLOAT, 2}, {"Y", HALF, 3}}}, {{0, 2, 0, 0.5f}}},
        {{{{"X", HALF, 1}, {"Y", HALF, 2}, {"Z", HALF, 3}}}, {{1, 2, 3, 1}}},
        {{{{"X", FLOAT, 1}, {"Y", FLOAT, 2}}}, {{1, 2, 0, 1}}},
        {{{{"Y", HALF, 2}, {"Z", FLOAT, 9}}}, {{2, 2, 2, 1}}},
        {{{{"Z", FLOAT, 9}}}, {{9, 9, 9, 1}}},
        {{{{"A", HALF, 0.5f}, {"depth", FLOAT, 9}}}, {{9, 9, 9, 0.5f}}},
        {{{{"A", HALF, 0.5f}}}, {{0, 0, 0, 0.5f}}},
        {{{{"C", HALF, 7, 0, 2}, {"R", HALF, 3}}, 2, 2}, {{3, 0, 0, 1}}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        weft_texture *texture = load(exr_file(state, cases[i].file));
        assert_texel_at(texture, texture->desc.width * texture->desc.height - 1, cases[i].expected);
        weft_texture_destroy(texture);
    }
}

static void what_cannot_be_read_is_named(void **state) {
    exr_case layers = {{{"A", HALF}, {"diffuse.G", HALF}, {"specular.R", HALF}}};
    assert_refused(exr_file(state, layers), WEFT_ERROR_MALFORMED, "diffuse, specular");
    exr_case subsampled = {{{"G", HALF}, {"R", HALF, .subsampling = 2}}, 2, 2};
    assert_refused(exr_file(state, subsampled), WEFT_ERROR_UNSUPPORTED, "\"R\" is subsampled");
    assert_refused(exr_file(state, (exr_case){{{"R", HALF}}, .compression = DWAA}),
                   WEFT_ERROR_UNSUPPORTED, "DWA");
}

static void chunks_that_did_not_shrink_are_raw(void **state) {
    for (uint32_t n = 0; n < 2 * DWAA; n++) {
        exr_case c = {{{"A", HALF, 0.5f}, {"Y", FLOAT, 2, 1}}, 2, 1, n / 2, .is_tiled = n % 2};
        weft_texture *texture = load(exr_file(state, c));
        assert_texel_at(texture, 1, (weft_vec4){{3, 3, 3, 0.5f}});
        if (c.compression == NONE) {
            damage(exr_file(state, c));
            damage(save(texture, WEFT_FILE_EXR));
        }
        weft_texture_destroy(texture);
    }
}

/* Rec. 709 weighs red, green and blue by 0.2126, 0.7152 and 0.0722; XYZ by 0, 1 and 0. */
static void luminance_and_chroma_become_rgb(void **state) {
    exr_case c = {{{"BY", HALF, -0.5f}, {"RY", HALF, 0.25f}, {"Y", HALF, 2}}};
    weft_texture *texture = load(exr_file(state, c));
    assert_near(texture, 0, (weft_vec4){{2.5f, (2 - 2.5f * 0.2126f - 0.0722f) / 0.7152f, 1, 1}},
                2e-4f);
    weft_texture_destroy(texture);
    c.chromaticities = (float[]){1, 0, 0, 1, 0, 0, 1 / 3.0f, 1 / 3.0f};
    texture = load(exr_file(state, c));
    assert_texel_at(texture, 0, (weft_vec4){{2.5f, 2, 1, 1}});
    weft_texture_destroy(texture);
    c.chromaticities = (float[8]){0};
    assert_refused(exr_file(state, c), WEFT_ERROR_MALFORMED, "chromaticities");
}

/* Away from the edges, any symmetric filter keeps a ramp. */
static void subsampled_chroma_is_interpolated(void **state) {
    exr_case c = {{{"BY", HALF, -0.25f, 0, 2}, {"RY", HALF, 0, 1 / 32.0f, 2}, {"Y", HALF, 1}},
                  32,
                  4,
                  .chromaticities = (float[]){1, 0, 0, 1, 0, 0, 1 / 3.0f, 1 / 3.0f}};
    weft_texture *texture = load(exr_file(state, c));
    for (uint32_t y = 0; y < 4; y++)
        for (uint32_t x = 14; x < 18; x++)
            assert_near(texture, y * 32 + x, (weft_vec4){{1 + (float)x / 64, 1, 0.75f, 1}}, 1e-5f);
    weft_texture_destroy(texture);
    c.width = c.height = 2;
    damage(exr_file(state, c));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(channels_are_taken_by_name),
        context_test(what_cannot_be_read_is_named),
        context_test(chunks_that_did_not_shrink_are_raw),
        context_test(luminance_and_chroma_become_rgb),
        context_test(subsampled_chroma_is_interpolated),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
