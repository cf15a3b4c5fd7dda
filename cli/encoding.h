/* Text as editors and shells save it. */
#ifndef WEFT_CLI_ENCODING_H
#define WEFT_CLI_ENCODING_H

#include "files.h"

/* As read_file, but UTF-16 that has a byte-order mark becomes UTF-8, the mark is dropped, and if
 * there is no line feed each carriage return becomes one. A binary file is left as it is. */
bool read_text_file(const char *path, uint64_t limit, blob *contents, problem *why);

/* The bytes of the UTF-8 character that starts `text`; 0 if it is not well formed. */
size_t decode_utf8(const char *text, uint32_t *code);

#endif
