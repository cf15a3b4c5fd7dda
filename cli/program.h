/* What belongs to the whole process: its streams, its signals and its clock. */
#ifndef WEFT_CLI_PROGRAM_H
#define WEFT_CLI_PROGRAM_H

#include "common/util.h"

/* Call this first: it makes the standard streams binary. */
void prepare_process(void);

/* On a clock that never steps. */
double now_in_ms(void);

bool is_terminal(FILE *stream);

/* toolkit_host.track_temporary: has the file removed if a signal ends the program. */
bool track_temporary(void *user, const char *path, bool exists);

#endif
