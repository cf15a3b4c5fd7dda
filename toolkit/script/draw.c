/* draw and dispatch. */
#include "common/texels.h"
#include "job/empty_draw.h"
#include "job/vertices.h"
#include "script/runner.h"

/* What one draw holds until it is done. */
typedef struct draw_call {
    stage stages[STAGE_COUNT];
    weft_shader *passthrough;
    weft_vertex_element elements[LAYOUT_ELEMENTS];
    char *mesh_path;
    vertex_feed feed;
    weft_draw_statistics statistics;
    weft_draw_desc desc;
} draw_call;

static void close_draw_call(draw_call *call) {
    for (size_t i = 0; i < STAGE_COUNT; i++)
        stage_close(&call->stages[i]);
    for (size_t i = 0; i < WEFT_MAX_TARGETS; i++)
        weft_view_destroy(call->desc.targets[i]);
    weft_view_destroy(call->desc.depth_stencil);
    weft_shader_destroy(call->passthrough);
    mesh_release(&call->feed.data);
    free(call->mesh_path);
}

static bool open_stage(runner *self, weft_shader *shader, stage *opened, diagnostic *why) {
    return !shader ||
           (stage_open(opened, self->host, shader, self->path, why) && bind_all(self, opened, why));
}

/* A line in a shader counts from its own section or file, not from the top of the script. */
static outcome outcome_of(const runner *self, weft_status status, diagnostic *why) {
    if (status == WEFT_ERROR_CANCELLED)
        return BROKEN;
    if (!status || !why->error.has_stage)
        return status ? FAILED : PASSED;
    const shader_section *section = &self->shaders[why->error.stage].section;
    if (section->form == SOURCE_FILE) {
        char *path = path_beside(self->path, section->text);
        set_error_source(why, path ? path : "");
        free(path);
    } else if (why->error.line) {
        why->error.line += self->shaders[why->error.stage].line;
    }
    return FAILED;
}

/* Progress is through the script, not through one draw. */
static bool on_progress(void *user, double done) {
    const runner *self = user;
    (void)done;
    return self->host->progress(self->host->user, self->done);
}

static void on_warning(void *user, const weft_error *warning) {
    const runner *self = user;
    weft_error located = *warning;
    located.line = self->last.line;
    forward_warning(self->host, self->path, &located);
}

static run_hooks hooks_of(runner *self) {
    return (run_hooks){.user = self,
                       .progress = self->host->progress ? on_progress : NULL,
                       .warn = self->is_link_reported ? NULL : on_warning};
}

/* As in vkd3d, the quad is a triangle that covers the target, and it replaces the input layout
 * and the first vertex buffer. */
static bool declare_quad(runner *self, diagnostic *why) {
    resource_section section = {
        .name = {ROLE_VB, 0}, .body = span_of("-2.0 -2.0  -2.0 4.0  4.0 -2.0"), .words = 6};
    self->layout[0] = (layout_element){.format = WEFT_FORMAT_R32G32_FLOAT, .semantic = "position"};
    self->layout_count = 1;
    return declare_resource(self, &section, why);
}

static bool load_passthrough(const runner *self, weft_shader **shader, diagnostic *why) {
    const weft_shader *pixel = self->shaders[WEFT_STAGE_PIXEL].built;
    uint32_t major = pixel ? weft_shader_describe(pixel)->major : 4;
    const char *text = major >= 4 ? "vs_4_0\ndcl_input v0.xyzw\ndcl_output_siv o0.xyzw, position\n"
                                    "mov o0.xyzw, v0.xyzw\nret\n"
                       : major == 3 ? "vs_3_0\ndcl_position v0\ndcl_position o0\nmov o0, v0\n"
                                    : "vs_2_0\ndcl_position v0\nmov oPos, v0\n";
    weft_shader_desc desc = {.data = text, .size = strlen(text)};
    return !weft_shader_load(self->host->context, &desc, shader, &why->error);
}

/* A listing need not have semantics, so an element may name a register; and a position that
 * nothing is named for goes to v0. */
static void name_element(const weft_shader *shader, const layout_element *given, bool is_alone,
                         weft_vertex_element *element) {
    const weft_port *port =
        given->semantic_index ? NULL : find_input(shader, span_of(given->semantic));
    if (!port && is_alone && span_is_any_case(span_of(given->semantic), "position"))
        port = find_input(shader, span_of("v0"));
    bool is_renamed =
        port && (port->system_value == WEFT_SV_NONE || port->system_value == WEFT_SV_POSITION);
    element->semantic = is_renamed ? port->semantic : given->semantic;
    element->semantic_index = is_renamed ? port->semantic_index : given->semantic_index;
}

static bool describe_elements(runner *self, draw_call *call, diagnostic *why) {
    uint32_t strides[VERTEX_BUFFER_SLOTS] = {0};
    bool has_integers[VERTEX_BUFFER_SLOTS] = {false}; /* or anything else but 32-bit floats */
    for (uint32_t i = 0; i < self->layout_count; i++) {
        const layout_element *given = &self->layout[i];
        weft_vertex_element *element = &call->elements[i];
        script_resource *buffer;
        weft_surface surface;
        uint32_t size;
        if (!find_resource(self, (resource_ref){ROLE_VB, given->slot}, &buffer, why) ||
            weft_texture_surface(buffer->texture, 0, 0, &surface, &why->error) ||
            !format_texel_size(given->format, &size, why))
            return false;
        *element = (weft_vertex_element){.format = given->format,
                                         .data = surface.data,
                                         .size = weft_texture_describe(buffer->texture)->width,
                                         .offset = strides[given->slot]};
        name_element(call->stages[WEFT_STAGE_VERTEX].shader, given, self->layout_count == 1,
                     element);
        strides[given->slot] += size;
        has_integers[given->slot] |= !is_float32_format(given->format);
    }
    for (uint32_t i = 0; i < self->layout_count; i++) {
        uint32_t slot = self->layout[i].slot;
        call->elements[i].stride = strides[slot];
        script_resource *buffer;
        if (!has_integers[slot] && find_resource(self, (resource_ref){ROLE_VB, slot}, &buffer, why))
            check_data_type(self, buffer, self->layout[i].format);
    }
    call->desc.mesh.elements = call->elements;
    call->desc.mesh.element_count = self->layout_count;
    return true;
}

static bool needs_vertices(const weft_direct3d9_state *state) {
    return state->enabled_clip_planes || state->point_sprites || state->fog == WEFT_FOG_VERTEX;
}

/* Also settles the size, which is the part that all of them have. */
static bool view_targets(runner *self, bool has_depth, weft_draw_desc *desc, diagnostic *why) {
    for (uint32_t slot = 0; slot < (uint32_t)WEFT_MAX_TARGETS + has_depth; slot++) {
        role which = slot < WEFT_MAX_TARGETS ? ROLE_RTV : ROLE_DSV;
        weft_view **view = which == ROLE_RTV ? &desc->targets[slot] : &desc->depth_stencil;
        if (!view_target(self, which, slot % WEFT_MAX_TARGETS, view, why))
            return false;
        if (!*view)
            continue;
        const weft_texture *texture = declared_texture(self, which, slot % WEFT_MAX_TARGETS);
        uint32_t extent[3];
        view_extent(texture, *view, extent);
        desc->width = desc->width ? MIN(desc->width, extent[0]) : extent[0];
        desc->height = desc->height ? MIN(desc->height, extent[1]) : extent[1];
        desc->samples = weft_texture_describe(texture)->samples;
    }
    return true;
}

static bool open_stages(runner *self, weft_shader *vertex, draw_call *call, diagnostic *why) {
    for (weft_stage which = WEFT_STAGE_PIXEL; which < WEFT_STAGE_COMPUTE; which++) {
        weft_shader *shader = which == WEFT_STAGE_VERTEX ? vertex : self->shaders[which].built;
        if (!open_stage(self, shader, &call->stages[which], why))
            return false;
    }
    return true;
}

static bool prepare_mesh(runner *self, const directive *line, draw_call *call, diagnostic *why) {
    weft_shader *vertex = self->shaders[WEFT_STAGE_VERTEX].built;
    short_string uv = string_printf(
        SPAN_FORMAT, SPAN_ARGUMENTS(line->draw.bake_uv.length ? line->draw.bake_uv : span_of("")));
    bool bakes = line->draw.bake_uv.length > 0;
    if (!vertex && !bakes)
        return fail(why, "`draw mesh` needs a [vertex shader]; `bake` does not");
    bool has_file = line->draw.mesh.length > 0;
    if (has_file && !(call->mesh_path = path_beside(self->path, line->draw.mesh)))
        return fail_memory(why);
    call->stages[vertex ? WEFT_STAGE_VERTEX : WEFT_STAGE_PIXEL].reads_mesh = has_file;
    vertex_source source = {call->mesh_path, .topology = line->draw.topology};
    return open_stages(self, vertex, call, why) && view_targets(self, !bakes, &call->desc, why) &&
           (call->desc.width || fail(why, "there is no [rtv N] to bake into")) &&
           feed_draw(&source, bakes ? uv.text : NULL, call->stages, &call->feed, &call->desc,
                     why) &&
           (!bakes || add_charts(&self->charts, self->host, &call->desc, source.path, why));
}

static bool prepare(runner *self, const directive *line, draw_call *call, diagnostic *why) {
    weft_shader *vertex = self->shaders[WEFT_STAGE_VERTEX].built;
    const weft_shader *geometry = self->shaders[WEFT_STAGE_GEOMETRY].built;
    weft_draw_desc *desc = &call->desc;
    /* With nothing before it, a listing or a file sees the inputs that it would under `weft run`.
     * The forms that vkd3d has get a position alone, as they do there. */
    source_form form = self->shaders[WEFT_STAGE_PIXEL].section.form;
    bool is_full_screen = line->draw.is_quad && !geometry && !desc->raster.viewport_count &&
                          !desc->stream_output && !needs_vertices(desc->direct3d9) &&
                          (form == SOURCE_LISTING || form == SOURCE_FILE);
    if (!vertex && !is_full_screen && !load_passthrough(self, &call->passthrough, why))
        return false;
    vertex = vertex ? vertex : call->passthrough;
    desc->mesh = (weft_mesh){.topology = line->draw.topology,
                             .count = line->draw.vertices,
                             .instances = line->draw.instances};
    return open_stages(self, vertex, call, why) && view_targets(self, true, desc, why) &&
           (!vertex || describe_elements(self, call, why));
}

outcome run_draw(runner *self, const directive *line, diagnostic *why) {
    const script_shader *shaders = self->shaders;
    if (!declare_default_target(self, why) || (line->draw.is_quad && !declare_quad(self, why)))
        return BROKEN;
    if (!shaders[WEFT_STAGE_PIXEL].line && !shaders[WEFT_STAGE_VERTEX].line) {
        set_error(why, "there is no [pixel shader] to draw with");
        return BROKEN;
    }
    for (weft_stage which = WEFT_STAGE_PIXEL; which < WEFT_STAGE_COMPUTE; which++) {
        outcome result = shaders[which].line ? build_shader(self, which, why) : PASSED;
        if (result != PASSED)
            return result;
    }
    draw_call call = {.desc = self->state};
    apply_render_state(&self->render, &call.desc);
    call.desc.stream_output = self->streams.is_on ? &self->streams.output : NULL;
    outcome result = BROKEN;
    if (attach_stream_buffers(self, why) &&
        (line->draw.is_mesh ? prepare_mesh : prepare)(self, line, &call, why)) {
        /* A test may draw nothing on purpose. */
        if (self->saves && call.stages[WEFT_STAGE_VERTEX].shader)
            call.desc.statistics = &call.statistics;
        run_hooks hooks = hooks_of(self);
        result = outcome_of(
            self, pipeline_draw(self->host->context, call.stages, call.desc, &hooks, &why->error),
            why);
        self->is_link_reported = true;
    }
    short_string warning = result == PASSED && call.desc.statistics
                               ? describe_empty_draw(call.stages, &call.desc)
                               : (short_string){0};
    if (warning.text[0])
        warn_at_line(self, line->line, warning.text);
    close_draw_call(&call);
    return result;
}

outcome run_dispatch(runner *self, const directive *line, diagnostic *why) {
    const script_shader *shader = &self->shaders[WEFT_STAGE_COMPUTE];
    if (!shader->line) {
        set_error(why, "there is no [compute shader] to dispatch");
        return BROKEN;
    }
    outcome result = build_shader(self, WEFT_STAGE_COMPUTE, why);
    if (result != PASSED)
        return result;
    stage compute = {0};
    bool ok = open_stage(self, shader->built, &compute, why);
    run_hooks hooks = hooks_of(self);
    result =
        ok ? outcome_of(self, pipeline_dispatch(&compute, line->groups, &hooks, &why->error), why)
           : BROKEN;
    stage_close(&compute);
    return result;
}
