/* Views that lie otherwise than their texture, and what is written through them. */
#include "same_bits/digest.h"

enum { SIDE = 12, SAMPLES = 32 };

static weft_view *make_view(weft_texture *texture, weft_view_desc desc) {
    weft_view *view;
    REQUIRE(weft_view_create(texture, &desc, &view, &error));
    return view;
}

static void add_samples(digest *d, const weft_view *view) {
    weft_sampler sampler = {.filter = WEFT_FILTER_LINEAR};
    weft_fetch_desc fetch = {WEFT_FETCH_SAMPLE_L, view, &sampler};
    for (int i = 0; i < SAMPLES; i++) {
        weft_fetch_input input = {0};
        weft_vec4 result;
        for (int c = 0; c < 3; c++)
            input.address.f[c] = random_float(d->random, 0, 1);
        REQUIRE(weft_fetch(&fetch, &input, &result, &error));
        add_words(d, result.u, 4, WEFT_TYPE_FLOAT);
    }
}

static void add_video(digest *d, const weft_format_desc *format) {
    image video = make_image(d, (weft_texture_desc){.format = format->family, SIDE, SIDE});
    begin_case(d, "%s", format->name);
    fill_image(d, video);
    add_samples(d, video.view);
    weft_view *chroma =
        make_view(video.texture, (weft_view_desc){.format = format->chroma_reads_as});
    add_samples(d, chroma);
    weft_view_destroy(chroma);
    destroy_image(video);
}

static void add_clear_and_mips(digest *d, weft_format format) {
    image volume = make_image(d, (weft_texture_desc){WEFT_SHAPE_3D, format, SIDE, 7, 5, .mips = 4});
    begin_case(d, "a volume of %s", weft_format_name(format));
    fill_image(d, volume);
    uint32_t bits[4];
    for (int c = 0; c < 4; c++)
        bits[c] = random_u32(d->random);
    weft_view *middle =
        make_view(volume.texture, (weft_view_desc){.first_depth_slice = 1, .depth_slices = 2});
    weft_view *upper = make_view(volume.texture, (weft_view_desc){.mips = 3});
    REQUIRE(weft_clear_uint(middle, bits, &error));
    REQUIRE(weft_view_generate_mips(upper, &error));
    REQUIRE(weft_texture_save(volume.texture, WEFT_FILE_DDS, add_bytes, d, &error));
    weft_view_destroy(middle);
    weft_view_destroy(upper);
    destroy_image(volume);
}

void digest_views(digest *d) {
    static const weft_format video[] = {WEFT_FORMAT_AYUV, WEFT_FORMAT_Y410, WEFT_FORMAT_Y416,
                                        WEFT_FORMAT_NV12, WEFT_FORMAT_P010, WEFT_FORMAT_P016,
                                        WEFT_FORMAT_YUY2, WEFT_FORMAT_Y210, WEFT_FORMAT_Y216};
    for (size_t i = 0; i < COUNT_OF(video); i++) {
        weft_format_desc format;
        REQUIRE(weft_format_describe(video[i], &format, &error));
        add_video(d, &format);
    }
    add_clear_and_mips(d, WEFT_FORMAT_R8G8B8A8_UNORM_SRGB);
    add_clear_and_mips(d, WEFT_FORMAT_R10G10B10A2_UNORM);
    add_clear_and_mips(d, WEFT_FORMAT_R16G16_SNORM);
}
