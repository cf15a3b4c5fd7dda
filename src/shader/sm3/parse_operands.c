/* Registers and literals in a listing. */
#include "shader/sm3/parse.h"
#include "shader/sm3/tokens.h"

/* A register as written, before its number is known to fit a token. */
typedef struct spelled_register {
    sm3_file file;
    int64_t index;
    bool has_index;
} spelled_register;

static weft_status find_file(scanner *s, span word, spelled_register *found) {
    uint32_t index = 0;
    span name = word;
    found->has_index = weft_span_take_index(&name, &index);
    found->index = index;
    for (found->file = 0; found->file < SM3_FILE_COUNT; found->file++) {
        const sm3_file_info *info = &weft_sm3_files[found->file];
        if (weft_span_is(name, info->name) &&
            (info->fixed_number == SM3_NUMBERED || !found->has_index))
            return WEFT_OK;
    }
    suggestion best = {.word = word};
    for (uint32_t file = 0; file < SM3_FILE_COUNT; file++)
        if (weft_sm3_files[file].fixed_number != SM3_NUMBERED && word.size > 3)
            weft_suggest(&best, weft_sm3_files[file].name);
    return weft_scan_unknown(s, "register", &best);
}

/* Takes a modifier such as "_abs" off the end of a word, unless one was taken already. */
static void take_modifier(span *word, const char **suffix) {
    for (uint32_t i = 0; i < SM3_MODIFIER_COUNT && !**suffix; i++)
        if (weft_span_take_suffix(word, weft_sm3_modifiers[i].suffix))
            *suffix = weft_sm3_modifiers[i].suffix;
    if (!**suffix) /* Direct3D 8's other names for the projections. */
        *suffix = weft_span_take_suffix(word, "_db")   ? "_dz"
                  : weft_span_take_suffix(word, "_da") ? "_dw"
                                                       : "";
}

static int component_of(char letter) {
    static const char letters[] = "xyzwrgba";
    const char *found = strchr(letters, lower_case(letter));
    return found ? (int)(found - letters) % 4 : -1;
}

/* A short swizzle repeats its last component. */
static weft_status decode_swizzle(scanner *s, span letters, uint8_t *swizzle) {
    bool is_valid = letters.size >= 1 && letters.size <= 4;
    *swizzle = 0;
    for (size_t c = 0; c < 4 && is_valid; c++) {
        int component = component_of(letters.start[MIN(c, letters.size - 1)]);
        is_valid = component >= 0;
        *swizzle |= (uint8_t)((component & 3) << 2 * c);
    }
    if (!is_valid)
        return weft_scan_fail(s, letters.start,
                              "expected a swizzle of one to four of xyzw or rgba, found '%.*s'",
                              SPAN_ARGS(letters));
    return WEFT_OK;
}

static weft_status decode_mask(scanner *s, span letters, uint8_t *mask) {
    bool is_valid = letters.size >= 1;
    *mask = 0;
    for (size_t i = 0; i < letters.size && is_valid; i++) {
        int component = component_of(letters.start[i]);
        is_valid = component >= 0 && *mask >> component == 0;
        *mask |= (uint8_t)(1 << (component & 3));
    }
    if (!is_valid)
        return weft_scan_fail(s, letters.start,
                              "expected a write mask with xyzw or rgba in order, found '%.*s'",
                              SPAN_ARGS(letters));
    return WEFT_OK;
}

static weft_status parse_address_register(scanner *s, const sm3_program *program,
                                          sm3_operand *operand) {
    const char *start = scan_here(s);
    bool is_a0 = weft_scan_accept_word(s, "a0");
    if (!is_a0 && !weft_scan_accept_word(s, "aL"))
        return weft_scan_expected(s, "a number, a0 or aL");
    if (operand->is_relative)
        return weft_scan_fail(s, start, "an address has only one register");
    operand->is_relative = true;
    operand->address_file = is_a0 ? SM3_A : SM3_AL;
    operand->address_swizzle = sm3_is(program, SM_1) ? 0 : SM3_XYZW;
    if (weft_scan_accept(s, '.'))
        WEFT_TRY(decode_swizzle(s, weft_scan_word(s), &operand->address_swizzle));
    if (sm3_is(program, SM_1) && (!is_a0 || operand->address_swizzle))
        return weft_scan_fail(s, start, "shader model 1 can address only by a0.x");
    return WEFT_OK;
}

/* What is between the brackets of c[3], c3[a0.x] or c[a0.x + 5 - 2]. */
static weft_status parse_address(scanner *s, const sm3_program *program, sm3_operand *operand,
                                 int64_t *index) {
    bool is_subtracted = false;
    do {
        uint32_t term = 0;
        if (is_digit(weft_scan_peek(s)) || is_subtracted)
            WEFT_TRY(weft_scan_u32(s, &term));
        else
            WEFT_TRY(parse_address_register(s, program, operand));
        *index += is_subtracted ? -(int64_t)term : term;
        is_subtracted = weft_scan_accept(s, '-');
    } while (is_subtracted || weft_scan_accept(s, '+'));
    return weft_scan_expect(s, ']');
}

/* `suffix` receives a modifier, which may come before or after the brackets. */
static weft_status parse_register(scanner *s, const sm3_program *program, sm3_operand *operand,
                                  const char **suffix) {
    if (!is_letter(weft_scan_peek(s)))
        return weft_scan_expected(s, "a register");
    span word = weft_scan_word(s);
    spelled_register found;
    take_modifier(&word, suffix);
    WEFT_TRY(find_file(s, word, &found));
    const sm3_file_info *info = &weft_sm3_files[found.file];
    bool is_numbered = info->fixed_number == SM3_NUMBERED;
    if (weft_scan_accept(s, '[')) {
        WEFT_TRY(parse_address(s, program, operand, &found.index));
        scanner ahead = *s;
        span rest = weft_scan_word(&ahead);
        take_modifier(&rest, suffix);
        if (!rest.size)
            *s = ahead;
    } else if (is_numbered && !found.has_index) {
        return weft_scan_fail(s, word.start, "the register %s needs a number", info->name);
    }
    int most = !is_numbered          ? 0
               : found.file == SM3_C ? SM3_MAX_CONSTANT
                                     : (1 << SM3_NUMBER_BITS) - 1;
    if (found.index < 0 || found.index > most)
        return weft_scan_fail(s, word.start, "this register's number must be from 0 to %d", most);
    operand->file = (uint8_t)found.file;
    operand->index = (uint16_t)found.index;
    return WEFT_OK;
}

static const char *parse_prefix(scanner *s) {
    scanner ahead = *s;
    if (weft_scan_accept_word(&ahead, "1") && weft_scan_accept(&ahead, '-')) {
        *s = ahead;
        return "1-";
    }
    return weft_scan_accept(s, '-') ? "-" : weft_scan_accept(s, '!') ? "!" : "";
}

weft_status weft_sm3_parse_source(scanner *s, const sm3_program *program, sm3_operand *source) {
    weft_scan_peek(s);
    const char *start = scan_here(s), *prefix = parse_prefix(s), *suffix = "";
    WEFT_TRY(parse_register(s, program, source, &suffix));
    source->swizzle = SM3_XYZW;
    if (weft_scan_accept(s, '.')) {
        span letters = weft_scan_word(s);
        take_modifier(&letters, &suffix);
        WEFT_TRY(decode_swizzle(s, letters, &source->swizzle));
    }
    for (source->modifier = 0; source->modifier < SM3_MODIFIER_COUNT; source->modifier++) {
        const sm3_modifier_info *modifier = &weft_sm3_modifiers[source->modifier];
        if (strcmp(modifier->prefix, prefix) == 0 && strcmp(modifier->suffix, suffix) == 0)
            return WEFT_OK;
    }
    return weft_scan_fail(s, start, "'%s' cannot be combined with %s", prefix, suffix);
}

weft_status weft_sm3_parse_destination(scanner *s, const sm3_program *program,
                                       sm3_operand *destination) {
    weft_scan_peek(s);
    const char *start = scan_here(s), *suffix = "";
    WEFT_TRY(parse_register(s, program, destination, &suffix));
    if (*suffix)
        return weft_scan_fail(s, start, "a destination cannot have the modifier %s", suffix);
    destination->mask = SM3_ALL;
    return weft_scan_accept(s, '.') ? decode_mask(s, weft_scan_word(s), &destination->mask)
                                    : WEFT_OK;
}

/* A hexadecimal number gives the bits, which is how a NaN keeps its payload. */
static weft_status parse_literal(scanner *s, uint32_t set, uint32_t *bits) {
    *bits = set == SM3_SET_BOOL && weft_scan_accept_word(s, "true");
    if (*bits || (set == SM3_SET_BOOL && weft_scan_accept_word(s, "false")))
        return WEFT_OK;
    if (set == SM3_SET_BOOL && !is_digit(weft_scan_peek(s)))
        return weft_scan_expected(s, "true or false");
    weft_scan_peek(s);
    const char *start = scan_here(s);
    number value;
    WEFT_TRY(weft_scan_number(s, &value));
    if (set == SM3_SET_FLOAT && (value.spelling != NUMBER_HEX || value.is_negative))
        *bits = value.as_float;
    else if (!number_as_u32(&value, bits))
        return weft_scan_fail(s, start, "expected a whole number of 32 bits");
    return WEFT_OK;
}

weft_status weft_sm3_parse_literals(scanner *s, uint32_t set, weft_vec4 *values) {
    for (uint32_t c = 0; c < (set == SM3_SET_BOOL ? 1 : 4); c++) {
        if (c)
            WEFT_TRY(weft_scan_expect(s, ','));
        WEFT_TRY(parse_literal(s, set, &values->u[c]));
    }
    return WEFT_OK;
}
