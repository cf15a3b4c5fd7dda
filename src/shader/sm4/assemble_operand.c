/* Registers, their indices and modifiers, and literals. */
#include "shader/sm4/assemble.h"

/* An operand on its way to becoming tokens. */
typedef struct pending_operand {
    char letter;
    uint32_t depth;
    sm4_register type;
    uint32_t token, modifiers; /* its first token and its extended one */
    uint32_t index_count;
} pending_operand;

static weft_status assemble_operand(assembler *a, pending_operand *operand);

static const char *after_minus(const char *text) {
    return *text == '-' ? text + 1 + strspn(text + 1, " \t") : text;
}

static weft_status assemble_double(assembler *a) {
    number value;
    WEFT_TRY(weft_scan_number(&a->s, &value));
    bool is_pattern = value.spelling == NUMBER_HEX && !value.is_negative;
    uint64_t bits = is_pattern ? value.magnitude : value.as_double;
    weft_buffer_append(&a->out, &bits, sizeof bits);
    return WEFT_OK;
}

weft_status weft_sm4_assemble_literal(assembler *a, char letter) {
    weft_scan_peek(&a->s);
    const char *start = scan_here(&a->s);
    number value;
    WEFT_TRY(weft_scan_number(&a->s, &value));
    /* fxc never prints a whole number where a float belongs, so whoever typed l(1) meant 1.0. */
    bool is_float =
        value.spelling == NUMBER_REAL || (value.spelling == NUMBER_INTEGER && letter == 'f');
    uint32_t bits = value.as_float;
    if (!is_float && !number_as_u32(&value, &bits))
        return weft_scan_fail(&a->s, start, "this integer does not fit in 32 bits");
    put_token(a, bits);
    return WEFT_OK;
}

static uint32_t count_literals(scanner ahead) {
    uint32_t count = 0;
    number value;
    ahead.error = NULL;
    while (count < 4 && weft_scan_number(&ahead, &value) == WEFT_OK) {
        count++;
        weft_scan_accept(&ahead, ',');
    }
    return count;
}

/* A tool that prints in its user's locale writes l(0,500000), which is not two numbers. */
static weft_status refuse_decimal_comma(scanner *s, char letter) {
    static const char digits[] = "0123456789";
    weft_scan_peek(s);
    const char *whole = after_minus(scan_here(s));
    const char *comma = whole + strspn(whole, digits);
    if (*comma == ',' && strspn(comma + 1, digits) == 6 && (letter == 'f' || comma[7] == ')'))
        return weft_scan_fail(s, comma, "this looks like a decimal comma; write a point");
    return WEFT_OK;
}

/* l(...) or d(...), after the parenthesis. Four values in d() are the halves of two doubles. */
static weft_status assemble_immediate(assembler *a, pending_operand *operand) {
    bool is_double = operand->type == SM4_REG_IMMEDIATE64 && count_literals(a->s) < 4;
    char letter = (char)(operand->type == SM4_REG_IMMEDIATE64 ? 'u' : operand->letter);
    uint32_t count = 0, room = is_double ? 2 : 4;
    WEFT_TRY(refuse_decimal_comma(&a->s, letter));
    do
        WEFT_TRY(is_double ? assemble_double(a) : weft_sm4_assemble_literal(a, letter));
    while (++count < room && weft_scan_accept(&a->s, ','));
    operand->token |= put_field(OPERAND_WIDTH, count == 1 ? WIDTH_SCALAR : WIDTH_VECTOR);
    for (; count > 1 && count < room; count++)
        put_token(a, 0);
    return weft_scan_expect(&a->s, ')');
}

static void add_index(pending_operand *operand, uint32_t form) {
    operand->token |= put_field(OPERAND_INDEX_FORMS, form << 3 * operand->index_count++);
}

void weft_sm4_insert_token(assembler *a, size_t index, uint32_t token) {
    put_token(a, token);
    if (a->out.failed)
        return;
    uint8_t *destination = a->out.data + index * sizeof token;
    memmove(destination + sizeof token, destination, a->out.size - (index + 1) * sizeof token);
    set_token(a, index, token);
}

static weft_status assemble_relative(assembler *a, const pending_operand *operand) {
    if (operand->depth == SM4_MAX_INDEX_DEPTH) {
        weft_scan_set_error(&a->s, WEFT_ERROR_LIMIT, scan_here(&a->s),
                            "indices nest more than %d deep", SM4_MAX_INDEX_DEPTH);
        return WEFT_ERROR_LIMIT;
    }
    return assemble_operand(a, &(pending_operand){.letter = 'i', .depth = operand->depth + 1});
}

/* [3], [r0.x + 3], [3 + r0.x] or [r0.x], after the bracket. Only [0 + r0.x] stores a zero. */
static weft_status assemble_index(assembler *a, pending_operand *operand) {
    scanner *s = &a->s;
    uint32_t offset = 0;
    if (is_digit(weft_scan_peek(s))) {
        WEFT_TRY(weft_scan_u32(s, &offset));
        put_token(a, offset);
        bool is_relative = weft_scan_accept(s, '+');
        add_index(operand, is_relative ? INDEX_IMMEDIATE_AND_RELATIVE : INDEX_IMMEDIATE);
        return is_relative ? assemble_relative(a, operand) : WEFT_OK;
    }
    size_t start = token_count(a);
    WEFT_TRY(assemble_relative(a, operand));
    bool has_plus = weft_scan_accept(s, '+'), has_minus = weft_scan_accept(s, '-');
    if (has_plus || has_minus)
        WEFT_TRY(weft_scan_u32(s, &offset));
    if (offset)
        weft_sm4_insert_token(a, start, has_minus ? 0 - offset : offset);
    add_index(operand, offset ? INDEX_IMMEDIATE_AND_RELATIVE : INDEX_RELATIVE);
    return WEFT_OK;
}

/* Model 5.1's "[first:last]", after the colon. */
static weft_status assemble_range_end(assembler *a, pending_operand *operand) {
    uint32_t last = UINT32_MAX;
    if (!weft_scan_accept(&a->s, '*'))
        WEFT_TRY(weft_scan_u32(&a->s, &last));
    put_token(a, last);
    add_index(operand, INDEX_IMMEDIATE);
    return WEFT_OK;
}

static bool declares_range(const assembler *a, const pending_operand *operand) {
    return operand->letter == 'R' && a->model >= SM4_MODEL_5_1 &&
           (operand->type == SM4_REG_SAMPLER || operand->type == SM4_REG_RESOURCE ||
            operand->type == SM4_REG_CONSTANT_BUFFER || operand->type == SM4_REG_UAV);
}

/* A bracket that is left over belongs to the instruction: a buffer's size, or a call site. */
static weft_status assemble_indices(assembler *a, pending_operand *operand) {
    uint32_t most = operand->letter == 'p' ? 2 : 3;
    while (operand->index_count < most && weft_scan_accept(&a->s, '[')) {
        WEFT_TRY(assemble_index(a, operand));
        if (declares_range(a, operand) && operand->index_count == 2) {
            if (!weft_scan_accept(&a->s, ':'))
                return weft_scan_expected(&a->s, "':' (model 5.1 declares ranges, as in T0[2:5])");
            WEFT_TRY(assemble_range_end(a, operand));
        }
        WEFT_TRY(weft_scan_expect(&a->s, ']'));
    }
    operand->token |= put_field(OPERAND_INDEX_COUNT, operand->index_count);
    return WEFT_OK;
}

static weft_status scan_components(scanner *s, span *letters, uint32_t components[4]) {
    static const char names[] = COMPONENT_LETTERS "rgba";
    *letters = weft_scan_word(s);
    if (!letters->size)
        return weft_scan_expected(s, "components, such as xyzw");
    for (size_t i = 0; i < letters->size; i++) {
        const char *found = strchr(names, lower_case(letters->start[i]));
        if (!found || i == 4)
            return weft_scan_fail(s, letters->start + i,
                                  "expected up to four of x, y, z and w, found '%.*s'",
                                  SPAN_ARGS(*letters));
        components[i] = (uint32_t)(found - names) % 4;
    }
    return WEFT_OK;
}

weft_status weft_sm4_scan_mask(scanner *s, uint32_t *mask) {
    span letters;
    uint32_t components[4];
    WEFT_TRY(scan_components(s, &letters, components));
    *mask = 0;
    for (size_t i = 0; i < letters.size; i++) {
        if (*mask >> components[i])
            return weft_scan_fail(s, letters.start + i,
                                  "a mask names each component once, in the order xyzw");
        *mask |= 1u << components[i];
    }
    return WEFT_OK;
}

static uint32_t vector_of(sm4_selection selection, uint32_t components) {
    return put_field(OPERAND_WIDTH, WIDTH_VECTOR) | put_field(OPERAND_SELECTION, selection) |
           put_field(OPERAND_COMPONENTS, components);
}

/* Two or three letters repeat their last. */
static weft_status scan_swizzle(scanner *s, pending_operand *operand) {
    span letters;
    uint32_t components[4] = {0}, swizzle = 0;
    WEFT_TRY(scan_components(s, &letters, components));
    for (size_t i = 0; i < 4; i++)
        swizzle |= components[MIN(i, letters.size - 1)] << 2 * i;
    operand->token |= letters.size == 1 ? vector_of(SM4_SELECT_ONE, components[0])
                                        : vector_of(SM4_SWIZZLE, swizzle);
    return WEFT_OK;
}

/* What fxc encodes where it prints no components. */
static uint32_t implied_components(const assembler *a, const pending_operand *operand) {
    uint32_t components = weft_sm4_registers[operand->type].components;
    bool is_declared = operand->letter == 'R';
    if (declares_range(a, operand) || operand->letter == 't' || operand->letter == 'm' ||
        (is_declared && operand->type == SM4_REG_CONSTANT_BUFFER))
        return vector_of(SM4_SWIZZLE, IDENTITY_SWIZZLE);
    if (components == 4 || (operand->letter == 'M' && sm4_is_store(a->opcode)))
        return sm4_is_destination(operand->letter) ? vector_of(SM4_MASK, 0xf)
                                                   : vector_of(SM4_SWIZZLE, IDENTITY_SWIZZLE);
    return put_field(OPERAND_WIDTH,
                     is_declared ? sm4_declared_components(operand->type) : components);
}

static weft_status assemble_components(assembler *a, pending_operand *operand) {
    uint32_t mask;
    if (!weft_scan_accept(&a->s, '.')) {
        operand->token |= implied_components(a, operand);
    } else if (sm4_is_destination(operand->letter)) {
        WEFT_TRY(weft_sm4_scan_mask(&a->s, &mask));
        operand->token |= vector_of(SM4_MASK, mask);
    } else {
        return scan_swizzle(&a->s, operand);
    }
    return WEFT_OK;
}

static weft_status find_register(scanner *s, span name, sm4_register *type) {
    suggestion best = {name};
    for (uint32_t i = 0; i < SM4_REGISTER_COUNT; i++) {
        *type = (sm4_register)i;
        bool is_immediate = i == SM4_REG_IMMEDIATE32 || i == SM4_REG_IMMEDIATE64;
        if (!is_immediate && weft_span_is(name, weft_sm4_registers[i].name))
            return WEFT_OK;
    }
    for (uint32_t i = 0; i < SM4_REGISTER_COUNT && name.size > 2; i++)
        weft_suggest(&best, weft_sm4_registers[i].name);
    while (is_word_character(name.start[best.word.size]))
        best.word.size++;
    return weft_scan_unknown(s, "register", &best);
}

static weft_status assemble_register(assembler *a, pending_operand *operand) {
    if (!is_letter(weft_scan_peek(&a->s)))
        return weft_scan_expected(&a->s, "an operand");
    span name = weft_scan_word(&a->s);
    if ((weft_span_is(name, "l") || weft_span_is(name, "d")) && weft_scan_accept(&a->s, '(')) {
        operand->type = weft_span_is(name, "l") ? SM4_REG_IMMEDIATE32 : SM4_REG_IMMEDIATE64;
        return assemble_immediate(a, operand);
    }
    uint32_t index;
    if (weft_span_take_suffix(&name, "_abs"))
        operand->modifiers |= put_field(EXTENSION_ABSOLUTE, 1);
    if (weft_span_take_index(&name, &index)) {
        put_token(a, index);
        add_index(operand, INDEX_IMMEDIATE);
    }
    WEFT_TRY(find_register(&a->s, name, &operand->type));
    WEFT_TRY(assemble_indices(a, operand));
    return assemble_components(a, operand);
}

/* {min16f}, {def32 as min16f}, {nonuniform} or {scalar}. What follows "as" is only a remark. */
static weft_status assemble_annotation(scanner *s, pending_operand *operand) {
    do {
        scanner start = *s;
        span word = weft_scan_word(s);
        int precision =
            weft_span_find(word, weft_sm4_precision_names, COUNT_OF(weft_sm4_precision_names));
        if (precision >= 0)
            operand->modifiers |= put_field(EXTENSION_PRECISION, precision);
        else if (weft_span_is(word, "nonuniform"))
            operand->modifiers |= put_field(EXTENSION_NONUNIFORM, 1);
        else if (weft_span_is(word, "scalar") && operand->letter == 'R' &&
                 get_field(operand->token, OPERAND_WIDTH) == WIDTH_NONE)
            operand->token |= put_field(OPERAND_WIDTH, WIDTH_SCALAR);
        else
            return weft_scan_expected(&start, "a precision such as min16f, or nonuniform");
        if (weft_scan_accept_word(s, "as"))
            weft_scan_word(s);
        weft_scan_accept(s, ',');
    } while (!weft_scan_accept(s, '}'));
    return WEFT_OK;
}

static weft_status assemble_modified(assembler *a, pending_operand *operand) {
    scanner *s = &a->s;
    operand->modifiers |= put_field(EXTENSION_NEGATE, weft_scan_accept(s, '-'));
    char closing = (char)(weft_scan_accept(s, '|') ? '|' : 0);
    if (!closing && lower_case(weft_scan_peek(s)) == 'a' && weft_scan_accept_word(s, "abs")) {
        WEFT_TRY(weft_scan_expect(s, '('));
        closing = ')';
    }
    operand->modifiers |= put_field(EXTENSION_ABSOLUTE, closing != 0);
    WEFT_TRY(assemble_register(a, operand));
    if (closing)
        WEFT_TRY(weft_scan_expect(s, closing));
    while (weft_scan_accept(s, '{'))
        WEFT_TRY(assemble_annotation(s, operand));
    return WEFT_OK;
}

/* Stands for l(number), or for d(number) where a double belongs. */
static weft_status assemble_bare_number(assembler *a, pending_operand *operand) {
    bool is_double = operand->letter == 'd';
    operand->type = is_double ? SM4_REG_IMMEDIATE64 : SM4_REG_IMMEDIATE32;
    operand->token = put_field(OPERAND_WIDTH, WIDTH_SCALAR);
    return is_double ? assemble_double(a) : weft_sm4_assemble_literal(a, operand->letter);
}

static weft_status assemble_operand(assembler *a, pending_operand *operand) {
    size_t start = token_count(a);
    put_token(a, 0);
    weft_scan_peek(&a->s);
    WEFT_TRY(is_digit(*after_minus(scan_here(&a->s))) ? assemble_bare_number(a, operand)
                                                      : assemble_modified(a, operand));
    if (operand->modifiers)
        weft_sm4_insert_token(a, start + 1, operand->modifiers | OPERAND_EXTENSION_MODIFIERS);
    set_token(a, start,
              operand->token | put_field(OPERAND_TYPE, operand->type) |
                  put_field(TOKEN_IS_EXTENDED, operand->modifiers != 0));
    return WEFT_OK;
}

weft_status weft_sm4_assemble_operand(assembler *a, char letter, sm4_register *type) {
    pending_operand operand = {.letter = letter};
    weft_status status = assemble_operand(a, &operand);
    *type = operand.type;
    return status;
}
