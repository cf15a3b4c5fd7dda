#include "descriptors.h"

#include "outputs.h"

static string_list strings_of(text_list list) {
    return (string_list){list.items, list.count};
}

compiler_options compiler_options_of(const options *given) {
    return (compiler_options){strings_of(given->defines), strings_of(given->include_folders),
                              strings_of(given->compiler_arguments)};
}

shader_source source_of_argument(const options *given, size_t index) {
    return (shader_source){.path = given->files.items[index],
                           .profile = given->profile,
                           .entry = given->entry,
                           .options = compiler_options_of(given),
                           .wants_source_lines = given->given & INVOCATION_OPTIONS,
                           .pedantic = given->pedantic};
}

bool bindings_of_options(const options *given, binding_desc **descs, diagnostic *why) {
    if (!(*descs = calloc(given->bindings.count + 1, sizeof **descs)))
        return fail_memory(why);
    for (size_t i = 0; i < given->bindings.count; i++)
        (*descs)[i].text = given->bindings.items[i];
    return true;
}

invocation_id invocation_of_options(const options *given) {
    switch (given->given & INVOCATION_OPTIONS) {
    case OPTION(PIXEL):
        return (invocation_id){AT_PIXEL, {given->pixel[0], given->pixel[1]}};
    case OPTION(VERTEX):
        return (invocation_id){AT_VERTEX, {given->vertex}};
    case OPTION(PRIMITIVE):
        return (invocation_id){AT_PRIMITIVE, {given->primitive[0], given->primitive[1]}};
    case OPTION(THREAD):
        return (invocation_id){AT_THREAD, {given->thread[0], given->thread[1], given->thread[2]}};
    default:
        return (invocation_id){AT_NONE};
    }
}

trace_filter filter_of_options(const options *given) {
    return (trace_filter){
        given->fetches, {given->lines[0], given->lines[1]}, {given->steps[0], given->steps[1]}};
}

/* --vertices is a count if it is all digits. */
static bool vertices_of_options(const options *given, vertex_source *source, diagnostic *why) {
    const char *text = given->vertices;
    bool is_count = text && !text[strspn(text, "0123456789")];
    *source = (vertex_source){.path = is_count ? NULL : text, .topology = given->topology};
    return !is_count || parse_u32(span_of(text), 1, UINT32_MAX, &source->count, why);
}

bool job_desc_of_options(const options *given, job_desc *desc, diagnostic *why) {
    *desc = (job_desc){.main = source_of_argument(given, 0),
                       .size = {given->size[0], given->size[1]},
                       .format = given->format,
                       .samples = given->samples,
                       .link = given->link,
                       .state = given->given & OPTION(STATE) ? &given->state : NULL,
                       .has_groups = given->given & OPTION(GROUPS),
                       .groups = {given->groups[0], given->groups[1], given->groups[2]},
                       .bake = given->bake};
    for (size_t i = 0; i < STAGE_COUNT; i++)
        desc->earlier[i] = (shader_source){.path = given->shaders[i],
                                           .options = desc->main.options,
                                           .wants_source_lines = desc->main.wants_source_lines};
    for (size_t i = 0; i < MIN(given->outputs.count, MAX_JOB_OUTPUTS); i++) {
        weft_file_type type;
        diagnostic ignored; /* A buffer's file may have any name. */
        desc->is_8_bit[i] = output_image_type(given, given->outputs.items[i], &type, &ignored) &&
                            type == WEFT_FILE_PNG;
    }
    return vertices_of_options(given, &desc->vertices, why);
}

bool open_job(command_job *self, const toolkit_host *host, const options *given, diagnostic *why) {
    job_desc desc;
    if (!job_desc_of_options(given, &desc, why) ||
        !bindings_of_options(given, &self->bindings, why))
        return false;
    desc.bindings = self->bindings;
    desc.binding_count = given->bindings.count;
    return job_open(&self->work, host, &desc, why);
}

void close_job(command_job *self) {
    job_close(&self->work);
    free(self->bindings);
}
