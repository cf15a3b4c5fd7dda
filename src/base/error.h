/* Filling in a weft_error. Every function here accepts a NULL error. */
#ifndef WEFT_BASE_ERROR_H
#define WEFT_BASE_ERROR_H

#include <stdarg.h>
#include <weft/core.h>

#include "base/util.h"

/* Returns from the calling function unless `call` gives WEFT_OK. */
#define WEFT_TRY(call)                   \
    do {                                 \
        weft_status try_status = (call); \
        if (try_status != WEFT_OK)       \
            return try_status;           \
    } while (0)

/* Sets the status and message, clears the location, and gives the status. A macro, so that the
 * compiler and the analyzer can see which status comes back. */
#define weft_fail(error, status, ...) (weft_error_set(error, status, __VA_ARGS__), (status))

/* As weft_fail, when a check of Weft's own work fails. The format must be a literal. */
#define weft_fail_internal(error, ...) \
    weft_fail(error, WEFT_ERROR_INTERNAL, "a bug in Weft, not in your input: " __VA_ARGS__)

/* As weft_fail, at a byte offset in a binary file. */
#define weft_fail_at(error, status, offset, ...) \
    (weft_error_set(error, status, __VA_ARGS__), weft_error_set_offset(error, offset), (status))

void weft_error_set(weft_error *error, weft_status status, const char *format, ...)
    PRINTF_LIKE(3, 4);
void weft_error_set_list(weft_error *error, weft_status status, const char *format, va_list args)
    PRINTF_LIKE(3, 0);
void weft_error_set_offset(weft_error *error, uint64_t offset);
void weft_error_set_rule(weft_error *error, const char *rule);

/* Adds the line, column and excerpt of byte `offset` in the UTF-8 `text`. */
void weft_error_set_location(weft_error *error, const char *text, size_t size, size_t offset);

/* Refuses a descriptor whose reserved members are not zero. */
#define WEFT_CHECK_RESERVED(desc, name, error) \
    WEFT_TRY(weft_check_reserved((desc)->reserved, sizeof(desc)->reserved, name, error))

weft_status weft_check_reserved(const void *reserved, size_t size, const char *name,
                                weft_error *error);

#endif
