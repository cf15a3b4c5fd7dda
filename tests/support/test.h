/* What every C test includes: cmocka, a seeded generator, and contexts that catch leaks. */
#ifndef WEFT_TESTS_SUPPORT_TEST_H
#define WEFT_TESTS_SUPPORT_TEST_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <weft/core.h>

#include "base/util.h"
#include "support/random.h"

/* cmocka's failures never return, but its header does not say so to the analyzer. */
#define fail_test(...)         \
    do {                       \
        fail_msg(__VA_ARGS__); \
        __builtin_trap();      \
    } while (0)

/* Asserts that `call` succeeds. The call may name `error`, a weft_error that this declares. */
#define assert_ok(call)                                                               \
    do {                                                                              \
        weft_error error = {0};                                                       \
        if ((call) != WEFT_OK)                                                        \
            fail_test("%s: line %u: %s", #call, (unsigned)error.line, error.message); \
    } while (0)

/* Fails on NaN, which cmocka's own comparison of floats accepts. */
#define assert_within(actual, expected, tolerance)                                 \
    do {                                                                           \
        double found_value = (actual), wanted_value = (expected);                  \
        if (!(__builtin_fabs(found_value - wanted_value) <= (tolerance)))          \
            fail_test("%s is %.9g, not %.9g", #actual, found_value, wanted_value); \
    } while (0)

/* Equal bits, or both NaN: payloads are outside the same-bits promise. */
bool same_float_bits(uint32_t a, uint32_t b);

/* `desc` may be NULL. Closing fails the test if any memory is still held. */
weft_context *open_context(const weft_context_desc *desc);
void close_context(weft_context *context);

/* One thread, and an allocator that counts `*allowed` down and fails once, when it is zero. So it
 * is negative after that failure, and a negative count allows all. */
weft_context_desc failing_settings(int *allowed);
weft_context *open_failing_context(int *allowed);

/* The settings of each way that this machine can run a shader: every instruction set, with and
 * without the JIT. Returns false when `index` is past the last. */
bool executor_settings(uint32_t index, weft_context_desc *desc);

#endif
