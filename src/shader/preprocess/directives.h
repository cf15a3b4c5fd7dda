/* The preprocessor's walk over the lines of a file. */
#ifndef WEFT_SHADER_PREPROCESS_DIRECTIVES_H
#define WEFT_SHADER_PREPROCESS_DIRECTIVES_H

#include "shader/preprocess/state.h"

/* Appends the shader's text, preprocessed, to the output. Errors have their location. */
weft_status weft_preprocess_lines(preprocessor *p);

/* Sets an error's line, and puts the file and line of an include before its message. */
void weft_error_set_origin(weft_error *error, line_origin origin);

#endif
