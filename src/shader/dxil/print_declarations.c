/* The head of a listing: the profile, signatures, resources, constants and globals. */
#include "shader/dxil/program.h"
#include "shader/sm4/vocabulary.h"

void weft_dxil_print_range(byte_buffer *out, const dxil_range *range) {
    static const char *const prefixes[] = {"cb", "t", "s", "u"};
    const weft_resource *resource = &range->resource;
    bool is_heap = resource->space == WEFT_SPACE_HEAP;
    if (!is_heap)
        weft_buffer_print(out, resource->space ? "%s%u.space%u" : "%s%u", prefixes[resource->kind],
                          resource->slot, resource->space);
    if (*resource->name)
        weft_buffer_print(out, "%s%.64s", is_heap ? "" : " ", resource->name);
    if (resource->count > 1)
        weft_buffer_print(out, resource->count == WEFT_UNBOUNDED ? "[]" : "[%u]", resource->count);
}

static void print_resource(byte_buffer *out, const dxil_range *range) {
    const weft_resource *resource = &range->resource;
    weft_buffer_print(out, "resource ");
    weft_dxil_print_range(out, range);
    if (resource->size)
        weft_buffer_print(out, ", %u bytes", resource->size);
    else if (resource->stride)
        weft_buffer_print(out, ", structured, stride %u", resource->stride);
    else if (resource->is_raw || resource->is_comparison)
        weft_buffer_print(out, resource->is_raw ? ", raw" : ", comparison");
    else if (resource->shape)
        weft_buffer_print(out, ", %s", weft_sm4_shape_columns[resource->shape]);
    weft_buffer_print(out, "\n");
}

static void print_signature(byte_buffer *out, const char *heading,
                            const dxil_signature *signature) {
    for (uint32_t id = 0; id < signature->count; id++) {
        const dxil_element *element = &signature->items[id];
        weft_buffer_print(out, "%s %u: %s%u", heading, id, element->port.semantic,
                          md_number_at(element->semantic_indices, 0));
        if (element->rows > 1)
            weft_buffer_print(out, "[%u]", element->rows);
        if (element->first_row != DXIL_NONE)
            weft_buffer_print(out, ", register %u.%.*s", element->first_row, (int)element->columns,
                              &"xyzw"[element->first_column]);
        weft_buffer_print(out, element->port.stream ? ", stream %u\n" : "\n", element->port.stream);
    }
}

static void print_global(byte_buffer *out, const dxil_module *module, uint32_t index) {
    const dxil_value *global = &module->values.items[index];
    bool is_shared = global->type->address_space == DXIL_GROUP_SHARED;
    weft_buffer_print(out, "%s ",
                      is_shared             ? "groupshared"
                      : global->is_constant ? "constant"
                                            : "static");
    weft_dxil_print_type(out, global->type->element);
    weft_buffer_print(out, " @%u", index);
    if (global->index != DXIL_NONE && !is_shared) {
        weft_buffer_print(out, " = ");
        weft_dxil_print_value(out, module, global->index);
    }
    weft_buffer_print(out, " ; %s\n", global->name ? global->name : "");
}

void weft_dxil_print_declarations(const weft_shader *shader, byte_buffer *out) {
    const dxil_program *program = shader->dxil;
    const uint32_t *size = shader->info.group_size;
    weft_buffer_print(out, "%s\n", program->profile);
    if (shader->info.stage == WEFT_STAGE_COMPUTE)
        weft_buffer_print(out, "numthreads %u, %u, %u\n", size[0], size[1], size[2]);
    print_signature(out, "input", &program->signatures[SIGNATURE_INPUT]);
    print_signature(out, "output", &program->signatures[SIGNATURE_OUTPUT]);
    print_signature(out, "patch constant", &program->signatures[SIGNATURE_PATCH]);
    for (uint32_t i = 0; i < program->ranges.count; i++)
        print_resource(out, &program->ranges.items[i]);
    for (uint32_t i = 0; i < shader->constants.count; i++) {
        const weft_constant *constant = &shader->constants.items[i];
        weft_buffer_print(out, "variable %s %s", constant->type_name, constant->name);
        if (constant->elements)
            weft_buffer_print(out, "[%u]", constant->elements);
        weft_buffer_print(out, ", cb%u byte %u\n", constant->slot, constant->offset);
    }
    for (uint32_t i = 0; i < program->module.values.count; i++)
        if (program->module.values.items[i].kind == DXIL_GLOBAL)
            print_global(out, &program->module, i);
}
