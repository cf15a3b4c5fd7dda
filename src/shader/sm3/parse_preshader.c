/* A preshader's listing, between the word "preshader" and the shader's profile. */
#include "base/memory.h"
#include "shader/scanner.h"
#include "shader/sm3/preshader.h"

typedef struct preshader_parser {
    weft_shader *shader;
    sm3_preshader *preshader;
    scanner s;
} preshader_parser;

/* Such as "(1, 0.5)". */
static weft_status parse_literals(preshader_parser *p, preshader_operand *operand,
                                  uint32_t *width) {
    *operand = (preshader_operand){PRESHADER_LITERALS, p->preshader->literals.count};
    do {
        number value;
        WEFT_TRY(weft_scan_number(&p->s, &value));
        WEFT_TRY(weft_preshader_add_literal(p->shader, p->preshader, value.as_float, p->s.error));
    } while (weft_scan_accept(&p->s, ','));
    *width = p->preshader->literals.count - operand->first;
    return weft_scan_expect(&p->s, ')');
}

/* A source's c# is an input, and a destination's is the shader's. */
static weft_status parse_register(preshader_parser *p, bool is_destination,
                                  preshader_operand *operand) {
    const char *const names[PRESHADER_FILE_COUNT] = {[PRESHADER_INPUTS] =
                                                         is_destination ? NULL : "c",
                                                     [PRESHADER_FLOATS] = "c",
                                                     [PRESHADER_BOOLEANS] = "b",
                                                     [PRESHADER_INTEGERS] = "i",
                                                     [PRESHADER_TEMPS] = "r"};
    span word = weft_scan_word(&p->s);
    uint32_t index;
    int file =
        weft_span_take_index(&word, &index) ? weft_span_find(word, names, COUNT_OF(names)) : -1;
    if (file < 0 || index >= PRESHADER_MAX_REGISTERS)
        return weft_scan_fail(&p->s, word.start, "expected a preshader's register");
    *operand = (preshader_operand){(uint32_t)file, 4 * index};
    return WEFT_OK;
}

static weft_status parse_components(preshader_parser *p, preshader_operand *operand,
                                    uint32_t *width) {
    *width = operand->file == PRESHADER_BOOLEANS ? 1 : 4;
    if (!weft_scan_accept(&p->s, '.'))
        return WEFT_OK;
    span letters = weft_scan_word(&p->s);
    for (uint32_t first = 0; first + letters.size <= 4 && letters.size; first++)
        if (memcmp(&"xyzw"[first], letters.start, letters.size) == 0) {
            operand->first += first;
            *width = (uint32_t)letters.size;
            return WEFT_OK;
        }
    return weft_scan_fail(&p->s, letters.start, "expected components in a row, such as yzw");
}

static weft_status parse_operand(preshader_parser *p, bool is_destination,
                                 preshader_operand *operand, uint32_t *width) {
    if (weft_scan_accept(&p->s, '('))
        return parse_literals(p, operand, width);
    WEFT_TRY(parse_register(p, is_destination, operand));
    if (weft_scan_accept(&p->s, '[')) {
        preshader_operand index;
        WEFT_TRY(parse_register(p, false, &index));
        WEFT_TRY(parse_components(p, &index, width));
        WEFT_TRY(weft_scan_expect(&p->s, ']'));
        operand->index_file = index.file;
        operand->index = index.first;
    }
    return parse_components(p, operand, width);
}

static weft_status parse_instruction(preshader_parser *p) {
    span mnemonic = weft_scan_word(&p->s);
    preshader_instruction made = {0};
    WEFT_TRY(parse_operand(p, true, &made.destination, &made.components));
    while (made.source_count < PRESHADER_MAX_SOURCES && weft_scan_accept(&p->s, ',')) {
        preshader_operand *source = &made.sources[made.source_count++];
        uint32_t width;
        WEFT_TRY(parse_operand(p, false, source, &width));
        source->is_scalar = width == 1;
        if (weft_span_is(mnemonic, "dot"))
            made.components = MAX(made.components, width);
    }
    WEFT_TRY(weft_scan_expect_line_end(&p->s));
    while (made.op < PRESHADER_OP_COUNT &&
           (!weft_span_is(mnemonic, weft_preshader_ops[made.op].mnemonic) ||
            weft_preshader_ops[made.op].source_count != made.source_count))
        made.op++;
    if (made.op == PRESHADER_OP_COUNT)
        return weft_scan_fail(&p->s, mnemonic.start, "a preshader has no '%.*s' of %u sources",
                              SPAN_ARGS(mnemonic), made.source_count);
    weft_status status = weft_preshader_append(p->shader, p->preshader, &made, p->s.error);
    if (status != WEFT_OK)
        weft_error_set_location(p->s.error, p->s.text, p->s.size, p->s.at);
    return status;
}

weft_status weft_preshader_parse(weft_shader *shader, sm3_preshader *preshader, weft_error *error) {
    preshader_parser p = {shader, preshader, {shader->text, shader->text_size, 0, error}};
    weft_scan_next_statement(&p.s);
    size_t start = p.s.at;
    weft_scan_word(&p.s); /* "preshader" */
    while (start && shader->text[start - 1] != '\n')
        start--;
    weft_status status =
        weft_sm3_parse_symbols(&shader->memory, shader->text, start, &preshader->symbols);
    if (status == WEFT_ERROR_MEMORY)
        return weft_out_of_memory(shader->context, "the preshader", error);
    if (status != WEFT_OK)
        return weft_scan_fail(&p.s, shader->text + start, "the preshader's parameters are damaged");
    while (weft_scan_next_statement(&p.s) && p.s.at < shader->text_start)
        WEFT_TRY(parse_instruction(&p));
    return WEFT_OK;
}
