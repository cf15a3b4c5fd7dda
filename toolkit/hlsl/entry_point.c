/* This reads tokens without preprocessing them. A wrong guess is a compiler's error, or a shader
 * whose stage the caller checks. */
#include "hlsl/entry_point.h"

#include <ctype.h>

static bool is_word_letter(char letter) {
    return isalnum((unsigned char)letter) || letter == '_';
}

/* Takes a word or one other character, past comments and preprocessor lines. Empty at the end. */
static text_span next_token(const char **cursor) {
    const char *at = *cursor;
    for (;;) {
        const char *comment_end = strncmp(at, "/*", 2) == 0 ? strstr(at + 2, "*/") : NULL;
        if (comment_end)
            at = comment_end + 2;
        else if (*at == '#' || strncmp(at, "//", 2) == 0)
            at += strcspn(at, "\n");
        else if (isspace((unsigned char)*at))
            at++;
        else
            break;
    }
    text_span token = {at, *at != 0};
    while (is_word_letter(*at) && is_word_letter(at[token.length]))
        token.length++;
    *cursor = at + token.length;
    return token;
}

/* What stands before a pair of braces at the top level of a file, and what is between them. */
typedef struct definition {
    const char *head, *body, *end;
    text_span type; /* the token before its name */
} definition;

/* Finds the first function or struct of that name, whose name is followed by `after`. */
static bool find_definition(const char *text, text_span name, char after, definition *found) {
    text_span before[2] = {{text}, {text}};
    size_t depth = 0;
    *found = (definition){text};
    for (text_span token; (token = next_token(&text)).length;) {
        char symbol = token.start[0];
        if (!depth && symbol == after && before[0].length == name.length &&
            memcmp(before[0].start, name.start, name.length) == 0)
            found->type = before[1];
        if (symbol == '{' && depth++ == 0)
            found->body = token.start;
        bool closes = symbol == '}' && depth && --depth == 0;
        if (closes && found->type.start) {
            found->end = token.start;
            return true;
        }
        if (closes || (symbol == ';' && !depth))
            *found = (definition){text};
        before[1] = before[0];
        before[0] = token;
    }
    return false;
}

static bool find_in_tree(const include_tree *tree, text_span name, char after, definition *found) {
    for (uint32_t i = 0; i < tree->count; i++)
        if (find_definition(tree->files[i].text.data, name, after, found))
            return true;
    return false;
}

static bool has_word(const char *start, const char *end, const char *word) {
    for (text_span token; (token = next_token(&start)).length && token.start < end;)
        if (span_is_any_case(token, word))
            return true;
    return false;
}

static bool struct_has_position(const include_tree *tree, text_span type) {
    definition found;
    return find_in_tree(tree, type, '{', &found) && has_word(found.body, found.end, "SV_Position");
}

/* As its result or in an `out` parameter, either of which may be a struct. */
static bool outputs_position(const include_tree *tree, const definition *function) {
    const char *at = function->type.start;
    bool is_output = false;
    for (text_span token; (token = next_token(&at)).length && token.start < function->body;) {
        if (is_output &&
            (span_is_any_case(token, "SV_Position") || struct_has_position(tree, token)))
            return true;
        is_output =
            span_is(token, "out") || span_is(token, ")") || (is_output && !span_is(token, ","));
    }
    return struct_has_position(tree, function->type);
}

const char *stage_of_entry_point(const include_tree *tree, const char *entry) {
    static const struct {
        const char *attribute, *stage;
    } attributes[] = {{"numthreads", "cs"},
                      {"maxvertexcount", "gs"},
                      {"patchconstantfunc", "hs"},
                      {"domain", "ds"}};
    const blob *source = &tree->files[0].text;
    definition function;
    bool is_found = find_in_tree(tree, span_of(entry), '(', &function);
    for (size_t i = 0; i < COUNT_OF(attributes); i++)
        if (is_found && has_word(function.head, function.type.start, attributes[i].attribute))
            return attributes[i].stage;
    if (is_found && outputs_position(tree, &function))
        return "vs";
    /* A macro may hide the declaration, or the attribute of a function that returns nothing. */
    bool may_be_hidden = !is_found || (span_is(function.type, "void") &&
                                       !has_word(function.head, function.body, "out"));
    return may_be_hidden && strstr(source->data, "numthreads")       ? "cs"
           : may_be_hidden && strstr(source->data, "maxvertexcount") ? "gs"
                                                                     : "ps";
}
