#include "base/error.h"

#include <stdio.h>

void weft_error_set_list(weft_error *error, weft_status status, const char *format, va_list args) {
    if (!error)
        return;
    weft_error fresh = {.status = status}; /* The arguments may point into *error. */
    vsnprintf(fresh.message, sizeof fresh.message, format, args);
    *error = fresh;
}

void weft_error_set(weft_error *error, weft_status status, const char *format, ...) {
    va_list args;
    va_start(args, format);
    weft_error_set_list(error, status, format, args);
    va_end(args);
}

void weft_error_set_offset(weft_error *error, uint64_t offset) {
    if (!error)
        return;
    error->offset = offset;
    error->has_offset = true;
}

void weft_error_set_rule(weft_error *error, const char *rule) {
    if (error)
        snprintf(error->rule, sizeof error->rule, "%s", rule);
}

/* In UTF-8, each byte after a character's first is 10xxxxxx. */
static bool continues_character(char byte) {
    return ((unsigned char)byte & 0xc0) == 0x80;
}

/* Copies the part of text[start, end) around `offset`, whole characters only. */
static void set_excerpt(weft_error *error, const char *text, size_t start, size_t end,
                        size_t offset) {
    const size_t room = sizeof error->excerpt - 1;
    if (end - start > room) {
        if (offset - start > room / 2)
            start = offset - room / 2;
        while (start < offset && continues_character(text[start]))
            start++;
        if (end - start > room) {
            end = start + room;
            while (end > offset && continues_character(text[end]))
                end--;
        }
    }
    for (size_t i = start; i < end; i++) {
        bool is_control = (unsigned char)text[i] < ' ' || text[i] == 0x7f;
        error->excerpt[i - start] = (char)(is_control ? ' ' : text[i]);
    }
    error->excerpt[end - start] = 0;
    error->excerpt_column = (uint32_t)(offset - start + 1);
}

void weft_error_set_location(weft_error *error, const char *text, size_t size, size_t offset) {
    if (!error)
        return;
    offset = MIN(offset, size);
    size_t start = 0, end = offset;
    error->line = error->column = 1;
    for (size_t i = 0; i < offset; i++) {
        bool is_lone_return = text[i] == '\r' && (i + 1 == size || text[i + 1] != '\n');
        if (text[i] == '\n' || is_lone_return) {
            error->line++;
            error->column = 1;
            start = i + 1;
        } else if (!continues_character(text[i])) {
            error->column++;
        }
    }
    while (end < size && text[end] != '\n' && text[end] != '\r')
        end++;
    set_excerpt(error, text, start, end, offset);
}

weft_status weft_check_reserved(const void *reserved, size_t size, const char *name,
                                weft_error *error) {
    const uint8_t *bytes = reserved;
    for (size_t i = 0; i < size; i++)
        if (bytes[i])
            return weft_fail(error, WEFT_ERROR_ARGUMENT,
                             "%s has a reserved member that is not zero: zero the whole struct "
                             "first, or use the newer Weft that it was written for",
                             name);
    return WEFT_OK;
}
