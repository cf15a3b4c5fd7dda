/* Keeps a command's outputs from replacing its inputs, or one another. A file is known by what it
 * is on disk, so any path or link to it counts. */
#ifndef WEFT_CLI_OVERWRITE_H
#define WEFT_CLI_OVERWRITE_H

#include "common/files.h"

/* toolkit_host.note_input. */
void protect_input(void *user, const char *path, file_kind kind);

/* Refuses an output that would replace an input of another kind, or what looks like the first
 * file of a wildcard whose output name was forgotten. */
bool check_overwrite(const char *path, file_kind kind, diagnostic *why);

/* Call this once for each output, before the work: it also refuses a second output to one file. */
bool plan_output(const char *path, file_kind kind, diagnostic *why);

void forget_files(void);

#endif
