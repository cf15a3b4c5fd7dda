/* Wave and quad operations, against their definitions. */
#include "dxil/harness.h"

enum { GROUP_SIZE = 42 };

static kernel the_kernel;
static uint32_t wave_size;

static void check_lane(const kernel *k, uint32_t first, uint32_t lanes, uint32_t lane) {
    const uint32_t(*words)[4] = &k->inputs[first];
    uint32_t sum = 0, product = 1, largest = 0, low_sum = 0, same = 0, same_sum = 0, ones = 0;
    uint32_t twos = 0, mates = 0, any = 0, kind = words[lane][1] & 3;
    int32_t least = INT32_MAX;
    for (uint32_t other = 0; other < lanes; other++) {
        uint32_t x = words[other][0], other_kind = words[other][1] & 3;
        sum += x;
        least = MIN(least, (int32_t)x);
        largest = MAX(largest, x);
        same |= (uint32_t)(other_kind == kind) << other;
        ones |= (uint32_t)(other_kind == 1) << other;
        mates ^= other_kind == kind ? x : 0;
        any |= x % 16 == 0;
        if (other < lane) {
            product *= x | 1;
            low_sum += x & 0xff;
            same_sum += other_kind == kind ? x : 0;
            twos += other_kind == 2;
        }
    }
    bool are_equal = (uint32_t)__builtin_popcount(same) == lanes;
    const uint32_t wanted[] = {wave_size,
                               lane,
                               sum,
                               product,
                               (uint32_t)least,
                               largest,
                               float_bits((float)low_sum),
                               words[kind & 1][0],
                               words[lane ^ 1][0],
                               same,
                               same_sum,
                               kind == 1 ? ones : twos,
                               lanes,
                               mates,
                               (lane == 0) | are_equal << 1 | any << 2};
    expect_results(k, first + lane, wanted, COUNT_OF(wanted));
}

static void check_waves(kernel *k) {
    for (uint32_t thread = 0; thread < THREADS; thread++) {
        uint32_t index = thread % GROUP_SIZE, lane = index % wave_size;
        check_lane(k, thread - lane, MIN(wave_size, GROUP_SIZE - (index - lane)), lane);
    }
}

static void a_wave_is_32_threads_of_a_group_unless_the_shader_says(void **state) {
    (void)state;
    fill_inputs(&the_kernel);
    wave_size = 32;
    run_everywhere(&the_kernel, "waves", NULL, check_waves);
    wave_size = 8;
    run_everywhere(&the_kernel, "waves_of_8", NULL, check_waves);
}

static void check_quads(kernel *k) {
    enum { WIDTH = 6 };
    for (uint32_t thread = 0; thread < THREADS; thread++) {
        uint32_t x = thread % 2, y = thread / WIDTH % 2, corner = thread - x - y * WIDTH,
                 quad[2][2];
        for (uint32_t n = 0; n < 4; n++)
            quad[n / 2][n % 2] = k->inputs[corner + n / 2 * WIDTH + n % 2][0] & 0xffff;
        const uint32_t wanted[] = {quad[!y][x], quad[1][1],
                                   float_bits((float)quad[y][1] - (float)quad[y][0]),
                                   float_bits((float)quad[1][0] - (float)quad[0][0])};
        expect_results(k, thread, wanted, COUNT_OF(wanted));
    }
}

static void a_quad_of_threads_is_square_in_model_6_6(void **state) {
    (void)state;
    fill_inputs(&the_kernel);
    run_everywhere(&the_kernel, "quads", NULL, check_quads);
}

static void a_wave_of_pixels_is_a_quad_without_its_helpers(void **state) {
    (void)state;
    weft_context *context = open_context(NULL);
    weft_shader *shader = load_dxil(context, "helpers");
    const weft_vec4 inputs[] = {{.u = {1}}, {.u = {0}}, {.u = {2}}, {.u = {4}}, {.u = {8}}};
    const weft_vec4 wanted[] = {{.u = {3, 7, 1, 32}},
                                {.u = {0}},
                                {.u = {3, 7, 0, 32}},
                                {.u = {3, 7, 0, 32}},
                                {.u = {1, 8, 1, 32}}};
    weft_vec4 outputs[COUNT_OF(inputs)];
    assert_ok(
        weft_invoke(&(weft_invoke_desc){{shader}, COUNT_OF(inputs), inputs, outputs}, &error));
    assert_memory_equal(outputs, wanted, sizeof wanted);
    weft_shader_destroy(shader);
    close_context(context);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_wave_is_32_threads_of_a_group_unless_the_shader_says),
        cmocka_unit_test(a_quad_of_threads_is_square_in_model_6_6),
        cmocka_unit_test(a_wave_of_pixels_is_a_quad_without_its_helpers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
