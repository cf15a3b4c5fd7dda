/* Reading one line of a script, and the parts of the parser. */
#ifndef WEFT_TOOLKIT_SCRIPT_SCANNER_H
#define WEFT_TOOLKIT_SCRIPT_SCANNER_H

#include "script/syntax.h"

typedef struct scanner {
    text_span line, rest;
    const char *token; /* where the last thing looked at begins, for the caret */
    uint32_t number;
    diagnostic *why;
} scanner;

/* Takes the next line that is neither blank nor a comment, unless it opens a section and
 * `within_section` is set. */
bool take_line(script_reader *reader, bool within_section, scanner *line, diagnostic *why);

/* Gives the diagnostic the scanner's line and column, and returns false. */
bool fail_at_token(const scanner *line);

/* Each takes what it names if that comes next. Keywords are whole words with any spacing. */
bool accept_words(scanner *line, const char *keywords);
bool accept_symbol(scanner *line, const char *symbol);

/* Only a comment or a semicolon is left. */
bool at_end(scanner *line);

/* Up to white space, a bracket or a comma; empty if one of those is next. */
text_span take_token(scanner *line);

/* All that is left. */
text_span take_rest(scanner *line);

/* These fail, naming what they expected. */
bool expect_symbol(scanner *line, const char *symbol);
bool expect_end(scanner *line);
bool expect_u32(scanner *line, uint32_t low, uint32_t high, uint32_t *value);
bool expect_float(scanner *line, float *value);
bool expect_path(scanner *line, text_span *path);
bool expect_model(scanner *line, model *which);
bool expect_compare(scanner *line, weft_compare *compare);
bool expect_format(scanner *line, weft_format *format);

/* One more of the type that `values` has. */
bool expect_number(scanner *line, numbers *values);

/* Takes a resource's name, such as `uav 1`; `found` says whether one came next. */
bool accept_resource_ref(scanner *line, resource_ref *name, bool *found);

/* N, N space M, or N heap. */
bool expect_slot(scanner *line, uint32_t *space, uint32_t *slot);

/* An optional condition in brackets, such as (sm<4 | sm>=6), and the models in which it holds. */
bool parse_condition(scanner *line, model_set *models);

/* Applies the line to `state`; `found` says whether it is one that sets any. */
bool accept_state_line(scanner *line, render_state *state, bool *found);

bool parse_test_line(scanner *line, directive *next);
bool parse_probe_line(scanner *line, directive *next);
bool parse_resource_line(scanner *line, resource_section *section, uint32_t *words);

#endif
