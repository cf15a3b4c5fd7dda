/* From a listing to a program: fxc's style, and the freer one of the Direct3D 8 assembler. */
#include "shader/sm3/parse.h"

#include "base/memory.h"
#include "shader/foreign.h"

/* Takes the piece before the next underscore off a mnemonic. */
static span take_piece(span *rest) {
    const char *underscore = memchr(rest->start, '_', rest->size);
    span piece = {rest->start, underscore ? (size_t)(underscore - rest->start) : rest->size};
    size_t taken = piece.size + (underscore && piece.size + 1 < rest->size);
    *rest = (span){rest->start + taken, rest->size - taken};
    return piece;
}

/* Where rows share a mnemonic, the profile chooses. */
static sm3_op find_op(const sm3_program *program, span name, bool compares) {
    sm3_op found = SM3_OP_COUNT;
    for (sm3_op op = 0; op < SM3_OP_COUNT; op++) {
        const sm3_op_info *info = &weft_sm3_ops[op];
        if (weft_span_is(name, info->mnemonic) && ((info->flags & SM3_COMPARES) != 0) == compares &&
            (found == SM3_OP_COUNT || sm3_is(program, info->profiles)))
            found = op;
    }
    return found;
}

static weft_status unknown_mnemonic(scanner *s, const sm3_program *program, span name) {
    if (find_op(program, name, true) != SM3_OP_COUNT)
        return weft_scan_fail(s, name.start,
                              "%.*s needs a comparison: _gt, _ge, _eq, _ne, _le or _lt",
                              SPAN_ARGS(name));
    WEFT_TRY(weft_refuse_foreign_fetch(s, name, true));
    suggestion best = {.word = name};
    for (sm3_op op = 0; op < SM3_OP_COUNT; op++)
        if (sm3_is(program, weft_sm3_ops[op].profiles))
            weft_suggest(&best, weft_sm3_ops[op].mnemonic);
    return weft_scan_unknown(s, "instruction", &best);
}

static bool take_declaration_suffix(span piece, sm3_instruction *instruction) {
    int type = weft_span_find(piece, weft_sm3_texture_types, COUNT_OF(weft_sm3_texture_types));
    if (type >= 0 && !instruction->texture_type) {
        instruction->texture_type = (uint8_t)type;
        return true;
    }
    uint32_t index = 0;
    weft_span_take_index(&piece, &index);
    int usage = weft_span_find(piece, weft_sm3_usages, SM3_USAGE_COUNT);
    if (usage < 0 || index > 15 || instruction->usage || instruction->usage_index)
        return false;
    instruction->usage = (uint8_t)usage;
    instruction->usage_index = (uint8_t)index;
    return true;
}

static bool take_suffix(span piece, sm3_instruction *instruction) {
    if (!(sm3_info(instruction)->flags & SM3_WRITES))
        return false;
    int bit = weft_span_find(piece, weft_sm3_result_modifiers, COUNT_OF(weft_sm3_result_modifiers));
    int shift = weft_span_find(piece, weft_sm3_shifts, COUNT_OF(weft_sm3_shifts));
    if (bit >= 0)
        instruction->result_modifiers |= (uint8_t)(1 << bit);
    else if (shift >= 0 && !instruction->shift)
        instruction->shift = (uint8_t)shift;
    else
        return instruction->op == SM3_OP_DCL && take_declaration_suffix(piece, instruction);
    return true;
}

static weft_status unknown_suffix(scanner *s, span piece, const sm3_instruction *instruction) {
    suggestion best = {.word = piece};
    for (size_t i = 0; i < SM3_USAGE_COUNT && instruction->op == SM3_OP_DCL; i++)
        weft_suggest(&best, weft_sm3_usages[i]);
    if (best.nearest && best.distance > 0 && !is_digit(piece.start[piece.size - 1]))
        return weft_scan_unknown(s, "usage", &best);
    return weft_scan_fail(s, piece.start, "%s cannot take the suffix '%.*s' here",
                          sm3_info(instruction)->mnemonic, SPAN_ARGS(piece));
}

/* Older spellings, which name the kind of condition. */
static span modern_spelling(span word) {
    static const char *const older[] = {"if_pred", "break_pred", "callnz_pred"};
    static const char *const newer[] = {"if", "breakp", "callnz"};
    int found = weft_span_find(word, older, COUNT_OF(older));
    return found < 0 ? word : span_of(newer[found]);
}

static weft_status parse_mnemonic(scanner *s, const sm3_program *program,
                                  sm3_instruction *instruction) {
    if (!is_letter(weft_scan_peek(s)))
        return weft_scan_expected(s, "an instruction");
    span rest = modern_spelling(weft_scan_word(s)), name = take_piece(&rest), after = rest;
    int comparison =
        weft_span_find(take_piece(&after), weft_sm3_comparisons, COUNT_OF(weft_sm3_comparisons));
    if (comparison > 0 && (weft_span_is(name, "ifc") || weft_span_is(name, "breakc")))
        name.size--;
    instruction->op = (uint8_t)find_op(program, name, true);
    if (comparison > 0 && instruction->op != SM3_OP_COUNT) {
        instruction->comparison = (uint8_t)comparison;
        rest = after;
    } else {
        instruction->op = (uint8_t)find_op(program, name, false);
    }
    if (instruction->op == SM3_OP_COUNT)
        return unknown_mnemonic(s, program, name);
    while (rest.size) {
        span piece = take_piece(&rest);
        if (!piece.size)
            return weft_scan_fail(s, piece.start, "expected a suffix after the underscore");
        if (!take_suffix(piece, instruction))
            return unknown_suffix(s, piece, instruction);
    }
    return WEFT_OK;
}

static weft_status wrong_operand_count(scanner *s, const sm3_program *program,
                                       const sm3_instruction *instruction) {
    const sm3_op_info *info = sm3_info(instruction);
    uint32_t count =
        (info->flags & SM3_WRITES) + info->source_count + sm3_literal_count(instruction->op);
    if (!sm3_is(program, info->profiles))
        return weft_scan_fail(s, scan_here(s), "%s has no instruction %s", program->profile->name,
                              info->mnemonic);
    return weft_scan_fail(s, scan_here(s), "%s takes %u operand%s in %s", info->mnemonic, count,
                          count == 1 ? "" : "s", program->profile->name);
}

static weft_status parse_operands(scanner *s, const sm3_program *program,
                                  sm3_instruction *instruction) {
    const sm3_op_info *info = sm3_info(instruction);
    if (info->flags & SM3_WRITES)
        WEFT_TRY(weft_sm3_parse_destination(s, program, &instruction->destination));
    for (uint32_t i = 0; i < info->source_count; i++) {
        if (weft_scan_at_line_end(s))
            return wrong_operand_count(s, program, instruction);
        if (i || info->flags & SM3_WRITES)
            WEFT_TRY(weft_scan_expect(s, ','));
        WEFT_TRY(weft_sm3_parse_source(s, program, &instruction->sources[i]));
    }
    if (sm3_literal_count(instruction->op)) {
        WEFT_TRY(weft_scan_expect(s, ','));
        WEFT_TRY(
            weft_sm3_parse_literals(s, sm3_literal_set(instruction->op), &instruction->literal));
    }
    return weft_scan_peek(s) == ',' ? wrong_operand_count(s, program, instruction) : WEFT_OK;
}

static weft_status parse_instruction(scanner *s, const sm3_program *program,
                                     sm3_instruction *instruction) {
    instruction->is_coissued = weft_scan_accept(s, '+');
    if (instruction->is_coissued) /* The plus may end the line before. */
        weft_scan_next_statement(s);
    instruction->is_predicated = weft_scan_accept(s, '(');
    if (instruction->is_predicated) {
        WEFT_TRY(weft_sm3_parse_source(s, program, &instruction->predicate));
        WEFT_TRY(weft_scan_expect(s, ')'));
    }
    WEFT_TRY(parse_mnemonic(s, program, instruction));
    WEFT_TRY(parse_operands(s, program, instruction));
    return weft_scan_peek(s) == '+' ? WEFT_OK : weft_scan_expect_line_end(s);
}

/* "ps_2_0", or with dots, "ps.1.4". */
static weft_status parse_profile(scanner *s, const sm3_profile **profile, bool *is_dotted) {
    char name[PROFILE_NAME_SIZE];
    span word = weft_scan_profile(s, name);
    *is_dotted = memchr(word.start, '.', word.size);
    suggestion best = {.word = word};
    for (uint32_t i = 0; (*profile = weft_sm3_profile(i)) != NULL; i++) {
        if (weft_span_is(span_of(name), (*profile)->name))
            return weft_scan_expect_line_end(s);
        weft_suggest(&best, (*profile)->name);
    }
    return weft_scan_unknown(s, "profile", &best);
}

/* Direct3D 8's vertex shaders have no sub: its assembler adds the negated source. */
static void expand_subtraction(sm3_instruction *instruction) {
    sm3_operand *subtracted = &instruction->sources[1];
    if (instruction->op != SM3_OP_SUB || subtracted->modifier > SM3_NEGATE)
        return;
    instruction->op = SM3_OP_ADD;
    subtracted->modifier = subtracted->modifier == SM3_NEGATE ? SM3_PLAIN : SM3_NEGATE;
}

static weft_status parse_instructions(scanner *s, weft_shader *shader, sm3_program *program,
                                      bool is_direct3d8) {
    while (weft_scan_next_statement(s)) {
        weft_scan_skip_numbering(s);
        WEFT_TRY(weft_scan_refuse_directive(s));
        if (weft_scan_accept_word(s, "end")) /* Some disassemblers print the end token. */
            return weft_scan_next_statement(s) ? weft_scan_expected(s, "nothing after 'end'")
                                               : WEFT_OK;
        size_t start = s->at;
        sm3_instruction instruction = {0};
        WEFT_TRY(parse_instruction(s, program, &instruction));
        if (is_direct3d8 && sm3_is(program, VS_1))
            expand_subtraction(&instruction);
        WEFT_TRY(weft_sm3_append(shader, program, &instruction, start, s->error));
    }
    return WEFT_OK;
}

weft_status weft_sm3_parse_listing(weft_shader *shader, weft_error *error) {
    scanner s = {shader->text, shader->text_size, shader->text_start, error};
    const sm3_profile *profile;
    sm3_program *program;
    bool is_dotted;
    WEFT_TRY(parse_profile(&s, &profile, &is_dotted));
    WEFT_TRY(weft_sm3_begin(shader, weft_sm3_find_profile(profile->token), &program, error));
    weft_status status = weft_sm3_parse_symbols(&shader->memory, shader->text, shader->text_start,
                                                &program->symbols);
    program->has_damaged_symbols = status == WEFT_ERROR_MALFORMED;
    if (status == WEFT_ERROR_MEMORY)
        return weft_out_of_memory(shader->context, "the listing's parameters", error);
    WEFT_TRY(parse_instructions(&s, shader, program, is_dotted));
    return weft_sm3_describe(shader, program, error);
}
