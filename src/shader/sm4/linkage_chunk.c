/* The IFCE chunk: a header, then tables of slot runs, classes and instances, then what they point
 * to. Offsets count from the start of its data. */
#include "shader/sm4/class_tables.h"

enum { HEADER_SIZE = 36, RUN_SIZE = 16, CLASS_SIZE = 12, INSTANCE_SIZE = 16 };

static weft_status check_read(reflector *r, const byte_reader *part, const byte_reader *chunk,
                              const char *what) {
    if (part->overran)
        return weft_fail_at(r->error, WEFT_ERROR_MALFORMED, chunk->origin,
                            "the IFCE chunk ends before its %s", what);
    return WEFT_OK;
}

static weft_status read_class(reflector *r, const byte_reader *chunk, byte_reader *records) {
    weft_class type;
    uint32_t name = reader_u32(records);
    reader_u16(records); /* always 0: a class's ID is its index */
    type.registers = reader_u16(records);
    type.textures = reader_u16(records);
    type.samplers = reader_u16(records);
    WEFT_TRY(check_read(r, records, chunk, "classes"));
    WEFT_TRY(weft_sm4_read_name(r, chunk, name, &type.name));
    return weft_sm4_add_class(r, &type);
}

static weft_status read_instance(reflector *r, const byte_reader *chunk, byte_reader *records) {
    sm4_instance instance;
    uint32_t name = reader_u32(records);
    instance.type = reader_u16(records);
    instance.elements = reader_u16(records);
    for (int n = 0; n < 4; n++)
        instance.places[n] = reader_u16(records);
    WEFT_TRY(check_read(r, records, chunk, "instances"));
    WEFT_TRY(weft_sm4_read_name(r, chunk, name, &instance.name));
    return weft_sm4_add_instance(r, &instance);
}

static weft_status read_run(reflector *r, const byte_reader *chunk, byte_reader *records) {
    uint32_t slots = reader_u32(records), choices = reader_u32(records);
    byte_reader types = reader_from(chunk, reader_u32(records));
    byte_reader tables = reader_from(chunk, reader_u32(records));
    sm4_slot_run *run;
    WEFT_TRY(check_read(r, records, chunk, "interface slots"));
    WEFT_TRY(weft_sm4_add_run(r, slots, &run));
    for (uint32_t i = 0; run && i < choices; i++) {
        sm4_implementation choice = {reader_u16(&types), reader_u32(&tables)};
        WEFT_TRY(check_read(r, types.overran ? &types : &tables, chunk, "slots' classes"));
        WEFT_TRY(weft_sm4_add_choice(r, run, choice));
    }
    return WEFT_OK;
}

weft_status weft_sm4_read_linkage(reflector *r, byte_reader chunk) {
    byte_reader header = chunk;
    uint32_t instance_count = reader_u32(&header), class_count = reader_u32(&header);
    uint32_t run_count = reader_u32(&header);
    reader_u32(&header); /* the runs' slots in all */
    byte_reader instances = reader_from(&chunk, reader_u32(&header));
    byte_reader classes = reader_from(&chunk, reader_u32(&header));
    byte_reader runs = reader_from(&chunk, reader_u32(&header));
    WEFT_TRY(check_read(r, &header, &chunk, "header does"));
    for (uint32_t i = 0; i < class_count; i++)
        WEFT_TRY(read_class(r, &chunk, &classes));
    for (uint32_t i = 0; i < instance_count; i++)
        WEFT_TRY(read_instance(r, &chunk, &instances));
    for (uint32_t i = 0; i < run_count; i++)
        WEFT_TRY(read_run(r, &chunk, &runs));
    return WEFT_OK;
}

static void put_halves(byte_buffer *out, uint32_t low, uint32_t high) {
    weft_buffer_append_u32(out, (low & 0xffff) | high << 16);
}

/* Makes the word at `field` point to what is appended next, on a word's boundary. */
static void point_here(byte_buffer *out, size_t start, size_t field) {
    weft_buffer_append(out, &(uint32_t){0}, round_up(out->size, 4) - out->size);
    weft_buffer_patch_u32(out, start + field, (uint32_t)(out->size - start));
}

static void put_name(byte_buffer *out, size_t start, size_t field, const char *name) {
    point_here(out, start, field);
    weft_buffer_append(out, name, strlen(name) + 1);
}

static void put_choices(byte_buffer *out, size_t start, size_t record, const sm4_slot_run *run) {
    point_here(out, start, record + 8);
    for (uint32_t i = 0; i < run->choices.count; i++)
        weft_buffer_append(out, &(uint16_t){(uint16_t)run->choices.items[i].type}, 2);
    point_here(out, start, record + 12);
    for (uint32_t i = 0; i < run->choices.count; i++)
        weft_buffer_append_u32(out, run->choices.items[i].table);
}

void weft_sm4_write_linkage(const sm4_linkage *linkage, byte_buffer *out) {
    size_t start = out->size;
    uint32_t classes = HEADER_SIZE + linkage->runs.count * RUN_SIZE;
    uint32_t instances = classes + linkage->classes.count * CLASS_SIZE;
    /* fxc leaves the eighth word as it finds it, and always writes this ninth. */
    const uint32_t header[] = {linkage->instances.count,
                               linkage->classes.count,
                               linkage->runs.count,
                               linkage->slot_count,
                               instances,
                               classes,
                               HEADER_SIZE,
                               0,
                               0x00100020};
    weft_buffer_append(out, header, sizeof header);
    for (uint32_t i = 0; i < linkage->runs.count; i++) {
        const sm4_slot_run *run = &linkage->runs.items[i];
        weft_buffer_append(out, (const uint32_t[4]){run->count, run->choices.count}, RUN_SIZE);
    }
    for (uint32_t i = 0; i < linkage->classes.count; i++) {
        const weft_class *type = &linkage->classes.items[i];
        weft_buffer_append_u32(out, 0);
        put_halves(out, 0, type->registers);
        put_halves(out, type->textures, type->samplers);
    }
    for (uint32_t i = 0; i < linkage->instances.count; i++) {
        const sm4_instance *instance = &linkage->instances.items[i];
        weft_buffer_append_u32(out, 0);
        put_halves(out, instance->type, instance->elements);
        weft_buffer_append(out, instance->places, sizeof instance->places);
    }
    for (size_t i = 0; i < linkage->runs.count; i++)
        put_choices(out, start, HEADER_SIZE + i * RUN_SIZE, &linkage->runs.items[i]);
    for (size_t i = 0; i < linkage->instances.count; i++)
        put_name(out, start, instances + i * INSTANCE_SIZE, linkage->instances.items[i].name);
    for (size_t i = 0; i < linkage->classes.count; i++)
        put_name(out, start, classes + i * CLASS_SIZE, linkage->classes.items[i].name);
}
