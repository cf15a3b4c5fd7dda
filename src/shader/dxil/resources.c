/* The ranges of registers that the metadata declares. */
#include "base/memory.h"
#include "shader/dxil/program.h"

enum { RANGE_ID, RANGE_NAME = 2, RANGE_SPACE, RANGE_FIRST, RANGE_COUNT, RANGE_DETAIL };
enum { SRV_SAMPLES = 7, SRV_TAGS = 8, UAV_TAGS = 10 };
enum { TAG_COMPONENT, TAG_STRIDE };
enum { SAMPLER_COMPARISON = 1 };

#define FIRST_RESERVED_SPACE 0xfffffff0u

void weft_dxil_describe_range(dxil_range *range) {
    static const uint8_t shapes[] = {[DXIL_TEXTURE_1D] = WEFT_SHAPE_1D,
                                     [DXIL_TEXTURE_2D] = WEFT_SHAPE_2D,
                                     [DXIL_TEXTURE_2DMS] = WEFT_SHAPE_2DMS,
                                     [DXIL_TEXTURE_3D] = WEFT_SHAPE_3D,
                                     [DXIL_TEXTURE_CUBE] = WEFT_SHAPE_CUBE,
                                     [DXIL_TEXTURE_1D_ARRAY] = WEFT_SHAPE_1D_ARRAY,
                                     [DXIL_TEXTURE_2D_ARRAY] = WEFT_SHAPE_2D_ARRAY,
                                     [DXIL_TEXTURE_2DMS_ARRAY] = WEFT_SHAPE_2DMS_ARRAY,
                                     [DXIL_TEXTURE_CUBE_ARRAY] = WEFT_SHAPE_CUBE_ARRAY,
                                     [DXIL_TYPED_BUFFER] = WEFT_SHAPE_BUFFER,
                                     [DXIL_RAW_BUFFER] = WEFT_SHAPE_BUFFER,
                                     [DXIL_STRUCTURED_BUFFER] = WEFT_SHAPE_BUFFER,
                                     [DXIL_TBUFFER] = WEFT_SHAPE_BUFFER};
    weft_resource *resource = &range->resource;
    resource->size = (uint32_t)round_up(MIN(resource->size, WEFT_MAX_CONSTANT_BYTES), 16);
    if (resource->kind == WEFT_RESOURCE_CONSTANTS || resource->kind == WEFT_RESOURCE_SAMPLER)
        return;
    resource->shape = range->shape < COUNT_OF(shapes) ? shapes[range->shape] : WEFT_SHAPE_UNKNOWN;
    resource->type = dxil_component_type(range->component);
    if (resource->stride % 4) {
        range->narrow_stride = resource->stride;
        resource->stride = 0;
    }
    resource->is_raw = range->shape == DXIL_RAW_BUFFER || range->narrow_stride;
}

static void read_range(metadata node, weft_resource_kind kind, dxil_range *range) {
    uint32_t detail = md_number_at(node, RANGE_DETAIL);
    metadata tags = md_at(node, kind == WEFT_RESOURCE_UAV ? UAV_TAGS : SRV_TAGS);
    *range = (dxil_range){{.name = "",
                           .kind = kind,
                           .slot = md_number_at(node, RANGE_FIRST),
                           .space = md_number_at(node, RANGE_SPACE),
                           .count = md_number_at(node, RANGE_COUNT)}};
    if (kind == WEFT_RESOURCE_CONSTANTS) {
        range->shape = DXIL_CBUFFER;
        range->resource.size = detail;
    } else if (kind == WEFT_RESOURCE_SAMPLER) {
        range->shape = DXIL_SAMPLER;
        range->resource.is_comparison = detail == SAMPLER_COMPARISON;
    } else {
        range->shape = detail;
        range->component = md_number(md_tagged(tags, TAG_COMPONENT));
        range->resource.stride = md_number(md_tagged(tags, TAG_STRIDE));
        if (kind == WEFT_RESOURCE_TEXTURE)
            range->resource.samples = md_number_at(node, SRV_SAMPLES);
    }
    weft_dxil_describe_range(range);
}

weft_status weft_dxil_read_ranges(reflector *r, dxil_program *program,
                                  const dxil_module *described) {
    static const weft_resource_kind kinds[DXIL_RESOURCE_CLASSES] = {
        WEFT_RESOURCE_TEXTURE, WEFT_RESOURCE_UAV, WEFT_RESOURCE_CONSTANTS, WEFT_RESOURCE_SAMPLER};
    for (uint32_t class = 0; class < DXIL_RESOURCE_CLASSES; class ++) {
        metadata list = md_at(md_at(md_named(&program->module, "dx.resources"), 0), class);
        metadata named = md_at(md_at(md_named(described, "dx.resources"), 0), class);
        if (md_count(list) > MAX_BINDINGS - program->ranges.count)
            return weft_fail(r->error, WEFT_ERROR_LIMIT,
                             "the shader has more than the limit of %d resources", MAX_BINDINGS);
        for (uint32_t id = 0; id < md_count(list); id++) {
            dxil_range *range = ARRAY_PUSH(&r->shader->memory, program->ranges);
            if (!range)
                return weft_out_of_memory(r->shader->context, "the shader", r->error);
            read_range(md_at(list, id), kinds[class], range);
            if (md_number_at(md_at(list, id), RANGE_ID) != id || !range->resource.count ||
                range->resource.space >= FIRST_RESERVED_SPACE)
                return weft_fail(
                    r->error, WEFT_ERROR_MALFORMED,
                    "dx.resources has a range that is empty, out of order or in a reserved space");
            const char *name = md_text(md_at(md_at(named, id), RANGE_NAME));
            if (*name)
                WEFT_TRY(weft_sm4_copy_name(r, span_of(name), &range->resource.name));
        }
        program->class_starts[class + 1] = program->ranges.count;
    }
    return WEFT_OK;
}

weft_status weft_dxil_list_resources(reflector *r, const dxil_program *program) {
    for (uint32_t i = 0; i < program->ranges.count; i++)
        WEFT_TRY(weft_sm4_add_resource(r, &program->ranges.items[i].resource));
    return WEFT_OK;
}
