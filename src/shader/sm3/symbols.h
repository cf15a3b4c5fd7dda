/* The names that a shader gives its constants and samplers. Bytecode has them in a CTAB comment,
 * and a listing in the comments above its profile. */
#ifndef WEFT_SHADER_SM3_SYMBOLS_H
#define WEFT_SHADER_SM3_SYMBOLS_H

#include "base/reader.h"
#include "shader/shader.h"

enum {
    SM3_CTAB_TAG = 0x42415443,
    SM3_MAX_SYMBOL_NAME = 255,
    SM3_MAX_SYMBOLS = 4096,
    SM3_MAX_TYPE_DEPTH = 16,
    SM3_MAX_SYMBOL_PARTS = 1 << 16 /* symbols, members and default registers, all told */
};

/* D3DXREGISTER_SET, D3DXPARAMETER_CLASS and D3DXPARAMETER_TYPE. */
enum { SM3_SET_BOOL, SM3_SET_INT, SM3_SET_FLOAT, SM3_SET_SAMPLER, SM3_SET_COUNT };
enum { SM3_SCALAR, SM3_VECTOR, SM3_ROW_MAJOR, SM3_COLUMN_MAJOR, SM3_OBJECT, SM3_STRUCT };
enum { SM3_VOID, SM3_BOOL, SM3_INT, SM3_FLOAT, SM3_SAMPLER = 10, SM3_BASE_COUNT = 19 };

#define SM3_SET_LETTERS "bics"

/* A parameter, or a member of a struct. */
typedef struct sm3_variable {
    const char *name;
    uint16_t kind, base;
    uint16_t rows, columns; /* 1 to 4 in a number, vector or matrix */
    uint16_t elements;      /* at least 1 */
    uint16_t member_count;
    const struct sm3_variable *members;
} sm3_variable;

/* A parameter's registers in one set. The compiler drops unused registers at its end. */
typedef struct sm3_symbol {
    sm3_variable variable;
    uint16_t set, first, count;
    weft_vec4 *defaults; /* one for each register, or NULL */
} sm3_symbol;

typedef ARRAY_OF(sm3_symbol) sm3_symbols;

extern const char *const weft_sm3_base_names[SM3_BASE_COUNT];

/* A name must survive being printed in a listing's comments and read back. */
static inline bool sm3_is_name_character(char c) {
    return c > ' ' && c <= '~' && c != ';' && c != '/';
}

/* Such as "float4x3" or "sampler2D". Gives `name`. */
enum { SM3_TYPE_NAME_SIZE = 32 };
const char *weft_sm3_type_name(const sm3_variable *variable, char name[SM3_TYPE_NAME_SIZE]);

/* Each gives WEFT_ERROR_MEMORY, or WEFT_ERROR_MALFORMED for a damaged table. `table` starts
 * after the tag. */
weft_status weft_sm3_read_ctab(arena *memory, const byte_reader *table, sm3_symbols *symbols);
weft_status weft_sm3_parse_symbols(arena *memory, const char *text, size_t size,
                                   sm3_symbols *symbols);

/* Appends the table that follows the tag, padded to whole tokens. */
void weft_sm3_write_ctab(const sm3_symbols *symbols, uint32_t version, const char *profile,
                         byte_buffer *table);
void weft_sm3_print_symbols(const sm3_symbols *symbols, byte_buffer *out);

/* The values of one register of `set`, with commas between them. */
void weft_sm3_print_literals(byte_buffer *out, uint32_t set, const weft_vec4 *values);

/* Adds the shader's constants: one for each number, vector or matrix in the symbols. */
weft_status weft_sm3_list_constants(weft_shader *shader, const sm3_symbols *symbols,
                                    weft_error *error);

#endif
