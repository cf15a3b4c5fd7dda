#include "pipeline/overlap.h"

#include "base/error.h"
#include "exec/bindings.h"
#include "pipeline/geometry/stage_list.h"
#include "pipeline/pixel/blend.h"
#include "pipeline/pixel/depth_stencil.h"
#include "shader/sm4/program.h"

static bool ranges_overlap(size_t first, size_t count, size_t other_first, size_t other_count) {
    return first < other_first + other_count && other_first < first + count;
}

/* Whether the first `mips` of `view` show any texel of `target`, which may be NULL. */
static bool overlaps(const weft_view *view, uint32_t mips, const weft_view *target) {
    if (!target || view->texture != target->texture)
        return false;
    const weft_view_desc *v = &view->desc, *t = &target->desc;
    size_t v_bytes = view->texel_bytes, t_bytes = target->texel_bytes;
    if (v->shape == WEFT_SHAPE_BUFFER)
        return ranges_overlap(v->first_element * v_bytes, v->elements * v_bytes,
                              t->first_element * t_bytes, t->elements * t_bytes);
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

/* The end of the slots that `resource` stands for. Reflection lists a range of model 5.1 by its
 * first slot, and its declaration has the indices [id][first][last]. */
static uint32_t end_of_range(const weft_shader *shader, const weft_resource *resource) {
    sm4_register type = resource->kind == WEFT_RESOURCE_UAV ? SM4_REG_UAV : SM4_REG_RESOURCE;
    bool has_ranges = shader->info.major == 5 && shader->info.minor == 1;
    uint32_t last = resource->slot;
    for (uint32_t i = 0; has_ranges && i < shader->sm4->instructions.count; i++) {
        const sm4_instruction *instruction = &shader->sm4->instructions.items[i];
        const sm4_operand *range = instruction->operands;
        if (instruction->operand_count && range->type == type && range->index_count == 3 &&
            range->index[1].offset == resource->slot) {
            last = range->index[2].offset;
            break;
        }
    }
    return MIN(last, MAX(MAX_TEXTURE_SLOTS, MAX_UAV_SLOTS)) + 1;
}

/* The views in the t# or the u# slots that a program declares. */
typedef struct declared_views {
    const char *profile;
    uint32_t count;
    uint8_t slots[MAX(MAX_TEXTURE_SLOTS, MAX_UAV_SLOTS)];
    const weft_view *views[MAX(MAX_TEXTURE_SLOTS, MAX_UAV_SLOTS)];
} declared_views;

static void find_views(const weft_program *program, weft_resource_kind kind, declared_views *out) {
    const weft_shader *shader = program->shader;
    const weft_bindings *bindings = weft_bindings_of(program);
    out->profile = shader->info.profile;
    out->count = 0;
    for (uint32_t i = 0; i < shader->resources.count; i++) {
        const weft_resource *resource = &shader->resources.items[i];
        uint32_t end = resource->kind == kind ? end_of_range(shader, resource) : 0;
        for (uint32_t slot = resource->slot; slot < end; slot++) {
            const weft_view *view = weft_bound_view(bindings, kind == WEFT_RESOURCE_UAV, slot);
            if (view && out->count < COUNT_OF(out->views)) {
                out->slots[out->count] = (uint8_t)slot;
                out->views[out->count++] = view;
            }
        }
    }
}

weft_status weft_check_uav_overlaps(const weft_program *reader, const weft_program *writer,
                                    weft_error *error) {
    declared_views uavs, textures;
    find_views(writer, WEFT_RESOURCE_UAV, &uavs);
    if (!uavs.count)
        return WEFT_OK;
    find_views(reader, WEFT_RESOURCE_TEXTURE, &textures);
    for (uint32_t t = 0; t < textures.count; t++)
        for (uint32_t u = 0; u < uavs.count; u++)
            if (overlaps(textures.views[t], textures.views[t]->desc.mips, uavs.views[u]))
                return weft_fail(error, WEFT_ERROR_ARGUMENT,
                                 "the %s shader reads t%u, which overlaps the %s shader's u%u",
                                 textures.profile, textures.slots[t], uavs.profile, uavs.slots[u]);
    return WEFT_OK;
}

static weft_status check_attachments(const weft_program *program, const weft_draw_desc *desc,
                                     const framebuffer *frame, weft_error *error) {
    declared_views uavs, textures;
    find_views(program, WEFT_RESOURCE_UAV, &uavs);
    find_views(program, WEFT_RESOURCE_TEXTURE, &textures);
    for (uint32_t a = 0; a < MAX_ATTACHMENTS; a++) {
        const weft_view *target = frame->attachments[a].view;
        for (uint32_t u = 0; u < uavs.count; u++)
            if (overlaps(uavs.views[u], 1, target))
                return weft_fail(error, WEFT_ERROR_ARGUMENT, "the %s shader's u%u overlaps %s",
                                 uavs.profile, uavs.slots[u], weft_attachment_name(a));
        for (uint32_t t = 0; t < textures.count; t++) {
            const weft_view *view = textures.views[t];
            if (overlaps(view, view->desc.mips, target) && is_written(desc, a, view))
                return weft_fail(error, WEFT_ERROR_ARGUMENT,
                                 "the %s shader reads t%u, which the draw also writes as %s",
                                 textures.profile, textures.slots[t], weft_attachment_name(a));
        }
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
    draw_program programs[MAX_DRAW_PROGRAMS];
    uint32_t count = weft_draw_programs(desc, programs);
    for (uint32_t i = 0; i < count; i++) {
        WEFT_TRY(check_attachments(programs[i].program, desc, frame, error));
        for (uint32_t writer = 0; writer < count; writer++)
            WEFT_TRY(weft_check_uav_overlaps(programs[i].program, programs[writer].program, error));
    }
    return WEFT_OK;
}
