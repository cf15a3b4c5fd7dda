/* Sweeps Direct3D's operations against libm in double precision, and packing against the format
 * layer's scalar code. */
#include <math.h>

#include "base/float_math.h"
#include "format/srgb.h"
#include "ir/arithmetic.h"
#include "ir/harness.h"
#include "ir/packing.h"

enum { SAMPLES = 1 << 18 };
static uint32_t inputs[SAMPLES], outputs[4 * SAMPLES];

typedef struct function {
    const char *name;
    ir_value (*build)(ir_builder *b, ir_value x);
    double (*exact)(double x);
    double (*allowed_error)(double x, double exact); /* D3D11.3 §22.10 */
    float low, high; /* half of the samples fall here; the rest cover every float */
} function;

static double no_error(double x, double exact) {
    (void)x, (void)exact;
    return 0;
}

static double relative_error(double x, double exact) {
    (void)x;
    return fabs(exact) * 0x1p-21;
}

static double log_error(double x, double exact) {
    return x >= 0.5 && x <= 2 ? 0x1p-21 : relative_error(x, exact);
}

/* Direct3D allows 0.0008; docs/arithmetic.md promises this. Further out, only the range holds. */
static double sine_error(double x, double exact) {
    return fabs(x) <= 100 * M_PI ? 0x1p-22 : 1 + fabs(exact);
}

static double exact_fraction(double x) {
    float rounded = (float)(x - floor(x));
    return rounded == 1 ? 0x1.fffffep-1 : rounded;
}

static double exact_saturate(double x) {
    return x > 0 ? fmin(x, 1) : 0;
}

static void build_function(ir_builder *b, const void *user) {
    ir_output(b, 0, ((const function *)user)->build(b, ir_input(b, 0)));
}

static void make_inputs(float low, float high) {
    rng random = {1};
    for (uint32_t i = 0; i < SAMPLES; i++)
        inputs[i] = i % 2   ? float_bits(low + (high - low) * ((float)i / SAMPLES))
                    : i % 4 ? random_awkward_bits(&random)
                            : random_u32(&random);
}

static void run_on_inputs(build_fn *build, const void *user, uint32_t count, uint32_t words) {
    assert_ok(run_ir(NULL, &(ir_job){build, user, count, 1, words, inputs, NULL, outputs}, &error));
}

static void check_value(const function *tested, double x, float actual) {
    double exact = tested->exact(x);
    float rounded = flush_denormal((float)exact);
    bool is_special = !isnormal(rounded);
    bool is_right = same_float_bits(float_bits(actual), float_bits(rounded)) ||
                    (!is_special && fabs(actual - exact) <= tested->allowed_error(x, exact));
    if (!is_right)
        fail_test("%s(%a) is %a, not %a", tested->name, x, actual, exact);
}

static void functions_stay_within_their_bounds(void **state) {
    (void)state;
    static const function functions[] = {
        {"exp2", weft_ir_exp2, exp2, relative_error, -130, 130},
        {"exp2", weft_ir_exp2, exp2, relative_error, -1, 1},
        {"log2", weft_ir_log2, log2, log_error, 0, 4},
        {"sin", weft_ir_sin, sin, sine_error, -314, 314},
        {"cos", weft_ir_cos, cos, sine_error, -314, 314},
        {"frc", weft_ir_fraction, exact_fraction, no_error, -3, 3},
        {"sat", weft_ir_saturate, exact_saturate, no_error, -1, 2},
    };
    for (const function *tested = functions; tested < functions + COUNT_OF(functions); tested++) {
        make_inputs(tested->low, tested->high);
        run_on_inputs(build_function, tested, SAMPLES, 1);
        for (uint32_t i = 0; i < SAMPLES; i++)
            check_value(tested, flush_denormal(bits_float(inputs[i])), bits_float(outputs[i]));
    }
}

static void build_conversions(ir_builder *b, const void *user) {
    (void)user;
    ir_output(b, 0, weft_ir_float_to_int(b, ir_input(b, 0)));
    ir_output(b, 1, weft_ir_float_to_uint(b, ir_input(b, 0)));
    ir_output(b, 2, weft_ir_uint_to_float(b, ir_input(b, 0)));
}

static void conversions_saturate_and_round(void **state) {
    (void)state;
    make_inputs(-5e9f, 5e9f);
    run_on_inputs(build_conversions, NULL, SAMPLES, 3);
    for (uint32_t i = 0; i < SAMPLES; i++) {
        double x = isnan(bits_float(inputs[i])) ? 0 : bits_float(inputs[i]);
        assert_int_equal((int32_t)outputs[i], (int32_t)fmax(fmin(x, INT32_MAX), INT32_MIN));
        assert_int_equal(outputs[SAMPLES + i], (uint32_t)fmax(fmin(x, UINT32_MAX), 0));
        assert_int_equal(outputs[2 * SAMPLES + i], float_bits((float)(double)inputs[i]));
    }
}

/* Each channel gets a different value: the input, a few steps further on. */
static void build_packing(ir_builder *b, const void *user) {
    ir_value value[4], words[4];
    for (uint32_t c = 0; c < 4; c++)
        value[c] = ir_by_bits(b, IR_IADD, ir_input(b, 0), c);
    weft_ir_pack_texel(b, user, value, words);
    for (uint32_t word = 0; word < 4; word++)
        ir_output(b, word, words[word] ? words[word] : ir_bits(b, 0));
}

static void expect_packing(const format_info *format, uint32_t count) {
    run_on_inputs(build_packing, format, count, 4);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t x = inputs[i], expected[4] = {0};
        weft_pack_texel(format, (weft_vec4){.u = {x, x + 1, x + 2, x + 3}}, expected);
        for (uint32_t word = 0; word < 4; word++)
            if (outputs[word * count + i] != expected[word])
                fail_test("%s of %08x: word %u is %08x, not %08x", format->name, x, word,
                          outputs[word * count + i], expected[word]);
    }
}

static void packing_matches_the_format_layer(void **state) {
    (void)state;
    enum { COUNT = 1 << 14 };
    rng random = {2};
    for (uint32_t i = 0; i < COUNT; i++)
        inputs[i] = i < 256      ? float_bits(weft_srgb_thresholds[i]) - 1
                    : i % 3 == 0 ? random_awkward_bits(&random)
                    : i % 3 == 1 ? float_bits(random_float(&random, -0.2f, 1))
                                 : random_below(&random, 1u << i % 18) - 200;
    const format_info *format;
    for (size_t index = 0; (format = weft_format_at(index)); index++) {
        if (format->layout == LAYOUT_PLAIN)
            expect_packing(format, COUNT);
    }
}

/* Quantizing is monotonic, so it is enough to agree on both sides of each step. */
static void quantizing_steps_where_the_format_layer_does(void **state) {
    (void)state;
    enum { COUNT = 1 << 14, NEIGHBOURS = 4 };
    const weft_format formats[] = {WEFT_FORMAT_B5G5R5A1_UNORM, WEFT_FORMAT_B5G6R5_UNORM,
                                   WEFT_FORMAT_B4G4R4A4_UNORM, WEFT_FORMAT_R10G10B10A2_UNORM,
                                   WEFT_FORMAT_R8_UNORM,       WEFT_FORMAT_R8_SNORM,
                                   WEFT_FORMAT_R16_UNORM,      WEFT_FORMAT_R16_SNORM};
    for (size_t n = 0; n < 4 * COUNT_OF(formats); n++) {
        const format_info *format = weft_format_info(formats[n / 4]);
        format_field field = format->channels[n % 4];
        uint32_t largest = ((1u << field.bits) - 1) >> (field.type == FIELD_SNORM);
        for (uint32_t first = 0; first < largest * NEIGHBOURS; first += COUNT) {
            for (uint32_t i = 0; i < COUNT; i++) {
                uint32_t code = (first + i) / NEIGHBOURS;
                inputs[i] = float_bits(((float)code + 0.5f) / (float)largest) + i % NEIGHBOURS -
                            NEIGHBOURS / 2 - (uint32_t)n % 4;
            }
            expect_packing(format, COUNT);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(functions_stay_within_their_bounds),
        cmocka_unit_test(conversions_saturate_and_round),
        cmocka_unit_test(packing_matches_the_format_layer),
        cmocka_unit_test(quantizing_steps_where_the_format_layer_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
