/* Finds the range that each new handle is in. */
#include <stdlib.h>

#include "shader/dxil/checker.h"

static int compare_ranges(const void *first, const void *second) {
    const dxil_range *x = first, *y = second;
    const uint32_t keys[][2] = {{x->resource.kind, y->resource.kind},
                                {x->resource.space, y->resource.space},
                                {x->resource.slot, y->resource.slot}};
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (keys[i][0] != keys[i][1])
            return keys[i][0] < keys[i][1] ? -1 : 1;
    return 0;
}

weft_status weft_dxil_sort_ranges(checker *c) {
    uint32_t count = c->program->ranges.count;
    c->sorted_ranges = weft_arena_alloc(&c->shader->memory, count, sizeof(dxil_range));
    if (!c->sorted_ranges)
        return weft_out_of_memory(c->shader->context, "the shader", c->error);
    for (uint32_t i = 0; i < count; i++) {
        c->sorted_ranges[i] = c->program->ranges.items[i];
        c->sorted_ranges[i].resource.count = i;
    }
    qsort(c->sorted_ranges, count, sizeof(dxil_range), compare_ranges);
    for (uint32_t i = 1; i < count; i++)
        if (!compare_ranges(&c->sorted_ranges[i - 1], &c->sorted_ranges[i]))
            return check_invalid(c, "two resources start at register %u of space %u",
                                 c->sorted_ranges[i].resource.slot,
                                 c->sorted_ranges[i].resource.space);
    return WEFT_OK;
}

/* A member of the constant struct that is operand `n`. */
static uint32_t field(const checker *c, uint32_t n, uint32_t member) {
    const dxil_value *value = checked_operand(c, n);
    return member < value->count ? (uint32_t)c->module->values.items[value->parts[member]].bits : 0;
}

static uint32_t range_by_id(const dxil_program *program, uint64_t class, uint64_t id) {
    if (class >= DXIL_RESOURCE_CLASSES)
        return DXIL_NONE;
    const uint32_t *starts = &program->class_starts[class];
    return id < starts[1] - starts[0] ? starts[0] + (uint32_t)id : DXIL_NONE;
}

static uint32_t range_by_binding(const checker *c) {
    enum { FIRST, SPACE = 2, CLASS };
    const dxil_program *program = c->program;
    uint32_t of_class = range_by_id(program, field(c, 1, CLASS), 0);
    if (of_class == DXIL_NONE)
        return DXIL_NONE;
    dxil_range key = program->ranges.items[of_class];
    key.resource.slot = field(c, 1, FIRST);
    key.resource.space = field(c, 1, SPACE);
    const dxil_range *found =
        bsearch(&key, c->sorted_ranges, program->class_starts[DXIL_RESOURCE_CLASSES], sizeof key,
                compare_ranges);
    return found ? found->resource.count : DXIL_NONE;
}

/* From the two words of dx.types.ResourceProperties. */
static dxil_range heap_view(uint32_t basics, uint32_t detail) {
    enum { IS_UAV = 1 << 12, IS_COMPARISON = 1 << 15, SAMPLES_SHIFT = 16 };
    dxil_range view = {{.name = "ResourceDescriptorHeap",
                        .kind = basics & IS_UAV ? WEFT_RESOURCE_UAV : WEFT_RESOURCE_TEXTURE},
                       .shape = basics & 0xff};
    if (view.shape == DXIL_SAMPLER) {
        view.resource = (weft_resource){"SamplerDescriptorHeap", WEFT_RESOURCE_SAMPLER,
                                        .is_comparison = basics & IS_COMPARISON};
    } else if (view.shape == DXIL_CBUFFER) {
        view.resource.kind = WEFT_RESOURCE_CONSTANTS;
        view.resource.size = detail;
    } else if (view.shape == DXIL_STRUCTURED_BUFFER) {
        view.resource.stride = detail;
    } else if (view.shape <= DXIL_TYPED_BUFFER) {
        view.component = detail & 0xff;
        view.resource.samples = detail >> SAMPLES_SHIFT & 0xff;
    }
    view.resource.space = WEFT_SPACE_HEAP;
    view.resource.count = WEFT_UNBOUNDED;
    weft_dxil_describe_range(&view);
    return view;
}

static bool is_same_view(const dxil_range *x, const dxil_range *y) {
    return x->shape == y->shape && x->component == y->component &&
           x->resource.kind == y->resource.kind && x->resource.stride == y->resource.stride &&
           x->resource.size == y->resource.size && x->narrow_stride == y->narrow_stride &&
           x->resource.is_comparison == y->resource.is_comparison;
}

static weft_status find_heap_view(checker *c, uint32_t *index) {
    dxil_program *program = c->program;
    dxil_range view = heap_view(field(c, 2, 0), field(c, 2, 1));
    uint32_t first = program->class_starts[DXIL_RESOURCE_CLASSES];
    for (*index = first; *index < program->ranges.count; ++*index)
        if (is_same_view(&program->ranges.items[*index], &view))
            return WEFT_OK;
    if (*index - first == DXIL_MAX_HEAP_VIEWS)
        return weft_fail(c->error, WEFT_ERROR_LIMIT,
                         "the shader takes more than the limit of %d types from descriptor heaps",
                         DXIL_MAX_HEAP_VIEWS);
    dxil_range *added = ARRAY_PUSH(&c->shader->memory, program->ranges);
    if (!added)
        return weft_out_of_memory(c->shader->context, "the shader", c->error);
    *added = view;
    return WEFT_OK;
}

static weft_status check_usable(const checker *c, const dxil_range *range) {
    enum { ACCELERATION_STRUCTURE = DXIL_TBUFFER + 1, LAST_FEEDBACK = DXIL_TBUFFER + 3 };
    uint32_t shape = range->shape;
    bool is_multisampled = shape == DXIL_TEXTURE_2DMS || shape == DXIL_TEXTURE_2DMS_ARRAY;
    if (shape >= ACCELERATION_STRUCTURE && shape <= LAST_FEEDBACK)
        return check_refuse(c,
                            shape == ACCELERATION_STRUCTURE ? "ray tracing" : "sampler feedback");
    if (range->resource.kind == WEFT_RESOURCE_UAV && is_multisampled)
        return check_refuse(c, "writable multisampled textures, of shader model 6.7");
    return WEFT_OK;
}

weft_status weft_dxil_check_new_handle(checker *c, dxil_op op) {
    uint32_t *origins = c->program->origins, origin = DXIL_UNTYPED_HEAP;
    if (op == DXOP_CREATE_HANDLE)
        origin = range_by_id(c->program, checked_operand(c, 1)->bits, checked_operand(c, 2)->bits);
    else if (op == DXOP_BINDING_HANDLE)
        origin = range_by_binding(c);
    else if (op == DXOP_ANNOTATE_HANDLE)
        origin = origins[c->instruction->operands[1]];
    if (op == DXOP_ANNOTATE_HANDLE && origin == DXIL_UNTYPED_HEAP)
        WEFT_TRY(find_heap_view(c, &origin));
    if (origin == DXIL_NONE)
        return check_invalid(c, "the shader declares no such resource");
    origins[c->instruction->result] = origin;
    return origin == DXIL_UNTYPED_HEAP ? WEFT_OK
                                       : check_usable(c, &c->program->ranges.items[origin]);
}
