/* The "Buffer Definitions" of a listing. */
#include "base/memory.h"
#include "shader/sm4/header.h"

/* "float", "float4" or "float4x3" */
static bool parse_numeric_type(span word, bool is_row_major, sm4_variable *variable) {
    uint32_t rows = 1, columns = 1;
    variable_class type_class = weft_span_take_index(&word, &columns) ? CLASS_VECTOR : CLASS_SCALAR;
    if (weft_span_take_suffix(&word, "x") && weft_span_take_index(&word, &rows))
        type_class = is_row_major ? CLASS_ROW_MAJOR : CLASS_COLUMN_MAJOR;
    for (size_t i = 0; i < SCALAR_ROWS && rows <= 4 && columns <= 4; i++) {
        if (weft_span_is(word, weft_sm4_scalars[i].name)) {
            variable->type_class = (uint16_t)type_class;
            variable->scalar = weft_sm4_scalars[i].number;
            variable->rows = (uint16_t)rows;
            variable->columns = (uint16_t)columns;
            return true;
        }
    }
    return false;
}

static bool find_value(const comment *line, const char *label, uint32_t *value) {
    for (uint32_t i = 0; i < line->count; i++) {
        span word = line->words[i];
        if (weft_span_take_prefix(&word, label))
            return is_count(word.size ? word : line->words[i + 1], value);
    }
    return false;
}

static sm4_variables *open_list(buffer_reader *b) {
    return b->depth ? &b->structs[b->depth - 1].members : &b->buffer.variables;
}

/* Completes a variable whose type is known from "name[4]; // Offset: 16 Size: 64 [unused]". */
static weft_status add_variable(reflector *r, buffer_reader *b, const comment *line, span name,
                                sm4_variable *variable) {
    if (!find_value(line, "Offset:", &variable->offset))
        return WEFT_OK;
    find_value(line, "Size:", &variable->size);
    variable->is_used = !weft_span_is(line->words[line->count - 1], "[unused]");
    span bare = name;
    uint32_t elements;
    if (weft_span_take_suffix(&bare, "]") && weft_span_take_index(&bare, &elements) &&
        weft_span_take_suffix(&bare, "[")) {
        variable->elements = (uint16_t)MIN(elements, UINT16_MAX);
        name = bare;
    }
    WEFT_TRY(weft_sm4_copy_name(r, name, &variable->name));
    if (!b->depth)
        b->buffer.size = MAX(b->buffer.size, variable->offset + variable->size);
    return weft_sm4_add_variable(r, open_list(b), variable);
}

static weft_status parse_variable(reflector *r, buffer_reader *b, const comment *line) {
    bool is_row_major = weft_span_is(line->words[0], "row_major");
    bool is_interface = weft_span_is(line->words[0], "interface");
    const span *type = line->words + (is_row_major || is_interface ||
                                      weft_span_is(line->words[0], "column_major"));
    sm4_variable variable = {.type_class = is_interface ? CLASS_INTERFACE : CLASS_OBJECT,
                             .scalar = is_interface ? SCALAR_INTERFACE : 0};
    if (!is_interface && parse_numeric_type(*type, is_row_major, &variable) &&
        weft_sm4_numeric_type(&variable))
        WEFT_TRY(weft_sm4_copy_name(r, span_of(weft_sm4_numeric_name(&variable).text),
                                    &variable.type_name));
    else
        WEFT_TRY(weft_sm4_copy_name(r, *type, &variable.type_name));
    return add_variable(r, b, line, type[1], &variable);
}

static weft_status open_struct(reflector *r, buffer_reader *b, span type_name) {
    if (b->depth == MAX_STRUCT_DEPTH)
        return weft_fail(r->error, WEFT_ERROR_LIMIT, "structs nest more than %d deep",
                         MAX_STRUCT_DEPTH);
    sm4_variable *variable = &b->structs[b->depth++];
    *variable = (sm4_variable){.type_class = CLASS_STRUCT, .rows = 1};
    return type_name.size ? weft_sm4_copy_name(r, type_name, &variable->type_name) : WEFT_OK;
}

static weft_status close_struct(reflector *r, buffer_reader *b, const comment *line) {
    sm4_variable *variable = &b->structs[--b->depth];
    for (uint32_t i = 0; i < variable->members.count; i++) { /* Its columns count its scalars. */
        const sm4_variable *member = &variable->members.items[i];
        variable->columns += (uint32_t)member->rows * member->columns * MAX(member->elements, 1u);
    }
    return add_variable(r, b, line, line->words[1], variable);
}

static weft_status start_default(reflector *r, buffer_reader *b) {
    if (b->depth || !b->buffer.variables.count)
        return WEFT_OK;
    sm4_variable *variable = &b->buffer.variables.items[b->buffer.variables.count - 1];
    WEFT_TRY(weft_sm4_count_bytes(r, variable->size));
    variable->default_value = b->default_value =
        weft_arena_alloc(&r->shader->memory, variable->size, 1);
    b->default_size = variable->size;
    return b->default_value ? WEFT_OK
                            : weft_out_of_memory(r->shader->context, "the shader", r->error);
}

static void continue_default(buffer_reader *b, const span *words) {
    number value;
    for (uint32_t bits; words->size && b->default_size >= sizeof bits; words++) {
        if (weft_number_read(words->start, &value) != words->size)
            return;
        if (!number_as_u32(&value, &bits))
            bits = value.as_float;
        memcpy(b->default_value, &bits, sizeof bits);
        b->default_value += sizeof bits;
        b->default_size -= sizeof bits;
    }
}

weft_status weft_sm4_parse_buffer_line(reflector *r, buffer_reader *b, const comment *line) {
    span first = line->words[0];
    if (is_digit(first.start[0])) {
        continue_default(b, line->words);
        return WEFT_OK;
    }
    b->default_size = 0;
    if (weft_span_is(first, "=")) {
        WEFT_TRY(start_default(r, b));
        continue_default(b, line->words + 1);
        return WEFT_OK;
    }
    uint32_t offset; /* Only a variable has one, whatever its type is called. */
    if (weft_span_is(first, "struct") && !find_value(line, "Offset:", &offset))
        return open_struct(r, b, line->words[1]);
    if (!weft_span_is(first, "}"))
        return parse_variable(r, b, line);
    if (b->depth)
        return close_struct(r, b, line);
    b->is_open = false;
    if (b->buffer.type != BUFFER_ELEMENT)
        b->buffer.size = (uint32_t)round_up(b->buffer.size, 16);
    return weft_sm4_add_buffer(r, &b->buffer);
}
