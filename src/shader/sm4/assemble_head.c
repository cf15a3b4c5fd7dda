/* The mnemonic, its suffixes, and all else that stands before the operands. */
#include "shader/foreign.h"
#include "shader/sm4/assemble.h"

/* Spellings of the specification, of Microsoft's pages and of other tools. */
static const struct {
    const char *mnemonic;
    sm4_opcode opcode;
} aliases[] = {
    {"ld2dms", SM4_OP_LDMS},
    {"ld2dms_s", SM4_OP_LDMS_S},
    {"ld_ms", SM4_OP_LDMS},
    {"sample_pos", SM4_OP_SAMPLE_POS},
    {"sample_info", SM4_OP_SAMPLE_INFO},
    {"emitThenCut", SM4_OP_EMIT_THEN_CUT},
    {"emitThenCut_stream", SM4_OP_EMIT_THEN_CUT_STREAM},
    {"check_access_mapped", SM4_OP_CHECK_ACCESS_MAPPED},
    {"dcl_constant_buffer", SM4_OP_DCL_CONSTANT_BUFFER},
    {"dcl_index_range", SM4_OP_DCL_INDEX_RANGE},
    {"dcl_maxOutputVertexCount", SM4_OP_DCL_MAX_OUTPUT},
    {"dcl_gs_instances", SM4_OP_DCL_GS_INSTANCES},
};

static bool find_opcode(span name, sm4_opcode *opcode) {
    for (uint32_t i = 0; i < SM4_OPCODE_COUNT; i++) {
        const char *mnemonic = weft_sm4_opcodes[i].mnemonic;
        *opcode = (sm4_opcode)i;
        if (mnemonic && mnemonic[0] == lower_case(name.start[0]) && i != SM4_OP_CUSTOM_DATA &&
            weft_span_is(name, mnemonic))
            return true;
    }
    for (size_t i = 0; i < COUNT_OF(aliases); i++) {
        *opcode = aliases[i].opcode;
        if (weft_span_is(name, aliases[i].mnemonic))
            return true;
    }
    return false;
}

/* Drops the last underscore and what follows it. False if nothing is left. */
static bool drop_suffix(span *name) {
    while (name->size && name->start[--name->size] != '_') {
    }
    return name->size != 0;
}

/* Tries the word with fewer and fewer of its suffixes, down to `least` characters. */
static const char *nearest_mnemonic(span word, size_t least) {
    suggestion best = {word};
    do {
        for (uint32_t i = 0; i < SM4_OPCODE_COUNT; i++)
            if (weft_sm4_opcodes[i].mnemonic && strlen(weft_sm4_opcodes[i].mnemonic) > least)
                weft_suggest(&best, weft_sm4_opcodes[i].mnemonic);
        weft_suggest(&best, "dcl_immediateConstantBuffer");
    } while (!best.nearest && drop_suffix(&best.word) && best.word.size > least);
    return best.nearest;
}

/* Whether a declaration has been given its dimension. */
static bool has_dimension(const instruction_head *h) {
    return get_field(h->controls, OPCODE_DIMENSION) != SM4_DIM_UNKNOWN;
}

static bool apply_suffix(instruction_head *h, span suffix) {
    int dimension = weft_span_find(suffix, weft_sm4_dimension_names, SM4_DIM_RAW);
    for (const sm4_keyword *k = weft_sm4_keywords(h->opcode, KEYWORD_SUFFIX); k->text; k++) {
        if (weft_span_is(suffix, k->text)) {
            h->controls |= k->value;
            return true;
        }
    }
    if (h->info->flags & SM4_DECLARATION) {
        if (dimension < 0 || !sm4_declares_dimension(h->opcode) || has_dimension(h))
            return false;
        h->controls |= put_field(OPCODE_DIMENSION, dimension);
    } else if (weft_span_is(suffix, "z") || weft_span_is(suffix, "nz")) {
        if (h->has_test || !(h->info->flags & SM4_TEST))
            return false;
        h->has_test = true;
        h->controls |= suffix.size == 2 ? SM4_IF_NONZERO : 0;
    } else if (weft_span_is(suffix, "sat")) {
        h->controls |= SM4_SATURATE;
    } else if (weft_span_is(suffix, "aoffimmi")) {
        h->wants_offsets = true;
    } else {
        return weft_span_is(suffix, "indexable") ||
               (weft_span_is(suffix, "float") && h->opcode == SM4_OP_RESINFO);
    }
    return true;
}

/* `word` is a run of suffixes, each behind an underscore, from its character `at`. */
static weft_status apply_suffixes(scanner *s, instruction_head *h, span word, size_t at) {
    for (size_t first = at; at < word.size;) {
        span suffix = {word.start + ++at, 0};
        for (; at < word.size && word.start[at] != '_'; at++)
            suffix.size++;
        if (apply_suffix(h, suffix))
            continue;
        suggestion best = {suffix};
        for (uint32_t i = 0; i < SM4_DIM_RAW && sm4_declares_dimension(h->opcode); i++)
            weft_suggest(&best, weft_sm4_dimension_names[i]);
        if (best.nearest)
            return weft_scan_unknown(s, "resource type", &best);
        best = (suggestion){word, first ? nearest_mnemonic(word, first) : NULL};
        if (best.nearest)
            return weft_scan_unknown(s, "instruction", &best);
        return weft_scan_fail(s, suffix.start - 1, "%s cannot have the suffix '_%.*s' here",
                              h->info->mnemonic, SPAN_ARGS(suffix));
    }
    return WEFT_OK;
}

static weft_status scan_bounded(scanner *s, uint32_t limit, const char *what, uint32_t *value) {
    weft_scan_peek(s);
    const char *start = scan_here(s);
    WEFT_TRY(weft_scan_u32(s, value));
    if (*value > limit)
        return weft_scan_fail(s, start, "%s is at most %u, not %u", what, limit, *value);
    return WEFT_OK;
}

static weft_status scan_offsets(scanner *s, instruction_head *h) {
    uint32_t offsets = 0, count = 0;
    do {
        weft_scan_peek(s);
        const char *start = scan_here(s);
        number value;
        uint32_t bits;
        if (weft_scan_number(s, &value) || !number_as_u32(&value, &bits) || (int32_t)bits < -8 ||
            (int32_t)bits > 7) {
            weft_scan_set_error(s, WEFT_ERROR_INVALID, start,
                                "a texel offset must be a literal whole number from -8 to 7");
            weft_error_set_rule(s->error, h->opcode == SM4_OP_LD     ? "L9"
                                          : h->opcode == SM4_OP_LDMS ? "M8"
                                                                     : "S6");
            return WEFT_ERROR_INVALID;
        }
        offsets |= (bits & 0xf) << 4 * count;
    } while (++count < 3 && weft_scan_accept(s, ','));
    h->extensions[OPCODE_EXTENSION_OFFSETS] =
        OPCODE_EXTENSION_OFFSETS | put_field(EXTENSION_OFFSETS, offsets);
    return WEFT_OK;
}

weft_status weft_sm4_scan_name(scanner *s, const char *kind, const char *const *names, size_t count,
                               uint32_t *value) {
    suggestion best = {weft_scan_word(s)};
    int found = weft_span_find(best.word, names, count);
    *value = (uint32_t)found;
    if (found >= 0)
        return WEFT_OK;
    if (!best.word.size)
        return weft_scan_fail(s, best.word.start, "expected a %s", kind);
    for (size_t i = 0; i < count; i++)
        weft_suggest(&best, names[i]);
    return weft_scan_unknown(s, kind, &best);
}

/* "float,float,float,float". The last one named stands for the rest. */
static weft_status scan_return_types(scanner *s, uint32_t *types) {
    uint32_t type = 0;
    *types = 0;
    for (uint32_t c = 0; c < 4; c++) {
        if (!c || weft_scan_accept(s, ',')) {
            bool is_bracketed = weft_scan_accept(s, '<');
            type = SM4_RETURN_SINT;
            if (!weft_scan_accept_word(s, "int"))
                WEFT_TRY(weft_sm4_scan_name(s, "return type", weft_sm4_return_type_names,
                                            COUNT_OF(weft_sm4_return_type_names), &type));
            if (is_bracketed)
                WEFT_TRY(weft_scan_expect(s, '>'));
        }
        *types |= type << 4 * c;
    }
    return WEFT_OK;
}

static weft_status scan_dimension(scanner *s, instruction_head *h) {
    uint32_t dimension, stride = 0;
    WEFT_TRY(weft_sm4_scan_name(s, "resource type", weft_sm4_dimension_names, SM4_DIM_COUNT,
                                &dimension));
    if (weft_scan_accept(s, ',')) {
        if (!weft_scan_accept_word(s, "stride"))
            return weft_scan_expected(s, "'stride'");
        WEFT_TRY(weft_scan_expect(s, '='));
        WEFT_TRY(scan_bounded(s, field_limit(EXTENSION_STRIDE), "a stride", &stride));
    }
    h->extensions[OPCODE_EXTENSION_DIMENSION] = OPCODE_EXTENSION_DIMENSION |
                                                put_field(EXTENSION_DIMENSION, dimension) |
                                                put_field(EXTENSION_STRIDE, stride);
    return WEFT_OK;
}

/* What is between one pair of parentheses: offsets, then a dimension, then return types. */
static weft_status scan_group(scanner *s, instruction_head *h) {
    scanner ahead = *s;
    char first = weft_scan_peek(s);
    span word = weft_scan_word(&ahead);
    /* A register where an offset is due has a component or an index, which no type has. */
    bool is_register = *scan_here(&ahead) == '.' || *scan_here(&ahead) == '[';
    if ((!is_letter(first) && first != '<') || (h->wants_offsets && is_register))
        return scan_offsets(s, h);
    if (!h->extensions[OPCODE_EXTENSION_DIMENSION] &&
        weft_span_find(word, weft_sm4_return_type_names, COUNT_OF(weft_sm4_return_type_names)) < 0)
        return scan_dimension(s, h);
    uint32_t types;
    WEFT_TRY(scan_return_types(s, &types));
    h->extensions[OPCODE_EXTENSION_RETURN_TYPES] =
        OPCODE_EXTENSION_RETURN_TYPES | put_field(EXTENSION_RETURN_TYPES, types);
    return WEFT_OK;
}

/* "precise]" or "precise(xy)]" */
static weft_status scan_precise(scanner *s, instruction_head *h) {
    uint32_t mask = 0xf;
    if (!weft_scan_accept_word(s, "precise"))
        return weft_scan_expected(s, "'precise'");
    if (weft_scan_accept(s, '(')) {
        WEFT_TRY(weft_sm4_scan_mask(s, &mask));
        WEFT_TRY(weft_scan_expect(s, ')'));
    }
    h->controls |= put_field(OPCODE_PRECISE, mask);
    return weft_scan_expect(s, ']');
}

static bool accept_sample_count(scanner *s, const instruction_head *h) {
    scanner ahead = *s;
    return h->opcode == SM4_OP_DCL_RESOURCE && weft_scan_accept(&ahead, '(') &&
           is_digit(weft_scan_peek(&ahead)) && weft_scan_accept(s, '(');
}

/* Whatever stands between the first word and the operands, in any order. */
static weft_status scan_decorations(scanner *s, instruction_head *h) {
    bool is_declaration = h->info->flags & SM4_DECLARATION;
    for (uint32_t samples;;) {
        if (weft_scan_peek(s) == '_') {
            WEFT_TRY(apply_suffixes(s, h, weft_scan_word(s), 0));
        } else if (accept_sample_count(s, h)) {
            WEFT_TRY(scan_bounded(s, field_limit(OPCODE_SAMPLES), "a sample count", &samples));
            h->controls |= put_field(OPCODE_SAMPLES, samples);
            WEFT_TRY(weft_scan_expect(s, ')'));
        } else if (!is_declaration && weft_scan_accept(s, '[')) {
            WEFT_TRY(scan_precise(s, h));
        } else if (!is_declaration && weft_scan_accept(s, '(')) {
            WEFT_TRY(scan_group(s, h));
            WEFT_TRY(weft_scan_expect(s, ')'));
        } else {
            return WEFT_OK;
        }
    }
}

/* The words of a phrase may also be run together, as the specification writes them. */
static bool accept_phrase(scanner *s, const char *phrase) {
    scanner ahead = *s;
    for (weft_scan_peek(&ahead); *phrase; phrase++) {
        if (*phrase == ' ' && !weft_scan_accept(&ahead, '_'))
            continue;
        if (*phrase != ' ' && lower_case(ahead.text[ahead.at++]) != lower_case(*phrase))
            return false;
    }
    if (is_word_character(*scan_here(&ahead)))
        return false;
    *s = ahead;
    return true;
}

static bool accept_keyword(scanner *s, instruction_head *h, keyword_position position) {
    for (const sm4_keyword *k = weft_sm4_keywords(h->opcode, position); k->text; k++) {
        if (accept_phrase(s, k->text)) {
            h->controls |= k->value;
            return true;
        }
    }
    return false;
}

weft_status weft_sm4_scan_keyword(scanner *s, instruction_head *h, keyword_position position) {
    if (accept_keyword(s, h, position))
        return WEFT_OK;
    const sm4_keyword *list = weft_sm4_keywords(h->opcode, position);
    suggestion best = {weft_scan_word(s)};
    for (const sm4_keyword *k = list; k->text; k++)
        weft_suggest(&best, k->text);
    if (best.nearest)
        return weft_scan_unknown(s, "keyword", &best);
    return weft_scan_fail(s, best.word.start, "expected a keyword such as '%s'", list->text);
}

static bool accept_patch(scanner *s, instruction_head *h) {
    scanner ahead = *s;
    span word = weft_scan_word(&ahead);
    uint32_t size;
    if (h->opcode != SM4_OP_DCL_INPUT_PRIMITIVE || !weft_span_take_index(&word, &size) ||
        !weft_span_is(word, "patch") || !size || size > WEFT_MAX_CONTROL_POINTS)
        return false;
    h->controls |= put_field(OPCODE_MODE, PRIMITIVE_BEFORE_PATCHES + size);
    *s = ahead;
    return true;
}

/* What the text has before the operands and the opcode token holds. */
static weft_status scan_leading_controls(scanner *s, instruction_head *h) {
    if (sm4_counts_control_points(h->opcode)) {
        uint32_t count;
        WEFT_TRY(scan_bounded(s, WEFT_MAX_CONTROL_POINTS, "a count of control points", &count));
        h->controls |= put_field(OPCODE_MODE, count);
    } else if (h->opcode == SM4_OP_DCL_GLOBAL_FLAGS) {
        for (bool more = !weft_scan_at_line_end(s); more; more = weft_scan_accept(s, '|'))
            WEFT_TRY(weft_sm4_scan_keyword(s, h, KEYWORD_BEFORE));
    } else if (weft_sm4_keywords(h->opcode, KEYWORD_BEFORE)->text && !accept_patch(s, h)) {
        scanner ahead = *s;
        bool has_only_operand = h->info->layout[0] && lower_case(weft_scan_peek(&ahead)) == 'v';
        return has_only_operand ? WEFT_OK : weft_sm4_scan_keyword(s, h, KEYWORD_BEFORE);
    }
    return WEFT_OK;
}

weft_status weft_sm4_scan_head(scanner *s, span word, instruction_head *h) {
    enum { LONGEST_MNEMONIC = 48 };
    span name = {word.start, MIN(word.size, LONGEST_MNEMONIC)};
    while (!find_opcode(name, &h->opcode)) {
        if (!drop_suffix(&name)) {
            WEFT_TRY(weft_refuse_foreign_fetch(s, word, false));
            suggestion best = {word, nearest_mnemonic(word, 0)};
            return weft_scan_unknown(s, "instruction", &best);
        }
    }
    h->info = &weft_sm4_opcodes[h->opcode];
    WEFT_TRY(apply_suffixes(s, h, word, name.size));
    WEFT_TRY(scan_decorations(s, h));
    if (h->opcode == SM4_OP_DISCARD && !h->has_test)
        h->controls |= SM4_IF_NONZERO;
    else if (h->info->flags & SM4_TEST && !h->has_test)
        return weft_scan_fail(s, word.start + word.size, "%s needs the suffix _z or _nz",
                              h->info->mnemonic);
    if (h->wants_offsets && !h->extensions[OPCODE_EXTENSION_OFFSETS])
        return weft_scan_fail(s, word.start + word.size, "_aoffimmi needs offsets, as in (1,-1,0)");
    if (sm4_declares_dimension(h->opcode) && !has_dimension(h))
        return weft_scan_fail(s, word.start + word.size, "%s needs a suffix such as _texture2d",
                              h->info->mnemonic);
    WEFT_TRY(scan_leading_controls(s, h));
    h->return_types = SM4_RETURN_FLOAT * 0x1111; /* in all four components */
    if (!sm4_declares_dimension(h->opcode) || !weft_scan_accept(s, '('))
        return WEFT_OK;
    WEFT_TRY(scan_return_types(s, &h->return_types));
    return weft_scan_expect(s, ')');
}
