/* What Unity's "Compile and show code" writes: for each variant and stage, a heading, the
 * textures and constants, and a listing. */
#include "shader/container/unity.h"

#define LISTING_HEADING "Shader Disassembly:"

/* Such as "at 32" or "on slot 0"; UINT32_MAX if the rest of the line has no such number. */
static uint32_t number_after(scanner *s, const char *word) {
    while (!weft_scan_at_line_end(s)) {
        span found = weft_scan_word(s);
        uint32_t value;
        if (!found.size)
            weft_scan_skip_character(s);
        else if (weft_span_is(found, word) &&
                 weft_span_take_index((span[]){weft_scan_word(s)}, &value))
            return value;
    }
    return UINT32_MAX;
}

static span next_quoted(scanner *s) {
    s->at += strcspn(scan_here(s), "\"\n");
    return weft_unity_enclosed(s, '"', '"');
}

/* The listing runs to the next heading, or to the brace that closes the pass. */
static weft_status read_listing(unity_reader *u) {
    static const char *const ends[] = {"--", "////////", "}"};
    weft_scan_skip_line(&u->s);
    const char *start = scan_here(&u->s);
    for (bool has_ended = false; !has_ended && *scan_here(&u->s);) {
        const char *line = scan_here(&u->s) + strspn(scan_here(&u->s), " \t");
        for (size_t i = 0; i < COUNT_OF(ends); i++)
            has_ended |= strncmp(line, ends[i], strlen(ends[i])) == 0;
        if (!has_ended)
            weft_scan_skip_line(&u->s);
    }
    span text = {start, (size_t)(scan_here(&u->s) - start)};
    u->s.at -= u->s.text[u->s.at - 1] == '\n'; /* The caller skips to the next line. */
    return weft_add_listing(u->r, text, weft_unity_program_name(u).text, u->extras);
}

static weft_status read_binding(unity_reader *u, span word) {
    bool is_buffer = weft_span_is(word, "Constant");
    if (is_buffer || weft_span_is(word, "Set")) {
        span name = next_quoted(&u->s);
        uint32_t slot = number_after(&u->s, "slot");
        u->buffer = is_buffer ? slot : u->buffer;
        return weft_name_slot(u->r, u->extras, name,
                              is_buffer ? WEFT_RESOURCE_CONSTANTS : WEFT_RESOURCE_TEXTURE, slot);
    }
    span name = weft_scan_word(&u->s), count = weft_unity_enclosed(&u->s, '[', ']');
    uint32_t elements = 0, position = number_after(&u->s, "at");
    weft_span_take_index(&count, &elements);
    return position == UINT32_MAX ? WEFT_OK
                                  : weft_unity_name_constant(u, word, name, position, 0, elements);
}

static weft_status read_line(unity_reader *u) {
    if (weft_scan_accept(&u->s, '-')) { /* -- Vertex shader for "d3d11": */
        span api = next_quoted(&u->s);
        return api.size ? weft_unity_begin_program(u, api) : WEFT_OK;
    }
    if (u->extras && strncmp(scan_here(&u->s), LISTING_HEADING, strlen(LISTING_HEADING)) == 0) {
        weft_status status = read_listing(u);
        u->extras = NULL;
        return status;
    }
    span word = weft_scan_word(&u->s);
    weft_unity_note_heading(u, word);
    return u->extras ? read_binding(u, word) : WEFT_OK;
}

weft_status weft_read_unity_disassembly(container_reader *r, byte_reader file) {
    unity_reader u = {r, {(const char *)file.data, file.size, 0, r->error}};
    if (strstr(u.s.text, LISTING_HEADING))
        for (; weft_scan_next_statement(&u.s); weft_scan_skip_line(&u.s))
            WEFT_TRY(read_line(&u));
    return WEFT_OK;
}
