/* A line on stderr that shows how far long work has come, if stderr is a terminal. */
#ifndef WEFT_CLI_PROGRESS_H
#define WEFT_CLI_PROGRESS_H

#include "common/util.h"

/* The work has `parts` equal parts, each of which reports from 0 to 1. */
void progress_start(const char *label, size_t parts);
void progress_next_part(void);
void progress_stop(void);

/* toolkit_host.progress. It never asks to stop, since a signal ends the program. */
bool progress_update(void *user, double done);

/* Rubs the line out, before something else is printed. A later update shows it again. */
void progress_clear(void);

#endif
