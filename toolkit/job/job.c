#include "job/job.h"

#include "common/texels.h"

enum { DEFAULT_SIZE = 256 };

/* Its stage, and so its row of the table, is known only once it is loaded. */
static bool open_main(job *self, diagnostic *why) {
    stage loaded = {0};
    if (!stage_load(&loaded, self->host, &self->desc.main, why)) {
        stage_close(&loaded);
        return false;
    }
    self->main = &self->stages[loaded.info->stage];
    *self->main = loaded;
    return binding_list_apply(&self->bindings, self->main, why);
}

static bool open_earlier_stage(job *self, const stage_row *row, diagnostic *why) {
    shader_source source = self->desc.earlier[row->stage];
    stage *opened = &self->stages[row->stage];
    short_string setting = setting_name(self->host, row->prefix);
    if (opened->shader || !row->is_drawn)
        return fail(why, "%s cannot go with a %s shader", setting.text, self->main->info->profile);
    const char *main_profile = self->desc.main.profile;
    const char *model = main_profile ? strchr(main_profile, '_') : NULL;
    short_string profile = string_printf("%s%s", row->prefix, model ? model : "");
    if (!source.profile)
        source.profile = profile.text;
    if (!stage_load(opened, self->host, &source, why))
        return false;
    if (opened->info->stage != row->stage)
        return fail(why, "%s cannot take a %s shader", setting.text, opened->info->profile) ||
               fail_in(why, source.path);
    return binding_list_apply(&self->bindings, opened, why);
}

static bool take_size(job *self, weft_resource_kind kind) {
    const stage_slot *first = stage_find(self->main, kind, 0, 0);
    if (!first)
        return false;
    const weft_texture *texture = first->texture;
    bool is_buffer = weft_texture_describe(texture)->shape == WEFT_SHAPE_BUFFER;
    if (is_buffer && self->main->info->stage != WEFT_STAGE_COMPUTE)
        return false;
    uint32_t extent[3];
    view_extent(texture, first->view, extent);
    self->width = MAX(extent[0], 1);
    self->height = extent[1];
    return true;
}

static void settle_size(job *self) {
    const job_desc *desc = &self->desc;
    const stage *shader = self->main;
    bool is_compute = shader->info->stage == WEFT_STAGE_COMPUTE;
    self->width = desc->size[0];
    self->height = desc->size[1];
    if (!self->width && desc->targets[0]) {
        self->width = weft_texture_describe(desc->targets[0])->width;
        self->height = weft_texture_describe(desc->targets[0])->height;
    }
    if (self->width || (is_compute && take_size(self, WEFT_RESOURCE_UAV)) ||
        take_size(self, WEFT_RESOURCE_TEXTURE))
        return;
    self->width = self->height = DEFAULT_SIZE;
    if (is_compute && desc->has_groups) {
        const uint32_t *group = shader->info->group_size;
        self->width = (uint32_t)MIN((uint64_t)MAX(desc->groups[0], 1) * group[0], UINT32_MAX);
        self->height = (uint32_t)MIN((uint64_t)MAX(desc->groups[1], 1) * group[1], UINT32_MAX);
    }
}

bool job_open(job *self, const toolkit_host *host, const job_desc *desc, diagnostic *why) {
    self->host = host;
    self->desc = *desc;
    if (!desc->size[0] != !desc->size[1])
        return fail(why, "%s needs both a width and a height", setting_name(host, "size").text);
    if (!binding_list_open(&self->bindings, host, desc->bindings, desc->binding_count, why) ||
        !open_main(self, why))
        return false;
    for (const stage_row *row = stage_table; row < stage_table + STAGE_COUNT; row++)
        if (desc->earlier[row->stage].path && !open_earlier_stage(self, row, why))
            return false;
    settle_size(self);
    for (const stage_row *row = stage_table; row < stage_table + STAGE_COUNT; row++) {
        stage *opened = &self->stages[row->stage];
        if (!opened->shader)
            continue;
        stage_warn_unbound(opened);
        if (!stage_default_instances(opened, why))
            return false;
    }
    binding_list_report_unused(&self->bindings, self->main->path);
    return true;
}

static void release_target(render_target *released) {
    weft_view_destroy(released->view);
    weft_texture_destroy(released->texture);
}

void job_close(job *self) {
    for (size_t i = 0; i < STAGE_COUNT; i++)
        stage_close(&self->stages[i]);
    for (size_t i = 0; i < WEFT_MAX_TARGETS; i++)
        release_target(&self->targets[i]);
    release_target(&self->depth);
    binding_list_close(&self->bindings);
    free(self->vertices.values);
}

static const char *path_at_fault(const job *self, const weft_error *error) {
    bool is_known = error->has_stage && self->stages[error->stage].shader;
    return (is_known ? &self->stages[error->stage] : self->main)->path;
}

static bool on_progress(void *user, double done) {
    const toolkit_host *host = ((const job *)user)->host;
    return host->progress(host->user, done);
}

static void on_warning(void *user, const weft_error *warning) {
    const job *self = user;
    forward_warning(self->host, path_at_fault(self, warning), warning);
}

static weft_status draw(const job *self, const run_hooks *hooks, weft_error *error) {
    const float farthest = 1;
    weft_status status = self->depth.view
                             ? weft_clear_depth_stencil(self->depth.view, &farthest, NULL, error)
                             : WEFT_OK;
    return status ? status
                  : pipeline_draw(self->host->context, self->stages, self->draw, hooks, error);
}

void job_need_pixel(job *self, const uint32_t coords[2]) {
    const weft_resource *resource;
    for (uint32_t i = 0; (resource = weft_shader_resource(self->main->shader, i)); i++)
        if (resource->kind == WEFT_RESOURCE_UAV)
            return;
    if (coords[0] >= self->width || coords[1] >= self->height)
        return;
    int32_t x = (int32_t)coords[0], y = (int32_t)coords[1];
    weft_rect *area = &self->draw.needed_area;
    *area = area->right ? (weft_rect){MIN(area->left, x), MIN(area->top, y),
                                      MAX(area->right, x + 1), MAX(area->bottom, y + 1)}
                        : (weft_rect){x, y, x + 1, y + 1};
}

bool job_trace(job *self, const weft_trace_desc *trace, diagnostic *why) {
    run_hooks hooks = {.user = self,
                       .progress = self->host->progress ? on_progress : NULL,
                       .warn = self->has_run ? NULL : on_warning, /* Each run would say the same. */
                       .trace = trace};
    self->has_run = true;
    weft_status status = self->main->info->stage == WEFT_STAGE_COMPUTE
                             ? pipeline_dispatch(self->main, self->groups, &hooks, &why->error)
                             : draw(self, &hooks, &why->error);
    return !status || fail_in(why, path_at_fault(self, &why->error));
}

bool job_execute(job *self, diagnostic *why) {
    return job_trace(self, NULL, why);
}

bool job_covers(const job *self, const uint32_t coords[3]) {
    bool is_covered = self->main->info->stage == WEFT_STAGE_PIXEL && coords[0] < self->width &&
                      coords[1] < self->height && coords[2] == 0;
    for (size_t i = 0; i < self->output_count; i++)
        is_covered |= job_output_contains(&self->outputs[i], coords);
    return is_covered;
}
