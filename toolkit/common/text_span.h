/* Pieces of text that are not copied. */
#ifndef WEFT_TOOLKIT_COMMON_TEXT_SPAN_H
#define WEFT_TOOLKIT_COMMON_TEXT_SPAN_H

#include "common/util.h"

/* A piece of a longer string. */
typedef struct text_span {
    const char *start;
    size_t length;
} text_span;

/* Borrowed strings. */
typedef struct string_list {
    const char *const *items;
    size_t count;
} string_list;

#define SPAN_FORMAT "%.*s"
#define SPAN_ARGUMENTS(text) (int)MIN((text).length, 80), (text).start

text_span span_of(const char *text);
bool span_is(text_span text, const char *word);
bool span_is_any_case(text_span text, const char *word);

text_span span_after(text_span text, size_t length);
text_span span_trim(text_span text);

/* Takes `prefix` off the text, if it begins so. */
bool span_take_prefix(text_span *text, const char *prefix);

bool starts_with_any(const char *text, const char *const *starts, size_t count);

/* Takes what is before the next white space off `rest`. False if there is nothing but that. */
bool span_next_word(text_span *rest, text_span *word);

/* Release it with free. NULL if memory ran out. */
char *span_copy(text_span text);

/* Takes what is before the next `separator`, or all, off `rest`. False once that is used up. */
bool span_split(text_span *rest, char separator, text_span *piece);

#endif
