#include "diff/state.h"

enum {
    DEFAULT_SIZE = 64,
    /* Random constants make some loops endless, and those rounds should end quickly. */
    DEFAULT_STEP_BUDGET = 1000000
};

/* One thread is plenty, and keeps the order of writes to UAVs the same for both shaders. */
static bool create_context(shader_diff *self, const weft_context *callers, diagnostic *why) {
    weft_context_desc settings = *weft_context_describe(callers);
    settings.threads = 1;
    settings.step_budget = self->desc.step_budget ? self->desc.step_budget : DEFAULT_STEP_BUDGET;
    return !weft_context_create(&settings, &self->host.context, &why->error);
}

static bool load_stage(shader_diff *self, int which, diagnostic *why) {
    const shader_source *source = &self->desc.shaders[which];
    if (source->shader)
        return fail(why, "a diff needs a shader's file or contents") || fail_in(why, source->path);
    return stage_load(&self->stages[which], &self->host, source, why) &&
           binding_list_apply(&self->bindings, &self->stages[which], why);
}

static bool check_focus(const shader_diff *self, diagnostic *why) {
    invocation_id focus = self->desc.focus;
    if (!has_focus(self))
        return true;
    if (!refuse_setting(&self->host, focus.kind != self->kind, invocation_name(focus.kind),
                        "is for shaders of another stage", why))
        return false;
    bool is_inside = focus.kind != AT_PIXEL
                         ? focus.coords[0] < self->width * self->height
                         : focus.coords[0] < self->width && focus.coords[1] < self->height;
    return is_inside || fail(why, "%s is outside the %" PRIu32 "x%" PRIu32 " that %s sets",
                             invocation_text(focus).text, self->width, self->height,
                             setting_name(&self->host, "size").text);
}

static bool settle_grid(shader_diff *self, diagnostic *why) {
    const weft_shader_info *a = self->stages[0].info, *b = self->stages[1].info;
    self->kind = invocation_kind_of(a->stage);
    if (a->stage != b->stage)
        return fail(why, "expected two shaders of one stage, not %s and %s", a->profile,
                    b->profile);
    if (self->kind == AT_THREAD && (self->desc.wants_heat_map || has_focus(self)))
        return fail(why,
                    "compute shaders are compared by their UAVs, and so neither one invocation "
                    "at a time nor in a heat map");
    self->width = self->desc.size[0] ? self->desc.size[0] : DEFAULT_SIZE;
    self->height = self->desc.size[1] ? self->desc.size[1] : DEFAULT_SIZE;
    if (self->width > WEFT_MAX_TEXTURE_SIZE || self->height > WEFT_MAX_TEXTURE_SIZE)
        return fail(why, "%s: the limit is %dx%d", setting_name(&self->host, "size").text,
                    WEFT_MAX_TEXTURE_SIZE, WEFT_MAX_TEXTURE_SIZE);
    if (self->desc.wants_heat_map &&
        !(self->heat = calloc((size_t)self->width * self->height, sizeof *self->heat)))
        return fail_memory(why);
    return check_focus(self, why);
}

/* The other shader would get a random value in its place, and differ for that reason alone. */
static void warn_of_one_sided_names(const shader_diff *self) {
    for (size_t i = 0; i < self->bindings.count; i++) {
        const binding *bound = &self->bindings.items[i];
        const stage *without = &self->stages[bound->is_used ? 0 : 1]; /* It tells of the second. */
        if (bound->kind == BINDING_NAME && bound->users == 1)
            warn(&self->host, without->path,
                 "%s %s names nothing here, and so binds only the other shader; a register would "
                 "bind both",
                 setting_name(&self->host, "bind").text, bound->name);
    }
}

/* From model 4 on, Direct3D links by register. A shader that has moved a value between the stages
 * may then give the same results here, and still not work with the other's neighbour. */
static void warn_of_moved_ports(const shader_diff *self) {
    const stage *a = &self->stages[0], *b = &self->stages[1];
    if (self->desc.link != WEFT_LINK_REGISTER || is_direct3d9(a) || is_direct3d9(b))
        return;
    port_list *ports = self->kind == AT_PIXEL ? weft_shader_input : weft_shader_output;
    const port_link *links = self->kind == AT_PIXEL ? self->inputs[0] : self->outputs[0];
    const weft_port *from;
    for (uint32_t i = 0; (from = ports(a->shader, i)); i++) {
        const weft_port *to =
            links[i].partner == UNPAIRED ? NULL : ports(b->shader, (uint32_t)links[i].partner);
        if (!to || from->system_value != WEFT_SV_NONE || !from->is_used || !to->is_used ||
            (!links[i].shift && strcmp(from->register_name, to->register_name) == 0))
            continue;
        warn(&self->host, b->path,
             "%.64s is in %s.%s here but in %s.%s in the other shader, and Direct3D links stages "
             "by register; %s semantic accepts that",
             semantic_text(to).text, to->register_name, mask_text(to->mask).text,
             from->register_name, mask_text(from->mask).text,
             setting_name(&self->host, "link").text);
    }
}

static void warn_of_unpaired_inputs(const shader_diff *self, int which) {
    const stage *shader = self->sides[which].shader;
    const weft_port *port;
    for (uint32_t i = 0; (port = weft_shader_input(shader->shader, i)); i++)
        if (port->is_used && self->inputs[which][i].partner == UNPAIRED && !shader->has_input[i] &&
            self->kind != AT_THREAD && port->system_value != WEFT_SV_OUTPUT_CONTROL_POINT_ID)
            warn(shader->host, shader->path, "the other shader has no input like %s (%s)",
                 semantic_text(port).text, port->register_name);
}

static bool open_side(side *one, stage *shader, diagnostic *why) {
    one->shader = shader;
    one->reach = calloc(shader->info->instructions + 1, sizeof *one->reach);
    return (one->reach || fail_memory(why)) &&
           (!weft_listing_create(shader->shader, &one->listing, &why->error) ||
            fail_in(why, shader->path));
}

static bool pair_shaders(shader_diff *self, diagnostic *why) {
    stage *a = &self->stages[0], *b = &self->stages[1];
    if (!open_side(&self->sides[0], a, why) || !open_side(&self->sides[1], b, why))
        return false;
    pair_ports(weft_shader_input, a, b, self->inputs);
    pair_ports(weft_shader_output, a, b, self->outputs);
    for (int which = 0; which < SIDES; which++)
        warn_of_unpaired_inputs(self, which);
    warn_of_moved_ports(self);
    warn_of_one_sided_names(self);
    binding_list_report_unused(&self->bindings, a->path);
    return list_channels(self, why) && analyze_constants(self, why);
}

bool diff_open(const toolkit_host *host, const diff_desc *desc, shader_diff **opened,
               diagnostic *why) {
    shader_diff *self = *opened = calloc(1, sizeof *self);
    if (!self)
        return fail_memory(why);
    self->host = *host;
    self->host.context = NULL;
    self->desc = *desc;
    return create_context(self, host->context, why) &&
           binding_list_open(&self->bindings, &self->host, desc->bindings, desc->binding_count,
                             why) &&
           load_stage(self, 0, why) && load_stage(self, 1, why) && settle_grid(self, why) &&
           check_render_state(self, why) && pair_shaders(self, why);
}

bool diff_run(shader_diff *self, diagnostic *why) {
    compare_declarations(self);
    return run_rounds(self, why) && trace_first_difference(self, why) && report_coverage(self, why);
}

const diff_result *diff_describe(const shader_diff *self) {
    return &self->found;
}

static void close_side(side *one) {
    free(one->reach);
    free(one->has_same_name);
    free(one->uav_channels);
    free(one->inputs);
    free(one->outputs);
    free(one->discarded);
    free(one->emitted);
}

void diff_close(shader_diff *self) {
    if (!self)
        return;
    for (int which = 0; which < SIDES; which++) {
        record_close(&self->first_traces[which]);
        weft_listing_destroy(self->sides[which].listing);
        stage_close(&self->stages[which]);
        close_side(&self->sides[which]);
        free(self->found.shaders[which].unexecuted_lines);
    }
    binding_list_close(&self->bindings);
    weft_context_destroy(self->host.context);
    free(self->found.channels);
    free(self->heat);
    free(self);
}
