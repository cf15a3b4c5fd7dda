/* .shader_test scripts, parsed and run. */
#include "fuzz.h"
#include "overwrite.h"
#include "sandbox.h"
#include "script/runner.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    suite shared = {.context = open_small_context(WEFT_ISA_BEST, false, 1), .preferred = MODEL_4_0};
    problem why = {0};
    set_file_contents(data, size);
    if (!run_script(&shared, "script", &why)) {
        REQUIRE(why.error.message[0] && why.place[0]);
        report_error(why.place, &why.error);
    }
    forget_files();
    tally_release(&shared.results);
    close_small_context(shared.context);
    return 0;
}
