/* Inputs and outputs: the signatures, completed from the declarations, become ports. */
#include <stdio.h>

#include "shader/sm4/vocabulary.h"

/* What the declarations say of one register of a signature. */
typedef struct declared_register {
    uint8_t mask;
    uint8_t names[4], interpolations[4], precisions[4]; /* for each component */
} declared_register;

/* Only outputs have more than one stream. */
enum { DECLARED_ROWS = SIGNATURE_OUTPUT + SM4_STREAMS };

typedef struct declarations {
    declared_register rows[DECLARED_ROWS][SM4_IO_REGISTERS]; /* by signature_kind + stream */
    uint8_t special[SM4_REGISTER_COUNT];                     /* masks */
} declarations;

static bool has_name(sm4_opcode opcode) {
    return strchr(weft_sm4_opcodes[opcode].layout, ':') != NULL;
}

/* The row that a register belongs to, or -1. `output` is the row of o# at this point. */
static int find_row(const weft_shader *shader, sm4_register type, int output) {
    switch (type) {
    case SM4_REG_OUTPUT_CONTROL_POINT:
        return shader->info.has_control_point_phase ? -1 : SIGNATURE_INPUT;
    case SM4_REG_INPUT:
    case SM4_REG_INPUT_CONTROL_POINT:
        return SIGNATURE_INPUT;
    case SM4_REG_PATCH_CONSTANT:
        return SIGNATURE_PATCH;
    case SM4_REG_OUTPUT:
        return output;
    default:
        return -1;
    }
}

static void note_declaration(const weft_shader *shader, declarations *all,
                             const sm4_instruction *instruction, int output) {
    bool is_pixel = shader->info.stage == WEFT_STAGE_PIXEL;
    const sm4_operand *operand = instruction->operands;
    int row = find_row(shader, (sm4_register)operand->type, output);
    all->special[operand->type] |= operand->mask;
    if (row < 0 || !operand->index_count)
        return;
    uint32_t index = operand->index[operand->index_count - 1].offset;
    uint32_t name = has_name(instruction->opcode) ? instruction->words[0] : 0;
    uint32_t mode = is_pixel && row == SIGNATURE_INPUT ? sm4_mode(instruction) : 0;
    for (uint32_t c = 0; c < 4 && index < SM4_IO_REGISTERS; c++) {
        declared_register *declared = &all->rows[row][index];
        if (!(operand->mask >> c & 1))
            continue;
        declared->mask |= 1 << c;
        declared->precisions[c] = operand->precision;
        if (name && name < SM4_NAME_COUNT)
            declared->names[c] = (uint8_t)name;
        if (mode <= WEFT_INTERPOLATION_NOPERSPECTIVE_SAMPLE)
            declared->interpolations[c] = (uint8_t)mode;
    }
}

static void note_declarations(weft_shader *shader, declarations *all) {
    int output = SIGNATURE_OUTPUT;
    for (uint32_t i = 0; i < shader->sm4->instructions.count; i++) {
        const sm4_instruction *instruction = &shader->sm4->instructions.items[i];
        sm4_opcode opcode = instruction->opcode;
        if (opcode == SM4_OP_HS_CONTROL_POINT_PHASE) {
            shader->info.has_control_point_phase = shader->info.stage == WEFT_STAGE_HULL;
            output = SIGNATURE_OUTPUT;
        } else if (opcode == SM4_OP_HS_FORK_PHASE || opcode == SM4_OP_HS_JOIN_PHASE)
            output = SIGNATURE_PATCH;
        else if (opcode == SM4_OP_DCL_STREAM)
            output = SIGNATURE_OUTPUT + (int)(instruction->operands->index[0].offset % SM4_STREAMS);
        else if (opcode >= SM4_OP_DCL_INPUT && opcode <= SM4_OP_DCL_OUTPUT_SIV)
            note_declaration(shader, all, instruction, output);
    }
}

/* A declaration names each tessellation factor; a signature has a kind and an index. */
static void set_system_value(sm4_element *element, uint32_t name) {
    static const uint8_t factors[SM4_NAME_COUNT - SM4_NAME_FIRST_TESS_FACTOR][2] = {
        {WEFT_SV_QUAD_EDGE_FACTOR, 0},     {WEFT_SV_QUAD_EDGE_FACTOR, 1},
        {WEFT_SV_QUAD_EDGE_FACTOR, 2},     {WEFT_SV_QUAD_EDGE_FACTOR, 3},
        {WEFT_SV_QUAD_INSIDE_FACTOR, 0},   {WEFT_SV_QUAD_INSIDE_FACTOR, 1},
        {WEFT_SV_TRIANGLE_EDGE_FACTOR, 0}, {WEFT_SV_TRIANGLE_EDGE_FACTOR, 1},
        {WEFT_SV_TRIANGLE_EDGE_FACTOR, 2}, {WEFT_SV_TRIANGLE_INSIDE_FACTOR, 0},
        {WEFT_SV_LINE_DETAIL_FACTOR, 1},   {WEFT_SV_LINE_DENSITY_FACTOR, 0}};
    element->system_value = name;
    if (name >= SM4_NAME_FIRST_TESS_FACTOR) {
        element->system_value = factors[name - SM4_NAME_FIRST_TESS_FACTOR][0];
        element->semantic_index = factors[name - SM4_NAME_FIRST_TESS_FACTOR][1];
    }
}

static bool is_semantic_taken(const sm4_signature *signature, const sm4_element *wanted) {
    for (uint32_t i = 0; i < signature->count; i++) {
        const sm4_element *other = &signature->items[i];
        if (other->semantic_index == wanted->semantic_index && other->stream == wanted->stream &&
            weft_span_is(span_of(other->semantic), wanted->semantic))
            return true;
    }
    return false;
}

/* Names an element after its system value; a plain one is TEXCOORD with its register's number,
 * so that stages without signatures meet register by register. */
static weft_status add_inferred(reflector *r, signature_kind kind, sm4_element *element) {
    const sm4_system_value *row = weft_sm4_find_system_value(element->system_value);
    element->semantic = row->semantic;
    element->component_type =
        element->precision ? component_type_at(element->precision) : row->component_type;
    if (row->value == WEFT_SV_NONE && kind != SIGNATURE_PATCH)
        r->shader->has_inferred_semantics[kind == SIGNATURE_OUTPUT] = true;
    if (row->value == WEFT_SV_NONE || row->value == WEFT_SV_TARGET)
        element->semantic_index = element->index;
    while (is_semantic_taken(&r->reflection->signatures[kind], element))
        element->semantic_index++;
    return weft_sm4_add_element(r, kind, element);
}

static uint8_t components_named(const declared_register *declared, uint32_t name) {
    uint8_t mask = 0;
    for (uint32_t c = 0; c < 4; c++)
        mask |= (declared->names[c] == name) << c;
    return mask;
}

/* One register of one signature. */
typedef struct signature_register {
    signature_kind kind;
    uint32_t stream, index;
    const declared_register *declared;
} signature_register;

static bool is_at(const sm4_element *element, const signature_register *at) {
    return element->index == at->index && element->stream == at->stream;
}

/* Gives the components in `missing` an element: the one before them if it is of their kind, as
 * when someone has widened a declaration, and else a new one. */
static weft_status add_missing_components(reflector *r, const signature_register *at,
                                          sm4_element *wanted, uint8_t missing) {
    sm4_signature *signature = &r->reflection->signatures[at->kind];
    uint32_t before = (missing & -missing) >> 1; /* the component before the first one */
    for (uint32_t i = 0; i < signature->count; i++) {
        sm4_element *element = &signature->items[i];
        if (is_at(element, at) && element->mask & before &&
            element->system_value == wanted->system_value) {
            element->mask |= missing;
            element->used |= missing & at->declared->mask;
            return WEFT_OK;
        }
    }
    wanted->mask = missing;
    wanted->used = missing & at->declared->mask;
    return add_inferred(r, at->kind, wanted);
}

/* Where a declaration and a signature disagree, the declaration wins. */
static void apply_declaration(sm4_element *element, const declared_register *declared,
                              bool is_target) {
    if (is_target)
        element->system_value = WEFT_SV_TARGET;
    for (uint32_t c = 0; c < 4; c++) {
        if (!((element->mask & declared->mask) >> c & 1))
            continue;
        element->is_declared = true;
        element->interpolation = (weft_interpolation)declared->interpolations[c];
        if (declared->names[c] && declared->names[c] < SM4_NAME_FIRST_TESS_FACTOR)
            element->system_value = declared->names[c];
    }
}

/* Gives the components that the register's elements have. */
static uint8_t apply_to_elements(reflector *r, const signature_register *at, bool is_target) {
    sm4_signature *signature = &r->reflection->signatures[at->kind];
    uint8_t covered = 0;
    for (uint32_t i = 0; i < signature->count; i++) {
        if (is_at(&signature->items[i], at)) {
            apply_declaration(&signature->items[i], at->declared, is_target);
            covered |= signature->items[i].mask;
        }
    }
    return covered;
}

/* From x up to the last component of `mask`, which is not empty. */
static uint8_t components_through(uint32_t mask) {
    uint32_t last = 31 - (uint32_t)__builtin_clz(mask);
    return (uint8_t)((2u << last) - 1);
}

static weft_status complete_register(reflector *r, const signature_register *at) {
    const declared_register *declared = at->declared;
    bool is_target = r->shader->info.stage == WEFT_STAGE_PIXEL && at->kind == SIGNATURE_OUTPUT;
    uint8_t covered = apply_to_elements(r, at, is_target);
    for (uint32_t c = 0; c < 4; c++) {
        if (!((declared->mask & ~covered) >> c & 1))
            continue;
        uint32_t name = declared->names[c];
        uint8_t missing = components_named(declared, name) & declared->mask;
        if (name == WEFT_SV_POSITION)
            missing |= components_named(declared, 0) & ~declared->mask;
        else if (name == WEFT_SV_NONE) /* It starts at x, even if only later components are used. */
            missing |= components_named(declared, 0) & components_through(missing);
        sm4_element wanted = {
            .index = at->index, .stream = at->stream, .precision = declared->precisions[c]};
        set_system_value(&wanted, name);
        if (is_target)
            wanted.system_value = WEFT_SV_TARGET;
        WEFT_TRY(add_missing_components(r, at, &wanted, missing & ~covered));
        covered = apply_to_elements(r, at, is_target);
    }
    return WEFT_OK;
}

static sm4_element *find_special(const sm4_signature *signature, uint32_t value) {
    for (uint32_t i = 0; i < signature->count; i++)
        if (signature->items[i].index == NO_REGISTER && signature->items[i].system_value == value)
            return &signature->items[i];
    return NULL;
}

/* Signatures list the outputs with registers of their own, and a geometry shader's vPrim. */
static weft_status complete_specials(reflector *r, const declarations *all) {
    for (size_t i = 0; i < SYSTEM_VALUE_ROWS; i++) {
        const sm4_system_value *row = &weft_sm4_system_values[i];
        bool is_input =
            row->input == SM4_REG_PRIMITIVE_ID && r->shader->info.stage == WEFT_STAGE_GEOMETRY;
        sm4_register type = is_input ? row->input : row->output;
        signature_kind kind = is_input ? SIGNATURE_INPUT : SIGNATURE_OUTPUT;
        sm4_element element = {
            .system_value = row->value, .index = NO_REGISTER, .mask = 1, .used = 1};
        if (type != SM4_REG_TEMP && all->special[type] &&
            !find_special(&r->reflection->signatures[kind], row->value))
            WEFT_TRY(add_inferred(r, kind, &element));
    }
    return WEFT_OK;
}

static weft_type port_type(uint32_t component_type) {
    return component_type == COMPONENT_UINT   ? WEFT_TYPE_UINT
           : component_type == COMPONENT_SINT ? WEFT_TYPE_SINT
                                              : WEFT_TYPE_FLOAT;
}

static weft_port port_of(const weft_shader *shader, const sm4_element *element, bool is_output) {
    uint32_t value = element->system_value;
    bool is_target = is_output && shader->info.stage == WEFT_STAGE_PIXEL;
    bool is_public = value <= WEFT_SV_LINE_DENSITY_FACTOR || (value == WEFT_SV_TARGET && is_target);
    weft_port port = {.semantic = element->semantic,
                      .semantic_index = element->semantic_index,
                      .mask = element->mask,
                      .is_used = element->is_declared,
                      .type = port_type(element->component_type),
                      .system_value = is_public ? (weft_system_value)value : WEFT_SV_NONE,
                      .interpolation = element->interpolation,
                      .stream = element->stream};
    if (port.system_value == WEFT_SV_TARGET)
        port.semantic_index = element->index;
    if (shader->info.stage == WEFT_STAGE_PIXEL && !is_output && port.is_used && !port.interpolation)
        port.interpolation =
            port.type == WEFT_TYPE_FLOAT ? WEFT_INTERPOLATION_LINEAR : WEFT_INTERPOLATION_CONSTANT;
    return port;
}

/* An element that fits no register, or that has only components which others took, is no port. */
static weft_status list_signature(reflector *r, sm4_port_map *map, signature_kind kind) {
    const weft_shader *shader = r->shader;
    const sm4_signature *signature = &r->reflection->signatures[kind];
    bool is_output = is_written(shader->info.stage, kind);
    uint32_t streams = is_output && shader->info.stage == WEFT_STAGE_GEOMETRY ? SM4_STREAMS : 1;
    uint32_t registers =
        is_output && shader->info.stage == WEFT_STAGE_PIXEL ? SM4_PIXEL_TARGETS : SM4_IO_REGISTERS;
    for (uint32_t i = 0; i < signature->count; i++) {
        const sm4_element *element = &signature->items[i];
        if (element->index >= registers || element->stream >= streams)
            continue;
        weft_port port = port_of(shader, element, is_output);
        port.is_patch_constant = kind == SIGNATURE_PATCH;
        port.is_used |= shader->info.stage == WEFT_STAGE_HULL && !port.is_patch_constant &&
                        !shader->info.has_control_point_phase; /* It passes through. */
        uint8_t *owners = port.is_patch_constant ? map->patch_constants[element->index]
                          : is_output            ? map->outputs[element->stream][element->index]
                                                 : map->inputs[element->index];
        for (uint32_t c = 0; c < 4; c++) {
            if (owners[c] != SM4_NO_PORT)
                port.mask &= ~(1u << c);
            else if (port.mask >> c & 1)
                owners[c] = (uint8_t)(is_output ? shader->outputs.count : shader->inputs.count);
        }
        if (!port.mask)
            continue;
        char name[16];
        snprintf(name, sizeof name, "%s%u",
                 is_output                ? "o"
                 : port.is_patch_constant ? "vpc"
                                          : "v",
                 element->index);
        WEFT_TRY(weft_sm4_copy_name(r, span_of(name), &port.register_name));
        WEFT_TRY(weft_sm4_add_port(r, is_output, &port));
    }
    return WEFT_OK;
}

static weft_status list_specials(reflector *r, const declarations *all, sm4_port_map *map,
                                 bool is_output) {
    enum { X = 0x1, XYZ = 0x7 }; /* The vectors among these registers are IDs and vDomain. */
    const weft_shader *shader = r->shader;
    for (size_t i = 0; i < SYSTEM_VALUE_ROWS; i++) {
        const sm4_system_value *row = &weft_sm4_system_values[i];
        sm4_register type = is_output ? row->output : row->input;
        if (type == SM4_REG_TEMP || !all->special[type])
            continue;
        const weft_port port = {.semantic = row->semantic,
                                .register_name = weft_sm4_registers[type].name,
                                .mask = weft_sm4_registers[type].components == 4 ? XYZ : X,
                                .is_used = true,
                                .type = port_type(row->component_type),
                                .system_value = (weft_system_value)row->value};
        map->special[type] = (uint8_t)(is_output ? shader->outputs.count : shader->inputs.count);
        WEFT_TRY(weft_sm4_add_port(r, is_output, &port));
    }
    return WEFT_OK;
}

weft_status weft_sm4_list_ports(reflector *r, sm4_program *program) {
    declarations all = {0};
    note_declarations(r->shader, &all);
    for (uint32_t row = 0; row < DECLARED_ROWS; row++) {
        signature_kind kind = (signature_kind)MIN(row, SIGNATURE_OUTPUT);
        for (uint32_t index = 0; index < SM4_IO_REGISTERS; index++)
            WEFT_TRY(complete_register(
                r, &(signature_register){kind, row - kind, index, &all.rows[row][index]}));
    }
    WEFT_TRY(complete_specials(r, &all));
    memset(&program->ports, SM4_NO_PORT, sizeof program->ports);
    program->ports.has_output_control_points = r->shader->info.has_control_point_phase;
    for (int is_output = 0; is_output < 2; is_output++) {
        WEFT_TRY(
            list_signature(r, &program->ports, is_output ? SIGNATURE_OUTPUT : SIGNATURE_INPUT));
        WEFT_TRY(list_specials(r, &all, &program->ports, is_output));
    }
    bool has_patches = 1 << r->shader->info.stage & (SM4_HS | SM4_DS);
    return has_patches ? list_signature(r, &program->ports, SIGNATURE_PATCH) : WEFT_OK;
}
