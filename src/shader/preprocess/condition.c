/* The expression of an #if: C's operators on signed 64-bit integers, which wrap. */
#include <stdlib.h>

#include "base/memory.h"
#include "shader/preprocess/state.h"

typedef struct evaluator {
    preprocessor *p;
    scanner s;
    uint32_t depth;
} evaluator;

typedef struct binary_operator {
    char text[3];
    uint8_t precedence;
} binary_operator;

/* Each comes before those that begin it. */
static const binary_operator operators[] = {{"||", 1}, {"&&", 2}, {"==", 6}, {"!=", 6}, {"<=", 7},
                                            {">=", 7}, {"<<", 8}, {">>", 8}, {"|", 3},  {"^", 4},
                                            {"&", 5},  {"<", 7},  {">", 7},  {"+", 9},  {"-", 9},
                                            {"*", 10}, {"/", 10}, {"%", 10}};

static int64_t apply(const char *text, int64_t a, int64_t b) {
    uint64_t x = (uint64_t)a, y = (uint64_t)b;
    switch (text[0]) {
    case '|':
        return text[1] ? a || b : (int64_t)(x | y);
    case '&':
        return text[1] ? a && b : (int64_t)(x & y);
    case '^':
        return (int64_t)(x ^ y);
    case '=':
        return a == b;
    case '!':
        return a != b;
    case '<':
        return text[1] == '<' ? (int64_t)(y < 64 ? x << y : 0) : a < b || (text[1] && a == b);
    case '>':
        return text[1] == '>' ? a >> MIN(y, 63) : a > b || (text[1] && a == b);
    case '+':
        return (int64_t)(x + y);
    case '-':
        return (int64_t)(x - y);
    case '*':
        return (int64_t)(x * y);
    case '/':
        return b == -1 || !b ? (int64_t)(0 - x) : a / b;
    default:
        return b == -1 || !b ? 0 : a % b;
    }
}

/* `is_used` is false in an operand that &&, || or ?: passes over, where dividing by 0 is no error.
 */
static weft_status conditional(evaluator *e, bool is_used, int64_t *value);

/* A name that is not a macro is 0. */
static weft_status number_or_name(scanner *s, int64_t *value) {
    span word = weft_scan_word(s);
    if (!word.size)
        return weft_scan_expected(s, "a number or a name");
    if (!is_digit(*word.start))
        return WEFT_OK;
    char *end;
    *value = (int64_t)strtoull(word.start, &end, 0);
    if (end + strspn(end, "uUlL") != scan_here(s))
        return weft_scan_fail(s, word.start, "'%.*s' is not a whole number", SPAN_ARGS(word));
    return WEFT_OK;
}

static weft_status unary(evaluator *e, bool is_used, int64_t *value) {
    char c = weft_scan_peek(&e->s);
    *value = 0;
    if (!c || !strchr("(!~-+", c))
        return number_or_name(&e->s, value);
    e->s.at++;
    WEFT_TRY(check_nesting(e->p, e->depth++, "operators"));
    WEFT_TRY(c == '(' ? conditional(e, is_used, value) : unary(e, is_used, value));
    e->depth--;
    if (c == '!')
        *value = !*value;
    else if (c == '~' || c == '-')
        *value = apply("-", c == '~' ? -1 : 0, *value);
    return c == '(' ? weft_scan_expect(&e->s, ')') : WEFT_OK;
}

static const binary_operator *peek_operator(scanner *s) {
    weft_scan_peek(s);
    for (size_t i = 0; i < COUNT_OF(operators); i++)
        if (strncmp(scan_here(s), operators[i].text, strlen(operators[i].text)) == 0)
            return &operators[i];
    return NULL;
}

/* Reads operators whose precedence is above `floor`. */
static weft_status binary(evaluator *e, uint32_t floor, bool is_used, int64_t *value) {
    WEFT_TRY(unary(e, is_used, value));
    for (const binary_operator *op; (op = peek_operator(&e->s)) && op->precedence > floor;) {
        bool is_decided = strcmp(op->text, *value ? "||" : "&&") == 0;
        int64_t right;
        e->s.at += strlen(op->text);
        WEFT_TRY(binary(e, op->precedence, is_used && !is_decided, &right));
        if (is_used && !right && strchr("/%", op->text[0]))
            return weft_fail(e->s.error, WEFT_ERROR_SYNTAX, "this condition divides by zero");
        *value = apply(op->text, *value, right);
    }
    return WEFT_OK;
}

static weft_status conditional(evaluator *e, bool is_used, int64_t *value) {
    WEFT_TRY(binary(e, 0, is_used, value));
    if (!weft_scan_accept(&e->s, '?'))
        return WEFT_OK;
    int64_t if_true, if_false;
    WEFT_TRY(check_nesting(e->p, e->depth++, "operators"));
    WEFT_TRY(conditional(e, is_used && *value, &if_true));
    WEFT_TRY(weft_scan_expect(&e->s, ':'));
    WEFT_TRY(conditional(e, is_used && !*value, &if_false));
    e->depth--;
    *value = *value ? if_true : if_false;
    return WEFT_OK;
}

/* Copies the condition with 0 or 1 for each `defined NAME`, whose name must not be expanded. */
static weft_status replace_defined(preprocessor *p, scanner s, byte_buffer *out) {
    while (*scan_here(&s)) {
        span token = {scan_here(&s), 1};
        if (is_word_character(*token.start))
            token = weft_scan_word(&s);
        else
            s.at++;
        if (token.size == strlen("defined") && memcmp(token.start, "defined", token.size) == 0) {
            bool is_wrapped = weft_scan_accept(&s, '('), is_defined;
            WEFT_TRY(weft_macro_scan_defined(p, &s, &is_defined));
            if (is_wrapped)
                WEFT_TRY(weft_scan_expect(&s, ')'));
            token = span_of(is_defined ? " 1 " : " 0 ");
        }
        weft_buffer_append(out, token.start, token.size);
    }
    return out->failed ? weft_out_of_memory(out->context, "a condition", p->error) : WEFT_OK;
}

static weft_status evaluate(preprocessor *p, byte_buffer *text, bool *is_true) {
    for (size_t i = 0; i < text->size; i++)
        if (text->data[i] == '\n') /* from a macro of several lines */
            text->data[i] = ' ';
    evaluator e = {p, scanner_of(p, text)};
    int64_t value;
    WEFT_TRY(conditional(&e, true, &value));
    *is_true = value != 0;
    return weft_scan_expect_line_end(&e.s);
}

weft_status weft_evaluate_condition(preprocessor *p, scanner s, bool *is_true) {
    byte_buffer replaced = {.context = p->memory.context}, expanded = replaced;
    weft_status status = replace_defined(p, s, &replaced);
    if (status == WEFT_OK)
        status = weft_macro_expand(p, scanner_of(p, &replaced), &expanded);
    if (status == WEFT_OK)
        status = evaluate(p, &expanded, is_true);
    weft_buffer_release(&replaced);
    weft_buffer_release(&expanded);
    return status;
}
