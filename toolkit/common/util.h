/* Small things that the toolkit and its front ends use. */
#ifndef WEFT_TOOLKIT_COMMON_UTIL_H
#define WEFT_TOOLKIT_COMMON_UTIL_H

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <weft/weft.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

/* Whether the path stands for stdin or stdout. */
static inline bool is_dash(const char *path) {
    return strcmp(path, "-") == 0;
}

#ifdef __MINGW_PRINTF_FORMAT
#define PRINTF_LIKE(text, first) __attribute__((format(__MINGW_PRINTF_FORMAT, text, first)))
#else
#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))
#endif

#endif
