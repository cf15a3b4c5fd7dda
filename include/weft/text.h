/* Text as editors and shells save it, for callers that read files of their own beside shaders. */
#ifndef WEFT_TEXT_H
#define WEFT_TEXT_H

#include <weft/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Converts a text file to UTF-8 with LF line ends and no byte-order mark. UTF-16 and UTF-32 are
 * known by their mark; in any other file, a byte that is not UTF-8 is copied as it is.
 *
 * Gives the bytes that the result needs, its closing NUL included, and writes it only if
 * `capacity` is at least that. Gives 0 for a binary file: one with a NUL byte and no mark. */
WEFT_API size_t weft_text_to_utf8(const void *data, size_t size, char *text, size_t capacity);

/* The bytes of the character that starts the NUL-terminated `text`; 0 if it is not well formed. */
WEFT_API size_t weft_utf8_decode(const char *text, uint32_t *code_point);

#ifdef __cplusplus
}
#endif
#endif
