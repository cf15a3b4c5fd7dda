/* What a job needs before it can run: targets, UAVs and vertices. */
#include "job/job.h"

static bool is_depth(weft_system_value value) {
    return value == WEFT_SV_DEPTH || value == WEFT_SV_DEPTH_GREATER_EQUAL ||
           value == WEFT_SV_DEPTH_LESS_EQUAL;
}

static const weft_port *find_output(const job *self, bool wants_depth, uint32_t index) {
    const weft_port *port;
    for (uint32_t i = 0; (port = weft_shader_output(self->main->shader, i)); i++)
        if (wants_depth ? is_depth(port->system_value)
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

/* A hull shader says what its patches are, so that need not be said again. */
static bool prepare_mesh(job *self, diagnostic *why) {
    vertex_source source = self->desc.vertices;
    const weft_shader_info *hull = self->stages[WEFT_STAGE_HULL].info;
    if (hull && source.topology == WEFT_TOPOLOGY_DEFAULT)
        source.topology = WEFT_TOPOLOGY_PATCH_LIST(
            MIN(MAX(hull->input_control_points, 1), WEFT_MAX_CONTROL_POINTS));
    return make_mesh(&source, &self->stages[WEFT_STAGE_VERTEX], &self->vertices, &self->draw.mesh,
                     why);
}

bool job_prepare_primitives(job *self, diagnostic *why) {
    static const weft_stream_output nothing = {.rasterized_stream = WEFT_NO_STREAM};
    if (!self->stages[WEFT_STAGE_VERTEX].shader)
        return fail(why, "a %s shader needs %s", self->main->info->profile,
                    setting_name(self->host, "vs").text);
    self->draw = (weft_draw_desc){.link = self->desc.link, .stream_output = &nothing};
    return refuse_setting(self->host, self->desc.has_groups, "groups", "needs a compute shader",
                          why) &&
           refuse_setting(self->host, self->desc.samples != 0, "samples", "needs a pixel shader",
                          why) &&
           prepare_mesh(self, why) && create_uavs(self, why);
}

static bool prepare_draw(job *self, diagnostic *why) {
    const stage *vertex = &self->stages[WEFT_STAGE_VERTEX];
    short_string needs_vertex_shader =
        string_printf("needs %s", setting_name(self->host, "vs").text);
    if (!refuse_setting(self->host, self->desc.has_groups, "groups", "needs a compute shader",
                        why) ||
        (!vertex->shader && !refuse_mesh_settings(self, needs_vertex_shader.text, why)))
        return false;
    self->draw = (weft_draw_desc){.width = self->width,
                                  .height = self->height,
                                  .samples = self->desc.samples,
                                  .link = self->desc.link};
    if (self->desc.state)
        apply_render_state(self->desc.state, &self->draw);
    return create_color_targets(self, why) &&
           create_depth_target(self, vertex->shader != NULL, why) &&
           (!vertex->shader || prepare_mesh(self, why));
}

static bool prepare_dispatch(job *self, diagnostic *why) {
    static const char reason[] = "cannot go with a compute shader";
    const uint32_t *group = self->main->info->group_size;
    self->groups[0] = (self->width - 1) / MAX(group[0], 1) + 1;
    self->groups[1] = (self->height - 1) / MAX(group[1], 1) + 1;
    self->groups[2] = 1;
    if (self->desc.has_groups)
        memcpy(self->groups, self->desc.groups, sizeof self->groups);
    for (size_t i = 0; i < WEFT_MAX_TARGETS; i++)
        if (self->desc.targets[i])
            return fail(why, "a target %s", reason);
    return refuse_setting(self->host, self->desc.samples != 0, "samples", reason, why) &&
           refuse_setting(self->host, self->desc.state != NULL, "state", reason, why) &&
           refuse_mesh_settings(self, reason, why);
}

bool job_prepare(job *self, diagnostic *why) {
    const weft_shader_info *info = self->main->info;
    const stage_row *row = stage_row_of(info->stage);
    if (info->stage == WEFT_STAGE_PIXEL)
        return prepare_draw(self, why) && create_uavs(self, why);
    if (info->stage == WEFT_STAGE_COMPUTE)
        return prepare_dispatch(self, why) && create_uavs(self, why);
    set_error(why, "a %s shader cannot run alone: give it with %s, beside a pixel shader",
              info->profile, setting_name(self->host, row->prefix).text);
    return fail_in(why, self->main->path);
}
