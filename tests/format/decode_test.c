/* The encoded formats, against D3D11.3 §19.3 and §19.5 and another decoder. */
#include <math.h>

#include "format/decode.h"
#include "support/test.h"

typedef struct decoded_block {
    weft_vec4 texels[16];
} decoded_block;

static decoded_block decode(weft_format format, const void *block) {
    const format_info *info = weft_format_info(format), *plain = weft_decoded_format(info);
    uint8_t bytes[16 * MAX_TEXEL_BYTES];
    weft_decode_texels(info, block, 0, info->block_width, info->block_height, bytes,
                       info->block_width * plain->block_bytes);
    decoded_block result = {0};
    for (uint32_t i = 0; i < info->block_width * info->block_height; i++)
        result.texels[i] = weft_unpack_texel(plain, bytes + i * plain->block_bytes);
    return result;
}

static void assert_texel(weft_format format, const void *block, uint32_t index,
                         weft_vec4 expected) {
    decoded_block found = decode(format, block);
    assert_memory_equal(&found.texels[index], &expected, sizeof expected);
}

/* 0 and ±1 must be exact. */
static void assert_near(float found, double expected, double tolerance) {
    assert_within(found, expected, expected == round(expected) ? 0 : tolerance + 1e-7);
}

static double expected_colour(const uint8_t *block, bool is_bc1, uint32_t texel, uint32_t c) {
    uint32_t raw[2] = {block[0] | block[1] << 8, block[2] | block[3] << 8};
    uint32_t code = block[4 + texel / 4] >> texel % 4 * 2 & 3, ends[2];
    for (uint32_t e = 0; e < 2; e++) {
        uint32_t r = raw[e] >> 11, g = raw[e] >> 5 & 63, b = raw[e] & 31;
        ends[e] = (uint32_t[]){r * 8 + r / 4, g * 4 + g / 16, b * 8 + b / 4, 255}[c];
    }
    if (code < 2)
        return ends[code] / 255.0;
    if (!is_bc1 || raw[0] > raw[1])
        return (2 * ends[code - 2] + ends[3 - code]) / (3 * 255.0);
    return code == 2 ? (ends[0] + ends[1]) / (2 * 255.0) : 0;
}

static uint32_t ramp_code(const uint8_t *block, uint32_t texel) {
    uint64_t codes = 0;
    memcpy(&codes, block + 2, 6);
    return codes >> 3 * texel & 7;
}

static double expected_ramp(const uint8_t *block, bool is_signed, uint32_t texel) {
    double ends[2];
    int code = (int)ramp_code(block, texel);
    for (uint32_t e = 0; e < 2; e++)
        ends[e] = is_signed ? (int8_t)block[e] / 127.0 : block[e] / 255.0;
    int steps = ends[0] > ends[1] ? 7 : 5;
    double a = fmax(ends[0], -1), b = fmax(ends[1], -1);
    if (code < 2)
        return code ? b : a;
    if (code > steps)
        return code == 7 ? 1 : is_signed ? -1 : 0;
    return ((steps + 1 - code) * a + (code - 1) * b) / steps;
}

static void fill_randomly(rng *random, uint8_t *bytes, size_t size) {
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)random_u32(random);
}

static void bc1_to_bc3_round_the_exact_palette(void **state) {
    (void)state;
    rng random = {1};
    for (uint32_t n = 0; n < 4000; n++) {
        uint8_t block[16], *colour = block + 8;
        fill_randomly(&random, block, sizeof block);
        if (n % 16 == 0)
            memcpy(colour + 2, colour, 2);
        decoded_block bc1 = decode(WEFT_FORMAT_BC1_UNORM, colour);
        decoded_block bc2 = decode(WEFT_FORMAT_BC2_UNORM, block);
        decoded_block bc3 = decode(WEFT_FORMAT_BC3_UNORM, block);
        for (uint32_t i = 0; i < 16; i++)
            for (uint32_t c = 0; c < 4; c++) {
                double rgb = expected_colour(colour, false, i, c);
                double nibble = (block[i / 2] >> i % 2 * 4 & 15) / 15.0;
                assert_near(bc1.texels[i].f[c], expected_colour(colour, true, i, c), 0.5 / 255);
                assert_near(bc2.texels[i].f[c], c < 3 ? rgb : nibble, 0.5 / 255);
                assert_near(bc3.texels[i].f[c], c < 3 ? rgb : expected_ramp(block, false, i),
                            0.5 / 255);
            }
    }
}

static void assert_ramp(float found, const uint8_t *block, bool is_signed, uint32_t texel) {
    double expected = expected_ramp(block, is_signed, texel);
    if (ramp_code(block, texel) < 2)
        assert_true(found == (float)expected);
    assert_near(found, expected, 0.5 / 65535);
}

static void bc4_and_bc5_are_right_for_every_pair_of_endpoints(void **state) {
    (void)state;
    for (uint32_t ends = 0; ends <= UINT16_MAX; ends++) {
        /* Each half has the codes 0 to 7 in its first eight texels. */
        uint8_t block[16] = {
            ends & 255, ends >> 8, 0x88, 0xc6, 0xfa, [8] = ends >> 8, ends & 255, 0x88, 0xc6, 0xfa};
        for (uint32_t is_signed = 0; is_signed < 2; is_signed++) {
            decoded_block bc4 = decode(WEFT_FORMAT_BC4_UNORM + is_signed, block);
            decoded_block bc5 = decode(WEFT_FORMAT_BC5_UNORM + is_signed, block);
            for (uint32_t i = 0; i < 8; i++) {
                assert_ramp(bc4.texels[i].f[0], block, is_signed, i);
                assert_true(bc5.texels[i].f[0] == bc4.texels[i].f[0]);
                assert_ramp(bc5.texels[i].f[1], block + 8, is_signed, i);
            }
        }
    }
}

static void bc3_colour_never_takes_the_three_colour_form(void **state) {
    (void)state;
    const uint8_t block[16] = {255, 255, [8] = 0x00, 0x00, 0xff, 0xff, 0xff};
    float grey = 170 / 255.0f;
    assert_texel(WEFT_FORMAT_BC3_UNORM, block, 0, (weft_vec4){{grey, grey, grey, 1}});
    assert_texel(WEFT_FORMAT_BC1_UNORM, block + 8, 0, (weft_vec4){{0, 0, 0, 0}});
}

static void bc5_endpoints_are_signed_bytes(void **state) {
    (void)state;
    const uint8_t block[16] = {0x81, 0x7f, [8] = 0x7f, 0x80, 0x01};
    assert_texel(WEFT_FORMAT_BC5_SNORM, block, 0, (weft_vec4){{-1, -1, 0, 1}});
    assert_texel(WEFT_FORMAT_BC5_SNORM, block, 1, (weft_vec4){{-1, 1, 0, 1}});
    assert_texel(WEFT_FORMAT_ATI2, (uint8_t[16]){255, [8] = 51}, 0, (weft_vec4){{0.2f, 1, 1, 1}});
}

static void bc6h_deltas_add_to_their_own_channels(void **state) {
    (void)state;
    /* Mode 00111: endpoints of 11 bits, deltas of 9. Texel 15 is all of the second endpoint. */
    const uint64_t base[3] = {100, 200, 300}, deltas[3] = {1, 512 - 2, 30},
                   sums[3] = {101, 198, 330};
    uint64_t block[2] = {7, 15ull << 60};
    for (uint32_t c = 0; c < 3; c++)
        block[0] |= base[c] << (5 + 10 * c) | deltas[c] << (35 + 10 * c);
    uint16_t halves[16][4];
    weft_decode_texels(weft_format_info(WEFT_FORMAT_BC6H_UF16), block, 0, 4, 4, halves, 32);
    for (uint32_t c = 0; c < 3; c++) {
        assert_int_equal(halves[0][c], (base[c] * 32 + 16) * 31 / 64);
        assert_int_equal(halves[15][c], (sums[c] * 32 + 16) * 31 / 64);
    }
}

static void reserved_modes_are_black(void **state) {
    (void)state;
    uint8_t block[16];
    memset(block, 0xa7, sizeof block);
    for (block[0] = 0x13; block[0] <= 0x1f; block[0] += 4)
        assert_texel(WEFT_FORMAT_BC6H_SF16, block, 9, (weft_vec4){{0, 0, 0, 1}});
    block[0] = 0;
    assert_texel(WEFT_FORMAT_BC7_UNORM, block, 9, (weft_vec4){{0, 0, 0, 0}});
}

/* FNV-1a of a 512x512 image of pseudo-random blocks, which reach every mode and partition. */
static uint32_t digest_of_noise(weft_format format) {
    enum { SIDE = 512, BLOCKS = SIDE * SIDE / 16 };
    static uint8_t blocks[BLOCKS][16], texels[SIDE * SIDE * 8];
    uint32_t seed = 1, digest = 2166136261u;
    for (uint32_t i = 0; i < BLOCKS; i++) {
        for (uint32_t k = 0; k < 16; k++) {
            seed = seed * 1664525 + 1013904223;
            blocks[i][k] = (uint8_t)(seed >> 24);
        }
        if (format == WEFT_FORMAT_BC7_UNORM)
            blocks[i][0] = (uint8_t)((blocks[i][0] | 1) << i % 9);
    }
    const format_info *info = weft_format_info(format);
    size_t pitch = SIDE * weft_decoded_format(info)->block_bytes;
    weft_decode_texels(info, blocks, SIDE * 4, SIDE, SIDE, texels, pitch);
    for (size_t i = 0; i < pitch * SIDE; i++)
        digest = (digest ^ texels[i]) * 16777619;
    return digest;
}

/* The digests are of what Mesa 22.3's glGetTexImage gives for the same blocks, with its -0 made
 * +0: the specification takes the sign after scaling. */
static void bc6h_and_bc7_equal_another_decoder(void **state) {
    (void)state;
    assert_int_equal(digest_of_noise(WEFT_FORMAT_BC6H_UF16), 0x7826f245);
    assert_int_equal(digest_of_noise(WEFT_FORMAT_BC6H_SF16), 0x8a493203);
    assert_int_equal(digest_of_noise(WEFT_FORMAT_BC7_UNORM), 0x400f4aae);
}

static void shared_exponents_are_exact(void **state) {
    (void)state;
    weft_format format = WEFT_FORMAT_R9G9B9E5_SHAREDEXP;
    assert_texel(format, &(uint32_t){0x999320c8}, 0, (weft_vec4){{6.25f, 12.5f, 3.125f, 1}});
    for (uint32_t e = 0; e < 32; e++)
        for (uint32_t m = 0; m < 512; m++)
            assert_texel(format, &(uint32_t){e << 27 | m << 9}, 0,
                         (weft_vec4){{0, ldexpf((float)m, (int)e - 24), 0, 1}});
}

static void the_small_encodings_follow_their_rules(void **state) {
    (void)state;
    const uint8_t pair[4] = {0, 51, 102, 255};
    assert_texel(WEFT_FORMAT_R8G8_B8G8_UNORM, pair, 0, (weft_vec4){{0, 0.2f, 0.4f, 1}});
    assert_texel(WEFT_FORMAT_R8G8_B8G8_UNORM, pair, 1, (weft_vec4){{0, 1, 0.4f, 1}});
    assert_texel(WEFT_FORMAT_G8R8_G8B8_UNORM, pair, 0, (weft_vec4){{0.2f, 0, 1, 1}});
    assert_texel(WEFT_FORMAT_G8R8_G8B8_UNORM, pair, 1, (weft_vec4){{0.2f, 0.4f, 1, 1}});
    assert_texel(WEFT_FORMAT_R8G8B8, pair, 0, (weft_vec4){{0.4f, 0.2f, 0, 1}});
    assert_texel(WEFT_FORMAT_R10G10B10_XR_BIAS_A2_UNORM,
                 &(uint32_t){384 | 894 << 10 | 129 << 20 | 3u << 30}, 0,
                 (weft_vec4){{0, 1, -0.5f, 1}});
    assert_texel(WEFT_FORMAT_R1_UNORM, &(uint8_t){0x40}, 1, (weft_vec4){{1, 0, 0, 1}});
    assert_texel(WEFT_FORMAT_R1_UNORM, &(uint8_t){0x40}, 6, (weft_vec4){{0, 0, 0, 1}});
    assert_texel(WEFT_FORMAT_CXV8U8, (uint8_t[]){0, 0}, 0, (weft_vec4){{0, 0, 1, 1}});
    assert_texel(WEFT_FORMAT_CXV8U8, (uint8_t[]){0x7f, 0x81}, 0, (weft_vec4){{1, -1, 0, 1}});
}

static void partial_blocks_write_only_their_texels(void **state) {
    (void)state;
    enum { SIDE = 16, PITCH = SIDE * MAX_TEXEL_BYTES, WIDTH = 9, HEIGHT = 6, UNTOUCHED = 0xcd };
    rng random = {2};
    uint8_t source[SIDE][PITCH], whole[SIDE][PITCH], part[SIDE][PITCH];
    fill_randomly(&random, (uint8_t *)source, sizeof source);
    const format_info *info;
    for (size_t i = 0; (info = weft_format_at(i)); i++) {
        if (info->layout != LAYOUT_ENCODED)
            continue;
        memset(part, UNTOUCHED, sizeof part);
        weft_decode_texels(info, source, PITCH, SIDE, SIDE, whole, PITCH);
        weft_decode_texels(info, source, PITCH, WIDTH, HEIGHT, part, PITCH);
        uint32_t bytes = WIDTH * weft_decoded_format(info)->block_bytes;
        for (uint32_t y = 0; y < SIDE; y++)
            for (uint32_t x = 0; x < PITCH; x++)
                assert_int_equal(part[y][x], y < HEIGHT && x < bytes ? whole[y][x] : UNTOUCHED);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bc1_to_bc3_round_the_exact_palette),
        cmocka_unit_test(bc4_and_bc5_are_right_for_every_pair_of_endpoints),
        cmocka_unit_test(bc3_colour_never_takes_the_three_colour_form),
        cmocka_unit_test(bc5_endpoints_are_signed_bytes),
        cmocka_unit_test(bc6h_deltas_add_to_their_own_channels),
        cmocka_unit_test(reserved_modes_are_black),
        cmocka_unit_test(bc6h_and_bc7_equal_another_decoder),
        cmocka_unit_test(shared_exponents_are_exact),
        cmocka_unit_test(the_small_encodings_follow_their_rules),
        cmocka_unit_test(partial_blocks_write_only_their_texels),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
