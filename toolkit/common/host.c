#include "common/host.h"

#include <stdarg.h>

void forward_warning(const toolkit_host *host, const char *source, const weft_error *warning) {
    diagnostic located = {.error = *warning};
    if (source)
        set_error_source(&located, source);
    if (host->warn)
        host->warn(host->user, &located);
}

void warn(const toolkit_host *host, const char *source, const char *format, ...) {
    weft_error warning = {0};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(warning.message, sizeof warning.message, format, arguments);
    va_end(arguments);
    forward_warning(host, source, &warning);
}

bool report_progress(const toolkit_host *host, double done, diagnostic *why) {
    return !host->progress || host->progress(host->user, done) ||
           fail_as(why, WEFT_ERROR_CANCELLED, "cancelled");
}

void note_input(const toolkit_host *host, const char *path, file_kind kind) {
    if (host->note_input)
        host->note_input(host->user, path, kind);
}

short_string setting_name(const toolkit_host *host, const char *name) {
    return host->spell_setting ? host->spell_setting(name) : string_printf("%s", name);
}

bool refuse_setting(const toolkit_host *host, bool is_given, const char *name, const char *reason,
                    diagnostic *why) {
    return !is_given || fail(why, "%s %s", setting_name(host, name).text, reason);
}
