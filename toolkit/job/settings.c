/* Refusing the settings that a job's shaders have no use for. */
#include "job/job.h"

bool job_refuse_earlier_stages(const job *self, const char *reason, diagnostic *why) {
    for (const stage_row *row = stage_table; row < stage_table + STAGE_COUNT; row++)
        if (!refuse_setting(self->host, self->desc.earlier[row->stage].path != NULL, row->prefix,
                            reason, why))
            return false;
    return true;
}

static bool refuse_mesh_settings(const job *self, const char *reason, diagnostic *why) {
    const vertex_source *vertices = &self->desc.vertices;
    return job_refuse_earlier_stages(self, reason, why) &&
           refuse_setting(self->host, has_vertices(vertices), "vertices", reason, why) &&
           refuse_setting(self->host, vertices->topology != WEFT_TOPOLOGY_DEFAULT, "topology",
                          reason, why);
}

static short_string needs(const job *self, const char *setting) {
    return string_printf("needs %s", setting_name(self->host, setting).text);
}

static bool refuse_bake(const job *self, const char *reason, diagnostic *why) {
    const bake_desc *bake = &self->desc.bake;
    return refuse_setting(self->host, bake->is_on, "bake", reason, why) &&
           refuse_setting(self->host, bake->uv != NULL, "bake-uv", needs(self, "bake").text, why) &&
           refuse_setting(self->host, bake->padding != 0, "pad", needs(self, "bake").text, why);
}

static bool check_bake(const job *self, diagnostic *why) {
    short_string reason = string_printf("cannot go with %s", setting_name(self->host, "bake").text);
    for (const stage_row *row = stage_table; row < stage_table + STAGE_COUNT; row++)
        if (!refuse_setting(self->host,
                            row->stage != WEFT_STAGE_VERTEX && self->desc.earlier[row->stage].path,
                            row->prefix, reason.text, why))
            return false;
    return refuse_setting(
        self->host, !has_attributes(&self->desc.vertices), "bake",
        string_printf("needs a mesh from %s", setting_name(self->host, "vertices").text).text, why);
}

static bool check_draw(const job *self, diagnostic *why) {
    if (self->desc.bake.is_on)
        return check_bake(self, why);
    if (self->stages[WEFT_STAGE_VERTEX].shader)
        return refuse_bake(self, "", why);
    short_string reason = needs(self, "vs");
    return refuse_bake(self, "", why) && job_refuse_earlier_stages(self, reason.text, why) &&
           refuse_setting(
               self->host, has_attributes(&self->desc.vertices), "vertices",
               string_printf("%s, or %s", reason.text, setting_name(self->host, "bake").text).text,
               why) &&
           refuse_mesh_settings(self, reason.text, why);
}

static bool check_dispatch(const job *self, diagnostic *why) {
    static const char reason[] = "cannot go with a compute shader";
    for (size_t i = 0; i < WEFT_MAX_TARGETS; i++)
        if (self->desc.targets[i])
            return fail(why, "a target %s", reason);
    return refuse_setting(self->host, self->desc.samples != 0, "samples", reason, why) &&
           refuse_setting(self->host, self->desc.state != NULL, "state", reason, why) &&
           refuse_mesh_settings(self, reason, why) && refuse_bake(self, reason, why);
}

static bool check_primitives(const job *self, diagnostic *why) {
    static const char reason[] = "needs a pixel shader";
    if (!self->stages[WEFT_STAGE_VERTEX].shader)
        return fail(why, "a %s shader %s", self->main->info->profile, needs(self, "vs").text);
    return refuse_setting(self->host, self->desc.samples != 0, "samples", reason, why) &&
           refuse_bake(self, reason, why);
}

bool job_check_settings(const job *self, diagnostic *why) {
    weft_stage which = self->main->info->stage;
    if (which == WEFT_STAGE_COMPUTE)
        return check_dispatch(self, why);
    return refuse_setting(self->host, self->desc.has_groups, "groups", "needs a compute shader",
                          why) &&
           (which == WEFT_STAGE_PIXEL ? check_draw : check_primitives)(self, why);
}

bool job_refuse_alone(const job *self, diagnostic *why) {
    const weft_shader_info *info = self->main->info;
    set_error(why, "a %s shader cannot run alone: give it with %s, beside a pixel shader",
              info->profile, setting_name(self->host, stage_row_of(info->stage)->prefix).text);
    return fail_in(why, self->main->path);
}
