/* HLSL, through an outside compiler: vkd3d-compiler or fxc up to model 5, and DXC from model 6. */
#ifndef WEFT_TOOLKIT_HLSL_HLSL_H
#define WEFT_TOOLKIT_HLSL_HLSL_H

#include "common/files.h"

typedef enum compiler_kind {
    COMPILER_VKD3D,
    COMPILER_FXC,
    COMPILER_DXC,
    COMPILER_DXC_LIBRARY
} compiler_kind;

typedef struct hlsl_compiler {
    const char *name; /* of the program or library; NULL if there is none */
    compiler_kind kind;
} hlsl_compiler;

typedef enum bytecode_kind { BYTECODE_DXBC, BYTECODE_DXIL, BYTECODE_KINDS } bytecode_kind;

/* The compilers that were found. Starts zeroed, and each is looked for at its first use. */
typedef struct hlsl_compilers {
    hlsl_compiler found[BYTECODE_KINDS];
    bool was_sought[BYTECODE_KINDS];
    char why_missing[BYTECODE_KINDS][96];
} hlsl_compilers;

/* Fails, saying how to get one, if there is no compiler for that bytecode. */
bool hlsl_find_compiler(const toolkit_host *host, hlsl_compilers *compilers, bytecode_kind kind,
                        diagnostic *why);

/* What to compile to when the user names no model: DXBC, unless only DXC is there. */
bytecode_kind hlsl_default_bytecode(const toolkit_host *host, hlsl_compilers *compilers);

/* What the user tells the compiler. Zeroed, it is nothing. */
typedef struct compiler_options {
    string_list defines;         /* NAME or NAME=VALUE */
    string_list include_folders; /* in the order of searching */
    string_list arguments;       /* passed on as they are */
} compiler_options;

enum {
    HLSL_ROW_MAJOR = 1 << 0,
    HLSL_COLUMN_MAJOR = 1 << 1,
    HLSL_BACKWARDS_COMPATIBLE = 1 << 2,
    HLSL_16_BIT_TYPES = 1 << 3,
    HLSL_SOURCE_LINES = 1 << 4, /* debug information, where Weft can read it */
    HLSL_LIKE_FXC = 1 << 5      /* DXC reads HLSL 2018, with fxc's macros and registers */
};

typedef struct hlsl_source {
    text_span text;
    const char *path; /* with first_line, where the text came from */
    uint32_t first_line;
    bool is_whole_file; /* a compiler may read `path` for itself */
    /* Such as "vs_5_0". A stage alone, such as "vs", gets the default model. NULL also takes the
     * stage from the entry point's declaration. */
    const char *profile;
    const char *entry;
    uint32_t flags; /* HLSL_* */
    compiler_options options;
} hlsl_source;

/* Release both blobs with free. */
typedef struct hlsl_result {
    blob bytecode; /* `data` is NULL if the compiler refused the source */
    blob messages; /* they name the user's files and lines */
    short_string profile;
    const char *compiler;
} hlsl_result;

/* False only if no compiler could be run. Notes the included files as inputs. */
bool hlsl_compile(const toolkit_host *host, hlsl_compilers *compilers, const hlsl_source *source,
                  hlsl_result *result, diagnostic *why);

/* Whether a file is HLSL, rather than bytecode, a listing, a texture or nothing we know. */
bool is_hlsl(blob contents);

/* The same, but the name counts too, since a permutation may have only #define and #include. */
bool is_hlsl_file(const char *path, blob contents);
bool has_hlsl_extension(const char *path);

#endif
