/* The RDEF chunk: bindings, buffers, variables and types. */
#include "shader/sm4/vocabulary.h"

/* Records grew in model 5.0, and bindings again in 5.1. Sizes are in 32-bit words. */
enum { BUFFER_WORDS = 6, MEMBER_WORDS = 3, MOST_WORDS = 10, VARIABLE_IS_USED = 2 };

static uint32_t header_words(uint32_t model) {
    return model >= SM4_MODEL_5_0 ? 15 : 7;
}

static uint32_t binding_words(uint32_t model) {
    return model >= SM4_MODEL_5_1 ? 10 : 8;
}

static uint32_t variable_words(uint32_t model) {
    return model >= SM4_MODEL_5_0 ? 10 : 6;
}

static uint32_t type_words(uint32_t model) {
    return model >= SM4_MODEL_5_0 ? 9 : 4;
}

typedef struct source {
    reflector *r;
    byte_reader chunk;
    uint32_t model;
} source;

/* Record `index` of the table at `table`. Words that it lacks read as zero. */
static weft_status read_record(const source *from, uint32_t table, uint32_t index, uint32_t words,
                               uint32_t record[MOST_WORDS]) {
    byte_reader records = reader_from(&from->chunk, table);
    if (index >= records.size / (words * sizeof *record))
        return weft_fail_at(from->r->error, WEFT_ERROR_MALFORMED, from->chunk.origin,
                            "the RDEF chunk ends before record %u of its table at byte %u", index,
                            table);
    reader_take(&records, (size_t)index * words * sizeof *record);
    for (uint32_t i = 0; i < MOST_WORDS; i++)
        record[i] = i < words ? reader_u32(&records) : 0;
    return WEFT_OK;
}

static weft_status read_type(const source *from, uint32_t offset, uint32_t depth,
                             sm4_variable *variable) {
    uint32_t type[MOST_WORDS], record[MOST_WORDS];
    WEFT_TRY(read_record(from, offset, 0, type_words(from->model), type));
    variable->type_class = (uint16_t)type[0];
    variable->scalar = (uint16_t)(type[0] >> 16);
    variable->rows = (uint16_t)type[1];
    variable->columns = (uint16_t)(type[1] >> 16);
    variable->elements = (uint16_t)type[2];
    bool is_struct = variable->type_class == CLASS_STRUCT;
    if (is_struct && depth == MAX_STRUCT_DEPTH)
        return weft_fail_at(from->r->error, WEFT_ERROR_LIMIT, from->chunk.origin + offset,
                            "structs nest more than %d deep", MAX_STRUCT_DEPTH);
    if (type[8])
        WEFT_TRY(weft_sm4_read_name(from->r, &from->chunk, type[8], &variable->type_name));
    for (uint32_t i = 0; is_struct && i < type[2] >> 16; i++) {
        WEFT_TRY(read_record(from, type[3], i, MEMBER_WORDS, record));
        sm4_variable member = {.offset = variable->offset + record[2]};
        WEFT_TRY(weft_sm4_read_name(from->r, &from->chunk, record[0], &member.name));
        WEFT_TRY(read_type(from, record[1], depth + 1, &member));
        WEFT_TRY(weft_sm4_add_variable(from->r, &variable->members, &member));
    }
    return WEFT_OK;
}

static weft_status read_variable(const source *from, const uint32_t record[MOST_WORDS],
                                 sm4_variables *list) {
    sm4_variable variable = {
        .offset = record[1], .size = record[2], .is_used = record[3] & VARIABLE_IS_USED};
    WEFT_TRY(weft_sm4_read_name(from->r, &from->chunk, record[0], &variable.name));
    WEFT_TRY(read_type(from, record[4], 0, &variable));
    if (record[5]) {
        byte_reader value = reader_range(&from->chunk, record[5], variable.size);
        if (value.overran)
            return weft_fail_at(from->r->error, WEFT_ERROR_MALFORMED, from->chunk.origin,
                                "the RDEF chunk ends before the default value of '%s'",
                                variable.name);
        WEFT_TRY(weft_sm4_count_bytes(from->r, variable.size));
        variable.default_value = value.data;
    }
    return weft_sm4_add_variable(from->r, list, &variable);
}

static weft_status read_buffer(const source *from, const uint32_t record[MOST_WORDS]) {
    sm4_buffer buffer = {.size = record[3], .type = record[5]};
    WEFT_TRY(weft_sm4_read_name(from->r, &from->chunk, record[0], &buffer.name));
    if (buffer.type >= BUFFER_TYPES)
        return weft_fail_at(from->r->error, WEFT_ERROR_MALFORMED, from->chunk.origin,
                            "buffer '%s' has the unknown type %u", buffer.name, buffer.type);
    for (uint32_t i = 0, variable[MOST_WORDS]; i < record[1]; i++) {
        WEFT_TRY(read_record(from, record[2], i, variable_words(from->model), variable));
        WEFT_TRY(read_variable(from, variable, &buffer.variables));
    }
    return weft_sm4_add_buffer(from->r, &buffer);
}

static weft_status read_binding(const source *from, const uint32_t w[MOST_WORDS]) {
    sm4_binding binding = {NULL, w[1], w[2], w[3], w[4], w[5], w[6], w[7], w[8], w[9]};
    WEFT_TRY(weft_sm4_read_name(from->r, &from->chunk, w[0], &binding.name));
    if (binding.type >= BINDING_TYPES)
        return weft_fail_at(from->r->error, WEFT_ERROR_MALFORMED, from->chunk.origin,
                            "binding '%s' has the unknown type %u", binding.name, binding.type);
    return weft_sm4_add_binding(from->r, &binding);
}

weft_status weft_sm4_read_definitions(reflector *r, byte_reader chunk) {
    source from = {r, chunk};
    uint32_t header[MOST_WORDS], record[MOST_WORDS];
    WEFT_TRY(read_record(&from, 0, 0, header_words(0x40), header));
    from.model = (header[4] >> 8 & 0xf) << 4 | (header[4] & 0xf);
    for (uint32_t i = 0; i < header[2]; i++) {
        WEFT_TRY(read_record(&from, header[3], i, binding_words(from.model), record));
        WEFT_TRY(read_binding(&from, record));
    }
    for (uint32_t i = 0; i < header[0]; i++) {
        WEFT_TRY(read_record(&from, header[1], i, BUFFER_WORDS, record));
        WEFT_TRY(read_buffer(&from, record));
    }
    return WEFT_OK;
}

/* A table's room is reserved first, and its records filled in as what they point to is added. */
typedef struct target {
    byte_buffer *out;
    size_t start; /* of the chunk's data */
    uint32_t model;
} target;

/* Gives the data's offset in the chunk. */
static uint32_t put_data(const target *to, const void *data, size_t size) {
    size_t offset = to->out->size - to->start;
    weft_buffer_append(to->out, data, size);
    weft_buffer_append(to->out, &(uint32_t){0}, round_up(size, 4) - size);
    return (uint32_t)offset;
}

static uint32_t put_name(const target *to, const char *name) {
    return name ? put_data(to, name, strlen(name) + 1) : 0;
}

static uint32_t reserve_table(const target *to, uint32_t count, uint32_t words) {
    size_t offset = to->out->size - to->start;
    for (uint32_t i = 0; i < count * words; i++)
        weft_buffer_append_u32(to->out, 0);
    return count ? (uint32_t)offset : 0;
}

static void set_record(const target *to, uint32_t table, uint32_t index, uint32_t words,
                       const uint32_t *record) {
    for (uint32_t i = 0; i < words; i++)
        weft_buffer_patch_u32(to->out, to->start + table + (index * words + i) * sizeof *record,
                              record[i]);
}

static uint32_t put_type(const target *to, const sm4_variable *variable) {
    uint32_t count = MIN(variable->members.count, UINT16_MAX);
    uint32_t members = reserve_table(to, count, MEMBER_WORDS);
    for (uint32_t i = 0; i < count; i++) {
        const sm4_variable *member = &variable->members.items[i];
        uint32_t name = put_name(to, member->name), type = put_type(to, member);
        set_record(to, members, i, MEMBER_WORDS,
                   (const uint32_t[]){name, type, member->offset - variable->offset});
    }
    uint32_t type[MOST_WORDS] = {variable->type_class | (uint32_t)variable->scalar << 16,
                                 variable->rows | (uint32_t)variable->columns << 16,
                                 variable->elements | count << 16, members};
    if (to->model >= SM4_MODEL_5_0)
        type[8] = put_name(to, variable->type_name);
    return put_data(to, type, type_words(to->model) * sizeof *type);
}

static uint32_t put_variables(const target *to, const sm4_variables *list) {
    uint32_t table = reserve_table(to, list->count, variable_words(to->model));
    for (uint32_t i = 0; i < list->count; i++) {
        const sm4_variable *variable = &list->items[i];
        uint32_t name = put_name(to, variable->name), type = put_type(to, variable);
        uint32_t value =
            variable->default_value ? put_data(to, variable->default_value, variable->size) : 0;
        uint32_t flags = variable->is_used ? VARIABLE_IS_USED : 0;
        /* The last four say that it holds no textures and no samplers. */
        const uint32_t record[] = {
            name, variable->offset, variable->size, flags, type, value, UINT32_MAX, 0, UINT32_MAX,
            0};
        set_record(to, table, i, variable_words(to->model), record);
    }
    return table;
}

static uint32_t put_buffers(const target *to, const sm4_reflection *reflection) {
    uint32_t table = reserve_table(to, reflection->buffers.count, BUFFER_WORDS);
    for (uint32_t i = 0; i < reflection->buffers.count; i++) {
        const sm4_buffer *buffer = &reflection->buffers.items[i];
        uint32_t name = put_name(to, buffer->name), list = put_variables(to, &buffer->variables);
        const uint32_t record[] = {name,        buffer->variables.count, list, buffer->size, 0,
                                   buffer->type};
        set_record(to, table, i, BUFFER_WORDS, record);
    }
    return table;
}

static uint32_t put_bindings(const target *to, const sm4_reflection *reflection) {
    uint32_t table = reserve_table(to, reflection->bindings.count, binding_words(to->model));
    for (uint32_t i = 0; i < reflection->bindings.count; i++) {
        const sm4_binding *b = &reflection->bindings.items[i];
        uint32_t name = put_name(to, b->name);
        const uint32_t record[] = {name,    b->type,  b->return_type, b->shape, b->samples,
                                   b->slot, b->count, b->flags,       b->space, b->id};
        set_record(to, table, i, binding_words(to->model), record);
    }
    return table;
}

void weft_sm4_write_definitions(const weft_shader *shader, byte_buffer *out) {
    static const uint32_t stage_codes[] = {0xffff, 0xfffe, 0x4753, 0x4853, 0x4453, 0x4353};
    enum { NO_PRESHADER = 0x100, MAGIC_5_0 = 0x31314452, MAGIC_5_1 = 0x25441313 };
    const sm4_reflection *reflection = shader->sm4->reflection;
    const uint32_t model = shader->sm4->model;
    const target to = {out, out->size, model};
    reserve_table(&to, 1, header_words(model));
    uint32_t bindings = put_bindings(&to, reflection), buffers = put_buffers(&to, reflection);
    const uint32_t header[] = {reflection->buffers.count,
                               buffers,
                               reflection->bindings.count,
                               bindings,
                               stage_codes[shader->info.stage] << 16 | shader->info.major << 8 |
                                   shader->info.minor,
                               NO_PRESHADER,
                               put_name(&to, "Weft"),
                               model >= SM4_MODEL_5_1 ? MAGIC_5_1 : MAGIC_5_0,
                               4 * header_words(model),
                               4 * BUFFER_WORDS,
                               4 * binding_words(model),
                               4 * variable_words(model),
                               4 * type_words(model),
                               4 * MEMBER_WORDS,
                               reflection->linkage.slot_count};
    set_record(&to, 0, 0, header_words(model), header);
}
