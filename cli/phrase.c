#include "phrase.h"

#include <stdarg.h>

void phrase_add(phrase *words, const char *format, ...) {
    size_t length = strlen(words->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words->text + length, sizeof words->text - length, format, arguments);
    va_end(arguments);
}

phrase phrase_of(const char *format, ...) {
    phrase words;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words.text, sizeof words.text, format, arguments);
    va_end(arguments);
    return words;
}

phrase spell_size(const uint32_t size[3], uint32_t axes) {
    phrase words = {0};
    for (uint32_t axis = 0; axis < axes; axis++)
        phrase_add(&words, "%s%" PRIu32, axis ? "x" : "", size[axis]);
    return words;
}

phrase spell_mask(uint32_t mask) {
    phrase words = {0};
    for (int c = 0; c < 4; c++)
        if (mask >> c & 1)
            phrase_add(&words, "%c", "xyzw"[c]);
    return words;
}

phrase spell_semantic(const weft_port *port) {
    bool is_numbered = port->semantic_index || port->system_value == WEFT_SV_NONE ||
                       port->system_value == WEFT_SV_TARGET;
    return is_numbered ? phrase_of("%s%" PRIu32, port->semantic, port->semantic_index)
                       : phrase_of("%s", port->semantic);
}
