/* What differs between operating systems. */
#ifndef WEFT_TOOLKIT_COMMON_SYSTEM_H
#define WEFT_TOOLKIT_COMMON_SYSTEM_H

#include "common/diagnostic.h"

/* False if the path does not name a regular file. */
bool regular_file_size(const char *path, uint64_t *size);

/* Tells one file from all others, whatever path or link leads to it. */
typedef struct file_identity {
    uint64_t volume, index;
    bool is_regular, is_device;
} file_identity;

/* False if there is no such file. */
bool identify_file(const char *path, file_identity *identity);
bool identify_stream(FILE *stream, file_identity *identity);

static inline bool is_same_file(file_identity a, file_identity b) {
    return a.volume == b.volume && a.index == b.index;
}

/* Whether two names in one folder are the same to this system. */
bool is_same_file_name(const char *a, const char *b);

/* A path that leads to the same file from any folder. Release it with free. NULL, with errno set,
 * on failure. */
char *absolute_path(const char *path);

/* Runs a program in `folder`, with no shell, and waits for it. `arguments` start with its name,
 * which is found from our own folder or through PATH, and end with NULL. Both its stdout and its
 * stderr go to `log`. False if it could not be started; one that was killed has a nonzero
 * `status`. If this process ignores SIGCHLD the status is lost, and is given as 0. */
bool run_process(const char *const *arguments, const char *folder, FILE *log, int *status,
                 diagnostic *why);

/* Calls `work` in a forked process, where there is such a thing, so that it cannot crash this one.
 * It must leave its results in files. Ctrl-C ends it, and on Linux so does the end of this one.
 * `status` is as for run_process. */
bool run_isolated(int (*work)(void *user), void *user, int *status, diagnostic *why);

/* Whether a `status` is that of a process which crashed or was killed. */
bool has_crashed(int status);

/* To be cast to the function's real type. */
typedef void any_function(void);

/* Finds a function in a shared library, which then stays loaded. */
bool load_function(const char *library, const char *name, any_function **function, diagnostic *why);

#endif
