#include "job/job.h"

#include "common/texels.h"
#include "job/empty_draw.h"

enum { DEFAULT_SIZE = 256 };

static bool apply_bindings(job *self, stage *shader, diagnostic *why) {
    const job_desc *desc = &self->desc;
    bool bakes_alone = desc->bake.is_on && !desc->earlier[WEFT_STAGE_VERTEX].path;
    shader->reads_mesh =
        has_attributes(&desc->vertices) &&
        shader->info->stage == (bakes_alone ? WEFT_STAGE_PIXEL : WEFT_STAGE_VERTEX);
    return binding_list_apply(&self->bindings, shader, why);
}

/* Its stage, and so its row of the table, is known only once it is loaded. */
static bool open_main(job *self, diagnostic *why) {
    stage loaded = {0};
    if (!stage_load(&loaded, self->host, &self->desc.main, why)) {
        stage_close(&loaded);
        return false;
    }
    self->main = &self->stages[loaded.info->stage];
    *self->main = loaded;
    return apply_bindings(self, self->main, why);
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
    return apply_bindings(self, opened, why);
}

/* A texture of one colour has no size worth taking, unless it was given one. */
static bool is_one_color(const job *self, const weft_texture *texture) {
    texture_spec spec;
    diagnostic ignored;
    for (const binding *bound = self->bindings.items;
         bound < self->bindings.items + self->bindings.count; bound++)
        if (bound->texture == texture && parse_texture_spec(bound->value, false, &spec, &ignored))
            return spec.color.length && !spec.size[0];
    return false;
}

static bool take_size(job *self, weft_resource_kind kind) {
    const stage_slot *first = stage_find(self->main, kind, 0, 0);
    if (!first || is_one_color(self, first->texture))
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
    mesh_release(&self->vertices.data);
    release_charts(&self->charts);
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

static bool pad_targets(const job *self, diagnostic *why) {
    for (size_t i = 0; i < WEFT_MAX_TARGETS; i++) {
        const render_target *target = &self->targets[i];
        if (target->view &&
            !pad_charts(&self->charts, target->texture ? target->texture : self->desc.targets[i],
                        target->view, self->desc.bake.padding, why))
            return false;
    }
    return true;
}

static bool draw(const job *self, const run_hooks *hooks, diagnostic *why) {
    const float farthest = 1;
    weft_draw_desc desc = self->draw;
    weft_draw_statistics counted = {0};
    bool checks_coverage =
        hooks->warn && self->host->warn && !hooks->trace && !self->desc.may_be_empty &&
        self->main->info->stage == WEFT_STAGE_PIXEL && self->stages[WEFT_STAGE_VERTEX].shader;
    bool is_cheap_to_count = desc.bake_coordinates || desc.needed_area.right;
    if (checks_coverage && !desc.statistics && is_cheap_to_count)
        desc.statistics = &counted;
    if ((self->depth.view &&
         weft_clear_depth_stencil(self->depth.view, &farthest, NULL, &why->error)) ||
        pipeline_draw(self->host->context, self->stages, desc, hooks, &why->error))
        return false;
    short_string warning = !checks_coverage  ? (short_string){0}
                           : desc.statistics ? describe_empty_draw(self->stages, &desc)
                                             : describe_uncounted_draw(self->stages, &desc);
    if (warning.text[0])
        warn(self->host, self->main->path, "%s", warning.text);
    return !self->desc.bake.padding || pad_targets(self, why);
}

void job_need_pixel(job *self, const uint32_t coords[2]) {
    if (uses_uavs(self->main->shader) || self->desc.bake.padding)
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
    bool ok = self->main->info->stage == WEFT_STAGE_COMPUTE
                  ? !pipeline_dispatch(self->main, self->groups, &hooks, &why->error)
                  : draw(self, &hooks, why);
    return ok || fail_in(why, path_at_fault(self, &why->error));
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
