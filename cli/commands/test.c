#include "command.h"
#include "descriptors.h"
#include "overwrite.h"
#include "program.h"
#include "progress.h"
#include "test_results.h"

/* The `user` of a script's callbacks. */
typedef struct script_log {
    test_results *results;
    const char *path;
} script_log;

static void on_probe(void *user, const probe_report *report) {
    const script_log *log = user;
    if (report->outcome != PASSED)
        progress_clear();
    test_results_add(log->results, log->path, report);
}

static void on_save(void *user, const char *path) {
    progress_clear();
    test_results_add_saved(((const script_log *)user)->results, path);
}

static void on_draw_error(void *user, const diagnostic *why) {
    (void)user;
    report_error(why);
}

static void run_scripts(const toolkit_host *host, const options *given, test_results *results) {
    hlsl_compilers compilers = {0};
    progress_start("testing", given->files.count);
    for (size_t i = 0; i < given->files.count; i++) {
        script_log log = {results, given->files.items[i]};
        script_desc desc = {.path = log.path,
                            .shader_model = given->shader_model,
                            .link = given->link,
                            .options = compiler_options_of(given),
                            .compilers = &compilers,
                            .user = &log,
                            .on_probe = on_probe,
                            .on_draw_error = on_draw_error,
                            .on_save = on_save};
        diagnostic why = {0};
        if (!run_script(host, &desc, &why)) {
            report_error(&why);
            test_results_add(
                results, log.path,
                &(probe_report){why.error.line, span_of(""), BROKEN, why.error.message});
        }
        progress_next_part();
    }
    progress_stop();
}

static exit_status test(const toolkit_host *host, const options *given, diagnostic *why) {
    for (size_t i = 0; i < given->files.count; i++)
        note_input(host, given->files.items[i], FILE_SCRIPT);
    if (!check_shader_model(host, given->shader_model, why) ||
        (given->junit && !plan_output(given->junit, FILE_REPORT, why)))
        return EXIT_BAD_INPUT;
    test_results results = {.is_on_stderr = given->junit && is_dash(given->junit),
                            .last_ms = now_in_ms()};
    run_scripts(host, given, &results);
    const size_t *totals = results.totals;
    if (totals[BROKEN])
        warn(host, NULL, "%zu of %zu scripts could not be run to the end", totals[BROKEN],
             given->files.count);
    if (!results.count && !results.saved)
        warn(host, NULL, "no probe was run, so nothing was tested");
    bool ok = !given->junit || test_results_write_junit(host, &results, given->junit, why);
    test_results_print_totals(&results);
    test_results_release(&results);
    return !ok || totals[BROKEN] ? EXIT_BAD_INPUT : totals[FAILED] ? EXIT_MISMATCH : EXIT_OK;
}

const command test_command = {
    .name = "test",
    .usage = "FILE... [OPTION]...",
    .summary = "Run .shader_test scripts",
    .details = "The format is vkd3d's, with listings, files, meshes, `bind` and `save` added:\n"
               "  [pixel shader file blur.cso]\n"
               "  [test]\n"
               "  bind t0=photo.png\n"
               "  draw quad\n"
               "  probe (10, 20) rgba (1, 0.5, 0, 1) within 0.01\n"
               "  save rtv 0 blurred.png\n",
    .example = "weft test tests/*.shader_test --junit results.xml",
    .min_files = 1,
    .max_files = SIZE_MAX,
    .accepted =
        OPTION(SHADER_MODEL) | OPTION(JUNIT) | OPTION(LINK) | COMPILER_OPTIONS | CONTEXT_OPTIONS,
    .run = test,
};
