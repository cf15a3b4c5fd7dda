#include "command.h"
#include "descriptors.h"
#include "job/capture.h"
#include "outputs.h"
#include "overwrite.h"
#include "progress.h"

#define STREAM_OPTIONS (OPTION(CAPTURE) | OPTION(STREAM) | OPTION(STATISTICS))

/* With something to capture or count, a draw needs no pixel shader. */
static bool prepare(job *work, const options *given, capture *captured, diagnostic *why) {
    weft_stage which = work->main->info->stage;
    bool ends_early = (given->capture || given->statistics) && which != WEFT_STAGE_PIXEL &&
                      which != WEFT_STAGE_COMPUTE;
    if (given->capture && is_dash(given->capture) &&
        (!options_check_stdout(given, "--capture", why) ||
         !options_refuse(given, OPTION(PROBE) | OPTION(STATISTICS),
                         "cannot share stdout with --capture", why)))
        return false;
    return (ends_early ? job_prepare_primitives : job_prepare)(work, why) &&
           (!(given->given & STREAM_OPTIONS) ||
            capture_open(captured, work, given->stream, given->capture != NULL, why)) &&
           (!given->capture || plan_output(given->capture, FILE_VERTICES, why)) &&
           plan_job_outputs(work, given, why);
}

static void print_statistics(const weft_draw_statistics *counts) {
#define PRINT(member) printf(#member " = %" PRIu64 "\n", counts->member)
    PRINT(input_vertices);
    PRINT(input_primitives);
    PRINT(vertex_invocations);
    PRINT(hull_invocations);
    PRINT(domain_invocations);
    PRINT(geometry_invocations);
    PRINT(geometry_primitives);
    PRINT(clipper_invocations);
    PRINT(clipper_primitives);
    PRINT(pixel_invocations);
    PRINT(samples_passed);
#undef PRINT
}

static exit_status run(const toolkit_host *host, const options *given, diagnostic *why) {
    command_job opened = {0};
    job *work = &opened.work;
    capture captured = {0};
    bool ok = options_check_stdout(given, given->statistics ? "--statistics" : NULL, why) &&
              open_job(&opened, host, given, why) && prepare(work, given, &captured, why);
    if (ok) {
        progress_start(work->main->info->stage == WEFT_STAGE_COMPUTE ? "dispatching" : "drawing",
                       1);
        limit_to_probes(work, given);
        ok = job_execute(work, why);
        progress_stop();
    }
    ok = ok && check_warnings(why) &&
         (!given->capture || capture_save(&captured, host, given->capture, why)) &&
         write_job_outputs(work, given, why);
    if (ok && given->statistics)
        print_statistics(&captured.statistics);
    if (ok && !given->outputs.count && !given->probes.count && !given->capture &&
        !given->statistics && !given->depth)
        warn(host, NULL, "the shader ran, but nothing was kept; add -o FILE or --probe X,Y");
    capture_close(&captured);
    close_job(&opened);
    return ok ? EXIT_OK : EXIT_BAD_INPUT;
}

const command run_command = {
    .name = "run",
    .usage = "SHADER [OPTION]...",
    .summary = "Run a pixel shader over a target, or dispatch a compute shader",
    .details =
        "SHADER is bytecode, an assembly listing or HLSL. Each -o saves the next output (targets,\n"
        "then depth, then UAVs) as .png, .exr, .dds or .npy. Bindings, by register or name:\n"
        "  -b t0=FILE[,KEY=VALUE]...   format, mips=FIRST:COUNT|generate, slices=FIRST:COUNT,\n"
        "                              samples, minlod, stride, counter\n"
        "  -b t0=color=R:G:B:A         a texture of one colour\n"
        "  -b s0=FILTER,ADDRESS[,KEY=VALUE]...\n"
        "                              FILTER: point, linear, anisotropic\n"
        "                              ADDRESS: wrap, mirror, clamp, border, mirror_once\n"
        "                              min, mag, mip, u, v, w, bias, minlod, maxlod, aniso,\n"
        "                              border=R:G:B:A, compare, reduce, maxmiplevel, srgb,\n"
        "                              rules, point\n"
        "  -b cb0=FILE   -b 'cb0[3]=1,0,0,1'   -b c3=0.5,2   -b Tint=1,0.5,0   -b v2=0,0,1\n"
        "  -b u0=FILE    -b u0=size=64x64,format=R32_UINT\n"
        "  -b TEXCOORD1=mesh:NORMAL    an input that reads another attribute of --vertices\n",
    .example = "weft run shader.cso -b t0=albedo.dds -b s0=linear,wrap -o out.png",
    .min_files = 1,
    .max_files = 1,
    .accepted = JOB_OPTIONS | STREAM_OPTIONS,
    .run = run,
};
