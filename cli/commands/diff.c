#include "command.h"
#include "descriptors.h"
#include "diff_report.h"
#include "outputs.h"
#include "progress.h"
#include "trace_text.h"

static void on_trace(void *user, const trace_record *trace) {
    (void)user;
    print_trace(trace);
    putchar('\n');
}

static diff_desc desc_of_options(const options *given, const binding_desc *bindings) {
    return (diff_desc){.shaders = {source_of_argument(given, 0), source_of_argument(given, 1)},
                       .bindings = bindings,
                       .binding_count = given->bindings.count,
                       .size = {given->size[0], given->size[1]},
                       .tolerance = given->tolerance,
                       .ignored = {given->ignored.items, given->ignored.count},
                       .state = given->given & OPTION(STATE) ? &given->state : NULL,
                       .seed = given->seed,
                       .rounds = given->rounds,
                       .step_budget = given->context.step_budget,
                       .link = given->link,
                       .wants_heat_map = given->outputs.count > 0,
                       .focus = invocation_of_options(given),
                       .on_trace = !given->json && given->given & FILTER_OPTIONS ? on_trace : NULL,
                       .filter = filter_of_options(given)};
}

static bool check_focus(const options *given, diagnostic *why) {
    if (given->given & OPTION(PIXEL))
        return options_refuse(given, INVOCATION_OPTIONS & ~OPTION(PIXEL), "cannot go with --pixel",
                              why);
    if (given->given & OPTION(VERTEX))
        return options_refuse(given, OPTION(PRIMITIVE), "cannot go with --vertex", why);
    return given->given & OPTION(PRIMITIVE) ||
           options_refuse(given, FILTER_OPTIONS, "needs --pixel, --vertex or --primitive", why);
}

static bool save_heat_map(const toolkit_host *host, const options *given,
                          const shader_diff *compared, const char *path, diagnostic *why) {
    weft_texture *map;
    bool ok = diff_heat_map(compared, host->context, &map, why) &&
              save_image(host, given, map, path, why);
    weft_texture_destroy(map);
    return ok;
}

static bool compare(const toolkit_host *host, const options *given, shader_diff *compared,
                    diagnostic *why) {
    const char *map;
    bool wants_map = given->outputs.count > 0;
    if (!options_single_output(given, &map, why) ||
        !options_check_stdout(given, "the verdict", why) ||
        (wants_map && !plan_image(host, given, map, WEFT_FORMAT_R8G8B8A8_UNORM, why)) ||
        !check_warnings(why))
        return false;
    if (!(given->given & FILTER_OPTIONS)) /* Traces would be mixed with it. */
        progress_start("comparing", 1);
    bool ok = diff_run(compared, why);
    progress_stop();
    return ok && check_warnings(why) &&
           (!wants_map || save_heat_map(host, given, compared, map, why)) &&
           report_diff(given, diff_describe(compared), why);
}

static exit_status diff(const toolkit_host *host, const options *given, diagnostic *why) {
    binding_desc *bindings;
    if (!check_focus(given, why) || !bindings_of_options(given, &bindings, why))
        return EXIT_BAD_INPUT;
    diff_desc desc = desc_of_options(given, bindings);
    shader_diff *compared;
    exit_status status = EXIT_BAD_INPUT;
    if (diff_open(host, &desc, &compared, why) && compare(host, given, compared, why))
        status = diff_describe(compared)->has_difference ? EXIT_MISMATCH : EXIT_OK;
    diff_close(compared);
    free(bindings);
    return status;
}

static const char *const option_help[OPTION_COUNT] = {
    [OPTION_BIND] = "bind it for both shaders, in place of random values",
    [OPTION_OUTPUT] = "write a heat map of the differences",
    [OPTION_SIZE] = "the pixels, or other invocations, in each round (default: 64x64)",
    [OPTION_LINK] = "register (default) warns of a semantic that has moved; semantic does not",
    [OPTION_STATE] = "the alpha test, fog or a projected stage, as in a script",
    [OPTION_PIXEL] = "compare only that pixel",
    [OPTION_VERTEX] = "compare only that vertex",
    [OPTION_PRIMITIVE] = "compare only that primitive; N is the control point to trace",
    [OPTION_FETCHES] = "print both traces of that invocation: the steps that fetch",
    [OPTION_LINES] = "the same, with the steps at these lines; also A and A-",
    [OPTION_STEPS] = "the same, with the steps of these numbers; 1- is all",
    [OPTION_ROUNDS] = "rounds to run, each with the next seed (default: 32; for one invocation, 1)",
    [OPTION_THREADS] = "has no effect: a comparison uses one thread",
    [OPTION_STEP_BUDGET] = "steps an invocation may take in one run of a loop (default: 1M)",
};

const command diff_command = {
    .name = "diff",
    .usage = "A B [OPTION]...",
    .summary = "Check that two shaders give the same results",
    .details =
        "Runs both on the same bindings, with random textures, constants and inputs for whatever\n"
        "-b leaves unbound. Reports each channel of each output, and follows the first difference\n"
        "back to an instruction.\n",
    .option_help = option_help,
    .example = "weft diff original.cso patched.asm --ignore SV_Target0.r -o heat.png",
    .min_files = 2,
    .max_files = 2,
    .accepted = OPTION(BIND) | IMAGE_OPTIONS | OPTION(SIZE) | OPTION(TOLERANCE) | OPTION(SEED) |
                OPTION(ROUNDS) | OPTION(PIXEL) | OPTION(VERTEX) | OPTION(PRIMITIVE) | OPTION(JSON) |
                OPTION(IGNORE) | OPTION(STATE) | FILTER_OPTIONS | OPTION(LINK) | HLSL_OPTIONS |
                CONTEXT_OPTIONS,
    .run = diff,
};
