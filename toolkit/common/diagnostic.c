#include "common/diagnostic.h"

#include <stdarg.h>

void set_error(diagnostic *why, const char *format, ...) {
    diagnostic fresh = {.error.status =
                            WEFT_ERROR_ARGUMENT}; /* The arguments may point into *why. */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.error.message, sizeof fresh.error.message, format, arguments);
    va_end(arguments);
    *why = fresh;
}

void set_error_source(diagnostic *why, const char *source) {
    if (!why->source[0])
        snprintf(why->source, sizeof why->source, "%s", source);
}
