/* Which invocation is traced, what is reported of it, and that the job is the same as ever. */
#include "trace/recorder.h"

static const char counting[] = "// Adds 0.5, v0.x times.\n"
                               "vs_4_0\n"
                               "dcl_input v0.x\n"
                               "dcl_output o0.x\n"
                               "dcl_temps 1\n"
                               "\n"
                               "ftou r0.x, v0.x\n"               /* 3 */
                               "loop\n"                          /* 4 */
                               "  breakc_z r0.x\n"               /* 5 */
                               "  iadd r0.x, r0.x, l(-1)\n"      /* 6 */
                               "  add r0.y, r0.y, l(0.5) // !\n" /* 7 */
                               "endloop\n"                       /* 8 */
                               "mov o0.x, r0.y\n"                /* 9 */
                               "ret\n";

static void follows_one_invocation_through_a_loop(void **state) {
    (void)state;
    enum { COUNT = 3000, TRACED = 2345 };
    static weft_vec4 inputs[COUNT], outputs[COUNT];
    for (int n = 0; n < COUNT; n++)
        inputs[n].f[0] = n == TRACED ? 2 : (float)(n % 7 * 3);
    weft_context_desc settings;
    for (uint32_t way = 0; executor_settings(way, &settings); way++) {
        settings.threads = 4;
        weft_context *context = open_context(&settings);
        weft_shader *shader = load_listing(context, counting);
        weft_invoke_desc job = {{shader}, COUNT, inputs, outputs};
        assert_ok(weft_invoke(&job, &error)); /* Its cached program must not be the one traced. */
        memset(outputs, 0, sizeof outputs);
        recorder seen;
        weft_trace_desc trace = record_at(&seen, TRACED, 0, 0);
        assert_ok(weft_trace_invoke(&job, &trace, &error));
        assert_string_equal(seen.story,
                            "<v0 3 r0.x=2 4 5 6 r0.x=1 7 r0.y=0.5 8 5 6 r0.x=0 7 r0.y=1 8 "
                            "5 9 o0.x=1 10 >o0 end");
        for (int n = 0; n < COUNT; n++)
            assert_true(outputs[n].f[0] == inputs[n].f[0] / 2);
        weft_shader_destroy(shader);
        close_context(context);
    }
}

static void reach_adds_up_over_jobs(void **state) {
    (void)state;
    weft_context *context = open_context(NULL);
    weft_shader *shader = load_listing(context, counting);
    weft_vec4 inputs[2] = {0};
    uint8_t reach[11] = {0};
    weft_invoke_desc job = {{shader}, 2, inputs};
    assert_ok(weft_trace_invoke(&job, &(weft_trace_desc){.reach = reach}, &error));
    assert_memory_equal(reach, ((uint8_t[]){0, 0, 0, 2, 2, 2, 1, 1, 1, 2, 2}), sizeof reach);
    for (int turns = 1; turns >= 0; turns--) {
        inputs[1].f[0] = (float)turns;
        assert_ok(weft_trace_invoke(&job, &(weft_trace_desc){.reach = reach}, &error));
        assert_memory_equal(reach, ((uint8_t[]){0, 0, 0, 2, 2, 2, 2, 2, 2, 2, 2}), sizeof reach);
    }
    weft_shader_destroy(shader);
    close_context(context);
}

static void a_trace_does_not_spend_the_budget(void **state) {
    (void)state;
    weft_context *context = open_context(&(weft_context_desc){.step_budget = 5000});
    weft_shader *shader = load_listing(context, counting);
    recorder seen;
    weft_trace_desc trace = record_at(&seen, 0, 0, 0);
    weft_vec4 input = {.f = {100}};
    weft_invoke_desc job = {{shader}, 1, &input};
    assert_ok(weft_trace_invoke(&job, &trace, &error));
    input.f[0] = 1e6f;
    assert_int_equal(weft_trace_invoke(&job, &trace, NULL), WEFT_ERROR_BUDGET);
    weft_shader_destroy(shader);
    close_context(context);
}

static void a_traced_dispatch_writes_what_a_plain_one_does(void **state) {
    (void)state;
    weft_context *context = open_context(&(weft_context_desc){.threads = 4});
    weft_shader *shader = load_listing(context, "cs_5_0\ndcl_uav_raw u0\ndcl_input vThreadID.xy\n"
                                                "dcl_temps 1\ndcl_thread_group 4, 2, 1\n"
                                                "imad r0.x, vThreadID.y, l(100), vThreadID.x\n"
                                                "atomic_iadd u0, l(0), r0.x\n"
                                                "ld_raw r0.y, l(4), u0.xxxx\nret\n");
    uint32_t words[2] = {0, 7}, found = 0;
    test_view uav = open_view(
        context, &(weft_texture_desc){WEFT_SHAPE_BUFFER, .width = 8, .data = words, .size = 8},
        NULL);
    weft_bindings *bindings;
    assert_ok(weft_bindings_create(context, &bindings, &error));
    assert_ok(weft_bind_uav(bindings, 0, uav.view, NULL, &error));
    recorder seen;
    weft_trace_desc trace = record_at(&seen, 37, 13, 0);
    trace.found = &found;
    assert_ok(weft_trace_dispatch(&(weft_dispatch_desc){{shader, bindings}, {10, 10, 1}}, &trace,
                                  &error));
    assert_string_equal(seen.story, "<vThreadID 4 r0.x=1337 5 6 u0 r0.y=7 7 end");
    assert_int_equal(found, 1);
    /* Each of the 40 x 20 threads added its number once. */
    assert_int_equal(*(uint32_t *)first_surface(uav).data,
                     20 * (39 * 40 / 2) + 40 * 100 * (19 * 20 / 2));
    weft_bindings_destroy(bindings);
    close_view(uav);
    weft_shader_destroy(shader);
    close_context(context);
}

static const char *story_of_pixel(const char *listing, uint32_t samples, weft_trace_desc trace) {
    weft_context *context = open_context(NULL);
    weft_shader *shader = load_listing(context, listing);
    test_view target = open_view(
        context, &(weft_texture_desc){.format = WEFT_FORMAT_R32_FLOAT, 3, 3, .samples = samples},
        NULL);
    assert_ok(weft_trace_draw(&(weft_draw_desc){.pixel = {shader}, .targets = {target.view}},
                              &trace, &error));
    close_view(target);
    weft_shader_destroy(shader);
    close_context(context);
    return ((const recorder *)trace.user)->story;
}

static void discards_are_told_and_helpers_are_not_found(void **state) {
    (void)state;
    static const char listing[] = "ps_3_0\ndcl vPos.xy\ndef c0, 1, 0, 0, 0\n"
                                  "add r0, vPos.x, -c0.x\ntexkill r0\nmov oC0, vPos.y\n";
    recorder seen;
    assert_string_equal(
        story_of_pixel(listing, 1, record_at(&seen, 1, 2, 0)),
        "<vPos 2 r0.x=0 r0.y=0 r0.z=0 r0.w=0 3 4 oC0.x=2 oC0.y=2 oC0.z=2 oC0.w=2 >oC0 end");
    assert_non_null(strstr(story_of_pixel(listing, 1, record_at(&seen, 0, 0, 0)), "discarded"));
    assert_string_equal(story_of_pixel(listing, 1, record_at(&seen, 3, 0, 0)), "");
}

static void each_sample_of_a_pixel_can_be_traced(void **state) {
    (void)state;
    static const char listing[] = "ps_4_1\ndcl_input_ps_sgv constant v0.x, sampleIndex\n"
                                  "dcl_output o0.x\nutof o0.x, v0.x\nret\n";
    for (uint32_t sample = 0, found = 0; sample < 4; sample++) {
        recorder seen;
        weft_trace_desc trace = record_at(&seen, 2, 1, 0);
        trace.skip = sample;
        trace.found = &found;
        story_of_pixel(listing, 4, trace);
        assert_int_equal(found, 4);
        assert_true(seen.written.f[0] == (float)sample);
    }
}

typedef struct bytes {
    char data[4096];
    size_t size;
} bytes;

static bool append(void *user, const void *data, size_t size) {
    bytes *all = user;
    assert_true(all->size + size < sizeof all->data);
    memcpy(all->data + all->size, data, size);
    all->size += size;
    return true;
}

static void listings_place_each_instruction(void **state) {
    (void)state;
    weft_context *context = open_context(NULL);
    weft_shader *typed = load_listing(context, counting), *compiled;
    weft_listing *listing;
    assert_ok(weft_listing_create(typed, &listing, &error));
    assert_string_equal(weft_listing_text(listing), counting);
    assert_int_equal(weft_listing_instruction(listing, 0)->line, 3);
    assert_int_equal(weft_listing_instruction(listing, 7)->line, 11);
    assert_string_equal(weft_listing_instruction(listing, 7)->text, "add r0.y, r0.y, l(0.500000)");
    assert_null(weft_listing_instruction(listing, 11));
    weft_listing_destroy(listing);

    bytes code = {0}, text = {0};
    assert_ok(weft_shader_save(typed, WEFT_SHADER_BYTECODE, append, &code, &error));
    assert_ok(
        weft_shader_load(context, &(weft_shader_desc){code.data, code.size}, &compiled, &error));
    assert_ok(weft_shader_save(compiled, WEFT_SHADER_LISTING, append, &text, &error));
    assert_ok(weft_listing_create(compiled, &listing, &error));
    assert_string_equal(weft_listing_text(listing), text.data);
    const weft_instruction *instruction;
    for (uint32_t index = 0; (instruction = weft_listing_instruction(listing, index)); index++) {
        const char *line = text.data;
        for (uint32_t n = 1; n < instruction->line; n++)
            line += strcspn(line, "\n") + 1;
        assert_memory_equal(line + strspn(line, " "), instruction->text, strlen(instruction->text));
    }
    weft_listing_destroy(listing);
    weft_shader_destroy(compiled);
    weft_shader_destroy(typed);
    close_context(context);
}

static void any_allocation_may_fail(void **state) {
    (void)state;
    int left = -1;
    weft_context *context = open_failing_context(&left);
    weft_shader *shader = load_listing(context, counting);
    for (int granted = 0, has_failed = true; has_failed; granted++) {
        left = granted;
        recorder seen;
        weft_trace_desc trace = record_at(&seen, 0, 0, 0);
        weft_listing *listing;
        weft_status status = weft_listing_create(shader, &listing, NULL);
        if (status == WEFT_OK)
            status = weft_trace_invoke(&(weft_invoke_desc){{shader}, 1}, &trace, NULL);
        weft_listing_destroy(listing);
        has_failed = left < 0;
        assert_int_equal(status, has_failed ? WEFT_ERROR_MEMORY : WEFT_OK);
    }
    weft_shader_destroy(shader);
    close_context(context);
}

static void bad_descriptors_are_refused(void **state) {
    (void)state;
    weft_error error;
    assert_int_equal(weft_trace_invoke(&(weft_invoke_desc){0}, &(weft_trace_desc){0}, &error),
                     WEFT_ERROR_ARGUMENT);
    assert_non_null(strstr(error.message, "no shader"));
    assert_int_equal(
        weft_trace_invoke(&(weft_invoke_desc){0}, &(weft_trace_desc){.reserved = {1}}, &error),
        WEFT_ERROR_ARGUMENT);
    assert_non_null(strstr(error.message, "weft_trace_desc"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(follows_one_invocation_through_a_loop),
        cmocka_unit_test(reach_adds_up_over_jobs),
        cmocka_unit_test(a_trace_does_not_spend_the_budget),
        cmocka_unit_test(a_traced_dispatch_writes_what_a_plain_one_does),
        cmocka_unit_test(discards_are_told_and_helpers_are_not_found),
        cmocka_unit_test(each_sample_of_a_pixel_can_be_traced),
        cmocka_unit_test(listings_place_each_instruction),
        cmocka_unit_test(any_allocation_may_fail),
        cmocka_unit_test(bad_descriptors_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
