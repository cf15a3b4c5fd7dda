#include "shader/sm4/assemble.h"

/* ", mode_default" and ", space=1", either of which may be left out. */
static weft_status assemble_binding_end(assembler *a, instruction_head *h) {
    scanner *s = &a->s;
    uint32_t space = 0;
    bool has_comma = weft_scan_accept(s, ',');
    scanner ahead = *s;
    if (has_comma && weft_sm4_keywords(h->opcode, KEYWORD_AFTER)->text &&
        !weft_scan_accept_word(&ahead, "space")) {
        WEFT_TRY(weft_sm4_scan_keyword(s, h, KEYWORD_AFTER));
        has_comma = weft_scan_accept(s, ',');
    }
    if (has_comma) {
        if (a->model < SM4_MODEL_5_1)
            return weft_scan_fail(s, scan_here(s) - 1, "expected the end of the line, found ','");
        if (!weft_scan_accept_word(s, "space"))
            return weft_scan_expected(s, "'space'");
        WEFT_TRY(weft_scan_expect(s, '='));
        WEFT_TRY(weft_scan_u32(s, &space));
    }
    if (a->model >= SM4_MODEL_5_1)
        put_token(a, space);
    return WEFT_OK;
}

static weft_status assemble_word(assembler *a, char letter, bool is_first) {
    scanner *s = &a->s;
    uint32_t word;
    if (letter == '%') {
        bool is_wrapped = weft_scan_accept_word(s, "l") && weft_scan_accept(s, '(');
        WEFT_TRY(weft_sm4_assemble_literal(a, 'f'));
        return is_wrapped ? weft_scan_expect(s, ')') : WEFT_OK;
    }
    if (!is_first)
        weft_scan_accept(s, ',');
    if (letter == '$')
        WEFT_TRY(weft_sm4_scan_subscript(s, &word));
    else if (letter == ':')
        WEFT_TRY(weft_sm4_scan_name(s, "system value", weft_sm4_system_value_names, SM4_NAME_COUNT,
                                    &word));
    else
        WEFT_TRY(weft_scan_u32(s, &word));
    put_token(a, word);
    return WEFT_OK;
}

static weft_status wrong_operand_count(scanner *s, const instruction_head *h) {
    uint32_t count = 0;
    for (const char *letter = h->info->layout; *letter; letter++)
        count += sm4_is_operand(*letter);
    return weft_scan_fail(s, scan_here(s), "%s takes %u operand%s", h->info->mnemonic, count,
                          count == 1 ? "" : "s");
}

/* fxc leaves a zero behind the operands of samplepos, and of sampling with feedback that
 * could have had offsets but has none. */
static bool has_trailing_zero(const instruction_head *h) {
    uint32_t dimension = get_field(h->extensions[OPCODE_EXTENSION_DIMENSION], EXTENSION_DIMENSION);
    if (h->opcode < SM4_OP_SAMPLE_L_S || h->opcode > SM4_OP_SAMPLE_C_CL_S)
        return h->opcode == SM4_OP_SAMPLE_POS;
    return !h->extensions[OPCODE_EXTENSION_OFFSETS] && dimension != SM4_DIM_CUBE &&
           dimension != SM4_DIM_CUBE_ARRAY;
}

static weft_status assemble_operands(assembler *a, const instruction_head *h) {
    scanner *s = &a->s;
    bool has_texture = false;
    for (const char *letter = h->info->layout; sm4_is_operand(*letter); letter++) {
        sm4_register type;
        if (weft_scan_at_line_end(s))
            return wrong_operand_count(s, h);
        if (letter != h->info->layout)
            WEFT_TRY(weft_scan_expect(s, ','));
        WEFT_TRY(weft_sm4_assemble_operand(a, *letter, &type));
        has_texture |= type == SM4_REG_RESOURCE;
    }
    if (has_texture && has_trailing_zero(h))
        put_token(a, 0);
    if (!(h->info->flags & SM4_DECLARATION) && weft_scan_peek(s) == ',')
        return wrong_operand_count(s, h);
    return WEFT_OK;
}

static weft_status assemble_layout(assembler *a, instruction_head *h) {
    const char *layout = h->info->layout;
    WEFT_TRY(assemble_operands(a, h));
    for (const char *letter = layout; *letter; letter++) {
        if (*letter == '=')
            WEFT_TRY(assemble_binding_end(a, h));
        else if (*letter == '(')
            put_token(a, h->return_types);
        else if (sm4_has_word(*letter, a->model))
            WEFT_TRY(assemble_word(a, *letter, letter == layout));
    }
    return WEFT_OK;
}

/* "fp1[r0.x + 0][2]", whose last number is encoded first. */
static weft_status assemble_interface_call(assembler *a) {
    size_t call_site_at = token_count(a);
    sm4_register type;
    uint32_t call_site;
    put_token(a, 0);
    WEFT_TRY(weft_sm4_assemble_operand(a, 'p', &type));
    WEFT_TRY(weft_sm4_scan_subscript(&a->s, &call_site));
    set_token(a, call_site_at, call_site);
    return WEFT_OK;
}

static weft_status assemble_body(assembler *a, instruction_head *h) {
    switch (h->opcode) {
    case SM4_OP_DCL_INDEXABLE_TEMP:
        return weft_sm4_assemble_indexable_temp(a);
    case SM4_OP_DCL_FUNCTION_BODY:
        return weft_sm4_assemble_numbered(a, "fb");
    case SM4_OP_DCL_FUNCTION_TABLE:
        return weft_sm4_assemble_function_table(a);
    case SM4_OP_DCL_INTERFACE:
        return weft_sm4_assemble_interface(a);
    case SM4_OP_FCALL:
        return assemble_interface_call(a);
    default:
        return assemble_layout(a, h);
    }
}

static weft_status assemble_ordinary(assembler *a, span word) {
    instruction_head h = {0};
    WEFT_TRY(weft_sm4_scan_head(&a->s, word, &h));
    a->opcode = h.opcode;
    uint32_t more = 0;
    for (size_t kind = COUNT_OF(h.extensions) - 1; kind > 0; kind--) {
        if (h.extensions[kind]) {
            h.extensions[kind] |= more;
            more = put_field(TOKEN_IS_EXTENDED, 1);
        }
    }
    put_token(a, 0);
    for (size_t kind = 1; kind < COUNT_OF(h.extensions); kind++)
        if (h.extensions[kind])
            put_token(a, h.extensions[kind]);
    WEFT_TRY(assemble_body(a, &h));
    size_t length = token_count(a);
    if (length > field_limit(OPCODE_LENGTH)) {
        if (h.info->layout[0] != '*')
            return weft_scan_fail(&a->s, word.start, "this instruction is too long to encode");
        weft_sm4_insert_token(a, 1, (uint32_t)length + 1);
        more = put_field(TOKEN_IS_EXTENDED, 1);
        length = 0;
    }
    set_token(a, 0, h.opcode | h.controls | put_field(OPCODE_LENGTH, (uint32_t)length) | more);
    return WEFT_OK;
}

/* ".tokens 0x0100003e, ...": an instruction given as it is encoded. */
static weft_status assemble_tokens(assembler *a) {
    if (!weft_scan_accept_word(&a->s, "tokens"))
        return weft_scan_expected(&a->s, "'tokens'");
    do
        WEFT_TRY(weft_sm4_assemble_literal(a, 'u'));
    while (weft_scan_accept(&a->s, ','));
    return WEFT_OK;
}

static weft_status assemble_statement(assembler *a) {
    if (weft_scan_accept(&a->s, '.'))
        return assemble_tokens(a);
    if (!is_letter(weft_scan_peek(&a->s)))
        return weft_scan_expected(&a->s, "an instruction");
    span word = weft_scan_word(&a->s);
    if (weft_span_is(word, "dcl_immediateConstantBuffer"))
        return weft_sm4_assemble_immediate_buffer(a);
    if (weft_span_is(word, "printf"))
        return weft_sm4_assemble_message(a, MESSAGE_ID_PRINTF);
    if (weft_span_is(word, "errorf"))
        return weft_sm4_assemble_message(a, MESSAGE_ID_ERRORF);
    if (!weft_span_is(word, "undecipherable"))
        return assemble_ordinary(a, word);
    /* fxc's "undecipherable custom data" keeps nothing of the data, which has no effect. */
    a->s.at += strcspn(scan_here(&a->s), "\n");
    put_token(a, SM4_OP_CUSTOM_DATA | put_field(OPCODE_DATA_CLASS, SM4_DATA_OPAQUE));
    put_token(a, 2);
    return WEFT_OK;
}

weft_status weft_sm4_assemble_instruction(assembler *a) {
    a->out.size = 0;
    WEFT_TRY(assemble_statement(a));
    return weft_scan_expect_line_end(&a->s);
}
