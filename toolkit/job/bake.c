#include "job/bake.h"

#include <math.h>

#include "common/texels.h"
#include "mesh/dilate.h"

/* Less than these comes of rounding in the tool that laid out the charts. */
static const float OUTSIDE_TOLERANCE = 0.001f;
static const double OVERLAP_TOLERANCE = 0.01;

static bool create_coverage(chart_coverage *self, weft_context *context, const weft_draw_desc *draw,
                            diagnostic *why) {
    weft_texture_desc desc = {.format = WEFT_FORMAT_D16_UNORM,
                              .width = draw->width,
                              .height = draw->height,
                              .samples = draw->samples};
    return !weft_texture_create(context, &desc, &self->texture, &why->error) &&
           !weft_view_create(self->texture, NULL, &self->view, &why->error) &&
           !weft_clear_depth_stencil(self->view, &(float){1}, NULL, &why->error);
}

/* With a shader that does nothing, so that the draw's own need not run twice. */
static bool draw_coverage(const chart_coverage *self, weft_context *context,
                          const weft_draw_desc *draw, weft_compare compare, uint64_t *passed,
                          diagnostic *why) {
    static const char listing[] = "vs_4_0\nret\n";
    weft_shader *shader;
    if (weft_shader_load(context, &(weft_shader_desc){listing, strlen(listing)}, &shader,
                         &why->error))
        return false;
    weft_draw_statistics statistics = {0};
    weft_draw_desc desc = {.vertex = {shader},
                           .depth_stencil = self->view,
                           .mesh = draw->mesh,
                           .raster = {.viewport_count = draw->raster.viewport_count,
                                      .viewports = draw->raster.viewports},
                           .depth.depth_compare = compare,
                           .statistics = &statistics,
                           .bake_coordinates = draw->bake_coordinates};
    bool ok = !weft_draw(&desc, &why->error);
    weft_shader_destroy(shader);
    *passed = statistics.samples_passed;
    return ok;
}

static void warn_if_outside(const toolkit_host *host, const weft_vertex_element *element,
                            const char *path) {
    float low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY}, uv[2];
    if (!is_float32_format(element->format) || !element->stride)
        return;
    for (size_t at = element->offset; at + sizeof uv <= element->size; at += element->stride) {
        memcpy(uv, (const char *)element->data + at, sizeof uv);
        for (int axis = 0; axis < 2; axis++) {
            low[axis] = fminf(low[axis], uv[axis]);
            high[axis] = fmaxf(high[axis], uv[axis]);
        }
    }
    if (MIN(low[0], low[1]) < -OUTSIDE_TOLERANCE || MAX(high[0], high[1]) > 1 + OUTSIDE_TOLERANCE)
        warn(host, path,
             "the texture coordinates reach from (%.3g, %.3g) to (%.3g, %.3g), but only 0 to 1 is "
             "baked",
             (double)low[0], (double)low[1], (double)high[0], (double)high[1]);
}

bool add_charts(chart_coverage *self, const toolkit_host *host, const weft_draw_desc *draw,
                const char *path, diagnostic *why) {
    uint64_t new_samples, all_samples;
    if ((!self->view && !create_coverage(self, host->context, draw, why)) ||
        !draw_coverage(self, host->context, draw, WEFT_COMPARE_LESS, &new_samples, why) ||
        !draw_coverage(self, host->context, draw, WEFT_COMPARE_ALWAYS, &all_samples, why))
        return false;
    warn_if_outside(host, draw->bake_coordinates, path);
    double overlap = (double)(all_samples - new_samples) / (double)MAX(all_samples, 1);
    if (overlap > OVERLAP_TOLERANCE)
        warn(host, path,
             "the charts overlap, so %.0f%% of what is baked is drawn over by later triangles",
             100 * overlap);
    return true;
}

bool pad_charts(const chart_coverage *self, weft_texture *target, const weft_view *view,
                uint32_t distance, diagnostic *why) {
    const weft_view_desc *shown = weft_view_describe(view);
    uint32_t samples = weft_texture_describe(target)->samples, texel_size;
    if (!format_texel_size(shown->format, &texel_size, why))
        return false;
    for (uint32_t sample = 0; sample < samples; sample++) {
        weft_surface mask, image;
        if (weft_texture_surface(self->texture, 0, sample, &mask, &why->error) ||
            weft_texture_surface(target, shown->first_mip, shown->first_slice * samples + sample,
                                 &image, &why->error))
            return false;
        image.data = (char *)image.data + shown->first_depth_slice * image.depth_pitch;
        if (!dilate(&image, texel_size, &mask, distance))
            return fail_memory(why);
    }
    weft_texture_changed(target);
    return true;
}

void release_charts(chart_coverage *self) {
    weft_view_destroy(self->view);
    weft_texture_destroy(self->texture);
    *self = (chart_coverage){0};
}
