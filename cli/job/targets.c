#include "files.h"
#include "job/job.h"

static bool is_depth(weft_system_value value) {
    return value == WEFT_SV_DEPTH || value == WEFT_SV_DEPTH_GREATER_EQUAL ||
           value == WEFT_SV_DEPTH_LESS_EQUAL;
}

static const weft_port *find_output(const job *self, bool wants_depth, uint32_t index) {
    const weft_port *port;
    for (uint32_t i = 0; (port = weft_shader_output(self->main.shader, i)); i++)
        if (wants_depth ? is_depth(port->system_value)
                        : port->system_value == WEFT_SV_TARGET && port->semantic_index == index)
            break;
    return port;
}

/* The format of the next result, which the next -o names. */
static bool choose_format(const job *self, weft_type type, bool is_buffer, weft_format *format,
                          problem *why) {
    static const weft_format narrow[] = {[WEFT_TYPE_FLOAT] = WEFT_FORMAT_R8G8B8A8_UNORM,
                                         [WEFT_TYPE_UINT] = WEFT_FORMAT_R8G8B8A8_UINT,
                                         [WEFT_TYPE_SINT] = WEFT_FORMAT_R8G8B8A8_SINT};
    const options *given = self->given;
    weft_file_type file = WEFT_FILE_DDS;
    if (!is_buffer && self->result_count < given->outputs.count &&
        !options_image_type(given, given->outputs.items[self->result_count], &file, why))
        return false;
    *format = given->format           ? given->format
              : file == WEFT_FILE_PNG ? narrow[type]
                                      : wide_format(type);
    return true;
}

static void add_result(job *self, const char *name, weft_texture *texture, weft_view *view) {
    result *added = &self->results[self->result_count++];
    snprintf(added->name, sizeof added->name, "%s", name);
    added->texture = texture;
    added->view = view;
}

static bool create_target(const job *self, weft_format format, uint32_t samples, target *made,
                          problem *why) {
    weft_texture_desc desc = {
        .format = format, .width = self->width, .height = self->height, .samples = samples};
    return !weft_texture_create(self->context, &desc, &made->texture, &why->error) &&
           !weft_view_create(made->texture, NULL, &made->view, &why->error);
}

static bool create_color_targets(job *self, problem *why) {
    for (uint32_t i = 0; i < WEFT_MAX_TARGETS; i++) {
        const weft_port *port = find_output(self, false, i);
        target *made = &self->targets[i];
        weft_format format;
        if (!port)
            continue;
        if (!choose_format(self, port->type, false, &format, why) ||
            !create_target(self, format, self->given->samples, made, why))
            return false;
        stage_warn_of_type(&self->main, port->register_name, port->type, format, "--format");
        self->draw.targets[i] = made->view;
        add_result(self, port->register_name, made->texture, made->view);
    }
    return true;
}

/* A mesh needs depth to hide its far side; a shader run alone only to keep what it writes. */
static bool create_depth_target(job *self, problem *why) {
    const weft_port *port = find_output(self, true, 0);
    if (!port && !self->vertex.shader)
        return true;
    if (!create_target(self, WEFT_FORMAT_D32_FLOAT, self->given->samples, &self->depth, why))
        return false;
    self->draw.depth_stencil = self->depth.view;
    self->draw.depth.depth_compare =
        self->vertex.shader ? WEFT_COMPARE_LESS_EQUAL : WEFT_COMPARE_ALWAYS;
    if (port)
        add_result(self, port->register_name, self->depth.texture, self->depth.view);
    return true;
}

static bool create_uavs(job *self, problem *why) {
    stage *shader = &self->main;
    for (uint32_t slot = 0; slot < UAV_SLOTS; slot++) {
        const weft_resource *uav = stage_resource(shader, WEFT_RESOURCE_UAV, slot);
        if (!uav)
            continue;
        texture_spec spec = {.size = {self->width, self->height}};
        if (!choose_format(self, uav->type, uav->shape == WEFT_SHAPE_BUFFER, &spec.format, why))
            return false;
        weft_texture **empty = &self->empty_uavs[slot];
        if (!shader->uavs[slot] &&
            (!create_empty(self->context, uav, &spec, empty, why) ||
             !stage_attach(shader, uav, *empty, &spec, &self->counters[slot], why)))
            return false;
        add_result(self, resource_register(shader->info, uav).text, shader->uavs[slot],
                   shader->uav_views[slot]);
    }
    return true;
}

bool job_refuse_options(const job *self, uint64_t unwanted, const char *reason, problem *why) {
    for (option_id id = 0; id < OPTION_COUNT; id++)
        if ((self->given->given & unwanted) >> id & 1)
            return fail(why, "--%s %s", option_name(id), reason);
    return true;
}

static bool prepare_draw(job *self, problem *why) {
    uint64_t mesh_options = OPTION(GS) | OPTION(VERTICES) | OPTION(TOPOLOGY);
    if (!job_refuse_options(self, OPTION(GROUPS), "needs a compute shader", why) ||
        (!self->vertex.shader && !job_refuse_options(self, mesh_options, "needs --vs", why)))
        return false;
    self->draw = (weft_draw_desc){.vertex = stage_program(&self->vertex),
                                  .geometry = stage_program(&self->geometry),
                                  .pixel = stage_program(&self->main),
                                  .width = self->width,
                                  .height = self->height,
                                  .samples = self->given->samples};
    return create_color_targets(self, why) && create_depth_target(self, why) &&
           (!self->vertex.shader ||
            make_mesh(self->given, &self->vertex, &self->vertices, &self->draw.mesh, why));
}

static bool prepare_dispatch(job *self, problem *why) {
    const uint32_t *group = self->main.info->group_size;
    self->groups[0] = (self->width - 1) / MAX(group[0], 1) + 1;
    self->groups[1] = (self->height - 1) / MAX(group[1], 1) + 1;
    self->groups[2] = 1;
    if (self->given->given & OPTION(GROUPS))
        memcpy(self->groups, self->given->groups, sizeof self->groups);
    return job_refuse_options(self, DRAW_OPTIONS, "cannot go with a compute shader", why);
}

static bool prepare(job *self, problem *why) {
    const char *profile = self->main.info->profile;
    switch (self->main.info->stage) {
    case WEFT_STAGE_PIXEL:
        return prepare_draw(self, why);
    case WEFT_STAGE_COMPUTE:
        return prepare_dispatch(self, why);
    case WEFT_STAGE_VERTEX:
    case WEFT_STAGE_GEOMETRY:
        return fail(why, "a %s shader cannot run alone: give it with --%.2s, beside a pixel shader",
                    profile, profile) ||
               blame(why, self->main.path);
    default:
        return fail(why, "hull and domain shaders cannot be run, and this is %s", profile) ||
               blame(why, self->main.path);
    }
}

bool job_create_targets(job *self, problem *why) {
    if (!prepare(self, why) || !create_uavs(self, why))
        return false;
    if (self->given->outputs.count > self->result_count)
        return fail(why, "the shader has no output left to save as %s; it has %zu in all",
                    self->given->outputs.items[self->result_count], self->result_count);
    job_note_unread_files(self);
    return job_check_probes(self, why) && job_plan_outputs(self, why);
}
