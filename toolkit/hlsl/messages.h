/* Making a compiler's messages name the user's own files and lines. Each function replaces
 * `messages`, and fails only if memory runs out. */
#ifndef WEFT_TOOLKIT_HLSL_MESSAGES_H
#define WEFT_TOOLKIT_HLSL_MESSAGES_H

#include "hlsl/copies.h"

bool rename_in_messages(blob *messages, const char *old, const char *new, diagnostic *why);

/* vkd3d-compiler counts lines in its preprocessor's output, and gives them all the name of the
 * first file. `marked` is that output for copies with line markers. */
bool relocate_messages(blob *messages, const source_copies *copies, blob marked, diagnostic *why);

/* Drops the warning that DXIL is unsigned, which matters only to a driver. */
void drop_signing_warning(blob *messages);

#endif
