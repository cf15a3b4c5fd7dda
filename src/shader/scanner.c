#include "shader/scanner.h"

enum { MAX_SUGGESTED_SIZE = 48 };

static bool same_letters(const char *a, const char *b, size_t size) {
    for (size_t i = 0; i < size; i++)
        if (lower_case(a[i]) != lower_case(b[i]))
            return false;
    return true;
}

bool weft_span_is(span piece, const char *word) {
    return same_letters(piece.start, word, piece.size) && !word[piece.size];
}

bool weft_span_take_prefix(span *piece, const char *prefix) {
    size_t size = strlen(prefix);
    if (size > piece->size || !same_letters(piece->start, prefix, size))
        return false;
    *piece = (span){piece->start + size, piece->size - size};
    return true;
}

bool weft_span_take_suffix(span *piece, const char *suffix) {
    size_t size = strlen(suffix);
    if (size > piece->size || !same_letters(piece->start + piece->size - size, suffix, size))
        return false;
    piece->size -= size;
    return true;
}

bool weft_span_take_index(span *piece, uint32_t *index) {
    size_t first = piece->size;
    while (first > 0 && is_digit(piece->start[first - 1]))
        first--;
    uint64_t value = 0;
    for (size_t i = first; i < piece->size && value <= UINT32_MAX; i++)
        value = value * 10 + (piece->start[i] - '0');
    if (first == piece->size || value > UINT32_MAX)
        return false;
    piece->size = first;
    *index = (uint32_t)value;
    return true;
}

int weft_span_find(span piece, const char *const *names, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (names[i] && weft_span_is(piece, names[i]))
            return (int)i;
    return -1;
}

/* The bytes of the space or comment at `text`; 0 if there is none. */
static size_t blank_size(const char *text) {
    if (*text == ' ' || *text == '\t' || *text == '\f' || *text == '\v')
        return 1;
    if (text[0] == '\xc2' && text[1] == '\xa0') /* a no-break space, from a web page */
        return 2;
    if (*text == ';' || (text[0] == '/' && text[1] == '/'))
        return strcspn(text, "\n");
    if (text[0] != '/' || text[1] != '*')
        return 0;
    for (const char *end = text + 2; *end; end++)
        if (end[0] == '*' && end[1] == '/')
            return (size_t)(end + 2 - text);
    return 0;
}

char weft_scan_peek(scanner *s) {
    for (size_t size; (size = blank_size(scan_here(s))) != 0;)
        s->at += size;
    return s->text[s->at];
}

bool weft_scan_at_line_end(scanner *s) {
    char next = weft_scan_peek(s);
    return next == '\n' || !next;
}

void weft_scan_skip_line(scanner *s) {
    s->at += strcspn(scan_here(s), "\n");
    s->at += s->text[s->at] == '\n';
}

bool weft_scan_next_statement(scanner *s) {
    while (weft_scan_peek(s)) {
        scanner ahead = *s;
        bool is_directive = weft_scan_accept(&ahead, '#') && weft_scan_accept_word(&ahead, "line");
        if (is_directive)
            *s = ahead; /* A comment inside it may have run over many lines. */
        else if (*scan_here(s) != '\n')
            return true;
        weft_scan_skip_line(s);
    }
    return false;
}

/* A comment that peeking did not skip never ends, and so takes the rest of the text. */
void weft_scan_skip_character(scanner *s) {
    s->at = strncmp(scan_here(s), "/*", 2) == 0 ? s->size : s->at + 1;
}

/* Steps over the statement's words first, so that a comment that opens behind them is seen. */
bool weft_scan_skip_statement(scanner *s) {
    while (!weft_scan_at_line_end(s))
        weft_scan_skip_character(s);
    return weft_scan_next_statement(s);
}

void weft_scan_skip_numbering(scanner *s) {
    scanner ahead = *s;
    for (int i = 0; i < 2 && is_digit(weft_scan_peek(&ahead)); i++) {
        weft_scan_word(&ahead);
        if (weft_scan_accept(&ahead, ':'))
            *s = ahead;
    }
    weft_scan_peek(s);
}

weft_status weft_scan_refuse_directive(scanner *s) {
    if (!weft_scan_accept(s, '#'))
        return WEFT_OK;
    const char *start = scan_here(s) - 1;
    span directive = weft_scan_word(s);
    weft_scan_set_error(s, WEFT_ERROR_UNSUPPORTED, start,
                        "#%.*s is not supported here: a directive must start a line of a listing",
                        SPAN_ARGS(directive));
    return WEFT_ERROR_UNSUPPORTED;
}

span weft_scan_profile(scanner *s, char name[PROFILE_NAME_SIZE]) {
    weft_scan_skip_numbering(s);
    span word = {scan_here(s), 0};
    memset(name, 0, PROFILE_NAME_SIZE);
    for (char c; is_word_character(c = word.start[word.size]) || c == '.'; word.size++)
        if (word.size + 1 < PROFILE_NAME_SIZE)
            name[word.size] = (char)(c == '.' ? '_' : c);
    s->at += word.size;
    return word;
}

bool weft_scan_accept(scanner *s, char c) {
    bool is_next = weft_scan_peek(s) == c && c;
    s->at += is_next;
    return is_next;
}

span weft_scan_word(scanner *s) {
    weft_scan_peek(s);
    span word = {scan_here(s), 0};
    while (is_word_character(word.start[word.size]))
        word.size++;
    s->at += word.size;
    return word;
}

bool weft_scan_accept_word(scanner *s, const char *word) {
    span next = weft_scan_word(s);
    if (weft_span_is(next, word))
        return true;
    s->at -= next.size;
    return false;
}

void weft_scan_set_error(const scanner *s, weft_status status, const char *where,
                         const char *format, ...) {
    va_list args;
    va_start(args, format);
    weft_error_set_list(s->error, status, format, args);
    va_end(args);
    weft_error_set_location(s->error, s->text, s->size, (size_t)(where - s->text));
}

/* A word, or else one whole character. */
static span next_token(scanner ahead) {
    span token = weft_scan_word(&ahead);
    if (!token.size)
        for (token.size = 1; (token.start[token.size] & 0xc0) == 0x80;)
            token.size++;
    return token;
}

void weft_scan_set_expected(scanner *s, const char *what) {
    unsigned char next = (unsigned char)weft_scan_peek(s);
    const char *here = scan_here(s), *found = NULL;
    if (!next || next == '\n')
        found = next ? "the end of the line" : "the end of the file";
    else if (next < ' ' || next == 0x7f)
        found = "a control character";
    else if (next == '/' && here[1] == '*')
        found = "a comment that never ends";
    if (found) {
        weft_scan_set_error(s, WEFT_ERROR_SYNTAX, here, "expected %s, found %s", what, found);
        return;
    }
    span token = next_token(*s);
    weft_scan_set_error(s, WEFT_ERROR_SYNTAX, here, "expected %s, found '%.*s'", what,
                        SPAN_ARGS(token));
}

weft_status weft_scan_expect(scanner *s, char c) {
    const char quoted[] = {'\'', c, '\'', 0};
    return weft_scan_accept(s, c) ? WEFT_OK : weft_scan_expected(s, quoted);
}

weft_status weft_scan_expect_line_end(scanner *s) {
    return weft_scan_at_line_end(s) ? WEFT_OK : weft_scan_expected(s, "the end of the line");
}

weft_status weft_scan_number(scanner *s, number *value) {
    weft_scan_peek(s);
    size_t size = weft_number_read(scan_here(s), value);
    if (!size || is_word_character(scan_here(s)[size]))
        return weft_scan_expected(s, "a number");
    s->at += size;
    return WEFT_OK;
}

weft_status weft_scan_u32(scanner *s, uint32_t *value) {
    *value = 0;
    if (!is_digit(weft_scan_peek(s)))
        return weft_scan_expected(s, "a whole number");
    const char *start = scan_here(s);
    number read;
    WEFT_TRY(weft_scan_number(s, &read));
    if (!number_as_u32(&read, value))
        return weft_scan_fail(s, start, "expected a whole number below 2^32");
    return WEFT_OK;
}

/* Insertions, deletions, replacements and swaps of neighbours, ignoring case. */
static size_t edit_distance(span a, span b) {
    uint8_t cost[MAX_SUGGESTED_SIZE + 1][MAX_SUGGESTED_SIZE + 1];
    for (size_t i = 0; i <= a.size; i++) {
        for (size_t j = 0; j <= b.size; j++) {
            if (!i || !j) {
                cost[i][j] = (uint8_t)(i + j);
                continue;
            }
            const char *x = a.start + i - 1, *y = b.start + j - 1;
            int best = MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
            best = MIN(best, cost[i - 1][j - 1] + !same_letters(x, y, 1));
            if (i > 1 && j > 1 && same_letters(x, y - 1, 1) && same_letters(x - 1, y, 1))
                best = MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = (uint8_t)best;
        }
    }
    return cost[a.size][b.size];
}

void weft_suggest(suggestion *best, const char *name) {
    if (!name || MAX(best->word.size, strlen(name)) > MAX_SUGGESTED_SIZE)
        return;
    size_t distance = edit_distance(best->word, span_of(name));
    if (distance <= 1 + best->word.size / 4 && (!best->nearest || distance < best->distance))
        *best = (suggestion){best->word, name, distance};
}

void weft_scan_set_unknown(const scanner *s, const char *kind, const suggestion *best) {
    if (best->nearest)
        weft_scan_set_error(s, WEFT_ERROR_SYNTAX, best->word.start,
                            "unknown %s '%.*s'; did you mean '%s'?", kind, SPAN_ARGS(best->word),
                            best->nearest);
    else
        weft_scan_set_error(s, WEFT_ERROR_SYNTAX, best->word.start, "unknown %s '%.*s'", kind,
                            SPAN_ARGS(best->word));
}
