#include "pipeline/overlap.h"

#include "base/error.h"
#include "exec/bindings.h"
#include "pipeline/pixel/blend.h"
#include "pipeline/pixel/depth_stencil.h"

static bool ranges_meet(size_t first, size_t count, size_t other_first, size_t other_count) {
    return first < other_first + other_count && other_first < first + count;
}

/* Whether the first `mips` of `view` show any texel of `target`, which may be NULL. */
static bool overlaps(const weft_view *view, uint32_t mips, const weft_view *target) {
    if (!target || view->texture != target->texture)
        return false;
    const weft_view_desc *v = &view->desc, *t = &target->desc;
    size_t v_bytes = view->texel_bytes, t_bytes = target->texel_bytes;
    if (v->shape == WEFT_SHAPE_BUFFER)
        return ranges_meet(v->first_element * v_bytes, v->elements * v_bytes,
                           t->first_element * t_bytes, t->elements * t_bytes);
    return ranges_meet(v->first_mip, mips, t->first_mip, 1) &&
           ranges_meet(v->first_slice, v->slices, t->first_slice, t->slices);
}

/* Whether the draw may change what `read`, which overlaps that attachment, shows. */
static bool is_written(const weft_draw_desc *desc, uint32_t slot, const weft_view *read) {
    if (slot != DEPTH_ATTACHMENT)
        return written_channels(&desc->blend.targets[slot]) != 0;
    depth_stencil_test test = weft_depth_stencil_test(&desc->depth, desc->depth_stencil->format);
    if (read->desc.shape == WEFT_SHAPE_BUFFER) /* Its views may have any formats, or none. */
        return test.writes_depth || test.writes_stencil;
    bool reads_stencil = read->format->channels[0].type == FIELD_NONE;
    return reads_stencil ? test.writes_stencil : test.writes_depth;
}

static weft_status check_slot(const weft_program *program, bool is_uav, uint32_t slot,
                              const weft_draw_desc *desc, const framebuffer *frame,
                              weft_error *error) {
    const weft_view *view = weft_bound_view(weft_bindings_of(program), is_uav, slot);
    const char *profile = program->shader->info.profile;
    for (uint32_t a = 0; view && a < MAX_ATTACHMENTS; a++) {
        if (!overlaps(view, is_uav ? 1 : view->desc.mips, frame->attachments[a].view))
            continue;
        if (is_uav)
            return weft_fail(error, WEFT_ERROR_ARGUMENT, "the %s shader's u%u overlaps %s", profile,
                             slot, weft_attachment_name(a));
        if (is_written(desc, a, view))
            return weft_fail(error, WEFT_ERROR_ARGUMENT,
                             "the %s shader reads t%u, which the draw also writes as %s", profile,
                             slot, weft_attachment_name(a));
    }
    return WEFT_OK;
}

/* A range of model 5.1 is listed by its first slot alone, so there every later slot counts. */
static weft_status check_resources(const weft_program *program, const weft_draw_desc *desc,
                                   const framebuffer *frame, weft_error *error) {
    const weft_shader *shader = program->shader;
    bool has_ranges = shader->info.major == 5 && shader->info.minor == 1;
    for (uint32_t i = 0; i < shader->resources.count; i++) {
        const weft_resource *resource = &shader->resources.items[i];
        bool is_uav = resource->kind == WEFT_RESOURCE_UAV;
        if (!is_uav && resource->kind != WEFT_RESOURCE_TEXTURE)
            continue;
        uint32_t end = has_ranges ? MAX(MAX_TEXTURE_SLOTS, MAX_UAV_SLOTS) : resource->slot + 1;
        for (uint32_t slot = resource->slot; slot < end; slot++)
            WEFT_TRY(check_slot(program, is_uav, slot, desc, frame, error));
    }
    return WEFT_OK;
}

weft_status weft_check_overlaps(const weft_draw_desc *desc, const framebuffer *frame,
                                weft_error *error) {
    for (uint32_t a = 1; a < MAX_ATTACHMENTS; a++)
        for (uint32_t earlier = 0; frame->attachments[a].view && earlier < a; earlier++)
            if (overlaps(frame->attachments[a].view, 1, frame->attachments[earlier].view))
                return weft_fail(error, WEFT_ERROR_ARGUMENT, "%s overlaps %s",
                                 weft_attachment_name(a), weft_attachment_name(earlier));
    const weft_program *programs[] = {&desc->vertex, &desc->geometry, &desc->pixel};
    for (size_t i = 0; i < COUNT_OF(programs); i++)
        if (programs[i]->shader)
            WEFT_TRY(check_resources(programs[i], desc, frame, error));
    return WEFT_OK;
}
