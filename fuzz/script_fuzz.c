/* .shader_test scripts, parsed and run. */
#include "fuzz.h"
#include "sandbox.h"
#include "script/script.h"

static void on_input(void *user, const char *path, file_kind kind) {
    (void)user, (void)kind;
    REQUIRE(path);
}

static void on_probe(void *user, const probe_report *report) {
    (void)user;
    REQUIRE(report->line && report->command.length);
    REQUIRE(report->outcome == PASSED || (report->outcome != BROKEN && report->message[0]));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    toolkit_host host = {open_small_context(WEFT_ISA_BEST, false, 1), .note_input = on_input};
    script_desc desc = {.path = "script", .on_probe = on_probe};
    diagnostic why = {0};
    set_file_contents(data, size);
    REQUIRE(run_script(&host, &desc, &why) || (why.error.message[0] && why.source[0]));
    close_small_context(host.context);
    return 0;
}
