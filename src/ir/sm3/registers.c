/* Reading and writing registers: addressing, swizzles, modifiers, masks and predicates. */
#include <stdio.h>

#include "ir/program.h"
#include "ir/sm3/machine.h"

static ir_variable variable_of(const sm3_machine *m, sm3_file file, uint32_t index, uint32_t c) {
    return m->registers[file] + 4 * index + c;
}

static bool is_variable(const sm3_machine *m, sm3_file file) {
    return weft_sm3_files[file].flags & SM3_WRITABLE ||
           (file == SM3_T && sm3_is(m->program, PS_STAGED));
}

static ir_vector select_vector(ir_builder *b, ir_value mask, ir_vector set, ir_vector clear) {
    for (uint32_t c = 0; c < 4; c++)
        set.c[c] = ir_op3(b, IR_SELECT, mask, set.c[c], clear.c[c]);
    return set;
}

static ir_vector literal_vector(ir_builder *b, const weft_vec4 *literal) {
    ir_vector result;
    for (uint32_t c = 0; c < 4; c++)
        result.c[c] = ir_bits(b, literal->u[c]);
    return result;
}

static ir_vector load_table(ir_builder *b, uint32_t slot, ir_value index) {
    ir_vector result;
    weft_ir_call(b,
                 &(ir_call){.service = IR_SERVICE_TABLE_LOAD, .slot = slot, .arguments = {index}},
                 result.c);
    return result;
}

static void note_definition(sm3_machine *m, const sm3_instruction *instruction) {
    uint32_t slot, index = instruction->destination.index;
    sm3_constant_slot(instruction->destination.file, &slot);
    if (slot == WEFT_SLOT_FLOATS && !m->definitions[slot][index]) {
        sm3_defined_floats *defined = &m->defined;
        if (defined->count < SM3_FEW_DEFINITIONS)
            defined->few[defined->count] = index;
        defined->count++;
        defined->end = MAX(defined->end, index + 1);
    }
    m->definitions[slot][index] = &instruction->literal;
}

/* The host gives what Direct3D 10 would, but vPos is whole (N4) and vFace is 1 or -1 (N5). */
static ir_value convert_input(sm3_machine *m, sm3_file file, uint32_t c, ir_value value) {
    ir_builder *b = m->b;
    if (file == SM3_VPOS && c < 2)
        return ir_op2(b, IR_FSUB, value, ir_float(b, 0.5f));
    if (file == SM3_VFACE)
        return ir_op3(b, IR_SELECT, weft_ir_nonzero(b, value), ir_float(b, 1), ir_float(b, -1));
    return file == SM3_V && sm3_is(m->program, PS_1) ? weft_ir_saturate(b, value) : value;
}

static void prepare_input(sm3_machine *m, uint32_t port) {
    const shader_host *host = m->common->host;
    const sm3_operand *operand = &m->program->input_registers[port];
    ir_vector *input = &m->inputs[operand->file][operand->index];
    for (uint32_t c = 0; c < 4; c++)
        if (m->common->shader->inputs.items[port].mask >> c & 1)
            input->c[c] =
                convert_input(m, operand->file, c, host->input(host->user, m->b, port, 0, c));
    if (sm3_is_scalar_file(operand->file))
        *input = ir_splat(input->c[0]);
}

void weft_sm3_prepare_registers(sm3_machine *m) {
    for (uint32_t file = 0; file < SM3_FILE_COUNT; file++)
        if (is_variable(m, file))
            m->registers[file] = weft_ir_variables(m->b, 4 * weft_sm3_files[file].count);
    for (uint32_t c = 0; c < 4; c++) /* What is not written of oD0 is 1, as on Windows. */
        ir_set(m->b, variable_of(m, SM3_OD, 0, c), ir_float(m->b, 1));
    for (uint32_t i = 0; i < m->program->instructions.count; i++)
        if (sm3_literal_count(m->program->instructions.items[i].op))
            note_definition(m, &m->program->instructions.items[i]);
    for (uint32_t port = 0; port < m->common->shader->inputs.count; port++)
        prepare_input(m, port);
    if (m->program->preshader)
        weft_sm3_run_preshader(m);
}

void weft_sm3_deliver_outputs(sm3_machine *m) {
    for (uint32_t port = 0; port < m->common->shader->outputs.count; port++) {
        const sm3_operand *operand = &m->program->output_registers[port];
        for (uint32_t c = 0; c < 4; c++) {
            ir_value value = ir_get(m->b, variable_of(m, operand->file, operand->index, c));
            ir_set(m->b, m->common->outputs + 4 * port + c,
                   operand->file == SM3_OD ? weft_ir_saturate(m->b, value) : value);
        }
    }
}

static ir_value address_of(sm3_machine *m, const sm3_operand *operand) {
    uint32_t c = sm3_swizzle_component(operand->address_swizzle, 0);
    ir_value offset = operand->address_file == SM3_AL ? m->loop_counter
                                                      : ir_get(m->b, variable_of(m, SM3_A, 0, c));
    return ir_op2(m->b, IR_IADD, offset, ir_bits(m->b, operand->index));
}

static ir_value is_index(ir_builder *b, ir_value address, uint32_t index) {
    return ir_op2(b, IR_IEQ, address, ir_bits(b, index));
}

static void make_definition_tables(sm3_machine *m) {
    sm3_defined_floats *defined = &m->defined;
    weft_vec4 *values = weft_ir_allocate(m->b, defined->end, 2 * sizeof *values);
    if (!values)
        return;
    weft_vec4 *flags = values + defined->end;
    for (uint32_t i = 0; i < defined->end; i++)
        if (m->definitions[WEFT_SLOT_FLOATS][i]) {
            values[i] = *m->definitions[WEFT_SLOT_FLOATS][i];
            flags[i].u[0] = UINT32_MAX;
        }
    defined->values = weft_ir_table(m->b, values, defined->end);
    defined->flags = weft_ir_table(m->b, flags, defined->end);
    defined->has_tables = true;
}

/* def wins over what is bound, at a relative address too. */
static ir_vector read_relative_constant(sm3_machine *m, ir_value address) {
    ir_builder *b = m->b;
    const sm3_defined_floats *defined = &m->defined;
    ir_vector result;
    weft_ir_call(b,
                 &(ir_call){IR_SERVICE_BUFFER_LOAD, .range = ir_one_slot(0, WEFT_SLOT_FLOATS),
                            .arguments = {address}},
                 result.c);
    weft_sm3_select_computed(m, address, &result);
    if (defined->count <= SM3_FEW_DEFINITIONS) {
        for (uint32_t i = 0; i < defined->count; i++) {
            ir_vector literal =
                literal_vector(b, m->definitions[WEFT_SLOT_FLOATS][defined->few[i]]);
            result = select_vector(b, is_index(b, address, defined->few[i]), literal, result);
        }
        return result;
    }
    if (!defined->has_tables)
        make_definition_tables(m);
    ir_value is_defined = load_table(b, defined->flags, address).c[0];
    return select_vector(b, is_defined, load_table(b, defined->values, address), result);
}

static ir_vector read_constant(sm3_machine *m, uint32_t slot, uint32_t index) {
    ir_builder *b = m->b;
    ir_vector result;
    const weft_vec4 *literal = m->definitions[slot][index];
    for (uint32_t c = 0; c < 4; c++) {
        result.c[c] =
            literal ? ir_bits(b, literal->u[c]) : weft_sm3_computed_constant(m, slot, index, c);
        if (result.c[c] == IR_NONE)
            result.c[c] = ir_buffer(b, slot, 4 * index + c);
        if (sm3_is(m->program, PS_1))
            result.c[c] =
                weft_ir_min(b, weft_ir_max(b, result.c[c], ir_float(b, -1)), ir_float(b, 1));
    }
    return slot == WEFT_SLOT_BOOLEANS ? ir_splat(weft_ir_nonzero(b, result.c[0])) : result;
}

ir_vector weft_sm3_read_input(sm3_machine *m, sm3_file file, uint32_t index) {
    ir_vector result = m->inputs[file][index];
    for (uint32_t c = 0; c < 4; c++)
        if (result.c[c] == IR_NONE)
            result.c[c] = ir_float(m->b, c == 3);
    return result;
}

static ir_vector read_relative_input(sm3_machine *m, ir_value address) {
    ir_vector result = ir_splat(ir_bits(m->b, 0));
    for (uint32_t index = 0; index < SM3_MAX_PORT_REGISTERS; index++) {
        const ir_value *given = m->inputs[SM3_V][index].c;
        if (given[0] || given[1] || given[2] || given[3])
            result = select_vector(m->b, is_index(m->b, address, index),
                                   weft_sm3_read_input(m, SM3_V, index), result);
    }
    return result;
}

static ir_vector read_register(sm3_machine *m, const sm3_operand *source) {
    uint32_t slot;
    if (source->is_relative)
        return source->file == SM3_C ? read_relative_constant(m, address_of(m, source))
                                     : read_relative_input(m, address_of(m, source));
    if (sm3_constant_slot(source->file, &slot))
        return read_constant(m, slot, source->index);
    if (!is_variable(m, source->file))
        return weft_sm3_read_input(m, source->file, source->index);
    ir_vector result;
    for (uint32_t c = 0; c < 4; c++)
        result.c[c] = ir_get(m->b, variable_of(m, source->file, source->index, c));
    return result;
}

/* Leaves the minus sign, and the projections, to its caller. */
static ir_value modify(ir_builder *b, sm3_modifier modifier, ir_value x) {
    switch (modifier) {
    case SM3_BIAS:
    case SM3_NEGATE_BIAS:
        return ir_op2(b, IR_FSUB, x, ir_float(b, 0.5f));
    case SM3_BX2:
    case SM3_NEGATE_BX2:
        return ir_op3(b, IR_FMA, x, ir_float(b, 2), ir_float(b, -1));
    case SM3_COMPLEMENT:
        return ir_op2(b, IR_FSUB, ir_float(b, 1), x);
    case SM3_X2:
    case SM3_NEGATE_X2:
        return ir_op2(b, IR_FADD, x, x);
    case SM3_ABS:
    case SM3_NEGATE_ABS:
        return weft_ir_abs(b, x);
    case SM3_NOT:
        return weft_ir_not(b, x);
    default:
        return x;
    }
}

ir_vector weft_sm3_read(sm3_machine *m, const sm3_operand *source) {
    ir_vector stored = read_register(m, source), result;
    bool is_negated = weft_sm3_modifiers[source->modifier].prefix[0] == '-';
    for (uint32_t c = 0; c < 4; c++) {
        ir_value value =
            modify(m->b, source->modifier, stored.c[sm3_swizzle_component(source->swizzle, c)]);
        result.c[c] = is_negated ? weft_ir_negate(m->b, value) : value;
    }
    if (source->modifier == SM3_DZ || source->modifier == SM3_DW)
        for (uint32_t c = 0; c < 2; c++)
            result.c[c] =
                weft_sm3_project(m->b, result.c[c], result.c[source->modifier == SM3_DZ ? 2 : 3]);
    return result;
}

static ir_value finish_result(ir_builder *b, const sm3_instruction *instruction, ir_value value) {
    sm3_file file = instruction->destination.file;
    if (instruction->shift) { /* A power of two, in four signed bits: _x2 is 1, and _d2 is 15. */
        float scale = instruction->shift < 8 ? (float)(1 << instruction->shift)
                                             : 1.0f / (float)(1 << (16 - instruction->shift));
        value = ir_op2(b, IR_FMUL, value, ir_float(b, scale));
    }
    if (instruction->result_modifiers & SM3_SATURATE && file != SM3_P)
        value = weft_ir_saturate(b, value);
    if (file == SM3_A) /* mova rounds, and model 1's mov rounds down. */
        value = weft_ir_float_to_int(
            b, ir_op1(b, instruction->op == SM3_OP_MOVA ? IR_ROUND : IR_FLOOR, value));
    return value;
}

/* Gives what the variable then holds. `mask` may be IR_NONE for every lane. */
static ir_value store(ir_builder *b, ir_variable variable, ir_value mask, ir_value value) {
    if (mask)
        value = ir_op3(b, IR_SELECT, mask, value, ir_get(b, variable));
    ir_set(b, variable, value);
    return value;
}

static void store_relative(sm3_machine *m, const sm3_operand *operand, uint32_t c, ir_value mask,
                           ir_value value) {
    ir_value address = address_of(m, operand);
    for (uint32_t index = 0; index < weft_sm3_register_count(m->program->profile, SM3_O); index++) {
        ir_value is_chosen = is_index(m->b, address, index);
        store(m->b, variable_of(m, SM3_O, index, c),
              mask ? ir_op2(m->b, IR_AND, mask, is_chosen) : is_chosen, value);
    }
}

static void report_write(sm3_machine *m, const sm3_operand *operand, const ir_vector *values) {
    const lowering_observer *observer = m->common->host->observer;
    if (!observer || !observer->wrote)
        return;
    char name[SM3_NAME_SIZE], full_name[2 * SM3_NAME_SIZE];
    const char *address = !operand->is_relative             ? ""
                          : operand->address_file == SM3_AL ? "[aL]"
                                                            : "[a0]";
    snprintf(full_name, sizeof full_name, "%s%s", weft_sm3_register_name(operand, name), address);
    weft_type type = operand->file == SM3_A   ? WEFT_TYPE_SINT
                     : operand->file == SM3_P ? WEFT_TYPE_UINT
                                              : WEFT_TYPE_FLOAT;
    observer->wrote(observer->user, m->b, full_name, type, values->c);
}

void weft_sm3_write(sm3_machine *m, const sm3_instruction *instruction, ir_vector result) {
    const sm3_operand *operand = &instruction->destination;
    ir_vector allowed = {0}, written = {0};
    if (instruction->is_predicated)
        allowed = weft_sm3_read(m, &instruction->predicate);
    uint32_t mask = operand->mask;
    if (sm3_is_scalar_file(operand->file)) {
        result.c[0] = result.c[__builtin_ctz(mask)];
        mask = 1;
    }
    for (uint32_t c = 0; c < 4; c++) {
        if (!(mask >> c & 1) || result.c[c] == IR_NONE)
            continue;
        written.c[c] = finish_result(m->b, instruction, result.c[c]);
        if (operand->is_relative)
            store_relative(m, operand, c, allowed.c[c], written.c[c]);
        else
            written.c[c] = store(m->b, variable_of(m, operand->file, operand->index, c),
                                 allowed.c[c], written.c[c]);
    }
    report_write(m, operand, &written);
}
