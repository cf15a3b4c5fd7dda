/* A function's body. Operands are numbered back from the instruction, and one that is defined
 * later is followed by its type. */
#include "shader/dxil/module_reader.h"
#include "shader/shader.h"

enum {
    CODE_BLOCK_COUNT = 1,
    CODE_BINARY,
    CODE_CAST,
    CODE_EXTRACT_ELEMENT = 6,
    CODE_INSERT_ELEMENT,
    CODE_SHUFFLE,
    CODE_RETURN = 10,
    CODE_BRANCH,
    CODE_SWITCH,
    CODE_UNREACHABLE = 15,
    CODE_PHI,
    CODE_ALLOCA = 19,
    CODE_LOAD,
    CODE_EXTRACT = 26,
    CODE_INSERT,
    CODE_COMPARE,
    CODE_SELECT,
    CODE_SAME_LOCATION = 33,
    CODE_CALL,
    CODE_LOCATION,
    CODE_ATOMIC = 38,
    CODE_ELEMENT_POINTER = 43,
    CODE_STORE,
    CODE_COMPARE_EXCHANGE = 46
};

typedef struct decoder {
    module_reader *r;
    dxil_instruction made;
    const dxil_type *type; /* of the result */
} decoder;

static uint32_t next_number(decoder *d) {
    uint64_t field = next_field(&d->r->record);
    return (uint32_t)MIN(field, UINT32_MAX);
}

/* An operand takes at least one field, so the arrays have room unless the record has overrun. */
static uint32_t add_operand(decoder *d, uint64_t id) {
    uint32_t index = value_index(d->r, id);
    if (!d->r->record.overran)
        d->made.operands[d->made.operand_count++] = index;
    return index;
}

static uint32_t add_relative(decoder *d, uint64_t distance) {
    return add_operand(d, (uint32_t)(d->r->module->values.count - d->r->local_shift - distance));
}

static uint32_t next_operand(decoder *d) {
    return add_relative(d, next_field(&d->r->record));
}

static weft_status next_typed_operand(decoder *d, const dxil_type **type) {
    uint32_t index = next_operand(d);
    if (index >= d->r->module->values.count)
        return weft_dxil_next_type(d->r, type);
    *type = d->r->module->values.items[index].type;
    return WEFT_OK;
}

static void next_block(decoder *d) {
    uint32_t block = next_number(d);
    if (!d->r->record.overran)
        d->made.blocks[d->made.block_count++] = block;
}

static const dxil_type *pointer_to(const dxil_type *type, uint32_t space) {
    return type ? type->pointers[space] : NULL;
}

static weft_status decode_element_pointer(decoder *d) {
    const dxil_module *module = d->r->module;
    const dxil_type *reached, *pointer, *index_type;
    next_number(d); /* inbounds */
    WEFT_TRY(weft_dxil_next_type(d->r, &reached));
    WEFT_TRY(next_typed_operand(d, &pointer));
    while (fields_left(&d->r->record) && reached) {
        WEFT_TRY(next_typed_operand(d, &index_type));
        uint32_t index = d->made.operands[d->made.operand_count - 1];
        uint64_t member = index < module->values.count ? module->values.items[index].bits : 0;
        if (d->made.operand_count > 2)
            reached = dxil_member_of(reached, member).type;
    }
    d->type = pointer_to(reached, pointer->address_space);
    return WEFT_OK;
}

static weft_status decode_call(decoder *d) {
    enum { NAMES_TYPE = 1 << 15 };
    next_number(d); /* attributes */
    if (next_number(d) & NAMES_TYPE)
        next_number(d);
    d->made.detail = next_operand(d);
    d->made.operand_count = 0;
    const dxil_module *module = d->r->module;
    if (d->made.detail >= module->values.count ||
        module->values.items[d->made.detail].kind != DXIL_FUNCTION)
        return reader_malformed(d->r, "a call of something other than a function");
    const dxil_type *type = module->values.items[d->made.detail].type;
    for (uint32_t i = 0; i < type->count && !d->r->record.overran; i++) {
        next_operand(d);
        d->r->is_dropped |= type->members[i].type->kind == DXIL_METADATA_TYPE;
    }
    d->type = type->element;
    d->r->is_dropped &= d->type->kind == DXIL_VOID;
    return WEFT_OK;
}

static weft_status decode_flow(decoder *d) {
    bitstream_entry *record = &d->r->record;
    const dxil_type *selector;
    if (d->made.opcode == DXIL_BRANCH) {
        next_block(d);
        if (fields_left(record)) {
            next_block(d);
            next_operand(d);
        }
    } else if (d->made.opcode == DXIL_SWITCH) {
        WEFT_TRY(weft_dxil_next_type(d->r, &selector));
        next_operand(d);
        for (next_block(d); fields_left(record); next_block(d))
            add_operand(d, next_field(record));
    } else if (d->made.opcode == DXIL_PHI) {
        WEFT_TRY(weft_dxil_next_type(d->r, &d->type));
        for (; fields_left(record); next_block(d))
            add_relative(d, next_signed_field(record));
    }
    return WEFT_OK;
}

static weft_status decode_alloca(decoder *d) {
    enum { NAMES_POINTEE = 1 << 6 };
    WEFT_TRY(weft_dxil_next_type(d->r, &d->type));
    next_number(d); /* the count's type */
    add_operand(d, next_number(d));
    if (next_number(d) & NAMES_POINTEE)
        d->type = pointer_to(d->type, 0);
    return WEFT_OK;
}

/* The instructions that start with a typed operand, which has the type `first`. */
static weft_status decode_rest(decoder *d, const dxil_type *first) {
    const dxil_type *other;
    dxil_instruction *made = &d->made;
    switch (made->opcode) {
    case DXIL_BINARY:
    case DXIL_COMPARE:
    case DXIL_ATOMIC:
        next_operand(d);
        made->detail = next_number(d);
        d->type = made->opcode == DXIL_BINARY    ? first
                  : made->opcode == DXIL_COMPARE ? d->r->boolean
                                                 : first->element;
        return WEFT_OK;
    case DXIL_CAST:
    case DXIL_LOAD:
        WEFT_TRY(weft_dxil_next_type(d->r, &d->type));
        made->detail = next_number(d);
        return WEFT_OK;
    case DXIL_SELECT:
        next_operand(d);
        d->type = first;
        WEFT_TRY(next_typed_operand(d, &other));
        if (!d->r->record.overran) /* The condition comes last in the record. */
            memcpy(made->operands,
                   (uint32_t[]){made->operands[2], made->operands[0], made->operands[1]},
                   3 * sizeof *made->operands);
        return WEFT_OK;
    case DXIL_EXTRACT:
    case DXIL_INSERT:
        if (made->opcode == DXIL_INSERT)
            WEFT_TRY(next_typed_operand(d, &other));
        made->detail = next_number(d);
        d->type = made->opcode == DXIL_INSERT ? first : dxil_member_of(first, made->detail).type;
        return fields_left(&d->r->record) ? reader_malformed(d->r, "a struct inside a struct value")
                                          : WEFT_OK;
    case DXIL_COMPARE_EXCHANGE:
        WEFT_TRY(next_typed_operand(d, &other));
        next_operand(d);
        d->type = other->with_flag;
        return WEFT_OK;
    default:
        return next_typed_operand(d, &other);
    }
}

static weft_status decode(decoder *d) {
    const dxil_type *first;
    switch (d->made.opcode) {
    case DXIL_CALL:
        return decode_call(d);
    case DXIL_ELEMENT_POINTER:
        return decode_element_pointer(d);
    case DXIL_ALLOCA:
        return decode_alloca(d);
    case DXIL_PHI:
    case DXIL_BRANCH:
    case DXIL_SWITCH:
    case DXIL_UNREACHABLE:
        return decode_flow(d);
    case DXIL_RETURN:
        return fields_left(&d->r->record) ? next_typed_operand(d, &first) : WEFT_OK;
    default:
        WEFT_TRY(next_typed_operand(d, &first));
        return decode_rest(d, first);
    }
}

static weft_status find_opcode(module_reader *r, dxil_opcode *opcode) {
    static const uint8_t codes[] = {
        CODE_BINARY,           CODE_CAST,       CODE_COMPARE, CODE_SELECT,
        CODE_EXTRACT,          CODE_INSERT,     CODE_PHI,     CODE_ALLOCA,
        CODE_ELEMENT_POINTER,  CODE_LOAD,       CODE_STORE,   CODE_ATOMIC,
        CODE_COMPARE_EXCHANGE, CODE_CALL,       CODE_BRANCH,  CODE_SWITCH,
        CODE_RETURN,           CODE_UNREACHABLE};
    uint64_t code = r->record.code;
    for (*opcode = 0; *opcode < COUNT_OF(codes); ++*opcode)
        if (codes[*opcode] == code)
            return WEFT_OK;
    if (code >= CODE_EXTRACT_ELEMENT && code <= CODE_SHUFFLE)
        return reader_fail(r, WEFT_ERROR_UNSUPPORTED,
                           "Weft cannot read the vector instructions of shader model 6.9");
    return reader_fail(r, WEFT_ERROR_MALFORMED,
                       "the bitcode has an instruction that DXIL does not allow (code %u)",
                       (uint32_t)code);
}

static weft_status start_block(module_reader *r, dxil_function *function) {
    WEFT_TRY(
        weft_dxil_check_room(r, MAX(function->starts.count, 1) - 1, DXIL_MAX_BLOCKS, "blocks"));
    uint32_t *start = ARRAY_PUSH(r->memory, function->starts);
    if (!start)
        return reader_out_of_memory(r);
    *start = r->module->instructions.count;
    return WEFT_OK;
}

static weft_status append(decoder *d) {
    module_reader *r = d->r;
    dxil_module *module = r->module;
    dxil_function *function = &module->functions.items[r->bodies_read - 1];
    WEFT_TRY(weft_dxil_check_room(r, module->instructions.count, MAX_SHADER_INSTRUCTIONS,
                                  "instructions"));
    if (d->made.opcode != DXIL_STORE && d->made.opcode < DXIL_BRANCH && !d->type)
        return reader_malformed(r, "an instruction whose result has no type");
    if (d->type && (d->type->kind != DXIL_VOID || d->made.opcode != DXIL_CALL)) {
        d->made.result = module->values.count;
        WEFT_TRY(weft_dxil_add_value(
            r, (dxil_value){DXIL_RESULT, d->type, .index = module->instructions.count}));
    }
    d->made.block = dxil_block_count(function);
    dxil_instruction *added = ARRAY_PUSH(r->memory, module->instructions);
    if (!added)
        return reader_out_of_memory(r);
    *added = d->made;
    return d->made.opcode >= DXIL_BRANCH ? start_block(r, function) : WEFT_OK;
}

static void read_location(module_reader *r) {
    if (r->record.code == CODE_LOCATION) {
        r->line = (uint32_t)next_field(&r->record);
        next_field(&r->record); /* the column */
        r->scope = (uint32_t)next_field(&r->record);
    }
    if (r->module->instructions.count && !r->is_dropped) {
        dxil_instruction *last = &r->module->instructions.items[r->module->instructions.count - 1];
        last->line = r->line;
        last->scope = r->scope;
    }
}

static weft_status read_instruction(module_reader *r) {
    uint32_t fields = r->record.count;
    if (r->record.code == CODE_BLOCK_COUNT)
        return WEFT_OK;
    if (r->record.code == CODE_LOCATION || r->record.code == CODE_SAME_LOCATION) {
        read_location(r);
        return WEFT_OK;
    }
    decoder d = {r, {.result = DXIL_NONE, .offset = (uint32_t)r->record.offset}};
    WEFT_TRY(find_opcode(r, &d.made.opcode));
    bool has_blocks = d.made.opcode == DXIL_PHI || d.made.opcode >= DXIL_BRANCH;
    d.made.operands = weft_arena_alloc(r->memory, (size_t)fields << has_blocks, sizeof(uint32_t));
    if (!d.made.operands)
        return reader_out_of_memory(r);
    d.made.blocks = d.made.operands + fields;
    r->is_dropped = false;
    WEFT_TRY(decode(&d));
    return r->is_dropped || r->record.overran ? WEFT_OK : append(&d);
}

static weft_status read_inner_block(module_reader *r) {
    if (r->record.code == BLOCK_CONSTANTS)
        return weft_dxil_read_constants(r);
    weft_bitstream_leave(&r->stream);
    return WEFT_OK;
}

static weft_status check_indices(module_reader *r, const dxil_function *function) {
    const dxil_module *module = r->module;
    uint32_t blocks = dxil_block_count(function);
    if (!blocks || function->starts.items[blocks] != module->instructions.count)
        return reader_malformed(r, "a function that does not end with a terminator");
    for (uint32_t at = function->starts.items[0]; at < module->instructions.count; at++) {
        const dxil_instruction *instruction = &module->instructions.items[at];
        bool exists = true;
        for (uint32_t n = 0; n < instruction->operand_count; n++)
            exists &= instruction->operands[n] < module->values.count;
        for (uint32_t n = 0; n < instruction->block_count; n++)
            exists &= instruction->blocks[n] < blocks;
        if (!exists)
            return weft_fail_at(r->error, WEFT_ERROR_MALFORMED, instruction->offset,
                                "an instruction refers to a value or a block that does not exist");
    }
    return WEFT_OK;
}

weft_status weft_dxil_read_body(module_reader *r) {
    dxil_module *module = r->module;
    if (r->bodies_read == module->functions.count)
        return reader_malformed(r, "a body for no function");
    if (!r->bodies_read)
        r->module_values = module->values.count;
    uint32_t first_value = module->values.count;
    r->local_shift = first_value - r->module_values;
    dxil_function *function = &module->functions.items[r->bodies_read++];
    const dxil_type *type = module->values.items[function->value].type;
    for (uint32_t i = 0; i < type->count; i++)
        WEFT_TRY(weft_dxil_add_value(r, (dxil_value){DXIL_ARGUMENT, type->members[i].type}));
    WEFT_TRY(start_block(r, function));
    WEFT_TRY(weft_dxil_read_block(r, read_instruction, read_inner_block));
    WEFT_TRY(check_indices(r, function));
    return weft_dxil_check_references(r, first_value);
}
