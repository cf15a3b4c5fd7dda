/* Reading registers. An index out of range reads zero (F9). */
#include "ir/sm4/translator.h"

/* An index with its value at hand. */
typedef struct known_index {
    const sm4_index *index;
    ir_value value;
} known_index;

static void read_register(sm4_translator *t, const sm4_operand *operand, uint32_t mask,
                          const input_location *where, ir_value values[4]);

ir_value weft_sm4_index(sm4_translator *t, const sm4_index *index) {
    if (!index->relative)
        return ir_bits(t->b, index->offset);
    ir_value values[4];
    read_register(t, index->relative, MASK_X, NULL, values);
    return ir_by_bits(t->b, IR_IADD, values[0], index->offset);
}

static known_index evaluate(sm4_translator *t, const sm4_index *index) {
    return (known_index){index, index->relative ? weft_sm4_index(t, index) : IR_NONE};
}

/* The numbers below `count` that an index may equal are those from first_of to before end_of. */
static uint32_t first_of(known_index known) {
    return known.value ? 0 : known.index->offset;
}

static uint32_t end_of(known_index known, uint32_t count) {
    return known.value || known.index->offset >= count ? count : known.index->offset + 1;
}

/* `value` in the lanes where the index is `number`, else `otherwise`. */
static ir_value choose(sm4_translator *t, known_index known, uint32_t number, ir_value value,
                       ir_value otherwise) {
    if (!known.value)
        return value;
    return ir_op3(t->b, IR_SELECT, ir_by_bits(t->b, IR_IEQ, known.value, number), value, otherwise);
}

static void load(sm4_translator *t, ir_service service, uint32_t slot, ir_value index,
                 ir_value components[4]) {
    weft_ir_call(t->b, &(ir_call){service, slot, .arguments = {index}}, components);
}

static void read_indexable(sm4_translator *t, const sm4_operand *operand, uint32_t wanted,
                           ir_value components[4]) {
    const indexable_temporary *array = &t->indexables[operand->index[0].offset];
    if (array->is_array) {
        load(t, IR_SERVICE_ARRAY_LOAD, array->location, weft_sm4_index(t, &operand->index[1]),
             components);
        return;
    }
    known_index element = evaluate(t, &operand->index[1]);
    for (uint32_t n = first_of(element); n < end_of(element, array->count); n++)
        for (uint32_t c = 0; c < 4; c++)
            if (wanted >> c & 1)
                components[c] =
                    choose(t, element, n, ir_get(t->b, array->location + 4 * n + c), components[c]);
}

static void read_constants(sm4_translator *t, const sm4_operand *operand, uint32_t wanted,
                           ir_value components[4]) {
    const sm4_index *row = &operand->index[sm4_slot_axis(t->program) + 1];
    ir_call call = {IR_SERVICE_BUFFER_LOAD};
    call.range = weft_sm4_range(t, operand, &call.arguments[ARGUMENT_SLOT]);
    if (row->relative || ir_is_indexed(&call) || call.range.space ||
        call.range.first >= IR_PLAIN_BUFFERS) {
        call.arguments[0] = weft_sm4_index(t, row);
        weft_ir_call(t->b, &call, components);
        return;
    }
    for (uint32_t c = 0; c < 4; c++)
        if (wanted >> c & 1)
            components[c] =
                ir_buffer(t->b, call.range.first, 4 * MIN(row->offset, UINT32_MAX / 4) + c);
}

/* `otherwise` if the component is not declared. */
static ir_value input_component(sm4_translator *t, uint32_t port, uint32_t c, known_index vertex,
                                const input_location *where, ir_value otherwise) {
    const weft_shader *shader = t->state->shader;
    const shader_host *host = t->state->host;
    if (port >= shader->inputs.count || !t->inputs[port][c])
        return otherwise;
    if (where && host->input_at)
        return host->input_at(host->user, t->b, port, c, where);
    uint32_t end = end_of(vertex, MAX(shader->info.input_vertices, 1));
    for (uint32_t n = first_of(vertex); n < end; n++)
        otherwise = choose(t, vertex, n, t->inputs[n * shader->inputs.count + port][c], otherwise);
    return otherwise;
}

static void read_input(sm4_translator *t, const sm4_operand *operand, uint32_t wanted,
                       const input_location *where, ir_value components[4]) {
    static const sm4_index zero;
    uint32_t indices = operand->index_count;
    known_index vertex = evaluate(t, indices == 2 ? &operand->index[0] : &zero);
    known_index number = evaluate(t, indices ? &operand->index[indices - 1] : &zero);
    bool is_scalar = weft_sm4_registers[operand->type].components == 1;
    for (uint32_t n = first_of(number); n < end_of(number, SM4_IO_REGISTERS); n++) {
        if (number.value && !(t->indexed_inputs >> n & 1))
            continue;
        for (uint32_t c = 0; c < 4; c++) {
            if (!(wanted >> c & 1))
                continue;
            uint32_t port = sm4_port(t->program, operand->type, n, c, 0);
            ir_value value =
                input_component(t, port, is_scalar ? 0 : c, vertex, where, components[c]);
            components[c] = choose(t, number, n, value, components[c]);
        }
    }
}

/* The register's own components, before any swizzle. They start as zero. */
static void read_components(sm4_translator *t, const sm4_operand *operand, uint32_t wanted,
                            const input_location *where, ir_value components[4]) {
    if (operand->type == SM4_REG_IMMEDIATE_BUFFER) {
        load(t, IR_SERVICE_TABLE_LOAD, t->immediate_buffer, weft_sm4_index(t, operand->index),
             components);
        return;
    }
    components[0] = components[1] = components[2] = components[3] = ir_bits(t->b, 0);
    if (operand->type == SM4_REG_INDEXABLE_TEMP)
        read_indexable(t, operand, wanted, components);
    else if (operand->type == SM4_REG_CONSTANT_BUFFER)
        read_constants(t, operand, wanted, components);
    else if (operand->type == SM4_REG_THIS)
        weft_sm4_read_this(t, operand, components);
    else if (operand->type == SM4_REG_FORK_INSTANCE_ID || operand->type == SM4_REG_JOIN_INSTANCE_ID)
        components[0] = components[1] = components[2] = components[3] =
            ir_bits(t->b, t->phase_instance);
    else if (operand->index_count && t->state->host->control_point)
        weft_sm4_read_patch(t, operand, wanted, components);
    else
        read_input(t, operand, wanted, where, components);
}

static void read_register(sm4_translator *t, const sm4_operand *operand, uint32_t mask,
                          const input_location *where, ir_value values[4]) {
    bool is_immediate =
        operand->type == SM4_REG_IMMEDIATE32 || operand->type == SM4_REG_IMMEDIATE64;
    ir_value components[4] = {0};
    if (!is_immediate && operand->type != SM4_REG_TEMP) {
        uint32_t wanted = 0;
        for (uint32_t c = 0; c < 4; c++)
            wanted |= (mask >> c & 1) << operand->swizzle[c];
        read_components(t, operand, wanted, where, components);
    }
    for (uint32_t c = 0; c < 4; c++) {
        uint32_t from = operand->swizzle[c];
        if (!(mask >> c & 1))
            values[c] = IR_NONE;
        else if (is_immediate)
            values[c] = ir_bits(t->b, operand->value[operand->components == 4 ? from : c]);
        else if (operand->type == SM4_REG_TEMP)
            values[c] = ir_get(t->b, t->temporaries + 4 * operand->index[0].offset + from);
        else
            values[c] = components[from];
    }
}

void weft_sm4_read_at(sm4_translator *t, uint32_t n, uint32_t mask, const input_location *where,
                      ir_value values[4]) {
    const sm4_operand *operand = &t->instruction->operands[n];
    char letter = sm4_operand_letter(t->instruction->opcode, n);
    read_register(t, operand, mask, where, values);
    if (letter == 'd')
        mask &= MASK_YW; /* The signs are in the high words. */
    for (uint32_t c = 0; c < 4; c++) {
        if (mask >> c & 1 && operand->absolute)
            values[c] = weft_ir_abs(t->b, values[c]);
        if (mask >> c & 1 && operand->negate)
            values[c] = strchr("fdx", letter) ? weft_ir_negate(t->b, values[c])
                                              : ir_op2(t->b, IR_ISUB, ir_bits(t->b, 0), values[c]);
    }
}

void weft_sm4_read(sm4_translator *t, uint32_t n, uint32_t mask, ir_value values[4]) {
    weft_sm4_read_at(t, n, mask, NULL, values);
}

ir_value weft_sm4_scalar(sm4_translator *t, uint32_t n) {
    ir_value values[4];
    weft_sm4_read(t, n, MASK_X, values);
    return values[0];
}

ir_value weft_sm4_condition(sm4_translator *t) {
    if (!(weft_sm4_opcodes[t->instruction->opcode].flags & SM4_TEST))
        return ir_bits(t->b, UINT32_MAX);
    ir_value nonzero = weft_ir_nonzero(t->b, weft_sm4_scalar(t, 0));
    return t->instruction->controls & SM4_IF_NONZERO ? nonzero : weft_ir_not(t->b, nonzero);
}
