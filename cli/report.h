/* Errors and warnings. A function that can fail returns false and fills in a `problem`; its
 * outermost caller prints it. Nothing calls exit. */
#ifndef WEFT_CLI_REPORT_H
#define WEFT_CLI_REPORT_H

#include "util.h"

/* Starts zeroed. The library writes straight into `error`:
 *
 *     if (weft_texture_load_file(context, path, &texture, &why->error))
 *         return blame(why, path);
 */
typedef struct problem {
    weft_error error;
    char place[1024]; /* the file or argument at fault; may be empty */
} problem;

/* Starts the problem afresh with this message. */
void describe_problem(problem *why, const char *format, ...) PRINTF_LIKE(2, 3);

/* Names the place, unless a callee has named a closer one. */
void locate_problem(problem *why, const char *place);

/* The same, as expressions that are false. */
#define fail(why, ...) (describe_problem(why, __VA_ARGS__), false)
#define blame(why, place) (locate_problem(why, place), false)
#define fail_memory(why) fail(why, "out of memory")

/* Prints to stderr: the place with its line and column or byte offset, the severity, the message,
 * the rule's name, and the line of text with a caret. */
void report_error(const char *place, const weft_error *error);
void report_warning(const char *place, const weft_error *warning);

/* For --strict: from now on a warning is printed as an error, and makes check_warnings fail. */
void make_warnings_errors(void);

/* Counts a warning that has been printed in some other way. */
void count_warning(void);

/* How many warnings have been made errors. */
size_t strict_warning_count(void);

/* Call this before writing any result. */
bool check_warnings(problem *why);

/* `place` may be NULL. */
void warn(const char *place, const char *format, ...) PRINTF_LIKE(2, 3);

/* Writes text that came from a file, with its control characters made harmless. */
void print_untrusted(FILE *stream, const char *text);

#endif
