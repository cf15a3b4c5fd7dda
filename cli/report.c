#include "report.h"

#include <stdarg.h>

void describe_problem(problem *why, const char *format, ...) {
    problem fresh = {.error.status = WEFT_ERROR_ARGUMENT}; /* The arguments may point into *why. */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.error.message, sizeof fresh.error.message, format, arguments);
    va_end(arguments);
    *why = fresh;
}

void locate_problem(problem *why, const char *place) {
    if (!why->place[0])
        snprintf(why->place, sizeof why->place, "%s", place);
}

void print_untrusted(FILE *stream, const char *text) {
    while (*text) {
        size_t length = 0;
        while ((unsigned char)text[length] >= ' ' && text[length] != 0x7f)
            length++;
        fwrite(text, 1, length, stream);
        text += length;
        if (*text)
            fputc(*text++ == '\t' ? ' ' : '?', stream);
    }
}

static void print_excerpt(FILE *stream, const weft_error *error) {
    int width = 0;
    for (uint32_t i = 0; i + 1 < error->excerpt_column && error->excerpt[i]; i++)
        width += ((unsigned char)error->excerpt[i] & 0xc0) != 0x80;
    fputs("    ", stream);
    print_untrusted(stream, error->excerpt);
    fprintf(stream, "\n    %*s^\n", width, "");
}

static void report(const char *severity, const char *place, const weft_error *error) {
    fflush(stdout);
    bool has_place = place && *place;
    print_untrusted(stderr, !has_place ? "weft" : is_dash(place) ? "<stdin>" : place);
    if (error->line)
        fprintf(stderr, ":%" PRIu32, error->line);
    if (error->line && error->column)
        fprintf(stderr, ":%" PRIu32, error->column);
    if (!error->line && error->has_offset)
        fprintf(stderr, ": at byte %" PRIu64, error->offset);
    fprintf(stderr, ": %s: ", severity);
    print_untrusted(stderr, error->message);
    if (error->rule[0])
        fprintf(stderr, " [%s]", error->rule);
    if (error->status == WEFT_ERROR_BUDGET)
        fputs("; --step-budget raises the budget", stderr);
    if (error->status == WEFT_ERROR_MEMORY && strstr(error->message, "limit"))
        fputs("; --memory-limit raises the limit", stderr);
    fputc('\n', stderr);
    if (error->excerpt[0])
        print_excerpt(stderr, error);
}

static bool is_strict;
static size_t strict_warnings;

void make_warnings_errors(void) {
    is_strict = true;
}

void count_warning(void) {
    strict_warnings += is_strict;
}

size_t strict_warning_count(void) {
    return strict_warnings;
}

bool check_warnings(problem *why) {
    return !strict_warnings || fail(why, "--strict makes a warning an error, and there %s %zu",
                                    strict_warnings == 1 ? "was" : "were", strict_warnings);
}

void report_error(const char *place, const weft_error *error) {
    report("error", place, error);
}

void report_warning(const char *place, const weft_error *warning) {
    count_warning();
    report(is_strict ? "error" : "warning", place, warning);
}

void warn(const char *place, const char *format, ...) {
    weft_error warning = {0};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(warning.message, sizeof warning.message, format, arguments);
    va_end(arguments);
    report_warning(place, &warning);
}
