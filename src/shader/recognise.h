/* Telling what a file is from how it begins. */
#ifndef WEFT_SHADER_RECOGNISE_H
#define WEFT_SHADER_RECOGNISE_H

#include <weft/text.h>

#include "shader/container/fxc_header.h"

/* Sets the shader's family, and for a listing its text and where the program starts and ends.
 * Names what the file is instead if Weft cannot read it. */
weft_status weft_shader_identify(weft_shader *shader, const uint8_t *data, size_t size,
                                 const weft_preprocessor *preprocessor, fxc_header *header,
                                 weft_error *error);

/* NULL if the bytes do not begin as bytecode does. */
const shader_family *weft_bytecode_family(const uint8_t *data, size_t size);

#define REFUSE_DXIL_TEXT "this is a listing of DXIL; give Weft the container that dxc -Fo writes"
#define REFUSE_EFFECT \
    "this is an effect; open a compiled one as a container, or compile each of its shaders"
#define REFUSE_LIBRARY "this is a shader library; link it into a shader first"

#endif
