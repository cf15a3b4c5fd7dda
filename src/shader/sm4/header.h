/* Reading the comments that fxc puts before a program, a line at a time. */
#ifndef WEFT_SHADER_SM4_HEADER_H
#define WEFT_SHADER_SM4_HEADER_H

#include "shader/sm4/vocabulary.h"

enum { MAX_COMMENT_WORDS = 16 };

/* A comment, split at blanks and semicolons. Words past the last are empty. */
typedef struct comment {
    span words[MAX_COMMENT_WORDS + 1];
    uint32_t count;
} comment;

/* The buffer whose variables are being read. */
typedef struct buffer_reader {
    sm4_buffer buffer;
    bool is_open; /* between its braces */
    uint32_t depth;
    sm4_variable structs[MAX_STRUCT_DEPTH]; /* those that are open */
    uint8_t *default_value;                 /* of the last variable, while it is being filled */
    uint32_t default_size;
} buffer_reader;

/* Takes a line inside the braces of a buffer, and adds the buffer at the closing one. */
weft_status weft_sm4_parse_buffer_line(reflector *r, buffer_reader *b, const comment *line);

/* Whether the word is a decimal number. `value` is set only if so. */
static inline bool is_count(span word, uint32_t *value) {
    uint32_t found;
    if (!weft_span_take_index(&word, &found) || word.size)
        return false;
    *value = found;
    return true;
}

#endif
