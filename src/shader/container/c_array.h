/* Bytecode that C source holds as an array of bytes or of 32-bit words. */
#ifndef WEFT_SHADER_CONTAINER_C_ARRAY_H
#define WEFT_SHADER_CONTAINER_C_ARRAY_H

#include "base/buffer.h"
#include "shader/scanner.h"

typedef struct c_array {
    span name;
    size_t element_size; /* bytes: 4 for DWORD and its synonyms, else 1 */
} c_array;

/* Moves past the next "TYPE NAME[...] = {". False if there is none. */
bool weft_c_array_find(scanner *s, c_array *array);

/* Appends the elements, little-endian, and moves past the closing brace. The caller checks
 * `bytes->failed`. */
weft_status weft_c_array_read(scanner *s, const c_array *array, byte_buffer *bytes);

#endif
