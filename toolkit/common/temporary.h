/* Temporary files, which the host is told of so that it can remove them if a signal comes. */
#ifndef WEFT_TOOLKIT_COMMON_TEMPORARY_H
#define WEFT_TOOLKIT_COMMON_TEMPORARY_H

#include "common/host.h"
#include "common/values.h"

/* Starts zeroed. */
typedef struct temporary {
    const toolkit_host *host;
    char *path;
    FILE *stream; /* open for writing; NULL once closed */
} temporary;

/* Makes a new file in `folder`, which is empty or ends in a slash. Anyone whom the umask allows
 * may read it. On failure errno says why. */
bool temporary_create(const toolkit_host *host, temporary *file, text_span folder);

/* Makes one that only this user may read, in the system's folder for them. Its path is absolute. */
bool temporary_create_private(const toolkit_host *host, temporary *file, diagnostic *why);

/* False, with errno set, if any write to it failed. */
bool temporary_close(temporary *file);

/* Renames the closed file over `path`. On failure errno says why. */
bool temporary_keep(temporary *file, const char *path);

/* Removes the file, unless it was kept or never made. */
void temporary_remove(temporary *file);

#endif
