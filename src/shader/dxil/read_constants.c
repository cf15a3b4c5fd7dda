/* The blocks of constants, and of metadata. */
#include "shader/dxil/module_reader.h"

enum {
    CONSTANT_TYPE = 1,
    CONSTANT_NULL,
    CONSTANT_UNDEFINED,
    CONSTANT_INTEGER,
    CONSTANT_FLOAT = 6,
    CONSTANT_AGGREGATE,
    CONSTANT_STRING,
    CONSTANT_C_STRING,
    CONSTANT_CAST = 11,
    CONSTANT_ELEMENT_POINTER,
    CONSTANT_INBOUNDS_ELEMENT_POINTER = 20,
    CONSTANT_DATA = 22
};

enum {
    METADATA_STRING = 1,
    METADATA_VALUE,
    METADATA_NODE,
    METADATA_NAME,
    METADATA_DISTINCT_NODE,
    METADATA_KIND,
    METADATA_NAMED_NODE = 10,
    METADATA_FILE = 16,
    METADATA_SUBPROGRAM = 21,
    METADATA_LEXICAL_BLOCK,
    METADATA_LEXICAL_BLOCK_FILE
};

/* The rest of the record. In an expression, each value follows its type. */
static weft_status read_parts(module_reader *r, dxil_value_kind kind, dxil_value *value) {
    uint32_t stride = kind == DXIL_ADDRESS ? 2 : 1;
    uint64_t *parts;
    value->kind = kind;
    value->count = fields_left(&r->record) / stride;
    WEFT_TRY(weft_dxil_rest_as_array(r, &parts));
    value->parts = parts;
    for (uint32_t i = 0; kind != DXIL_DATA && i < value->count; i++)
        parts[i] = value_index(r, parts[(i + 1) * stride - 1]);
    return value->count ? WEFT_OK : reader_malformed(r, "a constant without its parts");
}

static weft_status fill_constant(module_reader *r, dxil_value *value) {
    bitstream_entry *record = &r->record;
    uint32_t width = dxil_width(value->type);
    switch (record->code) {
    case CONSTANT_NULL:
        return WEFT_OK;
    case CONSTANT_UNDEFINED:
        value->kind = DXIL_UNDEFINED;
        return WEFT_OK;
    case CONSTANT_INTEGER:
    case CONSTANT_FLOAT:
        value->bits =
            record->code == CONSTANT_FLOAT ? next_field(record) : next_signed_field(record);
        value->bits &= width ? UINT64_MAX >> (64 - width) : 0;
        return WEFT_OK;
    case CONSTANT_AGGREGATE:
        return read_parts(r, DXIL_AGGREGATE, value);
    case CONSTANT_STRING:
    case CONSTANT_C_STRING:
    case CONSTANT_DATA:
        return read_parts(r, DXIL_DATA, value);
    case CONSTANT_CAST:
    case CONSTANT_ELEMENT_POINTER:
    case CONSTANT_INBOUNDS_ELEMENT_POINTER:
        record->at = record->count % 2; /* the kind of cast, or the type pointed to */
        return read_parts(r, DXIL_ADDRESS, value);
    default:
        return reader_fail(r, WEFT_ERROR_UNSUPPORTED,
                           "the bitcode has a constant expression that DXIL does not use (code %u)",
                           (uint32_t)record->code);
    }
}

static weft_status read_constant(module_reader *r) {
    if (r->record.code == CONSTANT_TYPE)
        return weft_dxil_next_type(r, &r->constant_type);
    dxil_value value = {DXIL_LITERAL, r->constant_type};
    if (!value.type)
        return reader_malformed(r, "a constant without a type");
    WEFT_TRY(fill_constant(r, &value));
    return weft_dxil_add_value(r, value);
}

weft_status weft_dxil_read_constants(module_reader *r) {
    r->constant_type = r->integer;
    return weft_dxil_read_block(r, read_constant, NULL);
}

static weft_status read_node(module_reader *r, dxil_metadata *node) {
    uint64_t *operands;
    *node = (dxil_metadata){DXIL_NODE, fields_left(&r->record)};
    WEFT_TRY(weft_dxil_rest_as_array(r, &operands));
    node->operands = operands;
    for (uint32_t i = 0; r->record.code == METADATA_NAMED_NODE && i < node->count; i++)
        operands[i]++; /* These alone have no null. */
    return WEFT_OK;
}

/* Keeps only the field at `position`. */
static weft_status read_debug_node(module_reader *r, uint32_t position, dxil_metadata *node) {
    r->record.count = MIN(r->record.count, position + 1);
    r->record.at = MIN(r->record.count, position);
    WEFT_TRY(read_node(r, node));
    node->kind = r->record.code == METADATA_FILE ? DXIL_FILE : DXIL_SCOPE;
    return WEFT_OK;
}

static weft_status fill_metadata(module_reader *r, dxil_metadata *item) {
    switch (r->record.code) {
    case METADATA_STRING:
        *item = (dxil_metadata){DXIL_STRING, r->record.count};
        return weft_dxil_rest_as_text(r, &item->text);
    case METADATA_VALUE:
        next_field(&r->record); /* its type */
        *item = (dxil_metadata){DXIL_VALUE, .value = next_field(&r->record)};
        return WEFT_OK;
    case METADATA_NODE:
    case METADATA_DISTINCT_NODE:
        return read_node(r, item);
    case METADATA_FILE:
        return read_debug_node(r, 1, item);
    case METADATA_SUBPROGRAM:
        return read_debug_node(r, 4, item);
    case METADATA_LEXICAL_BLOCK:
    case METADATA_LEXICAL_BLOCK_FILE:
        return read_debug_node(r, 2, item);
    default:
        item->kind = DXIL_OTHER_METADATA;
        return WEFT_OK;
    }
}

weft_status weft_dxil_read_metadata(module_reader *r) {
    if (r->record.code == METADATA_KIND)
        return WEFT_OK;
    if (r->record.code == METADATA_NAME)
        return weft_dxil_rest_as_name(r, &r->pending_name);
    if (r->record.code == METADATA_NAMED_NODE) {
        dxil_named_metadata *named = ARRAY_PUSH(r->memory, r->module->named_metadata);
        if (!named)
            return reader_out_of_memory(r);
        named->name = r->pending_name ? r->pending_name : "";
        return read_node(r, &named->node);
    }
    WEFT_TRY(weft_dxil_check_room(r, r->module->metadata.count, DXIL_MAX_ITEMS, "metadata"));
    dxil_metadata *item = ARRAY_PUSH(r->memory, r->module->metadata);
    return item ? fill_metadata(r, item) : reader_out_of_memory(r);
}
