#include "command.h"
#include "descriptors.h"
#include "outputs.h"
#include "progress.h"

static exit_status run(const toolkit_host *host, const options *given, diagnostic *why) {
    command_job opened = {0};
    job *work = &opened.work;
    bool ok = options_check_stdout(given, NULL, why) && open_job(&opened, host, given, why) &&
              job_prepare(work, why) && plan_job_outputs(work, given, why);
    if (ok) {
        progress_start(work->main->info->stage == WEFT_STAGE_COMPUTE ? "dispatching" : "drawing",
                       1);
        ok = job_execute(work, why);
        progress_stop();
    }
    ok = ok && write_job_outputs(work, given, why);
    if (ok && !given->outputs.count && !given->probes.count)
        warn(host, NULL, "the shader ran, but nothing was kept; add -o FILE or --probe X,Y");
    close_job(&opened);
    return ok ? EXIT_OK : EXIT_BAD_INPUT;
}

const command run_command = {
    .name = "run",
    .usage = "SHADER [OPTION]...",
    .summary = "Run a pixel shader over a target, or dispatch a compute shader",
    .details =
        "SHADER is bytecode, an assembly listing or HLSL. Each -o saves the next output (targets,\n"
        "then depth, then UAVs) as .png, .exr or .dds. Bindings, by register or reflected name:\n"
        "  -b t0=FILE[,KEY=VALUE]...   format, mips=FIRST:COUNT|generate, slices=FIRST:COUNT,\n"
        "                              samples, minlod, stride, counter\n"
        "  -b s0=FILTER,ADDRESS[,KEY=VALUE]...\n"
        "                              FILTER: point, linear, anisotropic\n"
        "                              ADDRESS: wrap, mirror, clamp, border, mirror_once\n"
        "                              min, mag, mip, u, v, w, bias, minlod, maxlod, aniso,\n"
        "                              border=R:G:B:A, compare, reduce, maxmiplevel, srgb,\n"
        "                              rules, point\n"
        "  -b cb0=FILE   -b 'cb0[3]=1,0,0,1'   -b c3=0.5,2   -b Tint=1,0.5,0   -b v2=0,0,1\n"
        "  -b u0=FILE    -b u0=size=64x64,format=R32_UINT\n",
    .example = "weft run shader.cso -b t0=albedo.dds -b s0=linear,wrap -o out.png",
    .min_files = 1,
    .max_files = 1,
    .accepted = JOB_OPTIONS,
    .run = run,
};
