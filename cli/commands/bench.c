#include <math.h>

#include "command.h"
#include "descriptors.h"
#include "outputs.h"
#include "program.h"
#include "progress.h"

enum { DEFAULT_FRAMES = 10, MAX_FRAMES = 1000000 };

/* Empty unless the JIT was allowed, and left one of the job's shaders to the interpreter. */
static char why_interpreted[160];

static void note_report(void *user, const weft_compile_report *compiled) {
    (void)user;
    if (compiled->why_interpreted)
        snprintf(why_interpreted, sizeof why_interpreted, "%s", compiled->why_interpreted);
}

static bool configure(options *given, diagnostic *why) {
    (void)why;
    why_interpreted[0] = 0;
    given->context.on_compile = given->context.no_jit ? NULL : note_report;
    return true;
}

static int compare_times(const void *a, const void *b) {
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

/* A new texture gets its pages when it is first used, and that belongs to making it. */
static void touch(const weft_view *view) {
    weft_vec4 texel;
    if (view) /* A buffer of words refuses, and has its pages already. */
        (void)weft_view_read(view, &(weft_region){.width = 1, .height = 1, .depth = 1}, &texel, 1,
                             NULL);
}

static bool time_frames(job *work, uint32_t count, double *times, diagnostic *why) {
    touch(work->depth.view);
    for (size_t i = 0; i < work->output_count; i++)
        touch(work->outputs[i].view);
    progress_start("timing", count);
    bool ok = true;
    for (uint32_t i = 0; ok && i < count; i++) {
        double start = now_in_ms();
        ok = job_execute(work, why) && check_warnings(why);
        times[i] = now_in_ms() - start;
        progress_next_part();
    }
    progress_stop();
    return ok;
}

static bool print_times_as_json(double first, double median, diagnostic *why) {
    bool has_failed;
    json root = json_root(&has_failed);
    json_number(root, "first_ms", round(first * 1e4) / 1e4);
    json_number(root, "median_ms", round(median * 1e4) / 1e4);
    if (why_interpreted[0])
        json_string(root, "why_interpreted", why_interpreted);
    return print_json(root, false, why);
}

/* times[0] is the first frame, which also lowers and compiles the shader. */
static bool print_times(const job *work, const options *given, uint32_t frames, double *times,
                        diagnostic *why) {
    double *later = times + 1;
    qsort(later, frames, sizeof *later, compare_times);
    double median = (later[(frames - 1) / 2] + later[frames / 2]) / 2;
    if (given->json)
        return print_times_as_json(times[0], median, why);
    const weft_context_desc *settings = weft_context_describe(work->host->context);
    printf("first frame %.3f ms, median of %" PRIu32 " more %.3f ms (%s, %s, threads: %" PRIu32
           ")\n",
           times[0], frames, median, weft_isa_name(settings->isa),
           settings->no_jit ? "no JIT" : "JIT allowed", settings->threads);
    if (why_interpreted[0])
        printf("interpreted: %s\n", why_interpreted);
    return true;
}

static exit_status bench(const toolkit_host *host, const options *given, diagnostic *why) {
    uint32_t frames = given->frames ? given->frames : DEFAULT_FRAMES;
    if (frames > MAX_FRAMES) {
        set_error(why, "--frames: the limit is %d", MAX_FRAMES);
        return EXIT_BAD_INPUT;
    }
    double *times = calloc(frames + 1, sizeof *times);
    command_job opened = {0};
    job *work = &opened.work;
    bool ok = (times || fail_memory(why)) && options_check_stdout(given, "the times", why) &&
              open_job(&opened, host, given, why) && job_prepare(work, why) &&
              plan_job_outputs(work, given, why) && time_frames(work, frames + 1, times, why) &&
              write_job_outputs(work, given, why) && print_times(work, given, frames, times, why);
    close_job(&opened);
    free(times);
    return ok ? EXIT_OK : EXIT_BAD_INPUT;
}

const command bench_command = {
    .name = "bench",
    .usage = "SHADER [OPTION]...",
    .summary = "Time a job: its first frame, and the median of later ones",
    .details = "The job is as for `weft run`. The first frame includes lowering and compiling the\n"
               "shader, but not loading files or making targets. Every frame is drawn in full.\n",
    .example = "weft bench shader.cso -b t0=albedo.dds --size 1920x1080 --frames 20 --json",
    .min_files = 1,
    .max_files = 1,
    .accepted = JOB_OPTIONS | OPTION(FRAMES) | OPTION(JSON),
    .configure = configure,
    .run = bench,
};
