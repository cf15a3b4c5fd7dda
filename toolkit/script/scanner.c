#include "script/scanner.h"

#include <ctype.h>

static const char *const model_names[] = {"2.0", "3.0", "4.0", "4.1", "5.0", "5.1", "6.0",
                                          "6.1", "6.2", "6.3", "6.4", "6.5", "6.6"};
static const char *const role_names[] = {"rtv", "dsv", "srv", "uav", "vb"};

const char *model_name(model which) {
    return model_names[which];
}

const char *role_name(role which) {
    return role_names[which];
}

bool take_line(script_reader *reader, bool within_section, scanner *line, diagnostic *why) {
    text_span text;
    while (reader->rest.length && !(within_section && reader->rest.start[0] == '[')) {
        span_split(&reader->rest, '\n', &text);
        reader->line++;
        text_span content = span_trim(text);
        if (content.length && content.start[0] != '%') {
            *line = (scanner){text, content, content.start, reader->line, why};
            return true;
        }
    }
    return false;
}

bool fail_at_token(const scanner *line) {
    weft_error *error = &line->why->error;
    size_t offset = (size_t)(line->token - line->line.start), room = sizeof error->excerpt - 1;
    size_t first = offset > room / 2 ? offset - room / 2 : 0;
    text_span shown = span_after(line->line, first);
    while (shown.length && isspace((unsigned char)shown.start[shown.length - 1]))
        shown.length--;
    snprintf(error->excerpt, sizeof error->excerpt, "%.*s", (int)MIN(shown.length, room),
             shown.start);
    error->status = WEFT_ERROR_SYNTAX;
    error->line = line->number;
    error->column = (uint32_t)offset + 1;
    error->excerpt_column = (uint32_t)(offset - first) + 1;
    return false;
}

static void skip_space(scanner *line) {
    line->rest = span_trim(line->rest);
    line->token = line->rest.start;
}

static bool is_punctuation(char c) {
    return c && strchr("()[],;|&", c);
}

text_span take_token(scanner *line) {
    skip_space(line);
    text_span token = {line->rest.start, 0};
    while (token.length < line->rest.length && !isspace((unsigned char)token.start[token.length]) &&
           !is_punctuation(token.start[token.length]))
        token.length++;
    line->rest = span_after(line->rest, token.length);
    return token;
}

text_span take_rest(scanner *line) {
    skip_space(line);
    text_span rest = line->rest;
    line->rest = span_after(rest, rest.length);
    return rest;
}

bool accept_words(scanner *line, const char *keywords) {
    skip_space(line);
    scanner ahead = *line;
    for (text_span words = span_of(keywords), word; span_next_word(&words, &word);) {
        text_span token = take_token(&ahead);
        if (token.length != word.length || memcmp(token.start, word.start, word.length) != 0)
            return false;
    }
    line->rest = ahead.rest;
    return true;
}

bool accept_symbol(scanner *line, const char *symbol) {
    skip_space(line);
    return span_take_prefix(&line->rest, symbol);
}

bool at_end(scanner *line) {
    accept_symbol(line, ";");
    skip_space(line);
    return !line->rest.length || line->rest.start[0] == '%' || line->rest.start[0] == '#';
}

bool expect_symbol(scanner *line, const char *symbol) {
    return accept_symbol(line, symbol) || fail(line->why, "expected '%s'", symbol);
}

bool expect_end(scanner *line) {
    return at_end(line) || fail(line->why, "expected the end of the line");
}

bool expect_u32(scanner *line, uint32_t low, uint32_t high, uint32_t *value) {
    return parse_u32(take_token(line), low, high, value, line->why);
}

bool expect_float(scanner *line, float *value) {
    return parse_float(take_token(line), value, line->why);
}

bool expect_path(scanner *line, text_span *path) {
    *path = take_rest(line);
    return path->length || fail(line->why, "expected a path");
}

bool expect_model(scanner *line, model *which) {
    text_span token = take_token(line);
    char dotted[] = "?.0";
    if (token.length == 1) {
        dotted[0] = token.start[0];
        token = span_of(dotted);
    }
    uint32_t index;
    if (!parse_choice(token, model_names, MODEL_COUNT, "shader model", &index, line->why))
        return false;
    *which = (model)index;
    return true;
}

bool expect_compare(scanner *line, weft_compare *compare) {
    text_span name = accept_words(line, "less equal")      ? span_of("less_equal")
                     : accept_words(line, "greater equal") ? span_of("greater_equal")
                     : accept_words(line, "not equal")     ? span_of("not_equal")
                                                           : take_token(line);
    return parse_compare(name, compare, line->why);
}

bool expect_format(scanner *line, weft_format *format) {
    *format = WEFT_FORMAT_UNKNOWN;
    if (accept_words(line, "unknown"))
        return true;
    text_span name =
        accept_words(line, "r32-float-shadow") ? span_of("r32-float") : take_token(line);
    return parse_format(name, format, line->why);
}

bool expect_number(scanner *line, numbers *values) {
    text_span token = take_token(line);
    uint32_t n = values->count++;
    if (n >= sizeof values->narrow / scalar_size(values->type))
        return fail(line->why, "there are more values than a register holds");
    double real = 0;
    uint64_t bits = 0;
    bool ok;
    switch (values->type) {
    case SCALAR_F32:
        return parse_float(token, &values->narrow.f[n], line->why);
    case SCALAR_F64:
        ok = parse_double(token, &real, line->why);
        memcpy(&values->wide[n], &real, sizeof real);
        return ok;
    case SCALAR_U32:
    case SCALAR_I32:
        ok = parse_integer(token, 32, &bits, line->why);
        values->narrow.u[n] = (uint32_t)bits;
        return ok;
    default:
        return parse_integer(token, 64, &values->wide[n], line->why);
    }
}

bool expect_slot(scanner *line, uint32_t *space, uint32_t *slot) {
    if (!expect_u32(line, 0, UINT32_MAX, slot))
        return false;
    *space = accept_words(line, "heap") ? WEFT_SPACE_HEAP : 0;
    return *space || !accept_words(line, "space") || expect_u32(line, 0, UINT32_MAX, space);
}

bool accept_resource_ref(scanner *line, resource_ref *name, bool *found) {
    role which = 0;
    while (which < ROLE_COUNT && !accept_words(line, role_names[which]))
        which++;
    *found = which < ROLE_COUNT;
    *name = (resource_ref){*found ? which : ROLE_RTV, 0};
    if (which == ROLE_SRV || which == ROLE_UAV)
        return expect_slot(line, &name->space, &name->slot);
    uint32_t slots = which == ROLE_RTV ? WEFT_MAX_TARGETS : VERTEX_BUFFER_SLOTS;
    return !*found || which == ROLE_DSV || expect_u32(line, 0, slots - 1, &name->slot);
}

bool is_resource_ref(text_span text, resource_ref *name) {
    diagnostic ignored;
    scanner line = {.line = text, .rest = text, .why = &ignored};
    bool found;
    return accept_resource_ref(&line, name, &found) && found && !span_trim(line.rest).length;
}

/* sm<N, sm>=N, or the name of an implementation, with or without a `!`. */
static bool parse_term(scanner *line, model_set *models) {
    bool is_below = accept_symbol(line, "sm<");
    if (is_below || accept_symbol(line, "sm>=")) {
        model limit;
        if (!expect_model(line, &limit))
            return false;
        *models = is_below ? (1u << limit) - 1 : ALL_MODELS & ~((1u << limit) - 1);
        return true;
    }
    bool is_negated = accept_symbol(line, "!");
    text_span tag = take_token(line);
    *models = span_is(tag, "weft") != is_negated ? ALL_MODELS : 0;
    return (tag.length && !span_take_prefix(&tag, "sm")) ||
           fail(line->why, "expected sm<N, sm>=N or the name of an implementation");
}

bool parse_condition(scanner *line, model_set *models) {
    *models = ALL_MODELS;
    if (!accept_symbol(line, "("))
        return true;
    *models = 0;
    do {
        model_set all = ALL_MODELS, term;
        do {
            if (!parse_term(line, &term))
                return false;
            all &= term;
        } while (accept_symbol(line, "&"));
        *models |= all;
    } while (accept_symbol(line, "|"));
    return expect_symbol(line, ")");
}
