/* Loading a shader from bytecode, a listing, HLSL or a container. */
#ifndef WEFT_TOOLKIT_JOB_LOAD_H
#define WEFT_TOOLKIT_JOB_LOAD_H

#include "hlsl/hlsl.h"
#include "job/containers.h"

typedef struct shader_source {
    /* The file. With `contents` or `shader` it is not read, but names the shader in messages and
     * is where includes start. It is never NULL where there is a shader, and may end in #NAME. */
    const char *path;
    text_span contents;  /* the file's bytes, if `start` is not NULL */
    weft_shader *shader; /* already loaded, and borrowed; only stage_load takes this */
    /* For HLSL, as in hlsl_source. The entry point is the one in FILE#NAME, else this, else `main`.
     * In a container, the profile's first two letters choose the stage. */
    const char *profile, *entry;
    compiler_options options;
    bool wants_source_lines;
    bool pedantic, skip_validation; /* as in weft_shader_desc */
    bool refuses_faults;            /* as in load_settings */
} shader_source;

bool load_shader(const toolkit_host *host, const shader_source *source, weft_shader **shader,
                 diagnostic *why);

/* A source that has been read, for those who want each of its shaders. */
typedef struct shader_file {
    const toolkit_host *host;
    const shader_source *source;
    char *path;
    const char *part; /* after the #; NULL if there is none */
    blob contents;
    weft_container *container; /* NULL for a bare shader or HLSL */
    selection selected;        /* in the container */
} shader_file;

/* Call shader_file_close whatever the result. */
bool shader_file_open(shader_file *file, const toolkit_host *host, const shader_source *source,
                      diagnostic *why);

/* The same for a file that may be a texture instead. Only then is `texture->width` not 0. */
bool shader_file_open_or_inspect_texture(shader_file *file, const toolkit_host *host,
                                         const shader_source *source, weft_texture_desc *texture,
                                         diagnostic *why);

/* `entry` counts only in a container. */
bool shader_file_load(const shader_file *file, uint32_t entry, weft_shader **shader,
                      diagnostic *why);
void shader_file_close(shader_file *file);

/* Whether the file can be read and is HLSL, without compiling it. The path has no #NAME. */
bool names_hlsl(const toolkit_host *host, const char *path);

/* Fails if FILE#PART had a part, for a file that has none. */
bool refuse_part(const char *part, diagnostic *why);

/* Of a shader's decoded contents. */
file_kind shader_file_kind(blob contents);

#endif
