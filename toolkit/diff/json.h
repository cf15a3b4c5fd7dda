/* A diff's result as JSON. docs/diff.md describes the fields. */
#ifndef WEFT_TOOLKIT_DIFF_JSON_H
#define WEFT_TOOLKIT_DIFF_JSON_H

#include "common/json_tree.h"
#include "diff/diff.h"

/* Fills in the object `root`. `command` repeats the first difference, and may be NULL. */
void describe_diff(const diff_result *found, const char *command, json root);

#endif
