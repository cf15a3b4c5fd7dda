/* The C header of fxc's /Fh: a listing between "#if 0" and "#endif", then the bytecode as an array.
 * The listing rounds its floats to six decimals, so only the array is exact. */
#ifndef WEFT_SHADER_CONTAINER_FXC_HEADER_H
#define WEFT_SHADER_CONTAINER_FXC_HEADER_H

#include "shader/scanner.h"
#include "shader/shader.h"

/* Starts as {.bytecode.context = context}; the caller releases `bytecode`. */
typedef struct fxc_header {
    bool has_array;
    byte_buffer bytecode;
    weft_error array_error; /* why the array cannot be used, unless its status is WEFT_OK */
} fxc_header;

/* If `s` is at "#if 0", reads the array, cuts the shader's text short at "#endif", and moves `s` to
 * the listing. */
weft_status weft_fxc_header_unwrap(weft_shader *shader, scanner *s, fxc_header *header);

/* Gives a shader that was parsed from the listing the array's program, keeping the listing's line
 * numbers. If the two are different programs, it warns and leaves the listing's. */
weft_status weft_fxc_header_use_array(weft_shader *shader, fxc_header *header,
                                      const weft_shader_desc *desc, weft_error *error);

#endif
