/* HLSL, through an outside compiler: vkd3d-compiler 1.14 or later, or fxc. */
#ifndef WEFT_TOOLKIT_HLSL_HLSL_H
#define WEFT_TOOLKIT_HLSL_HLSL_H

#include "common/files.h"

/* Starts zeroed, and is looked for at its first use. */
typedef struct hlsl_compiler {
    const char *program;
    bool is_fxc;
} hlsl_compiler;

enum { HLSL_ROW_MAJOR = 1, HLSL_COLUMN_MAJOR = 2, HLSL_BACKWARDS_COMPATIBLE = 4 };

typedef struct hlsl_source {
    text_span text;
    const char *path; /* with first_line, where the text came from */
    uint32_t first_line;
    const char *profile, *entry;
    uint32_t flags; /* HLSL_* */
} hlsl_source;

/* Release both with free. */
typedef struct hlsl_result {
    blob bytecode; /* `data` is NULL if the compiler refused the source */
    blob messages;
} hlsl_result;

/* False only if no compiler could be run. */
bool hlsl_compile(const toolkit_host *host, hlsl_compiler *compiler, const hlsl_source *source,
                  hlsl_result *result, diagnostic *why);

/* Whether a file is HLSL, rather than bytecode, a listing, a texture or nothing we know. */
bool is_hlsl(blob contents);

/* Notes as inputs the files that the source includes, directly or not. */
void hlsl_note_includes(const toolkit_host *host, const hlsl_source *source);

#endif
