/* Each operation of the vector layer, against scalar C. */
#include "simd/checks.h"

#include <math.h>

#include "base/cpu.h"
#include "simd/bytes.h"
#include "support/test.h"

enum { ROUNDS = 20000 };

static vu random_vector(rng *random) {
    vu lanes = {0};
    for (int n = 0; n < SIMD_WIDTH; n++)
        lanes[n] = random_below(random, 4) ? random_awkward_bits(random)
                                           : float_bits((float)random_below(random, 64) / 4 - 8);
    return lanes;
}

static void compare_lanes(const char *name, const vu *actual, const vu *expected, bool is_float) {
    for (int n = 0; n < SIMD_WIDTH; n++)
        if (is_float ? !same_float_bits((*actual)[n], (*expected)[n])
                     : (*actual)[n] != (*expected)[n])
            fail_test("%s: lane %d is %08x, not %08x", name, n, (*actual)[n], (*expected)[n]);
}

/* `scalar` gives lane n. */
#define CHECK(vector, scalar, is_float)                       \
    do {                                                      \
        vu actual = (vu)(vector), expected = {0};             \
        for (int n = 0; n < SIMD_WIDTH; n++)                  \
            expected[n] = (uint32_t)(scalar);                 \
        compare_lanes(#vector, &actual, &expected, is_float); \
    } while (0)
#define CHECK_BITS(vector, scalar) CHECK(vector, scalar, false)
#define CHECK_FLOATS(vector, scalar) CHECK(vector, float_bits(scalar), true)
#define CHECK_MASK(mask, scalar) CHECK_BITS(vu_from_mask(mask), (scalar) ? UINT32_MAX : 0)

static int32_t to_int(float whole) {
    return fabsf(whole) < 0x1p31f ? (int32_t)whole : INT32_MIN;
}

static void floats(void **state) {
    (void)state;
    rng random = {1};
    float_mode mode = weft_float_mode_enter(DENORMALS_FLUSH);
    for (int round = 0; round < ROUNDS; round++) {
        vf a = (vf)random_vector(&random), b = (vf)random_vector(&random);
        vf c = (vf)random_vector(&random), x = a, y = b;
        for (int n = 0; n < SIMD_WIDTH; n++) {
            x[n] = flush_denormal(a[n]);
            y[n] = flush_denormal(b[n]);
        }
        CHECK_FLOATS(vf_fma(a, b, c), fused_multiply_add(a[n], b[n], c[n]));
        CHECK_FLOATS(vf_sqrt(a), sqrtf(x[n]));
        CHECK_FLOATS(vf_floor(a), floorf(x[n]));
        CHECK_FLOATS(vf_ceil(a), ceilf(x[n]));
        CHECK_FLOATS(vf_trunc(a), truncf(x[n]));
        CHECK_FLOATS(vf_round(a), nearbyintf(x[n]));
        CHECK_FLOATS(vf_abs(x), fabsf(x[n]));
        CHECK_FLOATS(vf_min(a, b), x[n] < y[n] ? x[n] : y[n]);
        CHECK_FLOATS(vf_max(a, b), x[n] > y[n] ? x[n] : y[n]);
        CHECK_BITS(vi_truncate(a), to_int(truncf(x[n])));
        CHECK_BITS(vi_nearest(a), to_int(nearbyintf(x[n])));
        CHECK_FLOATS(vf_from_int((vi)a), (float)((vi)a)[n]);
        CHECK_FLOATS(vf_from_half((vu)a), half_to_float(((vu)a)[n]));
        vf halves[2];
        vf_from_halves((vu)a, halves);
        CHECK_FLOATS(halves[0], half_to_float(((vu)a)[n]));
        CHECK_FLOATS(halves[1], half_to_float(((vu)a)[n] >> 16));
        CHECK_FLOATS(vf_less_product(a, b, c), fused_multiply_add(-a[n], b[n], c[n]));
        CHECK_FLOATS(vf_less_product_where(vf_lt(a, b), a, b, c),
                     x[n] < y[n] ? fused_multiply_add(-a[n], b[n], c[n]) : c[n]);
        CHECK_BITS(vu_to_half(a), float_to_half(a[n]));
        CHECK_MASK(vf_eq(a, b), x[n] == y[n]);
        CHECK_MASK(vf_ne(a, b), x[n] != y[n]);
        CHECK_MASK(vf_lt(a, b), x[n] < y[n]);
        CHECK_MASK(vf_le(a, b), x[n] <= y[n]);
    }
    weft_float_mode_leave(mode);
}

static void integers_and_masks(void **state) {
    (void)state;
    rng random = {2};
    for (int round = 0; round < ROUNDS; round++) {
        vu a = random_vector(&random), b = random_vector(&random);
        vi i = (vi)a, j = (vi)b;
        vmask below = vu_lt(a, b), less = vi_lt(i, j);
        CHECK_BITS(vi_min(i, j), MIN(i[n], j[n]));
        CHECK_BITS(vi_max(i, j), MAX(i[n], j[n]));
        CHECK_BITS(vu_min(a, b), MIN(a[n], b[n]));
        CHECK_BITS(vu_max(a, b), MAX(a[n], b[n]));
        CHECK_MASK(vu_eq(a, b), a[n] == b[n]);
        CHECK_MASK(vu_ne(a, b), a[n] != b[n]);
        CHECK_MASK(vmask_and(below, less), a[n] < b[n] && i[n] < j[n]);
        CHECK_MASK(vmask_or(below, less), a[n] < b[n] || i[n] < j[n]);
        CHECK_MASK(vmask_not(less), i[n] >= j[n]);
        CHECK_MASK(vmask_from_vu(vu_from_mask(below)), a[n] < b[n]);
        CHECK_MASK(below, vmask_bits(below) >> n & 1);
        CHECK_BITS(vu_select(less, a, b), MIN(i[n], j[n]));
        CHECK_BITS(vu_low_halves(a, b), a[n] % 65536 + b[n] % 65536 * 65536);
        CHECK_BITS(vu_high_halves(a, b), a[n] / 65536 + b[n] / 65536 * 65536);
        CHECK_BITS(vu_alternate_bytes(a, round % 2), a[n] >> 8 * (round % 2) & 0x00ff00ff);
        CHECK_BITS(vi_dot_pairs(a, b),
                   (int64_t)(int16_t)a[n] * (int16_t)b[n] + (int64_t)(i[n] >> 16) * (j[n] >> 16));
    }
    vmask first = vu_eq(vu_lane_numbers(), vu_splat(0));
    assert_true(vmask_any(first) && vmask_all(vmask_or(first, vmask_not(first))));
    assert_false(vmask_all(vmask_not(first)) || vmask_any(vmask_and(first, vmask_not(first))));
}

static void moves_between_lanes(void **state) {
    (void)state;
    rng random = {3};
    for (int round = 0; round < 100; round++) {
        vu in[4], out[4], order = {0};
        for (int i = 0; i < 4; i++)
            in[i] = random_vector(&random);
        for (int n = 0; n < SIMD_WIDTH; n++)
            order[n] = random_u32(&random);
        CHECK_BITS(vu_shuffle_quads(in[0], order), in[0][n / 4 * 4 + order[n] % 4]);
        CHECK_BITS(vu_permute(in[0], order), in[0][order[n] % SIMD_WIDTH]);
        CHECK_BITS(vu_permute_rows(in[0], in[1], order % ROW_LANES),
                   in[n % 4 / 2][n / ROW_LANES * ROW_LANES + order[n] % ROW_LANES]);
        vu_zip(in[0], in[1], out);
        for (int i = 0; i < 2; i++)
            CHECK_BITS(out[i], in[n % 2][n / 4 * 4 + 2 * i + n % 4 / 2]);
        vu_transpose_quads(in, out);
        for (int i = 0; i < 4; i++)
            CHECK_BITS(out[i], in[n % 4][n / 4 * 4 + i]);
    }
}

static uint32_t bytes_at(const uint8_t *from, int size) {
    uint32_t value = 0;
    memcpy(&value, from, (size_t)MIN(size, 4));
    return value;
}

static void reads_from_memory(void **state) {
    (void)state;
    rng random = {4};
    uint32_t words[256];
    float entries[256];
    for (int i = 0; i < 256; i++) {
        words[i] = random_u32(&random);
        entries[i] = random_float(&random, -1, 1);
    }
    const uint8_t *bytes = (const uint8_t *)words + 1;
    static byte_table table;
    fill_byte_table(&table, entries);
    for (int round = 0; round < 200; round++) {
        vu index = {0}, out[4];
        for (int n = 0; n < SIMD_WIDTH; n++)
            index[n] = random_u32(&random) & 0x00ff00ff;
        vf pair[2];
        vf_lookup_pairs(&table, index, pair);
        CHECK_FLOATS(pair[0], entries[index[n] & 0xff]);
        CHECK_FLOATS(pair[1], entries[index[n] >> 16]);
        index &= 0xff;
        CHECK_BITS(vu_lookup_16(words, index % 16), words[index[n] % 16]);
        for (int count = 1; count <= 4; count *= 2) {
            vu_gather(bytes, &index, 3, count, out);
            for (int w = 0; w < count; w++)
                CHECK_BITS(out[w], bytes_at(bytes + 3 * index[n] + 4 * w, 4));
        }
        for (int size = 1; size <= 16; size *= 2) {
            vu_load_rows(bytes + round, bytes + round + 300, size, out);
            for (int w = 0; w < (size + 3) / 4; w++)
                CHECK_BITS(
                    vu_permute(out[w], vu_row_order(size) + (vu_lane_numbers() & ROW_LANES)),
                    bytes_at(bytes + round + n / ROW_LANES * 300 + n % ROW_LANES * size + 4 * w,
                             size));
        }
    }
}

static void bytes_and_halves(void **state) {
    (void)state;
    rng random = {5};
    for (int round = 0; round < 2000; round++) {
        vu in[6] = {0}, top[2], bottom[2], taps[4];
        for (int i = 0; i < 6 * SIMD_WIDTH; i++) /* often with bytes of 0 or 255 */
            in[i % 6][i / 6] = random_below(&random, 4) ? random_u32(&random)
                                                        : (random_u32(&random) & 0x01010101) * 255;
        const vu a = in[0], b = in[1];
        CHECK_BITS(vu_min_halves(a, b),
                   MIN(a[n] & 0xffff, b[n] & 0xffff) | MIN(a[n] >> 16, b[n] >> 16) << 16);
        CHECK_BITS(vu_max_halves(a, b),
                   MAX(a[n] & 0xffff, b[n] & 0xffff) | MAX(a[n] >> 16, b[n] >> 16) << 16);
        CHECK_BITS(vu_middle_halves(a, b), (a[n] >> 8 & 0xffff) | b[n] >> 8 << 16);
        vu_zip(in[0], in[1], top);
        vu_zip(in[2], in[3], bottom);
        vu_bytes_from_pairs(top, bottom, taps);
        for (int c = 0; c < 4; c++) {
            vu right = in[4] & 255, lower = in[5] & 255, sum = {0};
            for (int tap = 0; tap < 4; tap++)
                sum += (in[tap] >> 8 * c & 255) * (tap % 2 ? right : 256 - right) *
                       (tap / 2 ? lower : 256 - lower);
            CHECK_BITS(vu_byte(a, c), a[n] >> 8 * c & 255);
            CHECK_FLOATS(vf_weigh_bytes(taps[c], byte_weights_of(in[4], in[5])), (float)sum[n]);
        }
    }
}

int run_vector_checks(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(floats),
        cmocka_unit_test(integers_and_masks),
        cmocka_unit_test(moves_between_lanes),
        cmocka_unit_test(reads_from_memory),
        cmocka_unit_test(bytes_and_halves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
