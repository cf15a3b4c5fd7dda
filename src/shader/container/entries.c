/* Adding to a container's list, within its limits. */
#include <stdio.h>

#include "shader/container/container.h"
#include "shader/container/dxbc.h"
#include "shader/recognise.h"

static const char stage_letters[] = "pvghdc"; /* by weft_stage */

entry_name weft_entry_name(const char *format, ...) {
    entry_name name;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(name.text, sizeof name.text, format, arguments);
    va_end(arguments);
    return name;
}

entry_name weft_nested_name(const char *outer, span inner, const char *kind, uint32_t ordinal) {
    const char *slash = *outer ? "/" : "";
    return inner.size ? weft_entry_name("%s%s%.*s", outer, slash,
                                        (int)MIN(inner.size, MAX_ENTRY_NAME), inner.start)
                      : weft_entry_name("%s%s%s%u", outer, slash, kind, ordinal);
}

weft_status weft_count_records(container_reader *r, size_t count) {
    if (count > MAX_CONTAINER_RECORDS - r->records)
        return weft_fail(r->error, WEFT_ERROR_LIMIT, "the file describes more than %d records",
                         MAX_CONTAINER_RECORDS);
    r->records += (uint32_t)count;
    return WEFT_OK;
}

weft_status weft_allocate_unpacked(container_reader *r, size_t size, uint8_t **bytes) {
    if (size > MAX_UNPACKED_BYTES - r->unpacked_bytes)
        return weft_fail(r->error, WEFT_ERROR_LIMIT,
                         "the file unpacks to more than the limit of %d MiB",
                         MAX_UNPACKED_BYTES >> 20);
    r->unpacked_bytes += size;
    *bytes = weft_arena_alloc(r->memory, size + 1, 1);
    return *bytes ? WEFT_OK : container_out_of_memory(r);
}

void weft_container_warn(const container_reader *r, const weft_error *warning) {
    if (r->desc->warn)
        r->desc->warn(r->desc->user, warning);
}

static entry_name with_prefix(const container_reader *r, span name) {
    return weft_entry_name("%s%s%.*s", r->prefix, *r->prefix && name.size ? "/" : "",
                           (int)MIN(name.size, MAX_ENTRY_NAME), name.start);
}

static weft_status add_entry(container_reader *r, container_entry entry, const char *name,
                             const char *profile) {
    if (r->container->entries.count == MAX_ENTRIES)
        return weft_fail(r->error, WEFT_ERROR_LIMIT, "the file holds more than %d shaders",
                         MAX_ENTRIES);
    entry_name full = with_prefix(r, span_of(name));
    entry.described.name = weft_arena_copy(r->memory, full.text, strlen(full.text));
    entry.described.profile = weft_arena_copy(r->memory, profile, strlen(profile));
    entry.described.stage = (weft_stage)(strchr(stage_letters, profile[0]) - stage_letters);
    container_entry *added = ARRAY_PUSH(r->memory, r->container->entries);
    if (!added || !entry.described.name || !entry.described.profile)
        return container_out_of_memory(r);
    *added = entry;
    return WEFT_OK;
}

/* Empty if the code is not a shader for one of the stages. */
static entry_name bytecode_profile(byte_reader code) {
    const shader_family *family = code.overran ? NULL : weft_bytecode_family(code.data, code.size);
    if (family == &weft_sm3_family) {
        uint32_t version = reader_u32(&code), major = version >> 8 & 0xff, minor = version & 0xff;
        const char *stage = version >> 16 & 1 ? "ps" : "vs";
        if (major > 1 && minor)
            return weft_entry_name("%s_%u_%s", stage, major, minor == 1 ? "x" : "sw");
        return major ? weft_entry_name("%s_%u_%u", stage, major, minor) : (entry_name){""};
    }
    dxbc_container c;
    byte_reader program;
    if (!family || weft_dxbc_open(code.data, code.size, &c, NULL) != WEFT_OK ||
        !(weft_dxbc_find(c, "SHDR", &program) || weft_dxbc_find(c, "SHEX", &program) ||
          weft_dxbc_find(c, "DXIL", &program)))
        return (entry_name){""};
    uint32_t version = reader_u32(&program);
    if (version >> 16 > WEFT_STAGE_COMPUTE)
        return (entry_name){""};
    return weft_entry_name("%cs_%u_%u", stage_letters[version >> 16], version >> 4 & 15,
                           version & 15);
}

bool weft_is_stage_bytecode(byte_reader code) {
    return bytecode_profile(code).text[0];
}

weft_status weft_add_bytecode(container_reader *r, byte_reader code, const char *name,
                              const shader_extras *extras) {
    WEFT_TRY(weft_count_records(r, code.size / 1024)); /* One shader may be added many times. */
    entry_name profile = bytecode_profile(code);
    if (!profile.text[0])
        return container_damaged(r, &code, "a shader's bytecode");
    container_entry entry = {{.data = code.data, .size = code.size}, .extras = extras};
    return add_entry(r, entry, name, profile.text);
}

/* The last profile counts: a level-9 listing has Direct3D 9's programs first. */
static entry_name listing_profile(const char *text) {
    entry_name profile = {""};
    scanner s = {text, strlen(text)};
    for (bool more = weft_scan_next_statement(&s); more; more = weft_scan_skip_statement(&s)) {
        char word[PROFILE_NAME_SIZE] = "";
        weft_scan_profile(&s, word);
        if (word[0] && strchr(stage_letters, word[0]) && strncmp(word + 1, "s_", 2) == 0 &&
            is_digit(word[3]))
            profile = weft_entry_name("%s", word);
    }
    return profile;
}

weft_status weft_add_listing(container_reader *r, span text, const char *name,
                             const shader_extras *extras) {
    const char *copy = weft_arena_copy(r->memory, text.start, text.size);
    if (!copy)
        return container_out_of_memory(r);
    entry_name profile = listing_profile(copy);
    if (!profile.text[0])
        return WEFT_OK;
    for (; r->counted < text.start; r->counted++)
        r->lines += *r->counted == '\n';
    container_entry entry = {
        {.is_listing = true, .data = copy, .size = text.size}, r->lines, extras};
    return add_entry(r, entry, name, profile.text);
}

weft_status weft_add_alias(container_reader *r, uint32_t index, const char *name) {
    container_entry entry = r->container->entries.items[index];
    return add_entry(r, entry, name, entry.described.profile);
}

weft_status weft_add_alias_of(container_reader *r, uint32_t first, uint32_t end, span variable,
                              const char *name) {
    WEFT_TRY(weft_count_records(r, (end - first) / 16));
    entry_name wanted = with_prefix(r, variable);
    for (uint32_t i = first; i < end; i++)
        if (strcmp(r->container->entries.items[i].described.name, wanted.text) == 0)
            return weft_add_alias(r, i, name);
    return WEFT_OK;
}
