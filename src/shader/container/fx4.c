/* The compiled effects of Direct3D 10 and 11: counts, a pool of names, types and shaders, then the
 * buffers, objects and techniques that point into it. Each shader's own reflection has the default
 * values. */
#include "shader/container/container.h"
#include "shader/container/dxbc.h"

#define FX_4_0 0xfeff1001u
#define FX_4_1 0xfeff1011u
#define FX_5_0 0xfeff2001u

/* The header's words. */
enum { VERSION, BUFFERS, OBJECTS = 3, SHARED_BUFFERS, SHARED_OBJECTS = 6, TECHNIQUES, POOL_SIZE };
enum { FX_4_WORDS = 19 };
enum { GROUPS = FX_4_WORDS, INTERFACES = 21, FX_5_WORDS = 24 };

enum { CLASS_OBJECT = 2 };
enum { STRING = 1, BLEND, DEPTH_STENCIL, RASTERIZER, PIXEL_SHADER, GEOMETRY_SHADER_SO = 8 };
enum { SAMPLER = 21, PIXEL_SHADER_5 = 25, DOMAIN_SHADER_5 = 30 };
enum { FROM_VARIABLE = 2, FROM_ELEMENT, INLINE_SHADER = 7, INLINE_SHADER_5 };
/* What a pass's assignment sets. */
enum { SET_VERTEX_SHADER = 6, SET_GEOMETRY_SHADER = 8, SET_HULL_SHADER = 56 };
enum { ASSIGNMENT_SIZE = 16, SHADER_5_SIZE = 36 };

typedef struct effect {
    container_reader *r;
    byte_reader pool, body;
    shader_extras *extras;
    uint32_t first_variable, variables_end; /* entries */
} effect;

typedef struct variable_type {
    uint32_t elements, object; /* each 0 if it is not one */
} variable_type;

/* fx_4 is a chunk of a DXBC container. */
static byte_reader unwrap(byte_reader file) {
    dxbc_container c;
    byte_reader chunk;
    bool is_wrapped = file.size > TAG_SIZE && memcmp(file.data, "DXBC", TAG_SIZE) == 0 &&
                      weft_dxbc_open(file.data, file.size, &c, NULL) == WEFT_OK &&
                      weft_dxbc_find(c, "FX10", &chunk);
    return is_wrapped ? chunk : file;
}

bool weft_is_fx4(byte_reader file) {
    file = unwrap(file);
    uint32_t version = reader_u32(&file);
    return version == FX_4_0 || version == FX_4_1 || version == FX_5_0;
}

static uint32_t pool_word(const effect *e, uint32_t offset, uint32_t index) {
    byte_reader word = reader_from(&e->pool, (size_t)offset + 4 * (size_t)index);
    return reader_u32(&word);
}

static span name_at(const effect *e, uint32_t offset) {
    byte_reader rest = reader_from(&e->pool, offset);
    const char *name = (const char *)rest.data;
    return (span){name, offset ? strnlen(name, MIN(rest.size, MAX_ENTRY_NAME)) : 0};
}

static variable_type read_type(effect *e) {
    uint32_t at = reader_u32(&e->body);
    bool is_object = pool_word(e, at, 1) == CLASS_OBJECT;
    return (variable_type){pool_word(e, at, 2), is_object ? pool_word(e, at, 6) : 0};
}

static void skip_records(effect *e, uint32_t count, size_t size) {
    reader_take(&e->body, (size_t)MIN((uint64_t)count * size, UINT32_MAX));
}

static void skip_annotations(effect *e) {
    for (uint32_t left = reader_u32(&e->body); left && !e->body.overran; left--) {
        reader_u32(&e->body);
        variable_type type = read_type(e);
        skip_records(e, type.object == STRING ? MAX(type.elements, 1) : 1, 4);
    }
}

/* Each has a record of `words` and then its annotations. */
static void skip_variables(effect *e, uint32_t count, uint32_t words) {
    for (; count && !e->body.overran; count--) {
        skip_records(e, words, 4);
        skip_annotations(e);
    }
}

static void skip_buffer(effect *e) {
    skip_records(e, 3, 4);
    uint32_t variables = reader_u32(&e->body);
    skip_variables(e, 1, 1); /* its slot */
    skip_variables(e, variables, 6);
}

/* What a child effect shares with others has no annotations or values. */
static void skip_shared(effect *e, uint32_t buffers, uint32_t objects) {
    for (; buffers && !e->body.overran; buffers--) {
        skip_records(e, 3, 4);
        uint32_t variables = reader_u32(&e->body);
        reader_u32(&e->body);
        skip_records(e, variables, 6 * 4);
    }
    skip_records(e, objects, 4 * 4);
}

/* A shader that is NULL has no bytes. */
static weft_status add_shader(effect *e, uint32_t offset, const char *name) {
    byte_reader at = reader_from(&e->pool, offset);
    byte_reader code = reader_take_sized(&at);
    return code.size || code.overran ? weft_add_bytecode(e->r, code, name, e->extras) : WEFT_OK;
}

/* The bytes of a shader variable's record, which starts with its code's offset; else 0. */
static size_t shader_record_size(uint32_t object) {
    if (object >= PIXEL_SHADER && object <= GEOMETRY_SHADER_SO)
        return object == GEOMETRY_SHADER_SO ? 8 : 4;
    return object >= PIXEL_SHADER_5 && object <= DOMAIN_SHADER_5 ? SHADER_5_SIZE : 0;
}

static entry_name element_name(span array, uint32_t index) {
    return weft_entry_name("%.*s[%u]", (int)array.size, array.start, index);
}

static weft_status read_object(effect *e) {
    span name = name_at(e, reader_u32(&e->body));
    variable_type type = read_type(e);
    skip_records(e, 2, 4); /* its semantic and slot */
    size_t shader_size = shader_record_size(type.object);
    bool has_states = type.object == SAMPLER || (type.object >= BLEND && type.object <= RASTERIZER);
    if (type.object == STRING)
        skip_records(e, MAX(type.elements, 1), 4);
    for (uint32_t i = 0; (shader_size || has_states) && i < MAX(type.elements, 1); i++) {
        byte_reader record = reader_take_range(&e->body, MAX(shader_size, 4));
        uint32_t word = reader_u32(&record);
        if (record.overran)
            break;
        entry_name own =
            type.elements ? element_name(name, i) : weft_nested_name("", name, "shader", 0);
        if (has_states)
            skip_records(e, word, ASSIGNMENT_SIZE);
        else
            WEFT_TRY(add_shader(e, word, own.text));
        if (type.object == SAMPLER && word)
            WEFT_TRY(weft_note_sampler_states(e->r, e->extras, own.text));
    }
    skip_annotations(e);
    return WEFT_OK;
}

static weft_status read_assignment(effect *e, const char *pass, bool *has_states) {
    uint32_t state = reader_u32(&e->body);
    *has_states |=
        state < SET_VERTEX_SHADER || (state > SET_GEOMETRY_SHADER && state < SET_HULL_SHADER);
    reader_u32(&e->body); /* the state's index */
    uint32_t kind = reader_u32(&e->body), value = reader_u32(&e->body);
    if (kind == INLINE_SHADER || kind == INLINE_SHADER_5)
        return add_shader(e, pool_word(e, value, 0), pass);
    if (kind == FROM_VARIABLE)
        return weft_add_alias_of(e->r, e->first_variable, e->variables_end, name_at(e, value),
                                 pass);
    if (kind != FROM_ELEMENT)
        return WEFT_OK;
    entry_name element = element_name(name_at(e, pool_word(e, value, 0)), pool_word(e, value, 1));
    return weft_add_alias_of(e->r, e->first_variable, e->variables_end, span_of(element.text),
                             pass);
}

/* Groups, techniques and passes all start with a name, a count and annotations. */
static uint32_t read_heading(effect *e, span *name) {
    *name = name_at(e, reader_u32(&e->body));
    uint32_t count = reader_u32(&e->body);
    skip_annotations(e);
    return count;
}

static weft_status read_technique(effect *e, const char *group, uint32_t ordinal) {
    span name;
    uint32_t passes = read_heading(e, &name);
    entry_name technique = weft_nested_name(group, name, "technique", ordinal);
    for (uint32_t i = 0; i < passes && !e->body.overran; i++) {
        uint32_t assignments = read_heading(e, &name);
        entry_name pass = weft_nested_name(technique.text, name, "pass", i);
        uint32_t first = e->r->container->entries.count;
        bool has_states = false;
        for (; assignments && !e->body.overran; assignments--)
            WEFT_TRY(read_assignment(e, pass.text, &has_states));
        if (has_states)
            weft_note_pass_states(e->r, &first);
    }
    return WEFT_OK;
}

weft_status weft_read_fx4(container_reader *r, byte_reader file) {
    file = unwrap(file);
    uint32_t header[FX_5_WORDS] = {[VERSION] = reader_u32(&file), [GROUPS] = 1};
    bool has_groups = header[VERSION] == FX_5_0;
    for (size_t i = 1; i < (has_groups ? FX_5_WORDS : FX_4_WORDS); i++)
        header[i] = reader_u32(&file);
    effect e = {r, reader_take_range(&file, header[POOL_SIZE])};
    e.body = file;
    WEFT_TRY(weft_new_extras(r, &e.extras));
    for (uint32_t i = 0; i < header[BUFFERS] && !e.body.overran; i++)
        skip_buffer(&e);
    e.first_variable = r->container->entries.count;
    for (uint32_t i = 0; i < header[OBJECTS] && !e.body.overran; i++)
        WEFT_TRY(read_object(&e));
    e.variables_end = r->container->entries.count;
    skip_shared(&e, header[SHARED_BUFFERS], header[SHARED_OBJECTS]);
    skip_variables(&e, header[INTERFACES], 4);
    for (uint32_t i = 0; i < header[GROUPS] && !e.body.overran; i++) {
        span name = span_of("");
        uint32_t techniques = has_groups ? read_heading(&e, &name) : header[TECHNIQUES];
        entry_name group = weft_entry_name("%.*s", (int)name.size, name.start);
        for (uint32_t n = 0; n < techniques && !e.body.overran; n++)
            WEFT_TRY(read_technique(&e, group.text, n));
    }
    return e.body.overran ? container_damaged(r, &e.body, "the effect") : WEFT_OK;
}
