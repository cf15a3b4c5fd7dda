/* Reading a listing: words in any letter case, numbers in any locale, errors with a location.
 *
 * Every function that reads first skips blanks: spaces, tabs and comments, but not the end of a
 * line. Comments are block comments, and the rest of a line from `//` or `;`. One that gives false
 * has consumed only blanks. */
#ifndef WEFT_SHADER_SCANNER_H
#define WEFT_SHADER_SCANNER_H

#include "base/error.h"
#include "shader/number.h"

/* A piece of the text. */
typedef struct span {
    const char *start;
    size_t size;
} span;

/* For printf's "%.*s"; a long piece is cut short. */
#define SPAN_ARGS(piece) (int)MIN((piece).size, 64), (piece).start

/* May be copied, to look ahead. */
typedef struct scanner {
    const char *text; /* NUL-terminated, with no other NUL; lines end in LF alone */
    size_t size, at;
    weft_error *error;
} scanner;

static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline char lower_case(char c) {
    return (char)(c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c);
}

static inline bool is_letter(char c) {
    return lower_case(c) >= 'a' && lower_case(c) <= 'z';
}

static inline bool is_word_character(char c) {
    return is_letter(c) || is_digit(c) || c == '_';
}

static inline span span_of(const char *text) {
    return (span){text, strlen(text)};
}

/* These three ignore letter case. The last two remove what they match. */
bool weft_span_is(span piece, const char *word);
bool weft_span_take_prefix(span *piece, const char *prefix);
bool weft_span_take_suffix(span *piece, const char *suffix);

/* Removes the digits at the end, if there are any and their value fits. */
bool weft_span_take_index(span *piece, uint32_t *index);

/* The index of the name that `piece` is, or -1. Names may be NULL. */
int weft_span_find(span piece, const char *const *names, size_t count);

/* Skips blanks and gives the next character: '\n' at the end of a line, 0 at that of the text. */
char weft_scan_peek(scanner *s);
bool weft_scan_at_line_end(scanner *s);

/* Moves to the next thing to read, past blanks, line ends and `#line` directives. False at the
 * end of the text. */
bool weft_scan_next_statement(scanner *s);

/* Moves to the start of the next line, whatever is left on this one. */
void weft_scan_skip_line(scanner *s);

/* Skips the character that weft_scan_peek gave, which must not be the end of the text. */
void weft_scan_skip_character(scanner *s);

/* Moves to the statement after this one. False at the end of the text. */
bool weft_scan_skip_statement(scanner *s);

/* Skips what fxc's /Ni and /No put before an instruction: "12:", "0x0000004C:" or both. */
void weft_scan_skip_numbering(scanner *s);

/* Fails if a preprocessor's directive is next. */
weft_status weft_scan_refuse_directive(scanner *s);

/* Reads what may be a profile, after any numbering. `name` receives as much of it as fits, with
 * underscores for the dots of "vs.1.1". */
enum { PROFILE_NAME_SIZE = 20 };
span weft_scan_profile(scanner *s, char name[PROFILE_NAME_SIZE]);

bool weft_scan_accept(scanner *s, char c);
bool weft_scan_accept_word(scanner *s, const char *word); /* a whole word */

/* Letters, digits and underscores; empty if none is next. */
span weft_scan_word(scanner *s);

/* Each of these fails with "expected ..., found ...". */
weft_status weft_scan_expect(scanner *s, char c);
weft_status weft_scan_expect_line_end(scanner *s);
weft_status weft_scan_u32(scanner *s, uint32_t *value); /* decimal, or hexadecimal after 0x */
weft_status weft_scan_number(scanner *s, number *value);

/* Reports that `what`, such as "a register", is not next. */
#define weft_scan_expected(s, what) (weft_scan_set_expected(s, what), WEFT_ERROR_SYNTAX)

/* Reports a syntax error at `where`, a pointer into the text. */
#define weft_scan_fail(s, where, ...) \
    (weft_scan_set_error(s, WEFT_ERROR_SYNTAX, where, __VA_ARGS__), WEFT_ERROR_SYNTAX)

void weft_scan_set_expected(scanner *s, const char *what);
void weft_scan_set_error(const scanner *s, weft_status status, const char *where,
                         const char *format, ...) PRINTF_LIKE(4, 5);

static inline const char *scan_here(const scanner *s) {
    return s->text + s->at;
}

/* Finds the name nearest to a misspelt word. Starts as {word}; offer it every name. */
typedef struct suggestion {
    span word;
    const char *nearest; /* NULL while none is near enough to be of help */
    size_t distance;
} suggestion;

void weft_suggest(suggestion *best, const char *name);

/* Reports "unknown `kind` 'word'; did you mean 'nearest'?" at the word. */
#define weft_scan_unknown(s, kind, best) (weft_scan_set_unknown(s, kind, best), WEFT_ERROR_SYNTAX)

void weft_scan_set_unknown(const scanner *s, const char *kind, const suggestion *best);

#endif
