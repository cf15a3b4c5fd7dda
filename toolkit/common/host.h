/* All that the toolkit needs from a front end. The toolkit has no state of its own and prints
 * nothing, so threads may call it at once, each with its own jobs. Numbers are read and written
 * by the C library, so the calling thread's LC_NUMERIC must be "C". */
#ifndef WEFT_TOOLKIT_COMMON_HOST_H
#define WEFT_TOOLKIT_COMMON_HOST_H

#include "common/diagnostic.h"
#include "common/short_string.h"

/* What a file holds. */
typedef enum file_kind {
    FILE_TEXTURE,
    FILE_BUFFER, /* bytes with no header, constants too */
    FILE_BYTECODE,
    FILE_LISTING,
    FILE_HLSL,
    FILE_C_HEADER,
    FILE_SHADER,    /* one of those four, not yet read */
    FILE_CONTAINER, /* such as an effect */
    FILE_SCRIPT,
    FILE_VERTICES,
    FILE_MODEL,  /* OBJ or glTF, or a file that one names */
    FILE_REPORT, /* JUnit's XML, or a trace's page */
    FILE_BINARY  /* not text, and no more is known */
} file_kind;

/* Everything but `context` may be NULL. Callbacks come on the calling thread, and what they are
 * given lasts until they return. The host must outlive whatever was opened with it. */
typedef struct toolkit_host {
    weft_context *context;
    void *user;
    void (*warn)(void *user, const diagnostic *warning);
    /* A line that an outside compiler printed. */
    void (*compiler_output)(void *user, const char *line, bool is_warning);
    /* Told how much of a job, script or diff is done, from 0 to 1. Returning false stops it with
     * WEFT_ERROR_CANCELLED. It must start no other work on the context. */
    bool (*progress)(void *user, double done);
    /* Told of each file that is read, or that an input names. */
    void (*note_input)(void *user, const char *path, file_kind kind);
    /* Asked before a file is written. */
    bool (*allow_output)(void *user, const char *path, file_kind kind, diagnostic *why);
    /* Told before a temporary file is made and once it is gone, both times with the same pointer,
     * so that a signal's handler can remove it. Returning false refuses to make it. */
    bool (*track_temporary)(void *user, const char *path, bool exists);
    /* How the user spells a setting, given the command line's long option without its dashes. */
    short_string (*spell_setting)(const char *name);
    FILE *dash_input, *dash_output; /* what the path "-" stands for */
} toolkit_host;

/* `source` is a path, or NULL. */
void warn(const toolkit_host *host, const char *source, const char *format, ...) PRINTF_LIKE(3, 4);
void forward_warning(const toolkit_host *host, const char *source, const weft_error *warning);

/* False if the front end wants to stop. */
bool report_progress(const toolkit_host *host, double done, diagnostic *why);

void note_input(const toolkit_host *host, const char *path, file_kind kind);

/* For messages: "--format" on the command line, and by default "format". */
short_string setting_name(const toolkit_host *host, const char *name);

/* Fails, if the setting was given, with its name and then `reason`. */
bool refuse_setting(const toolkit_host *host, bool is_given, const char *name, const char *reason,
                    diagnostic *why);

#endif
