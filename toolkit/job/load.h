/* Loading a shader from bytecode, a listing or HLSL. */
#ifndef WEFT_TOOLKIT_JOB_LOAD_H
#define WEFT_TOOLKIT_JOB_LOAD_H

#include "hlsl/hlsl.h"

typedef struct shader_source {
    /* The file. With `contents` or `shader` it is not read, but names the shader in messages and
     * is where includes start. It is never NULL where there is a shader, and may end in #NAME. */
    const char *path;
    text_span contents;  /* the file's bytes, if `start` is not NULL */
    weft_shader *shader; /* already loaded, and borrowed; only stage_load takes this */
    /* For HLSL, as in hlsl_source. The entry point is the one in FILE#NAME, else this, else `main`.
     */
    const char *profile, *entry;
    compiler_options options;
    bool wants_source_lines;
    bool pedantic, skip_validation; /* as in weft_shader_desc */
} shader_source;

bool load_shader(const toolkit_host *host, const shader_source *source, weft_shader **shader,
                 diagnostic *why);

/* For a file that may be either. `*shader` starts NULL, and stays so for a texture. */
bool load_shader_or_inspect_texture(const toolkit_host *host, const shader_source *source,
                                    weft_shader **shader, weft_texture_desc *texture,
                                    diagnostic *why);

/* Fails if FILE#PART had a part, for a file that has none. */
bool refuse_part(const char *part, diagnostic *why);

/* Of a shader's decoded contents. */
file_kind shader_file_kind(blob contents);

#endif
