#include "common/short_string.h"

#include <stdarg.h>

void string_append(short_string *string, const char *format, ...) {
    size_t length = strlen(string->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(string->text + length, sizeof string->text - length, format, arguments);
    va_end(arguments);
}

short_string string_printf(const char *format, ...) {
    short_string string;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(string.text, sizeof string.text, format, arguments);
    va_end(arguments);
    return string;
}

short_string size_text(const uint32_t size[3], uint32_t axes) {
    short_string string = {0};
    for (uint32_t axis = 0; axis < axes; axis++)
        string_append(&string, "%s%" PRIu32, axis ? "x" : "", size[axis]);
    return string;
}

short_string mask_text(uint32_t mask) {
    short_string string = {0};
    for (int c = 0; c < 4; c++)
        if (mask >> c & 1)
            string_append(&string, "%c", "xyzw"[c]);
    return string;
}

short_string semantic_text(const weft_port *port) {
    bool is_numbered = port->semantic_index || port->system_value == WEFT_SV_NONE ||
                       port->system_value == WEFT_SV_TARGET;
    return is_numbered ? string_printf("%s%" PRIu32, port->semantic, port->semantic_index)
                       : string_printf("%s", port->semantic);
}
