/* fxc's listing of an effect: variables, techniques and passes, with each shader in "asm { }". */
#include "shader/container/container.h"

typedef struct listing_reader {
    container_reader *r;
    scanner s;
    shader_extras *extras;
    entry_name group, technique, owner; /* the last is the pass or variable that is being read */
    uint32_t techniques, passes;
    bool is_array;
    uint32_t element;
    uint32_t variables_end, pass_start; /* entries */
    bool has_pass_states;
} listing_reader;

static span next_word(scanner *s) {
    span word = weft_scan_word(s);
    if (!word.size)
        weft_scan_skip_character(s);
    return word;
}

static bool accept_brace(scanner *s) {
    return weft_scan_next_statement(s) && weft_scan_accept(s, '{');
}

/* An effect's source may have assembly too, but it also has functions. */
static bool is_effect_listing(scanner s) {
    bool has_assembly = false;
    if (!strstr(s.text, "asm"))
        return false;
    while (weft_scan_next_statement(&s)) {
        span word = next_word(&s);
        if (weft_span_is(word, "return") || weft_span_is(word, "compile"))
            return false;
        has_assembly |= weft_span_is(word, "asm") && accept_brace(&s);
    }
    return has_assembly;
}

static weft_status read_assembly(listing_reader *l) {
    const char *start = scan_here(&l->s);
    for (size_t depth = 1; depth; weft_scan_skip_character(&l->s)) {
        if (!weft_scan_next_statement(&l->s))
            return weft_scan_fail(&l->s, start - 1, "this block of assembly has no closing '}'");
        depth += *scan_here(&l->s) == '{';
        depth -= *scan_here(&l->s) == '}';
    }
    entry_name name =
        l->is_array ? weft_entry_name("%s[%u]", l->owner.text, l->element++) : l->owner;
    span text = {start, (size_t)(scan_here(&l->s) - 1 - start)};
    return weft_add_listing(l->r, text, name.text, l->extras);
}

/* After a type such as PixelShader comes a variable's name, or in a pass "=" and a value. */
static weft_status read_shader_statement(listing_reader *l) {
    if (!l->techniques) {
        span name = weft_scan_word(&l->s);
        l->owner = weft_entry_name("%.*s", SPAN_ARGS(name));
        l->is_array = weft_scan_accept(&l->s, '[');
        l->element = 0;
        return WEFT_OK;
    }
    scanner ahead = l->s;
    if (!weft_scan_accept(&ahead, '='))
        return WEFT_OK;
    weft_scan_peek(&ahead);
    span variable = {scan_here(&ahead), strcspn(scan_here(&ahead), "; \n")};
    return weft_add_alias_of(l->r, 0, l->variables_end, variable, l->owner.text);
}

/* Before the techniques, "SamplerState Name { Filter = ...". In a pass, "BlendState = ...". */
static weft_status read_state(listing_reader *l, span kind) {
    l->has_pass_states |= l->techniques && weft_scan_accept(&l->s, '=');
    if (l->techniques || !weft_span_take_prefix(&kind, "Sampler"))
        return WEFT_OK;
    span name = weft_scan_word(&l->s);
    bool is_set =
        accept_brace(&l->s) && weft_scan_next_statement(&l->s) && is_letter(weft_scan_peek(&l->s));
    return is_set ? weft_note_sampler_states(l->r, l->extras,
                                             weft_entry_name("%.*s", SPAN_ARGS(name)).text)
                  : WEFT_OK;
}

static weft_status read_word(listing_reader *l, span word) {
    static const char *const techniques[] = {"technique", "technique10", "technique11"};
    if (weft_span_is(word, "fxgroup")) {
        span name = weft_scan_word(&l->s);
        l->group = weft_entry_name("%.*s", SPAN_ARGS(name));
    } else if (weft_span_find(word, techniques, COUNT_OF(techniques)) >= 0) {
        if (!l->techniques)
            l->variables_end = l->r->container->entries.count;
        l->technique =
            weft_nested_name(l->group.text, weft_scan_word(&l->s), "technique", l->techniques++);
        l->passes = 0;
        l->is_array = false;
    } else if (weft_span_is(word, "pass")) {
        l->owner = weft_nested_name(l->technique.text, weft_scan_word(&l->s), "pass", l->passes++);
        l->pass_start = l->r->container->entries.count;
        l->has_pass_states = false;
    } else if (weft_span_is(word, "null")) {
        l->element++;
    } else if (weft_span_is(word, "asm") && accept_brace(&l->s)) {
        return read_assembly(l);
    } else if (weft_span_take_suffix(&word, "shader")) {
        return read_shader_statement(l);
    } else if (weft_span_take_suffix(&word, "state")) {
        return read_state(l, word);
    }
    return WEFT_OK;
}

weft_status weft_read_effect_listing(container_reader *r, byte_reader file) {
    listing_reader l = {r, {(const char *)file.data, file.size, 0, r->error}};
    if (!is_effect_listing(l.s))
        return WEFT_OK;
    WEFT_TRY(weft_new_extras(r, &l.extras));
    l.extras->runs_preshader = true;
    while (weft_scan_next_statement(&l.s)) {
        WEFT_TRY(read_word(&l, next_word(&l.s)));
        if (l.has_pass_states)
            weft_note_pass_states(r, &l.pass_start);
    }
    return WEFT_OK;
}
