/* MonoGame's effects: constant buffers, shaders, parameters and techniques, in that order. The
 * shaders are stripped, so all names come from here. */
#include "image/xnb.h"
#include "shader/container/container.h"

enum { FIRST_VERSION = 7, OPENGL_NAMES_VERSION, WIDE_COUNTS_VERSION = 10, SOURCE_NAMES_VERSION };
enum { DIRECTX_11 = 1 };
enum { CLASS_MATRIX = 2, TYPE_BOOL = 1, TYPE_INT, TYPE_FLOAT };
enum { SAMPLER_STATE_SIZE = 20, BLEND_SIZE = 18, DEPTH_STENCIL_SIZE = 25, RASTERIZER_SIZE = 12 };

typedef struct buffer {
    span name;
    uint32_t count;
    byte_reader members; /* the index of each parameter, and its offset */
} buffer;

typedef struct mgfx_shader {
    byte_reader code, samplers, buffers;
    shader_extras *extras; /* NULL until a pass uses it */
} mgfx_shader;

typedef struct parameter {
    span name;
    weft_constant layout; /* rows is 0 if it is not numbers */
    byte_reader value;    /* column by column */
    struct parameter *elements;
} parameter;

typedef struct effect {
    container_reader *r;
    byte_reader file;
    uint32_t version;
    ARRAY_OF(buffer) buffers;
    ARRAY_OF(mgfx_shader) shaders;
    parameter *parameters;
    uint32_t parameter_count;
} effect;

/* A count or an index. */
static uint32_t read_count(const effect *e, byte_reader *from) {
    return reader_number(from, e->version >= WIDE_COUNTS_VERSION ? 4 : 1);
}

static span read_string(byte_reader *from) {
    return span_of_reader(reader_take_range(from, weft_read_7_bit_number(from)));
}

/* Older effects have these only when they are for OpenGL. */
static span read_opengl_name(const effect *e, byte_reader *from) {
    return e->version >= OPENGL_NAMES_VERSION ? read_string(from) : span_of("");
}

/* Gives whether it was there. */
static bool skip_optional(byte_reader *from, size_t size) {
    return reader_u8(from) && reader_take(from, size);
}

static weft_status read_buffer(effect *e) {
    buffer *added = ARRAY_PUSH(e->r->memory, e->buffers);
    if (!added)
        return container_out_of_memory(e->r);
    added->name = read_opengl_name(e, &e->file);
    reader_u16(&e->file); /* its size */
    added->count = read_count(e, &e->file);
    added->members = e->file;
    for (uint32_t i = 0; i < added->count && !e->file.overran; i++) {
        read_count(e, &e->file);
        reader_u16(&e->file);
    }
    return weft_count_records(e->r, 1);
}

/* Names its slots too, if there are `extras` to put them in. */
static weft_status read_sampler(effect *e, byte_reader *from, shader_extras *extras) {
    reader_u8(from); /* its type */
    uint32_t texture_slot = reader_u8(from), sampler_slot = reader_u8(from);
    if (skip_optional(from, SAMPLER_STATE_SIZE) && extras && sampler_slot < WEFT_MAX_SAMPLER_SLOTS)
        extras->slots_with_states |= 1u << sampler_slot;
    span name = read_opengl_name(e, from);
    uint32_t texture = reader_u8(from);
    if (!extras || texture >= e->parameter_count)
        return WEFT_OK;
    WEFT_TRY(weft_name_slot(e->r, extras, name, WEFT_RESOURCE_SAMPLER, sampler_slot));
    return weft_name_slot(e->r, extras, e->parameters[texture].name, WEFT_RESOURCE_TEXTURE,
                          texture_slot);
}

static weft_status read_shader(effect *e) {
    byte_reader *file = &e->file;
    mgfx_shader *added = ARRAY_PUSH(e->r->memory, e->shaders);
    if (!added)
        return container_out_of_memory(e->r);
    reader_u8(file); /* its stage */
    for (int i = 0; i < 2 && e->version >= SOURCE_NAMES_VERSION; i++)
        read_string(file); /* its file and entry point */
    added->code = reader_take_sized(file);
    added->samplers = *file;
    for (uint32_t left = reader_u8(file); left; left--)
        WEFT_TRY(read_sampler(e, file, NULL));
    added->buffers = reader_take_range(file, reader_u8(file));
    for (uint32_t left = e->version >= OPENGL_NAMES_VERSION ? reader_u8(file) : 0; left; left--) {
        read_string(file);
        reader_u32(file);
    }
    return weft_count_records(e->r, 1);
}

static weft_status read_parameters(effect *e, uint32_t depth, parameter **list, uint32_t *count) {
    byte_reader *file = &e->file;
    *count = e->version >= WIDE_COUNTS_VERSION ? reader_u32(file) : weft_read_7_bit_number(file);
    if (*count > reader_left(file) || depth > MAX_PARAMETER_DEPTH)
        return container_damaged(e->r, file, "the effect's parameters");
    WEFT_TRY(weft_count_records(e->r, *count));
    if (*count && !(*list = weft_arena_alloc(e->r->memory, *count, sizeof **list)))
        return container_out_of_memory(e->r);
    for (uint32_t i = 0; i < *count && !file->overran; i++) {
        parameter *p = &(*list)[i], *members;
        uint32_t kind = reader_u8(file), type = reader_u8(file), member_count;
        p->name = read_string(file);
        read_string(file);   /* its semantic */
        read_count(e, file); /* its annotations, which have no data */
        uint32_t rows = reader_u8(file), columns = reader_u8(file);
        WEFT_TRY(read_parameters(e, depth + 1, &p->elements, &p->layout.elements));
        WEFT_TRY(read_parameters(e, depth + 1, &members, &member_count));
        if (type < TYPE_BOOL || type > TYPE_FLOAT || member_count)
            continue;
        p->layout.rows = rows;
        p->layout.columns = columns;
        p->layout.is_column_major = kind == CLASS_MATRIX;
        p->layout.type = type == TYPE_FLOAT ? WEFT_TYPE_FLOAT
                         : type == TYPE_INT ? WEFT_TYPE_SINT
                                            : WEFT_TYPE_UINT;
        p->value = reader_take_range(file, p->layout.elements ? 0 : 4 * (size_t)rows * columns);
    }
    return WEFT_OK;
}

static weft_status set_default(effect *e, const parameter *p, weft_constant *constant) {
    uint32_t per_register = constant->is_column_major ? constant->rows : constant->columns;
    uint32_t words = constant->rows * constant->columns, *value = NULL;
    WEFT_TRY(weft_count_records(e->r, constant->elements));
    for (uint32_t element = 0; element < MAX(constant->elements, 1); element++) {
        byte_reader given = constant->elements ? p->elements[element].value : p->value;
        for (uint32_t i = element * words; i < (element + 1) * words; i++) {
            uint32_t bits = reader_u32(&given);
            if (bits && !value && !(value = weft_arena_alloc(e->r->memory, constant->size, 1)))
                return container_out_of_memory(e->r);
            if (bits)
                value[i / per_register * 4 + i % per_register] = bits;
        }
    }
    constant->default_value = value;
    return WEFT_OK;
}

static weft_status name_buffer(effect *e, shader_extras *extras, buffer from, uint32_t slot) {
    WEFT_TRY(weft_count_records(e->r, from.count));
    for (uint32_t i = 0; i < from.count; i++) {
        uint32_t index = read_count(e, &from.members), offset = reader_u16(&from.members);
        if (index >= e->parameter_count)
            return container_damaged(e->r, &from.members, "a constant buffer");
        parameter p = e->parameters[index];
        if (!p.layout.rows)
            continue;
        p.layout.slot = slot;
        p.layout.offset = offset;
        WEFT_TRY(weft_name_constant(e->r, extras, p.name, p.layout));
        WEFT_TRY(set_default(e, &p, &extras->constants.items[extras->constants.count - 1]));
    }
    return weft_name_slot(e->r, extras, from.name, WEFT_RESOURCE_CONSTANTS, slot);
}

static weft_status name_shader(effect *e, mgfx_shader *shader) {
    WEFT_TRY(weft_new_extras(e->r, &shader->extras));
    for (uint32_t left = reader_u8(&shader->samplers); left; left--)
        WEFT_TRY(read_sampler(e, &shader->samplers, shader->extras));
    for (uint32_t slot = 0; reader_left(&shader->buffers); slot++) {
        uint32_t index = reader_u8(&shader->buffers);
        if (index >= e->buffers.count)
            return container_damaged(e->r, &shader->buffers, "a shader's list of buffers");
        WEFT_TRY(name_buffer(e, shader->extras, e->buffers.items[index], slot));
    }
    return WEFT_OK;
}

static weft_status read_pass(effect *e, const char *technique, uint32_t ordinal) {
    entry_name name = weft_nested_name(technique, read_string(&e->file), "pass", ordinal);
    read_count(e, &e->file); /* its annotations */
    uint32_t first = e->r->container->entries.count;
    for (int stage = 0; stage < 2; stage++) {
        uint32_t index = read_count(e, &e->file);
        if (index == (e->version >= WIDE_COUNTS_VERSION ? UINT32_MAX : UINT8_MAX))
            continue;
        if (e->file.overran || index >= e->shaders.count)
            return container_damaged(e->r, &e->file, "the effect's passes");
        mgfx_shader *shader = &e->shaders.items[index];
        if (!shader->extras)
            WEFT_TRY(name_shader(e, shader));
        WEFT_TRY(weft_add_bytecode(e->r, shader->code, name.text, shader->extras));
    }
    static const size_t state_sizes[] = {BLEND_SIZE, DEPTH_STENCIL_SIZE, RASTERIZER_SIZE};
    for (size_t i = 0; i < COUNT_OF(state_sizes); i++)
        if (skip_optional(&e->file, state_sizes[i]))
            weft_note_pass_states(e->r, &first);
    return weft_count_records(e->r, 1);
}

static weft_status read_effect(effect *e) {
    byte_reader *file = &e->file;
    for (uint32_t left = read_count(e, file); left && !file->overran; left--)
        WEFT_TRY(read_buffer(e));
    for (uint32_t left = read_count(e, file); left && !file->overran; left--)
        WEFT_TRY(read_shader(e));
    WEFT_TRY(read_parameters(e, 0, &e->parameters, &e->parameter_count));
    for (uint32_t i = 0, techniques = read_count(e, file); i < techniques && !file->overran; i++) {
        entry_name name = weft_nested_name("", read_string(file), "technique", i);
        read_count(e, file); /* its annotations */
        for (uint32_t n = 0, passes = read_count(e, file); n < passes && !file->overran; n++)
            WEFT_TRY(read_pass(e, name.text, n));
    }
    return file->overran ? container_damaged(e->r, file, "the MonoGame effect") : WEFT_OK;
}

weft_status weft_read_mgfx(container_reader *r, byte_reader file) {
    reader_u32(&file);
    uint32_t version = reader_u8(&file), profile = reader_u8(&file);
    reader_u32(&file); /* a hash */
    if (file.overran)
        return container_damaged(r, &file, "the MonoGame effect's header");
    uint32_t before = r->container->entries.count;
    if (profile == DIRECTX_11 && version >= FIRST_VERSION && version <= SOURCE_NAMES_VERSION) {
        weft_status status = read_effect(&(effect){r, file, version});
        bool is_misread = status == WEFT_ERROR_MALFORMED ||
                          (status == WEFT_OK && r->container->entries.count == before);
        /* Between releases, the layout of older versions changed without their number. */
        if (!is_misread || version >= WIDE_COUNTS_VERSION)
            return status;
        r->container->entries.count = before;
    }
    WEFT_TRY(weft_scan_for_shaders(r, file));
    weft_error warning;
    weft_error_set(&warning, WEFT_ERROR_UNSUPPORTED,
                   "this layout of MonoGame effect (version %u, profile %u) is not known, so its "
                   "shaders have no names or default values",
                   version, profile);
    if (r->container->entries.count > before)
        weft_container_warn(r, &warning);
    return WEFT_OK;
}
