/* A listing's bytes as the text that the scanner reads. */
#ifndef WEFT_SHADER_TEXT_H
#define WEFT_SHADER_TEXT_H

#include "shader/shader.h"

/* Sets the shader's text and lines from UTF-8, UTF-16 or UTF-32, with or without a byte-order
 * mark. A byte that is not UTF-8 reads as Latin-1, every kind of line end as LF, and NUL as a
 * space; a terminal's colour codes are dropped. False when out of memory. */
bool weft_text_decode(weft_shader *shader, const uint8_t *data, size_t size);

/* Copies as much as fits of the first line that is neither blank, a comment nor a directive. */
void weft_text_first_statement(const uint8_t *data, size_t size, char *line, size_t capacity);

#endif
