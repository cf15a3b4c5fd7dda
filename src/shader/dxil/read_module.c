/* The module's own block: its globals, its functions and their names. */
#include "shader/dxil/module_reader.h"
#include "shader/sm4/reflection.h"

enum { MODULE_VERSION = 1, MODULE_GLOBAL = 7, MODULE_FUNCTION = 8, MODULE_ALIAS = 14 };
enum { SYMBOL_VALUE = 1 };

weft_status weft_dxil_read_block(module_reader *r, entry_fn *on_record, entry_fn *on_block) {
    for (;;) {
        WEFT_TRY(weft_bitstream_next(&r->stream, &r->record));
        if (r->record.kind == ENTRY_END)
            return WEFT_OK;
        if (r->record.kind == ENTRY_RECORD)
            WEFT_TRY(on_record(r));
        else if (on_block)
            WEFT_TRY(on_block(r));
        else
            weft_bitstream_leave(&r->stream);
        if (r->record.overran)
            return reader_malformed(r, "a record with too few fields");
    }
}

weft_status weft_dxil_check_room(module_reader *r, uint32_t count, uint32_t limit,
                                 const char *what) {
    if (count < limit)
        return WEFT_OK;
    return reader_fail(r, WEFT_ERROR_LIMIT, "the shader has more than the limit of %u %s", limit,
                       what);
}

static weft_status take_text(module_reader *r, bool is_name, const char **text) {
    uint32_t length =
        is_name ? MIN(fields_left(&r->record), MAX_NAME_SIZE) : fields_left(&r->record);
    char *copy = weft_arena_alloc(r->memory, length + 1, 1);
    if (!copy)
        return reader_out_of_memory(r);
    for (uint32_t i = 0; i < length; i++) {
        uint64_t c = next_field(&r->record);
        copy[i] = (char)(is_name && (c < ' ' || c > '~') ? '?' : c);
    }
    *text = copy;
    return WEFT_OK;
}

weft_status weft_dxil_rest_as_text(module_reader *r, const char **text) {
    return take_text(r, false, text);
}

weft_status weft_dxil_rest_as_name(module_reader *r, const char **name) {
    return take_text(r, true, name);
}

weft_status weft_dxil_rest_as_array(module_reader *r, uint64_t **fields) {
    uint32_t count = fields_left(&r->record);
    *fields = weft_arena_alloc(r->memory, count, sizeof **fields);
    if (!*fields)
        return reader_out_of_memory(r);
    for (uint32_t i = 0; i < count; i++)
        (*fields)[i] = next_field(&r->record);
    return WEFT_OK;
}

weft_status weft_dxil_add_value(module_reader *r, dxil_value value) {
    WEFT_TRY(weft_dxil_check_room(r, r->module->values.count, DXIL_MAX_ITEMS, "values"));
    dxil_value *added = ARRAY_PUSH(r->memory, r->module->values);
    if (!added)
        return reader_out_of_memory(r);
    *added = value;
    return WEFT_OK;
}

weft_status weft_dxil_check_references(module_reader *r, uint32_t first) {
    uint32_t count = r->module->values.count;
    for (uint32_t i = first; i < count; i++) {
        const dxil_value *value = &r->module->values.items[i];
        bool has_values = value->kind == DXIL_AGGREGATE || value->kind == DXIL_ADDRESS;
        bool exists =
            value->kind != DXIL_GLOBAL || value->index == DXIL_NONE || value->index < count;
        for (uint32_t n = 0; has_values && n < value->count; n++)
            exists &= value->parts[n] < count;
        if (!exists)
            return reader_malformed(r, "a constant that refers to no value");
    }
    return WEFT_OK;
}

static weft_status read_global(module_reader *r) {
    enum { IS_CONSTANT = 1, NAMES_POINTEE = 2, SPACE_SHIFT = 2 };
    const dxil_type *type;
    WEFT_TRY(weft_dxil_next_type(r, &type));
    uint64_t flags = next_field(&r->record), initializer = next_field(&r->record);
    uint64_t space = flags >> SPACE_SHIFT;
    if (flags & NAMES_POINTEE)
        type = space < DXIL_ADDRESS_SPACES ? type->pointers[space] : NULL;
    if (!type || type->kind != DXIL_POINTER || initializer > DXIL_MAX_ITEMS)
        return reader_malformed(r, "a global of an impossible type or value");
    return weft_dxil_add_value(r,
                               (dxil_value){DXIL_GLOBAL, type, .index = (uint32_t)initializer - 1,
                                            .is_constant = flags & IS_CONSTANT});
}

static weft_status read_function(module_reader *r) {
    dxil_value value = {DXIL_FUNCTION, .index = DXIL_NONE};
    WEFT_TRY(weft_dxil_next_type(r, &value.type));
    if (value.type->kind == DXIL_POINTER)
        value.type = value.type->element;
    if (value.type->kind != DXIL_FUNCTION_TYPE)
        return reader_malformed(r, "a function whose type is not that of a function");
    next_field(&r->record); /* calling convention */
    bool has_body = !next_field(&r->record);
    next_field(&r->record); /* linkage */
    uint64_t list = next_field(&r->record) - 1;
    if (has_body && r->reads_code) {
        dxil_function *function = ARRAY_PUSH(r->memory, r->module->functions);
        if (!function)
            return reader_out_of_memory(r);
        function->value = r->module->values.count;
        function->attributes = list < r->list_attributes.count ? r->list_attributes.items[list] : 0;
        value.index = r->module->functions.count - 1;
    }
    return weft_dxil_add_value(r, value);
}

static weft_status read_module_record(module_reader *r) {
    if (r->bodies_read)
        return reader_malformed(r, "a declaration after a function's body");
    switch (r->record.code) {
    case MODULE_VERSION:
        return next_field(&r->record) == 1 ? WEFT_OK
                                           : reader_malformed(r, "a version other than LLVM 3.7's");
    case MODULE_GLOBAL:
        return read_global(r);
    case MODULE_FUNCTION:
        return read_function(r);
    case MODULE_ALIAS:
        return reader_malformed(r, "an alias, which DXIL does not allow");
    default:
        return WEFT_OK;
    }
}

static weft_status read_symbol(module_reader *r) {
    if (r->record.code != SYMBOL_VALUE)
        return WEFT_OK;
    uint64_t id = next_field(&r->record);
    if (id >= r->module->values.count)
        return reader_malformed(r, "a name for no value");
    return weft_dxil_rest_as_name(r, &r->module->values.items[id].name);
}

static bool has_text(const bitstream_entry *record, const char *text, size_t size) {
    size_t matched = 0;
    for (uint32_t i = 0; i < record->count && matched < size; i++)
        matched = record->fields[i] == (uint64_t)text[matched] ? matched + 1 : 0;
    return matched == size;
}

/* A string attribute is its key and any value, each ending in a zero. */
static weft_status read_attribute_group(module_reader *r) {
    static const char denormals[] = "fp32-denorm-mode\0preserve";
    static const char helpers[] = "waveops-include-helper-lanes";
    uint32_t id = (uint32_t)next_field(&r->record);
    WEFT_TRY(weft_dxil_check_room(r, id, MAX_ATTRIBUTE_GROUPS, "groups of attributes"));
    if (has_text(&r->record, denormals, sizeof denormals))
        r->group_attributes[id] |= DXIL_PRESERVES_DENORMALS;
    if (has_text(&r->record, helpers, sizeof helpers))
        r->group_attributes[id] |= DXIL_WAVES_INCLUDE_HELPERS;
    return WEFT_OK;
}

static weft_status read_attribute_list(module_reader *r) {
    uint8_t *attributes = ARRAY_PUSH(r->memory, r->list_attributes);
    if (!attributes)
        return reader_out_of_memory(r);
    while (fields_left(&r->record))
        *attributes |= r->group_attributes[next_field(&r->record) % MAX_ATTRIBUTE_GROUPS];
    return WEFT_OK;
}

static weft_status read_inner_block(module_reader *r) {
    static entry_fn *const readers[] = {[BLOCK_ATTRIBUTE_LISTS] = read_attribute_list,
                                        [BLOCK_ATTRIBUTE_GROUPS] = read_attribute_group,
                                        [BLOCK_SYMBOLS] = read_symbol,
                                        [BLOCK_METADATA] = weft_dxil_read_metadata,
                                        [BLOCK_TYPES] = weft_dxil_read_type};
    uint64_t id = r->record.code;
    if (id == BLOCK_FUNCTION && r->reads_code)
        return weft_dxil_read_body(r);
    if (id == BLOCK_CONSTANTS)
        return r->bodies_read ? reader_malformed(r, "constants after a function's body")
                              : weft_dxil_read_constants(r);
    if (id < COUNT_OF(readers) && readers[id])
        return weft_dxil_read_block(r, readers[id], NULL);
    weft_bitstream_leave(&r->stream);
    return WEFT_OK;
}

static weft_status read_module(module_reader *r) {
    WEFT_TRY(weft_bitstream_next(&r->stream, &r->record));
    if (r->record.kind != ENTRY_BLOCK || r->record.code != BLOCK_MODULE)
        return reader_malformed(r, "no module at its start");
    WEFT_TRY(weft_dxil_read_block(r, read_module_record, read_inner_block));
    if (r->bodies_read != r->module->functions.count)
        return reader_malformed(r, "a function whose body is missing");
    return weft_dxil_check_references(r, 0);
}

weft_status weft_dxil_read_module(byte_reader bitcode, bool reads_code, arena *memory,
                                  dxil_module *module, weft_error *error) {
    module_reader r = {
        .module = module, .memory = memory, .error = error, .reads_code = reads_code};
    arena scratch = {.context = memory->context};
    weft_status status = weft_bitstream_open(&r.stream, bitcode, &scratch, error);
    if (status == WEFT_OK)
        status = read_module(&r);
    weft_arena_release(&scratch);
    return status;
}
