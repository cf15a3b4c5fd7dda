#include "job/empty_draw.h"

#include <math.h>

/* The first so many stand for all. */
enum { SURVEYED_VERTICES = 3 << 16 };

enum { SURVEYED_ROWS = 32 }; /* of the depth buffer, evenly spread */

#define UNSET_MATRIX ", as when a matrix is not set"
#define WRONG_MATRIX "; check the matrices, which are bound row by row"

/* What may be wrong with a position in clip space. The first that all of them share is told. */
static const char *const faults[] = {
    "every position is infinite or NaN" UNSET_MATRIX,
    "every vertex is at the same position" UNSET_MATRIX,
    "every vertex is behind the eye (w <= 0)" WRONG_MATRIX,
    "every vertex is before the near plane (z < 0), where Direct3D's depth runs from 0 to w",
    "every vertex is beyond the far plane (z > w)",
    "every vertex is left of the view" WRONG_MATRIX,
    "every vertex is right of the view" WRONG_MATRIX,
    "every vertex is below the view" WRONG_MATRIX,
    "every vertex is above the view" WRONG_MATRIX};

static uint32_t faults_of(const float *p, const float *first) {
    const bool has[COUNT_OF(faults)] = {
        !isfinite(p[0]) || !isfinite(p[1]) || !isfinite(p[2]) || !isfinite(p[3]),
        p[0] == first[0] && p[1] == first[1] && p[2] == first[2] && p[3] == first[3],
        p[3] <= 0,
        p[2]<0, p[2]>
            p[3],
        p[0] <= -p[3],
        p[0] >= p[3],
        p[1] <= -p[3],
        p[1] >= p[3]};
    uint32_t mask = 0;
    for (size_t i = 0; i < COUNT_OF(has); i++)
        mask |= (uint32_t)has[i] << i;
    return mask;
}

static const char *blame_positions(const weft_vec4 *positions, size_t count,
                                   const weft_draw_desc *draw) {
    uint32_t shared = count ? UINT32_MAX : 0;
    for (size_t n = 0; n < count; n++)
        shared &= faults_of(positions[n].f, positions[0].f);
    if (count == 1)
        shared &= ~2u; /* A point may well be alone. */
    return shared ? faults[__builtin_ctz(shared)]
           : draw->raster.cull > WEFT_CULL_NONE
               ? "its primitives are culled, clipped, or too small to cover a pixel's centre"
               : "its primitives are clipped, or too small to cover a pixel's centre";
}

static const weft_port *find_position(const stage *last, int32_t stream) {
    const weft_port *port;
    for (uint32_t i = 0; (port = weft_shader_output(last->shader, i)); i++)
        if (port->system_value == WEFT_SV_POSITION && port->is_used &&
            port->stream == (uint32_t)stream)
            break;
    return port;
}

static const char *blame_pixels(const weft_draw_desc *draw) {
    if (draw->needed_area.right)
        return NULL; /* What it covers was not asked for. */
    return draw->statistics->pixel_invocations
               ? "every pixel was discarded, or failed the alpha or depth test"
               : "every pixel failed the depth test";
}

/* Draws again with no pixel shader and no views, and keeps the positions. */
static const char *survey(const stage stages[STAGE_COUNT], const weft_draw_desc *draw) {
    const stage *last = last_geometry_stage(stages);
    int32_t stream = draw->stream_output ? draw->stream_output->rasterized_stream : 0;
    const weft_port *port = find_position(last, stream);
    if (!port)
        return "no shader outputs a position";
    size_t filled = 0, size = SURVEYED_VERTICES * sizeof(weft_vec4);
    weft_vec4 *positions = malloc(size);
    weft_stream_element element = {(uint32_t)stream, port->semantic, port->semantic_index, 0, 4};
    weft_stream_output output = {&element, 1, stream, {{positions, size, 0, &filled}}};
    weft_draw_statistics counted = {0};
    weft_direct3d9_state state = draw->direct3d9 ? *draw->direct3d9 : (weft_direct3d9_state){0};
    state.alpha_compare = WEFT_COMPARE_ALWAYS;
    weft_draw_desc desc = {.width = draw->width,
                           .height = draw->height,
                           .samples = draw->samples,
                           .mesh = draw->mesh,
                           .raster = draw->raster,
                           .link = draw->link,
                           .stream_output = &output,
                           .statistics = &counted,
                           .direct3d9 = &state};
    stage unshaded[STAGE_COUNT];
    memcpy(unshaded, stages, sizeof unshaded);
    unshaded[WEFT_STAGE_PIXEL] = (stage){0};
    weft_error ignored;
    const char *cause =
        !positions || pipeline_draw(last->host->context, unshaded, desc, &(run_hooks){0}, &ignored)
            ? ""
        : counted.samples_passed ? blame_pixels(draw)
                                 : blame_positions(positions, filled / sizeof *positions, draw);
    free(positions);
    return cause;
}

static bool has_side_effects(const stage stages[STAGE_COUNT]) {
    for (size_t i = 0; i < STAGE_COUNT; i++)
        if (uses_uavs(stages[i].shader))
            return true;
    return false;
}

/* NULL if nothing is amiss, and "" if it cannot be told what is. */
static const char *find_cause(const stage stages[STAGE_COUNT], const weft_draw_desc *draw) {
    const weft_draw_statistics *counted = draw->statistics;
    if (counted->samples_passed || has_side_effects(stages))
        return NULL;
    if (draw->stream_output && draw->stream_output->rasterized_stream == WEFT_NO_STREAM)
        return NULL;
    if (!counted->input_primitives)
        return "there are too few vertices for one primitive";
    if (!counted->clipper_invocations)
        return "the tessellator or the geometry shader made no primitive";
    if (!draw->bake_coordinates)
        return survey(stages, draw);
    return counted->pixel_invocations || draw->needed_area.right
               ? blame_pixels(draw)
               : "no triangle's texture coordinates enclose the centre of a texel";
}

short_string describe_empty_draw(const stage stages[STAGE_COUNT], const weft_draw_desc *draw) {
    const char *cause = find_cause(stages, draw);
    return cause ? string_printf("the draw covered no pixel%s%s", *cause ? ": " : "", cause)
                 : (short_string){0};
}

static bool has_written_depth(const weft_draw_desc *draw) {
    weft_vec4 *row = calloc(draw->width, sizeof *row);
    uint32_t step = draw->height / SURVEYED_ROWS + 1;
    bool is_written = false;
    for (uint32_t y = step / 2; row && y < draw->height && !is_written; y += step) {
        if (weft_view_read(draw->depth_stencil, &(weft_region){.y = y, .height = 1}, row,
                           draw->width, NULL))
            break;
        for (uint32_t x = 0; x < draw->width; x++)
            is_written |= row[x].f[0] != 1;
    }
    free(row);
    return is_written;
}

short_string describe_uncounted_draw(const stage stages[STAGE_COUNT], const weft_draw_desc *draw) {
    if (has_side_effects(stages) || has_written_depth(draw))
        return (short_string){0};
    weft_draw_statistics counted = {0};
    weft_draw_desc again = *draw;
    memset(again.targets, 0, sizeof again.targets);
    again.statistics = &counted;
    weft_context *context = stages[WEFT_STAGE_PIXEL].host->context;
    return pipeline_draw(context, stages, again, &(run_hooks){0}, &(weft_error){0})
               ? (short_string){0}
               : describe_empty_draw(stages, &again);
}
