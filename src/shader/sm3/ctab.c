/* The constant table in a shader's CTAB comment. Its offsets count from the end of the tag. */
#include "base/error.h"
#include "shader/sm3/symbols.h"

enum { HEADER_SIZE = 28, SYMBOL_SIZE = 20, TYPE_SIZE = 16, MEMBER_SIZE = 8 };

/* A default is a whole register, but only one word for each b#. */
static size_t default_size(const sm3_symbol *symbol) {
    return symbol->set == SM3_SET_BOOL ? sizeof(uint32_t) : sizeof(weft_vec4);
}

typedef struct ctab_reader {
    arena *memory;
    const byte_reader *table;
    uint32_t parts_left; /* Records may share or contain each other, so size is no bound. */
} ctab_reader;

static weft_status spend(ctab_reader *r, uint32_t parts) {
    if (parts > r->parts_left)
        return WEFT_ERROR_MALFORMED;
    r->parts_left -= parts;
    return WEFT_OK;
}

static weft_status read_name(ctab_reader *r, uint32_t offset, const char **name) {
    byte_reader text = reader_from(r->table, offset);
    uint8_t c;
    while ((c = reader_u8(&text)) != 0)
        if (!sm3_is_name_character((char)c) || text.at > SM3_MAX_SYMBOL_NAME)
            return WEFT_ERROR_MALFORMED;
    if (text.overran || text.at == 1)
        return WEFT_ERROR_MALFORMED;
    *name = weft_arena_copy(r->memory, text.data, text.at - 1);
    return *name ? WEFT_OK : WEFT_ERROR_MEMORY;
}

static bool is_valid(const sm3_variable *v) {
    if (v->kind == SM3_STRUCT)
        return v->member_count > 0;
    if (v->kind == SM3_OBJECT)
        return v->base > SM3_FLOAT && v->base < SM3_BASE_COUNT;
    return v->kind < SM3_OBJECT && v->base >= SM3_BOOL && v->base <= SM3_FLOAT && v->rows >= 1 &&
           v->rows <= 4 && v->columns >= 1 && v->columns <= 4;
}

static weft_status read_variable(ctab_reader *r, uint32_t name_offset, uint32_t type_offset,
                                 uint32_t depth, sm3_variable *variable) {
    WEFT_TRY(read_name(r, name_offset, &variable->name));
    byte_reader type = reader_range(r->table, type_offset, TYPE_SIZE);
    variable->kind = reader_u16(&type);
    variable->base = reader_u16(&type);
    variable->rows = reader_u16(&type);
    variable->columns = reader_u16(&type);
    uint16_t elements = reader_u16(&type), member_count = reader_u16(&type);
    variable->elements = MAX(elements, 1);
    variable->member_count = variable->kind == SM3_STRUCT ? member_count : 0;
    byte_reader list = reader_from(r->table, reader_u32(&type));
    if (type.overran || !is_valid(variable) || depth > SM3_MAX_TYPE_DEPTH)
        return WEFT_ERROR_MALFORMED;
    if (!variable->member_count)
        return WEFT_OK;

    WEFT_TRY(spend(r, member_count));
    sm3_variable *members = weft_arena_alloc(r->memory, member_count, sizeof *members);
    if (!members)
        return WEFT_ERROR_MEMORY;
    variable->members = members;
    for (uint32_t i = 0; i < member_count; i++) {
        uint32_t member_name = reader_u32(&list), member_type = reader_u32(&list);
        if (list.overran)
            return WEFT_ERROR_MALFORMED;
        WEFT_TRY(read_variable(r, member_name, member_type, depth + 1, &members[i]));
    }
    return WEFT_OK;
}

static weft_status read_defaults(ctab_reader *r, uint32_t offset, sm3_symbol *symbol) {
    size_t size = default_size(symbol);
    byte_reader values = reader_range(r->table, offset, symbol->count * size);
    if (values.overran)
        return WEFT_ERROR_MALFORMED;
    WEFT_TRY(spend(r, symbol->count));
    symbol->defaults = weft_arena_alloc(r->memory, symbol->count, sizeof(weft_vec4));
    if (!symbol->defaults)
        return WEFT_ERROR_MEMORY;
    for (uint32_t i = 0; i < symbol->count; i++)
        memcpy(&symbol->defaults[i], values.data + i * size, size);
    return WEFT_OK;
}

static weft_status read_symbol(ctab_reader *r, byte_reader *list, sm3_symbol *symbol) {
    uint32_t name = reader_u32(list);
    symbol->set = reader_u16(list);
    symbol->first = reader_u16(list);
    symbol->count = reader_u16(list);
    reader_u16(list);
    uint32_t type = reader_u32(list), defaults = reader_u32(list);
    if (list->overran || symbol->set >= SM3_SET_COUNT)
        return WEFT_ERROR_MALFORMED;
    WEFT_TRY(spend(r, 1));
    WEFT_TRY(read_variable(r, name, type, 0, &symbol->variable));
    bool has_defaults = defaults && symbol->count && symbol->set != SM3_SET_SAMPLER;
    return has_defaults ? read_defaults(r, defaults, symbol) : WEFT_OK;
}

weft_status weft_sm3_read_ctab(arena *memory, const byte_reader *table, sm3_symbols *symbols) {
    ctab_reader r = {memory, table, SM3_MAX_SYMBOL_PARTS};
    byte_reader header = reader_range(table, 0, HEADER_SIZE);
    reader_take(&header, 12); /* Its size, creator and version. */
    uint32_t count = reader_u32(&header);
    byte_reader list = reader_from(table, reader_u32(&header));
    if (header.overran || count > SM3_MAX_SYMBOLS)
        return WEFT_ERROR_MALFORMED;
    sm3_symbols found = {0};
    for (uint32_t i = 0; i < count; i++) {
        sm3_symbol *symbol = ARRAY_PUSH(memory, found);
        WEFT_TRY(symbol ? read_symbol(&r, &list, symbol) : WEFT_ERROR_MEMORY);
    }
    *symbols = found;
    return WEFT_OK;
}

/* Each function that writes a record gives its offset. */
static uint32_t write_zeros(byte_buffer *table, size_t size) {
    uint32_t offset = (uint32_t)table->size;
    for (size_t i = 0; i < size; i += 4)
        weft_buffer_append_u32(table, 0);
    return offset;
}

static uint32_t write_string(byte_buffer *table, const char *text) {
    uint32_t offset = (uint32_t)table->size;
    size_t length = strlen(text);
    weft_buffer_append(table, text, length);
    weft_buffer_append(table, "\0\0\0", 4 - length % 4);
    return offset;
}

static uint32_t write_type(byte_buffer *table, const sm3_variable *variable) {
    uint32_t list = write_zeros(table, variable->member_count * MEMBER_SIZE);
    for (uint32_t i = 0; i < variable->member_count; i++) {
        const sm3_variable *member = &variable->members[i];
        weft_buffer_patch_u32(table, list + i * MEMBER_SIZE, write_string(table, member->name));
        weft_buffer_patch_u32(table, list + i * MEMBER_SIZE + 4, write_type(table, member));
    }
    uint32_t offset = (uint32_t)table->size;
    uint16_t fields[] = {variable->kind,    variable->base,     variable->rows,
                         variable->columns, variable->elements, variable->member_count};
    weft_buffer_append(table, fields, sizeof fields);
    weft_buffer_append_u32(table, variable->member_count ? list : 0);
    return offset;
}

static void write_symbol(byte_buffer *table, size_t record, const sm3_symbol *symbol) {
    weft_buffer_patch_u32(table, record, write_string(table, symbol->variable.name));
    weft_buffer_patch_u32(table, record + 4, symbol->set | (uint32_t)symbol->first << 16);
    weft_buffer_patch_u32(table, record + 8, symbol->count);
    weft_buffer_patch_u32(table, record + 12, write_type(table, &symbol->variable));
    if (!symbol->defaults)
        return;
    weft_buffer_patch_u32(table, record + 16, (uint32_t)table->size);
    for (uint32_t i = 0; i < symbol->count; i++)
        weft_buffer_append(table, &symbol->defaults[i], default_size(symbol));
}

void weft_sm3_write_ctab(const sm3_symbols *symbols, uint32_t version, const char *profile,
                         byte_buffer *table) {
    uint32_t header[] = {HEADER_SIZE, 0, version, symbols->count, HEADER_SIZE, 0, 0};
    weft_buffer_append(table, header, sizeof header);
    uint32_t list = write_zeros(table, symbols->count * SYMBOL_SIZE);
    for (uint32_t i = 0; i < symbols->count; i++)
        write_symbol(table, list + i * SYMBOL_SIZE, &symbols->items[i]);
    weft_buffer_patch_u32(table, 24, write_string(table, profile));
    weft_buffer_patch_u32(table, 4, write_string(table, "Weft"));
}
