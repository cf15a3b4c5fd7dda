/* Setting constants by name. The expected offsets follow HLSL's packing rules. */
#include <fenv.h>
#include <math.h>

#include "exec/bindings.h"
#include "support/shader.h"

static const char model_5[] = "// Buffer Definitions:\n"
                              "// cbuffer Params\n"
                              "// {\n"
                              "//   float3 Tint; // Offset: 0 Size: 12\n"
                              "//   bool IsLit; // Offset: 12 Size: 4\n"
                              "//   row_major float2x3 ByRows; // Offset: 16 Size: 28\n"
                              "//   float2x3 ByColumns[2]; // Offset: 48 Size: 88\n"
                              "//   int Signed; // Offset: 136 Size: 4\n"
                              "//   uint Unsigned; // Offset: 140 Size: 4\n"
                              "//   double3 Wide[2]; // Offset: 144 Size: 56\n"
                              "//   struct Light\n"
                              "//   {\n"
                              "//       float2 range; // Offset: 208\n"
                              "//   } Lights[2]; // Offset: 208 Size: 24\n"
                              "// }\n"
                              "// Resource Bindings:\n"
                              "// Name Type Format Dim HLSL Bind Count\n"
                              "// ---- ---- ------ --- --------- -----\n"
                              "// Params cbuffer NA NA cb2 1\n"
                              "ps_5_0\n"
                              "dcl_constantbuffer cb2[15], immediateIndexed\n"
                              "dcl_output o0.xyzw\n"
                              "mov o0.xyzw, cb2[0].yyyy\n"
                              "mov o0.xyzw, cb2[14].xyxx\n"
                              "ret\n";

static const char model_3[] = "// Parameters:\n"
                              "//   row_major float3x2 Cut;\n"
                              "//   int Count;\n"
                              "//   bool2 Flags;\n"
                              "// Registers:\n"
                              "//   Flags b1 2\n"
                              "//   Count i1 1\n"
                              "//   Cut   c0 2\n"
                              "//   Count c3 1\n"
                              "ps_3_0\n"
                              "mov oC0, c0\n";

static const char with_default[] = "// Parameters:\n"
                                   "//   int Counts[2];\n"
                                   "// Registers:\n"
                                   "//   Counts i1 2\n"
                                   "// Default values:\n"
                                   "//   Counts\n"
                                   "//     i1 = { 3, 0, 1, 0 };\n"
                                   "//     i2 = { 7, 0, 1, 0 };\n"
                                   "ps_3_0\n"
                                   "mov oC0, c0\n";

enum { CHECKED_WORDS = 64 };
typedef union words {
    float f[CHECKED_WORDS];
    uint32_t u[CHECKED_WORDS];
    double d[CHECKED_WORDS / 2];
} words;

static weft_context *context;
static weft_shader *shader;
static weft_bindings *bindings;

#define VALUES(c_type, value_type, ...)                                                       \
    &(weft_values) {                                                                          \
        (c_type[]){__VA_ARGS__}, sizeof((c_type[]){__VA_ARGS__}) / sizeof(c_type), value_type \
    }
#define FLOATS(...) VALUES(float, WEFT_VALUE_FLOAT, __VA_ARGS__)
#define DOUBLES(...) VALUES(double, WEFT_VALUE_DOUBLE, __VA_ARGS__)
#define INTS(...) VALUES(int32_t, WEFT_VALUE_INT, __VA_ARGS__)

static int set_up(void **listing) {
    context = open_context(NULL);
    shader = load_listing(context, *listing);
    return weft_bindings_create(context, &bindings, NULL);
}

static int tear_down(void **state) {
    (void)state;
    weft_bindings_destroy(bindings);
    weft_shader_destroy(shader);
    close_context(context);
    return 0;
}

static void set(const char *name, const weft_values *values) {
    assert_ok(weft_bind_named(bindings, shader, name, values, &error));
}

/* Checks the whole slot, and empties it. */
static void expect_slot(uint32_t slot, words expected) {
    words found = {0};
    const constant_buffer *buffer =
        &weft_descriptor_at(bindings, WEFT_RESOURCE_CONSTANTS, 0, slot)->constants;
    if (buffer->count)
        memcpy(&found, buffer->registers, MIN(sizeof found, buffer->count * sizeof(weft_vec4)));
    assert_memory_equal(&found, &expected, sizeof found);
    assert_ok(weft_bind_constants(bindings, slot, 0, NULL, 0, &error));
}

static void expect_refusal(const char *name, const weft_values *values, const char *cause) {
    weft_error error;
    assert_int_equal(weft_bind_named(bindings, shader, name, values, &error), WEFT_ERROR_ARGUMENT);
    if (!strstr(error.message, cause))
        fail_test("%s: %s", name, error.message);
    for (uint32_t slot = 0; slot < WEFT_MAX_CONSTANT_SLOTS; slot++)
        expect_slot(slot, (words){0});
}

static void matrices_arrays_and_members_are_packed(void **state) {
    (void)state;
    set("ByRows", FLOATS(1, 2, 3, 4, 5, 6));
    expect_slot(2, (words){.f = {[4] = 1, 2, 3, [8] = 4, 5, 6}});
    set("ByColumns", FLOATS(1, 2, 3, 4, 5, 6));
    expect_slot(2, (words){.f = {[12] = 1, 4, [16] = 2, 5, [20] = 3, 6}});
    set("ByColumns[1]", FLOATS(1, 2, 3, 4, 5, 6));
    expect_slot(2, (words){.f = {[24] = 1, 4, [28] = 2, 5, [32] = 3, 6}});
    set("Wide", DOUBLES(0.1, 2, 3, 4, 5, 1e300));
    expect_slot(2, (words){.d = {[18] = 0.1, 2, 3, [22] = 4, 5, 1e300}});
    set("Lights[1].range", FLOATS(7, 8));
    expect_slot(2, (words){.f = {[56] = 7, 8}});
}

static void values_are_converted(void **state) {
    (void)state;
    set("Tint", INTS(-1, 2, 3));
    expect_slot(2, (words){.f = {-1, 2, 3}});
    set("IsLit", FLOATS(0.25f));
    set("Signed", DOUBLES(-2147483648.0));
    set("Unsigned", VALUES(uint32_t, WEFT_VALUE_UINT, UINT32_MAX));
    expect_slot(2, (words){.u = {[3] = 1, [34] = 0x80000000, UINT32_MAX}});
    set("Tint", VALUES(uint32_t, WEFT_VALUE_STORED, 1, 0x7f800001, 3));
    expect_slot(2, (words){.u = {1, 0x7f800001, 3}});
    fesetround(FE_TOWARDZERO);
    set("Tint", DOUBLES(0.1, -HUGE_VAL, 0x1p-149));
    fesetround(FE_TONEAREST);
    expect_slot(2, (words){.u = {0x3dcccccd, 0xff800000, 1}});
}

static void mistakes_are_named_and_write_nothing(void **state) {
    (void)state;
    expect_refusal("Tin", FLOATS(1), "no constant named Tin");
    expect_refusal("Wide[0]x", FLOATS(1, 2, 3), "no constant named");
    expect_refusal("Lights[1]", FLOATS(1, 2), "such as Lights[1].range");
    expect_refusal("Tint[0]", FLOATS(1), "not an array");
    expect_refusal("Tint", FLOATS(1, 2), "takes 3 values, not 2");
    expect_refusal("Wide", FLOATS(1, 2, 3, 4), "give 3 values for each element");
    expect_refusal("Wide[1]", FLOATS(1, 2, 3, 4, 5, 6), "none past the last");
    expect_refusal("Wide[4294967295]", FLOATS(1, 2, 3), "none past the last");
    expect_refusal("Tint", DOUBLES(1, 2, 1e39), "index 2 is out of range");
    expect_refusal("Signed", FLOATS(1.5f), "not a whole number");
    expect_refusal("Signed", FLOATS(NAN), "not a whole number");
    expect_refusal("Signed", FLOATS(0x1p31f), "out of range");
    expect_refusal("Unsigned", INTS(-1), "out of range");
    expect_refusal("Signed", VALUES(int, 6, 1), "not a weft_value_type");
}

static void direct3d9_fills_each_kind_of_register(void **state) {
    (void)state;
    expect_refusal("Count", FLOATS(2.5f), "not a whole number");
    set("Count", INTS(5));
    set("Flags", VALUES(uint8_t, WEFT_VALUE_BOOL, 1, 200));
    set("Cut", FLOATS(1, 2, 3, 4, 5, 6)); /* The compiler dropped its last row. */
    expect_slot(WEFT_SLOT_FLOATS, (words){.f = {1, 2, [4] = 3, 4, [12] = 5}});
    expect_slot(WEFT_SLOT_INTEGERS, (words){.u = {[4] = 5, 0, 1}});
    expect_slot(WEFT_SLOT_BOOLEANS, (words){.u = {[4] = 1, [8] = 1}});
}

static void a_default_loop_count_has_a_step_of_1(void **state) {
    (void)state;
    assert_int_equal(weft_bind_defaults(bindings, shader, NULL), WEFT_OK);
    expect_slot(WEFT_SLOT_INTEGERS, (words){.u = {[4] = 3, 0, 1, [8] = 7, 0, 1}});
}

static void constants_that_no_instruction_reads_are_unused(void **state) {
    (void)state;
    static const char *const names[] = {"Tint", "Lights[1].range", "IsLit", "Lights[0].range"};
    for (uint32_t i = 0, element; i < COUNT_OF(names); i++)
        assert_int_equal(weft_shader_find_constant(shader, names[i], NULL, &element)->is_used,
                         i < 2);
}

#define TEST_WITH(listing, test) \
    cmocka_unit_test_prestate_setup_teardown(test, set_up, tear_down, (void *)(listing))

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST_WITH(model_5, matrices_arrays_and_members_are_packed),
        TEST_WITH(model_5, values_are_converted),
        TEST_WITH(model_5, mistakes_are_named_and_write_nothing),
        TEST_WITH(model_5, constants_that_no_instruction_reads_are_unused),
        TEST_WITH(model_3, direct3d9_fills_each_kind_of_register),
        TEST_WITH(with_default, a_default_loop_count_has_a_step_of_1),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
