/* Temporary copies of an include tree, in UTF-8, in which each #include names another copy. */
#ifndef WEFT_TOOLKIT_HLSL_COPIES_H
#define WEFT_TOOLKIT_HLSL_COPIES_H

#include "hlsl/includes.h"

typedef enum copy_form {
    COPY_WITH_LINE_DIRECTIVES, /* for fxc and DXC, whose messages then name the user's files */
    COPY_FOR_VKD3D,            /* which has no -D, #line or #pragma once */
    COPY_WITH_LINE_MARKERS     /* likewise, and each line starts with a token that names it */
} copy_form;

typedef struct source_copies {
    const include_tree *tree;
    temporary *files; /* one for each of the tree's, then one for the defines */
    const char *top;  /* the path of the one to compile */
} source_copies;

/* Starts zeroed. Remove them whatever the result. With `has_bare_names`, the compiler must run in
 * their folder. */
bool copies_write(const toolkit_host *host, const include_tree *tree, string_list defines,
                  copy_form form, bool has_bare_names, source_copies *copies, diagnostic *why);
void copies_remove(source_copies *copies);

/* Finds which file and line gave that line of preprocessed text, from the markers in it. */
bool find_marked_line(const include_tree *tree, blob preprocessed, uint32_t line,
                      include_line *origin);

#endif
