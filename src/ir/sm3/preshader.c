/* Lowering a preshader. It reads only constants, so scheduling makes it run once for each draw. */
#include "shader/sm3/preshader.h"

#include "ir/dxil/trigonometry.h"
#include "ir/program.h"
#include "ir/sm3/machine.h"

typedef struct preshader_machine {
    ir_builder *b;
    const sm3_preshader *preshader;
    ir_value *written[PRESHADER_FILE_COUNT]; /* IR_NONE until it is */
    uint32_t literal_table;
    bool has_literal_table;
} preshader_machine;

static ir_value read_component(preshader_machine *p, uint32_t file, uint32_t at) {
    if (file == PRESHADER_LITERALS)
        return ir_bits(p->b, p->preshader->literals.items[at]);
    if (file == PRESHADER_INPUTS)
        return ir_buffer(p->b, WEFT_SLOT_FLOATS, 4 * p->preshader->first_input + at);
    return p->written[file][at] ? p->written[file][at] : ir_bits(p->b, 0);
}

static ir_value nearest_integer(ir_builder *b, ir_value x) {
    return weft_ir_float_to_int(b, ir_op1(b, IR_ROUND, x));
}

static uint32_t literal_table(preshader_machine *p) {
    uint32_t registers = p->preshader->literals.count / 4;
    if (!p->has_literal_table)
        p->literal_table =
            weft_ir_table(p->b, (const weft_vec4 *)p->preshader->literals.items, registers);
    p->has_literal_table = true;
    return p->literal_table;
}

static ir_value read_source(preshader_machine *p, const preshader_operand *source, uint32_t c) {
    uint32_t at = source->first + (source->is_scalar ? 0 : c);
    if (!source->index_file)
        return read_component(p, source->file, at);
    bool is_input = source->file == PRESHADER_INPUTS;
    ir_value index = nearest_integer(p->b, read_component(p, source->index_file, source->index));
    ir_value address = ir_op2(p->b, IR_IADD, index,
                              ir_bits(p->b, at / 4 + (is_input ? p->preshader->first_input : 0)));
    ir_call call = {IR_SERVICE_BUFFER_LOAD, .range = ir_one_slot(0, WEFT_SLOT_FLOATS)};
    if (!is_input)
        call = (ir_call){IR_SERVICE_TABLE_LOAD, .slot = literal_table(p)};
    call.arguments[0] = address;
    ir_vector loaded;
    weft_ir_call(p->b, &call, loaded.c);
    return loaded.c[at % 4];
}

static ir_value choose(ir_builder *b, ir_op comparison, ir_value x, ir_value y, ir_value if_true,
                       ir_value if_false) {
    return ir_op3(b, IR_SELECT, ir_op2(b, comparison, x, y), if_true, if_false);
}

/* Comparing as integers tells -0 from 0. */
static ir_value arctangent2(ir_builder *b, ir_value y, ir_value x) {
    const float pi = 3.14159265f;
    ir_value zero = ir_float(b, 0);
    ir_value angle = choose(b, IR_FEQ, y, zero, y, weft_ir_atan(b, ir_op2(b, IR_FDIV, y, x)));
    ir_value half_turn = choose(b, IR_ILT, y, zero, ir_float(b, -pi), ir_float(b, pi));
    return choose(b, IR_ILT, x, zero, ir_op2(b, IR_FADD, angle, half_turn), angle);
}

static ir_value calculate(ir_builder *b, preshader_op op, const ir_value *x) {
    static ir_value (*const functions[PRESHADER_OP_COUNT])(ir_builder *, ir_value) = {
        [PRESHADER_NEG] = weft_ir_negate, [PRESHADER_FRC] = weft_ir_fraction,
        [PRESHADER_EXP] = weft_ir_exp2,   [PRESHADER_SIN] = weft_ir_sin,
        [PRESHADER_COS] = weft_ir_cos,    [PRESHADER_ASIN] = weft_ir_asin,
        [PRESHADER_ACOS] = weft_ir_acos,  [PRESHADER_ATAN] = weft_ir_atan};
    ir_value zero = ir_float(b, 0), one = ir_float(b, 1);
    switch (op) {
    case PRESHADER_MOV:
        return x[0];
    case PRESHADER_RCP:
        return ir_op2(b, IR_FDIV, one, x[0]);
    case PRESHADER_RSQ:
        return ir_op2(b, IR_FDIV, one, ir_op1(b, IR_FSQRT, weft_ir_abs(b, x[0])));
    case PRESHADER_LOG: /* D3DX gives 0 for 0. */
        return choose(b, IR_FEQ, x[0], zero, zero, weft_ir_log2(b, weft_ir_abs(b, x[0])));
    case PRESHADER_MIN:
        return weft_ir_min(b, x[0], x[1]);
    case PRESHADER_MAX:
        return weft_ir_max(b, x[0], x[1]);
    case PRESHADER_LT:
        return choose(b, IR_FLT, x[0], x[1], one, zero);
    case PRESHADER_GE:
        return choose(b, IR_FLE, x[1], x[0], one, zero);
    case PRESHADER_ADD:
        return ir_op2(b, IR_FADD, x[0], x[1]);
    case PRESHADER_MUL:
        return ir_op2(b, IR_FMUL, x[0], x[1]);
    case PRESHADER_ATAN2:
        return arctangent2(b, x[0], x[1]);
    case PRESHADER_CMP:
        return choose(b, IR_FLE, zero, x[0], x[1], x[2]);
    case PRESHADER_DOT3:
        return weft_ir_dot(b, x, x + 3, 3);
    case PRESHADER_DOT4:
        return weft_ir_dot(b, x, x + 4, 4);
    default:
        return functions[op](b, x[0]);
    }
}

static void execute(preshader_machine *p, const preshader_instruction *instruction) {
    ir_value *result = p->written[instruction->destination.file] + instruction->destination.first;
    ir_value x[PRESHADER_MAX_SOURCES] = {0};
    if (instruction->op == PRESHADER_DOT) {
        for (uint32_t c = 0; c < instruction->components; c++)
            for (uint32_t i = 0; i < 2; i++)
                x[4 * i + c] = read_source(p, &instruction->sources[i], c);
        *result = weft_ir_dot(p->b, x, x + 4, instruction->components);
        return;
    }
    /* Each b# has one component, so the next component is the next register. */
    uint32_t stride = instruction->destination.file == PRESHADER_BOOLEANS ? 4 : 1;
    for (uint32_t c = 0; c < instruction->components; c++) {
        for (uint32_t i = 0; i < instruction->source_count; i++)
            x[i] = read_source(p, &instruction->sources[i], c);
        result[c * stride] = calculate(p->b, instruction->op, x);
    }
}

void weft_sm3_run_preshader(sm3_machine *m) {
    preshader_machine p = {m->b, m->program->preshader};
    for (uint32_t file = PRESHADER_FLOATS; file < PRESHADER_FILE_COUNT; file++)
        if (!(p.written[file] = weft_ir_allocate(m->b, PRESHADER_MAX_REGISTERS, sizeof(ir_vector))))
            return;
    for (uint32_t i = 0; i < p.preshader->instructions.count; i++)
        execute(&p, &p.preshader->instructions.items[i]);
    ir_value *integers = p.written[PRESHADER_INTEGERS], *booleans = p.written[PRESHADER_BOOLEANS];
    for (uint32_t i = 0; i < 4 * PRESHADER_OUTPUT_REGISTERS; i++) {
        if (integers[i])
            integers[i] = nearest_integer(m->b, integers[i]);
        if (booleans[i])
            booleans[i] = ir_op2(m->b, IR_FNE, booleans[i], ir_float(m->b, 0));
    }
    m->computed[WEFT_SLOT_FLOATS] = p.written[PRESHADER_FLOATS];
    m->computed[WEFT_SLOT_INTEGERS] = integers;
    m->computed[WEFT_SLOT_BOOLEANS] = booleans;
}

ir_value weft_sm3_computed_constant(const sm3_machine *m, uint32_t slot, uint32_t index,
                                    uint32_t c) {
    bool may_be_computed = m->computed[slot] && index < PRESHADER_OUTPUT_REGISTERS;
    return may_be_computed ? m->computed[slot][4 * index + c] : IR_NONE;
}

void weft_sm3_select_computed(sm3_machine *m, ir_value address, ir_vector *value) {
    for (uint32_t i = 0; m->computed[WEFT_SLOT_FLOATS] && i < 4 * PRESHADER_OUTPUT_REGISTERS; i++) {
        ir_value computed = m->computed[WEFT_SLOT_FLOATS][i], *component = &value->c[i % 4];
        if (computed)
            *component = choose(m->b, IR_IEQ, address, ir_bits(m->b, i / 4), computed, *component);
    }
}
