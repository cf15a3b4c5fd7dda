#include "shader/container/unity.h"

span weft_unity_enclosed(scanner *s, char open, char close) {
    if (!weft_scan_accept(s, open))
        return span_of("");
    span inside = {scan_here(s), strcspn(scan_here(s), (char[]){close, '\n', 0})};
    s->at += inside.size;
    s->at += *scan_here(s) == close;
    return inside;
}

static void add_keywords(unity_reader *u) {
    while (!weft_scan_at_line_end(&u->s) && *scan_here(&u->s) != '<') { /* as in <none> */
        span word = weft_scan_word(&u->s);
        if (word.size)
            u->keywords = weft_entry_name("%s%s%.*s", u->keywords.text,
                                          u->keywords.text[0] ? "+" : "", SPAN_ARGS(word));
        else
            weft_scan_skip_character(&u->s);
    }
}

void weft_unity_note_heading(unity_reader *u, span word) {
    static const char *const states[] = {"AlphaTest", "AlphaToMask", "Blend",  "BlendOp",
                                         "ColorMask", "Cull",        "Offset", "Stencil",
                                         "ZTest",     "ZWrite"};
    if (u->has_pass_states)
        weft_note_pass_states(u->r, &u->pass_start);
    u->has_pass_states |= weft_span_find(word, states, COUNT_OF(states)) >= 0;
    bool is_local = weft_span_is(word, "Local");
    if (is_local || weft_span_is(word, "Global") || weft_span_is(word, "No"))
        word = weft_scan_word(&u->s);
    if (weft_span_is(word, "Pass")) {
        u->pass = weft_entry_name("pass%u", u->passes++);
        u->pass_start = u->r->container->entries.count;
        u->has_pass_states = false;
    } else if (weft_span_is(word, "Name")) {
        u->pass = weft_nested_name("", weft_unity_enclosed(&u->s, '"', '"'), "pass", u->passes - 1);
    } else if (weft_span_is(word, "Keywords")) {
        if (!is_local)
            u->keywords = (entry_name){""};
        u->s.at += strcspn(scan_here(&u->s), ":{\n"); /* past "set in this variant" */
        add_keywords(u);
    }
}

weft_status weft_unity_begin_program(unity_reader *u, span api) {
    while (api.size && api.start[api.size - 1] == ' ')
        api.size--;
    u->api = weft_entry_name("%.*s", SPAN_ARGS(api));
    u->extras = NULL;
    u->buffer = 0;
    return weft_span_take_prefix(&api, "d3d") ? weft_new_extras(u->r, &u->extras) : WEFT_OK;
}

weft_status weft_unity_name_constant(unity_reader *u, span type, span name, uint32_t position,
                                     uint32_t size, uint32_t elements) {
    bool is_direct3d9 = strncmp(u->api.text, "d3d9", 4) == 0;
    weft_constant layout = {.slot = u->buffer, .rows = 1, .columns = 1, .elements = elements};
    layout.offset = is_direct3d9 ? 16 * MIN(position, WEFT_MAX_CONSTANT_BYTES) : position;
    uint32_t last = 4;
    weft_span_take_index(&type, &last);
    if (weft_span_take_prefix(&type, "Matrix")) {
        layout.rows = 4;
        if (weft_span_take_suffix(&type, "x"))
            weft_span_take_index(&type, &layout.rows);
        layout.rows = size ? size : layout.rows;
        layout.columns = last;
        layout.is_column_major = !is_direct3d9;
    } else if (weft_span_take_prefix(&type, "Vector")) {
        layout.columns = size ? size : last;
    } else if (!weft_span_take_prefix(&type, "Scalar") && !weft_span_is(type, "Float")) {
        return WEFT_OK;
    }
    if (!is_direct3d9 && weft_span_is(type, "Int"))
        layout.type = WEFT_TYPE_SINT;
    else if (!is_direct3d9 && weft_span_is(type, "Bool"))
        layout.type = WEFT_TYPE_UINT;
    weft_status status = weft_name_constant(u->r, u->extras, name, layout);
    if (status == WEFT_ERROR_MALFORMED)
        weft_error_set_location(u->r->error, u->s.text, u->s.size, u->s.at);
    return status;
}

entry_name weft_unity_program_name(const unity_reader *u) {
    return weft_entry_name("%s%s%s%s%s", u->pass.text, u->pass.text[0] ? "/" : "", u->api.text,
                           u->keywords.text[0] ? "/" : "", u->keywords.text);
}
