/* What a job needs before it can run: targets, UAVs and vertices. */
#include "job/job.h"

static const weft_port *find_output(const job *self, bool wants_depth, uint32_t index) {
    const weft_port *port;
    for (uint32_t i = 0; (port = weft_shader_output(self->main->shader, i)); i++)
        if (wants_depth ? is_depth_output(port)
                        : port->system_value == WEFT_SV_TARGET && port->semantic_index == index)
            break;
    return port;
}

/* The format of the next output. */
static weft_format choose_format(const job *self, weft_type type, bool is_buffer) {
    static const weft_format narrow[] = {[WEFT_TYPE_FLOAT] = WEFT_FORMAT_R8G8B8A8_UNORM,
                                         [WEFT_TYPE_UINT] = WEFT_FORMAT_R8G8B8A8_UINT,
                                         [WEFT_TYPE_SINT] = WEFT_FORMAT_R8G8B8A8_SINT};
    if (self->desc.format)
        return self->desc.format;
    return !is_buffer && self->desc.is_8_bit[self->output_count] ? narrow[type]
                                                                 : rgba32_format(type);
}

static void add_output(job *self, const char *name, weft_texture *texture, weft_view *view) {
    job_output *added = &self->outputs[self->output_count++];
    snprintf(added->name, sizeof added->name, "%.*s", (int)sizeof added->name - 1, name);
    added->texture = texture;
    added->view = view;
}

static bool create_target(const job *self, weft_format format, render_target *made,
                          diagnostic *why) {
    weft_texture_desc desc = {.format = format,
                              .width = self->width,
                              .height = self->height,
                              .samples = self->desc.samples};
    return !weft_texture_create(self->host->context, &desc, &made->texture, &why->error) &&
           !weft_view_create(made->texture, NULL, &made->view, &why->error);
}

static bool view_callers_target(const job *self, weft_texture *texture, weft_view **view,
                                diagnostic *why) {
    const weft_texture_desc *desc = weft_texture_describe(texture);
    if (desc->width != self->width || desc->height != self->height)
        return fail(why, "a target is %" PRIu32 "x%" PRIu32 ", but the job is %" PRIu32 "x%" PRIu32,
                    desc->width, desc->height, self->width, self->height);
    return !weft_view_create(texture, NULL, view, &why->error);
}

static bool create_color_targets(job *self, diagnostic *why) {
    for (uint32_t i = 0; i < WEFT_MAX_TARGETS; i++) {
        const weft_port *port = find_output(self, false, i);
        weft_texture *given = self->desc.targets[i];
        render_target *made = &self->targets[i];
        if (!port && given)
            return fail(why, "the shader does not write target %" PRIu32, i) ||
                   fail_in(why, self->main->path);
        if (!port)
            continue;
        if (given ? !view_callers_target(self, given, &made->view, why)
                  : !create_target(self, choose_format(self, port->type, false), made, why))
            return false;
        stage_warn_of_type(self->main, port->register_name, port->type,
                           weft_view_describe(made->view)->format,
                           setting_name(self->host, "format").text);
        self->draw.targets[i] = made->view;
        add_output(self, port->register_name, given ? given : made->texture, made->view);
    }
    return true;
}

/* A mesh needs depth to hide its far side; a shader run alone only to keep what it writes. */
static bool create_depth_target(job *self, bool has_mesh, diagnostic *why) {
    const weft_port *port = find_output(self, true, 0);
    if (!port && !has_mesh)
        return true;
    if (!create_target(self, WEFT_FORMAT_D32_FLOAT, &self->depth, why))
        return false;
    self->draw.depth_stencil = self->depth.view;
    self->draw.depth.depth_compare = has_mesh ? WEFT_COMPARE_LESS_EQUAL : WEFT_COMPARE_ALWAYS;
    if (port)
        add_output(self, port->register_name, self->depth.texture, self->depth.view);
    return true;
}

static bool add_uav_output(job *self, const weft_resource *uav, diagnostic *why) {
    stage *shader = self->main;
    if (self->output_count == MAX_JOB_OUTPUTS)
        return fail(why, "a job has at most %d outputs, counting its UAVs", MAX_JOB_OUTPUTS);
    texture_spec spec = {.format = choose_format(self, uav->type, uav->shape == WEFT_SHAPE_BUFFER),
                         .size = {self->width, self->height}};
    if (!self->desc.format && !suits_atomics(uav, spec.format))
        spec.format = default_format(uav);
    stage_slot *slot = stage_open_slot(shader, uav, why);
    weft_texture *empty;
    if (!slot || (!slot->view && (!create_empty(self->host->context, uav, &spec, &empty, why) ||
                                  !stage_make_up(shader, uav, empty, &spec, why))))
        return false;
    add_output(self, resource_register(shader->info, uav).text, slot->texture, slot->view);
    return true;
}

/* Adds the bound slots that start their ranges, or else those that do not. */
static bool add_uav_outputs(job *self, bool are_first, diagnostic *why) {
    for (const stage_slot *slot = self->main->slots; slot; slot = slot->next) {
        const weft_resource *uav = &slot->resource;
        if (uav->kind == WEFT_RESOURCE_UAV &&
            (stage_resource(self->main, uav->kind, uav->space, uav->slot)->slot == uav->slot) ==
                are_first &&
            !add_uav_output(self, uav, why))
            return false;
    }
    return true;
}

/* The first slot of each range is an output, bound or not. A range's other slots are so only if
 * they are bound, and come last, so that binding one does not move the rest. */
static bool create_uavs(job *self, diagnostic *why) {
    const weft_resource *range;
    for (uint32_t i = 0; (range = weft_shader_resource(self->main->shader, i)); i++)
        if (range->kind == WEFT_RESOURCE_UAV && !stage_open_slot(self->main, range, why))
            return false;
    return add_uav_outputs(self, true, why) && add_uav_outputs(self, false, why);
}

static bool prepare_mesh(job *self, diagnostic *why) {
    const vertex_source *source = &self->desc.vertices;
    const bake_desc *bake = &self->desc.bake;
    const char *uv = !bake->is_on ? NULL : bake->uv ? bake->uv : DEFAULT_BAKE_UV;
    return feed_draw(source, uv, self->stages, &self->vertices, &self->draw, why) &&
           (!uv || add_charts(&self->charts, self->host, &self->draw, source->path, why));
}

bool job_prepare_primitives(job *self, diagnostic *why) {
    static const weft_stream_output nothing = {.rasterized_stream = WEFT_NO_STREAM};
    self->draw = (weft_draw_desc){.link = self->desc.link, .stream_output = &nothing};
    return job_check_settings(self, why) && prepare_mesh(self, why) && create_uavs(self, why);
}

static bool prepare_draw(job *self, diagnostic *why) {
    bool has_mesh = self->stages[WEFT_STAGE_VERTEX].shader || self->desc.bake.is_on;
    self->draw = (weft_draw_desc){.width = self->width,
                                  .height = self->height,
                                  .samples = self->desc.samples,
                                  .link = self->desc.link};
    if (self->desc.state)
        apply_render_state(self->desc.state, &self->draw);
    return create_color_targets(self, why) &&
           create_depth_target(self, has_mesh && !self->desc.bake.is_on, why) &&
           (!has_mesh || prepare_mesh(self, why));
}

void job_count_groups(const job *self, uint32_t groups[3]) {
    const uint32_t *group = self->main->info->group_size;
    groups[0] = (self->width - 1) / MAX(group[0], 1) + 1;
    groups[1] = (self->height - 1) / MAX(group[1], 1) + 1;
    groups[2] = 1;
    if (self->desc.has_groups)
        memcpy(groups, self->desc.groups, sizeof self->desc.groups);
}

bool job_prepare(job *self, diagnostic *why) {
    weft_stage which = self->main->info->stage;
    if (which != WEFT_STAGE_PIXEL && which != WEFT_STAGE_COMPUTE)
        return job_refuse_alone(self, why);
    if (which == WEFT_STAGE_COMPUTE)
        job_count_groups(self, self->groups);
    return job_check_settings(self, why) &&
           (which == WEFT_STAGE_COMPUTE || prepare_draw(self, why)) && create_uavs(self, why);
}
