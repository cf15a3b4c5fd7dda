#include "pipeline/draw_check.h"

#include "base/error.h"
#include "pipeline/direct3d9.h"
#include "pipeline/geometry/stage_list.h"
#include "pipeline/overlap.h"
#include "pipeline/pixel/blend.h"

#define REQUIRE_ENUM(value, last, name) \
    REQUIRE((uint32_t)(value) <= (last), "%u is not %s", (unsigned)(value), name)

static weft_status check_programs(const weft_draw_desc *desc, weft_error *error) {
    REQUIRE(desc->vertex.shader || !desc->geometry.shader,
            "a geometry shader needs a vertex shader");
    REQUIRE(!desc->hull.shader == !desc->domain.shader,
            "tessellation needs both a hull and a domain shader (D3D11.3 §11.8.1)");
    REQUIRE(desc->vertex.shader || !desc->hull.shader, "a hull shader needs a vertex shader");
    REQUIRE(desc->vertex.shader || !desc->stream_output, "stream output needs a vertex shader");
    REQUIRE(desc->vertex.shader || desc->pixel.shader, "a draw needs a vertex or a pixel shader");
    draw_program programs[MAX_DRAW_PROGRAMS];
    for (uint32_t i = 0, count = weft_draw_programs(desc, programs); i < count; i++) {
        const weft_shader *shader = programs[i].program->shader;
        REQUIRE(shader->info.stage == programs[i].stage, "a %s shader was given as the %s shader",
                shader->info.profile, programs[i].stage_name);
        REQUIRE(shader->context == context_of_draw(desc),
                "the vertex and %s shaders belong to different contexts", programs[i].stage_name);
        WEFT_TRY(weft_shader_require_valid(shader, error));
    }
    return WEFT_OK;
}

static weft_status check_element(const weft_vertex_element *element, uint32_t index,
                                 weft_error *error) {
    WEFT_CHECK_RESERVED(element, "weft_vertex_element", error);
    const format_info *format = weft_format_info(element->format);
    REQUIRE(element->semantic, "vertex element %u has no semantic", index);
    REQUIRE(element->data || !element->size, "vertex element %u has a size but no data", index);
    REQUIRE(format && format->layout == LAYOUT_PLAIN,
            "vertex element %u has format %s, which vertices cannot have", index,
            format ? format->name : "UNKNOWN");
    return WEFT_OK;
}

static weft_status check_bake(const weft_draw_desc *desc, weft_error *error) {
    const weft_vertex_element *element = desc->bake_coordinates;
    const format_info *format = weft_format_info(element->format);
    WEFT_CHECK_RESERVED(element, "weft_vertex_element", error);
    REQUIRE(desc->vertex.shader && !desc->hull.shader && !desc->geometry.shader,
            "a bake needs a vertex shader, with no hull or geometry shader after it");
    REQUIRE(element->data || !element->size, "the bake's coordinates have a size but no data");
    REQUIRE(format && format->layout == LAYOUT_PLAIN &&
                weft_format_type(element->format) == WEFT_TYPE_FLOAT,
            "the bake's coordinates cannot have format %s", format ? format->name : "UNKNOWN");
    return WEFT_OK;
}

static weft_status check_mesh(const weft_mesh *mesh, weft_error *error) {
    WEFT_CHECK_RESERVED(mesh, "weft_mesh", error);
    REQUIRE(weft_topology_info(mesh->topology), "%u is not a topology that Weft draws",
            (unsigned)mesh->topology);
    REQUIRE(!mesh->indices || mesh->index_size == 2 || mesh->index_size == 4,
            "an index has 2 or 4 bytes, not %u", mesh->index_size);
    REQUIRE(mesh->elements || !mesh->element_count, "the mesh's elements are NULL");
    for (uint32_t i = 0; i < mesh->element_count; i++)
        WEFT_TRY(check_element(&mesh->elements[i], i, error));
    return WEFT_OK;
}

/* stream_plan.c checks the elements and buffers, against the last shader's outputs. */
static weft_status check_stream_output(const weft_stream_output *output, weft_error *error) {
    WEFT_CHECK_RESERVED(output, "weft_stream_output", error);
    REQUIRE(output->elements || !output->element_count, "stream output's elements are NULL");
    REQUIRE(output->rasterized_stream >= WEFT_NO_STREAM &&
                output->rasterized_stream < WEFT_MAX_STREAMS,
            "%d is not a stream to rasterize", output->rasterized_stream);
    return WEFT_OK;
}

/* A viewport lies within 16-bit coordinates (D3D11.3 §15.6.1). Each comparison is false for NaN. */
static bool is_viewport_range(float start, float size) {
    return start >= -32768 && size >= 0 && start + size <= 32767;
}

static weft_status check_raster(const weft_raster_state *raster, weft_error *error) {
    WEFT_CHECK_RESERVED(raster, "weft_raster_state", error);
    REQUIRE_ENUM(raster->cull, WEFT_CULL_BACK, "a cull mode");
    REQUIRE(MAX(raster->viewport_count, raster->scissor_count) <= WEFT_MAX_VIEWPORTS,
            "a draw has at most %d viewports and scissors", WEFT_MAX_VIEWPORTS);
    REQUIRE(raster->viewports || !raster->viewport_count, "the viewports are NULL");
    REQUIRE(raster->scissors || !raster->scissor_count, "the scissors are NULL");
    for (uint32_t i = 0; i < raster->viewport_count; i++) {
        const weft_viewport *v = &raster->viewports[i];
        REQUIRE(is_viewport_range(v->x, v->width) && is_viewport_range(v->y, v->height),
                "viewport %u has a negative size, or reaches outside -32768 to 32767", i);
        REQUIRE(v->min_depth >= 0 && v->min_depth <= v->max_depth && v->max_depth <= 1,
                "the depths of viewport %u are not in order between 0 and 1", i);
    }
    return WEFT_OK;
}

static weft_status check_depth_stencil(const weft_depth_stencil_state *state, weft_error *error) {
    WEFT_CHECK_RESERVED(state, "weft_depth_stencil_state", error);
    REQUIRE_ENUM(state->depth_compare, WEFT_COMPARE_ALWAYS, "a comparison");
    for (int i = 0; i < 2; i++) {
        const weft_stencil_face *face = i ? &state->back : &state->front;
        REQUIRE_ENUM(face->compare, WEFT_COMPARE_ALWAYS, "a comparison");
        REQUIRE_ENUM(face->fail, WEFT_STENCIL_DECR, "a stencil operation");
        REQUIRE_ENUM(face->depth_fail, WEFT_STENCIL_DECR, "a stencil operation");
        REQUIRE_ENUM(face->pass, WEFT_STENCIL_DECR, "a stencil operation");
    }
    return WEFT_OK;
}

static weft_status check_equation(const weft_blend_equation *equation, weft_error *error) {
    for (int i = 0; i < 2; i++) {
        uint32_t factor = i ? equation->destination : equation->source;
        REQUIRE(factor <= WEFT_BLEND_SRC_ALPHA_SAT ||
                    (factor >= WEFT_BLEND_CONSTANT && factor <= WEFT_BLEND_INV_SRC1_ALPHA),
                "%u is not a blend factor", factor);
    }
    REQUIRE_ENUM(equation->op, WEFT_BLEND_OP_MAX, "a blend operation");
    return WEFT_OK;
}

/* D3D11.3 §17.7. */
static weft_status check_logic_op(const weft_target_blend *blend, uint32_t target,
                                  const format_info *format, weft_error *error) {
    REQUIRE_ENUM(blend->logic_op, WEFT_LOGIC_OR_INVERTED, "a logic operation");
    REQUIRE(!weft_blend_has_equation(blend),
            "target %u cannot both blend and have a logic operation", target);
    REQUIRE(weft_format_type(format->format) == WEFT_TYPE_UINT,
            "target %u has format %s, but a logic operation needs a UINT format", target,
            format->name);
    return WEFT_OK;
}

static weft_status check_blend(const weft_draw_desc *desc, weft_error *error) {
    WEFT_CHECK_RESERVED(&desc->blend, "weft_blend_state", error);
    for (uint32_t i = 0; i < WEFT_MAX_TARGETS; i++) {
        const weft_target_blend *blend = &desc->blend.targets[i];
        WEFT_CHECK_RESERVED(blend, "weft_target_blend", error);
        WEFT_TRY(check_equation(&blend->color, error));
        WEFT_TRY(check_equation(&blend->alpha, error));
        if (!desc->targets[i])
            continue;
        const format_info *format = desc->targets[i]->format;
        if (blend->has_logic_op)
            WEFT_TRY(check_logic_op(blend, i, format, error));
        REQUIRE(!weft_blend_has_equation(blend) ||
                    weft_format_type(format->format) == WEFT_TYPE_FLOAT,
                "target %u has format %s, and integers cannot be blended", i, format->name);
        REQUIRE(i == 0 || !(weft_blend_is_dual_source(blend) ||
                            weft_blend_is_dual_source(&desc->blend.targets[0])),
                "dual-source blending allows only target 0, but target %u is set", i);
    }
    return WEFT_OK;
}

weft_status weft_check_draw(const weft_draw_desc *desc, framebuffer *frame, weft_error *error) {
    REQUIRE(desc, "weft_draw needs a descriptor");
    WEFT_CHECK_RESERVED(desc, "weft_draw_desc", error);
    REQUIRE_ENUM(desc->link, WEFT_LINK_SEMANTIC, "a link mode");
    if (desc->stream_output)
        WEFT_TRY(check_stream_output(desc->stream_output, error));
    if (desc->statistics)
        WEFT_CHECK_RESERVED(desc->statistics, "weft_draw_statistics", error);
    *frame = (framebuffer){.width = 1, .height = 1, .layers = 1, .samples = 1};
    if (draw_rasterizes(desc))
        WEFT_TRY(weft_framebuffer_of(desc, frame, error));
    WEFT_TRY(check_programs(desc, error));
    if (desc->bake_coordinates)
        WEFT_TRY(check_bake(desc, error));
    if (desc->vertex.shader) {
        WEFT_TRY(check_mesh(&desc->mesh, error));
        REQUIRE(!weft_topology_info(desc->mesh.topology)->is_patch || desc->hull.shader ||
                    desc->geometry.shader || !draw_rasterizes(desc),
                "patches cannot be rasterized: they need a hull or geometry shader, or stream "
                "output alone (D3D11.3 §11.8.1.3)");
        WEFT_TRY(check_raster(&desc->raster, error));
    }
    WEFT_TRY(check_depth_stencil(&desc->depth, error));
    WEFT_TRY(check_blend(desc, error));
    WEFT_TRY(weft_check_direct3d9_state(desc, error));
    return weft_check_overlaps(desc, frame, error);
}
