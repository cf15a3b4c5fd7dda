/* What is refused, and that no damage to a file gets further than an error. */
#include "dxil/harness.h"
#include "shader/dxil/flow.h"

static dxil_file file;

static void other_kinds_of_shader_are_refused_by_name(void **state) {
    (void)state;
    static const char *const cases[][2] = {{"mesh", "mesh shader"},
                                           {"library", "library"},
                                           {"ray_query", "ray tracing"},
                                           {"feedback", "sampler feedback"}};
    weft_context *context = open_context(NULL);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        weft_shader *shader;
        weft_error error;
        read_dxil(cases[i][0], &file);
        assert_int_equal(
            weft_shader_load(context, &(weft_shader_desc){file.data, file.size}, &shader, &error),
            WEFT_ERROR_UNSUPPORTED);
        assert_non_null(strstr(error.message, cases[i][1]));
    }
    close_context(context);
}

static void an_array_of_matrices_of_one_vector_is_an_array(void **state) {
    (void)state;
    static const uint32_t elements[] = {2, 3, 0, 0, 6};
    weft_context *context = open_context(NULL);
    weft_shader *shader = load_dxil(context, "matrices");
    for (uint32_t i = 0; i < COUNT_OF(elements); i++)
        assert_int_equal(weft_shader_constant(shader, i)->elements, elements[i]);
    weft_shader_destroy(shader);
    close_context(context);
}

static weft_status load_list_and_run(weft_context *context, weft_error *error) {
    weft_shader *shader;
    weft_status status =
        weft_shader_load(context, &(weft_shader_desc){file.data, file.size}, &shader, error);
    if (status != WEFT_OK)
        return status;
    weft_listing *listing;
    status = weft_listing_create(shader, &listing, error);
    weft_listing_destroy(listing);
    if (status == WEFT_OK)
        status = weft_invoke(&(weft_invoke_desc){{shader}, 4}, error);
    weft_shader_destroy(shader);
    return status;
}

static void a_flipped_bit_is_harmless_or_an_error_of_the_input(void **state) {
    (void)state;
    weft_context *context =
        open_context(&(weft_context_desc){.threads = 1, .no_jit = true, .step_budget = 100000});
    uint32_t refused = 0;
    read_dxil("flow", &file);
    for (size_t at = 0; at < file.size; at += 3) {
        weft_error error;
        file.data[at] ^= 1 << at % 8;
        weft_status status = load_list_and_run(context, &error);
        file.data[at] ^= 1 << at % 8;
        if (status == WEFT_ERROR_INTERNAL)
            fail_test("byte %zu: %s", at, error.message);
        refused += status != WEFT_OK;
    }
    assert_true(refused > file.size / 12);
    close_context(context);
}

static void running_out_of_memory_is_reported_wherever_it_happens(void **state) {
    (void)state;
    read_dxil("tint_debug", &file);
    for (int count = 0, allowed = -1; allowed < 0; count++) {
        weft_context *context = open_failing_context(&allowed);
        allowed = count;
        weft_status status = load_list_and_run(context, NULL);
        assert_true(status == WEFT_OK || (status == WEFT_ERROR_MEMORY && allowed < 0));
        bool has_failed = allowed < 0;
        allowed = -1;
        close_context(context);
        allowed = has_failed ? -1 : 0;
    }
}

enum { MAX_BLOCKS = 2 * DXIL_MAX_LOOP_DEPTH + 4 };

/* Of blocks that are only branches, each to two others; to itself and itself is a return. */
static weft_status arrange(uint32_t (*targets)[2], uint32_t count, weft_error *error) {
    static dxil_instruction branches[MAX_BLOCKS];
    static uint32_t starts[MAX_BLOCKS + 1];
    for (uint32_t i = 0; i < count; i++) {
        bool returns = targets[i][0] == i && targets[i][1] == i;
        branches[i] =
            (dxil_instruction){DXIL_BRANCH, .block_count = returns ? 0 : 2, .blocks = targets[i]};
        starts[i + 1] = i + 1;
    }
    arena memory = {open_context(NULL)};
    dxil_flow flow;
    uint32_t culprit;
    weft_status status = weft_dxil_arrange_flow(&(dxil_module){.instructions = {branches, count}},
                                                &(dxil_function){.starts = {starts, count + 1}},
                                                &memory, &flow, &culprit, error);
    weft_arena_release(&memory);
    close_context(memory.context);
    return status;
}

static void a_loop_with_two_entries_is_refused(void **state) {
    (void)state;
    weft_error refusal;
    assert_int_equal(arrange((uint32_t[][2]){{1, 2}, {2, 3}, {1, 3}, {3, 3}}, 4, &refusal),
                     WEFT_ERROR_INVALID);
    assert_non_null(strstr(refusal.message, "irreducible"));
    assert_ok(arrange((uint32_t[][2]){{1, 3}, {2, 3}, {1, 3}, {3, 3}}, 4, &error));
}

static void loops_nest_up_to_the_limit(void **state) {
    (void)state;
    for (uint32_t depth = DXIL_MAX_LOOP_DEPTH; depth <= DXIL_MAX_LOOP_DEPTH + 1; depth++) {
        uint32_t targets[MAX_BLOCKS][2];
        for (uint32_t i = 0; i < depth;
             i++) { /* The headers, then the latches from the innermost. */
            targets[i][0] = targets[i][1] = i + 1;
            targets[depth + i][0] = depth - 1 - i;
            targets[depth + i][1] = depth + i + 1;
        }
        targets[2 * depth][0] = targets[2 * depth][1] = 2 * depth;
        assert_int_equal(arrange(targets, 2 * depth + 1, NULL),
                         depth > DXIL_MAX_LOOP_DEPTH ? WEFT_ERROR_LIMIT : WEFT_OK);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(other_kinds_of_shader_are_refused_by_name),
        cmocka_unit_test(an_array_of_matrices_of_one_vector_is_an_array),
        cmocka_unit_test(a_flipped_bit_is_harmless_or_an_error_of_the_input),
        cmocka_unit_test(running_out_of_memory_is_reported_wherever_it_happens),
        cmocka_unit_test(a_loop_with_two_entries_is_refused),
        cmocka_unit_test(loops_nest_up_to_the_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
