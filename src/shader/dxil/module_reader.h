/* What the parts of the bitcode reader share. */
#ifndef WEFT_SHADER_DXIL_MODULE_READER_H
#define WEFT_SHADER_DXIL_MODULE_READER_H

#include "base/memory.h"
#include "shader/dxil/bitstream.h"
#include "shader/dxil/module.h"

enum {
    BLOCK_MODULE = 8,
    BLOCK_ATTRIBUTE_LISTS,
    BLOCK_ATTRIBUTE_GROUPS,
    BLOCK_CONSTANTS,
    BLOCK_FUNCTION,
    BLOCK_SYMBOLS = 14,
    BLOCK_METADATA,
    BLOCK_TYPES = 17
};

enum { MAX_ATTRIBUTE_GROUPS = 256 };

typedef struct module_reader {
    bitstream stream;
    bitstream_entry record; /* the latest */
    dxil_module *module;
    arena *memory;
    weft_error *error;
    bool reads_code;

    const dxil_type *boolean, *integer; /* i1 and i32, if the module has them */
    const dxil_type *constant_type;     /* of the constants that come next */
    const char *pending_name;           /* of the struct or named metadata that comes next */
    uint8_t group_attributes[MAX_ATTRIBUTE_GROUPS]; /* those that Weft heeds, by each group's ID */
    ARRAY_OF(uint8_t) list_attributes;

    /* A function numbers its values on from the module's, and all are kept in one array. */
    uint32_t bodies_read, module_values, local_shift;
    uint32_t line, scope; /* the latest debug location */
    bool is_dropped;      /* the latest instruction was not kept */
} module_reader;

typedef weft_status entry_fn(module_reader *r);

/* Reads to the end of the block that was just entered. Without `on_block`, inner ones are
 * skipped; with it, it must read or leave each. */
weft_status weft_dxil_read_block(module_reader *r, entry_fn *on_record, entry_fn *on_block);

/* Each reads one record. */
weft_status weft_dxil_read_type(module_reader *r);
weft_status weft_dxil_read_metadata(module_reader *r);

/* Each reads one block. */
weft_status weft_dxil_read_constants(module_reader *r);
weft_status weft_dxil_read_body(module_reader *r);

#define reader_fail(r, status, ...) \
    weft_fail_at((r)->error, status, (r)->record.offset, __VA_ARGS__)
#define reader_malformed(r, what) reader_fail(r, WEFT_ERROR_MALFORMED, "the bitcode has %s", what)
#define reader_out_of_memory(r) weft_out_of_memory((r)->memory->context, "the shader", (r)->error)

/* Fails if one more would pass `limit`. */
weft_status weft_dxil_check_room(module_reader *r, uint32_t count, uint32_t limit,
                                 const char *what);

/* Each takes fields of the record: one, or all that are left. */
weft_status weft_dxil_next_type(module_reader *r, const dxil_type **type);
weft_status weft_dxil_rest_as_text(module_reader *r, const char **text);
weft_status weft_dxil_rest_as_name(module_reader *r, const char **name); /* printable and short */
weft_status weft_dxil_rest_as_array(module_reader *r, uint64_t **fields);

weft_status weft_dxil_add_value(module_reader *r, dxil_value value);

/* Checks that the values from `first` on refer only to values that exist. */
weft_status weft_dxil_check_references(module_reader *r, uint32_t first);

/* Where the value that the bitcode numbers `id` is, or will be, kept. */
static inline uint32_t value_index(const module_reader *r, uint64_t id) {
    if (id > DXIL_MAX_ITEMS)
        return DXIL_NONE;
    return (uint32_t)id + (id < r->module_values ? 0 : r->local_shift);
}

#endif
