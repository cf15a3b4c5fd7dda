#include "support/test.h"

#include "base/arena.h"
#include "base/buffer.h"
#include "base/context.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/reader.h"
#include "base/threads.h"

static void place_counts_lines_and_characters(void **state) {
    (void)state;
    const char text[] = "one\r\ntwo\r\xc3\xa9\tx here\nfour";
    weft_error error = {0};
    weft_error_set_location(&error, text, sizeof text - 1, (size_t)(strchr(text, 'x') - text));
    assert_int_equal(error.line, 3);
    assert_int_equal(error.column, 3);
    assert_string_equal(error.excerpt, "\xc3\xa9 x here");
    assert_int_equal(error.excerpt[error.excerpt_column - 1], 'x');
}

static void excerpt_of_a_long_line_holds_the_place(void **state) {
    (void)state;
    char text[1000];
    memset(text, 'a', sizeof text);
    text[700] = 'x';
    weft_error error = {0};
    weft_error_set_location(&error, text, sizeof text, 700);
    assert_int_equal(error.column, 701);
    assert_int_equal(error.excerpt[error.excerpt_column - 1], 'x');
}

static void an_excerpt_ends_with_a_whole_character(void **state) {
    (void)state;
    char text[400];
    for (size_t i = 0; i < sizeof text; i++)
        text[i] = "\xc3\xa9"[i % 2];
    weft_error error = {0};
    weft_error_set_location(&error, text, sizeof text, 0);
    assert_int_equal(strlen(error.excerpt), (sizeof error.excerpt - 1) / 2 * 2);
}

static void bad_context_settings_are_refused(void **state) {
    (void)state;
    static const struct {
        weft_context_desc desc;
        weft_status status;
    } cases[] = {
        {{.reserved = {0, 1}}, WEFT_ERROR_ARGUMENT},
        {{.isa = (weft_isa)99}, WEFT_ERROR_ARGUMENT},
        {{.dump = (weft_dump)4}, WEFT_ERROR_ARGUMENT},
        {{.threads = WEFT_MAX_THREADS + 1}, WEFT_ERROR_LIMIT},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        weft_context *context;
        assert_int_equal(weft_context_create(&cases[i].desc, &context, NULL), cases[i].status);
        assert_null(context);
    }
}

static void memory_stays_within_the_limit(void **state) {
    (void)state;
    weft_context *context = open_context(&(weft_context_desc){.memory_limit = 1000});
    void *first = weft_alloc(context, 6, 100);
    assert_non_null(first);
    assert_int_equal((uintptr_t)first % MEMORY_ALIGNMENT, 0);
    assert_null(weft_alloc(context, 5, 100));
    assert_null(weft_alloc(context, SIZE_MAX / 2 + 2, 2));
    weft_free(context, first);
    close_context(context);
}

static bool blames_the_limit(weft_context *context, size_t size) {
    weft_error error;
    assert_null(weft_alloc(context, size, 1));
    weft_error_set_memory(context, "a test", &error);
    return strstr(error.message, "limit");
}

static void the_limit_is_blamed_only_when_it_was_met(void **state) {
    (void)state;
    int allowed = -1;
    weft_context_desc settings = failing_settings(&allowed);
    settings.memory_limit = 1000;
    weft_context *context = open_context(&settings);
    void *held = weft_alloc(context, 600, 1);
    static const size_t too_much[] = {401, 1001, SIZE_MAX};
    for (size_t i = 0; i < COUNT_OF(too_much); i++) {
        assert_true(blames_the_limit(context, too_much[i]));
        allowed = 0;
        assert_false(blames_the_limit(context, 400));
    }
    weft_free(context, held);
    close_context(context);
}

static void arrays_and_buffers_keep_their_contents_as_they_grow(void **state) {
    (void)state;
    weft_context *context = open_context(NULL);
    arena memory = {.context = context};
    byte_buffer text = {.context = context};
    ARRAY_OF(uint32_t) squares = {0};
    for (uint32_t i = 0; i < 10000; i++) {
        uint32_t *item = ARRAY_PUSH(&memory, squares);
        if (!item)
            fail_test("no memory for item %u", i);
        *item = i * i;
        weft_buffer_print(&text, "%04u", i);
    }
    for (uint32_t i = 0; i < squares.count; i++)
        assert_int_equal(squares.items[i], i * i);
    assert_int_equal(text.size, 40000);
    assert_string_equal((char *)text.data + 39992, "99989999");
    weft_buffer_release(&text);
    weft_arena_release(&memory);
    close_context(context);
}

static void reader_gives_zeros_past_the_end(void **state) {
    (void)state;
    byte_reader reader = reader_of("\1\2\3\4\5", 5);
    assert_int_equal(reader_u32(&reader), 0x04030201);
    assert_false(reader.overran);
    assert_int_equal(reader_u16(&reader), 0);
    assert_true(reader.overran);
    assert_true(reader_range(&reader, 2, SIZE_MAX).overran);
    assert_null(reader_string_at(&reader, 1));
}

enum { TASKS = 500, FAILING_TASK = 123 };

static weft_status count_visit(void *user, uint32_t task, uint32_t worker, weft_error *error) {
    ((uint32_t *)user)[task]++;
    return worker < 4 ? WEFT_OK : weft_fail(error, WEFT_ERROR_LIMIT, "worker %u", worker);
}

static weft_status fail_from_one_on(void *user, uint32_t task, uint32_t worker, weft_error *error) {
    (void)user, (void)worker;
    return task >= FAILING_TASK ? weft_fail(error, WEFT_ERROR_IO, "task %u", task) : WEFT_OK;
}

static void threads_run_each_task_once_and_report_a_failure(void **state) {
    (void)state;
    weft_context *context = open_context(&(weft_context_desc){.threads = 4});
    uint32_t visits[TASKS] = {0};
    weft_work_begin(context);
    for (int round = 0; round < 20; round++)
        assert_ok(weft_run_tasks(context, TASKS, count_visit, visits, &error));
    for (int i = 0; i < TASKS; i++)
        assert_int_equal(visits[i], 20);
    weft_error failure;
    assert_int_equal(weft_run_tasks(context, TASKS, fail_from_one_on, NULL, &failure),
                     WEFT_ERROR_IO);
    assert_string_equal(failure.message, "task 123");
    weft_work_end(context);
    close_context(context);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(place_counts_lines_and_characters),
        cmocka_unit_test(excerpt_of_a_long_line_holds_the_place),
        cmocka_unit_test(an_excerpt_ends_with_a_whole_character),
        cmocka_unit_test(bad_context_settings_are_refused),
        cmocka_unit_test(memory_stays_within_the_limit),
        cmocka_unit_test(the_limit_is_blamed_only_when_it_was_met),
        cmocka_unit_test(arrays_and_buffers_keep_their_contents_as_they_grow),
        cmocka_unit_test(reader_gives_zeros_past_the_end),
        cmocka_unit_test(threads_run_each_task_once_and_report_a_failure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
