/* Every code of every field up to 16 bits, against the formulas of D3D11.3 §3.2 in double. */
#include <math.h>

#include "format/format.h"
#include "format/rows.h"
#include "format/srgb.h"
#include "support/test.h"

static float unpack(format_field field, uint32_t code) {
    return bits_float(weft_unpack_field(field, code));
}

static uint32_t pack(format_field field, float value) {
    return weft_pack_field(field, float_bits(value));
}

static void unorm_is_correctly_rounded_both_ways(void **state) {
    (void)state;
    for (uint8_t bits = 1; bits <= 16; bits++) {
        format_field field = {FIELD_UNORM, 0, bits};
        uint32_t largest = (1u << bits) - 1;
        for (uint32_t code = 0; code <= largest; code++) {
            assert_true(unpack(field, code) == (float)((double)code / largest));
            assert_int_equal(pack(field, unpack(field, code)), code);
            assert_int_equal(pack(field, (float)((code + 0.48) / largest)), code);
            assert_int_equal(pack(field, (float)((code - 0.48) / largest)), code);
        }
        assert_int_equal(pack(field, NAN), 0);
        assert_int_equal(pack(field, -INFINITY), 0);
        assert_int_equal(pack(field, INFINITY), largest);
        assert_int_equal(pack(field, 0.5f), (largest + 1) / 2);
    }
}

static void depth_of_24_bits_survives_a_round_trip(void **state) {
    (void)state;
    format_field field = {FIELD_UNORM, 0, 24};
    for (uint32_t code = 0; code <= 0xffffff; code += 13) /* 13 divides 0xffffff. */
        assert_int_equal(pack(field, unpack(field, code)), code);
}

static void snorm_is_correctly_rounded_both_ways(void **state) {
    (void)state;
    for (uint8_t bits = 2; bits <= 16; bits++) {
        format_field field = {FIELD_SNORM, 0, bits};
        int32_t largest = (1 << (bits - 1)) - 1, mask = 2 * largest + 1;
        int32_t lowest = bits == 5 ? -16 : -largest; /* L6V5U5 */
        for (int32_t number = lowest; number <= largest; number++) {
            uint32_t code = (uint32_t)(number & mask);
            double steps = number < 0 ? -lowest : largest;
            assert_true(unpack(field, code) == (float)(number / steps));
            assert_int_equal(pack(field, (float)((number + 0.46) / steps)), code);
            assert_int_equal(pack(field, (float)((number - 0.46) / steps)), code);
        }
        assert_true(unpack(field, (uint32_t)largest + 1) == -1.0f);
        assert_int_equal(pack(field, NAN), 0);
        assert_int_equal(pack(field, -INFINITY), lowest & mask);
        assert_int_equal(pack(field, -0.5f), -(largest + 1) / 2 & mask);
    }
}

static double exact_srgb_code(double linear) {
    return 255 * (linear <= 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055);
}

static void srgb_tables_follow_the_curve(void **state) {
    (void)state;
    format_field field = {FIELD_SRGB, 0, 8};
    for (uint32_t code = 0; code < 256; code++) {
        double c = code / 255.0;
        double linear = c <= 0.04045 ? c / 12.92 : pow((c + 0.055) / 1.055, 2.4);
        assert_true(unpack(field, code) == (float)linear);
        assert_int_equal(pack(field, (float)linear), code);
    }
    for (uint32_t code = 1; code < 256; code++) {
        float least = weft_srgb_thresholds[code], below = nextafterf(least, 0);
        assert_true(exact_srgb_code(least) >= code - 0.5 && exact_srgb_code(below) < code - 0.5);
        assert_int_equal(pack(field, least), code);
        assert_int_equal(pack(field, below), code - 1);
    }
    assert_int_equal(pack(field, NAN), 0);
    assert_int_equal(pack(field, -1), 0);
    assert_int_equal(pack(field, INFINITY), 255);
}

static void check_small_float(uint8_t bits, uint32_t fraction_bits) {
    format_field field = {FIELD_FLOAT, 0, bits};
    uint32_t one = 1u << fraction_bits, infinity = 31 * one;
    for (uint32_t code = 0; code < infinity; code++) {
        uint32_t exponent = code / one, mantissa = code % one + (exponent ? one : 0);
        float value = (float)ldexp(mantissa, (int)MAX(exponent, 1) - 15 - (int)fraction_bits);
        assert_int_equal(weft_unpack_field(field, code), float_bits(value));
        assert_int_equal(pack(field, value), code);
        assert_int_equal(pack(field, nextafterf(value, 0)), code ? code - 1 : 0); /* Toward zero. */
        assert_int_equal(pack(field, -value), bits == 16 ? code | 0x8000 : 0);
        if (bits == 16)
            assert_int_equal(weft_unpack_field(field, code | 0x8000), float_bits(-value));
    }
    for (uint32_t code = infinity + 1; code < infinity + one; code++)
        assert_true(isnan(unpack(field, code)));
    assert_true(unpack(field, infinity) == INFINITY);
    assert_int_equal(pack(field, INFINITY), infinity);
    assert_int_equal(pack(field, -INFINITY), bits == 16 ? 0xfc00 : 0);
    assert_int_equal(pack(field, 1e30f), infinity - 1);
    assert_true(isnan(unpack(field, weft_pack_field(field, 0xff800001))));
}

static void small_floats_are_exact(void **state) {
    (void)state;
    check_small_float(16, 10);
    check_small_float(11, 6);
    check_small_float(10, 5);
}

static void integers_extend_and_clamp(void **state) {
    (void)state;
    for (uint8_t bits = 8; bits <= 16; bits += 8) {
        format_field is_signed = {FIELD_SINT, 0, bits}, is_unsigned = {FIELD_UINT, 0, bits};
        int32_t count = 1 << bits;
        for (int32_t code = 0; code < count; code++) {
            int32_t number = code < count / 2 ? code : code - count;
            assert_int_equal(weft_unpack_field(is_unsigned, code), code);
            assert_int_equal(weft_pack_field(is_unsigned, code), code);
            assert_int_equal(weft_unpack_field(is_signed, code), (uint32_t)number);
            assert_int_equal(weft_pack_field(is_signed, number), code);
        }
        assert_int_equal(weft_pack_field(is_unsigned, UINT32_MAX), count - 1);
        assert_int_equal(weft_pack_field(is_signed, INT32_MAX), count / 2 - 1);
        assert_int_equal(weft_pack_field(is_signed, INT32_MIN), count / 2);
    }
    assert_int_equal(weft_pack_field((format_field){FIELD_SINT, 0, 32}, 0x80000000), 0x80000000);
}

enum { ROW_LENGTH = 70 };

static void check_row(const format_info *from, const uint8_t *source, const format_info *to) {
    uint8_t row[ROW_LENGTH * MAX_TEXEL_BYTES], texel[MAX_TEXEL_BYTES];
    weft_convert_row(from, source, ROW_LENGTH, to, row);
    for (size_t x = 0; x < ROW_LENGTH; x++) {
        weft_pack_texel(to, weft_unpack_texel(from, source + x * from->block_bytes), texel);
        weft_vec4 expected = weft_unpack_texel(to, texel);
        weft_vec4 found = weft_unpack_texel(to, row + x * to->block_bytes);
        for (uint32_t c = 0; c < 4; c++)
            if (!same_float_bits(expected.u[c], found.u[c]))
                fail_test("%s to %s, channel %u", from->name, to->name, c);
    }
}

static void rows_convert_as_single_texels_do(void **state) {
    (void)state;
    rng random = {1};
    uint8_t source[ROW_LENGTH * MAX_TEXEL_BYTES];
    for (size_t i = 0; i < sizeof source; i++)
        source[i] = (uint8_t)random_u32(&random);
    const format_info *from, *to;
    for (size_t i = 0; (from = weft_format_at(i)); i++)
        for (size_t j = 0; from->layout == LAYOUT_PLAIN && (to = weft_format_at(j)); j++)
            if (to->layout == LAYOUT_PLAIN &&
                weft_format_type(from->format) == weft_format_type(to->format))
                check_row(from, source, to);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(unorm_is_correctly_rounded_both_ways),
        cmocka_unit_test(depth_of_24_bits_survives_a_round_trip),
        cmocka_unit_test(snorm_is_correctly_rounded_both_ways),
        cmocka_unit_test(srgb_tables_follow_the_curve),
        cmocka_unit_test(small_floats_are_exact),
        cmocka_unit_test(integers_extend_and_clamp),
        cmocka_unit_test(rows_convert_as_single_texels_do),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
