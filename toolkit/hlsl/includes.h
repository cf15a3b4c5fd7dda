/* A source and the files that it includes. Weft finds them itself, so that they are the same for
 * every compiler: vkd3d-compiler has no search path, and a project from Windows may have
 * backslashes and any letter case in its names. */
#ifndef WEFT_TOOLKIT_HLSL_INCLUDES_H
#define WEFT_TOOLKIT_HLSL_INCLUDES_H

#include "common/system.h"
#include "hlsl/hlsl.h"

enum { MAX_HLSL_FILES = 1024 };

/* An #include whose file was found. One in a skipped #if counts too. */
typedef struct include_line {
    uint32_t line, file;
} include_line;

typedef struct hlsl_file {
    char *path;
    file_identity identity;
    blob text;
    uint32_t first_line;
    uint32_t includer; /* the first file to name it */
    include_line *includes;
    size_t include_count;
    bool has_condition; /* #if and its kin, or #pragma once */
} hlsl_file;

/* The source is file 0. */
typedef struct include_tree {
    hlsl_file *files;
    uint32_t count;
    bool needs_copies; /* a name was corrected to be found, or a file to be read */
} include_tree;

/* Release it whatever the result. */
bool include_tree_read(const toolkit_host *host, const hlsl_source *source, include_tree *tree,
                       diagnostic *why);
void include_tree_release(include_tree *tree);

/* What follows the # of a preprocessor line; `start` is NULL for any other line. */
text_span directive_of(text_span line);
bool is_pragma_once(text_span directive);

/* Whether a block comment is open at the end of a line, given whether one was at its start. */
bool ends_in_comment(text_span line, bool is_open);

#endif
