#include "pipeline/overlap.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/memory.h"
#include "exec/bindings.h"
#include "pipeline/geometry/stage_list.h"
#include "pipeline/pixel/blend.h"
#include "pipeline/pixel/depth_stencil.h"

static bool ranges_overlap(size_t first, size_t count, size_t other_first, size_t other_count) {
    return first < other_first + other_count && other_first < first + count;
}

/* Whether the first `mips` of `view` show any texel of `target`, which may be NULL. The planes
 * of a video format count as the same texels (D3D11.3 §5.3.11). */
static bool overlaps(const weft_view *view, uint32_t mips, const weft_view *target) {
    if (!target || view->texture != target->texture)
        return false;
    const weft_view_desc *v = &view->desc, *t = &target->desc;
    size_t v_bytes = view->texel_bytes, t_bytes = target->texel_bytes;
    if (v->shape == WEFT_SHAPE_BUFFER)
        return ranges_overlap(v->first_element * v_bytes, v->elements * v_bytes,
                              t->first_element * t_bytes, t->elements * t_bytes);
    if (v->depth_slices && t->depth_slices &&
        !ranges_overlap(v->first_depth_slice, v->depth_slices, t->first_depth_slice,
                        t->depth_slices))
        return false;
    return ranges_overlap(v->first_mip, mips, t->first_mip, 1) &&
           ranges_overlap(v->first_slice, v->slices, t->first_slice, t->slices);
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

/* Visits the views in the t# or the u# slots that a program declares. */
typedef struct declared_views {
    const weft_program *program;
    weft_resource_kind kind;
    uint32_t next_resource;
    descriptor_cursor slots;
} declared_views;

/* NULL after the last. */
static const descriptor *next_view(declared_views *views) {
    for (;;) {
        const descriptor *bound = views->slots.table ? weft_descriptor_next(&views->slots) : NULL;
        if (bound && bound->view)
            return bound;
        if (bound)
            continue;
        const weft_resource *range =
            weft_shader_resource(views->program->shader, views->next_resource++);
        if (!range)
            return NULL;
        if (range->kind == views->kind)
            views->slots =
                (descriptor_cursor){&weft_bindings_of(views->program)->descriptors,
                                    range->kind,
                                    {range->space, range->slot, resource_last_slot(range)}};
    }
}

typedef struct slot_name {
    char text[32];
} slot_name;

static slot_name name_of(const descriptor *bound) {
    slot_name name;
    char space[20] = ".heap";
    if (bound->space != WEFT_SPACE_HEAP)
        snprintf(space, sizeof space, ".space%u", bound->space);
    snprintf(name.text, sizeof name.text, "%c%u%s", bound->kind == WEFT_RESOURCE_UAV ? 'u' : 't',
             bound->slot, bound->space ? space : "");
    return name;
}

static uintptr_t texture_of(const descriptor *bound) {
    return (uintptr_t)bound->view->texture;
}

static int compare_textures(const void *left, const void *right) {
    const descriptor *a = left, *b = right;
    if (texture_of(a) != texture_of(b))
        return texture_of(a) < texture_of(b) ? -1 : 1;
    uint64_t a_slot = (uint64_t)a->space << 32 | a->slot,
             b_slot = (uint64_t)b->space << 32 | b->slot;
    return (a_slot > b_slot) - (a_slot < b_slot);
}

/* `uavs` are sorted by texture, as two large ranges have too many pairs to try. */
static const descriptor *find_overlap(const descriptor *read, const descriptor *uavs,
                                      size_t count) {
    size_t low = 0;
    for (size_t high = count; low < high;) {
        size_t middle = (low + high) / 2;
        if (texture_of(&uavs[middle]) < texture_of(read))
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < count && texture_of(&uavs[low]) == texture_of(read); low++)
        if (overlaps(read->view, read->view->desc.mips, uavs[low].view))
            return &uavs[low];
    return NULL;
}

weft_status weft_check_uav_overlaps(const weft_program *reader, const weft_program *writer,
                                    weft_error *error) {
    weft_context *context = writer->shader->context;
    size_t count = 0;
    for (declared_views views = {writer, WEFT_RESOURCE_UAV}; next_view(&views);)
        count++;
    if (!count)
        return WEFT_OK;
    descriptor *uavs = weft_alloc_dirty(context, count, sizeof *uavs);
    if (!uavs)
        return weft_out_of_memory(context, "checking the bindings", error);
    declared_views views = {writer, WEFT_RESOURCE_UAV};
    for (size_t i = 0; i < count; i++)
        uavs[i] = *next_view(&views);
    qsort(uavs, count, sizeof *uavs, compare_textures);

    weft_status status = WEFT_OK;
    views = (declared_views){reader, WEFT_RESOURCE_TEXTURE};
    for (const descriptor *read; !status && (read = next_view(&views));) {
        const descriptor *written = find_overlap(read, uavs, count);
        if (written)
            status = weft_fail(error, WEFT_ERROR_ARGUMENT,
                               "the %s shader reads %s, which overlaps the %s shader's %s",
                               reader->shader->info.profile, name_of(read).text,
                               writer->shader->info.profile, name_of(written).text);
    }
    weft_free(context, uavs);
    return status;
}

static weft_status check_attachments(const weft_program *program, const weft_draw_desc *desc,
                                     const framebuffer *frame, weft_error *error) {
    const char *profile = program->shader->info.profile;
    const descriptor *bound;
    for (declared_views uavs = {program, WEFT_RESOURCE_UAV}; (bound = next_view(&uavs));)
        for (uint32_t a = 0; a < MAX_ATTACHMENTS; a++)
            if (overlaps(bound->view, 1, frame->attachments[a].view))
                return weft_fail(error, WEFT_ERROR_ARGUMENT, "the %s shader's %s overlaps %s",
                                 profile, name_of(bound).text, weft_attachment_name(a));
    for (declared_views read = {program, WEFT_RESOURCE_TEXTURE}; (bound = next_view(&read));)
        for (uint32_t a = 0; a < MAX_ATTACHMENTS; a++)
            if (overlaps(bound->view, bound->view->desc.mips, frame->attachments[a].view) &&
                is_written(desc, a, bound->view))
                return weft_fail(error, WEFT_ERROR_ARGUMENT,
                                 "the %s shader reads %s, which the draw also writes as %s",
                                 profile, name_of(bound).text, weft_attachment_name(a));
    return WEFT_OK;
}

weft_status weft_check_overlaps(const weft_draw_desc *desc, const framebuffer *frame,
                                weft_error *error) {
    for (uint32_t a = 1; a < MAX_ATTACHMENTS; a++)
        for (uint32_t earlier = 0; frame->attachments[a].view && earlier < a; earlier++)
            if (overlaps(frame->attachments[a].view, 1, frame->attachments[earlier].view))
                return weft_fail(error, WEFT_ERROR_ARGUMENT, "%s overlaps %s",
                                 weft_attachment_name(a), weft_attachment_name(earlier));
    draw_program programs[MAX_DRAW_PROGRAMS];
    uint32_t count = weft_draw_programs(desc, programs);
    for (uint32_t i = 0; i < count; i++) {
        WEFT_TRY(check_attachments(programs[i].program, desc, frame, error));
        for (uint32_t writer = 0; writer < count; writer++)
            WEFT_TRY(weft_check_uav_overlaps(programs[i].program, programs[writer].program, error));
    }
    return WEFT_OK;
}
