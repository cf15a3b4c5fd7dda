/* Loading a shader's bytes, with a listing's macros and includes. */
#ifndef WEFT_TOOLKIT_JOB_INCLUDES_H
#define WEFT_TOOLKIT_JOB_INCLUDES_H

#include "hlsl/hlsl.h"

typedef struct load_settings {
    const char *path; /* includes are looked for beside it */
    compiler_options options;
    bool refuses_faults;             /* fail on the rules TEMPS and RCP, which otherwise warn */
    const weft_container *container; /* if the shader is one of its entries */
    uint32_t entry;
} load_settings;

/* weft_shader_load_text, or weft_container_load. The caller names the source of a failure. */
bool load_with_includes(const toolkit_host *host, const load_settings *settings,
                        const weft_shader_desc *desc, weft_shader **shader, diagnostic *why);

#endif
