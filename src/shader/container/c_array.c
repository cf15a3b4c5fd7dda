#include "shader/container/c_array.h"

/* C does not mind line ends. */
static bool accept_token(scanner *s, char c) {
    weft_scan_next_statement(s);
    return weft_scan_accept(s, c);
}

/* "[] = {", or with a size, after the array's name. */
static bool accept_initializer(scanner *s) {
    if (!accept_token(s, '['))
        return false;
    weft_scan_word(s);
    return accept_token(s, ']') && accept_token(s, '=') && accept_token(s, '{');
}

bool weft_c_array_find(scanner *s, c_array *array) {
    static const char *const word_types[] = {"DWORD",  "UINT",  "uint32_t", "int",
                                             "uint32", "ULONG", "long"};
    for (span type = span_of(""); weft_scan_next_statement(s); type = array->name) {
        array->name = weft_scan_word(s);
        if (!array->name.size) {
            weft_scan_skip_character(s);
        } else if (accept_initializer(s)) {
            array->element_size =
                weft_span_find(type, word_types, COUNT_OF(word_types)) >= 0 ? 4 : 1;
            return true;
        }
    }
    return false;
}

weft_status weft_c_array_read(scanner *s, const c_array *array, byte_buffer *bytes) {
    while (!accept_token(s, '}')) {
        const char *start = scan_here(s);
        uint32_t element;
        WEFT_TRY(weft_scan_u32(s, &element));
        if (array->element_size == 1 && element > UINT8_MAX)
            return weft_scan_fail(s, start, "%u does not fit in a byte", element);
        weft_buffer_append(bytes, &element, array->element_size);
        if (!accept_token(s, ',') && weft_scan_peek(s) != '}')
            return weft_scan_expected(s, "',' or '}'");
    }
    return WEFT_OK;
}
