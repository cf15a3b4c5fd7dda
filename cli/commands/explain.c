#include "explain/explain.h"

#include "command.h"
#include "descriptors.h"
#include "explain/json.h"
#include "explain/page.h"
#include "outputs.h"
#include "overwrite.h"
#include "progress.h"
#include "trace_text.h"

static bool prepare(job *work, const options *given, const explain_desc *desc, diagnostic *why) {
    return explain_prepare(work, desc, why) &&
           (desc->at.kind != AT_VERTEX || options_refuse(given, OPTION(OUTPUT) | OPTION(PROBE),
                                                         "cannot go with --vertex", why)) &&
           (desc->at.kind != AT_PRIMITIVE ||
            options_refuse(given, OPTION(PROBE), "cannot go with --primitive", why)) &&
           (!given->html || plan_output(given->html, FILE_REPORT, why)) &&
           plan_job_outputs(work, given, why);
}

static bool save_page(const toolkit_host *host, const trace_record *trace, const char *path,
                      diagnostic *why) {
    output_file out;
    return output_open(host, &out, path, FILE_REPORT, why) &&
           output_close(&out, write_page(trace, output_write, &out, why), why);
}

static bool show(const toolkit_host *host, const options *given, const trace_record *trace,
                 diagnostic *why) {
    if (!check_warnings(why) || (given->html && !save_page(host, trace, given->html, why)))
        return false;
    if (given->json) {
        bool has_failed;
        json root = json_root(&has_failed);
        describe_trace(trace, root, NULL, NULL);
        return print_json(root, true, why);
    }
    if (!given->html || !is_dash(given->html)) /* The page takes the place of the text. */
        print_trace(trace);
    return true;
}

static exit_status explain(const toolkit_host *host, const options *given, diagnostic *why) {
    explain_desc desc = {.at = invocation_of_options(given),
                         .has_index = given->given & OPTION(INVOCATION),
                         .index = given->invocation,
                         .filter = filter_of_options(given)};
    command_job opened = {0};
    trace_record trace = {0};
    bool ok = options_check_stdout(given, "the trace", why) &&
              open_job(&opened, host, given, why) && prepare(&opened.work, given, &desc, why);
    if (ok)
        limit_to_probes(&opened.work, given);
    progress_start("tracing", 1);
    ok = ok && explain_run(&opened.work, &desc, &trace, why);
    progress_stop();
    ok = ok && show(host, given, &trace, why);
    if (ok && trace.failure.error.status) {
        *why = trace.failure;
        ok = false;
    }
    ok = ok && write_job_outputs(&opened.work, given, why);
    record_close(&trace);
    close_job(&opened);
    return ok ? EXIT_OK : EXIT_BAD_INPUT;
}

const command explain_command = {
    .name = "explain",
    .usage = "SHADER --pixel X,Y|--vertex N|--primitive ID,N|--thread X,Y,Z [OPTION]...",
    .summary = "Trace one invocation, and every fetch in it",
    .details = "Runs the job as `weft run` does, and shows each instruction that one invocation\n"
               "executes, the values it writes, and how each fetch came to its result.\n",
    .example = "weft explain shader.cso -b t0=albedo.dds --pixel 40,12 --html trace.html",
    .min_files = 1,
    .max_files = 1,
    .accepted = JOB_OPTIONS | INVOCATION_OPTIONS | FILTER_OPTIONS | OPTION(INVOCATION) |
                OPTION(JSON) | OPTION(HTML),
    .run = explain,
};
