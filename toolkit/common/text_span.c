#include "common/text_span.h"

#include <ctype.h>

text_span span_of(const char *text) {
    return (text_span){text, strlen(text)};
}

bool span_is(text_span text, const char *word) {
    return strlen(word) == text.length && (!text.length || !memcmp(text.start, word, text.length));
}

bool span_is_any_case(text_span text, const char *word) {
    if (strlen(word) != text.length)
        return false;
    for (size_t i = 0; i < text.length; i++)
        if (tolower((unsigned char)text.start[i]) != tolower((unsigned char)word[i]))
            return false;
    return true;
}

text_span span_after(text_span text, size_t length) {
    return (text_span){text.start + length, text.length - length};
}

bool span_take_prefix(text_span *text, const char *prefix) {
    size_t length = strlen(prefix);
    if (length > text->length || !span_is((text_span){text->start, length}, prefix))
        return false;
    *text = span_after(*text, length);
    return true;
}

text_span span_trim(text_span text) {
    while (text.length && isspace((unsigned char)text.start[0]))
        text = span_after(text, 1);
    while (text.length && isspace((unsigned char)text.start[text.length - 1]))
        text.length--;
    return text;
}

bool span_split(text_span *rest, char separator, text_span *piece) {
    if (!rest->start)
        return false;
    const char *end = memchr(rest->start, separator, rest->length);
    *piece = (text_span){rest->start, end ? (size_t)(end - rest->start) : rest->length};
    *rest = end ? span_after(*rest, piece->length + 1) : (text_span){0};
    return true;
}

bool span_next_word(text_span *rest, text_span *word) {
    *rest = span_trim(*rest);
    *word = (text_span){rest->start, 0};
    while (word->length < rest->length && !isspace((unsigned char)rest->start[word->length]))
        word->length++;
    *rest = span_after(*rest, word->length);
    return word->length > 0;
}

char *span_copy(text_span text) {
    char *copy = calloc(text.length + 1, 1);
    return copy && text.length ? memcpy(copy, text.start, text.length) : copy;
}

bool starts_with_any(const char *text, const char *const *starts, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (strncmp(text, starts[i], strlen(starts[i])) == 0)
            return true;
    return false;
}
