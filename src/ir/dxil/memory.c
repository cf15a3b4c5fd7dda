/* Arrays, statics and groupshared variables. A word outside its object reads zero, and is not
 * written (F9). */
#include "base/memory.h"
#include "base/error.h"
#include "ir/dxil/translator.h"

/* Up to this size, selecting among an object's words is quicker than calling a service. */
enum { MAX_SELECTED_WORDS = 12 };

/* Recurs no deeper than types nest. A part of the wrong type stays zero. */
static void flatten(const dxil_translator *t, const dxil_value *value, const dxil_type *type,
                    weft_vec4 *words) {
    uint32_t bits[2];
    if (value->type == type && dxil_is_scalar(type)) {
        weft_dxil_literal_words(t, type, value->bits, bits);
        for (uint32_t i = 0; i < type->words; i++)
            words[i].u[0] = bits[i];
    }
    if (value->type != type || (value->kind != DXIL_AGGREGATE && value->kind != DXIL_DATA))
        return;
    for (uint32_t i = 0; i < MIN(value->count, type->count); i++) {
        dxil_member member = dxil_member_of(type, i);
        if (!member.type || !member.type->words)
            return;
        flatten(t,
                value->kind == DXIL_DATA
                    ? &(dxil_value){DXIL_LITERAL, member.type, .bits = value->parts[i]}
                    : &t->module->values.items[value->parts[i]],
                member.type, words + member.word);
    }
}

static ir_call shared_call(ir_builder *b, ir_service service, const memory_object *object,
                           ir_value word) {
    ir_call call = {service, object->location, .shared = {1, object->words}};
    call.arguments[ARGUMENT_OFFSET] = ir_by_bits(b, IR_SHL, word, 2);
    return call;
}

static ir_value load_word(ir_builder *b, const memory_object *object, ir_value word) {
    ir_value results[IR_MAX_RESULTS];
    if (object->place != IN_VARIABLES) {
        ir_call call = {object->place == IN_TABLE ? IR_SERVICE_TABLE_LOAD : IR_SERVICE_ARRAY_LOAD,
                        object->location, .arguments = {word}};
        if (object->place == IN_SHARED)
            call = shared_call(b, IR_SERVICE_SHARED_LOAD, object, word);
        weft_ir_call(b, &call, results);
        return results[object->component];
    }
    ir_value value = ir_bits(b, 0);
    uint32_t known = ir_at(b, word)->immediate;
    if (ir_at(b, word)->op == IR_CONSTANT)
        return known < object->words ? ir_get(b, object->location + known) : value;
    for (uint32_t n = 0; n < MIN(object->words, MAX_SELECTED_WORDS); n++) {
        ir_value is_it = ir_by_bits(b, IR_IEQ, word, n);
        value = ir_op3(b, IR_SELECT, is_it, ir_get(b, object->location + n), value);
    }
    return value;
}

static void store_word(ir_builder *b, const memory_object *object, ir_value word, ir_value value) {
    if (object->place != IN_VARIABLES) {
        bool is_shared = object->place == IN_SHARED;
        ir_call call =
            is_shared ? shared_call(b, IR_SERVICE_SHARED_STORE, object, word)
                      : (ir_call){IR_SERVICE_ARRAY_STORE, object->location, .arguments = {word}};
        call.arguments[is_shared ? ARGUMENT_VALUE : 1 + object->component] = value;
        weft_ir_call(b, &call, NULL);
    } else if (ir_at(b, word)->op != IR_CONSTANT) {
        for (uint32_t n = 0; n < MIN(object->words, MAX_SELECTED_WORDS); n++) {
            ir_value is_it = ir_by_bits(b, IR_IEQ, word, n), old = ir_get(b, object->location + n);
            ir_set(b, object->location + n, ir_op3(b, IR_SELECT, is_it, value, old));
        }
    } else if (ir_at(b, word)->immediate < object->words) {
        ir_set(b, object->location + ir_at(b, word)->immediate, value);
    }
}

static void survey(dxil_translator *t, const dxil_instruction *instruction) {
    const uint32_t *origins = t->program->origins;
    if (instruction->opcode >= DXIL_LOAD && instruction->opcode <= DXIL_COMPARE_EXCHANGE)
        t->objects[origins[instruction->operands[0]]].place = IN_VARIABLES;
    if (instruction->result == DXIL_NONE || origins[instruction->result] == DXIL_NONE ||
        t->module->values.items[instruction->result].type->kind != DXIL_POINTER)
        return;
    bool is_indexed = instruction->opcode == DXIL_PHI || instruction->opcode == DXIL_SELECT;
    for (uint32_t n = 1; n < instruction->operand_count; n++)
        is_indexed |= dxil_operand(t->module, instruction, n)->kind == DXIL_RESULT;
    t->objects[origins[instruction->result]].is_indexed |= is_indexed;
}

/* Compilers split an array of vectors into one for each component, and these meet again here. */
static void place_in_array(dxil_translator *t, memory_object *object, memory_object *latest) {
    bool has_room =
        latest->place == IN_ARRAY && latest->words == object->words && latest->component < 3;
    object->place = IN_ARRAY;
    object->location = has_room ? latest->location : weft_ir_array(t->b, object->words);
    object->component = has_room ? latest->component + 1 : 0;
    *latest = *object;
}

static weft_status initialize(dxil_translator *t, const dxil_value *value, memory_object *object,
                              weft_error *error) {
    weft_vec4 *words = weft_arena_alloc(weft_ir_scratch(t->b), object->words, sizeof *words);
    if (!words)
        return weft_out_of_memory(t->state->shader->context, "compiling the shader", error);
    if (value->index != DXIL_NONE)
        flatten(t, &t->module->values.items[value->index], value->type->element, words);
    if (object->place == IN_TABLE)
        object->location = weft_ir_table(t->b, words, object->words);
    for (uint32_t n = 0; object->place != IN_TABLE && n < object->words; n++)
        if (words[n].u[0])
            store_word(t->b, object, ir_bits(t->b, n), ir_bits(t->b, words[n].u[0]));
    return WEFT_OK;
}

weft_status weft_dxil_place_objects(dxil_translator *t, weft_error *error) {
    memory_object latest_array = {UNUSED};
    uint32_t shared_words = 0;
    for (uint32_t rank = 0; rank < t->flow->reached; rank++) {
        const uint32_t *starts = &t->flow->function->starts.items[t->flow->order[rank]];
        for (uint32_t at = starts[0]; at < starts[1]; at++)
            survey(t, &t->module->instructions.items[at]);
    }
    for (uint32_t i = 0; i < t->module->values.count; i++) {
        const dxil_value *value = &t->module->values.items[i];
        memory_object *object = &t->objects[i];
        if (object->place == UNUSED)
            continue;
        object->words = value->type->element->words;
        if (value->type->address_space == DXIL_GROUP_SHARED) {
            object->place = IN_SHARED;
            object->location = shared_words;
            shared_words += object->words;
            continue;
        }
        if (value->is_constant)
            object->place = IN_TABLE;
        else if (object->is_indexed && object->words > MAX_SELECTED_WORDS)
            place_in_array(t, object, &latest_array);
        else
            object->location = weft_ir_variables(t->b, object->words);
        if (value->kind == DXIL_GLOBAL)
            WEFT_TRY(initialize(t, value, object, error));
    }
    if (shared_words)
        weft_ir_share_memory(t->b, 4 * shared_words, shader_group_size(t->state->shader));
    return WEFT_OK;
}

/* Constants are added here, so that an object without variable indices needs no selecting. */
static ir_value advance(ir_builder *b, ir_value word, uint32_t by) {
    if (ir_at(b, word)->op == IR_CONSTANT)
        return ir_bits(b, ir_at(b, word)->immediate + by);
    return ir_by_bits(b, IR_IADD, word, by);
}

static ir_value element_pointer(dxil_translator *t) {
    const dxil_type *reached = &(dxil_type){DXIL_ARRAY, .element = operand_type(t, 0)->element};
    ir_value word = weft_dxil_operand(t, 0).low;
    for (uint32_t n = 1; n < t->instruction->operand_count; n++) {
        const dxil_value *index = dxil_operand(t->module, t->instruction, n);
        dxil_member member = dxil_member_of(reached, index->bits);
        if (!member.type) /* Checking has ruled this out; the builder would report it. */
            return IR_NONE;
        reached = member.type;
        if (index->kind != DXIL_RESULT) {
            word = advance(t->b, word, member.word);
            continue;
        }
        ir_value count = weft_dxil_extend(t, index->type, weft_dxil_operand(t, n), true).low;
        if (reached->words != 1)
            count = ir_by_bits(t->b, IR_IMUL, count, reached->words);
        word = ir_op2(t->b, IR_IADD, word, count);
    }
    return word;
}

static void lower_atomic(dxil_translator *t, const memory_object *object, ir_value word) {
    static const uint8_t ops[DXIL_ATOMIC_COUNT] = {
        ATOMIC_EXCHANGE, ATOMIC_ADD,  ATOMIC_ADD,  ATOMIC_AND,  0,          ATOMIC_OR,
        ATOMIC_XOR,      ATOMIC_IMAX, ATOMIC_IMIN, ATOMIC_UMAX, ATOMIC_UMIN};
    bool compares = t->instruction->opcode == DXIL_COMPARE_EXCHANGE;
    const dxil_type *type = operand_type(t, 1);
    scalar value = weft_dxil_operand(t, 1 + compares);
    scalar expected = compares ? weft_dxil_operand(t, 1) : (scalar){IR_NONE};
    if (!compares && t->instruction->detail == DXIL_ATOMIC_SUB)
        value = weft_dxil_binary(t, type, DXIL_SUB,
                                 weft_ir_pair_bitwise(t->b, IR_XOR, value, value), value);
    ir_call call = shared_call(t->b, IR_SERVICE_SHARED_ATOMIC, object, word);
    call.op = compares ? ATOMIC_COMPARE_EXCHANGE : ops[t->instruction->detail];
    set_atomic_operands(&call, value, expected);
    ir_value old[IR_MAX_RESULTS];
    weft_ir_call(t->b, &call, old);
    if (compares)
        old[type->words] = weft_ir_pair_equal(t->b, expected, (scalar){old[0], old[1]});
    weft_dxil_give(t, old);
}

void weft_dxil_lower_memory(dxil_translator *t) {
    dxil_opcode opcode = t->instruction->opcode;
    if (opcode == DXIL_ALLOCA || opcode == DXIL_ELEMENT_POINTER) {
        give_word(t, opcode == DXIL_ALLOCA ? ir_bits(t->b, 0) : element_pointer(t));
        return;
    }
    const memory_object *object = &t->objects[t->program->origins[t->instruction->operands[0]]];
    ir_value first = weft_dxil_operand(t, 0).low, words[2] = {IR_NONE};
    if (opcode != DXIL_LOAD && opcode != DXIL_STORE) {
        lower_atomic(t, object, first);
        return;
    }
    if (opcode == DXIL_STORE)
        weft_dxil_read(t, t->instruction->operands[1], words);
    for (uint32_t i = 0; i < operand_type(t, 0)->element->words; i++) {
        if (opcode == DXIL_STORE)
            store_word(t->b, object, advance(t->b, first, i), words[i]);
        else
            words[i] = load_word(t->b, object, advance(t->b, first, i));
    }
    if (opcode == DXIL_LOAD)
        weft_dxil_give(t, words);
}
