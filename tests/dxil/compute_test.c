/* Control flow and arithmetic, against a C compiler and the C library. */
#include <math.h>

#include "base/float_math.h"
#include "dxil/harness.h"

static kernel the_kernel;
static uint32_t expected[RESULTS], expected_count;

/* What the sources that are both HLSL and C need. */
#define uint uint32_t
#define countbits(x) (uint) __builtin_popcountll(x)
#define firstbithigh(x) ((x) ? 63 - (uint)__builtin_clzll(x) : UINT32_MAX)
#define firstbitlow(x) ((x) ? (uint)__builtin_ctzll(x) : UINT32_MAX)

static void put(uint word) {
    expected[expected_count++] = word;
}

static void put_float(float value) {
    put(float_bits(value));
}

#define compute compute_flow
#include "dxil/shaders/flow.inc"
#undef compute
#define compute compute_integers
#include "dxil/shaders/integers.inc"

static void compare_with(const kernel *k, void (*reference)(uint, uint, uint, uint)) {
    for (uint32_t thread = 0; thread < THREADS; thread++) {
        const uint32_t *words = k->inputs[thread];
        memset(expected, 0, sizeof expected);
        expected_count = 0;
        reference(words[0], words[1], words[2], words[3]);
        expect_results(k, thread, expected, RESULTS);
    }
}

static void check_flow(kernel *k) {
    compare_with(k, compute_flow);
}

static void check_integers(kernel *k) {
    compare_with(k, compute_integers);
}

static void loops_switches_and_arrays_run_as_in_c(void **state) {
    (void)state;
    fill_inputs(&the_kernel);
    run_everywhere(&the_kernel, "flow", NULL, check_flow);
    run_everywhere(&the_kernel, "flow_unoptimized", NULL, check_flow);
}

static void integers_of_16_and_64_bits_run_as_in_c(void **state) {
    (void)state;
    fill_inputs(&the_kernel);
    run_everywhere(&the_kernel, "integers", NULL, check_integers);
}

/* A half has 11 significant bits, and none below 2^-24. */
static double to_half(double value) {
    int exponent;
    frexp(value, &exponent);
    double unit = ldexp(1, MAX(exponent - 11, -24)), rounded = rint(value / unit) * unit;
    return fabs(rounded) > 65504 ? copysign(INFINITY, value) : rounded;
}

static void expect_close(const kernel *k, uint32_t thread, uint32_t n, double wanted,
                         double tolerance) {
    double found = bits_float(k->outputs[thread][n]);
    bool is_close = isnan(wanted)
                        ? isnan(found)
                        : found == wanted || fabs(found - wanted) <= tolerance * fabs(wanted);
    if (!is_close)
        fail_test("result %u of thread %u is %.9g, not %.9g", n, thread, found, wanted);
}

static void check_floats(kernel *k) {
    static double (*const functions[])(double) = {tan, asin, acos, atan, sinh, cosh, tanh};
    for (uint32_t thread = 0; thread < THREADS; thread++) {
        const uint32_t *words = k->inputs[thread];
        double x = bits_float(words[0]), y = bits_float(words[1]);
        double p = half_to_float(words[2] & 0xffff), q = half_to_float(words[3] & 0xffff);
        uint32_t n = 0;
        for (; n < COUNT_OF(functions); n++)
            expect_close(k, thread, n, functions[n](x), 0x1p-20);
        const double exact[] = {fmod(x, y),     -to_half(y), to_half(p + q), to_half(p * q),
                                to_half(p / q), p < q,       (float)(x - y)};
        for (size_t i = fabs(x / y) >= 0x1p24; i < COUNT_OF(exact); i++)
            expect_close(k, thread, n + (uint32_t)i, exact[i], 0);
    }
}

static void functions_and_halves_match_the_c_library(void **state) {
    (void)state;
    rng random = {2};
    fill_inputs(&the_kernel);
    for (uint32_t thread = 0; thread < THREADS; thread++) {
        /* From 2^-8 to 16, and from below the least half to beyond the largest. Many are ties. */
        uint32_t *words = the_kernel.inputs[thread];
        words[0] = (words[0] & 0x807fffff) | (119 + random_below(&random, 12)) << 23;
        words[1] = (words[1] & (thread % 2 ? 0x807fffff : 0x807ff000)) |
                   (100 + random_below(&random, 45)) << 23;
        for (int c = 2; c < 4; c++) /* The compiler may assume that no operand is NaN. */
            words[c] &= (words[c] & 0x7c00) == 0x7c00 ? 0xfc00 : 0xffff;
    }
    the_kernel.inputs[0][0] = float_bits(NAN);
    run_everywhere(&the_kernel, "floats", NULL, check_floats);
}

static weft_view *totals, *triples;

static void bind_memory(kernel *k) {
    totals = raw_buffer(k->context, NULL, sizeof(uint64_t));
    triples = raw_buffer(k->context, NULL, THREADS * 3 * sizeof(uint16_t));
    assert_ok(weft_bind_uav(k->bindings, 1, totals, NULL, &error));
    assert_ok(weft_bind_uav_in_space(k->bindings, 1, 2, triples, NULL, &error));
    assert_ok(weft_bind_texture_in_space(k->bindings, WEFT_SPACE_HEAP, 1, k->input_view, &error));
    assert_ok(weft_bind_texture_in_space(k->bindings, 2, 4, k->input_view, &error));
    weft_texture *large;
    weft_view *view;
    weft_texture_desc desc = {WEFT_SHAPE_BUFFER, WEFT_FORMAT_R32_FLOAT, 4, .data = &(float){70000},
                              .size = 4};
    assert_ok(weft_texture_create(k->context, &desc, &large, &error));
    assert_ok(weft_view_create(large, NULL, &view, &error));
    assert_ok(weft_bind_texture(k->bindings, 1, view, &error));
    weft_view_destroy(view);
    weft_texture_destroy(large);
    static const char *const names[] = {"Scale", "Bias", "Large"};
    static const double values[] = {0.3, -7, 0x3p40}, too_large[] = {65520, 32768, 0x1p60};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        weft_values value = {&values[i], 1, WEFT_VALUE_DOUBLE};
        assert_ok(weft_bind_named(k->bindings, k->shader, names[i], &value, &error));
        value.data = &too_large[i];
        assert_int_equal(weft_bind_named(k->bindings, k->shader, names[i], &value, NULL),
                         WEFT_ERROR_ARGUMENT);
    }
}

static void check_memory(kernel *k) {
    static uint16_t stored[THREADS][3];
    uint64_t sum = 0, total;
    read_raw_buffer(totals, &total, sizeof total);
    read_raw_buffer(triples, stored, sizeof stored);
    for (uint32_t thread = 0; thread < THREADS; thread++) {
        const uint32_t *words = k->inputs[thread];
        uint32_t largest = 0, is_odd = words[3] & 1;
        for (uint32_t other = thread & ~63u; other <= (thread | 63); other++)
            largest = MAX(largest, k->inputs[other][1]);
        sum += (uint64_t)words[1] << 32 | words[0];
        for (int c = 0; c < 3; c++)
            assert_int_equal(stored[thread][c], words[c] & 0xffff);
        const uint32_t wanted[] = {k->inputs[thread ^ 63][2],
                                   largest,
                                   words[2] & 0xffff,
                                   words[1] & 0xffff,
                                   is_odd ? words[0] : 0,
                                   is_odd ? 0 : words[0],
                                   float_bits((float)to_half(0.3)),
                                   (uint32_t)-7,
                                   0x300,
                                   float_bits(65504)};
        expect_results(k, thread, wanted, COUNT_OF(wanted));
    }
    assert_int_equal(total, sum);
    weft_view_destroy(totals);
    weft_view_destroy(triples);
}

static void shared_memory_atomics_spaces_and_heaps(void **state) {
    (void)state;
    fill_inputs(&the_kernel);
    run_everywhere(&the_kernel, "memory", bind_memory, check_memory);
}

static void wide_atomics_refuse_a_view_that_is_not_aligned(void **state) {
    (void)state;
    weft_context *context = open_context(NULL);
    weft_shader *shader = load_dxil(context, "memory");
    weft_bindings *bindings;
    weft_texture *buffer;
    assert_ok(weft_bindings_create(context, &bindings, &error));
    assert_ok(weft_texture_create(context, &(weft_texture_desc){WEFT_SHAPE_BUFFER, .width = 16},
                                  &buffer, &error));
    for (uint32_t first = 0; first < 3; first++) {
        weft_view *view;
        assert_ok(
            weft_view_create(buffer, &(weft_view_desc){.first_element = first}, &view, &error));
        assert_ok(weft_bind_uav(bindings, 1, view, NULL, &error));
        weft_view_destroy(view);
        assert_int_equal(weft_dispatch(&(weft_dispatch_desc){{shader, bindings}, {1, 1, 1}}, NULL),
                         first % 2 ? WEFT_ERROR_ARGUMENT : WEFT_OK);
    }
    const weft_resource *resource;
    for (uint32_t i = 0; (resource = weft_shader_resource(shader, i)); i++)
        assert_int_equal(resource->atomic_size, strcmp(resource->name, "Totals") ? 0 : 8);
    weft_texture_destroy(buffer);
    weft_bindings_destroy(bindings);
    weft_shader_destroy(shader);
    close_context(context);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(loops_switches_and_arrays_run_as_in_c),
        cmocka_unit_test(integers_of_16_and_64_bits_run_as_in_c),
        cmocka_unit_test(functions_and_halves_match_the_c_library),
        cmocka_unit_test(shared_memory_atomics_spaces_and_heaps),
        cmocka_unit_test(wide_atomics_refuse_a_view_that_is_not_aligned),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
