/* The sections that need no shader. */
#include "same_bits/digest.h"

enum { LANES = 24 };

void digest_decoding(digest *d) {
    for (weft_format format = 0; (format = next_format(format));) {
        /* Enough blocks to meet every mode of BC6H and BC7. */
        uint32_t side = strncmp(weft_format_name(format), "BC", 2) == 0 ? 64 : 16;
        image source;
        if (!try_image(d, (weft_texture_desc){.format = format, side, side}, &source))
            continue;
        begin_case(d, "%s", weft_format_name(format));
        fill_image(d, source);
        add_image(d, source);
        REQUIRE(weft_texture_save(source.texture, WEFT_FILE_DDS, add_bytes, d, &error));
        destroy_image(source);
    }
}

void digest_mips(digest *d) {
    for (weft_format format = 0; (format = next_format(format));) {
        image top, chain;
        if (weft_format_type(format) != WEFT_TYPE_FLOAT ||
            !try_image(d, (weft_texture_desc){.format = format, 22, 13}, &top))
            continue;
        begin_case(d, "%s", weft_format_name(format));
        fill_image(d, top);
        REQUIRE(
            weft_texture_generate_mips(top.texture, WEFT_FORMAT_UNKNOWN, &chain.texture, &error));
        REQUIRE(weft_view_create(chain.texture, NULL, &chain.view, &error));
        add_image(d, chain);
        destroy_image(chain);
        destroy_image(top);
    }
}

weft_sampler random_sampler(rng *random) {
    static const uint32_t filters[] = {WEFT_FILTER_POINT,
                                       WEFT_FILTER_LINEAR,
                                       WEFT_FILTER_LINEAR,
                                       WEFT_FILTER_ANISOTROPIC,
                                       WEFT_FILTER_MIN_LINEAR | WEFT_FILTER_MAG_LINEAR,
                                       WEFT_FILTER_MIP_LINEAR | WEFT_FILTER_MAG_LINEAR,
                                       WEFT_FILTER_LINEAR | WEFT_FILTER_MINIMUM,
                                       WEFT_FILTER_LINEAR | WEFT_FILTER_MAXIMUM};
    uint32_t bits = random_u32(random);
    weft_sampler sampler = {.filter = filters[bits & 7],
                            .lod_bias = (bits >> 3 & 3) ? 0 : 0.3f,
                            .max_anisotropy = bits >> 5 & 15,
                            .compare = (weft_compare)(1 + (bits >> 9 & 7)),
                            .border = {0.3f, -0.7f, 1.2f, 0.5f},
                            .srgb = bits >> 12 & 1,
                            .reference_rules = bits >> 13 & 1,
                            .truncate_point = bits >> 14 & 1};
    for (int axis = 0; axis < 3; axis++)
        sampler.address[axis] = (weft_address)random_below(random, 6);
    return sampler;
}

/* Scattered and awkward, or as even as a screen's pixels, for which there are quicker kernels. */
static void random_operand(rng *random, bool is_integer, bool is_even, uint32_t lanes[LANES]) {
    float start = random_float(random, -0.2f, 1);
    float across = random_float(random, -0.1f, 0.2f);
    float down = random_float(random, -0.1f, 0.4f);
    for (uint32_t n = 0; n < LANES; n++) {
        uint32_t x = n / 4 * 2 + n % 2, y = n / 2 % 2;
        float value =
            is_even ? start + across * (float)x + down * (float)y : random_float(random, -1, 2);
        lanes[n] = is_integer ? (uint32_t)(int32_t)(value * 3) : float_bits(value);
        if (!is_even && random_below(random, 6) == 0)
            lanes[n] = random_awkward_bits(random);
    }
}

static weft_type result_type(const weft_fetch_desc *fetch) {
    if (fetch->op == WEFT_FETCH_LOD || fetch->op == WEFT_FETCH_SAMPLEPOS)
        return WEFT_TYPE_FLOAT;
    return weft_format_type(weft_view_describe(fetch->view)->format);
}

/* A batch for the kernels, and its first fetch again for the reference unit. */
static void add_fetches(digest *d, const weft_view *view, weft_fetch_op op) {
    uint32_t bits = random_u32(d->random), in[5][LANES], out[4][LANES];
    float slopes[6][LANES];
    for (int i = 0; i < 5; i++)
        random_operand(d->random, op >= WEFT_FETCH_LD, bits & 1, in[i]);
    for (int i = 0; i < 6 * LANES && op == WEFT_FETCH_SAMPLE_D; i++)
        slopes[i / LANES][i % LANES] = bits_float(random_awkward_bits(d->random));
    weft_sampler sampler = random_sampler(d->random);
    weft_fetch_desc fetch = {op,
                             view,
                             &sampler,
                             .gather_channel = bits >> 1 & 3,
                             .offset = {(bits >> 3 & 3) ? 0 : -2, (bits >> 5 & 3) ? 0 : 1},
                             .direct3d9 = op <= WEFT_FETCH_SAMPLE_D && (bits >> 7 & 3) == 0};
    weft_fetch_arrays arrays = {LANES, .address = {in[0], in[1], in[2], in[3]}, .scalar = in[4],
                                .result = {out[0], out[1], out[2], out[3]}};
    for (int axis = 0; axis < 3 && op == WEFT_FETCH_SAMPLE_D; axis++) {
        arrays.ddx[axis] = slopes[axis];
        arrays.ddy[axis] = slopes[3 + axis];
    }
    REQUIRE(weft_fetch_batch(&fetch, &arrays, &error));
    for (int c = 0; c < 4; c++)
        add_words(d, out[c], LANES, result_type(&fetch));

    weft_fetch_input input = {.address.u = {in[0][0], in[1][0], in[2][0], in[3][0]},
                              .sample = in[4][0],
                              .ddx = {0.31f, 0.02f, 0.1f},
                              .ddy = {-0.03f, 0.11f},
                              .offset = {3, -1}};
    weft_vec4 result;
    REQUIRE(weft_fetch_trace(&fetch, &input, NULL, NULL, &result, &error));
    add_words(d, result.u, 4, result_type(&fetch));
}

void digest_fetches(digest *d) {
    static const weft_texture_desc layouts[] = {
        {WEFT_SHAPE_BUFFER, .width = 96},
        {WEFT_SHAPE_1D, .width = 13, .mips = 4},
        {WEFT_SHAPE_1D_ARRAY, .width = 8, .slices = 2, .mips = 2},
        {WEFT_SHAPE_2D, .width = 32, .height = 8, .mips = 6},
        {WEFT_SHAPE_2D_ARRAY, .width = 11, .height = 7, .slices = 3, .mips = 3},
        {WEFT_SHAPE_2DMS, .width = 5, .height = 4, .samples = 4},
        {WEFT_SHAPE_2DMS_ARRAY, .width = 4, .height = 3, .slices = 2, .samples = 8},
        {WEFT_SHAPE_3D, .width = 8, .height = 5, .depth = 4, .mips = 3},
        {WEFT_SHAPE_CUBE, .width = 8, .height = 8, .mips = 4},
        {WEFT_SHAPE_CUBE_ARRAY, .width = 4, .height = 4, .slices = 12, .mips = 2}};
    for (weft_format format = 0; (format = next_format(format));)
        for (size_t i = 0; i < COUNT_OF(layouts); i++) {
            weft_texture_desc desc = layouts[i];
            desc.format = format;
            image source;
            if (!try_image(d, desc, &source))
                continue;
            fill_image(d, source);
            for (weft_fetch_op op = 0; op <= WEFT_FETCH_SAMPLEPOS; op++) {
                begin_case(d, "%s of a %s %s", weft_fetch_op_name(op), weft_format_name(format),
                           weft_shape_name(desc.shape));
                add_fetches(d, source.view, op);
            }
            destroy_image(source);
        }
}
