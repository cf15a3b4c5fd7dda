/* What a context's on_compile is told. */
#include "exec/jit/jit.h"
#include "support/shader.h"

typedef struct reports {
    uint32_t count;
    const weft_shader *shader;
    bool is_interpreted;
    size_t dump_length;
} reports;

static void record(void *user, const weft_compile_report *report) {
    reports *seen = user;
    *seen = (reports){seen->count + 1, report->shader, report->why_interpreted != NULL,
                      strlen(report->dump)};
}

/* Runs a shader twice. `*allowed` becomes `allocations` once it is loaded. */
static reports run_twice(weft_context_desc settings, int *allowed, int allocations) {
    reports seen = {0};
    settings.on_compile = record;
    settings.on_compile_user = &seen;
    *allowed = -1;
    weft_context *context = open_context(&settings);
    weft_shader *shader = load_listing(context, "vs_4_0\ndcl_input v0.xy\ndcl_output o0.x\n"
                                                "dcl_temps 1\nudiv r0.x, null, v0.x, v0.y\n"
                                                "utof o0.x, r0.x");
    *allowed = allocations;
    weft_vec4 output;
    weft_invoke_desc job = {{shader}, 1, &(weft_vec4){.u = {7, 2}}, &output};
    weft_status first = weft_invoke(&job, NULL);
    assert_true(first == WEFT_OK || (first == WEFT_ERROR_MEMORY && *allowed < 0));
    int left = *allowed;
    *allowed = -1;
    assert_ok(weft_invoke(&job, &error));
    *allowed = left;
    assert_true(output.f[0] == 3);
    assert_true(seen.count == 1 || first != WEFT_OK);
    assert_ptr_equal(seen.shader, shader);
    weft_shader_destroy(shader);
    close_context(context);
    return seen;
}

static void each_compilation_is_reported_once_with_the_dump_asked_for(void **state) {
    (void)state;
    weft_context_desc settings;
    int unused;
    for (uint32_t i = 0; executor_settings(i, &settings); i++)
        for (settings.dump = WEFT_DUMP_NONE; settings.dump <= WEFT_DUMP_JIT; settings.dump++) {
            reports seen = run_twice(settings, &unused, -1);
            assert_int_equal(seen.is_interpreted, settings.no_jit || !weft_has_jit);
            assert_int_equal(seen.dump_length == 0,
                             settings.dump == WEFT_DUMP_NONE ||
                                 (settings.dump == WEFT_DUMP_JIT && seen.is_interpreted));
        }
}

static void no_dump_is_cut_short_for_lack_of_memory(void **state) {
    (void)state;
    int allowed;
    weft_context_desc settings = failing_settings(&allowed);
    for (settings.dump = WEFT_DUMP_IR; settings.dump <= WEFT_DUMP_JIT; settings.dump++) {
        size_t whole = run_twice(settings, &allowed, -1).dump_length;
        for (int allocations = 0; allowed < 0; allocations++)
            assert_int_equal(run_twice(settings, &allowed, allocations).dump_length, whole);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_compilation_is_reported_once_with_the_dump_asked_for),
        cmocka_unit_test(no_dump_is_cut_short_for_lack_of_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
