/* The C preprocessor that Microsoft's assembler ran over a listing. */
#ifndef WEFT_SHADER_PREPROCESS_PREPROCESS_H
#define WEFT_SHADER_PREPROCESS_PREPROCESS_H

#include <weft/text.h>

#include "shader/shader.h"

/* Where a line of preprocessed text came from. */
typedef struct line_origin {
    const char *file;      /* an include, or what a line marker names; NULL for the listing */
    uint32_t line;         /* in `file` */
    uint32_t listing_line; /* in the caller's text: for an include, that of the #include */
} line_origin;

/* If the shader's text needs it, replaces the text and sets `origins`. `options` may be NULL. */
weft_status weft_preprocess(weft_shader *shader, const weft_preprocessor *options,
                            weft_error *error);

/* Moves an error from its line of the shader's text to the line that the user wrote. */
void weft_error_to_origin(const weft_shader *shader, weft_error *error);

#endif
