/* draw and dispatch. */
#include "script/runner.h"
#include "texels.h"

/* What one draw holds until it is done. */
typedef struct pass {
    stage stages[STAGE_COUNT];
    weft_shader *passthrough;
    weft_vertex_element elements[LAYOUT_ELEMENTS];
    weft_draw_desc desc;
} pass;

static void close_pass(pass *held) {
    for (size_t i = 0; i < STAGE_COUNT; i++)
        stage_release(&held->stages[i]);
    for (size_t i = 0; i < WEFT_MAX_TARGETS; i++)
        weft_view_destroy(held->desc.targets[i]);
    weft_view_destroy(held->desc.depth_stencil);
    weft_shader_destroy(held->passthrough);
}

static bool open_stage(runner *self, weft_shader *shader, stage *opened, problem *why) {
    return !shader || (stage_open(opened, self->suite->context, shader, self->path, why) &&
                       bind_all(self, opened, why));
}

/* A place in a shader counts from its own section or file, not from the top of the script. */
static outcome outcome_of(const runner *self, weft_status status, problem *why) {
    if (!status || !why->error.has_stage)
        return status ? FAILED : PASSED;
    const shader_section *section = &self->shaders[why->error.stage].section;
    if (section->form == SOURCE_FILE) {
        char *path = path_beside(self->path, section->text);
        locate_problem(why, path ? path : "");
        free(path);
    } else if (why->error.line) {
        why->error.line += self->shaders[why->error.stage].line;
    }
    return FAILED;
}

static outcome skip(const char *reason, problem *why) {
    describe_problem(why, "%s", reason);
    return SKIPPED;
}

/* As in vkd3d, the quad is a triangle that covers the target, and it replaces the input layout
 * and the first vertex buffer. */
static bool declare_quad(runner *self, problem *why) {
    resource_section section = {
        .name = {ROLE_VB, 0}, .body = span_of("-2.0 -2.0  -2.0 4.0  4.0 -2.0"), .words = 6};
    self->layout[0] = (layout_element){.format = WEFT_FORMAT_R32G32_FLOAT, .semantic = "position"};
    self->layout_count = 1;
    return declare_resource(self, &section, why);
}

static bool load_passthrough(const runner *self, weft_shader **shader, problem *why) {
    const weft_shader *pixel = self->shaders[WEFT_STAGE_PIXEL].built;
    uint32_t major = pixel ? weft_shader_describe(pixel)->major : 4;
    const char *text = major >= 4 ? "vs_4_0\ndcl_input v0.xyzw\ndcl_output_siv o0.xyzw, position\n"
                                    "mov o0.xyzw, v0.xyzw\nret\n"
                       : major == 3 ? "vs_3_0\ndcl_position v0\ndcl_position o0\nmov o0, v0\n"
                                    : "vs_2_0\ndcl_position v0\nmov oPos, v0\n";
    weft_shader_desc desc = {.data = text, .size = strlen(text)};
    return !weft_shader_load(self->suite->context, &desc, shader, &why->error);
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

static bool describe_elements(runner *self, pass *held, problem *why) {
    uint32_t strides[VERTEX_BUFFER_SLOTS] = {0};
    for (uint32_t i = 0; i < self->layout_count; i++) {
        const layout_element *given = &self->layout[i];
        weft_vertex_element *element = &held->elements[i];
        script_resource *buffer;
        weft_surface surface;
        uint32_t size;
        if (!find_resource(self, (reference){ROLE_VB, given->slot}, &buffer, why) ||
            weft_texture_surface(buffer->texture, 0, 0, &surface, &why->error) ||
            !format_texel_size(self->suite->context, given->format, &size, why))
            return false;
        *element = (weft_vertex_element){.format = given->format,
                                         .data = surface.data,
                                         .size = weft_texture_describe(buffer->texture)->width,
                                         .offset = strides[given->slot]};
        name_element(held->desc.vertex.shader, given, self->layout_count == 1, element);
        strides[given->slot] += size;
    }
    for (uint32_t i = 0; i < self->layout_count; i++)
        held->elements[i].stride = strides[self->layout[i].slot];
    held->desc.mesh.elements = held->elements;
    held->desc.mesh.element_count = self->layout_count;
    return true;
}

static bool view_target(const runner *self, role which, uint32_t slot, weft_view **view,
                        problem *why) {
    weft_texture *texture = self->resources[which][slot].texture;
    return !texture || !weft_view_create(texture, NULL, view, &why->error);
}

static bool prepare(runner *self, const step *line, pass *held, problem *why) {
    weft_shader *vertex = self->shaders[WEFT_STAGE_VERTEX].built;
    weft_shader *geometry = self->shaders[WEFT_STAGE_GEOMETRY].built;
    weft_draw_desc *desc = &held->desc;
    /* With nothing before it, a listing or a file sees the inputs that it would under `weft run`.
     * The forms that vkd3d has get a position alone, as they do there. */
    source_form form = self->shaders[WEFT_STAGE_PIXEL].section.form;
    bool is_full_screen = line->draw.is_quad && !geometry && !desc->raster.viewport_count &&
                          (form == SOURCE_LISTING || form == SOURCE_FILE);
    if (!vertex && !is_full_screen && !load_passthrough(self, &held->passthrough, why))
        return false;
    weft_shader *shaders[] = {[WEFT_STAGE_PIXEL] = self->shaders[WEFT_STAGE_PIXEL].built,
                              [WEFT_STAGE_VERTEX] = vertex ? vertex : held->passthrough,
                              [WEFT_STAGE_GEOMETRY] = geometry};
    for (size_t i = 0; i < COUNT_OF(shaders); i++)
        if (!open_stage(self, shaders[i], &held->stages[i], why))
            return false;
    desc->pixel = stage_program(&held->stages[WEFT_STAGE_PIXEL]);
    desc->vertex = stage_program(&held->stages[WEFT_STAGE_VERTEX]);
    desc->geometry = stage_program(&held->stages[WEFT_STAGE_GEOMETRY]);
    desc->mesh = (weft_mesh){.topology = line->draw.topology,
                             .count = line->draw.vertices,
                             .instances = line->draw.instances};
    for (uint32_t slot = 0; slot < WEFT_MAX_TARGETS; slot++)
        if (!view_target(self, ROLE_RTV, slot, &desc->targets[slot], why))
            return false;
    return view_target(self, ROLE_DSV, 0, &desc->depth_stencil, why) &&
           (!desc->vertex.shader || describe_elements(self, held, why));
}

outcome run_draw(runner *self, const step *line, problem *why) {
    const script_shader *shaders = self->shaders;
    if (!declare_default_target(self, why) || (line->draw.is_quad && !declare_quad(self, why)))
        return BROKEN;
    if (line->draw.is_patches || shaders[WEFT_STAGE_HULL].line || shaders[WEFT_STAGE_DOMAIN].line)
        return skip(NEEDS_TESSELLATION, why);
    if (self->fixed_function)
        return skip(NEEDS_FIXED_FUNCTION, why);
    if (!shaders[WEFT_STAGE_PIXEL].line && !shaders[WEFT_STAGE_VERTEX].line) {
        describe_problem(why, "there is no [pixel shader] to draw with");
        return BROKEN;
    }
    for (weft_stage which = 0; which <= WEFT_STAGE_GEOMETRY; which++) {
        outcome result = shaders[which].line ? build_shader(self, which, why) : PASSED;
        if (result != PASSED)
            return result;
    }
    pass held = {.desc = self->state};
    outcome result = BROKEN;
    if (prepare(self, line, &held, why))
        result = outcome_of(self, weft_draw(&held.desc, &why->error), why);
    close_pass(&held);
    return result;
}

outcome run_dispatch(runner *self, const step *line, problem *why) {
    const script_shader *shader = &self->shaders[WEFT_STAGE_COMPUTE];
    if (!shader->line) {
        describe_problem(why, "there is no [compute shader] to dispatch");
        return BROKEN;
    }
    outcome result = build_shader(self, WEFT_STAGE_COMPUTE, why);
    if (result != PASSED)
        return result;
    stage compute = {0};
    bool ok = open_stage(self, shader->built, &compute, why);
    weft_dispatch_desc desc = {.program = stage_program(&compute)};
    memcpy(desc.groups, line->groups, sizeof desc.groups);
    result = ok ? outcome_of(self, weft_dispatch(&desc, &why->error), why) : BROKEN;
    stage_release(&compute);
    return result;
}
