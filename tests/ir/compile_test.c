/* What the passes and the JIT make of small programs, and how bad programs end. */
#include "exec/jit/jit.h"
#include "ir/arithmetic.h"
#include "ir/harness.h"
#include "ir/lower.h"
#include "support/shader.h"

static uint32_t count_steps(const step_list *list, ir_op op) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < list->count; i++)
        count += list->items[i].op == op;
    return count;
}

static void build_repeats(ir_builder *b, const void *user) {
    (void)user;
    ir_variable r = weft_ir_variables(b, 2);
    ir_set(b, r, ir_op1(b, IR_FSQRT, ir_by_float(b, IR_FADD, ir_parameter(b, 0), 1)));
    ir_set(b, r + 1, ir_op1(b, IR_FLOOR, ir_input(b, 1)));
    ir_value once = ir_op2(b, IR_FMUL, ir_input(b, 0), ir_get(b, r));
    ir_value again = ir_op2(b, IR_FMUL, ir_get(b, r), ir_input(b, 0));
    ir_output(b, 0, ir_op2(b, IR_FADD, once, weft_ir_min(b, ir_float(b, 2), again)));
}

static void expect_three_steps(const executable *compiled) {
    assert_int_equal(count_steps(&compiled->setup, IR_FSQRT), 1);
    assert_int_equal(count_steps(&compiled->body, IR_FMUL), 1);
    assert_int_equal(count_steps(&compiled->body, IR_FMIN), 1);
    assert_int_equal(compiled->body.count, 3);
    assert_int_equal(compiled->input_count, 1);
}

static void dead_repeated_and_uniform_work_leaves_the_body(void **state) {
    (void)state;
    inspect_ir(NULL, build_repeats, expect_three_steps);
}

static void build_fetches(ir_builder *b, const void *user) {
    (void)user;
    ir_value sum = ir_bits(b, 0), texel[IR_MAX_RESULTS];
    for (uint8_t i = 0; i < 4; i++) {
        ir_call call = {IR_SERVICE_FETCH, .fetch = {.texture = ir_one_slot(0, i)},
                        .arguments = {ir_input(b, i / 3)}};
        weft_ir_call(b, &call, texel);
        sum = ir_op2(b, IR_FADD, sum, texel[1]);
    }
    ir_output(b, 0, sum);
}

static void expect_two_groups(const executable *compiled) {
    assert_int_equal(compiled->calls.count, 2);
    const scheduled_call *first = &compiled->calls.items[0];
    assert_int_equal(first->member_count, 3);
    assert_int_equal(first->fetches[2].texture.first, 2);
    assert_int_equal(first->results[0], NO_OPERAND);
    assert_int_not_equal(first->results[1], NO_OPERAND);
}

static void fetches_with_one_address_are_grouped_and_skip_dead_channels(void **state) {
    (void)state;
    inspect_ir(NULL, build_fetches, expect_two_groups);
}

/* Every operation, in a loop, with sources in registers, in the frame and uniform. */
static void build_every_operation(ir_builder *b, const void *user) {
    (void)user;
    ir_variable r = weft_ir_variables(b, 1);
    ir_scope loop = weft_ir_loop(b, 0);
    uint32_t inputs = 0;
    for (ir_op op = IR_FADD; op <= IR_COPY; op++)
        for (uint32_t shape = 0; shape < 27; shape++) {
            ir_value sources[3] = {0};
            for (uint32_t n = 0, kinds = shape; n < weft_ir_ops[op].sources; n++, kinds /= 3)
                sources[n] = kinds % 3 == 0   ? ir_get(b, r)
                             : kinds % 3 == 1 ? ir_input(b, inputs++)
                                              : ir_parameter(b, n);
            ir_value made = weft_ir_emit(b, op, sources[0], sources[1], sources[2], 0);
            ir_set(b, r, ir_op2(b, IR_IADD, ir_get(b, r), made));
        }
    ir_exit_if(b, loop, ir_by_bits(b, IR_IEQ, ir_get(b, r), 0));
    weft_ir_end(b);
    ir_output(b, 0, ir_get(b, r));
}

static void expect_all_native(const executable *compiled) {
    assert_int_equal(compiled->body.items[0].native_end, compiled->body.count);
}

static void expect_none_native(const executable *compiled) {
    assert_null(compiled->machine_code);
}

/* Comparing results cannot show that the JIT gave way to the interpreter. */
static void the_jit_encodes_every_operation(void **state) {
    (void)state;
    weft_context_desc settings;
    for (uint32_t executor = 0; executor_settings(executor, &settings); executor++)
        inspect_ir(&settings, build_every_operation,
                   weft_has_jit && !settings.no_jit ? expect_all_native : expect_none_native);
}

/* Each variable takes its neighbour's value, so liveness needs many walks to settle. */
enum { CHAIN = 20 };

static void build_chain(ir_builder *b, const void *user) {
    (void)user;
    ir_variable chain = weft_ir_variables(b, CHAIN + 1), turns = chain + CHAIN;
    ir_set(b, chain + CHAIN - 1, ir_bits(b, 7));
    ir_scope loop = weft_ir_loop(b, 0);
    ir_exit_if(b, loop, ir_op2(b, IR_IEQ, ir_get(b, turns), ir_input(b, 0)));
    for (uint32_t i = 0; i + 1 < CHAIN; i++)
        ir_set(b, chain + i, ir_get(b, chain + i + 1));
    ir_set(b, turns, ir_by_bits(b, IR_IADD, ir_get(b, turns), 1));
    weft_ir_end(b);
    ir_output(b, 0, ir_get(b, chain));
}

static void a_long_chain_of_variables_survives_pruning(void **state) {
    (void)state;
    uint32_t turns[] = {CHAIN - 2, CHAIN - 1}, first[2];
    assert_ok(run_ir(NULL, &(ir_job){build_chain, NULL, 2, 1, 1, turns, NULL, first}, &error));
    assert_int_equal(first[0], 0);
    assert_int_equal(first[1], 7);
}

/* Of a shader with no inputs that is `head` and then `count` copies of `construct`. */
static uint32_t variables_of(const char *head, const char *construct, uint32_t count) {
    weft_context *context = open_context(NULL);
    byte_buffer listing = {.context = context};
    for (uint32_t i = 0; i <= count; i++)
        weft_buffer_print(&listing, "%s", i ? construct : head);
    weft_shader *shader = load_listing(context, (const char *)listing.data);
    ir_storage storage = {.memory = {.context = context}};
    ir_program program;
    weft_ir_start(&program, &storage);
    assert_ok(weft_lower(shader, &(shader_host){0}, &program, &(shader_results){0}, &error));
    uint32_t variables = program.variable_count;
    weft_ir_release(&program);
    weft_arena_release(&storage.memory);
    weft_shader_destroy(shader);
    weft_buffer_release(&listing);
    close_context(context);
    return variables;
}

/* Pruning would otherwise take quadratic time and memory. */
static void variables_do_not_grow_with_the_length_of_a_shader(void **state) {
    (void)state;
    static const char *const shapes[][2] = {
        {"ps_3_0\nmov oC0, c0\n", "rep i0\nloop aL, i1\nendloop\nendrep\n"},
        {"ps_4_0\ndcl_temps 1\n", "switch r0.x\ncase l(1)\nbreak\nendswitch\n"}};
    for (size_t i = 0; i < COUNT_OF(shapes); i++)
        assert_int_equal(variables_of(shapes[i][0], shapes[i][1], 100),
                         variables_of(shapes[i][0], shapes[i][1], 1));
}

/* Lane 1 stays out of the branch, in which the others read its variable. */
static void build_neighbour_read(ir_builder *b, const void *user) {
    (void)user;
    ir_variable shared = weft_ir_variables(b, 2), seen = shared + 1;
    weft_ir_if(b, weft_ir_nonzero(b, ir_input(b, 0)));
    ir_set(b, shared, ir_bits(b, 5));
    weft_ir_if(b, ir_by_bits(b, IR_IEQ, ir_input(b, 0), 2));
    ir_set(b, shared, ir_bits(b, 6));
    weft_ir_end(b);
    ir_set(b, seen,
           ir_op2(b, IR_ISUB, ir_get(b, shared), ir_quad(b, ir_get(b, shared), 1, 1, 1, 1)));
    weft_ir_end(b);
    ir_output(b, 0, ir_get(b, seen));
}

static void a_derivative_finds_an_inactive_lane_untouched(void **state) {
    (void)state;
    uint32_t branches[] = {1, 0, 2, 1}, seen[4];
    assert_ok(
        run_ir(NULL, &(ir_job){build_neighbour_read, NULL, 4, 1, 1, branches, NULL, seen}, &error));
    assert_memory_equal(seen, ((uint32_t[]){5, 0, 6, 5}), sizeof seen);
}

static void build_fault(ir_builder *b, const void *user) {
    ir_scope closed = weft_ir_block(b);
    ir_value inside = ir_input(b, 0);
    weft_ir_end(b);
    /* clang-format off */
    switch (*(const int *)user) {
    case 0:  ir_output(b, 0, inside); break;
    case 1:  ir_exit(b, closed); break;
    case 2:  weft_ir_block(b); break;
    case 3:  weft_ir_end(b); break;
    default: ir_get(b, 5);
    }
    /* clang-format on */
}

static void malformed_programs_are_internal_errors(void **state) {
    (void)state;
    for (int fault = 0; fault < 5; fault++) {
        weft_error error;
        assert_int_equal(run_ir(NULL, &(ir_job){build_fault, &fault}, &error), WEFT_ERROR_INTERNAL);
        assert_non_null(strstr(error.message, "a bug in Weft"));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dead_repeated_and_uniform_work_leaves_the_body),
        cmocka_unit_test(fetches_with_one_address_are_grouped_and_skip_dead_channels),
        cmocka_unit_test(the_jit_encodes_every_operation),
        cmocka_unit_test(a_long_chain_of_variables_survives_pruning),
        cmocka_unit_test(variables_do_not_grow_with_the_length_of_a_shader),
        cmocka_unit_test(a_derivative_finds_an_inactive_lane_untouched),
        cmocka_unit_test(malformed_programs_are_internal_errors),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
