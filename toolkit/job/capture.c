#include "job/capture.h"

#include "common/files.h"
#include "common/values.h"

/* Its pages are touched only as they fill. */
enum { CAPTURE_BYTES = 256 << 20 };

static void add_elements(capture *self, const weft_shader *shader, uint32_t stream) {
    const weft_port *port;
    for (uint32_t i = 0; (port = weft_shader_output(shader, i)); i++) {
        if (!port->is_used || !port->mask || port->stream != stream)
            continue;
        uint32_t width = (uint32_t)(32 - __builtin_clz(port->mask) - __builtin_ctz(port->mask));
        self->types[self->output.element_count] = port->type;
        self->elements[self->output.element_count++] =
            (weft_stream_element){stream, port->semantic, port->semantic_index, 0, width};
    }
}

bool capture_open(capture *self, job *work, uint32_t stream, bool keeps_vertices, diagnostic *why) {
    const stage *last = last_geometry_stage(work->stages);
    if (work->main->info->stage == WEFT_STAGE_COMPUTE)
        return fail(why, "a compute shader has no streams, and none of a draw's statistics");
    if (stream >= WEFT_MAX_STREAMS)
        return fail(why, "%s is from 0 to %d", setting_name(work->host, "stream").text,
                    WEFT_MAX_STREAMS - 1);
    work->draw.statistics = &self->statistics;
    if (!last)
        return (!stream && !keeps_vertices) ||
               fail(why, "there is no stream without %s", setting_name(work->host, "vs").text);
    bool is_drawn = work->main->info->stage == WEFT_STAGE_PIXEL;
    self->output =
        (weft_stream_output){self->elements, 0, is_drawn ? (int32_t)stream : WEFT_NO_STREAM};
    work->draw.stream_output = &self->output;
    add_elements(self, last->shader, stream);
    if (!self->output.element_count && (stream || keeps_vertices))
        return fail(why, "the shader has no outputs on stream %" PRIu32, stream) ||
               fail_in(why, last->path);
    if (!keeps_vertices) {
        self->output.element_count = 0;
        return true;
    }
    self->output.buffers[0] =
        (weft_stream_buffer){malloc(CAPTURE_BYTES), CAPTURE_BYTES, 0, &self->filled};
    return self->output.buffers[0].data || fail_memory(why);
}

void capture_close(capture *self) {
    free(self->output.buffers[0].data);
}

bool capture_save(const capture *self, const toolkit_host *host, const char *path,
                  diagnostic *why) {
    const weft_stream_element *elements = self->elements;
    uint32_t stream = elements[0].stream, count = self->output.element_count;
    if (self->statistics.primitives_written[stream] < self->statistics.primitives_needed[stream])
        return fail_as(why, WEFT_ERROR_LIMIT, "the vertices to capture pass the limit of %d MiB",
                       CAPTURE_BYTES >> 20);
    output_file out;
    if (!output_open(host, &out, path, FILE_VERTICES, why))
        return false;
    for (uint32_t i = 0; i < count; i++)
        fprintf(out.stream, "%s%" PRIu32 ".%.*s%s", elements[i].semantic,
                elements[i].semantic_index, (int)elements[i].components, "xyzw",
                i + 1 < count ? "  " : "\n");
    const uint32_t *word = self->output.buffers[0].data, *end = word + self->filled / sizeof *word;
    for (uint32_t i = 0; word < end; i = i + 1 < count ? i + 1 : 0) {
        for (uint32_t c = 0; c < elements[i].components; c++)
            fprintf(out.stream, "%s%s", c ? " " : "", component_text(*word++, self->types[i]).text);
        fputs(i + 1 < count ? "  " : "\n", out.stream);
    }
    return output_close(&out, true, why);
}
