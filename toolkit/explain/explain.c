#include "explain/explain.h"

#include "common/texels.h"

static bool check_kind(const job *work, invocation_kind wanted, diagnostic *why) {
    const weft_shader_info *info = work->main->info;
    invocation_kind kind = invocation_kind_of(info->stage);
    return kind == wanted ||
           fail(why, "this is a %s shader, so say which %s to trace with %s, and no other",
                info->profile, invocation_name(kind),
                setting_name(work->host, invocation_name(kind)).text);
}

/* vertex_input copies whole components, so it refuses a format that would need decoding. */
static bool count_vertices_in_memory(const job *work, uint32_t *count, diagnostic *why) {
    const weft_mesh *mesh = &work->draw.mesh;
    *count = mesh->indices ? UINT32_MAX : mesh->count;
    for (uint32_t i = 0; i < mesh->element_count; i++) {
        const weft_vertex_element *element = &mesh->elements[i];
        weft_format_desc format = format_desc_of(element->format);
        size_t first_end = (size_t)element->offset + format.block_bytes;
        if (format.channels[0].bits != 32 || element->instance_step || element->size < first_end)
            return fail_as(why, WEFT_ERROR_UNSUPPORTED,
                           "to trace a vertex, %s must have 32-bit components for each",
                           element->semantic);
        if (element->stride)
            *count = (uint32_t)MIN(*count, (element->size - first_end) / element->stride + 1);
    }
    return true;
}

static bool prepare_vertex(job *work, const explain_desc *desc, diagnostic *why) {
    const toolkit_host *host = work->host;
    short_string reason = string_printf("cannot go with %s", setting_name(host, "vertex").text);
    if (!job_refuse_earlier_stages(work, reason.text, why) ||
        !refuse_setting(host, work->desc.samples != 0, "samples", reason.text, why) ||
        !refuse_setting(host, work->desc.has_groups, "groups", reason.text, why) ||
        !refuse_setting(host, desc->has_index, "invocation", reason.text, why) ||
        !job_check_settings(work, why) ||
        !feed_draw(&work->desc.vertices, NULL, work->stages, &work->vertices, &work->draw, why))
        return false;
    uint32_t count = work->vertices.data.vertex_count;
    if (work->desc.vertices.mesh && !count_vertices_in_memory(work, &count, why))
        return false;
    return desc->at.coords[0] < count ||
           fail(why, "there is no vertex %" PRIu32 " among %" PRIu32 "; %s gives more",
                desc->at.coords[0], count, setting_name(host, "vertices").text);
}

bool explain_prepare(job *work, const explain_desc *desc, diagnostic *why) {
    const uint32_t *coords = desc->at.coords;
    if (!check_kind(work, desc->at.kind, why))
        return fail_in(why, work->main->path);
    if (desc->at.kind == AT_VERTEX)
        return prepare_vertex(work, desc, why);
    if (desc->at.kind == AT_PRIMITIVE)
        return job_prepare_primitives(work, why);
    if (desc->at.kind == AT_PIXEL && (coords[0] >= work->width || coords[1] >= work->height))
        return fail(why, "%s is outside the %" PRIu32 "x%" PRIu32 " target",
                    invocation_text(desc->at).text, work->width, work->height);
    return job_prepare(work, why);
}

/* Gives the vertex what a draw would. */
static weft_vec4 vertex_input(const job *work, uint32_t index, uint32_t vertex) {
    const weft_port *port = weft_shader_input(work->main->shader, index);
    const vertex_feed *feed = &work->vertices;
    if (port->system_value == WEFT_SV_VERTEX_ID)
        return (weft_vec4){.u = {vertex, vertex, vertex, vertex}};
    for (uint32_t i = 0; i < feed->count; i++) {
        const weft_vertex_element *element = &feed->elements[i];
        if (feed->ports[i] != port)
            continue;
        weft_vec4 value = default_vertex_value(port->type);
        memcpy(&value,
               (const char *)element->data + element->offset + (size_t)vertex * element->stride,
               format_desc_of(element->format).block_bytes);
        return value;
    }
    return work->main->inputs[index];
}

static bool invoke_vertex(const job *work, uint32_t vertex, weft_trace_desc trace,
                          diagnostic *why) {
    weft_vec4 inputs[WEFT_MAX_PORTS];
    for (uint32_t i = 0; i < work->main->info->inputs; i++)
        inputs[i] = vertex_input(work, i, vertex);
    trace.place[0] = 0;
    weft_invoke_desc desc = {stage_program(work->main), 1, inputs};
    return !weft_trace_invoke(&desc, &trace, &why->error) || fail_in(why, work->main->path);
}

static bool check_found(const toolkit_host *host, const explain_desc *desc, uint32_t found,
                        diagnostic *why) {
    short_string at = invocation_text(desc->at), setting = setting_name(host, "invocation");
    if (!found)
        return fail(why, "the shader did not run at %s: %s", at.text,
                    desc->at.kind == AT_PIXEL       ? "nothing visible covers it"
                    : desc->at.kind == AT_PRIMITIVE ? "the draw has no such invocation"
                                                    : "it is outside the groups");
    if (desc->index >= found)
        return fail(why, "%s has %" PRIu32 " invocations, which %s counts from 0", at.text, found,
                    setting.text);
    if (found > 1 && !desc->has_index)
        warn(host, NULL, "%s has %" PRIu32 " invocations; this is the first, and %s picks one",
             at.text, found, setting.text);
    return true;
}

bool explain_run(job *work, const explain_desc *desc, trace_record *trace, diagnostic *why) {
    uint32_t found = 0;
    weft_trace_desc watch;
    if (!record_open(trace, work->main, desc->at, &desc->filter, &watch, why))
        return false;
    watch.skip = desc->index;
    watch.found = &found;
    watch.stage = work->main->info->stage;
    diagnostic *failure = &trace->failure;
    bool has_run = desc->at.kind == AT_VERTEX
                       ? invoke_vertex(work, desc->at.coords[0], watch, failure)
                       : job_trace(work, &watch, failure);
    if (!has_run && (failure->error.status != WEFT_ERROR_BUDGET || !trace->executed)) {
        *why = *failure;
        return false;
    }
    if (desc->at.kind == AT_PIXEL && work->output_count) {
        trace->picture = work->outputs[0].view;
        trace->picture_size[0] = work->width;
        trace->picture_size[1] = work->height;
    }
    return record_finish(trace, why) && check_found(work->host, desc, found, why);
}
