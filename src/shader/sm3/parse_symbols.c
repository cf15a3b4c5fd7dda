/* Symbols from the comments above a listing's profile. People edit comments freely, so a line
 * that does not fit its section is passed over. */
#include <stdlib.h>

#include "shader/sm3/parse.h"

typedef ARRAY_OF(sm3_variable) variable_list;

typedef struct symbol_parser {
    arena *memory;
    enum { IN_PROSE, IN_PARAMETERS, IN_REGISTERS, IN_DEFAULTS } section;
    variable_list scopes[SM3_MAX_TYPE_DEPTH + 1]; /* the parameters, then each open struct */
    uint32_t depth;
    uint32_t parts;
    sm3_symbols symbols;
} symbol_parser;

static weft_status spend(symbol_parser *p, uint32_t parts) {
    p->parts += parts;
    return p->parts > SM3_MAX_SYMBOL_PARTS ? WEFT_ERROR_MALFORMED : WEFT_OK;
}

static uint32_t parts_of(const sm3_variable *variable) {
    uint32_t parts = 1;
    for (uint32_t i = 0; i < variable->member_count; i++)
        parts += parts_of(&variable->members[i]);
    return parts;
}

/* Names hold more than identifiers do: "$result", "Sampler+Texture". */
static span scan_name(scanner *s) {
    weft_scan_peek(s);
    span name = {scan_here(s), 0};
    while (sm3_is_name_character(name.start[name.size]))
        name.size++;
    s->at += name.size;
    return name;
}

static bool take_dimension(span *word, uint16_t *size) {
    uint32_t value = 0;
    bool is_there = weft_span_take_index(word, &value) && value >= 1 && value <= 4;
    *size = is_there ? (uint16_t)value : 1;
    return is_there;
}

static bool scan_type(scanner *s, sm3_variable *variable) {
    bool is_row_major = weft_scan_accept_word(s, "row_major");
    weft_scan_accept_word(s, "column_major");
    span word = weft_scan_word(s);
    int base = weft_span_find(word, weft_sm3_base_names, SM3_BASE_COUNT);
    *variable =
        (sm3_variable){.kind = base > SM3_FLOAT ? SM3_OBJECT : SM3_SCALAR, .rows = 1, .columns = 1};
    if (base < 0 && take_dimension(&word, &variable->columns)) {
        variable->kind = SM3_VECTOR;
        if (weft_span_take_suffix(&word, "x") && take_dimension(&word, &variable->rows))
            variable->kind = is_row_major ? SM3_ROW_MAJOR : SM3_COLUMN_MAJOR;
        base = weft_span_find(word, weft_sm3_base_names, SM3_FLOAT + 1);
    }
    variable->base = (uint16_t)base;
    return base > SM3_VOID;
}

/* Reads "name;" or "name[3];", and adds the variable to the innermost scope. */
static weft_status add_variable(symbol_parser *p, scanner *s, sm3_variable variable) {
    span name = scan_name(s), stem = name;
    uint32_t elements = 1;
    if (weft_span_take_suffix(&stem, "]") && weft_span_take_index(&stem, &elements) &&
        weft_span_take_suffix(&stem, "["))
        name = stem;
    if (!name.size || *scan_here(s) != ';' || elements < 1 || elements > UINT16_MAX)
        return WEFT_OK;
    WEFT_TRY(spend(p, 1));
    if (p->scopes[p->depth].count == SM3_MAX_SYMBOLS || name.size > SM3_MAX_SYMBOL_NAME)
        return WEFT_ERROR_MALFORMED;
    variable.elements = (uint16_t)elements;
    variable.name = weft_arena_copy(p->memory, name.start, name.size);
    sm3_variable *added = ARRAY_PUSH(p->memory, p->scopes[p->depth]);
    if (!added || !variable.name)
        return WEFT_ERROR_MEMORY;
    *added = variable;
    return WEFT_OK;
}

/* A struct is described as one row of all its components. */
static sm3_variable struct_of(const variable_list *members) {
    uint32_t components = 0;
    for (uint32_t i = 0; i < members->count; i++) {
        const sm3_variable *member = &members->items[i];
        components += (uint32_t)member->elements * member->rows * member->columns;
    }
    return (sm3_variable){.kind = SM3_STRUCT,
                          .rows = 1,
                          .columns = (uint16_t)components,
                          .member_count = (uint16_t)members->count,
                          .members = members->items};
}

static weft_status parse_parameter(symbol_parser *p, scanner *s) {
    sm3_variable variable;
    if (weft_scan_accept_word(s, "struct")) {
        if (p->depth == SM3_MAX_TYPE_DEPTH)
            return WEFT_ERROR_MALFORMED;
        p->scopes[++p->depth] = (variable_list){0};
        return WEFT_OK;
    }
    if (p->depth && weft_scan_accept(s, '}')) {
        variable = struct_of(&p->scopes[p->depth--]);
        return variable.member_count ? add_variable(p, s, variable) : WEFT_OK;
    }
    return scan_type(s, &variable) ? add_variable(p, s, variable) : WEFT_OK;
}

/* Such as "c12". */
static bool scan_register(scanner *s, uint16_t *set, uint16_t *first) {
    static const char letters[] = SM3_SET_LETTERS;
    span word = weft_scan_word(s);
    uint32_t index;
    if (!weft_span_take_index(&word, &index) || word.size != 1 || index > UINT16_MAX)
        return false;
    const char *letter = strchr(letters, lower_case(word.start[0]));
    *set = letter ? (uint16_t)(letter - letters) : 0;
    *first = (uint16_t)index;
    return letter;
}

static const sm3_variable *find_parameter(const symbol_parser *p, const char *name) {
    for (uint32_t i = 0; i < p->scopes[0].count; i++)
        if (strcmp(p->scopes[0].items[i].name, name) == 0)
            return &p->scopes[0].items[i];
    return NULL;
}

/* For a row of Registers that Parameters does not mention: whole registers. */
static sm3_variable plain_variable(const char *name, const sm3_symbol *symbol) {
    static const sm3_variable by_set[SM3_SET_COUNT] = {
        [SM3_SET_BOOL] = {.kind = SM3_SCALAR, .base = SM3_BOOL, .rows = 1, .columns = 1},
        [SM3_SET_INT] = {.kind = SM3_VECTOR, .base = SM3_INT, .rows = 1, .columns = 4},
        [SM3_SET_FLOAT] = {.kind = SM3_VECTOR, .base = SM3_FLOAT, .rows = 1, .columns = 4},
        [SM3_SET_SAMPLER] = {.kind = SM3_OBJECT, .base = SM3_SAMPLER, .rows = 1, .columns = 1}};
    sm3_variable variable = by_set[symbol->set];
    variable.name = name;
    variable.elements = MAX(symbol->count, 1);
    return variable;
}

static weft_status parse_register_row(symbol_parser *p, scanner *s) {
    sm3_symbol symbol = {0};
    span spelled = scan_name(s);
    uint32_t count;
    if (!spelled.size || !scan_register(s, &symbol.set, &symbol.first) ||
        weft_scan_u32(s, &count) != WEFT_OK || count > UINT16_MAX)
        return WEFT_OK;
    if (p->symbols.count == SM3_MAX_SYMBOLS || spelled.size > SM3_MAX_SYMBOL_NAME)
        return WEFT_ERROR_MALFORMED;
    symbol.count = (uint16_t)count;
    const char *name = weft_arena_copy(p->memory, spelled.start, spelled.size);
    sm3_symbol *added = ARRAY_PUSH(p->memory, p->symbols);
    if (!name || !added)
        return WEFT_ERROR_MEMORY;
    const sm3_variable *parameter = find_parameter(p, name);
    symbol.variable = parameter ? *parameter : plain_variable(name, &symbol);
    *added = symbol;
    return spend(p, parts_of(&symbol.variable));
}

static weft_status parse_default(symbol_parser *p, scanner *s) {
    uint16_t set, index;
    weft_vec4 values = {0};
    if (!scan_register(s, &set, &index) || set == SM3_SET_SAMPLER || !weft_scan_accept(s, '='))
        return WEFT_OK;
    weft_scan_accept(s, '{');
    if (weft_sm3_parse_literals(s, set, &values) != WEFT_OK)
        return WEFT_ERROR_MALFORMED;
    WEFT_TRY(spend(p, 1));
    for (uint32_t i = 0; i < p->symbols.count; i++) {
        sm3_symbol *symbol = &p->symbols.items[i];
        if (symbol->set != set || index < symbol->first || index - symbol->first >= symbol->count)
            continue;
        if (!symbol->defaults) {
            WEFT_TRY(spend(p, symbol->count));
            symbol->defaults = weft_arena_alloc(p->memory, symbol->count, sizeof values);
        }
        if (!symbol->defaults)
            return WEFT_ERROR_MEMORY;
        symbol->defaults[index - symbol->first] = values;
    }
    return WEFT_OK;
}

static bool is_heading(scanner line, const char *first, const char *second) {
    return weft_scan_accept_word(&line, first) &&
           (!second || weft_scan_accept_word(&line, second)) && weft_scan_accept(&line, ':');
}

static weft_status parse_comment(symbol_parser *p, scanner *s) {
    if (is_heading(*s, "Parameters", NULL))
        p->section = IN_PARAMETERS;
    else if (is_heading(*s, "Registers", NULL))
        p->section = IN_REGISTERS;
    else if (is_heading(*s, "Default", "values"))
        p->section = IN_DEFAULTS;
    else if (p->section == IN_PARAMETERS)
        return parse_parameter(p, s);
    else if (p->section == IN_REGISTERS)
        return parse_register_row(p, s);
    else if (p->section == IN_DEFAULTS)
        return parse_default(p, s);
    return WEFT_OK;
}

static int compare_symbols(const void *left, const void *right) {
    const sm3_symbol *a = left, *b = right;
    int order = strcmp(a->variable.name, b->variable.name);
    return order ? order : a->set != b->set ? a->set - b->set : a->first - b->first;
}

weft_status weft_sm3_parse_symbols(arena *memory, const char *text, size_t size,
                                   sm3_symbols *symbols) {
    symbol_parser p = {.memory = memory};
    byte_buffer line = {.context = memory->context};
    weft_status status = WEFT_OK;
    for (size_t at = 0; at < size && status == WEFT_OK; at += line.size + 1) {
        line.size = 0; /* Scanning a copy keeps a stray block comment within its line. */
        weft_buffer_append(&line, text + at, strcspn(text + at, "\n"));
        if (line.failed) {
            status = WEFT_ERROR_MEMORY;
            break;
        }
        scanner s = {.text = (const char *)line.data, .size = line.size};
        s.at = strspn(s.text, " \t");
        if (strncmp(scan_here(&s), "//", 2) == 0) {
            s.at += 2;
            status = parse_comment(&p, &s);
        } else if (weft_scan_accept_word(&s, "preshader")) {
            p = (symbol_parser){.memory = memory}; /* Those were the preshader's own. */
        }
    }
    weft_buffer_release(&line);
    WEFT_TRY(status);
    if (p.symbols.count) /* A constant table is in order of name. */
        qsort(p.symbols.items, p.symbols.count, sizeof *p.symbols.items, compare_symbols);
    *symbols = p.symbols;
    return WEFT_OK;
}
