#include "command.h"
#include "explain/json.h"
#include "explain/page.h"
#include "explain/text.h"
#include "explain/words.h"
#include "job/job.h"
#include "job/reflection.h"
#include "overwrite.h"

#define PLACE_OPTIONS (OPTION(PIXEL) | OPTION(VERTEX) | OPTION(THREAD))

static bool find_place(const job *work, uint32_t place[3], problem *why) {
    const options *given = work->given;
    const weft_shader_info *info = work->main.info;
    invocation_kind kind;
    if (!invocation_kind_of(info->stage, &kind))
        return fail(why, "only pixel, vertex and compute shaders can be traced, and this is %s",
                    info->profile) ||
               blame(why, work->main.path);
    if (given_place(given, kind, place) &&
        !(given->given & PLACE_OPTIONS & ~invocation_option(kind)))
        return true;
    return fail(why, "this is a %s shader, so say which %s to trace with --%s, and no other",
                info->profile, invocation_name(kind), invocation_name(kind)) ||
           blame(why, work->main.path);
}

/* Gives the vertex what `weft run --vs` would. */
static weft_vec4 vertex_input(const job *work, uint32_t index, uint32_t vertex) {
    const weft_port *port = weft_shader_input(work->main.shader, index);
    const vertex_table *table = &work->vertices;
    if (port->system_value == WEFT_SV_VERTEX_ID)
        return (weft_vec4){.u = {vertex, vertex, vertex, vertex}};
    for (uint32_t column = 0; column < table->columns; column++) {
        const weft_vertex_element *element = &table->elements[column];
        if (port->semantic_index == element->semantic_index &&
            span_is_any_case(span_of(port->semantic), element->semantic))
            return table->values[(size_t)vertex * table->columns + column];
    }
    return work->main.inputs[index];
}

static bool prepare_vertices(job *work, problem *why) {
    const options *given = work->given;
    const uint64_t pixel_options = OPTION(OUTPUT) | OPTION(PROBE) | OPTION(VS) | OPTION(GS) |
                                   OPTION(SAMPLES) | OPTION(GROUPS) | OPTION(INVOCATION);
    weft_mesh mesh = {0};
    if (!job_refuse_options(work, pixel_options, "cannot go with --vertex", why) ||
        !make_mesh(given, &work->main, &work->vertices, &mesh, why))
        return false;
    if (given->vertex >= mesh.count)
        return fail(why, "there is no vertex %" PRIu32 " among %" PRIu32 "; --vertices gives more",
                    given->vertex, mesh.count);
    return true;
}

static bool invoke_vertex(const job *work, weft_trace_desc trace, problem *why) {
    weft_vec4 inputs[INPUT_PORTS];
    for (uint32_t i = 0; i < work->main.info->inputs; i++)
        inputs[i] = vertex_input(work, i, work->given->vertex);
    trace.place[0] = 0;
    weft_invoke_desc desc = {stage_program(&work->main), 1, inputs};
    return !weft_trace_invoke(&desc, &trace, &why->error) || blame(why, work->main.path);
}

static bool check_pixel(const job *work, problem *why) {
    const uint32_t *pixel = work->given->pixel;
    return (pixel[0] < work->width && pixel[1] < work->height) ||
           fail(why,
                "pixel (%" PRIu32 ", %" PRIu32 ") is outside the %" PRIu32 "x%" PRIu32 " target",
                pixel[0], pixel[1], work->width, work->height);
}

static bool prepare(job *work, invocation_kind kind, problem *why) {
    if (!options_check_stdout(work->given, "the trace", why))
        return false;
    if (kind == AT_VERTEX)
        return prepare_vertices(work, why);
    return job_create_targets(work, why) && (kind != AT_PIXEL || check_pixel(work, why));
}

static bool check_found(const record *trace, uint32_t found, uint32_t skip, problem *why) {
    phrase place = spell_invocation(trace->kind, trace->place);
    if (!found)
        return fail(why, "the shader did not run at %s: %s", place.text,
                    trace->kind == AT_PIXEL ? "nothing visible covers it"
                                            : "it is outside the groups");
    if (skip >= found)
        return fail(why, "%s has %" PRIu32 " invocations, which --invocation counts from 0",
                    place.text, found);
    if (found > 1 && !(trace->given->given & OPTION(INVOCATION)))
        warn(NULL, "%s has %" PRIu32 " invocations; this is the first, and --invocation picks one",
             place.text, found);
    return true;
}

static bool show(const job *work, const record *trace, problem *why) {
    const options *given = work->given;
    const weft_view *picture =
        trace->kind == AT_PIXEL && work->result_count ? work->results[0].view : NULL;
    if (given->html &&
        !write_page(trace, picture, (uint32_t[]){work->width, work->height}, given->html, why))
        return false;
    if (given->json) {
        bool has_failed;
        json root = json_root(&has_failed);
        describe_trace(trace, root, NULL, NULL);
        return json_print(root, true, why);
    }
    if (!given->html || !is_dash(given->html)) /* The page takes the place of the text. */
        print_trace(trace);
    return true;
}

/* A loop that never ends is when a trace is most wanted, so it is shown before the error. */
static bool trace_job(job *work, record *trace, problem *why) {
    uint32_t place[3], found = 0;
    weft_trace_desc desc;
    if (!find_place(work, place, why) ||
        !record_open(trace, &work->main, work->given, place, &desc, why) ||
        !prepare(work, trace->kind, why))
        return false;
    job_note_unread_files(work);
    if (work->given->html && !plan_output(work->given->html, FILE_REPORT, why))
        return false;
    job_warn(work);
    desc.skip = work->given->invocation;
    desc.found = &found;
    work->trace = &desc;
    bool has_run =
        trace->kind == AT_VERTEX ? invoke_vertex(work, desc, why) : job_execute(work, why);
    work->trace = NULL;
    if (!has_run && (why->error.status != WEFT_ERROR_BUDGET || !trace->executed))
        return false;
    trace->failure = has_run ? NULL : why->error.message;
    return record_finish(trace, why) && check_found(trace, found, desc.skip, why) &&
           check_warnings(why) && show(work, trace, why) && has_run &&
           (trace->kind == AT_VERTEX || job_finish(work, why));
}

static exit_status explain(weft_context *context, const options *given, problem *why) {
    job work = {0};
    record trace = {0};
    bool ok = job_open(&work, context, given, given->files.items[0], why) &&
              trace_job(&work, &trace, why);
    record_close(&trace);
    job_close(&work);
    return ok ? EXIT_OK : EXIT_BAD_INPUT;
}

const command explain_command = {
    .name = "explain",
    .usage = "SHADER --pixel X,Y|--vertex N|--thread X,Y,Z [OPTION]...",
    .summary = "Trace one invocation, and every fetch in it",
    .details = "Runs the job as `weft run` does, and shows each instruction that one invocation\n"
               "executes, the values it writes, and how each fetch came to its result.\n",
    .example = "weft explain shader.cso -b t0=albedo.dds --pixel 40,12 --html trace.html",
    .min_files = 1,
    .max_files = 1,
    .accepted = JOB_OPTIONS | PLACE_OPTIONS | NARROWING_OPTIONS | OPTION(INVOCATION) |
                OPTION(JSON) | OPTION(HTML),
    .run = explain,
};
