#include "fuzz.h"

#include <stdio.h>
#include <stdlib.h>

#include "support/test.h"

void report_finding(const char *file, int line, const char *property) {
    fprintf(stderr, "%s:%d: broken property: %s\n", file, line, property);
    abort();
}

weft_context *open_small_context(weft_isa isa, bool no_jit, uint32_t mebibytes) {
    weft_context_desc desc = {isa, .threads = 1, .no_jit = no_jit, .step_budget = 3000,
                              .memory_limit = (uint64_t)mebibytes << 20};
    return open_context(&desc);
}

void close_small_context(weft_context *context) {
    close_context(context);
}

bool succeeded(weft_status status, const weft_error *error) {
    if (status == WEFT_OK)
        return true;
    REQUIRE(error->status == status);
    REQUIRE(error->message[0] && memchr(error->message, 0, sizeof error->message));
    REQUIRE(memchr(error->excerpt, 0, sizeof error->excerpt));
    if (status == WEFT_ERROR_INTERNAL)
        report_finding(__FILE__, __LINE__, error->message);
    return false;
}
