/* Running a compiler, whether it is a program or a library. */
#ifndef WEFT_TOOLKIT_HLSL_COMPILERS_H
#define WEFT_TOOLKIT_HLSL_COMPILERS_H

#include "hlsl/hlsl.h"

/* As run_process, with what the program printed in `output`. */
bool run_and_capture(const toolkit_host *host, const char *const *arguments, const char *folder,
                     int *status, blob *output, diagnostic *why);

/* Whether libdxcompiler can be loaded by this name. It then stays loaded. */
bool dxcompiler_check(const char *library, diagnostic *why);

/* `arguments` are those of the dxc program, without its name or -Fo. Fills in the result's blobs.
 */
bool dxcompiler_compile(const char *library, string_list arguments, blob source,
                        hlsl_result *result, diagnostic *why);

#endif
