/* From symbols, which are trees, to the flat list of constants that every model shares. */
#include "shader/sm3/symbols.h"

#include <stdio.h>

#include "base/error.h"
#include "base/memory.h"

const char *const weft_sm3_base_names[SM3_BASE_COUNT] = {
    "void",        "bool",         "int",           "float",         "string",
    "texture",     "texture1D",    "texture2D",     "texture3D",     "textureCUBE",
    "sampler",     "sampler1D",    "sampler2D",     "sampler3D",     "samplerCUBE",
    "pixelshader", "vertexshader", "pixelfragment", "vertexfragment"};

const char *weft_sm3_type_name(const sm3_variable *variable, char name[SM3_TYPE_NAME_SIZE]) {
    const char *base = weft_sm3_base_names[variable->base];
    if (variable->kind == SM3_ROW_MAJOR || variable->kind == SM3_COLUMN_MAJOR)
        snprintf(name, SM3_TYPE_NAME_SIZE, "%s%ux%u", base, variable->rows, variable->columns);
    else if (variable->kind == SM3_VECTOR)
        snprintf(name, SM3_TYPE_NAME_SIZE, "%s%u", base, variable->columns);
    else
        snprintf(name, SM3_TYPE_NAME_SIZE, "%s", base);
    return name;
}

enum { PATH_SIZE = (SM3_MAX_TYPE_DEPTH + 1) * (SM3_MAX_SYMBOL_NAME + sizeof ".[65535]") };

typedef struct flattener {
    weft_shader *shader;
    const sm3_symbol *symbol;
    uint32_t next, end; /* registers */
    uint32_t steps;
    char path[PATH_SIZE];
    weft_error *error;
} flattener;

/* Each b# holds one component, so a bool vector there is laid out as an array of scalars. */
static sm3_variable as_stored(const sm3_variable *variable, uint32_t set) {
    sm3_variable stored = *variable;
    if (set == SM3_SET_BOOL) {
        uint32_t components = (uint32_t)variable->elements * variable->rows * variable->columns;
        stored.kind = SM3_SCALAR;
        stored.rows = stored.columns = 1;
        stored.elements = (uint16_t)MIN(components, UINT16_MAX);
    }
    return stored;
}

static weft_status add_constant(flattener *f, const sm3_variable *variable, size_t path_length) {
    static const struct {
        uint32_t slot;
        weft_type type;
    } sets[] = {[SM3_SET_BOOL] = {WEFT_SLOT_BOOLEANS, WEFT_TYPE_UINT},
                [SM3_SET_INT] = {WEFT_SLOT_INTEGERS, WEFT_TYPE_SINT},
                [SM3_SET_FLOAT] = {WEFT_SLOT_FLOATS, WEFT_TYPE_FLOAT}};
    const sm3_symbol *symbol = f->symbol;
    sm3_variable stored = as_stored(variable, symbol->set);
    bool by_columns = stored.kind == SM3_COLUMN_MAJOR;
    uint32_t registers = (uint32_t)stored.elements * (by_columns ? stored.columns : stored.rows);
    registers = MIN(registers, f->end - f->next);

    arena *memory = &f->shader->memory;
    char type_name[SM3_TYPE_NAME_SIZE];
    weft_sm3_type_name(&stored, type_name);
    weft_constant *constant = ARRAY_PUSH(memory, f->shader->constants);
    if (constant)
        *constant = (weft_constant){
            .scalar_size = 4,
            .is_used = true, /* The compiler lists no others. */
            .name = weft_arena_copy(memory, f->path, path_length),
            .type_name = weft_arena_copy(memory, type_name, strlen(type_name)),
            .slot = sets[symbol->set].slot,
            .offset = 16 * f->next,
            .size = 16 * (registers - 1) + 4 * (by_columns ? stored.rows : stored.columns),
            .type = sets[symbol->set].type,
            .rows = stored.rows,
            .columns = stored.columns,
            .elements = stored.elements > 1 ? stored.elements : 0,
            .is_column_major = by_columns,
            .default_value = symbol->defaults ? &symbol->defaults[f->next - symbol->first] : NULL,
        };
    if (!constant || !constant->name || !constant->type_name)
        return weft_out_of_memory(f->shader->context, "the shader's constants", f->error);
    f->next += registers;
    return WEFT_OK;
}

static weft_status flatten(flattener *f, const sm3_variable *variable, size_t length) {
    if (++f->steps > SM3_MAX_SYMBOL_PARTS)
        return weft_fail(f->error, WEFT_ERROR_LIMIT, "the shader names more than %d constants",
                         SM3_MAX_SYMBOL_PARTS);
    length += (size_t)snprintf(f->path + length, PATH_SIZE - length, "%s%s", length ? "." : "",
                               variable->name);
    if (variable->kind != SM3_STRUCT)
        return variable->kind == SM3_OBJECT ? WEFT_OK : add_constant(f, variable, length);
    for (uint32_t element = 0; element < variable->elements && f->next < f->end; element++) {
        size_t end = length;
        if (variable->elements > 1)
            end += (size_t)snprintf(f->path + length, PATH_SIZE - length, "[%u]", element);
        for (uint32_t i = 0; i < variable->member_count && f->next < f->end; i++)
            WEFT_TRY(flatten(f, &variable->members[i], end));
    }
    return WEFT_OK;
}

weft_status weft_sm3_list_constants(weft_shader *shader, const sm3_symbols *symbols,
                                    weft_error *error) {
    flattener f = {.shader = shader, .error = error};
    for (uint32_t i = 0; i < symbols->count; i++) {
        f.symbol = &symbols->items[i];
        f.next = f.symbol->first;
        f.end = MIN(f.next + f.symbol->count, WEFT_MAX_CONSTANT_BYTES / 16);
        if (f.symbol->set != SM3_SET_SAMPLER && f.next < f.end)
            WEFT_TRY(flatten(&f, &f.symbol->variable, 0));
    }
    return WEFT_OK;
}
