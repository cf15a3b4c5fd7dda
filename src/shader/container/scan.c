/* Searching a file of no known kind for bytecode and effects that hold up. */
#include "shader/container/container.h"
#include "shader/container/dxbc.h"
#include "shader/sm3/program.h"

/* What looks like a shader's start but is none costs this, beside the bytes that were read. */
enum { FALSE_START_COST = 1024, LEAST_BUDGET = 16 << 20 };

typedef struct search {
    container_reader *r;
    size_t budget;
} search;

/* Each of these sets `*size` to that of what it found, if it found anything. */

static weft_status try_effect(search *s, format_reader *read, byte_reader rest, size_t *size) {
    uint32_t before = s->r->container->entries.count;
    weft_status status = read(s->r, rest);
    if (status == WEFT_ERROR_MALFORMED) {
        s->r->container->entries.count = before;
        s->budget -= MIN(s->budget, rest.size / 4 + FALSE_START_COST);
        return WEFT_OK;
    }
    for (uint32_t i = before; i < s->r->container->entries.count; i++) {
        const weft_container_entry *entry = &s->r->container->entries.items[i].described;
        *size = MAX(*size, (size_t)((const uint8_t *)entry->data - rest.data) + entry->size);
    }
    s->budget -= MIN(s->budget, *size ? 0 : rest.size / 4);
    return status;
}

static weft_status add_found(search *s, byte_reader code) {
    return weft_add_bytecode(s->r, code, weft_entry_name("0x%zx", code.origin).text, NULL);
}

static weft_status try_dxbc(search *s, byte_reader rest, size_t *size) {
    byte_reader header = reader_from(&rest, VERSION_AT);
    uint32_t version = reader_u32(&header);
    byte_reader code = reader_range(&rest, 0, reader_u32(&header));
    if (version != 1 || code.overran)
        return WEFT_OK;
    s->budget -= MIN(s->budget, code.size);
    if (weft_is_fx4(code))
        return try_effect(s, weft_read_fx4, code, size);
    if (!weft_is_stage_bytecode(code))
        return WEFT_OK;
    *size = code.size;
    return add_found(s, code);
}

/* Direct3D 9's tokens have no size or checksum, so they count only if they are a valid shader. */
static weft_status try_tokens(search *s, byte_reader rest, size_t *size) {
    enum { COMMENT = 0xfffe, LAST_OPCODE = 96 };
    byte_reader second = reader_from(&rest, 4);
    uint32_t token = reader_u32(&second), opcode = token & 0xffff;
    if (token >> 31 || !opcode || (opcode > LAST_OPCODE && opcode != COMMENT) ||
        !weft_is_stage_bytecode(rest))
        return WEFT_OK;
    weft_shader_desc desc = {rest.data, MIN(rest.size, WEFT_MAX_SHADER_BYTES),
                             .skip_validation = true};
    weft_shader *shader;
    weft_status status = weft_shader_load(s->r->memory->context, &desc, &shader, s->r->error);
    size_t length = shader ? shader->sm3->bytecode_size : (size_t)s->r->error->offset;
    s->budget -= MIN(s->budget, length + FALSE_START_COST);
    if (shader && shader->info.instructions)
        status = weft_shader_require_valid(shader, s->r->error);
    if (shader && shader->info.instructions && status == WEFT_OK)
        *size = length;
    weft_shader_destroy(shader);
    if (*size)
        return add_found(s, reader_range(&rest, 0, *size));
    return status == WEFT_ERROR_MEMORY ? status : WEFT_OK;
}

static weft_status try_here(search *s, byte_reader rest, size_t *size) {
    if (rest.data[3] >= 0xfe && rest.data[2] >= 0xfe) {
        if (weft_is_fx2(rest))
            return try_effect(s, weft_read_fx2, rest, size);
        return weft_is_fx4(rest) ? try_effect(s, weft_read_fx4, rest, size)
                                 : try_tokens(s, rest, size);
    }
    return memcmp(rest.data, "DXBC", TAG_SIZE) == 0 ? try_dxbc(s, rest, size) : WEFT_OK;
}

weft_status weft_scan_for_shaders(container_reader *r, byte_reader file) {
    search s = {r, 8 * file.size + LEAST_BUDGET};
    for (size_t at = 0; at + TAG_SIZE < file.size;) {
        size_t size = 0;
        WEFT_TRY(try_here(&s, reader_from(&file, at), &size));
        if (!s.budget)
            return weft_fail_at(r->error, WEFT_ERROR_LIMIT, file.origin + at,
                                "too much of this file starts as a shader does, but is none");
        at += MAX(size, 1);
    }
    return WEFT_OK;
}
