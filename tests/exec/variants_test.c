/* A shader's cache reuses a compiled program exactly when all that decides it is the same. */
#include "exec/execution.h"
#include "support/shader.h"

enum { CACHED_VARIANTS = 16 };

typedef struct request {
    uint32_t key[2];
    uint32_t builds;
} request;

static weft_status build_key(void *user, ir_builder *b, weft_error *error) {
    request *asked = user;
    asked->builds++;
    ir_output(b, 0, ir_bits(b, asked->key[0]));
    return weft_ir_status(b, error);
}

static weft_status build_complement(void *user, ir_builder *b, weft_error *error) {
    request *asked = user;
    asked->builds++;
    ir_output(b, 0, ir_bits(b, ~asked->key[0]));
    return weft_ir_status(b, error);
}

static execution_desc plain_desc(const weft_shader *shader, request *asked) {
    return (execution_desc){{shader}, build_key, asked, asked->key, sizeof asked->key[0]};
}

/* Gives whether the program had to be built. */
static bool run(const execution_desc *desc, uint32_t expected) {
    request *asked = desc->user;
    asked->builds = 0;
    execution *running;
    assert_ok(weft_execution_begin(desc, &running, &error));
    batch *lanes = weft_execution_batch(running, 0);
    assert_ok(weft_batch_run(lanes, 1, &error));
    assert_int_equal(lanes->outputs[0][0], expected);
    assert_true(lanes->lanes >= desc->least_lanes);
    weft_execution_end(running);
    return asked->builds;
}

static void each_part_of_a_request_tells_variants_apart(void **state) {
    request asked = {{7}};
    execution_desc plain = plain_desc(*state, &asked);
    execution_desc other_build = plain, longer_key = plain, wider = plain, no_key = plain;
    other_build.build = build_complement;
    longer_key.key_size = sizeof asked.key;
    wider.least_lanes = MAX_LANES;
    no_key.key = NULL;
    for (int round = 0; round < 2; round++) {
        assert_int_equal(run(&longer_key, 7), round == 0);
        assert_int_equal(run(&plain, 7), round == 0);
        assert_int_equal(run(&other_build, ~7u), round == 0);
        assert_int_equal(run(&wider, 7), round == 0);
        assert_true(run(&no_key, 7));
    }
}

static bool run_key(const weft_shader *shader, uint32_t key) {
    request asked = {{key}};
    execution_desc desc = plain_desc(shader, &asked);
    return run(&desc, key);
}

static void the_least_recently_used_variant_is_evicted(void **state) {
    for (uint32_t key = 0; key < CACHED_VARIANTS; key++)
        assert_true(run_key(*state, key));
    assert_false(run_key(*state, 0));
    assert_true(run_key(*state, CACHED_VARIANTS));
    for (uint32_t key = 0; key <= CACHED_VARIANTS; key++)
        assert_false(key != 1 && run_key(*state, key));
    assert_true(run_key(*state, 1));
}

static int open_shader(void **state) {
    *state = load_listing(open_context(NULL), "vs_4_0\nret");
    return 0;
}

static int close_shader(void **state) {
    weft_context *context = ((weft_shader *)*state)->context;
    weft_shader_destroy(*state);
    close_context(context);
    return 0;
}

#define WITH_SHADER(test) cmocka_unit_test_setup_teardown(test, open_shader, close_shader)

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_SHADER(each_part_of_a_request_tells_variants_apart),
        WITH_SHADER(the_least_recently_used_variant_is_evicted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
