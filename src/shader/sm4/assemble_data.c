/* The statements that hold lists, text or bare numbers rather than operands. */
#include "shader/sm4/assemble.h"

weft_status weft_sm4_scan_subscript(scanner *s, uint32_t *value) {
    WEFT_TRY(weft_scan_expect(s, '['));
    WEFT_TRY(weft_scan_u32(s, value));
    return weft_scan_expect(s, ']');
}

weft_status weft_sm4_assemble_numbered(assembler *a, const char *prefix) {
    scanner start = a->s;
    span word = weft_scan_word(&a->s);
    uint32_t index;
    if (!weft_span_take_index(&word, &index) || !weft_span_is(word, prefix)) {
        weft_scan_peek(&start);
        return weft_scan_fail(&start, scan_here(&start), "expected a name such as %s0", prefix);
    }
    put_token(a, index);
    return WEFT_OK;
}

weft_status weft_sm4_assemble_indexable_temp(assembler *a) {
    uint32_t registers, components = 4;
    WEFT_TRY(weft_sm4_assemble_numbered(a, "x"));
    WEFT_TRY(weft_sm4_scan_subscript(&a->s, &registers));
    if (weft_scan_accept(&a->s, ','))
        WEFT_TRY(weft_scan_u32(&a->s, &components));
    put_token(a, registers);
    put_token(a, components);
    return WEFT_OK;
}

/* A list may run over many lines. */
static bool accept_in_list(scanner *s, char c) {
    weft_scan_next_statement(s);
    return weft_scan_accept(s, c);
}

static weft_status expect_in_list(scanner *s, char c) {
    weft_scan_next_statement(s);
    return weft_scan_expect(s, c);
}

/* Gives true before each item of a list whose '{' was read, and false after its '}'. */
static weft_status next_item(scanner *s, uint32_t count, bool *has_item) {
    *has_item = !accept_in_list(s, '}');
    if (!*has_item || !count)
        return WEFT_OK;
    if (!weft_scan_accept(s, ','))
        return weft_scan_expected(s, "',' or '}'");
    *has_item = !accept_in_list(s, '}');
    return WEFT_OK;
}

/* "= {ft0, ft1}" */
static weft_status assemble_names(assembler *a, const char *prefix, uint32_t *count) {
    WEFT_TRY(weft_scan_expect(&a->s, '='));
    WEFT_TRY(expect_in_list(&a->s, '{'));
    for (*count = 0;; ++*count) {
        bool has_item;
        WEFT_TRY(next_item(&a->s, *count, &has_item));
        if (!has_item)
            return WEFT_OK;
        WEFT_TRY(weft_sm4_assemble_numbered(a, prefix));
    }
}

weft_status weft_sm4_assemble_function_table(assembler *a) {
    uint32_t count;
    WEFT_TRY(weft_sm4_assemble_numbered(a, "ft"));
    size_t count_at = token_count(a);
    put_token(a, 0);
    WEFT_TRY(assemble_names(a, "fb", &count));
    set_token(a, count_at, count);
    return WEFT_OK;
}

weft_status weft_sm4_assemble_interface(assembler *a) {
    const char *start = scan_here(&a->s);
    uint32_t array_size, call_sites, count;
    WEFT_TRY(weft_sm4_assemble_numbered(a, "fp"));
    WEFT_TRY(weft_sm4_scan_subscript(&a->s, &array_size));
    WEFT_TRY(weft_sm4_scan_subscript(&a->s, &call_sites));
    put_token(a, call_sites);
    size_t counts_at = token_count(a);
    put_token(a, 0);
    WEFT_TRY(assemble_names(a, "ft", &count));
    if (array_size > UINT16_MAX || count > UINT16_MAX)
        return weft_scan_fail(&a->s, start, "an interface has at most 65535 elements and tables");
    set_token(a, counts_at, array_size << 16 | count);
    return WEFT_OK;
}

static weft_status assemble_row(assembler *a) {
    for (int c = 0; c < 4; c++) {
        WEFT_TRY(expect_in_list(&a->s, c ? ',' : '{'));
        weft_scan_next_statement(&a->s);
        WEFT_TRY(weft_sm4_assemble_literal(a, 'x'));
    }
    return expect_in_list(&a->s, '}');
}

static void begin_data(assembler *a, sm4_data_class data_class) {
    put_token(a, SM4_OP_CUSTOM_DATA | put_field(OPCODE_DATA_CLASS, data_class));
    put_token(a, 0);
}

weft_status weft_sm4_assemble_immediate_buffer(assembler *a) {
    begin_data(a, SM4_DATA_IMMEDIATE_BUFFER);
    WEFT_TRY(expect_in_list(&a->s, '{'));
    for (uint32_t count = 0;; count++) {
        bool has_item;
        WEFT_TRY(next_item(&a->s, count, &has_item));
        if (!has_item)
            break;
        WEFT_TRY(assemble_row(a));
    }
    set_token(a, 1, token_count(a));
    return WEFT_OK;
}

/* fxc does not escape quotes, so the text runs to the last one on its line. */
static weft_status scan_quoted(scanner *s, span *text) {
    WEFT_TRY(weft_scan_expect(s, '"'));
    *text = (span){scan_here(s), strcspn(scan_here(s), "\n")};
    while (text->size && text->start[text->size - 1] != '"')
        text->size--;
    if (!text->size)
        return weft_scan_fail(s, text->start - 1, "this text has no closing quote");
    s->at += text->size--;
    return WEFT_OK;
}

/* Gives the characters that it appended, before the NULs that fill the last token. */
static size_t put_text(assembler *a, span text) {
    static const char escapes[] = MESSAGE_ESCAPES;
    size_t size = 0;
    for (size_t i = 0; i < text.size; i++, size++) {
        const char *c = &text.start[i];
        const char *escape = *c == '\\' && i + 1 < text.size ? strchr(escapes, c[1]) : NULL;
        i += escape != NULL;
        weft_buffer_append(&a->out, escape ? &MESSAGE_ESCAPED[escape - escapes] : c, 1);
    }
    weft_buffer_append(&a->out, &(uint32_t){0}, 4 - size % 4);
    return size;
}

weft_status weft_sm4_assemble_message(assembler *a, uint32_t id) {
    span text;
    WEFT_TRY(scan_quoted(&a->s, &text));
    begin_data(a, SM4_DATA_MESSAGE);
    size_t header = token_count(a), operands = 0;
    const uint32_t words[MESSAGE_HEADER] = {id, MESSAGE_FORMAT_PRINTF};
    weft_buffer_append(&a->out, words, sizeof words);
    for (sm4_register type; weft_scan_accept(&a->s, ','); operands++)
        WEFT_TRY(weft_sm4_assemble_operand(a, 'x', &type));
    set_token(a, header + MESSAGE_OPERANDS, operands);
    set_token(a, header + MESSAGE_TOKENS, token_count(a) - header - MESSAGE_HEADER);
    set_token(a, header + MESSAGE_SIZE, put_text(a, text));
    set_token(a, 1, token_count(a));
    return WEFT_OK;
}
