/* Text as editors and shells save it, and listings with macros and includes. Since 1.1. */
#ifndef WEFT_TEXT_H
#define WEFT_TEXT_H

#include <weft/shader.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Converts a text file to UTF-8 with LF line ends and no byte-order mark. UTF-16 and UTF-32 are
 * known by their mark; in any other file, a byte that is not UTF-8 is copied as it is.
 *
 * Gives the bytes that the result needs, its closing NUL included, and writes it only if
 * `capacity` is at least that. Gives 0 for a binary file: one with a NUL byte and no mark. */
WEFT_API size_t weft_text_to_utf8(const void *data, size_t size, char *text, size_t capacity);

/* Decodes the first character of the NUL-terminated `text`. Gives its length in bytes, or 0 if it
 * is not well formed. */
WEFT_API size_t weft_utf8_decode(const char *text, uint32_t *code_point);

/* One #include, which the caller reads. Weft allocates it, and later releases may add members. */
typedef struct weft_include {
    const char *name;     /* as written */
    const char *includer; /* the `path` of the include that names it; NULL for the listing */
    bool is_angled;       /* <name> rather than "name" */
    /* The callback sets these. They must last until it is called again or the load returns. */
    const char *path; /* names the file in messages and for #pragma once; NULL for `name` */
    const void *data;
    size_t size;
} weft_include;

typedef struct weft_preprocessor {
    const char *const *defines; /* each "NAME", which is 1, or "NAME=VALUE" */
    size_t define_count;
    /* A failure ends the load with its status, and with any message that it leaves in `error`. If
     * this is NULL, #include is refused. */
    weft_status (*read_include)(void *user, weft_include *include, weft_error *error);
    void *user;
    uint64_t reserved[4];
} weft_preprocessor;

/* weft_shader_load, with macros and includes for a listing. Bytecode ignores `preprocessor`, which
 * may be NULL. An error in an include has the line of the listing's #include, and a message that
 * starts "in PATH:LINE: ". */
WEFT_API weft_status weft_shader_load_text(weft_context *context, const weft_shader_desc *desc,
                                           const weft_preprocessor *preprocessor,
                                           weft_shader **shader, weft_error *error);

#ifdef __cplusplus
}
#endif
#endif
