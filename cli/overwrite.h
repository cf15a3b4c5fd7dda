/* Keeps a command's outputs from replacing its inputs, or one another. A file is known by what it
 * is on disk, so any path or link to it counts. */
#ifndef WEFT_CLI_OVERWRITE_H
#define WEFT_CLI_OVERWRITE_H

#include "files.h"

/* Notes a file that the command reads, or that one of its inputs names. */
void note_input(const char *path, file_kind kind);

/* Refuses an output that would replace an input of another kind, or what looks like the first
 * file of a wildcard whose output name was forgotten. */
bool check_overwrite(const char *path, file_kind kind, problem *why);

/* Call this once for each output, before the work: it also refuses a second output to one file. */
bool plan_output(const char *path, file_kind kind, problem *why);

void forget_files(void);

#endif
