#include "command.h"
#include "descriptors.h"
#include "outputs.h"

static void print_report(void *user, const weft_compile_report *compiled) {
    const weft_context_desc *settings = user;
    printf("; %s\n%s", weft_shader_describe(compiled->shader)->profile, compiled->dump);
    if (settings->dump == WEFT_DUMP_JIT && compiled->why_interpreted)
        printf("; interpreted: %s\n", compiled->why_interpreted);
    fflush(stdout); /* The job may take long, or fail. */
}

/* Takes the kind from the arguments, which leaves the shader first, as in any job. */
static bool configure(options *given, diagnostic *why) {
    static const char *const kinds[] = {
        [WEFT_DUMP_IR] = "ir", [WEFT_DUMP_STEPS] = "steps", [WEFT_DUMP_JIT] = "jit"};
    weft_context_desc *settings = &given->context;
    for (weft_dump kind = WEFT_DUMP_IR; kind < COUNT_OF(kinds); kind++)
        if (strcmp(given->files.items[0], kinds[kind]) == 0)
            settings->dump = kind;
    if (!settings->dump)
        return fail(why, "cannot dump '%s': expected ir, steps or jit", given->files.items[0]);
    given->files.items[0] = given->files.items[--given->files.count];
    settings->on_compile = print_report;
    settings->on_compile_user = settings;
    return true;
}

static bool invoke_once(const job *work, const options *given, diagnostic *why) {
    static const char reason[] = "needs a pixel shader as SHADER";
    uint64_t for_draws = JOB_OPTIONS & ~(OPTION(BIND) | HLSL_OPTIONS | CONTEXT_OPTIONS);
    weft_invoke_desc desc = {stage_program(work->main), 1};
    return options_refuse(given, for_draws, reason, why) && check_warnings(why) &&
           (!weft_invoke(&desc, &why->error) || fail_in(why, work->main->path));
}

static bool run_job(job *work, const options *given, diagnostic *why) {
    work->desc.may_be_empty = true; /* A second draw would compile programs of its own. */
    return job_prepare(work, why) && plan_job_outputs(work, given, why) && check_warnings(why) &&
           job_execute(work, why) && write_job_outputs(work, given, why);
}

static exit_status dump(const toolkit_host *host, const options *given, diagnostic *why) {
    command_job opened = {0};
    job *work = &opened.work;
    bool ok = options_check_stdout(given, "the dump", why) && open_job(&opened, host, given, why) &&
              (work->main->info->stage == WEFT_STAGE_VERTEX ? invoke_once(work, given, why)
                                                            : run_job(work, given, why));
    close_job(&opened);
    return ok ? EXIT_OK : EXIT_BAD_INPUT;
}

const command dump_command = {
    .name = "dump",
    .usage = "ir|steps|jit SHADER [OPTION]...",
    .summary = "Print what the compiler makes of a job's shaders",
    .details =
        "ir is the optimized IR, steps is what the interpreter runs, and jit is the machine\n"
        "code with its steps. The job is run as by `weft run`, since the code depends on its\n"
        "state; a vertex shader may also be given alone. The text may change in any release.\n",
    .example = "weft dump jit shader.cso --format R8G8B8A8_UNORM",
    .min_files = 2,
    .max_files = 2,
    .accepted = JOB_OPTIONS,
    .configure = configure,
    .run = dump,
};
