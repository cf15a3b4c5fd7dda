/* The JIT's use of executable memory, seen from a stand-in for mprotect. */
#include "base/platform.h"
#include "exec/jit/jit.h"
#include "support/shader.h"

#ifdef __linux__
#include <errno.h>
#include <sys/mman.h>

static bool is_refusing;
static uint32_t requests;

/* The linker chooses these names. NOLINTBEGIN(bugprone-reserved-identifier) */
__typeof__(mprotect) __wrap_mprotect, __real_mprotect;

int __wrap_mprotect(void *address, size_t size, int protection) {
    if (protection & PROT_EXEC) {
        assert_false(protection & PROT_WRITE);
        requests++;
        errno = EACCES;
        if (is_refusing)
            return -1;
    }
    return __real_mprotect(address, size, protection);
}
/* NOLINTEND(bugprone-reserved-identifier) */

static void note_refusal(void *user, const weft_compile_report *report) {
    *(bool *)user = report->why_interpreted && strstr(report->why_interpreted, "executable memory");
}

/* Returns how often executable memory was asked for. */
static uint32_t sum_in_a_loop(const weft_context_desc *settings) {
    weft_context *context = open_context(settings);
    weft_shader *shader = load_listing(
        context, "vs_4_0\n dcl_input v0.x\n dcl_output o0.x\n dcl_temps 1\n mov r0.x, v0.x\n"
                 "loop\n breakc_z r0.x\n iadd r0.y, r0.y, r0.x\n iadd r0.x, r0.x, l(-1)\n endloop\n"
                 "mov o0.x, r0.y");
    weft_vec4 inputs[100] = {0}, outputs[COUNT_OF(inputs)];
    for (uint32_t n = 0; n < COUNT_OF(inputs); n++)
        inputs[n].u[0] = n;
    requests = 0;
    assert_ok(
        weft_invoke(&(weft_invoke_desc){{shader}, COUNT_OF(inputs), inputs, outputs}, &error));
    for (uint32_t n = 0; n < COUNT_OF(inputs); n++)
        assert_int_equal(outputs[n].u[0], n * (n + 1) / 2);
    weft_shader_destroy(shader);
    close_context(context);
    return requests;
}

static void the_interpreter_takes_over_where_it_is_refused(void **state) {
    (void)state;
    weft_context_desc settings;
    for (uint32_t i = 0; executor_settings(i / 2, &settings); i++) {
        is_refusing = i % 2;
        bool was_told = false, uses_jit = weft_has_jit && !settings.no_jit;
        settings.on_compile = note_refusal;
        settings.on_compile_user = &was_told;
        assert_int_equal(sum_in_a_loop(&settings), uses_jit);
        assert_int_equal(was_told, uses_jit && is_refusing);
    }
}
#else
static void the_interpreter_takes_over_where_it_is_refused(void **state) {
    (void)state;
    skip();
}
#endif

static void code_that_cannot_be_mapped_is_not_copied(void **state) {
    (void)state;
    assert_null(weft_map_code((const uint8_t[]){0}, SIZE_MAX - (1 << 20)));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_interpreter_takes_over_where_it_is_refused),
        cmocka_unit_test(code_that_cannot_be_mapped_is_not_copied),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
