/* The signatures in the metadata, and the ports that they and the operations come to. */
#include <stdio.h>

#include "base/memory.h"
#include "shader/dxil/program.h"
#include "shader/sm4/vocabulary.h"

enum {
    ELEMENT_ID,
    ELEMENT_NAME,
    ELEMENT_COMPONENT,
    ELEMENT_KIND,
    ELEMENT_INDICES,
    ELEMENT_INTERPOLATION,
    ELEMENT_ROWS,
    ELEMENT_COLUMNS,
    ELEMENT_FIRST_ROW,
    ELEMENT_FIRST_COLUMN,
    ELEMENT_TAGS
};

enum { TAG_STREAM = 0, KIND_EDGE_FACTOR = 25, KIND_INSIDE_FACTOR };

static const signature_kind signature_order[] = {SIGNATURE_INPUT, SIGNATURE_OUTPUT,
                                                 SIGNATURE_PATCH};

/* By DXIL's SemanticKind. */
static const uint8_t system_values[] = {
    [1] = WEFT_SV_VERTEX_ID,
    [2] = WEFT_SV_INSTANCE_ID,
    [3] = WEFT_SV_POSITION,
    [4] = WEFT_SV_RENDER_TARGET_ARRAY_INDEX,
    [5] = WEFT_SV_VIEWPORT_ARRAY_INDEX,
    [6] = WEFT_SV_CLIP_DISTANCE,
    [7] = WEFT_SV_CULL_DISTANCE,
    [10] = WEFT_SV_PRIMITIVE_ID,
    [12] = WEFT_SV_SAMPLE_INDEX,
    [13] = WEFT_SV_IS_FRONT_FACE,
    [14] = WEFT_SV_COVERAGE,
    [15] = WEFT_SV_INNER_COVERAGE,
    [16] = WEFT_SV_TARGET,
    [17] = WEFT_SV_DEPTH,
    [18] = WEFT_SV_DEPTH_LESS_EQUAL,
    [19] = WEFT_SV_DEPTH_GREATER_EQUAL,
    [20] = WEFT_SV_STENCIL_REF,
};

/* The name of the register of its own that a system value has in DXBC; NULL if it has none. */
static const char *own_register(weft_system_value value, bool is_output) {
    const sm4_system_value *row = weft_sm4_find_system_value(value);
    sm4_register type = is_output ? row->output : row->input;
    return type == SM4_REG_TEMP ? NULL : weft_sm4_registers[type].name;
}

/* An isoline's second factor is its detail, which list_element sees to. */
static weft_system_value system_value_of(const weft_shader *shader, signature_kind kind,
                                         uint32_t semantic_kind) {
    weft_domain domain = shader->info.domain;
    if (kind != SIGNATURE_PATCH)
        return semantic_kind < COUNT_OF(system_values) ? system_values[semantic_kind]
                                                       : WEFT_SV_NONE;
    if (semantic_kind == KIND_EDGE_FACTOR)
        return domain == WEFT_DOMAIN_QUAD       ? WEFT_SV_QUAD_EDGE_FACTOR
               : domain == WEFT_DOMAIN_TRIANGLE ? WEFT_SV_TRIANGLE_EDGE_FACTOR
                                                : WEFT_SV_LINE_DENSITY_FACTOR;
    if (semantic_kind == KIND_INSIDE_FACTOR && domain != WEFT_DOMAIN_ISOLINE)
        return domain == WEFT_DOMAIN_QUAD ? WEFT_SV_QUAD_INSIDE_FACTOR
                                          : WEFT_SV_TRIANGLE_INSIDE_FACTOR;
    return WEFT_SV_NONE;
}

static bool fits(const weft_shader *shader, signature_kind kind, const dxil_element *element) {
    const weft_port *port = &element->port;
    bool is_output = kind == SIGNATURE_OUTPUT;
    bool is_target = is_output && shader->info.stage == WEFT_STAGE_PIXEL;
    uint32_t streams = is_output && shader->info.stage == WEFT_STAGE_GEOMETRY ? SM4_STREAMS : 1;
    uint32_t registers = is_target ? SM4_PIXEL_TARGETS : SM4_IO_REGISTERS;
    if (port->stream >= streams || port->interpolation > WEFT_INTERPOLATION_NOPERSPECTIVE_SAMPLE ||
        (port->system_value >= WEFT_SV_TARGET && shader->info.stage != WEFT_STAGE_PIXEL))
        return false;
    if (element->first_row == DXIL_NONE)
        return element->rows == 1 && element->columns - 1 < 4 &&
               port->system_value != WEFT_SV_TARGET;
    return (port->system_value == WEFT_SV_TARGET) == is_target && element->first_row < registers &&
           element->rows - 1 < registers - element->first_row && element->first_column < 4 &&
           element->columns - 1 < 4 - element->first_column;
}

static weft_status read_element(reflector *r, signature_kind kind, metadata node,
                                dxil_element *element) {
    uint32_t semantic_kind = md_number_at(node, ELEMENT_KIND);
    uint32_t first_row = md_number_at(node, ELEMENT_FIRST_ROW);
    *element = (dxil_element){
        .port = {.type = dxil_component_type(md_number_at(node, ELEMENT_COMPONENT)),
                 .system_value = system_value_of(r->shader, kind, semantic_kind),
                 .is_patch_constant = kind == SIGNATURE_PATCH,
                 .interpolation = md_number_at(node, ELEMENT_INTERPOLATION),
                 .stream = md_number(md_tagged(md_at(node, ELEMENT_TAGS), TAG_STREAM))},
        .semantic_indices = md_at(node, ELEMENT_INDICES),
        .rows = md_number_at(node, ELEMENT_ROWS),
        .columns = md_number_at(node, ELEMENT_COLUMNS),
        .first_row = first_row,
        .first_column = first_row == DXIL_NONE ? 0 : md_number_at(node, ELEMENT_FIRST_COLUMN)};
    weft_port *port = &element->port;
    WEFT_TRY(weft_sm4_copy_name(r, span_of(md_text(md_at(node, ELEMENT_NAME))), &port->semantic));
    if (!fits(r->shader, kind, element))
        return weft_fail(r->error, WEFT_ERROR_MALFORMED,
                         "the signature's %s does not fit the registers of a %s shader",
                         port->semantic, r->shader->info.profile);
    port->mask = ((1u << element->columns) - 1) << element->first_column;
    if (r->shader->info.stage != WEFT_STAGE_PIXEL || kind != SIGNATURE_INPUT)
        port->interpolation = WEFT_INTERPOLATION_UNDEFINED;
    else if (port->type != WEFT_TYPE_FLOAT || !port->interpolation)
        port->interpolation =
            port->type == WEFT_TYPE_FLOAT ? WEFT_INTERPOLATION_LINEAR : WEFT_INTERPOLATION_CONSTANT;
    return WEFT_OK;
}

/* Marks the components that an element takes. False if another has any of them. */
static bool claim_registers(uint8_t taken[SM4_IO_REGISTERS], const dxil_element *element) {
    bool is_free = true;
    for (uint32_t row = 0; row < element->rows && element->first_row != DXIL_NONE; row++) {
        is_free &= !(taken[element->first_row + row] & element->port.mask);
        taken[element->first_row + row] |= element->port.mask;
    }
    return is_free;
}

static weft_status read_signature(reflector *r, signature_kind kind, metadata list,
                                  dxil_signature *signature) {
    uint8_t taken[SM4_STREAMS][SM4_IO_REGISTERS] = {0};
    if (md_count(list) > MAX_SIGNATURE_ELEMENTS)
        return weft_fail(r->error, WEFT_ERROR_LIMIT,
                         "a signature has more than the limit of %d elements",
                         MAX_SIGNATURE_ELEMENTS);
    for (uint32_t id = 0; id < md_count(list); id++) {
        dxil_element *element = ARRAY_PUSH(&r->shader->memory, *signature);
        if (!element)
            return weft_out_of_memory(r->shader->context, "the shader", r->error);
        WEFT_TRY(read_element(r, kind, md_at(list, id), element));
        if (md_number_at(md_at(list, id), ELEMENT_ID) != id ||
            !claim_registers(taken[element->port.stream], element))
            return weft_fail(r->error, WEFT_ERROR_MALFORMED,
                             "the signature's %s has the ID or the register of another element",
                             element->port.semantic);
    }
    return WEFT_OK;
}

weft_status weft_dxil_read_signatures(reflector *r, dxil_program *program, metadata signatures) {
    weft_stage stage = r->shader->info.stage;
    bool has_patch = stage == WEFT_STAGE_HULL || stage == WEFT_STAGE_DOMAIN;
    for (uint32_t i = 0; i < 2u + has_patch && stage != WEFT_STAGE_COMPUTE; i++)
        WEFT_TRY(read_signature(r, signature_order[i], md_at(signatures, i),
                                &program->signatures[signature_order[i]]));
    return WEFT_OK;
}

static weft_status list_element(reflector *r, dxil_element *element, bool is_output) {
    element->first_port = is_output ? r->shader->outputs.count : r->shader->inputs.count;
    for (uint32_t row = 0; row < element->rows; row++) {
        weft_port port = element->port;
        char name[16];
        snprintf(name, sizeof name, "%s%u",
                 is_output                ? "o"
                 : port.is_patch_constant ? "vpc"
                                          : "v",
                 element->first_row + row);
        port.semantic_index = port.system_value == WEFT_SV_TARGET
                                  ? element->first_row + row
                                  : md_number_at(element->semantic_indices, row);
        if (port.system_value == WEFT_SV_LINE_DENSITY_FACTOR && port.semantic_index)
            port.system_value = WEFT_SV_LINE_DETAIL_FACTOR;
        if (element->first_row != DXIL_NONE)
            WEFT_TRY(weft_sm4_copy_name(r, span_of(name), &port.register_name));
        else if (!(port.register_name = own_register(port.system_value, is_output)))
            port.register_name = port.semantic;
        WEFT_TRY(weft_sm4_add_port(r, is_output, &port));
    }
    return WEFT_OK;
}

/* A system value that an operation reads need not be in the signature. */
static weft_status use_system_value(reflector *r, weft_system_value value) {
    for (uint32_t i = 0; i < r->shader->inputs.count; i++) {
        if (r->shader->inputs.items[i].system_value == value) {
            r->shader->inputs.items[i].is_used = true;
            return WEFT_OK;
        }
    }
    const sm4_system_value *row = weft_sm4_find_system_value(value);
    const char *name = own_register(value, false);
    const weft_port port = {.semantic = row->semantic,
                            .register_name = name ? name : row->semantic,
                            .mask = name && weft_sm4_registers[row->input].components == 4 ? 7 : 1,
                            .is_used = true,
                            .type =
                                value == WEFT_SV_DOMAIN_LOCATION ? WEFT_TYPE_FLOAT : WEFT_TYPE_UINT,
                            .system_value = value};
    return weft_sm4_add_port(r, false, &port);
}

weft_status weft_dxil_list_ports(reflector *r, dxil_program *program) {
    for (uint32_t i = 0; i < SIGNATURE_KINDS; i++) {
        signature_kind kind = signature_order[i];
        const dxil_signature *signature = &program->signatures[kind];
        for (uint32_t id = 0; id < signature->count; id++) {
            weft_port *port = &signature->items[id].port;
            /* Whether or not they are read, these make a pixel shader run for each sample. */
            port->is_used |= port->system_value == WEFT_SV_SAMPLE_INDEX ||
                             port->interpolation >= WEFT_INTERPOLATION_LINEAR_SAMPLE;
            WEFT_TRY(
                list_element(r, &signature->items[id], is_written(r->shader->info.stage, kind)));
        }
    }
    for (dxil_op op = 0; op < COUNT_OF(program->uses); op++)
        if (program->uses[op] && weft_dxil_system_value(op))
            WEFT_TRY(use_system_value(r, weft_dxil_system_value(op)));
    return WEFT_OK;
}
