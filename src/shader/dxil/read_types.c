/* The table of types. Each may refer only to those before it, so none contains itself. */
#include "shader/dxil/module_reader.h"

enum {
    TYPE_COUNT = 1,
    TYPE_VOID,
    TYPE_FLOAT,
    TYPE_DOUBLE,
    TYPE_OPAQUE = 6,
    TYPE_INTEGER,
    TYPE_POINTER,
    TYPE_HALF = 10,
    TYPE_ARRAY,
    TYPE_VECTOR,
    TYPE_METADATA = 16,
    TYPE_STRUCT = 18,
    TYPE_NAME,
    TYPE_NAMED_STRUCT,
    TYPE_FUNCTION
};

weft_status weft_dxil_next_type(module_reader *r, const dxil_type **type) {
    uint64_t id = next_field(&r->record);
    if (id >= r->module->types.count)
        return reader_malformed(r, "a reference to a type that it has not defined");
    *type = r->module->types.items[id];
    return WEFT_OK;
}

static weft_status next_part(module_reader *r, dxil_type *whole, const dxil_type **part) {
    WEFT_TRY(weft_dxil_next_type(r, part));
    whole->depth = MAX(whole->depth, (*part)->depth + 1);
    return weft_dxil_check_room(r, (*part)->depth, DXIL_MAX_TYPE_DEPTH, "types inside one another");
}

static weft_status read_members(module_reader *r, dxil_type *type) {
    type->count = fields_left(&r->record);
    dxil_member *members = weft_arena_alloc(r->memory, type->count, sizeof *members);
    if (!members)
        return reader_out_of_memory(r);
    type->members = members;
    for (uint32_t i = 0; i < type->count; i++) {
        WEFT_TRY(next_part(r, type, &members[i].type));
        members[i].word = type->words;
        type->words = MIN(type->words + members[i].type->words, DXIL_MAX_WORDS);
    }
    return WEFT_OK;
}

static weft_status read_struct(module_reader *r, dxil_type *type) {
    type->kind = DXIL_STRUCT;
    if (r->record.code != TYPE_STRUCT) {
        type->name = r->pending_name;
        r->pending_name = NULL;
    }
    next_field(&r->record); /* whether it is packed */
    WEFT_TRY(read_members(r, type));
    if (r->record.code == TYPE_STRUCT && type->count == 2 && type->members[1].type->kind == DXIL_I1)
        r->module->types.items[type->members[0].type->id]->with_flag = type;
    return WEFT_OK;
}

static weft_status read_sequence(module_reader *r, dxil_type *type) {
    uint64_t count = next_field(&r->record);
    type->kind = r->record.code == TYPE_ARRAY ? DXIL_ARRAY : DXIL_VECTOR;
    type->count = (uint32_t)MIN(count, UINT32_MAX);
    WEFT_TRY(next_part(r, type, &type->element));
    type->words = (uint32_t)MIN((uint64_t)type->count * type->element->words, DXIL_MAX_WORDS);
    return WEFT_OK;
}

static weft_status read_pointer(module_reader *r, dxil_type *type) {
    WEFT_TRY(next_part(r, type, &type->element));
    uint64_t space = next_field(&r->record);
    if (space >= DXIL_ADDRESS_SPACES)
        return WEFT_OK;
    type->kind = DXIL_POINTER;
    type->words = 1;
    type->address_space = (uint32_t)space;
    r->module->types.items[type->element->id]->pointers[space] = type;
    return WEFT_OK;
}

static void read_integer(module_reader *r, dxil_type *type) {
    uint64_t width = next_field(&r->record);
    for (dxil_type_kind kind = DXIL_I1; kind <= DXIL_I64; kind++)
        if (dxil_width(&(dxil_type){kind}) == width)
            type->kind = kind;
    if (type->kind == DXIL_I1)
        r->boolean = type;
    if (type->kind == DXIL_I32)
        r->integer = type;
    if (type->kind == DXIL_OTHER_TYPE && width && width < 64) {
        type->kind = width < 32 ? DXIL_I32 : DXIL_I64;
        type->odd_width = (uint32_t)width;
    }
}

static weft_status fill_type(module_reader *r, dxil_type *type) {
    static const uint8_t simple[][2] = {{TYPE_VOID, DXIL_VOID},
                                        {TYPE_HALF, DXIL_HALF},
                                        {TYPE_FLOAT, DXIL_FLOAT},
                                        {TYPE_DOUBLE, DXIL_DOUBLE},
                                        {TYPE_METADATA, DXIL_METADATA_TYPE}};
    switch (r->record.code) {
    case TYPE_INTEGER:
        read_integer(r, type);
        return WEFT_OK;
    case TYPE_POINTER:
        return read_pointer(r, type);
    case TYPE_ARRAY:
    case TYPE_VECTOR:
        return read_sequence(r, type);
    case TYPE_OPAQUE:
    case TYPE_STRUCT:
    case TYPE_NAMED_STRUCT:
        return read_struct(r, type);
    case TYPE_FUNCTION:
        type->kind = DXIL_FUNCTION_TYPE;
        next_field(&r->record); /* whether it is variadic */
        WEFT_TRY(next_part(r, type, &type->element));
        return read_members(r, type);
    default:
        for (size_t i = 0; i < COUNT_OF(simple); i++)
            if (r->record.code == simple[i][0])
                type->kind = simple[i][1];
        return WEFT_OK;
    }
}

weft_status weft_dxil_read_type(module_reader *r) {
    if (r->record.code == TYPE_COUNT)
        return WEFT_OK;
    if (r->record.code == TYPE_NAME)
        return weft_dxil_rest_as_name(r, &r->pending_name);
    WEFT_TRY(weft_dxil_check_room(r, r->module->types.count, DXIL_MAX_ITEMS, "types"));
    dxil_type *type = weft_arena_alloc(r->memory, 1, sizeof *type);
    if (!type)
        return reader_out_of_memory(r);
    *type = (dxil_type){DXIL_OTHER_TYPE, r->module->types.count};
    WEFT_TRY(fill_type(r, type));
    if (dxil_is_scalar(type))
        type->words = dxil_width(type) > 32 ? 2 : 1;
    // NOLINTNEXTLINE(bugprone-sizeof-expression): the array holds pointers
    dxil_type **added = ARRAY_PUSH(r->memory, r->module->types);
    if (!added)
        return reader_out_of_memory(r);
    *added = type;
    return WEFT_OK;
}
