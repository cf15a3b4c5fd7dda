/* Checking Direct3D 9's render states. Rules N7 to N13 are in docs/direct3d9.md. */
#include "pipeline/direct3d9.h"

#include <math.h>

#include "base/error.h"
#include "pipeline/geometry/link.h"
#include "pipeline/progress.h"

enum { TEXTURE_STAGES = 8 };

#define REQUIRE(condition, rule, ...)                                \
    do {                                                             \
        if (!(condition)) {                                          \
            weft_error_set(error, WEFT_ERROR_ARGUMENT, __VA_ARGS__); \
            weft_error_set_rule(error, rule);                        \
            return WEFT_ERROR_ARGUMENT;                              \
        }                                                            \
    } while (0)

const weft_direct3d9_state weft_no_direct3d9_state = {0};

static bool are_finite(const float *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return false;
    return true;
}

static bool writes_float_color(const weft_shader *shader) {
    uint32_t port = shader ? weft_find_output(shader, WEFT_SV_TARGET, 0) : NO_PORT;
    return port != NO_PORT && shader->outputs.items[port].type == WEFT_TYPE_FLOAT;
}

/* Whether the vertex shader's outputs go straight to the rasterizer, as in Direct3D 9. */
static bool has_only_vertex_shader(const weft_draw_desc *desc) {
    return desc->vertex.shader && !desc->geometry.shader && !desc->domain.shader;
}

#define NEEDS_VERTEX_SHADER "a vertex shader, with no geometry or domain shader after it"

static void warn_unused(const weft_draw_desc *desc, const char *rule, const char *state) {
    weft_error warning = {0};
    weft_error_set(&warning, WEFT_ERROR_ARGUMENT, "as in Direct3D 9, a %s shader ignores %s",
                   desc->pixel.shader->info.profile, state);
    weft_error_set_rule(&warning, rule);
    warning.has_stage = true;
    warning.stage = WEFT_STAGE_PIXEL;
    report_warning(desc, &warning);
}

static weft_status check_alpha_test(const weft_draw_desc *desc, weft_error *error) {
    const weft_direct3d9_state *state = desc->direct3d9;
    REQUIRE((uint32_t)state->alpha_compare <= WEFT_COMPARE_ALWAYS, "N7", "%u is not a comparison",
            (unsigned)state->alpha_compare);
    if (!has_alpha_test(state))
        return WEFT_OK;
    REQUIRE(state->alpha_reference >= 0 && state->alpha_reference <= 1, "N7",
            "the alpha test's reference must be 0 to 1, not %g", (double)state->alpha_reference);
    REQUIRE(writes_float_color(desc->pixel.shader), "N7",
            "the alpha test needs a pixel shader that writes floats to target 0");
    return WEFT_OK;
}

static weft_status check_fog(const weft_draw_desc *desc, weft_error *error) {
    const weft_direct3d9_state *state = desc->direct3d9;
    REQUIRE((uint32_t)state->fog <= WEFT_FOG_VERTEX, "N8", "%u is not a fog mode",
            (unsigned)state->fog);
    if (state->fog == WEFT_FOG_OFF || !desc->pixel.shader)
        return WEFT_OK;
    if (fog_mode_of(desc) == WEFT_FOG_OFF) {
        warn_unused(desc, "N8", "the fog state");
        return WEFT_OK;
    }
    const float numbers[] = {state->fog_start, state->fog_end, state->fog_density};
    REQUIRE(are_finite(state->fog_color, COUNT_OF(state->fog_color)) &&
                are_finite(numbers, COUNT_OF(numbers)),
            "N8", "the fog's colour, start, end and density must be finite");
    REQUIRE(writes_float_color(desc->pixel.shader), "N8",
            "fog needs a pixel shader that writes floats to target 0");
    REQUIRE(state->fog != WEFT_FOG_VERTEX || has_only_vertex_shader(desc), "N8",
            "vertex fog needs " NEEDS_VERTEX_SHADER);
    return WEFT_OK;
}

static weft_status check_clip_planes(const weft_draw_desc *desc, weft_error *error) {
    const weft_direct3d9_state *state = desc->direct3d9;
    REQUIRE(state->enabled_clip_planes >> WEFT_MAX_CLIP_PLANES == 0, "N9",
            "there are %d clip planes, but the mask is 0x%x", WEFT_MAX_CLIP_PLANES,
            state->enabled_clip_planes);
    for (uint32_t i = 0; i < WEFT_MAX_CLIP_PLANES; i++)
        REQUIRE(!(state->enabled_clip_planes >> i & 1) || are_finite(state->clip_planes[i], 4),
                "N9", "clip plane %u is not finite", i);
    REQUIRE(!state->enabled_clip_planes || has_only_vertex_shader(desc), "N9",
            "clip planes need " NEEDS_VERTEX_SHADER);
    return WEFT_OK;
}

static weft_status check_points(const weft_draw_desc *desc, weft_error *error) {
    const weft_direct3d9_state *state = desc->direct3d9;
    REQUIRE(!state->has_point_size || (state->point_size >= 0 && state->min_point_size >= 0 &&
                                       state->min_point_size <= state->max_point_size),
            "N11", "a point size of %g within %g to %g is negative or out of order",
            (double)state->point_size, (double)state->min_point_size,
            (double)state->max_point_size);
    REQUIRE(!state->point_sprites || has_only_vertex_shader(desc), "N12",
            "point sprites need " NEEDS_VERTEX_SHADER);
    return WEFT_OK;
}

weft_status weft_check_direct3d9_state(const weft_draw_desc *desc, weft_error *error) {
    const weft_direct3d9_state *state = desc->direct3d9;
    if (!state)
        return WEFT_OK;
    WEFT_CHECK_RESERVED(state, "weft_direct3d9_state", error);
    WEFT_TRY(check_alpha_test(desc, error));
    WEFT_TRY(check_fog(desc, error));
    WEFT_TRY(check_clip_planes(desc, error));
    WEFT_TRY(check_points(desc, error));
    REQUIRE(state->projected_stages >> TEXTURE_STAGES == 0, "N13",
            "there are %d texture stages, but the mask of projected ones is 0x%x", TEXTURE_STAGES,
            state->projected_stages);
    if (desc->pixel.shader && projected_stages_of(desc) != state->projected_stages)
        warn_unused(desc, "N13", "projected stages");
    return WEFT_OK;
}
