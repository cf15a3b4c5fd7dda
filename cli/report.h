/* Printing errors, warnings and results, and what --strict makes of warnings. */
#ifndef WEFT_CLI_REPORT_H
#define WEFT_CLI_REPORT_H

#include "common/host.h"
#include "common/json_tree.h"

/* Prints to stderr: the source with its line and column or byte offset, the severity, the message,
 * the rule's name, and the line of text with a caret. */
void report_error(const diagnostic *why);

/* toolkit_host.warn and toolkit_host.compiler_output. */
void report_warning(void *user, const diagnostic *warning);
void report_compiler_output(void *user, const char *line, bool is_warning);

/* From now on a warning is printed as an error, and makes check_warnings fail. */
void make_warnings_errors(void);

/* How many warnings have been made errors. */
size_t strict_warning_count(void);

/* Call this before printing any result. */
bool check_warnings(diagnostic *why);

/* Writes text that came from a file, with its control characters made harmless. */
void print_untrusted(FILE *stream, const char *text);

/* Prints the tree to stdout and releases it. */
bool print_json(json root, bool is_indented, diagnostic *why);

#endif
