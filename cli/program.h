/* What belongs to the whole process: its streams, its signals and its clock. */
#ifndef WEFT_CLI_PROGRAM_H
#define WEFT_CLI_PROGRAM_H

#include "common/diagnostic.h"

/* Call this first: it makes the standard streams binary. */
void prepare_process(void);

/* On a clock that never steps. */
double now_in_ms(void);

bool is_terminal(FILE *stream);

/* Unless it exists. Its parent must. */
bool make_folder(const char *path, diagnostic *why);

/* toolkit_host.track_temporary: has the file removed if a signal ends the program. */
bool track_temporary(void *user, const char *path, bool exists);

#endif
