/* Writing registers. An index out of range writes nothing (F9). */
#include <stdio.h>

#include "ir/sm4/translator.h"

/* The value of a destination's last index, if that is relative. */
static ir_value relative_index(sm4_translator *t, const sm4_operand *destination) {
    if (!destination->index_count)
        return IR_NONE;
    const sm4_index *last = &destination->index[destination->index_count - 1];
    return last->relative ? weft_sm4_index(t, last) : IR_NONE;
}

/* Sets a variable of register `number`; given an index, only in the lanes where it is that. */
static void set_where(sm4_translator *t, ir_value index, uint32_t number, ir_variable variable,
                      ir_value value) {
    if (value && index)
        value = ir_op3(t->b, IR_SELECT, ir_by_bits(t->b, IR_IEQ, index, number), value,
                       ir_get(t->b, variable));
    if (value)
        ir_set(t->b, variable, value);
}

static void write_indexable(sm4_translator *t, const sm4_operand *destination, ir_value index,
                            const ir_value values[4]) {
    const indexable_temporary *array = &t->indexables[destination->index[0].offset];
    uint32_t literal = destination->index[1].offset;
    if (array->is_array) {
        ir_call call = {IR_SERVICE_ARRAY_STORE, array->location,
                        .arguments = {index ? index : ir_bits(t->b, literal), values[0], values[1],
                                      values[2], values[3]}};
        weft_ir_call(t->b, &call, NULL);
        return;
    }
    for (uint32_t n = index ? 0 : literal; n < (index ? array->count : literal + 1); n++)
        for (uint32_t c = 0; c < 4; c++)
            set_where(t, index, n, array->location + 4 * n + c, values[c]);
}

/* A geometry shader's streams share its o#, and each has ports of its own. */
static void write_output(sm4_translator *t, const sm4_operand *destination, ir_value index,
                         const ir_value values[4]) {
    uint32_t literal = destination->index_count ? destination->index[0].offset : 0;
    uint32_t streams = t->state->shader->info.stage == WEFT_STAGE_GEOMETRY ? SM4_STREAMS : 1;
    sm4_register type =
        t->state->host->is_patch_constant_phase ? SM4_REG_PATCH_CONSTANT : destination->type;
    for (uint32_t rest = index ? t->indexed_outputs : 1u << literal; rest; rest &= rest - 1) {
        uint32_t n = (uint32_t)__builtin_ctz(rest);
        for (uint32_t stream = 0; stream < streams; stream++) {
            for (uint32_t c = 0; c < 4; c++) {
                uint32_t port = sm4_port(t->program, type, n, c, stream);
                if (port < t->state->shader->outputs.count)
                    set_where(t, index, n, t->state->outputs + 4 * port + c, values[c]);
            }
        }
    }
}

static void report_write(sm4_translator *t, const sm4_operand *destination, weft_type type,
                         const ir_value values[4]) {
    const lowering_observer *observer = t->state->host->observer;
    if (!observer || !observer->wrote)
        return;
    char name[64];
    size_t length =
        (size_t)snprintf(name, sizeof name, "%s", weft_sm4_registers[destination->type].name);
    for (uint32_t n = 0; n < destination->index_count; n++) {
        const sm4_index *index = &destination->index[n];
        const char *form = index->relative ? "[...]" : n ? "[%u]" : "%u";
        length += (size_t)snprintf(name + length, sizeof name - length, form, index->offset);
    }
    observer->wrote(observer->user, t->b, name, type, values);
}

static void write_operand(sm4_translator *t, uint32_t n, ir_value index, weft_type type,
                          const ir_value given[4]) {
    const sm4_operand *destination = &t->instruction->operands[n];
    uint32_t mask = sm4_written(t, n);
    if (!mask)
        return;
    /* Doubles come saturated. */
    bool saturates =
        sm4_saturates(t->instruction) && sm4_operand_letter(t->instruction->opcode, n) != 'D';
    ir_value values[4] = {0};
    for (uint32_t c = 0; c < 4; c++)
        if (mask >> c & 1)
            values[c] = saturates ? weft_ir_saturate(t->b, given[c]) : given[c];
    if (destination->type == SM4_REG_TEMP) {
        for (uint32_t c = 0; c < 4; c++)
            if (values[c])
                ir_set(t->b, t->temporaries + 4 * destination->index[0].offset + c, values[c]);
    } else if (destination->type == SM4_REG_INDEXABLE_TEMP) {
        write_indexable(t, destination, index, values);
    } else {
        write_output(t, destination, index, values);
    }
    report_write(t, destination, type, values);
}

void weft_sm4_write(sm4_translator *t, weft_type type, const ir_value values[4]) {
    write_operand(t, 0, relative_index(t, &t->instruction->operands[0]), type, values);
}

void weft_sm4_write_two(sm4_translator *t, weft_type type, const ir_value first[4],
                        const ir_value second[4]) {
    /* The first write may change the register that indexes the second. */
    ir_value index = relative_index(t, &t->instruction->operands[1]);
    bool is_status = weft_sm4_opcodes[t->instruction->opcode].flags & SM4_FEEDBACK;
    weft_sm4_write(t, type, first);
    write_operand(t, 1, index, is_status ? WEFT_TYPE_UINT : type, second);
}

weft_type weft_sm4_result_type(const sm4_translator *t) {
    char letter = sm4_operand_letter(t->instruction->opcode, 0);
    if (letter == 'F' || letter == 'X')
        return WEFT_TYPE_FLOAT;
    return letter == 'I' ? WEFT_TYPE_SINT : WEFT_TYPE_UINT;
}
