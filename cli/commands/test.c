#include "command.h"
#include "overwrite.h"
#include "script/runner.h"

static bool choose_model(uint32_t number, model *chosen, problem *why) {
    *chosen = number == 3 ? MODEL_3_0 : number == 5 ? MODEL_5_0 : MODEL_4_0;
    return !number || (number >= 3 && number <= 5) ||
           fail(why, "--shader-model: expected 3, 4 or 5, not %" PRIu32, number);
}

static exit_status test(weft_context *context, const options *given, problem *why) {
    suite shared = {.context = context};
    shared.results.is_on_stderr = given->junit && is_dash(given->junit);
    if (!choose_model(given->shader_model, &shared.preferred, why))
        return EXIT_BAD_INPUT;
    for (size_t i = 0; i < given->files.count; i++)
        note_input(given->files.items[i], FILE_SCRIPT);
    if (given->junit && !plan_output(given->junit, FILE_REPORT, why))
        return EXIT_BAD_INPUT;
    shared.meter = progress_start("testing");
    for (size_t i = 0; i < given->files.count; i++) {
        const char *path = given->files.items[i];
        problem trouble = {0};
        if (!run_script(&shared, path, &trouble)) {
            progress_clear(&shared.meter);
            report_error(trouble.place, &trouble.error);
            tally_add(&shared.results, path, trouble.error.line, BROKEN, trouble.error.message);
        }
        progress_update(&shared.meter, (double)(i + 1) / (double)given->files.count);
    }
    progress_clear(&shared.meter);
    const size_t *totals = shared.results.totals;
    if (totals[BROKEN])
        warn(NULL, "%zu of %zu scripts could not be run to the end", totals[BROKEN],
             given->files.count);
    if (!shared.results.count)
        warn(NULL, "no probe was run, so nothing was tested");
    bool ok = !given->junit || tally_write_junit(&shared.results, given->junit, why);
    tally_print_totals(&shared.results);
    tally_release(&shared.results);
    return !ok || totals[BROKEN] ? EXIT_BAD_INPUT : totals[FAILED] ? EXIT_MISMATCH : EXIT_OK;
}

const command test_command = {
    .name = "test",
    .usage = "FILE... [OPTION]...",
    .summary = "Run .shader_test scripts",
    .details = "The format is vkd3d's, with listings, files, `bind` and reference images added:\n"
               "  [pixel shader file blur.cso]\n"
               "  [test]\n"
               "  bind t0=photo.png\n"
               "  draw quad\n"
               "  probe (10, 20) rgba (1, 0.5, 0, 1) within 0.01\n",
    .example = "weft test tests/*.shader_test --junit results.xml",
    .min_files = 1,
    .max_files = SIZE_MAX,
    .accepted = OPTION(SHADER_MODEL) | OPTION(JUNIT) | CONTEXT_OPTIONS,
    .run = test,
};
