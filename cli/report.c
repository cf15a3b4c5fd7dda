#include "report.h"

#include "progress.h"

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

static void report(const char *severity, const diagnostic *why) {
    const weft_error *error = &why->error;
    progress_clear();
    fflush(stdout);
    print_untrusted(stderr, !*why->source          ? "weft"
                            : is_dash(why->source) ? "<stdin>"
                                                   : why->source);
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

size_t strict_warning_count(void) {
    return strict_warnings;
}

bool check_warnings(diagnostic *why) {
    return !strict_warnings || fail(why, "--strict makes a warning an error, and there %s %zu",
                                    strict_warnings == 1 ? "was" : "were", strict_warnings);
}

void report_error(const diagnostic *why) {
    report("error", why);
}

void report_warning(void *user, const diagnostic *warning) {
    (void)user;
    strict_warnings += is_strict;
    report(is_strict ? "error" : "warning", warning);
}

void report_compiler_output(void *user, const char *line, bool is_warning) {
    (void)user;
    strict_warnings += is_strict && is_warning;
    print_untrusted(stderr, line);
    fputc('\n', stderr);
}

bool print_json(json root, bool is_indented, diagnostic *why) {
    char *text = json_text(root, is_indented);
    json_release(root);
    if (!text)
        return fail_memory(why);
    puts(text);
    cJSON_free(text);
    return true;
}
