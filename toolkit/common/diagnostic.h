/* Errors and warnings as data. A function that can fail returns false and fills in a diagnostic,
 * for the front end to print or raise. */
#ifndef WEFT_TOOLKIT_COMMON_DIAGNOSTIC_H
#define WEFT_TOOLKIT_COMMON_DIAGNOSTIC_H

#include "common/util.h"

/* Starts zeroed. The library writes straight into `error`:
 *
 *     if (weft_texture_load_file(context, path, &texture, &why->error))
 *         return fail_in(why, path);
 */
typedef struct diagnostic {
    weft_error error;
    char source[1024]; /* the file or argument at fault; may be empty */
} diagnostic;

/* Starts the diagnostic afresh with this message. */
void set_error(diagnostic *why, const char *format, ...) PRINTF_LIKE(2, 3);

/* Names the source, unless a callee has named a closer one. */
void set_error_source(diagnostic *why, const char *source);

/* The same, as expressions that are false. */
#define fail(why, ...) (set_error(why, __VA_ARGS__), false)
#define fail_in(why, source) (set_error_source(why, source), false)
#define fail_as(why, code, ...) (set_error(why, __VA_ARGS__), (why)->error.status = (code), false)
#define fail_memory(why) fail_as(why, WEFT_ERROR_MEMORY, "out of memory")

#endif
