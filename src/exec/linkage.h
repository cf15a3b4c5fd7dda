/* Class linkage: which instance each interface slot has. It is kept in the bindings, in the form
 * that LINKAGE_SPACE describes. */
#ifndef WEFT_EXEC_LINKAGE_H
#define WEFT_EXEC_LINKAGE_H

#include <weft/bindings.h>

/* Fails unless each of the shader's interface slots has a class that it takes. */
weft_status weft_check_linkage(const weft_program *program, weft_error *error);

#endif
