/* The step budget charges each invocation for its own work, on every executor. */
#include "base/buffer.h"
#include "support/shader.h"

enum { INVOCATIONS = 300 }; /* more than one batch */

#define HEAD                                                                                      \
    "vs_5_0\ndcl_sampler s0, mode_default\ndcl_resource_texture2d (float,float,float,float) t0\n" \
    "dcl_input v0.xyzw\ndcl_output o0.xyzw\ndcl_temps 3\n"

/* In iteration v0.y of v0.x, an invocation goes v0.z times round the inner loop. */
#define OUTER(body)                                                                      \
    "mov r0.x, l(0)\nloop\nuge r1.x, r0.x, v0.x\nbreakc_nz r1.x\nieq r1.x, r0.x, v0.y\n" \
    "and r0.y, r1.x, v0.z\n" body "iadd r0.x, r0.x, l(1)\nendloop\n"
#define INNER(body) \
    "loop\nbreakc_z r0.y\niadd r0.y, r0.y, l(-1)\niadd r0.z, r0.z, l(1)\n" body "endloop\n"
#define TAIL "mov o0.xyzw, r2.xyzw\nmov o0.x, r0.z\n"

/* It is a call, so the JIT leaves the loops around it to the interpreter. */
#define DIVIDE "udiv r2.y, null, r0.x, r2.y\n"
#define FETCH "sample_d r2.yz, r2.yzyy, t0.xyzw, s0, l(1.0), l(0.5)\n"

typedef struct job {
    const char *listing;
    uint64_t budget;
    uint32_t count;
    weft_vec4 inputs[INVOCATIONS];
} job;

static weft_bindings *bind_anisotropic(weft_context *context, weft_view *view) {
    weft_bindings *bindings;
    assert_ok(weft_bindings_create(context, &bindings, &error));
    assert_ok(weft_bind_texture(bindings, 0, view, &error));
    assert_ok(weft_bind_sampler(bindings, 0, &(weft_sampler){WEFT_FILTER_ANISOTROPIC}, &error));
    return bindings;
}

static bool passes_on(weft_context_desc settings, const job *j) {
    settings.step_budget = j->budget;
    weft_context *context = open_context(&settings);
    weft_texture *texture;
    weft_view *view;
    weft_texture_desc desc = {.format = WEFT_FORMAT_R8G8B8A8_UNORM, .width = 4, .height = 4};
    assert_ok(weft_texture_create(context, &desc, &texture, &error));
    assert_ok(weft_view_create(texture, NULL, &view, &error));
    weft_shader *shader = load_listing(context, j->listing);
    weft_bindings *bindings = bind_anisotropic(context, view);
    weft_vec4 outputs[INVOCATIONS];
    weft_status status =
        weft_invoke(&(weft_invoke_desc){{shader, bindings}, j->count, j->inputs, outputs}, NULL);
    assert_true(status == WEFT_OK || status == WEFT_ERROR_BUDGET);
    weft_bindings_destroy(bindings);
    weft_shader_destroy(shader);
    weft_view_destroy(view);
    weft_texture_destroy(texture);
    close_context(context);
    return status == WEFT_OK;
}

static void expect_everywhere(const job *j, bool passes) {
    weft_context_desc settings;
    for (uint32_t i = 0; executor_settings(i, &settings); i++) {
        settings.threads = 1 + i % 3;
        if (passes_on(settings, j) != passes)
            fail_test("executor %u %s at a budget of %llu:\n%.400s", i,
                      passes ? "failed" : "passed", (unsigned long long)j->budget, j->listing);
    }
}

static uint64_t least_budget_alone(const char *listing, weft_vec4 input, uint64_t enough) {
    job alone = {listing, .count = 1, .inputs = {input}};
    uint64_t too_little = 0;
    while (enough - too_little > 1) {
        alone.budget = too_little + (enough - too_little) / 2;
        bool passes = passes_on((weft_context_desc){.threads = 1, .no_jit = true}, &alone);
        *(passes ? &enough : &too_little) = alone.budget;
    }
    return enough;
}

static const char *const shapes[] = {
    HEAD OUTER(INNER("")) TAIL,
    HEAD OUTER(INNER("") DIVIDE) TAIL,
    HEAD OUTER(INNER(DIVIDE)) TAIL,
    HEAD OUTER(INNER(FETCH)) TAIL,
    HEAD OUTER("if_nz r0.y\n" FETCH "endif\n") TAIL,
    HEAD OUTER(INNER("") "and r0.y, r1.x, v0.z\n" INNER("")) TAIL,
    HEAD "loop\n" OUTER(INNER("")) "iadd r0.w, r0.w, l(1)\nieq r1.x, r0.w, l(3)\n"
                                   "breakc_nz r1.x\nendloop\n" TAIL,
};

/* Each invocation has its costly iteration at another time, and one of them costs most. */
static void a_job_needs_the_budget_of_its_costliest_invocation(void **state) {
    (void)state;
    enum { ITERATIONS = 20, INNER_ITERATIONS = 10 };
    for (uint32_t shape = 0; shape < COUNT_OF(shapes); shape++) {
        job many = {shapes[shape], .count = INVOCATIONS};
        for (uint32_t i = 0; i < INVOCATIONS; i++)
            many.inputs[i] = (weft_vec4){.u = {ITERATIONS, i % ITERATIONS, INNER_ITERATIONS}};
        weft_vec4 *costliest = &many.inputs[shape * 47];
        costliest->u[2]++;
        many.budget = least_budget_alone(many.listing, *costliest, 1 << 16);
        expect_everywhere(&many, true);
        many.budget--;
        expect_everywhere(&many, false);
    }
}

/* An iteration of the inner loop has between 4 and 20 steps. Its 100 fit in the budget, but not
 * 100 times over, though the outer loop's own steps would. */
static void an_outer_loop_pays_for_the_loops_inside_it(void **state) {
    (void)state;
    static const char *const listings[] = {
        HEAD OUTER("mov r0.y, v0.z\n" INNER("")) TAIL,
        HEAD OUTER("mov r0.y, v0.z\n" INNER("") DIVIDE) TAIL,
    };
    for (size_t i = 0; i < COUNT_OF(listings); i++) {
        job j = {listings[i], 20000, INVOCATIONS};
        for (uint32_t n = 0; n < INVOCATIONS; n++)
            j.inputs[n] = (weft_vec4){.u = {100, 0, 1}};
        expect_everywhere(&j, true);
        j.inputs[200].u[2] = 100;
        expect_everywhere(&j, false);
        j.budget = 250000;
        expect_everywhere(&j, true);
    }
}

static void each_run_of_a_loop_has_the_whole_budget(void **state) {
    (void)state;
    weft_vec4 input = {.u = {5, 2, 50}};
    job twice = {HEAD OUTER(INNER("")) OUTER(INNER("")) TAIL, .count = 1, .inputs = {input}};
    twice.budget = least_budget_alone(shapes[0], input, 1 << 16) * 5 / 4;
    expect_everywhere(&twice, true);
}

/* A branch that is never taken is charged for, so 1,000 divisions in one make an iteration cost
 * 65,000 steps and a few, in no time. */
static void counts_beyond_32_bits_are_exact(void **state) {
    (void)state;
    weft_context *context = open_context(NULL);
    byte_buffer divisions = {.context = context}, listing = {.context = context};
    for (int i = 0; i < 1000; i++)
        weft_buffer_print(&divisions, DIVIDE);
    weft_buffer_print(&listing, HEAD OUTER("mov r0.y, v0.z\n" INNER("if_nz v0.w\n%sendif\n")) TAIL,
                      (const char *)divisions.data);
    job j = {(const char *)listing.data, .count = 2};
    /* Each repeat of the outer loop costs the same, and n of them n times as much. */
    uint64_t one = least_budget_alone(j.listing, (weft_vec4){.u = {1, 0, 99}}, 1 << 23);
    assert_in_range(one, 100 * 65000, 100 * 65100);
    j.inputs[0] = (weft_vec4){.u = {700, 0, 98}};
    j.inputs[1] = (weft_vec4){.u = {700, 0, 99}};
    j.budget = 700 * one;
    assert_true(j.budget > UINT32_MAX);
    expect_everywhere(&j, true);
    j.budget--;
    expect_everywhere(&j, false);
    weft_buffer_release(&listing);
    weft_buffer_release(&divisions);
    close_context(context);
}

static void the_largest_budget_is_no_limit(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(shapes); i++)
        expect_everywhere(&(job){shapes[i], UINT64_MAX, 1, {{.u = {20, 3, 10}}}}, true);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_job_needs_the_budget_of_its_costliest_invocation),
        cmocka_unit_test(an_outer_loop_pays_for_the_loops_inside_it),
        cmocka_unit_test(each_run_of_a_loop_has_the_whole_budget),
        cmocka_unit_test(counts_beyond_32_bits_are_exact),
        cmocka_unit_test(the_largest_budget_is_no_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
