/* Defining and expanding macros, by C's rules but without # and variable arguments. */
#include "base/memory.h"
#include "shader/preprocess/state.h"

enum { MAX_PARAMETERS = 32, EXPANSION_COST = 16 };

/* Stands before a macro's name that was met in its own expansion, and so is never expanded. No
 * UTF-8 has this byte. */
#define PAINTED '\xff'

typedef struct macro {
    struct macro *next; /* in its bucket */
    span name, body;
    span *parameters; /* NULL unless it is function-like */
    uint32_t parameter_count;
    bool is_expanding;
} macro;

static bool is_same(span a, span b) {
    return a.size == b.size && memcmp(a.start, b.start, a.size) == 0;
}

/* Gives the link to the macro, or else the empty one that ends its bucket. */
static weft_status find(preprocessor *p, span name, macro ***link) {
    uint32_t hash = 0;
    for (size_t i = 0; i < name.size; i++)
        hash = hash * 31 + (uint8_t)name.start[i];
    for (*link = &p->macros[hash % MACRO_BUCKETS]; **link && !is_same((**link)->name, name);
         *link = &(**link)->next)
        WEFT_TRY(spend(p, name.size));
    return WEFT_OK;
}

static weft_status scan_name(scanner *s, span *name) {
    char first = weft_scan_peek(s);
    if (!is_letter(first) && first != '_')
        return weft_scan_expected(s, "a name");
    *name = weft_scan_word(s);
    return WEFT_OK;
}

static weft_status scan_parameters(scanner *s, span *parameters, uint32_t *count) {
    if (weft_scan_accept(s, ')'))
        return WEFT_OK;
    do {
        if (*count == MAX_PARAMETERS)
            return weft_fail(s->error, WEFT_ERROR_LIMIT, "a macro has at most %d parameters",
                             MAX_PARAMETERS);
        WEFT_TRY(scan_name(s, &parameters[(*count)++]));
    } while (weft_scan_accept(s, ','));
    return weft_scan_expect(s, ')');
}

static span trim(span text) {
    for (; text.size && strchr(" \t\n", *text.start); text.size--)
        text.start++;
    while (text.size && strchr(" \t\n", text.start[text.size - 1]))
        text.size--;
    return text;
}

weft_status weft_macro_define(preprocessor *p, scanner *s) {
    macro *made = weft_arena_alloc(&p->memory, 1, sizeof *made), **link;
    scanner kept = {weft_arena_copy(&p->memory, s->text, s->size), s->size, s->at, s->error};
    if (!made || !kept.text)
        return weft_out_of_memory(p->memory.context, "a macro", p->error);
    WEFT_TRY(scan_name(&kept, &made->name));
    if (*scan_here(&kept) == '(') {
        span parameters[MAX_PARAMETERS];
        kept.at++;
        WEFT_TRY(scan_parameters(&kept, parameters, &made->parameter_count));
        made->parameters = weft_arena_alloc(&p->memory, made->parameter_count + 1, sizeof(span));
        if (!made->parameters)
            return weft_out_of_memory(p->memory.context, "a macro", p->error);
        memcpy(made->parameters, parameters, made->parameter_count * sizeof(span));
    }
    made->body = trim(span_of(scan_here(&kept)));
    WEFT_TRY(find(p, made->name, &link));
    made->next = *link ? (*link)->next : NULL;
    *link = made;
    return WEFT_OK;
}

static weft_status scan_macro(preprocessor *p, scanner *s, macro ***link) {
    span name;
    WEFT_TRY(scan_name(s, &name));
    return find(p, name, link);
}

weft_status weft_macro_undefine(preprocessor *p, scanner *s) {
    macro **link;
    WEFT_TRY(scan_macro(p, s, &link));
    if (*link)
        *link = (*link)->next;
    return WEFT_OK;
}

weft_status weft_macro_scan_defined(preprocessor *p, scanner *s, bool *is_defined) {
    macro **link;
    WEFT_TRY(scan_macro(p, s, &link));
    *is_defined = *link != NULL;
    return WEFT_OK;
}

/* A run of blanks and comments, a word, or one other byte. Empty at the end of the text. */
static span next_token(scanner *s) {
    const char *start = scan_here(s);
    weft_scan_peek(s);
    if (scan_here(s) == start && *start) {
        s->at += *start == PAINTED && is_word_character(start[1]);
        if (is_word_character(*scan_here(s)))
            weft_scan_word(s);
        else
            weft_scan_skip_character(s);
    }
    return (span){start, (size_t)(scan_here(s) - start)};
}

static weft_status put(preprocessor *p, byte_buffer *out, span text) {
    WEFT_TRY(spend(p, text.size));
    weft_buffer_append(out, text.start, text.size);
    return out->failed ? weft_out_of_memory(out->context, "a macro", p->error) : WEFT_OK;
}

/* After the opening parenthesis. */
static weft_status scan_arguments(preprocessor *p, scanner *s, const macro *m, span *arguments) {
    uint32_t count = 0, open = 0;
    const char *start = scan_here(s);
    for (char c = 0; c != ')' || open--;) {
        span token = next_token(s);
        if (!token.size)
            return weft_fail(p->error, WEFT_ERROR_SYNTAX,
                             "the arguments of the macro %.*s need a ')' on this line",
                             SPAN_ARGS(m->name));
        WEFT_TRY(spend(p, token.size));
        c = *token.start;
        open += c == '(';
        if (open || (c != ',' && c != ')'))
            continue;
        span argument = trim((span){start, (size_t)(token.start - start)});
        if (count < MAX_PARAMETERS)
            arguments[count] = argument;
        count += argument.size || m->parameter_count || c == ',';
        start = scan_here(s);
    }
    if (count != m->parameter_count)
        return weft_fail(p->error, WEFT_ERROR_SYNTAX, "the macro %.*s takes %u argument%s, not %u",
                         SPAN_ARGS(m->name), m->parameter_count, m->parameter_count == 1 ? "" : "s",
                         count);
    return WEFT_OK;
}

static weft_status expand(preprocessor *p, scanner s, byte_buffer *out, uint32_t depth);

static weft_status expand_argument(preprocessor *p, span argument, byte_buffer *out,
                                   uint32_t depth) {
    byte_buffer copy = {.context = out->context};
    weft_status status = put(p, &copy, argument);
    if (status == WEFT_OK)
        status = expand(p, scanner_of(p, &copy), out, depth);
    weft_buffer_release(&copy);
    return status;
}

/* Skips ## and the blanks around it. */
static bool accept_paste(scanner *s) {
    scanner ahead = *s;
    if (!weft_scan_accept(&ahead, '#') || *scan_here(&ahead) != '#')
        return false;
    ahead.at++;
    weft_scan_peek(&ahead);
    *s = ahead;
    return true;
}

/* Appends the body with its arguments, which are expanded first unless they are pasted. */
static weft_status substitute(preprocessor *p, const macro *m, const span *arguments,
                              byte_buffer *out, uint32_t depth) {
    WEFT_TRY(spend(p, EXPANSION_COST + m->body.size));
    scanner s = {m->body.start, strlen(m->body.start)};
    for (bool follows_paste = false; s.at < m->body.size;) {
        span token = next_token(&s);
        bool precedes_paste = accept_paste(&s);
        uint32_t i = 0, count = m->parameters ? m->parameter_count : 0;
        while (i < count && !is_same(m->parameters[i], token))
            i++;
        if (i == count)
            WEFT_TRY(put(p, out, token));
        else if (follows_paste || precedes_paste)
            WEFT_TRY(put(p, out, arguments[i]));
        else
            WEFT_TRY(expand_argument(p, arguments[i], out, depth));
        follows_paste = precedes_paste;
    }
    return WEFT_OK;
}

static weft_status expand_macro(preprocessor *p, scanner *s, macro *m, byte_buffer *out,
                                uint32_t depth) {
    span arguments[MAX_PARAMETERS] = {0};
    WEFT_TRY(check_nesting(p, depth, "macros"));
    if (m->parameters)
        WEFT_TRY(scan_arguments(p, s, m, arguments));
    byte_buffer body = {.context = out->context};
    weft_status status = substitute(p, m, arguments, &body, depth + 1);
    m->is_expanding = true;
    if (status == WEFT_OK)
        status = expand(p, scanner_of(p, &body), out, depth + 1);
    m->is_expanding = false;
    weft_buffer_release(&body);
    return status;
}

static weft_status expand(preprocessor *p, scanner s, byte_buffer *out, uint32_t depth) {
    for (span token; (token = next_token(&s)).size;) {
        macro *none = NULL, **link = &none;
        if (is_letter(*token.start) || *token.start == '_')
            WEFT_TRY(find(p, token, &link));
        macro *m = *link;
        scanner ahead = s;
        if (m && !m->is_expanding && (!m->parameters || weft_scan_accept(&ahead, '('))) {
            s = ahead;
            WEFT_TRY(expand_macro(p, &s, m, out, depth));
            continue;
        }
        if (m && m->is_expanding)
            WEFT_TRY(put(p, out, (span){&(char){PAINTED}, 1}));
        WEFT_TRY(put(p, out, token));
    }
    return WEFT_OK;
}

weft_status weft_macro_expand(preprocessor *p, scanner s, byte_buffer *out) {
    size_t kept = out->size;
    WEFT_TRY(expand(p, s, out, 0));
    for (size_t i = kept; i < out->size; i++)
        if (out->data[i] != (uint8_t)PAINTED)
            out->data[kept++] = out->data[i];
    if (kept < out->size)
        out->data[out->size = kept] = 0;
    return WEFT_OK;
}
