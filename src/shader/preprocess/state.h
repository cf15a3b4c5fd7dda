/* What the parts of the preprocessor share. */
#ifndef WEFT_SHADER_PREPROCESS_STATE_H
#define WEFT_SHADER_PREPROCESS_STATE_H

#include "shader/preprocess/preprocess.h"
#include "shader/scanner.h"

enum {
    MAX_NESTING = 64, /* of includes, of conditionals, of macros and of parentheses */
    MACRO_BUCKETS = 1024
};

typedef struct preprocessor {
    weft_shader *shader;
    const weft_preprocessor *options;
    weft_error *error;
    arena memory;  /* macros and included text */
    size_t budget; /* bytes that may still be read or written, which is what stops a bomb */
    struct macro *macros[MACRO_BUCKETS];
    ARRAY_OF(const char *) once; /* the paths of includes with #pragma once */
    byte_buffer out;
    ARRAY_OF(line_origin) origins; /* of each line of `out` */
} preprocessor;

/* Errors of the functions below have no location; the caller adds the line's. */

static inline weft_status spend(preprocessor *p, size_t bytes) {
    if (bytes > p->budget)
        return weft_fail(p->error, WEFT_ERROR_LIMIT,
                         "macros and includes expand past the preprocessor's limit");
    p->budget -= bytes;
    return WEFT_OK;
}

static inline weft_status check_nesting(preprocessor *p, uint32_t depth, const char *what) {
    if (depth < MAX_NESTING)
        return WEFT_OK;
    return weft_fail(p->error, WEFT_ERROR_LIMIT, "%s nest more than %d deep", what, MAX_NESTING);
}

static inline scanner scanner_of(const preprocessor *p, const byte_buffer *text) {
    return (scanner){text->size ? (const char *)text->data : "", text->size, 0, p->error};
}

/* Each reads a directive after its first word. */
weft_status weft_macro_define(preprocessor *p, scanner *s);
weft_status weft_macro_undefine(preprocessor *p, scanner *s);
weft_status weft_macro_scan_defined(preprocessor *p, scanner *s, bool *is_defined);

/* Appends the rest of `s` to `out`, with its macros expanded. */
weft_status weft_macro_expand(preprocessor *p, scanner s, byte_buffer *out);

/* The condition of an #if or #elif. */
weft_status weft_evaluate_condition(preprocessor *p, scanner s, bool *is_true);

#endif
