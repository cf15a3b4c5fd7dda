#ifndef WEFT_TOOLKIT_HLSL_ENTRY_POINT_H
#define WEFT_TOOLKIT_HLSL_ENTRY_POINT_H

#include "hlsl/includes.h"

/* The stage that an entry point's declaration shows, as the start of a profile: "vs" and so on.
 * Where it shows none, "ps". */
const char *stage_of_entry_point(const include_tree *tree, const char *entry);

#endif
