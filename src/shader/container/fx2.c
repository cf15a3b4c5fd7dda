/* Direct3D 9's compiled effects: a pool of names, types and values, then the parameters and
 * techniques that point into it, then the data of objects and of passes' states. */
#include "shader/container/container.h"
#include "shader/sm3/symbols.h"

#define FX_2_0 0xfeff0901u
enum { STATE_SIZE = 16, ANNOTATION_SIZE = 8, LAST_SAMPLER_TYPE = 14, PASS_STAGES = 2 };
enum { SET_VERTEX_SHADER = 0x92, SET_PIXEL_SHADER, SET_TEXTURE = 0xa4 }; /* what a state does */
enum { STATE_IS_CODE, STATE_IS_PARAMETER };

/* An object, or a pass's shader. */
typedef struct named_code {
    const char *name;
    byte_reader code;
    bool is_reference; /* `code` is the name of a parameter */
    bool has_pass_states;
} named_code;

typedef struct technique {
    uint32_t first_pass, pass_count;
} technique;

typedef struct effect {
    container_reader *r;
    byte_reader pool, body;
    shader_extras *extras;
    named_code *objects;
    uint32_t object_count;
    ARRAY_OF(technique) techniques;
    ARRAY_OF(named_code) stages; /* PASS_STAGES for each pass */
} effect;

bool weft_is_fx2(byte_reader file) {
    return reader_u32(&file) == FX_2_0;
}

static span text_of(byte_reader bytes) {
    if (!bytes.size)
        return span_of("");
    return (span){(const char *)bytes.data, strnlen((const char *)bytes.data, bytes.size)};
}

static span name_at(const effect *e, uint32_t offset) {
    byte_reader at = reader_from(&e->pool, offset);
    byte_reader name = reader_take_sized(&at);
    name.size = MIN(name.size, MAX_ENTRY_NAME);
    return text_of(name);
}

static weft_status keep(effect *e, entry_name name, const char **kept) {
    *kept = weft_arena_copy(e->r->memory, name.text, strlen(name.text));
    return *kept ? WEFT_OK : container_out_of_memory(e->r);
}

static void skip_records(byte_reader *reader, uint32_t count, size_t size) {
    reader_take(reader, (size_t)MIN((uint64_t)count * size, UINT32_MAX));
}

/* Moves past the states. True if one of them does something outside `first` to `last`. */
static bool has_other_states(byte_reader *from, uint32_t count, uint32_t first, uint32_t last) {
    bool has_other = false;
    for (; count && !from->overran; count--) {
        byte_reader state = reader_take_range(from, STATE_SIZE);
        has_other |= reader_u32(&state) - first > last - first;
    }
    return has_other;
}

static weft_status read_numbers(effect *e, entry_name name, bool is_float, uint64_t count,
                                byte_reader *value) {
    byte_reader numbers = reader_take_range(value, 4 * (size_t)MIN(count, WEFT_MAX_SHADER_BYTES));
    effect_parameter *added = ARRAY_PUSH(e->r->memory, e->extras->parameters);
    if (!added)
        return container_out_of_memory(e->r);
    *added = (effect_parameter){NULL, is_float, numbers.data, (uint32_t)(numbers.size / 4)};
    return keep(e, name, &added->name);
}

static weft_status read_object(effect *e, entry_name name, uint32_t base, byte_reader *value) {
    uint32_t word = reader_u32(value); /* a sampler's count of states, or else an object's number */
    if (base >= SM3_SAMPLER && base <= LAST_SAMPLER_TYPE) {
        WEFT_TRY(weft_count_records(e->r, MIN(word, reader_left(value) / STATE_SIZE)));
        if (has_other_states(value, word, SET_TEXTURE, SET_TEXTURE))
            return weft_note_sampler_states(e->r, e->extras, name.text);
    }
    if (base > LAST_SAMPLER_TYPE && word < e->object_count)
        return keep(e, name, &e->objects[word].name);
    return WEFT_OK;
}

/* A struct's members follow its type, and the values are packed in the same order. */
static weft_status read_parameter(effect *e, const char *outer, uint32_t depth, byte_reader *type,
                                  byte_reader *value) {
    uint32_t base = reader_u32(type), kind = reader_u32(type);
    span own = name_at(e, reader_u32(type));
    reader_u32(type); /* its semantic */
    uint32_t elements = reader_u32(type);
    if (type->overran || value->overran || kind > SM3_STRUCT || depth > MAX_PARAMETER_DEPTH)
        return container_damaged(e->r, type, "the effect's parameters");
    entry_name name =
        weft_entry_name("%s%s%.*s", outer, depth ? "." : "", (int)own.size, own.start);
    WEFT_TRY(weft_count_records(e->r, kind < SM3_OBJECT ? 1 : MAX(elements, 1)));
    if (kind < SM3_OBJECT) {
        uint64_t rows = reader_u32(type) & 7, columns = reader_u32(type) & 7;
        return read_numbers(e, name, base == SM3_FLOAT, MAX(elements, 1) * rows * columns, value);
    }
    uint32_t members = kind == SM3_STRUCT ? reader_u32(type) : 0;
    byte_reader first_member = *type;
    for (uint32_t i = 0; i < MAX(elements, 1); i++) {
        /* A constant table does not tell an array of one struct from a struct. */
        bool is_array = elements > (kind == SM3_STRUCT);
        entry_name element = is_array ? weft_entry_name("%s[%u]", name.text, i) : name;
        if (kind == SM3_OBJECT)
            WEFT_TRY(read_object(e, element, base, value));
        *type = first_member;
        for (uint32_t member = 0; member < members; member++)
            WEFT_TRY(read_parameter(e, element.text, depth + 1, type, value));
    }
    return WEFT_OK;
}

static weft_status read_pass(effect *e, const char *outer, uint32_t ordinal) {
    entry_name name = weft_nested_name(outer, name_at(e, reader_u32(&e->body)), "pass", ordinal);
    uint32_t annotations = reader_u32(&e->body), states = reader_u32(&e->body);
    skip_records(&e->body, annotations, ANNOTATION_SIZE);
    bool has_states = has_other_states(&e->body, states, SET_VERTEX_SHADER, SET_PIXEL_SHADER);
    for (uint32_t i = 0; i < PASS_STAGES; i++) {
        named_code *stage = ARRAY_PUSH(e->r->memory, e->stages);
        WEFT_TRY(stage ? keep(e, name, &stage->name) : container_out_of_memory(e->r));
        stage->has_pass_states = has_states;
    }
    return weft_count_records(e->r, PASS_STAGES);
}

static weft_status read_technique(effect *e) {
    entry_name name =
        weft_nested_name("", name_at(e, reader_u32(&e->body)), "technique", e->techniques.count);
    uint32_t annotations = reader_u32(&e->body), passes = reader_u32(&e->body);
    skip_records(&e->body, annotations, ANNOTATION_SIZE);
    technique *added = ARRAY_PUSH(e->r->memory, e->techniques);
    if (!added)
        return container_out_of_memory(e->r);
    *added = (technique){e->stages.count / PASS_STAGES, passes};
    for (uint32_t i = 0; i < passes && !e->body.overran; i++)
        WEFT_TRY(read_pass(e, name.text, i));
    return weft_count_records(e->r, 1);
}

static byte_reader take_padded(byte_reader *body) {
    byte_reader data = reader_take_sized(body);
    reader_take(body, MIN(-data.size % 4, reader_left(body)));
    return data;
}

/* Other states hold expressions, such as the index that picks a shader from an array. */
static weft_status read_state(effect *e) {
    uint32_t owner = reader_u32(&e->body), pass = reader_u32(&e->body);
    reader_take(&e->body, 8); /* the element and the state */
    uint32_t usage = reader_u32(&e->body);
    byte_reader data = take_padded(&e->body);
    if (e->body.overran || owner >= e->techniques.count ||
        pass >= e->techniques.items[owner].pass_count)
        return WEFT_OK;
    bool is_shader = usage == STATE_IS_CODE && weft_is_stage_bytecode(data);
    for (uint32_t i = 0; usage == STATE_IS_PARAMETER && i < e->object_count && !is_shader; i++)
        is_shader = e->objects[i].name && weft_span_is(text_of(data), e->objects[i].name);
    named_code *stage =
        &e->stages.items[(e->techniques.items[owner].first_pass + pass) * PASS_STAGES];
    stage += stage->code.size != 0;
    if (is_shader)
        *stage =
            (named_code){stage->name, data, usage == STATE_IS_PARAMETER, stage->has_pass_states};
    return weft_count_records(e->r, usage == STATE_IS_PARAMETER ? e->object_count / 16 : 0);
}

static weft_status read_data(effect *e) {
    uint32_t objects = reader_u32(&e->body), states = reader_u32(&e->body);
    for (uint32_t i = 0; i < objects && !e->body.overran; i++) {
        uint32_t id = reader_u32(&e->body);
        byte_reader data = take_padded(&e->body);
        if (id < e->object_count)
            e->objects[id].code = data;
    }
    for (uint32_t i = 0; i < states && !e->body.overran; i++)
        WEFT_TRY(read_state(e));
    return e->body.overran ? container_damaged(e->r, &e->body, "the effect") : WEFT_OK;
}

static weft_status add_shaders(effect *e) {
    uint32_t first = e->r->container->entries.count;
    for (uint32_t i = 0; i < e->object_count; i++)
        if (e->objects[i].name && e->objects[i].code.size)
            WEFT_TRY(weft_add_bytecode(e->r, e->objects[i].code, e->objects[i].name, e->extras));
    uint32_t end = e->r->container->entries.count;
    for (uint32_t i = 0; i < e->stages.count; i++) {
        const named_code *stage = &e->stages.items[i];
        uint32_t added = e->r->container->entries.count;
        if (stage->is_reference)
            WEFT_TRY(weft_add_alias_of(e->r, first, end, text_of(stage->code), stage->name));
        else if (stage->code.size)
            WEFT_TRY(weft_add_bytecode(e->r, stage->code, stage->name, e->extras));
        if (stage->has_pass_states)
            weft_note_pass_states(e->r, &added);
    }
    return WEFT_OK;
}

weft_status weft_read_fx2(container_reader *r, byte_reader file) {
    reader_u32(&file);
    effect e = {r, reader_take_sized(&file)};
    e.body = file;
    uint32_t parameters = reader_u32(&e.body), techniques = reader_u32(&e.body);
    reader_u32(&e.body);
    e.object_count = reader_u32(&e.body);
    if (e.body.overran || e.object_count > e.pool.size)
        return container_damaged(r, &e.body, "the effect's header");
    WEFT_TRY(weft_count_records(r, e.object_count));
    WEFT_TRY(weft_new_extras(r, &e.extras));
    e.extras->runs_preshader = true;
    if (!(e.objects = weft_arena_alloc(r->memory, e.object_count + 1, sizeof *e.objects)))
        return container_out_of_memory(r);
    for (uint32_t i = 0; i < parameters && !e.body.overran; i++) {
        byte_reader type = reader_from(&e.pool, reader_u32(&e.body));
        byte_reader value = reader_from(&e.pool, reader_u32(&e.body));
        reader_u32(&e.body); /* its flags */
        skip_records(&e.body, reader_u32(&e.body), ANNOTATION_SIZE);
        WEFT_TRY(read_parameter(&e, "", 0, &type, &value));
        if (value.overran)
            return container_damaged(r, &value, "a parameter's value");
    }
    weft_sort_parameters(e.extras);
    for (uint32_t i = 0; i < techniques && !e.body.overran; i++)
        WEFT_TRY(read_technique(&e));
    WEFT_TRY(read_data(&e));
    return add_shaders(&e);
}

/* XNA 4 puts a header of its own first, whose second word is its size. */
weft_status weft_read_xna_effect(container_reader *r, byte_reader file) {
    reader_u32(&file);
    byte_reader inner = reader_from(&file, reader_u32(&file));
    return weft_is_fx2(inner) ? weft_read_fx2(r, inner)
                              : container_damaged(r, &file, "XNA's header");
}
