/* Unity's compiled ShaderLab, up to version 5. Each SubProgram lists its constants, and then has
 * a string with a listing, or with bytecode in the letters a to p. */
#include "shader/container/unity.h"

#define DXBC_IN_LETTERS "\neefieced"

/* 0 if no number is next. */
static uint32_t optional_number(scanner *s) {
    uint32_t value = 0;
    if (is_digit(weft_scan_peek(s)))
        weft_span_take_index((span[]){weft_scan_word(s)}, &value);
    return value;
}

static weft_status read_letters(unity_reader *u, span letters) {
    uint8_t *bytes;
    WEFT_TRY(weft_allocate_unpacked(u->r, letters.size / 2, &bytes));
    size_t count = 0;
    for (const char *c = letters.start; c < letters.start + letters.size; c++) {
        if (*c >= 'a' && *c <= 'p') {
            bytes[count / 2] = (uint8_t)(bytes[count / 2] << 4 | (*c - 'a'));
            count++;
        } else if (!strchr(" \t\n", *c)) {
            return weft_scan_fail(&u->s, c, "expected bytecode in the letters a to p");
        }
    }
    byte_reader code = reader_of(bytes, count / 2);
    if (!weft_is_stage_bytecode(code))
        return weft_scan_fail(&u->s, letters.start + 1, "this bytecode is truncated or damaged");
    return weft_add_bytecode(u->r, code, weft_unity_program_name(u).text, u->extras);
}

static weft_status read_code(unity_reader *u) {
    const char *start = scan_here(&u->s) + 1;
    span code = {start, strcspn(start, "\"")};
    if (!start[code.size])
        return weft_scan_fail(&u->s, start - 1, "this program has no closing quote");
    u->s.at += code.size + 2;
    for (size_t i = 0; i < code.size; i++)
        if (strncmp(start + i, DXBC_IN_LETTERS, strlen(DXBC_IN_LETTERS)) == 0)
            return read_letters(u, (span){start + i, code.size - i});
    return weft_add_listing(u->r, code, weft_unity_program_name(u).text, u->extras);
}

/* BindCB follows all the buffers, so until then a constant's slot is the number of its buffer's
 * name in `slots`, above all real slots. */
static void bind_buffer(unity_reader *u) {
    span name = weft_unity_enclosed(&u->s, '"', '"');
    uint32_t slot = optional_number(&u->s);
    shader_extras *extras = u->extras;
    for (uint32_t i = 0; i < MIN(extras->slots.count, WEFT_MAX_TEXTURE_SLOTS); i++) {
        slot_name *buffer = &extras->slots.items[i];
        if (buffer->kind != WEFT_RESOURCE_CONSTANTS || !weft_span_is(name, buffer->name))
            continue;
        for (uint32_t n = 0; n < extras->constants.count; n++)
            if (extras->constants.items[n].slot == buffer->slot)
                extras->constants.items[n].slot = slot;
        buffer->slot = slot;
        return;
    }
}

static weft_status read_binding(unity_reader *u, span word) {
    if (weft_span_is(word, "ConstBuffer")) {
        u->buffer = WEFT_MAX_CONSTANT_SLOTS + u->extras->slots.count;
        return weft_name_slot(u->r, u->extras, weft_unity_enclosed(&u->s, '"', '"'),
                              WEFT_RESOURCE_CONSTANTS, u->buffer);
    }
    if (weft_span_is(word, "BindCB")) {
        bind_buffer(u);
        return weft_count_records(u->r, u->extras->constants.count / 16);
    }
    uint32_t position = optional_number(&u->s);
    span name = weft_unity_enclosed(&u->s, '[', ']');
    if (!name.size)
        return WEFT_OK;
    if (weft_span_is(word, "SetTexture") || weft_span_is(word, "SetBuffer"))
        return weft_name_slot(u->r, u->extras, name, WEFT_RESOURCE_TEXTURE, position);
    return weft_unity_name_constant(u, word, name, position, optional_number(&u->s), 0);
}

static weft_status read_line(unity_reader *u) {
    if (u->extras && weft_scan_peek(&u->s) == '"') {
        weft_status status = read_code(u);
        u->extras = NULL;
        return status;
    }
    span word = weft_scan_word(&u->s);
    if (weft_span_is(word, "SubProgram")) {
        u->keywords = (entry_name){""};
        return weft_unity_begin_program(u, weft_unity_enclosed(&u->s, '"', '"'));
    }
    weft_unity_note_heading(u, word);
    return u->extras ? read_binding(u, word) : WEFT_OK;
}

weft_status weft_read_unity_subprograms(container_reader *r, byte_reader file) {
    unity_reader u = {r, {(const char *)file.data, file.size, 0, r->error}};
    if (strstr(u.s.text, "SubProgram \"d3d"))
        for (; weft_scan_next_statement(&u.s); weft_scan_skip_line(&u.s))
            WEFT_TRY(read_line(&u));
    return WEFT_OK;
}
