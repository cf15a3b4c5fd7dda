#include "job/job.h"

#include "job/load.h"
#include "progress.h"
#include "texels.h"

enum { DEFAULT_SIZE = 256 };

static bool blame_binding(const binding *bound, problem *why) {
    char place[sizeof why->place];
    snprintf(place, sizeof place, "-b %s", bound->text);
    return blame(why, place);
}

/* A mistake in a sampler is an error even if nothing uses it. */
static bool parse_bindings(job *self, problem *why) {
    const text_list *texts = &self->given->bindings;
    if (!(self->bindings = calloc(texts->count + 1, sizeof *self->bindings)))
        return fail_memory(why);
    for (; self->binding_count < texts->count; self->binding_count++) {
        binding *bound = &self->bindings[self->binding_count];
        weft_sampler sampler;
        if (!parse_binding(texts->items[self->binding_count], bound, why) ||
            (bound->kind == BINDING_SAMPLER && is_sampler_value(bound->value) &&
             !parse_sampler(bound->value, &sampler, why)))
            return blame_binding(bound, why);
    }
    return true;
}

static bool open_stage(job *self, const shader_request *request, stage *opened, problem *why) {
    weft_shader *shader;
    if (!load_shader(self->context, request, &shader, why) ||
        !stage_open(opened, self->context, shader, request->path, why))
        return false;
    if (!request->is_main && opened->info->stage != request->likely_stage)
        return fail(why, "--%s cannot take a %s shader",
                    request->likely_stage == WEFT_STAGE_VERTEX ? "vs" : "gs",
                    opened->info->profile) ||
               blame(why, request->path);
    for (size_t i = 0; i < self->binding_count; i++)
        if (!stage_bind(opened, &self->bindings[i], why))
            return blame_binding(&self->bindings[i], why);
    return true;
}

bool job_open_stage(job *self, const char *path, stage *extra, problem *why) {
    return open_stage(self, &(shader_request){path, self->given, .is_main = true}, extra, why);
}

static bool open_earlier_stage(job *self, const char *path, weft_stage which, stage *opened,
                               problem *why) {
    shader_request request = {path, self->given, .likely_stage = which};
    return !path || open_stage(self, &request, opened, why);
}

static bool take_size(job *self, const weft_texture *texture, const weft_view *view) {
    if (!view)
        return false;
    bool is_buffer = weft_texture_describe(texture)->shape == WEFT_SHAPE_BUFFER;
    if (is_buffer && self->main.info->stage != WEFT_STAGE_COMPUTE)
        return false;
    uint32_t extent[3];
    view_extent(texture, view, extent);
    self->width = MAX(extent[0], 1);
    self->height = extent[1];
    return true;
}

static void settle_size(job *self) {
    const options *given = self->given;
    const stage *shader = &self->main;
    bool is_compute = shader->info->stage == WEFT_STAGE_COMPUTE;
    self->width = given->size[0];
    self->height = given->size[1];
    if (self->width || (is_compute && take_size(self, shader->uavs[0], shader->uav_views[0])) ||
        take_size(self, shader->textures[0], shader->views[0]))
        return;
    self->width = self->height = DEFAULT_SIZE;
    if (is_compute && given->given & OPTION(GROUPS)) {
        const uint32_t *group = shader->info->group_size;
        self->width = (uint32_t)MIN((uint64_t)MAX(given->groups[0], 1) * group[0], UINT32_MAX);
        self->height = (uint32_t)MIN((uint64_t)MAX(given->groups[1], 1) * group[1], UINT32_MAX);
    }
}

bool job_open(job *self, weft_context *context, const options *given, const char *path,
              problem *why) {
    self->context = context;
    self->given = given;
    if (!parse_bindings(self, why) || !job_open_stage(self, path, &self->main, why) ||
        !open_earlier_stage(self, given->vertex_shader, WEFT_STAGE_VERTEX, &self->vertex, why) ||
        !open_earlier_stage(self, given->geometry_shader, WEFT_STAGE_GEOMETRY, &self->geometry,
                            why))
        return false;
    settle_size(self);
    return true;
}

static void release_target(target *released) {
    weft_view_destroy(released->view);
    weft_texture_destroy(released->texture);
}

void job_close(job *self) {
    stage_close(&self->main);
    stage_close(&self->vertex);
    stage_close(&self->geometry);
    for (size_t i = 0; i < WEFT_MAX_TARGETS; i++)
        release_target(&self->targets[i]);
    release_target(&self->depth);
    for (size_t i = 0; i < UAV_SLOTS; i++)
        weft_texture_destroy(self->empty_uavs[i]);
    for (size_t i = 0; i < self->binding_count; i++)
        binding_release(&self->bindings[i]);
    free(self->bindings);
    free(self->vertices.values);
}

void job_note_unread_files(const job *self) {
    for (size_t i = 0; i < self->binding_count; i++)
        if (!self->bindings[i].users)
            note_unread_file(&self->bindings[i]);
}

void job_warn_unused(const job *self) {
    for (size_t i = 0; i < self->binding_count; i++)
        if (!self->bindings[i].users)
            warn(self->main.path, "-b %s is not used; `weft info` lists what the shader reads",
                 self->bindings[i].target);
}

void job_warn(const job *self) {
    const stage *stages[] = {&self->vertex, &self->geometry, &self->main};
    for (size_t i = 0; i < COUNT_OF(stages); i++)
        if (stages[i]->shader)
            stage_warn_unbound(stages[i]);
    job_warn_unused(self);
}

static weft_status draw(job *self, progress *meter, weft_error *error) {
    const float farthest = 1;
    weft_status status = self->depth.view
                             ? weft_clear_depth_stencil(self->depth.view, &farthest, NULL, error)
                             : WEFT_OK;
    weft_draw_desc desc = self->draw;
    desc.progress = meter->label ? progress_update : NULL;
    desc.user = meter;
    if (status)
        return status;
    return self->trace ? weft_trace_draw(&desc, self->trace, error) : weft_draw(&desc, error);
}

static weft_status dispatch(const job *self, progress *meter, weft_error *error) {
    weft_dispatch_desc desc = {.program = stage_program(&self->main),
                               .progress = meter->label ? progress_update : NULL,
                               .user = meter};
    memcpy(desc.groups, self->groups, sizeof desc.groups);
    return self->trace ? weft_trace_dispatch(&desc, self->trace, error)
                       : weft_dispatch(&desc, error);
}

static const stage *failed_stage(const job *self, const weft_error *error) {
    if (!error->has_stage)
        return &self->main;
    if (self->vertex.shader && error->stage == WEFT_STAGE_VERTEX)
        return &self->vertex;
    bool is_geometry = self->geometry.shader && error->stage == WEFT_STAGE_GEOMETRY;
    return is_geometry ? &self->geometry : &self->main;
}

bool job_execute(job *self, problem *why) {
    bool is_compute = self->main.info->stage == WEFT_STAGE_COMPUTE;
    if (!check_warnings(why))
        return false;
    progress meter = progress_start(is_compute ? "dispatching" : "drawing");
    weft_status status =
        is_compute ? dispatch(self, &meter, &why->error) : draw(self, &meter, &why->error);
    progress_clear(&meter);
    return !status || blame(why, failed_stage(self, &why->error)->path);
}
